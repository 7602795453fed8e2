//! The page of one case.

use tipfield_results::files::AS_SOLVED;
use tipfield_results::text::{assignments, count};
use tipfield_results::{CaseResults, Check, Provenance, Table};

use super::{
    Entry, adaptation, checks, contact, convergence, curves, expectations, fields, fit, fronts, growth, history,
    load_path, notches, numbers, refinement, runs, singularities, sweep_charts, tips,
};
use crate::document::{Block, Item, Page};
use crate::tables::Column::Words;

/// The maximum number of maps, and of curves, in an appendix.
const MAX_IN_APPENDIX: usize = 2;
/// The maximum number of warnings from runs that a page lists. The stored results have all warnings.
const MAX_WARNINGS: usize = 40;

pub(crate) fn case_page<'a>(&Entry { results, folder }: &Entry<'a>) -> Page<'a> {
    let mut page = Page::new(format!("{folder}/index.html"), folder, &results.case);
    let has_all_charts = !results.plan.presentation.brief;
    // A case that chooses its quantities has only their table in the appendix.
    let default_tables = usize::from(results.plan.presentation.quantities.is_empty());
    page.main(|page| {
        page.blocks.push(verdict(&[results]));
        page.paragraph(&results.plan.description);
        convergence::add(page, results, "");
        fields::specimen(page, results);
    });
    page.section("Error", |page| page.main(|page| error(page, results)));
    page.section("Failed checks", |page| page.main(|page| checks::failures(page, results)));
    page.section("Warnings", |page| page.main(|page| warnings(page, results)));
    page.section("What was inferred", |page| page.main(|page| inferences(page, results)));
    page.section("Constitutive law", |page| page.main(|page| law(page, results)));
    page.section("Manufactured solution", |page| page.main(|page| manufactured_solution(page, results)));
    page.section("Problem set-up", |page| page.main(|page| set_up(page, results)));
    page.section("Parameter fit", |page| {
        page.main(|page| fit::parameters(page, results, ""));
        fit::material(page, results);
    });
    page.section("Checks", |page| checks::add(page, results));
    page.section("Findings", |page| page.main(|page| page.evidence(&results.findings)));
    page.section("Main results", |page| page.main(|page| numbers::main_results(page, results, "")));
    page.section("Results over the sweep", |page| page.main(|page| sweep_charts::add(page, results)));
    page.section("Growth of the cracks", |page| {
        page.main(|page| growth::force_against_displacement(page, results));
        page.main_up_to(1, |page| growth::energies(page, results));
        growth::damage_over_time(page, results);
    });
    page.section("History", |page| page.main_up_to(MAX_IN_APPENDIX, |page| history::charts(page, results)));
    page.section("Runs that did not reach the full load", |page| page.main(|page| load_path::add(page, results)));
    page.section("Expected values", |page| {
        page.main(|page| expectations::tables(page, results, ""));
        if has_all_charts {
            expectations::chart(page, results);
        }
    });
    page.section("Adaptive refinement", |page| adaptation::add(page, results));
    page.section("Crack fronts", |page| {
        page.main_up_to(MAX_IN_APPENDIX, |page| fronts::charts(page, results));
        page.main(|page| fronts::plane_strain_comparison(page, results));
        page.folded("Values at each front point", |page| fronts::table(page, results));
    });
    page.section("Fields", |page| {
        page.main_up_to(MAX_IN_APPENDIX, |page| fields::maps(page, results, true));
        page.folded("The same fields as cell averages", |page| fields::maps(page, results, false));
    });
    page.section("Fields over time", |page| page.main_up_to(1, |page| fields::maps_over_time(page, results)));
    page.section("Fields along lines", |page| page.main_up_to(MAX_IN_APPENDIX, |page| curves::add(page, results)));
    page.section("Trends", |page| page.main(|page| fields::trends(page, results)));
    page.section("Contact", |page| {
        page.main_up_to(default_tables, |page| contact::table(page, results));
        page.main_up_to(MAX_IN_APPENDIX, |page| contact::charts(page, results));
    });
    page.section("Crack tips", |page| {
        tips::tables(page, results);
        if has_all_charts {
            tips::charts(page, results);
        }
    });
    page.section("Notches", |page| notches::table(page, results));
    page.section("Singularities", |page| {
        singularities::table(page, results);
        if has_all_charts {
            singularities::charts(page, results);
        }
    });
    page.section("Extrema", |page| {
        let in_appendix = if results.plan.presentation.maps.is_empty() { 0 } else { default_tables };
        page.main_up_to(in_appendix, |page| numbers::extrema(page, results));
    });
    page.section("Details", |page| {
        page.folded("Probes, reactions and other readings", |page| numbers::others(page, results));
        page.folded("Error bars", |page| refinement::add(page, results));
        page.folded("Solves and certificates", |page| {
            runs::tables(page, results);
            history::table(page, results);
            if has_all_charts {
                page.chart(runs::newton_history(results));
            }
        });
        page.folded("Evidence for the checks", |page| checks::evidence(page, results));
    });
    page.section("Version and inputs", |page| inputs(page, results));
    page
}

fn manufactured_solution(page: &mut Page, CaseResults { plan, .. }: &CaseResults) {
    if plan.exact_equations.is_empty() {
        return;
    }
    page.paragraph(if plan.body_force_equations.is_empty() {
        "The exact displacement is given below. Its body force has no short formula, but tipfield can export it as code."
    } else {
        "The exact displacement u satisfies equilibrium with the body force f below."
    });
    for line in plan.exact_equations.iter().chain(&plan.body_force_equations) {
        page.blocks.push(Block::Equations(vec![line.clone()]));
    }
}

