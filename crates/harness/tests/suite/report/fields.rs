//! Derived and polar fields, sampling along arcs, nodal stress recovery, and the data of the pictures.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;
use tipfield_results::{Maps, Specimen};
use tipfield_solver::Settings;

use crate::support::{
    PLATE, Scratch, assert_close, assert_mentions, clamped, files_under, number, porous, project, slit_square, solved,
};

/// Uniform stress: T11 = 5, T22 = −1, T21 = 4 and T33 = 1, so tr ε = 5/(3K) = 0.025.
const UNIFORM: &str = "material: {law: linear-elastic, parameters: {E: 100, nu: 0.25}}
mesh: {rectangle: {size: [2, 1], cells: [4, 2]}}
boundary: {left: {traction: [-5, -4]}, right: {traction: [5, 4]}, bottom: {traction: [-4, 1]}, top: {traction: [4, -1]}}
probes: {p: [1.5, 0.5]}
polar: [1, 0]
";

fn column(run: &Value, path: &str) -> Vec<Option<f64>> {
    serde_json::from_value(run.pointer(path).unwrap().clone()).unwrap()
}

/// The value of `key` in the first stored run record of `case` that has this key.
fn recorded<T: serde::de::DeserializeOwned>(scratch: &Scratch, case: &str, key: &str) -> T {
    let records = files_under(&scratch.path(&format!("out/{case}/runs")));
    let mut parts = records.iter().map(|file| scratch.json(file.to_str().unwrap())[key].take());
    serde_json::from_value(parts.find(|part| !part.is_null()).unwrap()).unwrap()
}

#[test]
fn derived_and_polar_fields_of_a_uniform_stress() {
    let run = solved(UNIFORM, "");
    let derived = [
        ("mises", 76f64.sqrt()),
        ("T_max", 7.0),
        ("T_mid", 1.0),
        ("T_min", -3.0),
        ("T_mean", 5.0 / 3.0),
        ("density_ratio", 1.0 / 1.025),
    ];
    for (field, expected) in derived {
        assert_close(number(&run, &format!("/probes/p/{field}")), expected, 1e-7);
        assert_close(number(&run, &format!("/extrema/{field}/min")), expected, 1e-7);
    }
    // The probe lies at 45 degrees.
    for (field, expected) in [("T_rr", 6.0), ("T_tt", -2.0), ("T_rt", -3.0), ("eps_rt", -3.0 / 80.0)] {
        assert_close(number(&run, &format!("/probes/p/{field}")), expected, 1e-7);
    }
}

#[test]
fn a_laws_output_keeps_a_name_that_we_use_too() {
    let case = UNIFORM.replace("linear-elastic, parameters: {E: 100, nu: 0.25}", "law.yaml");
    let case = case + "lines: {arc: {centre: [1, 0.5], radius: 0.25}}\nunits: {stress: Pa}\nreport: {maps: [T_max]}";
    let scratch = Scratch::with(case);
    scratch.write("law.yaml", "stress: 80*eps + 40*tr(eps)*I\noutputs: {T_max: 293, T_rr: 11, angle: 12}");
    scratch.run("run plate.yaml --out out", 0);
    let run = &scratch.json("out/plate/results.json")["runs"][0];
    for (path, expected) in [
        ("/extrema/T_max/max", 293.0),
        ("/probes/p/T_rr", 11.0),
        ("/lines/arc/angle/7", 12.0),
        ("/probes/p/T_mid", 1.0),
    ] {
        assert_close(number(run, path), expected, 1e-7);
    }
    assert_mentions(&scratch.read("out/plate/tables/extrema.csv"), &[",T_max,", "T_mid (Pa)"]);
}

#[test]
fn the_stress_around_a_hole_is_kirschs_and_the_maps_zoom_in_on_it() {
    let scratch = Scratch::new();
    assert!(
        scratch
            .command("run --out out")
            .arg(project("cases/benchmarks/kirsch.yaml"))
            .output()
            .unwrap()
            .status
            .success()
    );
    let finest = &scratch.json("out/kirsch/results.json")["runs"][2];
    for (angle, hoop) in column(finest, "/lines/hole/angle").into_iter().zip(column(finest, "/lines/hole/T_tt")) {
        assert!((hoop.unwrap() - 1.0 - 2.0 * (2.0 * angle.unwrap()).to_radians().cos()).abs() < 0.02, "{angle:?}");
    }

    let view = &recorded::<Maps>(&scratch, "kirsch", "maps").views[0];
    assert_eq!(view.window.bounds, [[0.0; 2], [2.5; 2]]);
    let window = view.window.halved();
    for (pixel, hoop) in view.smooth["T_tt"].values(&window).unwrap().into_iter().enumerate() {
        let [x, y] = window.centre(pixel);
        let square = x * x + y * y;
        let exact = (1.0 + 1.0 / square + (1.0 + 3.0 / (square * square)) * (x * x - y * y) / square) / 2.0;
        assert!((hoop - exact).abs() < 0.02 || (hoop.is_nan() && square < 1.001), "{hoop} at {x}, {y}");
    }
}

