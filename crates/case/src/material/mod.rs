//! The `material:` section of a case file: the constitutive law, its parameters and the kinematic hypothesis.

pub(crate) mod stated_points;

use tipfield_formula::LawDefinition;
use tipfield_input::limits::TEXT_BYTES;
use tipfield_input::{Diagnostic, Entry, Place, word_for};
use tipfield_laws::{Hypothesis, Law};
use tipfield_results::{Check, Input, LawRecord, Quantity};

use self::stated_points::check_stated_points;
use crate::files::digest::sha256;
use crate::formulas::is_formula;
use crate::{InputRecorder, Origin};

const HYPOTHESES: [(&str, Hypothesis); 4] = [
    ("plane-strain", Hypothesis::PlaneStrain),
    ("plane-stress", Hypothesis::PlaneStress),
    (LawRecord::ANTI_PLANE, Hypothesis::AntiPlane),
    (LawRecord::AXISYMMETRIC, Hypothesis::Axisymmetric),
];

/// The shipped laws that yield to a file of the same name. A case for an earlier release may use such a file.
const YIELDING_NAMES: [&str; 4] =
    ["volumetric-split", "spectral-split", "density-dependent-damage", "strain-limiting-damage"];

/// The keyword of a hypothesis. A case file never gives the keyword of a solid, because the mesh implies it.
pub(crate) fn hypothesis_keyword(hypothesis: Hypothesis) -> &'static str {
    if hypothesis == Hypothesis::Solid { LawRecord::SOLID } else { word_for(hypothesis, &HYPOTHESES) }
}

/// A named value in a case file.
pub(crate) struct NamedValue {
    pub name: String,
    pub value: f64,
    pub place: Place,
}

impl NamedValue {
    pub fn read(name: &str, entry: &Entry) -> Result<Self, Diagnostic> {
        Ok(Self { name: name.to_owned(), value: entry.number()?, place: entry.key_place() })
    }
}

/// The contents of the `material:` section.
pub(crate) struct Section<'a> {
    pub law: Law,
    pub hypothesis: Hypothesis,
    law_entry: Entry<'a>,
    hypothesis_place: Option<Place>,
    /// The parameters that the case gives as numbers.
    pub numbers: Vec<NamedValue>,
    /// The parameters that the case gives as formulas. They are parsed later, when all names are known.
    pub formulas: Vec<(&'a str, Entry<'a>)>,
    /// The entries of `material.regions`. They are parsed later, when all names are known.
    pub regions: Vec<(&'a str, Entry<'a>)>,
    pub place: Place,
    /// The parameter of the law that the growth of cracks sets, if there is one.
    pub degradation: Option<&'static str>,
}

pub(crate) fn degradation_is_given(place: &Place) -> Diagnostic {
    place.error("is computed from the damage, because the case has `growth`").help("remove it")
}

pub(crate) fn read<'a>(
    entry: &Entry<'a>,
    has_growth: bool,
    origin: &Origin,
    reader: &mut InputRecorder,
) -> Result<Section<'a>, Diagnostic> {
    let table = entry.table(&["law", "parameters", "hypothesis", "regions"])?;
    let hypothesis = table.optional("hypothesis", |entry| entry.choice(&HYPOTHESES))?.unwrap_or_default();
    let law = law_at(table.required("law")?, hypothesis, origin, reader)?;
    let degradation =
        law.definition().index_of_degradation().filter(|_| has_growth).map(|_| LawDefinition::DEGRADATION);
    if let Some((_, entry)) = table.named("parameters")?.into_iter().find(|(name, _)| Some(*name) == degradation) {
        return Err(degradation_is_given(&entry.key_place()));
    }
    let (formulas, numbers): (Vec<_>, Vec<_>) =
        table.named("parameters")?.into_iter().partition(|(_, entry)| is_formula(entry));
    Ok(Section {
        law,
        hypothesis,
        law_entry: table.required("law")?.clone(),
        hypothesis_place: table.get("hypothesis").map(Entry::key_place),
        numbers: numbers.iter().map(|(name, entry)| NamedValue::read(name, entry)).collect::<Result<_, _>>()?,
        formulas,
        regions: table.named("regions")?,
        place: table.get("parameters").unwrap_or(entry).key_place(),
        degradation,
    })
}

