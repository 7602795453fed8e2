//! The parts of a quantity's dotted name, such as `probes.corner.ux`. A user-defined name in it may contain dots too.

use super::{CrackContact, History, Measure, Quantity, Statistic, Tip};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key<'a> {
    /// An extremum of a field. `end` is `max` or `min`.
    Extreme {
        reading: Option<&'a str>,
        field: &'a str,
        end: &'a str,
    },
    Probe {
        probe: &'a str,
        field: &'a str,
    },
    Tip {
        index: usize,
        quantity: &'a str,
    },
    /// A statistic over a crack front. `summary` is one of [`super::Front::SUMMARY`].
    Front {
        index: usize,
        quantity: &'a str,
        summary: &'a str,
    },
    /// An intensity of a V-notch. Its unit depends on the angle of the notch.
    Notch {
        index: usize,
        quantity: &'a str,
    },
    Contact {
        index: usize,
        name: &'a str,
    },
    Exponent {
        index: usize,
        field: &'a str,
    },
    Reaction {
        boundary: &'a str,
        axis: &'a str,
    },
    Moment {
        boundary: &'a str,
        axis: &'a str,
    },
    /// The mean displacement of a boundary.
    Displacement {
        boundary: &'a str,
        axis: &'a str,
    },
    /// One of the [`Energies`](super::Energies) of a growing crack.
    Energy(&'a str),
    /// A [`Statistic`] of a column of the history, or the whole column if `statistic` is empty.
    History {
        column: &'a str,
        statistic: &'a str,
    },
    /// The total content of a field.
    Content(&'a str),
    /// A quantity that the case defines by a formula.
    Derived(&'a str),
    Margin(&'a str),
    Error(&'a str),
    Plain(&'a str),
}

impl<'a> Key<'a> {
    pub fn parse(name: &'a str) -> Self {
        Self::dotted(name).unwrap_or(Self::Plain(name))
    }

    fn dotted(name: &'a str) -> Option<Self> {
        let (kind, rest) = name.split_once('.')?;
        let (middle, last) = rest.rsplit_once('.').unwrap_or(("", rest));
        Some(match kind {
            "extrema" => Self::Extreme { reading: None, field: middle, end: last },
            "readings" => {
                let (reading, field) = middle.rsplit_once('.')?;
                Self::Extreme { reading: Some(reading), field, end: last }
            }
            "probes" => Self::Probe { probe: middle, field: last },
            "tips" => Self::Tip { index: middle.parse().ok()?, quantity: last },
            "fronts" => {
                let (index, quantity) = middle.split_once('.')?;
                Self::Front { index: index.parse().ok()?, quantity, summary: last }
            }
            "notches" => Self::Notch { index: middle.parse().ok()?, quantity: last },
            "contact" => Self::Contact { index: middle.parse().ok()?, name: last },
            "singularities" => {
                let (index, field) = middle.split_once('.')?;
                Self::Exponent { index: index.parse().ok()?, field }
            }
            "reactions" => Self::Reaction { boundary: middle, axis: last },
            "moments" => Self::Moment { boundary: middle, axis: last },
            "displacements" => Self::Displacement { boundary: middle, axis: last },
            "energies" => Self::Energy(rest),
            "history" => {
                let (column, statistic) = Statistic::split(rest).unwrap_or((rest, ""));
                Self::History { column, statistic }
            }
            "content" => Self::Content(rest),
            "derived" => Self::Derived(rest),
            "margins" => Self::Margin(rest),
            "errors" => Self::Error(rest),
            _ => return None,
        })
    }

    /// The key of a [`Quantity`] with the same unit as this result. The key is empty if the result is dimensionless.
    pub fn quantity(self) -> &'a str {
        match self {
            Self::Extreme { field, .. } | Self::Probe { field, .. } => field,
            Self::Tip { quantity: Tip::T_STRESS, .. } => Quantity::T11.key,
            Self::Tip { quantity: Tip::KINK_ANGLE, .. } => Quantity::ANGLE.key,
            Self::Tip { quantity: Tip::CRITICAL_LOAD_FACTOR, .. } => "",
            Self::Tip { quantity, .. } | Self::Front { quantity, .. } | Self::Plain(quantity) => quantity,
            Self::Contact { name, .. } => CrackContact::SUMMARY
                .iter()
                .find(|(known, _)| *known == name)
                .map_or("", |(_, same_unit)| same_unit.key),
            Self::History { .. } if self.is_time() => History::TIME,
            Self::History { column, .. } => Self::parse(column).quantity(),
            Self::Content(_) | Self::Energy(_) => "",
            Self::Displacement { .. } => Quantity::UX.key,
            Self::Reaction { .. } => Quantity::REACTION.key,
            Self::Moment { .. } => Quantity::MOMENT.key,
            Self::Notch { .. } | Self::Exponent { .. } | Self::Derived(_) | Self::Margin(_) | Self::Error(_) => "",
        }
    }

    /// Whether the quantity is an order of convergence, which needs two levels.
    pub fn is_rate(self) -> bool {
        matches!(self, Self::Error(name) if name.rsplit('.').next().is_some_and(|norm| norm.contains("_rate")))
    }

    /// Whether a history has a column for the quantity. The others cost too much, or do not belong to one step.
    pub fn is_in_history(self) -> bool {
        let is_omitted = matches!(
            self,
            Self::History { .. }
                | Self::Exponent { .. }
                | Self::Tip { quantity: Tip::T_STRESS, .. }
                | Self::Plain("dofs")
        );
        !is_omitted && !self.is_rate()
    }

    /// Whether the quantity is the time of a step.
    pub fn is_time(self) -> bool {
        matches!(self, Self::History { statistic, .. } if Statistic::parse(statistic).is_some_and(Statistic::is_time))
    }

    pub fn measure(self) -> Option<Measure> {
        Quantity::with_key(self.quantity()).map(|quantity| quantity.measure)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_user_defined_name_keeps_its_dots() {
        assert_eq!(Key::parse("probes.x = 0.5.T22"), Key::Probe { probe: "x = 0.5", field: "T22" });
        assert_eq!(
            Key::parse("readings.v1.2.sed.max"),
            Key::Extreme { reading: Some("v1.2"), field: "sed", end: "max" }
        );
        assert_eq!(Key::parse("reactions.a.b.y").measure(), Some(Measure::Force));
        assert_eq!(Key::parse("ellipticity.margin"), Key::Plain("ellipticity.margin"));
    }
}
