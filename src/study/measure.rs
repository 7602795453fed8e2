//! From a solution to the numbers of a run, and the warnings that go with them.

use std::f64::consts::TAU;

use indexmap::IndexMap;
use tipfield_laws::{Material, Tensor};
use tipfield_report::results::{Errors, Extremes, Line, Margin, OpeningProfile, Ring, Run, Timing, Tip};
use tipfield_report::text::number;
use tipfield_solver::internal::{Effort, Least, Strategy, between, distance, show};
use tipfield_solver::{Point, Sample, Solution};

use super::{Setup, maps};
use crate::case::{Case, Exact};

/// A margin below this share of its value at rest draws a warning.
const SMALL_MARGIN: f64 = 0.3;
/// A relative interpolation error below this is rounding.
const HELD_EXACTLY: f64 = 1e-11;

pub(super) fn measure(
    case: &Case,
    solution: &Solution,
    setup: &Setup,
    exact: Option<Exact>,
    with_maps: bool,
    mut run: Run,
) -> Run {
    let (survey, material, found) = (solution.survey(), setup.problem.material(), solution.tips());
    let largest = solution.displacements().iter().map(|u| u[0] * u[0] + u[1] * u[1]).fold(0.0, f64::max).sqrt();
    let mut warnings = limit_warnings(solution, material);
    for (index, field) in survey.fields.iter().enumerate() {
        match survey.range(index) {
            Some([min, max]) => drop(run.extrema.insert(field.clone(), Extremes { max, min })),
            None => warnings.push(format!("`{field}` is not finite in some cells, so it is left out")),
        }
    }
    let mut probes = IndexMap::new();
    for (name, point) in &case.probes {
        match solution.at(*point) {
            Ok(sample) => drop(
                probes.insert(name.clone(), columns(&sample).map(|(name, value)| (name.to_owned(), value)).collect()),
            ),
            Err(error) => warnings.push(format!("the probe `{name}` has no value on this level: {error}")),
        }
    }
    let apparent = !is_linear(material, solution);
    warnings.extend(found.iter().flat_map(|tip| tip_warnings(tip, largest)));
    let unsupported = solution.unsupported_tips().into_iter();
    warnings.extend(unsupported.map(|at| {
        format!("no K can be given at {}: a half model needs rollers along the line ahead of its tip", show(at))
    }));
    if let Some(residual) =
        solution.residuals().last().filter(|residual| **residual > setup.settings.tolerance && exact.is_none())
    {
        warnings.push(format!("rounding stops the residual at {}, above the tolerance", number(*residual, 2)));
    }
    let errors = exact.map(|exact| solution.error_norms(&|point| exact.at(point))).map(|norms| Errors {
        l2: norms.l2,
        h1: norms.h1,
        exact_l2: norms.exact_l2,
        exact_h1: norms.exact_h1,
        held_exactly: norms.interpolant_h1 <= HELD_EXACTLY * norms.exact_h1,
        ..Errors::default()
    });
    Run {
        converged: true,
        residuals: solution.residuals().to_vec(),
        margins: Some(survey.margins.iter().map(|(name, least)| (name.clone(), least.value)).collect()),
        margin_places: survey.margins.iter().map(|(name, least)| (name.clone(), least.at)).collect(),
        ellipticity: survey
            .ellipticity
            .value
            .is_finite()
            .then_some(Margin { margin: survey.ellipticity.value, at: survey.ellipticity.at }),
        largest_displacement: Some(largest),
        probes: Some(probes),
        tips: Some(found.iter().map(|tip| tip_results(tip, apparent)).collect()),
        errors: errors.filter(|errors| (errors.l2 + errors.h1).is_finite()),
        reactions: solution.reactions().into_iter().map(|(side, force)| (side.to_owned(), force)).collect(),
        lines: case.lines.iter().map(|(name, ends)| (name.clone(), line(solution, *ends, &found))).collect(),
        rigid_motions: solution.free_motions().iter().map(ToString::to_string).collect(),
        maps: with_maps.then(|| maps::sample(solution, &found, &case.plan.presentation.maps)),
        timing: timing(solution.effort()),
        warnings,
        ..run
    }
}

fn columns(sample: &Sample) -> impl Iterator<Item = (&str, f64)> {
    ["ux", "uy"]
        .into_iter()
        .zip(sample.displacement)
        .chain(sample.fields.iter().map(|(name, value)| (name.as_str(), *value)))
}

fn line(solution: &Solution, [from, to]: [Point; 2], tips: &[tipfield_solver::Tip]) -> Line {
    let samples = solution.along(from, to);
    let mut line = Line::new();
    for (row, (share, sample)) in samples.iter().enumerate() {
        let at = between(from, to, *share);
        let r = tips.iter().map(|tip| distance(tip.at, at)).reduce(f64::min);
        let scaled = |field| Some((TAU * r?).sqrt() * sample.as_ref()?.field(field)?);
        let near_tip = [("r", r), ("sqrt_2pi_r_T22", scaled("T22")), ("sqrt_2pi_r_T21", scaled("T21"))];
        let near_tip = near_tip.into_iter().filter_map(|(name, value)| Some((name, value?)));
        for (name, value) in [("s", distance(from, at)), ("x", at[0]), ("y", at[1])]
            .into_iter()
            .chain(sample.iter().flat_map(columns))
            .chain(near_tip)
        {
            line.entry(name.to_owned()).or_insert_with(|| vec![None; samples.len()])[row] = Some(value);
        }
    }
    line
}

