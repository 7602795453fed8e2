//! One pass over all Gauss points: the cell means of the fields, and how near the law came to its limits.

use rustc_hash::FxHashMap;
use tipfield_algebra::{chunk_length, parallel};
use tipfield_fem::{Body, GaussPoints, IN_PLANE, ScalarNames};
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::{Hypothesis, Need, ZZ, multiplicity};
use tipfield_mesh::CellBatch;
use tipfield_mesh::geometry::{Location, Vector};

use super::fields::Fields;
use super::stability::{compressibility, compressibility_of_solid, ellipticity_of_sample, set_yardsticks};
use crate::equations::{Equations, on_components};

/// The least value of something, and its place.
#[derive(Clone, Copy, Debug)]
pub struct Minimum {
    pub value: f64,
    pub at: Location,
}

impl Minimum {
    pub(super) const NONE: Self = Self { value: f64::INFINITY, at: Location { point: [0.0; 3], is_in_solid: false } };

    fn join(&mut self, other: Self) {
        if other.value < self.value {
            *self = other;
        }
    }

    #[inline(always)]
    pub(super) fn meet(&mut self, values: Lanes, place: impl Fn(usize) -> Location) {
        if !(values - self.value).all_positive() {
            for (lane, &value) in values.0.iter().enumerate() {
                if value < self.value {
                    *self = Self { value, at: place(lane) };
                }
            }
        }
    }
}

/// How the values at a cell's Gauss points become one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Averaging {
    /// By the volume that each stands for, which gives the true mean.
    #[default]
    Weighted,
    /// With every point counting alike.
    Plain,
}

/// The least and the largest of some values.
#[derive(Clone, Copy, Debug)]
pub struct ValueRange {
    pub min: f64,
    pub max: f64,
}

impl ValueRange {
    const EMPTY: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY };

    /// A NaN leaves the span without a bound, so that it cannot pass unseen.
    #[inline(always)]
    fn include(&mut self, value: f64) {
        self.min = self.min.min(value);
        self.max = self.max.max(if value.is_nan() { f64::INFINITY } else { value });
    }

    #[inline(always)]
    fn include_lanes(&mut self, values: Lanes) {
        if !((values - self.min).all_positive() && (self.max - values).all_positive()) {
            values.0.into_iter().for_each(|value| self.include(value));
        }
    }

    fn join(&mut self, other: Self) {
        self.min = self.min.min(other.min);
        self.max = self.max.max(other.max);
    }

    fn if_finite(self) -> Option<Self> {
        (self.max - self.min).is_finite().then_some(self)
    }
}

/// The extremes over some of the cells.
struct Extremes {
    /// Of each field's cell means.
    spans: Vec<ValueRange>,
    margins: Vec<Minimum>,
    ellipticity: Minimum,
    compressibility: Minimum,
    /// Least where the strain is largest.
    negated_strain: Minimum,
}

impl Extremes {
    fn none(body: &Body) -> Self {
        Self {
            spans: vec![ValueRange::EMPTY; Fields::of(body.hypothesis(), &body.scalar_names).names.len()],
            margins: vec![Minimum::NONE; body.scalar_names.positive.len()],
            ellipticity: Minimum::NONE,
            compressibility: Minimum::NONE,
            negated_strain: Minimum::NONE,
        }
    }

    fn join(&mut self, other: &Self) {
        for (span, other) in self.spans.iter_mut().zip(&other.spans) {
            span.join(*other);
        }
        for (margin, other) in self.margins.iter_mut().zip(&other.margins) {
            margin.join(*other);
        }
        self.ellipticity.join(other.ellipticity);
        self.compressibility.join(other.compressibility);
        self.negated_strain.join(other.negated_strain);
    }
}

/// The fields of a solution, and its margins.
pub struct CellAverages {
    pub fields: Vec<String>,
    /// The mean of each field in turn, cell after cell. It is NaN in a region that lacks it.
    means: Vec<f64>,
    spans: Vec<ValueRange>,
    /// Of each of the law's `positive` names.
    pub margins: Vec<(String, Minimum)>,
    pub ellipticity: Minimum,
    /// The compliance against a change of area, or in a solid of volume, over that against shear, at the Gauss point of a cell that has most.
    pub compressibility: Minimum,
    pub largest_strain_at: Location,
}

impl CellAverages {
    /// The names of the fields that a body has.
    pub fn field_names(hypothesis: Hypothesis, scalars: &ScalarNames) -> Vec<String> {
        Fields::of(hypothesis, scalars).names
    }

    /// `u` must lie in the law's domain.
    pub fn new(equations: &Equations, u: &[Vector], mean: Averaging) -> Self {
        let body = &equations.body;
        let cells = equations.problem.mesh.cells().len();
        let fields = Self::field_names(body.hypothesis(), &body.scalar_names);
        let cells_per_task = chunk_length(cells);

        let mut means = vec![0.0; cells * fields.len()];
        let task = Task { equations, u, mean, ceiling: on_components!(equations, ellipticity_of_sample(equations, u)) };
        let parts = parallel::map(means.chunks_mut(cells_per_task * fields.len()).enumerate(), |(chunk, means)| {
            on_components!(equations, survey_part(task, chunk * cells_per_task, means))
        });
        let mut whole = Extremes::none(body);
        for part in parts {
            whole.join(&part);
        }
        let margin_names = body.scalar_names.positive.iter().cloned();
        Self {
            fields,
            means,
            spans: whole.spans,
            margins: margin_names.zip(whole.margins).collect(),
            ellipticity: whole.ellipticity,
            compressibility: whole.compressibility,
            largest_strain_at: whole.negated_strain.at,
        }
    }

