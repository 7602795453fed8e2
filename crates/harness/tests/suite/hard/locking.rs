//! Volumetric locking: the mixed formulation does not lock, and the displacement formulation warns when it locks.

use super::{STRIP_K, cracked, strip, warns};
use crate::support::{Scratch, assert_close, assert_mentions, number, solved};

#[test]
fn the_mixed_formulation_gives_k_for_a_nearly_incompressible_strip() {
    for (shape, order, allowed) in [("quadrilateral", 1, 0.03), ("quadrilateral", 2, 0.005), ("triangle", 2, 0.005)] {
        let run = solved(&strip(0.4999, shape, order, "mixed"), "");
        assert_close(number(&run, "/tips/0/K_I"), STRIP_K, allowed);
        let codes = ["locking", "k-differs-from-j", "k-differs-from-opening"];
        assert!(!codes.iter().any(|code| warns(&run, code)), "{}", run["warnings"]);
    }
}

#[test]
fn the_default_warns_where_it_locks() {
    for (nu, locks) in [(0.3, false), (0.499, true)] {
        let run = solved(&strip(nu, "quadrilateral", 1, "displacement"), "");
        assert_eq!(number(&run, "/tips/0/K_I") < 0.9 * STRIP_K, locks);
        assert_eq!(warns(&run, "locking"), locks);
    }
}

#[test]
fn the_warning_follows_the_tangent_at_the_solution() {
    let hardening = "relation: eps - 1.3*T + 0.3*tr(T)*I - norm(dev(T))^9*dev(T)";
    for (load, locks) in [(0.01, false), (0.6, true)] {
        assert_eq!(warns(&solved(&cracked(8, load), hardening), "locking"), locks, "{load}");
    }
    let thin =
        strip(0.499, "quadrilateral", 1, "displacement").replace("}}\nmesh", "}, hypothesis: plane-stress}\nmesh");
    assert!(!warns(&solved(&thin, ""), "locking"));
}

#[test]
fn a_probe_reads_the_mixed_formulations_own_pressure() {
    // Quadratic cells reproduce pure bending exactly: T22 = x − 1/2 and T11 = 0.
    let case = "material: {law: linear-elastic, parameters: {E: 1, nu: 0.49999}}
mesh: {rectangle: {size: [1, 1], cells: [16, 16]}}
boundary: {bottom: {uy: 0}, top: {traction: [0, x - 0.5]}}
solver: {formulation: mixed}
probes: {p: [0.8, 0.3]}";
    // With linear cells, the error in T22 is less than the cell width.
    assert!((number(&solved(case, ""), "/probes/p/T22") - 0.3).abs() < 1.0 / 16.0);
    assert_close(number(&solved(&case.replace("16]}", "16]}, order: 2"), ""), "/probes/p/T22"), 0.3, 1e-6);
}

#[test]
fn what_has_no_mixed_formulation_is_refused_by_name() {
    let one_point = strip(0.3, "quadrilateral", 2, "mixed, gauss: 1");
    for (case, cause) in [(strip(0.3, "triangle", 1, "mixed"), "three-node triangles"), (one_point, "2 Gauss points")] {
        assert_mentions(&Scratch::with(case).run("run plate.yaml", 2).err, &["`solver.formulation`", cause]);
    }
}
