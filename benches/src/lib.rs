//! The problems that the benchmarks time.

use tipfield_laws::{Hypothesis, Law, Material};
use tipfield_mesh::{Block, Mesh};
use tipfield_solver::{BoundaryCondition, Problem};

/// The laws whose kernels are timed.
pub const LAWS: [&str; 3] = ["density-dependent", "three-parameter", "strain-limiting"];
/// The names of the two ways to evaluate a law.
pub const PATHS: [&str; 2] = ["generated", "dual numbers"];

/// Two materials of a shipped law with its example parameters: one uses the generated kernel, and one uses dual
/// numbers.
pub fn both_paths(name: &str) -> [(&'static str, Material); 2] {
    let law = Law::shipped(name).expect("the law is shipped");
    let examples: Vec<_> =
        law.definition().parameters.iter().filter_map(|p| Some((p.name.as_str(), p.example?))).collect();
    let material = |law: &Law| law.material(&examples, Hypothesis::PlaneStrain).expect("the examples are in range");
    [(PATHS[0], material(&law)), (PATHS[1], material(&law.interpreted()))]
}

fn square(cells: usize) -> Mesh {
    Block::new([1.0; 2], [cells; 2]).mesh().expect("it is not too large")
}

fn slit_square(cells: usize) -> Mesh {
    square(cells).cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.0]).expect("the number of cells is even")
}

/// A material of a shipped law, with the paper's Young's modulus and Poisson's ratio.
fn material(name: &str, others: &[(&str, f64)]) -> Material {
    let parameters = [&[("E", 1e8), ("nu", 0.15)], others].concat();
    Law::shipped(name).and_then(|law| law.material(&parameters, Hypothesis::PlaneStrain)).expect("they are in range")
}

/// The paper's Example 2, under the strain-limiting law.
pub fn limiting_example_2(cells: usize) -> Problem {
    Problem::new(slit_square(cells), material("strain-limiting", &[("a", 2.0), ("b", 2e-5)]))
        .with("bottom", BoundaryCondition::uy(0.0))
        .with("top", BoundaryCondition::traction([0.0, 1e4]))
}

/// The paper's Example 1a, under 1.6 times its limit load.
pub fn overloaded_example_1a(cells: usize) -> Problem {
    Problem::new(square(cells), material("density-dependent", &[("beta", 200.0)]))
        .with("bottom", BoundaryCondition::uy(0.0))
        .with("top", BoundaryCondition::traction([0.0, 1e6]))
}

/// An unconstrained cube of hexahedra, with the density-dependent law.
pub fn cube(cells: usize) -> Problem {
    let mesh = Block::new([1.0; 3], [cells; 3]).mesh().expect("it is not too large");
    let solid = material("density-dependent", &[("beta", 50.0)]).as_solid().expect("the law is defined at zero strain");
    Problem::new(mesh, solid)
}

/// The paper's Example 4 as a cube, with a crack through its thickness.
pub fn cracked_cube(cells: usize) -> Problem {
    let uncracked = cube(cells);
    let mesh = uncracked.mesh().cut([1.0, 0.5, 0.0], [0.5, 0.5, 1.0]).expect("the number of cells is even");
    let clamp = |problem: Problem, axis| problem.with("bottom", BoundaryCondition::displacement(axis, 0.0));
    (0..3).fold(uncracked.on_mesh(mesh), clamp).with("top", BoundaryCondition::traction([1e4, 1e4]))
}

/// A distorted square of triangles, as the text of an MSH 4.1 file.
pub fn gmsh_triangles(cells: usize) -> String {
    let mesh = Block::new([1.0; 2], [cells; 2]).simplices().distorted(0.2).mesh().expect("it is not too large");
    let [nodes, triangles] = [mesh.nodes().len(), mesh.cells().len()];
    let mut text = format!("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 {nodes} 1 {nodes}\n2 1 0 {nodes}\n");
    text.extend((1..=nodes).map(|tag| format!("{tag}\n")));
    text.extend(mesh.nodes().iter().map(|[x, y, z]| format!("{x} {y} {z}\n")));
    text += &format!("$EndNodes\n$Elements\n1 {triangles} 1 {triangles}\n2 1 2 {triangles}\n");
    for (cell, tag) in mesh.cells().iter().zip(1..) {
        let [a, b, c] = [0, 1, 2].map(|corner| cell.nodes()[corner] + 1);
        text += &format!("{tag} {a} {b} {c}\n");
    }
    text + "$EndElements\n"
}

/// The paper's Example 4, on a new mesh.
pub fn example_4(cells: usize, material: Material) -> Problem {
    Problem::new(slit_square(cells), material)
        .with("bottom", BoundaryCondition::ux(0.0))
        .with("bottom", BoundaryCondition::uy(0.0))
        .with("top", BoundaryCondition::traction([1e4, 1e4]))
}
