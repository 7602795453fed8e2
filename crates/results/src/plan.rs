//! The plan of a case: what the case requests. The checks and the report need only the plan and the runs.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{Check, Cut, Point, Quantity};
use crate::text::{assignments, number};
use crate::warning::{Warning, lists};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Plan {
    pub description: String,
    /// The case file: its path from the working folder if it lies within that folder, and otherwise only its name.
    pub source: String,
    /// Hashes of the case file's full path, and of each folder above it. If the list is empty, `source` is the full
    /// path.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub lineage: Vec<String>,
    /// The group of the case. The report lists the cases of one group together.
    pub group: String,
    pub law: Option<LawRecord>,
    /// The constitutive laws that some regions use instead of `law`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub other_laws: Vec<LawRecord>,
    /// The checks of the law against the points that its file states. They do not depend on any run.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub law_checks: Vec<Check>,
    pub inputs: Vec<Input>,
    /// The case in YAML, with `--set`, defaults and anchors resolved.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub as_solved: Option<String>,
    /// Short descriptions of the mesh, the boundary conditions and the solver settings.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub set_up: IndexMap<String, String>,
    /// The lines of the equations of a manufactured displacement in LaTeX, if they are short enough to print.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub exact_equations: Vec<String>,
    /// The lines of the equations of its body force, if those are short enough too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub body_force_equations: Vec<String>,
    /// Whether another code computed the displacements. The levels are then any meshes, from coarse to fine.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_from_other_code: bool,
    /// The polynomial degree of the elements.
    pub order: usize,
    /// The fields that are transient or coupled to the solid, and the damage.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub fields: IndexMap<String, FieldPlan>,
    pub runs: Vec<PlannedRun>,
    /// The description of each of the case's readings.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub readings: IndexMap<String, String>,
    pub targets: Vec<Target>,
    pub presentation: Presentation,
    #[serde(flatten, serialize_with = "lists::serialize_always", deserialize_with = "lists::deserialize")]
    pub warnings: Vec<Warning>,
}

impl Plan {
    pub fn is_anti_plane(&self) -> bool {
        self.law.as_ref().is_some_and(|law| law.hypothesis == LawRecord::ANTI_PLANE)
    }

    pub fn is_axisymmetric(&self) -> bool {
        self.law.as_ref().is_some_and(|law| law.hypothesis == LawRecord::AXISYMMETRIC)
    }

    pub fn is_solid(&self) -> bool {
        self.law.as_ref().is_some_and(|law| law.hypothesis == LawRecord::SOLID)
    }

    /// The components of the displacement under the hypothesis of the case.
    pub fn displacement(&self) -> &'static [Quantity] {
        if self.is_anti_plane() {
            &[Quantity::UZ]
        } else if self.is_solid() {
            &Quantity::DISPLACEMENT_IN_SOLID
        } else {
            &Quantity::DISPLACEMENT
        }
    }

    pub fn has_transient_field(&self) -> bool {
        self.fields.values().any(|field| field.is_transient)
    }

    pub fn has_coupled_field(&self) -> bool {
        self.fields.values().any(|field| field.is_coupled)
    }

    pub fn has_growth(&self) -> bool {
        self.fields.values().any(|field| field.is_damage)
    }

    /// The polynomial degree of one of the `fields`, or with `None` of the displacement.
    pub fn degree_of(&self, field: Option<&str>) -> usize {
        if field.and_then(|field| self.fields.get(field)).is_some_and(|field| field.is_coupled || field.is_damage) {
            1
        } else {
            self.order
        }
    }

    /// The highest order of convergence that theory promises. The time steps and a linear field have order 2.
    pub fn max_order(&self) -> Option<usize> {
        (!self.fields.is_empty()).then_some(2)
    }

    pub fn levels(&self) -> usize {
        self.runs.iter().map(|run| run.level + 1).max().unwrap_or(0)
    }

    /// A run's name, such as `beta = 200, level 1`.
    pub fn label(&self, index: usize) -> String {
        let Some(run) = self.runs.get(index) else { return format!("run {index}") };
        let mut parts = Vec::new();
        if !run.sweep.is_empty() {
            parts.push(run.sweep_label());
        }
        if self.levels() > 1 {
            parts.push(format!("level {}", run.level));
        }
        if parts.is_empty() { "the run".to_owned() } else { parts.join(", ") }
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FieldPlan {
    pub is_transient: bool,
    /// Whether the field is solved together with the solid. It is then linear in each cell.
    pub is_coupled: bool,
    /// Whether the field is the damage of growing cracks, which is linear in each cell too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub is_damage: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct LawRecord {
    pub name: String,
    pub description: String,
    /// The equations of the constitutive law, in LaTeX.
    pub equations: Vec<String>,
    pub hypothesis: String,
    /// How the law is evaluated: `generated` or `dual numbers`.
    pub kernel: String,
}

impl LawRecord {
    pub const ANTI_PLANE: &str = "anti-plane";
    pub const SOLID: &str = "solid";
    pub const AXISYMMETRIC: &str = "axisymmetric";
}

/// An input file that was read.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Input {
    pub name: String,
    pub sha256: String,
    /// The text of a case file or a law file. For a mesh, only the hash is stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct PlannedRun {
    pub sweep: IndexMap<String, f64>,
    pub level: usize,
    /// A hash of everything that the run's results depend on.
    pub fingerprint: String,
    /// The name of the input that is the run's mesh, if the case lists several mesh files or Gmsh made the mesh.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mesh: Option<String>,
    /// The shard to which the run is assigned, such as `2/8`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub shard: Option<String>,
}

