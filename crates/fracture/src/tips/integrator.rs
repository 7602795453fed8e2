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

/// The data that are needed to evaluate the integrals around one crack tip.
pub(super) struct TipIntegrator<'a> {
    pub solution: &'a Solution,
    pub tip: &'a TipGeometry,
    pub domain: &'a IntegrationDomain,
    /// The material at the tip.
    pub material: &'a Material,
    /// The hoop strain at the tip.
    pub hoop: f64,
    pub background: Background,
    pub williams: Option<Williams>,
    /// The distance of each node of the mesh from the tip.
    pub distances: &'a [f64],
    pub contact_tractions: &'a ContactTractions,
    pub curved_crack: Option<CurvedCrack>,
}

/// A point at which the auxiliary fields are evaluated.
#[derive(Clone, Copy)]
pub(super) struct FieldPoint {
    /// The coordinates of the point in the tip's frame.
    pub offset: Pair,
    /// The sign of the auxiliary fields. It is −1 where they are continued past θ = ±π near a [curved
    /// crack](super::curved_crack), and 1 elsewhere.
    pub sign: f64,
}

impl FieldPoint {
    /// Multiplies the integrands at this point by a `measure`, and applies the sign of the auxiliary fields.
    #[inline(always)]
    pub fn weighted(self, [opening, sliding, tearing, j]: Integrals, measure: f64) -> Integrals {
        scaled(measure, [self.sign * opening, self.sign * sliding, self.sign * tearing, j])
    }
}

impl TipIntegrator<'_> {
    /// The weight function q at the corners of a cell. It is linear between them. A triangle repeats its first corner.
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

    /// The state at a point, in the tip's frame, with the displacement gradient and the auxiliary fields. The stress
    /// and the stress work density are left at zero.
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

    /// The source terms of the integrals at a quadrature point whose `measure` is q dA or q ds.
    pub fn source_terms(
        &self,
        sources: &Sources,
        field_point: FieldPoint,
        local: &LocalDisplacement,
        measure: f64,
    ) -> Integrals {
        field_point.weighted(self.state(local, field_point).divergences(sources), measure)
    }

    /// Converts a body force or a traction into a source. In anti-plane shear, its first component acts along z.
    pub fn force_as_source(&self, [x, y, _]: Vector) -> Sources {
        let is_along_z = self.solution.hypothesis() == Hypothesis::AntiPlane;
        let force = if is_along_z { [0.0, 0.0, x] } else { [x, y, 0.0] };
        Sources { body_force: in_frame(&self.tip.frame(), force), ..Sources::default() }
    }

    /// The point at which to evaluate the auxiliary fields, for a point inside the body.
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
