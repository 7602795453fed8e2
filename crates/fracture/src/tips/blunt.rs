//! Warnings for slits and slender slots that have no sharp tip. They end in a keyhole, in a blunt root, or on rollers
//! that are not exactly in line with them.

use std::f64::consts::PI;

use tipfield_mesh::geometry::{Pair, cross_z, distance, dot, format_point, length, minus, unit};
use tipfield_results::{Code, Warning};
use tipfield_solver::boundary_curve::{BoundaryCurve, Direction, STRAIGHT_ANGLE};

/// The lengths over which a slot is examined from its root, as fractions of the diameter of the body.
const SLOT_LENGTHS: [f64; 2] = [0.01, 0.1];
/// A slot resembles a crack if its faces stay within this fraction of the examined length from one line.
const SLENDERNESS: f64 = 0.05;

/// A warning for each slot that has no sharp tip. `known` lists the tips, and the roots that already have a warning.
pub(super) fn warnings(boundary: &BoundaryCurve, known: &[Pair]) -> Vec<Warning> {
    let mesh = boundary.mesh;
    let mut known = known.to_vec();
    let mut warnings = Vec::new();
    for node in boundary.nodes() {
        let at = mesh.xy(node);
        let is_new = |slot_length: f64| known.iter().all(|other| distance(*other, at) > slot_length);
        let rollers = [Direction::Backward, Direction::Forward]
            .into_iter()
            .find(|&direction| ends_rollers(boundary, node, direction));
        if rollers.is_none() && boundary.interior_angle(node) < PI + STRAIGHT_ANGLE {
            continue;
        }
        let is_root = |slot_length: f64| is_new(slot_length) && is_slot(boundary, node, rollers, slot_length);
        if SLOT_LENGTHS.iter().any(|fraction| is_root(fraction * mesh.diameter())) {
            let cause = match rollers {
                Some(_) => {
                    "rollers end there on what seems to be the crack of a half model, but the crack face is not in \
                     line with them"
                }
                None => "a slit or a slender slot ends there, and its end is not sharp",
            };
            warnings.push(Code::NoTip.warning(format!(
                "no stress intensity factor can be computed at {}: {cause}; mesh the crack with a single node at its \
                 tip",
                format_point(at)
            )));
            known.push(at);
        }
    }
    if known.is_empty() {
        warnings.extend(mesh.slit_within_a_component().map(|at| {
            Code::NoTip.warning(format!(
                "no stress intensity factor can be computed for the slit at {at}: it has no tip inside the body"
            ))
        }));
    }
    warnings
}

/// Whether the boundary has rollers in one `direction` from a node, and a free face in the other.
fn ends_rollers(boundary: &BoundaryCurve, node: usize, direction: Direction) -> bool {
    let Some((ahead, behind)) = boundary.next(node, direction).zip(boundary.next(node, direction.reversed())) else {
        return false;
    };
    boundary.is_constrained(node)
        && !boundary.is_constrained(boundary.far_end(behind, direction.reversed()))
        && boundary.dirichlet.is_on_rollers(ahead)
}

/// Whether the boundary follows one line from a node for `slot_length`: in both directions, or away from its `rollers`.
fn is_slot(boundary: &BoundaryCurve, node: usize, rollers: Option<Direction>, slot_length: f64) -> bool {
    let at = boundary.mesh.xy(node);
    let mut offsets: Vec<Pair> = Vec::new();
    let mut ends: Vec<Pair> = Vec::new();
    for direction in
        [Direction::Backward, Direction::Forward].into_iter().filter(|direction| Some(*direction) != rollers)
    {
        let nodes = boundary
            .walk(node, direction)
            .map(|face| boundary.far_end(face, direction))
            .take_while(|&next| next != node);
        let mut end = None;
        // The face of a half model's crack is free.
        let free = nodes.take_while(|&next| rollers.is_none() || !boundary.is_constrained(next));
        for offset in free.map(|next| minus(boundary.mesh.xy(next), at)) {
            offsets.push(offset);
            if length(offset) >= slot_length {
                end = Some(offset);
                break;
            }
        }
        let Some(end) = end else { return false };
        ends.push(end);
    }
    let behind_rollers =
        rollers.and_then(|direction| Some(boundary.tangent_at_near_end(boundary.next(node, direction)?, direction)));
    let line = behind_rollers.unwrap_or(unit(ends[0]));
    // The two faces of a thin sliver of material are in the opposite order.
    let is_void = ends.len() == 1 || cross_z(ends[0], ends[1]) >= -boundary.mesh.tolerance() * slot_length;
    let is_on_line = |offset: &Pair| cross_z(line, *offset).abs() <= SLENDERNESS * slot_length.max(length(*offset));
    is_void && ends.iter().all(|end| dot(*end, line) > 0.0) && offsets.iter().all(is_on_line)
}
