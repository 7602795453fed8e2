//! Linear algebra on a few vectors of six components: the coordinates of a rigid motion.

use std::array::from_fn;

use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{Point, Vector, between, bounds, cross, distance, dot, length, minus, moved};

/// The shift along each axis, and then the turn about each.
pub(crate) type Motion = [f64; 6];

/// A vector of about unit length that leaves less than this outside a span lies in it.
const DEPENDENT: f64 = 1e-9;

/// The rigid motions of some points.
#[derive(Clone, Copy)]
pub(crate) struct Rigid {
    pub centre: Point,
    /// A turn is counted by how far it moves a point at this distance from the centre.
    pub reach: f64,
    /// 1 for each coordinate that the motion has, and 0 for the others.
    pub coordinates: Motion,
}

impl Rigid {
    pub fn of(hypothesis: Hypothesis, points: impl ExactSizeIterator<Item = Point>) -> Self {
        let is_single = points.len() == 1;
        let [low, high] = bounds(points);
        let coordinates = match hypothesis {
            Hypothesis::AntiPlane => [1.0, 0.0, 0.0, 0.0, 0.0, 0.0],
            Hypothesis::Solid => [1.0; 6],
            // A rigid ring can neither widen nor turn inside out.
            Hypothesis::Axisymmetric if !is_single => [0.0, 1.0, 0.0, 0.0, 0.0, 0.0],
            _ => [1.0, 1.0, 0.0, 0.0, 0.0, 1.0],
        };
        Self { centre: between(low, high, 0.5), reach: if is_single { 1.0 } else { distance(low, high) }, coordinates }
    }

    /// How far each coordinate moves a point along a direction.
    pub fn row(&self, at: Point, direction: Vector) -> Motion {
        let turn = cross(minus(at, self.centre), direction);
        from_fn(|k| self.coordinates[k] * if k < 3 { direction[k] } else { turn[k - 3] / self.reach })
    }

    /// The row of a turn about an axis, which is counted as the move of a point at `reach`.
    pub fn turn_row(&self, axis: Vector) -> Motion {
        from_fn(|k| if k < 3 { 0.0 } else { self.coordinates[k] * axis[k - 3] })
    }
}

/// An orthonormal basis, grown by Gram and Schmidt's method.
#[derive(Clone, Default)]
pub(crate) struct Span(pub Vec<Motion>);

impl Span {
    /// The part of `vector` that lies outside it.
    pub fn remainder(&self, vector: Motion) -> Motion {
        self.0.iter().fold(vector, |rest, unit| moved(rest, -dot(rest, *unit), *unit))
    }

    pub fn holds(&self, vector: Motion) -> bool {
        length(self.remainder(vector)) <= DEPENDENT
    }

    /// Takes in the first of the `candidates` that add most, and returns its place. There is none if it holds them all.
    pub fn widen(&mut self, candidates: &[Motion]) -> Option<usize> {
        let mut best = None;
        let mut longest = DEPENDENT;
        for (place, candidate) in candidates.iter().enumerate() {
            let rest = length(self.remainder(*candidate));
            if rest > longest {
                longest = rest;
                best = Some(place);
            }
        }
        self.0.push(self.remainder(candidates[best?]).map(|component| component / longest));
        best
    }

    /// Takes in all the `candidates`, and returns the unit vectors that they add.
    pub fn take_all(&mut self, candidates: &[Motion]) -> Vec<Motion> {
        let before = self.0.len();
        while self.widen(candidates).is_some() {}
        self.0[before..].to_vec()
    }
}

/// The weights by which some independent vectors add up to `target`, which must lie in their span.
pub(super) fn weights(vectors: &[Motion], mut target: Motion) -> Vec<f64> {
    let mut span = Span::default();
    for vector in vectors {
        let rest = span.remainder(*vector);
        span.0.push(rest.map(|component| component / length(rest)));
    }
    let mut weights = vec![0.0; vectors.len()];
    for k in (0..vectors.len()).rev() {
        weights[k] = dot(target, span.0[k]) / dot(vectors[k], span.0[k]);
        target = moved(target, -weights[k], vectors[k]);
    }
    weights
}

/// The least weights, in the mean square, by which some `rows` add up to `target`. `span` is that of the rows.
pub(super) fn least_weights(rows: &[Motion], span: &Span, target: Motion) -> Vec<f64> {
    let stiffness = |unit: &Motion| rows.iter().fold([0.0; 6], |sum, row| moved(sum, dot(*row, *unit), *row));
    let columns: Vec<Motion> = span.0.iter().map(stiffness).collect();
    let along_units = weights(&columns, target).into_iter().zip(&span.0);
    let give = along_units.fold([0.0; 6], |sum, (weight, unit)| moved(sum, weight, *unit));
    rows.iter().map(|row| dot(*row, give)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_takes_the_most_independent_vector_until_it_holds_all() {
        let shift = |[x, y, z]: Vector| [x, y, z, 0.0, 0.0, 0.0];
        let candidates = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 2.0, 0.0]].map(shift);
        let mut span = Span::default();
        assert_eq!([(); 3].map(|()| span.widen(&candidates)), [Some(2), Some(0), None]);
        assert!(span.holds(shift([3.0, 4.0, 0.0])) && !span.holds(shift([0.0, 0.0, 1.0])));
        assert_eq!(weights(&candidates[..2], shift([5.0, 3.0, 0.0])), [2.0, 3.0]);
    }
}