    /// The place of a field among `fields`.
    pub fn field_index(&self, key: &str) -> Option<usize> {
        self.fields.iter().position(|field| field == key)
    }

    /// The means of one field, cell after cell.
    pub fn means(&self, field: usize) -> impl Iterator<Item = f64> {
        self.means.iter().skip(field).step_by(self.fields.len()).copied()
    }

    pub fn mean(&self, field: usize, cell: usize) -> f64 {
        self.means[cell * self.fields.len() + field]
    }

    /// The least and the largest mean, unless some mean is not finite, as a law's output may not be.
    pub fn range(&self, field: usize) -> Option<ValueRange> {
        self.spans[field].if_finite()
    }

    /// The same over some of the cells, if there are any.
    pub fn range_over(&self, field: usize, cells: &[usize]) -> Option<ValueRange> {
        let mut span = ValueRange::EMPTY;
        // If the whole body has a span, a NaN can only stand for a region that lacks the field.
        let is_absent = |mean: &f64| mean.is_nan() && self.range(field).is_some();
        for mean in cells.iter().map(|&cell| self.mean(field, cell)).filter(|mean| !is_absent(mean)) {
            span.include(mean);
        }
        span.if_finite()
    }
}

/// What all parts of a survey share.
#[derive(Clone, Copy)]
struct Task<'a> {
    equations: &'a Equations,
    u: &'a [Vector],
    mean: Averaging,
    /// The ellipticity at some point. No larger one need be worked out exactly.
    ceiling: f64,
}

/// Fills in the means of the cells from `first`.
fn survey_part<const C: usize>(task: Task, first: usize, means: &mut [f64]) -> Extremes {
    vectorised(
        #[inline(always)]
        || survey_cells::<C>(task, first, means),
    )
}

#[inline(always)]
fn survey_cells<const C: usize>(task: Task, first: usize, means: &mut [f64]) -> Extremes {
    let Task { equations, u, mean, ceiling } = task;
    let body = &equations.body;
    let mut extremes = Extremes::none(body);
    let fields = extremes.spans.len();
    let at_a_point = Fields::of(body.hypothesis(), &body.scalar_names);
    let is_solid = C != IN_PLANE && body.hypothesis() == Hypothesis::Solid;
    let positive = extremes.margins.len();
    let scalars_per_point = body.scalar_names.count();

    let assembler = equations.assembler::<C>();
    let mut yardsticks = Vec::new();
    let mut present = FxHashMap::default();
    let mut points = GaussPoints::default();
    let mut scalars = Vec::new();
    let mut sums = vec![Lanes::ZERO; fields];
    let mut values = sums.clone();
    for batch in CellBatch::group(&equations.problem.mesh, first..first + means.len() / fields) {
        // A tangent that is not finite, as at a cusp of the law, does not spoil the stress.
        let _ = assembler.gather(&batch, u, Need::StressAndTangent, &mut points);
        let law = assembler.law(&batch);
        law.scalars(&points.states, &mut scalars);
        set_yardsticks::<C>(body, &law, points.states.len(), &mut yardsticks);

        sums.fill(Lanes::ZERO);
        let mut total_weight = Lanes::ZERO;
        let mut most_compressible = Lanes::ZERO;
        for (q, point) in points.states.iter().enumerate() {
            let (margins, outputs) = scalars[q * scalars_per_point..][..scalars_per_point].split_at(positive);
            let weight = match mean {
                Averaging::Weighted => points.measures[q],
                Averaging::Plain => Lanes::splat(1.0),
            };
            total_weight += weight;
            at_a_point.fill(&point.strain, &point.stress, outputs, &mut values);
            for (sum, value) in sums.iter_mut().zip(&values) {
                *sum += weight * *value;
            }

            let place = |lane| assembler.position(&batch, lane, q);
            for (least, margin) in extremes.margins.iter_mut().zip(margins) {
                least.meet(*margin, place);
            }
            let ceiling = ceiling.min(extremes.ellipticity.value);
            extremes.ellipticity.meet(yardsticks[q].margin(&point.tangent, ceiling), place);
            if !is_solid {
                most_compressible = most_compressible.zip(compressibility(&point.tangent), f64::max);
            } else if q == 0 {
                most_compressible = compressibility_of_solid(&point.tangent);
            }
            let square = |sum: Lanes, i: usize| sum + multiplicity(i) * point.strain[i] * point.strain[i];
            extremes.negated_strain.meet(-(0..C).filter(|&i| i != ZZ || is_solid).fold(Lanes::ZERO, square), place);
        }
        extremes.compressibility.meet(most_compressible, |lane| assembler.position(&batch, lane, 0));

        for (sum, span) in sums.iter_mut().zip(&mut extremes.spans) {
            *sum = *sum / total_weight;
            if body.is_uniform() {
                span.include_lanes(*sum);
            }
        }
        for (lane, &cell) in batch.cells().iter().enumerate() {
            let cell = cell as usize;
            let of_cell = &mut means[(cell - first) * fields..][..fields];
            for (mean, sum) in of_cell.iter_mut().zip(&sums) {
                *mean = sum.0[lane];
            }
            if !body.is_uniform() {
                let present =
                    present.entry(body.region_map.region_of(cell)).or_insert_with(|| at_a_point.present_in(body, cell));
                for (field, mean) in of_cell.iter_mut().enumerate() {
                    if present[field] { extremes.spans[field].include(*mean) } else { *mean = f64::NAN }
                }
            }
        }
    }
    extremes
}
