//! Properties that must hold for any input. The seed is fixed, so a failure can be reproduced.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use tipfield_algebra::vector;
use tipfield_formula::{Expr, Formula};
use tipfield_laws::{Hypothesis, Tensor};
use tipfield_mesh::{Block, Cell, Mesh};
use tipfield_newton::NonlinearOperator;
use tipfield_solver::{BoundaryCondition, ConditionTarget, Equations, EquilibriumOperator, Problem, Settings};

use crate::support::{clamped, porous, shipped_laws, slit_square};

fn strain() -> impl Strategy<Value = Tensor> {
    prop::array::uniform4(-4e-4..4e-4).prop_map(|components| Tensor::from_slice(&components))
}

fn rotated(t: Tensor, angle: f64) -> Tensor {
    let (sin, cos) = (2.0 * angle).sin_cos();
    let mean = (t.xx + t.yy) / 2.0;
    let half = (t.xx - t.yy) / 2.0;
    Tensor::new(mean + half * cos + t.xy * sin, mean - half * cos - t.xy * sin, t.zz, t.xy * cos - half * sin)
}

fn are_close(a: Tensor, b: Tensor) -> bool {
    a.components().iter().zip(b.components()).all(|(x, y)| (x - y).abs() <= 1e-11 * b.ddot(b).sqrt())
}

/// The tensor a t + b I.
fn combination(a: f64, t: Tensor, b: f64) -> Tensor {
    Tensor::new(a * t.xx + b, a * t.yy + b, a * t.zz + b, a * t.xy)
}

fn formula() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![
        Just("x".to_owned()),
        Just("pi".to_owned()),
        (0.0..1e9f64).prop_map(|value| value.to_string()),
        Just("1e-30".to_owned())
    ];
    leaf.prop_recursive(5, 40, 2, |inner| {
        let operator = prop::sample::select(vec!["+", "-", "*", "/", "^", "**"]);
        prop_oneof![
            (inner.clone(), operator, inner.clone()).prop_map(|(a, operator, b)| format!("{a} {operator} {b}")),
            inner.clone().prop_map(|a| format!("({a})")),
            inner.clone().prop_map(|a| format!("-{a}")),
            (inner.clone(), inner).prop_map(|(a, b)| format!("atan2({a}, {b})")),
        ]
    })
}

