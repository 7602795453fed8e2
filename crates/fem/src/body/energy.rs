//! The energies of a damaged material at the Gauss points of a batch of cells.

use std::sync::LazyLock;

use tipfield_formula::{Lanes, vectorised};
use tipfield_laws::{Hypothesis, Material, Points, ZZ, double_contraction, multiplicity};
use tipfield_mesh::element::gauss_legendre;

/// The stress counts as linear along a path, or as nearly so, if it departs from a straight line by less than these
/// fractions in the middle.
const LINEAR: f64 = 1e-13;
const NEARLY_LINEAR: f64 = 1e-2;
/// The Gauss rules for the work along a path that is nearly linear, and along any other.
static WORK_RULES: LazyLock<[Vec<[f64; 2]>; 2]> =
    LazyLock::new(|| [4, 24].map(|n| gauss_legendre(n).into_iter().map(|point| [point.t, point.weight]).collect()));
/// The point and the weight of the midpoint rule, which gives the work of a linear law exactly.
const MIDPOINT_RULE: &[[f64; 2]] = &[[0.5, 1.0]];
/// The relative change of the degradation in a difference of the work.
const DEGRADATION_STEP: f64 = 1e-6;
/// A law has an energy if the relative errors in the two conditions for one are below this value.
const ENERGY_TOLERANCE: f64 = 1e-5;

/// A scalar that belongs to the state of a damaged material.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DamageQuantity {
    /// The driving force Y of the damage.
    DrivingForce,
    /// The stored energy density W. It is NaN unless T = ∂W/∂ε and Y = ∂W/∂g.
    StoredEnergy,
    /// The ratio T : ε/2W under the default model, which is 1 for a linear law and grows toward a pole or a limiting
    /// strain. It is zero for a law with a model of its own.
    Stiffening,
}

/// Evaluated states of a material whose law takes a degradation.
#[derive(Clone, Copy)]
pub(super) struct DamagedStates<'a, const C: usize> {
    pub material: &'a Material,
    pub states: &'a [Points<C>],
    /// The parameters of each state in turn.
    pub parameters: &'a [Lanes],
    /// Whether the stress at zero strain may be other than zero.
    pub has_initial_stress: bool,
}

/// The straight paths from the stress-free strains to the strains of some states.
struct Paths<const C: usize> {
    starts: Vec<[Lanes; C]>,
    changes: Vec<[Lanes; C]>,
    /// The work T : Δε/2 of a stress that grows linearly along each path.
    secant_works: Vec<Lanes>,
    /// The rule for the work along the paths. A linear law needs none.
    rule: Option<&'static [[f64; 2]]>,
}

