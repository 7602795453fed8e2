//! The keys `rigid`, `rotation` and `moment` of a boundary: rigid pins and platens.

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Table};
use tipfield_laws::Hypothesis;
use tipfield_solver::RigidCondition;

#[derive(Clone)]
pub(crate) struct Rigid {
    is_smooth: bool,
    /// The rotations about x, y and z, if the case gives them.
    rotation: Option<[Rotation; 3]>,
    /// The applied moment: about z in the plane, and about each axis in a solid.
    moment: Vec<Formula>,
}

/// The condition on the rotation about one axis.
#[derive(Clone)]
enum Rotation {
    Free,
    Fixed,
    /// A prescribed angle, in radians.
    Angle(Formula),
}

impl Rigid {
    /// Reads the keys from the table of the conditions on a boundary. Returns `None` if the boundary is not rigid.
    pub fn read(boundary: &Table, names: Names, hypothesis: Hypothesis) -> Result<Option<Self>, Diagnostic> {
        let is_smooth = boundary.get("rigid").is_some_and(|entry| entry.text().is_ok_and(|text| text == "smooth"));
        let flag = |entry: &Entry| entry.flag().map_err(|error| error.help("or write `smooth`, for a platen"));
        let is_rigid = is_smooth || boundary.optional("rigid", flag)?.unwrap_or_default();
        if let Some(entry) = boundary.get("rotation").or(boundary.get("moment")) {
            if !is_rigid {
                return Err(entry
                    .key_place()
                    .error("applies only to a rigid boundary")
                    .help("add `rigid: true`, or remove it"));
            } else if hypothesis == Hypothesis::Axisymmetric {
                return Err(entry
                    .key_place()
                    .error("cannot act on a body of revolution, whose rigid parts do not rotate"));
            }
        }
        if is_smooth && hypothesis == Hypothesis::AntiPlane {
            return Err(boundary
                .required("rigid")?
                .error("cannot be `smooth` in anti-plane shear, where all forces are tangential to the boundary"));
        }
        let is_solid = hypothesis == Hypothesis::Solid;
        let moment = match boundary.get("moment") {
            Some(entry) if is_solid => entry.triple(|component| read_uniform(component, names))?.to_vec(),
            Some(entry) => vec![read_uniform(entry, names)?],
            None => Vec::new(),
        };
        let mut rotation = boundary.optional("rotation", |entry| read_rotations(entry, names, is_solid))?;
        if let Some(entry) = boundary.get("moment") {
            let rotations = rotation.get_or_insert([Rotation::Free, Rotation::Free, Rotation::Free]);
            let is_loaded = |formula: &Formula| formula.as_number() != Some(0.0);
            if rotations
                .iter()
                .rev()
                .zip(moment.iter().rev())
                .any(|(rotation, moment)| !matches!(rotation, Rotation::Free) && is_loaded(moment))
            {
                return Err(entry
                    .error("conflicts with `rotation`, which prescribes the rotation about the same axis")
                    .help("keep one of the two"));
            }
        }
        Ok(is_rigid.then_some(Self { is_smooth, rotation, moment }))
    }

    /// Whether a prescribed displacement must be uniform, because it is the translation of the whole boundary.
    pub fn needs_uniform_displacement(&self) -> bool {
        self.is_smooth || self.rotation.is_some()
    }

    pub fn prescribes_rotation(&self) -> bool {
        self.rotation.iter().flatten().any(|rotation| !matches!(rotation, Rotation::Free))
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let angles = self.rotation.iter().flatten();
        angles
            .filter_map(|rotation| if let Rotation::Angle(angle) = rotation { Some(angle) } else { None })
            .chain(&self.moment)
    }

    pub fn condition(&self, values: &[f64]) -> RigidCondition {
        let angle = |rotation: &Rotation| match rotation {
            Rotation::Free => None,
            Rotation::Fixed => Some(0.0),
            Rotation::Angle(angle) => Some(angle.uniform_value(values)),
        };
        let mut moment = [0.0; 3];
        for (component, formula) in moment.iter_mut().rev().zip(self.moment.iter().rev()) {
            *component = formula.uniform_value(values);
        }
        let rotation = self.rotation.as_ref().map(|rotations| rotations.each_ref().map(angle));
        RigidCondition { is_smooth: self.is_smooth, rotation, moment }
    }
}

fn read_rotations(entry: &Entry, names: Names, is_solid: bool) -> Result<[Rotation; 3], Diagnostic> {
    let rotation = |entry: &Entry| match entry.text()? {
        "free" => Ok(Rotation::Free),
        "held" => Ok(Rotation::Fixed),
        _ => read_uniform(entry, names).map(Rotation::Angle),
    };
    if is_solid && !entry.is_text() {
        return entry.triple(rotation);
    }
    match rotation(entry)? {
        Rotation::Angle(_) if is_solid => Err(entry
            .error("needs an axis in a solid")
            .help("give three rotations, about x, y and z, such as [held, free, 0.01]")),
        about_each if is_solid => Ok([about_each.clone(), about_each.clone(), about_each]),
        about_z => Ok([Rotation::Free, Rotation::Free, about_z]),
    }
}

fn read_uniform(entry: &Entry, names: Names) -> Result<Formula, Diagnostic> {
    let formula = Formula::read(entry, names)?;
    if formula.varies() { Err(entry.error("cannot vary along its boundary")) } else { Ok(formula) }
}
