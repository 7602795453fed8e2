//! Rigid motions that the supports leave free.
//!
//! Each makes the tangent singular. If the load does no work on it, solutions differ by that motion alone, and the one
//! reported has no mean share of it. No node is held, so no spurious reaction arises.

use tipfield_algebra::Dof;
use tipfield_algebra::dense::orthogonal_part;
use tipfield_laws::Hypothesis;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{AXES, Vector, cross, dot, length, minus, plus_scaled, scaled};
use tipfield_mesh::{Mesh, Shape};

use super::mode::{Kind, Part, RigidBodyMode};
use crate::dirichlet::{DirichletConstraints, PrescribedValue, RigidFrame, RigidMotion, empty_span};
use crate::{Problem, ProblemError};

/// The work that a balanced load may do on a motion, as a share of the work that its parts do.
const BALANCED: f64 = 1e-6;
/// The same for a load at right angles to the motion, as a share of the load. A file's rounding may raise it.
const ROUNDING: f64 = 1e-11;

pub(crate) struct RigidBodyModes {
    /// Orthogonal to each other under `areas`.
    pub free: Vec<RigidBodyMode>,
    /// Unknowns that, held at zero, stop them all.
    pub pins: Vec<Dof>,
    /// The integral of each node's shape function.
    areas: Vec<f64>,
}

impl RigidBodyModes {
    pub fn new(problem: &Problem, supports: &DirichletConstraints) -> Self {
        let mut motions = Self { free: Vec::new(), pins: Vec::new(), areas: Vec::new() };
        for piece in 0..problem.mesh.connected_components().count() {
            let first = motions.free.len();
            motions.add_those_of(problem, piece, supports);
            motions.pins.extend(pins(&problem.mesh, &motions.free[first..], &supports.fixed));
        }
        motions
    }

    fn add_those_of(&mut self, problem: &Problem, piece: usize, supports: &DirichletConstraints) {
        let mesh = &problem.mesh;
        let nodes = &mesh.connected_components()[piece];
        let is_whole = mesh.connected_components().count() == 1;
        let is_own = |demand: &&PrescribedValue| is_whole || nodes.binary_search(&(demand.node as u32)).is_ok();
        let rigid = RigidFrame::of(problem.hypothesis(), nodes.iter().map(|&node| mesh.nodes()[node as usize]));
        let rows = supports.prescribed_values().filter(is_own).map(|demand| demand.row(mesh, &rigid));
        let mut free = unstopped(&rigid, &Vec::from_iter(rows));
        if free.is_empty() {
            return;
        } else if self.areas.is_empty() {
            self.areas = nodal_areas(problem);
        }
        self.make_orthogonal(mesh, nodes, &rigid, &mut free);
        // A point on a crack would belong to two pieces.
        let own = || nodes.iter().find(|&&node| !mesh.is_on_crack(node as usize)).unwrap_or(&nodes[0]);
        let landmark = (!is_whole).then(|| mesh.location_of(*own() as usize));
        let along_z = Part { piece, kind: Kind::AlongZ, weight: 1.0, landmark };
        for motion in free {
            let [shift, turn] = shift_and_turn(&rigid, motion);
            let part = match problem.hypothesis() {
                Hypothesis::AntiPlane => Some(along_z),
                _ => Part::new(mesh, rigid.centre, shift, turn, along_z),
            };
            self.free.extend(part.map(|part| RigidBodyMode { parts: vec![Part { weight: 1.0, ..part }] }));
        }
    }

    /// Takes from each motion of some nodes its mean share of those before it.
    fn make_orthogonal(&self, mesh: &Mesh, nodes: &[u32], rigid: &RigidFrame, motions: &mut [RigidMotion]) {
        let product = |&first: &RigidMotion, &second: &RigidMotion| -> f64 {
            let both = [first, second].map(|motion| shift_and_turn(rigid, motion));
            let at_node = |&node: &u32| {
                let arm = minus(mesh.nodes()[node as usize], rigid.centre);
                let [first, second] = both.map(|[shift, turn]| plus_scaled(shift, 1.0, cross(turn, arm)));
                self.areas[node as usize] * dot(first, second)
            };
            nodes.iter().map(at_node).sum()
        };
        for later in 1..motions.len() {
            motions[later] = orthogonal_part(motions[later], &motions[..later], product);
        }
    }

    /// The motions, scaled alike: each has the mean square of a unit shift of all the pieces.
    pub(super) fn of_unit_size(&self, mesh: &Mesh) -> Vec<RigidBodyMode> {
        let total: f64 = self.areas.iter().sum();
        let scaled = |motion: &RigidBodyMode| {
            let square: f64 = motion.moved(mesh).map(|(node, moved)| self.areas[node] * dot(moved, moved)).sum();
            RigidBodyMode { parts: vec![Part { weight: (total / square).sqrt(), ..motion.parts[0] }] }
        };
        self.free.iter().map(scaled).collect()
    }

    /// Puts some orthogonal sums of the motions in their place.
    pub(super) fn replace(&mut self, mesh: &Mesh, free: Vec<RigidBodyMode>, fixed: &[Dof]) {
        self.pins = pins(mesh, &free, fixed);
        self.free = free;
    }

