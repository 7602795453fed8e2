//! Patch recovery: a continuous field that is more accurate than the stress or the flux of a finite-element solution
//! (Zienkiewicz and Zhu, 1992).
//!
//! The patch of a corner node a consists of the cells around it that lie in one region. Let φₐ be the node's linear
//! shape function, and Πₐ the L² projection with the weight φₐ onto the polynomials of the element order. Then
//!
//! ```text
//! σ* = Σₐ φₐ Πₐσ
//! ```
//!
//! With this weight the map from σ to σ* is self-adjoint, which the error estimate needs.
//! The two faces of a crack share no node except the tip, so nothing is averaged across a crack.

mod polynomial;

use std::ops::Range;

use polynomial::{NormalEquations, monomials};
use tipfield_algebra::{Rows, dense, parallel};
use tipfield_formula::{LANES, Lanes, vectorised};
use tipfield_mesh::element::{MAX_NODES, QuadratureRules};
use tipfield_mesh::geometry::minus;
use tipfield_mesh::{CellBatch, CellPoint, Mesh, Point, RowChunk, Shape};

use crate::body::RegionMap;

/// A field at the quadrature points of a batch of cells.
#[derive(Default)]
pub(crate) struct Samples {
    /// The volume element of each point.
    pub dx: Vec<Lanes>,
    /// The components of the field at each point in turn.
    pub values: Vec<Lanes>,
}

impl Samples {
    /// The L² norm of the field over each cell.
    pub fn norms(&self) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (values, dx) in self.values.chunks(self.values.len() / self.dx.len()).zip(&self.dx) {
            values.iter().for_each(|value| sum += *value * *value * *dx);
        }
        sum.sqrt()
    }
}

