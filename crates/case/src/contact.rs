//! The `contact:` section of a case file: contact and friction between the faces of cracks.

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place};
use tipfield_laws::Hypothesis;
use tipfield_solver::NO_CONTACT_ANTI_PLANE;

use super::formulas;
use super::sweep::Sweep;

#[derive(Clone)]
pub(crate) struct Contact {
    /// The friction coefficient. It is a formula in the parameters and constants, so that it can be swept.
    pub friction: Formula,
    pub place: Place,
}

impl Contact {
    pub fn read(entry: &Entry, sweep: &Sweep, hypothesis: Hypothesis) -> Result<Self, Diagnostic> {
        if hypothesis == Hypothesis::AntiPlane {
            return Err(entry.key_place().error(NO_CONTACT_ANTI_PLANE).help("remove it"));
        }
        let table = entry.table(&["friction"])?;
        let friction_entry = table.required("friction")?;
        let friction =
            formulas::read_parameter(friction_entry, Names { parameters: &sweep.names(), ..Names::default() })?;
        if friction.varies() {
            return Err(friction_entry.error("cannot depend on x or y"));
        }
        let contact = Self { friction, place: entry.key_place() };
        for point in 0..sweep.points.len() {
            let friction = contact.friction_at(&Vec::from_iter(sweep.values_at(point).into_values()));
            if !(friction.is_finite() && friction >= 0.0) {
                return Err(friction_entry.error(format!("must be finite and at least 0, and is {friction}")));
            }
        }
        Ok(contact)
    }

    pub fn friction_at(&self, values: &[f64]) -> f64 {
        self.friction.uniform_value(values)
    }
}
