//! Transfers the state of a history to a mesh that has been refined along a crack.

use std::array::from_fn;

use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::distance;
use tipfield_mesh::{CellPoint, LocalRefinement, Mesh};

use super::State;
use super::growth::Restart;
use crate::solve::Interruption;

/// A node coincides with one of the parent cell if the shape function of that node is within this distance of 1.
const NODE_TOLERANCE: f64 = 1e-9;

/// A refinement of a mesh of triangles. Both meshes have the nodes that the formulation adds.
pub struct MeshChange<'a> {
    pub before: &'a Mesh,
    pub after: &'a Mesh,
    pub refinement: &'a LocalRefinement,
}

impl MeshChange<'_> {
    /// For each new node, the old nodes of its parent cell with their shape functions there.
    fn interpolation(&self) -> Vec<Vec<(usize, f64)>> {
        let weights = |CellPoint { cell, reference }| {
            let parent = self.before.element(cell);
            parent.nodes.iter().map(|&node| node as usize).zip(parent.shape.basis(reference).values).collect()
        };
        self.refinement.nodes_in_parent(self.after).into_iter().map(weights).collect()
    }

    /// Gives each new Gauss point the value of the nearest old one in its parent cell.
    fn at_gauss_points(&self, values: &[f64]) -> Vec<f64> {
        // The rule of a triangle does not depend on the number of Gauss points per direction.
        let rules = QuadratureRules::assembly(1);
        let points = &rules[self.before.cells()[0].shape].points;
        let mut transferred = Vec::with_capacity(self.after.cells().len() * points.len());
        for cell in (0..self.after.cells().len()).filter(|_| !values.is_empty()) {
            for &reference in points {
                let in_parent = self.refinement.in_parent(CellPoint { cell, reference });
                let separation = |q: &usize| distance(points[*q], in_parent.reference);
                let nearest = (0..points.len()).min_by(|a, b| separation(a).total_cmp(&separation(b)));
                transferred.push(values[in_parent.cell * points.len() + nearest.unwrap_or_default()]);
            }
        }
        transferred
    }
}

fn interpolated<const N: usize>(interpolation: &[Vec<(usize, f64)>], values: &[[f64; N]]) -> Vec<[f64; N]> {
    let at_node = |weights: &Vec<(usize, f64)>| from_fn(|i| weights.iter().map(|(old, w)| w * values[*old][i]).sum());
    interpolation.iter().filter(|_| !values.is_empty()).map(at_node).collect()
}

impl State {
    /// Moves the state to a refined mesh, on which the step to `time` continues. The state must have no transient field.
    pub fn transfer(&mut self, change: &MeshChange, time: f64, interruption: Interruption) {
        let Some(growth) = &mut self.growth else { return };
        let mut interpolation = change.interpolation();
        let scalars = |values: &[f64]| interpolated::<1>(&interpolation, values.as_chunks().0).into_flattened();
        for level in &mut self.levels {
            level.u = interpolated(&interpolation, &level.u);
            level.contact_forces.clear();
            level.fields.iter_mut().for_each(|field| *field = scalars(field));
        }
        let Interruption { bisections, damage, u, alternations } = interruption;
        growth.restart = Some(Restart { time, damage: scalars(&damage), u: interpolated(&interpolation, &u) });
        growth.alternations += alternations;
        growth.refinements.push(bisections);
        growth.history = change.at_gauss_points(&growth.history);
        // Each force stays at its node, so that its work does not change.
        interpolation.iter_mut().for_each(|weights| weights.retain(|(_, w)| (w - 1.0).abs() < NODE_TOLERANCE));
        growth.forces = interpolated(&interpolation, &growth.forces);
    }
}
