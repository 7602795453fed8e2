//! Neumann conditions, forces at points and body forces, as nodal forces.

use tipfield_fem::{LoadVector, RegionMap, SurfaceLoad, SurfaceSample};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Edge;
use tipfield_mesh::element::{LinePoint, QuadratureRules, gauss_legendre};
use tipfield_mesh::geometry::{AXIS_NAMES, Vector, dot, interpolate_linearly, length, minus, plus, plus_scaled};

use crate::problem::{ConditionKind, DisplacementComponent, Load, LoadKind, PlacedCondition};
use crate::{Problem, ProblemError};

/// A component below this fraction of the magnitude of its traction is round-off error.
const ROUND_OFF: f64 = 1e-9;
/// A traction conflicts with rollers if its normal component is above this fraction of its magnitude. A smaller normal
/// component may come only from the difference between a curve and its cells.
const NORMAL_FRACTION: f64 = 0.999;

/// The loads of a problem, with the boundary sets on which they act.
pub(super) struct Loading<'a> {
    pub problem: &'a Problem,
    pub region_map: &'a RegionMap,
    pub conditions: &'a [PlacedCondition],
    /// The nodal forces that represent the moments on rigid boundaries.
    pub couples: &'a [(usize, Vector)],
}

impl Loading<'_> {
    pub fn nodal_forces(&self, rules: &QuadratureRules, edge_points: usize) -> Result<Vec<Vector>, ProblemError> {
        let mut forces = LoadVector::zero(self.region_map, self.problem.coordinates);
        if let Some(force) = &self.problem.body_force {
            forces.add_over_cells(rules, force.as_ref()).map_err(ProblemError::of_body_force)?;
        }
        for &(node, force) in self.couples {
            forces.values[node] = plus(forces.values[node], force);
        }
        let rule = gauss_legendre(edge_points);
        for placed in self.conditions {
            let added = match &placed.kind {
                ConditionKind::Load(load) => self.add_traction(placed, load, &rule, &mut forces),
                ConditionKind::Force(force) => self.add_force(placed, *force, &rule, &mut forces.values),
                _ => Ok(()),
            };
            added.map_err(|cause| ProblemError::on_side(&placed.name, cause))?;
        }
        Ok(forces.values)
    }

    /// The components of the displacement that are prescribed on a named boundary.
    fn prescribed_components(&self, name: &str) -> Vec<DisplacementComponent> {
        let along = |placed: &PlacedCondition| match placed.kind {
            ConditionKind::Displacement { along, .. } if placed.name == name => Some(along),
            _ => None,
        };
        self.conditions.iter().filter_map(along).collect()
    }

    /// Rejects a load on a component whose displacement is `prescribed` on the same boundary. The error is a message.
    fn reject_load_on_prescribed(
        &self,
        boundary: &str,
        prescribed: &[DisplacementComponent],
        force: Vector,
        normal: Vector,
    ) -> Result<(), String> {
        for along in prescribed {
            let (component, direction) = match *along {
                DisplacementComponent::Axis(axis) if force[axis].abs() > ROUND_OFF * length(force) => {
                    let name = if self.problem.hypothesis() == Hypothesis::AntiPlane { "z" } else { AXIS_NAMES[axis] };
                    (name, name)
                }
                DisplacementComponent::Normal if dot(force, normal).abs() > NORMAL_FRACTION * length(force) => {
                    ("n", "its normal")
                }
                _ => continue,
            };
            return Err(format!(
                "conflicting conditions: `{boundary}` sets u{component} and also has a load along {direction}; keep \
                 only one of the two"
            ));
        }
        Ok(())
    }

    fn add_force(
        &self,
        placed: &PlacedCondition,
        force: Vector,
        rule: &[LinePoint],
        forces: &mut [Vector],
    ) -> Result<(), String> {
        let PlacedCondition { name, boundary_set, .. } = placed;
        let mesh = &self.problem.mesh;
        if !boundary_set.faces.is_empty() || !(boundary_set.edges.is_empty() || boundary_set.points.is_empty()) {
            let kinds = if boundary_set.faces.is_empty() {
                ["point", "curve"]
            } else {
                [boundary_set.lower_dimensional_kind(), mesh.boundary_set_kind()]
            };
            return Err(format!(
                "`{name}` contains both {}s and {}s, but a force needs only one kind",
                kinds[0], kinds[1]
            ));
        }
        if !length(force).is_finite() {
            return Err("the force is not finite".to_owned());
        }
        self.reject_load_on_prescribed(name, &self.prescribed_components(name), force, [0.0; 3])?;
        let mut nodes: Vec<usize> = boundary_set.points.iter().map(|corner| mesh.node_at(*corner)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let ambiguous = |node: usize| {
            Err(format!("{} lies on a crack, so it is not clear which face takes the force", mesh.location_of(node)))
        };
        for (index, &node) in nodes.iter().enumerate() {
            if nodes[..index].iter().any(|&other| mesh.nodes()[other] == mesh.nodes()[node]) {
                return ambiguous(node);
            }
            forces[node] = plus(forces[node], force);
        }
        let lengths: Vec<(usize, f64)> =
            boundary_set.edges.iter().flat_map(|edge| self.lengths_along(*edge, rule)).collect();
        if let Some(edge) =
            boundary_set.edges.iter().find(|edge| mesh.edge_nodes(**edge).all(|node| mesh.is_duplicated(node)))
        {
            return ambiguous(mesh.edge_nodes(*edge).next().unwrap_or_default());
        }
        let total_length: f64 = lengths.iter().map(|(_, length)| length).sum();
        for (node, length) in lengths {
            forces[node] = plus_scaled(forces[node], length / total_length, force);
        }
        Ok(())
    }

    /// The integral ∫ Nₐ ds for each node of an edge.
    fn lengths_along(&self, edge: Edge, rule: &[LinePoint]) -> Vec<(usize, f64)> {
        let mesh = &self.problem.mesh;
        let element = mesh.element(edge.cell);
        let [from, to] = element.shape.edge_ends(edge.local).map(|corner| element.shape.reference_nodes()[corner]);
        let mut lengths: Vec<(usize, f64)> = mesh.edge_nodes(edge).map(|node| (node, 0.0)).collect();
        for &LinePoint { t, weight } in rule {
            let basis = element.shape.basis(interpolate_linearly(from, to, t));
            let jacobian =
                length(element.interpolate(&basis, mesh.nodes()).gradient.map(|row| dot(row, minus(to, from))));
            for ((_, sum), &local) in lengths.iter_mut().zip(element.shape.edge_nodes(edge.local)) {
                *sum += weight * jacobian * basis.values[local];
            }
        }
        lengths
    }

    /// Adds the nodal forces ∫ t Nₐ ds of a traction t.
    fn add_traction(
        &self,
        placed: &PlacedCondition,
        load: &Load,
        rule: &[LinePoint],
        forces: &mut LoadVector<3>,
    ) -> Result<(), String> {
        let PlacedCondition { name, boundary_set, .. } = placed;
        let mesh = &self.problem.mesh;
        if !boundary_set.has_only_faces() {
            let [has, needs] = [boundary_set.lower_dimensional_kind(), mesh.boundary_set_kind()];
            return Err(format!(
                "`{name}` contains a {has}, but a traction or pressure needs a {needs}; give it a `force`"
            ));
        }
        let prescribed = if load.kind == LoadKind::Stress { Vec::new() } else { self.prescribed_components(name) };
        let traction = SurfaceLoad {
            density: load.traction.as_ref(),
            may_jump: load.may_jump,
            is_split_between_cells: load.kind == LoadKind::Traction,
        };
        let check = |SurfaceSample { at, normal, density }| {
            if !length(density).is_finite() {
                return Err(format!("the load is not finite at {at}"));
            }
            self.reject_load_on_prescribed(name, &prescribed, density, normal)
        };
        for &face in &boundary_set.faces {
            if load.kind == LoadKind::Pressure && mesh.opposite(face).is_some() {
                return Err(format!(
                    "`{name}` lies inside the body, so it has no face on which a pressure can act; make it a crack, or \
                     give it a traction"
                ));
            }
            forces.add_over_face(face, rule, &traction, &check)?;
        }
        Ok(())
    }
}
