//! Reads case files, validates them, and builds the boundary-value problem of each run.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod accuracy;
mod angle_units;
mod as_solved;
mod contact;
mod fields;
mod files;
mod formulas;
mod fracture;
mod geometry;
mod loads;
mod material;
pub mod memory;
mod mesh;
mod outputs;
mod problem;
mod read;
mod regions;
mod runs;
mod settings;
mod sweep;
mod symbolic;
mod time;

pub use accuracy::Accuracy;
pub use files::digest::sha256;
pub use files::origin::{InputFile, InputRecorder, Origin, is_case_file, is_law_file, is_yaml};
pub use files::paths;
pub use fracture::{Criterion, Toughness};
use geometry::Variants;
use indexmap::IndexMap;
pub use loads::manufactured::ExactSolution;
pub use material::stated_points::{StressComparison, check_stated_points};
pub use material::{is_always_shipped, law_checks, law_record, read_named_law};
use memory::SolveOptions;
pub use mesh::MeshHierarchy;
pub use outputs::derived::DerivedQuantity;
use outputs::expect::Expectation;
pub use outputs::readings::Reading;
pub use outputs::sampling::{LinePath, Probe, Sampling};
pub use sweep::ParameterOverride;
pub use time::Timeline;
use tipfield_fem::{Formulation, Profile};
use tipfield_formula::Formula;
use tipfield_input::Diagnostic;
use tipfield_laws::Law;
use tipfield_results::Plan;
use tipfield_solver::{Method, ProblemError, Settings};

/// Named values: first the constitutive law's numeric parameters, then the case's constants.
pub type Values = IndexMap<String, f64>;

/// The boundary sets of a solid that frictionless walls constrain, for a comparison with plane strain.
pub const WALLS: [&str; 2] = ["back", "front"];

/// A case that has been read and checked.
#[derive(Clone)]
pub struct Case {
    /// The name of the case.
    pub name: String,
    /// The runs, checks and figures that the case asks for.
    pub plan: Plan,
    /// The bytes of each input, under the name by which the case refers to it.
    pub files: Vec<InputFile>,
    pub regions: regions::Regions,
    fields: Vec<fields::FieldDefinition>,
    /// The values of the parameters and constants, before the sweep overrides some of them.
    values: Values,
    timelines: Option<Variants<Timeline>>,
    meshes: Variants<MeshHierarchy>,
    loads: loads::Loads,
    contact: Option<contact::Contact>,
    samplings: Variants<Sampling>,
    pub fracture: fracture::FractureSettings,
    pub derived: Vec<DerivedQuantity>,
    chart_formulas: Vec<Formula>,
    pub settings: Settings,
    pub accuracy: Option<Accuracy>,
    /// Whether the case names the strain energy, which is otherwise computed only where that costs nothing.
    pub needs_strain_energy: bool,
    /// The values from the history that the case names, without the prefix `history.`.
    pub history_values: Vec<String>,
    pub checks_tangent: bool,
    pub is_compared_between_walls: bool,
    /// The indices of the runs whose fields are plotted as maps.
    pub mapped_runs: Vec<usize>,
}

impl Case {
    /// The approximate number of unknowns on the largest mesh.
    pub fn unknowns(&self) -> f64 {
        self.meshes.distinct.iter().map(|hierarchy| hierarchy.unknowns(hierarchy.levels - 1)).fold(0.0, f64::max)
    }

    /// The point of the sweep to which a run belongs.
    fn point_of(&self, run: usize) -> usize {
        run / self.plan.runs.last().map_or(1, |finest| finest.level + 1)
    }

    pub fn mesh_hierarchy(&self, run: usize) -> &MeshHierarchy {
        self.meshes.at(self.point_of(run))
    }

    /// A number that is the same for all runs with the same mesh hierarchy.
    pub fn mesh_number(&self, run: usize) -> usize {
        self.meshes.index_of_point[self.point_of(run)]
    }

    pub fn sampling(&self, run: usize) -> &Sampling {
        self.samplings.at(self.point_of(run))
    }

    /// The steps of a run, if the case has `time`.
    pub fn timeline(&self, run: usize) -> Option<&Timeline> {
        self.timelines.as_ref().map(|timelines| timelines.at(self.point_of(run)))
    }

    /// The options that determine the memory of a solve by `method`.
    pub fn solve_options(&self, method: Method) -> SolveOptions {
        SolveOptions {
            method,
            is_anti_plane: self.plan.is_anti_plane(),
            is_mixed: self.settings.formulation == Formulation::Mixed,
            has_contact: self.has_contact(),
        }
    }

    pub fn is_diffusion_field(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }

    pub fn has_contact(&self) -> bool {
        self.contact.is_some()
    }

    /// The index of the run whose specimen is drawn: the last point of the sweep, on the finest mesh.
    pub fn drawn_run(&self) -> usize {
        self.plan.runs.len() - 1
    }

