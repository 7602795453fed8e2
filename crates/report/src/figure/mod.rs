//! Figures. Each is drawn once, as SVG, and PNG and PDF are made from that, so the three cannot disagree.

mod canvas;
mod chart;
mod colours;
mod contours;
mod export;
mod frame;
mod glyphs;
mod map;
mod palette;
mod perspective;
mod scale;
mod signs;
mod specimen;
mod stroke;

pub(crate) use map::{FieldMap, Panel};
pub(crate) use perspective::SolidDrawing;
pub(crate) use scale::extent;
pub(crate) use specimen::Drawing;
use tipfield_results::{Chart, Key};

use crate::format::Format;
use crate::notation::{in_text, quantity};

pub(crate) enum Figure<'a> {
    Chart(Chart),
    Map(FieldMap<'a>),
    Specimen(Drawing<'a>),
    Solid(SolidDrawing<'a>),
}

impl Figure<'_> {
    /// In keys. Its files are named after it.
    pub fn name(&self) -> String {
        match self {
            Self::Chart(chart) => chart.title.clone(),
            Self::Map(map) if map.is_smooth => format!("Contours of {}", map.subject()),
            Self::Map(map) => format!("Map of {}", map.subject()),
            Self::Specimen(_) | Self::Solid(_) => "The specimen".to_owned(),
        }
    }

    /// Marked, as is the caption.
    pub fn title(&self) -> String {
        let name = self.name();
        // A trend is named by its quantity alone.
        if matches!(Key::parse(&name), Key::Plain(_)) { in_text(&name) } else { quantity(&name, 0) }
    }

    pub fn caption(&self) -> String {
        match self {
            Self::Chart(chart) => in_text(&chart.caption),
            Self::Map(map) => map.caption(),
            Self::Specimen(drawing) => drawing.caption(),
            Self::Solid(drawing) => drawing.caption(),
        }
    }

    pub fn is_wide(&self) -> bool {
        matches!(self, Self::Specimen(_) | Self::Solid(_)) || matches!(self, Self::Map(map) if map.panels.len() > 1)
    }

    pub fn has_data(&self) -> bool {
        match self {
            Self::Chart(chart) => chart::has_data(chart),
            Self::Map(map) => !map.panels.is_empty(),
            Self::Specimen(drawing) => !drawing.specimen.sketches.is_empty(),
            Self::Solid(_) => true,
        }
    }

    pub fn has_csv(&self) -> bool {
        matches!(self, Self::Chart(_)) || matches!(self, Self::Map(map) if !map.is_smooth)
    }

    pub fn render(&self, formats: &[Format]) -> Result<Vec<Vec<u8>>, String> {
        let svg = match self {
            Self::Chart(chart) => chart::draw(chart),
            Self::Map(map) => map.draw(),
            Self::Specimen(drawing) => drawing.draw(),
            Self::Solid(drawing) => drawing.draw(),
        };
        let tree = formats.contains(&Format::Png).then(|| export::parse(&svg)).transpose()?;
        // Only in a map does a shade stand for a value. Elsewhere it smooths an edge.
        let tolerance = if matches!(self, Self::Map(_)) { 1 } else { 14 };
        let render = |format: &Format| match (format, &tree, self) {
            (Format::Png, Some(tree), _) => export::png(tree, tolerance),
            (Format::Pdf, Some(tree), _) => export::pdf(tree),
            (Format::Csv, _, Self::Chart(chart)) => Ok(chart::csv(chart)),
            (Format::Csv, _, Self::Map(map)) => Ok(map.csv()),
            _ => Ok(svg.clone().into_bytes()),
        };
        formats.iter().map(render).collect()
    }
}
