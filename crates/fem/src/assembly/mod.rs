//! The element loop: gather a batch of cells, evaluate the [weak form](weak_form), and scatter the element forces and
//! stiffness matrices.
//!
//! The loop is generic in the number `U` of unknowns at a node, and in the number `C` of tensor components of the
//! constitutive law.

mod approximate;
mod damage;
mod diffusion;
mod error_estimate;
mod gather;
mod instances;
mod load_vector;
mod mixed;
mod remainder;
mod scatter;
mod states;
mod trust_region;
mod weak_form;
mod zone;

pub use diffusion::{
    CellStorage, Deformation, DiffusionForm, FieldCoefficients, FieldLaws, NodalFlux, Term, TermValues, TimeWeights,
};
pub use error_estimate::TensorField;
pub use instances::instances;
pub use load_vector::{LoadVector, SurfaceLoad, SurfaceSample};
pub use mixed::{Formulation, axes_of_dilatation};
use scatter::ChunkRows;
pub use states::MaterialStates;
use tipfield_algebra::{Matrix, Operator, parallel};
use tipfield_formula::vectorised;
use tipfield_laws::Need;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{Location, Vector};
use tipfield_mesh::{CellBatch, Mesh, Shape};
pub use trust_region::ReferenceScales;
pub use weak_form::GaussPoints;

use crate::body::Body;
use crate::quadrature::Coordinates;

/// The number of components of a symmetric tensor in a plane or axisymmetric problem.
pub const PLANE_COMPONENTS: usize = 4;

/// Calls a function whose first two const parameters are a shape's number of nodes and its dimension, so that the loops
/// over them are unrolled. The function is compiled for plane shapes only if `$plane` is true, and for solid shapes
/// only if `$solid` is true.
macro_rules! dispatch_on_shape {
    ($shape:expr, $plane:expr, $solid:expr, $function:ident::<$($constant:ident),*> $arguments:tt) => {
        match $shape {
            Shape::Triangle3 if const { $plane } => $function::<3, 2, $($constant),*> $arguments,
            Shape::Triangle6 if const { $plane } => $function::<6, 2, $($constant),*> $arguments,
            Shape::Triangle7 if const { $plane } => $function::<7, 2, $($constant),*> $arguments,
            Shape::Quad4 if const { $plane } => $function::<4, 2, $($constant),*> $arguments,
            Shape::Quad8 if const { $plane } => $function::<8, 2, $($constant),*> $arguments,
            Shape::Quad9 if const { $plane } => $function::<9, 2, $($constant),*> $arguments,
            Shape::Tet4 if const { $solid } => $function::<4, 3, $($constant),*> $arguments,
            Shape::Tet10 if const { $solid } => $function::<10, 3, $($constant),*> $arguments,
            Shape::Tet15 if const { $solid } => $function::<15, 3, $($constant),*> $arguments,
            Shape::Hex8 if const { $solid } => $function::<8, 3, $($constant),*> $arguments,
            Shape::Hex20 if const { $solid } => $function::<20, 3, $($constant),*> $arguments,
            Shape::Hex27 if const { $solid } => $function::<27, 3, $($constant),*> $arguments,
            _ => unreachable!("a problem's hypothesis is checked against its mesh"),
        }
    };
}
use dispatch_on_shape;

/// The assembler of the internal forces and the tangent matrix of a body on a mesh.
#[derive(Clone, Copy)]
pub struct Assembler<'a, const C: usize> {
    pub mesh: &'a Mesh,
    pub rules: &'a QuadratureRules,
    pub body: &'a Body,
    pub coordinates: Coordinates,
    pub formulation: Formulation,
    /// The digits of the displacement that double precision cannot hold. The list is empty unless they are needed.
    pub remainder: &'a [Vector],
}

