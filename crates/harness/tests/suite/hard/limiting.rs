//! Laws for which Newton's method converges slowly unless the stress is also an unknown.

use tipfield_algebra::Strategy;
use tipfield_laws::{Hypothesis, Law, Material};
use tipfield_mesh::Block;
use tipfield_newton::Unknowns;
use tipfield_solver::{BoundaryCondition, Problem, Settings, Solution};

use super::{cracked, warns};
use crate::support::{assert_close, clamped, number, porous, slit_square, solved};

fn limiting(nu: f64, a: f64, b: f64) -> Material {
    let parameters = [("E", 1e8), ("nu", nu), ("a", a), ("b", b)];
    Law::shipped("strain-limiting").unwrap().material(&parameters, Hypothesis::PlaneStrain).unwrap()
}

fn solve(cells: usize, material: Material, load: f64) -> Solution {
    clamped(slit_square(cells), material, [0.0, load]).solve(&Settings::default()).unwrap()
}

/// The expected values come from scikit-fem, by `benches/independent/run.py extensions`.
#[test]
#[ignore = "slow"]
fn strain_limiting_tips_agree_with_an_independent_code_in_few_steps() {
    // Each row has the number of cells, a and b; then ux and uy at the top right corner, and the maximum and minimum of
    // T22 and of T21.
    for (cells, a, b, expected) in [
        (128, 2.0, 2e-05, [-0.000439393894, 0.000732961901, 358378.585, -16100.6775, 256248.951, -228561.756]),
        (32, 2.0, 0.0001, [-0.000160685989, 0.000270661795, 142548.537, -3292.89154, 94822.8365, -105454.918]),
        (64, 1.0, 0.0001, [-0.000136022144, 0.00022675747, 255376.685, -5845.68832, 174675.764, -173540.206]),
    ] {
        let solution = solve(cells, limiting(0.15, a, b), 1e4);
        let [ux, uy, _] = solution.at([1.0, 1.0, 0.0]).unwrap().displacement;
        let [min_t22, max_t22] = solution.range("T22").unwrap();
        let [min_t21, max_t21] = solution.range("T21").unwrap();
        for (found, expected) in [ux, uy, max_t22, min_t22, max_t21, min_t21].into_iter().zip(expected) {
            assert_close(found, expected, 1e-5);
        }
        assert!(solution.statistics().newton_steps <= 30, "{:?}", solution.statistics());
    }
}

#[test]
fn an_explicit_law_with_a_pole_is_solved_like_its_implicit_form() {
    // The inverse of the strain-limiting law at ν = 0 and a = 2.
    let law =
        Law::parse("law.yaml", "let: {d: '1 - ddot(eps, eps)*1e8'}\nstress: 1e8*eps/sqrt(d)\npositive: [d]").unwrap();
    for load in [2e4, 1e5] {
        let explicit = solve(8, law.material(&[], Hypothesis::PlaneStrain).unwrap(), load);
        let implicit = solve(8, limiting(0.0, 2.0, 1e-4), load);
        assert_close(explicit.range("T22").unwrap()[1], implicit.range("T22").unwrap()[1], 1e-6);
        assert!([explicit, implicit].iter().all(|solution| solution.statistics().newton_steps <= 40));
    }
}

#[test]
fn each_choice_of_unknowns_gives_the_same_solution_in_its_own_way() {
    let problem = clamped(slit_square(32), porous(1e8, 0.15, 50.0), [1e4, 1e4]);
    let [auto, displacement, stress] = [Unknowns::Auto, Unknowns::Displacement, Unknowns::Stress]
        .map(|newton| problem.solve(&Settings::default().with_newton(newton)).unwrap());
    assert_eq!(auto.displacements(), displacement.displacements());
    assert!(auto.statistics().stress_steps == 0 && stress.statistics().stress_steps > 0);
    assert_close(stress.range("T22").unwrap()[1], auto.range("T22").unwrap()[1], 1e-6);
}

#[test]
#[ignore = "slow"]
fn a_power_law_is_solved_whether_its_initial_tangent_is_zero_or_infinite() {
    let patch = "material: {law: law.yaml}\nmesh: {rectangle: {size: [1, 1], cells: [2, 2]}}\n\
                 boundary: {left: {ux: 0}, bottom: {uy: 0}, top: {traction: [0, 1]}}\nprobes: {p: [1, 1]}";
    for m in [0.2, 0.5, 0.8, 2.0f64] {
        let explicit = format!("stress: 200*norm(eps)^({m} - 1)*eps");
        let implicit = format!("relation: eps - norm(T/200)^(1/{m} - 1)*T/200");
        for law in [explicit, implicit] {
            assert_close(number(&solved(patch, &law), "/probes/p/uy"), 200f64.powf(-1.0 / m), 1e-6);
            // Doubling the load multiplies the strain by 2^(1/m), and the work by 2^(1 + 1/m).
            let [once, twice] = [1.0, 2.0].map(|load| solved(&cracked(12, load), &law));
            assert_close(number(&twice, "/tips/0/J") / number(&once, "/tips/0/J"), 2f64.powf(1.0 + 1.0 / m), 1e-5);
            assert!(once["tips"][0].get("K_I").is_none());
        }
    }
}

#[test]
fn a_warning_is_given_only_where_ellipticity_is_nearly_lost() {
    let limited = "relation: eps - T/sqrt(1 + ddot(T, T))";
    for (convex, load) in [(limited, 0.3), ("relation: eps - T - norm(dev(T))^9*dev(T)", 0.6)] {
        let run = solved(&cracked(16, load), convex);
        assert!(number(&run, "/ellipticity/margin") < 0.3 && !warns(&run, "ellipticity-low"), "{convex}");
        assert!(!warns(&run, "ellipticity-lost"), "{convex}");
    }
    // Under uniform tension this law's margin is 1 − T22/(λ + 2μ), where λ + 2μ = 7 and T22 can reach 10.
    let law = "stress: (4*eps + 3*tr(eps)*I)/(1 + tr(eps))";
    for (load, is_near) in [(3.0, false), (6.5, true)] {
        let uniform = cracked(2, load).replace(", cracks: [{from: [1, 0.5], to: [0.5, 0.5]}]", "");
        assert_eq!(warns(&solved(&uniform, law), "ellipticity-low"), is_near, "{load}");
    }
}

#[test]
fn a_load_on_a_named_crack_keeps_multigrid() {
    let mesh =
        Block::new([1.0; 2], [64; 2]).mesh().unwrap().cut_named([1.0, 0.5, 0.0], [0.5, 0.5, 0.0], Some("c")).unwrap();
    let problem: Problem = clamped(mesh, porous(1e8, 0.15, 0.0), [0.0; 2]).with("c", BoundaryCondition::pressure(1e4));
    assert_eq!(problem.solve(&Settings::default()).unwrap().statistics().strategy, Strategy::Multigrid);
}
