//! Checking imported cells, and making a valid mesh from them.

use rayon::prelude::*;
use tipfield_algebra::parallel;
use tipfield_results::Inference;

use super::cell::corner_key;
use super::error::invalid;
use super::reorder::orient_and_sort;
use super::tolerance::estimate_rounding_error;
use super::{Cell, CellPoint, Face, Mesh, MeshData, MeshError, Repairs};
use crate::element::{Basis, Element, QuadratureRules, Shape};
use crate::geometry::{Point, distance, minus};

/// The maximum number of cells at one node of a usable mesh.
const MAX_CELLS_AT_NODE: usize = 1000;
/// The minimum Jacobian at a Gauss point, as a fraction of the volume of the cell's bounding box.
const MIN_JACOBIAN: f64 = 1e-12;
/// The round-off error of a Jacobian that is zero, as a fraction of the volume of the cell's bounding box.
const JACOBIAN_ROUNDING_ERROR: f64 = 1e-9;

impl Mesh {
    /// A copy in which the nodes at some cell points have new positions, or `None` if a cell would then be tangled.
    /// `reason` is added to the mesh's inferences.
    pub fn with_moved_nodes(&self, moves: &[(CellPoint, Point)], reason: Inference) -> Option<Self> {
        let mut data = self.to_data();
        for (CellPoint { cell, reference }, position) in moves {
            let cell = &self.cells()[*cell];
            let local = cell.shape.reference_nodes().iter().position(|node| node == reference)?;
            data.nodes[cell.nodes()[local] as usize] = *position;
        }
        data.history.inferences.push(reason);
        let moved = Self::new(data);
        let samples = JacobianSamples::new();
        (0..moved.cells().len()).all(|cell| samples.is_untangled(&moved.element(cell), 0.0)).then_some(moved)
    }

    /// Makes a mesh that has no boundary sets. The cells may be clockwise, repeated, and in any order.
    pub fn from_cells(nodes: Vec<Point>, mut cells: Vec<Cell>) -> Result<Self, MeshError> {
        if cells.is_empty() || cells.iter().flat_map(Cell::nodes).any(|&node| node as usize >= nodes.len()) {
            invalid!("a mesh needs at least one cell, and every node of a cell must exist");
        }
        orient_and_sort(&nodes, &mut cells);
        let rounding = estimate_rounding_error(&nodes, &cells);
        Self::from_imported(nodes, cells, rounding).validated(Repairs::ALL)
    }

    /// Makes an unchecked mesh whose node positions have errors of up to `rounding`.
    pub(super) fn from_imported(nodes: Vec<Point>, cells: Vec<Cell>, rounding: f64) -> Self {
        let mut mesh = Self::new(MeshData { nodes, cells, ..MeshData::default() });
        mesh.change_history(|history| history.rounding = rounding);
        mesh
    }

    pub(super) fn validated(self, repairs: Repairs) -> Result<Self, MeshError> {
        MeshError::check_size(self.unknowns() as f64)?;
        if !(1e-30..=1e30).contains(&self.diameter()) {
            invalid!("the size of the mesh must be from 1e-30 to 1e30");
        }
        if let Some(node) = (0..self.nodes().len()).find(|&node| self.cells_at_nodes()[node].len() > MAX_CELLS_AT_NODE)
        {
            invalid!("more than {MAX_CELLS_AT_NODE} cells meet at {}", self.location_of(node));
        }
        let first = self.cells()[0].shape;
        if let Some(other) =
            self.cells().iter().map(|cell| cell.shape).find(|shape| first.is_solid() && *shape != first)
        {
            let [first, other] = [first, other].map(|shape| format!("{}-node {}", shape.nodes(), shape.name()));
            invalid!(
                "the cells of a solid must all be of one kind, and this mesh has both the {first} and the {other}"
            );
        }
        self.check_cells()?;
        let mesh = if repairs.mouths { self.with_crack_mouths_opened() } else { self };
        // A linear cell next to a quadratic cell would leave a gap between them.
        if mesh.cells().iter().any(|cell| cell.shape.order() == 2) { mesh.raised() } else { Ok(mesh) }
    }

    pub(super) fn check_cells(&self) -> Result<(), MeshError> {
        let samples = JacobianSamples::new();
        let error = parallel::indices(self.cells().len()).find_map_first(|cell| self.check_cell(cell, &samples).err());
        error.map_or(Ok(()), Err)
    }

