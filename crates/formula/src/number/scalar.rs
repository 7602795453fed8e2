//! The elementary functions, over reals and over the dual numbers of `num-dual`.

use num_dual::{Dual64, DualNum, HyperDual64};

use super::Number;

/// A function of one scalar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Function {
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

impl Function {
    /// Each function with its name in formulas, in the order of the variants.
    pub const ALL: [(&str, Self); 15] = [
        ("sqrt", Self::Sqrt),
        ("exp", Self::Exp),
        ("log", Self::Log),
        ("sin", Self::Sin),
        ("cos", Self::Cos),
        ("tan", Self::Tan),
        ("asin", Self::Asin),
        ("acos", Self::Acos),
        ("atan", Self::Atan),
        ("sinh", Self::Sinh),
        ("cosh", Self::Cosh),
        ("tanh", Self::Tanh),
        ("asinh", Self::Asinh),
        ("acosh", Self::Acosh),
        ("atanh", Self::Atanh),
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(known, _)| *known == name).map(|(_, function)| *function)
    }

    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].0
    }

    #[inline(always)]
    fn of<D: DualNum<Primitive = f64>>(self, x: D, real: f64) -> D {
        match self {
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Log => x.ln(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            // As a quotient of sinh and cosh, tanh would overflow at arguments where it is already ±1.
            Self::Tanh if real.abs() > 300.0 => D::from(real.signum()),
            Self::Tanh => x.tanh(),
            Self::Asinh => x.asinh(),
            Self::Acosh => x.acosh(),
            Self::Atanh => x.atanh(),
        }
    }
}

impl Number for f64 {
    fn constant(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn call(self, function: Function) -> Self {
        function.of(self, self)
    }

    fn pow(self, exponent: Self) -> Self {
        self.powf(exponent)
    }

    fn atan2(self, x: Self) -> Self {
        f64::atan2(self, x)
    }

    fn frozen(self) -> Self {
        self
    }

    #[inline(always)]
    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self {
        choose(self, other, then, otherwise, f64::NAN)
    }
}

/// Selects `then` if `left` > `right`, `otherwise` if `left` ≤ `right`, and `unordered` if either is NaN.
#[inline(always)]
pub(super) fn choose<T>(left: f64, right: f64, then: T, otherwise: T, unordered: T) -> T {
    if left > right {
        then
    } else if left <= right {
        otherwise
    } else {
        unordered
    }
}

macro_rules! dual_number {
    ($($dual:ty: $($part:ident)+;)+) => {$(
        impl Number for $dual {
            fn constant(value: f64) -> Self {
                Self::from(value)
            }

            fn call(self, function: Function) -> Self {
                function.of(self, self.re)
            }

            fn pow(self, exponent: Self) -> Self {
                // A constant exponent needs no logarithm, so the base may be negative.
                if $(exponent.$part == 0.0)&&+ { self.powf(exponent.re) } else { (self.ln() * exponent).exp() }
            }

            fn atan2(self, x: Self) -> Self {
                // The point is first rotated onto the x axis, where the derivatives of atan are best conditioned.
                let angle = self.re.atan2(x.re);
                let (sin, cos) = angle.sin_cos();
                Self { re: angle, ..((self * cos - x * sin) / (x * cos + self * sin)).atan() }
            }

            fn frozen(self) -> Self {
                Self::from(self.re)
            }

            fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self {
                choose(self.re, other.re, then, otherwise, self * f64::NAN)
            }
        }
    )+};
}

dual_number! {
    Dual64: eps;
    HyperDual64: eps1 eps2 eps1eps2;
}
