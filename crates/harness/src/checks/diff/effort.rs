//! The times and the iteration counts of two sets of results. They are reported, and fail no check.

use tipfield_results::text::{exact, number};
use tipfield_results::{CaseResults, Code, Table, Timing};

use super::RunPair;

/// B draws a warning if its time exceeds this multiple of that of A. Single times vary by less.
const NOTICEABLE_FACTOR: f64 = 2.5;
/// A difference of fewer seconds than this draws no warning.
const NOTICEABLE_SECONDS: f64 = 0.05;

pub(super) fn add(pairs: &[RunPair], results: &mut CaseResults) {
    if pairs.is_empty() {
        return;
    }
    let mut totals = [Timing::default(), Timing::default()];
    let mut rows = Vec::new();
    for RunPair { label, runs: [a, b] } in pairs {
        totals[0].add(&a.timing);
        totals[1].add(&b.timing);
        let mut row = vec![label.clone(), exact(a.timing.total()), exact(b.timing.total())];
        for (in_a, in_b) in a.timing.counts().into_iter().zip(b.timing.counts()) {
            row.extend([in_a.to_string(), in_b.to_string()]);
        }
        rows.push(row);
    }
    let header = ["run", "seconds in A", "seconds in B", "Newton steps in A", "in B", "Krylov steps in A", "in B"];
    let caption = "Each time is from a single solve, so it is noisy. The counts are exact.";
    results.findings.tables.push(Table::new("Times and iteration counts", caption, &header, rows));

    let [a, b] = &totals;
    results.findings.notes.push(format!(
        "effort: {} s, {} Newton steps and {} Krylov steps in A; {} s, {} and {} in B",
        number(a.total(), 2),
        a.newton_steps,
        a.krylov_steps,
        number(b.total(), 2),
        b.newton_steps,
        b.krylov_steps
    ));
    if a.total() > 0.0 && b.total() > (NOTICEABLE_FACTOR * a.total()).max(a.total() + NOTICEABLE_SECONDS) {
        let factor = number(b.total() / a.total(), 2);
        let text = format!("B took {factor} times as long as A; `tipfield bench` tells a change from noise");
        results.warnings.push(Code::Slower.warning(text));
    }
}