    fn check_cell(&self, index: usize, samples: &JacobianSamples) -> Result<(), MeshError> {
        let cell = &self.cells()[index];
        let element = self.element(index);
        let at = || self.location(element.centre());
        if (1..cell.shape.nodes()).any(|a| cell.nodes()[..a].contains(&cell.nodes[a])) {
            invalid!("the cell at {} is degenerate: it lists one node twice", at());
        }
        let is_rounded_tip = || {
            !self.quarter_points(index).is_empty()
                && samples.is_untangled(&element, self.jacobian_rounding_error(index))
        };
        if !samples.is_untangled(&element, JACOBIAN_ROUNDING_ERROR) && !is_rounded_tip() {
            invalid!("the cell at {} is tangled or flat: its Jacobian is not positive throughout", at());
        }
        for face in self.faces_of(index) {
            let corners = corner_key(self.face_corners(face));
            // An earlier cell has been checked against this one.
            let later = self.cells_at_nodes()[corners[0] as usize].iter().filter(|&&cell| cell as usize > index);
            for other in later.filter_map(|&cell| self.face_with_key(cell as usize, corners)) {
                if !self.have_opposite_orientation(face, other) {
                    invalid!("the mesh is tangled: the cell at {} is inverted, or overlaps its neighbour", at());
                }
                if !self.share_mid_nodes(face, other) {
                    invalid!(
                        "the cell at {} shares the ends of an edge with its neighbour, but not the mid-edge node",
                        at()
                    );
                }
            }
        }
        Ok(())
    }

    /// The error that the rounding of a file may cause in a cell's Jacobian, relative to the volume of its bounding
    /// box.
    fn jacobian_rounding_error(&self, cell: usize) -> f64 {
        /// A mid-edge node changes a tangent by four times its own movement, and another tangent may be twice as long
        /// as its edge.
        const AMPLIFICATION: f64 = 8.0;
        let [low, high] = self.element(cell).bounds();
        let width = minus(high, low)[..self.dimension()].iter().copied().fold(f64::INFINITY, f64::min);
        AMPLIFICATION * self.tolerance_for_width(width) / width
    }

    /// Whether two faces with the same corners list them in opposite orders, as the faces of neighbouring cells do.
    fn have_opposite_orientation(&self, face: Face, other: Face) -> bool {
        if !self.is_solid() {
            return self.ends(face)[0] == self.ends(other)[1];
        }
        let mut corners = self.face_corners(face);
        let [first, second] = [corners.next(), corners.next()];
        let others = self.face_corners(other);
        others.clone().zip(others.cycle().skip(1)).any(|(a, b)| [Some(b), Some(a)] == [first, second])
    }

    /// Whether two quadratic faces with the same corners also share their other nodes. In a solid, coincident nodes are
    /// enough, because the two may be crack faces whose corners all lie on the crack front.
    fn share_mid_nodes(&self, face: Face, other: Face) -> bool {
        let is_quadratic = |face: Face| self.cells()[face.cell].shape.order() == 2;
        let is_shared = |node: usize| {
            let coincides = |other_node: usize| {
                self.is_solid() && distance(self.nodes()[other_node], self.nodes()[node]) <= self.tolerance_at(face)
            };
            self.face_nodes(other).any(|other_node| other_node == node || coincides(other_node))
        };
        !(is_quadratic(face) && is_quadratic(other)) || self.face_nodes(face).all(is_shared)
    }
}

/// The points of each shape at which the Jacobian is checked.
struct JacobianSamples {
    gauss: QuadratureRules,
    at_nodes: [Vec<Basis>; Shape::ALL.len()],
}

impl JacobianSamples {
    fn new() -> Self {
        let at_nodes = Shape::ALL.map(|shape| shape.reference_nodes().iter().map(|node| shape.basis(*node)).collect());
        Self { gauss: QuadratureRules::assembly(3), at_nodes }
    }

    /// Whether the Jacobian of a cell is positive at the sample points. At a node it may be zero, to within `rounding`,
    /// as it is in a quarter-point element.
    fn is_untangled(&self, element: &Element, rounding: f64) -> bool {
        let [low, high] = element.bounds();
        let scale: f64 = minus(high, low)[..element.shape.dimension()].iter().product();
        let is_above = |minimum: f64| move |basis: &Basis| element.map(basis).determinant > minimum * scale;
        let gauss = &self.gauss[element.shape].bases;
        if element.shape.is_affine() {
            return is_above(MIN_JACOBIAN)(&gauss[0]);
        }
        gauss.iter().all(is_above(MIN_JACOBIAN))
            && self.at_nodes[element.shape as usize].iter().all(is_above(-rounding))
    }
}
