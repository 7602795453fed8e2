//! Limits on input. They lie well above real use, and are checked before memory is taken.

/// Bytes in a case or law file.
pub const TEXT_BYTES: u64 = 1 << 20;
/// Bytes in a mesh file.
pub const MESH_BYTES: u64 = 2 << 30;
/// Bytes and rows in a table of measurements.
pub const TABLE_BYTES: u64 = 128 << 20;
pub const TABLE_ROWS: usize = 1_000_000;
/// Levels of nesting in a YAML file.
pub const YAML_DEPTH: usize = 32;
/// Values in a YAML file, once its aliases are expanded.
pub const YAML_VALUES: usize = 200_000;
/// Bytes of text in a YAML file, once its aliases are expanded.
pub const YAML_BYTES: usize = 16 << 20;
/// Levels of nesting in a formula, where each term of a sum or product counts as one.
pub const FORMULA_DEPTH: usize = 200;
/// Scalar operations in a law or a formula.
pub const OPERATIONS: usize = 20_000;
/// Runs in a case: sweep values times levels.
pub const RUNS: usize = 10_000;
/// Unknowns in one run.
pub const UNKNOWNS: usize = 20_000_000;
