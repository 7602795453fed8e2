//! The symbols and units of quantities, as text with [`markup`].

pub(crate) mod markup;

use indexmap::IndexMap;
use markup::{END, ITALIC, SUB, SUP, power_of_ten};
use tipfield_results::text::{exact, printable};
use tipfield_results::{GrowthResults, History, Key, Quantity, Run, Statistic, Tip};

pub(crate) type Units = IndexMap<String, String>;

const GREEK_NAMES: &str = "alpha beta gamma delta eps epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi \
                           chi psi omega";
const GREEK_LETTERS: &str = "αβγδεεζηθκλμνξρστφχψω";

/// The symbol of a quantity, or of a user-defined name: `kappa1` is κ₁, and `K_s` is K with the subscript s.
pub(crate) fn symbol(name: &str) -> String {
    if let Some(Quantity { symbol, .. }) = Quantity::with_key(name) {
        return subscripted(symbol.stem, symbol.subscript);
    }
    let name = printable(name);
    let before_digits = name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
    let (stem, subscript) = name.split_once('_').unwrap_or(name.split_at(before_digits));
    let greek = GREEK_NAMES.split_whitespace().zip(GREEK_LETTERS.chars()).find(|(word, _)| *word == stem);
    let letter = greek.map_or(stem.to_owned(), |(_, letter)| letter.to_string());
    if letter.chars().count() == 1 { subscripted(&letter, subscript) } else { name }
}

/// Joins a stem and a subscript. If the last word of the stem is a single letter, it is a variable and is set in
/// italics.
fn subscripted(stem: &str, subscript: &str) -> String {
    let (before, last) = stem.split_at(stem.rfind(' ').map_or(0, |blank| blank + 1));
    let is_variable = last.chars().count() == 1 && last.chars().all(char::is_alphabetic);
    let stem = if is_variable { format!("{before}{ITALIC}{last}{END}") } else { stem.to_owned() };
    if subscript.is_empty() { stem } else { format!("{stem}{SUB}{subscript}{END}") }
}

/// The symbol of a result with a dotted name. `tips` is the number of crack tips or fronts in the body: if there is
/// only one, it is not numbered.
pub(crate) fn quantity(name: &str, tips: usize) -> String {
    let at_tip = |index: usize| if tips == 1 && index == 0 { String::new() } else { format!(" at tip {}", index + 1) };
    match Key::parse(name) {
        Key::Extreme { reading: None, field, end } => format!("{} {}", printable(end), symbol(field)),
        Key::Extreme { reading: Some(reading), field, end } => {
            format!("{} {}, {}", printable(end), symbol(field), printable(reading))
        }
        Key::Probe { probe, field } => format!("{} at {}", symbol(field), printable(probe)),
        Key::Tip { index, quantity: Tip::T_STRESS } => format!("{}-stress{}", symbol("T"), at_tip(index)),
        Key::Tip { index, quantity } if Tip::FURTHER_KEYS.contains(&quantity) => {
            quantity.replace('_', " ") + &at_tip(index)
        }
        Key::Tip { index, quantity } => symbol(quantity) + &at_tip(index),
        Key::Front { index, quantity, summary } => {
            let front = if tips == 1 && index == 0 { "the front".to_owned() } else { format!("front {}", index + 1) };
            match summary {
                "middle" => format!("{} in the middle of {front}", symbol(quantity)),
                "points" => format!("{} along {front}", symbol(quantity)),
                _ => format!("{} {} on {front}", printable(summary), symbol(quantity)),
            }
        }
        Key::Notch { index, quantity } => format!("{} at notch {}", symbol(quantity), index + 1),
        Key::Contact { index, name } => format!("{} on crack {}", printable(&name.replace('_', " ")), index + 1),
        Key::Exponent { index, field } => format!("exponent of the {}{}", printable(field), at_tip(index)),
        Key::Reaction { boundary, axis } => format!("{} on {}", symbol(&format!("R_{axis}")), printable(boundary)),
        Key::Moment { boundary, axis } => format!("{} on {}", symbol(&format!("M_{axis}")), printable(boundary)),
        Key::History { column, statistic } => {
            let column = quantity(column, tips);
            match Statistic::parse(statistic) {
                None => column,
                Some(Statistic::Largest) => format!("largest {column}"),
                Some(Statistic::Smallest) => format!("smallest {column}"),
                Some(Statistic::TimeOfLargest) => format!("time of the largest {column}"),
                Some(Statistic::TimeOfSmallest) => format!("time of the smallest {column}"),
                Some(Statistic::At(time)) => format!("{column}, {} = {}", symbol(History::TIME), format_value(time)),
            }
        }
        Key::Displacement { boundary, axis } => format!("{} on {}", symbol(&format!("u_{axis}")), printable(boundary)),
        Key::Energy("work") => "work".to_owned(),
        Key::Energy(kind) => format!("{} energy", printable(kind)),
        Key::Plain(GrowthResults::CRACK_MEASURE) => "crack measure".to_owned(),
        Key::Content(field) => format!("content of {}", symbol(field)),
        Key::Derived(name) => symbol(name),
        Key::Margin(name) => format!("min {}", symbol(name)),
        Key::Error(name) => error(name),
        Key::Plain(Run::STRAIN_ENERGY) => "strain energy".to_owned(),
        Key::Plain("dofs") => "unknowns".to_owned(),
        Key::Plain("timing.newton_steps") => "Newton steps".to_owned(),
        Key::Plain("timing.krylov_steps") => "Krylov steps".to_owned(),
        Key::Plain("ellipticity.margin") => "ellipticity margin".to_owned(),
        Key::Plain(other) => match other.strip_prefix("lines.").and_then(|rest| rest.rsplit_once('.')) {
            Some((line, column)) => format!("{} along {}", symbol(column), printable(line)),
            None => symbol(other),
        },
    }
}

