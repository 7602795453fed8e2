//! Checks as JUnit XML, which CI servers display.

use std::path::Path;

use tipfield_input::Diagnostic;
use tipfield_report::results::CaseResults;
use tipfield_report::text::xml;

use super::output::{not_ours, write_atomically};

const OPENING: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"tipfield\"";

/// Fails if a file is there that is neither empty nor an earlier report of ours.
pub fn check_free(path: &Path) -> Result<(), Diagnostic> {
    let is_ours = || {
        path.is_file()
            && std::fs::read(path).is_ok_and(|bytes| bytes.is_empty() || bytes.starts_with(OPENING.as_bytes()))
    };
    if path.symlink_metadata().is_err() || is_ours() { Ok(()) } else { Err(not_ours(path)) }
}

/// A known difference appears as a skipped test, and a case that could not run as an error.
pub fn write(path: &Path, cases: &[CaseResults], errors: &[(String, Diagnostic)]) -> Result<(), Diagnostic> {
    let outcome = |element: &str, message: &str| format!("<{element} message=\"{}\"/>", xml(message));
    let mut suites: Vec<(&str, Vec<(String, String)>)> = Vec::new();
    for results in cases {
        let checks = results.checks.iter().map(|check| match check.passed {
            true => (check.name.clone(), format!("<system-out>{}</system-out>", xml(&check.detail))),
            false => (check.name.clone(), outcome("failure", &check.detail)),
        });
        let differences = results.differences().map(|difference| &difference.target).map(|target| {
            (
                format!("{} ({})", target.quantity, results.plan.label(target.run)),
                outcome("skipped", &format!("known to differ: {}", target.differs.as_deref().unwrap_or_default())),
            )
        });
        suites.push((&results.case, checks.chain(differences).collect()));
    }
    suites.extend(
        errors
            .iter()
            .map(|(case, error)| (case.as_str(), vec![("input".to_owned(), outcome("error", &error.to_string()))])),
    );

    let counts = |tests: &[(String, String)]| {
        let [failures, errors, skipped] =
            ["<failure", "<error", "<skipped"].map(|kind| tests.iter().filter(|test| test.1.starts_with(kind)).count());
        format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\" skipped=\"{skipped}\"", tests.len())
    };
    let mut text =
        format!("{OPENING} {}>\n", counts(&suites.iter().flat_map(|suite| suite.1.clone()).collect::<Vec<_>>()));
    for (case, tests) in &suites {
        text += &format!("  <testsuite name=\"{}\" {}>\n", xml(case), counts(tests));
        text.extend(tests.iter().map(|(name, body)| {
            format!("    <testcase classname=\"{}\" name=\"{}\">{body}</testcase>\n", xml(case), xml(name))
        }));
        text += "  </testsuite>\n";
    }
    check_free(path)?;
    write_atomically(path, (text + "</testsuites>\n").as_bytes(), false)
}
