//! The [integrals](crate::integrand) over the tube round a leg, as a force on each node.
//!
//! An advance θ is interpolated from the nodes, each of which moves straight ahead of its foot. The integrals are linear
//! in θ, so one pass over the cells serves every ring and every stretch of the front.

use tipfield_algebra::parallel;
use tipfield_fem::{CellValues, Coordinates, EvaluationPoint, PointLaws, face_rule};
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::Face;
use tipfield_mesh::element::{Basis, FaceQuadraturePoint, LinePoint, QuadratureRules, gauss_legendre};
use tipfield_mesh::geometry::{AXES, Vector, dot, length, minus, plus, plus_scaled, scaled, unit, xy};
use tipfield_solver::boundary_surface::BoundarySurface;
use tipfield_solver::{ConditionKind, LocalDisplacement, Solution};

use super::curve::{ClosestPoint, FrontSegment};
use super::domain::IntegrationDomain;
use super::stress_free::Rest;
use crate::auxiliary::Beside;
use crate::integrand::{Integrals, Sources, State, StressMoments, in_frame, matrix_in_frame, tensor_in_frame};
use crate::rings::{CELLS_PER_CALL, CRACK_FACE_POINTS, DIFFERENCE_STEP};
use crate::williams::Williams;
use crate::work;
use crate::work::Path;

/// The number of Gauss points in each direction on a tetrahedron's face at an end of the front.
const END_POINTS: usize = 4;

pub(super) struct Tube<'a> {
    pub solution: &'a Solution,
    pub skin: &'a BoundarySurface<'a>,
    pub leg: &'a FrontSegment,
    pub room: &'a IntegrationDomain,
    pub rest: &'a Rest,
    /// Those of the mesh's nodes.
    pub feet: &'a [ClosestPoint],
    /// A rigid rotation that is taken out of the displacement's gradient.
    pub rotation: [Vector; 3],
}

/// What some cells give.
#[derive(Default)]
pub(super) struct Sums {
    /// The integrals, if one node advances by 1. A node may be listed more than once.
    pub at_nodes: Vec<(u32, Integrals)>,
    pub moments: StressMoments,
}

/// A quadrature point.
struct Sample<'a> {
    cell: usize,
    basis: &'a Basis,
    local: LocalDisplacement,
    foot: ClosestPoint,
}

