//! The search for a jump in the stress. No tangent shows a jump, because `step` and `sign` have the derivative zero.
//!
//! Along a segment in strain space, the change of stress should match the trapezoidal rule for the tangents at its
//! ends. A segment where it does not is bisected. The mismatch from curvature or a kink then tends to zero, but the
//! mismatch from a jump does not.

use tipfield_formula::{Form, Op, Tape};
use tipfield_laws::{Material, Response, Tensor, contract};
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind, Code};

use super::LawStudy;
use super::directions::directions;
use crate::checks::tangent::{MAX_STRESS, TYPICAL_STRAIN, format_strain};

const NAME: &str = "stress is continuous";
/// The smallest jump that is detected, as a fraction of the stress, and as a multiple of its round-off error.
const MIN_RELATIVE_JUMP: f64 = 1e-6;
const ROUND_OFF_FACTOR: f64 = 100.0;
/// The sampled strains cover these multiples of the law's strain scale, and of a typical strain.
const STRAIN_RANGE: [f64; 2] = [1e-7, 1e8];
const GROWTH: f64 = 2.3;
/// The number of sample directions that are searched.
const RAYS: usize = 12;
/// The first bisections keep both halves, so that curvature cannot hide a small jump. Later ones keep the worse half.
const FULL_BISECTIONS: usize = 6;
const BISECTIONS: usize = 34;
/// The distance on each side of a jump over which the stress must be flat, in lengths of the final segment.
const FLAT_DISTANCE: f64 = 1e4;
/// The stress is flat if it changes by at most this fraction of the jump.
const FLAT_TOLERANCE: f64 = 0.05;
/// A stress solves an implicit relation if its relative residual is below this value. The value is smaller than the
/// smallest jump, and larger than a final segment.
const ROOT_TOLERANCE: f64 = 1e-7;

/// An end of a segment: a strain, and the state there if the law is defined.
#[derive(Clone, Copy)]
struct Endpoint {
    strain: Tensor,
    state: Option<Response>,
    /// The largest change of stress at this end that does not count as a jump.
    negligible: f64,
}

#[derive(Clone, Copy)]
struct Segment {
    from: Endpoint,
    to: Endpoint,
}

struct Jump {
    before: Response,
    after: Response,
}

/// Adds the check, and returns whether the stress was found continuous.
pub(super) fn study(study: &mut LawStudy, material: &Material, parameters: &[f64], scale: f64) -> bool {
    let segments = segments(material, scale);
    let searched = segments.iter().filter(|segment| segment.from.state.is_some() && segment.to.state.is_some()).count();
    let mut jumps = search(material, segments);
    // A jump on a cone of strains occurs at every norm. Report the one that is closest to the law's strain scale.
    let distance_from_scale = |jump: &Jump| (jump.before.strain.norm() / scale).ln().abs();
    jumps.sort_by(|a, b| distance_from_scale(a).total_cmp(&distance_from_scale(b)));
    let (between_roots, jumps): (Vec<Jump>, Vec<Jump>) =
        jumps.into_iter().partition(|jump| jump.is_between_roots(material, parameters));

    let mut passed = false;
    let detail = if let Some(size) = jump_at_zero_strain(material, scale) {
        study.fact("jump.strain", 0.0);
        study.fact("jump.stress", size);
        format!("the stress jumps by {} at zero strain", number(size, 3))
    } else if let Some(jump) = jumps.first() {
        study.fact("jump.strain", jump.before.strain.norm());
        study.fact("jump.stress", jump.size());
        format!("the stress {}", jump.describe())
    } else if searched == 0 {
        "cannot be computed: no strained state lies in the law's domain".to_owned()
    } else {
        passed = true;
        format!("no jump was found along {searched} segments of strain")
    };
    study.checks.push(Check::new(CheckKind::Other, NAME, passed, detail));
    if let Some(jump) = between_roots.first() {
        study.warnings.push(Code::SeveralRoots.warning(format!(
            "the relation has more than one solution, and the computed stress {}: exclude the other solutions with \
             `positive`",
            jump.describe()
        )));
    }
    passed
}

