//! The overview on the first page, and the opening of a convergence page.

use crate::support::{PLATE, Scratch, assert_mentions};

const SMOOTH: &str = "material: {law: density-dependent, parameters: {E: 100, nu: 0.1, beta: 1}}
mesh: {rectangle: {size: [1, 1], cells: [2, 2]}, levels: 3}
exact: [sin(pi*x/2), -cos(pi*y/2)]";

#[test]
fn a_convergence_page_opens_with_the_plot_and_the_table_of_a_journal() {
    let scratch = Scratch::with(SMOOTH);
    scratch.run("run plate.yaml --out out", 0);
    let page = scratch.read("out/plate/index.html");
    let positions = ["<img", "l2-and-h1-error.svg", "<table", "the-specimen.svg"].map(|part| page.find(part).unwrap());
    assert!(positions.is_sorted() && positions[1] - positions[0] < 30, "{positions:?}");
    // Table 1 of the paper has the errors 0.05304 and 0.01314.
    let rows = [r"$1/2$ & $18$ & $5.30 \times 10^{-2}$ &  &", r"$1/4$ & $50$ & $1.31 \times 10^{-2}$ & $2.01$ &"];
    assert_mentions(&scratch.read("out/plate/tables/errors-and-rates.tex"), &rows);
}

#[test]
fn the_first_page_leads_with_orders_tangents_snapshots_and_speed() {
    let scratch = Scratch::with(format!("{PLATE}checks: [tangent]"));
    scratch.write("smooth.yaml", SMOOTH);
    let command = "run plate.yaml smooth.yaml --golden golden --compact --out out";
    scratch.run(&format!("{command} --bless"), 0);
    scratch.run(command, 0);
    let page = scratch.read("out/index.html");
    let parts = [
        "Orders of convergence:",
        "Tangent:",
        "Nothing has changed.",
        "Speed:",
        "error.svg",
        "taylor-remainder",
        "<h2>",
    ];
    assert!(parts.map(|part| page.find(part).unwrap()).is_sorted());

    scratch.write("plate.yaml", PLATE.replace("1e4", "1.1e4"));
    scratch.run(command, 1);
    assert_mentions(&scratch.read("out/index.html"), &["The results have changed in plate.", "and is now"]);
}
