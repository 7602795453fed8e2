//! Newton's method on a single spring, whose limits are known in closed form.

use tipfield_algebra::{Dof, LinearError, Operator, Solver};

use crate::operator::{LinearisedResidual, NonlinearOperator};
use crate::{IncompletePath, InitialGuess, Newton, PathEnd, SolverStatistics, Unknowns};

struct Spring {
    /// The force and its derivative. Both are NaN outside the law's domain.
    law: fn(f64) -> [f64; 2],
    load: f64,
}

/// The Jacobian of a spring, which needs no sparse matrix.
struct Stiffness(f64);

impl Operator<1> for Stiffness {
    fn apply(&self, x: &[[f64; 1]], y: &mut [[f64; 1]]) {
        y[0] = [self.0 * x[0][0]];
    }

    fn nodes(&self) -> usize {
        1
    }

    fn diagonal_entries(&self, _: usize) -> [f64; 1] {
        [self.0]
    }
}

/// Solves a linear system of one unknown.
struct Division;

impl Solver<1> for Division {
    type Operator = Stiffness;

    fn solve(&mut self, a: &Stiffness, b: &[[f64; 1]], x: &mut [[f64; 1]], _: f64) -> Result<f64, LinearError> {
        x[0] = [b[0][0] / a.0];
        if x[0][0].is_finite() { Ok(0.0) } else { Err(LinearError::Singular) }
    }
}

impl NonlinearOperator<1> for Spring {
    type Jacobian = Stiffness;
    type LinearSolver = Division;
    type Location = ();
    type States = ();

    fn nodes(&self) -> usize {
        1
    }

    fn fixed(&self) -> &[Dof] {
        &[]
    }

    fn prescribed_values(&self) -> &[f64] {
        &[]
    }

    fn new_jacobian(&self) -> Stiffness {
        Stiffness(0.0)
    }

    fn residual(
        &self,
        u: &[[f64; 1]],
        load_factor: f64,
        residual: &mut [[f64; 1]],
        jacobian: Option<&mut Stiffness>,
    ) -> Result<Vec<f64>, ()> {
        let [force, derivative] = (self.law)(u[0][0]);
        residual[0] = [force - load_factor * self.load];
        if let Some(jacobian) = jacobian {
            *jacobian = Stiffness(derivative);
        }
        if force.is_nan() { Err(()) } else { Ok(Vec::new()) }
    }

    fn states_near(&self, _: &[[f64; 1]], _: f64) {}

    fn linearised_residual(
        &self,
        _: &mut (),
        _: &[[f64; 1]],
        _: f64,
        _: &mut [[f64; 1]],
        _: &mut Stiffness,
    ) -> LinearisedResidual {
        unreachable!("the spring is solved for its displacement alone")
    }

    fn external_force_norm(&self, load_factor: f64, _: &[f64]) -> f64 {
        (load_factor * self.load).abs()
    }

    fn is_unloaded_rigid_motion(&self, _: &[[f64; 1]]) -> bool {
        false
    }
}

fn solve(law: fn(f64) -> [f64; 2], load: f64) -> Result<f64, IncompletePath<1, ()>> {
    let spring = Spring { law, load };
    let mut newton = Newton::new(&spring, Division, Unknowns::Displacement, 1e-12, SolverStatistics::default());
    newton.solve(InitialGuess::Zero).map(|converged| converged.u[0][0])
}

#[test]
fn a_linear_spring_takes_one_step_and_a_solved_one_takes_none() {
    let spring = Spring { law: |u| [4.0 * u - 1.0, 4.0], load: 2.0 };
    let mut newton = Newton::new(&spring, Division, Unknowns::Displacement, 1e-12, SolverStatistics::default());
    for guess in [5.0, 0.75] {
        assert_eq!(newton.solve_linear(&[[guess]], 0.0), Some(vec![[0.75]]));
        assert_eq!(newton.statistics.newton_steps, 1);
    }
}

/// The largest force at which equilibrium was found, and the reason why the path ended.
fn find_limit(law: fn(f64) -> [f64; 2], load: f64) -> (f64, PathEnd<()>) {
    let Err(IncompletePath { path, end }) = solve(law, load) else { panic!("{load} was reached") };
    (load * path.largest_load_factor(), end)
}

/// A law that has a pole at u = −1, and whose force tends to 1.
fn saturating(u: f64) -> [f64; 2] {
    if u > -1.0 { [u / (1.0 + u), (1.0 + u).powi(-2)] } else { [f64::NAN; 2] }
}

#[test]
fn equilibrium_is_reached_even_if_the_first_step_would_cross_the_pole() {
    for load in [0.9, 0.99999, -0.5, -50.0, -1e4] {
        let Ok(u) = solve(saturating, load) else { panic!("{load}") };
        assert!((u * (1.0 - load) / load - 1.0).abs() < 1e-6, "{load}");
    }
}

#[test]
fn a_plateau_is_found_from_far_above_and_from_just_above() {
    for load in [1.001, 3.0, 1e6] {
        let (limit_load, end) = find_limit(saturating, load);
        assert!(matches!(end, PathEnd::Plateau) && (0.9995..1.0).contains(&limit_load), "{limit_load}");
    }
}

#[test]
fn a_peak_is_found_whether_it_is_smooth_or_a_kink() {
    let smooth = |u: f64| [2.0 * u / (1.0 + u * u), 2.0 * (1.0 - u * u) / (1.0 + u * u).powi(2)];
    let kinked = |u: f64| if u < 1.0 { [u, 1.0] } else { [1.0 / u, -1.0 / (u * u)] };
    for law in [smooth, kinked] {
        for load in [1.001, 1.7, 300.0] {
            let (limit_load, end) = find_limit(law, load);
            assert!(matches!(end, PathEnd::Peak) && (0.9995..1.00001).contains(&limit_load), "{limit_load}");
        }
    }
}

#[test]
fn a_limit_point_is_passed_if_the_force_rises_again() {
    // The force peaks at 1.25, drops to 1, and is 2.25 at u = 3.
    let snap_through = |u: f64| [u * (3.0 + u * (u / 2.0 - 2.25)), 3.0 + u * (1.5 * u - 4.5)];
    assert!(solve(snap_through, 2.25).is_ok_and(|u| (u - 3.0).abs() < 1e-9));
}

#[test]
fn a_wrong_jacobian_is_no_evidence_of_a_limit_load() {
    let wrong_derivative = |u: f64| [u + u.powi(3), if u < 1.0 { 1.0 + 3.0 * u * u } else { f64::NAN }];
    assert!(matches!(find_limit(wrong_derivative, 30.0).1, PathEnd::Diverged(_)));
}
