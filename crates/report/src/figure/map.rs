//! Field maps: one column for each run, and a row each for the body and for the crack tip.

use plotters::style::BLACK;
use plotters::style::text_anchor::HPos;
use tipfield_results::text::number;
use tipfield_results::{Adaptation, Cut, Extremes, Maps, Quantity, View, Window};

use super::canvas::{self, Canvas, Dot, EM, truncated};
use super::colours::ColourScale;
use super::contours;
use super::export::indexed_png;
use super::frame::{Frame, axis_width};
use super::scale::extent;
use crate::notation::markup::plain;
use crate::notation::{Units, label};

const WIDTH: f64 = 2100.0;
const WIDEST_PANEL: f64 = 760.0;
const ANIMATED_PANEL: f64 = 600.0;
/// The minimum width reserved for the axis on the left.
const MIN_AXIS: f64 = 5.0 * EM;
/// The gap between two panels.
const GAP: f64 = 2.4 * EM;
/// The width reserved for the colour bar on the right.
const BAR: f64 = 7.2 * EM;
const BETWEEN_ROWS: f64 = 5.2 * EM;
/// For each row, the fraction of pixels at each end of the range that the colour scale may omit. Otherwise the singular
/// values at a crack tip would hide the rest of the field.
const CLIPPED: [f64; 2] = [8e-3, 6e-3];
/// For each row, the sampling interval of the CSV file in pixels, in both directions.
const CSV_STRIDES: [usize; 2] = [8, 16];

pub(crate) struct FieldMap<'a> {
    pub field: &'a str,
    pub units: &'a Units,
    /// Whether the map shows contours of the field as recovered at the nodes, rather than its cell averages.
    pub is_smooth: bool,
    /// Whether the body has a crack tip or a sharp notch.
    pub is_singular: bool,
    pub panels: Vec<Panel<'a>>,
}

pub(crate) struct Panel<'a> {
    pub title: String,
    pub maps: &'a Maps,
    /// The extrema of the cell averages. A polar component has none.
    pub extremes: Option<Extremes>,
}

/// The layout of the panels that show one view.
struct Row {
    view: usize,
    /// The width that is available for each panel.
    slot: f64,
    /// The size of each panel.
    panel: Dot,
    height: f64,
}

impl Row {
    fn new(index: usize, window: &Window, slot: f64) -> Self {
        let longer = window.pixels[0].max(window.pixels[1]).max(1);
        let panel = window.pixels.map(|pixels| (slot * pixels as f64 / longer as f64).round().max(1.0));
        // The colour bar needs a minimum height, even for a slender body.
        Self { view: index, slot, panel, height: panel[1].max(0.6 * slot) }
    }
}

