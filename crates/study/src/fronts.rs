//! Converts the crack fronts of a solid into results.

use tipfield_mesh::geometry::distance;
use tipfield_results::{Front, FrontPoint, Quantity};

pub(super) fn result(front: &tipfield_fracture::Front, apparent: bool) -> Front {
    Front {
        length: front.line.array_windows().map(|[from, to]| distance(*from, *to)).sum(),
        closed: front.is_closed,
        half_model: front.is_half,
        apparent,
        points: front.points.iter().map(point_result).collect(),
    }
}

fn point_result(point: &tipfield_fracture::FrontPoint) -> FrontPoint {
    let [k1, k2, k3] = [0, 1, 2].map(|mode| point.k.map(|k| k[mode] + 0.0));
    let by_key = |values: [f64; 4]| {
        let given = Quantity::AT_TIP
            .into_iter()
            .zip(values)
            .filter(|(quantity, _)| point.k.is_some() || *quantity == Quantity::J);
        given.map(|(quantity, value)| (quantity.key.to_owned(), value)).collect()
    };
    FrontPoint {
        at: point.at,
        s: point.distance,
        ds: point.length,
        radius: point.radius,
        k1,
        k2,
        k3,
        j: point.j,
        estimates: point.estimates.map(by_key).unwrap_or_default(),
        trusted: point.accuracy_warning.is_none(),
        doubt: point.accuracy_warning.map(|warning| warning.text().to_owned()),
        spread: by_key(point.spread),
        direction: point.ahead.map(|component| component + 0.0),
        normal: point.normal.map(|component| component + 0.0),
    }
}
