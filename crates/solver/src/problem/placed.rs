//! Conditions on the faces and the nodes of a mesh.

use tipfield_fem::{RegionMap, face_rule};
use tipfield_mesh::element::{FaceQuadraturePoint, gauss_legendre};
use tipfield_mesh::geometry::{Point, length, mean, plus_scaled, scaled};
use tipfield_mesh::{BoundarySet, Face, Mesh, MeshError};

use super::{BoundaryCondition, ConditionKind, Problem};
use crate::ProblemError;

/// Gauss points along an edge, for its area.
const AREA_POINTS: usize = 5;

/// Where a condition holds.
#[derive(Clone, Debug)]
pub enum ConditionTarget {
    BoundarySet(String),
    Boundary,
    /// Between every two regions.
    Interfaces,
}

impl ConditionTarget {
    /// The name of the place for messages, and the part of the mesh that it is.
    pub(crate) fn resolve(&self, mesh: &Mesh, atlas: &RegionMap) -> Result<(&str, BoundarySet), MeshError> {
        Ok(match self {
            Self::BoundarySet(name) => (name, mesh.boundary_set(name)?.clone()),
            Self::Boundary => ("boundary", BoundarySet { faces: mesh.boundary().to_vec(), ..BoundarySet::default() }),
            Self::Interfaces => ("interfaces", BoundarySet { faces: atlas.interfaces(), ..BoundarySet::default() }),
        })
    }
}

/// A condition, and the part of the mesh that it is on. A force on faces has become a traction.
pub struct PlacedCondition {
    pub name: String,
    pub boundary_set: BoundarySet,
    pub kind: ConditionKind,
}

impl Problem {
    pub fn placed_conditions(&self, atlas: &RegionMap) -> Result<Vec<PlacedCondition>, ProblemError> {
        let mut placed = Vec::new();
        for (place, BoundaryCondition(kind)) in &self.conditions {
            let (name, side) = place.resolve(&self.mesh, atlas)?;
            let kind = match kind {
                ConditionKind::Force(force) if side.has_only_faces() => {
                    let area = self.points_on(&side.faces).map(|(_, area)| area).sum::<f64>();
                    if area <= 0.0 {
                        let cause = format!("`{name}` lies on the axis, and has no area to spread a force over");
                        return Err(ProblemError::on_side(name, cause));
                    }
                    BoundaryCondition::traction(force.map(|component| component / area)).0
                }
                other => other.clone(),
            };
            placed.push(PlacedCondition { name: name.to_owned(), boundary_set: side, kind });
        }
        Ok(placed)
    }

    /// The centroid of a side's faces, or else the mean of its nodes.
    pub(crate) fn centroid_of(&self, side: &BoundarySet) -> Point {
        let mut sum = [0.0; 3];
        let mut whole = 0.0;
        for (at, area) in self.points_on(&side.faces) {
            sum = plus_scaled(sum, area, at);
            whole += area;
        }
        if whole > 0.0 {
            return scaled(1.0 / whole, sum);
        }
        let nodes =
            side.local_nodes(&self.mesh).into_iter().map(|(cell, local)| self.mesh.node_and_cell_point(cell, local).0);
        mean(nodes.map(|node| self.mesh.nodes()[node]))
    }

    /// The Gauss points of some faces, each with the area that it stands for.
    fn points_on(&self, faces: &[Face]) -> impl Iterator<Item = (Point, f64)> {
        let rule = gauss_legendre(AREA_POINTS);
        faces.iter().flat_map(move |&face| {
            let element = self.mesh.element(face.cell);
            let share = self.mesh.face_weight(face);
            face_rule(&element, face.local, &rule).into_iter().map(move |FaceQuadraturePoint { reference, normal }| {
                let at = element.position(reference);
                (at, share * length(normal) * self.coordinates.thickness(at))
            })
        })
    }
}
