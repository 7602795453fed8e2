//! Every function that a law may use has a symbolic derivative that agrees with dual numbers.

use tipfield_formula::{Dual, Function, Input, Lanes, LawDefinition, Tape};

/// Formulas with nested selections, and formulas whose unused branch is infinite at the test strain.
const SELECTIONS: [&str; 10] = [
    "eig1(eps)*eig3(dev(eps)) + ddot(eps, dyad(k, 1, 2))",
    "norm(pos(eps)) + 2*tr(neg(eps))",
    "step(s)*r",
    "sign(r - s)*s",
    "max(s^2, r, k*s)*abs(r - 1)",
    "exp(min(max(k*s, r), 2))/max(s, 0)",
    "min(1, k/max(-s, 0))",
    "min(r/max(-s, 0), k/max(-r, 0), s^2)",
    "max(r, log(max(-s, 0)))",
    "sign(r/max(-s, 0))*s",
];

fn main() {
    let calls =
        Function::ALL.iter().map(|(name, _)| format!("{name}({})", if *name == "acosh" { "2 + s" } else { "s" }));
    let others =
        ["atan2(s, -r)", "s^k", "s^r", "k^s", "s^-3", "s^1.5", "min(s, r)", "abs(s - r)", "log10(s)", "det(eps^2)"];
    let formulas: Vec<String> = calls.chain(others.into_iter().chain(SELECTIONS).map(String::from)).collect();
    for formula in &formulas {
        let text = format!("parameters: {{k: }}\nlet: {{s: tr(eps), r: norm(dev(eps))}}\nstress: \"({formula})*eps\"");
        let law = LawDefinition::parse("test.yaml", &text).unwrap().solid;
        let mut graph = law.graph.clone();
        let symbolic = tipfield_codegen::jacobian(&mut graph, law.value, Input::Strain).unwrap();

        let strain = [0.31, -0.12, 0.17, 0.23, -0.09, 0.14];
        let parameters = [1.7];
        let duals: Vec<Dual<6>> =
            strain.iter().enumerate().map(|(j, value)| Dual::variable(Lanes::splat(*value), j)).collect();
        for (i, j) in (0..6).flat_map(|i| (0..6).map(move |j| (i, j))) {
            let expected = Tape::new(&graph, &[law.value[i]], &parameters).evaluate(&duals).derivatives[j].0[0];
            let found = Tape::new(&graph, &[symbolic[i][j]], &parameters).evaluate(&strain);
            assert!(
                (found - expected).abs() <= 1e-12 * expected.abs().max(1e-3),
                "{formula} [{i}][{j}]: {found} against {expected}"
            );
        }
    }
    println!("codegen: {} passed, 0 failed", formulas.len());
}
