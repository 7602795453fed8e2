//! Glyphs for the boundary conditions and the loads of a problem, at evenly spaced points.

use std::collections::{BTreeMap, BTreeSet};

use tipfield_fem::{EvaluationPoint, RegionMap};
use tipfield_mesh::element::EdgePoint;
use tipfield_mesh::geometry::{Vector, bounds, distance, in_plane, length, plus, unit, xy};
use tipfield_mesh::{BoundarySet, CellPoint, Corner, Face};
use tipfield_results::{BodyForce, BoundaryGlyph, Window};
use tipfield_solver::{ConditionKind, DisplacementComponent, LoadKind, PlacedCondition, Problem};

const MAX_GLYPHS_PER_CURVE: f64 = 400.0;

/// A point at the fraction `t` of the length of a face.
#[derive(Clone, Copy)]
struct FacePoint {
    face: Face,
    t: f64,
}

/// A boundary set of a solid, and the loads on it.
pub struct BoundaryLoads {
    pub name: String,
    pub faces: Vec<Face>,
    /// The traction at the centre of each face.
    pub tractions: Vec<Vector>,
    /// The nodes of the curves and points in the boundary set.
    pub nodes: Vec<usize>,
    /// The resultant force that is prescribed on the boundary set.
    pub force: Vector,
}

/// The glyphs of the boundary conditions inside a window, about `spacing` apart.
pub fn boundary_glyphs(problem: &Problem, region_map: &RegionMap, window: &Window, spacing: f64) -> Vec<BoundaryGlyph> {
    let conditions = problem.placed_conditions(region_map).unwrap_or_default();
    let mut glyphs = Vec::new();
    let mut done = BTreeSet::new();
    for PlacedCondition { name, boundary_set, .. } in conditions.iter().filter(|condition| done.insert(&condition.name))
    {
        let is_visible = |face: &Face| {
            let [low, high] = bounds(problem.mesh().end_points(*face));
            (0..2).all(|i| low[i] <= window.bounds[1][i] && high[i] >= window.bounds[0][i])
        };
        // A point gets one glyph, which uses a boundary face if the point lies on the boundary.
        let mut points = Vec::from_iter(boundary_set.points.iter().map(|&Corner { cell, local }| Face { cell, local }));
        points.sort_by_key(|face| (problem.mesh().ends(*face)[0], problem.mesh().opposite(*face).is_some()));
        points.dedup_by_key(|face| problem.mesh().ends(*face)[0]);
        let mut locations: Vec<FacePoint> = points.into_iter().map(|face| FacePoint { face, t: 0.0 }).collect();
        let is_chosen =
            |face: &Face| problem.mesh().opposite(*face).is_none_or(|other| is_chosen_face(problem, *face, other));
        for curve in curves(problem, boundary_set.faces.iter().copied().filter(is_visible).filter(is_chosen)) {
            locations.extend(spaced_points(problem, &curve, spacing));
        }
        glyphs.extend(locations.into_iter().map(|location| glyph_at(problem, region_map, location, name, &conditions)));
    }
    glyphs.retain(|glyph| window.contains(glyph.at));
    glyphs
}

/// The boundary sets of a solid that have conditions, in the order of their first condition.
pub fn boundary_loads(problem: &Problem, region_map: &RegionMap) -> Vec<BoundaryLoads> {
    let mut boundaries: Vec<BoundaryLoads> = Vec::new();
    for PlacedCondition { name, boundary_set, kind, .. } in problem.placed_conditions(region_map).unwrap_or_default() {
        let index = boundaries.iter().position(|boundary| boundary.name == name).unwrap_or(boundaries.len());
        if index == boundaries.len() {
            let curves_and_points =
                BoundarySet { faces: Vec::new(), ..boundary_set.clone() }.local_nodes(problem.mesh());
            let nodes = curves_and_points
                .into_iter()
                .map(|(cell, local)| problem.mesh().node_and_cell_point(cell, local).0)
                .collect();
            boundaries.push(BoundaryLoads {
                name,
                tractions: vec![[0.0; 3]; boundary_set.faces.len()],
                faces: boundary_set.faces,
                nodes,
                force: [0.0; 3],
            });
        }
        let boundary = &mut boundaries[index];
        match kind {
            ConditionKind::Force(force) => boundary.force = force,
            ConditionKind::Load(load) => {
                for (sum, &face) in boundary.tractions.iter_mut().zip(&boundary.faces) {
                    let shape = problem.mesh().cells()[face.cell].shape;
                    let point = region_map.point(CellPoint {
                        cell: face.cell,
                        reference: shape.face_point(face.local, shape.face_centre_coordinates()),
                    });
                    *sum = plus(*sum, (load.traction)(&point, problem.mesh().normal(face)));
                }
            }
            _ => {}
        }
    }
    boundaries
}

