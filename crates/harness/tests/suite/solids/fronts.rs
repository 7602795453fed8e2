//! The stress intensity factors K and the J-integral along 3D crack fronts.

use std::f64::consts::{PI, SQRT_2};

use serde_json::Value;

use super::{SLAB, front};
use crate::support::{assert_close, assert_mentions, benchmark, number, solved};

const POISSON: f64 = 0.3;

/// Asserts that each point of a benchmark's front is marked as trusted, and that its K differs from `exact` by less
/// than 1% of `scale`.
#[track_caller]
fn assert_along(case: &str, exact: impl Fn([f64; 3]) -> [f64; 3], scale: impl Fn([f64; 3]) -> f64) {
    let run = solved(&benchmark(case), "");
    let points = front(&run);
    assert!(points.len() > 10);
    for point in points {
        let k = exact([0, 1, 2].map(|axis| number(point, &format!("/at/{axis}"))));
        for (mode, name) in ["/K_I", "/K_II", "/K_III"].into_iter().enumerate() {
            assert!((number(point, name) - k[mode]).abs() < 0.01 * scale(k), "{name} is not {} in {point}", k[mode]);
        }
        assert_eq!(point["trusted"], true, "{point}");
    }
}

#[test]
fn a_penny_crack_in_tension_has_sneddons_k_along_its_front() {
    assert_along("penny-tension", |_| [2.0 / PI.sqrt(), 0.0, 0.0], |k| k[0]);
}

#[test]
fn a_penny_crack_in_shear_alternates_between_modes_ii_and_iii() {
    let largest = 4.0 / PI.sqrt() / (2.0 - POISSON);
    assert_along("penny-shear", |[x, _, z]| [0.0, largest * x, -largest * (1.0 - POISSON) * z], |_| largest);
}

#[test]
#[ignore = "slow"]
fn an_elliptical_crack_has_irwins_k_along_its_front() {
    let irwin = |[x, _, z]: [f64; 3]| 4.068 * ((z / 6.0).powi(2) + 0.0576 * (x / 25.0).powi(2)).powf(0.25);
    assert_along("elliptical-crack", |at| [irwin(at), 0.0, 0.0], |k| k[0]);
}

#[test]
fn k_iii_of_a_strip_matches_its_energy_release_rate() {
    // With μ = 1 and a shear strain of 1 in a strip of height 2, J = 1 and K_III = √2.
    let case = "material: {law: linear-elastic, parameters: {E: 2.6, nu: 0.3}}
mesh:
  box: {size: [12, 2, 0.5], cells: [16, 8, 1], grading: {toward: [6, 1, 0], power: [4, 4, 1]}}
  cracks: [{from: [0, 1, 0], to: [6, 1, 0.5]}]
  order: 2
boundary:
  bottom: {ux: 0, uy: 0, uz: -1}
  top: {ux: 0, uy: 0, uz: 1}
  back: {ux: 0, uy: 0}
  front: {ux: 0, uy: 0}";
    for point in front(&solved(case, "")) {
        assert_close(number(point, "/K_III").abs(), SQRT_2, 5e-3);
        assert_close(number(point, "/J"), 1.0, 1e-2);
    }
}

#[test]
fn half_and_quarter_models_give_what_the_whole_does() {
    let model = |size: &str, cells: &str, crack: &str, supports: &str| {
        let case = format!(
            "material: {{law: density-dependent, parameters: {{E: 1e3, nu: 0.3, beta: 5}}}}
mesh:
  box: {{size: [2, {size}], cells: [12, {cells}]}}
  cracks: [{crack}]
boundary: {{top: {{traction: [0, 1, 0]}}, {supports}}}"
        );
        solved(&case, "")
    };
    let whole = model("2, 2", "12, 12", "{from: [0, 1, 0], to: [1, 1, 2]}", "bottom: {traction: [0, -1, 0]}");
    let half = model("1, 2", "6, 12", "{from: [0, 0, 0], to: [1, 0, 2]}", "bottom: {uy: 0}");
    let quarter = model("1, 1", "6, 6", "{from: [0, 0, 0], to: [1, 0, 1]}", "bottom: {uy: 0}, back: {uz: 0}");
    let middle = |run: &Value, point: usize, name: &str| number(&front(run)[point], name);
    for name in ["/K_I", "/J"] {
        assert_close(middle(&half, 6, name), middle(&whole, 6, name), 1e-6);
        // The splines along the front of the quarter model have different segments, so the agreement is less close.
        assert_close(middle(&quarter, 0, name), middle(&whole, 6, name), 2e-3);
    }
    assert_eq!((&half["fronts"][0]["half_model"], &whole["fronts"][0]["half_model"]), (&true.into(), &false.into()));
    // A free surface causes an accuracy warning, but a plane of symmetry does not.
    assert_eq!([0, 6].map(|point| front(&quarter)[point]["trusted"] == true), [true, false]);
    assert_mentions(front(&whole)[0]["doubt"].as_str().unwrap(), &["meets a surface"]);
}

#[test]
fn a_corner_of_a_front_has_no_k_and_says_so() {
    let case = SLAB.replace("[4, 4, 2]", "[12, 12, 12]").replace("0.5, 0.5, 0.5]", "0.5, 0.5, 0.25]");
    let run = solved(&case, "");
    assert!(front(&run).iter().all(|point| point["at"] != serde_json::json!([0.5, 0.5, 0.25])));
    assert_mentions(
        &run["warnings"].to_string(),
        &["no stress intensity factor can be computed", "corner of the front"],
    );
}
