//! The state at the start of a history: an unstrained body, with each transient field at its initial value.

use std::ops::Range;

use tipfield_algebra::{Strategy, dense, vector};
use tipfield_fem::{CellStorage, Deformation, DiffusionForm, LoadVector, TimeWeights};
use tipfield_results::{Code, Warning};

use super::{FieldRecord, GrowthRecord, State, TimeLevel};
use crate::diffusion::{FieldGroup, coupled_fields, initial_values};
use crate::equations::Equations;
use crate::{Problem, ProblemError, Settings, SolveError, on_unknowns};

/// The factor on the storage by strain in the coefficient of mass lumping, for a linear and for a quadratic displacement.
/// These are the smallest factors that give no oscillation in one dimension.
const LUMPING_FACTORS: [f64; 2] = [1.5, 1.0];

/// The data of one field at the start.
#[derive(Clone, Default)]
struct FieldStart {
    contents: Vec<f64>,
    lumping: Vec<f64>,
    warning: Option<Warning>,
}

impl State {
    /// The state from which the history of a problem starts, and warnings about its fields. `problem` has the loads and
    /// the parameters of that time, and the mesh of its formulation.
    pub fn initial(mut problem: Problem, settings: &Settings) -> Result<(Self, Vec<Warning>), SolveError> {
        while let Some(diffusion) = problem.diffusions.get(problem.fields.len()) {
            if diffusion.is_transient() {
                let space = problem.space_of(problem.fields.len());
                let values = initial_values(diffusion, space, &problem.region_map()?)
                    .map_err(|cause| ProblemError::Field { name: diffusion.name.clone(), cause })?;
                problem.fields.push(space.interpolate(&values).into());
            } else {
                problem.add_next_field(settings)?;
            }
        }
        let coupled = coupled_fields(&problem);
        let mut groups = Vec::from_iter((0..coupled.start).map(|field| field..field + 1));
        groups.extend(Some(coupled).filter(|fields| !fields.is_empty()));
        let mut starts = Vec::new();
        for fields in groups {
            starts.extend(on_unknowns!(problem, start_of_group(&problem, fields, settings.gauss))?);
        }

        let mut level = TimeLevel {
            time: 0.0,
            u: vector::zeros(problem.mesh.nodes().len()),
            contact_forces: Vec::new(),
            fields: problem.fields.iter().map(|field| field.to_vec()).collect(),
            contents: Vec::new(),
        };
        let (mut fields, mut warnings) = (Vec::new(), Vec::new());
        for (FieldStart { contents, lumping, warning }, values) in starts.into_iter().zip(&level.fields) {
            level.contents.push(contents);
            fields.push_mut(FieldRecord { lumping, range: [values[0]; 2], time_error: 0.0 }).include(values);
            warnings.extend(warning);
        }
        // A crack changes the matrix little from one iteration to the next, and multigrid does not see a thin band.
        let is_factored = problem.growth().is_some() && !problem.mesh.is_solid();
        let strategy = if is_factored { Strategy::Cholesky } else { Strategy::Multigrid };
        Ok((
            Self {
                levels: vec![level],
                fields,
                largest_force: 0.0,
                largest_displacement: 0.0,
                strategy,
                growth: problem.growth().map(|_| GrowthRecord::default()),
            },
            warnings,
        ))
    }
}

fn start_of_group<const U: usize, const C: usize>(
    problem: &Problem,
    fields: Range<usize>,
    gauss: usize,
) -> Result<Vec<FieldStart>, ProblemError> {
    let group = FieldGroup::<U, C>::new(problem, fields.clone(), gauss);
    let is_coupled = problem.diffusions[fields.start].is_coupled;
    let equations = is_coupled.then(|| Equations::coarse(problem, gauss)).transpose()?;
    let u = &vector::zeros(problem.mesh.nodes().len());
    let deformation =
        equations.as_ref().map(|e| Deformation { assembler: e.assembler(), u, has_initial_thickness: true });
    let region_map = problem.region_map()?;
    let form = group.form(&region_map, deformation);
    let start = |field: usize| match problem.diffusions[fields.start + field].is_transient() {
        true => start_of_field(&group, form, field),
        false => Ok(FieldStart::default()),
    };
    (0..fields.len()).map(start).collect()
}

fn start_of_field<const U: usize, const C: usize>(
    group: &FieldGroup<U, C>,
    form: DiffusionForm<U, C>,
    field: usize,
) -> Result<FieldStart, ProblemError> {
    let mesh = &group.problem.mesh;
    let diffusion = &group.problem.diffusions[group.fields.start + field];
    let storage = form.cell_storage(field).map_err(|at| group.undefined_at(at))?;
    let centre_of = |cell: usize| mesh.location(mesh.element(cell).centre());
    if let Some(cell) = storage.iter().position(|cell| cell.at_constant_strain + cell.by_strain < 0.0) {
        let cause = format!(
            "`content` falls as `{}` rises at {}, which makes diffusion unstable; check the signs of its terms",
            diffusion.name,
            centre_of(cell)
        );
        return Err(group.error(field, cause));
    }
    let warning = storage.iter().position(|cell| cell.by_strain < 0.0).map(|cell| {
        Code::CouplingSign.warning(format!(
            "at {}, the strain that a rise of `{}` causes lowers its content, unlike in Biot's theory and in \
             thermoelasticity; check the sign of the strain in `content`",
            centre_of(cell),
            diffusion.name
        ))
    });
    let coefficient =
        |cell: &CellStorage| (cell.at_constant_strain + LUMPING_FACTORS[mesh.order() - 1] * cell.by_strain).max(0.0);
    let lumping = Vec::from_iter(storage.iter().filter(|_| group.space.order() == 1).map(coefficient));

    let contents_with = |lumping: &[f64]| -> Result<Vec<f64>, ProblemError> {
        let weights = vec![TimeWeights { flux: 0.0, lumping }; group.fields.len()];
        let sums = DiffusionForm { weights: &weights, ..form }.nodal_fluxes().map_err(|at| group.undefined_at(at))?;
        Ok(sums[field].iter().map(|sums| sums.content).collect())
    };
    let mut contents = contents_with(&lumping)?;
    if let Some(exact_content) = &diffusion.exact_content {
        let mut exact = LoadVector::zero(form.region_map, form.coordinates);
        let not_finite = |at| group.error(field, format!("the exact content is not finite at {at}"));
        exact.add_over_cells(form.rules, exact_content.as_ref()).map_err(not_finite)?;
        dense::add_scaled(&mut contents, -1.0, &contents_with(&[])?);
        dense::add_scaled(&mut contents, 1.0, &group.space.restrict(exact.values.into_flattened()));
    }
    Ok(FieldStart { contents, lumping, warning })
}
