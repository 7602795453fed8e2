//! The drawing of a plane specimen: its mesh, cracks, supports and loads on the left, and its deformed shape on the
//! right.

use indexmap::IndexMap;
use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor};
use tipfield_results::text::{count, number, printable};
use tipfield_results::{BoundaryGlyph, Deformed, Sketch, Specimen};

use super::boundary_conditions::{self, BLUE, LegendGlyph, direction, lies_on};
use super::canvas::{self, Canvas, Dot, EM, text_width, truncated};
use super::export::indexed_png;
use super::frame::{Frame, axis_width};
use super::glyphs::{LONGEST_ARROW, SUPPORT, step};
use crate::notation::{Units, format_value};

pub(super) const WIDTH: f64 = 2100.0;
const AXIS: f64 = 4.6 * EM;
/// The margin around the body, for the arrows and the names of the boundaries.
const MARGIN: f64 = LONGEST_ARROW + 2.0 * EM;
const GAP: f64 = 1.6 * EM;
const BETWEEN_ROWS: f64 = 5.0 * EM;
const LEGEND_ROW: f64 = 1.5 * EM;
/// The length of the longer side of a panel, without its margins.
const PANEL_SIZE: f64 = 640.0;

const BODY: RGBColor = RGBColor(240, 243, 246);
const EDGE: RGBColor = RGBColor(105, 115, 128);
const DEFORMED: RGBColor = RGBColor(190, 217, 236);
const INTERFACE: RGBColor = RGBColor(150, 105, 0);
pub(super) const CRACK: RGBColor = RGBColor(190, 30, 120);
const DASH_DOT: [f64; 4] = [30.0, 10.0, 4.0, 10.0];

pub(crate) struct Drawing<'a> {
    pub specimen: &'a Specimen,
    pub units: &'a Units,
    pub levels: usize,
    /// The swept values of the drawn run.
    pub run: String,
}

impl Drawing<'_> {
    pub(super) fn caption(&self) -> String {
        let level = if self.levels > 1 { format!(", the coarsest of {} levels", self.levels) } else { String::new() };
        let run = if self.run.is_empty() { String::new() } else { format!(", for {}", self.run) };
        let mut caption = format!(
            "The mesh of {}{level}, with its boundary conditions and loads{run}.",
            count(self.specimen.cells, "cell")
        );
        if self.specimen.sketches.iter().any(|sketch| sketch.deformed.is_some()) {
            caption += " The deformed shape is on the right, with the undeformed shape dashed.";
        }
        if self.specimen.is_revolved {
            caption += " The body is axisymmetric about the line x = 0.";
        }
        if self.specimen.is_anti_plane {
            caption += " A dot marks a vector along z, out of the page, and a cross marks one into the page.";
        }
        if self.specimen.sketches.len() > 1 {
            caption += " The lower row is a close-up.";
        }
        caption
    }

    pub(super) fn draw(&self) -> String {
        let axis = self.specimen.sketches.iter().map(|sketch| axis_width(sketch.window.bounds)).fold(AXIS, f64::max);
        let mut frames = Vec::new();
        let mut top = 1.6 * EM;
        for sketch in &self.specimen.sketches {
            let [width, height] = sketch.window.pixels.map(|pixels| (pixels as f64).min(PANEL_SIZE));
            let left = axis + MARGIN + ((PANEL_SIZE - width) / 2.0).round();
            let corner = [left.round(), (top + MARGIN).round()];
            frames
                .push(Frame { bounds: sketch.window.bounds, area: [corner, [corner[0] + width, corner[1] + height]] });
            top += height + 2.0 * MARGIN + BETWEEN_ROWS;
        }
        let legend = self.legend();
        let legend_top = top - 1.2 * EM;
        let places = legend_positions(legend.keys().map(|text| LONGEST_ARROW + 1.8 * EM + text_width(text)));
        let bottom = legend_top + places.last().map_or(0.0, |place| place[1]) + EM;

        canvas::draw([WIDTH + axis - AXIS, bottom], |canvas| {
            for (index, (sketch, frame)) in self.specimen.sketches.iter().zip(&frames).enumerate() {
                self.draw_set_up(canvas, sketch, frame, index == 0);
                if let Some(deformed) = &sketch.deformed {
                    let area = frame.area.map(|[x, y]| [x + PANEL_SIZE + 2.0 * MARGIN + GAP, y]);
                    self.draw_deformed(canvas, deformed, &with_margin(&Frame { area, ..*frame }));
                }
            }
            for ((text, sample), [x, y]) in legend.iter().zip(places) {
                sample(canvas, [x + LONGEST_ARROW / 2.0, legend_top + y]);
                canvas.text(text, [x + LONGEST_ARROW + 0.4 * EM, legend_top + y], HPos::Left);
            }
        })
    }

    fn legend(&self) -> IndexMap<String, LegendGlyph> {
        let mut legend = boundary_conditions::legend(self.specimen, self.units);
        let ends = |at| [-0.5, 0.5].map(|offset| step(at, [offset, 0.0], LONGEST_ARROW));
        if !self.specimen.cracks.is_empty() {
            legend.insert("crack".to_owned(), Box::new(move |canvas, at| canvas.line(ends(at), CRACK, 8)));
        }
        if !self.specimen.interfaces.is_empty() {
            legend.insert("interface".to_owned(), Box::new(move |canvas, at| canvas.line(ends(at), INTERFACE, 6)));
        }
        legend
    }

    fn draw_set_up(&self, canvas: &mut Canvas, sketch: &Sketch, frame: &Frame, is_whole: bool) {
        let Specimen { outline, cracks, .. } = self.specimen;
        let cover = sketch.edges.decompressed(&sketch.window, 1).unwrap_or_default();
        let downward = cover.chunks(sketch.window.pixels[0].max(1)).rev().flatten();
        let shades: Vec<u8> = downward.map(|cover| Sketch::FULL_COVERAGE.min(*cover)).collect();
        let png = indexed_png(&shades, sketch.window.pixels[0], &mesh_palette());
        canvas.within(&frame.loops(outline), |canvas| canvas.image(&png, frame.area, true));
        frame.draw_lines(canvas, &self.specimen.interfaces, INTERFACE, 6);
        frame.draw_lines(canvas, outline, BLACK, 3);
        frame.draw_lines(canvas, cracks, CRACK, 8);
        let outer = with_margin(frame);
        if self.specimen.is_revolved {
            for axis in outer.polylines(&[outer.bounds.map(|[_, y]| [0.0, y]).to_vec()]) {
                canvas.dashed(&axis, BLACK, 3, &DASH_DOT);
            }
        }

        let cracks = frame.polylines(cracks);
        boundary_conditions::draw(canvas, self.specimen, sketch, frame, &cracks);
        if is_whole {
            label_boundaries(canvas, sketch, frame, &cracks);
        }
        canvas.frame(outer.area);
        outer.draw_axes(canvas, self.units, true);
    }

    fn draw_deformed(&self, canvas: &mut Canvas, deformed: &Deformed, frame: &Frame) {
        canvas.region(&frame.loops(&deformed.outline), DEFORMED);
        for polyline in frame.polylines(&self.specimen.outline) {
            canvas.dashed(&polyline, EDGE, 3, &[14.0, 12.0]);
        }
        frame.draw_lines(canvas, &deformed.outline, BLUE, 4);
        canvas.frame(frame.area);
        frame.draw_axes(canvas, self.units, false);
        let [[left, top], [right, _]] = frame.area;
        let scale = format_value(number(deformed.scale, 1).parse().unwrap_or(deformed.scale));
        canvas.text(&format!("displacements × {scale}"), [(left + right) / 2.0, top - 0.8 * EM], HPos::Center);
    }
}

