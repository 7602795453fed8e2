//! The survey of the error estimates.

use tipfield::internal::{check_estimates, solve_text};
use tipfield_survey::{Extent, compute_references};

use crate::support::project;

fn assert_passes(extent: Extent) {
    let results = check_estimates(extent).unwrap();
    assert!(results.passed, "{:#?}", results.checks);
}

#[test]
#[ignore = "slow"]
fn the_quick_part_passes() {
    assert_passes(Extent::Quick);
}

#[test]
#[ignore = "slow"]
fn the_whole_survey_passes() {
    assert_passes(Extent::Whole);
}

/// With `UPDATE_REFERENCES=1`, this test computes all reference values again and stores them.
#[test]
#[ignore = "slow"]
fn stored_reference_values_can_be_reproduced() {
    let file = project("crates/survey/reference.json");
    if std::env::var_os("UPDATE_REFERENCES").is_some() {
        std::fs::write(&file, compute_references(&solve_text, &|_| true).unwrap()).unwrap();
    }
    let parse = |text: String| serde_json::from_str::<serde_json::Value>(&text).unwrap();
    let stored = parse(std::fs::read_to_string(file).unwrap());
    let computed = parse(compute_references(&solve_text, &|name| name == "shear-0.4").unwrap());
    for quantity in ["tips.0.K_I", "tips.0.J", "probes.inside.T22"] {
        let [stored, computed] = [&stored, &computed].map(|values| values["shear-0.4"][quantity][0].as_f64().unwrap());
        assert!((computed / stored - 1.0).abs() < 1e-6, "{quantity}");
    }
}
