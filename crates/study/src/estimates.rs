//! The estimates of the discretisation error from a single mesh, and the warning that they may draw.

use indexmap::IndexMap;
use tipfield_case::Case;
use tipfield_fracture::{AccuracyWarning, Fronts, Tip};
use tipfield_mesh::geometry::{format_point, length};
use tipfield_results::text::number;
use tipfield_results::{Code, Front, Key, Measure, Quantity, Run, Scales};
use tipfield_solver::{Diffusion, PerturbedSolution, Solution};

use crate::postprocess::probe_values;

/// A value counts as zero below this fraction of the scale of its kind, so no error is made relative to less. For K it
/// is the square root, since J is proportional to K².
const MIN_SCALE_FRACTION: f64 = 1e-3;
/// A larger estimated relative error of K draws a warning. In the survey, every K that is 5% off is above this limit,
/// and few of those within 0.5% are.
const WARNING_LIMIT: f64 = 0.025;
/// The factors of safety at a probe, for the error from the rest of the body and for the error within its own cell. On a
/// boundary, patch recovery finds only about half of the latter.
const POLLUTION_SAFETY_FACTOR: f64 = 2.0;
const LOCAL_SAFETY_FACTOR: f64 = 3.5;

/// Adds the estimates of K and J, and a warning if the mesh is too coarse for them. `run` must have its tips and fronts.
pub(super) fn add_at_cracks(case: &Case, tips: &[Tip], fronts: &Fronts, run: &mut Run) {
    let quantities = run.quantities();
    let mut estimates = IndexMap::new();
    for (index, tip) in tips.iter().enumerate() {
        for (quantity, estimate) in Quantity::AT_TIP.into_iter().zip(tip.estimates.into_iter().flatten()) {
            estimates.insert(format!("tips.{index}.{}", quantity.key), estimate);
        }
    }
    for (index, front) in run.fronts().iter().enumerate() {
        for Quantity { key, .. } in Quantity::AT_TIP {
            for (summary, estimate) in Front::SUMMARY.into_iter().zip(front.summary_estimates(key)) {
                estimates.extend(estimate.map(|estimate| (format!("fronts.{index}.{key}.{summary}"), estimate)));
            }
        }
    }
    run.estimates.extend(estimates.into_iter().filter(|(name, _)| quantities.contains_key(name)));

    let scales = ErrorScales::new(run);
    // The error of a locked slip arose while the faces slid, so this step cannot estimate it.
    for tip in tips.iter().filter(|tip| !tip.rings.is_empty() && !tip.has_locked_slip) {
        let k = tip.intensity().map(|k| [k.k1, k.k2, k.k3]);
        let error = scales.relative_error(k, tip.j().unwrap_or_default(), tip.estimates);
        add_warning(case, error, k.is_some(), &format_point(tip.at), run);
    }
    for front in &fronts.all {
        // At a free surface K has no limit, and those points have a warning of their own.
        let points = front.points.iter().filter(|point| point.accuracy_warning != Some(AccuracyWarning::AtSurface));
        let errors = points.map(|point| (scales.relative_error(point.k, point.j, point.estimates), point));
        let rank = |error: Option<f64>| error.unwrap_or(f64::INFINITY);
        if let Some((error, point)) = errors.max_by(|a, b| rank(a.0).total_cmp(&rank(b.0))) {
            let at = tipfield_mesh::Location { point: point.at, is_in_solid: true };
            add_warning(case, error, point.k.is_some(), &format!("{at} on the front"), run);
        }
    }
}

/// Removes the estimates, for a solution whose error also comes from earlier steps or from a coupled field. They cover
/// only a part of that error, which is enough for a warning but not for an error bar.
pub(super) fn withhold_if_partial(solution: &Solution, run: &mut Run) {
    let problem = solution.equations().problem();
    let has_earlier_slip = problem.step.is_some() && problem.has_friction();
    if has_earlier_slip || !problem.diffusions().iter().all(Diffusion::is_plain) {
        run.estimates.clear();
    }
}

