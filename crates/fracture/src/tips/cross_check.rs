//! K by two other routes, which share little with the interaction integral. For Hooke's law,
//!
//! ```text
//! K_I² + K_II² = E′ J          and, as r → 0,          K = E′ δ(r)/8 · √(2π/r)
//! ```
//!
//! where δ is the opening for K_I and the sliding for K_II. The same holds for K_III, with 2μ for E′.

use std::f64::consts::TAU;

use tipfield_algebra::dense::least_squares;
use tipfield_algebra::vector;
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::{distance, format_point};
use tipfield_results::{Code, Warning};

use super::area_terms::RingSums;
use super::integrator::TipIntegrator;
use super::intensity::Intensity;
use super::opening::Opening;

/// The opening is read from this many tip cells or this share of the room behind the tip, whichever is further, ...
const START_IN_CELLS: f64 = 2.0;
const START_FRACTION: f64 = 0.03;
/// ... to this many times as far, which must lie within the room.
const DISTANCE_RATIO: f64 = 3.0;

/// How far K may differ from one of the other two estimates, as a share of its size.
///
/// Each figure is about twice the most that was seen on sound solutions of seeded plates.
struct Tolerance {
    base: f64,
    /// Times the size of the cells, over the distance from the tip at which the estimate is taken.
    mesh_factor: f64,
    /// Times the stress's departure from the linear law at that distance.
    nonlinearity_factor: f64,
    /// Where K vanishes, as under a stress T along the crack, this share of T √(2πr) stands in for its size.
    stress_factor: f64,
    /// Past this share K is only nominal, even where the law explains the difference.
    nominal_limit: f64,
}

const FROM_J: Tolerance =
    Tolerance { base: 0.01, mesh_factor: 0.15, nonlinearity_factor: 1.0, stress_factor: 0.5, nominal_limit: 0.05 };
const FROM_OPENING: Tolerance =
    Tolerance { base: 0.03, mesh_factor: 0.45, nonlinearity_factor: 2.0, stress_factor: 0.1, nominal_limit: 0.4 };

impl Tolerance {
    /// What explains a difference of this `share`, at a distance from the tip where `ring` lies.
    fn cause_of(&self, relative_difference: f64, integrator: &TipIntegrator, distance: f64, ring: &RingSums) -> Cause {
        let order = integrator.solution.mesh().order() as f64;
        let cells = integrator.tip.cell_size + ring.cell_size() / (2.0 * order);
        let mesh_tolerance = self.base + self.mesh_factor * cells / distance;
        if relative_difference > mesh_tolerance + self.nonlinearity_factor * ring.moments.nonlinearity() {
            Cause::Unknown
        } else if relative_difference > mesh_tolerance.max(self.nominal_limit) {
            Cause::Nonlinearity
        } else {
            Cause::WithinTolerance
        }
    }
}

/// Why two estimates of K differ.
#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// By no more than the mesh explains, or than a slightly nonlinear law does.
    WithinTolerance,
    /// The law explains it, and it is so large that K says little.
    Nonlinearity,
    Unknown,
}

/// Past this departure from the linear law, its moduli no longer describe the rings.
const STRONG_NONLINEARITY: f64 = 0.5;
/// The share of the displacement, or of the expansion at rest, that the solver's tolerance leaves uncertain.
const SOLVER_ERROR: f64 = 1e-6;

/// The other estimates of K.
#[derive(Clone, Debug, Default)]
pub struct CrossCheck {
    /// √(E′ J), with the sign of J. It stands for the root of K_I² + K_II².
    pub from_j: f64,
    /// K_I, K_II and K_III, if the faces have nodes enough within the room.
    pub from_opening: Option<[f64; 3]>,
    pub(super) warnings: Vec<Warning>,
}

