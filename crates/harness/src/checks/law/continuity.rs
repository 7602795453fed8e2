//! The search for a jump in stress, which no tangent shows: `step` and `sign` have the slope zero.
//!
//! Along a segment of strain the change of stress should be what the tangents at its ends account for. A segment where
//! it is not is halved. What a bend or a kink leaves unexplained then fades, and what a jump leaves does not.

use tipfield_formula::{Form, Op, Tape};
use tipfield_laws::{Material, Response, Tensor, contract};
use tipfield_results::text::number;
use tipfield_results::{Check, CheckKind, Code};

use super::Study;
use super::directions::directions;
use crate::checks::tangent::{LARGEST_STRESS, ORDINARY_STRAIN, show_strain};

const NAME: &str = "stress is continuous";
/// The least jump that is looked for, as a share of the stress, and as a multiple of its rounding.
const LEAST_JUMP: f64 = 1e-6;
const ABOVE_ROUNDING: f64 = 100.0;
/// Strains run from this share of the law's scale, or of an ordinary strain, to this multiple of it.
const RANGE: [f64; 2] = [1e-7, 1e8];
const GROWTH: f64 = 2.3;
/// How many of the directions are followed.
const RAYS: usize = 12;
/// This many halvings follow both halves, so that a bend cannot hide a small jump. The rest follow the worse half.
const FULL_HALVINGS: usize = 6;
const HALVINGS: usize = 34;
/// Over this many times the last segment's length, the stress on each side of a jump moves by at most this share of it.
const BESIDE: f64 = 1e4;
const FLAT: f64 = 0.05;
/// A stress solves a relation if it leaves this share of the residual: less than the least jump, more than a last segment.
const ROOT: f64 = 1e-7;

/// A strain, and the state there if the law holds.
#[derive(Clone, Copy)]
struct End {
    strain: Tensor,
    state: Option<Response>,
    /// A change of stress here that is too small to count.
    negligible: f64,
}

#[derive(Clone, Copy)]
struct Segment {
    from: End,
    to: End,
}

struct Jump {
    before: Response,
    after: Response,
}

/// Adds the check, and returns whether the stress was found continuous.
pub(super) fn study(study: &mut Study, material: &Material, parameters: &[f64], scale: f64) -> bool {
    let segments = segments(material, scale);
    let searched = segments.iter().filter(|segment| segment.from.state.is_some() && segment.to.state.is_some()).count();
    let mut jumps = search(material, segments);
    // A jump along a cone of strains is met at every size: the one to show is of a size that matters.
    let remoteness = |jump: &Jump| (jump.before.strain.norm() / scale).ln().abs();
    jumps.sort_by(|a, b| remoteness(a).total_cmp(&remoteness(b)));
    let (between_roots, jumps): (Vec<Jump>, Vec<Jump>) =
        jumps.into_iter().partition(|jump| jump.is_between_roots(material, parameters));

    let mut passed = false;
    let detail = if let Some(size) = jump_at_rest(material, scale) {
        study.fact("jump.strain", 0.0);
        study.fact("jump.stress", size);
        format!("it jumps by {} at zero strain", number(size, 3))
    } else if let Some(jump) = jumps.first() {
        study.fact("jump.strain", jump.before.strain.norm());
        study.fact("jump.stress", jump.size());
        format!("it {}", jump.describe())
    } else if searched == 0 {
        "cannot be computed: no strained state lies in the law's domain".to_owned()
    } else {
        passed = true;
        format!("no jump in the law along {searched} segments of strain")
    };
    study.checks.push(Check::new(CheckKind::Other, NAME, passed, detail));
    if let Some(jump) = between_roots.first() {
        study.warnings.push(Code::SeveralRoots.warning(format!(
            "the relation has more than one solution, and the stress that is found {}: keep the others out with \
             `positive`",
            jump.describe()
        )));
    }
    passed
}

fn ends(material: &Material, strains: &[Tensor]) -> Vec<End> {
    let rest = material.at_rest().stress;
    let mut states = material.at_each(strains);
    for state in &mut states {
        state.take_if(|state| state.stress.norm() > LARGEST_STRESS);
    }
    let held: Vec<Response> = states.iter().flatten().copied().collect();
    let mut roundings = material.stress_rounding(&held).into_iter();
    let mut ends = Vec::new();
    for (&strain, state) in strains.iter().zip(states) {
        let mut negligible = 0.0;
        if let Some(state) = &state {
            // A bound that is not finite excuses nothing.
            let rounding = roundings.next().filter(|rounding| rounding.is_finite()).unwrap_or_default();
            let change = (state.stress - rest).norm();
            negligible = (LEAST_JUMP * change + ABOVE_ROUNDING * rounding).max(1.0 / LARGEST_STRESS);
        }
        ends.push(End { strain, state, negligible });
    }
    ends
}

