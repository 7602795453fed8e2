//! The order of Newton's method with exact linear solves.
//!
//! A whole solve has only two or three steps in the quadratic range, too few to fit. So single steps are taken from
//! starts ever nearer the solution, and the residual after each is set against the residual before.

use tipfield_algebra::{LinearSolver, Solver, vector};
use tipfield_mesh::Point;
use tipfield_mesh::geometry::distance;
use tipfield_results::{Axis, Chart, Check, CheckKind, Series, Slope, Stroke};
use tipfield_solver::{Discrete, Solution, System};

use super::order::Order;
use super::round_off::{self, norm};
use super::strain_scale;

/// How far each start falls short of the solution.
const SHORTFALLS: [f64; 5] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5];
/// Rounding in the residual goes with the size of its terms, ‖diag(K) u‖. Residuals are given in this share of it.
const OF_TERMS: f64 = 1e-2;

pub(super) const NAME: &str = "Newton order";

/// Starts that lie on one line through the solution.
struct Approach<'a, const U: usize, const C: usize> {
    system: Discrete<'a, U, C>,
    solved: &'a [[f64; U]],
    /// What a shortfall of 1 takes from the solution.
    offset: &'a [[f64; U]],
}

/// The residual's norm around one step, and the unit to measure it in.
struct Step {
    before: f64,
    after: f64,
    unit: f64,
}

impl<const U: usize, const C: usize> Approach<'_, U, C> {
    fn start(&self, shortfall: f64) -> Vec<[f64; U]> {
        let solved = self.solved;
        let mut u = solved.to_vec();
        vector::add_scaled(&mut u, -shortfall, self.offset);
        for dof in self.system.fixed() {
            u[dof.node][dof.axis] = solved[dof.node][dof.axis];
        }
        u
    }

    fn residual(&self, u: &[[f64; U]]) -> Option<Vec<f64>> {
        let mut residual = vector::zeros(u.len());
        self.system.residual(u, 1.0, &mut residual, None).ok()?;
        Some(residual.into_flattened())
    }

    /// `None` if the step starts or ends outside the law's domain, or the tangent is singular.
    fn step(&self, shortfall: f64) -> Option<Step> {
        let equations = self.system;
        let mut u = self.start(shortfall);
        let mut tangent = equations.matrix();
        let mut residual = vector::zeros(u.len());
        equations.residual(&u, 1.0, &mut residual, Some(&mut tangent)).ok()?;
        let term = |node: usize, axis: usize| {
            tangent.diagonal(node)[axis][axis] * u[node][axis].abs().max(self.offset[node][axis].abs())
        };
        let terms = norm((0..U * tangent.nodes()).map(|dof| term(dof / U, dof % U)));

        let mut correction = vector::zeros(u.len());
        LinearSolver::direct().solve(&tangent, &residual, &mut correction, 0.0).ok()?;
        vector::add_scaled(&mut u, -1.0, &correction);
        Some(Step {
            before: norm(residual.into_flattened()),
            after: norm(self.residual(&u)?),
            unit: (OF_TERMS * terms).max(f64::MIN_POSITIVE),
        })
    }

    /// The order, and the residuals before and after each step that could be taken.
    fn measure(&self) -> (Order, Vec<[f64; 2]>) {
        let steps: Vec<Step> = SHORTFALLS.into_iter().filter_map(|shortfall| self.step(shortfall)).collect();
        let Some(nearest) = steps.last() else {
            let reason = "no step could be taken: each leaves the law's domain, or meets a singular tangent";
            return (Order::Unknown(reason), Vec::new());
        };
        let noise = round_off::measure(|shortfall| self.residual(&self.start(shortfall))) / nearest.unit;
        let points: Vec<[f64; 2]> =
            steps.iter().map(|step| [step.before / step.unit, step.after / step.unit]).collect();
        (Order::of(&points, noise), points)
    }
}

/// A smooth displacement with shear and change of volume, whose strain is about a tenth of the law's scale.
fn wave(solution: &Solution) -> Vec<Point> {
    let [low, high] = solution.mesh().bounds();
    let length = distance(low, high);
    let amplitude = 0.1 * strain_scale(solution.body().material()) * length;
    let at = |node: &Point| {
        let x = (node[0] - low[0]) / length;
        let y = (node[1] - low[1]) / length;
        let z = (node[2] - low[2]) / length;
        [(2.0 * x + y - z).sin(), (x - 2.0 * y + z).cos(), (x + y + 2.0 * z).sin()].map(|wave| amplitude * wave)
    };
    solution.mesh().nodes().iter().map(at).collect()
}

pub(super) fn check_order<const U: usize, const C: usize>(system: Discrete<U, C>, solution: &Solution) -> Check {
    let solved = &system.unknowns(solution.displacements().to_vec(), solution.contact_forces());
    let (mut order, mut points) = Approach { system, solved, offset: solved }.measure();
    if matches!(order, Order::Unknown(_)) {
        // A body that does not move has no shortfall of its own to start from.
        (order, points) = Approach { system, solved, offset: &system.unknowns(wave(solution), &[]) }.measure();
    }
    let axes = [Axis::log("residual before the step"), Axis::log("residual after the step")];
    let caption =
        "One step with sparse LU from each of five starts near the solution. Quadratic convergence has slope 2.";
    let mut chart =
        Chart::new("Order of Newton's method", caption, axes, vec![Series::new("one step", Stroke::Line, points)]);
    if matches!(order, Order::Slope(_)) {
        chart.slopes.push(Slope { series: 0, order: 2.0 });
    }
    Check::new(CheckKind::NewtonOrder, NAME, order.passes(), order.describe()).with_chart(chart)
}
