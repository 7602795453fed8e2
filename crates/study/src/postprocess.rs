//! Post-processing: computes the results of a run from its solution.

use std::time::Instant;

use indexmap::IndexMap;
use tipfield_algebra::Strategy;
use tipfield_case::{Case, ExactSolution, Probe};
use tipfield_fracture::{Fronts, Tip};
use tipfield_input::Diagnostic;
use tipfield_laws::Hypothesis;
use tipfield_mesh::Point;
use tipfield_mesh::geometry::{Vector, distance, distance_to_segment, dot, xy};
use tipfield_newton::SolverStatistics;
use tipfield_results::{Certificate, Code, Extremes, Margin, Run, Timing};
use tipfield_solver::{PerturbedSolution, Reaction, Sample, Solution, ValueRange};

use super::polar::PolarFrame;
use super::{
    Setup, body, contact, critical_load, derived, errors, estimates, fronts, growth, lines, notches, pictures,
    readings, singularities, tips, warnings,
};

/// The costly results, which most steps of a history omit.
#[derive(Clone, Copy)]
pub(super) struct Extras {
    /// Whether the sampling lines and the exponents of the singularities are computed.
    pub lines: bool,
    pub maps: bool,
}

/// Fills `run` with the results of a solution. A solution that is not certified gets no fields, but it gets its
/// margins, which may explain the failure.
pub(super) fn fill_results(
    case: &Case,
    solution: &Solution,
    setup: &Setup,
    extras: Extras,
    run: &mut Run,
) -> Result<(), Diagnostic> {
    // The estimate comes first, so that the cell averages can use the memory of the Jacobian.
    let start = Instant::now();
    let is_certified = solution.certificate().failure().is_none();
    let perturbed = is_certified.then(|| perturb(case, solution, run)).flatten();
    let estimate_time = start.elapsed();
    add_certificate(solution, run);
    if is_certified {
        run.timing.seconds.insert("error estimate".to_owned(), estimate_time.as_secs_f64());
        measure(case, Measured { solution, perturbed, exact: case.exact(&run.parameters)? }, setup, extras, run);
    }
    run.timing.seconds.insert("fields".to_owned(), (start.elapsed() - estimate_time).as_secs_f64());
    Ok(())
}

pub(super) fn add_certificate(solution: &Solution, run: &mut Run) {
    // The mixed formulation may have added nodes.
    run.dofs = solution.equations().problem().unknowns();
    run.residuals = solution.residuals().to_vec();
    run.timing = timing(solution.statistics());
    run.certificate = Some(certificate(solution));
    run.reason = solution.certificate().failure();
    run.converged = run.reason.is_none();
    if solution.certificate().equilibrium.is_some() {
        add_margins(solution, run);
    }
}

/// A displacement, and what its errors are estimated or measured from.
pub(super) struct Measured<'a> {
    pub solution: &'a Solution,
    pub perturbed: Option<PerturbedSolution>,
    pub exact: Option<ExactSolution>,
}

