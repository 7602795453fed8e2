//! The survey of the error estimates, as a study of the built-in suite.

use tipfield_case::{Case, Origin};
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Plan};
use tipfield_survey::{Extent, Findings};

use super::run::solve_case;

const NAME: &str = "error-survey";

/// Solves and checks the case in a text.
pub fn solve_text(text: &str) -> Result<CaseResults, String> {
    let case = Case::parse(&Origin::Disk(format!("{NAME}.yaml").into()), text.into(), &[]);
    case.and_then(|case| solve_case(&case)).map_err(|error| error.to_string())
}

/// Runs the survey, and returns its checks, its table and its charts.
pub fn check_estimates(extent: Extent) -> Result<CaseResults, Diagnostic> {
    let Findings { problems, checks, evidence } =
        tipfield_survey::survey(extent, &solve_text).map_err(|cause| Diagnostic::new(NAME, cause))?;
    let rest = if extent == Extent::Quick { " `tipfield verify --only survey` solves many more." } else { "" };
    let description = format!(
        "The error estimates of {problems} problems are compared with their true errors. The true values come from \
         closed forms, from a series, or from far finer meshes.{rest}"
    );
    let plan = Plan { description, group: "verification".to_owned(), ..Plan::default() };
    let mut results = CaseResults { findings: evidence, ..super::results_from_checks(NAME, plan, checks) };
    results.plan.presentation.summary = true;
    Ok(results)
}
