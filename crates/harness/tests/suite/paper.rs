//! The paper's examples at full size, compared with an independent code and with the golden snapshots.
//!
//! `data/independent.json` holds the same examples solved on scikit-fem, and states its method.

use std::collections::HashSet;

use serde_json::Value;
use tipfield::cases::WithinTolerance;
use tipfield::internal::{Case, Origin, Snapshot, solve_case};
use tipfield_results::{Bound, CaseResults, CheckKind, Code, ExpectationStatus, Target};

use crate::support::{assert_close, project};

fn solve(name: &str) -> CaseResults {
    let results =
        solve_case(&Case::read(&Origin::Disk(project(&format!("cases/paper/{name}.yaml"))), &[]).unwrap()).unwrap();
    assert!(results.passed && results.warnings.is_empty(), "{:#?} {:?}", results.checks, results.warnings);
    results
}

fn independent() -> Value {
    serde_json::from_str(include_str!("../data/independent.json")).unwrap()
}

fn check_example(name: &str) -> CaseResults {
    let results = solve(name);
    let reference = independent();
    assert_eq!(results.runs.len(), 5);
    for run in &results.runs {
        let expected = &reference[name][run.parameters["beta"].to_string()];
        assert_eq!(run.dofs, expected["dofs"]);
        assert_close(run.margins.as_ref().unwrap()["d"], expected["min_d"].as_f64().unwrap(), 1e-6);
        assert_close(run.ellipticity.as_ref().unwrap().margin, expected["ellipticity"].as_f64().unwrap(), 1e-6);
        assert_close(run.probes.as_ref().unwrap()["corner"]["uy"], expected["uy_at_probe"].as_f64().unwrap(), 1e-6);
        for (field, range) in expected["extrema"].as_object().unwrap() {
            let [max, min] = ["max", "min"].map(|end| range[end].as_f64().unwrap());
            let ours = run.extrema[field];
            // The range of a uniform field is zero, and so is the magnitude of a field that has only round-off error.
            // Neither can scale the tolerance.
            let magnitude = max.abs().max(min.abs());
            let typical_magnitude = if field.starts_with('T') { 1e4 } else { 1e-4 };
            let tolerance = if max - min > 1e-6 * magnitude.max(typical_magnitude) {
                1e-5 * (max - min)
            } else {
                1e-7 * magnitude.max(typical_magnitude)
            };
            assert!(
                (ours.max - max).abs().max((ours.min - min).abs()) <= tolerance,
                "{name}, {field}: {ours:?} against {range}"
            );
        }
    }
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(project("golden"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.set_comparator(Box::new(WithinTolerance));
    settings.bind(|| insta::assert_snapshot!(name, Snapshot::of(&results)));
    results
}

#[test]
fn example_1a() {
    for run in check_example("example-1a").runs {
        let linear = 1e4 / 1e8 * (1.0 + 0.15);
        let expected = linear * (1.0 - 0.15) / (1.0 - run.parameters["beta"] * linear * (1.0 - 0.3));
        assert_close(run.extrema["eps22"].max, expected, 1e-7);
        assert_eq!(run.rigid_motions, ["translation in x"]);
    }
}

#[test]
fn example_1b() {
    check_example("example-1b");
}

#[test]
fn example_2() {
    let results = check_example("example-2");
    assert!(results.runs.iter().all(|run| run.warnings.is_empty()));
    assert_eq!(
        results.runs.iter().map(|run| run.tips()[0].apparent).collect::<Vec<_>>(),
        [true, true, false, true, true]
    );
}

#[test]
fn example_3() {
    let results = check_example("example-3");
    assert_close(results.runs[4].margins.as_ref().unwrap()["d"], 0.2368, 2e-4);
    assert!(results.runs.iter().all(|run| run.warnings.iter().any(|warning| warning.code == Code::FacesOverlap)));
}

#[test]
fn example_4() {
    check_example("example-4");
}

#[test]
#[ignore = "slow"]
fn of_the_66_printed_extrema_61_agree_as_the_paper_reads_them() {
    for (table, agreeing, differing) in [(2, 18, 0), (3, 13, 5), (4, 30, 0)] {
        let results = solve(&format!("table-{table}"));
        let mut entries = HashSet::new();
        for found in &results.expectations {
            let Target { quantity, run, source, .. } = &found.target;
            assert_eq!(*source, format!("Table {table} of the paper"));
            assert!(entries.insert((quantity, run)), "{quantity} is checked twice");

            let is_unexplained = table == 3 && results.runs[*run].parameters["beta"] == 200.0;
            assert!(found.standing == ExpectationStatus::Agrees || is_unexplained);
            if let (Bound::Near { value, .. }, true, false) =
                (found.target.bound, quantity.ends_with("sed.max"), is_unexplained)
            {
                let excess = value / found.true_mean.unwrap() - 1.0;
                assert!((0.055..0.125).contains(&excess), "the manual says 6 to 12%, and it is {excess}");
            }
        }
        // A known difference is never among the checks.
        let checked = results.checks.iter().filter(|check| check.kind == CheckKind::Expectation).count();
        assert_eq!((checked, results.differences().count()), (agreeing, differing));
    }
}

#[test]
fn the_convergence_study_matches_the_independent_errors() {
    let results = solve("convergence");
    let reference = independent();
    assert_eq!(results.runs.len(), 6);
    for (level, errors) in results.runs.iter().map(|run| run.errors.unwrap()).enumerate() {
        assert_close(errors.l2, reference["convergence"]["l2"][level].as_f64().unwrap(), 1e-6);
        assert_close(errors.h1, reference["convergence"]["h1"][level].as_f64().unwrap(), 1e-6);
    }
}

#[test]
fn k_gets_an_error_bar_that_holds_the_true_value_and_the_tip_stress_gets_none() {
    let results = solve("example-2-refinement");
    let of = |quantity: &str| {
        results.refinement.iter().find(|found| found.quantity == quantity && found.sweep["beta"] == 0.0).unwrap()
    };
    let k = of("tips.0.K_I");
    let stress = of("extrema.T22.max");
    assert!((k.values[3] - 36434.0).abs() < k.error_bar.unwrap());
    assert_close(k.extrapolated.unwrap(), 36434.0, 1e-3);
    assert_eq!((stress.trend, stress.error_bar), (tipfield_results::Trend::Divergent, None));
}
