//! The names of the quantities that the runs of a case compute.

use tipfield_fem::ScalarNames;
use tipfield_input::{Diagnostic, Entry, suggest};
use tipfield_laws::Hypothesis;
use tipfield_results::{
    CrackContact, Energies, Front, GrowthResults, Key, Quantity, Run, Singularity, Statistic, Timing, Tip, nearest_step,
};
use tipfield_solver::CellAverages;

use super::sampling::{Sampling, polar_components};
use crate::Timeline;
use crate::fields::FieldDefinition;
use crate::loads::Loads;

const ERRORS: [&str; 5] = ["l2", "h1", "l2_rate", "h1_rate", "l2_rate_by_unknowns"];

/// The quantities that the runs of a case will compute.
pub(crate) struct AvailableQuantities {
    pub hypothesis: Hypothesis,
    pub scalars: ScalarNames,
    pub fields: Vec<String>,
    /// The axes along which the body moves.
    axes: &'static [&'static str],
    /// The names of the quantities that [`tipfield_results::Run::quantities_and_counts`] can return.
    names: Vec<String>,
    /// The distinct timelines of the runs. The list is empty if the case has no `time`.
    pub timelines: Vec<Timeline>,
}

impl AvailableQuantities {
    pub fn new(
        hypothesis: Hypothesis,
        scalars: ScalarNames,
        loads: &Loads,
        sampling: &Sampling,
        has_contact: bool,
    ) -> Self {
        let fields = CellAverages::field_names(hypothesis, &scalars);
        let (displacement, axes, intensities): (&[Quantity], &[&str], &[Quantity]) = match hypothesis {
            Hypothesis::AntiPlane => (&[Quantity::UZ], &["z"], &[Quantity::K_III]),
            Hypothesis::Solid => (&Quantity::DISPLACEMENT_IN_SOLID, &["x", "y", "z"], &Quantity::AT_TIP[..3]),
            _ => (&Quantity::DISPLACEMENT, &["x", "y"], &[Quantity::K_I, Quantity::K_II]),
        };
        let mut names = ["dofs", Quantity::LARGEST_DISPLACEMENT.key, Run::STRAIN_ENERGY, "ellipticity.margin"]
            .map(String::from)
            .to_vec();
        names.extend(Timing::COUNT_KEYS.map(String::from));
        let at_notches = intensities.iter().filter(|_| hypothesis != Hypothesis::Solid);
        names.extend(at_notches.map(|quantity| format!("notches.0.{}", quantity.key)));
        let intensities = intensities.iter().chain([&Quantity::J]).map(|quantity| quantity.key);
        if hypothesis == Hypothesis::Solid {
            names.extend(intensities.flat_map(|key| Front::SUMMARY.map(|summary| format!("fronts.0.{key}.{summary}"))));
        } else {
            names.extend(intensities.map(|key| format!("tips.0.{key}")));
            if hypothesis != Hypothesis::AntiPlane {
                names.extend([Tip::T_STRESS, Tip::KINK_ANGLE].map(|key| format!("tips.0.{key}")));
            }
            names.extend(Singularity::FIELDS.map(|field| format!("singularities.0.{field}.exponent")));
        }
        names.extend(scalars.positive.iter().map(|name| format!("margins.{name}")));
        for field in &fields {
            for end in ["max", "min"] {
                names.push(format!("extrema.{field}.{end}"));
                for reading in &sampling.readings {
                    names.push(format!("readings.{}.{field}.{end}", reading.name));
                }
            }
        }
        for probe in &sampling.probes {
            names.extend(displacement.iter().map(|u| format!("probes.{}.{}", probe.name, u.key)));
            let polar = polar_components().filter(|_| sampling.polar.is_some());
            names.extend(fields.iter().cloned().chain(polar).map(|field| format!("probes.{}.{field}", probe.name)));
        }
        for boundary in loads.boundaries.iter().filter(|boundary| boundary.has_dirichlet_condition()) {
            names.extend(axes.iter().map(|axis| format!("reactions.{}.{axis}", boundary.name)));
        }
        let rotation_axes = match hypothesis {
            Hypothesis::AntiPlane | Hypothesis::Axisymmetric => &[],
            Hypothesis::Solid => axes,
            _ => &["z"],
        };
        for boundary in
            loads.boundaries.iter().filter(|boundary| boundary.has_dirichlet_condition() || boundary.is_rigid())
        {
            names.extend(rotation_axes.iter().map(|axis| format!("moments.{}.{axis}", boundary.name)));
        }
        if has_contact {
            names.extend(CrackContact::SUMMARY.map(|(name, _)| format!("contact.0.{name}")));
        }
        if loads.exact.is_some() {
            for error in ERRORS {
                names.push(format!("errors.{error}"));
            }
        }
        Self { hypothesis, scalars, fields, axes, names, timelines: Vec::new() }
    }

