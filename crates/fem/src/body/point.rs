//! Points of a body, and values that vary from one to the next.

use std::fmt;
use std::sync::Arc;

use tipfield_formula::FieldValue;
use tipfield_mesh::geometry::{Point, Vector, dot, plus};

/// A point, with all that a formula may ask about it.
#[derive(Clone, Debug, Default)]
pub struct EvaluationPoint {
    pub at: Point,
    /// Its place among the problem's regions.
    pub region: usize,
    /// Each field that has been solved for.
    pub fields: Vec<FieldValue>,
}

impl EvaluationPoint {
    /// The same with another position, which is too near for the rest to differ.
    pub fn with_position(&self, at: Point) -> Self {
        Self { at, ..self.clone() }
    }

    /// The spot a small step away, where the fields have followed their gradients.
    pub fn shifted(&self, step: Vector) -> Self {
        let follow = |field: &FieldValue| FieldValue { value: field.value + dot(field.gradient, step), ..*field };
        Self { at: plus(self.at, step), region: self.region, fields: self.fields.iter().map(follow).collect() }
    }
}

/// A value that may vary from place to place. A number converts into one.
#[derive(Clone)]
pub struct Profile {
    function: Arc<dyn Fn(&EvaluationPoint) -> f64 + Send + Sync>,
    is_uniform: bool,
}

impl Profile {
    pub fn new(function: impl Fn(&EvaluationPoint) -> f64 + Send + Sync + 'static) -> Self {
        Self { function: Arc::new(function), is_uniform: false }
    }

    /// Whether it was made from a number.
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    pub fn at(&self, spot: &EvaluationPoint) -> f64 {
        (self.function)(spot)
    }

    /// The vector that has these first components.
    pub fn vector<P: Into<Self>>(
        components: impl IntoIterator<Item = P>,
    ) -> Box<dyn Fn(&EvaluationPoint) -> Vector + Send + Sync> {
        let components: Vec<Self> = components.into_iter().map(Into::into).collect();
        Box::new(move |spot| [0, 1, 2].map(|axis| components.get(axis).map_or(0.0, |component| component.at(spot))))
    }
}

impl From<f64> for Profile {
    fn from(value: f64) -> Self {
        Self { is_uniform: true, ..Self::new(move |_| value) }
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Profile").finish_non_exhaustive()
    }
}
