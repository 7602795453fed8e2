//! Geometry that depends on constants: numbers that are formulas, and the variants of a mesh or a probe in a sweep.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::ops::RangeInclusive;

use tipfield_formula::{Formula, Names};
use tipfield_input::{Diagnostic, Entry};
use tipfield_mesh::geometry::in_plane;
use tipfield_mesh::{Mesh, Point};
use tipfield_results::text::assignments;

use crate::Values;
use crate::formulas::is_formula;
use crate::sweep::Sweep;

/// A formula for a count may differ from a whole number by this relative round-off error.
const WHOLE_NUMBER_TOLERANCE: f64 = 1e-9;

/// The indices of some parameters and constants.
pub(crate) type NameSet = BTreeSet<usize>;

/// Reads numbers that may be formulas, at one point of a sweep. It records the names that the formulas use.
pub(crate) struct Numbers {
    values: Values,
    used: RefCell<NameSet>,
}

impl Numbers {
    pub fn new(values: Values) -> Self {
        Self { values, used: RefCell::default() }
    }

    pub fn values(&self) -> Vec<f64> {
        self.values.values().copied().collect()
    }

    pub fn value_of(&self, name: &str) -> Option<f64> {
        let (index, _, value) = self.values.get_full(name)?;
        self.used.borrow_mut().insert(index);
        Some(*value)
    }

    /// Reads a formula that may depend on the position.
    pub fn formula(&self, entry: &Entry, has_z: bool) -> Result<Formula, Diagnostic> {
        let names = Vec::from_iter(self.values.keys().map(String::as_str));
        let formula = Formula::read(entry, Names { parameters: &names, fields: &[], has_z })?;
        self.used.borrow_mut().extend((0..names.len()).filter(|&index| formula.uses(index)));
        Ok(formula)
    }

    pub fn number(&self, entry: &Entry) -> Result<f64, Diagnostic> {
        if !is_formula(entry) {
            return entry.number();
        }
        let formula = self.formula(entry, false)?;
        if formula.varies() {
            return Err(entry.error("cannot depend on x or y"));
        }
        let value = formula.uniform_value(&self.values());
        if value.is_finite() { Ok(value) } else { Err(entry.error("has no finite value")) }
    }

    pub fn positive(&self, entry: &Entry) -> Result<f64, Diagnostic> {
        let value = self.number(entry)?;
        if value > 0.0 { Ok(value) } else { Err(entry.error(format!("must be above 0, and is {value}"))) }
    }

    pub fn count(&self, entry: &Entry, range: RangeInclusive<usize>) -> Result<usize, Diagnostic> {
        if !is_formula(entry) {
            return entry.count(range);
        }
        let value = self.number(entry)?;
        let whole = value.round();
        if (value - whole).abs() <= WHOLE_NUMBER_TOLERANCE * whole && range.contains(&(whole as usize)) {
            return Ok(whole as usize);
        }
        let (minimum, maximum) = range.into_inner();
        Err(entry.error(format!("must be a whole number from {minimum} to the limit of {maximum}, and is {value}")))
    }

    /// Reads a point that has as many coordinates as a body has dimensions.
    pub fn point(&self, entry: &Entry, is_solid: bool) -> Result<Point, Diagnostic> {
        let number = |entry: &Entry| self.number(entry);
        if is_solid { entry.triple(number) } else { entry.pair(number).map(in_plane) }
    }

    pub fn point_of(&self, entry: &Entry, mesh: &Mesh) -> Result<Point, Diagnostic> {
        self.point(entry, mesh.is_solid())
    }
}

/// A part of a case that may differ between the points of its sweep. Points share a variant if they agree in all the
/// names that it uses.
#[derive(Clone)]
pub(crate) struct Variants<T> {
    pub distinct: Vec<T>,
    /// The index in `distinct` for each point of the sweep.
    pub index_of_point: Vec<usize>,
    pub used: NameSet,
}

impl<T> Variants<T> {
    /// Calls `read` with the first sweep point of each variant. The variants also depend on the `inherited` names.
    pub fn read(
        sweep: &Sweep,
        inherited: &NameSet,
        mut read: impl FnMut(usize, &Numbers) -> Result<T, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let mut variants = Self { distinct: Vec::new(), index_of_point: Vec::new(), used: inherited.clone() };
        let mut index_of_values = HashMap::new();
        for point in 0..sweep.points.len() {
            let numbers = Numbers::new(sweep.fixed_values_at(point));
            let key = |used: &NameSet| Vec::from_iter(used.iter().map(|&index| numbers.values[index].to_bits()));
            if let Some(&known) = index_of_values.get(&key(&variants.used)) {
                variants.index_of_point.push(known);
                continue;
            }
            let variant = read(point, &numbers);
            variants.used.extend(numbers.used.take());
            index_of_values.insert(key(&variants.used), variants.distinct.len());
            variants.index_of_point.push(variants.distinct.len());
            variants.distinct.push(variant.map_err(|error| variants.at_point(error, sweep, point))?);
        }
        Ok(variants)
    }

    pub fn first(&self) -> &T {
        &self.distinct[0]
    }

    pub fn at(&self, point: usize) -> &T {
        &self.distinct[self.index_of_point[point]]
    }

    /// Applies a check to each variant but the first.
    pub fn check_others(&self, sweep: &Sweep, check: impl Fn(&T) -> Result<(), Diagnostic>) -> Result<(), Diagnostic> {
        let mut checked = 1;
        for (point, &index) in self.index_of_point.iter().enumerate() {
            if index == checked {
                check(&self.distinct[index]).map_err(|error| self.at_point(error, sweep, point))?;
                checked += 1;
            }
        }
        Ok(())
    }

    /// The swept values of a point on which the variants depend.
    pub fn swept_values(&self, sweep: &Sweep, point: usize) -> Values {
        let mut swept = sweep.points[point].clone();
        swept.retain(|name, _| sweep.values.get_index_of(name).is_some_and(|index| self.used.contains(&index)));
        swept
    }

    fn at_point(&self, error: Diagnostic, sweep: &Sweep, point: usize) -> Diagnostic {
        let swept = self.swept_values(sweep, point);
        if swept.is_empty() { error } else { error.with_context(format!("at {}", assignments(&swept))) }
    }
}
