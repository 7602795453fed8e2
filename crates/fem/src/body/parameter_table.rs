//! The values of a region's varying parameters at the Gauss points of its cells.

use std::ops::Range;

use tipfield_algebra::parallel;
use tipfield_formula::{Lanes, vectorised};
use tipfield_mesh::element::{Basis, QuadratureRules};
use tipfield_mesh::{CellBatch, CellPoint, Location, Point, Shape};

use super::region_map::inside_corners;
use super::{MaterialAssignment, Profile, RegionError, RegionMap};

const CELLS_PER_TASK: usize = 1024;

/// The table of one region. It is empty if no parameter varies.
#[derive(Default)]
pub(super) struct ParameterTable {
    /// The values for each group of `CELLS_PER_TASK` consecutive cells of the mesh.
    parts: Vec<Part>,
}

#[derive(Default)]
struct Part {
    /// For each cell of the group, the indices of its values. They list the Gauss points for one parameter after another.
    ranges: Vec<Range<u32>>,
    values: Vec<f64>,
    /// The minimum and the maximum of each parameter. The list is empty if the region has none of these cells.
    extremes: Vec<[Extreme; 2]>,
}

#[derive(Clone, Copy)]
struct Extreme {
    value: f64,
    point: CellPoint,
}

/// A value of a parameter that is outside its range.
pub(super) struct ParameterError {
    pub at: Location,
    pub error: RegionError,
}

/// The data from which a table is computed.
pub(super) struct Tabulation<'a> {
    pub region: usize,
    pub assignment: &'a MaterialAssignment,
    pub region_map: &'a RegionMap,
    pub rules: &'a QuadratureRules,
}

impl ParameterTable {
    /// The values of the varying parameters in a cell of the region: all Gauss points for one parameter after another.
    #[inline(always)]
    pub fn of_cell(&self, cell: usize) -> &[f64] {
        let part = &self.parts[cell / CELLS_PER_TASK];
        let range = &part.ranges[cell % CELLS_PER_TASK];
        &part.values[range.start as usize..range.end as usize]
    }

    /// The Gauss points at which each varying parameter has its minimum and its maximum.
    pub fn extremes(&self) -> Vec<CellPoint> {
        let mut all = Vec::new();
        for part in &self.parts {
            for (column, extremes) in part.extremes.iter().enumerate() {
                widen(&mut all, column, *extremes);
            }
        }
        all.as_flattened().iter().map(|extreme| extreme.point).collect()
    }
}

impl Part {
    /// Includes the `values` of one parameter at the Gauss `points` of a batch's cells.
    fn widen_extremes(&mut self, column: usize, batch: &CellBatch, points: &[Point], values: &[Lanes]) {
        if self.extremes.get(column).is_some_and(|[min, max]| are_strictly_between(values, min.value, max.value)) {
            return;
        }
        for (lane, &cell) in batch.cells().iter().enumerate() {
            for (value, &reference) in values.iter().zip(points) {
                let extreme = Extreme { value: value.0[lane], point: CellPoint { cell: cell as usize, reference } };
                widen(&mut self.extremes, column, [extreme; 2]);
            }
        }
    }
}

fn are_strictly_between(values: &[Lanes], low: f64, high: f64) -> bool {
    vectorised(
        #[inline(always)]
        || values.iter().all(|value| (*value - low).all_positive() & (high - *value).all_positive()),
    )
}

/// Widens the range of one parameter in a list, which has the ranges of at least the parameters before it.
#[inline(always)]
fn widen(ranges: &mut Vec<[Extreme; 2]>, column: usize, [low, high]: [Extreme; 2]) {
    let Some([min, max]) = ranges.get_mut(column) else { return ranges.push([low, high]) };
    if low.value < min.value {
        *min = low;
    }
    if high.value >= max.value {
        *max = high;
    }
}

