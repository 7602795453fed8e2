//! `rigid`, `rotation` and `moment` on a side.

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry, Table};
use tipfield_laws::Hypothesis;
use tipfield_solver::Rigidity;

#[derive(Clone)]
pub(crate) struct Rigid {
    is_smooth: bool,
    /// About x, y and z, if it is stated.
    rotation: Option<[Turn; 3]>,
    /// About z in the plane, and about each axis in a solid.
    moment: Vec<Formula>,
}

#[derive(Clone)]
enum Turn {
    Free,
    Held,
    /// In radians.
    Angle(Formula),
}

impl Rigid {
    /// `side` is the table of a side's conditions. There is none unless that side is rigid.
    pub fn read(side: &Table, names: Names, hypothesis: Hypothesis) -> Result<Option<Self>, Diagnostic> {
        let is_smooth = side.get("rigid").is_some_and(|entry| entry.text().is_ok_and(|text| text == "smooth"));
        let flag = |entry: &Entry| entry.flag().map_err(|error| error.help("or write `smooth`, for a platen"));
        let is_rigid = is_smooth || side.optional("rigid", flag)?.unwrap_or_default();
        if let Some(entry) = side.get("rotation").or(side.get("moment")) {
            if !is_rigid {
                return Err(entry.key_place().error("is for a rigid side").help("add `rigid: true`, or remove it"));
            } else if hypothesis == Hypothesis::Axisymmetric {
                return Err(entry
                    .key_place()
                    .error("cannot act on a body of revolution, whose rigid parts do not turn"));
            }
        }
        if is_smooth && hypothesis == Hypothesis::AntiPlane {
            return Err(side
                .required("rigid")?
                .error("cannot be `smooth` in anti-plane shear, which acts along each side"));
        }
        let is_solid = hypothesis == Hypothesis::Solid;
        let moment = match side.get("moment") {
            Some(entry) if is_solid => entry.triple(|component| uniform(component, names))?.to_vec(),
            Some(entry) => vec![uniform(entry, names)?],
            None => Vec::new(),
        };
        let mut rotation = side.optional("rotation", |entry| turns(entry, names, is_solid))?;
        if let Some(entry) = side.get("moment") {
            let turns = rotation.get_or_insert([Turn::Free, Turn::Free, Turn::Free]);
            let is_loaded = |formula: &Formula| formula.as_number() != Some(0.0);
            if turns
                .iter()
                .rev()
                .zip(moment.iter().rev())
                .any(|(turn, moment)| !matches!(turn, Turn::Free) && is_loaded(moment))
            {
                return Err(entry
                    .error("conflicts with `rotation`, which sets the same turn")
                    .help("keep one of the two"));
            }
        }
        Ok(is_rigid.then_some(Self { is_smooth, rotation, moment }))
    }

    /// Whether a displacement on the side must be one number, since it is that of the side as a whole.
    pub fn moves_as_a_whole(&self) -> bool {
        self.is_smooth || self.rotation.is_some()
    }

    pub fn sets_rotation(&self) -> bool {
        self.rotation.iter().flatten().any(|turn| !matches!(turn, Turn::Free))
    }

    pub fn formulas(&self) -> impl Iterator<Item = &Formula> {
        let angles = self.rotation.iter().flatten();
        angles.filter_map(|turn| if let Turn::Angle(angle) = turn { Some(angle) } else { None }).chain(&self.moment)
    }

    pub fn rigidity(&self, values: &[f64]) -> Rigidity {
        let angle = |turn: &Turn| match turn {
            Turn::Free => None,
            Turn::Held => Some(0.0),
            Turn::Angle(angle) => Some(angle.uniform_value(values)),
        };
        let mut moment = [0.0; 3];
        for (component, formula) in moment.iter_mut().rev().zip(self.moment.iter().rev()) {
            *component = formula.uniform_value(values);
        }
        let rotation = self.rotation.as_ref().map(|turns| turns.each_ref().map(angle));
        Rigidity { is_smooth: self.is_smooth, rotation, moment }
    }
}

fn turns(entry: &Entry, names: Names, is_solid: bool) -> Result<[Turn; 3], Diagnostic> {
    let turn = |entry: &Entry| match entry.text()? {
        "free" => Ok(Turn::Free),
        "held" => Ok(Turn::Held),
        _ => uniform(entry, names).map(Turn::Angle),
    };
    if is_solid && !entry.is_text() {
        return entry.triple(turn);
    }
    match turn(entry)? {
        Turn::Angle(_) if is_solid => Err(entry
            .error("needs an axis in a solid")
            .help("give three, about x, y and z, such as [held, free, 0.01]")),
        about_each if is_solid => Ok([about_each.clone(), about_each.clone(), about_each]),
        about_z => Ok([Turn::Free, Turn::Free, about_z]),
    }
}

fn uniform(entry: &Entry, names: Names) -> Result<Formula, Diagnostic> {
    let formula = Formula::read(entry, names)?;
    if formula.varies() { Err(entry.error("cannot vary along its side")) } else { Ok(formula) }
}
