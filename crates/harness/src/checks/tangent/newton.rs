//! The order of convergence of Newton's method with exact linear solves.
//!
//! A whole solve has only two or three steps in the quadratic range, which are too few for a fit. So single steps are
//! taken from initial guesses closer and closer to the solution, and the residual after each step is compared with the
//! residual before it.

use tipfield_algebra::{LinearSolver, Solver, vector};
use tipfield_mesh::Point;
use tipfield_mesh::geometry::distance;
use tipfield_newton::NonlinearOperator;
use tipfield_results::{Axis, Chart, Check, CheckKind, Series, Slope, Stroke};
use tipfield_solver::{EquilibriumOperator, Solution};

use super::order::ObservedOrder;
use super::round_off::{self, norm};
use super::strain_scale;

/// The relative distance of each initial guess from the solution.
const PERTURBATIONS: [f64; 5] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5];
/// Residuals are measured in this fraction of the magnitude of their terms, ‖diag(K) u‖, because their round-off error
/// is proportional to it.
const RESIDUAL_SCALE_FRACTION: f64 = 1e-2;

pub(super) const NAME: &str = "Newton order";

/// Initial guesses that lie on one line through the solution.
struct InitialGuesses<'a, const U: usize, const C: usize> {
    operator: EquilibriumOperator<'a, U, C>,
    solved: &'a [[f64; U]],
    /// The vector that a perturbation of 1 subtracts from the solution.
    offset: &'a [[f64; U]],
}

/// The residual norms before and after one Newton step, and their reference scale.
struct NewtonStep {
    before: f64,
    after: f64,
    scale: f64,
}

impl<const U: usize, const C: usize> InitialGuesses<'_, U, C> {
    fn initial_guess(&self, perturbation: f64) -> Vec<[f64; U]> {
        let solved = self.solved;
        let mut u = solved.to_vec();
        vector::add_scaled(&mut u, -perturbation, self.offset);
        for dof in self.operator.fixed() {
            u[dof.node][dof.axis] = solved[dof.node][dof.axis];
        }
        u
    }

    fn residual(&self, u: &[[f64; U]]) -> Option<Vec<f64>> {
        let mut residual = vector::zeros(u.len());
        self.operator.residual(u, 1.0, &mut residual, None).ok()?;
        Some(residual.into_flattened())
    }

    /// Takes one Newton step. Returns `None` if it starts or ends outside the law's domain, or the Jacobian is
    /// singular.
    fn step(&self, perturbation: f64) -> Option<NewtonStep> {
        let equations = self.operator;
        let mut u = self.initial_guess(perturbation);
        let mut tangent = equations.new_jacobian();
        let mut residual = vector::zeros(u.len());
        equations.residual(&u, 1.0, &mut residual, Some(&mut tangent)).ok()?;
        let term = |node: usize, axis: usize| {
            tangent.diagonal(node)[axis][axis] * u[node][axis].abs().max(self.offset[node][axis].abs())
        };
        let terms = norm((0..U * tangent.nodes()).map(|dof| term(dof / U, dof % U)));

        let mut correction = vector::zeros(u.len());
        LinearSolver::direct().solve(&tangent, &residual, &mut correction, 0.0).ok()?;
        vector::add_scaled(&mut u, -1.0, &correction);
        Some(NewtonStep {
            before: norm(residual.into_flattened()),
            after: norm(self.residual(&u)?),
            scale: (RESIDUAL_SCALE_FRACTION * terms).max(f64::MIN_POSITIVE),
        })
    }

    /// The observed order, and the residuals before and after each step that could be taken.
    fn measure(&self) -> (ObservedOrder, Vec<[f64; 2]>) {
        let steps: Vec<NewtonStep> =
            PERTURBATIONS.into_iter().filter_map(|perturbation| self.step(perturbation)).collect();
        let Some(nearest) = steps.last() else {
            let reason = "no step could be taken: each step leaves the law's domain, or has a singular Jacobian";
            return (ObservedOrder::Unknown(reason), Vec::new());
        };
        let round_off =
            round_off::measure(|perturbation| self.residual(&self.initial_guess(perturbation))) / nearest.scale;
        let points: Vec<[f64; 2]> =
            steps.iter().map(|step| [step.before / step.scale, step.after / step.scale]).collect();
        (ObservedOrder::of(&points, round_off), points)
    }
}

/// A smooth displacement with shear and volumetric strain, whose strain is about a tenth of the law's strain scale.
fn smooth_displacement(solution: &Solution) -> Vec<Point> {
    let [low, high] = solution.mesh().bounds();
    let length = distance(low, high);
    let amplitude = 0.1 * strain_scale(solution.body().first_material()) * length;
    let at = |node: &Point| {
        let x = (node[0] - low[0]) / length;
        let y = (node[1] - low[1]) / length;
        let z = (node[2] - low[2]) / length;
        [(2.0 * x + y - z).sin(), (x - 2.0 * y + z).cos(), (x + y + 2.0 * z).sin()].map(|wave| amplitude * wave)
    };
    solution.mesh().nodes().iter().map(at).collect()
}

pub(super) fn check_order<const U: usize, const C: usize>(
    operator: EquilibriumOperator<U, C>,
    solution: &Solution,
) -> Check {
    let solved = &operator.unknowns(solution.displacements().to_vec(), solution.contact_forces());
    let (mut order, mut points) = InitialGuesses { operator, solved, offset: solved }.measure();
    if matches!(order, ObservedOrder::Unknown(_)) {
        // If the solution is zero, scaling it gives no perturbation.
        (order, points) =
            InitialGuesses { operator, solved, offset: &operator.unknowns(smooth_displacement(solution), &[]) }
                .measure();
    }
    let axes = [Axis::log("residual before the step"), Axis::log("residual after the step")];
    let caption = "One step with sparse LU from each of five initial guesses near the solution. Quadratic \
                   convergence has slope 2.";
    let mut chart =
        Chart::new("Order of Newton's method", caption, axes, vec![Series::new("one step", Stroke::Line, points)]);
    if matches!(order, ObservedOrder::Slope(_)) {
        chart.slopes.push(Slope { series: 0, order: 2.0 });
    }
    Check::new(CheckKind::NewtonOrder, NAME, order.passes(), order.describe()).with_chart(chart)
}
