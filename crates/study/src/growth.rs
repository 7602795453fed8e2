//! The results and the warnings of one step of a growing crack.

use tipfield_results::text::number;
use tipfield_results::{Code, Run};
use tipfield_solver::{BAND_REMEDY, BandDefect, DamageReport, Growth, Solution};

use crate::postprocess::components;

/// A law that is this much stiffer in the band than along the way there is near its pole or its limiting strain.
const MAX_STIFFENING: f64 = 1.5;

pub(super) fn add(solution: &Solution, growth: Growth, report: &DamageReport, run: &mut Run) {
    run.growth.crack_measure = Some(report.crack_measure);
    // The boundaries of a manufactured solution have no names.
    for (boundary, displacement) in solution.boundary_displacements().into_iter().filter(|_| run.errors.is_none()) {
        run.growth.displacements.insert(boundary.to_owned(), components(solution, displacement));
    }
    if report.misses_initial {
        run.warnings.push(Code::InitialMissed.warning(
            "`growth.initial` is zero at every node, so the body starts intact; let its damage cover a line of nodes",
        ));
    }
    if growth.length > solution.mesh().diameter() {
        run.warnings.push(Code::LengthTooLarge.warning(
            "`growth.length` is larger than the body, so the damage spreads over all of it, and no crack forms; check its unit",
        ));
    }
    if let Some(BandDefect { value: width, at }) = report.coarse_cell {
        let remedy = if growth.cell_size.is_some() { "lower `growth.cell_size`" } else { "refine the mesh there" };
        run.warnings.push(Code::CoarseBand.warning(format!(
            "the cells across the damage at {at} are {} times its `length` wide, so a crack there is about {}% too tough; {remedy}, \
             to half of that length or less",
            number(width, 2),
            number(100.0 * width / growth.model.normalisation(), 2)
        )));
    }
    let BandDefect { value: stiffening, at } = report.stiffening;
    if stiffening > MAX_STIFFENING {
        run.warnings.push(Code::BandAtLimit.warning(format!(
            "the strain in the band of the crack at {at} is near a pole or a limit of the law, so the crack cannot open \
             freely, and the forces are too large; {BAND_REMEDY}"
        )));
    }
}
