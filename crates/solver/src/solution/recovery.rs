//! Recovery of the fields at the nodes, by the local smoothing of Hinton and Campbell (1974).
//!
//! In each cell a polynomial is fitted to the values at the Gauss points, and each node takes the mean of the values
//! from its cells. The two faces of a crack share no node except the tip, so nothing is averaged across a crack.
//! Nothing is averaged across a material interface either, because each region has its own copy of a node there.

use std::array::from_fn;

use rustc_hash::FxHashMap;
use tipfield_algebra::dense::orthogonal_part;
use tipfield_fem::GaussPoints;
use tipfield_formula::Lanes;
use tipfield_laws::Need;
use tipfield_mesh::element::QuadratureRule;
use tipfield_mesh::{Cell, CellBatch, Shape};

use super::Solution;
use super::fields::Fields;
use crate::equations::on_components;

/// A term of the polynomial is omitted if the integral of its square is below this value, because the quadrature rule
/// cannot resolve it.
const MIN_SQUARED_NORM: f64 = 1e-12;

/// The values of a solution's fields at each node, and at each copy of a node on a material interface. A field is NaN
/// in a region that does not have it.
pub struct RecoveredFields {
    pub fields: Vec<String>,
    /// The cells of the mesh. A cell refers to a copy of each node that already belongs to another region.
    pub cells: Vec<Cell>,
    /// The node of the mesh for each recovered node. The original nodes come first, and the copies follow.
    pub nodes: Vec<usize>,
    values: Vec<f64>,
}

impl RecoveredFields {
    /// The values of one field, in the order of the nodes.
    pub fn field(&self, key: &str) -> Option<Vec<f64>> {
        let index = self.fields.iter().position(|field| field == key)?;
        Some(self.values.iter().skip(index).step_by(self.fields.len()).copied().collect())
    }
}

impl Solution {
    /// Recovers the strain, the stress and the law's outputs at the nodes, and computes the other fields from them.
    pub fn recovered_fields(&self) -> RecoveredFields {
        on_components!(self.equations, recover(self))
    }

    /// Duplicates the nodes on material interfaces. Returns recovered fields that have no values yet, and for each of
    /// their nodes a cell that contains it.
    fn split_by_region(&self, fields: &Fields) -> (RecoveredFields, Vec<usize>) {
        let mesh = self.mesh();
        let region_map = &self.body().region_map;
        let mut nodes: Vec<usize> = (0..mesh.nodes().len()).collect();
        let mut owner_cells: Vec<usize> = nodes.iter().map(|&node| mesh.cells_at_nodes()[node][0] as usize).collect();
        let mut copies = FxHashMap::default();
        let mut cells = Vec::with_capacity(mesh.cells().len());
        for (index, cell) in mesh.cells().iter().enumerate() {
            let node_in_region = |&node: &u32| {
                if region_map.region_of(owner_cells[node as usize]) == region_map.region_of(index) {
                    return node;
                }
                *copies.entry((node, region_map.region_of(index))).or_insert_with(|| {
                    nodes.push(node as usize);
                    owner_cells.push(index);
                    nodes.len() as u32 - 1
                })
            };
            cells.push(Cell::new(cell.shape, cell.nodes().iter().map(node_in_region)));
        }
        (RecoveredFields { fields: fields.names.clone(), cells, nodes, values: Vec::new() }, owner_cells)
    }
}

fn recover<const C: usize>(solution: &Solution) -> RecoveredFields {
    let body = solution.body();
    let fields = Fields::of(body.hypothesis(), &body.scalar_names);
    let (mut recovered, owner_cells) = solution.split_by_region(&fields);
    // The strain and the stress come before the outputs.
    let per_node = 2 * C + body.scalar_names.count() - body.scalar_names.positive.len();
    let mut primary = vec![Lanes::ZERO; per_node];
    let mut all = vec![Lanes::ZERO; fields.names.len()];
    let mut present = FxHashMap::default();
    for (at_node, cell) in smoothed::<C>(solution, &recovered, per_node).chunks(per_node).zip(owner_cells) {
        for (lanes, value) in primary.iter_mut().zip(at_node) {
            *lanes = Lanes::splat(*value);
        }
        fields.fill::<C>(&from_fn(|i| primary[i]), &from_fn(|i| primary[C + i]), &primary[2 * C..], &mut all);
        let present = present.entry(body.region_map.region_of(cell)).or_insert_with(|| fields.present_in(body, cell));
        recovered
            .values
            .extend(all.iter().zip(present).map(|(value, is_present)| if *is_present { value.0[0] } else { f64::NAN }));
    }
    recovered
}

