//! Principal values, and the positive part of a tensor.
//!
//! The principal axes Q have no derivative where two values coincide, so they are found first and then frozen. With
//! B = Q A Qᵀ, which is diagonal but whose slopes are not,
//!
//! ```text
//! λᵢ = Bᵢᵢ,        pos(A) = Qᵀ (F ∘ B) Q,        Fᵢⱼ = (λᵢ⁺ + λⱼ⁺) / (|λᵢ| + |λⱼ|)
//! ```
//!
//! F is frozen too. It equals the divided difference (λᵢ⁺ − λⱼ⁺)/(λᵢ − λⱼ), so the slope of this formula is the true
//! one (Daleckii and Krein's theorem), and nothing in it is divided by a difference.

use std::array::from_fn;

use super::{ENTRIES, Matrix, Tensor, matrix};
use crate::{Function, Graph, Id, Op};

/// Sweeps of Jacobi's method, which leave only rounding. A plane tensor needs one rotation, and the rest drop out.
const SWEEPS: usize = 5;

impl Graph {
    /// The largest comes first.
    pub(crate) fn principal_values(&mut self, a: Tensor) -> [Id; 3] {
        let axes = self.principal_axes(a);
        let [mut first, mut second, mut third, ..] = self.in_axes(axes, a);
        [first, second] = [self.max(first, second), self.min(first, second)];
        [second, third] = [self.max(second, third), self.min(second, third)];
        [self.max(first, second), self.min(first, second), third]
    }

    /// A principal value of zero counts as negative, as in `step`.
    pub(crate) fn positive_part(&mut self, a: Tensor) -> Tensor {
        let axes = self.principal_axes(a);
        let diagonal = self.in_axes(axes, a);
        let zero = self.constant(0.0);
        let kept = from_fn(|component| {
            let values = ENTRIES[component].map(|i| diagonal[i]);
            let positive = values.map(|value| self.max(value, zero));
            let sizes = values.map(|value| self.abs(value));
            let [positive, size] = [positive, sizes].map(|terms| self.sum(&terms));
            let share = self.quotient_or_zero(positive, size);
            let share = self.add(Op::Frozen(share));
            self.add(Op::Mul(share, diagonal[component]))
        });
        self.in_axes(from_fn(|i| from_fn(|j| axes[j][i])), kept)
    }

    /// Q A Qᵀ, where the rows of Q are `axes`.
    fn in_axes(&mut self, axes: Matrix, a: Tensor) -> Tensor {
        let images = axes.map(|axis| matrix(a).map(|row| self.inner(&row, &axis)));
        ENTRIES.map(|[i, j]| self.inner(&axes[i], &images[j]))
    }

    fn principal_axes(&mut self, a: Tensor) -> Matrix {
        let [zero, one] = [0.0, 1.0].map(|value| self.constant(value));
        // At a size of 1, no square underflows or overflows.
        let sizes = a.map(|component| self.abs(component));
        let size = self.sum(&sizes);
        let scale = self.quotient_or_zero(one, size);
        let mut a = matrix(a.map(|component| self.add(Op::Mul(scale, component))));
        let mut axes: Matrix = from_fn(|i| from_fn(|j| if i == j { one } else { zero }));
        for _ in 0..SWEEPS {
            for [p, q, r] in [[0, 1, 2], [0, 2, 1], [1, 2, 0]] {
                let turn = self.turn_that_cancels(a[p][q], a[p][p], a[q][q]);
                let shift = self.add(Op::Mul(turn.tan, a[p][q]));
                [a[p][p], a[q][q]] = [self.add(Op::Sub(a[p][p], shift)), self.add(Op::Add(a[q][q], shift))];
                [a[p][q], a[q][p]] = [zero; 2];
                [a[r][p], a[r][q]] = self.turned([a[r][p], a[r][q]], turn);
                [a[p][r], a[q][r]] = [a[r][p], a[r][q]];
                for k in 0..3 {
                    [axes[p][k], axes[q][k]] = self.turned([axes[p][k], axes[q][k]], turn);
                }
            }
        }
        axes.map(|axis| axis.map(|component| self.add(Op::Frozen(component))))
    }

    /// The least angle with tan 2φ = 2 shear/(second − first): tan φ = ±shear/(|d| + √(d² + shear²)), where d is half
    /// that difference.
    fn turn_that_cancels(&mut self, shear: Id, first: Id, second: Id) -> Turn {
        let [minus_one, half, one] = [-1.0, 0.5, 1.0].map(|value| self.constant(value));
        let difference = self.add(Op::Sub(second, first));
        let d = self.add(Op::Mul(half, difference));
        let terms = [self.abs(d), self.hypotenuse(d, shear)];
        let denominator = self.sum(&terms);
        let sign = self.if_positive(d, one, minus_one);
        let factor = self.quotient_or_zero(sign, denominator);
        let tan = self.add(Op::Mul(shear, factor));
        let secant = self.hypotenuse(one, tan);
        let cos = self.add(Op::Div(one, secant));
        Turn { tan, cos, sin: self.add(Op::Mul(tan, cos)) }
    }

