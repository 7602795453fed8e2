//! The rigid-body modes that the Dirichlet conditions leave free.
//!
//! A free mode makes the Jacobian singular. If the load does no work in the mode, the solutions differ only by that
//! mode, and the reported solution is orthogonal to it in the L² inner product. No node is constrained, so there is no
//! spurious reaction.

use tipfield_algebra::Dof;
use tipfield_algebra::dense::orthogonal_part;
use tipfield_laws::Hypothesis;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{AXES, Vector, cross, dot, length, minus, plus_scaled, scaled};
use tipfield_mesh::{Mesh, Shape};

use super::mode::{ComponentMotion, MotionKind, RigidBodyMode};
use crate::dirichlet::{DirichletConstraints, PrescribedValue, RigidFrame, RigidMotion, empty_span};
use crate::{Problem, ProblemError};

/// The net work that a balanced load may do in a mode, as a fraction of the sum of the magnitudes of the nodal works.
const BALANCE_TOLERANCE: f64 = 1e-6;
/// The net work that a load perpendicular to a mode may do, relative to the magnitudes of the load and the mode. The
/// round-off error of a mesh file may increase this tolerance.
const ROUND_OFF: f64 = 1e-11;

pub(crate) struct RigidBodyModes {
    /// The free modes, which are mutually orthogonal in the inner product with the weights `areas`.
    pub free: Vec<RigidBodyMode>,
    /// A set of unknowns that prevents all the free modes when it is fixed at zero.
    pub pinned_dofs: Vec<Dof>,
    /// The integral of each node's shape function.
    areas: Vec<f64>,
}

impl RigidBodyModes {
    pub fn new(problem: &Problem, dirichlet: &DirichletConstraints) -> Self {
        let mut motions = Self { free: Vec::new(), pinned_dofs: Vec::new(), areas: Vec::new() };
        for component in 0..problem.mesh.connected_components().count() {
            let first = motions.free.len();
            motions.add_modes_of(problem, component, dirichlet);
            motions.pinned_dofs.extend(pinned_dofs(&problem.mesh, &motions.free[first..], &dirichlet.fixed));
        }
        motions
    }

    fn add_modes_of(&mut self, problem: &Problem, component: usize, dirichlet: &DirichletConstraints) {
        let mesh = &problem.mesh;
        let nodes = &mesh.connected_components()[component];
        let is_connected = mesh.connected_components().count() == 1;
        let is_in_component =
            |prescribed: &&PrescribedValue| is_connected || nodes.binary_search(&(prescribed.node as u32)).is_ok();
        let frame = RigidFrame::of(problem.hypothesis(), nodes.iter().map(|&node| mesh.nodes()[node as usize]));
        let rows = dirichlet.prescribed_values().filter(is_in_component).map(|prescribed| prescribed.row(mesh, &frame));
        let mut free = free_modes(&frame, &Vec::from_iter(rows));
        if free.is_empty() {
            return;
        } else if self.areas.is_empty() {
            self.areas = nodal_areas(problem);
        }
        self.make_orthogonal(mesh, nodes, &frame, &mut free);
        // A point on a crack could belong to two connected components.
        let marker_node = || nodes.iter().find(|&&node| !mesh.is_on_crack(node as usize)).unwrap_or(&nodes[0]);
        let marker_point = (!is_connected).then(|| mesh.location_of(*marker_node() as usize));
        let along_z = ComponentMotion { component, kind: MotionKind::AlongZ, weight: 1.0, marker_point };
        for motion in free {
            let [translation, rotation] = translation_and_rotation(&frame, motion);
            let part = match problem.hypothesis() {
                Hypothesis::AntiPlane => Some(along_z),
                _ => ComponentMotion::new(mesh, frame.centre, translation, rotation, along_z),
            };
            self.free.extend(part.map(|part| RigidBodyMode { parts: vec![ComponentMotion { weight: 1.0, ..part }] }));
        }
    }

    /// Orthogonalises each motion of `nodes` against the motions before it (Gram-Schmidt).
    fn make_orthogonal(&self, mesh: &Mesh, nodes: &[u32], frame: &RigidFrame, motions: &mut [RigidMotion]) {
        let product = |&first: &RigidMotion, &second: &RigidMotion| -> f64 {
            let both = [first, second].map(|motion| translation_and_rotation(frame, motion));
            let at_node = |&node: &u32| {
                let arm = minus(mesh.nodes()[node as usize], frame.centre);
                let [first, second] =
                    both.map(|[translation, rotation]| plus_scaled(translation, 1.0, cross(rotation, arm)));
                self.areas[node as usize] * dot(first, second)
            };
            nodes.iter().map(at_node).sum()
        };
        for later in 1..motions.len() {
            motions[later] = orthogonal_part(motions[later], &motions[..later], product);
        }
    }

    /// The free modes, each scaled to the L² norm of a unit translation of the whole body.
    pub(super) fn normalised_modes(&self, mesh: &Mesh) -> Vec<RigidBodyMode> {
        let total: f64 = self.areas.iter().sum();
        let scaled = |motion: &RigidBodyMode| {
            let square: f64 = motion
                .nodal_displacements(mesh)
                .map(|(node, displacement)| self.areas[node] * dot(displacement, displacement))
                .sum();
            RigidBodyMode { parts: vec![ComponentMotion { weight: (total / square).sqrt(), ..motion.parts[0] }] }
        };
        self.free.iter().map(scaled).collect()
    }

