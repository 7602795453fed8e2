//! Chooses how often each cell is bisected, from the error indicators of each goal.
//!
//! The error is spread equally: each cell is bisected until the predicted indicator of its parts is below a threshold.
//! The threshold is the one that gives the planned reduction of the total error.

use indexmap::IndexMap;
use tipfield_mesh::{Bisections, Mesh};
use tipfield_results::Run;
use tipfield_solver::Solution;

use super::goals::{Request, Subject, is_under_resolved};
use super::history::RelativeError;

/// The least and the greatest factor by which one refinement plans to reduce an error, in the plane and in a solid. The
/// least makes two meshes differ enough for their difference to measure the error.
const REDUCTIONS: [[f64; 2]; 2] = [[3.0, 12.0], [1.4, 4.0]];
/// K and J may take smaller steps, since their estimate does not rest on the difference between meshes alone.
const LEAST_REDUCTION_AT_CRACKS: f64 = 1.7;
/// The error falls as the number of unknowns to minus this power, in the plane and in a solid with a crack front. The
/// limits are 2 and 1, and these values are measured on meshes of moderate size.
const RATES: [f64; 2] = [2.3, 0.9];
/// The bisections that keep the mesh conforming reduce the error too, so a reduction is raised to this power before the
/// cells are marked.
const CLOSURE_EXPONENTS: [f64; 2] = [0.85, 0.65];
/// A refinement aims this far below the tolerance, since a miss would cost another solve.
const OVERSHOOT: f64 = 1.3;
/// The most bisections of a whole cell in one refinement. After more, the indicators would no longer describe it.
const MAX_BISECTIONS: u8 = 4;
/// The most times that the cells at a singularity are halved in one refinement, under a linear and a nonlinear law. The
/// smaller steps stop nearer to the limits of the law.
const MAX_HALVINGS: [u8; 2] = [5, 2];
/// The fraction of the indicator of a cell at a singularity that comes from its parts away from the singularity.
const REGULAR_FRACTION: f64 = 0.05;
/// No cell is made smaller than this fraction of the body.
const MIN_CELL_SIZE: f64 = 1e-7;

/// The error indicators of one goal.
struct Indicators {
    of_cells: Vec<f64>,
    /// The largest estimated relative error of the goal's quantities, or infinity if one has no estimate yet.
    error: f64,
}

pub(super) struct Marking {
    goals: IndexMap<Subject, Indicators>,
    /// The indicators of each diffusion field, unless the mesh represents it exactly.
    fields: Vec<Option<Vec<f64>>>,
    /// The cells at the requested probes, which are always refined, since a value at a point depends on its own cell.
    probe_cells: Vec<usize>,
    is_under_resolved: bool,
    tolerance: f64,
}

impl Marking {
    pub fn new(request: &Request, run: &Run, solution: &Solution) -> Self {
        let stress_errors = solution.stress_errors();
        let mut goals = IndexMap::new();
        let mut probe_cells = Vec::new();
        for subject in request.subjects.values() {
            if goals.contains_key(subject) {
                continue;
            }
            // Without an adjoint solution, the error in the energy is the best guide.
            let adjoint_errors = request.goal(subject, run, solution).and_then(|goal| solution.adjoint_errors(&goal));
            let weights = adjoint_errors.as_ref().unwrap_or(&stress_errors);
            let of_cells = stress_errors.iter().zip(weights).map(|(error, weight)| error * weight).collect();
            goals.insert(subject.clone(), Indicators { of_cells, error: 0.0 });
            if let Subject::Displacement { probe } | Subject::Field { probe } = subject {
                let points = solution.mesh().locate(request.probes[*probe]).unwrap_or_default();
                probe_cells.extend(points.iter().map(|point| point.cell));
            }
        }
        let has_cracks = goals.keys().any(|subject| matches!(subject, Subject::Cracks(_)));
        let is_under_resolved = has_cracks && is_under_resolved(run);
        Self { goals, fields: solution.field_errors(), probe_cells, is_under_resolved, tolerance: 0.0 }
    }

