//! A solid in perspective: its mesh and boundary conditions, its cracks seen from inside, and its deformed shape.

use indexmap::IndexMap;
use plotters::style::text_anchor::HPos;
use plotters::style::{BLACK, RGBColor, WHITE};
use tipfield_results::text::{count, number, printable};
use tipfield_results::{Perspective, Quantity, Scene};

use super::canvas::{self, Canvas, Dot, EM, text_width, truncated};
use super::export::indexed_png;
use super::frame::Frame;
use super::glyphs::{arrow, step};
use super::specimen::{CRACK, WIDTH, legend_positions};
use crate::notation::{format_value, symbol, with_symbols};

/// The length of the longer side of a panel.
const PANEL_SIZE: f64 = 660.0;
const TOP: f64 = 1.8 * EM;
const AXES_LENGTH: f64 = 1.8 * EM;
const SWATCH: f64 = 0.9 * EM;
const LONGEST_LABEL: f64 = 46.0 * EM;

const BODY: RGBColor = RGBColor(236, 240, 244);
const CRACK_FACE: RGBColor = RGBColor(240, 150, 200);
/// The colours of the boundaries. They are light enough for the mesh to show, and distinct for colour-blind readers.
const BOUNDARY_PALETTE: [RGBColor; Scene::BOUNDARY_COLOURS as usize] = [
    RGBColor(130, 195, 240),
    RGBColor(250, 195, 100),
    RGBColor(120, 210, 180),
    RGBColor(245, 235, 130),
    RGBColor(185, 170, 235),
    RGBColor(240, 160, 120),
    RGBColor(185, 190, 150),
];
/// The brightness of each shade of a colour: first lines, then mesh edges, then faces from the least lit to the most.
const BRIGHTNESS: [f64; Scene::SHADES as usize] = [0.4, 0.55, 0.72, 0.78, 0.84, 0.9, 0.95, 1.0];

pub(crate) struct SolidDrawing<'a> {
    pub perspective: &'a Perspective,
    /// The set-up of the case. It describes the boundary conditions of each boundary under the key `on NAME`.
    pub set_up: &'a IndexMap<String, String>,
    pub levels: usize,
    /// The swept values of the drawn run.
    pub run: String,
}

impl SolidDrawing<'_> {
    pub(super) fn caption(&self) -> String {
        let level = if self.levels > 1 { format!(", the coarsest of {} levels", self.levels) } else { String::new() };
        let run = if self.run.is_empty() { String::new() } else { format!(", for {}", self.run) };
        let inside = match self.perspective.is_close_up {
            true => "a close-up of the cracks",
            false => "the same view with the near faces removed",
        };
        format!(
            "The mesh of {}{level}{run}. Colours mark the boundary conditions, and arrows mark the loads. The second \
             panel is {inside}.",
            count(self.perspective.cells, "cell")
        )
    }

    pub(super) fn draw(&self) -> String {
        let Perspective { outside, inside, deformed, is_close_up, .. } = self.perspective;
        let mut panels = vec![
            ("from outside".to_owned(), outside),
            (if *is_close_up { "close-up" } else { "from within" }.to_owned(), inside),
        ];
        if let Some((scale, scene)) = deformed {
            panels.push((
                format!("displacements × {}", format_value(number(*scale, 1).parse().unwrap_or(*scale))),
                scene,
            ));
        }
        let height = panels.iter().map(|(_, scene)| size(scene)[1]).fold(0.0, f64::max);
        let legend = self.legend();
        let legend_top = TOP + height + 1.6 * EM;
        let places = legend_positions(legend.iter().map(|(text, _)| SWATCH + 1.8 * EM + text_width(text)));
        canvas::draw([WIDTH, legend_top + places.last().map_or(0.0, |place| place[1]) + 1.6 * EM], |canvas| {
            for (index, (title, scene)) in panels.iter().enumerate() {
                let middle = (index as f64 + 0.5) * WIDTH / 3.0;
                let [wide, high] = size(scene);
                let corner = [middle - wide / 2.0, TOP + (height - high) / 2.0].map(f64::round);
                draw_scene(
                    canvas,
                    scene,
                    &Frame { bounds: scene.window.bounds, area: [corner, step(corner, [wide, high], 1.0)] },
                );
                canvas.text(title, [middle, TOP - 0.8 * EM], HPos::Center);
            }
            self.draw_axes(canvas, [2.0 * EM, legend_top - 1.0 * EM]);
            for ((text, colour), [x, y]) in legend.iter().zip(places) {
                let [x, y] = [x + EM, legend_top + y];
                canvas.polygon(
                    [[0.0, -0.5], [1.0, -0.5], [1.0, 0.5], [0.0, 0.5]].map(|corner| step([x, y], corner, SWATCH)),
                    *colour,
                );
                canvas.text(text, [x + SWATCH + 0.4 * EM, y], HPos::Left);
            }
        })
    }

    fn legend(&self) -> Vec<(String, RGBColor)> {
        let entry = |(index, name): (usize, &String)| {
            let conditions = self.set_up.get(&format!("on {name}")).map(|stated| format!(": {}", with_symbols(stated)));
            (
                truncated(&(printable(name) + &conditions.unwrap_or_default()), LONGEST_LABEL),
                BOUNDARY_PALETTE[index % BOUNDARY_PALETTE.len()],
            )
        };
        let mut legend: Vec<_> = self.perspective.sides.iter().enumerate().map(entry).collect();
        if !self.perspective.inside.fronts.is_empty() {
            legend.extend([("crack".to_owned(), CRACK_FACE), ("front".to_owned(), CRACK)]);
        }
        legend
    }

    fn draw_axes(&self, canvas: &Canvas, origin: Dot) {
        for ([right, up], name) in self.perspective.axes.into_iter().zip(Quantity::POSITION) {
            let length = right.hypot(up);
            let direction = [right / length, -up / length];
            arrow(canvas, origin, direction, length * AXES_LENGTH, BLACK);
            canvas.text(&symbol(name.key), step(origin, direction, length * AXES_LENGTH + 0.5 * EM), HPos::Center);
        }
    }
}