    /// Adds the results that only a transient or a coupled field, or the damage, has.
    pub fn add_fields(&mut self, fields: &[FieldDefinition]) {
        for field in fields.iter().filter(|field| !field.is_plain()) {
            self.names.extend(field.is_transient().then(|| format!("content.{}", field.name)));
            let errors = ERRORS.iter().filter(|_| field.exact.is_some());
            self.names.extend(errors.map(|error| format!("errors.{}.{error}", field.name)));
        }
    }

    /// Adds the results of growing cracks, which have no sharp tips.
    pub fn replace_cracks_by_growth(&mut self, loads: &Loads) {
        let needs_tip =
            |key: Key| matches!(key, Key::Tip { .. } | Key::Front { .. } | Key::Notch { .. } | Key::Exponent { .. });
        self.names.retain(|name| !needs_tip(Key::parse(name)));
        self.names.extend(
            [GrowthResults::CRACK_MEASURE, GrowthResults::JUMP].into_iter().chain(Energies::KEYS).map(String::from),
        );
        for boundary in &loads.boundaries {
            self.names.extend(self.axes.iter().map(|axis| format!("displacements.{}.{axis}", boundary.name)));
        }
    }

    /// The standard name of a column of the history, if the case has it.
    pub fn resolve_column(&self, text: &str) -> Option<String> {
        let is_column = |name: &String| Key::parse(name).is_in_history() && !self.timelines.is_empty();
        self.resolve(text).filter(is_column)
    }

    pub fn add(&mut self, name: String) {
        self.names.push(name);
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(String::as_str)
    }

    /// The names of the derived quantities, without their prefix.
    pub fn derived_names(&self) -> impl Iterator<Item = &str> {
        self.names().filter_map(|name| name.strip_prefix("derived."))
    }

    /// The standard name of a quantity, if the case has it. The number of tips or fronts is known only after the solve,
    /// so any index is accepted where index 0 is valid. A derived quantity may be named without its prefix.
    pub fn resolve(&self, text: &str) -> Option<String> {
        if let Key::History { column, statistic } = Key::parse(text) {
            return Some(format!("history.{}.{statistic}", self.resolve_column(column)?))
                .filter(|_| !statistic.is_empty());
        }
        match IndexedQuantity::read(text) {
            Some(item) => self.names.contains(&item.name(0)).then(|| item.name(item.index)),
            None => [text.to_owned(), format!("derived.{text}")].into_iter().find(|name| self.names.contains(name)),
        }
    }

    /// The help for a name that is not known.
    pub fn suggest(&self, text: &str) -> String {
        if let Key::History { column, statistic } = Key::parse(text) {
            return match (self.timelines.is_empty(), self.resolve(column), statistic) {
                (true, ..) => "only a case with `time` has a history".to_owned(),
                (_, _, "") => {
                    "end the name with `.largest`, `.smallest`, `.t_of_largest`, `.t_of_smallest` or `.t=TIME`"
                        .to_owned()
                }
                (_, Some(_), _) => format!("`{column}` is computed only for the last step"),
                (_, None, _) => self.suggest(column),
            };
        }
        if text.starts_with("tips") && self.names().any(|name| name == GrowthResults::CRACK_MEASURE) {
            return "a growing crack has no sharp tip; its length is `crack_measure`".to_owned();
        }
        let kind = text.split('.').next().unwrap_or_default();
        let similar: Vec<_> = self.names.iter().filter(|known| known.starts_with(kind)).collect();
        if similar.is_empty() { suggest(text, &self.names) } else { suggest(text, similar) }
    }

    /// Reads and validates the name of a quantity.
    pub fn read(&self, entry: &Entry) -> Result<String, Diagnostic> {
        let text = entry.text()?;
        let unknown = || entry.error(format!("this case has no quantity `{text}`")).help(self.suggest(text));
        let name = self.resolve(text).ok_or_else(unknown)?;
        if let Key::History { statistic, .. } = Key::parse(&name)
            && let Some(Statistic::At(time)) = Statistic::parse(statistic)
        {
            for Timeline { times, .. } in &self.timelines {
                if let (nearest, false) = nearest_step(times, time) {
                    let help = format!("the nearest step is at t = {}", times[nearest]);
                    return Err(entry.error(format!("no step ends at t = {time}")).help(help));
                }
            }
        }
        Ok(name)
    }
}

/// A quantity of one item of a list, such as `tips.1.K_I` or `tips[1].K_I`.
struct IndexedQuantity<'a> {
    list: &'a str,
    index: usize,
    key: &'a str,
}

impl<'a> IndexedQuantity<'a> {
    fn read(quantity: &'a str) -> Option<Self> {
        let list = ["tips", "fronts", "notches", "singularities", "contact"]
            .into_iter()
            .find(|list| quantity.starts_with(list))?;
        let (index, key) = quantity.get(list.len() + 1..)?.split_once('.')?;
        Some(Self { list, index: index.trim_end_matches(']').parse().ok()?, key })
    }

    fn name(&self, index: usize) -> String {
        format!("{}.{index}.{}", self.list, self.key)
    }
}
