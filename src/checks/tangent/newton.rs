//! The order of Newton's method with exact linear solves.
//!
//! A whole solve has only two or three steps in the quadratic range, too few to fit. So single steps are taken from
//! starts ever nearer the solution, and the residual after each is set against the residual before.

use tipfield_report::results::{Axis, Chart, Check, CheckKind, Series, Slope, Stroke};
use tipfield_solver::internal::{Factor, vector};
use tipfield_solver::{Point, Solution};

use super::slope;

/// How far each start falls short of the solution.
const SHORTFALLS: [f64; 5] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5];

pub(super) fn check_order(solution: &Solution) -> Check {
    let (equations, solved) = (solution.equations(), solution.displacements());
    let (mut tangent, mut residual, mut step) =
        (equations.matrix(), vector::zeros(solved.len()), vector::zeros(solved.len()));
    let one_step = |shortfall: f64| {
        let mut u: Vec<Point> = solved.iter().map(|u| u.map(|u| (1.0 - shortfall) * u)).collect();
        equations.fixed().iter().for_each(|dof| u[dof.node][dof.axis] = solved[dof.node][dof.axis]);
        equations.residual(&u, 1.0, &mut residual, Some(&mut tangent)).ok()?;
        // Rounding in the residual goes with the size of its terms, ‖diag(K) u‖.
        let term = |(node, u): (usize, &Point)| {
            (tangent.diagonal(node)[0][0] * u[0]).hypot(tangent.diagonal(node)[1][1] * u[1]).powi(2)
        };
        let size = 1e-2 * u.iter().enumerate().map(term).sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let before = vector::norm(&residual) / size;
        Factor::lu(&tangent).ok()?.solve(&residual, &mut step);
        vector::add_scaled(&mut u, -1.0, &step);
        equations.residual(&u, 1.0, &mut residual, None).ok()?;
        Some([before, vector::norm(&residual) / size])
    };
    let points: Vec<[f64; 2]> = SHORTFALLS.into_iter().filter_map(one_step).collect();
    let order = slope::final_slope(&points);
    let (passed, detail) =
        if points.is_empty() { (false, "no step could be taken".to_owned()) } else { slope::describe(order) };
    let axes = [Axis::log("residual before the step"), Axis::log("residual after the step")];
    let caption =
        "One step with sparse LU from each of five starts near the solution. Quadratic convergence has slope 2.";
    let mut chart =
        Chart::new("Order of Newton's method", caption, axes, vec![Series::new("one step", Stroke::Line, points)]);
    chart.slopes.extend(order.map(|_| Slope { series: 0, order: 2.0 }));
    Check::new(CheckKind::NewtonOrder, "Newton order", passed, detail).with_chart(chart)
}
