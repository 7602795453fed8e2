//! One pass over all Gauss points: the cell means of the fields, and how near the law came to its limits.

use rayon::prelude::*;
use tipfield_algebra::{Pair, chunk_length};
use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::{Ellipticity, Hypothesis, Material, Need, XX, XY, YY, ZZ};

use crate::Point;
use crate::equations::{Batch, Equations, Workspace};

/// The fields of every law. `eps33` comes last, since only plane stress reports it.
const FIELDS: [&str; 10] = ["T11", "T22", "T33", "T21", "eps11", "eps22", "eps21", "tr_eps", "sed", "eps33"];

/// The values of [`FIELDS`].
#[inline(always)]
pub(super) fn field_values(e: &[Lanes; 4], t: &[Lanes; 4]) -> [Lanes; 10] {
    let sed = 0.5 * (t[XX] * e[XX] + t[YY] * e[YY] + t[ZZ] * e[ZZ]) + t[XY] * e[XY];
    [t[XX], t[YY], t[ZZ], t[XY], e[XX], e[YY], e[XY], e[XX] + e[YY] + e[ZZ], sed, e[ZZ]]
}

/// How many of [`FIELDS`] a material reports.
pub(super) fn common_fields(material: &Material) -> usize {
    FIELDS.len() - usize::from(material.hypothesis() == Hypothesis::PlaneStrain)
}

/// The least value of something, and its place.
#[derive(Clone, Copy, Debug)]
pub struct Least {
    pub value: f64,
    pub at: Point,
}

impl Least {
    const NONE: Self = Self { value: f64::INFINITY, at: [0.0; 2] };

    #[inline(always)]
    fn meet(&mut self, values: Lanes, place: impl Fn(usize) -> Point) {
        if !(values - self.value).all_positive() {
            for (lane, &value) in values.0.iter().enumerate() {
                if value < self.value {
                    *self = Self { value, at: place(lane) };
                }
            }
        }
    }
}

/// The fields of a solution, and its margins.
pub struct Survey {
    pub fields: Vec<String>,
    /// The area-weighted mean of each field in turn, cell after cell.
    means: Vec<f64>,
    ranges: Vec<[f64; 2]>,
    /// Of each of the law's `positive` names.
    pub margins: Vec<(String, Least)>,
    pub ellipticity: Least,
    pub largest_strain_at: Point,
}

impl Survey {
    /// The names of the fields that a material has.
    pub fn field_names(material: &Material) -> Vec<String> {
        let outputs = material.definition().outputs.iter().map(|(name, _)| name.clone());
        FIELDS[..common_fields(material)].iter().map(|name| (*name).to_owned()).chain(outputs).collect()
    }

    /// `u` must lie in the law's domain.
    pub(crate) fn new(equations: &Equations, u: &[Pair]) -> Self {
        let (cells, material) = (equations.problem.mesh.cells().len(), &equations.problem.material);
        let (fields, length) = (Self::field_names(material), chunk_length(cells));
        let mut means = vec![0.0; cells * fields.len()];
        let parts = means.par_chunks_mut(length * fields.len()).enumerate().map(|(chunk, means)| {
            vectorised(
                #[inline(always)]
                || survey_cells(equations, u, chunk * length, means),
            )
        });
        let parts: Vec<_> = parts.collect();
        let least = |index: usize| {
            parts.iter().map(|part| part.0[index]).fold(Least::NONE, |a, b| if b.value < a.value { b } else { a })
        };
        let range = |field: usize| {
            parts.iter().map(|part| part.1[field]).fold(EMPTY, |[low, high], [a, b]| [low.min(a), high.max(b)])
        };
        let positive = &material.definition().positive;
        Self {
            ranges: (0..fields.len()).map(range).collect(),
            margins: positive.iter().enumerate().map(|(index, (name, _))| (name.clone(), least(index))).collect(),
            ellipticity: least(positive.len()),
            largest_strain_at: least(positive.len() + 1).at,
            fields,
            means,
        }
    }

    /// The means of one field, cell after cell.
    pub fn means(&self, field: usize) -> impl Iterator<Item = f64> {
        self.means.iter().skip(field).step_by(self.fields.len()).copied()
    }

    pub fn mean(&self, field: usize, cell: usize) -> f64 {
        self.means[cell * self.fields.len() + field]
    }

    /// The least and the largest mean, unless some mean is not finite, as a law's output may not be.
    pub fn range(&self, field: usize) -> Option<[f64; 2]> {
        Some(self.ranges[field]).filter(|[low, high]| (high - low).is_finite())
    }
}

const EMPTY: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

/// Fills in the means of the cells from `first`. Returns the least of each `positive` name, of the ellipticity margin
/// and of minus the strain's size, and then the range of each field.
#[inline(always)]
fn survey_cells(equations: &Equations, u: &[Pair], first: usize, means: &mut [f64]) -> (Vec<Least>, Vec<[f64; 2]>) {
    let material = &equations.problem.material;
    let (positive, outputs) = (material.definition().positive.len(), material.definition().outputs.len());
    let (common, ellipticity) = (common_fields(material), Ellipticity::new(material));
    let fields = common + outputs;
    let (mut least, mut ranges) = (vec![Least::NONE; positive + 2], vec![EMPTY; fields]);
    let (mut work, mut scalars, mut sums) = (Workspace::default(), Vec::new(), vec![Lanes::ZERO; fields]);
    for batch in Batch::gather(&equations.problem.mesh, first..first + means.len() / fields) {
        // A tangent that is not finite, as at a cusp of the law, does not spoil the stress.
        let _ = work.load(equations, &batch, u, Need::StressAndTangent);
        scalars.resize(work.points.len() * (positive + outputs), Lanes::ZERO);
        material.response().scalars(&work.points, &mut scalars);
        sums.fill(Lanes::ZERO);
        let mut cell_area = Lanes::ZERO;
        for (q, (point, &area)) in work.points.iter().zip(&work.areas).enumerate() {
            let place = |lane| batch.position(equations, lane, q);
            let (margins, outputs) = scalars[q * (positive + outputs)..][..positive + outputs].split_at(positive);
            for (sum, value) in sums.iter_mut().zip(&field_values(&point.strain, &point.stress)[..common]) {
                *sum += area * *value;
            }
            for (sum, value) in sums[common..].iter_mut().zip(outputs) {
                *sum += area * *value;
            }
            cell_area += area;
            for (least, margin) in least.iter_mut().zip(margins) {
                least.meet(*margin, place);
            }
            let margin = ellipticity.margin(&point.tangent, least[positive].value);
            least[positive].meet(margin, place);
            let e = &point.strain;
            least[positive + 1].meet(-(e[XX] * e[XX] + e[YY] * e[YY] + 2.0 * e[XY] * e[XY]), place);
        }
        for (field, sum) in sums.iter().enumerate() {
            for (&cell, mean) in batch.cells().iter().zip((*sum / cell_area).0) {
                means[(cell as usize - first) * fields + field] = mean;
                let [low, high] = ranges[field];
                ranges[field] = [
                    if mean < low { mean } else { low },
                    if mean <= high {
                        high
                    } else if mean.is_nan() {
                        f64::INFINITY
                    } else {
                        mean
                    },
                ];
            }
        }
    }
    (least, ranges)
}
