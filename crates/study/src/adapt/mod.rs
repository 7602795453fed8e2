//! Adaptive mesh refinement: solve, estimate, mark and refine, until the requested accuracy is met.

mod goals;
mod history;
mod marking;
mod obstacle;

use goals::Request;
use history::{History, RelativeError};
use marking::Marking;
use obstacle::Obstacle;
use tipfield_case::memory::{self, MeshSize};
use tipfield_case::{Accuracy, Case};
use tipfield_input::Diagnostic;
use tipfield_mesh::{Bisections, LocalRefinement, Mesh};
use tipfield_results::text::{count, number};
use tipfield_results::{Adaptation, Check, CheckKind, Code, InferenceKind, MeshResults, Run, Timing};
use tipfield_solver::{Problem, Solution};

use crate::pictures::MapSubject;
use crate::{Outcome, Setup, solve_once};

const MAX_MESHES: usize = 25;
/// The number of times that a mesh is marked again, with fewer bisections, if the refined mesh is too large.
const MAX_RETRIES: usize = 3;
/// The bisections that keep a mesh conforming are not planned. They may add this factor to the planned unknowns.
const GROWTH_SLACK: f64 = 1.2;
/// A refinement that a limit restricts to a smaller factor on the unknowns is not worth a solve.
const MIN_GROWTH: f64 = 1.2;

/// A solved mesh, with the indicators from which the next mesh is made.
struct Step {
    run: Run,
    solution: Solution,
    /// The mesh before the solver added any nodes to it.
    mesh: Mesh,
    request: Request,
    marking: Marking,
    /// The quantity that is furthest from its tolerance.
    worst: RelativeError,
}

/// The fixed data of an adaptive refinement.
pub(super) struct Adaptive<'a> {
    pub case: &'a Case,
    pub index: usize,
    pub setup: &'a Setup,
    pub accuracy: &'a Accuracy,
}