/// Adds all results that follow from a displacement inside the law's domain.
pub(super) fn measure(case: &Case, measured: Measured, setup: &Setup, extras: Extras, run: &mut Run) {
    let Measured { solution, perturbed, exact } = measured;
    let largest_displacement = solution.displacements().iter().map(|u| dot(*u, *u)).fold(0.0, f64::max).sqrt();
    run.largest_displacement = Some(largest_displacement);
    add_reactions(solution, run);
    run.rigid_motions = solution.rigid_body_modes().iter().map(ToString::to_string).collect();
    run.inferences = solution.inferences();
    run.warnings = warnings::law_limits(solution);
    warnings::add_neglected_stress(solution, run);
    run.warnings.extend(warnings::locking(solution, setup.settings.formulation));
    run.warnings.extend(warnings::checkerboard(solution));
    run.warnings.extend(solution.floating_body_warning());
    run.warnings.extend(warnings::cut_cells(solution, &case.discontinuous_formulas(&run.parameters)));
    run.warnings.extend(solution.warnings_about_supports());
    run.contact = contact::results(solution);
    add_extrema(solution, run);
    add_contents(solution, run);
    run.body = Some(body::reference_scales(solution, run));
    readings::add(case, solution, run);
    add_probes(case, solution, run);

    run.linear = tips::is_linear(solution, 1.0);
    add_strain_energy(case, solution, run);
    let (crack_tips, fronts) = match solution.damage {
        Some(_) => {
            run.tips = Some(Vec::new());
            run.fronts = case.plan.is_solid().then(Vec::new);
            Default::default()
        }
        None => add_sharp_cracks(case, solution, perturbed.as_ref(), extras, run),
    };
    run.warnings.extend(warnings::at_fronts(solution, &fronts, largest_displacement));
    estimates::add_at_cracks(case, &crack_tips, &fronts, run);
    if let Some(perturbed) = perturbed.filter(|_| estimates_probes(case, run)) {
        estimates::add_at_probes(case, solution, &perturbed, run);
    }
    critical_load::add(case, setup, solution, &crack_tips, run);
    for line in case.sampling(run.index).lines.iter().filter(|_| extras.lines) {
        let columns =
            lines::sample(case, run.index, solution, &line.path, |at| distance_to_cracks(at, &crack_tips, &fronts));
        run.lines.insert(line.name.clone(), columns);
        let zero = lines::zero_by_symmetry(solution, &line.path);
        run.zero_on_lines.extend((!zero.is_empty()).then(|| (line.name.clone(), zero)));
    }
    if extras.maps {
        pictures::MapSubject { case, solution, tips: &crack_tips, fronts: &fronts.all, errors: None }.add_to(run);
    }
    match exact {
        Some(exact) => errors::add(solution, &exact, setup.settings.tolerance, run),
        None => run.warnings.extend(warnings::residual_at_round_off(solution, setup.settings.tolerance)),
    }
    if let (Some(growth), Some(report)) = (solution.equations().problem().growth(), &solution.damage) {
        growth::add(solution, growth, report, run);
    }
    estimates::withhold_if_partial(solution, run);
    derived::add(case, run);
}

/// Adds the results at the tips of cracks, at notches and along fronts. Damage blunts them all, so growth has none.
fn add_sharp_cracks(
    case: &Case,
    solution: &Solution,
    perturbed: Option<&PerturbedSolution>,
    extras: Extras,
    run: &mut Run,
) -> (Vec<Tip>, Fronts) {
    let reference_length = case.fracture.reference_length(&run.parameters);
    let crack_tips = tipfield_fracture::tips_with_errors(solution, perturbed, reference_length);
    run.tips = Some(crack_tips.iter().map(|tip| tips::result(tip, !run.linear, case, &run.parameters)).collect());
    if !crack_tips.is_empty() && !case.plan.is_anti_plane() {
        tips::add_t_stresses_and_kinks(&crack_tips, run);
    }
    run.warnings.extend(warnings::at_tips(solution, &crack_tips, run.largest_displacement.unwrap_or_default()));
    if extras.lines {
        run.singularities = singularities::results(solution);
    }
    notches::add(solution, perturbed, run);
    let fronts = tipfield_fracture::fronts_with_errors(solution, perturbed);
    run.fronts =
        case.plan.is_solid().then(|| fronts.all.iter().map(|front| fronts::result(front, !run.linear)).collect());
    (crack_tips, fronts)
}

/// Whether a run needs estimates at its probes: for an adaptive refinement, or for the error bars of three levels.
fn estimates_probes(case: &Case, run: &Run) -> bool {
    !case.sampling(run.index).probes.is_empty() && (case.accuracy.is_some() || run.level >= 2)
}

/// The perturbed solution, if some result needs an estimate. The Jacobian is then freed, unless an adaptive refinement
/// still needs it.
fn perturb(case: &Case, solution: &Solution, run: &Run) -> Option<PerturbedSolution> {
    if case.plan.has_growth() {
        return None;
    }
    let is_needed = estimates_probes(case, run)
        || !tipfield_fracture::singular_nodes(solution).is_empty()
        || tipfield_fracture::has_notch(solution);
    let perturbed = is_needed.then(|| solution.perturbed()).flatten();
    if case.accuracy.is_none() {
        solution.free_jacobian();
    }
    perturbed
}

