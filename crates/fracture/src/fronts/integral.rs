//! The [domain integrals](crate::integrand) over the tube around a front segment, as a configurational force on each
//! node.
//!
//! The virtual crack extension θ is interpolated from the nodes. Each node moves in the direction x₁ of its closest
//! point on the front. The integrals are linear in θ, so one pass over the cells gives them for every ring and every
//! spline.

use tipfield_algebra::parallel;
use tipfield_fem::{CellValues, Coordinates, EvaluationPoint, PointLaws, face_rule};
use tipfield_laws::{Hypothesis, StrainPath, Tensor};
use tipfield_mesh::Face;
use tipfield_mesh::element::{Basis, FaceQuadraturePoint, LinePoint, QuadratureRules, gauss_legendre};
use tipfield_mesh::geometry::{AXES, Vector, dot, length, minus, plus, plus_scaled, scaled, unit, xy};
use tipfield_solver::boundary_surface::BoundarySurface;
use tipfield_solver::{ConditionKind, LocalDisplacement, Solution};

use super::curve::{ClosestPoint, FrontSegment};
use super::domain::IntegrationDomain;
use super::stress_free::StressFreeMaterial;
use crate::auxiliary::FrontCoordinates;
use crate::integrand::{Integrals, Sources, State, StressMoments, in_frame, matrix_in_frame, tensor_in_frame};
use crate::rings::{CELLS_PER_CALL, CRACK_FACE_POINTS, DIFFERENCE_STEP};
use crate::williams::Williams;
use crate::work;

/// The number of Gauss points in each direction on a tetrahedron's face at an end of the front.
const END_POINTS: usize = 4;

/// The data that are needed to evaluate the integrals around one front segment.
pub(super) struct FrontIntegrator<'a> {
    pub solution: &'a Solution,
    pub surface: &'a BoundarySurface<'a>,
    pub segment: &'a FrontSegment,
    pub domain: &'a IntegrationDomain,
    pub material: &'a StressFreeMaterial,
    /// The closest point on the segment to each node of the mesh.
    pub closest_points: &'a [ClosestPoint],
    /// A rigid rotation that is subtracted from the displacement gradient.
    pub rotation: [Vector; 3],
}

/// The contributions of some cells or faces to the integrals.
#[derive(Default)]
pub(super) struct NodalIntegrals {
    /// The integrals for a unit virtual extension of one node. A node may be listed more than once.
    pub at_nodes: Vec<(u32, Integrals)>,
    pub moments: StressMoments,
}

/// A quadrature point, with the displacement there and its closest point on the front.
struct Sample<'a> {
    cell: usize,
    basis: &'a Basis,
    local: LocalDisplacement,
    closest: ClosestPoint,
}