impl CrossCheck {
    /// `found` is the mean over the rings, and `innermost` holds the integrals of the first.
    pub(super) fn new(
        integrator: &TipIntegrator,
        modulus: f64,
        intensity: Intensity,
        innermost: &RingSums,
        profile: &[Opening],
    ) -> Self {
        let at = format_point(integrator.tip.at);
        let radius = integrator.domain.rings[0];
        let magnitude = intensity.k1.hypot(intensity.k2).hypot(intensity.k3);
        let stress_scale = innermost.moments.root_mean_square_stress() * (TAU * radius).sqrt();
        let displacement_scale =
            vector::max_norm(&integrator.solution.u) + integrator.background.strain.norm() * radius;
        let solver_error = SOLVER_ERROR * modulus * displacement_scale / radius.sqrt();
        let mut check = Self { from_j: (modulus * intensity.j.abs()).sqrt().copysign(intensity.j), ..Self::default() };
        if magnitude.max(stress_scale) <= solver_error {
            return check;
        }

        // Squares are compared, since the root would magnify the error of a J near zero.
        let scale = magnitude.max(FROM_J.stress_factor * stress_scale);
        let difference = (modulus * intensity.j - magnitude * magnitude).abs() / (2.0 * scale);
        let j_cause = FROM_J.cause_of((difference - solver_error) / scale, integrator, radius, innermost);
        if j_cause == Cause::Unknown {
            check.warnings.push(Code::KDiffersFromJ.warning(format!(
                "K at {at} is in doubt: its size is {magnitude:.4e}, and J gives {:.4e}, which differs by more than \
                 the mesh and the law explain",
                check.from_j
            )));
        }

        let scale = magnitude.max(FROM_OPENING.stress_factor * stress_scale);
        let window = ExtrapolationWindow::behind(integrator, profile);
        let opening_cause = window
            .map(|window| check.compare_with_opening(integrator, &window, modulus, intensity, [scale, solver_error]));
        if innermost.moments.nonlinearity() > STRONG_NONLINEARITY
            || j_cause == Cause::Nonlinearity
            || opening_cause == Some(Cause::Nonlinearity)
        {
            let text = format!(
                "K at {at} is only nominal, since the law is far from linear on its rings: use J, which needs no modulus"
            );
            check.warnings.insert(0, Code::KNominal.warning(text));
        }
        check
    }

    /// The two sets of K are compared against `size`, and may differ by `noise` in any case.
    fn compare_with_opening(
        &mut self,
        integrator: &TipIntegrator,
        window: &ExtrapolationWindow,
        modulus: f64,
        intensity: Intensity,
        [scale, solver_error]: [f64; 2],
    ) -> Cause {
        let at = format_point(integrator.tip.at);
        let difference = |k: &[f64; 3]| distance(*k, [intensity.k1, intensity.k2, intensity.k3]);
        let unloaded = window.intensities(modulus, false);
        // The term of a load magnifies the mesh's error, and a small load hardly needs it. So the better fit counts.
        let loaded = (integrator.is_loaded() || !integrator.solution.body().is_uniform())
            .then(|| window.intensities(modulus, true));
        let from_opening = loaded.filter(|loaded| difference(loaded) < difference(&unloaded)).unwrap_or(unloaded);
        self.from_opening = Some(from_opening);
        let relative_difference = (difference(&from_opening) - solver_error) / scale;
        let cause =
            FROM_OPENING.cause_of(relative_difference, integrator, window.start, &integrator.across_ring(window.start));
        if cause == Cause::Unknown {
            let [k1, k2, k3] = from_opening;
            let values = if integrator.solution.hypothesis() == Hypothesis::AntiPlane {
                format!("K_III is {:.4e}, and the crack's tearing gives {k3:.4e}", intensity.k3)
            } else {
                format!(
                    "K_I and K_II are {:.4e} and {:.4e}, and the crack's opening gives {k1:.4e} and {k2:.4e}",
                    intensity.k1, intensity.k2
                )
            };
            self.warnings.push(Code::KDiffersFromOpening.warning(format!(
                "K at {at} is in doubt: {values}, which differs by more than the mesh and the law explain"
            )));
        }
        cause
    }
}

/// The stretch of a crack from which K is extrapolated.
struct ExtrapolationWindow<'a> {
    points: &'a [Opening],
    start: f64,
}

impl<'a> ExtrapolationWindow<'a> {
    fn behind(integrator: &TipIntegrator, profile: &'a [Opening]) -> Option<Self> {
        let nearest = (START_IN_CELLS * integrator.tip.cell_size).max(START_FRACTION * integrator.domain.radius);
        let first = profile.iter().position(|point| point.distance >= nearest)?;
        let start = profile[first].distance;
        let last = profile.iter().position(|point| point.distance >= DISTANCE_RATIO * start)?.max(first + 2);
        (profile.get(last)?.distance < integrator.domain.radius).then(|| Self { points: &profile[first..=last], start })
    }

    /// δ/√r is linear in r near a tip, with a term in √r if a load acts beside it. Least squares give it at r = 0.
    fn intensities(&self, modulus: f64, is_loaded: bool) -> [f64; 3] {
        let power = |exponent: f64| {
            self.points.iter().map(|point| (point.distance / self.start).powf(exponent)).collect::<Vec<_>>()
        };
        let exponents: &[f64] = if is_loaded { &[0.0, 0.5, 1.0] } else { &[0.0, 1.0] };
        let terms = Vec::from_iter(exponents.iter().copied().map(power));
        let at_tip = |jump: fn(&Opening) -> f64| {
            let estimate = |point: &Opening| modulus * jump(point) / 8.0 * (TAU / point.distance).sqrt();
            least_squares(&terms, &Vec::from_iter(self.points.iter().map(estimate)))[0] + 0.0
        };
        [at_tip(|point| point.opening), at_tip(|point| point.sliding), at_tip(|point| point.tearing)]
    }
}
