//! Contact along each crack, as results.

use tipfield_results::{CrackContact, Stretch};
use tipfield_solver::{Solution, Touching};

pub(super) fn results(solution: &Solution) -> Vec<CrackContact> {
    solution.contact().iter().map(|crack| result(crack, solution.mesh().is_solid())).collect()
}

fn result(
    tipfield_solver::CrackContact { nodes, force }: &tipfield_solver::CrackContact,
    is_solid: bool,
) -> CrackContact {
    let column = |value: fn(&Touching) -> f64| nodes.iter().map(|node| value(node) + 0.0).collect();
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
        parts: if is_solid { Vec::new() } else { parts(nodes) },
        normal_force: force[0] + 0.0,
        shear_force: force[1] + 0.0,
    }
}

fn parts(nodes: &[Touching]) -> Vec<Stretch> {
    let mut parts: Vec<Stretch> = Vec::new();
    for run in nodes.chunk_by(|a, b| a.state == b.state) {
        let mut from = run[0].distance;
        if let Some(before) = parts.last_mut() {
            from = before.to.midpoint(from);
            before.to = from;
        }
        parts.push(Stretch { state: run[0].state, from, to: run[run.len() - 1].distance });
    }
    parts
}
