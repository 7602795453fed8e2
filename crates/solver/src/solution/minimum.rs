//! The search for the minimum of a quantity over the body.

use tipfield_formula::Lanes;
use tipfield_mesh::geometry::Location;

/// The minimum of a quantity, and its location.
#[derive(Clone, Copy, Debug)]
pub struct Minimum {
    pub value: f64,
    pub at: Location,
}

impl Minimum {
    pub(super) const NONE: Self = Self { value: f64::INFINITY, at: Location { point: [0.0; 3], is_in_solid: false } };

    pub(super) fn join(&mut self, other: Self) {
        if other.value < self.value {
            *self = other;
        }
    }

    #[inline(always)]
    pub(super) fn include_lanes(&mut self, values: Lanes, location: impl Fn(usize) -> Location) {
        if !(values - self.value).all_positive() {
            for (lane, &value) in values.0.iter().enumerate() {
                if value < self.value {
                    *self = Self { value, at: location(lane) };
                }
            }
        }
    }
}
