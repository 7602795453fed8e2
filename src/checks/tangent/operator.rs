//! The tangent as the solver assembles it: on single distorted elements, and on a solved problem with its supports.

use tipfield_laws::Material;
use tipfield_report::results::{Check, CheckKind};
use tipfield_solver::internal::{Cell, Equations, Matrix, Shape, distance, show, vector};
use tipfield_solver::{Mesh, Point, Problem, Solution};

use super::differences::{self, Findings, Subject};
use super::states::{random_strain, strain_scale};

const AXES: [&str; 2] = ["x", "y"];

struct Assembled<'a> {
    equations: &'a Equations,
    mesh: &'a Mesh,
    u: &'a [Point],
    tangent: Matrix,
    /// No two nodes of one colour share a row, so all can be moved at once.
    colours: Vec<usize>,
}

impl<'a> Assembled<'a> {
    fn new(equations: &'a Equations, mesh: &'a Mesh, u: &'a [Point]) -> Option<Self> {
        let mut tangent = equations.matrix();
        equations.residual(u, 1.0, &mut vector::zeros(u.len()), Some(&mut tangent)).ok()?;
        let mut colours = Vec::with_capacity(u.len());
        for node in 0..u.len() {
            let near = tangent.row(node).flat_map(|(neighbour, _)| tangent.row(neighbour));
            let taken: Vec<usize> = near.filter_map(|(other, _)| colours.get(other).copied()).collect();
            colours.push((0..=taken.len()).find(|colour| !taken.contains(colour)).unwrap_or_default());
        }
        Some(Self { equations, mesh, u, tangent, colours })
    }
}

impl Subject for Assembled<'_> {
    fn state(&self) -> &[f64] {
        self.u.as_flattened()
    }

    fn function(&self, at: &[f64]) -> Option<Vec<f64>> {
        let mut residual = vector::zeros(self.u.len());
        self.equations.residual(at.as_chunks().0, 1.0, &mut residual, None).ok()?;
        Some(residual.into_flattened())
    }

    fn derivative(&self, direction: &[f64]) -> Vec<f64> {
        let mut product = vector::zeros(self.u.len());
        self.tangent.apply(direction.as_chunks().0, &mut product);
        product.into_flattened()
    }

    /// Each node moves by the body's typical strain times the distance to its nearest neighbour.
    fn directions(&self) -> Vec<Vec<f64>> {
        let (nodes, [low, high]) = (self.mesh.nodes(), self.mesh.bounds());
        let largest = self.state().iter().fold(0.0, |largest, u| u.abs().max(largest));
        let strain = if largest > 0.0 { largest / distance(low, high) } else { 1e-6 };
        let spacing = |node: usize| {
            self.tangent
                .row(node)
                .map(|(other, _)| distance(nodes[node], nodes[other]))
                .filter(|d| *d > 0.0)
                .fold(f64::MAX, f64::min)
        };
        let mut directions = vec![vec![0.0; 2 * nodes.len()]; 2 * self.colours.iter().max().map_or(0, |last| last + 1)];
        for (node, colour) in self.colours.iter().enumerate() {
            (0..2).for_each(|axis| directions[2 * colour + axis][2 * node + axis] = strain * spacing(node));
        }
        directions
    }

    fn entry_name(&self, direction: usize, row: usize) -> String {
        let at = |node: usize| show(self.mesh.nodes()[node]);
        let column = self.tangent.row(row / 2).find(|(node, _)| self.colours[*node] == direction / 2);
        let moved = column.map_or("an uncoupled node".to_owned(), |(node, _)| at(node));
        format!("force {} at {} by u{} at {moved}", AXES[row % 2], at(row / 2), AXES[direction % 2])
    }
}

pub(super) fn check_elements(material: &Material, gauss: usize) -> Vec<Check> {
    let (mut random, scale) = (fastrand::Rng::with_seed(11), strain_scale(material));
    let element = |shape: Shape| {
        let mut jitter = |size: f64| size * (2.0 * random.f64() - 1.0);
        let nodes: Vec<Point> = shape
            .reference_nodes()
            .iter()
            .map(|&[r, s]| [r + 0.2 * s + jitter(0.04), 0.8 * s + jitter(0.04)])
            .collect();
        let mesh = Mesh::from_cells(nodes, vec![Cell::new(shape, 0..)]).ok()?;
        let noise: Vec<Point> = mesh.nodes().iter().map(|_| [jitter(0.1), jitter(0.1)]).collect();
        let e = random_strain(&mut random, 1.0);
        let equations = Equations::new(&Problem::new(mesh.clone(), material.clone()), gauss).ok()?;
        // The largest strain, of a few, that stays in the law's domain with room to spare.
        let findings = [2.0, 1.0, 0.5, 0.1, 0.01].into_iter().find_map(|size| {
            let field = |size: f64| -> Vec<Point> {
                let at = |(&[x, y], noise): (&Point, &Point)| {
                    [e.xx * x + e.xy * y + noise[0], e.xy * x + e.yy * y + noise[1]].map(|u| size * scale * u)
                };
                mesh.nodes().iter().zip(&noise).map(at).collect()
            };
            Assembled::new(&equations, &mesh, &field(1.2 * size))?;
            Some(Findings::of(&Assembled::new(&equations, &mesh, &field(size))?))
        });
        Some((format!("{}-node {}", shape.nodes(), if shape.is_triangle() { "triangle" } else { "quad" }), findings?))
    };
    let groups: Option<Vec<_>> = Shape::ALL.into_iter().map(element).collect();
    differences::checks(CheckKind::ElementTangent, "element tangent", &groups.unwrap_or_default())
}

pub(super) fn check_assembled(solution: &Solution) -> Vec<Check> {
    let subject = Assembled::new(solution.equations(), solution.mesh(), solution.displacements());
    let groups: Vec<_> = subject.iter().map(|subject| ("at the solution".to_owned(), Findings::of(subject))).collect();
    differences::checks(CheckKind::OperatorTangent, "assembled tangent", &groups)
}