/// The distance to the nearest crack tip or front, if there is one.
fn distance_to_cracks(at: Point, tips: &[Tip], fronts: &Fronts) -> Option<f64> {
    let segments = fronts.all.iter().flat_map(|front| front.line.array_windows());
    let to_fronts = segments.map(|[from, to]| distance_to_segment(at, *from, *to));
    tips.iter().map(|tip| distance(tip.at, xy(at))).chain(to_fronts).reduce(f64::min)
}

pub(super) fn certificate(solution: &Solution) -> Certificate {
    let certificate = solution.certificate();
    let contact = certificate.equilibrium.and_then(|equilibrium| equilibrium.contact);
    let problem = solution.equations().problem();
    let of_fields = problem.diffusions().iter().zip(&problem.field_reports).filter(|(field, _)| !field.is_plain());
    let of_damage = solution.damage.as_ref().map(|report| report.residual.value);
    Certificate {
        field_balance: of_fields.map(|(_, report)| report.balance_error).chain(of_damage).reduce(f64::max),
        healing: solution.damage.as_ref().map(|report| report.healing),
        overlap: contact.map(|violations| violations.overlap.relative),
        tension: contact.map(|violations| violations.tension.relative),
        friction: contact.map(|violations| violations.friction.relative),
        passed: certificate.failure().is_none(),
        finite: certificate.is_finite,
        inside_domain: certificate.outside_domain.is_none(),
        unique: certificate.is_unique,
        stable_at_rest: certificate.instability.is_none(),
        out_of_balance: certificate.equilibrium.map(|equilibrium| equilibrium.residual),
        worst_node: certificate.equilibrium.map(|equilibrium| equilibrium.worst_node),
        net_force: certificate.equilibrium.map(|equilibrium| equilibrium.force),
        net_moment: certificate.equilibrium.map(|equilibrium| equilibrium.moment),
        supports: certificate.equilibrium.map(|equilibrium| equilibrium.dirichlet_error),
    }
}

/// The components of a force or a displacement in the results: along x and y, and in anti-plane shear or a solid also z.
pub(super) fn components(solution: &Solution, vector: Vector) -> Vec<f64> {
    match solution.hypothesis() {
        Hypothesis::AntiPlane => vec![0.0, 0.0, vector[0]],
        _ => vector[..solution.mesh().dimension()].to_vec(),
    }
}

fn add_reactions(solution: &Solution, run: &mut Run) {
    for Reaction { boundary, is_supported, force, moment } in solution.reactions_by_side() {
        if is_supported {
            run.reactions.insert(boundary.to_owned(), components(solution, force));
        }
        if solution.hypothesis().allows_rotation() {
            run.moments.insert(boundary.to_owned(), moment.map(|component| component + 0.0));
        }
    }
}

/// Adds the strain energy, which for a linear law is the integral of T:ε/2. A law with a stress at zero strain stores
/// energy that no integral from zero strain gives.
fn add_strain_energy(case: &Case, solution: &Solution, run: &mut Run) {
    let reason = if solution.body().largest_initial_stress() > 0.0 {
        "the law has a stress at zero strain"
    } else if run.linear {
        run.strain_energy = Some(solution.cell_averages().half_work).filter(|energy| energy.is_finite());
        "it is not finite"
    } else {
        let energy = case.needs_strain_energy.then(|| tipfield_fracture::strain_energy(solution));
        run.strain_energy = energy.filter(|energy| energy.is_finite());
        "the straight path from zero strain leaves the law's domain"
    };
    if case.needs_strain_energy && run.strain_energy.is_none() {
        run.warnings.push(Code::NoEnergy.warning(format!("the strain energy is not given, because {reason}")));
    }
}

fn add_margins(solution: &Solution, run: &mut Run) {
    let averages = solution.cell_averages();
    let mut margins = IndexMap::new();
    for (name, minimum) in averages.margins.iter().filter(|(_, minimum)| minimum.value.is_finite()) {
        margins.insert(name.clone(), minimum.value);
        run.margin_places.insert(name.clone(), minimum.at.coordinates().to_vec());
    }
    run.margins = Some(margins);
    if averages.ellipticity.value.is_finite() {
        run.ellipticity =
            Some(Margin { margin: averages.ellipticity.value, at: averages.ellipticity.at.coordinates().to_vec() });
    }
}

