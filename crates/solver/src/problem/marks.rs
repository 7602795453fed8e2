//! A problem's conditions at evenly spaced points, for a drawing of it.

use std::collections::{BTreeMap, BTreeSet};

use tipfield_results::{BodyForce, Mark, Window};

use super::{Along, Kind, Nature, Placed, Problem};
use crate::body::{Atlas, Spot};
use crate::element::OnEdge;
use crate::geometry::{bounds, distance, length, unit};
use crate::mesh::{Face, Site};

const MOST_MARKS_ON_A_CURVE: f64 = 400.0;

/// A share `t` of the way along a face.
#[derive(Clone, Copy)]
struct Station {
    face: Face,
    t: f64,
}

impl Problem {
    /// The conditions within a window, about `spacing` apart.
    pub fn marks(&self, atlas: &Atlas, window: &Window, spacing: f64) -> Vec<Mark> {
        let conditions = self.placed_conditions(atlas).unwrap_or_default();
        let mut marks = Vec::new();
        let mut done = BTreeSet::new();
        for Placed { name, side, .. } in conditions.iter().filter(|condition| done.insert(&condition.name)) {
            let is_in_sight = |face: &Face| {
                let [low, high] = bounds(self.mesh.end_points(*face));
                (0..2).all(|i| low[i] <= window.bounds[1][i] && high[i] >= window.bounds[0][i])
            };
            // A point is marked once, as seen from the boundary if it lies there.
            let mut points = side.points.clone();
            points.sort_by_key(|face| (self.mesh.ends(*face)[0], self.mesh.opposite(*face).is_some()));
            points.dedup_by_key(|face| self.mesh.ends(*face)[0]);
            let mut stations: Vec<Station> = points.into_iter().map(|face| Station { face, t: 0.0 }).collect();
            let is_first = |face: &Face| self.mesh.opposite(*face).is_none_or(|other| self.runs_first(*face, other));
            for curve in self.curves(side.faces.iter().copied().filter(is_in_sight).filter(is_first)) {
                stations.extend(self.stations_on(&curve, spacing));
            }
            marks.extend(stations.into_iter().map(|station| self.mark(atlas, station, name, &conditions)));
        }
        marks.retain(|mark| window.holds(mark.at));
        marks
    }

    /// The body force at those of some points where there is one.
    pub fn body_forces(&self, spots: &[Spot]) -> Vec<BodyForce> {
        let forces = self.body_force.as_ref().map(|force| force(spots)).unwrap_or_default();
        let all = spots.iter().zip(forces).map(|(spot, force)| BodyForce { at: spot.at, force });
        all.filter(|found| length(found.force).is_normal()).collect()
    }

    /// Chooses one of the two faces of an inner edge, and the same one all along a straight curve.
    fn runs_first(&self, face: Face, other: Face) -> bool {
        let [own, others] = [face, other].map(|face| self.mesh.end_points(face)[0]);
        own < others
    }

    /// Faces joined end to end: first the open curves, then the closed ones.
    fn curves(&self, faces: impl Iterator<Item = Face>) -> Vec<Vec<Face>> {
        let mut leaving: BTreeMap<usize, Face> = faces.map(|face| (self.mesh.ends(face)[0], face)).collect();
        let reached: BTreeSet<usize> = leaving.values().map(|face| self.mesh.ends(*face)[1]).collect();
        let mut starts: Vec<usize> = leaving.keys().copied().collect();
        starts.sort_by_key(|node| reached.contains(node));
        let mut curves = Vec::new();
        for mut node in starts {
            let mut curve = Vec::new();
            while let Some(face) = leaving.remove(&node) {
                curve.push(face);
                node = self.mesh.ends(face)[1];
            }
            curves.push(curve);
        }
        curves
    }

    fn stations_on(&self, curve: &[Face], spacing: f64) -> Vec<Station> {
        let length_of = |face: &Face| {
            let [from, to] = self.mesh.end_points(*face);
            distance(from, to)
        };
        let whole: f64 = curve.iter().map(length_of).sum();
        // An even number puts as many on each face of a crack.
        let step = whole / (2.0 * (whole / spacing / 2.0).round()).clamp(2.0, MOST_MARKS_ON_A_CURVE);
        let mut ahead = step / 2.0;
        let mut stations = Vec::new();
        for &face in curve {
            while ahead < length_of(&face) {
                stations.push(Station { face, t: ahead / length_of(&face) });
                ahead += step;
            }
            ahead -= length_of(&face);
        }
        stations
    }

    fn mark(&self, atlas: &Atlas, Station { face, t }: Station, side: &str, conditions: &[Placed]) -> Mark {
        let OnEdge { reference, normal } = self.mesh.element(face.cell).on_edge(face.edge, t);
        let spot = atlas.spot(Site { cell: face.cell, reference });
        let mut mark = Mark { side: side.to_owned(), at: spot.at, normal: unit(normal), ..Mark::default() };
        for condition in conditions.iter().filter(|condition| condition.name == side) {
            match &condition.kind {
                Kind::Displacement { along, value } => {
                    let [set, _] = self.mesh.value_on_face(face, spot.at, |point| [value.at(&spot.moved(point)), 0.0]);
                    let set = Some(if set.is_finite() { set } else { 0.0 });
                    match along {
                        Along::Axis(axis) => mark.displacement[*axis] = set,
                        Along::Normal => mark.on_rollers = set,
                    }
                }
                // The two sides of an interface all but cancel.
                Kind::Load(load) if load.nature == Nature::Stress && self.mesh.opposite(face).is_some() => {}
                Kind::Load(load) => {
                    let at = |point| (load.traction)(&spot.moved(point), mark.normal);
                    let traction = self.mesh.value_on_face(face, spot.at, at);
                    mark.traction = [0, 1].map(|i| mark.traction[i] + traction[i]);
                }
                Kind::Force(force) => mark.force = Some(*force),
                Kind::Rigid => mark.is_rigid = true,
            }
        }
        for i in 0..2 {
            if mark.displacement[i].is_some() || !mark.traction[i].is_finite() {
                mark.traction[i] = 0.0;
            }
        }
        mark
    }
}
