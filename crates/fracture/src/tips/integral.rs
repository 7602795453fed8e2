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
//! In the tip's frame, with a weight q that falls from 1 to 0 across a ring,
//!
//! ```text
//! J = ∫ (Tᵢⱼ uᵢ,₁ − W δ₁ⱼ) q,ⱼ dA − ∫ fᵢ uᵢ,₁ q dA − ∫ tᵢ uᵢ,₁ q ds
//! I = ∫ (Tᵢⱼ vᵢ,₁ + Sᵢⱼ uᵢ,₁ − S:ε δ₁ⱼ) q,ⱼ dA − ∫ fᵢ vᵢ,₁ q dA − ∫ tᵢ vᵢ,₁ q ds
//! ```
//!
//! where (v, S) is the singular field of one mode with K = 1. Then K = E′ I/2. The load t is that on the crack's
//! faces, with that of contact, and in a half model that along the line of symmetry too. The displacement u, its strain
//! ε and the work W are all counted from a [`Background`] that carries no stress. [Further terms](super::unevenness)
//! arise where the material varies.

use std::ops::AddAssign;

use tipfield_algebra::parallel;
use tipfield_fem::{CellValues, Coordinates, Spot, SpotLaws, adapted_line};
use tipfield_laws::{Hypothesis, Material, Tensor};
use tipfield_mesh::element::{Abscissa, Basis, OnEdge, Rules, gauss_legendre};
use tipfield_mesh::geometry::{Pair, Point, Vector, bounds, distance, dot, in_plane, left_of, length, unit, xy};
use tipfield_mesh::{Face, Shape, Site};
use tipfield_solver::{Kind, Load, Local, Placed, Solution};

use super::background::Background;
use super::bend::{Bend, sign_of_field};
use super::front::Front;
use super::pressed::{Pressed, ShutTip};
use super::room::Room;
use crate::williams::Williams;
use crate::work::Strained;
use crate::{INNER, weight};

/// Cells whose points go to the law together.
const BLOCK: usize = 32;
/// The number of blocks that are worth a task of their own.
const BLOCKS_A_TASK: usize = 64;
/// Gauss points a direction within a ring, and along a loaded face.
const BODY_POINTS: usize = 4;
const FACE_POINTS: usize = 8;

/// What one ring gives.
#[derive(Clone, Copy, Default)]
pub(super) struct Integrals {
    /// I for modes I, II and III. They stay zero if the law has no singular field to offer.
    pub modes: [f64; 3],
    pub j: f64,
    /// Integrals across the ring of 1, of the size of the cells, of T:T, and of the same for T less the linear law's.
    area: f64,
    cell_size: f64,
    stress_squared: f64,
    departure_squared: f64,
}

impl AddAssign for Integrals {
    fn add_assign(&mut self, other: Self) {
        self.modes = [0, 1, 2].map(|mode| self.modes[mode] + other.modes[mode]);
        self.j += other.j;
        self.area += other.area;
        self.cell_size += other.cell_size;
        self.stress_squared += other.stress_squared;
        self.departure_squared += other.departure_squared;
    }
}

impl Integrals {
    /// The mean size of the cells on the ring.
    pub fn cell_size(&self) -> f64 {
        self.cell_size / self.area
    }

    /// The root mean square of the stress on the ring.
    pub fn stress(&self) -> f64 {
        (self.stress_squared / self.area).sqrt()
    }

    /// How far that stress is from the linear law's, as a share of itself.
    pub fn nonlinearity(&self) -> f64 {
        if self.departure_squared == 0.0 { 0.0 } else { (self.departure_squared / self.stress_squared).sqrt() }
    }
}

/// The surroundings of one tip.
pub(super) struct Domain<'a> {
    pub solution: &'a Solution,
    pub front: &'a Front,
    pub room: &'a Room,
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
    local: Local,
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
    /// −1 where the fields have gone on past the line of the tip, beside [a bend](super::bend), and otherwise 1.
    pub sign: f64,
}

/// A quadrature point of a face that the rings cross.
struct FacePoint {
    site: Site,
    local: Local,
    /// Outward, and of unit length.
    normal: Pair,
    /// Its length times q.
    measure: f64,
    place: Place,
}

