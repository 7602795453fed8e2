//! The scalar quantities of a body: one common list for the constitutive laws of all regions.

use tipfield_laws::Law;

/// The names of a body's scalars, in the order in which their values are stored at a point. Laws that use the same name
/// have the same index for it.
#[derive(Clone, Debug, Default)]
pub struct ScalarNames {
    /// The names of the laws' `positive` expressions, which define their domains.
    pub positive: Vec<String>,
    pub outputs: Vec<String>,
    /// The names of the fields that are solved for by diffusion.
    pub fields: Vec<String>,
}

impl ScalarNames {
    pub fn new<'a>(laws: impl IntoIterator<Item = &'a Law>, fields: Vec<String>) -> Self {
        let mut names = Self { fields, ..Self::default() };
        for law in laws.into_iter().map(Law::definition) {
            for (known, of_law) in [(&mut names.positive, &law.positive), (&mut names.outputs, &law.outputs)] {
                let new: Vec<String> = of_law.iter().filter(|name| !known.contains(name)).cloned().collect();
                known.extend(new);
            }
        }
        names
    }

    pub fn count(&self) -> usize {
        self.positive.len() + self.outputs.len() + self.fields.len()
    }

    /// The value of a scalar in a region whose law does not define it: infinity for a `positive` expression, so that it
    /// is never the minimum, and NaN for an output.
    pub(crate) fn missing_value(&self, index: usize) -> f64 {
        if index < self.positive.len() { f64::INFINITY } else { f64::NAN }
    }

    /// The index in this list of each of a law's scalars.
    pub fn indices_of(&self, law: &Law) -> Vec<usize> {
        let index_in =
            |known: &[String], name: &String| known.iter().position(|other| other == name).unwrap_or_default();
        let law = law.definition();
        let positive = law.positive.iter().map(|name| index_in(&self.positive, name));
        positive.chain(law.outputs.iter().map(|name| self.positive.len() + index_in(&self.outputs, name))).collect()
    }
}
