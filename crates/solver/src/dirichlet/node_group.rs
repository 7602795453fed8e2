//! Groups of nodes that move as one rigid body: a single node, or the nodes of a rigid part.
//!
//! The motion of a group has up to six coordinates: three translations and three rotations. Each prescribed value is a
//! linear equation in these coordinates. For each motion that remains free, one displacement component of the group is
//! chosen as a master. All other components are dependent unknowns.

use tipfield_algebra::dense::least_squares;
use tipfield_algebra::{AffineTerm, Dof};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{AXES, Vector, dot, plus_scaled};

use super::prescribed_values::{PrescribedValue, Target};
use super::rigid_motion::{RigidFrame, RigidMotion, Span, empty_span, minimum_norm_weights};

/// A weight below this value is a zero with round-off error.
pub(super) const ZERO_WEIGHT: f64 = 1e-14;

/// Nodes that move as one rigid body, with the values that are prescribed on them.
pub(super) struct NodeGroup {
    pub nodes: Vec<usize>,
    pub prescribed_values: Vec<PrescribedValue>,
    frame: RigidFrame,
    /// The space that the equations of the prescribed values span.
    row_space: Span,
    /// The indices of the prescribed values whose equations are a basis of `row_space`.
    independent_rows: Vec<usize>,
    /// The minimum-norm motion that satisfies the independent equations.
    motion: RigidMotion,
}

/// A constrained unknown, which equals `value` plus the weighted sum of its masters in `terms`.
pub(super) struct ConstrainedDof {
    pub dof: Dof,
    pub value: f64,
    pub terms: Vec<AffineTerm>,
}

/// The displacement of a node along a unit vector.
#[derive(Clone, Copy)]
pub(super) struct Component {
    pub node: usize,
    pub direction: Vector,
}

/// A linear constraint: one displacement component equals `value` plus a weighted sum of master components. The
/// components are identified by their indices in a list of [`Component`]s.
pub(super) struct ComponentConstraint {
    pub dependent: usize,
    pub value: f64,
    pub masters: Vec<(usize, f64)>,
}

impl NodeGroup {
    pub fn new(
        mesh: &Mesh,
        hypothesis: Hypothesis,
        nodes: Vec<usize>,
        prescribed_values: Vec<PrescribedValue>,
    ) -> Self {
        let mut group = Self {
            frame: RigidFrame::of(hypothesis, nodes.iter().map(|&node| mesh.nodes()[node])),
            nodes,
            prescribed_values,
            row_space: empty_span(),
            independent_rows: Vec::new(),
            motion: [0.0; 6],
        };
        let rows = group.constraint_rows(mesh);
        while let Some(next) = group.row_space.add_furthest(&rows) {
            let unit = group.row_space.vectors()[group.independent_rows.len()];
            let residual = group.right_hand_side(&group.prescribed_values[next]) - dot(rows[next], group.motion);
            group.motion = plus_scaled(group.motion, residual / dot(rows[next], unit), unit);
            group.independent_rows.push(next);
        }
        group
    }

    /// The displacement of a node along a direction, per unit of each coordinate of the rigid motion.
    fn row(&self, mesh: &Mesh, node: usize, direction: Vector) -> RigidMotion {
        self.frame.row(mesh.nodes()[node], direction)
    }

    fn constraint_rows(&self, mesh: &Mesh) -> Vec<RigidMotion> {
        self.prescribed_values.iter().map(|prescribed| prescribed.row(mesh, &self.frame)).collect()
    }

    /// The factor that converts a prescribed value to a length. An angle is multiplied by the length scale of the
    /// frame.
    fn row_scale(&self, prescribed: &PrescribedValue) -> f64 {
        if prescribed.target == Target::Rotation { self.frame.length_scale } else { 1.0 }
    }

    fn right_hand_side(&self, prescribed: &PrescribedValue) -> f64 {
        self.row_scale(prescribed) * prescribed.value
    }

    /// The displacement of a node along a direction, if the prescribed values determine it.
    pub fn prescribed_value(&self, mesh: &Mesh, node: usize, direction: Vector) -> Option<f64> {
        let row = self.row(mesh, node, direction);
        self.row_space.contains(&row).then(|| dot(row, self.motion))
    }

