//! Whether a law misses the data in a pattern, which noise would not.

use faer::Col;

use crate::data::{Reading, Test, readings_by_gauge};

/// Noise goes this many standard deviations above zero about once in a thousand fits.
const SIGNIFICANT: f64 = 3.0;

/// The correlation between a gauge's residuals in neighbouring rows, if it is above what chance would give. Rows are
/// neighbours by their order, and also by their load. Residuals below `rounding` do not count.
pub(crate) fn correlation(tests: &[Test], residuals: &Col<f64>, rounding: f64) -> Option<f64> {
    let of = |gauges: &[Vec<Reading>]| {
        let mut products = Vec::new();
        let mut squares = 0.0;
        for readings in gauges {
            let own = readings.iter().map(|reading| residuals[reading.place]);
            for &[a, b] in Vec::from_iter(own.filter(|residual| residual.abs() > rounding)).array_windows() {
                products.push(a * b);
                squares += (a * a + b * b) / 2.0;
            }
        }
        is_significant(&products).then(|| products.iter().sum::<f64>() / squares)
    };
    let mut gauges = readings_by_gauge(tests);
    let in_order = of(&gauges);
    for readings in &mut gauges {
        readings.sort_by(|a, b| a.load.total_cmp(&b.load));
    }
    in_order.into_iter().chain(of(&gauges)).reduce(f64::max)
}

/// Whether products of two things are too often positive for those to be independent. If they were, Σ p/√(Σ p²) would
/// be about normal, whatever their sizes.
pub(crate) fn is_significant(products: &[f64]) -> bool {
    products.iter().sum::<f64>() > SIGNIFICANT * products.iter().map(|product| product * product).sum::<f64>().sqrt()
}
