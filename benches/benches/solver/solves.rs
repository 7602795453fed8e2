//! Whole solves, which include building the mesh.

use std::time::Instant;

use criterion::{BenchmarkId, Criterion, Throughput};
use tipfield_benches::{LAWS, both_paths, example_4, limiting_example_2, overloaded_example_1a};
use tipfield_case::{Case, Origin};
use tipfield_results::Run;
use tipfield_solver::{Method, Settings};
use tipfield_study::{NoRecorder, Setup, solve_run};

pub fn solve(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    group.throughput(Throughput::Elements(33_410));
    let mut time = |id: BenchmarkId, material: &tipfield_laws::Material, method: Method| {
        let solve = || {
            example_4(128, material.clone()).solve(&Settings::default().with_method(method)).expect("it has a solution")
        };
        group.bench_function(id, |b| b.iter(solve));
    };
    for law in LAWS {
        for (path, material) in &both_paths(law) {
            time(BenchmarkId::new(law, path), material, Method::Auto);
        }
    }
    time(BenchmarkId::new(LAWS[0], "direct"), &both_paths(LAWS[0])[0].1, Method::Direct);
}

/// Times Example 4 without contact, with frictionless contact, and with friction.
pub fn contact(criterion: &mut Criterion) {
    let [(_, material), _] = both_paths(LAWS[0]);
    let mut group = criterion.benchmark_group("contact");
    for cells in [128, 1024] {
        for (name, friction) in [("none", None), ("frictionless", Some(0.0)), ("friction 0.4", Some(0.4))] {
            let solve = || {
                let problem = example_4(cells, material.clone()).with_contact(friction);
                problem.solve(&Settings::default()).expect("it has a solution")
            };
            group.bench_function(BenchmarkId::new(name, cells), |b| b.iter(solve));
        }
    }
}

/// Times a problem on which Newton's method with only displacement unknowns converges slowly, and a problem with no
/// solution.
pub fn hard(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("hard");
    for cells in [128, 512] {
        let solve = || limiting_example_2(cells).solve(&Settings::default()).expect("it has a solution");
        group.bench_function(BenchmarkId::new("limiting strain", cells), |b| b.iter(solve));
    }
    let find_limit = || overloaded_example_1a(128).solve(&Settings::default()).expect_err("it has no solution");
    group.bench_function(BenchmarkId::new("limit load", 128), |b| b.iter(find_limit));
}

/// Times whole runs of Example 4 at β = 0: on the paper's mesh, and adapted to 0.01% from a coarse mesh.
pub fn accuracy(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("accuracy");
    for (name, cells, request) in [("128 cells a side", 128, ""), ("adapted to 0.01%", 8, "accuracy: 0.01%")] {
        let text = plate_case(cells, 0.0) + request;
        group.bench_function(name, |b| b.iter(|| run(&text)));
    }
}

/// Times one static run of a poroelastic plate and cube, and a history of the same body with its fluid coupled. The
/// history is run for a low, a middle and a high conductivity, and its iteration counts are printed. The bodies have no
/// crack, because the integrals of K would hide the time of the solves.
pub fn consolidation(criterion: &mut Criterion) {
    const STEPS: usize = 10;
    let mut group = criterion.benchmark_group("consolidation");
    let plates = [64, 256].map(|cells| ("plate", cells, plate_case(cells, 50.0)));
    for (body, cells, dry) in plates.into_iter().chain([("solid", 24, cube_case(24))]) {
        let dry = without_cracks(&dry);
        let with_fluid = |pressure: &str| {
            let parameters = format!("K_s: 5e8, p: {pressure}, E:");
            dry.replace("density-dependent", "poroelastic").replace("E:", &parameters)
        };
        let text = with_fluid("1e4");
        group.bench_function(BenchmarkId::new(format!("{body}, static"), cells), |b| b.iter(|| run(&text)));
        for conductivity in [1e-14, 1e-9, 1e-4] {
            let text = format!(
                "{}
time: {{to: 1, steps: {STEPS}}}
fields: {{p: {{conductivity: {conductivity:e}, content: biot*tr_eps + 2e-10*p, boundary: {{top: {{value: 0}}}}}}}}",
                with_fluid("p")
            );
            let mut last = None;
            let id = BenchmarkId::new(format!("{body}, one step at k = {conductivity:e}"), cells);
            group.bench_function(id, |b| {
                b.iter_custom(|repeats| {
                    let start = Instant::now();
                    (0..repeats).for_each(|_| last = Some(run(&text)));
                    let steps = last.as_ref().and_then(|run| run.stepping).map_or(1, |stepping| stepping.steps);
                    start.elapsed() / steps as u32
                });
            });
            if let Some(Run { timing, .. }) = last {
                let per_newton_step = timing.krylov_steps as f64 / timing.newton_steps as f64;
                println!(
                    "{} Newton steps, each of {per_newton_step:.1} iterations with {}",
                    timing.newton_steps, timing.linear_solver
                );
            }
        }
    }
}

/// Times whole runs of Example 4 at β = 50 on finer and finer meshes, as a plate and as a cube. A run includes the
/// certificate, the fields, and K and J with their estimated errors.
pub fn scaling(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("scaling");
    let plates = [64, 128, 256, 512, 1024].map(|cells| ("plate", cells, plate_case(cells, 50.0)));
    let solids = [12, 24, 48].map(|cells| ("solid", cells, cube_case(cells)));
    for (body, cells, text) in plates.into_iter().chain(solids) {
        group.throughput(Throughput::Elements(parse(&text).mesh_hierarchy(0).coarsest_mesh.unknowns() as u64));
        group.bench_function(BenchmarkId::new(body, cells), |b| b.iter(|| run(&text)));
    }
}

fn plate_case(cells: usize, beta: f64) -> String {
    format!(
        "material: {{law: density-dependent, parameters: {{E: 1e8, nu: 0.15, beta: {beta}}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [{cells}, {cells}]}}, cracks: [{{from: [1, 0.5], to: [0.5, 0.5]}}]}}
boundary: {{bottom: {{ux: 0, uy: 0}}, top: {{traction: [1e4, 1e4]}}}}
"
    )
}

fn cube_case(cells: usize) -> String {
    format!(
        "material: {{law: density-dependent, parameters: {{E: 1e8, nu: 0.15, beta: 50}}}}
mesh: {{box: {{size: [1, 1, 1], cells: [{cells}, {cells}, {cells}]}}, cracks: [{{from: [1, 0.5, 0], to: [0.5, 0.5, 1]}}]}}
boundary: {{bottom: {{ux: 0, uy: 0, uz: 0}}, top: {{traction: [1e4, 1e4, 0]}}}}"
    )
}

fn without_cracks(case: &str) -> String {
    let (before, cracks) = case.split_once(", cracks: [").expect("the case has cracks");
    let (_, after) = cracks.split_once("}]").expect("the list ends");
    format!("{before}{after}")
}

fn parse(text: &str) -> Case {
    Case::parse(&Origin::Disk("example-4.yaml".into()), text.into(), &[]).expect("it is valid")
}

fn run(text: &str) -> Run {
    let case = parse(text);
    let problem = case.problem(&case.values(0), &case.mesh_hierarchy(0).coarsest_mesh).expect("it is valid");
    let outcome =
        solve_run(&case, 0, &Setup::new(problem, case.settings), false, &mut NoRecorder).expect("it is valid");
    assert!(outcome.run.converged && outcome.run.checks.iter().all(|check| check.passed));
    outcome.run
}
