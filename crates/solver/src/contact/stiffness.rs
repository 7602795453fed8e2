//! The stiffness that scales the gap of a node pair against its force. It affects the number of iterations, but not the
//! solution.
//!
//! A pair takes the stiffness of its softer node. A larger value would slow the multigrid smoother, and a smaller value
//! would slow the convergence of the multipliers.

use tipfield_fem::{Body, PointLaws, ReferenceScales};
use tipfield_laws::Tensor;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::dot;

use super::pairs::NodePair;
use crate::Problem;

pub(super) fn pair_stiffnesses(
    problem: &Problem,
    body: &Body,
    pairs: &[NodePair],
    scales: ReferenceScales,
) -> Vec<f64> {
    let rules = QuadratureRules::tensor_product(|shape| shape.order() + 1);
    let pair_stiffness = |pair: &NodePair| {
        let nodes: Vec<NodeStiffness> =
            pair.signed_nodes().map(|(node, _)| NodeStiffness::new(problem, body, &rules, node, scales)).collect();
        let softest = nodes.iter().min_by(|a, b| a.is_rigid.cmp(&b.is_rigid).then(a.stiffness.total_cmp(&b.stiffness)));
        softest.map_or(0.0, |node| node.stiffness)
    };
    pairs.iter().map(pair_stiffness).collect()
}

struct NodeStiffness {
    /// The integral ∫ 2μ |∇N|² dx, where μ is the secant shear modulus at the reference strain.
    stiffness: f64,
    is_rigid: bool,
}

impl NodeStiffness {
    fn new(problem: &Problem, body: &Body, rules: &QuadratureRules, node: usize, scales: ReferenceScales) -> Self {
        let mesh = &problem.mesh;
        let mut found = Self { stiffness: 0.0, is_rigid: false };
        for cell in mesh.cells_at_nodes()[node].iter().map(|&cell| cell as usize) {
            let local = mesh.cells()[cell].nodes().iter().position(|&other| other as usize == node).unwrap_or_default();
            let modulus = secant_modulus(problem, body, cell, scales);
            for point in problem.cell_values(cell, rules).points() {
                let gradient = point.shape_gradient(local);
                found.stiffness += modulus * dot(gradient, gradient) * point.dx;
            }
            found.is_rigid |= body.is_rigid(cell);
        }
        found
    }
}

fn secant_modulus(problem: &Problem, body: &Body, cell: usize, scales: ReferenceScales) -> f64 {
    let is_usable = |modulus: &f64| modulus.is_finite() && *modulus > 0.0;
    let local_modulus = (!body.is_uniform()).then(|| {
        let points = vec![body.region_map.point(problem.mesh.centre(cell)); 2];
        let strains = [0.0, scales.strain].map(|xy| Tensor { xy, ..Tensor::default() });
        let stresses = PointLaws::new(body, &points).stresses(&strains);
        Some((stresses[1]?.xy - stresses[0]?.xy) / scales.strain)
    });
    local_modulus.flatten().filter(is_usable).or(Some(scales.stress / scales.strain).filter(is_usable)).unwrap_or(1.0)
}