fn endpoints(material: &Material, strains: &[Tensor]) -> Vec<Endpoint> {
    let initial_stress = material.at_zero_strain().stress;
    let mut states = material.at_each(strains);
    for state in &mut states {
        state.take_if(|state| state.stress.norm() > MAX_STRESS);
    }
    let defined: Vec<Response> = states.iter().flatten().copied().collect();
    let mut round_off_errors = material.stress_rounding_errors(&defined).into_iter();
    let mut endpoints = Vec::new();
    for (&strain, state) in strains.iter().zip(states) {
        let mut negligible = 0.0;
        if let Some(state) = &state {
            // A round-off bound that is not finite is ignored.
            let round_off = round_off_errors.next().filter(|round_off| round_off.is_finite()).unwrap_or_default();
            let change = (state.stress - initial_stress).norm();
            negligible = (MIN_RELATIVE_JUMP * change + ROUND_OFF_FACTOR * round_off).max(1.0 / MAX_STRESS);
        }
        endpoints.push(Endpoint { strain, state, negligible });
    }
    endpoints
}

/// Segments outward along rays, and at each norm from one ray to the next and across the hydrostatic axis.
fn segments(material: &Material, scale: f64) -> Vec<Segment> {
    let rays = &directions(material)[..RAYS];
    let mut segments = Vec::new();
    let mut inner: Vec<Endpoint> = Vec::new();
    let mut size = STRAIN_RANGE[0] * scale.min(TYPICAL_STRAIN);
    while size <= STRAIN_RANGE[1] * scale.max(TYPICAL_STRAIN) {
        let mut strains: Vec<Tensor> = rays.iter().map(|&ray| size * ray).collect();
        for volumetric in [size, -size] {
            let axis = Tensor::new(volumetric, volumetric, volumetric, 0.0);
            // The shears are unequal, so that no midpoint lies on the axis itself.
            strains.extend([0.3, -0.47].map(|shear| axis + Tensor::new(0.0, 0.0, 0.0, shear * size)));
        }
        let outer = endpoints(material, &strains);
        for (from, to) in inner.iter().zip(&outer).chain(outer.iter().zip(&outer[1..])) {
            segments.push(Segment { from: *from, to: *to });
        }
        inner = outer;
        size *= GROWTH;
    }
    segments
}

impl Segment {
    /// The change of stress that the tangents do not explain, if it is not negligible.
    ///
    /// A segment that leaves the law's domain may contain a jump before the boundary, so it is also searched.
    fn unexplained(&self) -> Option<f64> {
        let (from, to) = match (&self.from.state, &self.to.state) {
            (Some(from), Some(to)) => (from, to),
            (None, None) => return None,
            _ => return Some(0.0),
        };
        let half = 0.5 * (to.strain - from.strain);
        let explained = contract(&from.tangent, half) + contract(&to.tangent, half);
        let unexplained = (to.stress - from.stress - explained).norm();
        (unexplained > self.from.negligible.max(self.to.negligible)).then_some(unexplained)
    }

    fn leaves_domain(&self) -> bool {
        self.from.state.is_none() || self.to.state.is_none()
    }

    /// The jump within a fully bisected segment, unless the segment contains a pole or a very steep rise instead.
    fn jump(&self, material: &Material) -> Option<Jump> {
        let jump = Jump { before: self.from.state?, after: self.to.state? };
        let [behind, ahead] = jump.neighbouring_strains();
        let is_flat = |strain: Tensor, state: &Response| {
            material
                .at(strain)
                .is_some_and(|neighbour| (neighbour.stress - state.stress).norm() <= FLAT_TOLERANCE * jump.size())
        };
        let counts = jump.size() > self.from.negligible.max(self.to.negligible);
        (counts && is_flat(behind, &jump.before) && is_flat(ahead, &jump.after)).then_some(jump)
    }
}

