//! The page of the benchmarks: throughput, scaling, generated against interpreted kernels, and changes.

use std::path::Path;

use tipfield_benches::{LAWS, PATHS};
use tipfield_results::text::{count, number};
use tipfield_results::{Axis, Chart, Evidence, Series, Slope, Stroke, Table};

use crate::measurements::{Measurement, Throughput};

/// The groups whose throughput counts something other than unknowns.
const OTHER_ELEMENTS: [(&str, &str); 2] = [("kernel", "material points"), ("arithmetic", "operations")];
/// The groups that have a section of their own, and so are not in the chart of throughput.
const WHOLE_SOLVES: [&str; 2] = ["solve", "scaling"];
/// A smaller relative change of a time is within the noise between two runs of the benchmarks.
const NOISE: f64 = 0.2;
const MAX_CHARTED_CHANGES: usize = 20;

pub fn write(measurements: &[Measurement], folder: &Path) -> Result<(), String> {
    let introduction = format!(
        "{} ran on {}. Each time is the median of its samples.",
        count(measurements.len(), "benchmark"),
        *tipfield_machine::MACHINE
    );
    let sections = [
        (
            "Throughput and scaling",
            Evidence { charts: vec![throughput(measurements), scaling(measurements)], ..Evidence::default() },
        ),
        ("Generated kernels against dual numbers", kernels(measurements)),
        ("Change since the last baseline", changes(measurements)),
        ("All times", Evidence { tables: vec![times(measurements)], ..Evidence::default() }),
    ];
    let write_file = |path: &str, bytes: &[u8]| {
        let path = folder.join(path);
        let written =
            std::fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| std::fs::write(&path, bytes));
        written.map_err(|error| format!("{}: {error}", path.display()))
    };
    tipfield_report::write_page("tipfield benchmarks", &introduction, &sections, &write_file)
}

/// The work of one iteration, and the name of its unit.
fn work(measurement: &Measurement) -> Option<(f64, &'static str)> {
    let other = OTHER_ELEMENTS.iter().find(|(group, _)| *group == measurement.id.group_id);
    Some(match measurement.id.throughput? {
        Throughput::Elements(elements) => (elements, other.map_or("unknowns", |(_, unit)| unit)),
        Throughput::Bytes(bytes) => (bytes, "bytes"),
    })
}

fn name(measurement: &Measurement) -> String {
    measurement.id.full_id.replace(" cells a side", "²").replace("dual numbers", "dual").replace('/', ", ")
}

/// A series with one marker in each row of a chart of categories.
fn markers(name: &str, values: impl IntoIterator<Item = f64>) -> Series {
    Series::new(name, Stroke::Markers, values.into_iter().zip(0..).map(|(value, row)| [value, f64::from(row)]))
}

/// A vertical line across all `rows` of a chart of categories.
fn guide(name: &str, value: f64, rows: usize) -> Series {
    Series::new(name, Stroke::Guide, [[value, -0.5], [value, rows as f64 - 0.5]])
}

fn throughput(measurements: &[Measurement]) -> Chart {
    let mut names = Vec::new();
    let mut rates = Vec::new();
    for measurement in
        measurements.iter().filter(|measurement| !WHOLE_SOLVES.contains(&measurement.id.group_id.as_str()))
    {
        if let Some((unknowns, "unknowns")) = work(measurement) {
            names.push(name(measurement));
            rates.push(unknowns / measurement.seconds);
        }
    }
    let axes = [Axis::log("unknowns per second"), Axis::of_categories(names)];
    Chart::new("Throughput", "A number in a name is that of the cells along a side.", axes, vec![markers("", rates)])
}