    /// Replaces the free modes with `free`, which must be mutually orthogonal combinations of them.
    pub(super) fn replace(&mut self, mesh: &Mesh, free: Vec<RigidBodyMode>, fixed: &[Dof]) {
        self.pinned_dofs = pinned_dofs(mesh, &free, fixed);
        self.free = free;
    }

    /// Rejects a load that has a net force or moment in a free mode.
    pub fn check_balance(&self, mesh: &Mesh, load: &[Vector]) -> Result<(), ProblemError> {
        for motion in &self.free {
            let mut net = 0.0;
            let mut allowed = 0.0;
            let round_off = ROUND_OFF.max(mesh.relative_rounding());
            for (node, displacement) in motion.nodal_displacements(mesh) {
                let work = dot(displacement, load[node]);
                net += work;
                allowed += BALANCE_TOLERANCE * work.abs() + round_off * length(displacement) * length(load[node]);
            }
            if f64::abs(net) > allowed {
                let net = net / motion.parts[0].weight;
                let what = if matches!(motion.parts[0].kind, MotionKind::Rotation { .. }) { "moment" } else { "force" };
                return Err(ProblemError::Unbalanced(format!(
                    "no support prevents a rigid-body {motion}, and the load is not balanced: its net {what} is \
                     {net:.4e}"
                )));
            }
        }
        Ok(())
    }

    /// Removes the small net work of `load` in the free modes, by a correction that is distributed over the whole body.
    pub fn balance(&self, mesh: &Mesh, load: &mut [Vector]) {
        self.project(mesh, load, |_| 1.0, |area| area);
    }

    /// Subtracts from `u` its L² projection onto each free mode.
    pub fn remove(&self, mesh: &Mesh, u: &mut [Vector]) {
        self.project(mesh, u, |area| area, |_| 1.0);
    }

    fn project(&self, mesh: &Mesh, field: &mut [Vector], measure: fn(f64) -> f64, spread: fn(f64) -> f64) {
        for motion in &self.free {
            let mut inner_product = 0.0;
            let mut norm_squared = 0.0;
            for (node, displacement) in motion.nodal_displacements(mesh) {
                inner_product += measure(self.areas[node]) * dot(displacement, field[node]);
                norm_squared += self.areas[node] * dot(displacement, displacement);
            }
            for (node, displacement) in motion.nodal_displacements(mesh) {
                field[node] = minus(
                    field[node],
                    displacement.map(|m| inner_product / norm_squared * spread(self.areas[node]) * m),
                );
            }
        }
    }
}

fn translation_and_rotation(frame: &RigidFrame, [x, y, z, about_x, about_y, about_z]: RigidMotion) -> [Vector; 2] {
    [[x, y, z], scaled(1.0 / frame.length_scale, [about_x, about_y, about_z])]
}

/// A basis of the motions that satisfy all the homogeneous constraints in `rows`. The translations come first.
fn free_modes(frame: &RigidFrame, rows: &[RigidMotion]) -> Vec<RigidMotion> {
    let coordinate = |k: usize| std::array::from_fn(|i| frame.coordinates[k] * f64::from(i == k));
    let coordinates: [RigidMotion; 6] = std::array::from_fn(coordinate);
    let mut directions = empty_span();
    directions.add_all(&Vec::from_iter(rows.iter().map(|&[x, y, z, ..]| [x, y, z, 0.0, 0.0, 0.0])));
    let mut free = directions.add_all(&coordinates[..AXES.len()]);
    let mut constrained = empty_span();
    constrained.add_all(&free);
    constrained.add_all(rows);
    for rotation in &coordinates[AXES.len()..] {
        free.extend(constrained.add_all(&[*rotation]));
    }
    free
}

/// Chooses one unknown to pin for each mode: the unknown that the mode moves most while the earlier pins are zero. No
/// unknown in `fixed` is chosen.
fn pinned_dofs(mesh: &Mesh, motions: &[RigidBodyMode], fixed: &[Dof]) -> Vec<Dof> {
    let mut components: Vec<usize> =
        motions.iter().flat_map(|motion| &motion.parts).map(|part| part.component).collect();
    components.sort_unstable();
    components.dedup();
    let nodes = || components.iter().flat_map(|&component| &mesh.connected_components()[component]);
    let displacement = |weights: &[f64], dof: Dof| -> f64 {
        let used = motions.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
        used.map(|(motion, weight)| weight * motion.at(mesh, dof.node)[dof.axis]).sum()
    };
    // Each entry holds the weights of one linear combination of the modes.
    let mut remaining: Vec<Vec<f64>> =
        (0..motions.len()).rev().map(|k| (0..motions.len()).map(|j| f64::from(j == k)).collect()).collect();
    let mut pinned_dofs = Vec::new();
    while let Some(next) = remaining.pop() {
        let mut pin = None;
        let mut largest = 0.0;
        for dof in nodes().flat_map(|&node| (0..mesh.dimension()).map(move |axis| Dof { node: node as usize, axis })) {
            if displacement(&next, dof).abs() > largest && fixed.binary_search(&dof).is_err() {
                largest = displacement(&next, dof).abs();
                pin = Some(dof);
            }
        }
        let Some(pin) = pin else { continue };
        for later in &mut remaining {
            let factor = displacement(later, pin) / displacement(&next, pin);
            for (weight, pivot_weight) in later.iter_mut().zip(&next) {
                *weight -= factor * pivot_weight;
            }
        }
        pinned_dofs.push(pin);
    }
    pinned_dofs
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
