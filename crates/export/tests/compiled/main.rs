//! Compiles the exported laws, and compares them with tipfield's own values.
//!
//! The tests of the UMAT need gfortran, so they run only with `-- --ignored`. `TIPFIELD_FORTRAN` names another
//! compiler, with its flags.

mod abaqus;
mod agreement;
mod fortran;
mod program;
mod threads;

use agreement::{TestLaw, assert_close};
use program::Program;
use tipfield_laws::Law;

const EVERY_FUNCTION: &str = r#"
name: "*/ odd \\ ??/"
description: "a /* comment\n#include <none>\nthat ends in \\"
parameters: {β: {example: 3}, end: {min: 0, max: 1, example: 0.5}}
let:
  x: 20*tr(eps)
  y: 20*norm(dev(eps))
  round: sin(x) + cos(y) + tan(x/2) + asin(x/2) + acos(y/2) + atan(x) + atan2(x, 1 + y)
  hyperbolic: sinh(x) + cosh(y) + tanh(x) + asinh(y) + acosh(3 + x) + atanh(x/2)
  rest: exp(x) + log(2 + x) + log10(2 + y) + (2 + x)^(end + y) + min(1, 1/0, 2 + x) + abs(x - 0.3) + eig1(eps)
stress: (40 + round + hyperbolic + rest)*eps + β*det(I + eps)*sym_dot(eps, eps)
"#;

fn custom_law(text: &str) -> TestLaw {
    TestLaw::of(Law::parse("own.yaml", text).unwrap())
}

/// Every shipped law, and some laws that are difficult to solve.
fn test_laws() -> Vec<TestLaw> {
    let mut test_laws = Vec::from_iter(Law::shipped_names().map(|name| TestLaw::of(Law::shipped(name).unwrap())));
    test_laws.push(custom_law(EVERY_FUNCTION));
    // This formula has cancellation, so it has the rounding error of the number 1.
    test_laws.push(TestLaw { rounding_error: 1e-14, ..custom_law("relation: eps - T - (1 - 1/(1 + tr(T)))*I") });
    test_laws.push(custom_law("parameters: {n: {example: 3}}\nrelation: eps - (norm(T)/1e6)^(n - 1)*T/1e6"));
    test_laws.push(custom_law("relation: eps - norm(T)^-0.4*T"));
    test_laws
}

fn assert_hookes_law(program: &Program) {
    // E = 2.6 and nu = 0.3 give mu = 1 and lambda = 1.5.
    let strains = [vec![1.0, 0.0, 0.0, 2.0, 3.0, 4.0], vec![0.0, 0.0, 1.0, 2.0], vec![1.0, -0.3, 2.0]];
    let stresses: [&[f64]; 3] = [&[3.5, 1.5, 1.5, 2.0, 3.0, 4.0], &[1.5, 1.5, 3.5, 2.0], &[2.6, 0.0, 2.0]];
    for (result, stress) in program.results(&[2.6, 0.3], &strains).iter().zip(stresses) {
        assert_close(&result.stress, stress, 0.0, "Hooke's law");
        assert_close(&result.tangent[result.tangent.len() - 1..], &[1.0], 0.0, "the shear modulus");
    }
}

/// Checks that plane stress allows transverse shear strains, which a stress causes if the fibres are inclined to the
/// plane.
fn assert_transverse_shears_are_free(program: &Program) {
    let [e1, e2, nu12, g12] = [4000.0, 1000.0, 0.25, 500.0];
    let parameters = [e1, e2, nu12, 0.4, g12, 0.0, std::f64::consts::FRAC_PI_4, 0.0];
    // The compliances at 45 degrees to the fibres.
    let along = (1.0 / e1 + 1.0 / e2 + 1.0 / g12 - 2.0 * nu12 / e1) / 4.0;
    let across = -(nu12 / e1 + 0.4 / e2) / 2.0;
    let results = program.results(&parameters, &[vec![along, across, 0.0]]);
    assert_close(&results[0].stress, &[1.0, 0.0, 0.0], 0.0, "inclined fibres");
}

fn shipped(name: &str) -> Law {
    Law::shipped(name).unwrap()
}

#[test]
fn c_gives_our_values() {
    // The C compiler takes most of the time, so the laws are compiled side by side.
    std::thread::scope(|scope| {
        for test_law in test_laws() {
            scope.spawn(move || test_law.assert_agrees(&Program::from_c(&test_law.law)));
        }
    });
}

#[test]
fn c_matches_closed_forms_and_rejects_parameters_out_of_range() {
    let program = Program::from_c(&shipped("linear-elastic"));
    assert_hookes_law(&program);
    assert!(!program.results(&[1.0, 0.7], &[vec![0.0; 6]])[0].is_valid);
    assert_transverse_shears_are_free(&Program::from_c(&shipped("transversely-isotropic")));
}

#[test]
#[ignore = "needs gfortran"]
fn the_umat_gives_our_values_in_fixed_form() {
    for test_law in test_laws() {
        test_law.assert_agrees(&Program::from_umat(&test_law.law, "umat.f"));
    }
}

#[test]
#[ignore = "needs gfortran"]
fn the_umat_gives_our_values_in_free_form() {
    for test_law in test_laws() {
        test_law.assert_agrees(&Program::from_umat(&test_law.law, "umat.f90"));
    }
}

#[test]
#[ignore = "needs gfortran"]
fn the_umat_matches_closed_forms_and_stops_for_unsupported_input() {
    let program = Program::from_umat(&shipped("linear-elastic"), "umat.f");
    assert_hookes_law(&program);
    let bad_inputs: [(&[f64], usize, &str); 3] =
        [(&[1.0, 0.7], 6, "out of range"), (&[1.0], 6, "count of PROPS"), (&[1.0, 0.3], 2, "no element")];
    for (parameters, components, cause) in bad_inputs {
        let output = program.run(parameters, &[vec![0.0; components]]);
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stdout).contains(cause), "{output:?}");
    }
    assert_transverse_shears_are_free(&Program::from_umat(&shipped("transversely-isotropic"), "umat.f"));
}

#[test]
fn a_umat_keeps_within_72_columns_but_for_its_continuations() {
    for test_law in test_laws() {
        for line in tipfield_export::umat_source(&test_law.law).unwrap().lines() {
            assert!(line.len() <= 72 || (line.len() == 73 && line.ends_with('&')), "{line}");
        }
    }
}
