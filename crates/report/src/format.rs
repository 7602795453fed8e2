//! The file formats in which figures and tables are written.

/// The choice of file formats in a report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Figures as SVG, PNG, PDF and CSV, and tables as CSV and LaTeX.
    Full,
    /// Only HTML pages and SVG figures.
    Compact,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Svg,
    Png,
    Pdf,
    Csv,
    Latex,
}

impl Format {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            Self::Png => "png",
            Self::Pdf => "pdf",
            Self::Csv => "csv",
            Self::Latex => "tex",
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Svg => "SVG",
            Self::Png => "PNG",
            Self::Pdf => "PDF",
            Self::Csv => "CSV",
            Self::Latex => "LaTeX",
        }
    }
}
