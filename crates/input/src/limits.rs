//! Limits on the size of input. They are far above practical sizes, and are checked before memory is allocated.

/// The maximum size of a case file or a law file, in bytes.
pub const TEXT_BYTES: u64 = 1 << 20;
/// The maximum size of a mesh file, in bytes.
pub const MESH_BYTES: u64 = 2 << 30;
/// The maximum size of a table of measurements, in bytes.
pub const TABLE_BYTES: u64 = 128 << 20;
/// The maximum number of rows in a table of measurements.
pub const TABLE_ROWS: usize = 1_000_000;
/// The maximum length of one line of a table of measurements, in bytes.
pub const TABLE_LINE_BYTES: usize = 1 << 18;
/// The maximum depth of nesting in a YAML file.
pub const YAML_DEPTH: usize = 32;
/// The maximum number of values in a YAML file, after its aliases are expanded.
pub const YAML_VALUES: usize = 200_000;
/// The maximum number of bytes of text in a YAML file, after its aliases are expanded.
pub const YAML_BYTES: usize = 16 << 20;
/// The maximum depth of nesting in a formula. Each term of a sum or a product counts as one level.
pub const FORMULA_DEPTH: usize = 200;
/// The maximum number of scalar operations in a constitutive law or a formula.
pub const OPERATIONS: usize = 20_000;
/// The maximum number of runs in a case: the number of sweep values times the number of mesh levels.
pub const RUNS: usize = 10_000;
/// The maximum number of time steps in one run.
pub const STEPS: usize = 100_000;
/// The maximum number of unknowns in one run.
pub const UNKNOWNS: usize = 20_000_000;
