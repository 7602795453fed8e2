//! The stiffness that weighs a pair's gap against its force. No solution depends on it, only the count of steps.
//!
//! It is that of the softer node. More would hinder multigrid's sweeps, and less the multipliers.

use tipfield_fem::{Body, PointLaws, ReferenceScales};
use tipfield_laws::Tensor;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::dot;

use super::pairs::NodePair;
use crate::Problem;

pub(super) fn of_pairs(problem: &Problem, body: &Body, pairs: &[NodePair], typical: ReferenceScales) -> Vec<f64> {
    let rules = QuadratureRules::tensor_product(|shape| shape.order() + 1);
    let of_pair = |pair: &NodePair| {
        let sides: Vec<Node> =
            pair.signed_nodes().map(|(node, _)| Node::new(problem, body, &rules, node, typical)).collect();
        let softest = sides.iter().min_by(|a, b| a.is_rigid.cmp(&b.is_rigid).then(a.stiffness.total_cmp(&b.stiffness)));
        softest.map_or(0.0, |node| node.stiffness)
    };
    pairs.iter().map(of_pair).collect()
}

struct Node {
    /// ∫ 2μ |∇N|² dx, with the secant modulus at a typical strain.
    stiffness: f64,
    is_rigid: bool,
}

impl Node {
    fn new(problem: &Problem, body: &Body, rules: &QuadratureRules, node: usize, typical: ReferenceScales) -> Self {
        let mesh = &problem.mesh;
        let mut found = Self { stiffness: 0.0, is_rigid: false };
        for cell in mesh.cells_at_nodes()[node].iter().map(|&cell| cell as usize) {
            let local = mesh.cells()[cell].nodes().iter().position(|&own| own as usize == node).unwrap_or_default();
            let modulus = secant_modulus(problem, body, cell, typical);
            for point in problem.cell_values(cell, rules).points() {
                let gradient = point.shape_gradient(local);
                found.stiffness += modulus * dot(gradient, gradient) * point.dx;
            }
            found.is_rigid |= body.is_rigid(cell);
        }
        found
    }
}

fn secant_modulus(problem: &Problem, body: &Body, cell: usize, typical: ReferenceScales) -> f64 {
    let is_usable = |modulus: &f64| modulus.is_finite() && *modulus > 0.0;
    let own = (!body.is_uniform()).then(|| {
        let spots = vec![body.region_map.point(problem.mesh.centre(cell)); 2];
        let strains = [0.0, typical.strain].map(|xy| Tensor { xy, ..Tensor::default() });
        let stresses = PointLaws::new(body, &spots).stresses(&strains);
        Some((stresses[1]?.xy - stresses[0]?.xy) / typical.strain)
    });
    own.flatten().filter(is_usable).or(Some(typical.stress / typical.strain).filter(is_usable)).unwrap_or(1.0)
}
