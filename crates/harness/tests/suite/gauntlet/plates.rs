//! Random edge-cracked squares, in any units and on any mesh, with tractions or prescribed displacements.

use fastrand::Rng;
use tipfield::{Condition, Point, Problem, Rectangle, Solution};

use super::laws;

pub struct Plate {
    pub problem: Problem,
    pub description: String,
    /// Whether the plate's law has a convex strain energy, so that a solution exists for every load.
    pub is_convex: bool,
    /// The resultant of the applied traction, computed analytically.
    load: Point,
}

/// A random number from `low` to `high`, with a log-uniform distribution.
fn log_uniform(random: &mut Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.f64())
}

impl Plate {
    /// The plate that a seed generates. Each of the `refinements` halves the cell size of its mesh.
    pub fn random(seed: u64, refinements: usize) -> Self {
        let random = &mut Rng::with_seed(seed);
        let side = log_uniform(random, 1e-6, 1e4);
        let young = log_uniform(random, 1e-3, 1e12);
        let e0 = log_uniform(random, 1e-5, 1e-1);
        let (material, law) = laws::random(random, young, e0);

        let order = random.usize(1..=2);
        let cells = 2 * random.usize(6..=14) / order / 2 * 2;
        let power = random.u8(1..=4);
        let has_triangles = random.bool();
        let tip = [side / 2.0; 2];
        let mut rectangle = Rectangle::new([side; 2], [cells; 2]).graded(tip, power.into());
        if has_triangles {
            rectangle = rectangle.triangles();
        }
        let mut mesh = rectangle.mesh().unwrap().cut([0.0, tip[1]], tip).unwrap();
        for _ in 0..refinements {
            mesh = mesh.refined().unwrap();
        }
        if order == 2 {
            mesh = mesh.raised().unwrap();
        }

        // The far-field strain as a fraction of e0, and the direction in which the top is pulled.
        let strain_fraction = log_uniform(random, 0.02, 1.0);
        let (sin, cos) = (random.f64() - 0.5).sin_cos();
        let pull = [sin, cos].map(|component| component * strain_fraction * e0);
        let mut problem =
            Problem::new(mesh, material).with("bottom", Condition::ux(0.0)).with("bottom", Condition::uy(0.0));
        let mut load = [0.0; 2];
        let is_displacement_controlled = random.bool();
        if is_displacement_controlled {
            problem = problem.with("top", Condition::ux(pull[0] * side)).with("top", Condition::uy(pull[1] * side));
        } else {
            // With a traction on top the ligament bends, which triples its strain.
            let traction = pull.map(|strain| young * strain / 3.0);
            problem = problem.with("top", Condition::traction(traction[0], traction[1]));
            load = traction.map(|traction| traction * side);
        }
        let description = format!(
            "{law}, {cells} {} of order {order} graded by {power}, {} to {strain_fraction:.2}",
            if has_triangles { "triangles" } else { "quadrilaterals" },
            if is_displacement_controlled { "moved" } else { "pulled" }
        );
        Self { problem, description, is_convex: laws::is_convex(&law), load }
    }

    /// The norm of the sum of the load and the reactions, relative to the largest of these forces.
    pub fn imbalance(&self, solution: &Solution) -> f64 {
        let mut net = self.load;
        let mut largest = net[0].hypot(net[1]);
        for (_, [x, y]) in solution.reactions() {
            net = [net[0] + x, net[1] + y];
            largest = largest.max(x.hypot(y));
        }
        net[0].hypot(net[1]) / largest
    }
}
