//! Whether a law misses the data in a pattern, which noise would not.

use tipfield_laws::Tensor;

use crate::data::Test;
use crate::uncertainty::RESOLUTION;

/// Noise goes this many standard deviations above zero about once in a thousand fits.
const SIGNIFICANT: f64 = 3.0;

/// Whether a gauge's residuals at neighbouring loads tend to have the same sign. `strains` are the law's for each row.
pub fn has_trend(tests: &[Test], strains: &[Vec<Tensor>]) -> bool {
    let mut products = Vec::new();
    for (test, strains) in tests.iter().zip(strains) {
        let leading = test.leading_stress();
        let load = |index: usize| test.rows[index].stress.components()[leading];
        let mut order = Vec::from_iter(0..test.rows.len());
        order.sort_by(|&a, &b| load(a).total_cmp(&load(b)));
        let rounding = RESOLUTION * test.readings().map(f64::abs).fold(0.0, f64::max);
        for (column, gauge) in test.gauges.iter().enumerate() {
            let residual = |&index: &usize| Some(test.rows[index].strains[column]? - gauge.reading(strains[index]));
            let residuals = Vec::from_iter(order.iter().filter_map(residual).filter(|miss| miss.abs() > rounding));
            products.extend(residuals.array_windows().map(|[a, b]| a * b));
        }
    }
    is_significant(&products)
}

/// Whether products of two things are too often positive for those to be independent. If they were, Σ p/√(Σ p²) would
/// be about normal, whatever their sizes.
pub(crate) fn is_significant(products: &[f64]) -> bool {
    products.iter().sum::<f64>() > SIGNIFICANT * products.iter().map(|product| product * product).sum::<f64>().sqrt()
}
