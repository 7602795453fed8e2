//! The J integral and the interaction integral, in domain form (Shih, Moran and Nakamura, 1986).
//!
//! ```text
//!                  x₂
//!            ╭──────┼──────╮  q = 0
//!          ╭─╯  ╭───┼───╮  ╰─╮
//!   ═══════╪════╪═══●───┼────┼──► x₁, ahead
//!   crack  ╰─╮  ╰───────╯  ╭─╯
//!            ╰─── q = 1 ───╯     within the inner circle
//! ```
//!
//! The [integrand](crate::integrand) is that of a front, for the advance θ = q e₁. The weight q falls from 1 to 0 across a
//! ring, and K = E′ I/2.
//!
//! The load t is that on the crack's
//! faces, with that of contact, and in a half model that along the line of symmetry too. The displacement u, its strain
//! ε and the work W are all counted from a [`Background`] that carries no stress. [Further terms](super::inhomogeneity)
//! arise where the material varies.

use std::ops::AddAssign;

use tipfield_algebra::parallel;
use tipfield_fem::{CellValues, Coordinates, EvaluationPoint, PointLaws, adapted_line};
use tipfield_laws::{Hypothesis, Material, Tensor};
use tipfield_mesh::element::{Basis, EdgePoint, LinePoint, QuadratureRules, gauss_legendre};
use tipfield_mesh::geometry::{
    Pair, Point, Vector, bounds, distance, dot, in_plane, left_normal, length, plus, plus_scaled, scaled, unit, xy,
};
use tipfield_mesh::{CellPoint, Face, Shape};
use tipfield_solver::{ConditionKind, Load, LocalDisplacement, PlacedCondition, Solution};

use super::background::Background;
use super::contact::{Pressed, ShutTip};
use super::curved_crack::{Bend, sign_of_field};
use super::domain::IntegrationDomain;
use super::geometry::TipGeometry;
use crate::auxiliary::Beside;
use crate::integrand::{Integrals, J, Sources, State, StressMoments, in_frame, matrix_in_frame, tensor_in_frame};
use crate::rings::{CELLS_PER_CALL, CRACK_FACE_POINTS, INNER, weight};
use crate::williams::Williams;
use crate::work::Strained;

/// The number of blocks that are worth a task of their own.
const BLOCKS_A_TASK: usize = 64;
/// Gauss points a direction within a ring.
const BODY_POINTS: usize = 4;

/// The integrals over one ring.
#[derive(Clone, Copy, Default)]
pub(super) struct RingSums {
    /// The interaction integrals stay zero if the law has no singular field.
    pub integrals: Integrals,
    pub moments: StressMoments,
    /// The integral of the size of the cells.
    cell_size: f64,
}

impl AddAssign for RingSums {
    fn add_assign(&mut self, other: Self) {
        self.integrals = plus(self.integrals, other.integrals);
        self.moments += other.moments;
        self.cell_size += other.cell_size;
    }
}

impl RingSums {
    /// The mean size of the cells on the ring.
    pub fn cell_size(&self) -> f64 {
        self.cell_size / self.moments.volume
    }
}

/// The surroundings of one tip.
pub(super) struct TipIntegrator<'a> {
    pub solution: &'a Solution,
    pub tip: &'a TipGeometry,
    pub domain: &'a IntegrationDomain,
    /// The material and the hoop strain at the tip.
    pub material: &'a Material,
    pub hoop: f64,
    pub background: Background,
    pub williams: Option<Williams>,
    /// Of each node from the tip.
    pub distances: &'a [f64],
    pub pressed: &'a Pressed,
    pub bend: Option<Bend>,
}

/// A quadrature point of a ring.
struct RingPoint {
    local: LocalDisplacement,
    area: f64,
    /// The diagonal of the box around its cell.
    cell_size: f64,
    /// The gradient of q in the tip's frame.
    dq: Pair,
    place: Place,
}

/// Where the singular fields are taken.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// In the tip's frame.
    pub offset: Pair,
    /// −1 where the fields have gone on past the line of the tip, beside [a bend](super::curved_crack), and otherwise 1.
    pub sign: f64,
}

