//! The problems that the benchmarks time.

use tipfield_laws::{Hypothesis, Law, Material};
use tipfield_solver::{Condition, Problem, Rectangle};

/// A shipped law at its example parameters: with its generated kernel, and on dual numbers.
pub fn both_paths(name: &str) -> [(&'static str, Material); 2] {
    let law = Law::shipped(name).expect("the law is shipped");
    let examples: Vec<_> =
        law.definition().parameters.iter().filter_map(|p| Some((p.name.as_str(), p.example?))).collect();
    let material = |law: &Law| law.material(&examples, Hypothesis::PlaneStrain).expect("the examples are in range");
    [("generated", material(&law)), ("dual numbers", material(&law.interpreted()))]
}

/// The paper's Example 4, on a new mesh.
pub fn example_4(cells: usize, material: Material) -> Problem {
    let mesh = Rectangle::new([1.0; 2], [cells; 2]).mesh().and_then(|mesh| mesh.cut([1.0, 0.5], [0.5, 0.5]));
    Problem::new(mesh.expect("the number of cells is even"), material)
        .with("bottom", Condition::ux(0.0))
        .with("bottom", Condition::uy(0.0))
        .with("top", Condition::traction(1e4, 1e4))
}