pub(crate) fn error_norm(field: &str) -> String {
    format!("‖{0} − {0}{SUB}h{END}‖", symbol(field))
}

/// The symbol of an error norm or of its order, such as `l2` for the displacement, or `p.h1_rate` for a field.
fn error(name: &str) -> String {
    let (field, norm) = name.rsplit_once('.').unwrap_or(("u", name));
    let error = |space: &str| format!("{}{SUB}{space}{END}", error_norm(field));
    let field = symbol(field);
    match norm {
        "l2" => error("L2"),
        "h1" => error("H1"),
        "l2_rate_by_unknowns" => format!("order of {} in √unknowns", error("L2")),
        "l2_rate" => format!("order of {}", error("L2")),
        "h1_rate" => format!("order of {}", error("H1")),
        "exact_l2" => format!("‖{field}‖{SUB}L2{END}"),
        "exact_h1" => format!("‖{field}‖{SUB}H1{END}"),
        other => symbol(other),
    }
}

/// Formats swept values, such as `β = −200`.
pub(crate) fn sweep(values: &IndexMap<String, f64>) -> String {
    let parts: Vec<String> =
        values.iter().map(|(name, value)| format!("{} = {}", symbol(name), format_value(*value))).collect();
    parts.join(", ")
}

/// Formats a number with all its digits, such as 2 × 10⁻⁵.
pub(crate) fn format_value(value: f64) -> String {
    let text = exact(value);
    match text.split_once('e').and_then(|(digits, power)| Some((digits, power.parse().ok()?))) {
        Some(("1", power)) => power_of_ten(power),
        Some((digits, power)) => format!("{} × {}", digits.replace('-', "−"), power_of_ten(power)),
        None => text.replace('-', "−"),
    }
}

/// Adds markup to a title or a remark: quantity keys, and names that are followed by ` = `, become symbols.
pub(crate) fn with_symbols(text: &str) -> String {
    let text = printable(text);
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut marked = String::new();
    let mut rest = text.as_str();
    while let Some(start) = rest.find(is_in_word) {
        let (before, from_word) = rest.split_at(start);
        let begins_a_value = before.trim_end_matches('-').ends_with([' ', '(']);
        if let Some((value, after)) = number_with_power(from_word).filter(|_| begins_a_value) {
            marked += &(before.to_owned() + &format_value(value));
            rest = after;
            continue;
        }
        let (word, after) = from_word.split_at(from_word.find(|c| !is_in_word(c)).unwrap_or(from_word.len()));
        let is_in_name =
            before.ends_with(['.', '/', '`', '-']) || after.starts_with(['`', '/']) || after.starts_with(".yaml");
        let is_key = Quantity::with_key(word).is_some() && word.contains(|c: char| c.is_ascii_digit() || c == '_');
        let is_assigned = after.starts_with(" = ") && word.starts_with(char::is_alphabetic);
        marked += before;
        marked += &match word {
            _ if is_in_name => word.to_owned(),
            "L2" | "H1" => format!("{ITALIC}{}{END}{SUP}{}{END}", &word[..1], &word[1..]),
            "ux" | "uy" | "uz" | "mises" => symbol(word),
            _ if is_key || is_assigned => symbol(word),
            _ => word.to_owned(),
        };
        rest = after;
    }
    with_minus_signs(&(marked + rest))
}

