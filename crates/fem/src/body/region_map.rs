//! The region of each cell, and the values of the nodal fields at each point.

use std::sync::Arc;

use tipfield_formula::{COORDINATES, FieldValue, Lanes};
use tipfield_mesh::element::{Basis, MAX_NODES, MappedPoint};
use tipfield_mesh::geometry::{interpolate_linearly, plus_scaled};
use tipfield_mesh::{CellBatch, CellPoint, Element, Face, Mesh, Point, Shape};

use super::{EvaluationPoint, Region, RegionError, RegionExtent};

/// A scalar field, given by its value at each node of a mesh.
pub type NodalField = Arc<[f64]>;

/// A mesh with the region of each cell, and with the nodal fields that have been solved for.
#[derive(Clone)]
pub struct RegionMap {
    pub mesh: Mesh,
    /// The index of the region of each cell. The list is empty if there is only one region.
    regions: Vec<u32>,
    fields: Vec<NodalField>,
}

impl RegionMap {
    /// Assigns each cell to a region. The first of `regions` takes the cells that no other region has. Fails if two
    /// other regions overlap.
    pub fn new(mesh: &Mesh, regions: &[Region], fields: &[NodalField]) -> Result<Self, RegionError> {
        let mut region_map = Self { mesh: mesh.clone(), regions: Vec::new(), fields: fields.to_vec() };
        if regions.len() > 1 {
            region_map.regions = vec![0; mesh.cells().len()];
        }
        for (index, region) in regions.iter().enumerate().skip(1) {
            let error_in_region = |cause| RegionError::new(index, cause);
            for cell in region_map.cells_in(&region.extent).map_err(error_in_region)? {
                let earlier = region_map.region_of(cell);
                if earlier != 0 && earlier != index {
                    let at = mesh.location(mesh.element(cell).centre());
                    let other = &regions[earlier].name;
                    return Err(error_in_region(format!(
                        "the regions `{other}` and `{}` overlap at {at}",
                        region.name
                    )));
                }
                region_map.regions[cell] = index as u32;
            }
        }
        Ok(region_map)
    }

    /// The cells in the extent of a region, or a message that says why they cannot be found.
    fn cells_in(&self, extent: &RegionExtent) -> Result<Vec<usize>, String> {
        let mut cells = Vec::new();
        match extent {
            RegionExtent::Remainder => {}
            RegionExtent::CellSet(name) => {
                let cell_set = self.mesh.cell_set(name).map_err(|error| error.to_string())?;
                cells.extend(cell_set.iter().map(|&cell| cell as usize));
            }
            RegionExtent::Over(profile) => {
                for cell in 0..self.mesh.cells().len() {
                    let centre = self.point(self.mesh.centre(cell));
                    let value = profile.at(&centre);
                    if value.is_nan() {
                        return Err(format!(
                            "`over` has no value at {}, the centre of a cell",
                            self.mesh.location(centre.at)
                        ));
                    }
                    cells.extend((value > 0.0).then_some(cell));
                }
            }
        }
        Ok(cells)
    }

    #[inline(always)]
    pub fn region_of(&self, cell: usize) -> usize {
        self.regions.get(cell).map_or(0, |&region| region as usize)
    }

    pub fn has_regions(&self) -> bool {
        !self.regions.is_empty()
    }

    pub fn fields(&self) -> &[NodalField] {
        &self.fields
    }

    pub fn with_fields(&self, fields: &[NodalField]) -> Self {
        Self { fields: fields.to_vec(), ..self.clone() }
    }

    /// The number of variables of a formula: the coordinates, and then the fields.
    pub(crate) fn variable_count(&self) -> usize {
        COORDINATES + self.fields.len()
    }

    /// The values of a variable at the nodes of a batch's cells.
    #[inline(always)]
    pub(crate) fn nodal_lanes(&self, batch: &CellBatch, variable: usize) -> [Lanes; MAX_NODES] {
        let mut values = [Lanes::ZERO; MAX_NODES];
        let field = variable.checked_sub(COORDINATES).map(|field| &self.fields[field]);
        for (lane, cell) in batch.lanes.into_iter().enumerate() {
            for (value, &node) in values.iter_mut().zip(self.mesh.cells()[cell as usize].nodes()) {
                value.0[lane] = field.map_or_else(|| self.mesh.nodes()[node as usize][variable], |f| f[node as usize]);
            }
        }
        values
    }

