//! Solutions of three-dimensional problems: displacements, fields, reactions and the results along crack fronts.

use super::{Mesh, Point};
use crate::MeshError;

/// The solution of a [`Problem`](super::Problem): the displacement field, and the results that are computed from it.
#[derive(Debug)]
pub struct Solution {
    solved: tipfield_solver::Solution,
    mesh: Mesh,
}

impl Solution {
    pub(super) fn new(solved: tipfield_solver::Solution) -> Self {
        Self { mesh: Mesh(solved.mesh().clone()), solved }
    }

    /// The mesh on which the problem was solved.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The displacement of each node, in the order of [`Mesh::nodes`].
    ///
    /// If the boundary conditions leave a rigid-body mode free, the displacement has a zero mean component in that
    /// mode.
    pub fn displacements(&self) -> &[Point] {
        self.solved.displacements()
    }

    /// The name of each constrained side, with the reaction force that acts on the body there.
    pub fn reactions(&self) -> Vec<(&str, Point)> {
        self.solved.reactions()
    }

    /// The minimum and the maximum of the cell averages of a field, such as the stress `T32`, the energy density `sed`
    /// (T:ε/2), or one of the law's outputs. Returns `None` if there is no such field.
    pub fn range(&self, field: &str) -> Option<[f64; 2]> {
        self.solved.range(field)
    }

    /// Evaluates the solution at a point. Returns an error if the point is outside the body, or on a crack, where the
    /// displacement has two values.
    pub fn at(&self, point: Point) -> Result<Sample, MeshError> {
        let sampled = self.solved.at(point)?;
        Ok(Sample { displacement: sampled.displacement, sampled })
    }

    /// The results along every crack front. The fronts are ordered by their first points: from left to right, then from
    /// bottom to top, and then from back to front.
    pub fn fronts(&self) -> Vec<Front> {
        let point = |found: tipfield_fracture::FrontPoint| FrontPoint {
            at: found.at,
            direction: found.ahead,
            normal: found.normal,
            k: found.k,
            j: found.j,
            doubt: found.accuracy_warning.map(tipfield_fracture::AccuracyWarning::text),
        };
        let front = |found: tipfield_fracture::Front| Front {
            points: found.points.into_iter().map(point).collect(),
            warning_codes: found.warnings.iter().map(|warning| warning.code.name()).collect(),
            warnings: found.warnings.into_iter().map(|warning| warning.text).collect(),
        };
        tipfield_fracture::fronts(&self.solved).all.into_iter().map(front).collect()
    }
}

/// The solution at one point, as [`Solution::at`] returns it. Where cells meet, a field is the mean of their values.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sample {
    /// The displacement vector at the point.
    pub displacement: Point,
    sampled: tipfield_solver::Sample,
}

impl Sample {
    /// The value of a field, such as the stress `T22`, at the point.
    ///
    /// Returns `None` if there is no such field, or if the strain at the point is outside the domain of the law, which
    /// can happen between the Gauss points.
    pub fn field(&self, name: &str) -> Option<f64> {
        self.sampled.field(name)
    }
}

/// A crack front, which is the curve at which a crack ends inside the body.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Front {
    /// The points of the front, in order along it. There is a point at each cell vertex around which an integration
    /// domain fits.
    pub points: Vec<FrontPoint>,
    /// Warnings that say why a part of the front has no stress intensity factors, or why they may be inaccurate.
    pub warnings: Vec<String>,
    /// The code of each of [`Self::warnings`], such as `k-rough`. The codes do not change between releases.
    pub warning_codes: Vec<&'static str>,
}

/// A point of a crack front, with its stress intensity factors K and its J-integral.
///
/// With a nonlinear law the values depend on the integration domain, so they are only apparent values.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrontPoint {
    /// The position of the point.
    pub at: Point,
    /// The unit vector that points ahead of the front. It is the first axis of the right-handed frame in which K is
    /// given.
    pub direction: Point,
    /// The unit normal of the crack, which is the second axis of the frame in which K is given.
    pub normal: Point,
    /// The stress intensity factors K_I, K_II and K_III, if the law has isotropic moduli in its stress-free state.
    pub k: Option<[f64; 3]>,
    /// The J-integral. For a hyperelastic law this is the energy release rate.
    pub j: f64,
    /// The reason why the values at this point may be inaccurate, or `None` if they are trusted.
    pub doubt: Option<&'static str>,
}
