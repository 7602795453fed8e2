//! The scalars that a body has at each point, whichever law holds there.

use tipfield_laws::Law;

/// In their order at a point. Laws that use one name share its place.
#[derive(Clone, Debug, Default)]
pub struct ScalarNames {
    pub positive: Vec<String>,
    pub outputs: Vec<String>,
    /// Those that are solved for by diffusion.
    pub fields: Vec<String>,
}

impl ScalarNames {
    pub fn new<'a>(laws: impl IntoIterator<Item = &'a Law>, fields: Vec<String>) -> Self {
        let mut names = Self { fields, ..Self::default() };
        for law in laws.into_iter().map(Law::definition) {
            for (known, own) in [(&mut names.positive, &law.positive), (&mut names.outputs, &law.outputs)] {
                let new: Vec<String> = own.iter().filter(|name| !known.contains(name)).cloned().collect();
                known.extend(new);
            }
        }
        names
    }

    pub fn count(&self) -> usize {
        self.positive.len() + self.outputs.len() + self.fields.len()
    }

    /// What stands where a law has no such scalar: a margin that is never least, and an output with no value.
    pub(crate) fn absent(&self, place: usize) -> f64 {
        if place < self.positive.len() { f64::INFINITY } else { f64::NAN }
    }

    /// The place of each of a law's own scalars.
    pub fn places(&self, law: &Law) -> Vec<usize> {
        let among = |known: &[String], name: &String| known.iter().position(|other| other == name).unwrap_or_default();
        let law = law.definition();
        let positive = law.positive.iter().map(|name| among(&self.positive, name));
        positive.chain(law.outputs.iter().map(|name| self.positive.len() + among(&self.outputs, name))).collect()
    }
}
