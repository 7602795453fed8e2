//! Helpers that the tests have in common, such as running the binary in a scratch folder.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tipfield_laws::{Hypothesis, Law, Material};
use tipfield_mesh::{Block, Mesh};
use tipfield_solver::{BoundaryCondition, Problem};

/// A small cracked plate. Tests make their variants by replacing parts of it.
pub const PLATE: &str = "\
material:
  law: density-dependent
  parameters: {E: 1e8, nu: 0.15, beta: -50}
mesh:
  rectangle: {size: [1, 1], cells: [8, 8]}
  cracks:
    - {from: [1, 0.5], to: [0.5, 0.5]}
boundary:
  bottom: {ux: 0, uy: 0}
  top: {traction: [0, 1e4]}
probes: {corner: [0, 1]}
report: {maps: []}
";

/// Every shipped law, so that the tests also cover a newly added law.
pub fn shipped_laws() -> impl Iterator<Item = Law> {
    Law::shipped_names().map(|name| Law::shipped(name).unwrap())
}

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A path within `crates/harness`.
pub fn harness(path: &str) -> PathBuf {
    project("crates/harness").join(path)
}

pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

pub struct Scratch(tempfile::TempDir);

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Scratch {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `plate.yaml`.
    pub fn with(case: impl AsRef<[u8]>) -> Self {
        let scratch = Self::new();
        scratch.write("plate.yaml", case);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    /// The command that runs tipfield in this folder. `arguments` is split at spaces, and `~` means a space within an
    /// argument.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tipfield"));
        command.current_dir(self.0.path()).args(arguments.split(' ').map(|argument| argument.replace('~', " ")));
        command
    }

    /// Runs tipfield, which must exit with `code`.
    #[track_caller]
    pub fn run(&self, arguments: &str, code: i32) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let outcome = Outcome { code: output.status.code().unwrap(), out, err };
        assert_eq!(outcome.code, code, "tipfield {arguments}\n{}{}", outcome.out, outcome.err);
        outcome
    }

    /// The results of a command that yields one case.
    #[track_caller]
    pub fn results(&self, arguments: &str, code: i32) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json --no-report"), code).out).unwrap()
    }
}

/// The runs in `results`, without the timings, which differ between two solves.
pub fn runs(results: &Value) -> Vec<Value> {
    let mut runs = results["runs"].as_array().unwrap().clone();
    for run in &mut runs {
        run["timing"] = Value::Null;
    }
    runs
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!((found - expected).abs() <= relative * expected.abs(), "{found} is not within {relative:e} of {expected}");
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "`{part}` is not in:\n{text}");
    }
}

pub fn porous(e: f64, nu: f64, beta: f64) -> Material {
    Law::shipped("density-dependent")
        .unwrap()
        .material(&[("E", e), ("nu", nu), ("beta", beta)], Hypothesis::PlaneStrain)
        .unwrap()
}

pub fn slit_square(cells: usize) -> Mesh {
    Block::new([1.0; 2], [cells; 2]).mesh().unwrap().cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.0]).unwrap()
}

/// A problem with a clamped bottom and a traction on top.
pub fn clamped(mesh: Mesh, material: Material, [x, y]: [f64; 2]) -> Problem {
    Problem::new(mesh, material)
        .with("bottom", BoundaryCondition::ux(0.0))
        .with("bottom", BoundaryCondition::uy(0.0))
        .with("top", BoundaryCondition::traction([x, y]))
}

/// Solves a case, with `law` saved beside it as `law.yaml`, and returns its first run. The case must pass.
#[track_caller]
pub fn solved(case: &str, law: &str) -> Value {
    let scratch = Scratch::with(case);
    scratch.write("law.yaml", law);
    scratch.results("run plate.yaml", 0)["runs"][0].take()
}

/// The seeds that an environment variable gives as `FIRST..END`, or `default` if the variable is not set.
pub fn seeds(variable: &str, default: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var(variable) else { return default };
    let (first, end) = text.split_once("..").expect("write FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// The codes of the warnings of a run, or of a case as a whole.
pub fn warning_codes(results: &Value) -> Vec<&str> {
    results["warning_codes"].as_array().into_iter().flatten().map(|code| code.as_str().unwrap()).collect()
}

/// The codes of a run's warnings other than `coarse-mesh`, for a test that is not about accuracy and has a small mesh.
pub fn other_warning_codes(run: &Value) -> Vec<&str> {
    warning_codes(run).into_iter().filter(|code| *code != "coarse-mesh").collect()
}

/// The error message for a case that is rejected as bad input.
#[track_caller]
pub fn refused(case: &str) -> String {
    Scratch::with(case).run("run plate.yaml --no-report", 2).err
}

/// The text of a case in `cases/benchmarks`, without its expectations and with absolute paths to its meshes.
pub fn benchmark(name: &str) -> String {
    let meshes = project("cases/benchmarks/meshes");
    let text = std::fs::read_to_string(project(&format!("cases/benchmarks/{name}.yaml"))).unwrap();
    text.split("expect:").next().unwrap().replace("file: meshes", &format!("file: {}", meshes.display()))
}

/// A problem that an independent code has solved: its case, its law file if it has one, and its reference values.
pub fn independently_solved(name: &str) -> Value {
    let all = std::fs::read_to_string(project("benches/independent/extensions.json")).unwrap();
    serde_json::from_str::<Value>(&all).unwrap()[name].take()
}

/// Solves a problem from [`independently_solved`], asserts that it gives the reference values, and returns the run.
#[track_caller]
pub fn assert_agrees(problem: &Value) -> Value {
    let run = solved(&problem["case"].to_string(), &problem["law"].to_string());
    for (quantity, value) in problem["values"].as_object().unwrap() {
        assert_close(number(&run, &format!("/{}", quantity.replace('.', "/"))), value.as_f64().unwrap(), 1e-5);
    }
    run
}

/// The number at a path such as `/tips/0/K_I`.
#[track_caller]
pub fn number(value: &Value, path: &str) -> f64 {
    value.pointer(path).and_then(Value::as_f64).unwrap_or_else(|| panic!("{path} is not in {value}"))
}