    pub fn check_balance(&self, mesh: &Mesh, load: &[Vector]) -> Result<(), ProblemError> {
        for motion in &self.free {
            let mut net = 0.0;
            let mut allowed = 0.0;
            let rounding = ROUNDING.max(mesh.relative_rounding());
            for (node, moved) in motion.moved(mesh) {
                let work = dot(moved, load[node]);
                net += work;
                allowed += BALANCED * work.abs() + rounding * length(moved) * length(load[node]);
            }
            if f64::abs(net) > allowed {
                let net = net / motion.parts[0].weight;
                let what = if matches!(motion.parts[0].kind, Kind::Turn { .. }) { "moment" } else { "force" };
                return Err(ProblemError::Unbalanced(format!(
                    "no support stops a rigid {motion}, and the load is not balanced: its net {what} is {net:.4e}"
                )));
            }
        }
        Ok(())
    }

    /// Takes from `load` what little work it does on the free motions, evenly over the body.
    pub fn balance(&self, mesh: &Mesh, load: &mut [Vector]) {
        self.project(mesh, load, |_| 1.0, |area| area);
    }

    /// Takes from `u` its mean share of each free motion.
    pub fn remove(&self, mesh: &Mesh, u: &mut [Vector]) {
        self.project(mesh, u, |area| area, |_| 1.0);
    }

    fn project(&self, mesh: &Mesh, field: &mut [Vector], measured: fn(f64) -> f64, spread: fn(f64) -> f64) {
        for motion in &self.free {
            let mut share = 0.0;
            let mut whole = 0.0;
            for (node, moved) in motion.moved(mesh) {
                share += measured(self.areas[node]) * dot(moved, field[node]);
                whole += self.areas[node] * dot(moved, moved);
            }
            for (node, moved) in motion.moved(mesh) {
                field[node] = minus(field[node], moved.map(|m| share / whole * spread(self.areas[node]) * m));
            }
        }
    }
}

fn shift_and_turn(rigid: &RigidFrame, [x, y, z, about_x, about_y, about_z]: RigidMotion) -> [Vector; 2] {
    [[x, y, z], scaled(1.0 / rigid.reach, [about_x, about_y, about_z])]
}

/// A basis of the motions that meet all the supports' equations in `rows`: first the slides, and then those that turn.
fn unstopped(rigid: &RigidFrame, rows: &[RigidMotion]) -> Vec<RigidMotion> {
    let coordinate = |k: usize| std::array::from_fn(|i| rigid.coordinates[k] * f64::from(i == k));
    let coordinates: [RigidMotion; 6] = std::array::from_fn(coordinate);
    let mut directions = empty_span();
    directions.add_all(&Vec::from_iter(rows.iter().map(|&[x, y, z, ..]| [x, y, z, 0.0, 0.0, 0.0])));
    let mut free = directions.add_all(&coordinates[..AXES.len()]);
    let mut stopped = empty_span();
    stopped.add_all(&free);
    stopped.add_all(rows);
    for turn in &coordinates[AXES.len()..] {
        free.extend(stopped.add_all(&[*turn]));
    }
    free
}

/// For each motion in turn, the unknown that it moves most while the earlier pins hold. None of them is `fixed`.
fn pins(mesh: &Mesh, motions: &[RigidBodyMode], fixed: &[Dof]) -> Vec<Dof> {
    let mut pieces: Vec<usize> = motions.iter().flat_map(|motion| &motion.parts).map(|part| part.piece).collect();
    pieces.sort_unstable();
    pieces.dedup();
    let nodes = || pieces.iter().flat_map(|&piece| &mesh.connected_components()[piece]);
    let moved = |weights: &[f64], dof: Dof| -> f64 {
        let used = motions.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
        used.map(|(motion, weight)| weight * motion.at(mesh, dof.node)[dof.axis]).sum()
    };
    // Each is a sum of the motions, with these weights.
    let mut remaining: Vec<Vec<f64>> =
        (0..motions.len()).rev().map(|k| (0..motions.len()).map(|j| f64::from(j == k)).collect()).collect();
    let mut pins = Vec::new();
    while let Some(next) = remaining.pop() {
        let mut pin = None;
        let mut most = 0.0;
        for dof in nodes().flat_map(|&node| (0..mesh.dimension()).map(move |axis| Dof { node: node as usize, axis })) {
            if moved(&next, dof).abs() > most && fixed.binary_search(&dof).is_err() {
                most = moved(&next, dof).abs();
                pin = Some(dof);
            }
        }
        let Some(pin) = pin else { continue };
        for later in &mut remaining {
            let share = moved(later, pin) / moved(&next, pin);
            for (weight, own) in later.iter_mut().zip(&next) {
                *weight -= share * own;
            }
        }
        pins.push(pin);
    }
    pins
}

fn nodal_areas(problem: &Problem) -> Vec<f64> {
    let mesh = &problem.mesh;
    let rules = QuadratureRules::tensor_product(|shape| shape.order() + 1 + usize::from(shape == Shape::Tet15));
    let mut areas = vec![0.0; mesh.nodes().len()];
    for (index, cell) in mesh.cells().iter().enumerate() {
        for point in problem.cell_values(index, &rules).points() {
            for (&node, value) in cell.nodes().iter().zip(point.basis.values) {
                areas[node as usize] += value * point.dx;
            }
        }
    }
    areas
}
