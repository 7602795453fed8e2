//! Tests of each function against closed-form values and derivatives, for each number type.
//!
//! Every check of a law uses these functions, so only independent values can reveal an error in one of them.

use std::f64::consts::{E, FRAC_PI_3, FRAC_PI_4, FRAC_PI_6, LN_2, LN_10, PI};

use num_dual::{Dual64, HyperDual64};

use crate::lower::{Scope, Value, function_names};
use crate::{Dual, Graph, Id, LANES, Lanes, Number, Op, Rounded, Tape};

const ROOT_3: f64 = 1.732_050_807_568_877_2;

/// A formula in x, a value of x, and the formula's value, first derivative and second derivative at that x.
type Scalar = (&'static str, f64, [f64; 3]);

const SCALARS: &[Scalar] = &[
    ("-x + 2*x - 7", 3.0, [-4.0, 1.0, 0.0]),
    ("(x + 1)/(x - 1)", 3.0, [2.0, -0.5, 0.5]),
    ("x^3", -2.0, [-8.0, 12.0, -12.0]),
    ("x^-2", 2.0, [0.25, -0.25, 0.375]),
    ("x^1.5", 4.0, [8.0, 3.0, 0.375]),
    ("2^x", 3.0, [8.0, 8.0 * LN_2, 8.0 * LN_2 * LN_2]),
    ("x^x", 2.0, [4.0, 4.0 * (1.0 + LN_2), 4.0 * (1.0 + LN_2) * (1.0 + LN_2) + 2.0]),
    ("pi*x", 2.0, [2.0 * PI, PI, 0.0]),
    ("sqrt(x)", 4.0, [2.0, 0.25, -1.0 / 32.0]),
    ("exp(x)", 2.0, [E * E, E * E, E * E]),
    ("log(x)", 8.0, [3.0 * LN_2, 0.125, -1.0 / 64.0]),
    ("ln(x)", 0.5, [-LN_2, 2.0, -4.0]),
    ("log10(x)", 100.0, [2.0, 0.01 / LN_10, -1e-4 / LN_10]),
    ("sin(x)", FRAC_PI_6, [0.5, ROOT_3 / 2.0, -0.5]),
    ("cos(x)", FRAC_PI_3, [0.5, -ROOT_3 / 2.0, -0.5]),
    ("tan(x)", FRAC_PI_3, [ROOT_3, 4.0, 8.0 * ROOT_3]),
    ("asin(x)", 0.5, [FRAC_PI_6, 2.0 / ROOT_3, 4.0 / (3.0 * ROOT_3)]),
    ("acos(x)", 0.5, [FRAC_PI_3, -2.0 / ROOT_3, -4.0 / (3.0 * ROOT_3)]),
    ("atan(x)", ROOT_3, [FRAC_PI_3, 0.25, -ROOT_3 / 8.0]),
    // At ln 2, sinh is 3/4 and cosh is 5/4.
    ("sinh(x)", LN_2, [0.75, 1.25, 0.75]),
    ("cosh(x)", LN_2, [1.25, 0.75, 1.25]),
    ("tanh(x)", LN_2, [0.6, 0.64, -0.768]),
    ("tanh(x)", -1000.0, [-1.0, 0.0, 0.0]),
    ("asinh(x)", -0.75, [-LN_2, 0.8, 0.384]),
    ("acosh(x)", 1.25, [LN_2, 4.0 / 3.0, -80.0 / 27.0]),
    ("atanh(x)", 0.6, [LN_2, 25.0 / 16.0, 375.0 / 128.0]),
    ("atan2(x, 1)", ROOT_3, [FRAC_PI_3, 0.25, -ROOT_3 / 8.0]),
    ("atan2(1, x)", -1.0, [3.0 * FRAC_PI_4, -0.5, -0.5]),
    ("atan2(x, -1)", -1.0, [-3.0 * FRAC_PI_4, -0.5, -0.5]),
    ("atan2(-2, x)", 0.0, [-PI / 2.0, 0.5, 0.0]),
    ("abs(x^3)", 2.0, [8.0, 12.0, 12.0]),
    ("abs(x^3)", -2.0, [8.0, -12.0, 12.0]),
    ("sign(x)", 0.3, [1.0, 0.0, 0.0]),
    ("sign(x)", 0.0, [0.0, 0.0, 0.0]),
    ("sign(x)", -0.3, [-1.0, 0.0, 0.0]),
    ("step(x)", 0.3, [1.0, 0.0, 0.0]),
    ("step(x)", 0.0, [0.0, 0.0, 0.0]),
    ("step(x)", -0.3, [0.0, 0.0, 0.0]),
    ("min(x^2, 3*x)", 2.0, [4.0, 4.0, 2.0]),
    ("min(x^2, 3*x)", 4.0, [12.0, 3.0, 0.0]),
    ("min(9, x^2, -x)", 2.0, [-2.0, -1.0, 0.0]),
    ("max(x^2, 3*x)", 2.0, [6.0, 3.0, 0.0]),
    ("max(x^2, 3*x)", 4.0, [16.0, 8.0, 2.0]),
    ("max(1, x, x^3)", 2.0, [8.0, 12.0, 12.0]),
    ("x*(min(2, 3) + 10*max(2, 3) + 100*abs(-4) + sign(-5))", 1.0, [431.0, 431.0, 0.0]),
];

/// Formulas in which the branch that is not taken is infinite, or has an infinite or NaN derivative.
const NON_FINITE_BRANCHES: &[Scalar] = &[
    ("min(1, 2/x)", 0.0, [1.0, 0.0, 0.0]),
    ("min(2/x, 1 + 3*x)", 0.0, [1.0, 3.0, 0.0]),
    ("min(2/x, 3/x, 1)", 0.0, [1.0, 0.0, 0.0]),
    ("min(x, 1/0)", 5.0, [5.0, 1.0, 0.0]),
    ("max(x - 4, log(x))", 0.0, [-4.0, 1.0, 0.0]),
    ("max(1, sqrt(x))", 0.0, [1.0, 0.0, 0.0]),
    ("min(1, abs(-2/x))", 0.0, [1.0, 0.0, 0.0]),
    ("min(x, exp(x))", 1000.0, [1000.0, 1.0, 0.0]),
    ("sign(-2/x)", 0.0, [-1.0, 0.0, 0.0]),
    ("step(2/x)", 0.0, [1.0, 0.0, 0.0]),
];

/// Tensor formulas in A = (1, 2, 3, 4) + x (1, 0, -1, 2) and B = (2, -1, 5, 3), in the components 11, 22, 33 and 21.
///
/// Each row has a formula, and its value and derivative at x = 0. A scalar has one component.
const TENSORS: &[(&str, &[f64], &[f64])] = &[
    ("I", &[1.0, 1.0, 1.0, 0.0], &[0.0; 4]),
    ("2*A - B/4 + -I", &[0.5, 3.25, 3.75, 7.25], &[2.0, 0.0, -2.0, 4.0]),
    ("A/(2 + x)", &[0.5, 1.0, 1.5, 2.0], &[0.25, -0.5, -1.25, 0.0]),
    ("tr(A*(1 + x))", &[6.0], &[6.0]),
    ("dev(A*(1 + x))", &[-1.0, 0.0, 1.0, 4.0], &[0.0, 0.0, 0.0, 6.0]),
    // 2 - 2 + 15 + 2·12, and 2 - 5 + 2·6.
    ("ddot(A, B)", &[39.0], &[9.0]),
    // A + I/2 - B/2 = (1/2, 3, 1, 5/2), whose square is 91/4. Its product with the derivative of A is 19/2.
    ("norm(A + I/2 - B/2)^2", &[22.75], &[19.0]),
    // A - I = (0, 1, 2, 4), and √(1 + 4 + 32) = √37.
    ("norm(A - I)*sqrt(37)", &[37.0], &[14.0]),
    // (3 - x) (2 (1 + x) - (4 + 2x)²).
    ("det(A)", &[-42.0], &[-28.0]),
    // In the plane AB = [14, -1; 14, 10], and its derivative is [8, 1; 4, 6].
    ("sym_dot(A, B)", &[14.0, 10.0, 15.0, 6.5], &[8.0, 6.0, -5.0, 2.5]),
    ("A^2", &[17.0, 20.0, 9.0, 12.0], &[18.0, 16.0, -6.0, 10.0]),
    ("A^3", &[65.0, 88.0, 27.0, 92.0], &[99.0, 96.0, -27.0, 126.0]),
];

/// Tensor formulas that also have the components 31 and 32, where C = (1, 2, 3, 4, 5, 6) + x (0, 0, 0, 0, 1, 0).
const SOLIDS: &[(&str, &[f64], &[f64])] = &[
    ("tensor(1, 2, 3, 4, 5, x)", &[1.0, 2.0, 3.0, 0.0, 5.0, 4.0], &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
    ("dyad(2, 3, 5 + x)", &[4.0, 9.0, 25.0, 6.0, 10.0, 15.0], &[0.0, 0.0, 10.0, 0.0, 2.0, 3.0]),
    ("ddot(C, C)", &[168.0], &[20.0]),
    // 6 + 2·4·5·6 − 36 − 2·25 − 3·16, and 2·4·6 − 4·5.
    ("det(C)", &[112.0], &[28.0]),
    ("C^2", &[42.0, 56.0, 70.0, 42.0, 44.0, 50.0], &[10.0, 0.0, 10.0, 6.0, 4.0, 4.0]),
    // The eigenvalues are 5 along (2, 0, 1), 1 along y, and -5 along (1, 0, -2).
    ("eig1(tensor(3 + x, 1, -3, 0, 4, 0))", &[5.0], &[0.8]),
    ("eig2(tensor(3 + x, 1 + 7*x, -3, 0, 4, 0))", &[1.0], &[7.0]),
    ("eig3(tensor(3 + x, 1, -3, 0, 4, 0))", &[-5.0], &[0.2]),
    // In the x-z plane the positive part is (A + r I)/2, where r is the square root of (3 + x)² + 4².
    ("pos(tensor(3 + x, 1, -3 - x, 0, 4, 0))", &[4.0, 1.0, 1.0, 0.0, 2.0, 0.0], &[0.8, 0.0, -0.2, 0.0, 0.0, 0.0]),
    ("neg(tensor(3 + x, 1, -3 - x, 0, 4, 0))", &[-1.0, 0.0, -4.0, 0.0, 2.0, 0.0], &[0.2, 0.0, -0.8, 0.0, 0.0, 0.0]),
];

/// The graph of a formula in x, A, B and C, and the nodes of its components.
fn lower(formula: &str, mut scope: Scope) -> (Graph, Vec<Id>) {
    let x = scope.graph.add(Op::Variable(0));
    scope.define("x", Value::Scalar(x));
    let tensors = [
        ("A", "tensor(1 + x, 2, 3 - x, 0, 0, 4 + 2*x)"),
        ("B", "tensor(2, -1, 5, 0, 0, 3)"),
        ("C", "tensor(1, 2, 3, 6, 5 + x, 4)"),
    ];
    for (name, formula) in tensors {
        // Only a law has tensors.
        if let Ok(tensor) = scope.lower(&formula.parse().unwrap()) {
            scope.define(name, tensor);
        }
    }
    let components = match scope.lower(&formula.parse().unwrap()).unwrap() {
        Value::Scalar(id) => vec![id],
        Value::Tensor(ids) => ids.to_vec(),
    };
    (scope.graph, components)
}

/// The results from all number types: the values, the first derivatives, and the second derivative.
fn evaluate(graph: &Graph, result: Id, x: f64) -> [Vec<f64>; 3] {
    let tape = Tape::new(graph, &[result], &[]);
    let dual = tape.evaluate(&[Dual64::new(x, 1.0)]);
    let hyper = tape.evaluate(&[HyperDual64::new(x, 1.0, 1.0, 0.0)]);
    let mut values = vec![tape.evaluate(&[x]), tape.evaluate(&[Rounded::constant(x)]).value, dual.re, hyper.re];
    let mut derivatives = vec![dual.eps, hyper.eps1, hyper.eps2];
    for lane in 0..LANES {
        // The other lanes hold another number, which must not affect this lane.
        let lanes = Lanes::from_fn(|other| if other == lane { x } else { -0.7 });
        let wide = tape.evaluate(&[Dual::<4>::variable(lanes, lane % 4)]);
        values.extend([tape.evaluate(&[lanes]).0[lane], wide.value.0[lane]]);
        derivatives.push(wide.derivatives[lane % 4].0[lane]);
    }
    [values, derivatives, vec![hyper.eps1eps2]]
}

#[track_caller]
fn assert_gives(formula: &str, found: &[Vec<f64>], expected: &[f64]) {
    for (order, (found, expected)) in found.iter().zip(expected).enumerate() {
        let is_close = |found: &f64| (found - expected).abs() <= 1e-14 * expected.abs().max(1.0);
        assert!(found.iter().all(is_close), "derivative {order} of {formula} is {expected}, and not {found:?}");
    }
}

#[test]
fn scalar_functions_match_their_values_and_derivatives() {
    for (formula, x, expected) in SCALARS.iter().chain(NON_FINITE_BRANCHES) {
        for scope in [Scope::for_field(), Scope::for_law()] {
            let (graph, components) = lower(formula, scope);
            assert_gives(formula, &evaluate(&graph, components[0], *x), expected);
        }
    }
}

#[test]
fn tensor_functions_match_their_values_and_derivatives() {
    for (formula, values, derivatives) in TENSORS.iter().chain(SOLIDS) {
        let (graph, components) = lower(formula, Scope::for_law());
        assert_eq!(components.len() == 1, values.len() == 1, "{formula}");
        for (index, component) in components.into_iter().enumerate() {
            let expected = [values, derivatives].map(|list| list.get(index).copied().unwrap_or_default());
            assert_gives(formula, &evaluate(&graph, component, 0.0), &expected);
        }
    }
}

#[test]
fn a_condition_that_is_nan_gives_nan() {
    for formula in ["min(1, N)", "min(N, 1)", "max(1, N)", "max(N, 1, 2)", "abs(N)", "sign(N)", "step(N)"] {
        let (graph, components) = lower(&formula.replace('N', "log(x)"), Scope::for_field());
        let found = evaluate(&graph, components[0], -1.0);
        assert!(found.iter().flatten().all(|value| value.is_nan()), "{formula} gives {found:?}");
    }
}

#[test]
fn every_function_has_a_reference_value() {
    let formulas: Vec<&str> =
        SCALARS.iter().map(|row| row.0).chain(TENSORS.iter().chain(SOLIDS).map(|row| row.0)).collect();
    for (name, _) in function_names() {
        assert!(formulas.iter().any(|formula| formula.starts_with(&format!("{name}("))), "{name}");
    }
}
