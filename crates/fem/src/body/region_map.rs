//! What lies where: the region of each cell, and the fields at each point.

use std::sync::Arc;

use tipfield_formula::FieldValue;
use tipfield_mesh::element::{Basis, MappedPoint};
use tipfield_mesh::geometry::{interpolate_linearly, plus_scaled};
use tipfield_mesh::{CellPoint, Element, Face, Mesh};

use super::{EvaluationPoint, Region, RegionError, RegionExtent};

/// A scalar field, by its value at each node of a mesh.
pub type NodalField = Arc<[f64]>;

#[derive(Clone)]
pub struct RegionMap {
    pub mesh: Mesh,
    /// Of each cell. It is empty if the first region is the only one.
    regions: Vec<u32>,
    fields: Vec<NodalField>,
}

impl RegionMap {
    /// The first of `regions` is the rest of the body. No two others may share a cell.
    pub fn new(mesh: &Mesh, regions: &[Region], fields: &[NodalField]) -> Result<Self, RegionError> {
        let mut atlas = Self { mesh: mesh.clone(), regions: Vec::new(), fields: fields.to_vec() };
        if regions.len() > 1 {
            atlas.regions = vec![0; mesh.cells().len()];
        }
        for (index, region) in regions.iter().enumerate().skip(1) {
            let refuse = |cause| RegionError::new(index, cause);
            for cell in atlas.cells_in(&region.extent).map_err(refuse)? {
                let earlier = atlas.region_of(cell);
                if earlier != 0 && earlier != index {
                    let at = mesh.location(mesh.element(cell).centre());
                    let other = &regions[earlier].name;
                    return Err(refuse(format!("the regions `{other}` and `{}` overlap at {at}", region.name)));
                }
                atlas.regions[cell] = index as u32;
            }
        }
        Ok(atlas)
    }

    /// The error is the cause.
    fn cells_in(&self, extent: &RegionExtent) -> Result<Vec<usize>, String> {
        let mut cells = Vec::new();
        match extent {
            RegionExtent::Remainder => {}
            RegionExtent::CellSet(name) => {
                let zone = self.mesh.cell_set(name).map_err(|error| error.to_string())?;
                cells.extend(zone.iter().map(|&cell| cell as usize));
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

    pub(crate) fn field_count(&self) -> usize {
        self.fields.len()
    }

    /// The faces between two regions, from both sides.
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
        /// The fraction of the way from the corner to the centre of the cell.
        const INSIDE: f64 = 1e-9;
        let shape = self.mesh.cells()[cell].shape;
        let corners = shape.reference_nodes()[..shape.corners()].iter();
        corners.map(move |&corner| {
            self.point(CellPoint { cell, reference: interpolate_linearly(corner, shape.centre(), INSIDE) })
        })
    }

    /// The same, where the cell's `element` and the `basis` at the point are at hand.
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

/// The value and the gradient of a nodal field at a point of a cell. Differences from the first node keep the digits of a
/// small gradient in a large field.
#[inline(always)]
pub fn interpolate_field(element: &Element, basis: &Basis, map: &MappedPoint, field: &[f64]) -> FieldValue {
    let first = field[element.nodes[0] as usize];
    let mut change = 0.0;
    let mut gradient = [0.0; 3];
    for (a, &node) in element.nodes.iter().enumerate().skip(1) {
        change += basis.values[a] * (field[node as usize] - first);
        gradient = plus_scaled(gradient, field[node as usize] - first, basis.gradients[a]);
    }
    FieldValue { value: first + change, gradient: map.gradient(gradient) }
}
