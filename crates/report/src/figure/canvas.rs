//! The drawing surface of a figure. It is measured in dots at 300 per inch, and is drawn on with plotters.

use std::cell::RefCell;
use std::sync::Once;

use base64::prelude::{BASE64_STANDARD, Engine};
use indexmap::IndexSet;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontStyle, FontTransform, register_font};
use tipfield_results::text::{printable, xml};

use crate::notation::markup::{END, SUB, SUP, Span, Style, plain, spans};

pub(super) const DPI: f64 = 300.0;
/// The size of all text: 8.4 points.
pub(super) const EM: f64 = 35.0;
/// The ratio of plotters' font size to the em size.
const FONT_SIZE_PER_EM: f64 = 1.24;
/// The size of a subscript or a superscript, relative to normal text.
const SCRIPT_SCALE: f64 = 0.72;
/// plotters would write each dash as a separate line. Line widths from this value upward are therefore placeholders for
/// dash styles, which [`draw`] replaces in the SVG text.
const FIRST_DASHED: u32 = 1000;
/// The time for which an animation shows each frame, and the further time for which it shows the last.
const FRAME_SECONDS: f64 = 0.25;
const PAUSE_SECONDS: f64 = 1.5;

/// A position on the canvas, in dots from the top left corner.
pub(super) type Dot = [f64; 2];

pub(super) struct Canvas<'a> {
    area: DrawingArea<SVGBackend<'a>, Shift>,
    /// The SVG text of images and filled regions, which plotters cannot draw. They lie beneath everything else.
    beneath: String,
    clips: usize,
    /// The SVG attributes of each dash style.
    dashes: RefCell<IndexSet<String>>,
}

fn pixel([x, y]: Dot) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

fn font() -> FontDesc<'static> {
    static REGISTER: Once = Once::new();
    REGISTER.call_once(|| drop(register_font("sans-serif", FontStyle::Normal, dejavu::sans::regular())));
    FontDesc::new(FontFamily::SansSerif, FONT_SIZE_PER_EM * EM, FontStyle::Normal)
}

pub(super) fn text_width(text: &str) -> f64 {
    let width = |Span { style, text }: Span| {
        let fraction = if matches!(style, Style::Subscript | Style::Superscript) { SCRIPT_SCALE } else { 1.0 };
        fraction * font().box_size(text).map_or(0.0, |(width, _)| f64::from(width))
    };
    spans(text).into_iter().map(width).sum()
}

/// Truncates text with an ellipsis so that it fits in `width`.
pub(super) fn truncated(text: &str, width: f64) -> String {
    if text_width(text) <= width {
        return text.to_owned();
    }
    let mut kept: String = plain(text).chars().take(200).collect();
    while text_width(&kept) > width - EM && kept.pop().is_some() {}
    kept + "…"
}

/// Returns the SVG text of a figure of the given size, whose content `paint` draws.
pub(super) fn draw([width, height]: Dot, paint: impl FnOnce(&mut Canvas)) -> String {
    let [width, height] = [width, height].map(|dots| dots.ceil() as u32);
    let mut drawn = String::new();
    let (beneath, dashes) = {
        let area = SVGBackend::with_string(&mut drawn, (width, height)).into_drawing_area();
        let mut canvas = Canvas { area, beneath: String::new(), clips: 0, dashes: RefCell::default() };
        paint(&mut canvas);
        (canvas.beneath, canvas.dashes.into_inner())
    };
    // plotters supports neither subscripts nor inches, so its opening and closing tags are replaced.
    let body = drawn.split_once('\n').map_or("", |(_, body)| body).replace("</svg>", "");
    let mut body = without_defaults(&with_scripts(&body));
    for (style, width) in dashes.iter().zip(FIRST_DASHED..) {
        body = body.replace(&format!("stroke-width=\"{width}\""), style);
    }
    let [inches_wide, inches_high] = [width, height].map(|dots| f64::from(dots) / DPI);
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{inches_wide:.4}in\" height=\"{inches_high:.4}in\" viewBox=\"0 0 {width} {height}\" \
         font-family=\"DejaVu Sans, Verdana, sans-serif\" font-size=\"{EM}\" stroke-linejoin=\"round\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{beneath}{body}\n</svg>\n"
    )
}

/// Text with markup only for its subscripts and superscripts, since the embedded font has no italics.
fn without_italics(marked: &str, escape: fn(&str) -> String) -> String {
    let mut text = String::new();
    for Span { style, text: part } in spans(marked) {
        text += &match style {
            Style::Plain | Style::Italic => escape(part),
            Style::Subscript => format!("{SUB}{}{END}", escape(part)),
            Style::Superscript => format!("{SUP}{}{END}", escape(part)),
        };
    }
    text
}

