//! Wrong connections in a mesh from a file: parts that are joined but should be separate, and the reverse.

use std::f64::consts::PI;

use rustc_hash::FxHashSet;
use tipfield_results::{Code, Warning};

use super::{Face, Mesh, MeshData, Origin};
use crate::geometry::{
    Location, Pair, bounds, distance, distance_to_segment, dot, in_plane, interpolate_linearly, minus, unit,
};

/// Two faces that leave a node within this angle of each other are the two faces of a crack.
const ONE_DEGREE: f64 = PI / 180.0;
/// Two connected components touch where their gap is below this fraction of an edge's length. Two meshes of the same
/// curve differ by about this much.
const MAX_TOUCHING_GAP: f64 = 0.05;
/// The minimum cosine of the angle between two edges that lie along each other.
const MIN_FACING_COSINE: f64 = 0.5;

fn mouth_opened_warning(at: Location) -> Warning {
    Code::MouthOpened.warning(format!(
        "the faces of a crack shared the node at {at}, so each face was given its own node; in Gmsh's Crack plugin, \
         name the crack's mouth in OpenBoundaryPhysicalGroup, or keep the shared node with `mesh.repairs: {{mouths: \
         false}}`"
    ))
}

impl Mesh {
    /// The non-manifold nodes. At such a node, cells meet that no face connects, so the boundary passes through it
    /// twice.
    pub fn non_manifold_nodes(&self) -> Vec<usize> {
        if !self.is_solid() {
            let mut starts: Vec<usize> = self.boundary().iter().map(|face| self.ends(*face)[0]).collect();
            starts.sort_unstable();
            return starts.chunk_by(|a, b| a == b).filter(|same| same.len() > 1).map(|same| same[0]).collect();
        }
        let mut nodes: Vec<usize> = self.boundary().iter().flat_map(|face| self.face_corners(*face)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes.retain(|&node| {
            let cells = Vec::from_iter(self.cells_at_nodes()[node].iter().map(|&cell| cell as usize));
            self.0.data.connected_groups(&cells, &FxHashSet::default()).len() > 1
        });
        nodes
    }

    /// Gives each face of a crack its own node, wherever the two faces share a node that is not a tip.
    ///
    /// Gmsh's Crack plugin leaves such a node at the crack mouth. A single point transmits no force in a continuum, but
    /// in a mesh it keeps the crack nearly closed.
    pub(super) fn with_crack_mouths_opened(self) -> Self {
        if self.is_solid() {
            return self.with_slits_opened();
        }
        let joined: Vec<usize> = self.non_manifold_nodes().into_iter().filter(|&node| self.is_on_slit(node)).collect();
        if joined.is_empty() {
            return self;
        }
        let mut data = self.to_data();
        data.split_at_nodes(&joined, &FxHashSet::default(), 0..self.cells().len());
        data.history.warnings.extend(joined.iter().map(|&node| mouth_opened_warning(self.location_of(node))));
        Self::new(data)
    }

    fn with_slits_opened(self) -> Self {
        let slits = self.coincident_face_pairs(self.boundary()).into_flattened();
        if slits.is_empty() {
            return self;
        }
        let mut data = MeshData { slits, ..self.to_data() }.split_along_slits();
        let first_new = data.nodes.get(self.nodes().len());
        data.history.warnings.extend(first_new.map(|&at| mouth_opened_warning(self.location(at))));
        Self::new(data)
    }

    /// Whether the boundary leaves a node along a line by which it also arrives.
    fn is_on_slit(&self, node: usize) -> bool {
        let mut directions = Vec::new();
        for &cell in &self.cells_at_nodes()[node] {
            for face in self.faces_of(cell as usize).filter(|face| self.opposite(*face).is_none()) {
                let [from, to] = self.ends(face);
                if from == node || to == node {
                    let other = if from == node { to } else { from };
                    directions.push(unit(minus(self.nodes()[other], self.nodes()[node])));
                }
            }
        }
        (1..directions.len()).any(|i| directions[..i].iter().any(|other| dot(*other, directions[i]) > ONE_DEGREE.cos()))
    }

    /// The warnings about features of the mesh that its author may not have intended.
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.0.data.history.warnings.clone();
        if matches!(self.0.data.origin, Origin::Grid(..)) {
            return warnings;
        }
        if let Some(&node) = self.non_manifold_nodes().first() {
            warnings.push(Code::PointJoint.warning(format!(
                "parts of the body meet at the single node {}, so the force between them depends on the mesh",
                self.location_of(node)
            )));
        }
        if self.connected_components().count() > 1 {
            let touch = self.touching_point().map(|at| format!(", though they touch at {at}"));
            warnings.push(Code::SeparatePieces.warning(format!(
                "the mesh has {} connected components that share no node{}, so no force passes between them; to join \
                 {}s in Gmsh, use `Coherence;` or BooleanFragments",
                self.connected_components().count(),
                touch.unwrap_or_default(),
                self.cell_set_kind()
            )));
        }
        warnings
    }

    /// A point at which the boundary of one connected component lies on the boundary of another.
    fn touching_point(&self) -> Option<Location> {
        let mut component_of = vec![0; self.nodes().len()];
        for component in 0..self.connected_components().count() {
            for &node in &self.connected_components()[component] {
                component_of[node as usize] = component;
            }
        }
        let component = |face: Face| component_of[self.cells()[face.cell].nodes()[0] as usize];
        if self.is_solid() {
            let mut pairs = self.coincident_face_pairs(self.boundary()).into_iter();
            return pairs
                .find(|[a, b]| component(*a) != component(*b))
                .map(|[face, _]| self.location(self.face_centre(face)));
        }
        let middle = |face: Face| -> Pair {
            let [a, b] = self.end_points(face);
            interpolate_linearly(a, b, 0.5)
        };
        let mut faces = self.boundary().to_vec();
        faces.sort_by(|a, b| middle(*a)[0].total_cmp(&middle(*b)[0]));
        for &face in &faces {
            let [a, b] = self.end_points(face);
            let gap = MAX_TOUCHING_GAP * distance(a, b);
            let [low, high] = bounds([a, b]);
            let first = faces.partition_point(|other| middle(*other)[0] < low[0] - gap);
            for &other in faces[first..].iter().take_while(|other| middle(**other)[0] <= high[0] + gap) {
                let [c, d] = self.end_points(other);
                // Each boundary runs anticlockwise, so two boundaries that face each other have opposite directions.
                let is_facing = dot(unit(minus(b, a)), unit(minus(d, c))) < -MIN_FACING_COSINE;
                if component(other) != component(face) && is_facing && distance_to_segment(middle(other), a, b) <= gap {
                    return Some(self.location(in_plane(middle(other))));
                }
            }
        }
        None
    }
}