/// Replaces a hyphen that begins a number with a minus sign. A hyphen that begins a name or a flag is kept.
fn with_minus_signs(text: &str) -> String {
    let shown = |(at, character): (usize, char)| {
        let begins_a_value = || ["= ", "(", ", "].iter().any(|before| text[..at].ends_with(before));
        let is_before_digit = || text[at + 1..].starts_with(|next: char| next.is_ascii_digit());
        if character == '-' && begins_a_value() && is_before_digit() { '−' } else { character }
    };
    text.char_indices().map(shown).collect()
}

/// Parses a number such as `2e-5` at the start of a text, and returns it with the rest of the text.
fn number_with_power(text: &str) -> Option<(f64, &str)> {
    let word = text.split([' ', ',', ';', ':', ')']).next()?.trim_end_matches('.');
    let value: f64 =
        word.parse().ok().filter(|_| word.contains('e') && word.starts_with(|c: char| c.is_ascii_digit()))?;
    value.is_normal().then_some((value, &text[word.len()..]))
}

/// Adds markup to a stored axis label, which may be a name followed by its unit in parentheses.
pub(crate) fn label_with_symbols(label: &str) -> String {
    let (name, unit) = label.split_at(label.find(" (").unwrap_or(label.len()));
    if name.contains(' ') { with_symbols(label) } else { symbol(name) + &printable(unit) }
}

/// The unit of a quantity, if the case gives the base units that it needs.
pub(crate) fn unit(name: &str, units: &Units) -> Option<String> {
    let name = match Key::parse(name) {
        Key::Derived(_) | Key::Content(_) => name,
        key @ Key::History { column, .. } if !key.is_time() => return unit(column, units),
        // A constant that is called `angle` may have another unit.
        Key::Tip { quantity: Tip::KINK_ANGLE, .. } => return Quantity::ANGLE.unit(units),
        Key::Plain(Run::STRAIN_ENERGY) if !units.contains_key(name) => Quantity::MOMENT.key,
        Key::Energy(_) => Quantity::MOMENT.key,
        key => key.quantity(),
    };
    let unit = units.get(name).cloned().or_else(|| Quantity::with_key(name)?.unit(units))?;
    Some(printable(&unit)).filter(|unit| !unit.is_empty())
}

/// Appends the unit of the quantity `name` to `text`.
pub(crate) fn with_unit(text: &str, name: &str, units: &Units) -> String {
    unit(name, units).map_or(text.to_owned(), |unit| format!("{text} ({unit})"))
}

pub(crate) fn label(name: &str, units: &Units) -> String {
    with_unit(&symbol(name), name, units)
}

#[cfg(test)]
mod tests {
    use super::markup::plain;
    use super::*;

    #[test]
    fn keys_become_symbols() {
        for (key, shown) in [
            ("extrema.T22.max", "max T_22"),
            ("probes.a.b.eps21", "ε_21 at a.b"),
            ("tips.1.K_II", "K_II at tip 2"),
            ("reactions.bottom.y", "R_y on bottom"),
            ("errors.l2", "‖u − u_h‖_L2"),
            ("lines.a.b.T21", "T_21 along a.b"),
            ("margins.kappa1", "min κ_1"),
        ] {
            assert_eq!(plain(&quantity(key, 2)), shown);
        }
        assert_eq!(GREEK_NAMES.split_whitespace().count(), GREEK_LETTERS.chars().count());
    }

    #[test]
    fn ordinary_words_are_kept_and_markup_in_the_input_is_removed() {
        assert_eq!(plain(&with_symbols("eps22 along beta, beta = -200")), "ε_22 along beta, β = −200");
        assert_eq!(plain(&with_symbols("E = 1e8, (-2.5e-5) and 3e8a.")), "E = 10^8, (−2.5 × 10^−5) and 3e8a.");
        assert_eq!(with_symbols("the side (-x), --resume, -3"), "the side (-x), --resume, −3");
        assert_eq!(with_symbols(&format!("`T22` in a/T22 {SUB}x")), "`T22` in a/T22  x");
    }
}