fn with_margin(frame: &Frame) -> Frame {
    let [[left, top], [right, bottom]] = frame.area;
    let [low, high] = frame.bounds;
    let margin = [MARGIN * (high[0] - low[0]) / (right - left), MARGIN * (high[1] - low[1]) / (bottom - top)];
    Frame {
        bounds: [step(low, margin, -1.0), step(high, margin, 1.0)],
        area: [[left - MARGIN, top - MARGIN], [right + MARGIN, bottom + MARGIN]],
    }
}

fn mesh_palette() -> Vec<RGBColor> {
    let shade = |cover: u8| {
        let fraction = f64::from(cover) / f64::from(Sketch::FULL_COVERAGE);
        let mix = |body: u8, edge: u8| (f64::from(body) + fraction * (f64::from(edge) - f64::from(body))) as u8;
        RGBColor(mix(BODY.0, EDGE.0), mix(BODY.1, EDGE.1), mix(BODY.2, EDGE.2))
    };
    (0..=Sketch::FULL_COVERAGE).map(shade).collect()
}

fn label_boundaries(canvas: &Canvas, sketch: &Sketch, frame: &Frame, cracks: &[Vec<Dot>]) {
    for marks in sketch.marks.chunk_by(|a, b| a.side == b.side) {
        let middle = &marks[marks.len() / 2];
        let outward = direction(middle.normal);
        let is_loaded = marks.iter().any(boundary_conditions::is_loaded);
        let at = step(frame.place(middle.at), outward, if is_loaded { LONGEST_ARROW } else { SUPPORT } + 0.9 * EM);
        let name = truncated(&printable(&middle.side), 10.0 * EM);
        if lies_on(frame.place(middle.at), cracks) {
            continue;
        } else if boundary_conditions::is_hole(marks) {
            label_hole(canvas, &name, marks, frame);
        } else if outward[0].abs() > outward[1].abs() {
            canvas.vertical_text(&name, at);
        } else {
            canvas.text(&name, at, HPos::Center);
        }
    }
}

/// Writes the name of a hole beside it, because its arrows and supports fill the hole.
fn label_hole(canvas: &Canvas, name: &str, marks: &[BoundaryGlyph], frame: &Frame) {
    let centre = frame.place(boundary_conditions::centre(marks));
    let distances = marks.iter().map(|mark| frame.place(mark.at)).map(|[x, y]| (x - centre[0]).hypot(y - centre[1]));
    let radius = distances.fold(0.0, f64::max);
    if marks[0].force.is_some_and(|[x, y]| x.abs() > y.abs()) {
        canvas.text(name, step(centre, [0.0, -1.0], radius + EM), HPos::Center);
    } else {
        canvas.text(name, step(centre, [1.0, 0.0], radius + 0.5 * EM), HPos::Left);
    }
}

/// The positions of legend entries with the given widths, from left to right in as many rows as they need.
pub(super) fn legend_positions(widths: impl Iterator<Item = f64>) -> Vec<Dot> {
    let mut places = Vec::new();
    let mut next = [AXIS, 0.0];
    for width in widths {
        if next[0] + width > WIDTH {
            next = [AXIS, next[1] + LEGEND_ROW];
        }
        places.push(next);
        next[0] += width;
    }
    places
}