impl FieldMap<'_> {
    fn views(&self) -> usize {
        self.panels.iter().map(|panel| panel.maps.views.len()).min().unwrap_or(0).min(CLIPPED.len())
    }

    fn cut(&self) -> Option<Cut> {
        self.panels.first()?.maps.cut
    }

    /// The coordinate axes of the body that point to the right and upward.
    fn axes(&self) -> [usize; 2] {
        self.cut().map_or([0, 1], Cut::axes)
    }

    /// The name of the mapped field, and in a solid also the cutting plane.
    pub(super) fn subject(&self) -> String {
        let plane = |cut: Cut| format!(" at {} = {}", Quantity::POSITION[cut.axis].key, number(cut.level, 5));
        format!("{}{}", self.field, self.cut().map(plane).unwrap_or_default())
    }

    pub(super) fn caption(&self) -> String {
        let kind = match self.field {
            Adaptation::CELL_SIZE_MAP => "The size of each cell of the adapted mesh, as a power of ten",
            Adaptation::ERROR_MAP => {
                "The part of the estimated relative error that comes from each cell, as a power of ten"
            }
            _ if self.is_smooth => "Recovered nodal values, never averaged across a crack",
            _ => "Cell averages",
        };
        match self.views() {
            1 if self.is_singular => format!("{kind}. An arrow on the colour bar marks values beyond its range."),
            1 => format!("{kind}."),
            _ => format!(
                "{kind}. The lower row is a close-up of the crack tip. An arrow on a colour bar marks values \
                 beyond its range."
            ),
        }
    }

    fn values(&self, view: &View) -> Option<Vec<f64>> {
        if self.is_smooth {
            view.smooth.get(self.field)?.values(&view.window.halved())
        } else {
            view.fields.get(self.field)?.values(&view.window)
        }
    }

    fn axis_width(&self) -> f64 {
        self.panels[0].maps.views.iter().map(|view| axis_width(view.window.bounds)).fold(MIN_AXIS, f64::max)
    }

    pub(super) fn draw(&self) -> String {
        let count = self.panels.len() as f64;
        let slot = ((WIDTH - self.axis_width() - BAR - (count - 1.0) * GAP) / count).min(WIDEST_PANEL).floor();
        let width = self.axis_width() + count * slot + (count - 1.0) * GAP + BAR;
        let views = self.panels[0].maps.views.iter().take(self.views());
        let rows: Vec<Row> = views.enumerate().map(|(index, view)| Row::new(index, &view.window, slot)).collect();
        let height = 0.2 * EM + rows.iter().map(|row| row.height + BETWEEN_ROWS).sum::<f64>();
        canvas::draw([width, height], |canvas| {
            let mut top = 2.0 * EM;
            let mut above = None;
            for row in &rows {
                let colours = self.draw_panels(canvas, row, top, above.as_ref());
                colours.draw_bar(canvas, [width - BAR + 1.3 * EM, top], row.height, &label(self.field, self.units));
                top += row.height + BETWEEN_ROWS;
                above = Some(colours);
            }
        })
    }

    /// Draws the panels in one place, each in its turn.
    pub(super) fn animate(&self) -> String {
        let Some((maps, view)) = self.panels.last().and_then(|last| Some((last.maps, last.maps.views.first()?))) else {
            return canvas::draw([EM; 2], |_| ());
        };
        let row = Row::new(0, &view.window, ANIMATED_PANEL);
        let raster = |panel: &Panel| panel.maps.views.first().and_then(|view| self.values(view)).unwrap_or_default();
        let rasters: Vec<Vec<f64>> = self.panels.iter().map(raster).collect();
        let colours = ColourScale::new(&rasters, 0.0, extent(rasters.iter().flatten().copied()), false, None);
        let [width, height] = row.panel;
        let [left, top] =
            [self.axis_width() + (row.slot - width) / 2.0, 2.0 * EM + (row.height - height) / 2.0].map(f64::round);
        let frame = Frame { bounds: view.window.bounds, area: [[left, top], [left + width, top + height]] };
        canvas::draw([self.axis_width() + row.slot + BAR, row.height + BETWEEN_ROWS], |canvas| {
            for (index, (panel, raster)) in self.panels.iter().zip(&rasters).enumerate() {
                let image = shaded(raster, &view.window.halved(), &colours);
                let title = (panel.title.as_str(), [left + width / 2.0, top - 0.55 * EM]);
                canvas.in_turn(index, rasters.len(), title, |canvas| canvas.image(&image, frame.area, true));
            }
            frame.draw_lines(canvas, &maps.outline, BLACK, 3);
            frame.draw_lines(canvas, &maps.cracks, colours.line_colour(), 7);
            frame.draw_named_axes(canvas, self.axes(), self.units, true);
            canvas.frame(frame.area);
            let bar = [self.axis_width() + row.slot + 1.3 * EM, 2.0 * EM];
            colours.draw_bar(canvas, bar, row.height, &label(self.field, self.units));
        })
    }

    /// Draws the panels of one row, and returns their common colour scale.
    fn draw_panels(&self, canvas: &mut Canvas, row: &Row, top: f64, above: Option<&ColourScale>) -> ColourScale {
        let raster = |panel: &Panel| self.values(&panel.maps.views[row.view]).unwrap_or_default();
        let rasters: Vec<Vec<f64>> = self.panels.iter().map(raster).collect();
        let extremes = self.panels.iter().flat_map(|panel| panel.extremes).flat_map(|range| [range.min, range.max]);
        let full = extent(extremes.chain(rasters.iter().flatten().copied()));
        let clipped = if self.views() > 1 || self.is_singular { CLIPPED[row.view] } else { 0.0 };
        let colours = ColourScale::new(&rasters, clipped, full, self.is_smooth, above);

        let [width, height] = row.panel;
        let top = (top + (row.height - height) / 2.0).round();
        for (column, (panel, raster)) in self.panels.iter().zip(&rasters).enumerate() {
            let left = (self.axis_width() + column as f64 * (row.slot + GAP) + (row.slot - width) / 2.0).round();
            let window = &panel.maps.views[row.view].window;
            let frame = Frame { bounds: window.bounds, area: [[left, top], [left + width, top + height]] };
            if self.is_smooth && !raster.is_empty() {
                let dots = row.panel.map(|dots| dots as usize);
                let png =
                    indexed_png(&contours::shades(raster, &window.halved(), dots, &colours), dots[0], &colours.palette);
                canvas.within(&frame.loops(&panel.maps.outline), |canvas| canvas.image(&png, frame.area, true));
            } else {
                canvas.image(&shaded(raster, window, &colours), frame.area, false);
            }
            frame.draw_lines(canvas, &panel.maps.outline, BLACK, 3);
            frame.draw_lines(canvas, &panel.maps.cracks, colours.line_colour(), 7);
            frame.draw_named_axes(canvas, self.axes(), self.units, column == 0);
            if row.view == 0 {
                canvas.text(
                    &truncated(&panel.title, row.slot + GAP),
                    [left + width / 2.0, top - 0.9 * EM],
                    HPos::Center,
                );
            }
            canvas.frame(frame.area);
        }
        colours
    }

    /// The CSV file of the cell averages.
    pub(super) fn csv(&self) -> Vec<u8> {
        let mut header = vec!["view".to_owned()];
        header.extend(self.axes().map(|axis| Quantity::POSITION[axis].key.to_owned()));
        header.extend(
            self.panels.iter().map(|panel| format!("{} {}", self.field, plain(&panel.title)).trim().to_owned()),
        );
        let mut rows = vec![header];
        for (index, name) in ["body", "tip"].into_iter().enumerate().take(self.views()) {
            let window = &self.panels[0].maps.views[index].window;
            let rasters: Vec<Vec<f64>> =
                self.panels.iter().filter_map(|panel| self.values(&panel.maps.views[index])).collect();
            let sampled = |pixels: usize| {
                (pixels.min(CSV_STRIDES[index]) / 2..pixels.min(View::PIXELS)).step_by(CSV_STRIDES[index])
            };
            for j in sampled(window.pixels[1]) {
                for i in sampled(window.pixels[0]) {
                    rows.extend(csv_row(name, window, &rasters, j * window.pixels[0] + i));
                }
            }
        }
        crate::tables::csv(rows)
    }
}

/// A PNG image with one pixel for each value of a raster.
fn shaded(raster: &[f64], window: &Window, colours: &ColourScale) -> Vec<u8> {
    let downward = raster.chunks(window.pixels[0].max(1)).rev().flatten();
    let shades: Vec<u8> = downward.map(|value| colours.index(*value)).collect();
    indexed_png(&shades, window.pixels[0], &colours.palette)
}

/// The CSV row of one pixel, or `None` if the pixel lies outside the body.
fn csv_row(name: &str, window: &Window, rasters: &[Vec<f64>], pixel: usize) -> Option<Vec<String>> {
    let mut row = vec![name.to_owned()];
    row.extend(window.centre(pixel).map(|x| number(x, 6)));
    for raster in rasters {
        row.push(format!("{:e}", *raster.get(pixel).filter(|value| value.is_finite())? as f32));
    }
    Some(row)
}
