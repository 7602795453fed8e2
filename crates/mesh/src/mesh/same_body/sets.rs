//! Finds the named sets of one mesh in another mesh of the same body.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::facets::Facet;
use crate::geometry::{Point, distance, distance_to_segment};
use crate::mesh::{BoundarySet, CellSet, Corner, Edge, Face, Mesh, MeshData};

/// Gives `mesh` the sets and the boundary cracks of `source`. Each mesh comes with the facets of its boundary.
pub(super) fn transfer(source: &Mesh, source_boundary: &[Facet], mesh: Mesh, boundary: &[Facet]) -> Mesh {
    let counterpart = |facet: &Facet| facet.lies_on(source_boundary).map(|found| found.face);
    let counterparts = boundary.par_iter().map(counterpart).collect();
    let transfer = Transfer { source, source_boundary, mesh: &mesh, boundary, counterparts };
    let data = &source.0.data;
    let on_boundary = |faces: &Vec<Face>| transfer.boundary_facets(faces).iter().map(|facet| facet.face).collect();
    Mesh::new(MeshData {
        boundary_sets: data.boundary_sets.iter().map(|set| transfer.boundary_set(set)).collect(),
        cell_sets: transfer.cell_sets(&data.cell_sets),
        boundary_cracks: data.boundary_cracks.iter().map(on_boundary).collect(),
        ..mesh.to_data()
    })
}

struct Transfer<'a> {
    source: &'a Mesh,
    source_boundary: &'a [Facet],
    mesh: &'a Mesh,
    boundary: &'a [Facet],
    /// For each facet of `boundary`, the face of the source on which it lies.
    counterparts: Vec<Option<Face>>,
}

