//! Whether a run fits in memory. One that does not would end in an abort or a kill, long after it began.

mod need;

pub use need::{Need, Size, Solve};
use tipfield_input::{Diagnostic, Place};
use tipfield_memory::{Counts, FIRST_ARENA, GIB, Limit, MIB, STACK_BYTES, is_overruled, limits_at_start};
use tipfield_results::text::number;

/// What the program takes with nothing to solve.
const PROGRAM: f64 = 16.0 * MIB;
/// The address space of its code and libraries.
const CODE: f64 = 32.0 * MIB;
/// The estimates are on the low side. This many times one is surely enough.
const AMPLE: f64 = 3.0;
/// A run needs more than a limit allows.
pub struct Shortage {
    needed: f64,
    limit: &'static Limit,
}

impl Shortage {
    pub fn at(&self, place: &Place) -> Diagnostic {
        let cause = format!(
            "not enough memory: solving on this mesh needs at least {}, and {} is at hand {}",
            show(self.needed),
            show(self.limit.bytes),
            self.limit.origin
        );
        let help = match self.limit.counts {
            Counts::Resident => "allow more memory, or use fewer cells or levels",
            Counts::Reserved => "raise the limit, or use fewer cells, levels or threads",
        };
        place.error(cause).help(format!(
            "{help}; the direct method takes over ten times the memory of the default; `--no-memory-check` tries anyway"
        ))
    }
}

fn show(bytes: f64) -> String {
    if bytes < GIB { format!("{:.0} MiB", bytes / MIB) } else { format!("{} GiB", number(bytes / GIB, 3)) }
}

/// Refuses a run that cannot fit, unless the user has overruled that.
pub fn check(need: Need) -> Result<(), Shortage> {
    largest_shortage(need).filter(|_| !is_overruled()).map_or(Ok(()), Err)
}

fn largest_shortage(need: Need) -> Option<Shortage> {
    let mut shortages = Vec::new();
    for limit in limits_at_start() {
        let needed = match limit.counts {
            Counts::Resident => PROGRAM + need.resident,
            Counts::Reserved => {
                (rayon::current_num_threads() * STACK_BYTES) as f64 + (CODE + need.reserved).max(FIRST_ARENA)
            }
        };
        if needed > limit.bytes {
            shortages.push(Shortage { needed, limit });
        }
    }
    let excess = |shortage: &Shortage| shortage.needed - shortage.limit.bytes;
    shortages.into_iter().max_by(|a, b| excess(a).total_cmp(&excess(b)))
}

/// Whether these runs surely fit all at once.
pub fn has_ample_room(needs: &[Need]) -> bool {
    let mut total = Need { resident: 0.0, reserved: FIRST_ARENA };
    for need in needs {
        total.resident += AMPLE * need.resident;
        total.reserved += AMPLE * need.reserved;
    }
    largest_shortage(total).is_none()
}
