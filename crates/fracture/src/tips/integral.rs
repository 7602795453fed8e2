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
            add(self.face_load(radius, face, load.may_jump, |site, at, normal| {
                let spot = self.solution.body().region_map.point(site);
                self.solution
                    .mesh()
                    .value_on_face(face, at, |point| (load.traction)(&spot.with_position(point), in_plane(normal)))
            }));
        }
        for (face, nodal) in self.pressed_faces() {
            add(self.contact_load(radius, face, nodal));
        }
        for &face in self.domain.faces.iter().filter(|_| self.bend.is_some()) {
            add(self.along_bend(radius, face));
        }
        if let (Some(shut), Some(_)) = (&self.pressed.shut, &self.williams) {
            self.keep_shut(radius, shut, &mut sums.integrals);
        }
        sums
    }
}