/// Segments outward along rays, and at each size from one ray to the next and across the hydrostatic axis.
fn segments(material: &Material, scale: f64) -> Vec<Segment> {
    let rays = &directions(material)[..RAYS];
    let mut segments = Vec::new();
    let mut inner: Vec<End> = Vec::new();
    let mut size = RANGE[0] * scale.min(ORDINARY_STRAIN);
    while size <= RANGE[1] * scale.max(ORDINARY_STRAIN) {
        let mut strains: Vec<Tensor> = rays.iter().map(|&ray| size * ray).collect();
        for swelling in [size, -size] {
            let axis = Tensor::new(swelling, swelling, swelling, 0.0);
            // Unequal, so that no halving lands on the axis itself.
            strains.extend([0.3, -0.47].map(|shear| axis + Tensor::new(0.0, 0.0, 0.0, shear * size)));
        }
        let outer = ends(material, &strains);
        for (from, to) in inner.iter().zip(&outer).chain(outer.iter().zip(&outer[1..])) {
            segments.push(Segment { from: *from, to: *to });
        }
        inner = outer;
        size *= GROWTH;
    }
    segments
}

impl Segment {
    /// The change of stress that the tangents do not account for, if it is enough to count.
    ///
    /// A segment that leaves the law's domain may hold a jump on the way, so it is followed too.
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

    /// The jump within a segment that halving has made tiny, unless it holds a pole or a very steep rise instead.
    fn jump(&self, material: &Material) -> Option<Jump> {
        let jump = Jump { before: self.from.state?, after: self.to.state? };
        let [behind, ahead] = jump.beside();
        let is_flat = |strain: Tensor, state: &Response| {
            material.at(strain).is_some_and(|beside| (beside.stress - state.stress).norm() <= FLAT * jump.size())
        };
        let counts = jump.size() > self.from.negligible.max(self.to.negligible);
        (counts && is_flat(behind, &jump.before) && is_flat(ahead, &jump.after)).then_some(jump)
    }
}

/// All segments are halved together, so that the law works on full batches of points.
fn search(material: &Material, mut segments: Vec<Segment>) -> Vec<Jump> {
    segments.retain(|segment| segment.unexplained().is_some());
    for halving in 0..HALVINGS {
        let middle = |segment: &Segment| 0.5 * (segment.from.strain + segment.to.strain);
        let middles = ends(material, &segments.iter().map(middle).collect::<Vec<_>>());
        let mut next = Vec::new();
        for (segment, middle) in segments.iter().zip(middles) {
            let halves = [Segment { to: middle, ..*segment }, Segment { from: middle, ..*segment }];
            let suspects = halves.into_iter().filter_map(|half| Some((half.unexplained()?, half)));
            if halving < FULL_HALVINGS {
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

/// The size of the largest change of stress that stays as the strain falls to zero, if there is one.
fn jump_at_rest(material: &Material, scale: f64) -> Option<f64> {
    let rest = material.at_rest().stress;
    let jump_along = |direction: Tensor| {
        let nearest = 1e-14 * scale.min(ORDINARY_STRAIN) * direction;
        let [near, beside] = ends(material, &[nearest, BESIDE * nearest])[..] else { return None };
        let stress = near.state?.stress;
        let size = (stress - rest).norm();
        (size > near.negligible && (beside.state?.stress - stress).norm() <= FLAT * size).then_some(size)
    };
    directions(material).into_iter().filter_map(jump_along).reduce(f64::max)
}

impl Jump {
    fn size(&self) -> f64 {
        (self.after.stress - self.before.stress).norm()
    }

    /// The strains a little way before and after it.
    fn beside(&self) -> [Tensor; 2] {
        let reach = BESIDE * (self.after.strain - self.before.strain);
        [self.before.strain - reach, self.after.strain + reach]
    }

    /// Whether a relation has no jump of its own here, and Newton's method has only gone from one root to another.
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
        let is_root = |strain, stress| residual(strain, stress) <= ROOT * residual(strain, Tensor::default());
        let needed = law.graph.needed_by(&law.value);
        let selects =
            law.graph.ops().iter().zip(needed).any(|(op, needed)| needed && matches!(op, Op::IfGreater { .. }));
        !selects && is_root(self.after.strain, self.before.stress) && is_root(self.before.strain, self.after.stress)
    }

    fn describe(&self) -> String {
        // What is left of a zero by the last halving is not worth showing.
        let size = self.before.strain.norm();
        let cleaned = |value: f64| if value.abs() < 1e-9 * size { 0.0 } else { value };
        let strain = Tensor::from_components(self.before.strain.components().map(cleaned));
        let mean = strain.trace() / 3.0;
        let deviator = strain - Tensor::new(mean, mean, mean, 0.0);
        format!(
            "jumps by {} at {}, where tr(eps) = {}, norm(eps) = {} and norm(dev(eps)) = {}",
            number(self.size(), 3),
            show_strain(strain),
            number(cleaned(strain.trace()), 6),
            number(size, 6),
            number(cleaned(deviator.norm()), 6)
        )
    }
}
