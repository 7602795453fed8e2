//! The rings (annular integration domains), and the thresholds that tips and fronts use to place and check them.
//!
//! Where tips and fronts need different values, a [`Threshold`] holds both, and its comment gives the reason.

use std::f64::consts::PI;

/// The outer radius of each ring, as a fraction of the radius of the integration domain.
pub const OUTER_FRACTIONS: [f64; 4] = [0.35, 0.5, 0.65, 0.8];
pub const OUTERMOST_FRACTION: f64 = OUTER_FRACTIONS[OUTER_FRACTIONS.len() - 1];
/// The inner radius of a ring, as a fraction of its outer radius.
pub const INNER_FRACTION: f64 = 0.85;

/// The weight function q at a distance from a tip or a front. It falls from 1 to 0 across the ring that has this outer
/// radius.
#[inline(always)]
pub fn weight(radius: f64, distance: f64) -> f64 {
    ((radius - distance) / ((1.0 - INNER_FRACTION) * radius)).clamp(0.0, 1.0)
}

/// The number of cells whose quadrature points are passed to the constitutive law in one call.
pub const CELLS_PER_CALL: usize = 32;
/// The number of Gauss points in each direction on a loaded face of a crack.
pub const CRACK_FACE_POINTS: usize = 8;
/// The step of the central difference for ∂W/∂x₁, as a fraction of the size of a cell.
pub const DIFFERENCE_STEP: f64 = 1e-4;
/// A point lies in the plane of a crack if its distance from that plane is below this fraction of the size of the cells
/// at the tip.
pub const IN_CRACK_PLANE: f64 = 1e-5;
/// A force near a tip is neglected if it adds less than this fraction to the K that the load gives.
pub const NEGLIGIBLE_FORCE: f64 = 1e-4;
/// Near a closed tip that slides, irregular cells may open a spurious gap of up to this fraction of the slip in the
/// cell at the tip.
pub const GAP_TOLERANCE: f64 = 0.2;
/// A nonlinear law may change K from ring to ring, relatively, by up to this factor times the relative deviation of the
/// stress from the linearised law.
pub const NONLINEARITY_FACTOR: f64 = 4.0;
/// A notch that is narrower than this angle, ten degrees, was probably meant as a crack.
pub const NARROW_NOTCH: f64 = PI / 18.0;

/// A threshold that has one value at the tip of a plane body, and another along the front of a solid.
pub struct Threshold {
    pub tip: f64,
    pub front: f64,
}

/// A rigid rotation is subtracted if it is more than this many times the deformation, as at the end of a slender arm.
/// The rotation changes no exact integral, but it adds to the quadrature error.
///
/// A tip compares the rotation with the deformation of the whole domain. A front compares it with the strain in the
/// cells at the front, which is the largest in the domain, so the same rotation gives a smaller ratio there.
pub const LARGE_ROTATION: Threshold = Threshold { tip: 30.0, front: 10.0 };

/// No ring fits in an integration domain whose radius is below this fraction of the size of the cells at the tip.
///
/// Both values are empirical. They decide only whether K is withheld, or is given with the warning `k-rough`.
pub const SMALLEST_DOMAIN: Threshold = Threshold { tip: 0.5, front: 0.6 };

/// To decide whether a tip is closed, contact is examined within at least this many times the size of its cells.
///
/// Both values reach beyond the first cell, and neither falls on a node of a grid. A tip follows whole edges along its
/// crack, and looks further on a fine mesh. A front uses the nodes in a sphere, which must contain the second cell.
pub const CONTACT_ZONE: Threshold = Threshold { tip: 1.6, front: 2.1 };
