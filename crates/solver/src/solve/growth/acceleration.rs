//! Accelerates the fixed-point iteration φ ← G(φ) of the alternation (Storvik and others, 2021).
//!
//! Anderson's method extrapolates from the latest iterates to the limit of their changes G(φ) − φ. Unlike the plain
//! iteration, it would also converge to an unstable state. So it uses only iterates between which G contracts in every
//! direction. Without any, a crack is running, and the change is over-relaxed.

use tipfield_algebra::dense;

/// The number of earlier iterates that Anderson's method uses.
const DEPTH: usize = 4;
const OVER_RELAXATION: f64 = 1.6;
/// An extrapolation may be at most this many times as long as the change.
const MAX_EXTRAPOLATION: f64 = 50.0;

/// An iterate φ, with its change G(φ) − φ.
struct Iterate {
    value: Vec<f64>,
    change: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Acceleration {
    /// The latest iterates, beginning with the newest.
    earlier: Vec<Iterate>,
}

impl Acceleration {
    /// The next iterate, given the present one and its `change`.
    pub fn next(&mut self, present: &[f64], change: &[f64]) -> Vec<f64> {
        let from_present = |earlier: &Iterate| Iterate {
            value: dense::difference(&earlier.value, present),
            change: dense::difference(&earlier.change, change),
        };
        let mut secants = Vec::from_iter(self.earlier.iter().map(from_present));
        secants.truncate(contracting_count(&secants));
        let step = extrapolation(&secants, change);
        let relaxation = if self.earlier.is_empty() { 1.0 } else { OVER_RELAXATION };
        self.earlier.truncate(if step.is_some() { secants.len().min(DEPTH - 1) } else { 0 });
        self.earlier.insert(0, Iterate { value: present.to_vec(), change: change.to_vec() });
        let mut next = present.to_vec();
        match step {
            Some(step) => dense::add_scaled(&mut next, 1.0, &step),
            None => dense::add_scaled(&mut next, relaxation, change),
        }
        next
    }
}

/// The number of leading secants on whose span the change opposes every displacement of the iterate. That is the size of
/// the largest leading block of their matrix that is positive definite, which Gaussian elimination finds.
fn contracting_count(secants: &[Iterate]) -> usize {
    let entry = |a: &Iterate, b: &Iterate| -(dense::dot(&a.value, &b.change) + dense::dot(&b.value, &a.change));
    let mut rows = Vec::from_iter(secants.iter().map(|a| Vec::from_iter(secants.iter().map(|b| entry(a, b)))));
    for k in 0..rows.len() {
        let pivot_row = rows[k].clone();
        if pivot_row[k] <= 0.0 {
            return k;
        }
        for row in &mut rows[k + 1..] {
            let factor = row[k] / pivot_row[k];
            dense::add_scaled(row, -factor, &pivot_row);
        }
    }
    rows.len()
}

/// The step to the image of the combination of iterates whose change is smallest, unless it is too long.
fn extrapolation(secants: &[Iterate], change: &[f64]) -> Option<Vec<f64>> {
    let columns = Vec::from_iter(secants.iter().map(|secant| secant.change.clone()));
    let mut step = change.to_vec();
    for (secant, weight) in secants.iter().zip(dense::least_squares(&columns, change)) {
        dense::add_scaled(&mut step, -weight, &secant.value);
        dense::add_scaled(&mut step, -weight, &secant.change);
    }
    (!secants.is_empty() && dense::norm(&step) <= MAX_EXTRAPOLATION * dense::norm(change)).then_some(step)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn iterated(start: Vec<f64>, count: usize, change: impl Fn(usize, f64) -> f64) -> Vec<f64> {
        let mut acceleration = Acceleration::default();
        let changes = |x: &[f64]| Vec::from_iter(x.iter().enumerate().map(|(i, x)| change(i, *x)));
        (0..count).fold(start, |x, _| acceleration.next(&x, &changes(&x)))
    }

    #[test]
    fn a_slow_contraction_converges_in_a_few_steps() {
        let found = iterated(vec![0.0; 9], 5, |i, x| [0.5, 0.1, 0.05][i % 3] * (1.0 - x));
        assert!(found.iter().all(|x| (x - 1.0).abs() < 1e-9), "{found:?}");
    }

    #[test]
    fn a_saddle_point_is_left_for_the_stable_state() {
        // The last unknown starts near its unstable fixed point 0, while the others are far from theirs.
        let change = |i: usize, x: f64| if i < 5 { 0.1 * (1 + i % 2) as f64 * (1.0 - x) } else { 0.3 * x * (1.0 - x) };
        let found = iterated(vec![1e-4; 6], 80, change);
        assert!(found.iter().all(|x| (x - 1.0).abs() < 1e-6), "{found:?}");
    }
}
