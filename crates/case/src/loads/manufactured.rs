//! The method of manufactured solutions: the loads for which a given displacement is the exact solution.
//!
//! By the chain rule, with p the law's parameters,
//!
//! ```text
//! f = −div T,          ∇T = (∂T/∂ε) : ∇ε + (∂T/∂p) ∇p
//! ```
//!
//! All four factors are computed with dual numbers: two from the law's formulas, and two from the case's formulas. The
//! jump in traction across a material interface is also a load.

use std::sync::Arc;

use tipfield_fem::{EvaluationPoint, MaterialAssignment, Profile};
use tipfield_formula::{Field, FieldValue, Formula};
use tipfield_laws::{Hypothesis, Response, Tensor, contract};
use tipfield_mesh::geometry::{AXES, Vector, plus};
use tipfield_mesh::{Mesh, Point};
use tipfield_solver::{BoundaryCondition, ConditionTarget, ExactValue, Problem};

use crate::regions::RegionMaterial;

/// The maximum number of nodes at which the law's domain is checked before a solve. The solve itself checks every Gauss
/// point.
const SAMPLED_NODES: usize = 20_000;

/// A manufactured solution: an exact displacement in a body. Cloning is cheap.
#[derive(Clone)]
pub struct ExactSolution(Arc<Data>);

struct Data {
    /// The displacement components: two in the plane, three in a solid, and one in anti-plane shear.
    u: Vec<Field>,
    regions: Vec<RegionMaterial>,
    /// The exact solution of each scalar field that has one. For the other fields, the computed solution is used.
    fields: Vec<Option<Field>>,
    hypothesis: Hypothesis,
}

impl ExactSolution {
    pub(crate) fn new(u: Vec<Field>, regions: Vec<RegionMaterial>, fields: Vec<Option<Field>>) -> Self {
        Self(Arc::new(Data { u, hypothesis: regions[0].assignment.hypothesis(), regions, fields }))
    }

    pub fn at(&self, position: Point) -> ExactValue {
        ExactValue {
            u: self.map_components(|u| u.at(position)),
            gradient: self.map_components(|u| u.gradient(position)),
        }
    }

    /// Applies `evaluate` to each displacement component. A missing component gives zero.
    fn map_components<T: Default>(&self, evaluate: impl Fn(&Field) -> T) -> [T; 3] {
        [0, 1, 2].map(|axis| self.0.u.get(axis).map(&evaluate).unwrap_or_default())
    }

    /// The strain for a displacement gradient. The map is linear, so it also gives the derivative of the strain from
    /// the derivative of the gradient.
    fn strain_from_gradient(&self, gradient: [Vector; 3], hoop: f64) -> Tensor {
        match self.0.hypothesis {
            Hypothesis::AntiPlane => Tensor::symmetric([[0.0; 3], [0.0; 3], gradient[0]]),
            Hypothesis::Axisymmetric => Tensor { zz: hoop, ..Tensor::symmetric(gradient) },
            _ => Tensor::symmetric(gradient),
        }
    }

    fn strain(&self, position: Point) -> Tensor {
        let ExactValue { u, gradient } = self.at(position);
        self.strain_from_gradient(gradient, u[0] / position[0])
    }

    /// The derivative of the strain ε with respect to each coordinate.
    fn strain_derivatives(&self, position @ [radius, ..]: Point) -> [Tensor; 3] {
        let hessians = self.map_components(|u| u.hessian(position));
        let mut hoop_derivatives = [0.0; 3];
        if self.0.hypothesis == Hypothesis::Axisymmetric {
            let ExactValue { u, gradient: [radial_gradient, ..] } = self.at(position);
            hoop_derivatives = [(radial_gradient[0] - u[0] / radius) / radius, radial_gradient[1] / radius, 0.0];
        }
        [0, 1, 2].map(|k| self.strain_from_gradient(hessians.map(|hessian| hessian[k]), hoop_derivatives[k]))
    }