/// `error` is the relative error of K or, if there is no K, half of that of J.
fn add_warning(case: &Case, error: Option<f64>, has_k: bool, at: &str, run: &mut Run) {
    let allows_accuracy = case.timeline(run.index).is_none() && !case.plan.has_coupled_field();
    let remedy = if allows_accuracy { "accuracy: 0.1%" } else { "mesh.levels: 3" };
    let (subject, factor) = if has_k { ("stress intensity factor", 1.0) } else { ("J-integral", 2.0) };
    match error {
        None => run.warnings.push(Code::NoEstimate.warning(format!(
            "the discretisation error of the {subject} at {at} could not be estimated; set `mesh.levels: 3` to measure it"
        ))),
        Some(error) if error > WARNING_LIMIT => {
            let size = if factor * error < 1.0 { format!("{}%", number(100.0 * factor * error, 2)) } else { "more than its size".to_owned() };
            run.warnings.push(Code::CoarseMesh.warning(format!(
                "the mesh is too coarse for the {subject} at {at}, which may be off by {size}; refine the mesh, or \
                 set `{remedy}`"
            )));
        }
        Some(_) => {}
    }
}

/// Adds an estimate for each value at a probe: the error that comes from the rest of the body, and for a field also the
/// error within the probe's own cell. The two are added in size, since their signs are not reliable.
pub(super) fn add_at_probes(case: &Case, solution: &Solution, perturbed: &PerturbedSolution, run: &mut Run) {
    let probes = &case.sampling(run.index).probes;
    if probes.is_empty() {
        return;
    }
    let recovered = solution.recovered_at(&Vec::from_iter(probes.iter().map(|probe| probe.at)));
    for (probe, recovered) in probes.iter().zip(recovered) {
        let values = run.probes.as_ref().and_then(|values| values.get(&probe.name));
        let (Some(values), Some(recovered), Ok(moved)) = (values, recovered, perturbed.0.at(probe.at)) else {
            continue;
        };
        let [recovered, moved] =
            [recovered, moved].map(|sample| probe_values(case, run.index, solution, probe, sample));
        for (key, value) in values {
            if let (Some(recovered), Some(moved)) = (recovered.get(key), moved.get(key)) {
                let pollution = POLLUTION_SAFETY_FACTOR * PerturbedSolution::error(*value, *moved).abs();
                let local = LOCAL_SAFETY_FACTOR * (recovered - value).abs();
                run.estimates.insert(format!("probes.{}.{key}", probe.name), pollution + local);
            }
        }
    }
}

/// The values to which the errors of a run's results are relative.
pub(crate) struct ErrorScales {
    values: IndexMap<String, f64>,
    families: Scales,
}

impl ErrorScales {
    pub fn new(run: &Run) -> Self {
        let values = run.quantities();
        let families = Scales::new(values.iter().map(|(name, value)| (name.as_str(), *value)), run.body.as_ref());
        Self { values, families }
    }

    /// The magnitude of a result. For a stress intensity factor it is the magnitude of all modes together, since one
    /// mode may be zero.
    pub fn of(&self, name: &str) -> f64 {
        let value = |name: &str| self.values.get(name).map_or(0.0, |value| value.abs());
        let of_modes = |of_mode: &dyn Fn(&str) -> f64| {
            Quantity::AT_TIP[..3].iter().map(|mode| of_mode(mode.key)).fold(0.0, f64::hypot)
        };
        let largest_on_front = |index, key: &str| {
            value(&format!("fronts.{index}.{key}.max")).max(value(&format!("fronts.{index}.{key}.min")))
        };
        let magnitude = match Key::parse(name) {
            Key::Tip { quantity: tipfield_results::Tip::KINK_ANGLE, .. } => 1f64.to_degrees(),
            key @ Key::Tip { index, .. } if key.measure() == Some(Measure::Intensity) => {
                of_modes(&|key| value(&format!("tips.{index}.{key}")))
            }
            Key::Front { index, quantity, .. } if quantity != Quantity::J.key => {
                of_modes(&|key| largest_on_front(index, key))
            }
            Key::Front { index, quantity, .. } => largest_on_front(index, quantity),
            _ => value(name),
        };
        magnitude.max(self.least(name))
    }

    fn least(&self, name: &str) -> f64 {
        let is_intensity = Key::parse(name).measure() == Some(Measure::Intensity);
        self.families.of(name) * if is_intensity { MIN_SCALE_FRACTION.sqrt() } else { MIN_SCALE_FRACTION }
    }

    /// The largest relative error of the modes `k` or, without them, half of that of J.
    fn relative_error(&self, k: Option<[f64; 3]>, j: f64, estimates: Option<[f64; 4]>) -> Option<f64> {
        let [k1, k2, k3, of_j] = estimates?;
        let (error, scale) = match k {
            Some(k) => (k1.max(k2).max(k3), length(k).max(self.least(Quantity::K_I.key))),
            None => (of_j / 2.0, j.abs().max(self.least(Quantity::J.key))),
        };
        Some(if error == 0.0 { 0.0 } else { error / scale })
    }
}
