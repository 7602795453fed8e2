//! `boundary:`, `body_force:` and `exact:`, which say what holds and loads the body.

mod boundary;
pub(crate) mod manufactured;
mod rigid;

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place, Table};
use tipfield_laws::Hypothesis;
use tipfield_mesh::{Location, Mesh};
use tipfield_solver::{Problem, ProblemError};

use self::boundary::{Context, Side};
use self::manufactured::Exact;
use crate::formulas::Vector;

#[derive(Clone)]
pub struct Loads {
    pub(crate) sides: Vec<Side>,
    pub(crate) body_force: Option<Vector>,
    /// The displacement of a manufactured solution.
    pub(crate) exact: Option<Vector>,
    /// Where the keys stand, for errors that only solving reveals.
    boundary_place: Place,
    force_place: Place,
}

impl Loads {
    /// `case` is the table of `root`.
    pub(crate) fn read(
        root: &Entry,
        case: &Table,
        mesh: &Mesh,
        names: Names,
        hypothesis: Hypothesis,
    ) -> Result<Self, Diagnostic> {
        let body_force = case.optional("body_force", |entry| Vector::read(entry, names, hypothesis))?;
        let exact = case.optional("exact", |entry| Vector::read(entry, names.without_fields(), hypothesis))?;
        if let (Some(entry), Some(_)) = (case.get("body_force"), &exact) {
            return Err(entry
                .error("conflicts with `exact`, from which the body force follows")
                .help("keep one of the two"));
        }
        let mut sides = Vec::new();
        for (name, entry) in case.named("boundary")? {
            sides.push(Side::read(name, &entry, Context { mesh, names, hypothesis, has_exact: exact.is_some() })?);
        }
        Ok(Self {
            sides,
            body_force,
            exact,
            boundary_place: case.get("boundary").or(case.get("exact")).unwrap_or(root).key_place(),
            force_place: case.get("exact").or(case.get("body_force")).unwrap_or(root).key_place(),
        })
    }

    pub(crate) fn formulas(&self) -> Vec<&Formula> {
        let mut formulas: Vec<&Formula> = self.sides.iter().flat_map(Side::formulas).collect();
        formulas.extend(self.body_force.iter().chain(&self.exact).flat_map(|vector| &vector.0));
        formulas
    }

    /// Puts the conditions and the body force on a problem.
    pub(crate) fn apply(
        &self,
        mut problem: Problem,
        values: &[f64],
        exact: Option<Exact>,
    ) -> Result<Problem, Diagnostic> {
        for side in &self.sides {
            for condition in side.conditions(values, exact.as_ref()) {
                problem = problem.with(&side.name, condition);
            }
        }
        if let Some(force) = &self.body_force {
            problem = problem.with_body_force(force.profiles(values));
        }
        let Some(exact) = exact else { return Ok(problem) };
        if let Some(point) = exact.leaves_domain(problem.mesh()) {
            return Err(self.outside_domain(problem.mesh().location(point)));
        }
        Ok(exact.impose(problem, self.sides.is_empty()))
    }

    fn outside_domain(&self, at: Location) -> Diagnostic {
        let cause = format!("the exact field is not smooth, or leaves the law's domain, at {at}");
        self.force_place.error(cause).help("scale it down, so that every `positive` name of the law stays above zero")
    }

    /// Points an error of the solver at the key that caused it.
    pub(crate) fn explain(&self, error: &ProblemError) -> Diagnostic {
        match error {
            ProblemError::Condition { side, .. } => {
                let side = self.sides.iter().find(|known| known.name == *side);
                side.map_or(&self.boundary_place, |side| &side.place).error(error)
            }
            _ if let Some(at) = error.place_of_body_force() => match self.exact {
                Some(_) => self.outside_domain(at),
                None => self.force_place.error(error),
            },
            ProblemError::Unbalanced(_) => {
                self.boundary_place.error(error).help("add a support that stops it, or balance the load")
            }
            _ => self.boundary_place.error(error),
        }
    }
}