fn smoothed<const C: usize>(solution: &Solution, split: &RecoveredFields, per_node: usize) -> Vec<f64> {
    let mesh = solution.mesh();
    let names = &solution.body().scalar_names;
    let of_shape = |shape: Shape| extrapolation(shape, &solution.equations.rules[shape]);
    let extrapolations = Shape::ALL.map(|shape| (shape.is_solid() == mesh.is_solid()).then(|| of_shape(shape)));
    let assembler = solution.equations.assembler::<C>();
    let mut cells_at_node = vec![0.0; split.nodes.len()];
    for &node in split.cells.iter().flat_map(Cell::nodes) {
        cells_at_node[node as usize] += 1.0;
    }

    let mut means = vec![0.0; split.nodes.len() * per_node];
    let mut points = GaussPoints::default();
    let mut scalars = Vec::new();
    let mut in_cell = vec![Lanes::ZERO; per_node];
    for batch in CellBatch::group(mesh, 0..mesh.cells().len()) {
        // The solution is certified, so every strain is inside the law's domain.
        let _ = assembler.gather(&batch, &solution.u, Need::Stress, &mut points);
        assembler.law(&batch).scalars(&points.states, &mut scalars);
        for (local, weights) in extrapolations[batch.shape as usize].iter().flatten().enumerate() {
            in_cell.fill(Lanes::ZERO);
            for (q, point) in points.states.iter().enumerate() {
                let outputs = &scalars[q * names.count()..][names.positive.len()..names.count()];
                for (sum, value) in in_cell.iter_mut().zip(point.strain.iter().chain(&point.stress).chain(outputs)) {
                    *sum += weights[q] * *value;
                }
            }
            for (lane, &cell) in batch.cells().iter().enumerate() {
                let node = split.cells[cell as usize].nodes()[local] as usize;
                let node_weight = 1.0 / cells_at_node[node];
                for (mean, value) in means[node * per_node..].iter_mut().zip(&in_cell) {
                    *mean += node_weight * value.0[lane];
                }
            }
        }
    }
    means
}

/// The extrapolation matrix, in which `[node][q]` is the weight of the Gauss point `q` in the least-squares fit at a
/// node. The fit is constant in a linear simplex, linear in a quadratic one, and linear along each axis of a
/// quadrilateral or a hexahedron.
fn extrapolation(shape: Shape, rule: &QuadratureRule) -> Vec<Vec<f64>> {
    let terms = if shape.is_affine() { 1 } else { shape.corners() };
    let gauss = rule.points.len();
    let inner = |a: &Vec<f64>, b: &Vec<f64>| (0..gauss).map(|q| rule.weights[q] * a[q] * b[q]).sum::<f64>();

    // Each polynomial is stored as its values at the Gauss points, followed by its values at the nodes.
    let mut orthonormal: Vec<Vec<f64>> = Vec::new();
    for term in 0..terms {
        let points = rule.points.iter().chain(shape.reference_nodes());
        let monomial: Vec<f64> = points
            .map(|&[r, s, t]| match shape.is_solid() {
                true => [1.0, r, s, t, r * s, r * t, s * t, r * s * t][term],
                false => [1.0, r, s, r * s][term],
            })
            .collect();
        let next = orthogonal_part(monomial, &orthonormal, inner);
        let square = inner(&next, &next);
        if square > MIN_SQUARED_NORM {
            orthonormal.push(next.iter().map(|value| value / square.sqrt()).collect());
        }
    }
    let weight = |node: usize, q: usize| orthonormal.iter().map(|p| rule.weights[q] * p[q] * p[gauss + node]).sum();
    (0..shape.nodes()).map(|node| (0..gauss).map(|q| weight(node, q)).collect()).collect()
}

#[cfg(test)]
mod tests {
    use tipfield_mesh::element::QuadratureRules;

    use super::*;

    #[test]
    fn a_linear_field_is_recovered_exactly_and_one_point_gives_a_constant() {
        let linear = |[r, s, t]: [f64; 3]| 2.0 + 3.0 * r - s + 5.0 * t;
        for shape in Shape::ALL.into_iter().filter(|shape| ![Shape::Triangle3, Shape::Tet4].contains(shape)) {
            let rule = &QuadratureRules::assembly(3)[shape];
            for (weights, node) in extrapolation(shape, rule).iter().zip(shape.reference_nodes()) {
                let found: f64 = weights.iter().zip(&rule.points).map(|(weight, at)| weight * linear(*at)).sum();
                assert!((found - linear(*node)).abs() < 1e-12, "{shape:?}");
            }
        }
        let weights = extrapolation(Shape::Quad4, &QuadratureRules::assembly(1)[Shape::Quad4]);
        assert!(weights.concat().iter().all(|weight| (weight - 1.0).abs() < 1e-14));
    }
}
