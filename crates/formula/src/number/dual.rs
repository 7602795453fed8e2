//! Dual numbers on SIMD lanes, which `num-dual` does not provide. Its scalar dual numbers give the derivatives of the
//! elementary functions.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_dual::Dual64;

use super::{Function, LANES, Lanes, Number};

/// A value with its derivatives with respect to the `C` components of a symmetric tensor.
#[derive(Clone, Copy, Debug)]
pub struct Dual<const C: usize> {
    pub value: Lanes,
    pub derivatives: [Lanes; C],
}

impl<const C: usize> Dual<C> {
    #[inline(always)]
    pub fn fixed(value: Lanes) -> Self {
        Self { value, derivatives: [Lanes::ZERO; C] }
    }

    /// The independent variable that is component `index` of the tensor.
    #[inline(always)]
    pub fn variable(value: Lanes, index: usize) -> Self {
        let mut variable = Self::fixed(value);
        variable.derivatives[index] = Lanes::ONE;
        variable
    }

    /// The chain rule: f(a), given f and f'.
    #[inline(always)]
    fn chain(mut self, value: Lanes, derivative: Lanes) -> Self {
        for k in 0..C {
            self.derivatives[k] = self.derivatives[k] * derivative;
        }
        Self { value, ..self }
    }

    /// The chain rule: f(a, b), given f and its two partial derivatives.
    #[inline(always)]
    fn chain_both(self, other: Self, value: Lanes, by_self: Lanes, by_other: Lanes) -> Self {
        Self { value, ..self.chain(value, by_self) + other.chain(value, by_other) }
    }
}

impl<const C: usize> Add for Dual<C> {
    type Output = Self;
    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        self.value += other.value;
        for k in 0..C {
            self.derivatives[k] += other.derivatives[k];
        }
        self
    }
}

impl<const C: usize> Neg for Dual<C> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.chain(-self.value, -Lanes::ONE)
    }
}

impl<const C: usize> Sub for Dual<C> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl<const C: usize> Mul for Dual<C> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.chain_both(other, self.value * other.value, other.value, self.value)
    }
}

impl<const C: usize> Div for Dual<C> {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let inverse = 1.0 / other.value;
        let quotient = self.value * inverse;
        self.chain_both(other, quotient, inverse, -quotient * inverse)
    }
}

impl<const C: usize> Number for Dual<C> {
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::fixed(Lanes::splat(value))
    }

    #[inline(always)]
    fn call(self, function: Function) -> Self {
        let mut value = Lanes::ZERO;
        let mut derivative = Lanes::ZERO;
        for lane in 0..LANES {
            let result = Dual64::new(self.value.0[lane], 1.0).call(function);
            value.0[lane] = result.re;
            derivative.0[lane] = result.eps;
        }
        self.chain(value, derivative)
    }

    #[inline(always)]
    fn pow(self, exponent: Self) -> Self {
        let value = self.value.pow(exponent.value);
        let by_base = exponent.value * value / self.value;
        // A constant exponent needs no logarithm, so the base may be negative.
        if exponent.derivatives == [Lanes::ZERO; C] {
            self.chain(value, by_base)
        } else {
            self.chain_both(exponent, value, by_base, value * self.value.map(f64::ln))
        }
    }

    #[inline(always)]
    fn atan2(self, x: Self) -> Self {
        let radius_squared = x.value * x.value + self.value * self.value;
        self.chain_both(x, self.value.atan2(x.value), x.value / radius_squared, -self.value / radius_squared)
    }

    #[inline(always)]
    fn frozen(self) -> Self {
        Self::fixed(self.value)
    }

    #[inline(always)]
    fn if_greater(self, other: Self, then: Self, otherwise: Self) -> Self {
        let mut chosen = Self::fixed(self.value.if_greater(other.value, then.value, otherwise.value));
        for k in 0..C {
            chosen.derivatives[k] = self.value.if_greater(other.value, then.derivatives[k], otherwise.derivatives[k]);
        }
        chosen
    }
}
