//! Another mesh of the same body, such as one from another code, which gets its cracks and its sets by geometry.

mod facets;
mod sets;

use facets::Facet;
use rayon::prelude::*;

use super::error::invalid;
use super::reorder::orient_and_sort;
use super::tolerance::estimate_rounding_error;
use super::{Cell, Face, Mesh, MeshError, Repairs};
use crate::UnionFind;
use crate::geometry::{Point, bounds, distance};

/// A mesh that was made from given cells.
pub struct MeshOfSameBody {
    pub mesh: Mesh,
    /// For each cell of the mesh, the given cell with its nodes in the same order.
    pub given_cells: Vec<Cell>,
}

impl Mesh {
    /// Makes a mesh from other cells that fill the body of this mesh. Each cell may have its own copies of its points.
    /// An error says where the two bodies differ.
    pub fn with_other_cells(&self, mut points: Vec<Point>, mut cells: Vec<Cell>) -> Result<MeshOfSameBody, MeshError> {
        self.check_kind_of_cells(&points, &cells)?;
        if !self.is_solid() {
            points.iter_mut().for_each(|point| point[2] = 0.0);
        }
        orient_and_sort(&points, &mut cells);
        let rounding = estimate_rounding_error(&points, &cells);
        let own_boundary = Facet::all(self, self.boundary());
        let joined = self.joined(&Self::from_imported(points, cells.clone(), rounding), &own_boundary);
        let mesh = joined.validated(Repairs::ALL)?;

        let boundary = Facet::all(&mesh, mesh.boundary());
        if let Some(point) = Facet::point_off(&boundary, &own_boundary) {
            let hint =
                if self.locate(point).is_ok() { " (hanging nodes and unknown cracks are boundaries too)" } else { "" };
            invalid!("its mesh has a boundary at {}, where the case has none{hint}", self.location(point));
        }
        if let Some(point) = Facet::point_off(&own_boundary, &boundary) {
            invalid!("its mesh has no boundary at {}, where the case has a boundary or a crack", self.location(point));
        }
        let mesh = sets::transfer(self, &own_boundary, mesh, &boundary).flattened();
        Ok(MeshOfSameBody { mesh, given_cells: cells })
    }

    fn check_kind_of_cells(&self, points: &[Point], cells: &[Cell]) -> Result<(), MeshError> {
        let Some(first) = cells.first() else { invalid!("it has no cells") };
        if first.shape.is_solid() != self.is_solid() {
            let [own, other] =
                [self.is_solid(), !self.is_solid()].map(|is_solid| if is_solid { "a solid" } else { "plane" });
            invalid!("its mesh is {other}, but the case is {own}");
        }
        if cells.iter().any(|cell| cell.shape.order() != first.shape.order()) {
            invalid!("its mesh mixes linear and quadratic cells");
        }
        let [low, high] = bounds(cells.iter().flat_map(Cell::nodes).map(|&node| points[node as usize]));
        if !self.is_solid() && high[2] - low[2] > self.input_tolerance() {
            invalid!("its mesh does not lie in a plane of constant z");
        }
        // Nodes on a curved boundary may lie a little outside the chords of the other mesh.
        const MAX_DIFFERENCE: f64 = 0.1;
        let [own_low, own_high] = self.bounds();
        let is_near = |axis: usize| {
            (low[axis] - own_low[axis]).abs().max((high[axis] - own_high[axis]).abs())
                <= MAX_DIFFERENCE * self.diameter()
        };
        if !(0..self.dimension()).all(is_near) {
            let [low, high, own_low, own_high] = [low, high, own_low, own_high].map(|corner| self.location(corner));
            invalid!("its mesh extends from {low} to {high}, but the case from {own_low} to {own_high}");
        }
        Ok(())
    }