    fn turned(&mut self, [x, y]: [Id; 2], Turn { cos, sin, .. }: Turn) -> [Id; 2] {
        let minus_sin = self.add(Op::Neg(sin));
        [self.inner(&[cos, minus_sin], &[x, y]), self.inner(&[sin, cos], &[x, y])]
    }

    fn hypotenuse(&mut self, a: Id, b: Id) -> Id {
        let square = self.inner(&[a, b], &[a, b]);
        self.add(Op::Call(Function::Sqrt, square))
    }

    /// `below` is never negative. One too small to divide by counts as zero.
    fn quotient_or_zero(&mut self, above: Id, below: Id) -> Id {
        let [zero, least] = [0.0, f64::MIN_POSITIVE].map(|value| self.constant(value));
        let quotient = self.add(Op::Div(above, below));
        self.add(Op::IfGreater { left: below, right: least, then: quotient, otherwise: zero })
    }
}

#[derive(Clone, Copy)]
struct Turn {
    tan: Id,
    cos: Id,
    sin: Id,
}

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use num_dual::Dual64;

    use super::ENTRIES;
    use crate::{LawDefinition, Tape};

    /// Σ valueᵢ mᵢ ⊗ mᵢ, where the mᵢ are the axes as a mirror with this normal shows them.
    fn with_values(values: [f64; 3], normal: [f64; 3]) -> [f64; 6] {
        let square: f64 = normal.iter().map(|n| n * n).sum();
        let mirror = |i: usize, k: usize| f64::from(i == k) - 2.0 * normal[i] * normal[k] / square;
        ENTRIES.map(|[i, j]| (0..3).map(|k| values[k] * mirror(i, k) * mirror(j, k)).sum())
    }

    fn tapes(stress: &str) -> [Tape; 6] {
        let law = LawDefinition::parse("law.yaml", &format!("stress: {stress}")).unwrap().solid;
        law.value.map(|id| Tape::new(&law.graph, &[id], &[]))
    }

    #[test]
    fn values_and_parts_are_found_at_any_size_however_close_they_lie() {
        let of_values = tapes("tensor(eig1(eps), eig2(eps), eig3(eps), 0, 0, 0)");
        let of_part = tapes("pos(eps)");
        for seed in 0..4000 {
            let random = |k: i32| f64::from(7 * seed + k).powi(2).sin();
            let size = [1e-200, 1.0, 1e200][seed as usize % 3];
            let gaps = [random(1).abs() * 0.1f64.powi(seed % 17), random(2).abs() * 0.1f64.powi(seed % 19)];
            let values = [random(0) + gaps[0], random(0), random(0) - gaps[1]].map(|value| size * value);
            let normal = [3, 4, 5].map(random);
            let strain = with_values(values, normal);
            let positive = with_values(values.map(|value| value.max(0.0)), normal);
            for i in 0..6 {
                assert!(
                    (of_values[i].evaluate(&strain) - values.get(i).unwrap_or(&0.0)).abs() < 1e-14 * size,
                    "{seed}"
                );
                assert!((of_part[i].evaluate(&strain) - positive[i]).abs() < 1e-14 * size, "{seed}");
            }
        }
    }

    #[test]
    fn slopes_stay_right_where_values_coincide() {
        let change = [0.3, -0.8, 0.5, 0.9, -0.4, 0.7];
        let smooth =
            "(eig1(eps) + eig2(eps) + eig3(eps) + eig1(eps)^3 + eig2(eps)^3 + eig3(eps)^3)*I + pos(eps) + neg(eps)";
        for (stress, values) in [
            (smooth, [0.0; 3]),
            (smooth, [1.0, 1.0, -2.0]),
            ("pos(eps)", [2.0, 2.0, 2.0]),
            ("pos(eps)", [1.0, 1.0, -3.0]),
            ("neg(eps) + eig1(eps)*I", [1.0, -0.5, -0.5]),
        ] {
            for normal in [[0.0, 0.0, 1.0], [1.0, 2.0, 3.0]] {
                let strain = with_values(values, normal);
                for tape in tapes(stress) {
                    let moved = |step: f64| tape.evaluate(&from_fn::<_, 6, _>(|i| strain[i] + step * change[i]));
                    let slope = tape.evaluate(&from_fn::<_, 6, _>(|i| Dual64::new(strain[i], change[i]))).eps;
                    assert!((slope - (moved(1e-6) - moved(-1e-6)) / 2e-6).abs() < 1e-7, "{stress} at {values:?}");
                }
            }
        }
    }
}
