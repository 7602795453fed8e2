//! The J integral and the interaction integral, in domain form (Shih, Moran and Nakamura, 1986).
//!
//! ```text
//!                  x₂
//!            ╭──────┼──────╮  q = 0
//!          ╭─╯  ╭───┼───╮  ╰─╮
//!   ═══════╪════╪═══●───┼────┼──► x₁, ahead
//!   crack  ╰─╮  ╰───────╯  ╭─╯
//!            ╰─── q = 1 ───╯     within the inner circle
//! ```
//!
//! The [integrand](crate::integrand) is that of a front, for the advance θ = q e₁. The weight q falls from 1 to 0 across a
//! ring, and K = E′ I/2.
//!
//! The load t is that on the crack's
//! faces, with that of contact, and in a half model that along the line of symmetry too. The displacement u, its strain
//! ε and the work W are all counted from a [`Background`] that carries no stress. [Further terms](super::inhomogeneity)
//! arise where the material varies.

use tipfield_mesh::geometry::{in_plane, plus};

use super::area_terms::RingSums;
use super::integrator::TipIntegrator;
use crate::integrand::Integrals;

impl TipIntegrator<'_> {
    /// The integrals on the ring of this outer radius.
    pub fn integrals(&self, radius: f64) -> RingSums {
        let mut sums = self.across_ring(radius);
        let mut add = |terms: Integrals| sums.integrals = plus(sums.integrals, terms);
        add(self.within_ring(radius));
        for (face, load) in self.loaded_faces() {
            add(self.face_load(radius, face, load.may_jump, |cell_point, at, normal| {
                let evaluation_point = self.solution.body().region_map.point(cell_point);
                self.solution.mesh().value_on_face(face, at, |point| {
                    (load.traction)(&evaluation_point.with_position(point), in_plane(normal))
                })
            }));
        }
        for (face, nodal) in self.contact_faces() {
            add(self.contact_load(radius, face, nodal));
        }
        for &face in self.domain.faces.iter().filter(|_| self.curved_crack.is_some()) {
            add(self.curved_face_terms(radius, face));
        }
        if let (Some(closed_tip), Some(_)) = (&self.contact_tractions.closed_tip, &self.williams) {
            self.add_closing_pressure(radius, closed_tip, &mut sums.integrals);
        }
        sums
    }
}
