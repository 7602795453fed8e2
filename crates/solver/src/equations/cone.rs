//! The projection of a vector onto a convex cone, by non-negative least squares.

use tipfield_algebra::dense::{add_scaled, dot, least_squares, norm};

/// A vector of about unit length lies in a subspace if its orthogonal remainder is shorter than this value.
pub(super) const NEGLIGIBLE: f64 = 1e-6;
/// Lawson and Hanson's method needs a few iterations for each dimension.
const ITERATIONS_PER_DIMENSION: usize = 30;

/// The difference between `target` and its projection onto the cone of the unit vectors `edges`, which is the set of
/// their sums with non-negative weights (Lawson and Hanson, 1974). Returns `None` if the iteration does not converge.
pub(super) fn residual_outside_cone(edges: &[Vec<f64>], target: &[f64]) -> Option<Vec<f64>> {
    let mut active: Vec<(&Vec<f64>, f64)> = Vec::new();
    for _ in 0..ITERATIONS_PER_DIMENSION * target.len() {
        let mut residual = target.to_vec();
        active.iter().for_each(|(edge, weight)| add_scaled(&mut residual, -weight, edge));
        let best = edges.iter().max_by(|a, b| dot(a, &residual).total_cmp(&dot(b, &residual)));
        let is_unconverged = norm(&residual) > f64::EPSILON.sqrt() * norm(target);
        match best.filter(|edge| is_unconverged && dot(edge, &residual) > NEGLIGIBLE * norm(&residual)) {
            Some(edge) => active.push((edge, 0.0)),
            None => return Some(residual),
        }
        // Step toward the unconstrained least-squares weights, and remove each edge whose weight reaches zero.
        loop {
            let unconstrained = least_squares(&Vec::from_iter(active.iter().map(|(edge, _)| edge.to_vec())), target);
            if !norm(&unconstrained).is_finite() {
                return None;
            }
            let decreasing = (0..active.len())
                .filter(|&k| unconstrained[k] < 0.0)
                .map(|k| (k, active[k].1 / (active[k].1 - unconstrained[k])));
            let first = decreasing.min_by(|a, b| a.1.total_cmp(&b.1));
            for ((_, weight), goal) in active.iter_mut().zip(unconstrained) {
                *weight += first.map_or(1.0, |(_, step)| step) * (goal - *weight);
            }
            let Some((dropped, _)) = first else { break };
            active.remove(dropped);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_residual_is_the_part_outside_the_cone() {
        let edges = [vec![0.0, 1.0], vec![0.6, 0.8], vec![-0.6, 0.8]];
        assert!(norm(&residual_outside_cone(&edges, &[2.0, 3.0]).unwrap()) < 1e-14);
        assert_eq!(residual_outside_cone(&edges, &[0.0, -1.0]), Some(vec![0.0, -1.0]));
        let residual = residual_outside_cone(&edges, &[5.0, 0.0]).unwrap();
        assert!((residual[0] - 3.2).abs() < 1e-14 && (residual[1] + 2.4).abs() < 1e-14);
    }
}
