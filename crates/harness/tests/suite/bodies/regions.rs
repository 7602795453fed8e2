//! Material regions, and parameters that vary with position.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, benchmark, number, refused, solved};

/// Two layers side by side, both with an axial strain of 0.001.
const LAYERS: &str = "\
material:
  law: density-dependent
  parameters: {E: 1000, nu: 0}
  regions:
    stiff: {over: x - 0.5, law: linear-elastic, parameters: {E: 3000, nu: 0}}
mesh: {rectangle: {size: [1, 1], cells: [6, 3]}}
boundary: {bottom: {uy: 0}, top: {uy: 0.001}}
probes: {soft: [0.25, 0.5], between: [0.5, 0.5]}
lines: {across: {from: [0, 0.5], to: [1, 0.5]}}
";

#[test]
fn nothing_is_averaged_across_an_interface() {
    let scratch = Scratch::with(LAYERS);
    scratch.run("run plate.yaml --out out --vtu", 0);
    let run = &scratch.json("out/plate/results.json")["runs"][0];
    assert_close(number(run, "/reactions/top/1"), 2.0, 1e-9);
    assert_close(number(run, "/probes/between/T22"), 3.0, 1e-9);
    assert_mentions(&run["warnings"].to_string(), &["`between` lies on an interface", "`stiff`"]);
    // Only the density-dependent law has the output `K_dr`.
    assert_close(number(run, "/extrema/K_dr/min"), 1000.0 / 3.0, 1e-9);
    assert!(run["probes"]["between"]["K_dr"].is_null() && run["probes"]["soft"]["K_dr"].is_number());

    let vtu = crate::support::files_under(&scratch.path("out"))
        .into_iter()
        .find(|file| file.extension().unwrap_or_default() == "vtu");
    let text = std::fs::read_to_string(vtu.unwrap()).unwrap();
    let document = roxmltree::Document::parse(&text).unwrap();
    let array = document.descendants().find(|node| node.attribute("Name") == Some("T22")).unwrap();
    let bytes = BASE64_STANDARD.decode(array.text().unwrap()).unwrap();
    let at_nodes: Vec<f64> = bytes[8..].as_chunks().0.iter().map(|value| f64::from_le_bytes(*value)).collect();
    assert_eq!(at_nodes.len(), 7 * 4 + 4);
    assert!(at_nodes.iter().all(|stress| (stress - 1.0).abs() < 1e-8 || (stress - 3.0).abs() < 1e-8));
}

#[test]
fn a_formula_that_is_constant_and_a_region_that_is_alike_change_nothing() {
    let plain = solved(PLATE, "");
    for material in [
        "{E: 1e8*(1 + 0*sin(x)), nu: 0.15, beta: -100/2}",
        "{E: 1e8, nu: 0.15, beta: -50}\n  regions: {half: {over: y - 0.5}}",
    ] {
        let run = solved(&PLATE.replace("{E: 1e8, nu: 0.15, beta: -50}", material), "");
        for path in
            ["/probes/corner/uy", "/extrema/K_dr/max", "/tips/0/K_I", "/tips/0/J", "/ellipticity/margin", "/margins/d"]
        {
            assert_close(number(&run, path), number(&plain, path), 1e-7);
        }
    }
}

#[test]
fn a_region_inherits_what_is_swept_or_set_unless_it_has_its_own() {
    let case = LAYERS.replace("law: linear-elastic, parameters: {E: 3000, nu: 0}", "parameters: {E: 3*E}")
        + "sweep: {E: [1000, 2000]}";
    let scratch = Scratch::with(case);
    assert_close(number(&scratch.results("run plate.yaml", 0), "/runs/1/reactions/top/1"), 4.0, 1e-9);
    assert_close(number(&scratch.results("run plate.yaml --set E=500", 0), "/runs/0/reactions/top/1"), 1.0, 1e-9);

    let graded = Scratch::with(PLATE.replace("E: 1e8", "E: 1e8*(1 + g*x)") + "constants: {g: 1}");
    let uniform = graded.results("run plate.yaml --set E=1e8", 0);
    assert_eq!(uniform["runs"][0]["probes"], solved(PLATE, "")["probes"]);
    graded.write("again.yaml", uniform["plan"]["as_solved"].as_str().unwrap());
    graded.results("run again.yaml", 0);
}

#[test]
fn a_changed_formula_or_region_changes_the_fingerprint() {
    let fingerprint =
        |case: String| Scratch::with(case).results("run plate.yaml", 0)["plan"]["runs"][0]["fingerprint"].take();
    let variants = [
        LAYERS.to_owned(),
        LAYERS.replace("3000", "3001"),
        LAYERS.replace("E: 1000", "E: 1000 + x"),
        LAYERS.replace("E: 1000", "E: 1000 + y"),
    ];
    let fingerprints = variants.map(fingerprint);
    assert!((1..4).all(|k| !fingerprints[..k].contains(&fingerprints[k])));
}

#[test]
fn named_surfaces_with_the_same_material_give_a_warning() {
    let case = benchmark("rigid-inclusion")
        .replace("  regions:\n    inclusion: {rigid: true}\n", "")
        .replace("levels: 3", "levels: 1");
    let results = Scratch::with(case).results("run plate.yaml", 0);
    assert_mentions(&results["warnings"].to_string(), &["`matrix`, `inclusion`", "material.regions"]);
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (before, after, causes) in [
        ("nu: 0}\n", "nu: 0.6*y}\n", &["plate.yaml:3:", "`nu` must be above -1 and below 0.5", " at ("][..]),
        ("nu: 0}\n", "nu: sqrt(y - 0.001)/9}\n", &["must be finite"]),
        ("E: 3000", "E: 1 - 2*x*y", &["plate.yaml:5:", "`E` must be above 0"]),
        ("E: 3000", "E: -3", &["`E` must be above 0"]),
        ("E: 3000, ", "", &["needs a value for `E`"]),
        ("E: 3000", "Ee: 3000", &["no parameter `Ee`"]),
        ("E: 1000", "E: 1000*w", &["`w`"]),
        ("x - 0.5", "x - 5", &["no cell"]),
        ("over: x - 0.5, ", "", &["no surface `stiff`", "`over`"]),
        ("    stiff:", "    upper: {over: y - 0.7}\n    stiff:", &["`upper` and `stiff` overlap at"]),
    ] {
        assert_mentions(&refused(&LAYERS.replacen(before, after, 1)), causes);
    }
    assert_mentions(&refused(&(LAYERS.replace("E: 1000", "E: 1000 + x") + "sweep: {E: [1, 2]}")), &["is a formula"]);
}
