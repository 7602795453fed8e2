//! The `boundary:`, `body_force:` and `exact:` sections of a case file: the boundary conditions and the loads.

mod boundary;
pub(crate) mod manufactured;
mod rigid;

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place, Table};
use tipfield_laws::Hypothesis;
use tipfield_mesh::{Location, Mesh};
use tipfield_solver::{Problem, ProblemError};

use self::boundary::{Boundary, Context};
use self::manufactured::ExactSolution;
use crate::formulas::VectorFormula;

#[derive(Clone)]
pub struct Loads {
    pub(crate) boundaries: Vec<Boundary>,
    pub(crate) body_force: Option<VectorFormula>,
    /// The displacement of a manufactured solution.
    pub(crate) exact: Option<VectorFormula>,
    /// The position of the key that gives the boundary conditions, for errors that are found only during the solve.
    boundary_place: Place,
    /// The position of the key that gives the body force.
    force_place: Place,
}

impl Loads {
    /// Reads the boundary conditions and the loads. `case` is the table of the entry `root`.
    pub(crate) fn read(
        root: &Entry,
        case: &Table,
        mesh: &Mesh,
        names: Names,
        hypothesis: Hypothesis,
    ) -> Result<Self, Diagnostic> {
        let body_force = case.optional("body_force", |entry| VectorFormula::read(entry, names, hypothesis))?;
        let exact = case.optional("exact", |entry| VectorFormula::read(entry, names.without_fields(), hypothesis))?;
        if let (Some(entry), Some(_)) = (case.get("body_force"), &exact) {
            return Err(entry
                .error("conflicts with `exact`, which determines the body force")
                .help("keep one of the two"));
        }
        let mut boundaries = Vec::new();
        for (name, entry) in case.named("boundary")? {
            boundaries.push(Boundary::read(
                name,
                &entry,
                Context { mesh, names, hypothesis, has_exact: exact.is_some() },
            )?);
        }
        Ok(Self {
            boundaries,
            body_force,
            exact,
            boundary_place: case.get("boundary").or(case.get("exact")).unwrap_or(root).key_place(),
            force_place: case.get("exact").or(case.get("body_force")).unwrap_or(root).key_place(),
        })
    }

    pub(crate) fn formulas(&self) -> Vec<&Formula> {
        let mut formulas: Vec<&Formula> = self.boundaries.iter().flat_map(Boundary::formulas).collect();
        formulas.extend(self.body_force.iter().chain(&self.exact).flat_map(|vector| &vector.0));
        formulas
    }

    /// Adds the boundary conditions and the body force to a problem.
    pub(crate) fn apply(
        &self,
        mut problem: Problem,
        values: &[f64],
        exact: Option<ExactSolution>,
    ) -> Result<Problem, Diagnostic> {
        for boundary in &self.boundaries {
            for condition in boundary.conditions(values, exact.as_ref()) {
                problem = problem.with(&boundary.name, condition);
            }
        }
        if let Some(force) = &self.body_force {
            problem = problem.with_body_force(force.profiles(values));
        }
        let Some(exact) = exact else { return Ok(problem) };
        if let Some(point) = exact.node_outside_domain(problem.mesh()) {
            return Err(self.outside_domain(problem.mesh().location(point)));
        }
        Ok(exact.impose(problem, self.boundaries.is_empty()))
    }

    fn outside_domain(&self, at: Location) -> Diagnostic {
        let cause = format!("the exact field is not smooth, or leaves the law's domain, at {at}");
        self.force_place.error(cause).help("scale it down, so that every `positive` name of the law stays above zero")
    }

    /// Converts an error of the solver into a diagnostic at the key that caused it.
    pub(crate) fn diagnose(&self, error: &ProblemError) -> Diagnostic {
        match error {
            ProblemError::Condition { side, .. } => {
                let boundary = self.boundaries.iter().find(|known| known.name == *side);
                boundary.map_or(&self.boundary_place, |boundary| &boundary.place).error(error)
            }
            _ if let Some(at) = error.place_of_body_force() => match self.exact {
                Some(_) => self.outside_domain(at),
                None => self.force_place.error(error),
            },
            ProblemError::Unbalanced(_) => self
                .boundary_place
                .error(error)
                .help("add a support that prevents this rigid-body motion, or balance the load"),
            _ => self.boundary_place.error(error),
        }
    }
}
