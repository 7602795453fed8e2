//! Reads the entries of `fields:`.

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Table, suggest};
use tipfield_mesh::Mesh;
use tipfield_results::{GrowthResults, Quantity};

use super::variables::Variables;
use super::{FieldBoundary, FieldDefinition, coupling};
use crate::formulas::{self, BoundaryValue};
use crate::regions::Regions;

pub(crate) const DEFAULT_CONDUCTIVITY: &str = "1";
pub(crate) const DEFAULT_SOURCE: &str = "0";
pub(crate) const DEFAULT_INITIAL: &str = "0";
const KEYS: [&str; 7] = ["conductivity", "content", "initial", "source", "boundary", "regions", "exact"];
const REGION_KEYS: [&str; 3] = ["conductivity", "content", "source"];

/// The names of the case's fields, which formulas may use as variables.
pub(crate) fn names<'a>(case: &Table<'a>) -> Result<Vec<&'a str>, Diagnostic> {
    let damage = case.get("growth").map(|_| GrowthResults::DAMAGE);
    Ok(damage.into_iter().chain(case.named("fields")?.into_iter().map(|(name, _)| name)).collect())
}

/// Reads the fields in their order in the file. They follow the `damage`, if there is one.
pub(crate) fn read(
    case: &Table,
    damage: Option<FieldDefinition>,
    regions: &Regions,
    mesh: &Mesh,
    names: Names,
) -> Result<Vec<FieldDefinition>, Diagnostic> {
    let constants = Vec::from_iter(case.named("constants")?.into_iter().map(|(name, _)| name));
    let is_output =
        |name: &str| regions.laws().iter().any(|law| law.definition().outputs.iter().any(|own| own == name));
    if let Some(FieldDefinition { name, place, .. }) = &damage
        && (is_output(name) || names.parameters.contains(&name.as_str()) || names.fields[1..].contains(&name.as_str()))
    {
        let error = place.error(format!("adds the field `{name}`, but the case or its law already uses that name"));
        return Err(error.help("rename the other one"));
    }
    let mut fields = Vec::from_iter(damage);
    for (name, entry) in case.named("fields")? {
        if !Formula::allows_name(name)
            || Quantity::with_key(name).is_some_and(|known| known != Quantity::Z || names.has_z)
            || constants.contains(&name)
            || is_output(name)
            || name == "exact"
        {
            let help = "choose a word that is not the name of a constant or of a result, such as theta or p";
            return Err(entry.key_place().error("cannot be the name of a field").help(help));
        }
        let table = entry.table(&KEYS)?;
        let region_tables = region_tables(&table, regions, &REGION_KEYS)?;
        let reader = Reader {
            case,
            entry: &entry,
            table,
            region_tables,
            regions,
            names,
            constants: &constants,
            index: fields.len(),
        };
        fields.push(reader.field(name, mesh)?);
    }
    coupling::mark_coupled(&mut fields, regions, names.fields)?;
    Ok(fields)
}

/// The field's own table for each region of the material that has one.
pub(super) fn region_tables<'a>(
    field: &Table<'a>,
    regions: &Regions,
    keys: &[&str],
) -> Result<Vec<Option<Table<'a>>>, Diagnostic> {
    let known: Vec<&str> = regions.all[1..].iter().map(|region| region.name.as_str()).collect();
    let mut tables: Vec<Option<Table>> = regions.all.iter().map(|_| None).collect();
    for (region, entry) in field.named("regions")? {
        let Some(index) = known.iter().position(|name| *name == region) else {
            let help =
                if known.is_empty() { "define the region there first".to_owned() } else { suggest(region, &known) };
            return Err(entry.key_place().error("is not among `material.regions`").help(help));
        };
        tables[index + 1] = Some(entry.table(keys)?);
    }
    Ok(tables)
}

/// The reader of the field at `index`.
struct Reader<'a> {
    case: &'a Table<'a>,
    entry: &'a Entry<'a>,
    table: Table<'a>,
    region_tables: Vec<Option<Table<'a>>>,
    regions: &'a Regions,
    names: Names<'a>,
    constants: &'a [&'a str],
    index: usize,
}

