//! The weak form of diffusion, ∂ζ/∂t − div(k ∇p) = s. An implicit time step gives, for each shape function Nₐ,
//!
//! ```text
//! mₐ + θ ∫ k ∇p·∇Nₐ dx = known terms,          mₐ = ∫ Nₐ (ζ + κ (pₐ − p)) dx
//! ```
//!
//! where θ is a fraction of the time step. A steady field has no content ζ, and θ = 1. The content and the conductivity k
//! may depend on the fields and on the deformation. A [`LoadVector`](super::LoadVector) gives the known terms.
//!
//! The term with κ is the difference between the lumped and the consistent mass matrix. It sums to zero over a cell, so
//! it conserves the content. It keeps a linear field free of oscillations after a sudden load, and it makes equal degrees
//! of the displacement and the pressure stable (Rodrigo, Gaspar, Hu and Zikatanov, 2016).

mod coefficients;
mod element;
mod error_estimate;
mod points;
mod scatter;
mod sums;

use std::ops::Range;

pub use coefficients::{FieldCoefficients, FieldLaws};
use element::ElementMatrix;
use points::FieldPoints;
pub use scatter::{Term, TermValues};
pub use sums::{CellStorage, NodalFlux};
use tipfield_algebra::parallel;
use tipfield_formula::vectorised;
use tipfield_laws::Need;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::Vector;
use tipfield_mesh::{FieldSpace, Location, RowChunk};

use super::Assembler;
use crate::body::RegionMap;
use crate::quadrature::Coordinates;

/// The left-hand side of the weak form, for the fields that are solved together. The body has `U` displacements at a node,
/// and `C` components in a tensor.
#[derive(Clone, Copy)]
pub struct DiffusionForm<'a, const U: usize, const C: usize> {
    /// The mesh with the present values of all fields.
    pub region_map: &'a RegionMap,
    pub space: FieldSpace<'a>,
    pub rules: &'a QuadratureRules,
    pub coordinates: Coordinates,
    pub laws: &'a FieldLaws<C>,
    /// The weights of each field's equation.
    pub weights: &'a [TimeWeights<'a>],
    /// The deformation, if the fields are coupled to the solid.
    pub deformation: Option<Deformation<'a, C>>,
}

/// The factors that the time step gives to the terms of one field's equation.
#[derive(Clone, Copy)]
pub struct TimeWeights<'a> {
    /// The factor θ of the flux.
    pub flux: f64,
    /// The coefficient κ in each cell. The list is empty if the mass matrix is not lumped.
    pub lumping: &'a [f64],
}

impl TimeWeights<'_> {
    pub const STEADY: Self = Self { flux: 1.0, lumping: &[] };
}

#[derive(Clone, Copy)]
pub struct Deformation<'a, const C: usize> {
    pub assembler: Assembler<'a, C>,
    pub u: &'a [Vector],
    /// Whether ε33 is zero even in plane stress, as in a body that has not yet begun to deform.
    pub has_initial_thickness: bool,
}

