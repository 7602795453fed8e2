//! Whether a remainder falls with the square of a step.

/// The least slope that counts as 2.
const LEAST: f64 = 1.9;
/// A remainder below this share of the terms that it is the difference of is rounding, whatever the measured noise.
const FLOOR: f64 = 1e-12;
/// So is one below this many times the noise.
const ABOVE_NOISE: f64 = 100.0;
/// No more noise than this is allowed for, lest it hide a wrong tangent.
const MOST_NOISE: f64 = 1e-9;
/// Remainders that are all rounding say something only if a tangent this far off would have left more.
const DETECTED: f64 = 1e-4;

/// How remainders fall with their steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Order {
    /// The slope on log axes, just before they sink into rounding.
    Slope(f64),
    /// They all lie in rounding, as those of a linear law do.
    Rounding,
    /// It cannot be computed, for this reason.
    Unknown(&'static str),
}

impl Order {
    /// From (step, remainder) pairs, largest step first, and the `noise` in a remainder.
    ///
    /// A step that crosses a kink of the law leaves a remainder of first order. Smaller steps do not, so the best of
    /// the last slopes counts. A wrong tangent has slope 1 in all of them.
    pub fn of(points: &[[f64; 2]], noise: f64) -> Self {
        let Some(&[largest_step, _]) = points.first() else {
            return Self::Unknown("no step could be taken");
        };
        if !noise.is_finite() || !points.as_flattened().iter().all(|value| value.is_finite()) {
            return Self::Unknown("a remainder is not finite");
        }
        let noise = noise.min(MOST_NOISE);
        let floor = FLOOR.max(ABOVE_NOISE * noise);
        let above = points.iter().take_while(|[_, remainder]| *remainder > floor).count();
        if above == 0 && DETECTED * largest_step < floor {
            return Self::Unknown("no step is large enough to stand out from rounding");
        }
        if above == 0 {
            return Self::Rounding;
        }
        // The slope between the last two of the first `count` points.
        let slope_at = |count: usize| {
            let [step, remainder] = *points.get(count.checked_sub(2)?)?;
            let [next_step, next_remainder] = *points.get(count - 1)?;
            let next_remainder = (next_remainder - noise).max(floor / ABOVE_NOISE);
            let slope = (remainder / next_remainder).ln() / (step / next_step).ln();
            slope.is_finite().then_some(slope)
        };
        if let Some(slope) = slope_at(above).filter(|slope| *slope >= LEAST) {
            return Self::Slope(slope);
        }
        match [above - 1, above, above + 1].into_iter().filter_map(slope_at).reduce(f64::max) {
            Some(slope) => Self::Slope(slope),
            None => Self::Unknown("a slope needs two steps of different sizes"),
        }
    }

    /// Lower is worse.
    pub fn rank(self) -> f64 {
        match self {
            Self::Unknown(_) => f64::NEG_INFINITY,
            Self::Slope(slope) => slope,
            Self::Rounding => f64::INFINITY,
        }
    }

    pub fn passes(self) -> bool {
        self.rank() >= LEAST
    }

    pub fn describe(self) -> String {
        match self {
            Self::Slope(slope) => format!("slope {slope:.2}"),
            Self::Rounding => "only rounding remains, as for a linear law".to_owned(),
            Self::Unknown(reason) => format!("cannot be computed: {reason}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn remainders(of_step: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
        (1..10).map(|power| 0.1f64.powi(power)).map(|step| [step, of_step(step)]).collect()
    }

    #[test]
    fn noise_excuses_a_floor_but_not_a_wrong_tangent() {
        for noise in [0.0, 1e-16, 3e-13, 1e-11, 7e-10] {
            assert!(Order::of(&remainders(|step| step * step + noise), noise).passes(), "{noise}");
            assert!(!Order::of(&remainders(|step| step * step + 1e-3 * step + noise), noise).passes(), "{noise}");
        }
        assert!(!Order::of(&remainders(|step| 1e-3 * step), 1.0).passes());
    }

    #[test]
    fn what_cannot_be_computed_does_not_pass() {
        let idle = [[0.0, 0.0]; 5];
        for points in [&[][..], &remainders(|_| f64::NAN), &[[0.1, 0.01]], &[[1e-9, 1e-16]], &idle, &[[0.1, 0.1]; 2]] {
            assert!(matches!(Order::of(points, 0.0), Order::Unknown(_)), "{points:?}");
        }
        assert_eq!(Order::of(&remainders(|_| 1e-16), 0.0), Order::Rounding);
    }
}