/// Calls a method whose const parameter is the number of monomials up to the order of a mesh.
macro_rules! on_terms {
    ($mesh:expr, $receiver:ident . $method:ident $arguments:tt) => {
        match ($mesh.dimension(), $mesh.order()) {
            (2, 1) => vectorised(#[inline(always)] || $receiver.$method::<3> $arguments),
            (3, 1) => vectorised(#[inline(always)] || $receiver.$method::<4> $arguments),
            (2, _) => vectorised(#[inline(always)] || $receiver.$method::<6> $arguments),
            _ => vectorised(#[inline(always)] || $receiver.$method::<10> $arguments),
        }
    };
}

/// A function that samples a field on a batch of cells. Each thread has its own, so it may keep work arrays.
pub(crate) type Sampler<'a> = Box<dyn FnMut(&CellBatch, &mut Samples) + 'a>;

/// The polynomials Πₐσ of a field σ on all patches.
pub(crate) struct PatchRecovery<'a> {
    region_map: &'a RegionMap,
    rules: &'a QuadratureRules,
    components: usize,
    /// The region of each patch, in rows by node. A node that is no corner has no patch.
    patches: Rows<u32>,
    /// For each shape, the value of φₐ at each quadrature point.
    corner_functions: [Vec<[f64; MAX_NODES]>; Shape::ALL.len()],
    /// For each patch, and then each component, the coefficients of the monomials about the patch's node.
    coefficients: Vec<f64>,
}

impl<'a> PatchRecovery<'a> {
    /// Projects a field with this number of `components`, which the samplers give at the points of `rules`.
    pub fn new<'s>(
        region_map: &'a RegionMap,
        rules: &'a QuadratureRules,
        components: usize,
        new_sampler: &(dyn Fn() -> Sampler<'s> + Sync),
    ) -> Self {
        let mesh = &region_map.mesh;
        let cells_at_nodes = mesh.cells_at_nodes();
        let patches = Rows::build(mesh.nodes().len(), |node, regions| {
            let cells = &cells_at_nodes[node];
            if mesh.cells()[cells[0] as usize].corners().contains(&(node as u32)) {
                for region in cells.iter().map(|&cell| region_map.region_of(cell as usize) as u32) {
                    if !regions.contains(&region) {
                        regions.push(region);
                    }
                }
            }
        });
        let corner_functions = Shape::ALL.map(|shape| match (shape.dimension(), shape.order()) {
            kind if kind != (mesh.dimension(), mesh.order()) => Vec::new(),
            _ => rules[shape].points.iter().map(|point| shape.linear().basis(*point).values).collect(),
        });
        let recovery = Self { region_map, rules, components, patches, corner_functions, coefficients: Vec::new() };
        let per_patch = components * on_terms!(mesh, recovery.terms());
        let mut coefficients = vec![0.0; per_patch * recovery.patches.items().len()];
        let mut remaining = coefficients.as_mut_slice();
        let tasks = mesh.layout().chunks.iter().map(|chunk| {
            (chunk, remaining.split_off_mut(..per_patch * recovery.patches_of(chunk).len()).unwrap_or_default())
        });
        parallel::map(tasks, |(chunk, own)| on_terms!(mesh, recovery.project(chunk, new_sampler(), own)));
        Self { coefficients, ..recovery }
    }

    /// Replaces the samples of the field σ by those of σ − σ*.
    pub fn subtract_from(&self, batch: &CellBatch, samples: &mut Samples) {
        on_terms!(self.mesh(), self.subtract(batch, samples));
    }

    /// The L² norm of σ − σ* over each cell.
    pub fn error_indicators<'s>(&self, new_sampler: &(dyn Fn() -> Sampler<'s> + Sync)) -> Vec<f64> {
        let of_chunk = |cells: Range<usize>| {
            let mut indicators = vec![0.0; cells.len()];
            let mut sample = new_sampler();
            let mut samples = Samples::default();
            for batch in CellBatch::group(self.mesh(), cells.clone()) {
                sample(&batch, &mut samples);
                self.subtract_from(&batch, &mut samples);
                for (&cell, norm) in batch.cells().iter().zip(samples.norms().0) {
                    indicators[cell as usize - cells.start] = norm;
                }
            }
            indicators
        };
        parallel::map(tipfield_algebra::chunks(self.mesh().cells().len()), of_chunk).concat()
    }

    /// The components of σ* at a point.
    pub fn at(&self, CellPoint { cell, reference }: CellPoint) -> Vec<f64> {
        on_terms!(self.mesh(), self.evaluate(cell, reference))
    }

    fn evaluate<const TERMS: usize>(&self, cell: usize, reference: Point) -> Vec<f64> {
        let element = self.mesh().element(cell);
        let mut values = vec![0.0; self.components];
        for (corner, weight) in
            element.shape.linear().basis(reference).values.into_iter().enumerate().take(element.shape.corners())
        {
            let terms = monomials::<TERMS>(minus(element.position(reference), element.node(corner)).map(Lanes::splat));
            let polynomials =
                &self.coefficients.as_chunks::<TERMS>().0[self.patch_of(cell as u32, corner) * self.components..];
            for (value, polynomial) in values.iter_mut().zip(polynomials) {
                *value += weight * dense::dot(polynomial, &terms.map(|term| term.0[0]));
            }
        }
        values
    }

    fn mesh(&self) -> &Mesh {
        &self.region_map.mesh
    }

    /// The index of the patch that contains a cell and belongs to one of its corners.
    #[inline(always)]
    fn patch_of(&self, cell: u32, corner: usize) -> usize {
        let node = self.mesh().cells()[cell as usize].nodes()[corner] as usize;
        if !self.region_map.has_regions() {
            return self.patches.start(node);
        }
        let region = self.region_map.region_of(cell as usize) as u32;
        self.patches.start(node) + self.patches[node].iter().take_while(|other| **other != region).count()
    }

    fn terms<const TERMS: usize>(&self) -> usize {
        TERMS
    }

    /// The indices of the patches whose nodes are the rows of a chunk.
    fn patches_of(&self, chunk: &RowChunk) -> Range<usize> {
        self.patches.start(chunk.rows.start)..self.patches.start(chunk.rows.end)
    }

    /// Sets the coefficients of the patches of a chunk.
    #[inline(always)]
    fn project<const TERMS: usize>(&self, chunk: &RowChunk, mut sample: Sampler, coefficients: &mut [f64]) {
        let first = self.patches_of(chunk).start;
        let count = self.patches_of(chunk).len();
        let mut equations = NormalEquations::<TERMS>::new(count, self.components);
        let mut samples = Samples::default();
        let mut geometry = BatchGeometry::default();
        for batch in &chunk.batches {
            sample(batch, &mut samples);
            geometry.set(self.mesh(), batch, self.rules);
            for corner in 0..batch.shape.corners() {
                let weights = self.corner_functions[batch.shape as usize].iter().zip(&samples.dx);
                for (q, (functions, dx)) in weights.enumerate() {
                    let values = &samples.values[q * self.components..][..self.components];
                    equations.add_point(*dx * functions[corner], &monomials(geometry.offset(q, corner)), values);
                }
                let mut patches = [None; LANES];
                for (patch, &cell) in patches.iter_mut().zip(batch.cells()) {
                    *patch = self.patch_of(cell, corner).checked_sub(first).filter(|patch| *patch < count);
                }
                equations.finish_cells(patches);
            }
        }
        equations.solve(coefficients.as_chunks_mut().0);
    }

    #[inline(always)]
    fn subtract<const TERMS: usize>(&self, batch: &CellBatch, samples: &mut Samples) {
        let mut geometry = BatchGeometry::default();
        geometry.set(self.mesh(), batch, self.rules);
        let coefficients = self.coefficients.as_chunks::<TERMS>().0;
        let mut polynomials = vec![[Lanes::ZERO; TERMS]; self.components];
        for corner in 0..batch.shape.corners() {
            for (lane, cell) in batch.lanes.into_iter().enumerate() {
                let of_patch = &coefficients[self.patch_of(cell, corner) * self.components..];
                for (polynomial, own) in polynomials.iter_mut().zip(of_patch) {
                    for k in 0..TERMS {
                        polynomial[k].0[lane] = own[k];
                    }
                }
            }
            for (q, values) in samples.values.chunks_mut(self.components).enumerate() {
                let weight = self.corner_functions[batch.shape as usize][q][corner];
                let terms = monomials::<TERMS>(geometry.offset(q, corner));
                for (value, polynomial) in values.iter_mut().zip(&polynomials) {
                    let mut projection = polynomial[0];
                    for k in 1..TERMS {
                        projection += polynomial[k] * terms[k];
                    }
                    *value = *value - projection * weight;
                }
            }
        }
    }
}

/// The nodes and the quadrature points of a batch of cells, relative to the first node of each cell.
#[derive(Default)]
struct BatchGeometry {
    nodes: Vec<[Lanes; 3]>,
    points: Vec<[Lanes; 3]>,
}

impl BatchGeometry {
    #[inline(always)]
    fn set(&mut self, mesh: &Mesh, batch: &CellBatch, rules: &QuadratureRules) {
        self.nodes.resize(batch.shape.nodes(), [Lanes::ZERO; 3]);
        for (lane, cell) in batch.lanes.into_iter().enumerate() {
            let nodes = mesh.cells()[cell as usize].nodes();
            for (offset, &node) in self.nodes.iter_mut().zip(nodes) {
                let own = minus(mesh.nodes()[node as usize], mesh.nodes()[nodes[0] as usize]);
                for i in 0..3 {
                    offset[i].0[lane] = own[i];
                }
            }
        }
        self.points.clear();
        for basis in &rules[batch.shape].bases {
            let mut point = [Lanes::ZERO; 3];
            for (node, value) in self.nodes.iter().zip(basis.values) {
                for i in 0..3 {
                    point[i] += node[i] * value;
                }
            }
            self.points.push(point);
        }
    }

    /// The position of a quadrature point relative to a corner.
    #[inline(always)]
    fn offset(&self, point: usize, corner: usize) -> [Lanes; 3] {
        let [at, from] = [&self.points[point], &self.nodes[corner]];
        [at[0] - from[0], at[1] - from[1], at[2] - from[2]]
    }
}

#[cfg(test)]
mod tests {
    use tipfield_mesh::Block;

    use super::*;
    use crate::quadrature::{CellValues, Coordinates};

    /// The norm of σ − σ* over the mesh, for a scalar field that is a function of the position and of the cell's centre.
    fn distance_to_recovered(mesh: &Mesh, field: fn(Point, Point) -> f64) -> f64 {
        let rules = &QuadratureRules::assembly(3);
        let new_sampler = || -> Sampler {
            Box::new(|batch, samples| {
                let cells = batch.lanes.map(|cell| CellValues::new(mesh, cell as usize, rules, Coordinates::Cartesian));
                let points = cells.map(|cell| Vec::from_iter(cell.points()));
                let value = |q: usize, lane: usize| field(points[lane][q].map.position, cells[lane].element.centre());
                samples.dx = (0..points[0].len()).map(|q| Lanes::from_fn(|lane| points[lane][q].dx)).collect();
                samples.values = (0..points[0].len()).map(|q| Lanes::from_fn(|lane| value(q, lane))).collect();
            })
        };
        let region_map = RegionMap::new(mesh, &[], &[]).unwrap();
        let recovery = PatchRecovery::new(&region_map, rules, 1, &new_sampler);
        dense::norm(&recovery.error_indicators(&new_sampler))
    }

    #[test]
    fn a_polynomial_of_the_element_order_is_recovered_exactly() {
        let plate = Block::new([2.0, 1.0], [5, 4]).distorted(0.2);
        let solid = Block::new([2.0, 1.0, 1.0], [2, 2, 3]);
        for block in [plate.clone(), plate.simplices(), solid.clone(), solid.simplices()] {
            let mesh = block.mesh().unwrap();
            let quadratic: fn(Point, Point) -> f64 = |[x, y, z], _| 1.0 + x * y - y * y + z * x + z * z;
            assert!(distance_to_recovered(&mesh, |[x, y, z], _| 1.0 + x - 2.0 * y + z) < 1e-12);
            assert!(distance_to_recovered(&mesh, quadratic) > 1e-3);
            assert!(distance_to_recovered(&mesh.raised().unwrap(), quadratic) < 1e-11);
        }
    }

    #[test]
    fn the_error_of_a_staircase_is_found() {
        // On cells of width h, the cell means of x differ from x by h/√12 in the L² norm.
        let mesh = Block::new([1.0, 1.0], [200, 2]).mesh().unwrap();
        let found = distance_to_recovered(&mesh, |_, [centre, _, _]| centre);
        assert!((found * 200.0 * 12f64.sqrt() - 1.0).abs() < 0.01, "{found}");
    }
}