    fn with_exact_fields(&self, point: &EvaluationPoint) -> EvaluationPoint {
        let mut point = point.clone();
        for (solved, exact) in point.fields.iter_mut().zip(&self.0.fields) {
            if let Some(exact) = exact {
                *solved = FieldValue { value: exact.at(point.at), gradient: exact.gradient(point.at) };
            }
        }
        point
    }

    pub(crate) fn hypothesis(&self) -> Hypothesis {
        self.0.hypothesis
    }

    pub(crate) fn field_count(&self) -> usize {
        self.0.fields.len()
    }

    /// The exact solution of the field at `index`, if it has one, as the first component of a displacement.
    pub fn field(&self, index: usize) -> Option<impl Fn(Point) -> ExactValue + Sync> {
        let field = self.0.fields[index].as_ref()?;
        Some(|at| ExactValue { u: [field.at(at), 0.0, 0.0], gradient: [field.gradient(at), [0.0; 3], [0.0; 3]] })
    }

    /// The exact values of the variables of a field's coefficient, at points that all lie in one region. Only the fields
    /// have their gradients. The variables after the fields are omitted unless `formula` uses one.
    pub(crate) fn field_variables(&self, points: &[EvaluationPoint], formula: &Formula) -> Vec<Vec<FieldValue>> {
        self.variables(points, formula.uses_field_from(self.field_count()))
    }

    /// The exact driving force of the damage at points that all lie in one region, whose law must give one.
    pub(crate) fn driving_forces(&self, points: &[EvaluationPoint]) -> Vec<f64> {
        let law = self.0.regions[points[0].region].assignment.law().definition();
        let variable = self.field_count() + 1 + law.index_of_driving_force().unwrap_or_default();
        self.variables(points, true).into_iter().map(|variables| variables[variable].value).collect()
    }

    /// The fields at each point. With `of_law`, the trace of the strain, the outputs and the parameters follow them.
    fn variables(&self, points: &[EvaluationPoint], of_law: bool) -> Vec<Vec<FieldValue>> {
        let with_all_fields = |point: &EvaluationPoint| {
            let mut point = point.clone();
            point.fields.resize(self.field_count(), FieldValue::default());
            self.with_exact_fields(&point)
        };
        let mut points = Vec::from_iter(points.iter().map(with_all_fields));
        if of_law {
            let assignment = &self.0.regions[points[0].region].assignment;
            let law = assignment.law().definition();
            let parameters = Vec::from_iter(points.iter().map(|point| assignment.parameters_at(point)));
            let strains = Vec::from_iter(points.iter().map(|point| self.strain(point.at)));
            let material = assignment.material_at(&points[0]).ok();
            let states = material.as_ref().map(|material| material.at_each_with(&strains, &parameters.concat()));
            for (k, (point, parameters)) in points.iter_mut().zip(parameters).enumerate() {
                let mut values = vec![f64::NAN; 1 + law.outputs.len()];
                if let (Some(material), Some(state)) = (&material, states.as_ref().and_then(|states| states[k])) {
                    values[0] = state.strain.trace();
                    values[1..].copy_from_slice(&material.scalars_with(&state, &parameters)[law.positive.len()..]);
                }
                point
                    .fields
                    .extend(values.into_iter().chain(parameters).map(|value| FieldValue { value, gradient: [0.0; 3] }));
            }
        }
        points.into_iter().map(|point| point.fields).collect()
    }

    pub(crate) fn component(&self, axis: usize) -> Profile {
        let exact = self.clone();
        Profile::new(move |point| exact.0.u[axis].at(point.at))
    }

    /// The components of a force that correspond to the unknowns under the hypothesis.
    fn active_components(&self, force @ [x, y, z]: Vector) -> Vector {
        match self.0.hypothesis {
            Hypothesis::AntiPlane => [z, 0.0, 0.0],
            Hypothesis::Solid => force,
            _ => [x, y, 0.0],
        }
    }

    pub(crate) fn traction(&self) -> BoundaryCondition {
        let exact = self.clone();
        BoundaryCondition::stress(move |point, normal| {
            let material = exact.0.regions[point.region].assignment.material_at(&exact.with_exact_fields(point));
            let state = material.ok().and_then(|material| material.at(exact.strain(point.at)));
            state.map_or([f64::NAN; 3], |state| exact.active_components(state.stress.traction(normal)))
        })
    }