fn set_up(page: &mut Page, results: &CaseResults) {
    let rows = results.plan.set_up.iter().map(|(name, value)| vec![name.clone(), value.clone()]).collect();
    page.table(
        Table::new(
            "Mesh, conditions and solver",
            "A boundary that is not listed is traction-free.",
            &["item", "value"],
            rows,
        ),
        &[Words; 2],
    );
}

fn inputs(page: &mut Page, results: &CaseResults) {
    page.main(|page| page.items(provenance(&results.provenance)));
    if let Some(text) = &results.plan.as_solved {
        page.blocks.push(Block::Listing(format!("The case as it was solved, {AS_SOLVED}"), text.clone()));
    }
    for input in &results.plan.inputs {
        let title = format!("{}, SHA-256 {}", input.name, input.sha256);
        match &input.text {
            Some(text) => page.blocks.push(Block::Listing(title, text.clone())),
            None => page.paragraph(&title),
        }
    }
}

pub(crate) fn verdict<'a>(cases: &[&CaseResults]) -> Block<'a> {
    let mut sentences = Vec::new();
    let errors = cases.iter().filter(|results| results.error.is_some()).count();
    if errors > 0 {
        sentences.push(format!("Error: {} could not be read or solved.", count(errors, "case")));
    }
    if cases.iter().any(|results| results.unfinished) {
        sentences.push("Unfinished: the command was stopped, or is still running.".to_owned());
    }
    let is_complete = sentences.is_empty();

    let checks = cases.iter().flat_map(|results| &results.checks);
    let checks: Vec<&Check> = checks.filter(|check| !CaseResults::is_error_or_unfinished(check)).collect();
    let failed = checks.iter().filter(|check| !check.passed).count();
    match checks.len() {
        all if failed > 0 => sentences.push(format!("Failed: {failed} of {}.", count(all, "check"))),
        _ if !is_complete => {}
        0 => sentences.push("Nothing was checked.".to_owned()),
        1 => sentences.push("The only check passes.".to_owned()),
        all => sentences.push(format!("All {all} checks pass.")),
    }
    if let differences @ 1.. = cases.iter().flat_map(|results| results.differences()).count() {
        sentences.push(format!("Known to differ from the source: {}.", count(differences, "value")));
    }
    let missing = cases.iter().map(|results| results.missing.len()).sum();
    if missing > 0 {
        sentences.push(format!("Missing: {}.", count(missing, "run")));
    }
    let passed = is_complete && failed + missing == 0 && cases.iter().all(|results| results.passed);
    Block::Verdict(passed, sentences.join(" "))
}

/// Adds the full error message of a case, with its source excerpt and its remedy.
pub(super) fn error(page: &mut Page, results: &CaseResults) {
    if let Some(message) = &results.error {
        page.blocks.push(Block::Listing(format!("{}: the full error message", results.case), message.clone()));
    }
}

pub(super) fn provenance(provenance: &Provenance) -> [Item; 3] {
    let build = provenance.build.as_ref().map(|build| format!(", build {build}")).unwrap_or_default();
    [
        Item::new("", "Command:", &provenance.command),
        Item::new("", "Version:", format!("tipfield {}{build}", provenance.version)),
        Item::new("", "Machine:", format!("{}; {}", provenance.machine, count(provenance.threads, "thread"))),
    ]
}

fn warnings(page: &mut Page, results: &CaseResults) {
    let mut items: Vec<Item> =
        results.warnings.iter().map(|warning| Item::new("warn", "", warning.to_string())).collect();
    if !results.missing.is_empty() {
        items.push(Item::new("warn", "Missing runs:", results.missing.join("; ")));
    }
    let mut run_warnings = Vec::new();
    for (label, run) in results.labels() {
        run_warnings
            .extend(run.warnings.iter().map(|warning| Item::new("warn", format!("{label}:"), warning.to_string())));
    }
    let omitted = run_warnings.len().saturating_sub(MAX_WARNINGS);
    items.extend(run_warnings.into_iter().take(MAX_WARNINGS));
    page.items(items);
    if omitted > 0 {
        page.paragraph(&format!("The stored results list {omitted} more."));
    }
}

fn inferences(page: &mut Page, results: &CaseResults) {
    page.items(results.inferences().into_iter().map(|inference| Item::new("", "", inference.to_string())));
}

fn law(page: &mut Page, results: &CaseResults) {
    let Some(law) = &results.plan.law else { return };
    let mut facts = vec![law.name.clone(), law.hypothesis.replace('-', " ")];
    if let (Some(run), Some(planned)) = (results.runs.first(), results.plan.runs.first()) {
        let mut fixed = run.parameters.clone();
        let is_time = |name: &String| results.plan.presentation.time_name.as_ref() == Some(name);
        fixed.retain(|name, _| !planned.sweep.contains_key(name) && !is_time(name));
        facts.push(assignments(&fixed));
    }
    facts.push(format!("kernel: {}", law.kernel));
    facts.retain(|fact| !fact.is_empty());
    page.paragraph(&format!("{}. {}", facts.join("; "), law.description));
    page.blocks.push(Block::Equations(law.equations.clone()));
    for law in &results.plan.other_laws {
        page.paragraph(&format!("In some regions: {}; kernel: {}. {}", law.name, law.kernel, law.description));
        page.blocks.push(Block::Equations(law.equations.clone()));
    }
}