impl Transfer<'_> {
    fn boundary_set(&self, set: &BoundarySet) -> BoundarySet {
        let mut found = BoundarySet { names: set.names.clone(), defect: set.defect.clone(), ..BoundarySet::default() };
        let mismatches = [
            self.add_faces(&set.faces, &mut found),
            self.add_edges(&set.edges, &mut found),
            self.add_points(&set.points, &mut found),
        ];
        if let Some(point) = mismatches.into_iter().flatten().next() {
            found.defect = Some(format!("does not follow the cells of this mesh at {}", self.mesh.location(point)));
        }
        found
    }

    /// The facets of the boundary that lie on some faces of the source.
    fn boundary_facets(&self, faces: &[Face]) -> Vec<Facet> {
        let faces = BTreeSet::from_iter(faces);
        let paired = self.boundary.iter().zip(&self.counterparts);
        let on_faces = paired.filter(|(_, counterpart)| counterpart.is_some_and(|face| faces.contains(&face)));
        on_faces.map(|(facet, _)| facet.clone()).collect()
    }

    /// Adds the faces that lie on `faces`. Returns a point at which they do not cover the same surface.
    fn add_faces(&self, faces: &[Face], found: &mut BoundarySet) -> Option<Point> {
        let (inside, outside): (Vec<Face>, Vec<Face>) =
            faces.iter().partition(|face| self.source.opposite(**face).is_some());
        let mut wanted = Facet::all(self.source, &inside);
        let mut facets = self.boundary_facets(&outside);
        if !inside.is_empty() {
            let faces = (0..self.mesh.cells().len()).into_par_iter().flat_map_iter(|cell| self.mesh.faces_of(cell));
            let on_set = faces.filter(|&face| Facet::flat(self.mesh, face).lies_on(&wanted).is_some());
            let interior = Vec::from_par_iter(on_set.filter(|&face| self.mesh.opposite(face).is_some()));
            facets.extend(Facet::all(self.mesh, &interior));
        }
        let outside = BTreeSet::from_iter(outside);
        wanted.extend(self.source_boundary.iter().filter(|facet| outside.contains(&facet.face)).cloned());
        found.faces = facets.iter().map(|facet| facet.face).collect();
        found.faces.sort_unstable();
        Facet::point_off(&facets, &wanted).or_else(|| Facet::point_off(&wanted, &facets))
    }

    /// Adds the edges that lie on straight `edges`. Returns a point of `edges` that they do not reach.
    fn add_edges(&self, edges: &[Edge], found: &mut BoundarySet) -> Option<Point> {
        let segment =
            |mesh: &Mesh, edge: Edge| mesh.cells()[edge.cell].ends(edge.local).map(|node| mesh.nodes()[node as usize]);
        let points_of = |[from, to]: [Point; 2]| [from, to, [0, 1, 2].map(|i| from[i].midpoint(to[i]))];
        let is_on = |point: Point, segments: &[[Point; 2]]| {
            segments.iter().any(|[from, to]| distance_to_segment(point, *from, *to) <= self.mesh.input_tolerance())
        };
        let wanted = Vec::from_iter(edges.iter().map(|&edge| segment(self.source, edge)));
        let mut seen = BTreeSet::new();
        for (index, cell) in self.mesh.cells().iter().enumerate().filter(|_| !edges.is_empty()) {
            for edge in (0..cell.shape.edges()).map(|local| Edge { cell: index, local }) {
                let [a, b] = cell.ends(edge.local);
                if points_of(segment(self.mesh, edge)).iter().all(|point| is_on(*point, &wanted))
                    && seen.insert([a.min(b), a.max(b)])
                {
                    found.edges.push(edge);
                }
            }
        }
        let covered = Vec::from_iter(found.edges.iter().map(|&edge| segment(self.mesh, edge)));
        wanted.into_iter().flat_map(points_of).find(|point| !is_on(*point, &covered))
    }

    /// Adds the corners at `points`. Returns one that has no node, or that may mean either face of a crack.
    fn add_points(&self, points: &[Corner], found: &mut BoundarySet) -> Option<Point> {
        let nodes = BTreeSet::from_iter(points.iter().map(|&corner| self.source.node_at(corner)));
        let positions = Vec::from_iter(nodes.into_iter().map(|node| self.source.nodes()[node]));
        let mut matched = BTreeSet::new();
        for &position in &positions {
            let is_at = |point: &Point| distance(*point, position) <= self.mesh.input_tolerance();
            let is_corner_at =
                |&node: &usize| is_at(&self.mesh.nodes()[node]) && self.mesh.corners_at(node).next().is_some();
            let here = Vec::from_iter((0..self.mesh.nodes().len()).filter(is_corner_at));
            if here.len() != positions.iter().filter(|other| is_at(other)).count() {
                return Some(position);
            }
            matched.extend(here);
        }
        found.points = matched.into_iter().flat_map(|node| self.mesh.corners_at(node)).collect();
        None
    }

    /// A cell belongs to the sets of the source's cell that contains its centre, or else of the nearest cell.
    fn cell_sets(&self, sets: &[CellSet]) -> Vec<CellSet> {
        let cells = 0..self.mesh.cells().len();
        let mut containing = vec![0; cells.len()];
        if sets.iter().any(|set| set.cells.len() < self.source.cells().len()) {
            let boxes = self.source.cells_where_box(|_| true);
            containing.par_iter_mut().enumerate().for_each(|(cell, containing)| {
                let centre = self.mesh.element(cell).centre();
                let distance_to = |cell: &usize| distance(self.source.element(*cell).centre(), centre);
                let nearest = || (0..boxes.len()).min_by(|a, b| distance_to(a).total_cmp(&distance_to(b)));
                let found = self.source.cell_points(centre, &boxes).first().map(|point| point.cell);
                *containing = found.or_else(nearest).unwrap_or_default() as u32;
            });
        }
        let transferred = |set: &CellSet| {
            let members = BTreeSet::from_iter(&set.cells);
            let cells = cells.clone().filter(|&cell| members.contains(&containing[cell]));
            CellSet { names: set.names.clone(), cells: cells.map(|cell| cell as u32).collect() }
        };
        sets.iter().map(transferred).collect()
    }
}
