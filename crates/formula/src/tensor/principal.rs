//! Principal values, and the positive part of a tensor.
//!
//! The principal axes Q have no derivative where two values coincide, so they are found first and then frozen (held
//! fixed in derivatives). With B = Q A Qᵀ, which is diagonal although its derivatives are not,
//!
//! ```text
//! λᵢ = Bᵢᵢ,        pos(A) = Qᵀ (F ∘ B) Q,        Fᵢⱼ = (λᵢ⁺ + λⱼ⁺) / (|λᵢ| + |λⱼ|)
//! ```
//!
//! F is frozen too. It equals the divided difference (λᵢ⁺ − λⱼ⁺)/(λᵢ − λⱼ), so this formula has the exact derivative
//! (the Daleckii-Krein theorem), and it never divides by a difference.

use std::array::from_fn;

use super::{ENTRIES, Matrix, Tensor, matrix};
use crate::{Function, Graph, Id, Op};

/// The number of sweeps of Jacobi's eigenvalue method, which is enough to converge to rounding error. A plane tensor
/// needs one rotation, and the graph eliminates the others.
const SWEEPS: usize = 5;

impl Graph {
    /// The principal values (eigenvalues) of `a`, in descending order.
    pub(crate) fn principal_values(&mut self, a: Tensor) -> [Id; 3] {
        let axes = self.principal_axes(a);
        let [mut first, mut second, mut third, ..] = self.in_axes(axes, a);
        [first, second] = [self.max(first, second), self.min(first, second)];
        [second, third] = [self.max(second, third), self.min(second, third)];
        [self.max(first, second), self.min(first, second), third]
    }

    /// The positive part of `a` in its spectral decomposition. A principal value of zero counts as negative, as in
    /// `step`.
    pub(crate) fn positive_part(&mut self, a: Tensor) -> Tensor {
        let axes = self.principal_axes(a);
        let diagonal = self.in_axes(axes, a);
        let zero = self.constant(0.0);
        let kept = from_fn(|component| {
            let values = ENTRIES[component].map(|i| diagonal[i]);
            let positive = values.map(|value| self.max(value, zero));
            let magnitudes = values.map(|value| self.abs(value));
            let [positive, magnitude] = [positive, magnitudes].map(|terms| self.sum(&terms));
            let weight = self.quotient_or_zero(positive, magnitude);
            let weight = self.add(Op::Frozen(weight));
            self.add(Op::Mul(weight, diagonal[component]))
        });
        self.in_axes(from_fn(|i| from_fn(|j| axes[j][i])), kept)
    }

    /// The transformed tensor Q A Qᵀ, where the rows of Q are `axes`.
    fn in_axes(&mut self, axes: Matrix, a: Tensor) -> Tensor {
        let images = axes.map(|axis| matrix(a).map(|row| self.inner(&row, &axis)));
        ENTRIES.map(|[i, j]| self.inner(&axes[i], &images[j]))
    }

    fn principal_axes(&mut self, a: Tensor) -> Matrix {
        let [zero, one] = [0.0, 1.0].map(|value| self.constant(value));
        // The tensor is scaled to a norm of 1, so that no square underflows or overflows.
        let magnitudes = a.map(|component| self.abs(component));
        let magnitude = self.sum(&magnitudes);
        let scale = self.quotient_or_zero(one, magnitude);
        let mut a = matrix(a.map(|component| self.add(Op::Mul(scale, component))));
        let mut axes: Matrix = from_fn(|i| from_fn(|j| if i == j { one } else { zero }));
        for _ in 0..SWEEPS {
            for [p, q, r] in [[0, 1, 2], [0, 2, 1], [1, 2, 0]] {
                let rotation = self.jacobi_rotation(a[p][q], a[p][p], a[q][q]);
                let shift = self.add(Op::Mul(rotation.tan, a[p][q]));
                [a[p][p], a[q][q]] = [self.add(Op::Sub(a[p][p], shift)), self.add(Op::Add(a[q][q], shift))];
                [a[p][q], a[q][p]] = [zero; 2];
                [a[r][p], a[r][q]] = self.rotated([a[r][p], a[r][q]], rotation);
                [a[p][r], a[q][r]] = [a[r][p], a[r][q]];
                for k in 0..3 {
                    [axes[p][k], axes[q][k]] = self.rotated([axes[p][k], axes[q][k]], rotation);
                }
            }
        }
        axes.map(|axis| axis.map(|component| self.add(Op::Frozen(component))))
    }

