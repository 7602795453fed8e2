//! Conditions on the faces and the nodes of a mesh.

use std::f64::consts::TAU;

use super::{Condition, Kind, Problem};
use crate::ProblemError;
use crate::body::Atlas;
use crate::element::{OnFace, gauss_legendre};
use crate::geometry::{Point, length};
use crate::mesh::Side;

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

/// A condition, and the part of the mesh that it is on. A force on faces has become a traction.
pub(crate) struct Placed {
    pub name: String,
    pub side: Side,
    pub kind: Kind,
}

impl Problem {
    pub(crate) fn placed_conditions(&self, atlas: &Atlas) -> Result<Vec<Placed>, ProblemError> {
        let mut placed = Vec::new();
        for (place, Condition(kind)) in &self.conditions {
            let (name, side) = match place {
                Place::Side(name) => (name.as_str(), self.mesh.side(name)?.clone()),
                Place::Boundary => ("boundary", Side { faces: self.mesh.boundary().to_vec(), ..Side::default() }),
                Place::Interfaces => ("interfaces", Side { faces: atlas.interfaces(), ..Side::default() }),
            };
            let kind = match kind {
                Kind::Force(force) if side.has_only_faces() => {
                    let area = self.area_of(&side);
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

    /// How far the body reaches out of its plane at a point: a unit of thickness, or once round the axis.
    #[inline(always)]
    pub(crate) fn depth(&self, [x, _, _]: Point) -> f64 {
        if self.is_revolved { TAU * x } else { 1.0 }
    }

    fn area_of(&self, side: &Side) -> f64 {
        let rule = gauss_legendre(AREA_POINTS);
        let mut area = 0.0;
        for &face in &side.faces {
            let element = self.mesh.element(face.cell);
            for OnFace { reference, normal } in element.across_face(face.local, &rule) {
                area += self.mesh.share_of(face) * length(normal) * self.depth(element.position(reference));
            }
        }
        area
    }
}