/// Bisects the segments to find jumps. All are bisected together, so that the law evaluates full batches of points.
fn search(material: &Material, mut segments: Vec<Segment>) -> Vec<Jump> {
    segments.retain(|segment| segment.unexplained().is_some());
    for bisection in 0..BISECTIONS {
        let middle = |segment: &Segment| 0.5 * (segment.from.strain + segment.to.strain);
        let middles = endpoints(material, &segments.iter().map(middle).collect::<Vec<_>>());
        let mut next = Vec::new();
        for (segment, middle) in segments.iter().zip(middles) {
            let halves = [Segment { to: middle, ..*segment }, Segment { from: middle, ..*segment }];
            let suspects = halves.into_iter().filter_map(|half| Some((half.unexplained()?, half)));
            if bisection < FULL_BISECTIONS {
                next.extend(suspects.map(|(_, half)| half));
            } else if let Some((_, worse)) = suspects.max_by(|a, b| a.0.total_cmp(&b.0))
                && !worse.leaves_domain()
            {
                next.push(worse);
            }
        }
        segments = next;
    }
    segments.iter().filter_map(|segment| segment.jump(material)).collect()
}

/// The norm of the largest change of stress that remains as the strain tends to zero, if there is one.
fn jump_at_zero_strain(material: &Material, scale: f64) -> Option<f64> {
    let initial_stress = material.at_zero_strain().stress;
    let jump_along = |direction: Tensor| {
        let nearest = 1e-14 * scale.min(TYPICAL_STRAIN) * direction;
        let [near, neighbour] = endpoints(material, &[nearest, FLAT_DISTANCE * nearest])[..] else { return None };
        let stress = near.state?.stress;
        let size = (stress - initial_stress).norm();
        (size > near.negligible && (neighbour.state?.stress - stress).norm() <= FLAT_TOLERANCE * size).then_some(size)
    };
    directions(material).into_iter().filter_map(jump_along).reduce(f64::max)
}

impl Jump {
    fn size(&self) -> f64 {
        (self.after.stress - self.before.stress).norm()
    }

    /// The strains shortly before and after the jump.
    fn neighbouring_strains(&self) -> [Tensor; 2] {
        let offset = FLAT_DISTANCE * (self.after.strain - self.before.strain);
        [self.before.strain - offset, self.after.strain + offset]
    }

    /// Whether an implicit relation is continuous here, and Newton's method has only switched from one root to another.
    fn is_between_roots(&self, material: &Material, parameters: &[f64]) -> bool {
        if material.definition().form == Form::Explicit {
            return false;
        }
        let law = &material.definition().solid;
        // Each stress must also solve the relation across the jump, as zero stress does not.
        let residual = |strain: Tensor, stress: Tensor| {
            let variables = [strain.components(), stress.components()].concat();
            let component = |id| Tape::new(&law.graph, &[id], parameters).evaluate(&variables);
            Tensor::from_components(law.value.map(component)).norm()
        };
        let is_root = |strain, stress| residual(strain, stress) <= ROOT_TOLERANCE * residual(strain, Tensor::default());
        let needed = law.graph.needed_by(&law.value);
        let selects =
            law.graph.ops().iter().zip(needed).any(|(op, needed)| needed && matches!(op, Op::IfGreater { .. }));
        !selects && is_root(self.after.strain, self.before.stress) && is_root(self.before.strain, self.after.stress)
    }

    fn describe(&self) -> String {
        // Show a component as zero if it is only the remainder of the last bisection.
        let size = self.before.strain.norm();
        let cleaned = |value: f64| if value.abs() < 1e-9 * size { 0.0 } else { value };
        let strain = Tensor::from_components(self.before.strain.components().map(cleaned));
        let mean = strain.trace() / 3.0;
        let deviator = strain - Tensor::new(mean, mean, mean, 0.0);
        format!(
            "jumps by {} at {}, where tr(eps) = {}, norm(eps) = {} and norm(dev(eps)) = {}",
            number(self.size(), 3),
            format_strain(strain),
            number(cleaned(strain.trace()), 6),
            number(size, 6),
            number(cleaned(deviator.norm()), 6)
        )
    }
}
