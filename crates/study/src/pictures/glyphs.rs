//! A problem's conditions at evenly spaced points, for a drawing of it.

use std::collections::{BTreeMap, BTreeSet};

use tipfield_fem::{Atlas, Spot};
use tipfield_mesh::element::OnEdge;
use tipfield_mesh::geometry::{Vector, bounds, distance, in_plane, length, plus, unit, xy};
use tipfield_mesh::{Corner, Face, Side, Site};
use tipfield_results::{BodyForce, Mark, Window};
use tipfield_solver::{Along, Kind, Nature, Placed, Problem};

const MOST_MARKS_ON_A_CURVE: f64 = 400.0;

/// A share `t` of the way along a face.
#[derive(Clone, Copy)]
struct Station {
    face: Face,
    t: f64,
}

/// A side of a solid, and what loads it.
pub struct Patch {
    pub name: String,
    pub faces: Vec<Face>,
    /// The traction in the middle of each.
    pub loads: Vec<Vector>,
    /// Those of its curves and points, and the force on them.
    pub nodes: Vec<usize>,
    pub force: Vector,
}

/// The conditions within a window, about `spacing` apart.
pub fn marks(problem: &Problem, atlas: &Atlas, window: &Window, spacing: f64) -> Vec<Mark> {
    let conditions = problem.placed_conditions(atlas).unwrap_or_default();
    let mut marks = Vec::new();
    let mut done = BTreeSet::new();
    for Placed { name, side, .. } in conditions.iter().filter(|condition| done.insert(&condition.name)) {
        let is_in_sight = |face: &Face| {
            let [low, high] = bounds(problem.mesh().end_points(*face));
            (0..2).all(|i| low[i] <= window.bounds[1][i] && high[i] >= window.bounds[0][i])
        };
        // A point is marked once, as seen from the boundary if it lies there.
        let mut points = Vec::from_iter(side.points.iter().map(|&Corner { cell, local }| Face { cell, local }));
        points.sort_by_key(|face| (problem.mesh().ends(*face)[0], problem.mesh().opposite(*face).is_some()));
        points.dedup_by_key(|face| problem.mesh().ends(*face)[0]);
        let mut stations: Vec<Station> = points.into_iter().map(|face| Station { face, t: 0.0 }).collect();
        let is_first =
            |face: &Face| problem.mesh().opposite(*face).is_none_or(|other| runs_first(problem, *face, other));
        for curve in curves(problem, side.faces.iter().copied().filter(is_in_sight).filter(is_first)) {
            stations.extend(stations_on(problem, &curve, spacing));
        }
        marks.extend(stations.into_iter().map(|station| mark(problem, atlas, station, name, &conditions)));
    }
    marks.retain(|mark| window.holds(mark.at));
    marks
}

/// The sides of a solid that have conditions, in the order in which they were first given one.
pub fn patches(problem: &Problem, atlas: &Atlas) -> Vec<Patch> {
    let mut patches: Vec<Patch> = Vec::new();
    for Placed { name, side, kind } in problem.placed_conditions(atlas).unwrap_or_default() {
        let known = patches.iter().position(|patch| patch.name == name).unwrap_or(patches.len());
        if known == patches.len() {
            let lesser = Side { faces: Vec::new(), ..side.clone() }.locals(problem.mesh());
            let nodes = lesser.into_iter().map(|(cell, local)| problem.mesh().node_in(cell, local).0).collect();
            patches.push(Patch {
                name,
                loads: vec![[0.0; 3]; side.faces.len()],
                faces: side.faces,
                nodes,
                force: [0.0; 3],
            });
        }
        let patch = &mut patches[known];
        match kind {
            Kind::Force(force) => patch.force = force,
            Kind::Load(load) => {
                for (sum, &face) in patch.loads.iter_mut().zip(&patch.faces) {
                    let shape = problem.mesh().cells()[face.cell].shape;
                    let spot = atlas
                        .spot(Site { cell: face.cell, reference: shape.face_point(face.local, shape.face_middle()) });
                    *sum = plus(*sum, (load.traction)(&spot, problem.mesh().normal(face)));
                }
            }
            _ => {}
        }
    }
    patches
}

