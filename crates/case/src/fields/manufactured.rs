//! The source and the conditions for which a given field is the exact solution, s = ∂ζ/∂t − div(k ∇θ).
//!
//! The derivatives of the fields are exact. Those of the deformation and of the content are central differences, so they
//! share no code with the Jacobian that is under test.

use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, FieldCoefficients, Profile};
use tipfield_formula::{Field, FieldValue};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{AXES, dot, scaled};
use tipfield_solver::{ConditionTarget, Diffusion, Growth, ScalarCondition};

use crate::ExactSolution;

/// The step of a central difference, as a fraction of the time or of the body's size. It balances the errors of
/// truncation and of rounding, which are both near 1e-11.
pub(crate) const DIFFERENCE_STEP: f64 = 1e-5;

/// The manufactured solution and the coefficients of one field, at one time.
pub(crate) struct ExactState {
    pub solution: ExactSolution,
    pub coefficients: FieldCoefficients,
}

/// The states shortly before and after some time, and the interval between them.
pub(crate) struct Neighbours {
    pub before: ExactState,
    pub after: ExactState,
    pub interval: f64,
}

/// A manufactured solution θ of one field.
#[derive(Clone)]
pub(crate) struct ExactField {
    pub field: Arc<Field>,
    /// The index of the field among all fields.
    pub index: usize,
    pub now: Arc<ExactState>,
    /// The states from which the rate of the content is taken. A static case has none.
    pub neighbours: Option<Arc<Neighbours>>,
    /// The diameter of the body.
    pub size: f64,
}

impl ExactState {
    /// The content at points that all lie in one region.
    fn contents(&self, points: &[EvaluationPoint]) -> Vec<f64> {
        let Some(contents) = &self.coefficients.contents else { return vec![0.0; points.len()] };
        let content = &contents[points[0].region];
        let variables = self.solution.field_variables(points, content.formula());
        points.iter().zip(variables).map(|(point, variables)| content.at_with(point.at, &variables)).collect()
    }
}

impl ExactField {
    /// Gives a diffusion problem its source, its initial state and its conditions on interfaces. If `on_whole_boundary` is
    /// true, also prescribes the exact value on the whole boundary.
    pub fn impose(self, diffusion: &mut Diffusion, on_whole_boundary: bool) {
        let on_boundary = (ConditionTarget::Boundary, ScalarCondition::Value(self.value()));
        diffusion.conditions.extend(on_whole_boundary.then_some(on_boundary));
        diffusion.conditions.push((ConditionTarget::Interfaces, self.flux()));
        if let Some(growth) = diffusion.growth {
            let sources = move |points: &[EvaluationPoint]| self.sources_of_damage(growth, points);
            diffusion.source = Some(Arc::new(move |points| by_region(points, &sources)));
            return;
        }
        diffusion.initial = self.value();
        let now = self.now.clone();
        diffusion.exact_content = Some(Arc::new(move |points| by_region(points, |points| now.contents(points))));
        diffusion.source = Some(Arc::new(move |points| by_region(points, |points| self.sources(points))));
    }

    pub fn value(&self) -> Profile {
        let field = self.field.clone();
        Profile::new(move |point| field.at(point.at))
    }

    /// The Neumann condition with the exact flux, k ∇θ·n.
    pub fn flux(&self) -> ScalarCondition {
        let exact = self.clone();
        ScalarCondition::ExactFlux(Arc::new(move |point, normal| {
            let variables = exact.conductivity_variables(std::slice::from_ref(point));
            exact.conductivity(point).at_with(point.at, &variables[0]) * dot(exact.field.gradient(point.at), normal)
        }))
    }

    fn conductivity(&self, point: &EvaluationPoint) -> &Field {
        &self.now.coefficients.conductivities[point.region]
    }

    /// The variables of the conductivity at points that all lie in one region. One that is known before the field is
    /// solved takes the computed values of the earlier fields.
    fn conductivity_variables(&self, points: &[EvaluationPoint]) -> Vec<Vec<FieldValue>> {
        let formula = self.conductivity(&points[0]).formula();
        if formula.uses_field_from(self.index) || self.neighbours.is_some() {
            self.now.solution.field_variables(points, formula)
        } else {
            points.iter().map(|point| point.fields.clone()).collect()
        }
    }

    /// Sets the gradients of the variables that follow the fields.
    fn add_gradients(&self, points: &[EvaluationPoint], variables: &mut [Vec<FieldValue>]) {
        let first = self.now.solution.field_count();
        if !self.conductivity(&points[0]).formula().uses_field_from(first) {
            return;
        }
        let step = DIFFERENCE_STEP * self.size;
        for axis in 0..2 + usize::from(self.now.solution.hypothesis() == Hypothesis::Solid) {
            let [behind, ahead] = [-step, step].map(|step| {
                self.conductivity_variables(&Vec::from_iter(
                    points.iter().map(|point| point.shifted(scaled(step, AXES[axis]))),
                ))
            });
            for (k, variables) in variables.iter_mut().enumerate() {
                for j in first..variables.len() {
                    variables[j].gradient[axis] = (ahead[k][j].value - behind[k][j].value) / (2.0 * step);
                }
            }
        }
    }

    /// The source at points that all lie in one region.
    fn sources(&self, points: &[EvaluationPoint]) -> Vec<f64> {
        let mut variables = self.conductivity_variables(points);
        self.add_gradients(points, &mut variables);
        let is_axisymmetric = self.now.solution.hypothesis() == Hypothesis::Axisymmetric;
        let mut sources = Vec::with_capacity(points.len());
        for (point @ &EvaluationPoint { at, .. }, variables) in points.iter().zip(&variables) {
            let gradient = self.field.gradient(at);
            let [[xx, ..], [_, yy, _], [.., zz]] = self.field.hessian(at);
            let laplacian = xx + yy + zz + if is_axisymmetric { gradient[0] / at[0] } else { 0.0 };
            let conductivity = self.conductivity(point);
            sources.push(
                -conductivity.at_with(at, variables) * laplacian
                    - dot(conductivity.gradient_with(at, variables), gradient),
            );
        }
        if let Some(Neighbours { before, after, interval }) = self.neighbours.as_deref() {
            for ((source, earlier), later) in
                sources.iter_mut().zip(before.contents(points)).zip(after.contents(points))
            {
                *source += (later - earlier) / interval;
            }
        }
        sources
    }

    /// The source of the damage equation at points that all lie in one region.
    fn sources_of_damage(&self, growth: Growth, points: &[EvaluationPoint]) -> Vec<f64> {
        let mut sources = self.sources(points);
        for ((source, point), force) in sources.iter_mut().zip(points).zip(self.now.solution.driving_forces(points)) {
            *source += growth.local_terms(self.conductivity(point).at(point.at), self.field.at(point.at), force);
        }
        sources
    }
}

/// Evaluates a density, whose function takes the points of one region at a time.
fn by_region(points: &[EvaluationPoint], density: impl Fn(&[EvaluationPoint]) -> Vec<f64>) -> Vec<[f64; 1]> {
    points.chunk_by(|a, b| a.region == b.region).flat_map(density).map(|value| [value]).collect()
}
