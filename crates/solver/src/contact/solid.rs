//! The cracks of a solid, as surfaces of pairs of nodes.
//!
//! A pair's normal is the mean of its faces' normals. At a kink there is a pair for each side of it.

use std::collections::BTreeMap;

use tipfield_fem::face_rule;
use tipfield_mesh::element::{FaceQuadraturePoint, gauss_legendre};
use tipfield_mesh::geometry::{Vector, angle_between, distance, length, plus_scaled, scaled, unit};
use tipfield_mesh::{Face, Mesh, UnionFind};

use super::{NodePair, unmatched_faces};
use crate::ProblemError;
use crate::boundary_surface::BoundarySurface;
use crate::dirichlet::CORNER_ANGLE;

/// An area below this share of its faces' is zero, as at the corners of quadratic triangles.
const NO_AREA: f64 = 0.02;
/// Gauss points a direction, which integrate a quadratic shape function.
const FACE_POINTS: usize = 3;

/// One connected crack.
#[derive(Default)]
pub struct Surface {
    /// Their places among all.
    pub pairs: Vec<usize>,
    pub facets: Vec<Facet>,
}

/// A face of a crack, and that across from it. A half model has none.
pub struct Facet {
    pub left: Face,
    pub right: Option<Face>,
    /// The places of the pairs at its nodes. A node of the front has none.
    pub pairs: Vec<usize>,
}

/// Pairs whose normals and areas are still being summed.
struct Pairing<'a> {
    mesh: &'a Mesh,
    pairs: &'a mut Vec<NodePair>,
    /// The area of the faces round each.
    around: Vec<f64>,
    at_nodes: BTreeMap<Twins, Vec<usize>>,
}

/// The nodes of a pair. The lower one is on the left, whichever face it was reached from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Twins {
    left: usize,
    right: Option<usize>,
}

/// The cracks in the order of their lowest corners. It adds their pairs to `pairs`.
pub(super) fn surfaces(skin: &BoundarySurface, pairs: &mut Vec<NodePair>) -> Result<Vec<Surface>, ProblemError> {
    let mesh = skin.mesh;
    let mut rims = skin.edges.iter().filter_map(|fold| skin.front_edge(fold)).filter(|rim| rim.opposite_face.is_some());
    if let Some(rim) = rims.find(|rim| !mesh.is_crack_face(rim.face)) {
        return Err(unmatched_faces(mesh, mesh.face_centre(rim.face)));
    }
    let mut pairing = Pairing { mesh, pairs, around: Vec::new(), at_nodes: BTreeMap::new() };
    let mut facets = Vec::new();
    for [left, right] in mesh.coincident_face_pairs(mesh.boundary()) {
        facets.push(pairing.facet(left, Some(right), 0.0)?);
    }
    for (face, outward) in skin.half_model_crack_faces() {
        facets.push(pairing.facet(face, None, -outward)?);
    }
    for (pair, around) in pairing.pairs.iter_mut().zip(pairing.around) {
        pair.normal = unit(pair.normal);
        if pair.area < NO_AREA * around {
            pair.area = 0.0;
        }
    }
    Ok(connected(mesh, facets, pairs))
}

impl Pairing<'_> {
    fn facet(&mut self, left: Face, right: Option<Face>, mirror_shift: f64) -> Result<Facet, ProblemError> {
        let mesh = self.mesh;
        let inward = scaled(-1.0, mesh.area_vector(left));
        let mut facet = Facet { left, right, pairs: Vec::new() };
        for (node, area) in mesh.face_nodes(left).zip(areas(mesh, left)) {
            let is_there =
                |other: &usize| distance(mesh.nodes()[*other], mesh.nodes()[node]) <= mesh.tolerance_at(left);
            let twin = |right| {
                mesh.face_nodes(right).find(is_there).ok_or_else(|| unmatched_faces(mesh, mesh.face_centre(left)))
            };

            let (nodes, inward) = match right.map(twin).transpose()? {
                Some(other) if other == node => continue,
                Some(other) if other < node => (Twins { left: other, right: Some(node) }, scaled(-1.0, inward)),
                right => (Twins { left: node, right }, inward),
            };
            let pair = self.pair_for(nodes, inward, mirror_shift);
            self.pairs[pair].normal = plus_scaled(self.pairs[pair].normal, 1.0, inward);
            self.pairs[pair].area += area;
            self.around[pair] += length(inward);
            facet.pairs.push(pair);
        }
        Ok(facet)
    }

    fn pair_for(&mut self, twins @ Twins { left, right }: Twins, inward: Vector, mirror_shift: f64) -> usize {
        let known = self.at_nodes.entry(twins).or_default();
        if let Some(&pair) = known.iter().find(|&&pair| angle_between(self.pairs[pair].normal, inward) < CORNER_ANGLE) {
            return pair;
        }
        known.push(self.pairs.len());
        self.pairs.push(NodePair { left, right, symmetry_plane_shift: mirror_shift, ..NodePair::default() });
        self.around.push(0.0);
        self.pairs.len() - 1
    }
}

/// ∫ Nₐ dA for each node of a face.
fn areas(mesh: &Mesh, face: Face) -> Vec<f64> {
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

/// Groups faces that share a pair's node.
fn connected(mesh: &Mesh, facets: Vec<Facet>, pairs: &[NodePair]) -> Vec<Surface> {
    let mut sets = UnionFind::new(mesh.nodes().len());
    for facet in &facets {
        for (node, _) in facet.pairs.iter().flat_map(|&pair| pairs[pair].signed_nodes()) {
            sets.union([node, pairs[facet.pairs[0]].left].map(|node| node as u32));
        }
    }
    let mut surfaces: BTreeMap<u32, Surface> = BTreeMap::new();
    for facet in facets.into_iter().filter(|facet| !facet.pairs.is_empty()) {
        let surface = surfaces.entry(sets.find(pairs[facet.pairs[0]].left as u32)).or_default();
        surface.pairs.extend(&facet.pairs);
        surface.facets.push(facet);
    }
    let rank = |pair: &usize| (mesh.sort_key(mesh.nodes()[pairs[*pair].left]), *pair);
    let mut surfaces: Vec<Surface> = surfaces.into_values().collect();
    for surface in &mut surfaces {
        surface.pairs.sort_by_key(rank);
        surface.pairs.dedup();
    }
    surfaces.sort_by_key(|surface| rank(&surface.pairs[0]));
    surfaces
}
