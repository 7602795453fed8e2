//! Points of a body, and values that vary from one to the next.

use std::fmt;
use std::sync::Arc;

use tipfield_formula::FieldValue;

use crate::Point;

/// A point, with all that a formula may ask about it.
#[derive(Clone, Debug, Default)]
pub struct Spot {
    pub at: Point,
    /// Its place among the problem's regions.
    pub region: usize,
    /// Each field that has been solved for.
    pub fields: Vec<FieldValue>,
}

impl Spot {
    /// The same with another position, which is too near for the rest to differ.
    pub(crate) fn moved(&self, at: Point) -> Self {
        Self { at, ..self.clone() }
    }
}

/// A value that may vary from place to place. A number converts into one.
#[derive(Clone)]
pub struct Profile(Arc<dyn Fn(&Spot) -> f64 + Send + Sync>);

impl Profile {
    pub fn new(function: impl Fn(&Spot) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(function))
    }

    pub fn at(&self, spot: &Spot) -> f64 {
        (self.0)(spot)
    }
}

impl From<f64> for Profile {
    fn from(value: f64) -> Self {
        Self::new(move |_| value)
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Profile").finish_non_exhaustive()
    }
}
