//! Growth together with each kind of body, element, field and irreversibility.

use super::{PLATE, assert_same, forces, peak};
use crate::support::{assert_close, number, solved};
use crate::time::column;

#[test]
fn a_slab_between_walls_and_other_units_give_the_history_of_the_plate() {
    let plate = forces(&solved(PLATE, ""));
    assert!(plate[7] < 0.1 * peak(&plate));
    let slab = PLATE
        .replace("rectangle: {size: [1, 1], cells: [10, 10]}", "box: {size: [1, 1, 1], cells: [10, 10, 1]}")
        .replace("[1, 0.5], to: [0.5, 0.5]", "[1, 0.5, 0], to: [0.5, 0.5, 1]")
        .replace("boundary: {", "boundary: {front: {uz: 0}, back: {uz: 0}, ");
    assert_same(&forces(&solved(&slab, "")), &plate, 1e-4);
    let in_metres =
        [("210e3", "210e9"), ("[1, 1]", "[1e-3, 1e-3]"), ("[1, 0.5]", "[1e-3, 5e-4]"), ("[0.5, 0.5]", "[5e-4, 5e-4]")]
            .into_iter()
            .chain([("2.7, length: 0.2", "2700, length: 2e-4"), ("0.01*t", "1e-5*t")])
            .fold(PLATE.to_owned(), |case, (old, new)| case.replace(old, new));
    assert_same(&Vec::from_iter(forces(&solved(&in_metres, "")).iter().map(|force| force / 1e3)), &plate, 1e-5);
}

#[test]
fn the_crack_measure_of_a_torn_plate_and_of_a_round_bar_is_their_area() {
    let uncut =
        PLATE.replace("  cracks: [{from: [1, 0.5], to: [0.5, 0.5]}]", "  sides: {cut: {from: [0, 0.5], to: [1, 0.5]}}");
    let cut = uncut.replace("0.2}", "0.2, model: AT1, boundary: {cut: {value: 1}}}").replace("steps: 8", "steps: 1");
    let round = cut.replace("0.3}", "0.3}, hypothesis: axisymmetric").replace("0.01*t", "0");
    assert_close(number(&solved(&round, ""), "/crack_measure"), std::f64::consts::PI, 0.02);
    let torn = cut
        .replace("0.3}", "0.3}, hypothesis: anti-plane")
        .replace("ux: 0, uy: 0.01*t", "uz: 1e-5")
        .replace("ux: 0, uy", "uz");
    assert_close(number(&solved(&torn, ""), "/crack_measure"), 1.0, 0.02);
}

#[test]
fn unloading_heals_nothing_and_returns_along_a_straight_line() {
    let cycle = PLATE
        .replace("steps: 8}", "steps: 1, tables: {pull: [[0, 0], [0.4, 0.005], [0.6, 0.001], [0.8, 0], [1, 0.004]]}}");
    for irreversibility in ["history", "bounds"] {
        let run = solved(
            &cycle.replace("0.01*t", "pull").replace("0.2}", &format!("0.2, irreversibility: {irreversibility}}}")),
            "",
        );
        let [force, measure] = [forces(&run)[0], column(&run, "crack_measure")[0]];
        assert_same(&forces(&run), &[force, 0.2 * force, 0.0, 0.8 * force], 1e-5);
        assert_same(&column(&run, "crack_measure"), &[measure; 4], 1e-5);
    }
}

#[test]
fn a_crack_from_nothing_starts_in_the_weaker_region() {
    let case = PLATE
        .replace("  cracks: [{from: [1, 0.5], to: [0.5, 0.5]}]\n", "  order: 2\n")
        .replace("[10, 10]", "[2, 20]")
        .replace("0.3}", "0}, regions: {weak: {over: (y - 0.7)*(0.8 - y)}}")
        .replace("0.2}", "0.1, model: AT1, regions: {weak: {toughness: 1}}}");
    let run = solved(&(case + "probes: {weak: [0.5, 0.75], strong: [0.5, 0.3]}\nsolver: {formulation: mixed}"), "");
    assert!(number(&run, "/probes/weak/damage") > 0.95 && number(&run, "/probes/strong/damage") == 0.0);
}

#[test]
fn a_field_that_depends_on_the_damage_is_solved_with_it() {
    // The heat has no effect on the solid, and the crack keeps it from the lower half.
    let heat =
        "fields: {theta: {conductivity: (1 - damage)^2 + 1e-6, boundary: {top: {value: 1}, bottom: {value: 0}}}}";
    let run = solved(&format!("{PLATE}{heat}\nprobes: {{low: [0, 0.3]}}"), "");
    assert_same(&forces(&run), &forces(&solved(PLATE, "")), 1e-4);
    let theta = column(&run, "probes.low.theta");
    assert!(theta[0] > 0.25 && theta[7] < 0.05, "{theta:?}");
}

#[test]
#[ignore = "slow"]
fn a_pore_pressure_that_diffuses_from_the_faces_drives_the_crack() {
    let case = PLATE
        .replace("linear-elastic, parameters: {", "poroelastic, parameters: {K_s: 1e6, p: p, ")
        .replace("[0.5, 0.5]}", "[0.5, 0.5], name: faces}")
        .replace("0.01*t}", "0}, faces: {pressure: p}")
        + "fields: {p: {conductivity: 1e-5, content: biot*tr_eps + 1e-6*p, boundary: {faces: {value: 400*t}, left: {value: 0}}}}";
    let measures = column(&solved(&case, ""), "crack_measure");
    assert!(measures.is_sorted() && measures[7] > 100.0 * measures[0], "{measures:?}");
}
