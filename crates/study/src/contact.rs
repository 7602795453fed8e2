//! Converts the contact state along each crack into results.

use tipfield_results::{ContactInterval, CrackContact};
use tipfield_solver::{ContactNode, Solution};

pub(super) fn results(solution: &Solution) -> Vec<CrackContact> {
    solution.contact().iter().map(|crack| result(crack, solution.mesh().is_solid())).collect()
}

fn result(
    tipfield_solver::CrackContact { nodes, force }: &tipfield_solver::CrackContact,
    is_solid: bool,
) -> CrackContact {
    let column = |value: fn(&ContactNode) -> f64| nodes.iter().map(|node| value(node) + 0.0).collect();
    let column_if = |is_given: bool, value| if is_given { column(value) } else { Vec::new() };
    CrackContact {
        s: column_if(!is_solid, |node| node.distance),
        z: column_if(is_solid, |node| node.at[2]),
        area: column_if(is_solid, |node| node.area),
        x: column(|node| node.at[0]),
        y: column(|node| node.at[1]),
        gap: column(|node| node.gap),
        slip: column(|node| node.slip),
        pressure: column(|node| node.pressure),
        shear: column(|node| node.shear),
        state: nodes.iter().map(|node| node.state).collect(),
        parts: if is_solid { Vec::new() } else { intervals(nodes) },
        normal_force: force[0] + 0.0,
        shear_force: force[1] + 0.0,
    }
}

/// Splits a crack into intervals with the same contact state. Neighbouring intervals meet midway between their nodes.
fn intervals(nodes: &[ContactNode]) -> Vec<ContactInterval> {
    let mut intervals: Vec<ContactInterval> = Vec::new();
    for group in nodes.chunk_by(|a, b| a.state == b.state) {
        let mut from = group[0].distance;
        if let Some(previous) = intervals.last_mut() {
            from = previous.to.midpoint(from);
            previous.to = from;
        }
        intervals.push(ContactInterval { state: group[0].state, from, to: group[group.len() - 1].distance });
    }
    intervals
}
