//! Resolves boundary conditions to the faces and the nodes of a mesh.

use tipfield_fem::{RegionMap, face_rule};
use tipfield_mesh::element::{FaceQuadraturePoint, gauss_legendre};
use tipfield_mesh::geometry::{Point, Vector, length, mean, plus_scaled, scaled};
use tipfield_mesh::{BoundarySet, Face, Mesh, MeshError};

use super::{BoundaryCondition, ConditionKind, Problem};
use crate::ProblemError;

/// The number of Gauss points per direction that are used to integrate the area of a face.
const AREA_POINTS: usize = 5;

/// The part of the mesh to which a condition applies.
#[derive(Clone, Debug)]
pub enum ConditionTarget {
    BoundarySet(String),
    Boundary,
    /// All material interfaces between regions.
    Interfaces,
}

impl ConditionTarget {
    /// The name of the target, for messages, and its boundary set in the mesh.
    pub(crate) fn resolve(&self, mesh: &Mesh, region_map: &RegionMap) -> Result<(&str, BoundarySet), MeshError> {
        Ok(match self {
            Self::BoundarySet(name) => (name, mesh.boundary_set(name)?.clone()),
            Self::Boundary => ("boundary", BoundarySet { faces: mesh.boundary().to_vec(), ..BoundarySet::default() }),
            Self::Interfaces => {
                ("interfaces", BoundarySet { faces: region_map.interfaces(), ..BoundarySet::default() })
            }
        })
    }
}

/// A boundary condition with its boundary set. A force on faces has been converted to a traction.
pub struct PlacedCondition {
    pub name: String,
    pub boundary_set: BoundarySet,
    pub kind: ConditionKind,
    /// The force, if the condition was stated as one.
    pub force: Option<Vector>,
}

impl Problem {
    pub fn placed_conditions(&self, region_map: &RegionMap) -> Result<Vec<PlacedCondition>, ProblemError> {
        let mut placed = Vec::new();
        for (target, BoundaryCondition(kind)) in &self.conditions {
            let (name, boundary_set) = target.resolve(&self.mesh, region_map)?;
            let force = if let ConditionKind::Force(force) = kind { Some(*force) } else { None };
            let kind = match kind {
                ConditionKind::Force(force) if boundary_set.has_only_faces() => {
                    let area = self.face_quadrature(&boundary_set.faces).map(|(_, area)| area).sum::<f64>();
                    if area <= 0.0 {
                        let cause = format!(
                            "`{name}` lies on the axis, so it has no area over which a force can be distributed"
                        );
                        return Err(ProblemError::on_side(name, cause));
                    }
                    BoundaryCondition::traction(force.map(|component| component / area)).0
                }
                other => other.clone(),
            };
            placed.push(PlacedCondition { name: name.to_owned(), boundary_set, kind, force });
        }
        Ok(placed)
    }

    /// The centroid of the faces of a boundary set, or the mean of its nodes if it has no area.
    pub(crate) fn centroid_of(&self, boundary_set: &BoundarySet) -> Point {
        let mut sum = [0.0; 3];
        let mut total_area = 0.0;
        for (at, area) in self.face_quadrature(&boundary_set.faces) {
            sum = plus_scaled(sum, area, at);
            total_area += area;
        }
        if total_area > 0.0 {
            return scaled(1.0 / total_area, sum);
        }
        let nodes = boundary_set
            .local_nodes(&self.mesh)
            .into_iter()
            .map(|(cell, local)| self.mesh.node_and_cell_point(cell, local).0);
        mean(nodes.map(|node| self.mesh.nodes()[node]))
    }

    /// The Gauss points of some faces, each with its integration weight, which is an area.
    fn face_quadrature(&self, faces: &[Face]) -> impl Iterator<Item = (Point, f64)> {
        let rule = gauss_legendre(AREA_POINTS);
        faces.iter().flat_map(move |&face| {
            let element = self.mesh.element(face.cell);
            let weight = self.mesh.face_weight(face);
            face_rule(&element, face.local, &rule).into_iter().map(move |FaceQuadraturePoint { reference, normal }| {
                let at = element.position(reference);
                (at, weight * length(normal) * self.coordinates.thickness(at))
            })
        })
    }
}