#[test]
fn formulas_read_as_on_paper() {
    for (text, expected) in [
        ("-x^2", -9.0),
        ("2^3^2", 512.0),
        ("1/2", 0.5),
        ("2**-1", 0.5),
        ("E*e - x/y/2", 9.625),
        ("max(x, y, 1) + abs(-x)", 7.0),
    ] {
        assert_eq!(
            Formula::parse(text, tipfield_formula::Names { parameters: &["E", "e"], ..Default::default() })
                .unwrap()
                .bind(&[2.0, 5.0])
                .at([3.0, 4.0, 0.0]),
            expected,
            "{text}"
        );
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    /// The fibres of an anisotropic law are rotated with the axes. Every other law must be isotropic.
    #[test]
    fn the_stress_of_every_shipped_law_rotates_with_the_axes(
        strain in strain(),
        angle in 0.0..6.3,
        plane_stress: bool,
    ) {
        let hypothesis = if plane_stress { Hypothesis::PlaneStress } else { Hypothesis::PlaneStrain };
        for law in shipped_laws() {
            let stress = |strain, rotation: f64| {
                let values = law.definition().parameters.iter().map(|p| {
                    let example = p.example.or(p.default).unwrap();
                    (p.name.as_str(), if p.name == "angle" { example - rotation } else { example })
                });
                law.material(&Vec::from_iter(values), hypothesis).unwrap().at(strain).unwrap().stress
            };
            let expected = rotated(stress(strain, 0.0), angle);
            prop_assert!(are_close(stress(rotated(strain, angle), angle), expected), "{}", law.name());
        }
    }

    #[test]
    fn beta_zero_is_hookes_law(strain in strain(), nu in -0.9..0.49) {
        let hooke = combination(1e8 / (1.0 + nu), strain, 1e8 * nu / ((1.0 + nu) * (1.0 - 2.0 * nu)) * strain.trace());
        prop_assert!(are_close(porous(1e8, nu, 0.0).at(strain).unwrap().stress, hooke));
    }

    #[test]
    fn the_stress_satisfies_the_implicit_form(strain in strain(), nu in -0.9..0.49, beta in -500.0..500.0) {
        let stress = porous(1e8, nu, beta).at(strain).unwrap().stress;
        let d = 1.0 + beta * strain.trace();
        prop_assert!(are_close(combination((1.0 + nu) / 1e8 * d, stress, -nu / 1e8 * d * stress.trace()), strain));
    }

    #[test]
    fn rigid_motions_give_no_residual([x, y, rotation] in prop::array::uniform3(-1.0..1.0f64), triangles: bool) {
        let rectangle = Block::new([2.0, 1.0], [3, 4]).distorted(0.2);
        let mesh = if triangles { rectangle.simplices() } else { rectangle }.mesh().unwrap().raised().unwrap();
        let u: Vec<_> = mesh.nodes().iter().map(|node| [x - rotation * node[1], y + rotation * node[0]]).collect();
        let mut residual = vector::zeros(u.len());
        let equations = Equations::new(&Problem::new(mesh, porous(1.0, 0.3, 200.0)), 3).unwrap();
        EquilibriumOperator::<2, 4>(&equations).residual(&u, 1.0, &mut residual, None).unwrap();
        prop_assert!(vector::norm(&residual) < 1e-12);
    }

    #[test]
    fn reactions_balance_the_load([tx, ty, fx, fy] in prop::array::uniform4(-5e3..5e3), beta in -200.0..200.0) {
        let problem = clamped(slit_square(6), porous(1e8, 0.15, beta), [tx, ty]).with_body_force([fx, fy]);
        let solution = problem.solve(&Settings::default()).unwrap();
        let [x, y, _] = solution.reactions()[0].1;
        prop_assert!((x + tx + fx).hypot(y + ty + fy) < 1e-3);
    }

    #[test]
    fn a_change_of_units_changes_nothing(length in -9..9, stress in -12..9) {
        let solve = |m: f64, pa: f64| {
            let square = Block::new([m; 2], [24; 2]).mesh().unwrap();
            let mesh = square.cut([m, 0.5 * m, 0.0], [0.5 * m, 0.5 * m, 0.0]).unwrap();
            let problem = clamped(mesh, porous(1e8 * pa, 0.15, 200.0), [1e4 * pa; 2]);
            let solution = problem.solve(&Settings::default()).unwrap();
            let k = tipfield_fracture::tips(&solution)[0].intensity().unwrap().k1;
            let ux = solution.at([0.0, m, 0.0]).unwrap().displacement[0];
            [ux / m, solution.range("T22").unwrap()[1] / pa, k / (pa * m.sqrt())]
        };
        for (scaled, plain) in solve(10f64.powi(length), 10f64.powi(stress)).into_iter().zip(solve(1.0, 1.0)) {
            prop_assert!((scaled / plain - 1.0).abs() < 1e-7);
        }
    }

    #[test]
    fn node_numbering_changes_nothing(
        numbers in Just((0..49).collect::<Vec<u32>>()).prop_shuffle(),
        first in 0..4usize,
    ) {
        let grid = Block::new([1.0; 2], [6; 2]).distorted(0.2).mesh().unwrap();
        let mut nodes = vec![[0.0; 3]; 49];
        for (node, number) in grid.nodes().iter().zip(&numbers) {
            nodes[*number as usize] = *node;
        }
        let cells = grid.cells().iter().rev().map(|cell| {
            Cell::new(cell.shape, cell.nodes().iter().cycle().skip(first).map(|&node| numbers[node as usize]))
        });
        let [shuffled, plain] = [Mesh::from_cells(nodes, cells.collect()).unwrap(), grid].map(|mesh| {
            let problem = Problem::new(mesh, porous(1e8, 0.15, 200.0)).with_body_force([0.0, 1e6]);
            let constrained = problem
                .with_condition_on(ConditionTarget::Boundary, BoundaryCondition::ux(0.0))
                .with_condition_on(ConditionTarget::Boundary, BoundaryCondition::uy(0.0));
            constrained.solve(&Settings::default()).unwrap().at([0.4, 0.3, 0.0]).unwrap().displacement[1]
        });
        prop_assert!((shuffled / plain - 1.0).abs() < 1e-7);
    }

    #[test]
    fn formulas_print_and_parse_back(text in formula()) {
        let parsed: Expr = text.parse().unwrap();
        prop_assert_eq!(parsed.to_string().parse::<Expr>().unwrap(), parsed);
    }
}
