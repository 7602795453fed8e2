//! A material: a constitutive law with its parameters set.

use std::any::Any;
use std::array::from_fn;
use std::fmt;
use std::sync::Arc;

use tipfield_formula::{LANES, Lanes, LawDefinition};

use crate::degraded::Degraded;
use crate::local_solve::ParameterisedLaw;
use crate::{Constitutive, Hypothesis, Law, LawError, Need, Points, Tangent, Tensor, UNIFORM_PARAMETERS};

/// The straight strain path from `start` to `start + change`.
#[derive(Clone, Copy)]
pub struct StrainPath {
    pub start: Tensor,
    pub change: Tensor,
}

/// The state of one material point. Components that its material does not use are zero.
#[derive(Clone, Copy, Debug, Default)]
pub struct Response {
    /// The strain. In plane stress it includes the computed ε33.
    pub strain: Tensor,
    pub stress: Tensor,
    pub tangent: Tangent,
}

impl Response {
    /// The state in one lane, or `None` if it is outside the law's domain.
    pub fn of_lane<const C: usize>(points: &Points<C>, lane: usize) -> Option<Self> {
        let tangent =
            from_fn(|i| points.tangent.get(i).map_or([0.0; 6], |row| Tensor::of_lane(row, lane).components()));
        let [strain, stress] = [&points.strain, &points.stress].map(|tensor| Tensor::of_lane(tensor, lane));
        (points.margin.0[lane] > 0.0).then_some(Self { strain, stress, tangent })
    }

    /// A batch of points that has this state in every lane.
    pub fn points<const C: usize>(&self) -> Points<C> {
        Points {
            strain: self.strain.leading().map(Lanes::splat),
            stress: self.stress.leading().map(Lanes::splat),
            tangent: from_fn(|i| from_fn(|j| Lanes::splat(self.tangent[i][j]))),
            margin: Lanes::ONE,
        }
    }
}

/// A constitutive law with its parameters set. Cloning is cheap.
///
/// A method that takes `parameters` uses them instead of the material's own. The slice either is empty, or has all the
/// law's parameters for each strain in turn.
#[derive(Clone)]
pub struct Material {
    law: Law,
    parameters: Arc<[f64]>,
    hypothesis: Hypothesis,
    plane: Arc<dyn Constitutive<4>>,
    solid: Arc<dyn Constitutive<6>>,
    zero_strain_state: Arc<Response>,
}

/// Calls a method that is generic in the number of components, with the number that the material uses.
macro_rules! dispatch_on_components {
    ($material:ident . $method:ident $arguments:tt) => {
        match $material.components() {
            4 => $material.$method::<4> $arguments,
            _ => $material.$method::<6> $arguments,
        }
    };
}

impl Law {
    /// Creates a material from named parameters. Parameters that have a default may be omitted.
    pub fn material(&self, parameters: &[(&str, f64)], hypothesis: Hypothesis) -> Result<Material, LawError> {
        self.material_from(&self.parameter_values(parameters)?, hypothesis)
    }

    /// Creates a material from a value for each parameter, in the order of the law file. The ranges are not checked.
    pub fn material_from(&self, parameters: &[f64], hypothesis: Hypothesis) -> Result<Material, LawError> {
        if let (Some(intact), Some((&degradation, others))) = (self.generated_intact_law(), parameters.split_last()) {
            let degraded = Arc::new(Degraded { intact: intact.material_from(others, hypothesis)?, degradation });
            return Material::new(self.clone(), parameters.to_vec(), hypothesis, degraded.clone(), degraded);
        }
        let LawDefinition { plane, solid, form, .. } = self.definition();
        let (plane_kernel, solid_kernel) = self.kernels(parameters);
        let mut plane = ParameterisedLaw::new(plane_kernel, plane, *form, parameters);
        if hypothesis == Hypothesis::PlaneStress {
            plane = plane.in_plane_stress();
        }
        let solid = ParameterisedLaw::new(solid_kernel, solid, *form, parameters);
        Material::new(self.clone(), parameters.to_vec(), hypothesis, plane.shared(), solid.shared())
    }
}

