//! Benchmarks from the constitutive kernel up to whole solves. Throughput counts unknowns, unless a group says
//! otherwise.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use tipfield_algebra::{Factorisation, Multigrid, Operator, Preconditioner, vector};
use tipfield_benches::{both_paths, cube, example_4, limiting_example_2, overloaded_example_1a};
use tipfield_case::{Case, Origin};
use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{Need, Points, UNIFORM_PARAMETERS};
use tipfield_newton::NonlinearOperator;
use tipfield_solver::{Equations, EquilibriumOperator, Method, Settings, multigrid_hierarchy};
use tipfield_study::{Setup, solve_run};

const LAWS: [&str; 3] = ["density-dependent", "three-parameter", "strain-limiting"];

/// Times the constitutive kernels. Throughput counts material points.
fn kernel(criterion: &mut Criterion) {
    let strain = [2e-4, -1e-4, 0.0, 3e-4].map(|component| Lanes::from_fn(|lane| component * (1.0 + lane as f64 / 8.0)));
    let mut points = vec![Points { strain, ..Points::default() }; 9];
    let mut group = criterion.benchmark_group("kernel");
    group.throughput(Throughput::Elements((points.len() * LANES) as u64));
    for (law, (path, material)) in LAWS.into_iter().flat_map(|law| both_paths(law).map(|path| (law, path))) {
        group.bench_function(BenchmarkId::new(law, path), |b| {
            b.iter(|| {
                material.constitutive().evaluate(black_box(&mut points), UNIFORM_PARAMETERS, Need::StressAndTangent)
            })
        });
    }
}

fn operator(criterion: &mut Criterion) {
    for cells in [128, 1024] {
        let [(_, material), _] = both_paths(LAWS[0]);
        let problem = example_4(cells, material);
        let equations = Equations::new(&problem, 3).expect("the problem is well stated");
        let equations = EquilibriumOperator::<2, 4>(&equations);
        let nodes = problem.mesh().nodes();
        let mut tangent = equations.new_jacobian();
        let u: Vec<_> = nodes.iter().map(|&[x, y, _]| [1e-4 * x * y, 1e-4 * y]).collect();
        let mut out = vector::zeros(nodes.len());
        equations.residual(&u, 1.0, &mut out, Some(&mut tangent)).expect("the strain is small");

        let mut group = criterion.benchmark_group(format!("{cells} cells a side"));
        group.throughput(Throughput::Elements(2 * nodes.len() as u64));
        group.bench_function("residual", |b| b.iter(|| equations.residual(&u, 1.0, &mut out, None)));
        group.bench_function("assembly", |b| b.iter(|| equations.residual(&u, 1.0, &mut out, Some(&mut tangent))));
        let mut multigrid =
            Multigrid::new(multigrid_hierarchy(&problem).expect("a rectangle has coarser meshes"), &tangent);
        group.bench_function("V-cycle", |b| b.iter(|| multigrid.apply(&u, &mut out)));
        if cells == 128 {
            group.bench_function("Cholesky", |b| b.iter(|| Factorisation::cholesky(&tangent).expect("it is definite")));
            group.bench_function("LU", |b| b.iter(|| Factorisation::lu(&tangent).expect("it is regular")));
        }
        group.throughput(Throughput::Bytes(tangent.bytes_per_product() as u64));
        group.bench_function("operator", |b| b.iter(|| tangent.apply(&u, &mut out)));
    }
}

/// Measures the memory bandwidth, as a reference for the operator's throughput. All cores read two arrays that are far
/// larger than any cache.
fn memory(criterion: &mut Criterion) {
    let [a, b] = [1.0, 2.0].map(|value| vec![[value; 2]; 1 << 24]);
    let mut group = criterion.benchmark_group("memory");
    group.throughput(Throughput::Bytes(2 * size_of_val(a.as_slice()) as u64));
    group.bench_function("read", |bencher| bencher.iter(|| vector::dot(&a, &b)));
}