    /// Finds a prescribed value that is violated by more than `tolerance`, and the prescribed value, if any, that
    /// opposes it most directly.
    pub fn conflict(&self, mesh: &Mesh, tolerance: f64) -> Option<(PrescribedValue, Option<PrescribedValue>)> {
        let rows = self.constraint_rows(mesh);
        let is_violated = |k: &usize| {
            (dot(rows[*k], self.motion) - self.right_hand_side(&self.prescribed_values[*k])).abs() > tolerance
        };
        let violated = (0..rows.len()).find(is_violated)?;
        let overlap = |k: &&usize| dot(rows[**k], rows[violated]).abs();
        let opposing =
            self.independent_rows.iter().filter(|k| overlap(k) > 0.0).max_by(|a, b| overlap(a).total_cmp(&overlap(b)));
        Some((self.prescribed_values[violated], opposing.map(|&k| self.prescribed_values[k])))
    }

    /// The constrained unknowns of the group. `axes` is the number of unknowns at a node.
    pub fn constrained_dofs(&self, mesh: &Mesh, axes: usize) -> Vec<ConstrainedDof> {
        let dofs: Vec<Dof> =
            self.nodes.iter().flat_map(|&node| (0..axes).map(move |axis| Dof { node, axis })).collect();
        let components = Vec::from_iter(dofs.iter().map(|dof| Component { node: dof.node, direction: AXES[dof.axis] }));
        let mut constrained_dofs = Vec::new();
        for ComponentConstraint { dependent, value, masters } in self.component_constraints(mesh, &components) {
            let term = |(master, weight): (usize, f64)| AffineTerm {
                dependent: dofs[dependent],
                master: dofs[master],
                weight,
            };
            constrained_dofs.push(ConstrainedDof {
                dof: dofs[dependent],
                value,
                terms: masters.into_iter().map(term).collect(),
            });
        }
        constrained_dofs
    }

    /// The constraints under which `components` belong to one rigid motion that satisfies the prescribed values.
    pub fn component_constraints(&self, mesh: &Mesh, components: &[Component]) -> Vec<ComponentConstraint> {
        let rows: Vec<RigidMotion> =
            components.iter().map(|component| self.row(mesh, component.node, component.direction)).collect();
        let free: Vec<RigidMotion> = rows.iter().map(|row| self.row_space.remainder(row)).collect();
        let mut master_space = empty_span();
        let masters: Vec<usize> = std::iter::from_fn(|| master_space.add_furthest(&free)).collect();
        let master_rows: Vec<RigidMotion> = masters.iter().map(|&k| free[k]).collect();

        let mut constraints = Vec::new();
        for dependent in (0..rows.len()).filter(|k| !masters.contains(k)) {
            let mut constraint =
                ComponentConstraint { dependent, value: dot(rows[dependent], self.motion), masters: Vec::new() };
            for (&master, weight) in masters.iter().zip(least_squares(&master_rows, &free[dependent])) {
                if weight.abs() > ZERO_WEIGHT {
                    constraint.value -= weight * dot(rows[master], self.motion);
                    constraint.masters.push((master, weight));
                }
            }
            constraints.push(constraint);
        }
        constraints
    }

    /// The reaction force or moment of each prescribed value, such that together they are statically equivalent to the
    /// nodal forces. If the reactions are not unique, the minimum-norm solution is returned. So two boundaries that
    /// constrain the same unknown each take half of its reaction.
    ///
    /// The forces along the `extra` components come last in the result.
    pub fn reaction_magnitudes(
        &self,
        mesh: &Mesh,
        extra: &[Component],
        nodal_force: impl Fn(usize) -> Vector,
    ) -> Vec<f64> {
        let mut rows = self.constraint_rows(mesh);
        rows.extend(extra.iter().map(|component| self.row(mesh, component.node, component.direction)));
        let mut span = self.row_space.clone();
        span.add_all(&rows[self.prescribed_values.len()..]);
        let total = self
            .nodes
            .iter()
            .fold([0.0; 6], |sum, &node| plus_scaled(sum, 1.0, self.row(mesh, node, nodal_force(node))));
        let mut forces = minimum_norm_weights(&rows, &span, total);
        for (force, prescribed) in forces.iter_mut().zip(&self.prescribed_values) {
            *force *= self.row_scale(prescribed);
        }
        forces
    }
}