/// Converts the markup for subscripts and superscripts to SVG.
fn with_scripts(body: &str) -> String {
    const LOWERED: i32 = 8;
    const RAISED: i32 = -13;
    let mut svg = String::new();
    let mut shift: Option<i32> = None;
    for mut piece in body.split(END) {
        if let Some(shift) = shift {
            // The text up to the next tag or markup returns to the baseline. The zero-width space makes the shift apply
            // even if that text is empty.
            let (text, rest) = piece.split_at(piece.find(['<', SUB, SUP]).unwrap_or(piece.len()));
            svg += &format!("</tspan><tspan dy=\"{}\">\u{200b}{text}</tspan>", -shift);
            piece = rest;
        }
        let dy = if piece.contains(SUB) { LOWERED } else { RAISED };
        svg += &piece.replace([SUB, SUP], &format!("<tspan dy=\"{dy}\" font-size=\"{:.0}%\">", 100.0 * SCRIPT_SCALE));
        shift = Some(dy);
    }
    svg
}

/// Removes the default attributes that plotters repeats on every element.
fn without_defaults(body: &str) -> String {
    const DEFAULTS: [&str; 6] = [
        " font-family=\"sans-serif\"",
        " opacity=\"1\"",
        " dy=\"-0.5ex\"",
        " fill=\"#000000\"",
        " text-anchor=\"start\"",
        " stroke=\"none\" stroke-width=\"1\"",
    ];
    let mut body = body.replace(&format!(" font-size=\"{EM}\""), "");
    for default in DEFAULTS {
        body = body.replace(default, "");
    }
    with_joined_lines(&body.replace(">\n", ">").replace("\n<", "<").replace("\"#000000\"", "\"#000\""))
}

/// Joins consecutive lines that have the same attributes into one path. Most of a chart's elements are its ticks.
fn with_joined_lines(body: &str) -> String {
    const END: &str = "\"/>";
    let mut pieces = body.split("<polyline ");
    let mut joined = pieces.next().unwrap_or_default().to_owned();
    let mut open_attributes = None;
    for piece in pieces {
        let (attributes, rest) = piece.split_once(" points=\"").unwrap_or_default();
        let (points, following) = rest.split_once(END).unwrap_or_default();
        if open_attributes == Some(attributes) {
            joined.truncate(joined.len() - END.len());
        } else {
            joined += &format!("<path {attributes} d=\"");
        }
        joined += &format!("M{}{END}{following}", points.trim_end());
        open_attributes = following.is_empty().then_some(attributes);
    }
    joined
}

