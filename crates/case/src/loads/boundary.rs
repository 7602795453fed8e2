//! The `boundary:` section of a case file: Dirichlet and Neumann conditions on named boundaries.

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Place};
use tipfield_laws::Hypothesis;
use tipfield_mesh::Mesh;
use tipfield_solver::{BoundaryCondition, RollerShape};

use super::manufactured::ExactSolution;
use super::rigid::Rigid;
use crate::formulas::{BoundaryValue, VectorFormula, profile};

/// The keys of a boundary in a plane body. In each list of keys, the displacement components come first.
const PLANE_KEYS: [&str; 11] =
    ["ux", "uy", "un", "traction", "pressure", "force", "rigid", "rotation", "moment", "shape", "symmetry"];
const SOLID_KEYS: [&str; 12] =
    ["ux", "uy", "uz", "un", "traction", "pressure", "force", "rigid", "rotation", "moment", "shape", "symmetry"];
const ANTI_PLANE_KEYS: [&str; 5] = ["uz", "traction", "force", "rigid", "symmetry"];
const SHAPES: [(&str, RollerShape); 3] =
    [("polygon", RollerShape::Polygon), ("curve", RollerShape::Curve), ("arc", RollerShape::Arc)];

/// The data of the case that boundary conditions may refer to.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub mesh: &'a Mesh,
    pub names: Names<'a>,
    pub hypothesis: Hypothesis,
    pub has_exact: bool,
}

/// The conditions on one named boundary.
#[derive(Clone)]
pub(crate) struct Boundary {
    pub name: String,
    pub place: Place,
    displacement: Vec<Option<BoundaryValue<Formula>>>,
    normal_displacement: Option<Formula>,
    shape: Option<RollerShape>,
    traction: Option<BoundaryValue<VectorFormula>>,
    pressure: Option<Formula>,
    force: Option<VectorFormula>,
    rigid: Option<Rigid>,
    /// Whether the boundary's rollers are a plane of symmetry, if the case says so explicitly.
    is_symmetry: Option<bool>,
}

impl Boundary {
    pub fn read(name: &str, entry: &Entry, context: Context) -> Result<Self, Diagnostic> {
        let Context { mesh, names, hypothesis, has_exact } = context;
        let place = entry.key_place();
        mesh.check_boundary_set(name).map_err(|error| place.error(error))?;
        let (keys, axes) = match hypothesis {
            Hypothesis::AntiPlane => (&ANTI_PLANE_KEYS[..], 1),
            Hypothesis::Solid => (&SOLID_KEYS[..], 3),
            _ => (&PLANE_KEYS[..], 2),
        };
        let table = entry.table(keys)?;
        let formula = |entry: &Entry| Formula::read(entry, names);
        let vector = |entry: &Entry| VectorFormula::read(entry, names, hypothesis);
        let displacement =
            |key: &&str| table.optional(key, |entry| BoundaryValue::read(entry, has_exact, || formula(entry)));
        let force = table.optional("force", vector)?;
        if force.iter().flat_map(|force| &force.0).any(Formula::varies) {
            return Err(table
                .required("force")?
                .error("cannot vary along its boundary")
                .help("use `traction` for a load that varies"));
        }
        if let (Some(shape), None) = (table.get("shape"), table.get("un")) {
            return Err(shape
                .key_place()
                .error("applies only to a boundary on rollers")
                .help("add `un`, or remove `shape`"));
        }
        let boundary = Self {
            name: name.to_owned(),
            place,
            displacement: keys[..axes].iter().map(displacement).collect::<Result<_, _>>()?,
            normal_displacement: table.optional("un", formula)?,
            shape: table.optional("shape", |entry| entry.choice(&SHAPES))?,
            traction: table.optional("traction", |entry| BoundaryValue::read(entry, has_exact, || vector(entry)))?,
            pressure: table.optional("pressure", formula)?,
            force,
            rigid: Rigid::read(&table, names, hypothesis)?,
            is_symmetry: table.optional("symmetry", Entry::flag)?,
        };
        if let Some(entry) = table.get("symmetry").filter(|_| !boundary.has_dirichlet_condition()) {
            return Err(entry
                .key_place()
                .error("applies only to a boundary on rollers")
                .help("prescribe a displacement on the boundary, or remove `symmetry`"));
        } else if boundary.is_symmetry == Some(true) && boundary.is_rigid() {
            return Err(table.required("symmetry")?.error("conflicts with `rigid`").help("keep one of the two"));
        }
        let varies = |given: &BoundaryValue<Formula>| given.as_formula().is_none_or(Formula::varies);
        let displacement_varies = boundary.displacement.iter().flatten().any(varies)
            || boundary.normal_displacement.iter().any(Formula::varies);
        if displacement_varies && boundary.rigid.as_ref().is_some_and(Rigid::needs_uniform_displacement) {
            let error = boundary.place.error("moves as a rigid body, so its displacement cannot vary along it");
            return Err(error.help("give the displacement of its centroid, and an angle under `rotation`"));
        }
        Ok(boundary)
    }

