//! The boundary conditions and loads of a specimen, as glyphs in its drawing and its legend.

use indexmap::IndexMap;
use plotters::style::RGBColor;
use tipfield_results::text::{number, printable};
use tipfield_results::{BoundaryGlyph, Point, Quantity, Sketch, Specimen};

use super::canvas::{Canvas, Dot, EM};
use super::frame::Frame;
use super::glyphs::{self, LONGEST_ARROW, SUPPORT, step};
use crate::notation::{Units, format_value, unit};

pub(super) const BLUE: RGBColor = RGBColor(0, 114, 178);
/// An arrow is omitted if its value is below this fraction of the largest value of its kind.
const NEGLIGIBLE: f64 = 1e-6;

/// A function that draws the glyph of a legend entry, centred on a dot.
pub(super) type LegendGlyph = Box<dyn Fn(&Canvas, Dot)>;

/// The kinds of vector that are drawn as arrows.
#[derive(Clone, Copy)]
enum Arrows {
    Traction,
    Displacement,
    BodyForce,
    Force,
}

struct Arrow {
    at: Point,
    /// The outward normal of the boundary, or zero inside the body.
    normal: Point,
    vector: Point,
}

impl Arrows {
    const ALL: [Self; 4] = [Self::Traction, Self::Displacement, Self::BodyForce, Self::Force];

    fn colour(self) -> RGBColor {
        [RGBColor(213, 94, 0), RGBColor(0, 140, 100), BLUE, RGBColor(110, 50, 160)][self as usize]
    }

    fn of(self, sketch: &Sketch) -> Vec<Arrow> {
        let on_boundaries = |vector: fn(&BoundaryGlyph) -> Point| {
            sketch.marks.iter().map(|mark| Arrow { at: mark.at, normal: mark.normal, vector: vector(mark) }).collect()
        };
        match self {
            Self::Traction => on_boundaries(|mark| mark.traction),
            Self::Displacement => on_boundaries(prescribed_displacement),
            Self::Force => sketch.marks.chunk_by(|a, b| a.side == b.side).flat_map(forces).collect(),
            Self::BodyForce => sketch
                .body_forces
                .iter()
                .map(|body_force| Arrow { at: body_force.at, normal: [0.0; 2], vector: body_force.force })
                .collect(),
        }
    }

    fn largest(self, specimen: &Specimen) -> f64 {
        specimen
            .sketches
            .iter()
            .flat_map(|sketch| self.of(sketch))
            .map(|arrow| length(arrow.vector))
            .fold(0.0, f64::max)
    }

    fn legend(self, largest: f64, units: &Units) -> String {
        let [stress, length, force] =
            [Quantity::T22, Quantity::UX, Quantity::REACTION].map(|quantity| unit(quantity.key, units));
        let (name, unit) = match self {
            Self::Traction => ("traction", stress),
            Self::Displacement => ("prescribed displacement", length),
            Self::BodyForce => ("body force", stress.zip(length).map(|(stress, length)| format!("{stress}/{length}"))),
            Self::Force => ("force", force),
        };
        format!("{name} of {} {}", rounded(largest), unit.unwrap_or_default())
    }
}

/// The arrows of the force on one boundary: one at each point, or the resultant on a rigid boundary.
fn forces(marks: &[BoundaryGlyph]) -> Vec<Arrow> {
    let Some(vector) = marks[0].force else { return Vec::new() };
    if !marks[0].is_rigid {
        return marks.iter().map(|mark| Arrow { at: mark.at, normal: mark.normal, vector }).collect();
    }
    // The force on a pin starts at the centre of its hole.
    let normal = if is_hole(marks) { vector } else { marks[marks.len() / 2].normal };
    vec![Arrow { at: centre(marks), normal, vector }]
}

pub(super) fn centre(marks: &[BoundaryGlyph]) -> Point {
    [0, 1].map(|i| marks.iter().map(|mark| mark.at[i]).sum::<f64>() / marks.len() as f64)
}