/// Whether the law keeps its tangent at rest over the range of strain that the solution has.
fn is_linear(material: &Material, solution: &Solution) -> bool {
    let [xx, yy, xy] = ["eps11", "eps22", "eps21"].map(|field| solution.range(field).unwrap_or_default());
    let rest = material.at_rest().tangent;
    let corners: Vec<Tensor> = (0..8).map(|k| Tensor::new(xx[k & 1], yy[k >> 1 & 1], 0.0, xy[k >> 2])).collect();
    let is_same = |tangent: [[f64; 4]; 4]| {
        tangent.as_flattened().iter().zip(rest.as_flattened()).all(|(a, b)| (a - b).abs() <= 1e-9 * rest[0][0].abs())
    };
    material.at_each(&corners).iter().all(|state| state.is_some_and(|state| is_same(state.tangent)))
}

fn limit_warnings(solution: &Solution, material: &Material) -> Vec<String> {
    let (survey, at_rest) = (solution.survey(), material.scalars_at(material.at_rest()));
    let state = |least: &Least| format!("{} at {}", number(least.value, 3), show(least.at));
    let small = survey.margins.iter().zip(at_rest).filter(|((_, least), rest)| least.value < SMALL_MARGIN * rest);
    let mut warnings: Vec<String> = small
        .map(|((name, least), _)| format!("near the edge of the law's domain: {name} falls to {}", state(least)))
        .collect();
    if survey.ellipticity.value <= 0.0 {
        warnings.push(format!(
            "ellipticity is lost, so the solution may depend on the mesh: its margin is {}",
            state(&survey.ellipticity)
        ));
    } else if survey.ellipticity.value < SMALL_MARGIN {
        warnings.push(format!("near loss of ellipticity: its margin falls to {}", state(&survey.ellipticity)));
    }
    warnings
}

fn tip_warnings(tip: &tipfield_solver::Tip, largest_displacement: f64) -> Vec<String> {
    let (at, mut warnings) = (show(tip.at), Vec::new());
    if tip.rings.is_empty() {
        warnings.push(format!(
            "no K can be given at {at}: no ring fits around the tip along straight, free faces; refine the mesh there"
        ));
    } else if tip.crowded {
        warnings.push(format!("K at {at} is rough: its one ring touches the cells at the tip; refine the mesh there"));
    }
    let deepest = tip.opening.iter().map(|point| -point.opening).fold(0.0, f64::max);
    if deepest > 1e-6 * largest_displacement {
        warnings.push(format!(
            "the faces of the crack at {at} overlap by up to {}: the model has no contact",
            number(deepest, 2)
        ));
    }
    warnings
}

fn tip_results(tip: &tipfield_solver::Tip, apparent: bool) -> Tip {
    let (mean, column) = (tip.intensity(), |pick: fn(&tipfield_solver::internal::Opening) -> f64| {
        tip.opening.iter().map(pick).collect()
    });
    let spread = tip.spread().into_iter().flat_map(|spread| [("K_I", spread.k1), ("K_II", spread.k2), ("J", spread.j)]);
    Tip {
        at: tip.at,
        k1: mean.map(|mean| mean.k1),
        k2: mean.map(|mean| mean.k2),
        j: mean.map(|mean| mean.j),
        spread: spread.map(|(name, value)| (name.to_owned(), value)).collect(),
        apparent,
        half_model: tip.half_model,
        direction: tip.direction,
        rings: tip
            .rings
            .iter()
            .map(|ring| Ring { radius: ring.radius, k1: ring.intensity.k1, k2: ring.intensity.k2, j: ring.intensity.j })
            .collect(),
        profile: OpeningProfile {
            r: column(|point| point.distance),
            opening: column(|point| point.opening),
            sliding: column(|point| point.sliding),
        },
    }
}

fn timing(effort: &Effort) -> Timing {
    let phases = [
        ("set-up", effort.setup),
        ("coarse levels", effort.coarse),
        ("assembly", effort.assembly),
        ("linear solves", effort.linear),
    ];
    let linear_solver = match effort.strategy {
        Strategy::Multigrid => "multigrid",
        Strategy::Cholesky => "cholesky",
        Strategy::Lu => "lu",
    };
    Timing {
        seconds: phases.into_iter().map(|(phase, time)| (phase.to_owned(), time.as_secs_f64())).collect(),
        newton_steps: effort.newton_steps,
        krylov_steps: effort.krylov_steps,
        load_steps: effort.load_steps,
        linear_solver: linear_solver.to_owned(),
    }
}