impl Material {
    fn new(
        law: Law,
        parameters: Vec<f64>,
        hypothesis: Hypothesis,
        plane: Arc<dyn Constitutive<4>>,
        solid: Arc<dyn Constitutive<6>>,
    ) -> Result<Self, LawError> {
        Self { law, parameters: parameters.into(), hypothesis, plane, solid, zero_strain_state: Arc::default() }
            .with_zero_strain_state()
    }

    fn with_zero_strain_state(self) -> Result<Self, LawError> {
        let zero_strain_state =
            self.at(Tensor::default()).ok_or_else(|| LawError::UndefinedAtRest(self.law.name().to_owned()))?;
        Ok(Self { zero_strain_state: Arc::new(zero_strain_state), ..self })
    }

    /// The state at `strain`, or `None` outside the law's domain.
    pub fn at(&self, strain: Tensor) -> Option<Response> {
        self.at_each(&[strain])[0]
    }

    pub fn at_each(&self, strains: &[Tensor]) -> Vec<Option<Response>> {
        self.at_each_with(strains, &[])
    }

    pub fn at_each_with(&self, strains: &[Tensor], parameters: &[f64]) -> Vec<Option<Response>> {
        dispatch_on_components!(self.states(strains, parameters))
    }

    pub fn stress_at_each(&self, strains: &[Tensor]) -> Vec<Option<Tensor>> {
        self.stress_at_each_with(strains, &[])
    }

    pub fn stress_at_each_with(&self, strains: &[Tensor], parameters: &[f64]) -> Vec<Option<Tensor>> {
        dispatch_on_components!(self.stresses(strains, parameters))
    }

    /// The sum Σ w T(ε₀ + s ε) : ε for each path, over the pairs [s, w] of `rule`. It is NaN if one of those strains is
    /// outside the law's domain.
    pub fn work_along_each_with(&self, paths: &[StrainPath], parameters: &[f64], rule: &[[f64; 2]]) -> Vec<f64> {
        dispatch_on_components!(self.work_densities(paths, parameters, rule))
    }

    /// The values of the law's `positive` expressions and outputs in a state.
    pub fn scalars_at(&self, state: &Response) -> Vec<f64> {
        self.scalars_with(state, &[])
    }

    pub fn scalars_with(&self, state: &Response, parameters: &[f64]) -> Vec<f64> {
        dispatch_on_components!(self.scalars(state, parameters))
    }

    /// The bound on the rounding error of the stress in each state: see [`Constitutive::stress_rounding_error`].
    pub fn stress_rounding_errors(&self, states: &[Response]) -> Vec<f64> {
        dispatch_on_components!(self.rounding_errors(states))
    }

    /// The rate of change of the stress in each state: see [`Constitutive::stress_rate`]. There are as many `rates` as
    /// `parameters`.
    pub fn stress_rates(&self, states: &[Response], parameters: &[f64], rates: &[f64]) -> Vec<Tensor> {
        dispatch_on_components!(self.rates(states, parameters, rates))
    }

    pub fn at_zero_strain(&self) -> &Response {
        &self.zero_strain_state
    }

    pub fn hypothesis(&self) -> Hypothesis {
        self.hypothesis
    }

    pub fn components(&self) -> usize {
        self.hypothesis.components()
    }

    pub fn law(&self) -> &Law {
        &self.law
    }

    pub fn definition(&self) -> &LawDefinition {
        self.law.definition()
    }

    /// The values of the parameters, in the order of the law file.
    pub fn parameters(&self) -> &[f64] {
        &self.parameters
    }

    /// A copy of the material that uses all six components, whatever its hypothesis is.
    pub fn as_solid(&self) -> Result<Self, LawError> {
        Self { hypothesis: Hypothesis::Solid, ..self.clone() }.with_zero_strain_state()
    }

    /// The implementation of the law on `C` components, where `C` is 4 or 6.
    pub fn constitutive<const C: usize>(&self) -> &dyn Constitutive<C> {
        let implementation: &dyn Any = if C == 4 { &self.plane } else { &self.solid };
        &**implementation.downcast_ref::<Arc<dyn Constitutive<C>>>().expect("a law works on four or six components")
    }