    pub fn is_under_resolved(&self) -> bool {
        self.is_under_resolved
    }

    /// The sum of the indicators of each goal.
    pub fn totals(&self) -> IndexMap<Subject, f64> {
        self.goals.iter().map(|(subject, goal)| (subject.clone(), goal.of_cells.iter().sum())).collect()
    }

    /// The sum of the indicators of each field.
    pub fn field_totals(&self) -> Vec<Option<f64>> {
        self.fields.iter().map(|field| Some(field.as_ref()?.iter().sum())).collect()
    }

    pub fn set_errors(&mut self, errors: &[RelativeError], tolerance: f64) {
        self.tolerance = tolerance;
        for RelativeError { subject, value, .. } in errors {
            if let Some(goal) = subject.as_ref().and_then(|subject| self.goals.get_mut(subject)) {
                goal.error = goal.error.max(*value);
            }
        }
    }

    /// Each cell's part of the estimated relative error, for the goal in which it is largest.
    pub fn relative_errors(&self) -> Vec<f64> {
        let mut largest = vec![0.0; self.goals[0].of_cells.len()];
        for Indicators { of_cells, error } in self.goals.values() {
            let factor = error.min(1.0) / of_cells.iter().sum::<f64>();
            for (largest, indicator) in largest.iter_mut().zip(of_cells) {
                *largest = f64::max(*largest, factor * indicator);
            }
        }
        largest
    }

    fn largest_error(&self) -> f64 {
        self.goals.values().map(|goal| goal.error).fold(0.0, f64::max)
    }

    /// The factor by which the next mesh should reduce an error.
    fn reduction(&self, mesh: &Mesh, error: f64) -> f64 {
        let [least, greatest] = REDUCTIONS[usize::from(mesh.is_solid())];
        let has_only_cracks = self.goals.keys().all(|subject| matches!(subject, Subject::Cracks(_)));
        let least = if has_only_cracks { least.min(LEAST_REDUCTION_AT_CRACKS) } else { least };
        (OVERSHOOT * error / self.tolerance).clamp(least, greatest)
    }

    /// The factor by which the number of unknowns should grow.
    pub fn planned_growth(&self, mesh: &Mesh) -> f64 {
        self.reduction(mesh, self.largest_error()).powf(1.0 / RATES[usize::from(mesh.is_solid())])
    }

    /// The bisections of each cell. The planned reduction of each error is raised to the power `exponent`.
    pub fn bisections(&self, mesh: &Mesh, is_singular: &[bool], exponent: f64, is_linear: bool) -> Vec<Bisections> {
        let dimension = mesh.dimension() as u8;
        let cells =
            Vec::from_iter((0..mesh.cells().len()).map(|cell| CellModel::new(mesh, cell, is_singular, is_linear)));
        let exponent = exponent * CLOSURE_EXPONENTS[usize::from(mesh.is_solid())];
        let reduction = |error: f64| self.reduction(mesh, error).powf(exponent);
        let largest_error = self.largest_error();
        let of_fields = self.fields.iter().flatten().map(|indicators| (indicators, largest_error));

        let mut all = vec![Bisections::default(); cells.len()];
        for (indicators, error) in self.goals.values().map(|goal| (&goal.of_cells, goal.error)).chain(of_fields) {
            let threshold = threshold(&cells, indicators, reduction(error));
            for ((all, cell), indicator) in all.iter_mut().zip(&cells).zip(indicators) {
                let own = cell.bisections(*indicator, threshold);
                all.everywhere = all.everywhere.max(own.everywhere);
                all.at_singularity = all.at_singularity.max(own.at_singularity);
            }
        }
        for &cell in &self.probe_cells {
            all[cell].everywhere = all[cell].everywhere.max(dimension.min(cells[cell].max.everywhere));
        }
        for (all, cell) in all.iter_mut().zip(&cells).filter(|_| self.is_under_resolved) {
            all.at_singularity = all.at_singularity.max(dimension.min(cell.max.at_singularity));
        }
        all
    }
}

