//! Solutions, and what can be read from them.

use tipfield_mesh::geometry::{in_plane, xy};

use super::Mesh;
use crate::{Intensity, MeshError, Point};

/// The displacement that solves a problem.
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

    /// The mesh that it was solved on.
    pub fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    /// The displacement of each of [`Mesh::nodes`]. It has no mean share of any rigid motion that was left free.
    pub fn displacements(&self) -> &[Point] {
        &self.displacements
    }

    /// The relative residual of each of Newton's iterates under the whole load.
    pub fn residuals(&self) -> &[f64] {
        self.solved.residuals()
    }

    /// The force that the supports of each constrained side exert on the body, per unit thickness.
    pub fn reactions(&self) -> Vec<(&str, Point)> {
        self.solved.reactions().into_iter().map(|(side, force)| (side, xy(force))).collect()
    }

    /// The least and the largest cell mean of a field, such as `T22`, `sed` or one of the law's outputs.
    pub fn range(&self, field: &str) -> Option<[f64; 2]> {
        self.solved.range(field)
    }

    /// The least value over the Gauss points of one of the law's `positive` names.
    pub fn margin(&self, name: &str) -> Option<f64> {
        self.solved.margin(name)
    }

    /// The solution at a point of the body.
    pub fn at(&self, point: Point) -> Result<Sample, MeshError> {
        let sampled = self.solved.at(in_plane(point))?;
        Ok(Sample { displacement: xy(sampled.displacement), sampled })
    }

    /// Every crack tip, from left to right and then upward.
    pub fn tips(&self) -> Vec<Tip> {
        tipfield_fracture::tips(&self.solved).into_iter().map(Tip::new).collect()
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

/// A crack tip.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tip {
    /// Its position.
    pub at: Point,
    /// The unit vector that points ahead of it.
    pub direction: Point,
    /// Whether the mesh holds one side of the crack, and symmetry the other.
    pub half_model: bool,
    /// Why it has no K, or why its K is not to be trusted. K is checked against J and against the crack's opening.
    pub warnings: Vec<String>,
    /// The stable code of each of [`Self::warnings`], such as `k-rough`.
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

    /// The mean over the rings around the tip. There is none if no ring fits between the tip and the boundary, or if
    /// the law has no single modulus at rest. [`Self::warnings`] then says which.
    pub fn intensity(&self) -> Option<Intensity> {
        self.measured.intensity()
    }

    /// The largest value on any ring less the least.
    pub fn spread(&self) -> Option<Intensity> {
        self.measured.spread()
    }

    /// The mean of J over the rings. Any law has it, even one that has no K.
    pub fn j(&self) -> Option<f64> {
        self.measured.j()
    }
}
