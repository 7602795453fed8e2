//! The discretisation error: estimates from one mesh, error bars, and adaptive refinement.

mod adaptive;
mod error_bars;
mod limits;
mod single_mesh;
mod survey;

use std::f64::consts::PI;

use serde_json::Value;

use crate::support::{Scratch, number};

const HOOKE: &str = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}\n";

/// A plate in tension, on 20 cells, with an edge crack across half its width.
const EDGE_CRACK: &str = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}
mesh:
  rectangle: {size: [1, 2], cells: [2, 10]}
  cracks: [{from: [0, 1], to: [0.5, 1]}]
boundary: {bottom: {traction: [0, -1]}, top: {traction: [0, 1]}}
";

/// K_I of [`EDGE_CRACK`], from a least-squares fit of Williams' series. Its own error is about 1e-5.
fn edge_crack_intensity() -> f64 {
    2.82548 * (PI * 0.5).sqrt()
}

/// The last run of a case that ends with this exit code.
#[track_caller]
fn last_run(case: &str, code: i32) -> Value {
    Scratch::with(case).results("run plate.yaml", code)["runs"].as_array_mut().unwrap().pop().unwrap()
}

/// Asserts that the estimate of a quantity holds its `exact` value, and returns the estimate.
#[track_caller]
fn assert_holds(run: &Value, quantity: &str, exact: f64) -> f64 {
    let value = number(run, &format!("/{}", quantity.replace('.', "/")));
    let estimate = run["estimates"][quantity].as_f64().unwrap();
    assert!((value - exact).abs() <= estimate, "{quantity} = {value} ± {estimate}, and not {exact}");
    estimate
}