/// The body force at those of some points where there is one.
pub fn body_forces(problem: &Problem, spots: &[Spot]) -> Vec<BodyForce> {
    let forces = problem.body_force.as_ref().map(|force| force(spots)).unwrap_or_default();
    let all = spots.iter().zip(forces).map(|(spot, force)| BodyForce { at: xy(spot.at), force: xy(force) });
    all.filter(|found| length(found.force).is_normal()).collect()
}

/// Chooses one of the two faces of an inner edge, and the same one all along a straight curve.
fn runs_first(problem: &Problem, face: Face, other: Face) -> bool {
    let [own, others] = [face, other].map(|face| problem.mesh().end_points(face)[0]);
    own < others
}

/// Faces joined end to end: first the open curves, then the closed ones.
fn curves(problem: &Problem, faces: impl Iterator<Item = Face>) -> Vec<Vec<Face>> {
    let mut leaving: BTreeMap<usize, Face> = faces.map(|face| (problem.mesh().ends(face)[0], face)).collect();
    let reached: BTreeSet<usize> = leaving.values().map(|face| problem.mesh().ends(*face)[1]).collect();
    let mut starts: Vec<usize> = leaving.keys().copied().collect();
    starts.sort_by_key(|node| reached.contains(node));
    let mut curves = Vec::new();
    for mut node in starts {
        let mut curve = Vec::new();
        while let Some(face) = leaving.remove(&node) {
            curve.push(face);
            node = problem.mesh().ends(face)[1];
        }
        curves.push(curve);
    }
    curves
}

fn stations_on(problem: &Problem, curve: &[Face], spacing: f64) -> Vec<Station> {
    let length_of = |face: &Face| {
        let [from, to] = problem.mesh().end_points(*face);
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

fn mark(problem: &Problem, atlas: &Atlas, Station { face, t }: Station, side: &str, conditions: &[Placed]) -> Mark {
    let OnEdge { reference, normal } = problem.mesh().element(face.cell).on_edge(face.local, t);
    let spot = atlas.spot(Site { cell: face.cell, reference });
    let mut mark = Mark { side: side.to_owned(), at: xy(spot.at), normal: unit(normal), ..Mark::default() };
    for condition in conditions.iter().filter(|condition| condition.name == side) {
        match &condition.kind {
            Kind::Displacement { along, value } => {
                let [set, ..] =
                    problem.mesh().value_on_face(face, spot.at, |point| [value.at(&spot.moved(point)), 0.0, 0.0]);
                let set = Some(if set.is_finite() { set } else { 0.0 });
                match along {
                    Along::Axis(axis) => mark.displacement[*axis] = set,
                    Along::Normal => mark.on_rollers = set,
                }
            }
            // The two sides of an interface all but cancel.
            Kind::Load(load) if load.nature == Nature::Stress && problem.mesh().opposite(face).is_some() => {}
            Kind::Load(load) => {
                let at = |point| (load.traction)(&spot.moved(point), in_plane(mark.normal));
                let traction = problem.mesh().value_on_face(face, spot.at, at);
                mark.traction = [0, 1].map(|i| mark.traction[i] + traction[i]);
            }
            Kind::Force(force) => mark.force = Some(xy(*force)),
            Kind::Rigid(rigidity) => {
                mark.is_rigid = true;
                mark.moment = Some(rigidity.moment[2]).filter(|moment| *moment != 0.0);
                mark.rotation = rigidity.rotation.and_then(|angles| angles[2]).filter(|angle| *angle != 0.0);
            }
            _ => {}
        }
    }
    for i in 0..2 {
        if mark.displacement[i].is_some() || !mark.traction[i].is_finite() {
            mark.traction[i] = 0.0;
        }
    }
    mark
}
