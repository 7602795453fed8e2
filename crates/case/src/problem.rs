//! Builds the boundary-value problem of a run, or of one time in its history.

use std::sync::Arc;

use tipfield_input::Diagnostic;
use tipfield_laws::Law;
use tipfield_mesh::Mesh;
use tipfield_solver::Problem;

use super::fields::manufactured::{DIFFERENCE_STEP, ExactField, ExactState, Neighbours};
use super::{Case, ExactSolution, Values};

/// The values of a case at one time.
struct Instant {
    time: f64,
    values: Values,
}

impl Case {
    /// The manufactured solution, if the case has one. Its laws are evaluated with dual numbers, never with the kernel
    /// under test.
    pub fn exact(&self, values: &Values) -> Result<Option<ExactSolution>, Diagnostic> {
        let Some(displacement) = &self.loads.exact else { return Ok(None) };
        let numbers: Vec<f64> = values.values().copied().collect();
        let u = displacement.0.iter().map(|formula| formula.bind(&numbers)).collect();
        let fields =
            self.fields.iter().map(|field| field.exact.as_ref().map(|formula| formula.bind(&numbers))).collect();
        Ok(Some(ExactSolution::new(u, self.regions.with_laws(Law::interpreted).materials(values)?, fields)))
    }

    /// Builds the boundary-value problem for the given values on `mesh`.
    pub fn problem(&self, values: &Values, mesh: &Mesh) -> Result<Problem, Diagnostic> {
        self.problem_between(values, None, mesh)
    }

    /// Builds the problem of a run at one time of its history.
    pub fn problem_at(&self, run: usize, time: f64, mesh: &Mesh) -> Result<Problem, Diagnostic> {
        let instant = |time| Instant { time, values: self.values_at(run, time) };
        let needs_rates = time > 0.0 && self.plan.has_transient_field();
        let neighbours = needs_rates.then(|| [-1.0, 1.0].map(|side| instant(time * (1.0 + side * DIFFERENCE_STEP))));
        self.problem_between(&self.values_at(run, time), neighbours, mesh)
    }

    /// `neighbours` are the instants shortly before and after, from which a manufactured source takes its rates.
    fn problem_between(
        &self,
        values: &Values,
        neighbours: Option<[Instant; 2]>,
        mesh: &Mesh,
    ) -> Result<Problem, Diagnostic> {
        let numbers: Vec<f64> = values.values().copied().collect();
        let mut diffusions = Vec::new();
        for (index, field) in self.fields.iter().enumerate() {
            diffusions
                .push(field.diffusion_problem(&numbers, self.exact_field(index, values, neighbours.as_ref(), mesh)?));
        }
        let problem =
            Problem::with_regions(mesh.clone(), self.regions.problem_regions(values)?).with_diffusions(diffusions);
        let friction = self.contact.as_ref().map(|contact| contact.friction_at(&numbers));
        self.loads.apply(problem.with_contact(friction), &numbers, self.exact(values)?)
    }

    /// The manufactured solution of the field at `index`, if it has one.
    fn exact_field(
        &self,
        index: usize,
        values: &Values,
        neighbours: Option<&[Instant; 2]>,
        mesh: &Mesh,
    ) -> Result<Option<ExactField>, Diagnostic> {
        let field = &self.fields[index];
        let Some(formula) = &field.exact else { return Ok(None) };
        let numbers = |values: &Values| Vec::from_iter(values.values().copied());
        let state = |values: &Values| -> Result<ExactState, Diagnostic> {
            let solution = self.exact(values)?.ok_or_else(|| field.place.error("needs an exact displacement"))?;
            Ok(ExactState { solution, coefficients: field.coefficients(&numbers(values)) })
        };
        let neighbours = match neighbours {
            Some([before, after]) => Some(Neighbours {
                before: state(&before.values)?,
                after: state(&after.values)?,
                interval: after.time - before.time,
            }),
            None => None,
        };
        Ok(Some(ExactField {
            field: Arc::new(formula.bind(&numbers(values))),
            index,
            now: Arc::new(state(values)?),
            neighbours: neighbours.map(Arc::new),
            size: mesh.diameter(),
        }))
    }
}
