//! Case files: reading them, and turning them into problems.
//!
//! Internal to tipfield: nothing here is a stable interface.

mod angle_units;
mod as_solved;
mod contact;
mod fields;
mod files;
mod formulas;
mod loads;
mod material;
pub mod memory;
mod mesh;
mod outputs;
mod read;
mod regions;
mod runs;
mod settings;
mod sweep;

pub use files::digest::sha256;
pub use files::origin::{File, Origin, Reader, holds_law, is_yaml};
pub use files::paths;
use indexmap::IndexMap;
pub use loads::manufactured::Exact;
pub use material::stated_points::{Comparison, check_stated_points};
pub use material::{law_checks, law_record, read_named_law};
pub use outputs::readings::Reading;
pub use outputs::sampling::{Course, Probe};
pub use sweep::Assignment;
use tipfield_fem::Profile;
use tipfield_input::Diagnostic;
use tipfield_laws::Law;
use tipfield_mesh::Mesh;
use tipfield_results::Plan;
use tipfield_solver::{Problem, ProblemError, Settings};

/// Values by name: the law's parameters that are numbers, then the case's constants.
pub type Values = IndexMap<String, f64>;

/// The sides of a solid that smooth walls hold, for a comparison with plane strain.
pub const WALLS: [&str; 2] = ["back", "front"];

/// A case that has been read and checked.
#[derive(Clone)]
pub struct Case {
    /// The name of the case.
    pub name: String,
    /// What it asks for.
    pub plan: Plan,
    /// The bytes of each input, under the name by which the case refers to it.
    pub files: Vec<File>,
    pub regions: regions::Regions,
    fields: Vec<fields::Diffusing>,
    /// Before the sweep sets its own.
    values: Values,
    pub meshing: mesh::Meshing,
    loads: loads::Loads,
    contact: Option<contact::Contact>,
    pub sampling: outputs::sampling::Sampling,
    pub settings: Settings,
    pub checks_tangent: bool,
    pub is_compared_between_walls: bool,
    /// The runs whose fields are mapped.
    pub mapped: Vec<usize>,
}

impl Case {
    /// About how many unknowns its finest mesh has.
    pub fn unknowns(&self) -> f64 {
        self.meshing.unknowns(self.meshing.levels - 1)
    }

    pub fn has_contact(&self) -> bool {
        self.contact.is_some()
    }

    /// The run whose specimen is drawn: the last of the sweep, on the finest mesh.
    pub fn drawn_run(&self) -> usize {
        self.plan.runs.len() - 1
    }

    /// The case as it would have been read if its law's file had held this law, with the same parameters.
    pub fn with_law(&self, law: Law) -> Self {
        let plan = Plan { law_checks: material::law_checks(&[&law]), ..self.plan.clone() };
        Self { regions: self.regions.with_laws(|_| law.clone()), plan, ..self.clone() }
    }

    pub fn values(&self, run: usize) -> Values {
        let mut values = self.values.clone();
        values.extend(self.plan.runs[run].sweep.clone());
        values
    }

    /// The exact displacement of a manufactured solution. Its laws run on dual numbers, never on the kernel under test.
    pub fn exact(&self, values: &Values) -> Result<Option<Exact>, Diagnostic> {
        let Some(displacement) = &self.loads.exact else { return Ok(None) };
        let numbers: Vec<f64> = values.values().copied().collect();
        let u = displacement.0.iter().map(|formula| formula.bind(&numbers)).collect();
        let fields =
            self.fields.iter().map(|field| field.exact.as_ref().map(|formula| formula.bind(&numbers))).collect();
        Ok(Some(Exact::new(u, self.regions.with_laws(Law::interpreted).filled(values)?, fields)))
    }

    pub fn problem(&self, values: &Values, mesh: &Mesh) -> Result<Problem, Diagnostic> {
        let numbers: Vec<f64> = values.values().copied().collect();
        let diffusions = self.fields.iter().map(|field| field.stated(&numbers, self.regions.hypothesis)).collect();
        let problem = Problem::with_regions(mesh.clone(), self.regions.stated(values)?).with_diffusions(diffusions);
        let friction = self.contact.as_ref().map(|contact| contact.friction_at(&numbers));
        self.loads.apply(problem.with_contact(friction), &numbers, self.exact(values)?)
    }

    /// The formulas that act within the body and may jump there, each with what a message calls it.
    pub fn branching_formulas(&self, values: &Values) -> Vec<(String, Profile)> {
        let numbers: Vec<f64> = values.values().copied().collect();
        let mut found = Vec::new();
        for (region, name, formula) in self.regions.written().filter(|(.., formula)| formula.has_branch()) {
            let own = formulas::profile(formula, &numbers);
            let within_region = Profile::new(move |spot| if spot.region == region { own.at(spot) } else { 0.0 });
            found.push((format!("the parameter `{name}`"), within_region));
        }
        let forces =
            self.loads.body_force.iter().flat_map(|force| &force.0).map(|own| ("the body force".to_owned(), own));
        let of_fields = self.fields.iter().flat_map(|field| {
            field.within_body().map(|own| (format!("the conductivity or the source of `{}`", field.name), own))
        });
        for (name, formula) in forces.chain(of_fields).filter(|(_, formula)| formula.has_branch()) {
            found.push((name, formulas::profile(formula, &numbers)));
        }
        found
    }

    /// Points an error of the solver at the key that caused it.
    pub fn explain(&self, error: &ProblemError) -> Diagnostic {
        match error {
            ProblemError::Region { region, parameter, .. } => self.regions.blame(*region, parameter.as_deref(), error),
            ProblemError::Field { name, .. } => match self.fields.iter().find(|field| field.name == *name) {
                Some(field) => field.place.error(error),
                None => self.loads.explain(error),
            },
            ProblemError::Contact(_) if let Some(contact) = &self.contact => contact.place.error(error),
            ProblemError::Mesh(_) => self.meshing.place.error(error),
            _ => self.loads.explain(error),
        }
    }
}