impl Section<'_> {
    pub fn states_hypothesis(&self) -> bool {
        self.hypothesis_place.is_some()
    }

    /// Converts the material for a body whose mesh is three-dimensional.
    pub fn into_solid(self) -> Result<Self, Diagnostic> {
        if let Some(place) = &self.hypothesis_place {
            return Err(place.error("applies only to plane bodies, but this mesh is a solid").help("remove it"));
        }
        reject_reserved_outputs(&self.law, Hypothesis::Solid, &self.law_entry)?;
        Ok(Self { hypothesis: Hypothesis::Solid, ..self })
    }
}

/// Reads the law that an entry names.
pub(crate) fn law_at(
    entry: &Entry,
    hypothesis: Hypothesis,
    origin: &Origin,
    reader: &mut InputRecorder,
) -> Result<Law, Diagnostic> {
    let law = read_law(entry.text()?, &origin.beside(entry.text()?), reader).map_err(|cause| entry.error(cause))?;
    reader.remove_duplicate().map_err(|cause| entry.error(cause))?;
    reject_reserved_outputs(&law, hypothesis, entry)?;
    Ok(law)
}

/// Rejects a law that has an output with the same name as a built-in result under this hypothesis.
fn reject_reserved_outputs(law: &Law, hypothesis: Hypothesis, entry: &Entry) -> Result<(), Diagnostic> {
    let (body, also_reserved): (&str, &[Quantity]) = match hypothesis {
        Hypothesis::AntiPlane => ("anti-plane shear", &[]),
        Hypothesis::Solid => ("a solid", &[Quantity::Z]),
        _ => return Ok(()),
    };
    let is_reserved =
        |name: &&String| Quantity::OUT_OF_PLANE.iter().chain(also_reserved).any(|quantity| quantity.key == *name);
    match law.definition().outputs.iter().find(is_reserved) {
        Some(name) => Err(entry.error(format!("the law's output `{name}` has the same name as a result of {body}"))),
        None => Ok(()),
    }
}

/// Whether a name means a shipped law even if a file has that name.
pub fn is_always_shipped(name: &str) -> bool {
    Law::shipped_names().any(|shipped| shipped == name) && !YIELDING_NAMES.contains(&name)
}

/// Reads the shipped law called `name`, or else the law in `file`.
pub fn read_law(name: &str, file: &Origin, reader: &mut InputRecorder) -> Result<Law, String> {
    if is_always_shipped(name) || !(name.contains(['.', '/', '\\']) || file.path().is_file()) {
        let law = Law::shipped(name).map_err(|error| format!("{error}, or give the path of a law file"))?;
        let text = law.definition().text.clone();
        reader.inputs.push(Input {
            name: format!("{name} (shipped)"),
            sha256: sha256(text.as_bytes()),
            text: Some(text),
        });
        return Ok(law);
    }
    let text = reader.text(name, file.read(TEXT_BYTES).map_err(|error| error.to_string())?);
    Law::parse(&file.to_string(), &text).map_err(|error| error.to_string())
}

/// Reads the law that the command line gives, by the name of a shipped law or by a path.
pub fn read_named_law(name: &str, reader: &mut InputRecorder) -> Result<Law, String> {
    read_law(name, &Origin::Disk(name.into()), reader)
}

/// Checks each law against the stated points of its file. A law that fails such a check fails every case that uses it.
/// The checks that a shipped law passes are omitted.
pub fn law_checks(laws: &[&Law]) -> Vec<Check> {
    let mut checks = Vec::new();
    for (index, law) in laws.iter().enumerate() {
        let suffix = if index == 0 { String::new() } else { format!(" of `{}`", law.name()) };
        let results = check_stated_points(law).into_iter().filter(|check| !check.passed || !law.is_generated());
        checks.extend(results.map(|check| Check { name: check.name + &suffix, ..check }));
    }
    checks
}

pub fn law_record(law: &Law, hypothesis: Option<Hypothesis>) -> LawRecord {
    let definition = law.definition();
    LawRecord {
        name: definition.name.clone(),
        description: definition.description.clone(),
        equations: definition.equations.clone(),
        hypothesis: hypothesis.map_or("", hypothesis_keyword).to_owned(),
        kernel: if law.is_generated() { "generated" } else { "dual numbers" }.to_owned(),
    }
}
