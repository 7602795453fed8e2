//! The kinds of number that a formula runs over.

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
    /// The same value, with no slope.
    fn frozen(self) -> Self;
    /// `then` where `self` is above `other`, `otherwise` where it is not, and NaN where either of the two is NaN.
    ///
    /// The branch not taken has no effect on the value or its slopes, even if it is infinite or NaN.
    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self;
}
