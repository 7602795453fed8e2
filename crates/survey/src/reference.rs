//! The true results of each specimen: from a closed form or a series, or else from a far finer graded mesh.

use std::collections::BTreeMap;

use tipfield_algebra::parallel;
use tipfield_results::{Key, Quantity};

use crate::Solve;
use crate::meshes::Grid;
use crate::specimens::{SERIES_ERROR, Specimen, specimens};

/// For each specimen and quantity, the value on the finer reference mesh and its change from the coarser one.
const STORED: &str = include_str!("../reference.json");
/// The number of quadratic cells of the two reference meshes, as a square root.
const REFERENCE_CELLS: [f64; 2] = [56.0, 112.0];
/// The grading of the reference meshes. Round-off error limits it in a slender body, and so does a nonlinear law.
const GRADING_POWER: f64 = 3.5;
const LIMITED_GRADING_POWER: f64 = 2.5;
/// With contact, the points where the faces open or start to slide need small cells too.
const GRADING_POWER_WITH_CONTACT: f64 = 1.5;
/// The fields that are judged at a probe. The others follow from them.
const PROBED: [Quantity; 9] = [
    Quantity::UX,
    Quantity::UY,
    Quantity::UZ,
    Quantity::T11,
    Quantity::T22,
    Quantity::T21,
    Quantity::T31,
    Quantity::T32,
    Quantity::MISES,
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct TrueValue {
    pub value: f64,
    pub uncertainty: f64,
}

type Stored = BTreeMap<String, BTreeMap<String, [f64; 2]>>;

/// The true results of a specimen. A solid has those of its plane specimen's tip.
pub(crate) struct Truth(BTreeMap<String, TrueValue>);

impl Truth {
    /// The truth of each specimen, in order.
    pub fn of_all(specimens: &[Specimen]) -> Result<Vec<Self>, String> {
        let stored: Stored = serde_json::from_str(STORED).map_err(|error| error.to_string())?;
        let of = |specimen: &Specimen| {
            let name = specimen.plane_specimen.as_ref().unwrap_or(&specimen.name);
            let exact = specimens.iter().filter(|plane| plane.name == *name).flat_map(|plane| &plane.exact);
            let mut values = BTreeMap::new();
            for (quantity, &[value, uncertainty]) in stored.get(name).into_iter().flatten() {
                values.insert(quantity.clone(), TrueValue { value, uncertainty });
            }
            for &(quantity, value) in exact {
                values.insert(quantity.to_owned(), TrueValue { value, uncertainty: SERIES_ERROR * value.abs() });
            }
            if values.is_empty() { Err(format!("`{name}` has no reference values")) } else { Ok(Self(values)) }
        };
        specimens.iter().map(of).collect()
    }

    pub fn get(&self, quantity: &str) -> Option<TrueValue> {
        match Key::parse(quantity) {
            Key::Front { index, quantity, .. } => self.0.get(&format!("tips.{index}.{quantity}")).copied(),
            _ => self.0.get(quantity).copied(),
        }
    }

    pub fn quantities(&self) -> impl Iterator<Item = (&String, &TrueValue)> {
        self.0.iter()
    }

    /// K_I, K_II and K_III, if the specimen has any.
    pub fn intensities(&self) -> Option<[f64; 3]> {
        let modes = [0, 1, 2].map(|mode| self.get(&format!("tips.0.{}", Quantity::AT_TIP[mode].key)));
        modes.iter().any(Option::is_some).then(|| modes.map(|mode| mode.map_or(0.0, |mode| mode.value)))
    }
}

/// Solves the specimens whose names pass `is_chosen` on the reference meshes, and returns the text of `reference.json`.
pub fn compute_references(solve: &Solve, is_chosen: &dyn Fn(&str) -> bool) -> Result<String, String> {
    let mut chosen = specimens();
    chosen.retain(|specimen| !(specimen.is_solid() || specimen.is_mixed) && is_chosen(&specimen.name));
    let line = |specimen: &Specimen| {
        let grading_power = if specimen.has_contact {
            GRADING_POWER_WITH_CONTACT
        } else if specimen.is_nonlinear || specimen.cells[0] > 1.0 {
            LIMITED_GRADING_POWER
        } else {
            GRADING_POWER
        };
        let on_mesh = |cells: f64| {
            let resolution = cells / (specimen.cells[0] * specimen.cells[1]).sqrt();
            let results = solve(&Grid { resolution, has_simplices: false, order: 2, grading_power }.case(specimen, 1))?;
            let solved = results.finest().pop().ok_or_else(|| format!("{} has no solution", specimen.name))?;
            Ok::<_, String>(solved.quantities())
        };
        let (coarse, fine) = (on_mesh(REFERENCE_CELLS[0])?, on_mesh(REFERENCE_CELLS[1])?);
        let is_judged = |name: &str| match Key::parse(name) {
            Key::Probe { field, .. } => PROBED.iter().any(|quantity| quantity.key == field),
            key => matches!(key, Key::Tip { .. } | Key::Reaction { .. }),
        };
        let entry = |(name, value): (&String, &f64)| {
            Some(format!("\"{name}\": [{value:.9e}, {:.1e}]", (value - coarse.get(name)?).abs()))
        };
        let entries = Vec::from_iter(fine.iter().filter(|(name, _)| is_judged(name)).filter_map(entry));
        Ok(format!("\"{}\": {{{}}}", specimen.name, entries.join(", ")))
    };
    let lines: Vec<String> = parallel::map(&chosen, line).into_iter().collect::<Result<_, String>>()?;
    Ok(format!("{{\n{}\n}}\n", lines.join(",\n")))
}
