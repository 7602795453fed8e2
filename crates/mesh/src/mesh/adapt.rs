//! Local refinement: the mesh of quadratic simplices that a [bisection](super::bisection) gives, with its named sets.

use std::ops::Range;

use rustc_hash::FxHashSet;
use tipfield_algebra::parallel;

use super::bisection::{Bisection, Bisections, Simplex};
use super::cell::corner_key;
use super::error::invalid;
use super::{BoundarySet, Cell, CellPoint, CellSet, Corner, Edge, Face, History, Mesh, MeshData, MeshError, Origin};
use crate::element::Shape;
use crate::geometry::plus_scaled;

/// A locally refined mesh, and the place of each of its cells in the mesh from which it was made.
pub struct LocalRefinement {
    pub mesh: Mesh,
    simplices: Vec<Simplex>,
}

impl LocalRefinement {
    /// The point of the parent mesh at which a point of the refined mesh lies.
    pub fn in_parent(&self, CellPoint { cell, reference }: CellPoint) -> CellPoint {
        let Simplex { parent, vertices, .. } = &self.simplices[cell];
        let weights = self.mesh.cells()[cell].shape.linear().basis(reference).values;
        let terms = vertices.iter().zip(weights).take(self.mesh.dimension() + 1);
        let reference = terms.fold([0.0; 3], |sum, (vertex, weight)| plus_scaled(sum, weight, vertex.reference));
        CellPoint { cell: *parent, reference }
    }

    /// The point of the parent mesh at each node of a mesh that has the cells of the refined mesh, with any element.
    pub fn nodes_in_parent(&self, mesh: &Mesh) -> Vec<CellPoint> {
        mesh.cells_at_nodes();
        parallel::tabulate(mesh.nodes().len(), &|node| self.in_parent(mesh.cell_point_of(node)))
    }

    /// The same refinement with linear cells.
    pub fn linearised(self) -> Self {
        Self { mesh: self.mesh.linearised(self.mesh.0.data.origin.clone()), ..self }
    }
}

impl Mesh {
    /// Whether the mesh can be [refined locally](Self::bisected). A mesh of hexahedra cannot.
    pub fn can_be_bisected(&self) -> bool {
        !self.is_solid() || self.cells().iter().all(|cell| cell.shape.is_simplex())
    }

    /// Refines the mesh locally, with one entry of `bisections` for each cell. The new cells are quadratic triangles or
    /// tetrahedra. `is_singular` marks the corner nodes toward which [`Bisections::at_singularity`] refines.
    pub fn bisected(
        &self,
        bisections: &[Bisections],
        is_singular: &dyn Fn(usize) -> bool,
    ) -> Result<LocalRefinement, MeshError> {
        if !self.can_be_bisected() {
            invalid!("hexahedra cannot be refined locally");
        } else if self.order() == 1 {
            let raised = self.raised()?;
            let mut is_singular_when_raised = vec![false; raised.nodes().len()];
            for (linear, quadratic) in self.cells().iter().zip(raised.cells()) {
                for (&before, &after) in linear.corners().iter().zip(quadratic.corners()) {
                    is_singular_when_raised[after as usize] = is_singular(before as usize);
                }
            }
            return raised.bisected(bisections, &|node| is_singular_when_raised[node]);
        }
        let mut bisection = Bisection::of(self, bisections, is_singular);
        let simplices = std::mem::take(&mut bisection.simplices);
        let linear = bisection.shape;
        let mut cells = Vec::with_capacity(simplices.len());
        for simplex in &simplices {
            let corners = simplex.vertices[..linear.corners()].iter().map(|vertex| vertex.node);
            let middles = (0..linear.edges()).map(|edge| bisection.midpoint(simplex, edge).node);
            cells.push(Cell::new(linear.quadratic(), corners.chain(middles)));
        }
        MeshError::check_size((self.dimension() * bisection.nodes.positions.len()) as f64)?;

        let children = Children { mesh: self, shape: linear, simplices: &simplices };
        let data = &self.0.data;
        let original_cells = simplices.iter().map(|simplex| self.original_cell(simplex.parent) as u32).collect();
        let data = MeshData {
            nodes: bisection.nodes.positions,
            cells,
            boundary_sets: data.boundary_sets.iter().map(|set| children.boundary_set(set)).collect(),
            cell_sets: data.cell_sets.iter().map(|set| children.cell_set(set)).collect(),
            slits: children.faces(&data.slits),
            boundary_cracks: data.boundary_cracks.iter().map(|crack| children.faces(crack)).collect(),
            history: History { refinements: 0, original_cells: Some(original_cells), ..data.history.clone() },
            origin: Origin::Bisected(self.unrefined().clone()),
        };
        Ok(LocalRefinement { mesh: Self::new(data.split_along_slits()), simplices })
    }
}

