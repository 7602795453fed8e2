//! The material of one region of a mesh, with its varying parameters tabulated at the Gauss points.

use tipfield_algebra::parallel;
use tipfield_formula::Lanes;
use tipfield_laws::Material;
use tipfield_mesh::CellPoint;
use tipfield_mesh::element::QuadratureRules;

use super::{EvaluationPoint, MaterialAssignment, ParameterValue, Profile, Region, RegionError, RegionMap};

const CELLS_PER_TASK: usize = 1024;

/// The material of one region, prepared for evaluation at the Gauss points of its cells.
pub struct RegionMaterial {
    pub assignment: MaterialAssignment,
    pub is_rigid: bool,
    /// The material at one point of the region, followed by the materials at the points where a parameter has its
    /// minimum or maximum.
    pub samples: Vec<Material>,
    /// The indices of the varying parameters among all parameters of the law.
    varying: Vec<usize>,
    /// The values of the varying parameters at each Gauss point of each cell in turn.
    table: Vec<f64>,
    /// For each cell of the mesh, the index in `table` at which its values start.
    starts: Vec<usize>,
}

impl RegionMaterial {
    /// Tabulates and checks the parameters of a region. `index` is the index of the region in the problem, and
    /// `first_cell` is one of its cells.
    pub fn new(
        region: &Region,
        index: usize,
        first_cell: usize,
        region_map: &RegionMap,
        rules: &QuadratureRules,
    ) -> Result<Self, RegionError> {
        let Region { assignment, is_rigid, .. } = region.clone();
        let varying = assignment.profiles().iter().map(|(index, _)| *index).collect();
        let mut region_material =
            Self { assignment, is_rigid, samples: Vec::new(), varying, table: Vec::new(), starts: Vec::new() };
        region_material.check_fixed_parameters(index)?;
        let mut sampled = Vec::new();
        if region_material.varies() {
            let cells: Vec<usize> =
                (0..region_map.mesh.cells().len()).filter(|&cell| region_map.region_of(cell) == index).collect();
            region_material.tabulate(&cells, region_map, rules)?;
            sampled = region_material.extremes(&cells, region_map, rules);
        }
        let shape = region_map.mesh.cells()[first_cell].shape;
        sampled.insert(0, CellPoint { cell: first_cell, reference: rules[shape].points[0] });
        for point in sampled.into_iter().map(|cell_point| region_map.point(cell_point)) {
            let error_at_point =
                |error| RegionError::new(index, format!("{error}, at {}", region_map.mesh.location(point.at)));
            let material = region_material.assignment.material_at(&point).map_err(error_at_point)?;
            if region_material.samples.iter().all(|known| known.parameters() != material.parameters()) {
                region_material.samples.push(material);
            }
        }
        Ok(region_material)
    }

    fn check_fixed_parameters(&self, region: usize) -> Result<(), RegionError> {
        let MaterialAssignment::Varying { law, parameters, .. } = &self.assignment else { return Ok(()) };
        for (parameter, given) in law.definition().parameters.iter().zip(parameters) {
            if let ParameterValue::Fixed(value) = given {
                let name = || Some(parameter.name.clone());
                parameter.check(*value).map_err(|cause| RegionError { region, parameter: name(), cause })?;
            }
        }
        Ok(())
    }

    pub fn varies(&self) -> bool {
        !self.varying.is_empty()
    }

    /// The material at one point of the region. It can evaluate the law at any other point, given the parameters of
    /// that point.
    pub fn material(&self) -> &Material {
        &self.samples[0]
    }

    fn tabulate(
        &mut self,
        cells: &[usize],
        region_map: &RegionMap,
        rules: &QuadratureRules,
    ) -> Result<(), RegionError> {
        let of_cells = |cells: &[usize]| tabulate_cells(&self.assignment, cells, region_map, rules);
        for values in parallel::map(cells.chunks(CELLS_PER_TASK), of_cells) {
            self.table.append(&mut values?);
        }
        self.starts = vec![0; region_map.mesh.cells().len()];
        let mut start = 0;
        for &cell in cells {
            self.starts[cell] = start;
            start += rules[region_map.mesh.cells()[cell].shape].points.len() * self.varying.len();
        }
        Ok(())
    }

    /// The Gauss points at which each varying parameter has its minimum and its maximum.
    fn extremes(&self, cells: &[usize], region_map: &RegionMap, rules: &QuadratureRules) -> Vec<CellPoint> {
        let gauss_points_in = |&cell: &usize| {
            rules[region_map.mesh.cells()[cell].shape]
                .points
                .iter()
                .map(move |&reference| CellPoint { cell, reference })
        };
        let mut extremes = Vec::new();
        for column in 0..self.varying.len() {
            let rows = || cells.iter().flat_map(gauss_points_in).zip(self.table.chunks(self.varying.len()));
            let by_value = |a: &(CellPoint, &[f64]), b: &(CellPoint, &[f64])| a.1[column].total_cmp(&b.1[column]);
            extremes.extend([rows().min_by(by_value), rows().max_by(by_value)].into_iter().flatten().map(|row| row.0));
        }
        extremes
    }

    /// All parameters of the law at each of `points` Gauss points, for the cell in each lane. The list is empty if no
    /// parameter varies.
    pub fn parameter_lanes(&self, cells: &[u32], points: usize) -> Vec<Lanes> {
        if !self.varies() {
            return Vec::new();
        }
        let base_values = self.material().parameters();
        let mut lanes = Vec::with_capacity(points * base_values.len());
        for q in 0..points {
            lanes.extend(base_values.iter().copied().map(Lanes::splat));
            for (column, index) in self.varying.iter().enumerate() {
                let offset = q * self.varying.len() + column;
                lanes[q * base_values.len() + index] =
                    Lanes::from_fn(|lane| self.table[self.starts[cells[lane] as usize] + offset]);
            }
        }
        lanes
    }
}

/// The values of the varying parameters at the Gauss points of some cells. Fails if a value is outside its range.
fn tabulate_cells(
    assignment: &MaterialAssignment,
    cells: &[usize],
    region_map: &RegionMap,
    rules: &QuadratureRules,
) -> Result<Vec<f64>, RegionError> {
    let profiles = assignment.profiles();
    let checked = |&(index, profile): &(usize, &Profile), point: &EvaluationPoint| {
        let parameter = &assignment.law().definition().parameters[index];
        let value = profile.at(point);
        parameter.check(value).map(|()| value).map_err(|cause| RegionError {
            region: point.region,
            parameter: Some(parameter.name.clone()),
            cause: format!("{cause} at {}", region_map.mesh.location(point.at)),
        })
    };
    let mut values = Vec::new();
    for &cell in cells {
        let element = region_map.mesh.element(cell);
        let shape = element.shape;
        for basis in &rules[shape].bases {
            let point = region_map.point_in_element(cell, &element, basis);
            for profile in &profiles {
                values.push(checked(profile, &point)?);
            }
        }
        for point in region_map.points_inside_corners(cell) {
            profiles.iter().try_for_each(|profile| checked(profile, &point).map(|_| ()))?;
        }
    }
    Ok(values)
}
