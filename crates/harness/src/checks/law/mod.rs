//! The study of one law: its stated points, its tangent, its behaviour at rest, and its limits.

mod anisotropy;
mod continuity;
mod directions;
mod limits;
mod paths;
mod stated_points;
mod summary;
mod symmetry;
mod zero_strain;

use indexmap::IndexMap;
use tipfield_case::{Assignment, check_stated_points, law_record};
use tipfield_input::Diagnostic;
use tipfield_laws::{Hypothesis, Law, LawError};
use tipfield_results::text::exact;
use tipfield_results::{CaseResults, Check, CheckKind, Evidence, Input, Plan, Warning};

use super::tangent::{States, check_points, strain_scale};

/// What has been found out about a law.
#[derive(Default)]
struct Study {
    checks: Vec<Check>,
    facts: IndexMap<String, f64>,
    findings: Evidence,
    warnings: Vec<Warning>,
}

impl Study {
    /// Records a number, if it is finite.
    fn fact(&mut self, name: impl Into<String>, value: f64) {
        if value.is_finite() {
            self.facts.insert(name.into(), value);
        }
    }

    fn note(&mut self, text: impl Into<String>) {
        self.findings.notes.push(text.into());
    }
}

/// A parameter that is not given takes the law's `example`, or else its `default`.
pub fn check_law(law: &Law, given: &[Assignment], source: &str, inputs: Vec<Input>) -> Result<CaseResults, Diagnostic> {
    let study = study(law, &parameter_values(law, given))
        .map_err(|error| Diagnostic::new(source, error).help("give parameters with `--set NAME=VALUE`"))?;
    let plan = Plan {
        source: source.to_owned(),
        group: "laws".to_owned(),
        law: Some(law_record(law, None)),
        inputs,
        ..Plan::default()
    };
    Ok(CaseResults {
        facts: study.facts,
        findings: study.findings,
        warnings: study.warnings,
        ..super::study(&format!("law-{}", law.name()), plan, study.checks)
    })
}

fn parameter_values<'a>(law: &'a Law, given: &'a [Assignment]) -> Vec<(&'a str, f64)> {
    let mut values: Vec<(&str, f64)> = given.iter().map(|given| (given.name.as_str(), given.value)).collect();
    for parameter in &law.definition().parameters {
        let is_given = given.iter().any(|given| given.name == parameter.name);
        if !is_given && let Some(value) = parameter.example.or(parameter.default) {
            values.push((&parameter.name, value));
        }
    }
    values
}

fn study(law: &Law, values: &[(&str, f64)]) -> Result<Study, LawError> {
    let in_plane = law.material(values, Hypothesis::PlaneStrain)?;
    let in_space = law.material(values, Hypothesis::Solid)?;
    // A law with no directions shows all that it does in the plane.
    let solid = if anisotropy::has_directions(&in_space, strain_scale(&in_plane)) { &in_space } else { &in_plane };
    let scale = strain_scale(solid);
    let mut study = Study::default();
    let listed: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {}", exact(*value))).collect();
    study.note(format!("Parameters: {}.", if listed.is_empty() { "none".to_owned() } else { listed.join(", ") }));

    study.checks.extend(check_stated_points(law));
    stated_points::note_what_is_unchecked(&mut study, law);
    for (material, label) in [
        (Ok(in_plane.clone()), ""),
        (law.material(values, Hypothesis::PlaneStress), " (plane stress)"),
        (Ok(in_space.clone()), " (six components)"),
    ] {
        let checks = match material {
            Ok(material) => check_points(&material, &States::of(&material)),
            Err(error) => {
                vec![Check::new(
                    CheckKind::PointTangent,
                    "point tangent",
                    false,
                    format!("cannot be computed: in plane stress {error}"),
                )]
            }
        };
        study.checks.extend(checks.into_iter().map(|check| Check { name: check.name + label, ..check }));
    }
    let is_stable = zero_strain::study(&mut study, solid, scale);
    let is_continuous = continuity::study(&mut study, solid, &law.parameter_values(values)?, scale);
    symmetry::study(&mut study, solid, scale, is_continuous);
    if is_stable {
        summary::study_paths(&mut study, solid, scale, is_continuous)?;
    } else {
        study.note("No load path is followed, since the law is not stable where they start.");
    }
    Ok(study)
}