    /// The prescribed rotation angles of the boundary, in radians.
    pub fn prescribed_rotations(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        self.rigid.as_ref().and_then(|rigid| rigid.condition(values).rotation).into_iter().flatten().flatten()
    }

    pub fn is_rigid(&self) -> bool {
        self.rigid.is_some()
    }

    /// Whether a displacement or a rotation is prescribed on the boundary.
    pub fn has_dirichlet_condition(&self) -> bool {
        self.displacement.iter().any(Option::is_some)
            || self.normal_displacement.is_some()
            || self.rigid.as_ref().is_some_and(Rigid::prescribes_rotation)
    }

    pub fn formulas(&self) -> Vec<&Formula> {
        let mut formulas = Vec::from_iter(self.pressure.iter().chain(&self.normal_displacement));
        formulas.extend(self.displacement.iter().flatten().filter_map(BoundaryValue::as_formula));
        let vectors = self.traction.iter().filter_map(BoundaryValue::as_formula).chain(&self.force);
        formulas.extend(vectors.flat_map(|vector| &vector.0));
        formulas.extend(self.rigid.iter().flat_map(Rigid::formulas));
        formulas
    }

    pub fn conditions(&self, values: &[f64], exact: Option<&ExactSolution>) -> Vec<BoundaryCondition> {
        let mut conditions = Vec::new();
        for (axis, given) in self.displacement.iter().enumerate() {
            let value = match (given, exact) {
                (Some(BoundaryValue::Formula(formula)), _) => profile(formula, values),
                (Some(BoundaryValue::Exact), Some(exact)) => exact.component(axis),
                _ => continue,
            };
            conditions.push(BoundaryCondition::displacement(axis, value));
        }
        conditions.extend(self.normal_displacement.iter().map(|value| BoundaryCondition::un(profile(value, values))));
        conditions.extend(self.shape.map(BoundaryCondition::shape));
        conditions.extend(self.is_symmetry.map(BoundaryCondition::symmetry));
        match (&self.traction, exact) {
            (Some(BoundaryValue::Formula(traction)), _) => {
                conditions.push(BoundaryCondition::traction(traction.profiles(values)))
            }
            (Some(BoundaryValue::Exact), Some(exact)) => conditions.push(exact.traction()),
            _ => {}
        }
        conditions.extend(self.pressure.iter().map(|pressure| BoundaryCondition::pressure(profile(pressure, values))));
        if let Some(VectorFormula(force)) = &self.force {
            let component = |axis: usize| force.get(axis).map_or(0.0, |formula| formula.uniform_value(values));
            conditions.push(BoundaryCondition::force([0, 1, 2].map(component)));
        }
        conditions.extend(self.rigid.iter().map(|rigid| BoundaryCondition::rigid(rigid.condition(values))));
        conditions
    }
}