impl<const C: usize> Assembler<'_, C> {
    /// Adds the internal forces of `u` to `forces`, and sets `tangent` to their Jacobian. The error is a point at which
    /// the strain is outside the domain of the law.
    #[inline(never)]
    pub fn add_internal_forces<const U: usize>(
        &self,
        u: &[[f64; U]],
        forces: &mut [[f64; U]],
        tangent: Option<&mut Matrix<U>>,
    ) -> Result<(), Location> {
        let tangent = match tangent {
            Some(tangent) if tangent.is_approximate() => {
                return self.add_forces_with_approximate_tangent(u, forces, tangent);
            }
            other => other,
        };
        let need = if tangent.is_some() { Need::StressAndTangent } else { Need::Stress };
        parallel::try_for_each(self.split_into_chunks(forces, tangent), |rows| self.assemble_chunk(u, need, rows))
    }

    /// Splits the forces and the tangent matrix into the rows of each chunk, for parallel assembly.
    fn split_into_chunks<'r, const U: usize>(
        &'r self,
        forces: &'r mut [[f64; U]],
        tangent: Option<&'r mut Matrix<U>>,
    ) -> Vec<ChunkRows<'r, U>> {
        ChunkRows::split(
            self.mesh,
            &self.mesh.layout().chunks,
            forces,
            tangent.map(Matrix::blocks_mut).unwrap_or_default(),
        )
    }

    fn assemble_chunk<const U: usize>(
        &self,
        u: &[[f64; U]],
        need: Need,
        mut rows: ChunkRows<U>,
    ) -> Result<(), Location> {
        let mut points = GaussPoints::default();
        for batch in rows.batches() {
            self.gather(batch, u, need, &mut points)?;
            scatter_batch(batch, &points, need, &mut rows);
        }
        Ok(())
    }
}

fn scatter_batch<const U: usize, const C: usize>(
    batch: &CellBatch,
    points: &GaussPoints<C>,
    need: Need,
    rows: &mut ChunkRows<U>,
) {
    scatter(batch, points, (need == Need::StressAndTangent).then_some(points), rows);
}

/// Adds the forces of `points` to the rows, and the stiffness matrices of `tangent_points` if there are any.
fn scatter<const U: usize, const C: usize>(
    batch: &CellBatch,
    points: &GaussPoints<C>,
    tangent_points: Option<&GaussPoints<C>>,
    rows: &mut ChunkRows<U>,
) {
    dispatch_on_shape!(batch.shape, U < 3, U == 3, integrate_vectorised::<U, C>(batch, points, tangent_points, rows));
}

/// Integrates and scatters a batch with SIMD instructions. The function is large, so it is not inlined into its
/// callers.
#[inline(never)]
fn integrate_vectorised<const NODES: usize, const D: usize, const U: usize, const C: usize>(
    batch: &CellBatch,
    points: &GaussPoints<C>,
    tangent_points: Option<&GaussPoints<C>>,
    rows: &mut ChunkRows<U>,
) {
    vectorised(
        #[inline(always)]
        || {
            rows.add_forces::<NODES>(batch, &points.forces::<NODES, U, D>());
            if let Some(points) = tangent_points {
                rows.add_stiffness(batch, &points.stiffness::<NODES, U, D>());
            }
        },
    );
}

#[cfg(test)]
mod tests {
    use tipfield_algebra::vector;
    use tipfield_laws::{Hypothesis, Law};
    use tipfield_mesh::Block;

    use super::*;
    use crate::body::{MaterialAssignment, Region, RegionMap};

    const SHEAR_MODULUS: f64 = 3.0;

    #[test]
    fn anti_plane_shear_stores_the_energy_of_its_gradient() {
        let rectangle = Block::new([2.0, 1.0], [5, 4]).distorted(0.2);
        for mesh in [rectangle.mesh().unwrap(), rectangle.simplices().mesh().unwrap().raised().unwrap()] {
            let law = Law::parse("law.yaml", &format!("stress: 2*{SHEAR_MODULUS}*eps")).unwrap();
            let regions =
                [Region::remainder(MaterialAssignment::Uniform(law.material(&[], Hypothesis::AntiPlane).unwrap()))];
            let rules = &QuadratureRules::assembly(3);
            let assembler = Assembler::<6> {
                mesh: &mesh,
                rules,
                body: &Body::new(RegionMap::new(&mesh, &regions, &[]).unwrap(), &regions, Vec::new(), rules).unwrap(),
                coordinates: Coordinates::Cartesian,
                formulation: Formulation::Displacement,
                remainder: &[],
            };
            let w: Vec<[f64; 1]> = mesh.nodes().iter().map(|[x, y, _]| [x + 2.0 * y]).collect();
            let mut forces = vector::zeros(w.len());
            let mut tangent = Matrix::new(mesh.layout().pattern.clone(), Vec::new(), Vec::new());
            assembler.add_internal_forces(&w, &mut forces, Some(&mut tangent)).unwrap();
            // w·f = μ ∫ |∇w|² dx.
            assert!((vector::dot(&w, &forces) - SHEAR_MODULUS * 5.0 * 2.0).abs() < 1e-12);

            let mut product = vector::zeros(w.len());
            tangent.apply(&w, &mut product);
            vector::add_scaled(&mut product, -1.0, &forces);
            assert!(vector::norm(&product) < 1e-12);
        }
    }
}
