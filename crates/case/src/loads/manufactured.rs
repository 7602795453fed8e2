//! The loads under which a given displacement is the solution.
//!
//! By the chain rule, with p the law's parameters,
//!
//! ```text
//! f = −div T,          ∇T = (∂T/∂ε) : ∇ε + (∂T/∂p) ∇p
//! ```
//!
//! All four factors come from dual numbers: two on the law's text, and two on the case's formulas. Between regions the
//! jump in traction is a load too.

use std::sync::Arc;

use tipfield_fem::{Filling, Profile, Spot};
use tipfield_formula::{Field, FieldValue};
use tipfield_laws::{Hypothesis, Response, Tensor, contract};
use tipfield_mesh::geometry::{AXES, Vector, plus};
use tipfield_mesh::{Mesh, Point};
use tipfield_solver::{Condition, ExactValue, Place, Problem};

use crate::regions::Filled;

/// Nodes that are tried before a solve. The solve itself tries every Gauss point.
const SAMPLED_NODES: usize = 20_000;

/// An exact displacement in a body. Cloning is cheap.
#[derive(Clone)]
pub struct Exact(Arc<Parts>);

struct Parts {
    /// Two components, in a solid three, or in anti-plane shear one.
    u: Vec<Field>,
    regions: Vec<Filled>,
    /// The exact value of each field that has one. For any other, what was solved for stands.
    fields: Vec<Option<Field>>,
    hypothesis: Hypothesis,
}

impl Exact {
    pub(crate) fn new(u: Vec<Field>, regions: Vec<Filled>, fields: Vec<Option<Field>>) -> Self {
        Self(Arc::new(Parts { u, hypothesis: regions[0].filling.hypothesis(), regions, fields }))
    }

    pub fn at(&self, point: Point) -> ExactValue {
        ExactValue { u: self.each(|u| u.at(point)), gradient: self.each(|u| u.gradient(point)) }
    }

    /// Something of each component, and zero for one that is lacking.
    fn each<T: Default>(&self, of: impl Fn(&Field) -> T) -> [T; 3] {
        [0, 1, 2].map(|axis| self.0.u.get(axis).map(&of).unwrap_or_default())
    }

    /// The strain of a gradient, or its slope given that of the gradient.
    fn symmetric(&self, gradient: [Vector; 3], hoop: f64) -> Tensor {
        match self.0.hypothesis {
            Hypothesis::AntiPlane => Tensor::symmetric([[0.0; 3], [0.0; 3], gradient[0]]),
            Hypothesis::Axisymmetric => Tensor { zz: hoop, ..Tensor::symmetric(gradient) },
            _ => Tensor::symmetric(gradient),
        }
    }

    fn strain(&self, point: Point) -> Tensor {
        let ExactValue { u, gradient } = self.at(point);
        self.symmetric(gradient, u[0] / point[0])
    }

    /// The slope of ε along each axis.
    fn strain_slopes(&self, point @ [radius, ..]: Point) -> [Tensor; 3] {
        let hessians = self.each(|u| u.hessian(point));
        let mut of_hoop = [0.0; 3];
        if self.0.hypothesis == Hypothesis::Axisymmetric {
            let ExactValue { u, gradient: [of_radial, ..] } = self.at(point);
            of_hoop = [(of_radial[0] - u[0] / radius) / radius, of_radial[1] / radius, 0.0];
        }
        [0, 1, 2].map(|k| self.symmetric(hessians.map(|hessian| hessian[k]), of_hoop[k]))
    }

    fn with_exact_fields(&self, spot: &Spot) -> Spot {
        let mut spot = spot.clone();
        for (solved, exact) in spot.fields.iter_mut().zip(&self.0.fields) {
            if let Some(exact) = exact {
                *solved = FieldValue { value: exact.at(spot.at), gradient: exact.gradient(spot.at) };
            }
        }
        spot
    }

    pub(crate) fn component(&self, axis: usize) -> Profile {
        let exact = self.clone();
        Profile::new(move |spot| exact.0.u[axis].at(spot.at))
    }

