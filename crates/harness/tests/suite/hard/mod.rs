//! Limiting strains, poles, limit loads, locking and stiff regions.

mod crawls;
mod limit_loads;
mod limiting;
mod locking;
mod singularities;

use serde_json::Value;

/// An edge-cracked square in tension, with the law in `law.yaml`.
fn cracked(cells: usize, load: f64) -> String {
    format!(
        "material: {{law: law.yaml}}
mesh: {{rectangle: {{size: [1, 1], cells: [{cells}, {cells}]}}, cracks: [{{from: [1, 0.5], to: [0.5, 0.5]}}]}}
boundary: {{bottom: {{uy: 0}}, top: {{traction: [0, {load}]}}}}
"
    )
}

/// The handbook's K_I for [`strip`], by Tada's formula.
const STRIP_K: f64 = 3.5426;

/// A strip under unit tension, cracked to half its width.
fn strip(nu: f64, shape: &str, order: usize, formulation: &str) -> String {
    format!(
        "material: {{law: linear-elastic, parameters: {{E: 1000, nu: {nu}}}}}
mesh:
  rectangle: {{size: [1, 6], cells: [24, 48], grading: {{toward: [0.5, 3], power: 3}}, shape: {shape}}}
  cracks: [{{from: [0, 3], to: [0.5, 3]}}]
  order: {order}
boundary: {{bottom: {{traction: [0, -1]}}, top: {{traction: [0, 1]}}}}
solver: {{formulation: {formulation}}}
"
    )
}

fn warns(run: &Value, code: &str) -> bool {
    crate::support::warning_codes(run).contains(&code)
}
