//! Timing a case, with enough repeats to tell a change from noise.

use std::hint::black_box;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use rayon::prelude::*;
use tipfield_case::{Case, Origin, ParameterOverride};
use tipfield_input::Diagnostic;
use tipfield_results::CaseResults;

use crate::checks::speed::Speed;
use crate::schedule::solve_in_memory;

const MIN_REPEATS: usize = 5;
const MAX_REPEATS: usize = 100;
/// A case is repeated for at least this long, unless it reaches the maximum number of repeats.
const MIN_DURATION: Duration = Duration::from_secs(2);
/// A case that seems to be slower than its baseline is measured up to this many times as long, in case the machine
/// was busy.
const CONFIRMATION_FACTOR: u32 = 4;

/// The results of a case and, if they pass, its speed.
pub struct Timed {
    pub results: CaseResults,
    pub speed: Option<Speed>,
}

/// Times reading, solving and checking a case. Nothing is drawn or stored.
pub fn time_case(
    origin: &Origin,
    overrides: &[ParameterOverride],
    baseline: Option<&Speed>,
    bar: &ProgressBar,
) -> Result<Timed, Diagnostic> {
    // A case is read again for each repeat, because its meshes keep data from a solve.
    let solve = || Ok::<_, Diagnostic>(solve_in_memory(vec![Case::read(origin, overrides)?]).remove(0));
    let results = solve()?;
    if !results.passed {
        return Ok(Timed { results, speed: None });
    }
    let mut speed = Speed::of(&results);
    let began = Instant::now();
    loop {
        speed.reference_seconds.push(reference_seconds());
        let start = Instant::now();
        solve()?;
        speed.seconds.push(start.elapsed().as_secs_f64());
        bar.set_message(format!("{}: repeat {}", results.case, speed.seconds.len()));

        let factor =
            if baseline.is_some_and(|baseline| speed.took_longer_than(baseline)) { CONFIRMATION_FACTOR } else { 1 };
        let repeats = speed.seconds.len() / factor as usize;
        if repeats >= MAX_REPEATS || repeats >= MIN_REPEATS && began.elapsed() >= factor * MIN_DURATION {
            return Ok(Timed { results, speed: Some(speed) });
        }
    }
}

/// The time of a fixed piece of work that resembles a solve: Jacobi sweeps, after each of which all threads wait.
///
/// The work uses no code of the solver, so a slower solver does not change it. Stored baselines rely on its size.
fn reference_seconds() -> f64 {
    const LENGTH: usize = 1 << 18;
    const CHUNK: usize = 1 << 12;
    const SWEEPS: usize = 100;
    let mut old = vec![1.0; LENGTH + 2];
    let mut new = old.clone();
    let start = Instant::now();
    for _ in 0..SWEEPS {
        new[1..=LENGTH].par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, values)| {
            for (value, [left, middle, right]) in values.iter_mut().zip(old[chunk * CHUNK..].array_windows()) {
                *value = 0.25 * (left + right) + 0.5 * middle;
            }
        });
        std::mem::swap(&mut old, black_box(&mut new));
    }
    start.elapsed().as_secs_f64()
}