fn size(scene: &Scene) -> Dot {
    scene.window.pixels.map(|pixels| (pixels as f64).min(PANEL_SIZE))
}

fn draw_scene(canvas: &mut Canvas, scene: &Scene, frame: &Frame) {
    let palette = palette();
    let shades = scene.shades.decompressed(&scene.window, 1).unwrap_or_default();
    let columns = scene.window.pixels[0].max(1);
    let downward: Vec<u8> =
        shades.chunks(columns).rev().flatten().map(|shade| (*shade).min(palette.len() as u8 - 1)).collect();
    canvas.image(&indexed_png(&downward, columns, &palette), frame.area, true);
    frame.draw_lines(canvas, &scene.fronts, CRACK, 7);
    for glyph in &scene.signs {
        let colour = dimmed(BOUNDARY_PALETTE[glyph.side % BOUNDARY_PALETTE.len()], BRIGHTNESS[0]);
        match glyph.arrow.map(|ends| ends.map(|end| frame.place(end))) {
            Some([tail, head]) => {
                let vector = step(head, tail, -1.0);
                let length = vector[0].hypot(vector[1]).max(f64::MIN_POSITIVE);
                arrow(canvas, tail, vector.map(|along| along / length), length, colour);
            }
            None => {
                canvas.circle(frame.place(glyph.at), 11, colour);
                canvas.circle(frame.place(glyph.at), 8, BOUNDARY_PALETTE[glyph.side % BOUNDARY_PALETTE.len()]);
            }
        }
    }
}

fn dimmed(RGBColor(red, green, blue): RGBColor, brightness: f64) -> RGBColor {
    let [red, green, blue] = [red, green, blue].map(|channel| (brightness * f64::from(channel)) as u8);
    RGBColor(red, green, blue)
}

fn palette() -> Vec<RGBColor> {
    let line_colour = (0..Scene::SHADES).map(|shade| dimmed(WHITE, f64::from(shade) / f64::from(Scene::SHADES - 1)));
    let base_colours = [BODY, CRACK_FACE].into_iter().chain(BOUNDARY_PALETTE);
    let mut palette: Vec<RGBColor> = line_colour
        .chain(base_colours.flat_map(|base_colour| BRIGHTNESS.map(|brightness| dimmed(base_colour, brightness))))
        .collect();
    palette[usize::from(Scene::CRACK * Scene::SHADES)] = CRACK;
    palette
}
