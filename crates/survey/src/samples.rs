//! Compares the estimates of a solved problem with its true errors.

use tipfield_results::{CaseResults, Code, Key, Measure, Run, Trend};

use crate::reference::{TrueValue, Truth};

/// An error is judged only if the uncertainty of the true value is below this fraction of it. That omits the smallest
/// errors, which are the easiest to bound.
const MAX_UNCERTAINTY: f64 = 0.3;
/// The least relative uncertainty of a true value. It omits the results that are exact by symmetry or by equilibrium.
const SOLVER_ERROR: f64 = 1e-8;
/// A value below this fraction of the largest of its kind is zero by symmetry, or nearly so.
const NEARLY_ZERO: f64 = 0.02;
/// The warnings that say that K may be inaccurate.
const DOUBTS: [Code; 6] = [
    Code::CoarseMesh,
    Code::NoEstimate,
    Code::KRough,
    Code::KDiffersFromJ,
    Code::KDiffersFromOpening,
    Code::KPathDependent,
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Intensity,
    EnergyReleaseRate,
    Reaction,
    Displacement,
    Stress,
}

impl Kind {
    pub const ALL: [Self; 5] =
        [Self::Intensity, Self::EnergyReleaseRate, Self::Reaction, Self::Displacement, Self::Stress];

    pub fn of(quantity: &str) -> Self {
        match Key::parse(quantity).measure() {
            Some(Measure::Intensity) => Self::Intensity,
            Some(Measure::EnergyReleaseRate) => Self::EnergyReleaseRate,
            Some(Measure::Force) => Self::Reaction,
            Some(Measure::Displacement) => Self::Displacement,
            _ => Self::Stress,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Intensity => "K",
            Self::EnergyReleaseRate => "J",
            Self::Reaction => "reactions",
            Self::Displacement => "displacements",
            Self::Stress => "stresses",
        }
    }
}

/// A true error and the claim that was made about it. Both are relative to the largest true value of their kind.
#[derive(Clone, Debug)]
pub(crate) struct Sample {
    pub kind: Kind,
    pub error: f64,
    /// The estimate, the error bar or the requested error. A sequence that does not converge makes no claim.
    pub claim: Option<f64>,
    pub label: String,
}

/// The true relative error of the K of a run, and whether a warning doubts it.
pub(crate) struct Warned {
    pub error: f64,
    pub is_doubted: bool,
    pub label: String,
}

#[derive(Default)]
pub(crate) struct Samples {
    pub problems: usize,
    pub single_mesh: Vec<Sample>,
    pub warnings: Vec<Warned>,
    pub error_bars: Vec<Sample>,
    /// The worst quantity of each request for an accuracy. A request that was not met makes no claim.
    pub requests: Vec<Sample>,
}

/// The largest true value of a kind.
pub(crate) fn scale(truth: &Truth, kind: Kind) -> f64 {
    let values = truth.quantities().filter(|(name, _)| Kind::of(name) == kind).map(|(_, exact)| exact.value.abs());
    if kind == Kind::Intensity { values.fold(0.0, f64::hypot) } else { values.fold(0.0, f64::max) }
}

/// The probe values and reactions whose true values are known well enough to judge a request for `tolerance`.
pub(crate) fn requestable(truth: &Truth, tolerance: f64) -> Vec<&String> {
    let is_known = |(name, exact): &(&String, &TrueValue)| {
        let is_small = exact.value.abs() <= NEARLY_ZERO * scale(truth, Kind::of(name));
        !name.starts_with("tips.") && !is_small && exact.uncertainty < MAX_UNCERTAINTY * tolerance * exact.value.abs()
    };
    truth.quantities().filter(is_known).map(|(name, _)| name).collect()
}

fn sample(truth: &Truth, quantity: &str, value: f64, claim: Option<f64>, label: &str) -> Option<Sample> {
    let (exact, kind) = (truth.get(quantity)?, Kind::of(quantity));
    let error = (value - exact.value).abs();
    let scale = scale(truth, kind);
    let label = format!("{quantity} of {label}");
    (exact.uncertainty.max(SOLVER_ERROR * scale) < MAX_UNCERTAINTY * error).then(|| Sample {
        kind,
        error: error / scale,
        claim: claim.map(|claim| claim / scale),
        label,
    })
}

impl Samples {
    pub fn append(&mut self, mut other: Self) {
        self.problems += other.problems;
        self.single_mesh.append(&mut other.single_mesh);
        self.warnings.append(&mut other.warnings);
        self.error_bars.append(&mut other.error_bars);
        self.requests.append(&mut other.requests);
    }

    /// Adds the samples of a mesh convergence study.
    pub fn add_levels(&mut self, results: &CaseResults, truth: &Truth, label: &str) {
        self.problems += 1;
        for run in &results.runs {
            let label = format!("{label}, level {}", run.level);
            self.add_warning(run, truth, &label);
            let values = run.quantities();
            for (quantity, &estimate) in &run.estimates {
                if matches!(Key::parse(quantity), Key::Tip { .. } | Key::Front { summary: "mean", .. }) {
                    self.single_mesh.extend(sample(truth, quantity, values[quantity], Some(estimate), &label));
                }
            }
        }
        for study in results.refinement.iter().filter(|study| study.trend != Trend::Settled) {
            let finest = study.values[study.values.len() - 1];
            self.error_bars.extend(sample(truth, &study.quantity, finest, study.error_bar, label));
        }
    }

    fn add_warning(&mut self, run: &Run, truth: &Truth, label: &str) {
        let Some(exact) = truth.intensities() else { return };
        let on_fronts = run.fronts().iter().flat_map(|front| &front.points).map(|point| point.values());
        let values = run.tips().iter().map(|tip| tip.values()).chain(on_fronts);
        let errors = values.flat_map(|values| (0..3).filter_map(move |mode| Some((values[mode]? - exact[mode]).abs())));
        if let Some(error) = errors.reduce(f64::max) {
            let is_doubted = run.warnings.iter().any(|warning| DOUBTS.contains(&warning.code));
            self.warnings.push(Warned {
                error: error / scale(truth, Kind::Intensity),
                is_doubted,
                label: label.to_owned(),
            });
        }
    }

    /// Adds the sample of a case that requests an accuracy.
    pub fn add_request(&mut self, results: &CaseResults, truth: &Truth, label: &str) {
        let Some((run, adaptation)) = results.runs.last().and_then(|run| Some((run, run.adaptation.as_ref()?))) else {
            return;
        };
        let values = run.quantities();
        let relative = |quantity: &String| {
            let (exact, kind) = (truth.get(quantity)?, Kind::of(quantity));
            let scale = if kind == Kind::Intensity { scale(truth, kind) } else { exact.value.abs() };
            let error = (values.get(quantity)? - exact.value).abs() / scale;
            let claim = adaptation.met.then_some(adaptation.tolerance);
            let label = format!("{quantity} of {label}");
            (exact.uncertainty < MAX_UNCERTAINTY * adaptation.tolerance * scale).then_some(Sample {
                kind,
                error,
                claim,
                label,
            })
        };
        self.requests.extend(adaptation.scales.keys().filter_map(relative).max_by(|a, b| a.error.total_cmp(&b.error)));
    }
}
