//! Coulomb friction on the cracks of a solid.

use crate::support::{Scratch, assert_close, assert_mentions, benchmark, number, solved};

/// A block that a crack cuts in two. Its upper half is pressed on the lower half, and dragged obliquely.
const DRAGGED: &str = "\
material: {law: linear-elastic, parameters: {E: 100, nu: 0.25}}
mesh:
  box: {size: [1, 0.2, 1], cells: [3, 2, 3], shape: hexahedron}
  cracks: [{from: [0, 0.1, 0], to: [1, 0.1, 1]}]
  order: 1
contact: {friction: 0.3}
boundary:
  bottom: {ux: 0, uy: 0, uz: 0}
  top: {ux: 0.03, uy: -0.001, uz: 0.04}
";

#[test]
fn friction_opposes_an_oblique_slip_with_the_full_force() {
    for shape in ["hexahedron", "tetrahedron"] {
        for order in ["order: 1", "order: 2"] {
            let run = solved(&DRAGGED.replace("hexahedron", shape).replace("order: 1", order), "");
            let [x, y, z] = [0, 1, 2].map(|axis| number(&run, &format!("/reactions/top/{axis}")));
            assert_close(x, -0.3 * 0.6 * y, 1e-3);
            assert_close(z, -0.3 * 0.8 * y, 1e-3);
            assert_close(number(&run, "/contact/0/shear_force"), x.hypot(z), 1e-6);
        }
    }
}

#[test]
fn a_floating_half_is_held_inside_the_friction_cone_and_refused_outside_it() {
    let pushed = |force: &str| DRAGGED.replace("ux: 0.03, uy: -0.001, uz: 0.04", &format!("traction: [{force}]"));
    assert_close(number(&solved(&pushed("0.2, -1, 0.2"), ""), "/contact/0/shear_force"), 0.08f64.sqrt(), 1e-6);
    // Each component alone is below the limit of 0.3.
    let out = Scratch::with(pushed("0.23, -1, 0.23")).run("run plate.yaml --no-report", 1).out;
    assert_mentions(&out, &["contact cannot hold", "makes it slide"]);
}

#[test]
fn a_slab_between_walls_slides_as_in_plane_strain() {
    let plane = "\
material: {law: density-dependent, parameters: {E: 100, nu: 0.25, beta: 5}}
mesh: {rectangle: {size: [1, 1], cells: [6, 6]}, cracks: [{from: [1, 0.5], to: [0.5, 0.5]}]}
contact: {friction: 0.3}
boundary: {bottom: {ux: 0, uy: 0}, top: {ux: 0.02, uy: -0.01}}";
    let slab = plane
        .replace("rectangle: {size: [1, 1], cells: [6, 6]}", "box: {size: [1, 1, 1], cells: [6, 6, 1]}")
        .replace("{from: [1, 0.5], to: [0.5, 0.5]}", "{from: [1, 0.5, 0], to: [0.5, 0.5, 1]}")
        .replace("boundary: {", "boundary: {back: {uz: 0}, front: {uz: 0}, ");
    let [plane, slab] = [plane, &slab].map(|case| solved(case, ""));
    assert!(slab["contact"][0]["state"].as_array().unwrap().iter().any(|state| state == "sliding"));
    assert_close(number(&slab, "/reactions/top/0"), number(&plane, "/reactions/top/0"), 1e-6);
}

#[test]
#[ignore = "slow"]
fn friction_takes_its_part_of_the_shear_from_a_closed_penny_crack() {
    // A pressure of 1 leaves 1 − 0.4 of the shear to drive the closed form of Kassir and Sih.
    let case = benchmark("penny-shear")
        .replace("bottom: {traction: [-1, 0, 0]}", "bottom: {traction: [-1, 1, 0]}")
        .replace("top: {traction: [1, 0, 0]}", "top: {traction: [1, -1, 0]}");
    let run = solved(&(case + "contact: {friction: 0.4}"), "");
    let largest = |key: &str| super::front(&run).iter().map(|point| number(point, key)).fold(0.0, f64::max);
    let sliding = 0.6 * 4.0 / std::f64::consts::PI.sqrt() / 1.7;
    assert_close(largest("/K_II"), sliding, 0.02);
    assert_close(largest("/K_III"), 0.7 * sliding, 0.02);
}
