//! Neumann conditions, forces at points and body forces, as nodal forces.

use tipfield_fem::{LoadVector, RegionMap, SurfaceLoad, SurfaceSample};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Edge;
use tipfield_mesh::element::{LinePoint, QuadratureRules, gauss_legendre};
use tipfield_mesh::geometry::{AXIS_NAMES, Vector, dot, interpolate_linearly, length, minus, plus, plus_scaled};

use crate::problem::{ConditionKind, DisplacementComponent, Load, LoadKind, PlacedCondition};
use crate::{Problem, ProblemError};

/// A component below this share of its traction is rounding.
const ROUNDING: f64 = 1e-9;
/// Rollers take all of a traction of which this share is normal to their side. A smaller share may be only the
/// difference between a curve and its cells.
const ALL_NORMAL: f64 = 0.999;

/// A problem's loads, where they act.
pub(super) struct Loading<'a> {
    pub problem: &'a Problem,
    pub atlas: &'a RegionMap,
    pub conditions: &'a [PlacedCondition],
    /// The nodal forces of the moments on rigid sides.
    pub couples: &'a [(usize, Vector)],
}

impl Loading<'_> {
    pub fn nodal_forces(&self, rules: &QuadratureRules, edge_points: usize) -> Result<Vec<Vector>, ProblemError> {
        let mut forces = LoadVector::zero(self.atlas, self.problem.coordinates);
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

    /// The parts of the displacement that a side sets.
    fn held(&self, side: &str) -> Vec<DisplacementComponent> {
        let along = |placed: &PlacedCondition| match placed.kind {
            ConditionKind::Displacement { along, .. } if placed.name == side => Some(along),
            _ => None,
        };
        self.conditions.iter().filter_map(along).collect()
    }

    /// A side cannot be loaded where it is `held`. The error is the cause, here and in the next two.
    fn refuse_held(
        &self,
        side: &str,
        held: &[DisplacementComponent],
        force: Vector,
        normal: Vector,
    ) -> Result<(), String> {
        for along in held {
            let (component, direction) = match *along {
                DisplacementComponent::Axis(axis) if force[axis].abs() > ROUNDING * length(force) => {
                    let name = if self.problem.hypothesis() == Hypothesis::AntiPlane { "z" } else { AXIS_NAMES[axis] };
                    (name, name)
                }
                DisplacementComponent::Normal if dot(force, normal).abs() > ALL_NORMAL * length(force) => {
                    ("n", "its normal")
                }
                _ => continue,
            };
            return Err(format!(
                "conflicting conditions: `{side}` sets u{component} and also has a load along {direction}; keep one"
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
        let PlacedCondition { name, boundary_set: side, .. } = placed;
        let mesh = &self.problem.mesh;
        if !side.faces.is_empty() || !(side.edges.is_empty() || side.points.is_empty()) {
            let kinds = if side.faces.is_empty() {
                ["point", "curve"]
            } else {
                [side.lower_dimensional_kind(), mesh.boundary_set_kind()]
            };
            return Err(format!("`{name}` holds both {}s and {}s, and a force needs one kind", kinds[0], kinds[1]));
        }
        if !length(force).is_finite() {
            return Err("the force is not finite".to_owned());
        }
        self.refuse_held(name, &self.held(name), force, [0.0; 3])?;
        let mut nodes: Vec<usize> = side.points.iter().map(|corner| mesh.node_at(*corner)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let unclear = |node: usize| {
            Err(format!("{} lies on a crack, so it is not clear which face takes the force", mesh.location_of(node)))
        };
        for (index, &node) in nodes.iter().enumerate() {
            if nodes[..index].iter().any(|&other| mesh.nodes()[other] == mesh.nodes()[node]) {
                return unclear(node);
            }
            forces[node] = plus(forces[node], force);
        }
        let lengths: Vec<(usize, f64)> = side.edges.iter().flat_map(|edge| self.lengths_along(*edge, rule)).collect();
        if let Some(edge) = side.edges.iter().find(|edge| mesh.edge_nodes(**edge).all(|node| mesh.is_duplicated(node)))
        {
            return unclear(mesh.edge_nodes(*edge).next().unwrap_or_default());
        }
        let whole: f64 = lengths.iter().map(|(_, length)| length).sum();
        for (node, length) in lengths {
            forces[node] = plus_scaled(forces[node], length / whole, force);
        }
        Ok(())
    }

    /// ∫ Nₐ ds for each node of an edge.
    fn lengths_along(&self, edge: Edge, rule: &[LinePoint]) -> Vec<(usize, f64)> {
        let mesh = &self.problem.mesh;
        let element = mesh.element(edge.cell);
        let [from, to] = element.shape.edge_ends(edge.local).map(|corner| element.shape.reference_nodes()[corner]);
        let mut lengths: Vec<(usize, f64)> = mesh.edge_nodes(edge).map(|node| (node, 0.0)).collect();
        for &LinePoint { t, weight } in rule {
            let basis = element.shape.basis(interpolate_linearly(from, to, t));
            let rate = length(element.interpolate(&basis, mesh.nodes()).gradient.map(|row| dot(row, minus(to, from))));
            for ((_, sum), &local) in lengths.iter_mut().zip(element.shape.edge_nodes(edge.local)) {
                *sum += weight * rate * basis.values[local];
            }
        }
        lengths
    }

    /// Adds ∫ t Nₐ ds.
    fn add_traction(
        &self,
        placed: &PlacedCondition,
        load: &Load,
        rule: &[LinePoint],
        forces: &mut LoadVector<3>,
    ) -> Result<(), String> {
        let PlacedCondition { name, boundary_set: side, .. } = placed;
        let mesh = &self.problem.mesh;
        if !side.has_only_faces() {
            let [has, needs] = [side.lower_dimensional_kind(), mesh.boundary_set_kind()];
            return Err(format!(
                "`{name}` holds a {has}, and a traction or pressure needs a {needs}: give it a `force`"
            ));
        }
        let held = if load.kind == LoadKind::Stress { Vec::new() } else { self.held(name) };
        let traction = SurfaceLoad {
            density: load.traction.as_ref(),
            may_jump: load.may_jump,
            is_shared: load.kind == LoadKind::Traction,
        };
        let check = |SurfaceSample { at, normal, density }| {
            if !length(density).is_finite() {
                return Err(format!("the load is not finite at {at}"));
            }
            self.refuse_held(name, &held, density, normal)
        };
        for &face in &side.faces {
            if load.kind == LoadKind::Pressure && mesh.opposite(face).is_some() {
                return Err(format!(
                    "`{name}` runs inside the body, so it has no face for a pressure: cut it as a crack first, or give \
                     it a traction"
                ));
            }
            forces.add_over_face(face, rule, &traction, &check)?;
        }
        Ok(())
    }
}