impl<const U: usize, const C: usize> DiffusionForm<'_, U, C> {
    /// The dimension of the mesh.
    const D: usize = if U == 3 { 3 } else { 2 };

    /// Sets the values of some terms. The error is a point at which the strain is outside the law's domain, the
    /// conductivity is not above zero, or the content is not finite.
    #[inline(never)]
    pub fn assemble(&self, terms: Vec<TermValues>) -> Result<(), Location> {
        let need = if terms.iter().all(|part| matches!(part.term, Term::Residual(_))) {
            Need::Stress
        } else {
            Need::StressAndTangent
        };
        let chunks = &self.region_map.mesh.layout().chunks;
        let mut parts: Vec<_> = chunks.iter().map(|chunk| (chunk, Vec::new())).collect();
        for mut term in terms {
            for (chunk, rows) in &mut parts {
                rows.push(term.split_off::<U>(self.space, chunk));
            }
        }
        parallel::try_for_each(parts, |(chunk, rows)| self.assemble_chunk(chunk, need, rows))
    }

    fn assemble_chunk(&self, chunk: &RowChunk, need: Need, mut terms: Vec<scatter::ChunkRows>) -> Result<(), Location> {
        let mut points = FieldPoints::new(self.laws);
        let mut element = ElementMatrix::default();
        terms.iter_mut().for_each(scatter::ChunkRows::clear);
        let mut slots = chunk.slots.as_slice();
        for batch in &chunk.batches {
            self.gather(batch, need, &mut points)?;
            let batch_slots = slots.split_off(..batch.cells().len() * batch.shape.nodes().pow(2)).unwrap_or_default();
            for rows in &mut terms {
                vectorised(
                    #[inline(always)]
                    || self.integrate(rows.term, batch, &points, &mut element),
                );
                rows.add(batch, batch_slots, &element);
            }
        }
        Ok(())
    }

    /// The indices of the fields that are solved for, among all fields.
    fn unknown_fields(&self) -> Range<usize> {
        self.laws.unknown_fields.clone()
    }
}

#[cfg(test)]
mod tests {
    use tipfield_algebra::{Matrix, Operator, vector};
    use tipfield_formula::{Formula, Names};
    use tipfield_laws::{Hypothesis, Law};
    use tipfield_mesh::{Block, Mesh};

    use super::*;
    use crate::{MaterialAssignment, Region};

    fn assert_energy_of_linear_field<const U: usize, const C: usize>(mesh: &Mesh, space: FieldSpace, energy: f64) {
        let material = Law::shipped("linear-elastic").unwrap().material(&[("E", 1.0), ("nu", 0.0)], Hypothesis::Solid);
        let regions = [Region::remainder(MaterialAssignment::Uniform(material.unwrap()))];
        let conductivities = vec![Formula::parse("1 + x", Names::default()).unwrap().bind(&[])];
        let coefficients = FieldCoefficients { conductivities, contents: None };
        let field = Vec::from_iter(mesh.nodes().iter().map(|[x, y, z]| x + 2.0 * y + 3.0 * z));
        let form = DiffusionForm::<U, C> {
            region_map: &RegionMap::new(mesh, &regions, &[field.clone().into()]).unwrap(),
            space,
            rules: &QuadratureRules::assembly(3),
            coordinates: Coordinates::Cartesian,
            laws: &FieldLaws::new(&regions, &[&coefficients], 0..1, false),
            weights: &[TimeWeights::STEADY],
            deformation: None,
        };
        let mut matrix = Matrix::<1>::new(space.pattern().clone(), Vec::new(), Vec::new());
        form.assemble(vec![TermValues::new(Term::FieldByField(0, 0), matrix.entries_mut())]).unwrap();
        let values = space.select(&field);
        let mut product = vector::zeros(values.len());
        matrix.apply(values.as_chunks().0, &mut product);
        assert!((vector::dot(values.as_chunks().0, &product) - energy).abs() < 1e-11);
        for (flux, [product]) in form.nodal_fluxes().unwrap()[0].iter().zip(product) {
            assert!((flux.net - product).abs() < 1e-12);
        }
    }

    #[test]
    fn a_linear_field_has_the_energy_of_its_gradient_by_the_matrix_and_by_the_fluxes() {
        // θ·Kθ = |∇θ|² ∫ k dx, and the integral is 4.
        let plate = Block::new([2.0, 1.0], [5, 4]).distorted(0.2);
        let solid = Block::new([2.0, 1.0, 1.0], [2, 2, 3]);
        for block in [plate.clone(), plate.simplices(), solid.clone(), solid.simplices()] {
            let mesh = block.mesh().unwrap().raised().unwrap();
            for space in [mesh.nodal_space(), mesh.linear_space()] {
                match mesh.is_solid() {
                    true => assert_energy_of_linear_field::<3, 6>(&mesh, space, 4.0 * 14.0),
                    false => assert_energy_of_linear_field::<2, 4>(&mesh, space, 4.0 * 5.0),
                }
            }
        }
    }
}
