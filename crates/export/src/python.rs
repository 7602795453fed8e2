//! The syntax of Python with NumPy, in which every variable is an array with one value for each point.

use crate::statements::Language;

pub(crate) struct Python;

impl Language for Python {
    fn number(value: f64) -> String {
        // A NumPy number divides by zero and takes a root of a negative value as C does, without an exception.
        format!("np.float64({})", if value.is_finite() { format!("{value:?}") } else { format!("\"{value}\"") })
    }

    fn element(array: &str, indices: &[usize]) -> String {
        format!("{array}[{}]", Vec::from_iter(indices.iter().map(usize::to_string)).join(", "))
    }

    fn power(base: &str, exponent: &str) -> String {
        format!("{base} ** {exponent}")
    }

    fn function(name: &str) -> String {
        format!("np.{}", name.strip_prefix('a').map_or(name.to_owned(), |direct| format!("arc{direct}")))
    }

    fn definition(name: &str, value: &str) -> String {
        format!("    {name} = {value}")
    }

    fn assignment(target: &str, value: &str) -> String {
        format!("    {target}{} = {value}", if target.ends_with(']') { "" } else { "[...]" })
    }

    fn range_check(condition: &str) -> String {
        format!("    if not np.all({condition}):\n        return False")
    }
}
