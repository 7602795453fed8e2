//! What the pictures of a specimen show: their windows, their deformed shapes and their loads.

use serde_json::Value;

use crate::support::{Scratch, assert_mentions, files_under, harness, number};

const MATERIAL: &str = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}\nreport: {maps: []}\n";

/// The stored drawing of a case with one run.
fn specimen(scratch: &Scratch) -> Value {
    scratch.run("run plate.yaml --out out", 0);
    let record = std::fs::read(&files_under(&scratch.path("out/plate/runs"))[0]).unwrap();
    serde_json::from_slice::<Value>(&record).unwrap()["specimen"].take()
}

#[test]
fn a_deep_notch_gets_no_close_up_of_the_cells_at_its_root() {
    // An L of three squares, each of which has 32 cells a side.
    let mesh = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 0 1 0\n5 1 1 0\n6 2 1 0\n\
                7 0 2 0\n8 1 2 0\n$EndNodes\n$Elements\n3\n1 3 0 1 2 5 4\n2 3 0 2 3 6 5\n3 3 0 4 5 8 7\n$EndElements\n";
    let scratch = Scratch::with(format!("{MATERIAL}mesh: {{file: l.msh, levels: 6}}\nexact: [x/100, 0]"));
    scratch.write("l.msh", mesh);
    scratch.run("run plate.yaml --out out", 0);
    let page = scratch.read("out/plate/index.html");
    assert!(page.contains("The specimen") && !page.contains("close-up"));
}

#[test]
fn the_edges_of_a_close_up_stay_on_their_rollers() {
    let mesh = "mesh: {rectangle: {size: [1, 1], cells: [16, 16]}, cracks: [{from: [0, 0], to: [0.125, 0]}]}";
    let loads = "boundary: {left: {ux: 0}, bottom: {uy: 0}, top: {traction: [0, 1]}}";
    let specimen = specimen(&Scratch::with(format!("{MATERIAL}{mesh}\n{loads}")));
    let outline = specimen["sketches"][1]["deformed"]["outline"][0].as_array().unwrap();
    for axis in ["/0", "/1"] {
        assert_eq!(outline.iter().map(|point| number(point, axis)).reduce(f64::min), Some(0.0));
    }
}

#[test]
fn the_force_on_a_pin_is_drawn_as_a_force() {
    let mesh = harness("tests/data/specimens/compact-tension.msh");
    let pins = "boundary: {up: {rigid: true, force: [0, 2]}, lo: {rigid: true, force: [0, -2]}}";
    let scratch =
        Scratch::with(format!("{MATERIAL}mesh: {{file: '{}', cracks: [{{curve: c}}]}}\n{pins}", mesh.display()));
    assert_eq!(number(&specimen(&scratch), "/sketches/0/marks/0/force/1"), 2.0);
    let drawing = scratch.read("out/plate/figures/the-specimen.svg");
    assert_mentions(&drawing, &["force of 2"]);
    assert!(!drawing.contains("traction"));
}