impl Tabulation<'_> {
    /// Computes the table. Fails if a value is outside its range at a Gauss point, or just inside a corner of a cell.
    pub fn table(&self) -> Result<ParameterTable, ParameterError> {
        if self.assignment.profiles().is_empty() {
            return Ok(ParameterTable::default());
        }
        let groups = parallel::ranges(self.region_map.mesh.cells().len(), CELLS_PER_TASK);
        Ok(ParameterTable {
            parts: parallel::map(groups, |cells| self.part(cells)).into_iter().collect::<Result<_, _>>()?,
        })
    }

    fn part(&self, cells: Range<usize>) -> Result<Part, ParameterError> {
        let profiles = self.assignment.profiles();
        let mut part = Part { ranges: vec![0..0; cells.len()], ..Part::default() };
        let in_region = cells.clone().filter(|&cell| self.region_map.region_of(cell) == self.region);
        let mut bases_by_shape: [Vec<Basis>; Shape::ALL.len()] = Default::default();
        let [mut variables, mut values] = [Vec::new(), Vec::new()];
        for batch in CellBatch::group(&self.region_map.mesh, in_region) {
            let rule = &self.rules[batch.shape];
            let bases = &mut bases_by_shape[batch.shape as usize];
            if bases.is_empty() {
                bases.extend(
                    rule.bases.iter().copied().chain(inside_corners(batch.shape).map(|at| batch.shape.basis(at))),
                );
            }
            values.clear();
            for (_, profile) in &profiles {
                self.evaluate(profile, &batch, bases, &mut variables, &mut values);
            }
            for (column, (&(index, _), values)) in profiles.iter().zip(values.chunks(bases.len())).enumerate() {
                self.check_range(index, &batch, bases, values)?;
                part.widen_extremes(column, &batch, &rule.points, &values[..rule.points.len()]);
            }
            for (lane, &cell) in batch.cells().iter().enumerate() {
                let start = part.values.len();
                for values in values.chunks(bases.len()) {
                    part.values.extend(values[..rule.points.len()].iter().map(|value| value.0[lane]));
                }
                part.ranges[cell as usize - cells.start] = start as u32..part.values.len() as u32;
            }
        }
        Ok(part)
    }

    /// Appends the value of a profile at each of some points of a batch's cells. `variables` is a workspace.
    fn evaluate(
        &self,
        profile: &Profile,
        batch: &CellBatch,
        bases: &[Basis],
        variables: &mut Vec<Lanes>,
        values: &mut Vec<Lanes>,
    ) {
        let region_map = self.region_map;
        let Some(tape) = profile.formula().map(|formula| formula.tape()) else {
            let at = |cell: usize, basis| region_map.point_in_element(cell, &region_map.mesh.element(cell), basis);
            let in_lanes = |basis| Lanes::from_fn(|lane| profile.at(&at(batch.lanes[lane] as usize, basis)));
            return values.extend(bases.iter().map(in_lanes));
        };
        let mut registers = tape.registers();
        vectorised(
            #[inline(always)]
            || {
                region_map.interpolate(batch, bases, &Vec::from_iter(tape.variables()), variables);
                for variables in variables.chunks(region_map.variable_count()) {
                    tape.run(&mut registers, variables);
                    values.push(tape.result(&registers, 0));
                }
            },
        );
    }

    /// Checks the `values` of the parameter at `index`, at the points of a batch's cells where `bases` were evaluated.
    fn check_range(
        &self,
        index: usize,
        batch: &CellBatch,
        bases: &[Basis],
        values: &[Lanes],
    ) -> Result<(), ParameterError> {
        let parameter = &self.assignment.law().definition().parameters[index];
        let range = parameter.range();
        if are_strictly_between(values, *range.start(), *range.end()) {
            return Ok(());
        }
        let mesh = &self.region_map.mesh;
        for (lane, &cell) in batch.cells().iter().enumerate() {
            for (value, basis) in values.iter().zip(bases).filter(|(value, _)| !range.contains(&value.0[lane])) {
                let at = mesh.location(mesh.element(cell as usize).map(basis).position);
                parameter.check(value.0[lane]).map_err(|cause| {
                    let cause = format!("{cause} at {at}");
                    ParameterError {
                        at,
                        error: RegionError { region: self.region, parameter: Some(parameter.name.clone()), cause },
                    }
                })?;
            }
        }
        Ok(())
    }
}