/// Measures the peak rate of multiplications and additions on all cores, and the rate that the assembly of hexahedra
/// reaches. Throughput counts floating-point operations.
fn arithmetic(criterion: &mut Criterion) {
    const ITERATIONS: usize = 1 << 24;
    const CHAINS: usize = 6;
    // The operation count of one element stiffness matrix. The entries of the first node follow from those of the other
    // nodes.
    const GAUSS_POINTS: usize = 27;
    const OTHER_NODES: usize = 7;
    const COLUMNS: usize = 3 * OTHER_NODES;
    const IN_CHANGE_OF_STRESS: usize = 35;
    const IN_FORCE_ON_NODE: usize = 18;
    const IN_HEXAHEDRON: usize = GAUSS_POINTS * COLUMNS * (IN_CHANGE_OF_STRESS + OTHER_NODES * IN_FORCE_ON_NODE);

    let mut group = criterion.benchmark_group("arithmetic");
    let cores = rayon::current_num_threads();
    group.throughput(Throughput::Elements((cores * ITERATIONS * CHAINS * LANES) as u64));
    // Half of the chains multiply and half add, so that no operation waits for another.
    let spin = || {
        vectorised(
            #[inline(always)]
            || {
                let one = Lanes::splat(black_box(1.0));
                let mut chains: [Lanes; CHAINS] = std::array::from_fn(|_| Lanes::splat(black_box(1.0)));
                for _ in 0..ITERATIONS {
                    for [product, sum] in chains.as_chunks_mut().0 {
                        *product = *product * one;
                        *sum += one;
                    }
                }
                chains.into_iter().fold(Lanes::ZERO, |total, chain| total + chain)
            },
        )
    };
    group.bench_function("peak", |b| b.iter(|| rayon::broadcast(|_| spin())));

    let problem = cube(48);
    let equations = Equations::new(&problem, 3).expect("the problem is well stated");
    let equations = EquilibriumOperator::<3, 6>(&equations);
    let u: Vec<_> = problem.mesh().nodes().iter().map(|&[x, y, z]| [1e-4 * x * y, 1e-4 * y, 1e-4 * z]).collect();
    let mut tangent = equations.new_jacobian();
    let mut out = vector::zeros(u.len());
    group.throughput(Throughput::Elements((problem.mesh().cells().len() * IN_HEXAHEDRON) as u64));
    group.bench_function("assembly of hexahedra", |b| {
        b.iter(|| equations.residual(&u, 1.0, &mut out, Some(&mut tangent)))
    });
}

fn solve(criterion: &mut Criterion) {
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
fn contact(criterion: &mut Criterion) {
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
fn hard(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("hard");
    for cells in [128, 512] {
        let solve = || limiting_example_2(cells).solve(&Settings::default()).expect("it has a solution");
        group.bench_function(BenchmarkId::new("limiting strain", cells), |b| b.iter(solve));
    }
    let find_limit = || overloaded_example_1a(128).solve(&Settings::default()).expect_err("it has no solution");
    group.bench_function(BenchmarkId::new("limit load", 128), |b| b.iter(find_limit));
}

/// Times whole runs of Example 4 at β = 0: on the paper's mesh, and adapted to 0.01% from a coarse mesh.
fn accuracy(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("accuracy");
    for (name, cells, request) in [("128 cells a side", 128, ""), ("adapted to 0.01%", 8, "accuracy: 0.01%")] {
        let text = format!(
            "material: {{law: density-dependent, parameters: {{E: 1e8, nu: 0.15, beta: 0}}}}
mesh: {{rectangle: {{size: [1, 1], cells: [{cells}, {cells}]}}, cracks: [{{from: [1, 0.5], to: [0.5, 0.5]}}]}}
boundary: {{bottom: {{ux: 0, uy: 0}}, top: {{traction: [1e4, 1e4]}}}}
{request}"
        );
        let run = || {
            let case =
                Case::parse(&Origin::Disk("example-4.yaml".into()), text.clone().into(), &[]).expect("it is valid");
            let problem = case.problem(&case.values(0), &case.mesh_hierarchy.coarsest_mesh).expect("it is valid");
            let outcome = solve_run(&case, 0, &Setup::new(problem, case.settings), false).expect("it is valid");
            assert!(outcome.run.converged && outcome.run.checks.iter().all(|check| check.passed));
        };
        group.bench_function(name, |b| b.iter(run));
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = kernel, operator, memory, arithmetic, solve, contact, hard, accuracy
}
criterion_main!(benches);
