//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use tipfield_case::Assignment;
use tipfield_fit::Mapping;
use tipfield_input::{Mistake, parse_number};

use crate::provenance::Shard;

pub const DEFAULT_OUT: &str = "reports/latest";
pub const DEFAULT_DIFF_OUT: &str = "reports/diff";

const EXAMPLES: &str = "\
Examples:
  tipfield verify                       Run the built-in suite, and write reports/latest/index.html
  tipfield new plate                    Write plate.yaml, a case to start from
  tipfield run plate.yaml --vtu         Solve it, with files for ParaView
  tipfield diff before after            List what moved between two folders of results
  tipfield check-law density-dependent  Check and explain a law
  tipfield fit LAW data.csv --free E    Fit a law to laboratory tests
  tipfield export LAW --to umat         Print a law for Abaqus


Exit codes: 0 all holds; 1 a check failed or a run found no solution; 2 bad input or usage.";

/// Verified finite elements for cracks in porous solids with density-dependent moduli.
#[derive(Parser)]
#[command(name = "tipfield", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: GlobalOptions,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Shared options")]
pub struct GlobalOptions {
    /// The folder for results and the report, whose first page is DIR/index.html
    #[arg(long, global = true, value_name = "DIR", default_value = DEFAULT_OUT)]
    pub out: PathBuf,
    /// Solve only, and write nothing under DIR
    #[arg(long, global = true)]
    pub no_report: bool,
    /// Print the results, one line a case, and nothing else on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// The number of threads [default: one a core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Also write the checks as JUnit XML
    #[arg(long, global = true, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Write a small report: pages and SVG figures, with no stored results, PNG, PDF or CSV
    #[arg(long, global = true, conflicts_with = "no_report")]
    pub compact: bool,
    /// On a terminal, print every check, as is done for a pipe
    #[arg(long, short, global = true)]
    pub verbose: bool,
    /// Open the report in a browser
    #[arg(long, global = true, conflicts_with = "no_report")]
    pub open: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Run the built-in suite: the paper, the checks, and benchmarks with known answers
    #[command(after_help = "Examples:\n  tipfield verify\n  tipfield verify --only paper --out paper-report")]
    Verify {
        /// Run one part of the suite
        #[arg(long, value_name = "PART")]
        only: Option<SuitePart>,
        #[command(flatten)]
        solve_options: SolveOptions,
    },
    /// Run case files, or folders of them
    #[command(
        after_help = "Examples:\n  tipfield run plate.yaml --set beta=50\n  tipfield run cases --golden golden --bless\n  tipfield run sweep.yaml --shard 2/8 --out shares/2"
    )]
    Run {
        /// Case files or folders
        #[arg(required = true, value_name = "CASE")]
        cases: Vec<PathBuf>,
        /// Set a parameter or a constant, in place of the case's value or sweep
        #[arg(long, value_name = "NAME=VALUE", value_parser = parse_assignment)]
        set: Vec<Assignment>,
        /// Compare the results with the golden files in DIR
        #[arg(long, value_name = "DIR", conflicts_with = "shard")]
        golden: Option<PathBuf>,
        /// Write the golden files instead of comparing with them
        #[arg(long, requires = "golden")]
        bless: bool,
        /// Run the K-th of N shares of the runs, counted from 1; `report` merges the shares
        #[arg(long, value_name = "K/N", value_parser = parse_shard)]
        shard: Option<Shard>,
        #[command(flatten)]
        solve_options: SolveOptions,
    },
    /// Check one law at material points, and explain its limits
    #[command(
        after_help = "Examples:\n  tipfield check-law density-dependent --set beta=-50\n  tipfield check-law my-law.yaml --set E=1e8 --set nu=0.2"
    )]
    CheckLaw {
        /// A shipped law's name, or a law file
        law: String,
        /// Set a parameter. One that is not set takes the law's `example`, or else its `default`
        #[arg(long, value_name = "NAME=VALUE", value_parser = parse_assignment)]
        set: Vec<Assignment>,
    },
    /// Find a law's parameters from laboratory tests
    #[command(
        after_help = "Examples:\n  tipfield fit density-dependent uniaxial.csv triaxial.csv --free E,nu,beta\n  tipfield fit my-law.yaml test.txt --free E,beta --set nu=0.2 --compression-positive \\\n      --column \"T11=Axial stress\" --column \"eps11=Axial strain\" --strain-unit percent\n\nA row is one uniform state. Its columns are named T11, T22, ..., eps11, eps22, ..., tr_eps.\nA stress with no column is zero; a strain with no column was not measured."
    )]
    Fit(FitOptions),
    /// Print a law, with its tangent, as source code for another program
    #[command(
        after_help = "Examples:\n  tipfield export density-dependent --to c > law.c\n  tipfield export my-law.yaml --to umat --out umat.f\n\nHere --out names the file to write, which must end as C or Fortran does: .c, .f, .for, .f90."
    )]
    Export {
        /// A shipped law's name, or a law file
        law: String,
        /// What to write
        #[arg(long)]
        to: ExportFormat,
    },
    /// Write a commented case or law file to start from
    #[command(after_help = "Examples:\n  tipfield new plate\n  tipfield new my-law --template law")]
    New {
        /// The file to write; .yaml is added if it is missing
        name: PathBuf,
        /// What to write [default: the template called NAME, or else a case]
        #[arg(long)]
        template: Option<Template>,
    },
    /// Draw one report from stored results, without solving again
    #[command(after_help = "Example:\n  tipfield report shares/* --out whole")]
    Report {
        /// Folders that `--out` named
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
    },
    /// List what moved between two folders of results, and draw their curves over one another
    #[command(
        after_help = "Example:\n  tipfield diff before after --tolerance 1e-3\n\nThe report goes to reports/diff unless --out is given.\nExit codes: 0 nothing moved; 1 something did; 2 a folder cannot be read."
    )]
    Diff {
        /// A folder that `--out` named, or that of one case
        #[arg(value_name = "A")]
        first: PathBuf,
        /// Another
        #[arg(value_name = "B")]
        second: PathBuf,
        /// The share of its size by which a quantity may move [default: 2e-6, as in a golden file]
        #[arg(long, value_name = "SHARE", value_parser = parse_tolerance)]
        tolerance: Option<f64>,
    },
    /// Print the JSON Schema of case or law files, for editors
    #[command(after_help = "Example:\n  tipfield schema case > case.schema.json")]
    Schema {
        /// The kind of file
        kind: FileKind,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(tipfield completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct SolveOptions {
    /// Write each run as a .vtu file, with a .pvd over the sweep, for ParaView
    #[arg(long, conflicts_with_all = ["no_report", "compact"])]
    pub vtu: bool,
    /// Keep the stored runs whose inputs and build have not changed, and solve only the rest
    #[arg(long, conflicts_with_all = ["no_report", "compact"])]
    pub resume: bool,
    /// Begin a run even if it seems not to fit in memory
    #[arg(long)]
    pub no_memory_check: bool,
}

#[derive(Args)]
pub struct FitOptions {
    /// A shipped law's name, or a law file
    pub law: String,
    /// Tables of stresses and strains, as text
    #[arg(required = true)]
    pub data: Vec<PathBuf>,
    /// The parameters to fit, such as E,nu,beta
    #[arg(long, required = true, value_name = "NAMES", value_delimiter = ',')]
    pub free: Vec<String>,
    /// Fix a parameter that is not free, or start one that is
    #[arg(long, value_name = "NAME=VALUE", value_parser = parse_assignment)]
    pub set: Vec<Assignment>,
    /// Say which column holds a stress or a strain, by its heading or its number from 1
    #[arg(long, value_name = "NAME=COLUMN")]
    pub column: Vec<Mapping>,
    /// The unit of the strains [default: what the table states, or else one]
    #[arg(long, value_name = "UNIT")]
    pub strain_unit: Option<StrainUnitFlag>,
    /// The tables count compression as positive, in stresses and strains alike
    #[arg(long)]
    pub compression_positive: bool,
    /// The decimal mark [default: what the numbers show]
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<DecimalMarkFlag>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StrainUnitFlag {
    One,
    Percent,
    Millistrain,
    Microstrain,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum DecimalMarkFlag {
    Point,
    Comma,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SuitePart {
    Paper,
    Verification,
    Benchmarks,
    Laws,
}

impl SuitePart {
    /// Whether `verify` runs this part, given its `--only`.
    pub fn is_selected_by(self, only: Option<Self>) -> bool {
        only.is_none_or(|only| only == self)
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Template {
    /// A cracked plate, swept over β
    Case,
    /// A manufactured solution
    Manufactured,
    /// An explicit law
    Law,
    /// An implicit law
    ImplicitLaw,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ExportFormat {
    /// A function in C99
    C,
    /// A user material for Abaqus, in Fortran
    Umat,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FileKind {
    Case,
    Law,
}

fn parse_assignment(text: &str) -> Result<Assignment, String> {
    let (name, value) = text.split_once('=').ok_or("write NAME=VALUE, such as beta=50")?;
    let value = parse_number(value).map_err(|Mistake { cause, help }| format!("{cause}: {help}"))?;
    Ok(Assignment { name: name.trim().to_owned(), value })
}

fn parse_tolerance(text: &str) -> Result<f64, &'static str> {
    parse_number(text)
        .ok()
        .filter(|fraction| (0.0..1.0).contains(fraction))
        .ok_or("write a share from 0 to below 1, such as 1e-3")
}

fn parse_shard(text: &str) -> Result<Shard, &'static str> {
    Shard::parse(text).ok_or("write K/N, where K is from 1 to N")
}
