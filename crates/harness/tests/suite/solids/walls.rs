//! A 3D plate between frictionless walls is in plane strain.

use serde_json::{Value, json};

use super::{SLAB, front};
use crate::support::{Scratch, assert_close, number, solved};

/// A plane case with a crack, a traction on top, a pressure on the crack faces and a body force.
fn plane(material: Value, order: usize) -> Value {
    json!({
        "material": material,
        "mesh": {
            "rectangle": {"size": [1, 1], "cells": [12 / order, 12 / order]},
            "cracks": [{"from": [1, 0.5], "to": [0.5, 0.5], "name": "slit"}],
            "order": order
        },
        "boundary": {"bottom": {"ux": 0, "uy": 0}, "top": {"traction": [0.2, 1]}, "slit": {"pressure": "x/4"}},
        "body_force": ["y/5", -0.3],
        "probes": {"p": [0.3, 0.8]},
        "solver": {"tolerance": 1e-11}
    })
}

fn extruded(mut case: Value) -> Value {
    let mut plate = case["mesh"].as_object_mut().unwrap().remove("rectangle").unwrap();
    for (list, z) in [("size", json!(0.2)), ("cells", json!(2))] {
        plate[list].as_array_mut().unwrap().push(z);
    }
    case["mesh"]["box"] = plate;
    let z_components = [
        ("/mesh/cracks/0/from", 0.0),
        ("/mesh/cracks/0/to", 0.2),
        ("/boundary/top/traction", 0.0),
        ("/body_force", 0.0),
        ("/probes/p", 0.07),
    ];
    for (path, z) in z_components {
        case.pointer_mut(path).unwrap().as_array_mut().unwrap().push(json!(z));
    }
    for wall in ["back", "front"] {
        case["boundary"][wall] = json!({"uz": 0});
    }
    case
}

#[track_caller]
fn assert_is_plane(case: &Value) -> [Value; 2] {
    let [flat, solid] = [case.clone(), extruded(case.clone())].map(|case| solved(&case.to_string(), ""));
    for path in ["/probes/p/ux", "/probes/p/uy", "/probes/p/T33", "/extrema/T22/max", "/extrema/T21/min"] {
        assert_close(number(&solid, path), number(&flat, path), 1e-8);
    }
    assert_close(number(&solid, "/reactions/bottom/1"), 0.2 * number(&flat, "/reactions/bottom/1"), 1e-8);
    [flat, solid]
}

fn porous() -> Value {
    json!({"law": "density-dependent", "parameters": {"E": 1e3, "nu": 0.3, "beta": 10}})
}

#[test]
fn each_kind_of_law_gives_the_plane_fields() {
    for (law, parameters) in [
        ("linear-elastic", json!({"E": "1e3*(1 + x*y)", "nu": 0.3})),
        ("strain-limiting", json!({"E": 100, "nu": 0.3, "a": 1.5, "b": 0.04})),
        ("ramberg-osgood", json!({"E": 100, "nu": 0.3, "sigma0": 8, "n": 3})),
        (
            "transversely-isotropic",
            json!({"E1": 4e3, "E2": 1e3, "nu12": 0.25, "nu23": 0.3, "G12": 600, "angle": 0.5, "beta": 2}),
        ),
    ] {
        assert_is_plane(&plane(json!({"law": law, "parameters": parameters}), 1));
    }
}

#[test]
fn the_front_has_the_plane_k_and_j() {
    let [flat, solid] = assert_is_plane(&plane(porous(), 1));
    assert_eq!(front(&solid).len(), 3);
    for point in front(&solid) {
        for quantity in ["K_I", "K_II", "J"] {
            assert_close(number(point, &format!("/{quantity}")), number(&flat, &format!("/tips/0/{quantity}")), 1e-4);
        }
        assert!(number(point, "/K_III").abs() < 1e-8);
    }
}

#[test]
fn quadratic_cells_give_the_plane_fields() {
    assert_is_plane(&plane(porous(), 2));
}

#[test]
fn the_mixed_formulation_does_not_lock() {
    // The mixed formulation distributes the dilatation over three axes in a solid and over two in the plane, so the two
    // solutions agree only as the mesh is refined.
    let rubber = plane(json!({"law": "linear-elastic", "parameters": {"E": 1e3, "nu": 0.49999}}), 1);
    let uy_at_probe = |mut case: Value, formulation: &str| {
        case["solver"] = json!({"formulation": formulation});
        number(&solved(&case.to_string(), ""), "/probes/p/uy")
    };
    let flat = uy_at_probe(rubber.clone(), "mixed");
    assert_close(uy_at_probe(extruded(rubber.clone()), "mixed"), flat, 0.03);
    assert!(uy_at_probe(extruded(rubber), "displacement") < 0.5 * flat);
}

#[test]
fn regions_and_fields_give_the_plane_fields() {
    let mut case = plane(
        json!({
            "law": "poroelastic",
            "parameters": {"E": 1e3, "nu": 0.3, "beta": 2, "K_s": 1e4, "p": "p"},
            "regions": {"cap": {"over": "y - 0.75", "law": "linear-elastic", "parameters": {"E": 7e3, "nu": 0.1}}}
        }),
        1,
    );
    case["fields"] = json!({"p": {"conductivity": "1 + x", "boundary": {"left": {"value": 1}, "top": {"flux": 0.5}}}});
    assert_is_plane(&case);
}

#[test]
fn a_comparison_is_the_run_with_its_walls_stated() {
    let free = SLAB.replace("1e4, 1e3]", "1e4, 0]");
    let compared = Scratch::with(free.clone() + "compare: smooth-walls").results("run plate.yaml", 0)["runs"][0].take();
    let walled = solved(&(free + "  back: {uz: 0}\n  front: {uz: 0}"), "");
    let between_walls = compared["between_walls"]["extrema.T33.max"].as_f64().unwrap();
    assert_close(between_walls, number(&walled, "/extrema/T33/max"), 1e-7);
    assert!((between_walls / number(&compared, "/extrema/T33/max") - 1.0).abs() > 0.01);
}