impl Adaptive<'_> {
    pub fn solve(&self, with_maps: bool) -> Result<Outcome, Diagnostic> {
        let mut first_mesh = self.first_mesh()?;
        let mut history = History::default();
        let mut timing = Timing::default();
        let mut first = self.solve_on(self.setup.problem.on_mesh(first_mesh.clone()), &mut timing)?;
        if let Some(solution) = &first.solution
            && let Some(smoothed) = self.with_smooth_fronts(&first_mesh, solution)?
        {
            first_mesh = smoothed;
            first = self.solve_on(self.setup.problem.on_mesh(first_mesh.clone()), &mut timing)?;
        }
        let Some(solution) = first.solution else { return Ok(first) };
        let mut step = self.assess(first.run, solution, first_mesh.clone(), &mut history)?;
        let mut obstacle = Obstacle::loss_of_ellipticity(&step.solution);
        while obstacle.is_none() && !step.worst.is_within(self.accuracy.tolerance) {
            match self.refine(&step, &mut history, &mut timing)? {
                Ok(next) => step = next,
                Err(found) => obstacle = Some(found),
            }
        }

        let Step { mut run, solution, mesh, request, marking, worst } = step;
        run.timing = Timing {
            linear_solver: run.timing.linear_solver,
            linear_solver_reason: run.timing.linear_solver_reason,
            ..timing
        };
        let check = self.check(&run, &worst, &history, obstacle.as_ref());
        if self.accuracy.accepts_law_limit
            && worst.value.is_finite()
            && obstacle.as_ref().is_some_and(Obstacle::is_law_limit)
        {
            run.warnings.push(Code::AccuracyLimited.warning(format!("the accuracy of {}", check.detail)));
        } else {
            run.checks.push(check);
        }
        let mut uniform = Vec::new();
        if with_maps && !self.case.plan.presentation.maps.is_empty() {
            let (tips, fronts) = (&tipfield_fracture::tips(&solution), &tipfield_fracture::fronts(&solution).all);
            let errors = Some(&marking.relative_errors()[..]);
            MapSubject { case: self.case, solution: &solution, tips, fronts, errors }.add_to(&mut run);
        }
        if with_maps {
            uniform = self.refine_uniformly(first_mesh, &request, run.dofs);
        }
        let (tolerance, met) = (self.accuracy.tolerance, obstacle.is_none());
        run.adaptation =
            Some(Adaptation { tolerance, met, scales: request.scales, meshes: history.into_results(), uniform });
        Ok(Outcome { run, solution: Some(solution), adapted_mesh: Some(mesh) })
    }

    /// The mesh of the case as quadratic simplices, or as it is if they would be too many.
    fn first_mesh(&self) -> Result<Mesh, Diagnostic> {
        let mesh = self.setup.problem.mesh();
        let mut split = mesh.clone();
        let mut bisections = vec![Bisections::default(); mesh.cells().len()];
        for _ in 0..MAX_MESHES {
            split = split.bisected(&bisections, &|_| false).map_err(|error| self.accuracy.place.error(error))?.mesh;
            // The crack of a half model needs two faces, or it may have no free node that shows where its tip is.
            let short_cracks = Vec::from_iter(split.boundary_cracks().iter().filter(|faces| faces.len() == 1));
            if short_cracks.is_empty() {
                break;
            }
            bisections = vec![Bisections::default(); split.cells().len()];
            short_cracks.iter().for_each(|faces| bisections[faces[0].cell].everywhere = 1);
        }
        Ok(if self.size_limit(&split).is_some() { mesh.clone() } else { split })
    }

    /// The mesh with each polygonal crack front made a smooth curve, if it has such a front.
    fn with_smooth_fronts(&self, mesh: &Mesh, solution: &Solution) -> Result<Option<Mesh>, Diagnostic> {
        let moves = tipfield_fracture::smooth_front_nodes(solution);
        let Some((_, first)) = moves.first() else { return Ok(None) };
        let at = mesh.location(*first);
        let inference = InferenceKind::CurvedFront.with_text(format!(
            "the crack front at {at} has straight edges, and is refined as the smooth curve through their ends; save \
             the mesh with `Mesh.ElementOrder = 2` to give the curve itself"
        ));
        let too_coarse = || {
            let cause = format!("the crack front at {at} is a polygon, and its cells are too flat to be made curved");
            self.accuracy.place.error(cause).help("save the mesh with `Mesh.ElementOrder = 2`")
        };
        mesh.with_moved_nodes(&moves, inference).map(Some).ok_or_else(too_coarse)
    }

    fn solve_on(&self, problem: Problem, total: &mut Timing) -> Result<Outcome, Diagnostic> {
        let outcome = solve_once(self.case, self.index, &Setup { problem, ..*self.setup }, false)?;
        total.add(&outcome.run.timing);
        Ok(outcome)
    }

    /// Computes the error indicators and the estimates of a solved mesh, and adds the mesh to the history.
    fn assess(&self, mut run: Run, solution: Solution, mesh: Mesh, history: &mut History) -> Result<Step, Diagnostic> {
        let request = Request::new(self.case, self.accuracy, &run, &solution)?;
        let mut marking = Marking::new(&request, &run, &solution);
        solution.free_jacobian();
        let errors = history.add(&request, &marking, &mut run);
        marking.set_errors(&errors, self.accuracy.tolerance);
        let worst = errors.into_iter().max_by(RelativeError::compare).unwrap_or_default();
        Ok(Step { run, solution, mesh, request, marking, worst })
    }

    /// Refines the mesh of a step, and solves on it. The inner error is the reason why refinement must stop.
    fn refine(
        &self,
        step: &Step,
        history: &mut History,
        timing: &mut Timing,
    ) -> Result<Result<Step, Obstacle>, Diagnostic> {
        if let Some(obstacle) = history.obstacle(&step.worst).or_else(|| Obstacle::pole(&step.solution)) {
            return Ok(Err(obstacle));
        } else if history.len() == MAX_MESHES {
            return Ok(Err(Obstacle::TooManyMeshes(MAX_MESHES)));
        }
        let refinement = match self.next_mesh(step) {
            Ok(refinement) => refinement,
            Err(obstacle) => return Ok(Err(obstacle)),
        };
        let mesh = refinement.mesh.clone();
        let problem = self.setup.problem.on_refined_mesh(step.solution.as_initial_guess(refinement));
        let Outcome { run, solution, .. } = self.solve_on(problem, timing)?;
        let Some(solution) = solution else {
            return Ok(Err(Obstacle::NoSolution { unknowns: run.dofs, reason: run.reason.unwrap_or_default() }));
        };
        match Obstacle::loss_of_ellipticity(&solution) {
            Some(obstacle) => Ok(Err(obstacle)),
            None => self.assess(run, solution, mesh, history).map(Ok),
        }
    }

    /// The next mesh. It is refined less than planned if it would otherwise grow too much.
    fn next_mesh(&self, step: &Step) -> Result<LocalRefinement, Obstacle> {
        let is_singular = goals::singular_nodes(&step.mesh, &step.solution);
        let limit = self.accuracy.max_unknowns;
        let allowed_growth = limit as f64 / step.run.dofs as f64;
        let target = step.marking.planned_growth(&step.mesh).min(allowed_growth / GROWTH_SLACK.sqrt());
        if target < MIN_GROWTH {
            return Err(Obstacle::MaxUnknowns(limit));
        }
        let mut exponent = 1.0;
        let mut outcome = Err(Obstacle::SmallestCells);
        for _ in 0..=MAX_RETRIES {
            let bisections = step.marking.bisections(&step.mesh, &is_singular, exponent, step.run.linear);
            let refinement =
                step.mesh.bisected(&bisections, &|node| is_singular[node]).map_err(|_| Obstacle::MaxUnknowns(limit))?;
            if refinement.mesh.cells().len() <= step.mesh.cells().len() {
                break;
            }
            let growth = refinement.mesh.nodes().len() as f64 / step.mesh.nodes().len() as f64;
            outcome = self.size_limit(&refinement.mesh).map_or(Ok(refinement), Err);
            if outcome.is_ok() && growth <= GROWTH_SLACK * target {
                break;
            }
            exponent *= if growth > target { target.ln() / growth.ln() } else { 0.5 };
        }
        outcome
    }

    /// The limit that a solve on a mesh would exceed, if there is one.
    fn size_limit(&self, mesh: &Mesh) -> Option<Obstacle> {
        let problem = self.setup.problem.on_mesh(mesh.clone()).in_formulation(self.setup.settings.formulation).ok()?;
        if problem.unknowns() > self.accuracy.max_unknowns {
            return Some(Obstacle::MaxUnknowns(self.accuracy.max_unknowns));
        }
        let needed =
            MeshSize::of_mesh(mesh, mesh.order()).memory_estimate(self.case.solve_options(self.setup.settings.method));
        (!memory::allows_growth_to(needed)).then_some(Obstacle::Memory)
    }

    /// The results on uniform refinements of a mesh, up to about `max_unknowns`.
    fn refine_uniformly(&self, mut mesh: Mesh, request: &Request, max_unknowns: usize) -> Vec<MeshResults> {
        let mut all = Vec::new();
        while let Ok(Outcome { run, solution: Some(_), .. }) =
            self.solve_on(self.setup.problem.on_mesh(mesh.clone()), &mut Timing::default())
        {
            all.push(request.results(&run));
            // The next mesh has up to 2^d times the unknowns, and may have twice as many as the adapted mesh.
            match (run.dofs << (mesh.dimension() - 1) <= max_unknowns).then(|| mesh.refined()) {
                Some(Ok(finer)) if self.size_limit(&finer).is_none() => mesh = finer,
                _ => break,
            }
        }
        all
    }

    fn check(&self, run: &Run, worst: &RelativeError, history: &History, obstacle: Option<&Obstacle>) -> Check {
        let percent = |fraction: f64| format!("{}%", number(100.0 * fraction, 2));
        let reached = match (run.quantities().get(&worst.quantity), run.estimates.get(&worst.quantity)) {
            (Some(value), Some(error)) if worst.value.is_finite() => format!(
                "the largest estimated error is {}, in {} = {} ± {}",
                percent(worst.value),
                worst.quantity,
                number(*value, 7),
                number(*error, 2)
            ),
            _ => format!("the error of {} is not known", worst.quantity),
        };
        let reached = format!("with {} unknowns, after {}, {reached}", run.dofs, count(history.len(), "solve"));
        let tolerance = format!("{}%", number(100.0 * self.accuracy.tolerance, 6));
        let detail = match obstacle {
            None => format!("{tolerance} is met: {reached}"),
            Some(obstacle) => format!("{tolerance} is not met, because {obstacle}; {reached}"),
        };
        Check::new(CheckKind::Other, "accuracy", obstacle.is_none(), detail)
    }
}
