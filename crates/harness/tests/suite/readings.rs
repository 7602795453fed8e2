//! Extrema from a case's `readings` (alternative post-processing), compared with closed forms.

use crate::support::{Scratch, assert_close, assert_mentions, number, solved};

const LAW: &str = "stress: eps + tr(eps)*I\noutputs: {square: eps11^2, lateral: T22 - 3*T21}";

/// Two quadratic cells that reproduce ε11 = 2x exactly.
const BAR: &str = "\
material: {law: law.yaml}
constants: {cut: 0.5}
mesh: {rectangle: {size: [1, 1], cells: [2, 1]}, order: 2}
exact: [x^2, 0]
readings:
  plain: {mean: plain}
  near: {over: cut - x, substitute: {sed: square}}
";

#[test]
fn a_plain_mean_leaves_out_the_weights_and_a_part_the_other_cells() {
    let run = solved(BAR, LAW);
    // On a cell of width h and centre c, the average of x² is c² + h²/12. The unweighted mean over its three Gauss
    // points is c² + h²/10.
    for (path, expected) in [
        ("/extrema/square/min", 1.0 / 3.0),
        ("/extrema/square/max", 7.0 / 3.0),
        ("/readings/plain/square/min", 0.35),
        ("/readings/plain/square/max", 2.35),
        ("/readings/near/square/max", 1.0 / 3.0),
        ("/readings/near/sed/max", 1.0 / 3.0),
        ("/readings/near/lateral/max", 0.5),
    ] {
        assert_close(number(&run, path), expected, 1e-10);
    }
}

#[test]
fn a_part_with_no_cell_or_no_value_fails() {
    for (over, cause) in [("-cut - x", "no cell"), ("sqrt(cut - x)", "no value at (0.75, 0.5)")] {
        let scratch = Scratch::with(BAR.replace("cut - x", over));
        scratch.write("law.yaml", LAW);
        assert_mentions(&scratch.run("run plate.yaml --no-report", 1).out, &["FAIL  plate: reading near", cause]);
    }
}

#[test]
fn mistakes_are_named() {
    for (case, law, cause) in [
        (BAR.replace("sed: square", "sed: sqare"), LAW.to_owned(), "did you mean `square`"),
        (BAR.replace("sed: square", "sde: square"), LAW.to_owned(), "unknown key"),
        (BAR.replace("mean: plain", "mean: nodal"), LAW.to_owned(), "`nodal` is not known"),
        (BAR.to_owned(), LAW.replace("tr(eps)", "eps11"), "only `outputs` can use it"),
    ] {
        let scratch = Scratch::with(case);
        scratch.write("law.yaml", law);
        assert_mentions(&scratch.run("run plate.yaml --no-report", 2).err, &[cause]);
    }
}

#[test]
fn a_law_keeps_its_own_meaning_for_a_component_s_name() {
    let law = "let: {T22: 5, eps11: 2}\nstress: eps + tr(eps)*I\noutputs: {square: T22*eps11}";
    assert_close(number(&solved(BAR, law), "/extrema/square/max"), 10.0, 1e-14);
}
