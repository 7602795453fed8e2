//! Checks as JUnit XML, which CI servers display.

use std::collections::HashSet;
use std::path::Path;
use std::time::Duration;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use tipfield_input::Diagnostic;
use tipfield_results::{CaseResults, Check};

use super::output::{foreign_file_error, write_atomically};

/// The text with which the JUnit files of every release of tipfield begin.
const HEADER: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"tipfield\"";

/// Fails if `path` exists and is neither empty nor a JUnit file that tipfield wrote.
fn check_replaceable(path: &Path) -> Result<(), Diagnostic> {
    let is_own_file = || {
        path.is_file()
            && std::fs::read(path).is_ok_and(|bytes| bytes.is_empty() || bytes.starts_with(HEADER.as_bytes()))
    };
    if path.symlink_metadata().is_err() || is_own_file() { Ok(()) } else { Err(foreign_file_error(path)) }
}

/// Writes a JUnit file with one test suite for each case. `elapsed` is the time that the whole command has taken.
pub fn write(path: &Path, cases: &[&CaseResults], elapsed: Duration) -> Result<(), Diagnostic> {
    check_replaceable(path)?;
    let mut report = Report::new("tipfield");
    report.set_time(elapsed);
    let mut names = UniqueNames::default();
    for results in cases {
        report.add_test_suite(suite(&names.make(&results.case), results));
    }
    let text = report.to_string().map_err(|error| Diagnostic::new(path.display(), error))?;
    // If the disk is full, remove the outdated file, so that it does not appear to be current.
    write_atomically(path, text.as_bytes(), false).inspect_err(|_| drop(std::fs::remove_file(path)))
}

/// The test suite of one case. A known difference appears as a skipped test, and a case that did not finish as an
/// error.
fn suite(name: &str, results: &CaseResults) -> TestSuite {
    let seconds = results.provenance.seconds.unwrap_or_else(|| results.runs.iter().map(|run| run.timing.total()).sum());
    let time = Duration::try_from_secs_f64(seconds).unwrap_or_default();
    let mut suite = TestSuite::new(name);
    suite.set_time(time);

    let mut names = UniqueNames::default();
    let mut tests = Vec::new();
    for check in &results.checks {
        let mut test = TestCase::new(names.make(&check.name), status(check, results));
        if check.passed {
            test.set_system_out(sanitised(&check.detail));
        }
        tests.push(test);
    }
    for difference in results.differences() {
        let target = &difference.target;
        let mut status = TestCaseStatus::skipped();
        status.set_message(sanitised(&format!("known to differ: {}", target.differs.as_deref().unwrap_or_default())));
        let name = format!("{} ({})", target.quantity, results.plan.label(target.run));
        tests.push(TestCase::new(names.make(&name), status));
    }
    // The first test is the solve. The other tests only read its results, which takes negligible time.
    for (position, mut test) in tests.into_iter().enumerate() {
        test.set_classname(name).set_time(if position == 0 { time } else { Duration::ZERO });
        suite.add_test_case(test);
    }
    suite
}

fn status(check: &Check, results: &CaseResults) -> TestCaseStatus {
    if check.passed {
        return TestCaseStatus::success();
    }
    let kind = if CaseResults::is_error_or_unfinished(check) { NonSuccessKind::Error } else { NonSuccessKind::Failure };
    let mut status = TestCaseStatus::non_success(kind);
    status.set_message(sanitised(&check.detail));
    if let Some(error) = results.error.as_ref().filter(|_| CaseResults::is_error_or_unfinished(check)) {
        status.set_description(error.lines().map(sanitised).collect::<Vec<_>>().join("\n"));
    }
    status
}

/// `text` on one line, without the characters that XML forbids.
fn sanitised(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The test names in use. CI servers merge tests that have the same name, and a pass could then hide a failure.
#[derive(Default)]
struct UniqueNames(HashSet<String>);

impl UniqueNames {
    /// Claims and returns the first unused name among `NAME`, `NAME #2`, ...
    fn make(&mut self, name: &str) -> String {
        let name = sanitised(name);
        let mut unique = name.clone();
        let mut count = 1;
        while !self.0.insert(unique.clone()) {
            count += 1;
            unique = format!("{name} #{count}");
        }
        unique
    }
}
