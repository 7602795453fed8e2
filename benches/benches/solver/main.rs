//! Benchmarks from the constitutive kernel up to whole solves, which end with a page of their results. Throughput
//! counts unknowns, unless a group says otherwise.

mod components;
mod measurements;
mod page;
mod solves;

use std::path::Path;
use std::time::{Duration, SystemTime};

use criterion::Criterion;

const GROUPS: [fn(&mut Criterion); 13] = [
    components::kernel,
    components::operator,
    components::memory,
    components::arithmetic,
    components::algebraic_multigrid,
    components::gmsh,
    components::fracture,
    solves::solve,
    solves::contact,
    solves::hard,
    solves::accuracy,
    solves::consolidation,
    solves::scaling,
];

fn main() -> Result<(), String> {
    let began = SystemTime::now();
    let samples = Path::new(env!("CARGO_TARGET_TMPDIR")).with_file_name("criterion");
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .output_directory(&samples)
        .configure_from_args();
    for group in GROUPS {
        group(&mut criterion);
    }
    criterion.final_summary();

    let measurements = measurements::read(&samples, began)?;
    // A command that only lists or tests the benchmarks measures nothing.
    if !measurements.is_empty() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).with_file_name("reports").join("bench");
        page::write(&measurements, &folder)?;
        println!("report: {}", folder.join("index.html").display());
    }
    Ok(())
}
