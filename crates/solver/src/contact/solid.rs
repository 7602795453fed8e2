//! The cracks of a solid, as surfaces of node pairs.
//!
//! The normal of a pair is the mean of the normals of its faces. A node on a kink has one pair for each side.

use std::collections::BTreeMap;

use tipfield_fem::face_rule;
use tipfield_mesh::element::{FaceQuadraturePoint, gauss_legendre};
use tipfield_mesh::geometry::{Vector, angle_between, distance, length, plus_scaled, scaled, unit};
use tipfield_mesh::{Face, Mesh, UnionFind};

use super::{NodePair, unmatched_faces};
use crate::ProblemError;
use crate::boundary_surface::BoundarySurface;
use crate::dirichlet::CORNER_ANGLE;

/// A tributary area below this fraction of the adjacent faces' area is zero, as at the corners of quadratic triangles.
const ZERO_AREA: f64 = 0.02;
/// The number of Gauss points per direction, which is enough to integrate a quadratic shape function.
const FACE_POINTS: usize = 3;

/// One connected crack of a solid.
#[derive(Default)]
pub struct CrackSurface {
    /// The indices of the crack's node pairs among all pairs.
    pub pairs: Vec<usize>,
    pub facets: Vec<Facet>,
}

/// A crack face and its opposite face. A half model has no opposite face.
pub struct Facet {
    pub left: Face,
    pub right: Option<Face>,
    /// The indices of the pairs at the nodes of the facet. A node on the crack front has no pair.
    pub pairs: Vec<usize>,
}

/// Builds the node pairs, and accumulates their normals and areas face by face.
struct PairBuilder<'a> {
    mesh: &'a Mesh,
    pairs: &'a mut Vec<NodePair>,
    /// The total area of the faces adjacent to each pair.
    adjacent_areas: Vec<f64>,
    at_nodes: BTreeMap<PairNodes, Vec<usize>>,
}

/// The nodes of a pair. The node with the lower index is the left one, so both faces give the same key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PairNodes {
    left: usize,
    right: Option<usize>,
}

/// Finds the cracks of a solid, sorted by the position of their first nodes, and appends their node pairs to `pairs`.
pub(super) fn surfaces(
    surface: &BoundarySurface,
    friction: f64,
    pairs: &mut Vec<NodePair>,
) -> Result<Vec<CrackSurface>, ProblemError> {
    let mesh = surface.mesh;
    let mut front_edges =
        surface.edges.iter().filter_map(|edge| surface.front_edge(edge)).filter(|front| front.opposite_face.is_some());
    if let Some(front) = front_edges.find(|front| !mesh.is_crack_face(front.face)) {
        return Err(unmatched_faces(mesh, mesh.face_centre(front.face)));
    }
    let mut builder = PairBuilder { mesh, pairs, adjacent_areas: Vec::new(), at_nodes: BTreeMap::new() };
    let mut facets = Vec::new();
    for [left, right] in mesh.coincident_face_pairs(mesh.boundary()) {
        facets.push(builder.facet(left, Some(right), 0.0)?);
    }
    for (face, outward) in surface.half_model_crack_faces() {
        facets.push(builder.facet(face, None, -outward)?);
    }
    for (pair, adjacent_area) in builder.pairs.iter_mut().zip(builder.adjacent_areas) {
        pair.normal = unit(pair.normal);
        // A face never slides on its mirror image.
        pair.friction = if pair.right.is_some() { friction } else { 0.0 };
        if pair.area < ZERO_AREA * adjacent_area {
            pair.area = 0.0;
        }
    }
    Ok(connected_surfaces(mesh, facets, pairs))
}

impl PairBuilder<'_> {
    fn facet(&mut self, left: Face, right: Option<Face>, symmetry_plane_shift: f64) -> Result<Facet, ProblemError> {
        let mesh = self.mesh;
        let inward = scaled(-1.0, mesh.area_vector(left));
        let mut facet = Facet { left, right, pairs: Vec::new() };
        for (node, area) in mesh.face_nodes(left).zip(tributary_areas(mesh, left)) {
            let is_coincident =
                |other: &usize| distance(mesh.nodes()[*other], mesh.nodes()[node]) <= mesh.tolerance_at(left);
            let coincident_node = |right| {
                mesh.face_nodes(right).find(is_coincident).ok_or_else(|| unmatched_faces(mesh, mesh.face_centre(left)))
            };

            let (nodes, inward) = match right.map(coincident_node).transpose()? {
                Some(other) if other == node => continue,
                Some(other) if other < node => (PairNodes { left: other, right: Some(node) }, scaled(-1.0, inward)),
                right => (PairNodes { left: node, right }, inward),
            };
            let pair = self.pair_for(nodes, inward, symmetry_plane_shift);
            self.pairs[pair].normal = plus_scaled(self.pairs[pair].normal, 1.0, inward);
            self.pairs[pair].area += area;
            self.adjacent_areas[pair] += length(inward);
            facet.pairs.push(pair);
        }
        Ok(facet)
    }

    fn pair_for(
        &mut self,
        nodes @ PairNodes { left, right }: PairNodes,
        inward: Vector,
        symmetry_plane_shift: f64,
    ) -> usize {
        let known = self.at_nodes.entry(nodes).or_default();
        if let Some(&pair) = known.iter().find(|&&pair| angle_between(self.pairs[pair].normal, inward) < CORNER_ANGLE) {
            return pair;
        }
        known.push(self.pairs.len());
        self.pairs.push(NodePair { left, right, symmetry_plane_shift, ..NodePair::default() });
        self.adjacent_areas.push(0.0);
        self.pairs.len() - 1
    }
}

/// The integral ∫ Nₐ dA for each node of a face.
fn tributary_areas(mesh: &Mesh, face: Face) -> Vec<f64> {
    let element = mesh.element(face.cell);
    let mut areas = vec![0.0; mesh.face_nodes(face).len()];
    for FaceQuadraturePoint { reference, normal } in face_rule(&element, face.local, &gauss_legendre(FACE_POINTS)) {
        let values = element.shape.basis(reference).values;
        for (area, &local) in areas.iter_mut().zip(element.shape.face_nodes(face.local)) {
            *area += values[local] * length(normal);
        }
    }
    areas
}

/// Groups facets into connected cracks. Two facets are connected if they share a node of a pair.
fn connected_surfaces(mesh: &Mesh, facets: Vec<Facet>, pairs: &[NodePair]) -> Vec<CrackSurface> {
    let mut sets = UnionFind::new(mesh.nodes().len());
    for facet in &facets {
        for (node, _) in facet.pairs.iter().flat_map(|&pair| pairs[pair].signed_nodes()) {
            sets.union([node, pairs[facet.pairs[0]].left].map(|node| node as u32));
        }
    }
    let mut surfaces: BTreeMap<u32, CrackSurface> = BTreeMap::new();
    for facet in facets.into_iter().filter(|facet| !facet.pairs.is_empty()) {
        let surface = surfaces.entry(sets.find(pairs[facet.pairs[0]].left as u32)).or_default();
        surface.pairs.extend(&facet.pairs);
        surface.facets.push(facet);
    }
    let sort_key = |pair: &usize| (mesh.sort_key(mesh.nodes()[pairs[*pair].left]), *pair);
    let mut surfaces: Vec<CrackSurface> = surfaces.into_values().collect();
    for surface in &mut surfaces {
        surface.pairs.sort_by_key(sort_key);
        surface.pairs.dedup();
    }
    surfaces.sort_by_key(|surface| sort_key(&surface.pairs[0]));
    surfaces
}