/// A quadrature point within a ring's outer circle.
pub(super) struct InnerPoint {
    pub site: Site,
    pub local: Local,
    /// Its area times q.
    pub measure: f64,
}

impl Domain<'_> {
    /// The integrals on the ring of this outer radius.
    pub fn integrals(&self, radius: f64) -> Integrals {
        let mut integrals = self.across_ring(radius);
        integrals += self.within_ring(radius);
        for (face, load) in self.loaded_faces() {
            integrals += self.face_load(radius, face, load.may_jump, |site, at, normal| {
                let spot = self.solution.body().atlas.spot(site);
                self.solution
                    .mesh()
                    .value_on_face(face, at, |point| (load.traction)(&spot.moved(point), in_plane(normal)))
            });
        }
        for (face, nodal) in self.pressed_faces() {
            integrals += self.contact_load(radius, face, nodal);
        }
        for &face in self.room.faces.iter().filter(|_| self.bend.is_some()) {
            integrals += self.along_bend(radius, face);
        }
        if let (Some(shut), Some(_)) = (&self.pressed.shut, &self.williams) {
            self.keep_shut(radius, shut, &mut integrals);
        }
        integrals
    }

    /// `nodal` are the pressure and the shear at each node of a face.
    fn contact_load(&self, radius: f64, face: Face, nodal: &[Pair]) -> Integrals {
        let shape = self.solution.mesh().cells()[face.cell].shape;
        self.face_load(radius, face, false, |site, _, normal| {
            let values = shape.basis(site.reference).values;
            let between =
                |k: usize| shape.edge_nodes(face.local).iter().zip(nodal).map(|(&a, t)| values[a] * t[k]).sum::<f64>();
            in_plane([0, 1].map(|i| -between(0) * normal[i] - between(1) * left_of(normal)[i]))
        })
    }

    /// Adds the pressure on the last faces that makes K_I vanish, with its friction.
    fn keep_shut(&self, radius: f64, shut: &ShutTip, integrals: &mut Integrals) {
        let Some(friction) = shut.friction else {
            // Faces that stick carry any traction, and it does no work.
            integrals.modes = [0.0; 3];
            return;
        };
        let mut of_unit = Integrals::default();
        for &face in &shut.faces {
            of_unit += self.contact_load(radius, face, &[[1.0, friction]; 3]);
        }
        let pressure = -integrals.modes[0] / of_unit.modes[0];
        integrals.modes = [0.0, integrals.modes[1] + pressure * of_unit.modes[1], 0.0];
        integrals.j += pressure * of_unit.j;
    }

    /// Whether a load acts on the faces in line with the tip. Pressure from contact leaves their sliding alone.
    pub fn is_loaded(&self) -> bool {
        let has_friction = self.pressed_faces().flat_map(|(_, nodal)| nodal).any(|[_, shear]| *shear != 0.0);
        !self.loaded_faces().is_empty() || has_friction
    }

    fn pressed_faces(&self) -> impl Iterator<Item = (Face, &Vec<Pair>)> {
        self.room.faces.iter().filter_map(|face| Some((*face, self.pressed.tractions.get(face)?)))
    }

    fn loaded_faces(&self) -> Vec<(Face, &Load)> {
        let mut loaded = Vec::new();
        for Placed { side, kind, .. } in &self.solution.equations.conditions {
            let Kind::Load(load) = kind else { continue };
            let in_line = side.faces.iter().filter(|face| self.room.faces.binary_search(face).is_ok());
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

    fn weight_at(&self, radius: f64, site: Site) -> f64 {
        let basis = self.solution.mesh().cells()[site.cell].shape.linear().basis(site.reference);
        self.weights(radius, site.cell).iter().zip(basis.values).map(|(q, n)| q * n).sum()
    }

    /// The integrals are over the plane of the mesh, even in a body of revolution.
    fn cell_values<'r>(&'r self, cell: usize, rules: &'r Rules) -> CellValues<'r> {
        CellValues::new(self.solution.mesh(), cell, rules, Coordinates::Cartesian)
    }

    /// Sums `work` over blocks of the cells that pass `keep`, and are not rigid.
    fn over_cells(
        &self,
        keep: impl Fn(usize) -> bool + Sync,
        work: impl Fn(&[usize]) -> Integrals + Send + Sync,
    ) -> Integrals {
        let cells = self.solution.mesh().cells_where(|cell| keep(cell) && !self.solution.body().is_rigid(cell));
        let parts =
            parallel::map(cells.chunks(BLOCK * BLOCKS_A_TASK), |cells| Vec::from_iter(cells.chunks(BLOCK).map(&work)));
        let mut total = Integrals::default();
        for part in parts.concat() {
            total += part;
        }
        total
    }

    /// The first term of each integral.
    pub fn across_ring(&self, radius: f64) -> Integrals {
        let rules = Rules::product(|shape| shape.order() + 1);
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
                        dq: self.front.in_frame(dq),
                    });
                    spots.extend(self.is_uneven().then(|| in_cell.spot(point.basis)));
                }
            }
            let strains: Vec<Tensor> = points.iter().map(|point| point.local.strain()).collect();
            let (laws, as_at_tip) = if self.is_uneven() {
                (SpotLaws::new(self.solution.body(), &spots), self.stresses_as_at_tip(&strains))
            } else {
                (SpotLaws::uniform(self.material, strains.len()), Vec::new())
            };
            let mut integrals = Integrals::default();
            for (k, (point, state)) in points.iter().zip(self.background.respond(&laws, &strains)).enumerate() {
                integrals += self.integrand(point, &state, as_at_tip.get(k));
            }
            integrals
        })
    }

    /// `as_at_tip` is T°, if it differs from the stress.
    #[inline(always)]
    fn integrand(&self, point: &RingPoint, state: &Strained, as_at_tip: Option<&Tensor>) -> Integrals {
        let &RingPoint { ref local, area, cell_size, dq, place } = point;
        let balanced = |stress: Tensor| self.front.rotated(stress.only(self.solution.hypothesis().from_gradient()));
        let t = balanced(state.stress);
        let e = self.front.rotated(local.strain());
        let slope = self.slope(local);
        // Tᵢⱼ uᵢ,₁ q,ⱼ for any stress and any slope.
        let flux = |t: Tensor, slope: [f64; 3]| dot(t.traction(in_plane(dq)), slope);
        let mut integrals = Integrals {
            j: (flux(t, slope) - state.work * dq[0]) * area,
            area,
            cell_size: cell_size * area,
            stress_squared: t.ddot(t) * area,
            ..Integrals::default()
        };
        if let Some(williams) = &self.williams {
            for (sum, mode) in integrals.modes.iter_mut().zip(&williams.at(place.offset)) {
                *sum =
                    (flux(t, mode.slope) + flux(mode.stress, slope) - mode.stress.ddot(e) * dq[0]) * place.sign * area;
            }
            let departure = as_at_tip.map_or(t, |stress| balanced(*stress)) - williams.stress(e);
            integrals.departure_squared = departure.ddot(departure) * area;
        }
        integrals
    }

    /// ∂u/∂x₁ in the tip's frame.
    #[inline(always)]
    fn slope(&self, local: &Local) -> [f64; 3] {
        self.front.in_space(local.gradient.map(|row| dot(xy(row), self.front.ahead)))
    }

    /// The terms of a force, weighted by q, that acts at a place.
    pub(super) fn force_terms(&self, [x, y, _]: Vector, place: Place, local: &Local) -> Integrals {
        let is_along_z = self.solution.hypothesis() == Hypothesis::AntiPlane;
        let force = self.front.in_space(if is_along_z { [0.0, 0.0, x] } else { [x, y, 0.0] });
        let mut integrals = Integrals { j: -dot(force, self.slope(local)), ..Integrals::default() };
        if let Some(williams) = &self.williams {
            integrals.modes = williams.at(place.offset).map(|mode| -place.sign * dot(force, mode.slope));
        }
        integrals
    }

    /// The place of a point within the body.
    #[inline(always)]
    pub(super) fn place_of(&self, local: &Local) -> Place {
        let offset = self.front.offset_of(local);
        Place { offset, sign: self.bend.as_ref().map_or(1.0, |bend| sign_of_field(offset, bend.side_of(offset))) }
    }

    fn local(&self, site: Site) -> Local {
        self.background.removed_from(self.solution.local(site))
    }

    /// The terms of the body force, and of a material that varies.
    fn within_ring(&self, radius: f64) -> Integrals {
        let body_force = &self.solution.equations.problem.body_force;
        if body_force.is_none() && !self.is_uneven() {
            return Integrals::default();
        }
        let rules = Rules::product(|_| BODY_POINTS);
        let is_inside = |cell: usize| self.weights(radius, cell) != [0.0; 4];
        self.over_cells(is_inside, |cells| {
            let mut points = Vec::new();
            let mut spots: Vec<Spot> = Vec::new();
            for &cell in cells {
                let in_cell = self.solution.in_cell(cell);
                for point in self.cell_values(cell, &rules).points() {
                    let site = Site { cell, reference: point.reference };
                    let local = self.background.removed_from(in_cell.at_quadrature_point(&point));
                    let measure = point.dx * self.weight_at(radius, site);
                    points.push(InnerPoint { site, local, measure });
                    spots.push(in_cell.spot(point.basis));
                }
            }
            let mut integrals = if self.is_uneven() { self.unevenness(&points, &spots) } else { Integrals::default() };
            for (InnerPoint { local, measure, .. }, force) in
                points.iter().zip(body_force.iter().flat_map(|at| at(&spots)))
            {
                integrals += self.force_terms(force.map(|f| f * measure), self.place_of(local), local);
            }
            integrals
        })
    }

    /// The point of a face at a root. Squaring that from the end nearer the tip takes up the 1/√r.
    fn face_point(&self, radius: f64, face: Face, Abscissa { t: root, weight }: Abscissa) -> FacePoint {
        let mesh = self.solution.mesh();
        let [to_beginning, to_end] = mesh.ends(face).map(|node| self.distances[node]);
        let t = if to_beginning < to_end { root * root } else { 1.0 - root * root };
        let OnEdge { reference, normal } = mesh.element(face.cell).on_edge(face.local, t);
        let site = Site { cell: face.cell, reference };
        let local = self.local(site);
        let offset = self.front.offset_of(&local);
        let side = -self.front.in_frame(normal)[1].signum();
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
        load: impl Fn(Site, Point, Pair) -> Vector,
    ) -> Integrals {
        let load_at = |point: &FacePoint| load(point.site, point.local.map.position, point.normal);
        let mut rule = gauss_legendre(FACE_POINTS);
        if may_jump {
            rule = adapted_line(&rule, 1, &|t| load_at(&self.face_point(radius, face, Abscissa { t, weight: 1.0 })));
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
                traction = in_plane(self.front.ahead.map(|component| component * dot(xy(traction), self.front.ahead)));
            }
            integrals += self.force_terms(traction.map(|t| t * point.measure), point.place, &point.local);
        }
        integrals
    }

    /// The terms of [a bend](super::bend) on one face. They are those across a ring, with −q n for the gradient of q.
    fn along_bend(&self, radius: f64, face: Face) -> Integrals {
        let points =
            Vec::from_iter(gauss_legendre(FACE_POINTS).into_iter().map(|root| self.face_point(radius, face, root)));
        let spots = Vec::from_iter(points.iter().map(|point| self.solution.body().atlas.spot(point.site)));
        let strains = Vec::from_iter(points.iter().map(|point| point.local.strain()));
        let states = self.background.respond(&SpotLaws::new(self.solution.body(), &spots), &strains);
        let mut integrals = Integrals::default();
        for (FacePoint { local, normal, measure, place, .. }, state) in points.into_iter().zip(states) {
            // The face's own traction is a load. Right at the tip the law may not hold, but there n₁ vanishes.
            let work = if state.work.is_finite() { state.work } else { 0.0 };
            let dq = self.front.in_frame(normal).map(|component| -component);
            let point = RingPoint { local, area: measure, cell_size: 0.0, dq, place };
            let Integrals { modes, j, .. } =
                self.integrand(&point, &Strained { stress: Tensor::default(), work }, None);
            integrals += Integrals { modes, j, ..Integrals::default() };
        }
        integrals
    }
}