    /// The components of a force that the body has.
    fn own(&self, force @ [x, y, z]: Vector) -> Vector {
        match self.0.hypothesis {
            Hypothesis::AntiPlane => [z, 0.0, 0.0],
            Hypothesis::Solid => force,
            _ => [x, y, 0.0],
        }
    }

    pub(crate) fn traction(&self) -> Condition {
        let exact = self.clone();
        Condition::stress(move |spot, normal| {
            let material = exact.0.regions[spot.region].filling.at(&exact.with_exact_fields(spot));
            let state = material.ok().and_then(|material| material.at(exact.strain(spot.at)));
            state.map_or([f64::NAN; 3], |state| exact.own(state.stress.traction(normal)))
        })
    }

    /// For spots of one region. It is not finite where the law does not hold, which the solver refuses.
    fn body_forces(&self, spots: &[Spot]) -> Vec<Vector> {
        let region = &self.0.regions[spots[0].region];
        let spots: Vec<Spot> = spots.iter().map(|spot| self.with_exact_fields(spot)).collect();
        let Ok(material) = region.filling.at(&spots[0]) else { return vec![[f64::NAN; 3]; spots.len()] };
        let is_uniform = matches!(region.filling, Filling::Uniform(_));
        let varying = spots.iter().filter(|_| !is_uniform);
        let parameters: Vec<f64> = varying.flat_map(|spot| region.filling.parameters_at(spot)).collect();
        let strains: Vec<Tensor> = spots.iter().map(|spot| self.strain(spot.at)).collect();
        let undefined = Response { tangent: [[f64::NAN; 6]; 6], ..Response::default() };
        let states = Vec::from_iter(
            material.at_each_with(&strains, &parameters).into_iter().map(|state| state.unwrap_or(undefined)),
        );
        let by_parameters = [0, 1, 2].map(|axis| {
            if is_uniform || axis >= self.0.u.len().max(2) {
                return vec![Tensor::default(); spots.len()];
            }
            material.stress_rates(
                &states,
                &parameters,
                &Vec::from_iter(spots.iter().flat_map(|spot| region.slopes(spot, axis))),
            )
        });

        let mut forces = Vec::with_capacity(spots.len());
        for (index, (spot, state)) in spots.iter().zip(&states).enumerate() {
            let slopes = self.strain_slopes(spot.at);
            let along = |k: usize| (contract(&state.tangent, slopes[k]) + by_parameters[k][index]).traction(AXES[k]);
            let mut divergence = (0..3).map(along).fold([0.0; 3], plus);
            if self.0.hypothesis == Hypothesis::Axisymmetric {
                divergence[0] += (state.stress.xx - state.stress.zz) / spot.at[0];
                divergence[1] += state.stress.xy / spot.at[0];
            }
            forces.push(self.own(divergence.map(|component| -component)));
        }
        forces
    }

    /// A node at which the one law of a uniform body does not hold. An infinite strain, as at a crack tip, is left to
    /// the Gauss points, and so is any other body.
    pub(crate) fn leaves_domain(&self, mesh: &Mesh) -> Option<Point> {
        let [Filled { filling: Filling::Uniform(material), .. }] = self.0.regions.as_slice() else { return None };
        let nodes = mesh.nodes().iter().step_by(mesh.nodes().len().div_ceil(SAMPLED_NODES));
        let (nodes, strains): (Vec<Point>, Vec<Tensor>) =
            nodes.map(|node| (*node, self.strain(*node))).filter(|(_, e)| e.ddot(*e).is_finite()).unzip();
        material.stress_at_each(&strains).iter().position(Option::is_none).map(|index| nodes[index])
    }

    /// Sets the loads within the body and, if `everywhere`, the displacement of the whole boundary.
    pub(crate) fn impose(self, mut problem: Problem, everywhere: bool) -> Problem {
        for axis in (0..self.0.u.len()).filter(|_| everywhere) {
            problem = problem.with_at(Place::Boundary, Condition::displacement(axis, self.component(axis)));
        }
        if self.0.regions.len() > 1 {
            problem = problem.with_at(Place::Interfaces, self.traction());
        }
        problem.with_body_forces(move |spots| {
            spots.chunk_by(|a, b| a.region == b.region).flat_map(|spots| self.body_forces(spots)).collect()
        })
    }
}