fn scaling(measurements: &[Measurement]) -> Chart {
    let series = ["plate", "solid"].map(|body| {
        let is_of_body = |measurement: &&Measurement| measurement.id.full_id.starts_with(&format!("scaling/{body}/"));
        let point = |measurement: &Measurement| Some([work(measurement)?.0, measurement.seconds]);
        Series::new(body, Stroke::Line, measurements.iter().filter(is_of_body).filter_map(point))
    });
    let caption = "Each point is a whole run of Example 4, with its certificate, K, J and their estimated errors. The \
                   triangle shows a time that is proportional to the unknowns.";
    let chart = Chart::new("Scaling", caption, [Axis::log("unknowns"), Axis::log("time (s)")], series.to_vec());
    Chart { slopes: vec![Slope { series: 0, order: 1.0 }], ..chart }
}

fn kernels(measurements: &[Measurement]) -> Evidence {
    let speed_up = |group: &str, law: &str| {
        let [generated, dual] = PATHS.map(|path| {
            let is_wanted = |measurement: &&Measurement| {
                let id = &measurement.id;
                id.group_id == group && id.function_id.as_deref() == Some(law) && id.value_str.as_deref() == Some(path)
            };
            measurements.iter().find(is_wanted).map_or(f64::NAN, |measurement| measurement.seconds)
        });
        dual / generated
    };
    let series = vec![
        markers("material points", LAWS.map(|law| speed_up("kernel", law))),
        markers("whole solve", LAWS.map(|law| speed_up("solve", law))),
        guide("no gain", 1.0, LAWS.len()),
    ];
    let axes = [Axis::linear("speed-up"), Axis::of_categories(LAWS.map(String::from).to_vec())];
    let caption = "The time with dual numbers, divided by the time with the generated kernel of the same law.";
    Evidence {
        charts: vec![Chart::new("Speed-up of the generated kernels", caption, axes, series)],
        ..Evidence::default()
    }
}

fn changes(measurements: &[Measurement]) -> Evidence {
    let mut changed =
        Vec::from_iter(measurements.iter().filter_map(|measurement| Some((name(measurement), measurement.change?))));
    if changed.is_empty() {
        return Evidence {
            notes: vec!["There is no baseline yet. This run is the baseline of the next.".to_owned()],
            ..Evidence::default()
        };
    }
    let slower = changed.iter().filter(|(_, change)| change.confidence_interval.lower_bound > NOISE).count();
    let faster = changed.iter().filter(|(_, change)| change.confidence_interval.upper_bound < -NOISE).count();
    let note = format!(
        "Of {}, {slower} became slower and {faster} faster by more than {}%, with a confidence of 95%.",
        count(changed.len(), "benchmark"),
        100.0 * NOISE
    );
    changed.sort_by(|a, b| b.1.point_estimate.abs().total_cmp(&a.1.point_estimate.abs()));
    changed.truncate(MAX_CHARTED_CHANGES);
    let series = vec![
        markers("", changed.iter().map(|(_, change)| 100.0 * change.point_estimate)),
        guide("noise", -100.0 * NOISE, changed.len()),
        guide("", 100.0 * NOISE, changed.len()),
    ];
    let axes =
        [Axis::linear("change in time (%)"), Axis::of_categories(changed.into_iter().map(|(name, _)| name).collect())];
    let chart = Chart::new("Largest changes", "A positive change is a loss of speed.", axes, series);
    Evidence { notes: vec![note], charts: vec![chart], ..Evidence::default() }
}

fn times(measurements: &[Measurement]) -> Table {
    let mut rows = Vec::new();
    for measurement in measurements {
        let (rate, unit) =
            work(measurement).map_or(Default::default(), |(work, unit)| (number(work / measurement.seconds, 3), unit));
        let change = measurement.change.map(|change| format!("{:.0}", 100.0 * change.point_estimate));
        rows.push(vec![
            name(measurement),
            number(measurement.seconds, 3),
            rate,
            unit.to_owned(),
            change.unwrap_or_default(),
        ]);
    }
    Table::new("Times", "", &["benchmark", "time (s)", "per second", "of", "change in %"], rows)
}
