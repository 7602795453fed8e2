//! Tables in the format of a journal, and their CSV files.

use std::collections::BTreeSet;

use crate::support::{PLATE, Scratch, assert_mentions, files_under, number};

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

#[test]
fn no_table_shows_the_key_of_a_quantity() {
    let solid = "material: {law: linear-elastic, parameters: {E: 1, nu: 0.3}}
mesh: {box: {size: [1, 1, 1], cells: [8, 8, 2]}, cracks: [{from: [1, 0.5, 0], to: [0.5, 0.5, 1]}]}
boundary: {bottom: {ux: 0, uy: 0, uz: 0}, top: {traction: [0, 0.01, 0]}}
probes: {corner: [0, 1, 0]}\ncompare: smooth-walls\nreport: {maps: []}";
    let lines = "lines: {ahead: {from: [0, 0.5], to: [0.5, 0.5]}}\ncontact: {friction: 0}";
    let scratch = Scratch::with(format!(
        "{PLATE}{lines}\nexpect: [{{quantity: timing.newton_steps, below: 50, source: a budget}}]"
    ));
    scratch.write("solid.yaml", solid);
    scratch.run("run plate.yaml solid.yaml --compact --out out/cases", 0);
    for (beta, folder) in [(0, "a"), (50, "b")] {
        scratch.run(&format!("run plate.yaml --set beta={beta} --out {folder}"), 0);
    }
    scratch.run("diff a b --compact --out out/diff", 1);
    assert_mentions(&scratch.read("out/cases/solid/index.html"), &["Beside plane strain"]);
    let kinds =
        ["tips", "fronts", "probes", "extrema", "lines", "reactions", "moments", "contact", "margins", "timing"];
    for page in files_under(&scratch.path("out")).iter().filter(|path| path.ends_with("index.html")) {
        let text = std::fs::read_to_string(page).unwrap();
        for table in text.split("<table>").skip(1).map(|rest| rest.split("</table>").next().unwrap()) {
            assert!(kinds.iter().all(|kind| !table.contains(&format!(">{kind}."))), "{}: {table}", page.display());
        }
    }
}

#[test]
fn what_symmetry_makes_zero_is_named_and_not_shown() {
    let half_model = "material: {law: linear-elastic, parameters: {E: 1, nu: 0.3}}
mesh: {rectangle: {size: [1, 1], cells: [8, 8]}, cracks: [{from: [0, 0], to: [0.5, 0]}]}
boundary: {bottom: {uy: 0}, top: {traction: [0, 1]}}
lines: {ligament: {from: [0.5, 0], to: [1, 0]}}\n";
    let scratch = Scratch::with(format!("{half_model}report: {{maps: [], curves: [T22, T21]}}"));
    scratch.run("run plate.yaml --out out", 0);
    let exists = |figure: &str| scratch.path(&format!("out/plate/figures/{figure}-along-ligament.svg")).exists();
    assert!(exists("t22") && !exists("t21"));
    assert_mentions(&scratch.read("out/plate/index.html"), &["not shown: <i>T</i><sub>21</sub> along ligament."]);
    assert!(!scratch.read("out/plate/tables/main-results.tex").contains(r"R_{\mathrm{x}}"));
    assert_mentions(&scratch.read("out/plate/tables/main-results.csv"), &["reactions.bottom.x"]);

    scratch
        .write("plate.yaml", format!("{half_model}report: {{maps: [], quantities: [reactions.bottom.x, tips.0.J]}}"));
    scratch.run("run plate.yaml --out out", 0);
    let appendix = scratch.read("out/plate/appendix.tex");
    assert_mentions(&appendix, &[r"$R_{\mathrm{x}}$ on bottom &", "$J$ &"]);
    assert!(!appendix.contains(r"$K_{\mathrm{I}}$ &"));
}

#[test]
fn a_long_sweep_keeps_every_curve_in_its_csv_and_a_wide_table_is_split() {
    let lines = "lines: {ahead: {from: [0, 0.5], to: [0.5, 0.5]}}\nsweep: {beta: [-30, -20, -10, 0, 10, 20, 30, 40]}";
    let scratch = Scratch::with(format!("{}{lines}", PLATE.replace("maps: []", "maps: [], curves: [uy], brief: true")));
    scratch.run("run plate.yaml --out out", 0);
    assert_mentions(&scratch.read("out/plate/index.html"), &["The chart shows 7 of 8 curves"]);
    let csv = scratch.read("out/plate/figures/uy-along-ahead.csv");
    assert_eq!(BTreeSet::from_iter(csv.lines().skip(1).map(|line| line.split(',').next())).len(), 8);
    let parts = |table: &str| scratch.read(&format!("out/plate/tables/{table}.tex")).matches(r"\toprule").count();
    assert_eq!((parts("stress-intensity-factors"), parts("solves-and-margins")), (1, 2));
}
