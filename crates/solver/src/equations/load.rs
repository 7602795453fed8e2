//! Neumann conditions, forces at points and body forces, as nodal forces.

use std::ops::Range;

use rayon::prelude::*;
use tipfield_algebra::vector;
use tipfield_laws::Hypothesis;

use crate::body::Atlas;
use crate::element::{Abscissa, Basis, MAX_NODES, OnEdge, Rules, gauss_legendre};
use crate::geometry::{Pair, dot, length, show, unit};
use crate::mesh::Face;
use crate::problem::{Along, BodyForce, Kind, Load, Nature, Placed};
use crate::{Point, Problem, ProblemError};

/// Cells whose body force is asked for in one call.
const BLOCK: usize = 64;
/// A component below this share of its traction is rounding.
const ROUNDING: f64 = 1e-9;
/// Rollers take all of a traction of which this share is normal to their side. A smaller share may be only the
/// difference between a curve and its cells.
const ALL_NORMAL: f64 = 0.999;

/// The force on each node of one cell.
type CellForces = [Pair; MAX_NODES];

/// A problem's loads, where they act.
pub(super) struct Loading<'a> {
    pub problem: &'a Problem,
    pub atlas: &'a Atlas,
    pub conditions: &'a [Placed],
}

impl Loading<'_> {
    pub fn nodal_forces(&self, rules: &Rules, edge_points: usize) -> Result<Vec<Pair>, ProblemError> {
        let mut forces = match &self.problem.body_force {
            Some(force) => self.body_forces(rules, force)?,
            None => vector::zeros(self.problem.mesh.nodes().len()),
        };
        let rule = gauss_legendre(edge_points);
        for placed in self.conditions {
            let added = match &placed.kind {
                Kind::Load(load) => self.add_traction(placed, load, &rule, &mut forces),
                Kind::Force(force) => self.add_force(placed, *force, &mut forces),
                Kind::Displacement { .. } | Kind::Rigid => Ok(()),
            };
            added.map_err(|cause| ProblemError::on_side(&placed.name, cause))?;
        }
        Ok(forces)
    }

    /// The parts of the displacement that a side sets.
    fn held(&self, side: &str) -> Vec<Along> {
        let along = |placed: &Placed| match placed.kind {
            Kind::Displacement { along, .. } if placed.name == side => Some(along),
            _ => None,
        };
        self.conditions.iter().filter_map(along).collect()
    }

    /// A side cannot be loaded where it is `held`. The error is the cause, here and in the next two.
    fn refuse_held(&self, side: &str, held: &[Along], force: Pair, normal: Point) -> Result<(), String> {
        for along in held {
            let (component, direction) = match *along {
                Along::Axis(axis) if force[axis].abs() > ROUNDING * length(force) => {
                    let name = if self.problem.hypothesis() == Hypothesis::AntiPlane { "z" } else { ["x", "y"][axis] };
                    (name, name)
                }
                Along::Normal if dot(force, normal).abs() > ALL_NORMAL * length(force) => ("n", "its normal"),
                _ => continue,
            };
            return Err(format!(
                "conflicting conditions: `{side}` sets u{component} and also has a load along {direction}; keep one"
            ));
        }
        Ok(())
    }

    fn add_force(&self, Placed { name, side, .. }: &Placed, force: Pair, forces: &mut [Pair]) -> Result<(), String> {
        let mesh = &self.problem.mesh;
        if !side.faces.is_empty() {
            return Err(format!("`{name}` holds both points and curves, and a force needs one kind"));
        }
        if !length(force).is_finite() {
            return Err("the force is not finite".to_owned());
        }
        self.refuse_held(name, &self.held(name), force, [0.0; 2])?;
        let mut nodes: Vec<usize> = side.points.iter().map(|face| mesh.ends(*face)[0]).collect();
        nodes.sort_unstable();
        nodes.dedup();
        for (index, &node) in nodes.iter().enumerate() {
            let at = mesh.nodes()[node];
            if nodes[..index].iter().any(|&other| mesh.nodes()[other] == at) {
                return Err(format!("{} lies on a crack, so it is not clear which face takes the force", show(at)));
            }
            forces[node] = [0, 1].map(|i| forces[node][i] + force[i]);
        }
        Ok(())
    }

    /// Adds ∫ t Nₐ ds.
    fn add_traction(&self, placed: &Placed, load: &Load, rule: &[Abscissa], forces: &mut [Pair]) -> Result<(), String> {
        let Placed { name, side, .. } = placed;
        let mesh = &self.problem.mesh;
        if !side.points.is_empty() {
            return Err(format!("`{name}` holds a point, and a traction or pressure needs a curve: give it a `force`"));
        }
        let held = if load.nature == Nature::Stress { Vec::new() } else { self.held(name) };
        for &face @ Face { cell, edge } in &side.faces {
            if load.nature == Nature::Pressure && mesh.opposite(face).is_some() {
                return Err(format!(
                    "`{name}` runs inside the body, so it has no face for a pressure: cut it as a crack first, or give \
                     it a traction"
                ));
            }
            let share = if load.nature == Nature::Traction { mesh.share_of(face) } else { 1.0 };
            let element = mesh.element(cell);
            let mut cell_forces = CellForces::default();
            for &Abscissa { t, weight } in rule {
                let OnEdge { reference, normal } = element.on_edge(edge, t);
                let basis = element.shape.basis(reference);
                let spot = self.atlas.spot_in(cell, &element, &basis);
                let traction =
                    mesh.value_on_face(face, spot.at, |point| (load.traction)(&spot.moved(point), unit(normal)));
                let depth = self.problem.depth(spot.at);
                if depth == 0.0 {
                    continue;
                } else if !length(traction).is_finite() {
                    return Err(format!("the load is not finite at {}", show(spot.at)));
                }
                self.refuse_held(name, &held, traction, unit(normal))?;
                spread(&mut cell_forces, &basis, traction, share * weight * length(normal) * depth);
            }
            self.scatter(forces, cell, &cell_forces);
        }
        Ok(())
    }

    fn body_forces(&self, rules: &Rules, force: &BodyForce) -> Result<Vec<Pair>, ProblemError> {
        let mesh = &self.problem.mesh;
        let cells = mesh.cells().len();
        let block_from = |first: usize| self.body_force_on(rules, force, first..cells.min(first + BLOCK));
        let blocks: Vec<_> = (0..cells).into_par_iter().step_by(BLOCK).map(block_from).collect();
        let mut forces = vector::zeros(mesh.nodes().len());
        for (index, block) in blocks.into_iter().enumerate() {
            for (cell, cell_forces) in (index * BLOCK..).zip(block?) {
                self.scatter(&mut forces, cell, &cell_forces);
            }
        }
        Ok(forces)
    }

    /// ∫ f Nₐ dx on each of some cells.
    fn body_force_on(
        &self,
        rules: &Rules,
        force: &BodyForce,
        cells: Range<usize>,
    ) -> Result<Vec<CellForces>, ProblemError> {
        let mesh = &self.problem.mesh;
        let mut spots = Vec::new();
        let mut measures = Vec::new();
        for cell in cells.clone() {
            let element = mesh.element(cell);
            let rule = &rules[element.shape];
            for (basis, weight) in rule.bases.iter().zip(&rule.weights) {
                let map = element.map(basis);
                spots.push(self.atlas.spot_in(cell, &element, basis));
                measures.push(weight * map.determinant * self.problem.depth(map.position));
            }
        }
        let values = force(&spots);
        if let Some(index) = values.iter().position(|value| !length(*value).is_finite()) {
            return Err(ProblemError::BodyForce(spots[index].at));
        }
        let mut samples = values.into_iter().zip(measures);
        let mut forces = Vec::with_capacity(cells.len());
        for cell in &mesh.cells()[cells] {
            let mut cell_forces = CellForces::default();
            for (basis, (value, measure)) in rules[cell.shape].bases.iter().zip(&mut samples) {
                spread(&mut cell_forces, basis, value, measure);
            }
            forces.push(cell_forces);
        }
        Ok(forces)
    }

    fn scatter(&self, forces: &mut [Pair], cell: usize, cell_forces: &CellForces) {
        for (&node, force) in self.problem.mesh.cells()[cell].nodes().iter().zip(cell_forces) {
            forces[node as usize] = [0, 1].map(|i| forces[node as usize][i] + force[i]);
        }
    }
}

fn spread(cell_forces: &mut CellForces, basis: &Basis, force: Point, measure: f64) {
    for (nodal, shape_function) in cell_forces.iter_mut().zip(basis.values) {
        *nodal = [0, 1].map(|i| nodal[i] + shape_function * force[i] * measure);
    }
}
