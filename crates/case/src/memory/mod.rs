//! Checks in advance whether a run fits in memory. Otherwise the process would abort or be killed long after it
//! started.

mod estimate;

pub use estimate::{MemoryEstimate, MeshSize, SolveOptions};
use tipfield_input::{Diagnostic, Place};
use tipfield_machine::{
    FIRST_ARENA, GIB, MIB, MemoryKind, MemoryLimit, STACK_BYTES, is_check_disabled, limits_at_start,
};
use tipfield_results::text::number;

/// The resident memory of the program when it solves nothing.
const BASE_RESIDENT: f64 = 16.0 * MIB;
/// The address space of the program's code and libraries.
const CODE_ADDRESS_SPACE: f64 = 32.0 * MIB;
/// The estimates are slightly low. An estimate times this factor is certainly enough.
const SAFETY_FACTOR: f64 = 3.0;

/// The error that a run needs more memory than a limit allows.
pub struct MemoryShortage {
    needed: f64,
    limit: &'static MemoryLimit,
}

impl MemoryShortage {
    pub fn at(&self, place: &Place) -> Diagnostic {
        let cause = format!(
            "not enough memory: solving on this mesh needs at least {}, but only {} is available {}",
            format_bytes(self.needed),
            format_bytes(self.limit.bytes),
            self.limit.origin
        );
        let help = match self.limit.kind {
            MemoryKind::Resident => "allow more memory, or use fewer cells or levels",
            MemoryKind::Reserved => "raise the limit, or use fewer cells, levels or threads",
        };
        place.error(cause).help(format!(
            "{help}; the direct method needs over ten times the memory of the default method; \
             use `--no-memory-check` to try anyway"
        ))
    }
}

fn format_bytes(bytes: f64) -> String {
    if bytes < GIB { format!("{:.0} MiB", bytes / MIB) } else { format!("{} GiB", number(bytes / GIB, 3)) }
}

/// Rejects a run that cannot fit in memory, unless the user has disabled the check.
pub fn check(estimate: MemoryEstimate) -> Result<(), MemoryShortage> {
    largest_shortage(estimate).filter(|_| !is_check_disabled()).map_or(Ok(()), Err)
}

/// Whether adaptive refinement may go on to a mesh with this estimate. It leaves a margin, since stopping keeps the
/// results of the last mesh, and running out of memory would lose them.
pub fn allows_growth_to(estimate: MemoryEstimate) -> bool {
    is_check_disabled() || fit_together(&[estimate])
}

fn largest_shortage(estimate: MemoryEstimate) -> Option<MemoryShortage> {
    let mut shortages = Vec::new();
    for limit in limits_at_start() {
        let needed = match limit.kind {
            MemoryKind::Resident => BASE_RESIDENT + estimate.resident,
            MemoryKind::Reserved => {
                (rayon::current_num_threads() * STACK_BYTES) as f64
                    + (CODE_ADDRESS_SPACE + estimate.reserved).max(FIRST_ARENA)
            }
        };
        if needed > limit.bytes {
            shortages.push(MemoryShortage { needed, limit });
        }
    }
    let excess = |shortage: &MemoryShortage| shortage.needed - shortage.limit.bytes;
    shortages.into_iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))
}

/// Whether these runs certainly fit in memory at the same time.
pub fn fit_together(estimates: &[MemoryEstimate]) -> bool {
    let mut total = MemoryEstimate { resident: 0.0, reserved: FIRST_ARENA };
    for estimate in estimates {
        total.resident += SAFETY_FACTOR * estimate.resident;
        total.reserved += SAFETY_FACTOR * estimate.reserved;
    }
    largest_shortage(total).is_none()
}
