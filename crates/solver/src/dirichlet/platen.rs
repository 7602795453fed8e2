//! Smooth platens. The nodes of one move along its normal as a rigid body would, and slide freely along it.
//!
//! That is one linear constraint at each node, beside those of any other support there. Each is solved for one unknown
//! that is still free, as in Gauss's elimination.

use std::collections::BTreeMap;

use tipfield_algebra::{AffineTerm, Dof};
use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::Vector;

use super::node_group::{Cluster, Component, Follower, NO_WEIGHT, Relation};

/// A constraint whose free unknowns all have a weight below this is already decided by the others.
const NO_PIVOT: f64 = 1e-6;

pub(super) struct Platen {
    pub side: usize,
    /// Outward from the body.
    pub normal: Vector,
    /// Its nodes, and what is demanded of the platen itself.
    pub cluster: Cluster,
}

/// A weighted sum of unknowns, and a constant.
#[derive(Clone, Default)]
struct Sum {
    weights: BTreeMap<Dof, f64>,
    constant: f64,
}

/// What each follower equals. That may hold unknowns which became followers after it.
pub(super) struct Elimination(BTreeMap<Dof, Sum>);

impl Elimination {
    pub fn new(followers: Vec<Follower>) -> Self {
        let sum = |Follower { dof, value, ties }: Follower| {
            (dof, Sum { weights: ties.iter().map(|tie| (tie.master, tie.weight)).collect(), constant: value })
        };
        Self(followers.into_iter().map(sum).collect())
    }

    /// The error is a node at which other supports already decide the platen's constraint.
    pub fn add(&mut self, mesh: &Mesh, platen: &Platen) -> Result<(), usize> {
        let nodes = &platen.cluster.nodes;
        let components = Vec::from_iter(nodes.iter().map(|&node| Component { node, direction: platen.normal }));
        for Relation { follower, value, leaders } in platen.cluster.relations(mesh, &components) {
            // This sum must vanish.
            let mut sum = Sum { constant: -value, ..Sum::default() };
            for (place, weight) in leaders.into_iter().chain([(follower, -1.0)]) {
                for axis in 0..mesh.dimension() {
                    self.add_unknown(&mut sum, Dof { node: nodes[place], axis }, -weight * platen.normal[axis]);
                }
            }
            let own = sum.weights.iter().filter(|(dof, weight)| dof.node == nodes[follower] && weight.abs() > NO_PIVOT);
            let (&pivot, &weight) = own.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs())).ok_or(nodes[follower])?;
            sum.weights.remove(&pivot);
            sum.weights.values_mut().chain([&mut sum.constant]).for_each(|term| *term /= -weight);
            self.0.insert(pivot, sum);
        }
        Ok(())
    }

    /// In order, and led by free unknowns alone.
    pub fn followers(&self) -> Vec<Follower> {
        let follower = |&dof: &Dof| {
            let mut sum = Sum::default();
            self.add_unknown(&mut sum, dof, 1.0);
            let leaders = sum.weights.into_iter().filter(|(_, weight)| weight.abs() > NO_WEIGHT);
            let ties = leaders.map(|(leader, weight)| AffineTerm { dependent: dof, master: leader, weight }).collect();
            Follower { dof, value: sum.constant, ties }
        };
        self.0.keys().map(follower).collect()
    }

    /// Adds a multiple of an unknown to a sum, in terms of free unknowns.
    fn add_unknown(&self, sum: &mut Sum, dof: Dof, weight: f64) {
        match self.0.get(&dof) {
            None => *sum.weights.entry(dof).or_default() += weight,
            Some(own) => {
                sum.constant += weight * own.constant;
                for (&leader, share) in &own.weights {
                    self.add_unknown(sum, leader, weight * share);
                }
            }
        }
    }
}
