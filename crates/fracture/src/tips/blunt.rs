//! Slits and slender slots that end in no tip: in a keyhole, in a blunt root, or on rollers that are not quite in line.

use std::f64::consts::PI;

use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, format_point, length, minus, unit};
use tipfield_results::{Code, Warning};
use tipfield_solver::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE};

/// A slot is followed from its root for each of these shares of the body.
const LENGTHS: [f64; 2] = [0.01, 0.1];
/// It seems to be a crack if its faces keep within this share of that length from one line.
const SLENDER: f64 = 0.05;

/// `known` are the places of the tips, and of the roots that have a warning already.
pub(super) fn warnings(outline: &BoundaryCurve, known: &[Pair]) -> Vec<Warning> {
    let mesh = outline.mesh;
    let mut known = known.to_vec();
    let mut warnings = Vec::new();
    for node in outline.nodes() {
        let at = mesh.xy(node);
        let is_new = |reach: f64| known.iter().all(|other| distance(*other, at) > reach);
        let rollers =
            [Direction::Backward, Direction::Forward].into_iter().find(|&way| ends_rollers(outline, node, way));
        if rollers.is_none() && outline.angle(node) < PI + STRAIGHT_ANGLE {
            continue;
        }
        let is_root = |reach: f64| is_new(reach) && is_slot(outline, node, rollers, reach);
        if LENGTHS.iter().any(|share| is_root(share * mesh.diameter())) {
            let cause = match rollers {
                Some(_) => {
                    "rollers end there on what seems to be the crack of a half model, and its face is not in line with them"
                }
                None => "a slit or a slender slot ends there, and its end is not sharp",
            };
            warnings.push(Code::NoTip.warning(format!(
                "no K can be given at {}: {cause}; give a crack one node at its tip",
                format_point(at)
            )));
            known.push(at);
        }
    }
    if known.is_empty() {
        warnings.extend(mesh.slit_within_a_component().map(|at| {
            Code::NoTip.warning(format!("no K can be given for the slit at {at}: it has no tip within the body"))
        }));
    }
    warnings
}

/// Whether rollers lead one way from a node, and a free face the other.
fn ends_rollers(outline: &BoundaryCurve, node: usize, way: Direction) -> bool {
    let Some((ahead, behind)) = outline.next(node, way).zip(outline.next(node, way.reversed())) else { return false };
    outline.is_constrained(node)
        && !outline.is_constrained(outline.far_end(behind, way.reversed()))
        && outline.dirichlet.are_rollers(ahead)
}

/// Whether the boundary runs from a node along one line for some `reach`: both ways, or away from its `rollers`.
fn is_slot(outline: &BoundaryCurve, node: usize, rollers: Option<Direction>, reach: f64) -> bool {
    let at = outline.mesh.xy(node);
    let mut arms: Vec<Pair> = Vec::new();
    let mut ends: Vec<Pair> = Vec::new();
    for way in [Direction::Backward, Direction::Forward].into_iter().filter(|way| Some(*way) != rollers) {
        let nodes = outline.walk(node, way).map(|face| outline.far_end(face, way)).take_while(|&next| next != node);
        let mut end = None;
        // The face of a half model's crack is free.
        let free = nodes.take_while(|&next| rollers.is_none() || !outline.is_constrained(next));
        for arm in free.map(|next| minus(outline.mesh.xy(next), at)) {
            arms.push(arm);
            if length(arm) >= reach {
                end = Some(arm);
                break;
            }
        }
        let Some(end) = end else { return false };
        ends.push(end);
    }
    let behind_rollers = rollers.and_then(|way| Some(outline.toward_near_end(outline.next(node, way)?, way)));
    let line = behind_rollers.unwrap_or(unit(ends[0]));
    // The two faces of a thin sliver of the body lie the other way round.
    let is_void = ends.len() == 1 || cross_z(ends[0], ends[1]) >= -outline.mesh.tolerance() * reach;
    let is_on_line = |arm: &Pair| cross_z(line, *arm).abs() <= SLENDER * reach.max(length(*arm));
    is_void && ends.iter().all(|end| dot(*end, line) > 0.0) && arms.iter().all(is_on_line)
}