impl Tube<'_> {
    /// `cells` are in order.
    pub fn sums(&self, cells: &[usize]) -> Sums {
        let rules = QuadratureRules::assembly(self.solution.mesh().order() + 1);
        let mut parts = parallel::map(cells.chunks(CELLS_PER_CALL), |cells| self.over_cells(cells, &rules));
        let within = |faces: &[Face]| {
            Vec::from_iter(faces.iter().copied().filter(|face| cells.binary_search(&face.cell).is_ok()))
        };
        parts.extend(parallel::map(within(&self.room.end_faces), |face| self.over_end(face)));
        parts.extend(parallel::map(within(&self.room.faces_in_line), |face| self.over_crack(face)));
        let mut total = Sums::default();
        for mut part in parts {
            total.at_nodes.append(&mut part.at_nodes);
            total.moments += part.moments;
        }
        total
    }

    fn sample<'b>(&self, cell: usize, basis: &'b Basis, mut local: LocalDisplacement) -> Sample<'b> {
        let first = self.solution.mesh().cells()[cell].nodes()[0];
        let foot = self.leg.closest_point_near(local.map.position, self.feet[first as usize].node);
        let unstressed = self.rest.strain(&foot).rows();
        local.gradient = [0, 1, 2].map(|i| minus(local.gradient[i], plus(unstressed[i], self.rotation[i])));
        Sample { cell, basis, local, foot }
    }

    fn spots(&self, samples: &[Sample]) -> Vec<EvaluationPoint> {
        let spot = |sample: &Sample| {
            self.solution.body().region_map.point_in_element(
                sample.cell,
                &self.solution.mesh().element(sample.cell),
                sample.basis,
            )
        };
        samples.iter().map(spot).collect()
    }

    fn paths(&self, samples: &[Sample]) -> Vec<Path> {
        samples
            .iter()
            .map(|sample| Path { start: self.rest.strain(&sample.foot), change: sample.local.strain() })
            .collect()
    }

    fn beside(&self, foot: &ClosestPoint) -> Beside {
        Beside { offset: xy(foot.offset), curvatures: self.leg.curvatures(foot) }
    }

    fn williams(&self, foot: &ClosestPoint) -> Option<Williams> {
        Williams::new(self.rest.moduli(foot)?, Hypothesis::Solid)
    }

    fn states(&self, samples: &[Sample]) -> Vec<State> {
        let body = self.solution.body();
        let laws = match body.is_uniform() {
            true => PointLaws::uniform(body.first_material(), samples.len()),
            false => PointLaws::new(body, &self.spots(samples)),
        };
        let mut states = Vec::with_capacity(samples.len());
        for (Sample { local, foot, .. }, strained) in samples.iter().zip(work::follow(&laws, &self.paths(samples))) {
            let beside = self.beside(foot);
            let mut modes = self.williams(foot).map(|williams| beside.fields(&williams));
            if let (Some(modes), false) = (&mut modes, body.is_uniform())
                && let [Ok(from), Ok(to)] = [0, 1].map(|end| self.rest.williams_at(foot.node + end))
            {
                beside.add_change_of_moduli(modes, [from, to], self.leg.step(foot.node));
            }
            states.push(State {
                gradient: matrix_in_frame(&foot.frame, local.gradient),
                stress: tensor_in_frame(&foot.frame, strained.stress),
                work: strained.work,
                modes,
            });
        }
        states
    }

    fn over_cells(&self, cells: &[usize], rules: &QuadratureRules) -> Sums {
        let mesh = self.solution.mesh();
        let points_per_cell = rules[mesh.cells()[cells[0]].shape].points.len();
        let mut samples = Vec::with_capacity(cells.len() * points_per_cell);
        let mut volumes = Vec::with_capacity(samples.capacity());
        for &cell in cells {
            let in_cell = self.solution.in_cell(cell);
            for point in CellValues::new(mesh, cell, rules, Coordinates::Cartesian).points() {
                samples.push(self.sample(cell, point.basis, in_cell.at_quadrature_point(&point)));
                volumes.push(point.dx);
            }
        }
        let states = self.states(&samples);
        let (sources, as_at_foot) = self.sources(&samples, &states);
        let mut sums = Sums::default();
        for (index, sample @ Sample { cell, basis, local, foot }) in samples.iter().enumerate() {
            let nodes = mesh.cells()[*cell].nodes();
            if index % points_per_cell == 0 {
                sums.at_nodes.extend(nodes.iter().map(|&node| (node, [0.0; 4])));
            }
            let volume = volumes[index];
            let state = &states[index];
            // The columns of P.
            let fluxes = AXES.map(|axis| state.fluxes(axis, state.stress.traction(axis)));
            let divergences = state.divergences(&sources[index]);
            let first = sums.at_nodes.len() - nodes.len();
            for (a, (node, integrals)) in sums.at_nodes[first..].iter_mut().enumerate() {
                let advance = in_frame(&foot.frame, self.feet[*node as usize].frame[0]);
                let gradient = in_frame(&foot.frame, local.map.gradient(basis.gradients[a]));
                for (k, sum) in integrals.iter_mut().enumerate() {
                    let flux = fluxes.each_ref().map(|column| dot(column[k], advance));
                    *sum += volume * (dot(flux, gradient) + divergences[k] * basis.values[a] * advance[0]);
                }
            }
            sums.moments +=
                StressMoments::at_point(state.stress, self.departure(sample, state, as_at_foot[index]), volume);
        }
        sums
    }

    /// T° less the stress of the linear law.
    fn departure(&self, sample: &Sample, state: &State, as_at_foot: Tensor) -> Tensor {
        let strain = Tensor::symmetric(state.gradient);
        self.rest.moduli(&sample.foot).map_or(Tensor::default(), |moduli| {
            let normal = moduli.lambda * strain.trace();
            as_at_foot - 2.0 * moduli.mu * strain - Tensor::new(normal, normal, normal, 0.0)
        })
    }

    /// Those of each point, and T° there.
    fn sources(&self, samples: &[Sample], states: &[State]) -> (Vec<Sources>, Vec<Tensor>) {
        let body = self.solution.body();
        let mut all: Vec<Sources> = samples.iter().map(|_| Sources::default()).collect();
        if let Some(body_force) = &self.solution.equations.problem.body_force {
            for ((sources, sample), force) in all.iter_mut().zip(samples).zip(body_force(&self.spots(samples))) {
                sources.body_force = in_frame(&sample.foot.frame, force);
            }
        }
        if body.is_uniform() {
            return (all, states.iter().map(|state| state.stress).collect());
        }
        let paths = self.paths(samples);
        let spots = self.spots(samples);
        let step = |foot: &ClosestPoint| DIFFERENCE_STEP * self.room.cell_sizes[foot.node];
        let [ahead, behind] = [1.0, -1.0].map(|sense| {
            let shifted = |(spot, Sample { foot, .. }): (&EvaluationPoint, &Sample)| {
                spot.shifted(scaled(sense * step(foot), foot.frame[0]))
            };
            work::follow(&PointLaws::new(body, &Vec::from_iter(spots.iter().zip(samples).map(shifted))), &paths)
        });
        let at_feet = Vec::from_iter(
            samples.iter().map(|Sample { foot, .. }| body.region_map.point(self.leg.site(foot.node, foot.fraction))),
        );
        let mut as_at_foot = work::stresses(&PointLaws::new(body, &at_feet), &paths, 1.0);
        for (k, (sources, Sample { foot, .. })) in all.iter_mut().zip(samples).enumerate() {
            as_at_foot[k] = tensor_in_frame(&foot.frame, as_at_foot[k]);
            sources.slope_of_work = (ahead[k].work - behind[k].work) / (2.0 * step(foot));
            let along = self.beside(foot).stretch() * self.leg.step(foot.node);
            sources.drift =
                scaled(1.0 / along, tensor_in_frame(&foot.frame, self.rest.change_of_strain(foot)).rows()[0]);
            if let Some(williams) = self.williams(foot) {
                sources.excess =
                    williams.strain_slopes(xy(foot.offset)).map(|slope| (states[k].stress - as_at_foot[k]).ddot(slope));
            }
        }
        (all, as_at_foot)
    }

    /// On a hexahedron the rule is that of the cells, so that in an extruded field the errors of the two cancel.
    fn over_end(&self, face: Face) -> Sums {
        let shape = self.solution.mesh().cells()[face.cell].shape;
        let rule = gauss_legendre(if shape.is_simplex() { END_POINTS } else { shape.order() + 1 });
        let is_mirror = self.skin.symmetry_plane_shift(face).is_some();
        let is_held = self.skin.is_constrained(face);
        self.over_face(face, &rule, false, |state, n, applied| match state.stress.traction(n) {
            own if is_mirror => plus_scaled(applied, dot(minus(own, applied), n), n),
            own if is_held => own,
            _ => applied,
        })
    }

    /// The rule crowds its points toward each edge, which takes up the 1/√r on a face at the front.
    fn over_crack(&self, face: Face) -> Sums {
        let pressure = self.solution.pressure_on(face);
        if pressure == 0.0 && self.loads_on(face).next().is_none() {
            return Sums::default();
        }
        let crowded =
            |LinePoint { t, weight }| LinePoint { t: t * t * (3.0 - 2.0 * t), weight: 6.0 * t * (1.0 - t) * weight };
        let rule: Vec<LinePoint> = gauss_legendre(CRACK_FACE_POINTS).into_iter().map(crowded).collect();
        self.over_face(face, &rule, true, |_, n, applied| plus_scaled(applied, -pressure, n))
    }

    fn loads_on(&self, face: Face) -> impl Iterator<Item = &tipfield_solver::Load> {
        self.solution.equations.conditions.iter().filter_map(move |placed| match &placed.kind {
            ConditionKind::Load(load) if placed.boundary_set.faces.contains(&face) => Some(load),
            _ => None,
        })
    }

    /// `traction` gives T n from the state, the normal and the loads that are set on the face, all in the foot's frame.
    fn over_face(
        &self,
        face: Face,
        rule: &[LinePoint],
        is_in_line: bool,
        traction: impl Fn(&State, Vector, Vector) -> Vector,
    ) -> Sums {
        let mesh = self.solution.mesh();
        let in_cell = self.solution.in_cell(face.cell);
        let points = face_rule(&in_cell.element, face.local, rule);
        let bases: Vec<Basis> = points.iter().map(|point| in_cell.element.shape.basis(point.reference)).collect();
        let mut samples: Vec<Sample> =
            bases.iter().map(|basis| self.sample(face.cell, basis, in_cell.at(basis))).collect();
        for (Sample { foot, .. }, point) in samples.iter_mut().zip(&points).filter(|_| is_in_line) {
            foot.offset[1] = 0f64.copysign(-dot(point.normal, foot.frame[1]));
        }
        let loads: Vec<_> = self.loads_on(face).collect();
        let mut at_nodes: Vec<(u32, Integrals)> = in_cell.element.nodes.iter().map(|&node| (node, [0.0; 4])).collect();
        for ((sample, mut state), FaceQuadraturePoint { normal, .. }) in
            samples.iter().zip(self.states(&samples)).zip(&points)
        {
            let frame = &sample.foot.frame;
            let spot = in_cell.evaluation_point(sample.basis);
            let at = |point| {
                loads.iter().map(|load| (load.traction)(&spot.with_position(point), unit(*normal))).fold([0.0; 3], plus)
            };
            let n = in_frame(frame, unit(*normal));
            if is_in_line {
                // The front advances along the face, so W plays no part, even where the law does not hold.
                state.work = 0.0;
            }
            let fluxes = state.fluxes(n, traction(&state, n, in_frame(frame, mesh.value_on_face(face, spot.at, at))));
            for ((node, integrals), value) in at_nodes.iter_mut().zip(&sample.basis.values) {
                let advance = in_frame(frame, self.feet[*node as usize].frame[0]);
                *integrals = plus_scaled(*integrals, -length(*normal) * value, fluxes.map(|flux| dot(flux, advance)));
            }
        }
        Sums { at_nodes, ..Sums::default() }
    }
}
