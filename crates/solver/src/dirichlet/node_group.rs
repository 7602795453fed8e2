//! Nodes that move as one: a single node, or those of a rigid part.
//!
//! Their motion has up to six coordinates: three shifts and three turns. Each demand is a linear equation in those. The
//! motions that remain are led by as many of the nodes' own displacements, and every other displacement follows.

use tipfield_algebra::dense::least_squares;
use tipfield_algebra::{AffineTerm, Dof};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{AXES, Vector, dot, plus_scaled};

use super::prescribed_values::{PrescribedValue, Target};
use super::rigid_motion::{RigidFrame, RigidMotion, Span, empty_span, least_weights};

/// A weight below this is the rounding of a zero.
pub(super) const NO_WEIGHT: f64 = 1e-14;

pub(super) struct Cluster {
    pub nodes: Vec<usize>,
    pub demands: Vec<PrescribedValue>,
    rigid: RigidFrame,
    /// The span of the demands' equations, and the places of those that gave it.
    demanded: Span,
    decisive: Vec<usize>,
    /// The least motion that meets those.
    motion: RigidMotion,
}

/// An unknown that does not lead. It is `value` more than what its leaders give it.
pub(super) struct Follower {
    pub dof: Dof,
    pub value: f64,
    pub ties: Vec<AffineTerm>,
}

/// The displacement of a node along a unit vector.
#[derive(Clone, Copy)]
pub(super) struct Component {
    pub node: usize,
    pub direction: Vector,
}

/// That one of some components is `value` more than a weighted sum of others. Each is known by its place among them.
pub(super) struct Relation {
    pub follower: usize,
    pub value: f64,
    pub leaders: Vec<(usize, f64)>,
}

impl Cluster {
    pub fn new(mesh: &Mesh, hypothesis: Hypothesis, nodes: Vec<usize>, demands: Vec<PrescribedValue>) -> Self {
        let mut cluster = Self {
            rigid: RigidFrame::of(hypothesis, nodes.iter().map(|&node| mesh.nodes()[node])),
            nodes,
            demands,
            demanded: empty_span(),
            decisive: Vec::new(),
            motion: [0.0; 6],
        };
        let rows = cluster.demanded_rows(mesh);
        while let Some(next) = cluster.demanded.add_furthest(&rows) {
            let unit = cluster.demanded.vectors()[cluster.decisive.len()];
            let shortfall = cluster.value_of(&cluster.demands[next]) - dot(rows[next], cluster.motion);
            cluster.motion = plus_scaled(cluster.motion, shortfall / dot(rows[next], unit), unit);
            cluster.decisive.push(next);
        }
        cluster
    }

    /// How far each coordinate moves a node along a direction.
    fn row(&self, mesh: &Mesh, node: usize, direction: Vector) -> RigidMotion {
        self.rigid.row(mesh.nodes()[node], direction)
    }

    fn demanded_rows(&self, mesh: &Mesh) -> Vec<RigidMotion> {
        self.demands.iter().map(|demand| demand.row(mesh, &self.rigid)).collect()
    }

    /// The length that a demand's row counts for each unit of its value. An angle counts as a move at the cluster's reach.
    fn lever(&self, demand: &PrescribedValue) -> f64 {
        if demand.target == Target::Turn { self.rigid.reach } else { 1.0 }
    }

    fn value_of(&self, demand: &PrescribedValue) -> f64 {
        self.lever(demand) * demand.value
    }

    /// The displacement of a node along a direction, if the demands decide it.
    pub fn set_value(&self, mesh: &Mesh, node: usize, direction: Vector) -> Option<f64> {
        let row = self.row(mesh, node, direction);
        self.demanded.contains(&row).then(|| dot(row, self.motion))
    }

    /// A demand that is missed by more than `slack`, and the one that is most to blame, if any is.
    pub fn conflict(&self, mesh: &Mesh, slack: f64) -> Option<(PrescribedValue, Option<PrescribedValue>)> {
        let rows = self.demanded_rows(mesh);
        let is_missed = |k: &usize| (dot(rows[*k], self.motion) - self.value_of(&self.demands[*k])).abs() > slack;
        let missed = (0..rows.len()).find(is_missed)?;
        let overlap = |k: &&usize| dot(rows[**k], rows[missed]).abs();
        let blamed = self.decisive.iter().filter(|k| overlap(k) > 0.0).max_by(|a, b| overlap(a).total_cmp(&overlap(b)));
        Some((self.demands[missed], blamed.map(|&k| self.demands[k])))
    }

    /// `axes` counts the unknowns at a node.
    pub fn followers(&self, mesh: &Mesh, axes: usize) -> Vec<Follower> {
        let dofs: Vec<Dof> =
            self.nodes.iter().flat_map(|&node| (0..axes).map(move |axis| Dof { node, axis })).collect();
        let components = Vec::from_iter(dofs.iter().map(|dof| Component { node: dof.node, direction: AXES[dof.axis] }));
        let mut followers = Vec::new();
        for Relation { follower, value, leaders } in self.relations(mesh, &components) {
            let tie =
                |(leader, weight): (usize, f64)| AffineTerm { dependent: dofs[follower], master: dofs[leader], weight };
            followers.push(Follower { dof: dofs[follower], value, ties: leaders.into_iter().map(tie).collect() });
        }
        followers
    }

    /// What makes some components of its nodes' displacements those of one rigid motion that meets the demands.
    pub fn relations(&self, mesh: &Mesh, components: &[Component]) -> Vec<Relation> {
        let rows: Vec<RigidMotion> = components.iter().map(|own| self.row(mesh, own.node, own.direction)).collect();
        let free: Vec<RigidMotion> = rows.iter().map(|row| self.demanded.remainder(row)).collect();
        let mut led = empty_span();
        let leaders: Vec<usize> = std::iter::from_fn(|| led.add_furthest(&free)).collect();
        let of_leaders: Vec<RigidMotion> = leaders.iter().map(|&k| free[k]).collect();

        let mut relations = Vec::new();
        for follower in (0..rows.len()).filter(|k| !leaders.contains(k)) {
            let mut relation = Relation { follower, value: dot(rows[follower], self.motion), leaders: Vec::new() };
            for (&leader, weight) in leaders.iter().zip(least_squares(&of_leaders, &free[follower])) {
                if weight.abs() > NO_WEIGHT {
                    relation.value -= weight * dot(rows[leader], self.motion);
                    relation.leaders.push((leader, weight));
                }
            }
            relations.push(relation);
        }
        relations
    }

    /// The force or the moment of each demand that, together, come to `force` at each node. Where several would do,
    /// they are the least in the mean square, so two sides that hold one unknown share its reaction evenly.
    ///
    /// The forces along any `further` components follow those of the demands.
    pub fn shares(&self, mesh: &Mesh, further: &[Component], force: impl Fn(usize) -> Vector) -> Vec<f64> {
        let mut rows = self.demanded_rows(mesh);
        rows.extend(further.iter().map(|own| self.row(mesh, own.node, own.direction)));
        let mut span = self.demanded.clone();
        span.add_all(&rows[self.demands.len()..]);
        let total =
            self.nodes.iter().fold([0.0; 6], |sum, &node| plus_scaled(sum, 1.0, self.row(mesh, node, force(node))));
        let mut shares = least_weights(&rows, &span, total);
        for (share, demand) in shares.iter_mut().zip(&self.demands) {
            *share *= self.lever(demand);
        }
        shares
    }
}
