//! What this process knows of its machine: the limits on its memory, the processor, and its own binary.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod identity;
mod limits;
mod start_up;

pub use identity::{BUILD, MACHINE};
pub use limits::{MemoryKind, MemoryLimit, disable_check, is_available, is_check_disabled, limits_at_start};
pub use start_up::{FIRST_ARENA, STACK_BYTES, is_address_space_limited, restart_with_small_arenas, threads_that_fit};

pub const KIB: f64 = 1024.0;
pub const MIB: f64 = 1024.0 * KIB;
pub const GIB: f64 = 1024.0 * MIB;