    /// Joins the cells of `loose` wherever their faces coincide, except on the cracks of this mesh.
    fn joined(&self, loose: &Self, own_boundary: &[Facet]) -> Self {
        let cracks = Vec::from_iter(own_boundary.iter().filter(|facet| self.is_crack_face(facet.face)).cloned());
        let is_on_crack = |face: Face| Facet::flat(loose, face).lies_on(&cracks).is_some();
        let pairs = loose.coincident_face_pairs(loose.boundary());
        let pairs = Vec::from_par_iter(pairs.into_par_iter().filter(|[face, _]| !is_on_crack(*face)));
        let mut same = UnionFind::new(loose.nodes().len());
        for [face, other] in pairs {
            for node in loose.face_nodes(face) {
                let coincides =
                    |twin: &usize| distance(loose.nodes()[node], loose.nodes()[*twin]) <= loose.tolerance_at(face);
                if let Some(twin) = loose.face_nodes(other).find(coincides) {
                    same.union([node as u32, twin as u32]);
                }
            }
        }
        let mut data = loose.to_data();
        for node in data.cells.iter_mut().flat_map(|cell| &mut cell.nodes) {
            *node = same.find(*node);
        }
        Self::new(data)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Block;

    fn slit_square(cells: usize, tip: f64) -> Mesh {
        Block::new([1.0; 2], [cells; 2]).mesh().unwrap().cut([1.0, 0.5, 0.0], [tip, 0.5, 0.0]).unwrap()
    }

    /// The cells of a mesh, each with its own points in single precision, as deal.II writes them.
    fn loose_cells(case: &Mesh, mesh: &Mesh) -> Result<Mesh, MeshError> {
        let mut points = Vec::new();
        let mut cells = Vec::new();
        for cell in mesh.cells() {
            cells.push(Cell::new(cell.shape, points.len() as u32..));
            points.extend(cell.nodes().iter().map(|&node| mesh.nodes()[node as usize].map(|x| f64::from(x as f32))));
        }
        Ok(case.with_other_cells(points, cells)?.mesh)
    }

    fn shared_cells(case: &Mesh, mesh: &Mesh) -> Result<Mesh, MeshError> {
        Ok(case.with_other_cells(mesh.nodes().to_vec(), mesh.cells().to_vec())?.mesh)
    }

    #[test]
    fn loose_cells_are_joined_except_on_the_crack() {
        let case = slit_square(2, 0.5).with_point("pin", [0.0; 3]).unwrap();
        let case = case.with_segment("ligament", [0.0, 0.5, 0.0], [0.5, 0.5, 0.0]).unwrap();
        let fine = slit_square(6, 0.5).raised().unwrap();
        let mesh = loose_cells(&case, &fine).unwrap();
        assert_eq!(mesh.nodes().len(), fine.nodes().len());
        let faces = |name| mesh.boundary_set(name).unwrap().faces.len();
        assert_eq!([faces("top"), faces("right"), faces("ligament")], [6, 6, 6]);
        assert_eq!(mesh.nodes()[mesh.node_at(mesh.boundary_set("pin").unwrap().points[0])], [0.0; 3]);
    }

    #[test]
    fn a_solid_gets_its_faces_and_its_edges() {
        let cube = |cells| Block::new([1.0; 3], [cells; 3]);
        let case = cube(1).mesh().unwrap().with_segment("hinge", [0.0; 3], [0.0, 0.0, 1.0]).unwrap();
        let mesh = loose_cells(&case, &cube(3).simplices().mesh().unwrap()).unwrap();
        assert_eq!(mesh.nodes().len(), 64);
        assert_eq!(
            [mesh.boundary_set("top").unwrap().faces.len(), mesh.boundary_set("hinge").unwrap().edges.len()],
            [18, 3]
        );
    }

    #[test]
    fn another_body_is_refused_with_the_place_where_it_differs() {
        let case = slit_square(2, 0.5);
        let plain = |size| Block::new(size, [8; 2]).mesh().unwrap();
        for (mesh, cause) in [
            (plain([1.0; 2]), "no boundary at (0.75, 0.5)"),
            (slit_square(8, 0.625), "no boundary at (0.5, 0.5)"),
            (plain([1.0, 1.001]), "where the case has none"),
            (plain([1e3; 2]), "extends from (0, 0) to (1000, 1000)"),
        ] {
            let error = shared_cells(&case, &mesh).err().unwrap().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn a_set_that_ends_within_a_cell_cannot_be_used() {
        let square = |cells| Block::new([1.0; 2], [cells; 2]).mesh().unwrap();
        let case = square(2).with_segment("pad", [0.0; 3], [0.5, 0.0, 0.0]).unwrap();
        assert!(shared_cells(&case, &square(4)).unwrap().check_boundary_set("pad").is_ok());
        assert!(shared_cells(&case, &square(5)).unwrap().check_boundary_set("pad").is_err());
    }
}
