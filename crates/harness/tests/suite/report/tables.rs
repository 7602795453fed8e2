//! Tables in the format of a journal, and their CSV files.

use crate::support::{PLATE, Scratch, assert_mentions, number};

#[test]
fn a_table_has_symbols_and_units_while_its_csv_has_keys_and_all_digits() {
    let scratch = Scratch::with(format!("{PLATE}sweep: {{beta: [-50, 0]}}\nunits: {{length: m, stress: Pa}}"));
    scratch.run("run plate.yaml --out out", 0);
    let largest = number(&scratch.json("out/plate/results.json"), "/runs/0/extrema/T22/max");
    assert!((1e4..1e5).contains(&largest));

    let shown = format!("{:.3}", largest / 1e4);
    let latex = scratch.read("out/plate/tables/extrema.tex");
    assert_mentions(
        &latex,
        &[r"& $\beta$ = $-$50 & $\beta$ = 0 \\", &format!("max $T_{{22}}$ (10$^{{4}}$ Pa) & ${shown}")],
    );
    assert!(!latex.contains("extrema.") && !latex.contains("beta ="));
    assert_mentions(&scratch.read("out/plate/index.html"), &["max <i>T</i><sub>22</sub> (10<sup>4</sup> Pa)", &shown]);
    assert_mentions(
        &scratch.read("out/plate/tables/extrema.csv"),
        &["run,end,T11 (Pa),T22 (Pa)", "beta = -50,max", &largest.to_string()],
    );
}

#[test]
fn overlapping_curves_are_also_drawn_as_differences_from_the_linear_run() {
    let lines = "lines: {ahead: {from: [0, 0.5], to: [0.5, 0.5]}}\nsweep: {beta: [-5, 0, 5]}";
    let scratch = Scratch::with(format!("{PLATE}{lines}"));
    scratch.run("run plate.yaml --out out", 0);
    let results = scratch.json("out/plate/results.json");
    let [first, linear] = [0, 1].map(|run| number(&results, &format!("/runs/{run}/lines/ahead/T22/0")));
    let csv = scratch.read("out/plate/figures/t22-along-ahead-less-the-linear-run.csv");
    assert_eq!(csv.lines().nth(1).unwrap().rsplit(',').next().unwrap().parse(), Ok(first - linear));
}
