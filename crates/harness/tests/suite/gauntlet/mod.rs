//! Random problems of every kind. Every solution must be in equilibrium, and must agree with the solution by sparse LU.
//!
//! `GAUNTLET_SEEDS=0..3000 cargo test gauntlet -- --nocapture` runs more problems, and prints their outcomes and
//! the most work that one took.

mod laws;
mod plates;
pub mod work;

use plates::Plate;
use rayon::prelude::*;
use tipfield::{Method, Settings, Solution, SolveError};

use work::Work;

use crate::support::seeds;

/// The relative tolerances on global equilibrium, and on the differences between two solutions.
const EQUILIBRIUM_TOLERANCE: f64 = 1e-5;
const DISPLACEMENT_TOLERANCE: f64 = 1e-5;
const STRESS_TOLERANCE: f64 = 1e-4;
/// An accuracy warning on K is a false alarm if a finer mesh changes K by less than this fraction.
const CONVERGED_K: f64 = 0.02;
const ACCURACY_WARNINGS: [&str; 2] = ["k-differs-from-j", "k-differs-from-opening"];

/// The bounds on the work of the default method for one plate, on all of its meshes. A plate that is refused has first
/// been followed along its equilibrium path.
const MAX_WORK_IF_SOLVED: Work = Work { newton_steps: 100, factorisations: 20 };
const MAX_WORK_IF_REFUSED: Work = Work { newton_steps: 1200, factorisations: 200 };

#[derive(PartialEq)]
enum Outcome {
    /// Both methods solved the problem, and their solutions agree.
    Agreed,
    /// Only one method solved the problem, and its solution is in equilibrium.
    SolvedOnlyBy(Method),
    Refused,
    Wrong(String),
}

struct Trial {
    outcome: Outcome,
    is_convex: bool,
    /// Whether the default method found a solution, and the work that it took.
    is_solved: bool,
    work: Work,
}

fn run(seed: u64) -> Trial {
    let plate = Plate::random(seed, 0);
    let (auto, work) = work::solve(&plate.problem, &Settings::default());
    let direct = plate.problem.solve(&Settings::default().with_method(Method::Direct));
    Trial { is_solved: auto.is_ok(), outcome: judge(seed, &plate, [auto, direct]), is_convex: plate.is_convex, work }
}

fn judge(seed: u64, plate: &Plate, outcomes: [Result<Solution, SolveError>; 2]) -> Outcome {
    let wrong = |what: String| Outcome::Wrong(format!("seed {seed}, {}: {what}", plate.description));
    for outcome in &outcomes {
        let solution = match outcome {
            Ok(solution) => solution,
            Err(SolveError::NoSolution(failure)) if failure.is_limit && plate.is_convex => {
                return wrong(format!("a convex law carries any load, yet: {failure}"));
            }
            Err(_) => continue,
        };
        let imbalance = plate.imbalance(solution);
        if imbalance > EQUILIBRIUM_TOLERANCE {
            return wrong(format!("the loads and the reactions have a relative net force of {imbalance:e}"));
        }
        let warning =
            solution.tips().into_iter().flat_map(|tip| tip.warning_codes).find(|code| ACCURACY_WARNINGS.contains(code));
        if let Some(warning) = warning.filter(|_| k_is_converged(seed, solution)) {
            return wrong(format!("a false alarm: {warning}"));
        }
    }
    match &outcomes {
        [Ok(auto), Ok(direct)] => difference(auto, direct).map_or(Outcome::Agreed, wrong),
        [Ok(_), Err(_)] => Outcome::SolvedOnlyBy(Method::Auto),
        [Err(_), Ok(_)] => Outcome::SolvedOnlyBy(Method::Direct),
        [Err(_), Err(_)] => Outcome::Refused,
    }
}

fn k_is_converged(seed: u64, solution: &Solution) -> bool {
    let finer = Plate::random(seed, 1).problem.solve(&Settings::default()).unwrap();
    let [coarse, fine] = [solution, &finer].map(|solution| solution.tips()[0].intensity().unwrap());
    let change = (coarse.k1 - fine.k1).hypot(coarse.k2 - fine.k2) / fine.k1.hypot(fine.k2);
    println!("seed {seed}: K has an accuracy warning, and a finer mesh moves it by {:.1}%", 100.0 * change);
    change < CONVERGED_K
}

fn difference(auto: &Solution, direct: &Solution) -> Option<String> {
    let [ours, theirs] = [auto, direct].map(|solution| solution.displacements().as_flattened());
    let largest = theirs.iter().fold(0.0, |largest, u| u.abs().max(largest));
    let distance = ours.iter().zip(theirs).fold(0.0, |distance, (a, b)| (a - b).abs().max(distance));
    if distance > DISPLACEMENT_TOLERANCE * largest {
        return Some(format!("the displacements differ by {:e}", distance / largest));
    }
    let [ours, theirs] = [auto, direct].map(|solution| solution.range("T22").unwrap());
    let distance = (ours[0] - theirs[0]).abs().max((ours[1] - theirs[1]).abs()) / theirs[0].abs().max(theirs[1].abs());
    (distance > STRESS_TOLERANCE).then(|| format!("the extremes of T22 differ by {distance:e}"))
}

#[test]
fn every_solution_is_in_equilibrium_and_agrees_with_sparse_lu() {
    let trials: Vec<Trial> =
        seeds("GAUNTLET_SEEDS", 0..40).collect::<Vec<_>>().into_par_iter().with_max_len(1).map(run).collect();
    let count = |kind: Outcome| trials.iter().filter(|trial| trial.outcome == kind).count();
    let mut wrong = Vec::new();
    for trial in &trials {
        if let Outcome::Wrong(what) = &trial.outcome {
            wrong.push(what.as_str());
        }
    }
    let convex: Vec<&Outcome> = trials.iter().filter(|trial| trial.is_convex).map(|trial| &trial.outcome).collect();
    let by_default = |outcome: &&&Outcome| matches!(outcome, Outcome::Agreed | Outcome::SolvedOnlyBy(Method::Auto));
    let solved = convex.iter().filter(by_default).count();
    println!(
        "of {} plates, {} were solved alike by both methods, {} by one, {} by neither, and {} wrongly; the default \
         solved {solved} of the {} convex ones",
        trials.len(),
        count(Outcome::Agreed),
        count(Outcome::SolvedOnlyBy(Method::Auto)) + count(Outcome::SolvedOnlyBy(Method::Direct)),
        count(Outcome::Refused),
        wrong.len(),
        convex.len()
    );
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    for (is_solved, bound) in [(true, MAX_WORK_IF_SOLVED), (false, MAX_WORK_IF_REFUSED)] {
        let mut worst = Work::default();
        for Trial { work, .. } in trials.iter().filter(|trial| trial.is_solved == is_solved) {
            worst.newton_steps = worst.newton_steps.max(work.newton_steps);
            worst.factorisations = worst.factorisations.max(work.factorisations);
        }
        println!("the most work for a plate that was {}: {worst:?}", if is_solved { "solved" } else { "refused" });
        assert!(worst.newton_steps <= bound.newton_steps && worst.factorisations <= bound.factorisations);
    }
    // A solver that rejected every problem would pass the assertion above, so most problems must be solved.
    assert!(4 * count(Outcome::Agreed) >= 3 * trials.len() && 100 * solved >= 97 * convex.len());
}
