//! The `material:` block that a fit leaves for a case.

use tipfield_results::text::{exact, number, printable, rounded};

use super::{Study, findings};

/// Far more than any measurement has.
const DIGITS: usize = 8;

/// `name` is what a case calls the law.
pub(super) fn block(study: &Study, name: &str) -> String {
    let Study { law, fit, tables, .. } = study;
    let mut lines = vec![format!("# Fitted to {}.", findings::coverage(study))];
    lines.extend(tables.stress_unit().map(|unit| format!("# Stresses are in {}.", printable(unit))));
    lines.extend(["material:".to_owned(), format!("  law: {}", in_yaml(name)), "  parameters:".to_owned()]);
    for (place, parameter) in law.definition().parameters.iter().enumerate() {
        let value = fit.values[place];
        let j = fit.free.iter().position(|free| *free == place);
        let text = match j.and_then(|j| fit.uncertainty.as_ref()?.error(j)) {
            Some(error) => {
                // Rounding must not take it onto a bound that its range leaves out.
                let short = Some(rounded(value, DIGITS)).filter(|short| parameter.check(*short).is_ok());
                format!("{}  # standard error {}", exact(short.unwrap_or(value)), number(error, 2))
            }
            None => exact(value),
        };
        lines.push(format!("    {}: {text}", in_yaml(&parameter.name)));
    }
    lines.join("\n") + "\n"
}

/// In quotes, unless it is a plain word or path.
fn in_yaml(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_alphanumeric() || "._-/".contains(c)) && !text.starts_with('-');
    if is_plain { text.to_owned() } else { serde_json::Value::from(text).to_string() }
}
