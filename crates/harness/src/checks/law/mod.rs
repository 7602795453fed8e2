//! The study of one constitutive law: its stated points, its tangent, its behaviour at zero strain, and its limits.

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
use tipfield_case::{ParameterOverride, check_stated_points, law_record};
use tipfield_input::Diagnostic;
use tipfield_laws::{Hypothesis, Law, LawError};
use tipfield_results::text::exact;
use tipfield_results::{CaseResults, Check, CheckKind, Evidence, Input, Plan, Warning};

use super::tangent::{SampleStrains, check_points, strain_scale};

/// The checks, numbers, notes and warnings that are collected about a law.
#[derive(Default)]
struct LawStudy {
    checks: Vec<Check>,
    facts: IndexMap<String, f64>,
    findings: Evidence,
    warnings: Vec<Warning>,
}

impl LawStudy {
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

/// Checks and describes a law. A parameter that is not given takes the law's `example`, or else its `default`.
pub fn check_law(
    law: &Law,
    given: &[ParameterOverride],
    source: &str,
    inputs: Vec<Input>,
) -> Result<CaseResults, Diagnostic> {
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
        ..super::results_from_checks(&format!("law-{}", law.name()), plan, study.checks)
    })
}

fn parameter_values<'a>(law: &'a Law, given: &'a [ParameterOverride]) -> Vec<(&'a str, f64)> {
    let mut values: Vec<(&str, f64)> = given.iter().map(|given| (given.name.as_str(), given.value)).collect();
    for parameter in &law.definition().parameters {
        let is_given = given.iter().any(|given| given.name == parameter.name);
        if !is_given && let Some(value) = parameter.example.or(parameter.default) {
            values.push((&parameter.name, value));
        }
    }
    values
}

fn study(law: &Law, values: &[(&str, f64)]) -> Result<LawStudy, LawError> {
    let plane_strain = law.material(values, Hypothesis::PlaneStrain)?;
    let three_dimensional = law.material(values, Hypothesis::Solid)?;
    // Plane strain shows all the behaviour of an isotropic law.
    let studied = if anisotropy::is_anisotropic(&three_dimensional, strain_scale(&plane_strain)) {
        &three_dimensional
    } else {
        &plane_strain
    };
    let scale = strain_scale(studied);
    let mut study = LawStudy::default();
    let listed: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {}", exact(*value))).collect();
    study.note(format!("Parameters: {}.", if listed.is_empty() { "none".to_owned() } else { listed.join(", ") }));

    study.checks.extend(check_stated_points(law));
    stated_points::note_unchecked_parameters(&mut study, law);
    for (material, label) in [
        (Ok(plane_strain.clone()), ""),
        (law.material(values, Hypothesis::PlaneStress), " (plane stress)"),
        (Ok(three_dimensional.clone()), " (six components)"),
    ] {
        let checks = match material {
            Ok(material) => check_points(&material, &SampleStrains::of(&material)),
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
    let is_stable = zero_strain::study(&mut study, studied, scale);
    let is_continuous = continuity::study(&mut study, studied, &law.parameter_values(values)?, scale);
    symmetry::study(&mut study, studied, scale, is_continuous);
    if is_stable {
        summary::study_paths(&mut study, studied, scale, is_continuous)?;
    } else {
        study.note("No load path is followed, because the law is not stable at zero strain.");
    }
    Ok(study)
}
