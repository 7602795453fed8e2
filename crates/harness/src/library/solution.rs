//! Solutions of two-dimensional problems: displacements, fields, reactions and the results at crack tips.

use tipfield_mesh::geometry::{in_plane, xy};

use super::Mesh;
use crate::{Intensity, MeshError, Point};

/// The solution of a [`Problem`](crate::Problem): the displacement field, and the results that are computed from it.
#[derive(Debug)]
pub struct Solution {
    solved: tipfield_solver::Solution,
    mesh: Mesh,
    displacements: Vec<Point>,
}

impl Solution {
    pub(super) fn new(solved: tipfield_solver::Solution) -> Self {
        let displacements = solved.displacements().iter().copied().map(xy).collect();
        Self { mesh: Mesh::new(solved.mesh().clone()), displacements, solved }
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
        &self.displacements
    }

    /// The relative residual at each iteration of Newton's method, at the full load.
    pub fn residuals(&self) -> &[f64] {
        self.solved.residuals()
    }

    /// The name of each constrained side, with the reaction force that acts on the body there, per unit thickness.
    pub fn reactions(&self) -> Vec<(&str, Point)> {
        self.solved.reactions().into_iter().map(|(side, force)| (side, xy(force))).collect()
    }

    /// The minimum and the maximum of the cell averages of a field, such as the stress `T22`, the energy density `sed`
    /// (T:ε/2), or one of the law's outputs. Returns `None` if there is no such field.
    pub fn range(&self, field: &str) -> Option<[f64; 2]> {
        self.solved.range(field)
    }

    /// The minimum, over the Gauss points, of a quantity that the law lists under `positive`. The law is valid only
    /// while that quantity is above zero. Returns `None` if the law lists no such name.
    pub fn margin(&self, name: &str) -> Option<f64> {
        self.solved.margin(name)
    }

    /// Evaluates the solution at a point. Returns an error if the point is outside the body, or on a crack, where the
    /// displacement has two values.
    pub fn at(&self, point: Point) -> Result<Sample, MeshError> {
        let sampled = self.solved.at(in_plane(point))?;
        Ok(Sample { displacement: xy(sampled.displacement), sampled })
    }

    /// The results at every crack tip. The tips are ordered from left to right, and then from bottom to top.
    pub fn tips(&self) -> Vec<Tip> {
        tipfield_fracture::tips(&self.solved).into_iter().map(Tip::new).collect()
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

/// A crack tip, with its stress intensity factors K and its J-integral.
///
/// K and J are computed by domain integrals over several integration domains (rings) around the tip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tip {
    /// The position of the tip.
    pub at: Point,
    /// The unit vector that points ahead of the tip, in the direction in which the crack would extend.
    pub direction: Point,
    /// Whether this is a half model: the mesh has only one face of the crack, and the other follows from symmetry.
    pub half_model: bool,
    /// Warnings that say why the tip has no K, or why its K may be inaccurate. K is checked against J and against the
    /// crack opening displacement.
    pub warnings: Vec<String>,
    /// The code of each of [`Self::warnings`], such as `k-rough`. The codes do not change between releases.
    pub warning_codes: Vec<&'static str>,
    measured: tipfield_fracture::Tip,
}

impl Tip {
    fn new(measured: tipfield_fracture::Tip) -> Self {
        Self {
            at: measured.at,
            direction: measured.direction,
            half_model: measured.half_model,
            warnings: measured.warnings.iter().map(|warning| warning.text.clone()).collect(),
            warning_codes: measured.warnings.iter().map(|warning| warning.code.name()).collect(),
            measured,
        }
    }

    /// The stress intensity factors and the J-integral, as their means over the rings around the tip.
    ///
    /// Returns `None` if no ring fits between the tip and the boundary, or if the law has no unique elastic modulus in
    /// its stress-free state. [`Self::warnings`] then gives the reason.
    pub fn intensity(&self) -> Option<Intensity> {
        self.measured.intensity()
    }

    /// The spread of each value of [`Self::intensity`]: its maximum over the rings minus its minimum. A small spread
    /// shows that the integral is path-independent.
    pub fn spread(&self) -> Option<Intensity> {
        self.measured.spread()
    }

    /// The J-integral, as its mean over the rings. For a hyperelastic law this is the energy release rate. J is
    /// available for any law, even one for which K is not defined.
    pub fn j(&self) -> Option<f64> {
        self.measured.j()
    }
}
