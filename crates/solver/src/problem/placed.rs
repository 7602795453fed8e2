//! Conditions on the faces and the nodes of a mesh.

use tipfield_fem::{Atlas, face_rule};
use tipfield_mesh::element::{OnFace, gauss_legendre};
use tipfield_mesh::geometry::{Point, length, mean, moved, scaled};
use tipfield_mesh::{Face, Mesh, MeshError, Side};

use super::{Condition, Kind, Problem};
use crate::ProblemError;

/// Gauss points along an edge, for its area.
const AREA_POINTS: usize = 5;

/// Where a condition holds.
#[derive(Clone, Debug)]
pub enum Place {
    Side(String),
    Boundary,
    /// Between every two regions.
    Interfaces,
}

impl Place {
    /// The name of the place for messages, and the part of the mesh that it is.
    pub(crate) fn resolve(&self, mesh: &Mesh, atlas: &Atlas) -> Result<(&str, Side), MeshError> {
        Ok(match self {
            Self::Side(name) => (name, mesh.side(name)?.clone()),
            Self::Boundary => ("boundary", Side { faces: mesh.boundary().to_vec(), ..Side::default() }),
            Self::Interfaces => ("interfaces", Side { faces: atlas.interfaces(), ..Side::default() }),
        })
    }
}

/// A condition, and the part of the mesh that it is on. A force on faces has become a traction.
pub struct Placed {
    pub name: String,
    pub side: Side,
    pub kind: Kind,
}

impl Problem {
    pub fn placed_conditions(&self, atlas: &Atlas) -> Result<Vec<Placed>, ProblemError> {
        let mut placed = Vec::new();
        for (place, Condition(kind)) in &self.conditions {
            let (name, side) = place.resolve(&self.mesh, atlas)?;
            let kind = match kind {
                Kind::Force(force) if side.has_only_faces() => {
                    let area = self.points_on(&side.faces).map(|(_, area)| area).sum::<f64>();
                    if area <= 0.0 {
                        let cause = format!("`{name}` lies on the axis, and has no area to spread a force over");
                        return Err(ProblemError::on_side(name, cause));
                    }
                    Condition::traction(force.map(|component| component / area)).0
                }
                other => other.clone(),
            };
            placed.push(Placed { name: name.to_owned(), side, kind });
        }
        Ok(placed)
    }

    /// The centroid of a side's faces, or else the mean of its nodes.
    pub(crate) fn centroid_of(&self, side: &Side) -> Point {
        let mut sum = [0.0; 3];
        let mut whole = 0.0;
        for (at, area) in self.points_on(&side.faces) {
            sum = moved(sum, area, at);
            whole += area;
        }
        if whole > 0.0 {
            return scaled(1.0 / whole, sum);
        }
        let nodes = side.locals(&self.mesh).into_iter().map(|(cell, local)| self.mesh.node_in(cell, local).0);
        mean(nodes.map(|node| self.mesh.nodes()[node]))
    }

    /// The Gauss points of some faces, each with the area that it stands for.
    fn points_on(&self, faces: &[Face]) -> impl Iterator<Item = (Point, f64)> {
        let rule = gauss_legendre(AREA_POINTS);
        faces.iter().flat_map(move |&face| {
            let element = self.mesh.element(face.cell);
            let share = self.mesh.share_of(face);
            face_rule(&element, face.local, &rule).into_iter().map(move |OnFace { reference, normal }| {
                let at = element.position(reference);
                (at, share * length(normal) * self.coordinates.thickness(at))
            })
        })
    }
}
