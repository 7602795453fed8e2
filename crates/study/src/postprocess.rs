//! From a solution to the numbers of a run.

use indexmap::IndexMap;
use tipfield_algebra::Strategy;
use tipfield_case::{Case, Exact, Probe};
use tipfield_fracture::{Fronts, Tip};
use tipfield_mesh::Point;
use tipfield_mesh::geometry::{distance, distance_to_segment, dot, xy};
use tipfield_results::{Certificate, Check, CheckKind, Code, Errors, Extremes, Margin, Run, Timing};
use tipfield_solver::{Effort, Reaction, Solution, Span};

use super::polar::Frame;
use super::{Setup, contact, fronts, lines, pictures, readings, singularities, tips, warnings};

/// A relative interpolation error below this is rounding.
const HELD_EXACTLY: f64 = 1e-11;

/// Fills in what a solution shows. One that is not certified gets its margins, which may say why, and no fields.
pub(super) fn measure(
    case: &Case,
    solution: &Solution,
    setup: &Setup,
    exact: Option<Exact>,
    with_maps: bool,
    run: &mut Run,
) {
    // The mixed formulation may have added nodes.
    run.dofs = solution.equations().problem().unknowns();
    run.residuals = solution.residuals().to_vec();
    run.timing = timing(solution.effort());
    run.certificate = Some(certificate(solution));
    run.reason = solution.certificate().flaw();
    run.converged = run.reason.is_none();
    if solution.certificate().equilibrium.is_some() {
        add_margins(solution, run);
    }
    if !run.converged {
        return;
    }

    let largest_displacement = solution.displacements().iter().map(|u| dot(*u, *u)).fold(0.0, f64::max).sqrt();
    run.largest_displacement = Some(largest_displacement);
    add_reactions(case, solution, run);
    run.rigid_motions = solution.free_motions().iter().map(ToString::to_string).collect();
    run.inferences = solution.inferences();
    run.warnings = warnings::of_limits(solution);
    warnings::add_of_hypothesis(solution, run);
    run.warnings.extend(warnings::of_locking(solution, setup.settings.formulation));
    run.warnings.extend(warnings::of_checkerboard(solution));
    run.warnings.extend(solution.unpressed_piece());
    run.warnings.extend(warnings::of_cut_cells(solution, &case.branching_formulas(&run.parameters)));
    run.warnings.extend(solution.doubts_about_supports());
    run.contact = contact::results(solution);
    add_extrema(solution, run);
    readings::add(case, solution, run);
    add_probes(case, solution, run);

    let found = tipfield_fracture::tips(solution);
    run.linear = tips::is_linear(solution);
    run.tips = Some(found.iter().map(|tip| tips::result(tip, !run.linear, case.plan.is_anti_plane())).collect());
    run.warnings.extend(warnings::of_tips(solution, &found, largest_displacement));
    run.singularities = singularities::results(solution);
    let fronts = tipfield_fracture::fronts(solution);
    run.fronts =
        case.plan.is_solid().then(|| fronts.all.iter().map(|front| fronts::result(front, !run.linear)).collect());
    run.warnings.extend(warnings::of_fronts(solution, &fronts, largest_displacement));
    for line in &case.sampling.lines {
        let columns = lines::sample(case, solution, &line.course, |at| distance_to_cracks(at, &found, &fronts));
        run.lines.insert(line.name.clone(), columns);
    }
    if with_maps && case.plan.is_solid() {
        run.cuts = pictures::cuts(case, solution, &fronts.all);
    } else if with_maps {
        run.maps = Some(pictures::maps(case, solution, &found));
    }
    match exact {
        Some(exact) => add_errors(solution, &exact, run),
        None => run.warnings.extend(warnings::of_rounding(solution, setup.settings.tolerance)),
    }
}

/// To the nearest tip or front, if there is one.
fn distance_to_cracks(at: Point, tips: &[Tip], fronts: &Fronts) -> Option<f64> {
    let segments = fronts.all.iter().flat_map(|front| front.line.array_windows());
    let to_fronts = segments.map(|[from, to]| distance_to_segment(at, *from, *to));
    tips.iter().map(|tip| distance(tip.at, xy(at))).chain(to_fronts).reduce(f64::min)
}

fn certificate(solution: &Solution) -> Certificate {
    let found = solution.certificate();
    let contact = found.equilibrium.and_then(|balance| balance.contact);
    Certificate {
        overlap: contact.map(|breaches| breaches.overlap.share),
        tension: contact.map(|breaches| breaches.tension.share),
        friction: contact.map(|breaches| breaches.friction.share),
        passed: found.flaw().is_none(),
        finite: found.is_finite,
        inside_domain: found.outside_domain.is_none(),
        unique: found.is_unique,
        stable_at_rest: found.instability.is_none(),
        out_of_balance: found.equilibrium.map(|balance| balance.out_of_balance),
        worst_node: found.equilibrium.map(|balance| balance.worst_node),
        net_force: found.equilibrium.map(|balance| balance.force),
        net_moment: found.equilibrium.map(|balance| balance.moment),
        supports: found.equilibrium.map(|balance| balance.supports),
    }
}

fn add_reactions(case: &Case, solution: &Solution, run: &mut Run) {
    for Reaction { side, is_supported, force, moment } in solution.reactions_by_side() {
        if is_supported && case.plan.is_anti_plane() {
            run.reactions.insert(side.to_owned(), vec![0.0, 0.0, force[0]]);
        } else if is_supported {
            run.reactions.insert(side.to_owned(), force[..solution.mesh().dimension()].to_vec());
        }
        if !(case.plan.is_anti_plane() || case.plan.is_axisymmetric()) {
            run.moments.insert(side.to_owned(), moment.map(|component| component + 0.0));
        }
    }
}

