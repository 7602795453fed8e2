//! SIMD lanes: eight real numbers that are processed together.

use std::array::from_fn;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use super::{Function, Number};

/// The number of points that are evaluated at once.
pub const LANES: usize = 8;

/// Runs `work` compiled for the widest vector instructions of this processor.
///
/// Only code that is inlined into `work` is affected, so mark the closure and what it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// One value at each of [`LANES`] points. Products and sums are never fused, so every processor gives the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(align(64))]
pub struct Lanes(pub [f64; LANES]);

/// The value of an expression in each lane. It is written out without a loop, since the kernels inline thousands of
/// these operations, and unrolling each loop would take much of their compile time.
macro_rules! each_lane {
    (|$lane:ident| $value:expr) => {
        each_lane!($lane, $value, 0 1 2 3 4 5 6 7)
    };
    ($lane:ident, $value:expr, $($index:literal)+) => {
        Lanes([$({
            let $lane = $index;
            $value
        }),+])
    };
}

impl Lanes {
    pub const ZERO: Self = Self::splat(0.0);
    pub const ONE: Self = Self::splat(1.0);

    #[inline(always)]
    pub const fn splat(value: f64) -> Self {
        Self([value, value, value, value, value, value, value, value])
    }

    #[inline(always)]
    pub fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(value))
    }

    #[inline(always)]
    pub fn map(self, f: impl Fn(f64) -> f64) -> Self {
        each_lane!(|lane| f(self.0[lane]))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        each_lane!(|lane| f(self.0[lane], other.0[lane]))
    }

    /// Selects `positive` in the lanes where `self` is above zero, and `otherwise` in the other lanes.
    #[inline(always)]
    pub fn select(self, positive: Self, otherwise: Self) -> Self {
        each_lane!(|lane| if self.0[lane] > 0.0 { positive.0[lane] } else { otherwise.0[lane] })
    }

    /// The minimum in each lane, or NaN if either value is NaN.
    #[inline(always)]
    pub fn least(self, other: Self) -> Self {
        self.zip(other, |a, b| if a < b || a.is_nan() { a } else { b })
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self.map(f64::abs)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        self.map(f64::sqrt)
    }

    #[inline(always)]
    pub fn all_positive(self) -> bool {
        self.0.iter().fold(true, |all, value| all & (*value > 0.0))
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident $op:tt),+) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                each_lane!(|lane| self.0[lane] $op other.0[lane])
            }
        }

        impl $trait<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self $op Self::splat(other)
            }
        }

        impl $trait<Lanes> for f64 {
            type Output = Lanes;
            #[inline(always)]
            fn $method(self, other: Lanes) -> Lanes {
                Lanes::splat(self) $op other
            }
        }
    )+};
}

lanewise!(Add add +, Sub sub -, Mul mul *, Div div /);

impl AddAssign for Lanes {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
        // This barrier makes the compiler vectorise a loop of sums across lanes, and not across iterations with
        // gathers.
        std::hint::black_box(());
    }
}

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.map(|a| -a)
    }
}

impl Number for Lanes {
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::splat(value)
    }

    #[inline(always)]
    fn call(self, function: Function) -> Self {
        match function {
            Function::Sqrt => self.sqrt(),
            _ => self.map(|a| a.call(function)),
        }
    }

    #[inline(always)]
    fn pow(self, exponent: Self) -> Self {
        // Most laws have small integer or half-integer exponents, for which `powf` would take most of the run time.
        const LARGEST_BY_PRODUCTS: f64 = 10.0;
        let magnitude = exponent.0[0].abs();
        if exponent != Self::splat(exponent.0[0]) || magnitude > LARGEST_BY_PRODUCTS || (2.0 * magnitude).fract() != 0.0
        {
            return self.zip(exponent, f64::powf);
        }
        let mut power = if magnitude.fract() == 0.0 { Self::ONE } else { self.sqrt() };
        for _ in 0..magnitude as usize {
            power = power * self;
        }
        if exponent.0[0] < 0.0 { 1.0 / power } else { power }
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        self.zip(x, f64::atan2)
    }

    #[inline(always)]
    fn frozen(self) -> Self {
        self
    }

    #[inline(always)]
    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self {
        each_lane!(|lane| self.0[lane].if_greater(other.0[lane], then.0[lane], otherwise.0[lane]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn choices_are_made_lane_by_lane() {
        let ramp = Lanes::from_fn(|lane| lane as f64 - 2.0);
        assert_eq!(ramp.select(Lanes::ONE, ramp.abs() * 10.0).0, [20.0, 10.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
        assert_eq!(ramp.least(Lanes::ONE).0, [-2.0, -1.0, 0.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
        assert_eq!([2.0, 2.5].map(|shift| (ramp + shift).all_positive()), [false, true]);
    }

    #[test]
    fn integer_and_half_integer_powers_agree_with_powf() {
        let bases = Lanes([0.0, 1e-9, 0.3, 1.0, 7.5, -2.0, f64::INFINITY, f64::NAN]);
        for exponent in (-24..=24).map(|halves| f64::from(halves) / 2.0).chain([0.3]) {
            for (found, base) in bases.pow(Lanes::splat(exponent)).0.into_iter().zip(bases.0) {
                let expected = base.powf(exponent);
                let is_same = found == expected || (found.is_nan() && expected.is_nan());
                assert!(is_same || (found / expected - 1.0).abs() < 2e-15, "{base}^{exponent}");
            }
        }
        assert_eq!(Lanes::splat(2.0).pow(Lanes::from_fn(|lane| lane as f64)).0[3], 8.0);
    }

    #[test]
    fn nan_is_never_hidden() {
        let nan = Lanes::splat(f64::NAN);
        assert!(nan.least(Lanes::ONE).0[0].is_nan() && Lanes::ONE.least(nan).0[0].is_nan());
        assert!(!nan.all_positive());
    }
}
