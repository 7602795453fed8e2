//! Estimates of the discretisation error from mesh refinement.

use tipfield_results::text::assignments;
use tipfield_results::{CaseResults, Estimate, Refinement, Table, Trend};

use super::{optional, row_head};
use crate::document::Page;
use crate::notation;
use crate::tables::{Cell, DIGITS, Grid, Power};

/// A group of quantities that appear in one table.
struct Part {
    prefix: &'static str,
    title: &'static str,
    caption: &'static str,
}

const PARTS: [Part; 7] = [
    Part {
        prefix: "tips.",
        title: "Error bars at the tips",
        caption: "The three finest meshes give the observed order of convergence, the Richardson extrapolation, and \
                  Roache's grid convergence index (GCI).",
    },
    Part {
        prefix: "fronts.",
        title: "Error bars along the fronts",
        caption: "Only the reliable front points of each mesh are used.",
    },
    Part {
        prefix: "extrema.",
        title: "Extrema under refinement",
        caption: "A divergent value grows with every refinement, so it describes one mesh only and has no error bar.",
    },
    Part { prefix: "readings.", title: "Extrema by other readings, under refinement", caption: "" },
    Part {
        prefix: "probes.",
        title: "Error bars at the probes",
        caption: "An unresolved value oscillates, or converges too slowly for extrapolation.",
    },
    Part { prefix: "reactions.", title: "Error bars of the reactions", caption: "" },
    Part { prefix: "moments.", title: "Error bars of the moments", caption: "" },
];

pub(super) fn add(page: &mut Page, results: &CaseResults) {
    let header = ["quantity", "run", "finest", "order", "extrapolated", "error bar", "GCI in %", "trend"];
    let first_place = |quantity: &str| results.refinement.iter().position(|found| found.quantity == quantity);
    for Part { prefix, title, caption } in PARTS {
        let mut found: Vec<&Refinement> =
            results.refinement.iter().filter(|found| found.quantity.starts_with(prefix)).collect();
        found.sort_by_cached_key(|found| first_place(&found.quantity));
        let table = Table::new(title, caption, &header, found.iter().copied().map(row).collect());
        page.table_as(table, grid(results, &found));
    }
}

fn trend(found: &Refinement) -> &'static str {
    match found.trend {
        Trend::Convergent => "convergent",
        Trend::Settled => "settled",
        Trend::Divergent => "divergent",
        Trend::Unresolved => "unresolved",
    }
}

fn row(found: &Refinement) -> Vec<String> {
    vec![
        found.quantity.clone(),
        assignments(&found.sweep),
        optional(found.values.last().copied()),
        optional(found.order),
        optional(found.extrapolated),
        optional(found.error_bar),
        optional(found.gci.map(|gci| 100.0 * gci)),
        trend(found).to_owned(),
    ]
}

fn grid(results: &CaseResults, all: &[&Refinement]) -> Grid {
    let finest = |found: &Refinement| found.values.last().copied().unwrap_or_default();
    let plain = |value: Option<f64>| value.map_or(Cell::empty(), |value| Power::Shared(0).number(value, 2));
    let mut rows = Vec::new();
    for alike in all.chunk_by(|a, b| a.quantity == b.quantity) {
        // A settled value that is within its error bar of zero is round-off error.
        let is_zero = |found: &Refinement| found.trend == Trend::Settled && found.error_bar > Some(finest(found).abs());
        let power = Power::of(alike.iter().filter(|found| !is_zero(found)).map(|found| finest(found)));
        for found in alike {
            let estimate = Estimate { value: finest(found), error_bar: found.error_bar };
            let extrapolated = found.extrapolated.filter(|_| found.trend == Trend::Convergent);
            rows.push(vec![
                row_head(results, &found.quantity, power),
                Cell::text(notation::sweep(&found.sweep)),
                if is_zero(found) { Cell::count(0) } else { power.estimate(estimate, DIGITS) },
                extrapolated.map_or(Cell::empty(), |value| power.number(value, DIGITS + 1)),
                plain(found.order),
                plain(found.gci.map(|gci| 100.0 * gci)),
                Cell::text(trend(found)),
            ]);
        }
    }
    Grid::new(
        ["quantity", "run", "finest", "extrapolated", "order", "GCI (%)", "trend"].map(String::from).to_vec(),
        rows,
    )
}
