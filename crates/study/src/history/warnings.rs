//! The warnings of a history. Those of its steps are merged by their codes, so that a long history has few.

use tipfield_case::Timeline;
use tipfield_results::text::number;
use tipfield_results::{Code, Run, Warning, WarningOverTime};
use tipfield_solver::{Problem, Solution, State};

use super::TIME_DIGITS;

/// A displacement below this fraction of the largest in the history may be the solver's error, so it draws no warning.
const NEGLIGIBLE_DISPLACEMENT: f64 = 1e-6;
/// The largest change of a field within a linear and a quadratic cell, as a fraction of its range over the history.
const MAX_CHANGE_IN_CELL: [f64; 2] = [0.75, 0.9];
/// The largest estimated error of the time steps, as a fraction of a field's range.
const MAX_TIME_ERROR: f64 = 0.01;

/// Takes the warnings of one step from its results, and adds those about its transient fields.
pub(super) fn of_step(run: &mut Run, solution: &Solution, state: &State) -> Vec<Warning> {
    let is_unloaded =
        run.largest_displacement.is_some_and(|own| own < NEGLIGIBLE_DISPLACEMENT * state.largest_displacement());
    let mut warnings = std::mem::take(&mut run.warnings);
    // The derived quantities are judged at the end, when the whole history is known.
    warnings.retain(|warning| !is_unloaded && warning.code != Code::DerivedWithoutValue);
    let problem = solution.equations().problem();
    for (index, field) in problem.diffusions().iter().enumerate().filter(|(_, field)| field.is_transient()) {
        let (change, at) = problem.largest_change_in_a_cell(index);
        if change > MAX_CHANGE_IN_CELL[problem.space_of(index).order() - 1] * state.range_of(index) {
            warnings.push(Code::SteepField.warning(format!(
                "`{}` changes by {}% of its range within one cell at {at}, so the mesh does not resolve it; refine \
                 the mesh there, or do not use the results of these times",
                field.name,
                number(100.0 * change / state.range_of(index), 2)
            )));
        }
    }
    warnings
}

/// Adds the warnings of a step. They replace the earlier warnings that have their codes, but keep the first time of those.
pub(super) fn merge(all: &mut Vec<WarningOverTime>, of_step: Vec<Warning>, time: f64) {
    let replaced = Vec::from_iter(all.extract_if(.., |known| of_step.iter().any(|new| new.code == known.code)));
    for Warning { code, text } in of_step {
        let first = replaced.iter().find(|known| known.code == code).map_or(time, |known| known.times[0]);
        all.push(WarningOverTime { code, text, times: [first, time] });
    }
}

/// The merged warnings, each with the times at which it holds.
pub(super) fn with_times(all: Vec<WarningOverTime>, timeline: &Timeline) -> Vec<Warning> {
    let with_span = |WarningOverTime { code, text, times }| {
        let [first, last] = times.map(|time| number(time, TIME_DIGITS));
        code.warning(match times[0] == times[1] {
            true if timeline.times == [times[0]] => text,
            true => format!("at t = {first}, {text}"),
            false => format!("at t = {last} (and first at t = {first}), {text}"),
        })
    };
    all.into_iter().map(with_span).collect()
}

/// A warning for each field whose time steps are too long.
pub(super) fn coarse_steps(problem: &Problem, late_errors: &[f64]) -> Vec<Warning> {
    let errors = problem.diffusions().iter().zip(late_errors).map(|(field, error)| (&field.name, *error));
    let warning = |(name, error): (&String, f64)| {
        Code::CoarseSteps.warning(format!(
            "the time steps are too long for `{name}`, which may be off by {}% of its range; take more steps, or set \
             `mesh.levels: 3` to measure the error",
            number(100.0 * error, 2)
        ))
    };
    errors.filter(|(_, error)| *error > MAX_TIME_ERROR).map(warning).collect()
}