    /// A copy of the material that uses another implementation of the law on `C` components.
    pub fn with_constitutive<const C: usize>(&self, response: Arc<dyn Constitutive<C>>) -> Result<Self, LawError> {
        let mut changed = self.clone();
        let implementation: &mut dyn Any = if C == 4 { &mut changed.plane } else { &mut changed.solid };
        *implementation.downcast_mut().expect("a law works on four or six components") = response;
        changed.with_zero_strain_state()
    }

    fn evaluate_points<const C: usize>(&self, strains: &[Tensor], parameters: &[f64], need: Need) -> Vec<Points<C>> {
        let mut points = vec![Points::default(); strains.len().div_ceil(LANES)];
        for (point, batch) in points.iter_mut().zip(strains.chunks(LANES)) {
            point.strain = in_lanes(batch, |strain| *strain);
        }
        self.constitutive().evaluate(&mut points, &self.parameter_lanes(parameters), need);
        points
    }

    fn states<const C: usize>(&self, strains: &[Tensor], parameters: &[f64]) -> Vec<Option<Response>> {
        let points = self.evaluate_points::<C>(strains, parameters, Need::StressAndTangent);
        (0..strains.len()).map(|index| Response::of_lane(&points[index / LANES], index % LANES)).collect()
    }

    fn stresses<const C: usize>(&self, strains: &[Tensor], parameters: &[f64]) -> Vec<Option<Tensor>> {
        let points = self.evaluate_points::<C>(strains, parameters, Need::Stress);
        let stress =
            |points: &Points<C>, lane| (points.margin.0[lane] > 0.0).then(|| Tensor::of_lane(&points.stress, lane));
        (0..strains.len()).map(|index| stress(&points[index / LANES], index % LANES)).collect()
    }

    fn work_densities<const C: usize>(&self, paths: &[StrainPath], parameters: &[f64], rule: &[[f64; 2]]) -> Vec<f64> {
        let packed = |tensor: fn(&StrainPath) -> Tensor| -> Vec<[Lanes; C]> {
            paths.chunks(LANES).map(|batch| in_lanes(batch, tensor)).collect()
        };
        let [starts, changes] = [packed(|path| path.start), packed(|path| path.change)];
        let sums = self.work_along(&starts, &changes, &self.parameter_lanes(parameters), rule);
        (0..paths.len()).map(|index| sums[index / LANES].0[index % LANES]).collect()
    }

    fn scalars<const C: usize>(&self, state: &Response, parameters: &[f64]) -> Vec<f64> {
        let law = self.definition();
        let mut values = vec![Lanes::ZERO; law.positive.len() + law.outputs.len()];
        self.constitutive::<C>().scalars(&[state.points()], &self.parameter_lanes(parameters), &mut values);
        values.iter().map(|value| value.0[0]).collect()
    }

    fn rounding_errors<const C: usize>(&self, states: &[Response]) -> Vec<f64> {
        let mut errors = Vec::with_capacity(states.len());
        for batch in states.chunks(LANES) {
            errors.extend(&self.constitutive::<C>().stress_rounding_error(&gather(batch)).0[..batch.len()]);
        }
        errors
    }

    fn rates<const C: usize>(&self, states: &[Response], parameters: &[f64], rates: &[f64]) -> Vec<Tensor> {
        let [parameters, rates] = [parameters, rates].map(|values| self.parameter_lanes(values));
        let mut found = Vec::with_capacity(states.len());
        for (index, batch) in states.chunks(LANES).enumerate() {
            let range = index * self.parameters.len()..(index + 1) * self.parameters.len();
            let rate = self.constitutive::<C>().stress_rate(&gather(batch), &parameters[range.clone()], &rates[range]);
            found.extend((0..batch.len()).map(|lane| Tensor::of_lane(&rate, lane)));
        }
        found
    }

    /// Packs the parameters of each point into lanes. Unused lanes repeat the parameters of the last point.
    fn parameter_lanes(&self, parameters: &[f64]) -> Vec<Lanes> {
        if parameters.is_empty() {
            return UNIFORM_PARAMETERS.to_vec();
        }
        let count = self.parameters.len();
        let mut lanes = Vec::new();
        for batch in parameters.chunks(LANES * count) {
            let last = batch.len() / count - 1;
            lanes.extend((0..count).map(|index| Lanes::from_fn(|lane| batch[lane.min(last) * count + index])));
        }
        lanes
    }
}