    /// The Jacobi rotation that eliminates `shear`. Its angle is the smallest with tan 2φ = 2 shear/(second − first),
    /// so tan φ = ±shear/(|d| + √(d² + shear²)), where d = (second − first)/2.
    fn jacobi_rotation(&mut self, shear: Id, first: Id, second: Id) -> Rotation {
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
        Rotation { tan, cos, sin: self.add(Op::Mul(tan, cos)) }
    }

    fn rotated(&mut self, [x, y]: [Id; 2], Rotation { cos, sin, .. }: Rotation) -> [Id; 2] {
        let minus_sin = self.add(Op::Neg(sin));
        [self.inner(&[cos, minus_sin], &[x, y]), self.inner(&[sin, cos], &[x, y])]
    }

    fn hypotenuse(&mut self, a: Id, b: Id) -> Id {
        let square = self.inner(&[a, b], &[a, b]);
        self.add(Op::Call(Function::Sqrt, square))
    }

    /// The quotient, or zero if `denominator` is too small to divide by. The denominator is never negative.
    fn quotient_or_zero(&mut self, numerator: Id, denominator: Id) -> Id {
        let [zero, smallest] = [0.0, f64::MIN_POSITIVE].map(|value| self.constant(value));
        let quotient = self.add(Op::Div(numerator, denominator));
        self.add(Op::IfGreater { left: denominator, right: smallest, then: quotient, otherwise: zero })
    }
}

#[derive(Clone, Copy)]
struct Rotation {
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

    /// The tensor Σ valueᵢ mᵢ ⊗ mᵢ, where the mᵢ are the coordinate axes reflected in the plane with this normal.
    fn with_values(values: [f64; 3], normal: [f64; 3]) -> [f64; 6] {
        let square: f64 = normal.iter().map(|n| n * n).sum();
        let reflection = |i: usize, k: usize| f64::from(i == k) - 2.0 * normal[i] * normal[k] / square;
        ENTRIES.map(|[i, j]| (0..3).map(|k| values[k] * reflection(i, k) * reflection(j, k)).sum())
    }

    fn tapes(stress: &str) -> [Tape; 6] {
        let law = LawDefinition::parse("law.yaml", &format!("stress: {stress}")).unwrap().solid;
        law.value.map(|id| Tape::new(&law.graph, &[id], &[]))
    }

    #[test]
    fn principal_values_and_positive_parts_are_accurate_at_any_magnitude_and_gap() {
        let of_values = tapes("tensor(eig1(eps), eig2(eps), eig3(eps), 0, 0, 0)");
        let of_part = tapes("pos(eps)");
        for seed in 0..4000 {
            let random = |k: i32| f64::from(7 * seed + k).powi(2).sin();
            let magnitude = [1e-200, 1.0, 1e200][seed as usize % 3];
            let gaps = [random(1).abs() * 0.1f64.powi(seed % 17), random(2).abs() * 0.1f64.powi(seed % 19)];
            let values = [random(0) + gaps[0], random(0), random(0) - gaps[1]].map(|value| magnitude * value);
            let normal = [3, 4, 5].map(random);
            let strain = with_values(values, normal);
            let positive = with_values(values.map(|value| value.max(0.0)), normal);
            for i in 0..6 {
                assert!(
                    (of_values[i].evaluate(&strain) - values.get(i).unwrap_or(&0.0)).abs() < 1e-14 * magnitude,
                    "{seed}"
                );
                assert!((of_part[i].evaluate(&strain) - positive[i]).abs() < 1e-14 * magnitude, "{seed}");
            }
        }
    }

    #[test]
    fn derivatives_are_correct_where_principal_values_coincide() {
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
                    let derivative = tape.evaluate(&from_fn::<_, 6, _>(|i| Dual64::new(strain[i], change[i]))).eps;
                    assert!((derivative - (moved(1e-6) - moved(-1e-6)) / 2e-6).abs() < 1e-7, "{stress} at {values:?}");
                }
            }
        }
    }
}
