//! A region on a mesh, with the parameters that vary worked out at its Gauss points.

use tipfield_algebra::parallel;
use tipfield_formula::Lanes;
use tipfield_laws::Material;
use tipfield_mesh::CellPoint;
use tipfield_mesh::element::QuadratureRules;

use super::{EvaluationPoint, MaterialAssignment, ParameterValue, Profile, Region, RegionError, RegionMap};

const CELLS_A_TASK: usize = 1024;

pub struct RegionMaterial {
    pub assignment: MaterialAssignment,
    pub is_rigid: bool,
    /// Its material at one point, and then wherever a parameter is least or greatest.
    pub samples: Vec<Material>,
    /// The places among the law's parameters of those that vary.
    varying: Vec<usize>,
    /// Their values at each Gauss point of each cell in turn, and where those of each cell of the mesh begin.
    table: Vec<f64>,
    starts: Vec<usize>,
}

impl RegionMaterial {
    /// `index` is the region's place in the problem, and `first` is one of its cells.
    pub fn new(
        region: &Region,
        index: usize,
        first: usize,
        atlas: &RegionMap,
        rules: &QuadratureRules,
    ) -> Result<Self, RegionError> {
        let Region { assignment: filling, is_rigid, .. } = region.clone();
        let varying = filling.profiles().iter().map(|(place, _)| *place).collect();
        let mut part =
            Self { assignment: filling, is_rigid, samples: Vec::new(), varying, table: Vec::new(), starts: Vec::new() };
        part.check_fixed_parameters(index)?;
        let mut sampled = Vec::new();
        if part.varies() {
            let cells: Vec<usize> =
                (0..atlas.mesh.cells().len()).filter(|&cell| atlas.region_of(cell) == index).collect();
            part.tabulate(&cells, atlas, rules)?;
            sampled = part.extremes(&cells, atlas, rules);
        }
        let shape = atlas.mesh.cells()[first].shape;
        sampled.insert(0, CellPoint { cell: first, reference: rules[shape].points[0] });
        for spot in sampled.into_iter().map(|site| atlas.point(site)) {
            let refuse = |error| RegionError::new(index, format!("{error}, at {}", atlas.mesh.location(spot.at)));
            let material = part.assignment.material_at(&spot).map_err(refuse)?;
            if part.samples.iter().all(|known| known.parameters() != material.parameters()) {
                part.samples.push(material);
            }
        }
        Ok(part)
    }

    fn check_fixed_parameters(&self, region: usize) -> Result<(), RegionError> {
        let MaterialAssignment::Varying { law, parameters, .. } = &self.assignment else { return Ok(()) };
        for (parameter, setting) in law.definition().parameters.iter().zip(parameters) {
            if let ParameterValue::Fixed(value) = setting {
                let name = || Some(parameter.name.clone());
                parameter.check(*value).map_err(|cause| RegionError { region, parameter: name(), cause })?;
            }
        }
        Ok(())
    }

    pub fn varies(&self) -> bool {
        !self.varying.is_empty()
    }

    /// The one that answers for all, given their parameters.
    pub fn material(&self) -> &Material {
        &self.samples[0]
    }

    fn tabulate(&mut self, cells: &[usize], atlas: &RegionMap, rules: &QuadratureRules) -> Result<(), RegionError> {
        let of_cells = |cells: &[usize]| values_in(&self.assignment, cells, atlas, rules);
        for values in parallel::map(cells.chunks(CELLS_A_TASK), of_cells) {
            self.table.append(&mut values?);
        }
        self.starts = vec![0; atlas.mesh.cells().len()];
        let mut start = 0;
        for &cell in cells {
            self.starts[cell] = start;
            start += rules[atlas.mesh.cells()[cell].shape].points.len() * self.varying.len();
        }
        Ok(())
    }

    /// The Gauss points at which each parameter that varies is least and greatest.
    fn extremes(&self, cells: &[usize], atlas: &RegionMap, rules: &QuadratureRules) -> Vec<CellPoint> {
        let sites_in = |&cell: &usize| {
            rules[atlas.mesh.cells()[cell].shape].points.iter().map(move |&reference| CellPoint { cell, reference })
        };
        let mut extremes = Vec::new();
        for column in 0..self.varying.len() {
            let rows = || cells.iter().flat_map(sites_in).zip(self.table.chunks(self.varying.len()));
            let by_value = |a: &(CellPoint, &[f64]), b: &(CellPoint, &[f64])| a.1[column].total_cmp(&b.1[column]);
            extremes.extend([rows().min_by(by_value), rows().max_by(by_value)].into_iter().flatten().map(|row| row.0));
        }
        extremes
    }

    /// All the law's parameters at each of so many Gauss points, for the cell in each lane. There are none if none varies.
    pub fn parameter_lanes(&self, cells: &[u32], points: usize) -> Vec<Lanes> {
        if !self.varies() {
            return Vec::new();
        }
        let own = self.material().parameters();
        let mut lanes = Vec::with_capacity(points * own.len());
        for q in 0..points {
            lanes.extend(own.iter().copied().map(Lanes::splat));
            for (column, place) in self.varying.iter().enumerate() {
                let offset = q * self.varying.len() + column;
                lanes[q * own.len() + place] =
                    Lanes::from_fn(|lane| self.table[self.starts[cells[lane] as usize] + offset]);
            }
        }
        lanes
    }
}

/// The rows of the table for some cells.
fn values_in(
    filling: &MaterialAssignment,
    cells: &[usize],
    atlas: &RegionMap,
    rules: &QuadratureRules,
) -> Result<Vec<f64>, RegionError> {
    let profiles = filling.profiles();
    let checked = |&(place, profile): &(usize, &Profile), spot: &EvaluationPoint| {
        let parameter = &filling.law().definition().parameters[place];
        let value = profile.at(spot);
        parameter.check(value).map(|()| value).map_err(|cause| RegionError {
            region: spot.region,
            parameter: Some(parameter.name.clone()),
            cause: format!("{cause} at {}", atlas.mesh.location(spot.at)),
        })
    };
    let mut values = Vec::new();
    for &cell in cells {
        let element = atlas.mesh.element(cell);
        let shape = element.shape;
        for basis in &rules[shape].bases {
            let spot = atlas.point_in_element(cell, &element, basis);
            for profile in &profiles {
                values.push(checked(profile, &spot)?);
            }
        }
        for spot in atlas.points_inside_corners(cell) {
            profiles.iter().try_for_each(|profile| checked(profile, &spot).map(|_| ()))?;
        }
    }
    Ok(values)
}