/// Whether the outward normals of a boundary all point toward its centre.
pub(super) fn is_hole(marks: &[BoundaryGlyph]) -> bool {
    /// The cosine of the largest angle between a normal and the direction to the centre.
    const TOWARD: f64 = 0.7;
    let centre = centre(marks);
    marks.iter().all(|BoundaryGlyph { at, normal, .. }| {
        let to_centre = [centre[0] - at[0], centre[1] - at[1]];
        to_centre[0] * normal[0] + to_centre[1] * normal[1] > TOWARD * length(to_centre)
    })
}

fn prescribed_displacement(mark: &BoundaryGlyph) -> Point {
    [0, 1].map(|i| mark.displacement[i].unwrap_or(mark.on_rollers.unwrap_or_default() * mark.normal[i]))
}

/// Whether an arrow is drawn at this boundary point.
pub(super) fn is_loaded(mark: &BoundaryGlyph) -> bool {
    mark.traction != [0.0; 2] || prescribed_displacement(mark) != [0.0; 2] || mark.force.is_some()
}

fn length([x, y]: Point) -> f64 {
    x.hypot(y)
}

/// The unit vector on the canvas that has the direction of `vector`.
pub(super) fn direction(vector: Point) -> Dot {
    [vector[0] / length(vector), -vector[1] / length(vector)]
}

/// The triangular glyph that shows the Dirichlet condition at a point.
struct Support {
    name: &'static str,
    away: Dot,
    is_fully_constrained: bool,
}

impl Support {
    /// The glyph for a boundary point, if its displacement is constrained. `outward` is the normal on the canvas.
    fn of(mark: &BoundaryGlyph, outward: Dot, specimen: &Specimen) -> Option<Self> {
        let (name, away, is_fully_constrained) = match (mark.displacement, mark.on_rollers) {
            ([Some(_), _], _) if specimen.is_anti_plane => ("constrained in z", outward, true),
            ([Some(_), Some(_)], _) | ([Some(_), _] | [_, Some(_)], Some(_)) => {
                ("constrained in x and y", outward, true)
            }
            ([Some(_), None], None) => ("constrained in x", [outward[0].signum(), 0.0], false),
            ([None, Some(_)], None) => ("constrained in y", [0.0, outward[1].signum()], false),
            ([None, None], Some(_)) => ("on rollers", outward, false),
            ([None, None], None) => return None,
        };
        Some(Self { name, away, is_fully_constrained })
    }
}

pub(super) fn legend(specimen: &Specimen, units: &Units) -> IndexMap<String, LegendGlyph> {
    let mut legend = IndexMap::<String, LegendGlyph>::new();
    for mark in specimen.sketches.iter().flat_map(|sketch| &sketch.marks) {
        let is_slanted = mark.on_rollers.is_some();
        let outward = if is_slanted { [-0.6, 0.8] } else { [-0.0, 1.0] };
        if let Some(Support { name, away, is_fully_constrained }) = Support::of(mark, outward, specimen) {
            let sample = move |canvas: &Canvas, at| {
                glyphs::support(canvas, step(at, away, -SUPPORT / 2.0), away, is_fully_constrained)
            };
            legend.insert(name.to_owned(), Box::new(sample));
        }
        if mark.is_rigid {
            legend.insert(rigid_boundary_legend(mark, units), Box::new(glyphs::rigid_marker));
        }
    }
    let is_anti_plane = specimen.is_anti_plane;
    for arrows in Arrows::ALL.into_iter().filter(|arrows| arrows.largest(specimen) > 0.0) {
        let sample = move |canvas: &Canvas, at| {
            if is_anti_plane {
                glyphs::arrow_along_z(canvas, at, true, LONGEST_ARROW, arrows.colour());
            } else {
                glyphs::arrow(canvas, step(at, [-0.5, 0.0], LONGEST_ARROW), [1.0, 0.0], LONGEST_ARROW, arrows.colour());
            }
        };
        let text = arrows.legend(arrows.largest(specimen), units);
        legend.insert(if is_anti_plane { format!("{} along z", text.trim_end()) } else { text }, Box::new(sample));
    }
    legend
}