fn add_margins(solution: &Solution, run: &mut Run) {
    let survey = solution.survey();
    let mut margins = IndexMap::new();
    for (name, least) in survey.margins.iter().filter(|(_, least)| least.value.is_finite()) {
        margins.insert(name.clone(), least.value);
        run.margin_places.insert(name.clone(), least.at.coordinates().to_vec());
    }
    run.margins = Some(margins);
    if survey.ellipticity.value.is_finite() {
        run.ellipticity =
            Some(Margin { margin: survey.ellipticity.value, at: survey.ellipticity.at.coordinates().to_vec() });
    }
}

fn add_extrema(solution: &Solution, run: &mut Run) {
    let survey = solution.survey();
    for (index, field) in survey.fields.iter().enumerate() {
        if let Some(Span { min, max }) = survey.span(index) {
            run.extrema.insert(field.clone(), Extremes { max, min });
        } else {
            run.warnings.push(
                Code::FieldNotFinite.warning(format!("`{field}` is not finite in some cells, so it is left out")),
            );
        }
    }
}

fn add_probes(case: &Case, solution: &Solution, run: &mut Run) {
    let mut probes = IndexMap::new();
    for Probe { name, at } in &case.sampling.probes {
        match solution.at(*at) {
            Ok(sample) => {
                let mut values = IndexMap::new();
                values.extend(case.plan.displacement().iter().map(|u| u.key.to_owned()).zip(sample.displacement));
                if let Some(region) = sample.chosen_region {
                    let side = match case.regions.all[region].name.as_str() {
                        _ if region == 0 => "the rest of the body".to_owned(),
                        name => format!("`{name}`"),
                    };
                    run.warnings.push(
                        Code::ProbeOnInterface.warning(format!(
                            "the probe `{name}` lies on an interface, and gives the fields of {side}"
                        )),
                    );
                }
                let frame = case.sampling.polar.map(|centre| Frame::new(centre, *at));
                let polar = frame.map(|frame| frame.components(sample.displacement, &sample.fields));
                values.extend(sample.fields);
                for (key, value) in
                    polar.into_iter().flatten().filter(|(key, _)| solution.survey().position(key).is_none())
                {
                    values.insert(key.to_owned(), value);
                }
                probes.insert(name.clone(), values);
            }
            Err(error) => run.warnings.push(
                Code::ProbeWithoutValue.warning(format!("the probe `{name}` has no value on this level: {error}")),
            ),
        }
    }
    run.probes = Some(probes);
}

fn add_errors(solution: &Solution, exact: &Exact, run: &mut Run) {
    let norms = solution.error_norms(&|point| exact.at(point));
    if !(norms.l2 + norms.h1 + norms.exact_l2 + norms.exact_h1).is_finite() {
        let detail = "it cannot be measured, since the exact field or its gradient is not finite somewhere in the body";
        run.checks.push(Check::new(CheckKind::Manufactured, "error of the manufactured solution", false, detail));
        return;
    }
    run.errors = Some(Errors {
        l2: norms.l2,
        h1: norms.h1,
        exact_l2: norms.exact_l2,
        exact_h1: norms.exact_h1,
        held_exactly: norms.interpolant_h1 <= HELD_EXACTLY * norms.exact_h1,
        interpolant_h1: Some(norms.interpolant_h1).filter(|error| error.is_finite()),
        singular: norms.is_singular,
        ..Errors::default()
    });
}

fn timing(effort: &Effort) -> Timing {
    let phases = [
        ("set-up", effort.setup),
        ("coarse levels", effort.coarse),
        ("assembly", effort.assembly),
        ("linear solves", effort.linear),
        ("certificate", effort.certificate),
    ];
    let linear_solver = match effort.strategy {
        Strategy::Multigrid | Strategy::Aggregation => "multigrid",
        Strategy::Cholesky => "cholesky",
        Strategy::Lu => "lu",
    };
    let reason = match (effort.strategy, effort.strategy == effort.first_strategy) {
        (Strategy::Multigrid, _) => "geometric, since the mesh has coarser ones",
        (Strategy::Aggregation, true) if effort.is_too_graded => "algebraic, since the grid is strongly graded",
        (Strategy::Aggregation, true) => "algebraic, since the mesh has no coarser ones",
        (Strategy::Aggregation, false) => "algebraic, since the coarser meshes served badly",
        (Strategy::Cholesky, true) if effort.is_too_graded => "the grid is small, and strongly graded",
        (Strategy::Cholesky, true) => "the mesh is small, and has no coarser ones",
        (Strategy::Cholesky, false) => "multigrid stalled",
        (Strategy::Lu, true) => "the direct method was asked for",
        (Strategy::Lu, false) => "the tangent is too far from symmetric and positive definite for Cholesky's factor",
    };
    Timing {
        seconds: phases.into_iter().map(|(phase, time)| (phase.to_owned(), time.as_secs_f64())).collect(),
        newton_steps: effort.newton_steps,
        stress_steps: effort.stress_steps,
        krylov_steps: effort.krylov_steps,
        load_steps: effort.load_steps,
        linear_solver: linear_solver.to_owned(),
        linear_solver_reason: reason.to_owned(),
    }
}