/// Packs one tensor from each item into lanes. Unused lanes repeat the last tensor.
fn in_lanes<T, const C: usize>(items: &[T], tensor: impl Fn(&T) -> Tensor) -> [Lanes; C] {
    let mut lanes = [Lanes::ZERO; C];
    for lane in 0..LANES {
        let components = tensor(&items[lane.min(items.len() - 1)]).components();
        for i in 0..C {
            lanes[i].0[lane] = components[i];
        }
    }
    lanes
}

fn gather<const C: usize>(states: &[Response]) -> Points<C> {
    let strain = in_lanes(states, |state| state.strain);
    Points { strain, stress: in_lanes(states, |state| state.stress), ..Points::default() }
}

impl fmt::Debug for Material {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Material")
            .field("law", &self.law.name())
            .field("hypothesis", &self.hypothesis)
            .finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn material(text: &str) -> Result<Material, LawError> {
        Law::parse("law.yaml", text)?.material(&[], Hypothesis::PlaneStrain)
    }

    #[test]
    fn each_strain_of_a_batch_has_its_own_state_or_none() {
        let material = material("stress: 2*eps\npositive: [10 - tr(eps)]\noutputs: {p: T11 + eps11}").unwrap();
        let strains: Vec<_> = (0..12).map(|size| Tensor::new(f64::from(size), 0.0, 0.0, 1.0)).collect();
        let states = material.at_each(&strains);
        let stresses = material.stress_at_each(&strains);
        for (index, strain) in strains.into_iter().enumerate() {
            let expected = (index < 10).then(|| 2.0 * strain);
            assert_eq!([states[index].map(|state| state.stress), stresses[index]], [expected; 2]);
        }
        assert_eq!(material.scalars_at(&states[9].unwrap()), [1.0, 27.0]);
    }

    #[test]
    fn a_stress_that_is_not_finite_gives_no_state() {
        let material = material("stress: eps*log(2 - tr(eps))").unwrap();
        assert_eq!(material.stress_at_each(&[Tensor::new(3.0, 0.0, 0.0, 0.0)]), [None]);
    }

    #[test]
    fn each_point_may_have_parameters_of_its_own() {
        for name in ["density-dependent", "strain-limiting"] {
            let shipped = Law::shipped(name).unwrap();
            let own = |k: usize| {
                [1.0 + k as f64, 0.02 * k as f64, 2.0 + k as f64, 0.5][..shipped.definition().parameters.len()].to_vec()
            };
            let parameters: Vec<f64> = (0..11).flat_map(own).collect();
            let strain = Tensor::from_components([0.02, -0.01, 0.0, 0.03, 0.01, -0.02]);
            for law in [shipped.clone(), shipped.interpreted()] {
                for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress, Hypothesis::Solid] {
                    let material = law.material_from(&own(0), hypothesis).unwrap();
                    let states: Vec<Response> =
                        material.at_each_with(&[strain; 11], &parameters).into_iter().flatten().collect();
                    // Each parameter grows in proportion to itself.
                    let rates = material.stress_rates(&states, &parameters, &parameters);
                    for k in 0..11 {
                        let stress = |factor: f64| {
                            let scaled: Vec<f64> = own(k).iter().map(|value| factor * value).collect();
                            law.material_from(&scaled, hypothesis).unwrap().at(strain).unwrap().stress
                        };
                        assert!((states[k].stress - stress(1.0)).norm() < 1e-14, "{name}");
                        assert!((rates[k] - 0.5e6 * (stress(1.0 + 1e-6) - stress(1.0 - 1e-6))).norm() < 1e-8, "{name}");
                    }
                }
            }
        }
    }

    #[test]
    fn a_law_must_be_defined_at_zero_strain() {
        for text in ["stress: eps/tr(eps)", "stress: eps\npositive: [tr(eps)]", "stress: eps + acos(1 - tr(eps))*I"] {
            assert!(matches!(material(text), Err(LawError::UndefinedAtRest(_))), "{text}");
        }
    }
}
