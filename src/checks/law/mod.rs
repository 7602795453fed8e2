//! The study of one law: its tangent, its behaviour at rest, and its limits.

mod paths;

use indexmap::IndexMap;
use paths::{Limit, PATHS, Path};
use tipfield_input::Diagnostic;
use tipfield_laws::{Hypothesis, Law, Material, Tensor, XX, XY, YY};
use tipfield_report::results::{
    Axis, CaseResults, Chart, Check, CheckKind, Evidence, Input, Plan, Series, Stroke, Table,
};
use tipfield_report::text::{exact, number};

use super::tangent::{States, check_points, strain_scale};
use crate::case::law_record;

/// A relative size below which a stress or an asymmetry is rounding.
const ROUNDING: f64 = 1e-10;

/// The last point from `inside` toward `outside` at which `holds` does.
pub fn bisect(mut inside: f64, mut outside: f64, mut holds: impl FnMut(f64) -> bool) -> f64 {
    for _ in 0..44 {
        let middle = (inside + outside) / 2.0;
        *(if holds(middle) { &mut inside } else { &mut outside }) = middle;
    }
    inside
}

/// A parameter that is not given takes the law's `example`, or else its `default`.
pub fn check_law(
    law: &Law,
    given: &[(String, f64)],
    source: &str,
    inputs: Vec<Input>,
) -> Result<CaseResults, Diagnostic> {
    let mut values: Vec<(&str, f64)> = given.iter().map(|(name, value)| (name.as_str(), *value)).collect();
    let unset =
        law.definition().parameters.iter().filter(|parameter| given.iter().all(|(name, _)| *name != parameter.name));
    values.extend(
        unset.filter_map(|parameter| Some((parameter.name.as_str(), parameter.example.or(parameter.default)?))),
    );
    let refuse = |error| Diagnostic::new(source, error).help("give parameters with `--set NAME=VALUE`");
    let material = |law: &Law, hypothesis| law.material(&values, hypothesis).map_err(refuse);

    let solid = material(law, Hypothesis::PlaneStrain)?;
    let mut checks = Vec::new();
    for (hypothesis, suffix) in [(Hypothesis::PlaneStrain, ""), (Hypothesis::PlaneStress, " (plane stress)")] {
        let (tested, reference) = (material(law, hypothesis)?, material(&law.interpreted(), hypothesis)?);
        let found = check_points(&tested, law.is_generated().then_some(&reference), &States::of(&tested));
        checks.extend(found.into_iter().map(|check| Check { name: check.name + suffix, ..check }));
    }
    let (scale, rest) = (strain_scale(&solid), solid.at_rest());
    let stress_at_rest = rest.stress.ddot(rest.stress).sqrt();
    let is_free = stress_at_rest <= ROUNDING * scale * rest.tangent[XX][XX].abs();
    checks.push(Check::new(
        CheckKind::Other,
        "stress vanishes at zero strain",
        is_free,
        format!("its norm there is {}", number(stress_at_rest, 3)),
    ));

    let mut study = Study { facts: IndexMap::new(), findings: Evidence::default() };
    let listed: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {}", exact(*value))).collect();
    study
        .findings
        .notes
        .push(format!("Parameters: {}.", if listed.is_empty() { "none".to_owned() } else { listed.join(", ") }));
    study.symmetry(&solid);
    study.moduli(&solid);
    study.paths(&solid, scale);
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
        ..super::study(&format!("law-{}", law.name()), plan, checks)
    })
}

struct Study {
    facts: IndexMap<String, f64>,
    findings: Evidence,
}

impl Study {
    fn fact(&mut self, name: impl Into<String>, value: f64) {
        self.facts.extend(value.is_finite().then(|| (name.into(), value)));
    }

