//! Linear algebra on a few vectors of three components: the coordinates of a rigid motion.

use std::array::from_fn;

pub(super) type Triple = [f64; 3];

/// A vector of about unit length that leaves less than this outside a span lies in it.
const DEPENDENT: f64 = 1e-9;

pub(super) fn dot(a: Triple, b: Triple) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a + share b.
pub(super) fn plus(a: Triple, share: f64, b: Triple) -> Triple {
    from_fn(|i| a[i] + share * b[i])
}

/// An orthonormal basis, grown by Gram and Schmidt's method.
#[derive(Clone, Default)]
pub(super) struct Span(pub Vec<Triple>);

impl Span {
    /// The part of `vector` that lies outside it.
    pub fn remainder(&self, vector: Triple) -> Triple {
        self.0.iter().fold(vector, |rest, unit| plus(rest, -dot(rest, *unit), *unit))
    }

    pub fn holds(&self, vector: Triple) -> bool {
        let rest = self.remainder(vector);
        dot(rest, rest).sqrt() <= DEPENDENT
    }

    /// Takes in the first of the `candidates` that add most, and returns its place. There is none if it holds them all.
    pub fn widen(&mut self, candidates: &[Triple]) -> Option<usize> {
        let mut best = None;
        let mut longest = DEPENDENT;
        for (place, candidate) in candidates.iter().enumerate() {
            let rest = self.remainder(*candidate);
            if dot(rest, rest).sqrt() > longest {
                longest = dot(rest, rest).sqrt();
                best = Some(place);
            }
        }
        self.0.push(self.remainder(candidates[best?]).map(|component| component / longest));
        best
    }
}

/// The weights by which some independent vectors add up to `target`, which must lie in their span.
pub(super) fn weights(vectors: &[Triple], mut target: Triple) -> Vec<f64> {
    let mut span = Span::default();
    for vector in vectors {
        let rest = span.remainder(*vector);
        span.0.push(rest.map(|component| component / dot(rest, rest).sqrt()));
    }
    let mut weights = vec![0.0; vectors.len()];
    for k in (0..vectors.len()).rev() {
        weights[k] = dot(target, span.0[k]) / dot(vectors[k], span.0[k]);
        target = plus(target, -weights[k], vectors[k]);
    }
    weights
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_takes_the_most_independent_vector_until_it_holds_all() {
        let candidates = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 2.0, 0.0]];
        let mut span = Span::default();
        assert_eq!([(); 3].map(|()| span.widen(&candidates)), [Some(2), Some(0), None]);
        assert!(span.holds([3.0, 4.0, 0.0]) && !span.holds([0.0, 0.0, 1.0]));
        assert_eq!(weights(&candidates[..2], [5.0, 3.0, 0.0]), [2.0, 3.0]);
    }
}