/// The body force at each of `points` where it is not zero.
pub fn body_forces(problem: &Problem, points: &[EvaluationPoint]) -> Vec<BodyForce> {
    let forces = problem.body_force.as_ref().map(|force| force(points)).unwrap_or_default();
    let all = points.iter().zip(forces).map(|(point, force)| BodyForce { at: xy(point.at), force: xy(force) });
    all.filter(|body_force| length(body_force.force).is_normal()).collect()
}

/// Whether `face` is the chosen one of the two faces of an interior edge. The choice is the same along a straight
/// curve.
fn is_chosen_face(problem: &Problem, face: Face, other: Face) -> bool {
    let [start, other_start] = [face, other].map(|face| problem.mesh().end_points(face)[0]);
    start < other_start
}

/// Joins faces end to end into curves. The open curves come first, and then the closed curves.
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

fn spaced_points(problem: &Problem, curve: &[Face], spacing: f64) -> Vec<FacePoint> {
    let length_of = |face: &Face| {
        let [from, to] = problem.mesh().end_points(*face);
        distance(from, to)
    };
    let total_length: f64 = curve.iter().map(length_of).sum();
    // An even number of glyphs puts the same number on each face of a crack.
    let step = total_length / (2.0 * (total_length / spacing / 2.0).round()).clamp(2.0, MAX_GLYPHS_PER_CURVE);
    let mut next_distance = step / 2.0;
    let mut locations = Vec::new();
    for &face in curve {
        while next_distance < length_of(&face) {
            locations.push(FacePoint { face, t: next_distance / length_of(&face) });
            next_distance += step;
        }
        next_distance -= length_of(&face);
    }
    locations
}

fn glyph_at(
    problem: &Problem,
    region_map: &RegionMap,
    FacePoint { face, t }: FacePoint,
    name: &str,
    conditions: &[PlacedCondition],
) -> BoundaryGlyph {
    let EdgePoint { reference, normal } = problem.mesh().element(face.cell).point_on_edge(face.local, t);
    let point = region_map.point(CellPoint { cell: face.cell, reference });
    let mut glyph =
        BoundaryGlyph { side: name.to_owned(), at: xy(point.at), normal: unit(normal), ..BoundaryGlyph::default() };
    let own = || conditions.iter().filter(|condition| condition.name == name);
    let is_rigid = own().any(|condition| matches!(condition.kind, ConditionKind::Rigid(_)));
    for condition in own() {
        match &condition.kind {
            // Only the resultant of the load acts on a rigid boundary, so it has no uniform traction.
            _ if is_rigid && condition.force.is_some() => glyph.force = condition.force.map(xy),
            ConditionKind::Displacement { along, value } => {
                let [prescribed, ..] = problem
                    .mesh()
                    .value_on_face(face, point.at, |position| [value.at(&point.with_position(position)), 0.0, 0.0]);
                let prescribed = Some(if prescribed.is_finite() { prescribed } else { 0.0 });
                match along {
                    DisplacementComponent::Axis(axis) => glyph.displacement[*axis] = prescribed,
                    DisplacementComponent::Normal => glyph.on_rollers = prescribed,
                }
            }
            // The tractions on the two sides of an interface almost cancel.
            ConditionKind::Load(load) if load.kind == LoadKind::Stress && problem.mesh().opposite(face).is_some() => {}
            ConditionKind::Load(load) => {
                let at = |position| (load.traction)(&point.with_position(position), in_plane(glyph.normal));
                let traction = problem.mesh().value_on_face(face, point.at, at);
                glyph.traction = [0, 1].map(|i| glyph.traction[i] + traction[i]);
            }
            ConditionKind::Force(force) => glyph.force = Some(xy(*force)),
            ConditionKind::Rigid(rigid) => {
                glyph.is_rigid = true;
                glyph.moment = Some(rigid.moment[2]).filter(|moment| *moment != 0.0);
                glyph.rotation = rigid.rotation.and_then(|angles| angles[2]).filter(|angle| *angle != 0.0);
            }
            _ => {}
        }
    }
    for i in 0..2 {
        if glyph.displacement[i].is_some() || !glyph.traction[i].is_finite() {
            glyph.traction[i] = 0.0;
        }
    }
    glyph
}