    /// The body force at points that all lie in one region. The force is not finite outside the domain of the law, and
    /// the solver rejects such a force.
    fn body_forces(&self, points: &[EvaluationPoint]) -> Vec<Vector> {
        let region = &self.0.regions[points[0].region];
        let points: Vec<EvaluationPoint> = points.iter().map(|point| self.with_exact_fields(point)).collect();
        let Ok(material) = region.assignment.material_at(&points[0]) else { return vec![[f64::NAN; 3]; points.len()] };
        let is_uniform = matches!(region.assignment, MaterialAssignment::Uniform(_));
        let varying = points.iter().filter(|_| !is_uniform);
        let parameters: Vec<f64> = varying.flat_map(|point| region.assignment.parameters_at(point)).collect();
        let strains: Vec<Tensor> = points.iter().map(|point| self.strain(point.at)).collect();
        let undefined = Response { tangent: [[f64::NAN; 6]; 6], ..Response::default() };
        let states = Vec::from_iter(
            material.at_each_with(&strains, &parameters).into_iter().map(|state| state.unwrap_or(undefined)),
        );
        let parameter_terms = [0, 1, 2].map(|axis| {
            if is_uniform || axis >= self.0.u.len().max(2) {
                return vec![Tensor::default(); points.len()];
            }
            material.stress_rates(
                &states,
                &parameters,
                &Vec::from_iter(points.iter().flat_map(|point| region.parameter_derivatives(point, axis))),
            )
        });

        let mut forces = Vec::with_capacity(points.len());
        for (index, (point, state)) in points.iter().zip(&states).enumerate() {
            let strain_derivatives = self.strain_derivatives(point.at);
            let along = |k: usize| {
                (contract(&state.tangent, strain_derivatives[k]) + parameter_terms[k][index]).traction(AXES[k])
            };
            let mut divergence = (0..3).map(along).fold([0.0; 3], plus);
            if self.0.hypothesis == Hypothesis::Axisymmetric {
                divergence[0] += (state.stress.xx - state.stress.zz) / point.at[0];
                divergence[1] += state.stress.xy / point.at[0];
            }
            forces.push(self.active_components(divergence.map(|component| -component)));
        }
        forces
    }

    /// A node at which the exact strain is outside the law's domain. Only a homogeneous body is checked, and nodes with
    /// an infinite strain, such as a crack tip, are skipped. The solve checks the other cases at the Gauss points.
    pub(crate) fn node_outside_domain(&self, mesh: &Mesh) -> Option<Point> {
        let [RegionMaterial { assignment: MaterialAssignment::Uniform(material), .. }] = self.0.regions.as_slice()
        else {
            return None;
        };
        let nodes = mesh.nodes().iter().step_by(mesh.nodes().len().div_ceil(SAMPLED_NODES));
        let (nodes, strains): (Vec<Point>, Vec<Tensor>) =
            nodes.map(|node| (*node, self.strain(*node))).filter(|(_, e)| e.ddot(*e).is_finite()).unzip();
        material.stress_at_each(&strains).iter().position(Option::is_none).map(|index| nodes[index])
    }

    /// Adds the body force and the interface tractions to a problem. If `on_whole_boundary` is true, also prescribes
    /// the exact displacement on the whole boundary.
    pub(crate) fn impose(self, mut problem: Problem, on_whole_boundary: bool) -> Problem {
        for axis in (0..self.0.u.len()).filter(|_| on_whole_boundary) {
            problem = problem.with_condition_on(
                ConditionTarget::Boundary,
                BoundaryCondition::displacement(axis, self.component(axis)),
            );
        }
        if self.0.regions.len() > 1 {
            problem = problem.with_condition_on(ConditionTarget::Interfaces, self.traction());
        }
        problem.with_body_forces(move |points| {
            points.chunk_by(|a, b| a.region == b.region).flat_map(|points| self.body_forces(points)).collect()
        })
    }
}
