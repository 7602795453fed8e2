//! tipfield solves the problem that the author of a case intends, or it reports how the solved problem differs.

mod focused;
mod half_models;
mod loads;
mod mesh_file;
mod pins;
mod rollers;
mod rounding;
mod tips;
mod two_ways;

use mesh_file::MeshFile;
use serde_json::Value;

use crate::support::Scratch;

const HOOKE: &str = "material: {law: linear-elastic, parameters: {E: 1000, nu: 0.3}}\n";

/// A folder that holds a case, and a mesh as `body.msh`.
fn with_mesh(case: &str, mesh: &MeshFile) -> Scratch {
    let scratch = Scratch::with(case);
    scratch.write("body.msh", mesh.text());
    scratch
}

/// Solves a case on `mesh` and returns its last run. The case must pass.
#[track_caller]
fn solved_on(case: &str, mesh: &MeshFile) -> Value {
    with_mesh(case, mesh).results("run plate.yaml", 0)["runs"].as_array_mut().unwrap().pop().unwrap()
}

fn inferred(run: &Value) -> Vec<&str> {
    run["inferences"].as_array().into_iter().flatten().map(|inference| inference["code"].as_str().unwrap()).collect()
}

fn count(list: &Value) -> usize {
    list.as_array().unwrap().len()
}
