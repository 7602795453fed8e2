//! Finds the fields that must be solved together with the solid, and rejects what cannot depend on them.

use tipfield_formula::Formula;
use tipfield_input::{Diagnostic, Table};
use tipfield_laws::MAX_COUPLED_FIELDS;
use tipfield_newton::Unknowns;
use tipfield_solver::Settings;

use super::FieldDefinition;
use super::variables::Variables;
use crate::loads::Loads;
use crate::regions::Regions;

const ORDER_HELP: &str = "a field is coupled if it depends on the deformation or on a later field, or if it is listed after \
                          such a field";

impl FieldDefinition {
    /// Whether the content or the conductivity of the field at `index` uses the deformation or a later field.
    fn depends_on_later_unknowns(&self, index: usize, regions: &Regions, names: &[&str]) -> bool {
        let uses_later = |formula: &Formula| (index + 1..names.len()).any(|later| formula.uses_field(later));
        let in_region = |(region, formula): (usize, &Formula)| {
            let variables = Variables { fields: names, law: regions.all[region].law.definition() };
            let mut parameters =
                regions.parameter_formulas().filter(|(own, _, value)| *own == region && uses_later(value));
            uses_later(formula)
                || variables.of_deformation().any(|variable| formula.uses_field(variable))
                || parameters.any(|(_, name, _)| variables.of_parameter(name).is_some_and(|k| formula.uses_field(k)))
        };
        self.conductivities.iter().enumerate().chain(self.contents.iter().flatten().enumerate()).any(in_region)
    }

    fn prescribes_value_on(&self, boundary: &str) -> bool {
        self.boundaries.iter().any(|own| own.name == boundary && !own.is_flux)
    }
}

/// Marks the first field that depends on the solid or on a later field as coupled, and all fields after it.
pub(super) fn mark_coupled(
    fields: &mut [FieldDefinition],
    regions: &Regions,
    names: &[&str],
) -> Result<(), Diagnostic> {
    let is_first = |index: &usize| fields[*index].depends_on_later_unknowns(*index, regions, names);
    let Some(first) = (0..fields.len()).find(is_first) else { return Ok(()) };
    if let Some(field) = fields.get(first + MAX_COUPLED_FIELDS) {
        return Err(field
            .place
            .error(format!("is past the limit of {MAX_COUPLED_FIELDS} coupled fields"))
            .help(ORDER_HELP));
    }
    fields[first..].iter_mut().for_each(|field| field.is_coupled = true);
    for field in &fields[first..] {
        if let Some(used) = coupled_fields_in(fields, &Vec::from_iter(field.loads())).next() {
            let cause = format!("its source or a boundary condition uses the coupled field `{}`", used.name);
            return Err(field.place.error(format!("{cause}, which is not supported")).help(ORDER_HELP));
        }
        let contents = Vec::from_iter(field.contents.iter().flatten());
        if let Some(steady) = coupled_fields_in(fields, &contents).find(|used| !used.is_transient()) {
            let cause = format!("its content uses the steady field `{}`, which has no initial value", steady.name);
            return Err(field.place.error(cause).help(format!("list `{}` first, or give it a `content`", steady.name)));
        }
    }
    Ok(())
}

fn coupled_fields_in<'a>(
    fields: &'a [FieldDefinition],
    formulas: &[&Formula],
) -> impl Iterator<Item = &'a FieldDefinition> {
    let is_used = |index: usize| formulas.iter().any(|formula| formula.uses_field(index));
    fields.iter().enumerate().filter(move |(index, field)| field.is_coupled && is_used(*index)).map(|(_, field)| field)
}

/// Rejects the parts of a case that cannot be used with its coupled or transient fields.
pub(crate) fn check(
    case: &Table,
    fields: &[FieldDefinition],
    loads: &Loads,
    settings: &Settings,
) -> Result<(), Diagnostic> {
    let needs_exact = |field: &FieldDefinition| field.is_coupled || (field.is_transient() && field.exact.is_some());
    if let Some(field) = fields.iter().find(|field| field.exact.is_none())
        && loads.exact.is_some()
        && fields.iter().any(needs_exact)
    {
        let cause =
            "needs an `exact`, since a manufactured solution with a transient or coupled field gives all fields";
        return Err(field.place.error(cause));
    }
    let Some(coupled) = fields.iter().find(|field| field.is_coupled) else { return Ok(()) };
    let cause = format!("cannot be used with the coupled field `{}`", coupled.name);
    if let Some(entry) = case.get("accuracy") {
        return Err(entry.key_place().error(cause).help("set `mesh.levels: 3`, which gives error bars"));
    } else if let Some(entry) = case.get("toughness") {
        return Err(entry.key_place().error(cause).help("sweep the load, and compare K with the toughness"));
    } else if let (Unknowns::Stress, Some(entry)) = (settings.newton, case.get("solver")) {
        return Err(entry.key_place().error(format!("`newton: stress` {cause}")).help("remove it"));
    }
    for boundary in &loads.boundaries {
        let formulas = boundary.formulas();
        if let Some(used) = coupled_fields_in(fields, &formulas).find(|used| !used.prescribes_value_on(&boundary.name))
        {
            let name = &used.name;
            return Err(boundary
                .place
                .error(format!("uses the coupled field `{name}`, which is not prescribed there"))
                .help(format!("a condition may use `{name}` only where `fields.{name}.boundary` gives its `value`")));
        }
    }
    let forces = Vec::from_iter(loads.body_force.iter().flat_map(|force| &force.0));
    match coupled_fields_in(fields, &forces).next() {
        Some(used) => Err(case
            .required("body_force")?
            .error(format!("cannot use the coupled field `{}`", used.name))
            .help(ORDER_HELP)),
        None => Ok(()),
    }
}