impl<const C: usize> DamagedStates<'_, C> {
    pub fn values(self, quantity: DamageQuantity) -> Vec<Lanes> {
        match quantity {
            DamageQuantity::DrivingForce => self.driving_forces(),
            DamageQuantity::StoredEnergy => self.stored_energies(),
            DamageQuantity::Stiffening if self.material.law().is_degraded() => {
                let paths = self.paths();
                let ratio = |(work, secant): (Lanes, &Lanes)| work.select(*secant / work, Lanes::ONE);
                self.works(&paths).into_iter().zip(&paths.secant_works).map(ratio).collect()
            }
            DamageQuantity::Stiffening => vec![Lanes::ZERO; self.states.len()],
        }
    }

    /// The index of the degradation of state `q` among the parameters.
    fn index_of_degradation(self, q: usize) -> usize {
        let law = self.material.definition();
        q * law.parameters.len() + law.index_of_degradation().unwrap_or_default()
    }

    fn driving_forces(self) -> Vec<Lanes> {
        let law = self.material.definition();
        let Some(output) = law.index_of_driving_force().filter(|_| !self.material.law().is_degraded()) else {
            let of_intact = |(q, work): (usize, Lanes)| work / self.parameters[self.index_of_degradation(q)];
            return self.works(&self.paths()).into_iter().enumerate().map(of_intact).collect();
        };
        let count = law.positive.len() + law.outputs.len();
        let mut scalars = vec![Lanes::ZERO; self.states.len() * count];
        self.material.constitutive().scalars(self.states, self.parameters, &mut scalars);
        scalars.chunks(count).map(|of_state| of_state[law.positive.len() + output]).collect()
    }

    fn paths(self) -> Paths<C> {
        let starts = match self.has_initial_stress {
            true => self.material.stress_free_strains(self.states.len(), self.parameters),
            false => vec![[Lanes::ZERO; C]; self.states.len()],
        };
        let (mut changes, mut secant_works) = (Vec::with_capacity(starts.len()), Vec::with_capacity(starts.len()));
        vectorised(
            #[inline(always)]
            || {
                for (state, start) in self.states.iter().zip(&starts) {
                    let mut change = state.strain;
                    for i in 0..C {
                        change[i] = change[i] - start[i];
                    }
                    secant_works.push(0.5 * double_contraction(&state.stress, &change));
                    changes.push(change);
                }
            },
        );
        let mut paths = Paths { starts, changes, secant_works, rule: None };
        if !self.material.law().is_linear() {
            paths.rule = self.rule_along(&paths);
        }
        paths
    }

    /// The Gauss rule for the work along the paths, or `None` if the stress is linear along all of them.
    fn rule_along(self, Paths { starts, changes, secant_works, .. }: &Paths<C>) -> Option<&'static [[f64; 2]]> {
        let in_middle = self.material.work_along(starts, changes, self.parameters, MIDPOINT_RULE);
        let is_within = |fraction: f64| {
            let slack = |(middle, secant): (&Lanes, &Lanes)| fraction * secant.abs() - (*middle - *secant).abs();
            in_middle.iter().zip(secant_works).all(|works| (slack(works) + f64::MIN_POSITIVE).all_positive())
        };
        (!is_within(LINEAR)).then(|| WORK_RULES[usize::from(!is_within(NEARLY_LINEAR))].as_slice())
    }

    fn works(self, paths: &Paths<C>) -> Vec<Lanes> {
        match paths.rule {
            Some(rule) => self.material.work_along(&paths.starts, &paths.changes, self.parameters, rule),
            None => paths.secant_works.clone(),
        }
    }

    /// The states must have their tangents.
    fn stored_energies(self) -> Vec<Lanes> {
        let paths = self.paths();
        let works = self.works(&paths);
        let mut errors = Vec::from_iter(self.states.iter().map(|state| self.asymmetry(state)));
        if !self.material.law().is_degraded() {
            let mut parameters = self.parameters.to_vec();
            for index in (0..self.states.len()).map(|q| self.index_of_degradation(q)) {
                parameters[index] = (1.0 - DEGRADATION_STEP) * parameters[index];
            }
            let rule = paths.rule.unwrap_or(MIDPOINT_RULE);
            let weaker = self.material.work_along(&paths.starts, &paths.changes, &parameters, rule);
            for (q, driving_force) in self.driving_forces().into_iter().enumerate() {
                let expected = self.parameters[self.index_of_degradation(q)] * driving_force;
                let difference = (1.0 / DEGRADATION_STEP) * (works[q] - weaker[q]) - expected;
                // The intact part of a stress that is nearly cancelled leaves a round-off error of the size of ε Y.
                let scale = works[q].abs() + (f64::EPSILON.sqrt() / ENERGY_TOLERANCE) * driving_force.abs();
                errors[q] += difference.abs() / (scale + f64::MIN_POSITIVE);
            }
        }
        let checked = |(work, error): (Lanes, Lanes)| (ENERGY_TOLERANCE - error).select(work, Lanes::splat(f64::NAN));
        works.into_iter().zip(errors).map(checked).collect()
    }

    /// The relative asymmetry of a tangent, in the components that the body strains.
    fn asymmetry(self, state: &Points<C>) -> Lanes {
        let hypothesis = self.material.hypothesis();
        let hoop = (hypothesis == Hypothesis::Axisymmetric).then_some(&ZZ);
        let strained = hypothesis.gradient_components().iter().chain(hoop);
        let weighted = |i: usize, j: usize| multiplicity(i) * state.tangent[i][j];
        let [mut difference, mut diagonal] = [Lanes::ZERO; 2];
        for &i in strained.clone() {
            diagonal += weighted(i, i).abs();
            for &j in strained.clone().filter(|&&j| j < i) {
                difference += (weighted(i, j) - weighted(j, i)).abs();
            }
        }
        difference / (diagonal + f64::MIN_POSITIVE)
    }
}