/// The simplices into which the cells of a mesh were split, in the order of their parents.
struct Children<'a> {
    mesh: &'a Mesh,
    shape: Shape,
    simplices: &'a [Simplex],
}

impl Children<'_> {
    fn of(&self, parent: usize) -> Range<usize> {
        let first_of = |parent: usize| self.simplices.partition_point(|simplex| simplex.parent < parent);
        first_of(parent)..first_of(parent + 1)
    }

    /// Whether some corners of a child lie within the face, the edge or the point that has these corners of its parent.
    fn lies_within(&self, child: usize, corners: &[usize], of_parent: &[usize]) -> bool {
        let allowed: u8 = of_parent.iter().map(|corner| 1 << corner).sum();
        corners.iter().all(|&corner| self.simplices[child].vertices[corner].parent_corners & !allowed == 0)
    }

    fn faces(&self, faces: &[Face]) -> Vec<Face> {
        let mut parts = Vec::new();
        for face in faces {
            let of_parent = self.mesh.cells()[face.cell].shape.face_corners(face.local);
            for cell in self.of(face.cell) {
                let is_part = |local: &usize| self.lies_within(cell, self.shape.face_corners(*local), of_parent);
                parts.extend((0..self.shape.faces()).filter(is_part).map(|local| Face { cell, local }));
            }
        }
        parts
    }

    /// The parts of an edge, each as the edge of only one of the children that have it.
    fn edges(&self, edge: Edge) -> Vec<Edge> {
        let of_parent = self.mesh.cells()[edge.cell].shape.edge_ends(edge.local);
        let mut parts = Vec::new();
        let mut seen = FxHashSet::default();
        for cell in self.of(edge.cell) {
            for local in 0..self.shape.edges() {
                let ends = self.shape.edge_ends(local);
                let key = corner_key(ends.into_iter().map(|end| self.simplices[cell].vertices[end].node as usize));
                if self.lies_within(cell, &ends, &of_parent) && seen.insert(key) {
                    parts.push(Edge { cell, local });
                }
            }
        }
        parts
    }

    fn boundary_set(&self, set: &BoundarySet) -> BoundarySet {
        let mut points = Vec::new();
        for point in &set.points {
            for cell in self.of(point.cell) {
                let is_at_point = |local: &usize| self.lies_within(cell, &[*local], &[point.local]);
                points.extend((0..self.shape.corners()).filter(is_at_point).map(|local| Corner { cell, local }));
            }
        }
        let edges = set.edges.iter().flat_map(|edge| self.edges(*edge)).collect();
        BoundarySet { faces: self.faces(&set.faces), edges, points, ..set.clone() }
    }

    fn cell_set(&self, set: &CellSet) -> CellSet {
        let cells = set.cells.iter().flat_map(|&cell| self.of(cell as usize)).map(|cell| cell as u32);
        CellSet { names: set.names.clone(), cells: cells.collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Block;
    use crate::element::QuadratureRules;
    use crate::geometry::distance;

    fn volume(mesh: &Mesh) -> f64 {
        let rules = QuadratureRules::tensor_product(|_| 4);
        let mut sum = 0.0;
        for element in (0..mesh.cells().len()).map(|cell| mesh.element(cell)) {
            let rule = &rules[element.shape];
            for (basis, weight) in rule.bases.iter().zip(&rule.weights) {
                assert!(element.map(basis).determinant > 0.0);
                sum += weight * element.map(basis).determinant;
            }
        }
        sum
    }

    fn area(mesh: &Mesh, faces: &[Face]) -> f64 {
        faces.iter().map(|face| mesh.area(*face)).sum()
    }

    fn at_random(mesh: &Mesh, random: &mut fastrand::Rng) -> LocalRefinement {
        let choose =
            |_| Bisections { everywhere: if random.u8(..8) == 0 { random.u8(1..4) } else { 0 }, at_singularity: 0 };
        mesh.bisected(&Vec::from_iter((0..mesh.cells().len()).map(choose)), &|_| false).unwrap()
    }

    #[test]
    fn a_bisected_mesh_is_conforming_and_keeps_its_sets_and_matching_crack_faces() {
        let plate = Block::new([2.0, 1.0], [4, 4]).graded([1.0, 0.5, 0.0], [2.0; 3]);
        let solid = Block::new([2.0, 1.0, 1.0], [2, 2, 2]).simplices();
        let mut random = fastrand::Rng::with_seed(1);
        for (block, depth) in [(plate.clone(), 0.0), (plate.simplices(), 0.0), (solid, 0.5)] {
            let cut = block.mesh().unwrap().cut_named([0.0, 0.5, 0.0], [1.0, 0.5, depth], Some("crack")).unwrap();
            let original = cut.with_segment("line", [0.0; 3], [2.0, 0.0, 0.0]).unwrap().raised().unwrap();
            let mut mesh = original.clone();
            for _ in 0..3 {
                let refinement = at_random(&mesh, &mut random);
                for cell in 0..refinement.mesh.cells().len() {
                    let parent = refinement.in_parent(refinement.mesh.centre(cell));
                    let position = mesh.element(parent.cell).position(parent.reference);
                    assert!(distance(position, refinement.mesh.element(cell).centre()) < 1e-14);
                }
                mesh = refinement.mesh;
            }
            assert!(mesh.cells().len() > 4 * original.cells().len());
            assert!((volume(&mesh) - 2.0).abs() < 1e-12);
            // A hanging node would leave interior faces without a neighbour, and so add to the boundary.
            assert!((area(&mesh, mesh.boundary()) - area(&original, original.boundary())).abs() < 1e-12);
            let [crack, before] = [&mesh, &original].map(|mesh| &mesh.boundary_set("crack").unwrap().faces);
            assert!((area(&mesh, crack) - area(&original, before)).abs() < 1e-12);
            assert_eq!(2 * mesh.coincident_face_pairs(crack).len(), crack.len());
            let line = mesh.boundary_set("line").unwrap();
            let ends = |edge: &Edge| mesh.cells()[edge.cell].ends(edge.local).map(|node| mesh.nodes()[node as usize]);
            let length: f64 = line.edges.iter().map(ends).map(|[from, to]| distance(from, to)).sum();
            assert!((length + area(&mesh, &line.faces) - 2.0).abs() < 1e-12);
        }
    }

    #[test]
    fn refinement_toward_a_singular_node_adds_few_cells_for_each_halving() {
        let square = Block::new([1.0; 2], [2; 2]).mesh().unwrap();
        let bisections = [Bisections { everywhere: 0, at_singularity: 20 }; 4];
        let mesh = square.bisected(&bisections, &|node| square.xy(node) == [0.5; 2]).unwrap().mesh;
        let narrowest = (0..mesh.cells().len()).flat_map(|cell| mesh.faces_of(cell)).map(|face| mesh.face_width(face));
        assert_eq!(narrowest.fold(1.0, f64::min), 0.5 / 1024.0);
        assert!(mesh.cells().len() < 200, "{mesh:?}");
    }
}
