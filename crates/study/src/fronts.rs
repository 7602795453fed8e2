//! The fronts of a solid's cracks, as results.

use tipfield_mesh::geometry::distance;
use tipfield_results::{Front, FrontPoint, Quantity};

pub(super) fn result(front: &tipfield_fracture::Front, apparent: bool) -> Front {
    Front {
        length: front.line.array_windows().map(|[from, to]| distance(*from, *to)).sum(),
        closed: front.is_closed,
        half_model: front.is_half,
        apparent,
        points: front.points.iter().map(point).collect(),
    }
}

fn point(found: &tipfield_fracture::FrontPoint) -> FrontPoint {
    let [k1, k2, k3] = [0, 1, 2].map(|mode| found.k.map(|k| k[mode] + 0.0));
    let spreads = Quantity::AT_TIP.into_iter().zip(found.spread);
    let given = spreads.filter(|(quantity, _)| found.k.is_some() || *quantity == Quantity::J);
    FrontPoint {
        at: found.at,
        s: found.distance,
        ds: found.length,
        k1,
        k2,
        k3,
        j: found.j,
        trusted: found.doubt.is_none(),
        doubt: found.doubt.map(str::to_owned),
        spread: given.map(|(quantity, spread)| (quantity.key.to_owned(), spread)).collect(),
        direction: found.ahead.map(|component| component + 0.0),
        normal: found.normal.map(|component| component + 0.0),
    }
}
