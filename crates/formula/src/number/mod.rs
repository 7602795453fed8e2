//! The number types on which a formula can be evaluated.

mod dual;
mod lanes;
mod rounded;
mod scalar;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub use dual::Dual;
pub use lanes::{LANES, Lanes, vectorised};
pub use rounded::Rounded;
pub use scalar::Function;

/// The arithmetic that formulas need.
pub trait Number:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self> + Neg<Output = Self>
{
    fn constant(value: f64) -> Self;
    fn call(self, function: Function) -> Self;
    fn pow(self, exponent: Self) -> Self;
    fn atan2(self, x: Self) -> Self;
    /// The value of this number, with all its derivatives set to zero.
    fn frozen(self) -> Self;
    /// Selects `then` if `self` is above `other`, and `otherwise` if it is not. The result is NaN if `self` or `other`
    /// is NaN.
    ///
    /// The branch that is not taken has no effect on the value or its derivatives, even if it is infinite or NaN.
    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self;
}