    /// A copy of the case in which `law` replaces the constitutive law of every region. The parameters stay the same.
    pub fn with_law(&self, law: Law) -> Self {
        let plan = Plan { law_checks: material::law_checks(&[&law]), ..self.plan.clone() };
        Self { regions: self.regions.with_laws(|_| law.clone()), plan, ..self.clone() }
    }

    /// The values of the parameters and constants in one run, at the end of its history.
    pub fn values(&self, run: usize) -> Values {
        self.values_at(run, self.timeline(run).map_or(0.0, Timeline::end))
    }

    pub fn values_at(&self, run: usize, time: f64) -> Values {
        let mut values = self.values.clone();
        values.extend(self.plan.runs[run].sweep.clone());
        if let Some(timeline) = self.timeline(run) {
            timeline.set(&mut values, time);
        }
        values
    }

    /// The values of the parameters and constants, for a command that can follow neither a sweep nor a history, and that
    /// knows no coupled field.
    pub fn single_values(&self) -> Result<Values, Diagnostic> {
        if self.timelines.is_some() {
            let key = if self.plan.has_growth() { "growth" } else { "time" };
            return Err(Diagnostic::new(
                &self.plan.source,
                format!("has `{key}`, but this command needs a static case"),
            ));
        } else if let Some(field) = self.fields.iter().find(|field| field.is_coupled) {
            return Err(field.place.error("is coupled to the solid, which this command does not support"));
        }
        let [first, last] = [0, self.plan.runs.len() - 1].map(|run| &self.plan.runs[run].sweep);
        let is_swept = |name: &&String| self.plan.runs.iter().any(|run| run.sweep[*name] != first[*name]);
        match first.keys().find(is_swept) {
            Some(name) => {
                Err(Diagnostic::new(&self.plan.source, format!("sweeps `{name}`, but this command needs one value"))
                    .help(format!("choose it with `--set`, as in `--set {name}={}`", last[name])))
            }
            None => Ok(self.values(0)),
        }
    }

    /// All formulas of the case, including the formulas of the given expectations.
    pub(crate) fn formulas<'a>(&'a self, expected: impl IntoIterator<Item = &'a Expectation>) -> Vec<&'a Formula> {
        let mut formulas = self.loads.formulas();
        formulas.extend(self.regions.formulas().chain(self.fields.iter().flat_map(|field| field.formulas())));
        formulas.extend(self.contact.iter().map(|contact| &contact.friction));
        formulas.extend(self.samplings.first().readings.iter().filter_map(|reading| reading.over.as_ref()));
        formulas.extend(self.fracture.formulas());
        formulas.extend(self.derived.iter().map(|derived| &derived.formula).chain(&self.chart_formulas));
        formulas.extend(expected.into_iter().map(|item| &item.formula));
        formulas
    }

    /// The formulas inside the body that contain a branch, and so may be discontinuous. Each formula comes with its
    /// name for messages.
    pub fn discontinuous_formulas(&self, values: &Values) -> Vec<(String, Profile)> {
        let numbers: Vec<f64> = values.values().copied().collect();
        let mut profiles = Vec::new();
        for (region, name, formula) in self.regions.parameter_formulas().filter(|(.., formula)| formula.has_branch()) {
            let value = formulas::profile(formula, &numbers);
            let within_region = Profile::new(move |point| if point.region == region { value.at(point) } else { 0.0 });
            profiles.push((format!("the parameter `{name}`"), within_region));
        }
        let forces = self
            .loads
            .body_force
            .iter()
            .flat_map(|force| &force.0)
            .map(|formula| ("the body force".to_owned(), formula));
        let field_formulas = self.fields.iter().enumerate().flat_map(|(index, field)| {
            let name = match field.growth {
                Some(_) => "the toughness".to_owned(),
                None => format!("the conductivity or the source of `{}`", field.name),
            };
            field.given_coefficients(index).map(move |formula| (name.clone(), formula))
        });
        for (name, formula) in forces.chain(field_formulas).filter(|(_, formula)| formula.has_branch()) {
            profiles.push((name, formulas::profile(formula, &numbers)));
        }
        profiles
    }

    /// Converts an error of the solver into a diagnostic at the key that caused it.
    pub fn diagnose(&self, error: &ProblemError) -> Diagnostic {
        match error {
            ProblemError::Region { region, parameter, .. } => {
                self.regions.error_at(*region, parameter.as_deref(), error)
            }
            ProblemError::Field { name, .. } => match self.fields.iter().find(|field| field.name == *name) {
                Some(field) => field.place.error(error),
                None => self.loads.diagnose(error),
            },
            ProblemError::Contact(_) if let Some(contact) = &self.contact => contact.place.error(error),
            ProblemError::Mesh(_) => self.meshes.first().place.error(error),
            _ => self.loads.diagnose(error),
        }
    }
}
