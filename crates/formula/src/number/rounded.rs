//! Running error analysis: a real number with a bound on its rounding error.
//!
//! The error of `1 - 1/(1 + x)` is the rounding error of the number 1, however small x is. It can be found only by
//! tracking the error through each operation.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::scalar::choose;
use super::{Function, Number};

/// A computed value, and a first-order bound on its rounding error.
#[derive(Clone, Copy, Debug)]
pub struct Rounded {
    pub value: f64,
    pub error: f64,
}

impl Rounded {
    /// A value with a relative error of one machine epsilon.
    pub fn nearest(value: f64) -> Self {
        Self::result(value, 0.0)
    }

    /// The result of an operation. Its error is the error `inherited` from the operands plus the operation's own.
    fn result(value: f64, inherited: f64) -> Self {
        // Near underflow, the spacing of floating-point numbers no longer decreases with their magnitude.
        let own = if value.is_subnormal() { f64::MIN_POSITIVE } else { f64::EPSILON * value.abs() };
        Self { value, error: inherited + own }
    }

    /// The largest change of `f` within this number's error. A derivative would overestimate it where `f` is steep, as
    /// the square root is at 0.
    fn propagated_error(self, f: impl Fn(f64) -> f64) -> f64 {
        if self.error == 0.0 {
            return 0.0;
        }
        let middle = f(self.value);
        let above = (f(self.value + self.error) - middle).abs();
        let below = (f(self.value - self.error) - middle).abs();
        // At the boundary of the function's domain one side is NaN, and `max` takes the other.
        above.max(below)
    }

    fn binary(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        let inherited = self.propagated_error(|a| f(a, other.value)) + other.propagated_error(|b| f(self.value, b));
        Self::result(f(self.value, other.value), inherited)
    }
}

impl Add for Rounded {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::result(self.value + other.value, self.error + other.error)
    }
}

impl Neg for Rounded {
    type Output = Self;
    fn neg(self) -> Self {
        Self { value: -self.value, ..self }
    }
}

impl Sub for Rounded {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Rounded {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self::result(self.value * other.value, self.error * other.value.abs() + other.error * self.value.abs())
    }
}

impl Div for Rounded {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        let quotient = self.value / other.value;
        Self::result(quotient, (self.error + other.error * quotient.abs()) / other.value.abs())
    }
}

impl Number for Rounded {
    fn constant(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    fn call(self, function: Function) -> Self {
        Self::result(self.value.call(function), self.propagated_error(|x| x.call(function)))
    }

    fn pow(self, exponent: Self) -> Self {
        self.binary(exponent, f64::powf)
    }

    fn atan2(self, x: Self) -> Self {
        // The error comes from the derivatives, because the jump across the branch cut at ±π is not a rounding error.
        let radius = self.value.hypot(x.value);
        let inherited = (self.error * (x.value / radius).abs() + x.error * (self.value / radius).abs()) / radius;
        Self::result(self.value.atan2(x.value), if radius > 0.0 { inherited } else { 0.0 })
    }

    /// A frozen value has zero derivative, so to first order it inherits no error.
    fn frozen(self) -> Self {
        Self::nearest(self.value)
    }

    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self {
        choose(self.value, other.value, then, otherwise, Self::constant(f64::NAN))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_covers_cancellation_and_is_tight_without_it() {
        let one = Rounded::constant(1.0);
        for power in 1..20 {
            let x = Rounded::constant(0.3 * 0.1f64.powi(power));
            let stable = x / (one + x);
            let cancelling = one - one / (one + x);
            assert!(stable.error <= 3.0 * f64::EPSILON * stable.value);
            assert!((cancelling.value - stable.value).abs() <= cancelling.error);
            assert!(cancelling.error <= 3.0 * f64::EPSILON);
        }
    }

    #[test]
    fn each_operation_propagates_errors_by_its_derivatives() {
        let a = Rounded { value: -3.0, error: 1e-6 };
        let b = Rounded { value: 4.0, error: 1e-7 };
        for (result, error) in [
            (a - b, 1.1e-6),
            (a * b, 4.3e-6),
            (a / b, 1e-6 / 4.0 + 3e-7 / 16.0),
            (a.atan2(b), 4.3e-6 / 25.0),
            (b.pow(a), 3e-7 / 256.0 + 1e-6 * 4f64.ln() / 64.0),
        ] {
            assert!((result.error / error - 1.0).abs() < 1e-5, "{result:?}");
        }
    }

    #[test]
    fn the_root_of_a_rounded_zero_has_the_root_of_its_error() {
        assert_eq!(Rounded { value: 0.0, error: 0.25 }.call(Function::Sqrt).error, 0.5);
    }
}
