//! The projection of a vector onto a convex cone, by non-negative least squares.

use tipfield_algebra::dense::{add_scaled, dot, least_squares, norm};

/// A vector of about unit length that leaves less than this outside a subspace lies in it.
pub(super) const NEGLIGIBLE: f64 = 1e-6;
/// Lawson and Hanson's method needs a few rounds for each dimension.
const ROUNDS_A_DIMENSION: usize = 30;

/// What is left of `target` beyond the nearest sum of unit `edges` with no negative weight (Lawson and Hanson, 1974).
/// There is none if the search does not end.
pub(super) fn beyond_cone(edges: &[Vec<f64>], target: &[f64]) -> Option<Vec<f64>> {
    let mut used: Vec<(&Vec<f64>, f64)> = Vec::new();
    for _ in 0..ROUNDS_A_DIMENSION * target.len() {
        let mut rest = target.to_vec();
        used.iter().for_each(|(edge, weight)| add_scaled(&mut rest, -weight, edge));
        let best = edges.iter().max_by(|a, b| dot(a, &rest).total_cmp(&dot(b, &rest)));
        let is_open = norm(&rest) > f64::EPSILON.sqrt() * norm(target);
        match best.filter(|edge| is_open && dot(edge, &rest) > NEGLIGIBLE * norm(&rest)) {
            Some(edge) => used.push((edge, 0.0)),
            None => return Some(rest),
        }
        // Toward the best weights of any sign, dropping each edge whose weight falls to zero on the way.
        loop {
            let aims = least_squares(&Vec::from_iter(used.iter().map(|(edge, _)| edge.to_vec())), target);
            if !norm(&aims).is_finite() {
                return None;
            }
            let falling = (0..used.len()).filter(|&k| aims[k] < 0.0).map(|k| (k, used[k].1 / (used[k].1 - aims[k])));
            let first = falling.min_by(|a, b| a.1.total_cmp(&b.1));
            for ((_, weight), aim) in used.iter_mut().zip(aims) {
                *weight += first.map_or(1.0, |(_, share)| share) * (aim - *weight);
            }
            let Some((dropped, _)) = first else { break };
            used.remove(dropped);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_lies_outside_a_cone_is_left() {
        let edges = [vec![0.0, 1.0], vec![0.6, 0.8], vec![-0.6, 0.8]];
        assert!(norm(&beyond_cone(&edges, &[2.0, 3.0]).unwrap()) < 1e-14);
        assert_eq!(beyond_cone(&edges, &[0.0, -1.0]), Some(vec![0.0, -1.0]));
        let rest = beyond_cone(&edges, &[5.0, 0.0]).unwrap();
        assert!((rest[0] - 3.2).abs() < 1e-14 && (rest[1] + 2.4).abs() < 1e-14);
    }
}
