//! Stress intensity factors K and the J-integral along a crack front in a solid.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Front {
    pub length: f64,
    pub closed: bool,
    pub half_model: bool,
    /// Whether the constitutive law is nonlinear at the front, so that K and J depend on the integration domain.
    pub apparent: bool,
    /// The front points: one at each cell vertex on the front that has clearance for an integration domain.
    pub points: Vec<FrontPoint>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FrontPoint {
    pub at: [f64; 3],
    /// The arc length from the start of the front.
    pub s: f64,
    /// The tributary length of the point: the length of front that it represents.
    pub ds: f64,
    /// The radius of the tube around the front, within which the integration domains lie.
    pub radius: f64,
    #[serde(rename = "K_I", skip_serializing_if = "Option::is_none")]
    pub k1: Option<f64>,
    #[serde(rename = "K_II", skip_serializing_if = "Option::is_none")]
    pub k2: Option<f64>,
    #[serde(rename = "K_III", skip_serializing_if = "Option::is_none")]
    pub k3: Option<f64>,
    #[serde(rename = "J")]
    pub j: f64,
    /// The estimated size of the discretisation error in each K and in J.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub estimates: IndexMap<String, f64>,
    /// Whether the values at this point are reliable.
    pub trusted: bool,
    /// The reason why the values at this point are not reliable.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub doubt: Option<String>,
    /// The range (maximum minus minimum) of each K and of J over the integration domains.
    pub spread: IndexMap<String, f64>,
    /// The unit vector in the direction of crack extension. With `normal`, it defines the signs of K_II and K_III.
    pub direction: [f64; 3],
    /// The unit normal of the crack plane.
    pub normal: [f64; 3],
}

impl FrontPoint {
    /// K_I, K_II, K_III and J, in the order of [`crate::Quantity::AT_TIP`].
    pub fn values(&self) -> [Option<f64>; 4] {
        [self.k1, self.k2, self.k3, Some(self.j)]
    }
}

impl Front {
    /// The names of the statistics that summarise each K, and J, over a front.
    pub const SUMMARY: [&str; 4] = ["max", "min", "mean", "middle"];

    /// The statistics of [`Self::SUMMARY`] over the reliable points. `quantity` is an index into
    /// [`FrontPoint::values`].
    pub fn summary(&self, quantity: usize) -> [Option<f64>; 4] {
        self.summary_of(|point| point.values()[quantity])
    }

    /// The estimated error of each statistic of [`Self::SUMMARY`], for the quantity `key`. An extremum may lie anywhere,
    /// so it has the largest error of any point.
    pub fn summary_estimates(&self, key: &str) -> [Option<f64>; 4] {
        let [largest, _, mean, middle] = self.summary_of(|point| point.estimates.get(key).copied());
        [largest, largest, mean, middle]
    }

    /// The largest spread between the rings of the quantity `key`, at any reliable point.
    pub fn largest_spread(&self, key: &str) -> Option<f64> {
        self.summary_of(|point| point.spread.get(key).copied())[0]
    }

    fn summary_of(&self, value: impl Fn(&FrontPoint) -> Option<f64>) -> [Option<f64>; 4] {
        let value = |point: &FrontPoint| value(point).filter(|_| point.trusted);
        let values = || self.points.iter().filter_map(value);
        let [mut sum, mut length] = [0.0; 2];
        for point in &self.points {
            if let Some(value) = value(point) {
                sum += value * point.ds;
                length += point.ds;
            }
        }
        let halfway = self.length / 2.0;
        let at_middle = |[before, after]: &[FrontPoint; 2]| {
            let fraction = (halfway - before.s) / (after.s - before.s);
            let are_neighbours = after.s - before.s <= 2.0 * before.ds.min(after.ds) * (1.0 + ROUND_OFF);
            let [from, to] = [value(before)?, value(after)?];
            (are_neighbours && (-ROUND_OFF..=1.0 + ROUND_OFF).contains(&fraction))
                .then_some(from + fraction * (to - from))
        };
        let middle = self.points.array_windows().find_map(at_middle);
        [values().reduce(f64::max), values().reduce(f64::min), (length > 0.0).then(|| sum / length), middle]
    }
}

const ROUND_OFF: f64 = 1e-9;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_omits_unreliable_points() {
        let point = |(s, ds, j, trusted)| FrontPoint { s, ds, j, trusted, ..FrontPoint::default() };
        let points = [(0.0, 0.5, 99.0, false), (1.0, 1.5, 2.0, true), (3.0, 1.5, 6.0, true), (4.0, 0.5, 11.0, true)];
        let front = Front { length: 4.0, points: points.map(point).into(), ..Front::default() };
        assert_eq!(front.summary(3), [11.0, 2.0, 5.0, 4.0].map(Some));
        assert_eq!(front.summary(0), [None; 4]);
    }
}