/// Drawing into a string cannot fail, so no method returns a result.
impl Canvas<'_> {
    pub fn line(&self, dots: impl IntoIterator<Item = Dot>, colour: RGBColor, width: u32) {
        let mut pixels: Vec<_> = dots.into_iter().map(pixel).collect();
        pixels.dedup();
        let _ = self.area.draw(&PathElement::new(pixels, colour.stroke_width(width)));
    }

    /// Draws a dashed line. `pattern` holds the lengths of the dashes and gaps in turn.
    pub fn dashed(&self, dots: &[Dot], colour: RGBColor, width: u32, pattern: &[f64]) {
        if pattern.is_empty() {
            return self.line(dots.iter().copied(), colour, width);
        }
        let lengths: Vec<String> = pattern.iter().map(f64::to_string).collect();
        let style = format!("stroke-width=\"{width}\" stroke-dasharray=\"{}\"", lengths.join(" "));
        let (index, _) = self.dashes.borrow_mut().insert_full(style);
        self.line(dots.iter().copied(), colour, FIRST_DASHED + index as u32);
    }

    pub fn frame(&self, [[left, top], [right, bottom]]: [Dot; 2]) {
        self.line([[left, top], [right, top], [right, bottom], [left, bottom], [left, top], [right, top]], BLACK, 3);
    }

    pub fn polygon(&self, dots: impl IntoIterator<Item = Dot>, colour: RGBColor) {
        let _ = self.area.draw(&Polygon::new(dots.into_iter().map(pixel).collect::<Vec<_>>(), colour.filled()));
    }

    pub fn circle(&self, centre: Dot, radius: u32, colour: RGBColor) {
        let _ = self.area.draw(&Circle::new(pixel(centre), radius, colour.filled()));
    }

    /// Draws text that is centred vertically on `at`.
    pub fn text(&self, text: &str, at: Dot, anchor: HPos) {
        self.styled_text(text, [at[0], at[1] + 0.35 * EM], TextStyle::from(font()).pos(Pos::new(anchor, VPos::Bottom)));
    }

    /// Draws text that reads upward, centred on `at`.
    pub fn vertical_text(&self, text: &str, at: Dot) {
        let style =
            TextStyle::from(font().transform(FontTransform::Rotate270)).pos(Pos::new(HPos::Center, VPos::Bottom));
        self.styled_text(text, [at[0] + 0.35 * EM, at[1]], style);
    }

    fn styled_text(&self, marked: &str, at: Dot, style: TextStyle) {
        let _ = self.area.draw(&Text::new(without_italics(marked, printable), pixel(at), style));
    }

    /// Draws a PNG image stretched over a box. Its pixels keep sharp edges unless it has one pixel for each dot.
    pub fn image(&mut self, png: &[u8], [[left, top], [right, bottom]]: [Dot; 2], is_fine: bool) {
        self.beneath += &format!(
            "<image x=\"{left:.0}\" y=\"{top:.0}\" width=\"{:.0}\" height=\"{:.0}\" preserveAspectRatio=\"none\" \
             {}xlink:href=\"data:image/png;base64,{}\"/>\n",
            right - left,
            bottom - top,
            if is_fine { "" } else { "image-rendering=\"optimizeSpeed\" " },
            BASE64_STANDARD.encode(png),
        );
    }

    /// Shows the images that `paint` draws, and a title that is centred on its place, as one of `count` frames of an
    /// animation. A viewer that does not animate shows only the last frame.
    pub fn in_turn(&mut self, index: usize, count: usize, (title, [x, y]): (&str, Dot), paint: impl FnOnce(&mut Self)) {
        let duration = count as f64 * FRAME_SECONDS + PAUSE_SECONDS;
        let [from, to] = [index, index + 1].map(|frame| frame as f64 * FRAME_SECONDS / duration);
        let still = if index + 1 == count { "inline" } else { "none" };
        self.beneath += &format!(
            "<g display=\"{still}\"><animate attributeName=\"display\" values=\"none;inline;{still}\" \
             keyTimes=\"0;{from:.4};{to:.4}\" dur=\"{duration:.2}s\" calcMode=\"discrete\" repeatCount=\"indefinite\"/>"
        );
        let title = without_italics(title, xml);
        self.beneath +=
            &with_scripts(&format!("<text x=\"{x:.0}\" y=\"{y:.0}\" text-anchor=\"middle\">{title}</text>"));
        paint(self);
        self.beneath += "</g>\n";
    }

    /// Fills the region that the closed `loops` enclose.
    pub fn region(&mut self, loops: &[Vec<Dot>], RGBColor(red, green, blue): RGBColor) {
        self.beneath += &format!("<path fill=\"rgb({red},{green},{blue})\" d=\"{}\"/>\n", path(loops));
    }

    /// Clips the images and regions that `paint` draws to the area that the closed `loops` enclose.
    pub fn within(&mut self, loops: &[Vec<Dot>], paint: impl FnOnce(&mut Self)) {
        self.clips += 1;
        let id = self.clips;
        self.beneath +=
            &format!("<clipPath id=\"c{id}\"><path d=\"{}\"/></clipPath><g clip-path=\"url(#c{id})\">", path(loops));
        paint(self);
        self.beneath += "</g>\n";
    }
}

fn path(loops: &[Vec<Dot>]) -> String {
    let mut path = String::new();
    for dots in loops {
        let mut pixels: Vec<_> = dots.iter().copied().map(pixel).collect();
        pixels.dedup();
        for (index, (x, y)) in pixels.into_iter().enumerate() {
            path += &format!("{}{x} {y}", if index == 0 { 'M' } else { ' ' });
        }
    }
    path
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_consecutive_lines_of_one_style_are_joined() {
        let line = |style: &str, points: &str| format!("<polyline {style} points=\"{points} \"/>");
        let body =
            [line("a", "0,0 1,1"), line("a", "2,2 3,3"), line("b", "4,4 5,5"), "<x/>".into(), line("b", "6,6 7,7")];
        let expected = r#"<path a d="M0,0 1,1M2,2 3,3"/><path b d="M4,4 5,5"/><x/><path b d="M6,6 7,7"/>"#;
        assert_eq!(with_joined_lines(&body.concat()), expected);
    }
}
