//! Compares an exported law with the values that tipfield itself computes.

use tipfield_laws::{Hypothesis, Law, Material, Response, Tensor, XX, XY, XZ, YY, YZ, ZZ, multiplicity};

use crate::program::{PointResult, Program};

const TOLERANCE: f64 = 1e-10;
const STRAINS: usize = 150;

/// Each kind of element, with its components in Abaqus's order.
const ELEMENTS: [(Hypothesis, &[usize]); 3] = [
    (Hypothesis::Solid, &[XX, YY, ZZ, XY, XZ, YZ]),
    (Hypothesis::Solid, &[XX, YY, ZZ, XY]),
    (Hypothesis::PlaneStress, &[XX, YY, XY]),
];

/// A law, with the parameters and the range of strains on which to test it.
pub struct TestLaw {
    pub law: Law,
    pub parameters: Vec<f64>,
    /// The powers of ten between which the strains lie.
    pub decades: [f64; 2],
    /// The absolute error that rounding in the law's formula may add to the stress.
    pub rounding_error: f64,
}

impl TestLaw {
    /// A test of a law at its example parameters. The strains extend beyond the domain of the laws that have a bounded
    /// one.
    pub fn of(law: Law) -> Self {
        let parameters = law.definition().parameters.iter().map(|p| p.example.or(p.default).unwrap()).collect();
        Self { law, parameters, decades: [-7.0, -1.7], rounding_error: 0.0 }
    }

    pub fn assert_agrees(&self, program: &Program) {
        let mut random = fastrand::Rng::with_seed(7);
        for (hypothesis, components) in ELEMENTS {
            let material = self.law.material_from(&self.parameters, hypothesis).unwrap();
            let strains = self.strains(components, &mut random);
            let results = program.results(&self.parameters, &engineering(&strains, components));
            for (strain, result) in strains.iter().zip(&results) {
                self.assert_same(&material, *strain, components, result);
            }
            assert!(results.iter().filter(|result| result.is_valid).count() > STRAINS / 2, "{}", self.law.name());
        }
    }

    /// Engineering strains for every kind of element, in one list.
    pub fn mixed_strains(&self) -> Vec<Vec<f64>> {
        let mut random = fastrand::Rng::with_seed(7);
        ELEMENTS.map(|(_, components)| engineering(&self.strains(components, &mut random), components)).concat()
    }

    /// The zero strain, followed by random strains.
    fn strains(&self, components: &[usize], random: &mut fastrand::Rng) -> Vec<Tensor> {
        let mut strains = vec![Tensor::default()];
        for _ in 0..STRAINS {
            let magnitude = 10f64.powf(self.decades[0] + random.f64() * (self.decades[1] - self.decades[0]));
            strains.push(
                Tensor::from_components([(); 6].map(|()| magnitude * (2.0 * random.f64() - 1.0))).only(components),
            );
        }
        strains
    }

    fn assert_same(&self, material: &Material, strain: Tensor, components: &[usize], result: &PointResult) {
        let context = format!("{} on {components:?} at {strain:?}: {result:?}", self.law.name());
        let ours = material.at(strain);
        assert_eq!(result.is_valid, ours.is_some(), "{context}");
        let Some(Response { strain, stress, tangent }) = ours else {
            return assert!(result.stress.iter().all(|stress| *stress == 0.0), "{context}");
        };
        let stress = Vec::from_iter(components.iter().map(|&i| stress.components()[i]));
        assert_close(&result.stress, &stress, self.rounding_error, &context);
        let mut by_engineering = Vec::new();
        for &i in components {
            by_engineering.extend(components.iter().map(|&j| tangent[i][j] / multiplicity(j)));
        }
        assert_close(&result.tangent, &by_engineering, 0.0, &context);
        if let Some(strain33) = result.strain33 {
            assert!((strain33 - strain.zz).abs() <= TOLERANCE * strain.norm() + self.rounding_error, "{context}");
        }
    }
}

fn engineering(strains: &[Tensor], components: &[usize]) -> Vec<Vec<f64>> {
    let listed = |strain: &Tensor| Vec::from_iter(components.iter().map(|&i| multiplicity(i) * strain.components()[i]));
    strains.iter().map(listed).collect()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], rounding_error: f64, context: &str) {
    let magnitude = expected.iter().fold(0.0, |magnitude: f64, value| magnitude.max(value.abs()));
    for (a, b) in found.iter().zip(expected) {
        assert!((a - b).abs() <= TOLERANCE * magnitude + rounding_error, "expected {expected:?} for {context}");
    }
}
