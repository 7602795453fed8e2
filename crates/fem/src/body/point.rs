//! Evaluation points, and coefficients that are functions of position.

use std::fmt;
use std::sync::Arc;

use tipfield_formula::{Field, FieldValue};
use tipfield_mesh::geometry::{Point, Vector, dot, plus};

/// A point of a body, with all the data that a formula may use there.
#[derive(Clone, Debug, Default)]
pub struct EvaluationPoint {
    pub at: Point,
    /// The index of the point's region among the regions of the problem.
    pub region: usize,
    /// The value and the gradient of each field that has been solved for.
    pub fields: Vec<FieldValue>,
}

impl EvaluationPoint {
    /// A copy of the point at another position, which must be so near that the region and the fields do not change.
    pub fn with_position(&self, at: Point) -> Self {
        Self { at, ..self.clone() }
    }

    /// The point after a small `step`. The fields are extrapolated linearly with their gradients.
    pub fn shifted(&self, step: Vector) -> Self {
        let extrapolate = |field: &FieldValue| FieldValue { value: field.value + dot(field.gradient, step), ..*field };
        Self { at: plus(self.at, step), region: self.region, fields: self.fields.iter().map(extrapolate).collect() }
    }
}

/// A scalar coefficient that may vary with position. A number converts into a constant profile.
#[derive(Clone)]
pub struct Profile {
    function: Arc<dyn Fn(&EvaluationPoint) -> f64 + Send + Sync>,
    is_uniform: bool,
    /// The formula of the function, if it has one. It can be differentiated, and evaluated at many points at once.
    formula: Option<Arc<Field>>,
}

impl Profile {
    pub fn new(function: impl Fn(&EvaluationPoint) -> f64 + Send + Sync + 'static) -> Self {
        Self { function: Arc::new(function), is_uniform: false, formula: None }
    }

    /// Whether the profile was made from a number.
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    pub(crate) fn formula(&self) -> Option<&Field> {
        self.formula.as_deref()
    }

    pub fn at(&self, point: &EvaluationPoint) -> f64 {
        (self.function)(point)
    }

    pub fn scaled(&self, factor: f64) -> Self {
        let function = self.function.clone();
        Self { is_uniform: self.is_uniform, ..Self::new(move |point| factor * function(point)) }
    }

    /// A vector-valued function with the given leading components. The other components are zero.
    pub fn vector<P: Into<Self>>(
        components: impl IntoIterator<Item = P>,
    ) -> Box<dyn Fn(&EvaluationPoint) -> Vector + Send + Sync> {
        let components: Vec<Self> = components.into_iter().map(Into::into).collect();
        Box::new(move |point| [0, 1, 2].map(|axis| components.get(axis).map_or(0.0, |component| component.at(point))))
    }
}

impl From<f64> for Profile {
    fn from(value: f64) -> Self {
        Self { is_uniform: true, ..Self::new(move |_| value) }
    }
}

impl From<Field> for Profile {
    fn from(field: Field) -> Self {
        if !field.formula().varies() {
            return field.at([0.0; 3]).into();
        }
        let field = Arc::new(field);
        Self { formula: Some(field.clone()), ..Self::new(move |point| field.at_with(point.at, &point.fields)) }
    }
}

impl fmt::Debug for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Profile").finish_non_exhaustive()
    }
}
