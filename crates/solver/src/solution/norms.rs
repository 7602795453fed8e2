//! The error of the finite-element solution, compared with an exact displacement.

use tipfield_algebra::parallel;
use tipfield_laws::Hypothesis;
use tipfield_mesh::element::QuadratureRules;
use tipfield_mesh::geometry::{Vector, dot, minus};
use tipfield_mesh::{Mesh, Point};

use super::{LocalDisplacement, Solution};
use crate::Problem;

const CELLS_PER_TASK: usize = 256;

/// The L2 norm and the H1 seminorm of the error u − uₕ, and of the exact displacement u.
#[derive(Clone, Copy, Debug)]
pub struct ErrorNorms {
    pub l2: f64,
    pub h1: f64,
    pub exact_l2: f64,
    pub exact_h1: f64,
    /// The H1 seminorm of the interpolation error of u. It is zero if the finite-element space contains u.
    pub interpolant_h1: f64,
    /// Whether the gradient of u has no finite value at some node, as at a crack tip.
    pub is_singular: bool,
    /// The mean cell size h: the side of a square with the mean area of a quadrilateral or of two triangles, or of a
    /// cube with the mean volume of a hexahedron or of six tetrahedra.
    pub cell_size: f64,
}

/// The L2 norm and the H1 seminorm of a displacement.
#[derive(Clone, Copy, Debug)]
pub struct Norms {
    pub l2: f64,
    pub h1: f64,
}

/// An exact displacement at one point. In anti-plane shear its first component is that along z.
#[derive(Clone, Copy, Debug)]
pub struct ExactValue {
    pub u: Vector,
    /// The displacement gradient, in which `[i][j]` is ∂uᵢ/∂xⱼ.
    pub gradient: [Vector; 3],
}

type Exact<'a> = &'a (dyn Fn(Point) -> ExactValue + Sync);

/// The squared norms over one cell.
#[derive(Default)]
struct SquaredNorms {
    l2: f64,
    h1: f64,
    exact_l2: f64,
    exact_h1: f64,
    interpolant_h1: f64,
    /// The area or the volume of the cell in the mesh, without the weight of an axisymmetric body.
    measure: f64,
}

impl Solution {
    /// Computes the error norms. Their quadrature rule is independent of the rule of the equations, so a poor rule
    /// there cannot hide its own error.
    pub fn error_norms(&self, exact: Exact) -> ErrorNorms {
        let (interpolant, is_singular) = self.interpolant(exact);
        self.norms_of_error(&self.aligned_with(&interpolant), &interpolant, is_singular, exact)
    }

    /// Computes the error norms of a scalar field, which `exact` gives as the first component of a displacement.
    pub fn field_error_norms(&self, field: usize, exact: Exact) -> ErrorNorms {
        let space = self.equations.problem.space_of(field);
        let as_vectors = |values: &[f64]| Vec::from_iter(values.iter().map(|value| [*value, 0.0, 0.0]));
        let (at_nodes, is_singular) = self.interpolant(exact);
        let interpolant = space.interpolate(&space.select(&Vec::from_iter(at_nodes.iter().map(|[value, ..]| *value))));
        self.norms_of_error(
            &as_vectors(&self.equations.problem.fields[field]),
            &as_vectors(&interpolant),
            is_singular,
            exact,
        )
    }

    /// The exact value at each node, and whether the gradient has no finite value at some node.
    fn interpolant(&self, exact: Exact) -> (Vec<Vector>, bool) {
        let mesh = self.mesh();
        let mut interpolant: Vec<Vector> = Vec::with_capacity(self.u.len());
        let mut is_singular = false;
        for (node, &at) in mesh.nodes().iter().enumerate() {
            let ExactValue { mut u, gradient } = exact(at);
            is_singular |= !gradient.as_flattened().iter().all(|derivative| derivative.is_finite());
            // A formula such as r² log r has a limit, but no value, at r = 0.
            if mesh.is_on_crack(node) || u.iter().any(|component| component.is_nan()) {
                u = [0, 1, 2].map(|axis| mesh.limit_at_node(node, |point| exact(point).u[axis]));
            }
            interpolant.push(u);
        }
        (interpolant, is_singular)
    }

