//! The cell averages of the fields, and the margins to the limits of the constitutive law. One pass over all Gauss
//! points computes them.

use rustc_hash::FxHashMap;
use tipfield_algebra::{assembly_chunk_length, parallel};
use tipfield_fem::{Body, GaussPoints, PLANE_COMPONENTS, ScalarNames};
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::{Hypothesis, Need, ZZ, multiplicity};
use tipfield_mesh::CellBatch;
use tipfield_mesh::geometry::{Location, Vector};
use tipfield_results::Quantity;

use super::fields::Fields;
use super::minimum::Minimum;
use super::stability::{
    compressibility, compressibility_of_solid, ellipticity_upper_bound, set_ellipticity_references,
};
use crate::equations::{Equations, on_components};

/// The way in which the values at the Gauss points of a cell are averaged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Averaging {
    /// Each point is weighted by its volume, which gives the true cell average.
    #[default]
    Weighted,
    /// All points have the same weight.
    Unweighted,
}

/// The minimum and the maximum of a set of values.
#[derive(Clone, Copy, Debug)]
pub struct ValueRange {
    pub min: f64,
    pub max: f64,
}

impl ValueRange {
    const EMPTY: Self = Self { min: f64::INFINITY, max: f64::NEG_INFINITY };

    /// Extends the range to include `value`. A NaN makes the range unbounded, so that it is detected.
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

/// The extreme values and the sums over a subset of the cells.
struct Extremes {
    /// The range of the cell averages of each field.
    ranges: Vec<ValueRange>,
    margins: Vec<Minimum>,
    ellipticity: Minimum,
    compressibility: Minimum,
    /// The minimum of the negated squared norm of the strain, which locates the largest strain.
    negated_strain: Minimum,
    /// The integral of T:ε/2.
    half_work: f64,
}

impl Extremes {
    fn none(body: &Body) -> Self {
        Self {
            ranges: vec![ValueRange::EMPTY; Fields::of(body.hypothesis(), &body.scalar_names).names.len()],
            margins: vec![Minimum::NONE; body.scalar_names.positive.len()],
            ellipticity: Minimum::NONE,
            compressibility: Minimum::NONE,
            negated_strain: Minimum::NONE,
            half_work: 0.0,
        }
    }

    fn join(&mut self, other: &Self) {
        for (range, other) in self.ranges.iter_mut().zip(&other.ranges) {
            range.join(*other);
        }
        for (margin, other) in self.margins.iter_mut().zip(&other.margins) {
            margin.join(*other);
        }
        self.ellipticity.join(other.ellipticity);
        self.compressibility.join(other.compressibility);
        self.negated_strain.join(other.negated_strain);
        self.half_work += other.half_work;
    }
}

/// The cell averages of the fields of a solution, and its margins to the limits of the law.
pub struct CellAverages {
    pub fields: Vec<String>,
    /// The averages of all fields in the first cell, then in the second, and so on. A field is NaN in a region that
    /// does not have it.
    means: Vec<f64>,
    ranges: Vec<ValueRange>,
    /// The minimum of each quantity that the law lists under `positive`.
    pub margins: Vec<(String, Minimum)>,
    /// The minimum ellipticity margin over the Gauss points.
    pub ellipticity: Minimum,
    /// The indicator of volumetric locking: the compliance for a change of area (in a solid, of volume) divided by the
    /// shear compliance. Each cell has the value of its most compressible Gauss point (in a solid, of its first), and
    /// this is the minimum over the cells.
    pub compressibility: Minimum,
    pub largest_strain_at: Location,
    /// The integral of T:ε/2 over the cells that are not rigid, if the averages are weighted.
    pub half_work: f64,
}

impl CellAverages {
    /// The names of the fields that a body has.
    pub fn field_names(hypothesis: Hypothesis, scalars: &ScalarNames) -> Vec<String> {
        Fields::of(hypothesis, scalars).names
    }

    /// Computes the cell averages for the displacement `u`, whose strains must be inside the law's domain.
    pub fn new(equations: &Equations, u: &[Vector], averaging: Averaging) -> Self {
        let body = &equations.body;
        let cells = equations.problem.mesh.cells().len();
        let fields = Self::field_names(body.hypothesis(), &body.scalar_names);
        let cells_per_task = assembly_chunk_length(cells);

        let mut means = vec![0.0; cells * fields.len()];
        let task = Task {
            equations,
            u,
            averaging,
            ellipticity_bound: on_components!(equations, ellipticity_upper_bound(equations, u)),
        };
        let parts = parallel::map(means.chunks_mut(cells_per_task * fields.len()).enumerate(), |(chunk, means)| {
            on_components!(equations, average_chunk(task, chunk * cells_per_task, means))
        });
        let mut extremes = Extremes::none(body);
        for part in parts {
            extremes.join(&part);
        }
        let margin_names = body.scalar_names.positive.iter().cloned();
        Self {
            fields,
            means,
            ranges: extremes.ranges,
            margins: margin_names.zip(extremes.margins).collect(),
            ellipticity: extremes.ellipticity,
            compressibility: extremes.compressibility,
            largest_strain_at: extremes.negated_strain.at,
            half_work: extremes.half_work,
        }
    }

    /// The index of a field in `fields`.
    pub fn field_index(&self, key: &str) -> Option<usize> {
        self.fields.iter().position(|field| field == key)
    }

    /// The averages of one field, in the order of the cells.
    pub fn means(&self, field: usize) -> impl Iterator<Item = f64> {
        self.means.iter().skip(field).step_by(self.fields.len()).copied()
    }

    pub fn mean(&self, field: usize, cell: usize) -> f64 {
        self.means[cell * self.fields.len() + field]
    }

