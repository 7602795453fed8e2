//! The parts of a solve: kernels, assembly, linear solvers, the Gmsh reader, and the integrals for K and J.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use tipfield_algebra::{
    Dof, Factorisation, LinearSolver, Multigrid, Operator, Preconditioner, Solver, Strategy, vector,
};
use tipfield_benches::{LAWS, both_paths, cracked_cube, cube, example_4, gmsh_triangles};
use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_laws::{Need, Points, UNIFORM_PARAMETERS};
use tipfield_mesh::Mesh;
use tipfield_newton::NonlinearOperator;
use tipfield_solver::{Equations, EquilibriumOperator, Settings, multigrid_hierarchy};

/// Times the constitutive kernels. Throughput counts material points.
pub fn kernel(criterion: &mut Criterion) {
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

pub fn operator(criterion: &mut Criterion) {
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
pub fn memory(criterion: &mut Criterion) {
    let [a, b] = [1.0, 2.0].map(|value| vec![[value; 2]; 1 << 24]);
    let mut group = criterion.benchmark_group("memory");
    group.throughput(Throughput::Bytes(2 * size_of_val(a.as_slice()) as u64));
    group.bench_function("read", |bencher| bencher.iter(|| vector::dot(&a, &b)));
}

/// Measures the peak rate of multiplications and additions on all cores, and the rate that the assembly of hexahedra
/// reaches. Throughput counts floating-point operations.
pub fn arithmetic(criterion: &mut Criterion) {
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

/// Times building algebraic multigrid and reducing a residual by six digits with it, in Example 4.
pub fn algebraic_multigrid(criterion: &mut Criterion) {
    const REDUCTION: f64 = 1e-6;
    let mut group = criterion.benchmark_group("algebraic multigrid");
    for cells in [128, 512] {
        let [(_, material), _] = both_paths(LAWS[0]);
        let problem = example_4(cells, material);
        let equations = Equations::new(&problem, 3).expect("the problem is well stated");
        let operator = EquilibriumOperator::<2, 4>(&equations);
        let nodes = problem.mesh().nodes();
        let mut tangent = operator.new_jacobian();
        let mut load = vector::zeros(nodes.len());
        operator
            .residual(&vector::zeros(nodes.len()), 1.0, &mut load, Some(&mut tangent))
            .expect("nothing is strained");
        Dof::zero(&equations.dirichlet.fixed, &mut load);
        let solve = || {
            let positions = nodes.to_vec();
            let mut solver = LinearSolver::iterative(None, nodes.len(), Box::new(move || positions.clone()));
            let mut u = vector::zeros(nodes.len());
            solver.solve(&tangent, &load, &mut u, REDUCTION * vector::norm(&load)).expect("it is regular");
            assert_eq!(solver.strategy(), Strategy::Aggregation);
        };
        group.throughput(Throughput::Elements(problem.unknowns() as u64));
        group.bench_function(BenchmarkId::from_parameter(cells), |b| b.iter(solve));
    }
}

/// Times reading and checking a mesh of triangles in Gmsh's text format.
pub fn gmsh(criterion: &mut Criterion) {
    let text = gmsh_triangles(512);
    let read = || Mesh::from_gmsh(text.as_bytes()).expect("the mesh is valid");
    let mut group = criterion.benchmark_group("Gmsh");
    group.throughput(Throughput::Elements(read().unknowns() as u64));
    group.bench_function("reading", |b| b.iter(read));
}

/// Times K and J of a solution: at the tip of Example 4, and along the front of the same plate as a cube.
pub fn fracture(criterion: &mut Criterion) {
    let [(_, material), _] = both_paths(LAWS[0]);
    let [plate, cube] = [example_4(512, material), cracked_cube(32)]
        .map(|problem| problem.solve(&Settings::default()).expect("it has a solution"));
    let mut group = criterion.benchmark_group("K and J");
    group.throughput(Throughput::Elements(plate.mesh().unknowns() as u64));
    group.bench_function("at a tip", |b| b.iter(|| tipfield_fracture::tips(&plate)));
    group.throughput(Throughput::Elements(cube.mesh().unknowns() as u64));
    group.bench_function("along a front", |b| b.iter(|| tipfield_fracture::fronts(&cube)));
}