impl FrontIntegrator<'_> {
    /// The nodal integrals over `cells`, which must be sorted, and over their boundary faces.
    pub fn sums(&self, cells: &[usize]) -> NodalIntegrals {
        let rules = QuadratureRules::assembly(self.solution.mesh().order() + 1);
        let mut parts = parallel::map(cells.chunks(CELLS_PER_CALL), |cells| self.over_cells(cells, &rules));
        let within = |faces: &[Face]| {
            Vec::from_iter(faces.iter().copied().filter(|face| cells.binary_search(&face.cell).is_ok()))
        };
        parts.extend(parallel::map(within(&self.domain.end_faces), |face| self.over_end_face(face)));
        parts.extend(parallel::map(within(&self.domain.faces_in_plane), |face| self.over_crack_face(face)));
        let mut total = NodalIntegrals::default();
        for mut part in parts {
            total.at_nodes.append(&mut part.at_nodes);
            total.moments += part.moments;
        }
        total
    }

    fn sample<'b>(&self, cell: usize, basis: &'b Basis, mut local: LocalDisplacement) -> Sample<'b> {
        let first = self.solution.mesh().cells()[cell].nodes()[0];
        let closest = self.segment.closest_point_near(local.map.position, self.closest_points[first as usize].node);
        let stress_free = self.material.strain(&closest).rows();
        local.gradient = [0, 1, 2].map(|i| minus(local.gradient[i], plus(stress_free[i], self.rotation[i])));
        Sample { cell, basis, local, closest }
    }

    fn evaluation_points(&self, samples: &[Sample]) -> Vec<EvaluationPoint> {
        let evaluation_point = |sample: &Sample| {
            self.solution.body().region_map.point_in_element(
                sample.cell,
                &self.solution.mesh().element(sample.cell),
                sample.basis,
            )
        };
        samples.iter().map(evaluation_point).collect()
    }

    fn paths(&self, samples: &[Sample]) -> Vec<StrainPath> {
        samples
            .iter()
            .map(|sample| StrainPath { start: self.material.strain(&sample.closest), change: sample.local.strain() })
            .collect()
    }

    fn coordinates(&self, closest: &ClosestPoint) -> FrontCoordinates {
        FrontCoordinates { offset: xy(closest.offset), curvatures: self.segment.curvatures(closest) }
    }

    fn williams(&self, closest: &ClosestPoint) -> Option<Williams> {
        Williams::new(self.material.moduli(closest)?, Hypothesis::Solid)
    }

    fn states(&self, samples: &[Sample]) -> Vec<State> {
        let body = self.solution.body();
        let laws = match body.is_uniform() {
            true => PointLaws::uniform(body.first_material(), samples.len()),
            false => PointLaws::new(body, &self.evaluation_points(samples)),
        };
        let mut states = Vec::with_capacity(samples.len());
        for (Sample { local, closest, .. }, response) in
            samples.iter().zip(work::integrate(&laws, &self.paths(samples)))
        {
            let coordinates = self.coordinates(closest);
            let mut auxiliary_fields = self.williams(closest).map(|williams| coordinates.auxiliary_fields(&williams));
            if let (Some(auxiliary_fields), false) = (&mut auxiliary_fields, body.is_uniform())
                && let [Ok(from), Ok(to)] = [0, 1].map(|end| self.material.williams_at(closest.node + end))
            {
                coordinates.add_graded_moduli_terms(auxiliary_fields, [from, to], self.segment.step(closest.node));
            }
            states.push(State {
                gradient: matrix_in_frame(&closest.frame, local.gradient),
                stress: tensor_in_frame(&closest.frame, response.stress),
                work_density: response.work_density,
                auxiliary_fields,
            });
        }
        states
    }

    fn over_cells(&self, cells: &[usize], rules: &QuadratureRules) -> NodalIntegrals {
        let mesh = self.solution.mesh();
        let points_per_cell = rules[mesh.cells()[cells[0]].shape].points.len();
        let mut samples = Vec::with_capacity(cells.len() * points_per_cell);
        let mut volumes = Vec::with_capacity(samples.capacity());
        for &cell in cells {
            let cell_solution = self.solution.cell_solution(cell);
            for point in CellValues::new(mesh, cell, rules, Coordinates::Cartesian).points() {
                samples.push(self.sample(cell, point.basis, cell_solution.at_quadrature_point(&point)));
                volumes.push(point.dx);
            }
        }
        let states = self.states(&samples);
        let (sources, front_material_stresses) = self.sources(&samples, &states);
        let mut sums = NodalIntegrals::default();
        for (index, sample @ Sample { cell, basis, local, closest }) in samples.iter().enumerate() {
            let nodes = mesh.cells()[*cell].nodes();
            if index % points_per_cell == 0 {
                sums.at_nodes.extend(nodes.iter().map(|&node| (node, [0.0; 4])));
            }
            let volume = volumes[index];
            let state = &states[index];
            // These are the columns of the tensor P.
            let fluxes = AXES.map(|axis| state.fluxes(axis, state.stress.traction(axis)));
            let divergences = state.divergences(&sources[index]);
            let first = sums.at_nodes.len() - nodes.len();
            for (a, (node, integrals)) in sums.at_nodes[first..].iter_mut().enumerate() {
                let advance = in_frame(&closest.frame, self.closest_points[*node as usize].frame[0]);
                let gradient = in_frame(&closest.frame, local.map.gradient(basis.gradients[a]));
                for (k, sum) in integrals.iter_mut().enumerate() {
                    let flux = fluxes.each_ref().map(|column| dot(column[k], advance));
                    *sum += volume * (dot(flux, gradient) + divergences[k] * basis.values[a] * advance[0]);
                }
            }
            sums.moments += StressMoments::at_point(
                state.stress,
                self.deviation(sample, state, front_material_stresses[index]),
                volume,
            );
        }
        sums
    }

    /// The deviation from linearity: T° minus the stress of the linearised law.
    fn deviation(&self, sample: &Sample, state: &State, front_material_stress: Tensor) -> Tensor {
        let strain = Tensor::symmetric(state.gradient);
        self.material.moduli(&sample.closest).map_or(Tensor::default(), |moduli| {
            let normal = moduli.lambda * strain.trace();
            front_material_stress - 2.0 * moduli.mu * strain - Tensor::new(normal, normal, normal, 0.0)
        })
    }

    /// The source terms at each sample, and the stress T° that the material at the front would have there.
    fn sources(&self, samples: &[Sample], states: &[State]) -> (Vec<Sources>, Vec<Tensor>) {
        let body = self.solution.body();
        let mut all: Vec<Sources> = samples.iter().map(|_| Sources::default()).collect();
        if let Some(body_force) = &self.solution.equations.problem.body_force {
            for ((sources, sample), force) in
                all.iter_mut().zip(samples).zip(body_force(&self.evaluation_points(samples)))
            {
                sources.body_force = in_frame(&sample.closest.frame, force);
            }
        }
        if body.is_uniform() {
            return (all, states.iter().map(|state| state.stress).collect());
        }
        let paths = self.paths(samples);
        let evaluation_points = self.evaluation_points(samples);
        let step = |closest: &ClosestPoint| DIFFERENCE_STEP * self.domain.cell_sizes[closest.node];
        let [ahead, behind] = [1.0, -1.0].map(|sign| {
            let shifted = |(evaluation_point, Sample { closest, .. }): (&EvaluationPoint, &Sample)| {
                evaluation_point.shifted(scaled(sign * step(closest), closest.frame[0]))
            };
            work::integrate(
                &PointLaws::new(body, &Vec::from_iter(evaluation_points.iter().zip(samples).map(shifted))),
                &paths,
            )
        });
        let points_on_front = Vec::from_iter(samples.iter().map(|Sample { closest, .. }| {
            body.region_map.point(self.segment.cell_point(closest.node, closest.fraction))
        }));
        let mut front_material_stresses = work::stresses(&PointLaws::new(body, &points_on_front), &paths);
        for (k, (sources, Sample { closest, .. })) in all.iter_mut().zip(samples).enumerate() {
            front_material_stresses[k] = tensor_in_frame(&closest.frame, front_material_stresses[k]);
            sources.work_density_derivative = (ahead[k].work_density - behind[k].work_density) / (2.0 * step(closest));
            let arc_length = self.coordinates(closest).scale_factor() * self.segment.step(closest.node);
            sources.stress_free_strain_derivative = scaled(
                1.0 / arc_length,
                tensor_in_frame(&closest.frame, self.material.change_of_strain(closest)).rows()[0],
            );
            if let Some(williams) = self.williams(closest) {
                sources.inhomogeneity = williams
                    .strain_derivatives(xy(closest.offset))
                    .map(|derivative| (states[k].stress - front_material_stresses[k]).ddot(derivative));
            }
        }
        (all, front_material_stresses)
    }

    /// The integrals over a face at an end of the front. A hexahedron uses the same rule on the face as in the cell, so
    /// that the two quadrature errors cancel in an extruded field.
    fn over_end_face(&self, face: Face) -> NodalIntegrals {
        let shape = self.solution.mesh().cells()[face.cell].shape;
        let rule = gauss_legendre(if shape.is_simplex() { END_POINTS } else { shape.order() + 1 });
        let is_symmetry_plane = self.surface.symmetry_plane_shift(face).is_some();
        let is_constrained = self.surface.is_constrained(face);
        self.over_face(face, &rule, None, |state, n, applied| match state.stress.traction(n) {
            computed if is_symmetry_plane => plus_scaled(applied, dot(minus(computed, applied), n), n),
            computed if is_constrained => computed,
            _ => applied,
        })
    }

    /// The integrals over a crack face. The rule clusters its points near each edge, which removes the 1/√r singularity
    /// on a face at the front.
    fn over_crack_face(&self, face: Face) -> NodalIntegrals {
        let contact = self.solution.contact_traction_on(face);
        if contact == [0.0; 3] && self.loads_on(face).next().is_none() {
            return NodalIntegrals::default();
        }
        let clustered =
            |LinePoint { t, weight }| LinePoint { t: t * t * (3.0 - 2.0 * t), weight: 6.0 * t * (1.0 - t) * weight };
        let rule: Vec<LinePoint> = gauss_legendre(CRACK_FACE_POINTS).into_iter().map(clustered).collect();
        self.over_face(face, &rule, Some(contact), |_, _, applied| applied)
    }

    fn loads_on(&self, face: Face) -> impl Iterator<Item = &tipfield_solver::Load> {
        self.solution.equations.conditions.iter().filter_map(move |condition| match &condition.kind {
            ConditionKind::Load(load) if condition.boundary_set.faces.contains(&face) => Some(load),
            _ => None,
        })
    }

    /// The integrals over a boundary face. `traction` computes T n from the state, the normal and the applied traction,
    /// all in the local frame of the closest point on the front. A crack face has a `contact` traction, which may be
    /// zero, and which counts as applied.
    fn over_face(
        &self,
        face: Face,
        rule: &[LinePoint],
        contact: Option<Vector>,
        traction: impl Fn(&State, Vector, Vector) -> Vector,
    ) -> NodalIntegrals {
        let mesh = self.solution.mesh();
        let is_in_plane = contact.is_some();
        let cell_solution = self.solution.cell_solution(face.cell);
        let points = face_rule(&cell_solution.element, face.local, rule);
        let bases: Vec<Basis> = points.iter().map(|point| cell_solution.element.shape.basis(point.reference)).collect();
        let mut samples: Vec<Sample> =
            bases.iter().map(|basis| self.sample(face.cell, basis, cell_solution.at(basis))).collect();
        for (Sample { closest, .. }, point) in samples.iter_mut().zip(&points).filter(|_| is_in_plane) {
            closest.offset[1] = 0f64.copysign(-dot(point.normal, closest.frame[1]));
        }
        let loads: Vec<_> = self.loads_on(face).collect();
        let mut at_nodes: Vec<(u32, Integrals)> =
            cell_solution.element.nodes.iter().map(|&node| (node, [0.0; 4])).collect();
        for ((sample, mut state), FaceQuadraturePoint { normal, .. }) in
            samples.iter().zip(self.states(&samples)).zip(&points)
        {
            let frame = &sample.closest.frame;
            let evaluation_point = cell_solution.evaluation_point(sample.basis);
            let at = |point| {
                loads
                    .iter()
                    .map(|load| (load.traction)(&evaluation_point.with_position(point), unit(*normal)))
                    .fold(contact.unwrap_or_default(), plus)
            };
            let n = in_frame(frame, unit(*normal));
            if is_in_plane {
                // The front advances along the face, so W does not contribute, even outside the law's domain.
                state.work_density = 0.0;
            }
            let fluxes = state
                .fluxes(n, traction(&state, n, in_frame(frame, mesh.value_on_face(face, evaluation_point.at, at))));
            for ((node, integrals), value) in at_nodes.iter_mut().zip(&sample.basis.values) {
                let advance = in_frame(frame, self.closest_points[*node as usize].frame[0]);
                *integrals = plus_scaled(*integrals, -length(*normal) * value, fluxes.map(|flux| dot(flux, advance)));
            }
        }
        NodalIntegrals { at_nodes, ..NodalIntegrals::default() }
    }
}