    /// The range of the cell averages of a field. It is `None` if some average is not finite, which can happen with an
    /// output of the law.
    pub fn range(&self, field: usize) -> Option<ValueRange> {
        self.ranges[field].if_finite()
    }

    /// The range of the averages of a field over the given cells. It is `None` if no cell has the field, or some
    /// average is not finite.
    pub fn range_over(&self, field: usize, cells: &[usize]) -> Option<ValueRange> {
        let mut range = ValueRange::EMPTY;
        // If the range over the whole body is finite, a NaN can only mean that the region does not have the field.
        let is_absent = |mean: &f64| mean.is_nan() && self.range(field).is_some();
        for mean in cells.iter().map(|&cell| self.mean(field, cell)).filter(|mean| !is_absent(mean)) {
            range.include(mean);
        }
        range.if_finite()
    }
}

/// The inputs that all parallel tasks have in common.
#[derive(Clone, Copy)]
struct Task<'a> {
    equations: &'a Equations,
    u: &'a [Vector],
    averaging: Averaging,
    /// An upper bound on the minimum ellipticity margin. A larger margin does not need to be computed exactly.
    ellipticity_bound: f64,
}

/// Fills `means` with the averages of consecutive cells, starting at the cell `first`.
fn average_chunk<const C: usize>(task: Task, first: usize, means: &mut [f64]) -> Extremes {
    vectorised(
        #[inline(always)]
        || average_cells::<C>(task, first, means),
    )
}

#[inline(always)]
fn average_cells<const C: usize>(task: Task, first: usize, means: &mut [f64]) -> Extremes {
    let Task { equations, u, averaging, ellipticity_bound } = task;
    let body = &equations.body;
    let mut extremes = Extremes::none(body);
    let fields = extremes.ranges.len();
    let point_fields = Fields::of(body.hypothesis(), &body.scalar_names);
    let is_solid = C != PLANE_COMPONENTS && body.hypothesis() == Hypothesis::Solid;
    let positive = extremes.margins.len();
    let scalars_per_point = body.scalar_names.count();

    let energy_density =
        point_fields.names.iter().position(|name| name == Quantity::ENERGY_DENSITY.key).unwrap_or_default();

    let assembler = equations.assembler::<C>();
    let mut references = Vec::new();
    let mut present = FxHashMap::default();
    let mut points = GaussPoints::default();
    let mut scalars = Vec::new();
    let mut sums = vec![Lanes::ZERO; fields];
    let mut values = sums.clone();
    for batch in CellBatch::group(&equations.problem.mesh, first..first + means.len() / fields) {
        // The stress is still valid where the tangent is not finite, as at a cusp of the law.
        let _ = assembler.gather(&batch, u, Need::StressAndTangent, &mut points);
        let law = assembler.law(&batch);
        law.scalars(&points.states, &mut scalars);
        set_ellipticity_references::<C>(body, &law, points.states.len(), &mut references);

        sums.fill(Lanes::ZERO);
        let mut total_weight = Lanes::ZERO;
        let mut max_compressibility = Lanes::ZERO;
        for (q, point) in points.states.iter().enumerate() {
            let (margins, outputs) = scalars[q * scalars_per_point..][..scalars_per_point].split_at(positive);
            let weight = match averaging {
                Averaging::Weighted => points.dx[q],
                Averaging::Unweighted => Lanes::splat(1.0),
            };
            total_weight += weight;
            point_fields.fill(&point.strain, &point.stress, outputs, &mut values);
            for (sum, value) in sums.iter_mut().zip(&values) {
                *sum += weight * *value;
            }

            let location = |lane| assembler.gauss_point_location(&batch, lane, q);
            for (minimum, margin) in extremes.margins.iter_mut().zip(margins) {
                minimum.include_lanes(*margin, location);
            }
            let ellipticity_bound = ellipticity_bound.min(extremes.ellipticity.value);
            extremes.ellipticity.include_lanes(references[q].margin(&point.tangent, ellipticity_bound), location);
            if !is_solid {
                max_compressibility = max_compressibility.zip(compressibility(&point.tangent), f64::max);
            } else if q == 0 {
                max_compressibility = compressibility_of_solid(&point.tangent);
            }
            let square = |sum: Lanes, i: usize| sum + multiplicity(i) * point.strain[i] * point.strain[i];
            extremes
                .negated_strain
                .include_lanes(-(0..C).filter(|&i| i != ZZ || is_solid).fold(Lanes::ZERO, square), location);
        }
        extremes
            .compressibility
            .include_lanes(max_compressibility, |lane| assembler.gauss_point_location(&batch, lane, 0));

        for (sum, range) in sums.iter_mut().zip(&mut extremes.ranges) {
            *sum = *sum / total_weight;
            if body.is_uniform() {
                range.include_lanes(*sum);
            }
        }
        for (lane, &cell) in batch.cells().iter().enumerate() {
            let cell = cell as usize;
            let cell_means = &mut means[(cell - first) * fields..][..fields];
            for (mean, sum) in cell_means.iter_mut().zip(&sums) {
                *mean = sum.0[lane];
            }
            if !body.is_rigid(cell) {
                extremes.half_work += cell_means[energy_density] * total_weight.0[lane];
            }
            if !body.is_uniform() {
                let present = present
                    .entry(body.region_map.region_of(cell))
                    .or_insert_with(|| point_fields.present_in(body, cell));
                for (field, mean) in cell_means.iter_mut().enumerate() {
                    if present[field] { extremes.ranges[field].include(*mean) } else { *mean = f64::NAN }
                }
            }
        }
    }
    extremes
}
