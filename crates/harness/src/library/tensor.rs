//! Tensors of plane problems.

use std::ops::{Add, Mul, Sub};

/// A symmetric 3 × 3 tensor whose out-of-plane shears are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Tensor {
    /// Component 11.
    pub xx: f64,
    /// Component 22.
    pub yy: f64,
    /// Component 33.
    pub zz: f64,
    /// Component 21. For a strain it is half the engineering shear.
    pub xy: f64,
}

impl Tensor {
    /// The tensor with these components.
    pub fn new(xx: f64, yy: f64, zz: f64, xy: f64) -> Self {
        Self { xx, yy, zz, xy }
    }

    /// The sum of the diagonal.
    pub fn trace(self) -> f64 {
        self.whole().trace()
    }

    /// The double contraction A:B.
    pub fn ddot(self, other: Self) -> f64 {
        self.whole().ddot(other.whole())
    }

    /// √(A:A), free of overflow and underflow.
    pub fn norm(self) -> f64 {
        self.whole().norm()
    }

    /// The tensor with the components 11, 22, 33 and 21.
    pub fn from_components([xx, yy, zz, xy]: [f64; 4]) -> Self {
        Self { xx, yy, zz, xy }
    }

    /// The components 11, 22, 33 and 21.
    pub fn components(self) -> [f64; 4] {
        [self.xx, self.yy, self.zz, self.xy]
    }

    pub(super) fn whole(self) -> tipfield_laws::Tensor {
        tipfield_laws::Tensor::from_slice(&self.components())
    }

    pub(super) fn of(whole: tipfield_laws::Tensor) -> Self {
        Self::from_components(whole.leading())
    }
}

impl Add for Tensor {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::of(self.whole() + other.whole())
    }
}

impl Sub for Tensor {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::of(self.whole() - other.whole())
    }
}

impl Mul<Tensor> for f64 {
    type Output = Tensor;
    fn mul(self, tensor: Tensor) -> Tensor {
        Tensor::of(self * tensor.whole())
    }
}
