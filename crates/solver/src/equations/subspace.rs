//! Linear algebra on the weights of a few rigid motions.

/// A vector of about unit length that leaves less than this outside a subspace lies in it.
pub(super) const NEGLIGIBLE: f64 = 1e-6;
/// Lawson and Hanson's method needs a few rounds for each dimension.
const ROUNDS_A_DIMENSION: usize = 30;

/// An orthonormal basis.
#[derive(Clone, Default)]
pub(super) struct Subspace(pub Vec<Vec<f64>>);

impl Subspace {
    pub fn remainder(&self, vector: &[f64]) -> Vec<f64> {
        let mut rest = vector.to_vec();
        // A second pass takes out what rounding left of the first.
        for unit in self.0.iter().chain(&self.0) {
            let share = product(&rest, unit);
            add_scaled(&mut rest, -share, unit);
        }
        rest
    }

    /// Takes in a vector, and gives the unit vector that it adds.
    pub fn take(&mut self, vector: &[f64]) -> Option<Vec<f64>> {
        let rest = self.remainder(vector);
        (length(&rest) > NEGLIGIBLE).then(|| self.0.push_mut(normalised(rest)).clone())
    }

    /// The same for the first of the axes that lie furthest outside it.
    pub fn widen(&mut self, dimensions: usize) -> Option<Vec<f64>> {
        let within = |axis: &usize| self.0.iter().map(|unit| unit[*axis].powi(2)).sum::<f64>();
        let axis = (0..dimensions).min_by_key(|axis| (within(axis) / NEGLIGIBLE).round() as u64)?;
        self.take(&Vec::from_iter((0..dimensions).map(|other| f64::from(other == axis))))
    }
}

/// What is left of `target` beyond the nearest sum of unit `edges` with no negative weight (Lawson and Hanson, 1974).
/// There is none if the search does not end.
pub(super) fn beyond_cone(edges: &[Vec<f64>], target: &[f64]) -> Option<Vec<f64>> {
    let mut used: Vec<(&Vec<f64>, f64)> = Vec::new();
    for _ in 0..ROUNDS_A_DIMENSION * target.len() {
        let mut rest = target.to_vec();
        used.iter().for_each(|(edge, weight)| add_scaled(&mut rest, -weight, edge));
        let best = edges.iter().max_by(|a, b| product(a, &rest).total_cmp(&product(b, &rest)));
        let is_open = length(&rest) > f64::EPSILON.sqrt() * length(target);
        match best.filter(|edge| is_open && product(edge, &rest) > NEGLIGIBLE * length(&rest)) {
            Some(edge) => used.push((edge, 0.0)),
            None => return Some(rest),
        }
        // Toward the best weights of any sign, dropping each edge whose weight falls to zero on the way.
        loop {
            let aims = least_squares(&Vec::from_iter(used.iter().map(|(edge, _)| *edge)), target)?;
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

/// The weights of independent vectors whose sum is nearest to `target`.
fn least_squares(vectors: &[&Vec<f64>], target: &[f64]) -> Option<Vec<f64>> {
    let mut span = Subspace::default();
    let units: Vec<Vec<f64>> = vectors.iter().map(|vector| span.take(vector)).collect::<Option<_>>()?;
    let mut rest = target.to_vec();
    let mut weights = vec![0.0; vectors.len()];
    for k in (0..vectors.len()).rev() {
        weights[k] = product(&rest, &units[k]) / product(vectors[k], &units[k]);
        add_scaled(&mut rest, -weights[k], vectors[k]);
    }
    Some(weights)
}

pub(super) fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub(super) fn length(vector: &[f64]) -> f64 {
    product(vector, vector).sqrt()
}

pub(super) fn add_scaled(sum: &mut [f64], factor: f64, other: &[f64]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

pub(super) fn normalised(vector: Vec<f64>) -> Vec<f64> {
    let length = length(&vector).max(f64::MIN_POSITIVE);
    vector.into_iter().map(|component| component / length).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_lies_outside_a_cone_is_left() {
        let edges = [vec![0.0, 1.0], vec![0.6, 0.8], vec![-0.6, 0.8]];
        assert!(length(&beyond_cone(&edges, &[2.0, 3.0]).unwrap()) < 1e-14);
        assert_eq!(beyond_cone(&edges, &[0.0, -1.0]), Some(vec![0.0, -1.0]));
        let rest = beyond_cone(&edges, &[5.0, 0.0]).unwrap();
        assert!((rest[0] - 3.2).abs() < 1e-14 && (rest[1] + 2.4).abs() < 1e-14);
    }
}