impl PlannedRun {
    pub fn sweep_label(&self) -> String {
        assignments(&self.sweep)
    }
}

/// An expected value of one quantity in one run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Target {
    /// The index of the item of `expect` that states this target.
    pub entry: usize,
    pub run: usize,
    pub quantity: String,
    #[serde(flatten)]
    pub bound: Bound,
    pub source: String,
    /// The reason why the result is known to differ from the expected value.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub differs: Option<String>,
}

/// The parts of a quantity name of the form `readings.NAME.FIELD.END`.
pub struct ReadingQuantity<'a> {
    pub reading: &'a str,
    /// The part `FIELD.END`.
    pub extreme: &'a str,
    /// The name of the same extremum without the reading: `extrema.FIELD.END`.
    pub true_quantity: String,
}

impl Target {
    /// The parts of the quantity's name, if the quantity comes from a reading.
    pub fn reading(&self) -> Option<ReadingQuantity<'_>> {
        let rest = self.quantity.strip_prefix("readings.")?;
        // The name of a reading may contain dots, but the name of a field cannot.
        let (dot, _) = rest.rmatch_indices('.').nth(1)?;
        let extreme = &rest[dot + 1..];
        Some(ReadingQuantity { reading: &rest[..dot], extreme, true_quantity: format!("extrema.{extreme}") })
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Bound {
    Near { value: f64, tolerance: f64 },
    Below { below: f64 },
    Above { above: f64 },
}

impl Bound {
    pub fn is_satisfied_by(self, found: f64) -> bool {
        match self {
            Self::Near { value, tolerance } => (found - value).abs() <= tolerance,
            Self::Below { below } => found < below,
            Self::Above { above } => found > above,
        }
    }
}

impl std::fmt::Display for Bound {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Near { value, tolerance } => write!(f, "{} ± {}", number(value, 9), number(tolerance, 2)),
            Self::Below { below } => write!(f, "below {}", number(below, 6)),
            Self::Above { above } => write!(f, "above {}", number(above, 6)),
        }
    }
}

/// The options that choose what the report shows of a case.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Presentation {
    /// The units of `length`, of `stress`, and of any output or swept parameter. An empty string means no unit.
    pub units: IndexMap<String, String>,
    pub maps: Vec<String>,
    /// The part of the body that the maps show, if the case chooses one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window: Option<[Point; 2]>,
    /// The planes of a solid that are mapped, if the case chooses any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub cuts: Vec<Cut>,
    /// The curves that are drawn for each sampling line.
    pub curves: Vec<Curve>,
    /// Quantities that are plotted against the number of unknowns or, with one level, against the last swept parameter.
    pub trends: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub charts: Vec<SweepChart>,
    /// The name by which the case's formulas refer to the time, if they can.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time_name: Option<String>,
    /// The charts of one column of the history against another, if the case chooses any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub history: Vec<Curve>,
    /// The times at which the fields are mapped, besides the last.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub times: Vec<f64>,
    /// The main results, if the case chooses them. Only these are in the tables of the appendix.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub quantities: Vec<String>,
    /// Whether the report omits the charts of tips, singularities, expected values, Newton iterations and passed
    /// checks.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub brief: bool,
    /// Whether the expected values of the case appear on the first page.
    pub summary: bool,
}

/// A plot of the quantity `y` on the finest mesh against the swept name `x`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SweepChart {
    pub x: String,
    pub y: String,
    pub references: Vec<ReferenceCurve>,
}

/// The graph of a formula that is laid over a chart.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ReferenceCurve {
    pub source: String,
    /// The values of the other swept names that the formula uses.
    pub sweep: IndexMap<String, f64>,
    /// The points of the graph. `None` is a point at which the formula has no finite value.
    pub points: Vec<Option<Point>>,
}

/// A plot of one column of a sampling line, or of a history, against another.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Curve {
    pub x: String,
    pub y: String,
    /// Whether |y| is plotted on a logarithmic axis.
    pub log: bool,
}