impl Reader<'_> {
    fn field(&self, name: &str, mesh: &Mesh) -> Result<FieldDefinition, Diagnostic> {
        let Self { table, names, index, .. } = self;
        let exact = table.optional("exact", |entry| Formula::read(entry, names.without_fields()))?;
        self.check_keys()?;
        // Sources, conditions and initial values may use only the fields before this one.
        let earlier = Names { fields: &names.fields[..*index], ..*names };
        let mut boundaries = Vec::new();
        for (boundary, entry) in table.named("boundary")? {
            mesh.check_boundary_set(boundary).map_err(|error| entry.key_place().error(error))?;
            let conditions = entry.table(&["value", "flux"])?;
            let (key, entry) = conditions.one_of(["value", "flux"])?;
            let value = BoundaryValue::read(entry, exact.is_some(), || Formula::read(entry, earlier))?;
            boundaries.push(FieldBoundary { name: boundary.to_owned(), is_flux: key == "flux", value });
        }
        let content = |_| self.per_region("content", "0", |variables| variables.for_content(*names, self.constants));
        Ok(FieldDefinition {
            name: name.to_owned(),
            place: self.entry.key_place(),
            conductivities: self.per_region("conductivity", DEFAULT_CONDUCTIVITY, |variables| {
                variables.for_conductivity(*names, *index)
            })?,
            contents: table.get("content").map(content).transpose()?,
            sources: self.per_region("source", DEFAULT_SOURCE, |_| earlier.fields.to_vec())?,
            initial: self.formula(table.get("initial"), DEFAULT_INITIAL, earlier)?,
            boundaries,
            exact,
            is_coupled: false,
            growth: None,
        })
    }

    /// Rejects the keys that need or exclude another key.
    fn check_keys(&self) -> Result<(), Diagnostic> {
        let Self { case, table, .. } = self;
        let in_any_region =
            |key: &str| table.get(key).or(self.region_tables.iter().flatten().find_map(|own| own.get(key)));
        if let Some(exact) = table.get("exact") {
            if case.get("exact").is_none() {
                let error = exact.error("can be checked only through the error in the displacement");
                return Err(error.help("give the case an `exact:` too"));
            } else if let Some(source) = in_any_region("source") {
                return Err(source.error("conflicts with `exact`, from which the source is computed"));
            } else if let Some(initial) = table.get("initial") {
                return Err(initial.error("conflicts with `exact`, which gives the initial value"));
            }
        }
        if let (Some(content), None) = (in_any_region("content"), case.get("time")) {
            let error = content.key_place().error("makes the field transient, but the case has no `time`");
            return Err(error.help("add `time: {to: END, steps: COUNT}`, or remove `content` for the steady state"));
        }
        match (in_any_region("content").or(table.get("initial")), table.get("content")) {
            (Some(entry), None) => Err(entry
                .key_place()
                .error("applies only to a transient field")
                .help("give the field itself a `content`, such as its heat capacity times its value")),
            _ => Ok(()),
        }
    }

    /// The formula of a key in each region. `variable_names` gives the names that it may use besides the case's values.
    fn per_region<'s>(
        &'s self,
        key: &str,
        default: &str,
        variable_names: impl Fn(Variables<'s>) -> Vec<&'s str>,
    ) -> Result<Vec<Formula>, Diagnostic> {
        let mut all = Vec::new();
        for (own, region) in self.region_tables.iter().zip(&self.regions.all) {
            let variables = variable_names(Variables { fields: self.names.fields, law: region.law.definition() });
            let entry = own.as_ref().and_then(|own| own.get(key)).or(self.table.get(key));
            let formula = self.formula(entry, default, Names { fields: &variables, ..self.names });
            let in_region = |error: Diagnostic| error.with_context(format!("in the region `{}`", region.name));
            all.push(if all.is_empty() { formula? } else { formula.map_err(in_region)? });
        }
        Ok(all)
    }

    fn formula(&self, entry: Option<&Entry>, default: &str, names: Names) -> Result<Formula, Diagnostic> {
        match entry {
            Some(entry) => formulas::read_parameter(entry, names),
            None => Formula::parse(default, names).map_err(|error| self.entry.error(error.cause)),
        }
    }
}