#[test]
fn an_arc_from_face_to_face_of_a_crack_ends_on_each_and_has_no_value_outside() {
    let arcs = "lines: {round: {centre: [0.5, 0.5], radius: 0.3}, \
        back: {centre: [0.5, 0.5], radius: 0.3, from: 360, to: 0}, \
                wide: {centre: [0.5, 0.5], radius: 0.6}}";
    let run = solved(&format!("{PLATE}{arcs}"), "");
    let [round, back, wide] = ["round", "back", "wide"].map(|arc| column(&run, &format!("/lines/{arc}/uy")));
    let [upper, lower] = [0, 180].map(|end| round[end].unwrap());
    assert!(upper > 10.0 * lower.abs());
    assert_close(back[0].unwrap(), lower, 1e-9);
    assert_close(back[180].unwrap(), upper, 1e-9);
    assert!(wide[45].is_none() && wide[22].is_some());
}

#[test]
fn what_cannot_be_sampled_or_drawn_is_refused() {
    for (extra, cause) in [
        ("lines: {a: {centre: [9, 9], radius: 1}}", "outside the body"),
        ("lines: {a: {centre: [0, 0], radius: 1, to: 400}}", "360 degrees"),
        ("lines: {a: {centre: [0, 0], radius: 0}}", "radius"),
        ("report: {maps: [T_rr]}", "polar: [0, 0]"),
        ("report: {window: {from: [2, 2], to: [3, 3]}}", "no part of the body"),
    ] {
        let scratch = Scratch::with(PLATE.replace("report: {maps: []}", extra));
        assert_mentions(&scratch.run("run plate.yaml", 2).err, &[cause]);
    }
}

#[test]
fn nothing_is_recovered_across_a_crack() {
    // In shear, T11 has opposite signs on the two faces.
    let solution = clamped(slit_square(32), porous(1e8, 0.15, 0.0), [1e4, 0.0]).solve(&Settings::default()).unwrap();
    let recovered = solution.recovered_fields().field("T11").unwrap();
    let nodes = solution.mesh().nodes();
    let mut on_faces: Vec<f64> =
        (0..nodes.len()).filter(|&node| nodes[node] == [0.625, 0.5, 0.0]).map(|node| recovered[node]).collect();
    let mut beside = [-1e-6, 1e-6].map(|dy| solution.at([0.625, 0.5 + dy, 0.0]).unwrap().field("T11").unwrap());
    on_faces.sort_by(f64::total_cmp);
    beside.sort_by(f64::total_cmp);
    assert!(beside[0] < 0.0 && beside[1] > 0.0);
    for (found, expected) in on_faces.into_iter().zip(beside) {
        assert_close(found, expected, 1e-3);
    }
}

#[test]
fn the_specimen_shows_each_condition_on_its_side_even_with_no_solution() {
    let scratch = Scratch::with(PLATE.replace("beta: -50", "beta: 200").replace("{ux: 0, uy: 0}", "{uy: 0}"));
    for (load, code) in [(1e4, 0), (1e6, 1)] {
        scratch.write(
            "case.yaml",
            scratch.read("plate.yaml").replace("1e4", &format!("{load}")) + &format!("name: '{load}'"),
        );
        scratch.run("run case.yaml --out out", code);
        let specimen: Specimen = recorded(&scratch, &load.to_string(), "specimen");
        let sketch = &specimen.sketches[0];
        assert_eq!([sketch.marks.len(), specimen.cracks.concat().len()], [16, 2]);
        for glyph in &sketch.marks {
            let expected =
                if glyph.side == "top" { (1.0, [None; 2], [0.0, load]) } else { (0.0, [None, Some(0.0)], [0.0; 2]) };
            assert_eq!((glyph.at[1], glyph.displacement, glyph.traction), expected);
        }
        assert_eq!(sketch.deformed.is_some(), code == 0);
    }
}

#[test]
fn paraview_gets_tensors_at_nodes_and_in_cells_and_the_swept_values() {
    let scratch = Scratch::with(format!("{UNIFORM}sweep: {{E: [100]}}"));
    scratch.run("run plate.yaml --out out --vtu", 0);
    let text = std::fs::read_to_string(&files_under(&scratch.path("out/plate/vtu"))[0]).unwrap();
    let file = roxmltree::Document::parse(&text).unwrap();
    let array = |parent: &str, name: &str| {
        let mut arrays = file.descendants().filter(|node| node.attribute("Name") == Some(name));
        arrays.find(|node| node.parent().unwrap().has_tag_name(parent)).unwrap().text().unwrap()
    };
    assert_eq!(array("FieldData", "E").parse(), Ok(100.0));
    for (place, count) in [("PointData", 15), ("CellData", 8)] {
        for (name, tensor) in
            [("stress", [5.0, -1.0, 1.0, 4.0, 0.0, 0.0]), ("strain", [0.05, -0.025, 0.0, 0.05, 0.0, 0.0])]
        {
            let bytes = BASE64_STANDARD.decode(array(place, name)).unwrap();
            let values = &bytes.as_chunks().0[1..];
            assert_eq!(values.len(), 6 * count);
            for (bytes, expected) in values.iter().zip(tensor.into_iter().cycle()) {
                assert_close(f64::from_le_bytes(*bytes), expected, 1e-6);
            }
        }
    }
}
