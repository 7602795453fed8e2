//! A mesh that follows the crack.

use super::{PLATE, forces, peak};
use crate::support::{assert_close, benchmark, number, solved, warning_codes};
use crate::time::column;

#[test]
fn the_mesh_is_refined_until_the_band_is_resolved() {
    let coarse = PLATE.replace("[10, 10]", "[2, 2]");
    assert_eq!(warning_codes(&solved(&coarse, "")), ["coarse-band"]);
    let run = solved(&coarse.replace("0.2}", "0.2, cell_size: 0.07}"), "");
    assert!(warning_codes(&run).is_empty() && number(&run, "/stepping/refinements") > 0.0);
    let uniform = solved(&PLATE.replace("[10, 10]", "[16, 16], shape: triangle"), "");
    assert_close(peak(&forces(&run)), peak(&forces(&uniform)), 0.01);
}

#[test]
#[ignore = "slow"]
fn the_shear_test_has_the_peak_of_a_uniform_mesh_with_a_fifth_of_its_unknowns() {
    let case = benchmark("notched-square").replace("0.0096]", "0.0096, 0.0102, 0.0108, 0.0114]");
    let followed = solved(&case, "");
    let uniform = case.replace("[8, 8]", "[128, 128], shape: triangle").replace(", cell_size: 0.008", "");
    let uniform = solved(&uniform.replace(", 0.0093, 0.0096, 0.0102, 0.0108, 0.0114", ""), "");
    let [found, expected] = [&followed, &uniform].map(|run| peak(&column(run, "reactions.top.x")));
    assert_close(found, expected, 0.01);
    assert!(number(&followed, "/crack_measure") > 0.7, "the crack has reached the edge");
    assert!(5.0 * number(&followed, "/dofs") <= number(&uniform, "/dofs"));
}
