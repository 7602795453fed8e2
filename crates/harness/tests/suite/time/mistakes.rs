//! Histories that are refused, or that draw a warning.

use super::COLUMN;
use crate::support::{Scratch, assert_mentions, refused, solved, warning_codes};

#[test]
fn a_mistake_in_a_history_is_refused_by_name() {
    let with_time = |time: &str| COLUMN.replace("{to: 0.5, steps: 10}", time);
    let expecting =
        |name: &str| format!("{COLUMN}expect: [{{quantity: {name}, value: 1, tolerance: 1, source: none}}]");
    for (case, cause) in [
        (with_time("{to: 1}"), "steps"),
        (with_time("{at: [2, 1]}"), "must be later"),
        (with_time("{to: 1, steps: 2, tables: {f: [[0, 0], [0.5, 1]]}}"), "at all times from 0 to 1"),
        (COLUMN.replace("time: {to: 0.5, steps: 10}\n", ""), "the case has no `time`"),
        (COLUMN.to_owned() + "accuracy: 1%", "cannot be used together with `time`"),
        (COLUMN.replace("+ 0.2125*p", "- 0.9*p"), "makes diffusion unstable"),
        (COLUMN.replace("right: {ux: 0}", "right: {pressure: p}"), "not prescribed there"),
        (COLUMN.replace("E: 1.8", "E: 1.8 - 5*t"), "at t = 0."),
        (expecting("history.probes.base.p.t=0.12"), "the nearest step is at t = 0.1"),
        (expecting("history.probes.base.p"), "`.largest`"),
    ] {
        assert_mentions(&refused(&case), &[cause]);
    }
}

#[test]
fn a_coupling_with_the_wrong_sign_draws_a_warning() {
    assert!(warning_codes(&solved(&COLUMN.replace("0.6*tr_eps", "-0.1*tr_eps"), "")).contains(&"coupling-sign"));
}

#[test]
fn a_pressure_that_nothing_determines_fails() {
    let sealed = COLUMN
        .replace("0.6*tr_eps + 0.2125*p, boundary: {top: {value: 0}}", "tr_eps")
        .replace("top: {pressure: 1}", "top: {uy: 0}");
    assert_mentions(&Scratch::with(sealed).run("run plate.yaml --no-report", 1).out, &["only up to a constant"]);
}