impl Place {
    /// The integrands at this place times a `measure`, with the sign of the singular fields.
    #[inline(always)]
    fn weighted(self, [opening, sliding, tearing, j]: Integrals, measure: f64) -> Integrals {
        scaled(measure, [self.sign * opening, self.sign * sliding, self.sign * tearing, j])
    }
}

/// A quadrature point of a face that the rings cross.
struct FacePoint {
    site: CellPoint,
    local: LocalDisplacement,
    /// Outward, and of unit length.
    normal: Pair,
    /// Its length times q.
    measure: f64,
    place: Place,
}

/// A quadrature point within a ring's outer circle.
pub(super) struct InnerPoint {
    pub site: CellPoint,
    pub local: LocalDisplacement,
    /// Its area times q.
    pub measure: f64,
}

impl TipIntegrator<'_> {
    /// The integrals on the ring of this outer radius.
    pub fn integrals(&self, radius: f64) -> RingSums {
        let mut sums = self.across_ring(radius);
        let mut add = |terms: Integrals| sums.integrals = plus(sums.integrals, terms);
        add(self.within_ring(radius));
        for (face, load) in self.loaded_faces() {
            add(self.face_load(radius, face, load.may_jump, |site, at, normal| {
                let spot = self.solution.body().region_map.point(site);
                self.solution
                    .mesh()
                    .value_on_face(face, at, |point| (load.traction)(&spot.with_position(point), in_plane(normal)))
            }));
        }
        for (face, nodal) in self.pressed_faces() {
            add(self.contact_load(radius, face, nodal));
        }
        for &face in self.domain.faces.iter().filter(|_| self.bend.is_some()) {
            add(self.along_bend(radius, face));
        }
        if let (Some(shut), Some(_)) = (&self.pressed.shut, &self.williams) {
            self.keep_shut(radius, shut, &mut sums.integrals);
        }
        sums
    }

    /// `nodal` are the pressure and the shear at each node of a face.
    fn contact_load(&self, radius: f64, face: Face, nodal: &[Pair]) -> Integrals {
        let shape = self.solution.mesh().cells()[face.cell].shape;
        self.face_load(radius, face, false, |site, _, normal| {
            let values = shape.basis(site.reference).values;
            let between =
                |k: usize| shape.edge_nodes(face.local).iter().zip(nodal).map(|(&a, t)| values[a] * t[k]).sum::<f64>();
            in_plane([0, 1].map(|i| -between(0) * normal[i] - between(1) * left_normal(normal)[i]))
        })
    }

    /// Adds the pressure on the last faces that makes K_I vanish, with its friction.
    fn keep_shut(&self, radius: f64, shut: &ShutTip, integrals: &mut Integrals) {
        let Some(friction) = shut.friction else {
            // Faces that stick carry any traction, and it does no work.
            return integrals[..J].fill(0.0);
        };
        let mut of_unit = Integrals::default();
        for &face in &shut.faces {
            of_unit = plus(of_unit, self.contact_load(radius, face, &[[1.0, friction]; 3]));
        }
        let [_, sliding, _, j] = plus_scaled(*integrals, -integrals[0] / of_unit[0], of_unit);
        *integrals = [0.0, sliding, 0.0, j];
    }

    /// Whether a load acts on the faces in line with the tip. Pressure from contact leaves their sliding alone.
    pub fn is_loaded(&self) -> bool {
        let has_friction = self.pressed_faces().flat_map(|(_, nodal)| nodal).any(|[_, shear]| *shear != 0.0);
        !self.loaded_faces().is_empty() || has_friction
    }

    fn pressed_faces(&self) -> impl Iterator<Item = (Face, &Vec<Pair>)> {
        self.domain.faces.iter().filter_map(|face| Some((*face, self.pressed.tractions.get(face)?)))
    }

    fn loaded_faces(&self) -> Vec<(Face, &Load)> {
        let mut loaded = Vec::new();
        for PlacedCondition { boundary_set: side, kind, .. } in &self.solution.equations.conditions {
            let ConditionKind::Load(load) = kind else { continue };
            let in_line = side.faces.iter().filter(|face| self.domain.faces.binary_search(face).is_ok());
            loaded.extend(in_line.map(|face| (*face, load)));
        }
        loaded
    }

    /// q at a cell's corners, between which it is linear. A triangle repeats its first.
    #[inline(always)]
    fn weights(&self, radius: f64, cell: usize) -> [f64; 4] {
        let corners = self.solution.mesh().cells()[cell].corners();
        let at = |k: usize| weight(radius, self.distances[*corners.get(k).unwrap_or(&corners[0]) as usize]);
        [at(0), at(1), at(2), at(3)]
    }

    fn weight_at(&self, radius: f64, site: CellPoint) -> f64 {
        let basis = self.solution.mesh().cells()[site.cell].shape.linear().basis(site.reference);
        self.weights(radius, site.cell).iter().zip(basis.values).map(|(q, n)| q * n).sum()
    }

    /// The integrals are over the plane of the mesh, even in a body of revolution.
    fn cell_values<'r>(&'r self, cell: usize, rules: &'r QuadratureRules) -> CellValues<'r> {
        CellValues::new(self.solution.mesh(), cell, rules, Coordinates::Cartesian)
    }

    /// Sums `work` over blocks of the cells that pass `keep`, and are not rigid.
    fn over_cells(
        &self,
        keep: impl Fn(usize) -> bool + Sync,
        work: impl Fn(&[usize]) -> RingSums + Send + Sync,
    ) -> RingSums {
        let cells = self.solution.mesh().cells_where(|cell| keep(cell) && !self.solution.body().is_rigid(cell));
        let parts = parallel::map(cells.chunks(CELLS_PER_CALL * BLOCKS_A_TASK), |cells| {
            Vec::from_iter(cells.chunks(CELLS_PER_CALL).map(&work))
        });
        let mut total = RingSums::default();
        for part in parts.concat() {
            total += part;
        }
        total
    }

    /// The first term of each integral.
    pub fn across_ring(&self, radius: f64) -> RingSums {
        let rules = QuadratureRules::tensor_product(|shape| shape.order() + 1);
        let of_corners =
            |shape: Shape| Vec::from_iter(rules[shape].points.iter().map(|point| shape.linear().basis(*point)));
        let corner_bases: [Vec<Basis>; Shape::ALL.len()] =
            Shape::ALL.map(|shape| if shape.is_solid() { Vec::new() } else { of_corners(shape) });
        let is_crossed = |cell: usize| {
            let distances =
                || self.solution.mesh().cells()[cell].corners().iter().map(|&node| self.distances[node as usize]);
            let is_clear = distances().all(|r| r >= radius) || distances().all(|r| r <= INNER * radius);
            !is_clear
        };
        self.over_cells(is_crossed, |cells| {
            let mut points =
                Vec::with_capacity(cells.len() * rules[self.solution.mesh().cells()[cells[0]].shape].points.len());
            let mut spots = Vec::new();
            for &cell in cells {
                let in_cell = self.solution.in_cell(cell);
                let element = &in_cell.element;
                let q = self.weights(radius, cell);
                let [low, high] = bounds(element.corners());
                let cell_size = distance(low, high);
                for (point, corners) in
                    self.cell_values(cell, &rules).points().zip(&corner_bases[element.shape as usize])
                {
                    let local = self.background.removed_from(in_cell.at_quadrature_point(&point));
                    let dq =
                        xy(local.map.gradient([0, 1, 2].map(|k| (0..4).map(|a| q[a] * corners.gradients[a][k]).sum())));
                    points.push(RingPoint {
                        place: self.place_of(&local),
                        local,
                        area: point.dx,
                        cell_size,
                        dq: self.tip.in_frame(dq),
                    });
                    spots.extend(self.is_uneven().then(|| in_cell.evaluation_point(point.basis)));
                }
            }
            let strains: Vec<Tensor> = points.iter().map(|point| point.local.strain()).collect();
            let (laws, as_at_tip) = if self.is_uneven() {
                (PointLaws::new(self.solution.body(), &spots), self.stresses_as_at_tip(&strains))
            } else {
                (PointLaws::uniform(self.material, strains.len()), Vec::new())
            };
            let mut sums = RingSums::default();
            for (k, (point, strained)) in points.iter().zip(self.background.respond(&laws, &strains)).enumerate() {
                sums += self.at_ring_point(point, &strained, as_at_tip.get(k));
            }
            sums
        })
    }

    /// The terms of one quadrature point of a ring. `as_at_tip` is T°, if it differs from the stress.
    #[inline(always)]
    fn at_ring_point(&self, point: &RingPoint, strained: &Strained, as_at_tip: Option<&Tensor>) -> RingSums {
        let &RingPoint { ref local, area, cell_size, dq, place } = point;
        let state =
            State { stress: self.balanced_stress(strained.stress), work: strained.work, ..self.state(local, place) };
        let fluxes = state.fluxes(in_plane(dq), state.stress.traction(in_plane(dq)));
        let departure = self.williams.map_or(Tensor::default(), |williams| {
            let stress = as_at_tip.map_or(state.stress, |stress| self.balanced_stress(*stress));
            stress - williams.stress(Tensor::symmetric(state.gradient))
        });
        RingSums {
            integrals: place.weighted(fluxes.map(|[ahead, ..]| ahead), area),
            moments: StressMoments::at_point(state.stress, departure, area),
            cell_size: cell_size * area,
        }
    }

    /// The components of a stress that the equations balance, in the tip's frame.
    #[inline(always)]
    fn balanced_stress(&self, stress: Tensor) -> Tensor {
        tensor_in_frame(&self.tip.frame(), stress.only(self.solution.hypothesis().gradient_components()))
    }

    /// The displacement gradient and the singular fields at a point, in the tip's frame. Its stress and work are zero.
    #[inline(always)]
    fn state(&self, local: &LocalDisplacement, place: Place) -> State {
        let beside = Beside { offset: place.offset, curvatures: [0.0; 2] };
        State {
            gradient: matrix_in_frame(&self.tip.frame(), local.gradient),
            stress: Tensor::default(),
            work: 0.0,
            modes: self.williams.map(|williams| beside.fields(&williams)),
        }
    }

    /// The terms of the sources at a point that stands for the `measure` q dA or q ds.
    pub(super) fn source_terms(
        &self,
        sources: &Sources,
        place: Place,
        local: &LocalDisplacement,
        measure: f64,
    ) -> Integrals {
        place.weighted(self.state(local, place).divergences(sources), measure)
    }

    /// A body force or a traction as a source. In anti-plane shear its first component is the one along z.
    pub(super) fn force_as_source(&self, [x, y, _]: Vector) -> Sources {
        let is_along_z = self.solution.hypothesis() == Hypothesis::AntiPlane;
        let force = if is_along_z { [0.0, 0.0, x] } else { [x, y, 0.0] };
        Sources { body_force: in_frame(&self.tip.frame(), force), ..Sources::default() }
    }

    /// The place of a point within the body.
    #[inline(always)]
    pub(super) fn place_of(&self, local: &LocalDisplacement) -> Place {
        let offset = self.tip.offset_of(local);
        Place { offset, sign: self.bend.as_ref().map_or(1.0, |bend| sign_of_field(offset, bend.side_of(offset))) }
    }

    fn local(&self, site: CellPoint) -> LocalDisplacement {
        self.background.removed_from(self.solution.local(site))
    }

    /// The terms of the body force, and of a material that varies.
    fn within_ring(&self, radius: f64) -> Integrals {
        let body_force = &self.solution.equations.problem.body_force;
        if body_force.is_none() && !self.is_uneven() {
            return Integrals::default();
        }
        let rules = QuadratureRules::tensor_product(|_| BODY_POINTS);
        let is_inside = |cell: usize| self.weights(radius, cell) != [0.0; 4];
        let sums = self.over_cells(is_inside, |cells| {
            let mut points = Vec::new();
            let mut spots: Vec<EvaluationPoint> = Vec::new();
            for &cell in cells {
                let in_cell = self.solution.in_cell(cell);
                for point in self.cell_values(cell, &rules).points() {
                    let site = CellPoint { cell, reference: point.reference };
                    let local = self.background.removed_from(in_cell.at_quadrature_point(&point));
                    let measure = point.dx * self.weight_at(radius, site);
                    points.push(InnerPoint { site, local, measure });
                    spots.push(in_cell.evaluation_point(point.basis));
                }
            }
            let mut integrals = if self.is_uneven() { self.unevenness(&points, &spots) } else { Integrals::default() };
            for (InnerPoint { local, measure, .. }, force) in
                points.iter().zip(body_force.iter().flat_map(|at| at(&spots)))
            {
                let terms = self.source_terms(&self.force_as_source(force), self.place_of(local), local, *measure);
                integrals = plus(integrals, terms);
            }
            RingSums { integrals, ..RingSums::default() }
        });
        sums.integrals
    }

    /// The point of a face at a root. Squaring that from the end nearer the tip takes up the 1/√r.
    fn face_point(&self, radius: f64, face: Face, LinePoint { t: root, weight }: LinePoint) -> FacePoint {
        let mesh = self.solution.mesh();
        let [to_beginning, to_end] = mesh.ends(face).map(|node| self.distances[node]);
        let t = if to_beginning < to_end { root * root } else { 1.0 - root * root };
        let EdgePoint { reference, normal } = mesh.element(face.cell).point_on_edge(face.local, t);
        let site = CellPoint { cell: face.cell, reference };
        let local = self.local(site);
        let offset = self.tip.offset_of(&local);
        let side = -self.tip.in_frame(normal)[1].signum();
        let place = match self.bend {
            Some(_) => Place { offset, sign: sign_of_field(offset, side) },
            None => Place { offset: [length(offset).copysign(offset[0]), 0f64.copysign(side)], sign: 1.0 },
        };
        let measure = 2.0 * root * weight * length(normal) * self.weight_at(radius, site);
        FacePoint { site, local, normal: unit(normal), measure, place }
    }

    /// `load` gives the traction at a site, from its position and the outward normal too.
    fn face_load(
        &self,
        radius: f64,
        face: Face,
        may_jump: bool,
        load: impl Fn(CellPoint, Point, Pair) -> Vector,
    ) -> Integrals {
        let load_at = |point: &FacePoint| load(point.site, point.local.map.position, point.normal);
        let mut rule = gauss_legendre(CRACK_FACE_POINTS);
        if may_jump {
            rule = adapted_line(&rule, 1, &|t| load_at(&self.face_point(radius, face, LinePoint { t, weight: 1.0 })));
        }
        let mut integrals = Integrals::default();
        for point in
            rule.into_iter().map(|root| self.face_point(radius, face, root)).filter(|point| point.measure > 0.0)
        {
            let mut traction = load_at(&point);
            let is_ahead = point.place.offset[0] > 0.0;
            if is_ahead && self.solution.hypothesis() == Hypothesis::AntiPlane || point.place.offset[0] == 0.0 {
                continue;
            } else if is_ahead {
                // The rollers take whatever acts across the line of symmetry.
                traction = in_plane(self.tip.ahead.map(|component| component * dot(xy(traction), self.tip.ahead)));
            }
            let terms = self.source_terms(&self.force_as_source(traction), point.place, &point.local, point.measure);
            integrals = plus(integrals, terms);
        }
        integrals
    }

    /// The terms of [a bend](super::curved_crack) on one face. They are those across a ring, with −q n for the gradient of q.
    fn along_bend(&self, radius: f64, face: Face) -> Integrals {
        let points = Vec::from_iter(
            gauss_legendre(CRACK_FACE_POINTS).into_iter().map(|root| self.face_point(radius, face, root)),
        );
        let spots = Vec::from_iter(points.iter().map(|point| self.solution.body().region_map.point(point.site)));
        let strains = Vec::from_iter(points.iter().map(|point| point.local.strain()));
        let states = self.background.respond(&PointLaws::new(self.solution.body(), &spots), &strains);
        let mut integrals = Integrals::default();
        for (FacePoint { local, normal, measure, place, .. }, state) in points.into_iter().zip(states) {
            // The face's own traction is a load. Right at the tip the law may not hold, but there n₁ vanishes.
            let work = if state.work.is_finite() { state.work } else { 0.0 };
            let inward = in_plane(self.tip.in_frame(normal).map(|component| -component));
            let fluxes = State { work, ..self.state(&local, place) }.fluxes(inward, [0.0; 3]);
            integrals = plus(integrals, place.weighted(fluxes.map(|[ahead, ..]| ahead), measure));
        }
        integrals
    }
}
