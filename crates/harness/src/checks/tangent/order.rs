//! The observed order of a remainder, which must decrease with the square of the step.

/// The minimum slope that counts as second order.
const MIN_ORDER: f64 = 1.9;
/// A remainder below this fraction of its terms is round-off error, whatever round-off error was measured.
const ROUND_OFF_FLOOR: f64 = 1e-12;
/// A remainder below this multiple of the measured round-off error also counts as round-off error.
const ROUND_OFF_FACTOR: f64 = 100.0;
/// The maximum round-off error that is accepted. A larger value could hide a wrong tangent.
const MAX_ROUND_OFF: f64 = 1e-9;
/// Remainders that are all round-off error pass only if a tangent with this relative error would give larger ones.
const DETECTABLE_ERROR: f64 = 1e-4;

/// The order at which remainders decrease with their steps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ObservedOrder {
    /// The slope on logarithmic axes, just above the round-off error.
    Slope(f64),
    /// All remainders are round-off error, as for a linear law.
    RoundOff,
    /// The order cannot be computed, for the given reason.
    Unknown(&'static str),
}

impl ObservedOrder {
    /// Computes the order from (step, remainder) pairs, largest step first, and the `round_off` error of a remainder.
    ///
    /// A step that crosses a kink of the law leaves a remainder of first order. Smaller steps do not, so the best of
    /// the last slopes counts. A wrong tangent has slope 1 in all of them.
    pub fn of(points: &[[f64; 2]], round_off: f64) -> Self {
        let Some(&[largest_step, _]) = points.first() else {
            return Self::Unknown("no step could be taken");
        };
        if !round_off.is_finite() || !points.as_flattened().iter().all(|value| value.is_finite()) {
            return Self::Unknown("a remainder is not finite");
        }
        let round_off = round_off.min(MAX_ROUND_OFF);
        let floor = ROUND_OFF_FLOOR.max(ROUND_OFF_FACTOR * round_off);
        let above = points.iter().take_while(|[_, remainder]| *remainder > floor).count();
        if above == 0 && DETECTABLE_ERROR * largest_step < floor {
            return Self::Unknown("no step is large enough to exceed the round-off error");
        }
        if above == 0 {
            return Self::RoundOff;
        }
        // The slope between the last two of the first `count` points.
        let slope_at = |count: usize| {
            let [step, remainder] = *points.get(count.checked_sub(2)?)?;
            let [next_step, next_remainder] = *points.get(count - 1)?;
            let next_remainder = (next_remainder - round_off).max(floor / ROUND_OFF_FACTOR);
            let slope = (remainder / next_remainder).ln() / (step / next_step).ln();
            slope.is_finite().then_some(slope)
        };
        if let Some(slope) = slope_at(above).filter(|slope| *slope >= MIN_ORDER) {
            return Self::Slope(slope);
        }
        match [above - 1, above, above + 1].into_iter().filter_map(slope_at).reduce(f64::max) {
            Some(slope) => Self::Slope(slope),
            None => Self::Unknown("a slope needs two steps of different sizes"),
        }
    }

    /// A number that ranks orders, where lower is worse.
    pub fn rank(self) -> f64 {
        match self {
            Self::Unknown(_) => f64::NEG_INFINITY,
            Self::Slope(slope) => slope,
            Self::RoundOff => f64::INFINITY,
        }
    }

    pub fn passes(self) -> bool {
        self.rank() >= MIN_ORDER
    }

    pub fn describe(self) -> String {
        match self {
            Self::Slope(slope) => format!("the order is {slope:.2}"),
            Self::RoundOff => "only round-off error remains, as for a linear law".to_owned(),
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
    fn round_off_is_accepted_but_a_wrong_tangent_is_not() {
        for round_off in [0.0, 1e-16, 3e-13, 1e-11, 7e-10] {
            assert!(ObservedOrder::of(&remainders(|step| step * step + round_off), round_off).passes(), "{round_off}");
            assert!(
                !ObservedOrder::of(&remainders(|step| step * step + 1e-3 * step + round_off), round_off).passes(),
                "{round_off}"
            );
        }
        assert!(!ObservedOrder::of(&remainders(|step| 1e-3 * step), 1.0).passes());
    }

    #[test]
    fn what_cannot_be_computed_does_not_pass() {
        let zeros = [[0.0, 0.0]; 5];
        for points in [&[][..], &remainders(|_| f64::NAN), &[[0.1, 0.01]], &[[1e-9, 1e-16]], &zeros, &[[0.1, 0.1]; 2]] {
            assert!(matches!(ObservedOrder::of(points, 0.0), ObservedOrder::Unknown(_)), "{points:?}");
        }
        assert_eq!(ObservedOrder::of(&remainders(|_| 1e-16), 0.0), ObservedOrder::RoundOff);
    }
}
