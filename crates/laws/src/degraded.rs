//! The response g T(ε) of a damaged material, from that of the intact one. The degradation g is the last parameter.

use tipfield_formula::{Lanes, vectorised};

use crate::kernel::parameters_per_point;
use crate::{Constitutive, Material, Need, Parameters, Points};

pub(crate) struct Degraded {
    pub intact: Material,
    /// The degradation of points that have no parameters of their own.
    pub degradation: f64,
}

/// The parameters of some points, in two parts.
struct SplitParameters {
    /// The parameters of the intact law. The list is empty if they are the material's own at all points.
    intact: Vec<Lanes>,
    degradations: Vec<Lanes>,
}

impl Degraded {
    fn split(&self, parameters: Parameters, points: usize) -> SplitParameters {
        let own = self.intact.parameters();
        let mut split = SplitParameters { intact: Vec::new(), degradations: Vec::with_capacity(points) };
        let mut variation = Lanes::ZERO;
        for of_point in parameters_per_point(parameters, points) {
            for (value, own) in of_point.iter().zip(own) {
                variation += (*value - Lanes::splat(*own)).abs();
            }
            split.degradations.push(of_point[own.len()]);
        }
        split.degradations.resize(points, Lanes::splat(self.degradation));
        if variation != Lanes::ZERO {
            split.intact.extend(parameters_per_point(parameters, points).flat_map(|of_point| &of_point[..own.len()]));
        }
        split
    }
}

impl SplitParameters {
    /// The states of the intact material at the same strains.
    fn intact_states<const C: usize>(&self, points: &[Points<C>]) -> Vec<Points<C>> {
        let mut intact = points.to_vec();
        for (point, degradation) in intact.iter_mut().zip(&self.degradations) {
            scale(point, 1.0 / *degradation, Need::StressAndTangent);
        }
        intact
    }

    fn degrade<const C: usize>(&self, points: &mut [Points<C>], need: Need) {
        vectorised(
            #[inline(always)]
            || {
                for (point, degradation) in points.iter_mut().zip(&self.degradations) {
                    scale(point, *degradation, need);
                }
            },
        );
    }
}

#[inline(always)]
fn scale<const C: usize>(point: &mut Points<C>, factor: Lanes, need: Need) {
    for i in 0..C {
        point.stress[i] = point.stress[i] * factor;
        for j in (0..C).filter(|_| need == Need::StressAndTangent) {
            point.tangent[i][j] = point.tangent[i][j] * factor;
        }
    }
}

impl<const C: usize> Constitutive<C> for Degraded {
    fn evaluate(&self, points: &mut [Points<C>], parameters: Parameters, need: Need) {
        let split = self.split(parameters, points.len());
        self.intact.constitutive().evaluate(points, &split.intact, need);
        split.degrade(points, need);
    }

    fn project(&self, states: &mut [Points<C>], targets: &[Points<C>], parameters: Parameters) {
        let split = self.split(parameters, states.len());
        states.copy_from_slice(&split.intact_states(states));
        self.intact.constitutive().project(states, &split.intact_states(targets), &split.intact);
        split.degrade(states, Need::StressAndTangent);
    }

    fn scalars(&self, points: &[Points<C>], parameters: Parameters, values: &mut [Lanes]) {
        if !values.is_empty() {
            let split = self.split(parameters, points.len());
            self.intact.constitutive().scalars(&split.intact_states(points), &split.intact, values);
        }
    }

    fn stress_rounding_error(&self, points: &Points<C>) -> Lanes {
        let intact = self.split(&[], 1).intact_states(&[*points])[0];
        self.degradation * self.intact.constitutive().stress_rounding_error(&intact)
    }

    fn stress_rate(&self, points: &Points<C>, parameters: &[Lanes], rates: &[Lanes]) -> [Lanes; C] {
        let last = parameters.len() - 1;
        let intact = self.split(parameters, 1).intact_states(&[*points])[0];
        let intact_rate = self.intact.constitutive().stress_rate(&intact, &parameters[..last], &rates[..last]);
        std::array::from_fn(|i| parameters[last] * intact_rate[i] + rates[last] * intact.stress[i])
    }
}

#[cfg(test)]
mod tests {
    use crate::{Hypothesis, Law, Tensor};

    #[test]
    fn a_degraded_law_agrees_with_its_own_formulas() {
        let strain = Tensor::new(0.02, -0.01, 0.0, 0.03);
        for (name, intact) in [("density-dependent", &[3.0, 0.2, 5.0][..]), ("strain-limiting", &[3.0, 0.2, 1.5, 4.0])]
        {
            let law = Law::shipped(name).unwrap();
            let parameters = [intact, &[0.25]].concat();
            let rates = vec![0.1; parameters.len()];
            for hypothesis in [Hypothesis::PlaneStrain, Hypothesis::PlaneStress, Hypothesis::Solid] {
                let expected = 0.25 * law.material_from(intact, hypothesis).unwrap().at(strain).unwrap().stress;
                let [wrapped, from_formulas] = [law.degraded(), law.degraded().interpreted()].map(|law| {
                    let material = law.material_from(&[intact, &[0.9]].concat(), hypothesis).unwrap();
                    let state = material.at_each_with(&[strain], &parameters)[0].unwrap();
                    assert!((state.stress - expected).norm() < 1e-14, "{name}");
                    let rate = material.stress_rates(&[state], &parameters, &rates)[0].components();
                    [state.tangent.as_flattened(), &material.scalars_with(&state, &parameters), &rate].concat()
                });
                assert!(wrapped.iter().zip(from_formulas).all(|(a, b)| (a - b).abs() < 1e-10), "{name}");
            }
        }
    }
}
