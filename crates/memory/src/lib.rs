//! The memory that this process may use, and how it starts under a limit.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod limits;
mod start_up;

pub use limits::{Counts, Limit, has_room_for, is_overruled, limits_at_start, overrule};
pub use start_up::{FIRST_ARENA, STACK_BYTES, is_reserving_limited, restart_with_small_arenas, threads_that_fit};

pub const KIB: f64 = 1024.0;
pub const MIB: f64 = 1024.0 * KIB;
pub const GIB: f64 = 1024.0 * MIB;
