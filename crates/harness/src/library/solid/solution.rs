//! Solutions on solids, and what can be read from them.

use super::{Mesh, Point};
use crate::MeshError;

/// The displacement that solves a problem.
#[derive(Debug)]
pub struct Solution {
    solved: tipfield_solver::Solution,
    mesh: Mesh,
}

impl Solution {
    pub(super) fn new(solved: tipfield_solver::Solution) -> Self {
        Self { mesh: Mesh(solved.mesh().clone()), solved }
    }

    /// The mesh that it was solved on.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The displacement of each of [`Mesh::nodes`]. It has no mean share of any rigid motion that was left free.
    pub fn displacements(&self) -> &[Point] {
        self.solved.displacements()
    }

    /// The force that the supports of each constrained side exert on the body.
    pub fn reactions(&self) -> Vec<(&str, Point)> {
        self.solved.reactions()
    }

    /// The least and the largest cell mean of a field, such as `T32`, `sed` or one of the law's outputs.
    pub fn range(&self, field: &str) -> Option<[f64; 2]> {
        self.solved.range(field)
    }

    /// The solution at a point of the body.
    pub fn at(&self, point: Point) -> Result<Sample, MeshError> {
        let sampled = self.solved.at(point)?;
        Ok(Sample { displacement: sampled.displacement, sampled })
    }

    /// Every front of a crack, in the order of their beginnings: from left to right, upward, and from the back.
    pub fn fronts(&self) -> Vec<Front> {
        let point = |found: tipfield_fracture::FrontPoint| FrontPoint {
            at: found.at,
            direction: found.ahead,
            normal: found.normal,
            k: found.k,
            j: found.j,
            doubt: found.doubt,
        };
        let front = |found: tipfield_fracture::Front| Front {
            points: found.points.into_iter().map(point).collect(),
            warning_codes: found.warnings.iter().map(|warning| warning.code.name()).collect(),
            warnings: found.warnings.into_iter().map(|warning| warning.text).collect(),
        };
        tipfield_fracture::fronts(&self.solved).all.into_iter().map(front).collect()
    }
}

/// The solution at a point. Where cells meet, it is the mean of their values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The displacement.
    pub displacement: Point,
    sampled: tipfield_solver::Sample,
}

impl Sample {
    /// A field, such as `T22`. It has no value at a point, between the Gauss points, where the law does not hold.
    pub fn field(&self, name: &str) -> Option<f64> {
        self.sampled.field(name)
    }
}

/// The line at which a crack ends within the body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// One at each corner of a cell along it that has room for the integrals, in order.
    pub points: Vec<FrontPoint>,
    /// Why some of it has no K, or a K that is not to be trusted.
    pub warnings: Vec<String>,
    /// The stable code of each of [`Self::warnings`], such as `k-rough`.
    pub warning_codes: Vec<&'static str>,
}

/// A point of a front. Under a nonlinear law its values depend on the path of their integrals, and are only apparent.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrontPoint {
    /// Its position.
    pub at: Point,
    /// The unit vector that points ahead of it: the first axis of the right-handed frame that K is given in.
    pub direction: Point,
    /// The second axis, which is normal to the crack.
    pub normal: Point,
    /// K_I, K_II and K_III, if the law has isotropic moduli at rest.
    pub k: Option<[f64; 3]>,
    /// The J integral.
    pub j: f64,
    /// Why its values are not to be trusted.
    pub doubt: Option<&'static str>,
}
