//! Expands the operations of a graph into sums of products, which can be printed as LaTeX.

use std::collections::BTreeMap;
use std::f64::consts::PI;

/// A sum with more terms than this is too long to print, and its expansion is abandoned.
const MAX_TERMS: usize = 60;
/// The longest LaTeX of a factor that is kept.
const MAX_FACTOR_LENGTH: usize = 300;
/// A sum of two coefficients that is below this fraction of them is zero.
const CANCELLATION: f64 = 1e-13;
/// The highest power of π that is recognised in a coefficient.
const MAX_POWER_OF_PI: i32 = 4;
const SHORT_DIGITS: usize = 6;
const FULL_DIGITS: usize = 12;

/// The kinds of factor, in the order in which they are written.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Parameter,
    Variable,
    Function,
}

/// A factor that is not expanded further.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Factor {
    kind: Kind,
    latex: String,
}

/// The integer power of each factor of a product.
type Product = BTreeMap<Factor, i32>;

/// The coefficient of each product of a sum.
#[derive(Clone, Default)]
pub(super) struct Sum(BTreeMap<Product, f64>);

impl Sum {
    pub fn constant(value: f64) -> Self {
        Self(Some((Product::new(), value)).filter(|_| value != 0.0).into_iter().collect())
    }

    pub fn factor(kind: Kind, latex: String) -> Option<Self> {
        (latex.len() <= MAX_FACTOR_LENGTH).then(|| Self([([(Factor { kind, latex }, 1)].into(), 1.0)].into()))
    }

    pub fn plus(&self, sign: f64, other: &Self) -> Option<Self> {
        let mut sum = self.clone();
        for (product, coefficient) in &other.0 {
            sum.add_term(product.clone(), sign * coefficient);
        }
        (sum.0.len() <= MAX_TERMS).then_some(sum)
    }

    pub fn times(&self, other: &Self) -> Option<Self> {
        let mut sum = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut product = left.clone();
                for (factor, power) in right {
                    *product.entry(factor.clone()).or_default() += power;
                }
                product.retain(|_, power| *power != 0);
                sum.add_term(product, a * b);
            }
        }
        (sum.0.len() <= MAX_TERMS).then_some(sum)
    }

    pub fn reciprocal(&self) -> Option<Self> {
        if self.0.len() != 1 {
            return Self::factor(Kind::Function, self.in_parentheses())?.reciprocal();
        }
        let inverted = |product: &Product| product.iter().map(|(factor, power)| (factor.clone(), -power)).collect();
        Some(Self(self.0.iter().map(|(product, coefficient)| (inverted(product), 1.0 / coefficient)).collect()))
    }

    pub fn latex(&self) -> String {
        self.terms().join(" ")
    }

    pub fn in_parentheses(&self) -> String {
        format!(r"\left({}\right)", self.latex())
    }

    /// The LaTeX of each term, with its sign.
    pub fn terms(&self) -> Vec<String> {
        let mut terms = Vec::new();
        for (product, &coefficient) in &self.0 {
            let sign = if coefficient < 0.0 {
                "- "
            } else if terms.is_empty() {
                ""
            } else {
                "+ "
            };
            terms.push(sign.to_owned() + &term(coefficient.abs(), product));
        }
        if terms.is_empty() { vec!["0".to_owned()] } else { terms }
    }

    fn add_term(&mut self, product: Product, coefficient: f64) {
        let total = self.0.remove(&product).unwrap_or_default() + coefficient;
        if total.abs() > CANCELLATION * coefficient.abs() {
            self.0.insert(product, total);
        }
    }
}

fn term(coefficient: f64, product: &Product) -> String {
    let powers = |sign: i32| {
        let of_sign = product.iter().filter(move |(_, power)| power.signum() == sign);
        of_sign.map(|(factor, power)| with_power(&factor.latex, power.abs()))
    };
    let numerator = Vec::from_iter(coefficient_factors(coefficient).into_iter().chain(powers(1))).join(r"\,");
    let numerator = if numerator.is_empty() { "1".to_owned() } else { numerator };
    match Vec::from_iter(powers(-1)).join(r"\,") {
        denominator if denominator.is_empty() => numerator,
        denominator => format!(r"\frac{{{numerator}}}{{{denominator}}}"),
    }
}

fn with_power(latex: &str, power: i32) -> String {
    if power == 1 { latex.to_owned() } else { format!("{{{latex}}}^{{{power}}}") }
}

/// A coefficient as a short decimal times a power of π if it is one, and otherwise with many digits. The factor 1 is
/// omitted.
fn coefficient_factors(coefficient: f64) -> Vec<String> {
    let rounded = |value: f64, digits: usize| format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    let is_short = |value: f64| rounded(value, SHORT_DIGITS) == rounded(value, FULL_DIGITS);
    let power = (0..=MAX_POWER_OF_PI).find(|&power| is_short(coefficient / PI.powi(power))).unwrap_or(0);
    let number: f64 = rounded(coefficient / PI.powi(power), FULL_DIGITS);
    let mut factors = Vec::new();
    if !(1e-4..1e6).contains(&number) {
        factors.push(format!("{number:e}").replace('e', r"\times 10^{") + "}");
    } else if number != 1.0 {
        factors.push(number.to_string());
    }
    factors.extend((power > 0).then(|| with_power(r"\pi", power)));
    factors
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn like_terms_are_collected_and_factors_cancel() {
        let [a, x] =
            [(Kind::Parameter, "a"), (Kind::Variable, "x")].map(|(kind, name)| Sum::factor(kind, name.into()).unwrap());
        let [sum, difference] = [1.0, -1.0].map(|sign| x.plus(sign, &a).unwrap());
        let product = sum.times(&difference).unwrap();
        assert_eq!(product.latex(), "- {a}^{2} + {x}^{2}");
        let scaled = product.times(&Sum::constant(PI * PI / 4.0)).unwrap().times(&x.reciprocal().unwrap()).unwrap();
        assert_eq!(scaled.latex(), r"- \frac{0.25\,{\pi}^{2}\,{a}^{2}}{x} + 0.25\,{\pi}^{2}\,x");
        assert_eq!(sum.reciprocal().unwrap().latex(), r"\frac{1}{\left(a + x\right)}");
        assert_eq!(Sum::constant(1e-7 / 3.0).latex(), r"3.33333333333\times 10^{-8}");
    }
}
