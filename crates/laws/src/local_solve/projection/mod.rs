//! Projection of a state onto its constitutive law, for Newton's method with the stress as an unknown.
//!
//! That method solves with the law linearised about a state A, and finds a point B on the tangent at A. B must then be
//! projected back onto the law:
//!
//! ```text
//!    T │           ╱ law
//!      │        A′●
//!      │        ╱  ╲ slope −P
//!      │     ╱   ___● B
//!      │  ●───‾‾‾  tangent
//!      │  A
//!      └───────────────── ε
//! ```
//!
//! Keeping the strain of B fails beyond a limiting strain, and keeping its stress fails beyond a limiting stress. But a
//! line of negative slope through B intersects any monotone law exactly once (Minty's theorem). So A′ solves
//!
//! ```text
//! g(ε, T) = 0,      T − T_B + P (ε − ε_B) = 0
//! ```
//!
//! Where the law is much stiffer than P, A′ has nearly the stress of B. Where it is much softer, A′ has nearly the
//! strain of B.

mod explicit;
mod implicit;

use std::array::from_fn;

use tipfield_formula::{Form, Lanes, vectorised};

use super::LocalSolver;
use crate::Points;
use crate::kernel::{Components, Jacobian};

/// Moves `state` from A to A′, where `target` holds B and P. A lane in which no A′ is found stays at A.
#[inline(never)]
pub(super) fn project_onto_law<const C: usize>(solver: &mut LocalSolver<C>, state: &mut Points<C>, target: &Points<C>) {
    vectorised(
        #[inline(always)]
        || match solver.law.form {
            Form::Explicit => explicit::project(solver, state, target),
            Form::Implicit => implicit::project(solver, state, target),
        },
    );
}

/// The residual of the projection line: T − T_B + P (ε − ε_B).
#[inline(always)]
fn line_residual<const C: usize>(strain: &Components<C>, stress: &Components<C>, target: &Points<C>) -> Components<C> {
    let by_strain = matrix_times_vector(&target.tangent, &from_fn(|i| strain[i] - target.strain[i]));
    from_fn(|i| stress[i] - target.stress[i] + by_strain[i])
}

#[inline(always)]
fn matrix_times_vector<const C: usize>(matrix: &Jacobian<C>, x: &Components<C>) -> Components<C> {
    let mut product = [Lanes::ZERO; C];
    for i in 0..C {
        product[i] = matrix[i][0] * x[0];
        for j in 1..C {
            product[i] += matrix[i][j] * x[j];
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use tipfield_formula::Lanes;

    use crate::{Hypothesis, Law, Need, Points, UNIFORM_PARAMETERS, XX, XY, YY};

    /// The shear strain, stress and tangent after a projection from zero strain, with P the tangent at zero strain.
    fn projected(text: &str, hypothesis: Hypothesis, shears: [f64; 8]) -> Vec<[f64; 3]> {
        let material = Law::parse("law.yaml", text).unwrap().material(&[], hypothesis).unwrap();
        let mut states = [Points::default()];
        material.constitutive::<4>().evaluate(&mut states, UNIFORM_PARAMETERS, Need::StressAndTangent);
        let mut target = states[0];
        target.strain[XY] = Lanes(shears);
        target.stress[XY] = target.tangent[XY][XY] * Lanes(shears);
        material.constitutive().project(&mut states, &[target], UNIFORM_PARAMETERS);
        let [Points { strain, stress, tangent, .. }] = states;
        (0..8).map(|lane| [strain[XY], stress[XY], tangent[XY][XY]].map(|value| value.0[lane])).collect()
    }

    #[test]
    fn a_strain_past_the_limit_leads_to_a_state_on_the_law_and_on_the_line() {
        // In shear both laws are ε = T/√(1 + T²), whose derivative at zero strain is 1.
        let shears = [0.0, 1e-9, 0.1, -0.9, 1.0, 3.0, -50.0, 400.0];
        for text in ["relation: eps - T/sqrt(1 + ddot(T, T)/2)", "stress: eps/sqrt(1 - ddot(eps, eps)/2)"] {
            for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress] {
                for ([strain, stress, tangent], shear) in projected(text, hypothesis, shears).into_iter().zip(shears) {
                    assert!((stress + strain - 2.0 * shear).abs() <= 2e-8 * shear.abs(), "{text} at {shear}");
                    assert!((strain * stress.hypot(1.0) - stress).abs() <= 1e-7 * stress.abs(), "{text} at {shear}");
                    assert!((tangent / stress.hypot(1.0).powi(3) - 1.0).abs() < 1e-6, "{text} at {shear}");
                }
            }
        }
    }

    #[test]
    fn a_state_rotates_along_a_curved_pole() {
        let law = Law::parse("law.yaml", "stress: eps/sqrt(1 - ddot(eps, eps))").unwrap();
        let material = law.material(&[], Hypothesis::PlaneStrain).unwrap();
        let mut states = [Points::default()];
        material.constitutive::<4>().evaluate(&mut states, UNIFORM_PARAMETERS, Need::StressAndTangent);
        let unstrained = states[0];
        // At the projected state the strain is within 1e-8 of its limit.
        for axis in [XX, YY] {
            let mut target = unstrained;
            target.stress[axis] = Lanes::splat(1e4 + 1.0);
            material.constitutive().project(&mut states, &[target], UNIFORM_PARAMETERS);
            assert!((states[0].stress[axis].0[0] - 1e4).abs() < 1e-2, "{axis}");
        }
    }

    #[test]
    fn a_stress_past_the_limit_leads_to_a_state_on_the_law() {
        let found = projected("stress: eps/(1 + sqrt(ddot(eps, eps)/2))", Hypothesis::PlaneStrain, [4.95; 8]);
        assert!((found[0][0] - 9.0).abs() < 1e-6 && (found[0][1] - 0.9).abs() < 1e-6);
    }

    #[test]
    fn a_state_stays_where_it_is_if_the_line_misses_the_law() {
        let text = "stress: eps\npositive: [1 - norm(eps)]";
        assert_eq!(projected(text, Hypothesis::PlaneStrain, [5.0; 8])[0], [0.0, 0.0, 1.0]);
    }
}
