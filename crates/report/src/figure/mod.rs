//! Figures. Each figure is drawn once, as SVG. The PNG and PDF files are made from the SVG, so the three always agree.

mod boundary_conditions;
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
mod specimen;
mod stroke;

pub(crate) use map::{FieldMap, Panel};
pub(crate) use perspective::SolidDrawing;
pub(crate) use scale::extent;
pub(crate) use specimen::Drawing;
use tipfield_results::{Chart, Key};

use crate::format::Format;
use crate::notation::{quantity, symbol, with_symbols};

pub(crate) enum Figure<'a> {
    Chart(Chart),
    Map(FieldMap<'a>),
    /// The panels of a map, shown one after another. A still picture shows the last.
    Animation(FieldMap<'a>),
    Specimen(Drawing<'a>),
    Solid(SolidDrawing<'a>),
}

impl Figure<'_> {
    /// The title of the figure, with keys in place of symbols. The names of the figure's files are made from it.
    pub fn name(&self) -> String {
        match self {
            Self::Chart(chart) => chart.title.clone(),
            Self::Map(map) if map.is_smooth => format!("Contours of {}", map.subject()),
            Self::Map(map) => format!("Map of {}", map.subject()),
            Self::Animation(map) => format!("Animation of {}", map.subject()),
            Self::Specimen(_) | Self::Solid(_) => "The specimen".to_owned(),
        }
    }

    /// The title of the figure, with markup for its symbols.
    pub fn title(&self) -> String {
        let name = self.name();
        // The titles of trend charts and of sweep charts begin with the dotted name of a quantity.
        let is_dotted = |name: &str| !matches!(Key::parse(name), Key::Plain(_));
        match name.rsplit_once(" against ") {
            Some((y, x)) if is_dotted(y) => format!("{} against {}", quantity(y, 0), symbol(x)),
            _ if is_dotted(&name) => quantity(&name, 0),
            _ => with_symbols(&name),
        }
    }

    pub fn caption(&self) -> String {
        match self {
            Self::Chart(chart) => with_symbols(&chart::caption(chart)),
            Self::Map(map) => map.caption(),
            Self::Animation(_) => "The steps are spread evenly over the time and the growth of the cracks.".to_owned(),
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
            Self::Map(map) | Self::Animation(map) => !map.panels.is_empty(),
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
            Self::Animation(map) => map.animate(),
            Self::Specimen(drawing) => drawing.draw(),
            Self::Solid(drawing) => drawing.draw(),
        };
        let tree = formats.contains(&Format::Png).then(|| export::parse(&svg)).transpose()?;
        // Only in a map does a shade represent a value. In other figures, shades only smooth the edges.
        let tolerance = if matches!(self, Self::Map(_) | Self::Animation(_)) { 1 } else { 14 };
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
