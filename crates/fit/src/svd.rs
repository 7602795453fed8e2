//! The singular value decomposition of the Jacobian, which gives both the steps of a fit and its standard errors.
//!
//! The parameters may have any units, so each column is first scaled to unit norm: J = U Σ Vᵀ D.

use faer::{Col, Mat};

/// The data do not determine a direction whose singular value is below this fraction of the largest.
const RANK_TOLERANCE: f64 = 1e-7;
/// A parameter is undetermined if its component in a null direction exceeds this value.
const NULL_COMPONENT: f64 = 1e-4;

/// The decomposition of a Jacobian with scaled columns, truncated to the directions that the data determine.
pub(crate) struct ScaledSvd {
    /// U, with a row for each reading.
    pub u: Mat<f64>,
    pub singular: Vec<f64>,
    /// D⁻¹ V, with a row for each parameter.
    directions: Mat<f64>,
    /// The parameters that have a component in the numerical null space.
    pub undetermined: Vec<usize>,
}

impl ScaledSvd {
    /// Decomposes a Jacobian with at least as many rows as columns. Columns that are not `in_use` are treated as zero.
    pub fn of(jacobian: &Mat<f64>, in_use: &[bool]) -> Option<Self> {
        let count = jacobian.ncols();
        let factors = Vec::from_iter((0..count).map(|j| if in_use[j] { 1.0 / jacobian.col(j).norm_l2() } else { 0.0 }));
        let svd = Mat::from_fn(jacobian.nrows(), count, |i, j| jacobian[(i, j)] * factors[j]).thin_svd().ok()?;
        let mut singular = Vec::from_iter(svd.S().column_vector().iter().copied());
        let threshold = RANK_TOLERANCE * singular.first()?;
        singular.retain(|value| *value > threshold);
        let rank = singular.len();
        Some(Self {
            u: svd.U().subcols(0, rank).to_owned(),
            singular,
            directions: Mat::from_fn(count, rank, |j, k| factors[j] * svd.V()[(j, k)]),
            undetermined: (0..count)
                .filter(|&j| (rank..count).any(|k| svd.V()[(j, k)].abs() > NULL_COMPONENT))
                .collect(),
        })
    }

    /// Uᵀ r: the part of the residuals that the parameters can change.
    pub fn project(&self, residuals: &Col<f64>) -> Col<f64> {
        self.u.transpose() * residuals
    }

    /// The change of the parameters that changes the readings by U `projected`, under Marquardt's damping.
    pub fn change(&self, projected: &Col<f64>, damping: f64) -> Col<f64> {
        let damped = |k: usize| projected[k] * self.singular[k] / (self.singular[k].powi(2) + damping);
        &self.directions * Col::from_fn(self.singular.len(), damped)
    }

    /// (JᵀJ)⁻¹, restricted to the directions that the data determine.
    pub fn unit_covariance(&self) -> Mat<f64> {
        let Self { directions, singular, .. } = self;
        let root = Mat::from_fn(directions.nrows(), singular.len(), |j, k| directions[(j, k)] / singular[k]);
        &root * root.transpose()
    }
}
