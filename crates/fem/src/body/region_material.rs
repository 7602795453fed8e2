//! The material of one region of a mesh, with its varying parameters tabulated at the Gauss points.

use tipfield_formula::{LANES, Lanes};
use tipfield_laws::Material;
use tipfield_mesh::CellPoint;
use tipfield_mesh::element::QuadratureRules;

use super::parameter_table::{ParameterError, ParameterTable, Tabulation};
use super::{MaterialAssignment, ParameterValue, Region, RegionError, RegionMap};

/// The material of one region, prepared for evaluation at the Gauss points of its cells.
pub struct RegionMaterial {
    pub assignment: MaterialAssignment,
    pub is_rigid: bool,
    /// The material at one point of the region, followed by the materials at the points where a parameter has its
    /// minimum or maximum.
    pub samples: Vec<Material>,
    /// The indices of the varying parameters among all parameters of the law.
    varying: Vec<usize>,
    table: ParameterTable,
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
            Self { assignment, is_rigid, samples: Vec::new(), varying, table: ParameterTable::default() };
        region_material.check_fixed_parameters(index)?;
        let tabulation = Tabulation { region: index, assignment: &region.assignment, region_map, rules };
        region_material.table = tabulation.table().map_err(|invalid| invalid.error)?;
        let mut sampled = region_material.table.extremes();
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

    /// A copy for a region map with other values of the fields. Its samples keep the present values.
    pub(super) fn with_region_map(
        &self,
        region: usize,
        region_map: &RegionMap,
        rules: &QuadratureRules,
    ) -> Result<Self, ParameterError> {
        Ok(Self {
            table: Tabulation { region, assignment: &self.assignment, region_map, rules }.table()?,
            assignment: self.assignment.clone(),
            is_rigid: self.is_rigid,
            samples: self.samples.clone(),
            varying: self.varying.clone(),
        })
    }

    /// All parameters of the law at each of `points` Gauss points, for the cell in each lane. The list is empty if no
    /// parameter varies.
    pub fn parameter_lanes(&self, cells: &[u32; LANES], points: usize) -> Vec<Lanes> {
        if !self.varies() {
            return Vec::new();
        }
        let base_values = self.material().parameters();
        let of_cells = cells.map(|cell| self.table.of_cell(cell as usize));
        let mut lanes = Vec::with_capacity(points * base_values.len());
        for q in 0..points {
            lanes.extend(base_values.iter().copied().map(Lanes::splat));
            for (column, index) in self.varying.iter().enumerate() {
                lanes[q * base_values.len() + index] = Lanes::from_fn(|lane| of_cells[lane][column * points + q]);
            }
        }
        lanes
    }
}