    /// An energy exists if A : C B = B : C A. The shear component counts twice in that product.
    fn symmetry(&mut self, material: &Material) {
        let strains: Vec<Tensor> =
            States::of(material).0.into_iter().take(1).flat_map(|(_, strains)| strains).collect();
        let asymmetry = |d: [[f64; 4]; 4]| {
            let weighted = |i: usize, j: usize| if i == XY { 2.0 * d[i][j] } else { d[i][j] };
            let largest =
                |of: &dyn Fn(usize, usize) -> f64| (0..16).map(|k| of(k / 4, k % 4).abs()).fold(0.0, f64::max);
            largest(&|i, j| weighted(i, j) - weighted(j, i)) / largest(&weighted)
        };
        let worst =
            material.at_each(&strains).into_iter().flatten().map(|state| asymmetry(state.tangent)).fold(0.0, f64::max);
        self.fact("asymmetry", worst);
        self.findings.notes.push(match worst <= ROUNDING {
            true => "The tangent is symmetric, so a strain energy exists.".to_owned(),
            false => format!("The tangent is not symmetric (by up to {} of its size), so no strain energy exists and J depends on the path.", number(worst, 2)),
        });
    }

    fn moduli(&mut self, material: &Material) {
        let (lambda, mu) = (material.at_rest().tangent[XX][YY], material.at_rest().tangent[XY][XY] / 2.0);
        let (young, poisson) = (mu * (3.0 * lambda + 2.0 * mu) / (lambda + mu), lambda / (2.0 * (lambda + mu)));
        let moduli = [("E", young), ("nu", poisson), ("lambda", lambda), ("mu", mu), ("K", lambda + 2.0 * mu / 3.0)];
        moduli.iter().for_each(|(name, value)| self.fact(format!("moduli.{name}"), *value));
        let listed: Vec<String> = moduli
            .iter()
            .filter(|(_, value)| value.is_finite())
            .map(|(name, value)| format!("{name} = {}", number(*value, 6)))
            .collect();
        self.findings.notes.push(format!("Small-strain moduli: {}.", listed.join(", ")));
    }

    fn paths(&mut self, material: &Material, scale: f64) {
        let mut rows = Vec::new();
        for pair in PATHS.chunk_by(|a, b| a.figure == b.figure) {
            let (mut curves, mut marks) = (Vec::new(), IndexMap::<&str, Vec<[f64; 2]>>::new());
            for path in pair {
                let (curve, limits) = path.follow(material, scale);
                for &Limit { kind, strain, stress } in &limits {
                    let key = format!("{}.{}", path.name, kind).replace([' ', '-'], "_");
                    [("strain", strain), ("stress", stress)]
                        .into_iter()
                        .for_each(|(name, value)| self.fact(format!("{key}.{name}"), value));
                    let [strain_text, stress_text] = [strain, stress]
                        .map(|value| if value.is_finite() { number(value, 6) } else { "unbounded".to_owned() });
                    self.findings
                        .notes
                        .push(format!("In {}: {kind} at strain {strain_text}, stress {stress_text}.", path.name));
                    rows.push(vec![path.name.to_owned(), kind.to_owned(), strain_text, stress_text]);
                    if curve.last().is_some_and(|end| strain.abs() <= end[0].abs()) && stress.is_finite() {
                        marks.entry(kind).or_default().push([strain, stress]);
                    }
                }
                if limits.is_empty() {
                    self.findings.notes.push(format!("In {}: no limit is met.", path.name));
                    rows.push([path.name, "none", "", ""].map(String::from).to_vec());
                }
                curves.push(Series::new(path.name, Stroke::Line, curve));
            }
            self.findings.charts.push(chart(&pair[0], curves, marks));
        }
        let caption = "Strain is raised along each path, and the stresses that the path leaves free stay zero.";
        self.findings.tables.push(Table::new(
            "Limits along load paths",
            caption,
            &["path", "limit", "strain", "stress"],
            rows,
        ));
    }
}

fn chart(path: &Path, mut series: Vec<Series>, marks: IndexMap<&str, Vec<[f64; 2]>>) -> Chart {
    series.extend(marks.into_iter().map(|(kind, points)| Series::new(kind, Stroke::Markers, points)));
    let component = if path.driven[XY] == 0.0 { "₁₁" } else { "₂₁" };
    Chart::new(path.figure, "", [Axis::linear(format!("ε{component}")), Axis::linear(format!("T{component}"))], series)
}
