//! The data and the operations that all terms of the [integrals](super::integral) at one crack tip use.

use tipfield_laws::{Hypothesis, Material, Tensor};
use tipfield_mesh::CellPoint;
use tipfield_mesh::geometry::{Pair, Vector, scaled};
use tipfield_solver::{LocalDisplacement, Solution};

use super::background::Background;
use super::contact::ContactTractions;
use super::curved_crack::{CurvedCrack, sign_of_field};
use super::domain::IntegrationDomain;
use super::geometry::TipGeometry;
use crate::auxiliary::FrontCoordinates;
use crate::integrand::{Integrals, Sources, State, in_frame, matrix_in_frame};
use crate::rings::weight;
use crate::williams::Williams;

/// The surroundings of one tip.
pub(super) struct TipIntegrator<'a> {
    pub solution: &'a Solution,
    pub tip: &'a TipGeometry,
    pub domain: &'a IntegrationDomain,
    /// The material and the hoop strain at the tip.
    pub material: &'a Material,
    pub hoop: f64,
    pub background: Background,
    pub williams: Option<Williams>,
    /// Of each node from the tip.
    pub distances: &'a [f64],
    pub contact_tractions: &'a ContactTractions,
    pub curved_crack: Option<CurvedCrack>,
}

/// Where the singular fields are taken.
#[derive(Clone, Copy)]
pub(super) struct FieldPoint {
    /// In the tip's frame.
    pub offset: Pair,
    /// −1 where the fields have gone on past the line of the tip, beside [a bend](super::curved_crack), and otherwise 1.
    pub sign: f64,
}

impl FieldPoint {
    /// The integrands at this place times a `measure`, with the sign of the singular fields.
    #[inline(always)]
    pub fn weighted(self, [opening, sliding, tearing, j]: Integrals, measure: f64) -> Integrals {
        scaled(measure, [self.sign * opening, self.sign * sliding, self.sign * tearing, j])
    }
}

impl TipIntegrator<'_> {
    /// q at a cell's corners, between which it is linear. A triangle repeats its first.
    #[inline(always)]
    pub fn weights(&self, radius: f64, cell: usize) -> [f64; 4] {
        let corners = self.solution.mesh().cells()[cell].corners();
        let at = |k: usize| weight(radius, self.distances[*corners.get(k).unwrap_or(&corners[0]) as usize]);
        [at(0), at(1), at(2), at(3)]
    }

    pub fn weight_at(&self, radius: f64, cell_point: CellPoint) -> f64 {
        let basis = self.solution.mesh().cells()[cell_point.cell].shape.linear().basis(cell_point.reference);
        self.weights(radius, cell_point.cell).iter().zip(basis.values).map(|(q, n)| q * n).sum()
    }

    /// The displacement gradient and the singular fields at a point, in the tip's frame. Its stress and work are zero.
    #[inline(always)]
    pub fn state(&self, local: &LocalDisplacement, field_point: FieldPoint) -> State {
        let coordinates = FrontCoordinates { offset: field_point.offset, curvatures: [0.0; 2] };
        State {
            gradient: matrix_in_frame(&self.tip.frame(), local.gradient),
            stress: Tensor::default(),
            work_density: 0.0,
            auxiliary_fields: self.williams.map(|williams| coordinates.auxiliary_fields(&williams)),
        }
    }

    /// The terms of the sources at a point that stands for the `measure` q dA or q ds.
    pub fn source_terms(
        &self,
        sources: &Sources,
        field_point: FieldPoint,
        local: &LocalDisplacement,
        measure: f64,
    ) -> Integrals {
        field_point.weighted(self.state(local, field_point).divergences(sources), measure)
    }

    /// A body force or a traction as a source. In anti-plane shear its first component is the one along z.
    pub fn force_as_source(&self, [x, y, _]: Vector) -> Sources {
        let is_along_z = self.solution.hypothesis() == Hypothesis::AntiPlane;
        let force = if is_along_z { [0.0, 0.0, x] } else { [x, y, 0.0] };
        Sources { body_force: in_frame(&self.tip.frame(), force), ..Sources::default() }
    }

    /// The place of a point within the body.
    #[inline(always)]
    pub fn field_point_of(&self, local: &LocalDisplacement) -> FieldPoint {
        let offset = self.tip.offset_of(local);
        FieldPoint {
            offset,
            sign: self
                .curved_crack
                .as_ref()
                .map_or(1.0, |curved_crack| sign_of_field(offset, curved_crack.side_of(offset))),
        }
    }
}
