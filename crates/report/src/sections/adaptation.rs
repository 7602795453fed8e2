//! The course of an adaptive refinement: the error against the unknowns, and maps of the last mesh.

use tipfield_results::{Adaptation, Axis, CaseResults, Chart, MeshResults, Run, Series, Stroke, Table};

use super::{fields, legend, optional};
use crate::document::Page;
use crate::tables::Column::{Count, Number, Words};

/// The maximum number of runs that get a chart.
const MAX_CHARTED: usize = 3;

pub(super) fn add<'a>(page: &mut Page<'a>, results: &'a CaseResults) {
    let adapted = Vec::from_iter(results.runs.iter().filter_map(|run| Some((run, run.adaptation.as_ref()?))));
    for (run, adaptation) in adapted.iter().filter(|(_, adaptation)| !adaptation.uniform.is_empty()).take(MAX_CHARTED) {
        page.main(|page| page.chart(chart(results, run, adaptation)));
    }
    for map in [Adaptation::CELL_SIZE_MAP, Adaptation::ERROR_MAP] {
        fields::map(page, results, map, false);
    }
    let mut rows = Vec::new();
    for (run, adaptation) in &adapted {
        for mesh in &adaptation.meshes {
            let counts = [mesh.cells, mesh.dofs].map(|count| count.to_string());
            let errors = [estimated_error(adaptation, mesh), difference_from_last(adaptation, mesh)];
            let errors = errors.map(|error| optional(error.map(|error| 100.0 * error)));
            rows.push([results.plan.label(run.index)].into_iter().chain(counts).chain(errors).collect());
        }
    }
    let header = ["run", "cells", "unknowns", "estimated error in %", "difference from the last mesh in %"];
    let caption = "Each error is the largest among the quantities whose accuracy was requested.";
    page.table(Table::new("Adapted meshes", caption, &header, rows), &[Words, Count, Count, Number(2), Number(2)]);
}

/// The largest relative value of an `error` among the requested quantities.
fn largest(adaptation: &Adaptation, error: impl Fn(&str) -> Option<f64>) -> Option<f64> {
    let relative = |(quantity, scale): (&String, &f64)| Some(error(quantity)? / scale);
    adaptation.scales.iter().filter_map(relative).filter(|error| error.is_normal()).reduce(f64::max)
}

fn estimated_error(adaptation: &Adaptation, mesh: &MeshResults) -> Option<f64> {
    largest(adaptation, |quantity| mesh.estimates.get(quantity).copied())
}

fn difference_from_last(adaptation: &Adaptation, mesh: &MeshResults) -> Option<f64> {
    let last = adaptation.meshes.last()?;
    largest(adaptation, |quantity| Some((mesh.values.get(quantity)? - last.values.get(quantity)?).abs()))
}

fn chart(results: &CaseResults, run: &Run, adaptation: &Adaptation) -> Chart {
    let series = |name: &str, meshes: &[MeshResults], error: fn(&Adaptation, &MeshResults) -> Option<f64>| {
        Series::new(
            name,
            Stroke::Line,
            meshes.iter().filter_map(|mesh| Some([mesh.dofs as f64, error(adaptation, mesh)?])),
        )
    };
    let unknowns = adaptation.meshes.iter().chain(&adaptation.uniform).map(|mesh| mesh.dofs as f64);
    let ends = [unknowns.clone().fold(f64::INFINITY, f64::min), unknowns.fold(0.0, f64::max)];
    let all = vec![
        series("adaptive, estimate", &adaptation.meshes, estimated_error),
        series("adaptive", &adaptation.meshes, difference_from_last),
        series("uniform", &adaptation.uniform, difference_from_last),
        Series::new("requested", Stroke::Guide, ends.map(|x| [x, adaptation.tolerance])),
    ];
    let sweep = Some(legend(results, run))
        .filter(|sweep| !sweep.is_empty())
        .map(|_| format!(" at {}", results.plan.label(run.index)));
    let title = format!("Error against the unknowns{}", sweep.unwrap_or_default());
    let caption = "The errors of adaptive and of uniform refinement are measured from the last adapted mesh. Both start \
                   from the same mesh.";
    Chart::new(title, caption, [Axis::log("unknowns"), Axis::log("relative error")], all)
}