/// The legend text of a rigid boundary. It states the moment or the rotation, because no arrow shows them.
fn rigid_boundary_legend(mark: &BoundaryGlyph, units: &Units) -> String {
    let boundary = printable(&mark.side);
    match (mark.moment, mark.rotation) {
        (Some(moment), _) => {
            let unit = unit(Quantity::MOMENT.key, units).unwrap_or_default();
            format!("rigid, with a moment on {boundary} of {} {unit}", rounded(moment))
        }
        (None, Some(angle)) => format!("rigid, with {boundary} rotated by {} rad", rounded(angle)),
        (None, None) => "rigid".to_owned(),
    }
}

fn rounded(value: f64) -> String {
    format_value(number(value, 3).parse().unwrap_or(value))
}

/// Draws the supports and loads of one view. `cracks` are in canvas coordinates.
pub(super) fn draw(canvas: &Canvas, specimen: &Specimen, sketch: &Sketch, frame: &Frame, cracks: &[Vec<Dot>]) {
    for mark in &sketch.marks {
        if let Some(Support { away, is_fully_constrained, .. }) = Support::of(mark, direction(mark.normal), specimen) {
            glyphs::support(canvas, frame.place(mark.at), away, is_fully_constrained);
        }
        if mark.is_rigid {
            glyphs::rigid_marker(canvas, frame.place(mark.at));
        }
    }
    for arrows in Arrows::ALL {
        let largest = arrows.largest(specimen);
        for arrow in arrows.of(sketch).iter().filter(|arrow| length(arrow.vector) > NEGLIGIBLE * largest) {
            let at = frame.place(arrow.at);
            let arrow_length = glyphs::arrow_length(length(arrow.vector) / largest);
            if specimen.is_anti_plane {
                glyphs::arrow_along_z(canvas, at, arrow.vector[0] > 0.0, arrow_length, arrows.colour());
                continue;
            }
            // An arrow starts at its point on a crack face, where the other face is in the way, and for a prescribed
            // displacement, where the support glyph is in the way.
            let tail = match arrows {
                _ if lies_on(at, cracks) => at,
                Arrows::BodyForce => step(at, direction(arrow.vector), -arrow_length / 2.0),
                Arrows::Traction | Arrows::Force => tail_outside_body(arrow, at, arrow_length),
                Arrows::Displacement => at,
            };
            glyphs::arrow(canvas, tail, direction(arrow.vector), arrow_length, arrows.colour());
        }
    }
}

/// The tail position that keeps an arrow outside the body. The arrow pulls from its point, pushes on it, or runs
/// parallel to the boundary.
fn tail_outside_body(arrow: &Arrow, at: Dot, arrow_length: f64) -> Dot {
    /// An arrow counts as parallel to the boundary if the sine of the angle between them is below this value.
    const PARALLEL: f64 = 0.3;
    let [pointing, outward] = [arrow.vector, arrow.normal].map(direction);
    let pull = pointing[0] * outward[0] + pointing[1] * outward[1];
    if pull > PARALLEL {
        at
    } else if pull < -PARALLEL {
        step(at, pointing, -arrow_length)
    } else {
        step(step(at, outward, 0.6 * EM), pointing, -arrow_length / 2.0)
    }
}

pub(super) fn lies_on([x, y]: Dot, lines: &[Vec<Dot>]) -> bool {
    let distance = |a: Dot, b: Dot| length([a[0] - b[0], a[1] - b[1]]);
    let mut segments = lines.iter().flat_map(|line| line.array_windows());
    segments.any(|&[a, b]| distance(a, [x, y]) + distance([x, y], b) < distance(a, b) + 1e-3)
}
