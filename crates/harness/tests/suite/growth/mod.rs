//! Cracks that grow by a phase field.

mod combinations;
mod following;
mod mistakes;
mod references;
mod storage;

use serde_json::Value;

use crate::time::column;

/// A slit plate on a coarse mesh, which is pulled until it breaks.
const PLATE: &str = "\
material: {law: linear-elastic, parameters: {E: 210e3, nu: 0.3}}
mesh:
  rectangle: {size: [1, 1], cells: [10, 10]}
  cracks: [{from: [1, 0.5], to: [0.5, 0.5]}]
growth: {toughness: 2.7, length: 0.2}
time: {to: 1, steps: 8}
boundary: {bottom: {ux: 0, uy: 0}, top: {ux: 0, uy: 0.01*t}}
report: {maps: []}
";

/// The force on the top at each step.
#[track_caller]
fn forces(run: &Value) -> Vec<f64> {
    column(run, "reactions.top.y")
}

fn peak(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

/// Asserts that two histories agree to a fraction of the peak of the second.
#[track_caller]
fn assert_same(found: &[f64], expected: &[f64], fraction: f64) {
    let agrees = |(a, b): (&f64, &f64)| (a - b).abs() <= fraction * peak(expected);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(agrees), "{found:?}\n{expected:?}");
}