    /// Sets `values` to the variables at each of some points of a batch's cells, point after point. Only the `needed`
    /// variables are interpolated.
    #[inline(always)]
    pub(crate) fn interpolate(&self, batch: &CellBatch, bases: &[Basis], needed: &[usize], values: &mut Vec<Lanes>) {
        let count = self.variable_count();
        values.resize(count * bases.len(), Lanes::ZERO);
        for &variable in needed {
            let nodal = self.nodal_lanes(batch, variable);
            for (point, basis) in bases.iter().enumerate() {
                let mut change = Lanes::ZERO;
                for a in 1..batch.shape.nodes() {
                    change += (nodal[a] - nodal[0]) * basis.values[a];
                }
                values[point * count + variable] = nodal[0] + change;
            }
        }
    }

    /// The faces on material interfaces. Each face is listed twice, once for the cell on each side.
    pub fn interfaces(&self) -> Vec<Face> {
        let is_interface = |face: &Face| {
            self.mesh.opposite(*face).is_some_and(|other| self.regions[other.cell] != self.regions[face.cell])
        };
        (0..self.regions.len()).flat_map(|cell| self.mesh.faces_of(cell)).filter(is_interface).collect()
    }

    pub fn point(&self, CellPoint { cell, reference }: CellPoint) -> EvaluationPoint {
        let element = self.mesh.element(cell);
        self.point_in_element(cell, &element, &element.shape.basis(reference))
    }

    /// The points of a cell at which the range of a coefficient is checked, besides its Gauss points. Each lies just
    /// inside a corner, so a coefficient may reach a bound on the boundary, as a modulus that grows from zero does.
    pub fn points_inside_corners(&self, cell: usize) -> impl Iterator<Item = EvaluationPoint> {
        inside_corners(self.mesh.cells()[cell].shape).map(move |reference| self.point(CellPoint { cell, reference }))
    }

    /// The evaluation point in a cell, for a caller that already has the cell's `element` and the `basis` at the point.
    pub fn point_in_element(&self, cell: usize, element: &Element, basis: &Basis) -> EvaluationPoint {
        let map = element.map(basis);
        let value_of = |field: &NodalField| interpolate_field(element, basis, &map, field);
        EvaluationPoint {
            at: map.position,
            region: self.region_of(cell),
            fields: self.fields.iter().map(value_of).collect(),
        }
    }
}

/// The reference points of [`RegionMap::points_inside_corners`].
pub(super) fn inside_corners(shape: Shape) -> impl Iterator<Item = Point> {
    /// The fraction of the way from the corner to the centre of the cell.
    const INWARD_FRACTION: f64 = 1e-9;
    let corners = shape.reference_nodes()[..shape.corners()].iter();
    corners.map(move |&corner| interpolate_linearly(corner, shape.centre(), INWARD_FRACTION))
}

/// The value and the gradient of a nodal field at a point of a cell. Differences from the first node avoid the
/// cancellation of a small gradient in a large field.
#[inline(always)]
fn interpolate_field(element: &Element, basis: &Basis, map: &MappedPoint, field: &[f64]) -> FieldValue {
    /// A value below this fraction of the changes in the cell is round-off error. Where a field is prescribed to be zero,
    /// that noise would make the quadrature of a load refine without end.
    const ROUND_OFF: f64 = 1e-14;
    let first = field[element.nodes[0] as usize];
    let (mut value, mut largest_change) = (0.0, 0.0);
    let mut gradient = [0.0; 3];
    for (a, &node) in element.nodes.iter().enumerate().skip(1) {
        let change = field[node as usize] - first;
        value += basis.values[a] * change;
        largest_change = change.abs().max(largest_change);
        gradient = plus_scaled(gradient, change, basis.gradients[a]);
    }
    value += first;
    FieldValue {
        value: if value.abs() < ROUND_OFF * largest_change { 0.0 } else { value },
        gradient: map.gradient(gradient),
    }
}