fn add_extrema(solution: &Solution, run: &mut Run) {
    let averages = solution.cell_averages();
    for (index, field) in averages.fields.iter().enumerate() {
        if let Some(ValueRange { min, max }) = averages.range(index) {
            run.extrema.insert(field.clone(), Extremes { max, min });
        } else {
            run.warnings
                .push(Code::FieldNotFinite.warning(format!("`{field}` is not finite in some cells, so it is omitted")));
        }
    }
}

fn add_contents(solution: &Solution, run: &mut Run) {
    let problem = solution.equations().problem();
    for (field, report) in problem.diffusions().iter().zip(&problem.field_reports) {
        run.content.extend(field.is_transient().then(|| (field.name.clone(), report.contents.iter().sum())));
    }
}

fn add_probes(case: &Case, solution: &Solution, run: &mut Run) {
    let mut probes = IndexMap::new();
    for probe @ Probe { name, at } in &case.sampling(run.index).probes {
        match solution.at(*at) {
            Ok(sample) => {
                if let Some(region) = sample.chosen_region {
                    let region_name = match case.regions.all[region].name.as_str() {
                        _ if region == 0 => "the rest of the body".to_owned(),
                        name => format!("`{name}`"),
                    };
                    run.warnings.push(Code::ProbeOnInterface.warning(format!(
                        "the probe `{name}` lies on an interface, and gives the fields of {region_name}"
                    )));
                }
                probes.insert(name.clone(), probe_values(case, run.index, solution, probe, sample));
            }
            Err(error) => run.warnings.push(
                Code::ProbeWithoutValue.warning(format!("the probe `{name}` has no value on this level: {error}")),
            ),
        }
    }
    run.probes = Some(probes);
}

/// The displacement, the fields and the polar components of a sample. A field takes precedence over a polar component
/// with the same name.
pub(super) fn probe_values(
    case: &Case,
    run: usize,
    solution: &Solution,
    probe: &Probe,
    sample: Sample,
) -> IndexMap<String, f64> {
    let mut values =
        IndexMap::from_iter(case.plan.displacement().iter().map(|u| u.key.to_owned()).zip(sample.displacement));
    let frame = case.sampling(run).polar.map(|centre| PolarFrame::new(centre, probe.at));
    let polar = frame.map(|frame| frame.components(sample.displacement, &sample.fields));
    values.extend(sample.fields);
    for (key, value) in
        polar.into_iter().flatten().filter(|(key, _)| solution.cell_averages().field_index(key).is_none())
    {
        values.insert(key.to_owned(), value);
    }
    values
}

pub(super) fn timing(statistics: &SolverStatistics) -> Timing {
    let phases = [
        ("set-up", statistics.setup),
        ("coarse levels", statistics.coarse),
        ("assembly", statistics.assembly),
        ("linear solves", statistics.linear),
        ("certificate", statistics.certificate),
    ];
    let linear_solver = match statistics.strategy {
        Strategy::Multigrid | Strategy::Aggregation => "multigrid",
        Strategy::Cholesky => "cholesky",
        Strategy::Lu => "lu",
    };
    let reason = match (statistics.strategy, statistics.strategy == statistics.first_strategy) {
        (Strategy::Multigrid, _) => "geometric, since the mesh has coarser ones",
        (Strategy::Aggregation, true) if statistics.is_too_graded => "algebraic, since the grid is strongly graded",
        (Strategy::Aggregation, true) => "algebraic, since the mesh has no coarser ones",
        (Strategy::Aggregation, false) => "algebraic, since geometric multigrid converged slowly",
        (Strategy::Cholesky, true) if statistics.is_too_graded => "the grid is small, and strongly graded",
        (Strategy::Cholesky, true) => "the mesh is small, and has no coarser ones",
        (Strategy::Cholesky, false) => "multigrid stagnated",
        (Strategy::Lu, true) => "the direct method was asked for",
        (Strategy::Lu, false) => "the tangent is too far from symmetric positive definite for a Cholesky factorisation",
    };
    Timing {
        seconds: phases.into_iter().map(|(phase, time)| (phase.to_owned(), time.as_secs_f64())).collect(),
        newton_steps: statistics.newton_steps,
        stress_steps: statistics.stress_steps,
        krylov_steps: statistics.krylov_steps,
        load_steps: statistics.load_steps,
        linear_solver: linear_solver.to_owned(),
        linear_solver_reason: reason.to_owned(),
    }
}
