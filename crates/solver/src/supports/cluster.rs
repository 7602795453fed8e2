//! Nodes that move as one: a single node, or those of a rigid part.
//!
//! Their motion has up to six coordinates: three shifts and three turns. Each demand is a linear equation in those. The
//! motions that remain are led by as many of the nodes' own unknowns, and every other unknown follows.

use tipfield_algebra::{Dof, Tie};
use tipfield_laws::Hypothesis;

use super::demands::Demand;
use super::span::{Motion, Rigid, Span, weights};
use crate::Mesh;
use crate::geometry::{AXES, Vector, dot, moved};

/// A weight below this is the rounding of a zero.
const NO_WEIGHT: f64 = 1e-14;

pub(super) struct Cluster {
    pub nodes: Vec<usize>,
    pub demands: Vec<Demand>,
    rigid: Rigid,
    /// The span of the demands' equations, and the places of those that gave it.
    demanded: Span,
    decisive: Vec<usize>,
    /// The least motion that meets those.
    motion: Motion,
}

/// An unknown that does not lead. It is `value` more than what its leaders give it.
pub(super) struct Follower {
    pub dof: Dof,
    pub value: f64,
    pub ties: Vec<Tie>,
}

impl Cluster {
    pub fn new(mesh: &Mesh, hypothesis: Hypothesis, nodes: Vec<usize>, demands: Vec<Demand>) -> Self {
        let mut cluster = Self {
            rigid: Rigid::of(hypothesis, nodes.iter().map(|&node| mesh.nodes()[node])),
            nodes,
            demands,
            demanded: Span::default(),
            decisive: Vec::new(),
            motion: [0.0; 6],
        };
        let rows = cluster.demanded_rows(mesh);
        while let Some(next) = cluster.demanded.widen(&rows) {
            let unit = cluster.demanded.0[cluster.decisive.len()];
            let shortfall = cluster.demands[next].value - dot(rows[next], cluster.motion);
            cluster.motion = moved(cluster.motion, shortfall / dot(rows[next], unit), unit);
            cluster.decisive.push(next);
        }
        cluster
    }

    /// How far each coordinate moves a node along a direction.
    fn row(&self, mesh: &Mesh, node: usize, direction: Vector) -> Motion {
        self.rigid.row(mesh.nodes()[node], direction)
    }

    fn demanded_rows(&self, mesh: &Mesh) -> Vec<Motion> {
        self.demands.iter().map(|demand| self.row(mesh, demand.node, demand.direction)).collect()
    }

    /// The displacement of a node along a direction, if the demands decide it.
    pub fn set_value(&self, mesh: &Mesh, node: usize, direction: Vector) -> Option<f64> {
        let row = self.row(mesh, node, direction);
        self.demanded.holds(row).then(|| dot(row, self.motion))
    }

    /// A demand that is missed by more than `slack`, and the one that is most to blame, if any is.
    pub fn conflict(&self, mesh: &Mesh, slack: f64) -> Option<(Demand, Option<Demand>)> {
        let rows = self.demanded_rows(mesh);
        let missed = (0..rows.len()).find(|&k| (dot(rows[k], self.motion) - self.demands[k].value).abs() > slack)?;
        let overlap = |k: &&usize| dot(rows[**k], rows[missed]).abs();
        let blamed = self.decisive.iter().filter(|k| overlap(k) > 0.0).max_by(|a, b| overlap(a).total_cmp(&overlap(b)));
        Some((self.demands[missed], blamed.map(|&k| self.demands[k])))
    }

    /// `axes` counts the unknowns at a node.
    pub fn followers(&self, mesh: &Mesh, axes: usize) -> Vec<Follower> {
        let dofs: Vec<Dof> =
            self.nodes.iter().flat_map(|&node| (0..axes).map(move |axis| Dof { node, axis })).collect();
        let rows: Vec<Motion> = dofs.iter().map(|dof| self.row(mesh, dof.node, AXES[dof.axis])).collect();
        let free: Vec<Motion> = rows.iter().map(|row| self.demanded.remainder(*row)).collect();
        let mut led = Span::default();
        let leaders: Vec<usize> = std::iter::from_fn(|| led.widen(&free)).collect();
        let of_leaders: Vec<Motion> = leaders.iter().map(|&k| free[k]).collect();

        let mut followers = Vec::new();
        for k in (0..dofs.len()).filter(|k| !leaders.contains(k)) {
            let mut follower = Follower { dof: dofs[k], value: dot(rows[k], self.motion), ties: Vec::new() };
            for (&leader, weight) in leaders.iter().zip(weights(&of_leaders, free[k])) {
                if weight.abs() > NO_WEIGHT {
                    follower.value -= weight * dot(rows[leader], self.motion);
                    follower.ties.push(Tie { follower: dofs[k], leader: dofs[leader], weight });
                }
            }
            followers.push(follower);
        }
        followers
    }

    /// The force along each demand's direction that, together, come to `force` at each node. Where several would do,
    /// they are the least in the mean square, so two sides that hold one unknown share its reaction evenly.
    pub fn shares(&self, mesh: &Mesh, force: impl Fn(usize) -> Vector) -> Vec<f64> {
        let rows = self.demanded_rows(mesh);
        let total = self.nodes.iter().fold([0.0; 6], |sum, &node| moved(sum, 1.0, self.row(mesh, node, force(node))));
        let stiffness = |unit: &Motion| rows.iter().fold([0.0; 6], |sum, row| moved(sum, dot(*row, *unit), *row));
        let columns: Vec<Motion> = self.demanded.0.iter().map(stiffness).collect();
        let along_units = weights(&columns, total).into_iter().zip(&self.demanded.0);
        let give = along_units.fold([0.0; 6], |sum, (weight, unit)| moved(sum, weight, *unit));
        rows.iter().map(|row| dot(*row, give)).collect()
    }
}
