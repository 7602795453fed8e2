//! Williams' fields, carried along a front that bends (Gosz and Moran, 2002).
//!
//! Each has the same components in the frame of every foot. With κ₁ and κ₂ the curvatures, a step ds along the front is
//! h ds long at (x₁, x₂), where h = 1 + κ₁x₁ + κ₂x₂. So with c = κ/h the displacement v gains the gradient
//!
//! ```text
//! v₁,₃ = −c₁v₃,      v₂,₃ = −c₂v₃,      v₃,₃ = c₁v₁ + c₂v₂
//! ```
//!
//! and the stress S is out of balance by
//!
//! ```text
//! div S = (c₁(S₁₁ − S₃₃) + c₂S₁₂,   c₁S₁₂ + c₂(S₂₂ − S₃₃),   2c₁S₁₃ + 2c₂S₂₃)
//! ```
//!
//! Moduli that vary along the front add to both.

use tipfield_laws::Tensor;
use tipfield_mesh::geometry::{Pair, Vector, dot, plus, plus_scaled, scaled};

use crate::williams::{Mode, Williams};

/// One mode's field at a point, in the frame of its foot.
#[derive(Clone, Copy)]
pub(super) struct AuxiliaryField {
    pub stress: Tensor,
    pub divergence: Vector,
    /// `[i][j]` is ∂vᵢ/∂xⱼ.
    pub gradient: [Vector; 3],
    /// ∂/∂x₁ of what the gradient along the front has gained.
    pub slope_of_gain: Vector,
}

/// A point beside a front.
#[derive(Clone, Copy)]
pub(super) struct Beside {
    pub offset: Pair,
    pub curvatures: Pair,
}

/// The field of a straight front, with T33 and the displacement.
struct Straight {
    stress: Tensor,
    displacement: Vector,
    /// ∂v/∂x₁ and ∂v/∂x₂.
    slopes: [Vector; 2],
}

impl Straight {
    #[inline(always)]
    fn new(williams: &Williams, Mode { stress, slope }: Mode, [x1, x2]: Pair) -> Self {
        let e = williams.strain(stress);
        let rise = [2.0 * e.xy - slope[1], e.yy, 2.0 * e.yz];
        // The displacement grows as √r, so Euler's theorem gives it.
        let displacement = plus_scaled(scaled(2.0 * x1, slope), 2.0 * x2, rise);
        Self {
            stress: Tensor { zz: williams.stress_along_front(stress), ..stress },
            displacement,
            slopes: [slope, rise],
        }
    }
}

impl Beside {
    /// h.
    #[inline(always)]
    pub fn stretch(&self) -> f64 {
        1.0 + dot(self.curvatures, self.offset)
    }

    /// The three modes.
    #[inline(always)]
    pub fn fields(&self, williams: &Williams) -> [AuxiliaryField; 3] {
        let [c1, c2] = scaled(1.0 / self.stretch(), self.curvatures);
        let gain = |[v1, v2, v3]: Vector| [-c1 * v3, -c2 * v3, c1 * v1 + c2 * v2];
        williams.at(self.offset).map(|mode| {
            let Straight { stress: s, displacement, slopes: [slope, rise] } =
                Straight::new(williams, mode, self.offset);
            let along = gain(displacement);
            AuxiliaryField {
                stress: s,
                divergence: [
                    c1 * (s.xx - s.zz) + c2 * s.xy,
                    c1 * s.xy + c2 * (s.yy - s.zz),
                    2.0 * (c1 * s.xz + c2 * s.yz),
                ],
                gradient: [0, 1, 2].map(|i| [slope[i], rise[i], along[i]]),
                slope_of_gain: plus_scaled(gain(slope), -c1, along),
            }
        })
    }

    /// Adds what comes of moduli that change from one pair to another over a `step` along the front.
    pub fn add_change_of_moduli(&self, fields: &mut [AuxiliaryField; 3], ends: [Williams; 2], step: f64) {
        let rate = 1.0 / (self.stretch() * step);
        for (mode, field) in fields.iter_mut().enumerate() {
            let [from, to] = ends.map(|williams| Straight::new(&williams, williams.at(self.offset)[mode], self.offset));
            for i in 0..3 {
                field.gradient[i][2] += rate * (to.displacement[i] - from.displacement[i]);
            }
            field.slope_of_gain =
                plus(field.slope_of_gain, scaled(rate, plus_scaled(to.slopes[0], -1.0, from.slopes[0])));
            field.divergence[2] += rate * (to.stress.zz - from.stress.zz);
        }
    }
}