/// The threshold at which the predicted sum of the indicators falls by the factor `reduction`, or as far as it can.
fn threshold(cells: &[CellModel], indicators: &[f64], reduction: f64) -> f64 {
    const SEARCH_STEPS: usize = 12;
    let total: f64 = indicators.iter().sum();
    let predicted = |threshold: f64| -> f64 {
        cells
            .iter()
            .zip(indicators)
            .map(|(cell, &error)| cell.predicted(error, cell.bisections(error, threshold)))
            .sum()
    };
    // Cells that cannot be refined enough must not cause the refinement of all others.
    let target = (total / reduction).max(2.0 * predicted(0.0)).min(total.midpoint(predicted(0.0)));
    let mut high = indicators.iter().copied().fold(0.0, f64::max);
    let mut low = 1e-4 * total / cells.len() as f64;
    for _ in 0..SEARCH_STEPS {
        let middle = low.sqrt() * high.sqrt();
        if predicted(middle) <= target { low = middle } else { high = middle }
    }
    low
}

/// How the indicator of a cell falls when the cell is bisected. With quadratic elements it falls as h⁴ where the
/// solution is smooth, and as h at a crack tip.
struct CellModel {
    is_singular: bool,
    /// The factor on h of one bisection, 2^(−1/d) in d dimensions.
    size_factor: f64,
    /// The factor on the length of front in a part, for each bisection. It is 1 in the plane.
    front_factor: f64,
    max: Bisections,
}

impl CellModel {
    fn new(mesh: &Mesh, cell: usize, is_singular: &[bool], is_linear: bool) -> Self {
        let dimension = mesh.dimension() as u8;
        let halvings_left = (mesh.cell_diameter(cell) / (MIN_CELL_SIZE * mesh.diameter())).log2() as u8;
        let is_singular = mesh.cells()[cell].corners().iter().any(|&node| is_singular[node as usize]);
        let max_halvings = if is_singular { MAX_HALVINGS[usize::from(!is_linear)].min(halvings_left) } else { 0 };
        let size_factor = (-1.0 / f64::from(dimension)).exp2();
        Self {
            is_singular,
            size_factor,
            front_factor: if mesh.is_solid() { size_factor } else { 1.0 },
            max: Bisections {
                everywhere: MAX_BISECTIONS.min(dimension * halvings_left),
                at_singularity: dimension * max_halvings,
            },
        }
    }

    /// The parts of an indicator that come from smooth and from singular behaviour.
    fn parts(&self, indicator: f64) -> [f64; 2] {
        let regular = if self.is_singular { REGULAR_FRACTION * indicator } else { indicator };
        [regular, indicator - regular]
    }

    fn bisections(&self, indicator: f64, threshold: f64) -> Bisections {
        let [mut regular, mut singular] = self.parts(indicator);
        let mut bisections = Bisections::default();
        while regular > threshold && bisections.everywhere < self.max.everywhere {
            regular *= self.size_factor.powi(4) / 2.0;
            bisections.everywhere += 1;
        }
        while singular > threshold && bisections.at_singularity < self.max.at_singularity {
            singular *= self.size_factor * self.front_factor;
            bisections.at_singularity += 1;
        }
        bisections
    }

    /// The predicted sum of the indicators of the cell's parts.
    fn predicted(&self, indicator: f64, Bisections { everywhere, at_singularity }: Bisections) -> f64 {
        let [regular, singular] = self.parts(indicator);
        regular * self.size_factor.powi(4 * i32::from(everywhere))
            + singular * self.size_factor.powi(at_singularity.max(everywhere).into())
    }
}
