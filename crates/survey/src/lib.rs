//! A survey of problems with known answers, which measures how often the error estimates hold.
//!
//! Each problem is a specimen on a seeded random mesh. It is solved on three levels, and again with a requested accuracy.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod findings;
mod meshes;
mod reference;
mod samples;
mod specimens;

use meshes::Grid;
use reference::Truth;
pub use reference::compute_references;
use samples::Samples;
use specimens::Specimen;
use tipfield_algebra::parallel;
use tipfield_results::{CaseResults, Check, Evidence};

const MESHES_PER_SPECIMEN: u64 = 7;
const LEVELS: usize = 3;
/// A request that needs more unknowns is not met, which keeps the survey short.
const MAX_UNKNOWNS: usize = 80_000;
const TOLERANCES: [f64; 4] = [1e-2, 3e-3, 1e-3, 3e-4];
/// The accuracy that is requested of a solid. Its unknowns grow as the inverse of the error.
const SOLID_TOLERANCE: f64 = 0.03;
/// The quick part takes one plane specimen in this many, on one mesh of at most this resolution.
const QUICK_STRIDE: usize = 3;
const QUICK_RESOLUTION: f64 = 6.0;

/// A function that solves and checks the case in a text.
pub type Solve = dyn Fn(&str) -> Result<CaseResults, String> + Sync;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// A part that takes a few seconds.
    Quick,
    Whole,
}

pub struct Findings {
    pub problems: usize,
    pub checks: Vec<Check>,
    pub evidence: Evidence,
}

pub fn survey(extent: Extent, solve: &Solve) -> Result<Findings, String> {
    let specimens = specimens::specimens();
    let truths = Truth::of_all(&specimens)?;
    let mut problems = Vec::new();
    for (index, (specimen, truth)) in specimens.iter().zip(&truths).enumerate() {
        let meshes = match extent {
            Extent::Whole => MESHES_PER_SPECIMEN,
            Extent::Quick => u64::from(index % QUICK_STRIDE == 0 && !specimen.is_solid()),
        };
        problems.extend((0..meshes).map(|mesh| Problem {
            specimen,
            truth,
            seed: MESHES_PER_SPECIMEN * index as u64 + mesh,
        }));
    }
    let mut samples = Samples::default();
    for of_problem in parallel::map(problems, |problem| problem.solve(extent, solve)) {
        samples.append(of_problem?);
    }
    Ok(Findings {
        problems: samples.problems,
        checks: findings::checks(&samples, extent),
        evidence: findings::evidence(&samples),
    })
}

struct Problem<'a> {
    specimen: &'a Specimen,
    truth: &'a Truth,
    seed: u64,
}

impl Problem<'_> {
    fn solve(&self, extent: Extent, solve: &Solve) -> Result<Samples, String> {
        let mut random = fastrand::Rng::with_seed(self.seed);
        let mut grid = Grid::random(self.specimen, &mut random);
        let mut tolerance = TOLERANCES[random.u32(..TOLERANCES.len() as u32) as usize];
        if self.specimen.is_solid() {
            tolerance = SOLID_TOLERANCE;
        } else if extent == Extent::Quick {
            grid.resolution = grid.resolution.min(QUICK_RESOLUTION);
            tolerance = tolerance.max(TOLERANCES[1]);
        }
        let label = format!("{} ({grid})", self.specimen.name);
        let mut samples = Samples::default();
        samples.add_levels(&solve(&grid.case(self.specimen, LEVELS))?, self.truth, &label);

        let has_crack = self.truth.get("tips.0.J").is_some();
        let others = if self.specimen.is_solid() { Vec::new() } else { samples::requestable(self.truth, tolerance) };
        let mut request = format!("tolerance: {tolerance}, max_unknowns: {MAX_UNKNOWNS}");
        if !others.is_empty() && (!has_crack || random.bool()) {
            request += &format!(", of: [{}]", others[random.u32(..others.len() as u32) as usize]);
        }
        let can_be_bisected = grid.has_simplices || !self.specimen.is_solid();
        if can_be_bisected && (has_crack || !others.is_empty()) {
            let case = format!("{}accuracy: {{{request}}}\n", grid.case(self.specimen, 1));
            samples.add_request(&solve(&case).map_err(|cause| format!("{label}: {cause}"))?, self.truth, &label);
        }
        Ok(samples)
    }
}
