//! Whether a fit's parameters can be used at all.

use indexmap::IndexMap;
use tipfield_fit::Ending;
use tipfield_laws::Hypothesis;
use tipfield_results::text::{count, exact, number};
use tipfield_results::{Check, CheckKind, Fitted};

use super::{Study, data, listed};

/// A law whose residuals are above this share of the strains describes nothing.
const LARGEST_MISFIT: f64 = 0.5;

pub(super) fn checks(study: &Study, fitted: &IndexMap<String, Fitted>) -> [Check; 2] {
    let check = |name, outcome: Result<String, String>| {
        Check::new(CheckKind::Fit, name, outcome.is_ok(), outcome.unwrap_or_else(|cause| cause))
    };
    [check("least squares", minimum(study)), check("parameters determined", determined(study, fitted))]
}

fn minimum(study: &Study) -> Result<String, String> {
    let Study { fit, tables, law, .. } = study;
    for test in &tables.tests {
        if let Some(line) = data::peak_passed(test) {
            return Err(format!(
                "in {} the load falls after its peak on line {line}, and a fit follows only the rising branch. Leave \
                 out the rows beyond",
                test.name
            ));
        }
    }
    for (j, bound) in fit.bounds_reached.iter().enumerate() {
        if let Some(bound) = bound.filter(|bound| !bound.is_allowed) {
            let name = &study.parameter(j).name;
            return Err(format!("the data press `{name}` to {}, which its range leaves out", exact(bound.value)));
        }
    }
    match fit.ending {
        Ending::Minimum => {}
        Ending::EdgeOfDomain => {
            return Err(
                "no minimum lies within the law's domain: a better fit would not carry every row's stress".into()
            );
        }
        Ending::Unsettled => {
            return Err(
                "no minimum was reached. A parameter may grow without end, or a row may lie at the law's limit load"
                    .into(),
            );
        }
    }
    law.material_from(&fit.values, Hypothesis::Solid).map_err(|error| error.to_string())?;
    let readings = Vec::from_iter(tables.tests.iter().flat_map(|test| test.readings()));
    let size = (readings.iter().map(|strain| strain * strain).sum::<f64>() / readings.len() as f64).sqrt();
    let residuals = format!(
        "the residuals of {} have a root mean square of {}, {}% of that of the strains",
        count(readings.len(), "strain"),
        number(fit.misfit, 3),
        number(100.0 * fit.misfit / size, 2)
    );
    if fit.misfit > LARGEST_MISFIT * size {
        return Err(format!("the law does not describe the data: {residuals}"));
    }
    Ok(format!("at the minimum, {residuals}"))
}

fn determined(study: &Study, fitted: &IndexMap<String, Fitted>) -> Result<String, String> {
    let lost = Vec::from_iter(fitted.iter().filter(|(_, found)| found.error.is_none()).map(|(name, _)| name));
    // Zero is a fair answer for β. For a modulus or an exponent it means that not even the size is known.
    let mut vague = Vec::new();
    for (j, (name, found)) in fitted.iter().enumerate() {
        let reaches_zero = found.interval.is_some_and(|[from, to]| (from..=to).contains(&0.0));
        if reaches_zero && study.parameter(j).check(0.0).is_err() {
            vague.push(name);
        }
    }
    let remedy = "Add another kind of test or gauge, fit fewer parameters, or try a start with `--set`";
    match lost.len() {
        0 if !vague.is_empty() => Err(format!("the data do not even give the size of {}. {remedy}", listed(vague))),
        0 => Ok("no change of the fitted parameters, alone or together, leaves the strains as they are".to_owned()),
        1 => Err(format!("the data do not determine {}, which has no effect on them. {remedy}", listed(lost))),
        _ => Err(format!("the data cannot tell {} apart: other values fit just as well. {remedy}", listed(lost))),
    }
}