    fn norms_of_error(&self, u: &[Vector], interpolant: &[Vector], is_singular: bool, exact: Exact) -> ErrorNorms {
        let mesh = self.mesh();
        let rules = QuadratureRules::tensor_product(|shape| match shape.is_solid() {
            true => shape.order() + 2 + usize::from(shape.is_simplex()),
            false => 2 * shape.order() + 1 + usize::from(shape.is_simplex()),
        });
        let cell_norms = |cell: usize| squared_norms(&self.equations.problem, &rules, cell, u, interpolant, exact);
        let tasks = parallel::map(parallel::ranges(mesh.cells().len(), CELLS_PER_TASK), |cells| {
            Vec::from_iter(cells.map(cell_norms))
        });
        let norm = |square: fn(&SquaredNorms) -> f64| tasks.iter().flatten().map(square).sum::<f64>().sqrt();
        ErrorNorms {
            l2: norm(|cell| cell.l2),
            h1: norm(|cell| cell.h1),
            exact_l2: norm(|cell| cell.exact_l2),
            exact_h1: norm(|cell| cell.exact_h1),
            interpolant_h1: norm(|cell| cell.interpolant_h1),
            is_singular,
            cell_size: mean_cell_size(mesh, tasks.iter().flatten().map(|cell| cell.measure).sum()),
        }
    }

    /// The norms of any displacement on the mesh of the solution.
    pub fn norms_of(&self, u: &[Vector]) -> Norms {
        let rules = QuadratureRules::tensor_product(|shape| shape.order() + 1 + usize::from(shape.is_simplex()));
        let zero = |_| ExactValue { u: [0.0; 3], gradient: [[0.0; 3]; 3] };
        let cell_norms = |cell: usize| squared_norms(&self.equations.problem, &rules, cell, u, u, &zero);
        let tasks = parallel::map(parallel::ranges(self.mesh().cells().len(), CELLS_PER_TASK), |cells| {
            cells.map(cell_norms).fold([0.0; 2], |[l2, h1], cell| [l2 + cell.l2, h1 + cell.h1])
        });
        let [l2, h1] = [0, 1].map(|norm| tasks.iter().map(|task| task[norm]).sum::<f64>().sqrt());
        Norms { l2, h1 }
    }

    /// The displacement, with the same component in each unconstrained rigid-body mode as `other` has.
    fn aligned_with(&self, other: &[Vector]) -> Vec<Vector> {
        if self.rigid_body_modes().is_empty() {
            return self.u.clone();
        }
        let mut error: Vec<Vector> = other.iter().zip(&self.u).map(|(other, u)| minus(*other, *u)).collect();
        self.equations.rigid_body_modes.remove(self.mesh(), &mut error);
        other.iter().zip(error).map(|(other, error)| minus(*other, error)).collect()
    }
}

fn mean_cell_size(mesh: &Mesh, measure: f64) -> f64 {
    let simplices_in_box = if mesh.is_solid() { 6.0 } else { 2.0 };
    let boxes = mesh.cells().iter().map(|cell| if cell.shape.is_simplex() { 1.0 / simplices_in_box } else { 1.0 });
    (measure / boxes.sum::<f64>()).powf(1.0 / mesh.dimension() as f64)
}

fn squared_norms(
    problem: &Problem,
    rules: &QuadratureRules,
    cell: usize,
    u: &[Vector],
    interpolant: &[Vector],
    exact: Exact,
) -> SquaredNorms {
    let values = problem.cell_values(cell, rules);
    let square = |a: Vector| dot(a, a);
    let mut squares = SquaredNorms::default();
    for point in values.points() {
        // The norms do not depend on the direction of the unknowns, so plane strain is used for every hypothesis.
        let [computed, interpolated] = [u, interpolant].map(|nodal| {
            LocalDisplacement::new(&values.element, point.basis, point.map, nodal, Hypothesis::PlaneStrain)
        });
        let ExactValue { u, gradient } = exact(point.map.position);
        let gradient_error =
            |local: &LocalDisplacement| (0..3).map(|i| square(minus(gradient[i], local.gradient[i]))).sum::<f64>();
        squares.l2 += square(minus(u, computed.value)) * point.dx;
        squares.h1 += gradient_error(&computed) * point.dx;
        squares.exact_l2 += square(u) * point.dx;
        squares.exact_h1 += gradient.into_iter().map(square).sum::<f64>() * point.dx;
        squares.measure += point.dx / problem.coordinates.thickness(point.map.position);
        squares.interpolant_h1 += gradient_error(&interpolated) * point.dx;
    }
    squares
}
