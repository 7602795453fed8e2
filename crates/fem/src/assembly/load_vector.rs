//! The right-hand side of a weak form: ∫ f Nₐ dx over cells, and ∫ t Nₐ ds over faces.

use std::array::from_fn;
use std::ops::Range;

use tipfield_algebra::{parallel, vector};
use tipfield_mesh::element::{Basis, FaceQuadraturePoint, LinePoint, MAX_NODES, QuadratureRules};
use tipfield_mesh::geometry::{Vector, bounds, distance, length, plus, plus_scaled, unit};
use tipfield_mesh::{CellPoint, Face, Location};

use crate::body::{EvaluationPoint, RegionMap};
use crate::quadrature::{CellValues, Coordinates, adaptive_face_rule, face_rule};

/// The number of cells for which a volume load is evaluated in one call.
const CELLS_PER_CALL: usize = 64;
/// The minimum number of quadrature intervals across the body for a load that varies, so that narrow patches of load
/// are found.
const MIN_INTERVALS: f64 = 128.0;
const MIN_INTERVALS_IN_SOLID: f64 = 16.0;

/// A load per unit volume, at each of some points.
pub type VolumeLoad<'a, const N: usize> = &'a (dyn Fn(&[EvaluationPoint]) -> Vec<[f64; N]> + Sync);

/// A load per unit area.
pub struct SurfaceLoad<'a, const N: usize> {
    /// The load at a point, given the outward unit normal.
    pub density: &'a dyn Fn(&EvaluationPoint, Vector) -> [f64; N],
    /// Whether the load may have a discontinuity or a peak within a face, as a formula in the position can.
    pub may_jump: bool,
    /// Whether the cells on the two sides of an interior face each take half of the load.
    pub is_split_between_cells: bool,
}

/// A load at a quadrature point of a face.
pub struct SurfaceSample<const N: usize> {
    pub at: Location,
    pub normal: Vector,
    pub density: [f64; N],
}

/// The nodal loads of a field with `N` components: forces on a solid, or sources of a scalar that diffuses.
pub struct LoadVector<'a, const N: usize> {
    region_map: &'a RegionMap,
    coordinates: Coordinates,
    pub values: Vec<[f64; N]>,
}

impl<'a, const N: usize> LoadVector<'a, N> {
    pub fn zero(region_map: &'a RegionMap, coordinates: Coordinates) -> Self {
        Self { region_map, coordinates, values: vector::zeros(region_map.mesh.nodes().len()) }
    }

    /// Adds ∫ f Nₐ dx over the whole mesh. The error is a point at which the load is not finite.
    pub fn add_over_cells(&mut self, rules: &QuadratureRules, load: VolumeLoad<N>) -> Result<(), Location> {
        let cells = self.region_map.mesh.cells();
        let blocks = parallel::ranges(cells.len(), CELLS_PER_CALL);
        let integrals = parallel::map(&blocks, |block| self.integrate_cells(rules, load, block.clone()));
        for (block, integrals) in blocks.into_iter().zip(integrals) {
            self.scatter(cells[block].iter().flat_map(|cell| cell.nodes()), &integrals?);
        }
        Ok(())
    }

    /// ∫ f Nₐ dx for each node of each of some cells.
    fn integrate_cells(
        &self,
        rules: &QuadratureRules,
        load: VolumeLoad<N>,
        cells: Range<usize>,
    ) -> Result<Vec<[f64; N]>, Location> {
        let mesh = &self.region_map.mesh;
        let mut evaluation_points = Vec::new();
        let mut volumes = Vec::new();
        for cell in cells.clone() {
            let values = CellValues::new(mesh, cell, rules, self.coordinates);
            for point in values.points() {
                evaluation_points.push(self.region_map.point_in_element(cell, &values.element, point.basis));
                volumes.push(point.dx);
            }
        }
        let densities = load(&evaluation_points);
        if let Some(index) = densities.iter().position(|density| !length(*density).is_finite()) {
            return Err(mesh.location(evaluation_points[index].at));
        }
        let mut samples = densities.into_iter().zip(volumes);
        let mut integrals = Vec::with_capacity(cells.len());
        for cell in &mesh.cells()[cells] {
            let mut cell_loads = [[0.0; N]; MAX_NODES];
            for (basis, (density, dx)) in rules[cell.shape].bases.iter().zip(&mut samples) {
                add_at_point(&mut cell_loads, basis, density, dx);
            }
            integrals.extend(&cell_loads[..cell.shape.nodes()]);
        }
        Ok(integrals)
    }

    /// Adds ∫ t Nₐ ds over a face, with the rule `line` in each direction. `check` may reject the load at any point.
    pub fn add_over_face(
        &mut self,
        face: Face,
        line: &[LinePoint],
        load: &SurfaceLoad<N>,
        check: &dyn Fn(SurfaceSample<N>) -> Result<(), String>,
    ) -> Result<(), String> {
        let mesh = &self.region_map.mesh;
        let element = mesh.element(face.cell);
        let fraction = if load.is_split_between_cells { mesh.face_weight(face) } else { 1.0 };
        let mut cell_loads = [[0.0; N]; MAX_NODES];
        for FaceQuadraturePoint { reference, normal } in self.face_points(face, line, load) {
            let basis = element.shape.basis(reference);
            let point = self.region_map.point_in_element(face.cell, &element, &basis);
            let thickness = self.coordinates.thickness(point.at);
            if thickness != 0.0 {
                let density = resized(self.density_at(face, load, &point, normal));
                check(SurfaceSample { at: mesh.location(point.at), normal: unit(normal), density })?;
                add_at_point(&mut cell_loads, &basis, density, fraction * length(normal) * thickness);
            }
        }
        self.scatter(element.nodes.iter(), &cell_loads);
        Ok(())
    }

    /// The quadrature points of a load on a face.
    fn face_points(&self, face: Face, line: &[LinePoint], load: &SurfaceLoad<N>) -> Vec<FaceQuadraturePoint> {
        let mesh = &self.region_map.mesh;
        let element = mesh.element(face.cell);
        if !load.may_jump {
            return face_rule(&element, face.local, line);
        }
        let [low, high] = bounds(mesh.face_corners(face).map(|node| mesh.nodes()[node]));
        let across_body = if mesh.is_solid() { MIN_INTERVALS_IN_SOLID } else { MIN_INTERVALS };
        let intervals = (across_body * distance(low, high) / mesh.diameter()).ceil() as usize;
        let density = |&FaceQuadraturePoint { reference, normal }: &FaceQuadraturePoint| {
            self.density_at(face, load, &self.region_map.point(CellPoint { cell: face.cell, reference }), normal)
        };
        adaptive_face_rule(&element, face.local, line, intervals, &density)
    }

    /// The load at a point of a face. On a crack it is the limit from within the face's own cell.
    fn density_at(&self, face: Face, load: &SurfaceLoad<N>, point: &EvaluationPoint, normal: Vector) -> Vector {
        self.region_map
            .mesh
            .value_on_face(face, point.at, |at| resized((load.density)(&point.with_position(at), unit(normal))))
    }

    fn scatter<'n>(&mut self, nodes: impl Iterator<Item = &'n u32>, loads: &[[f64; N]]) {
        for (&node, load) in nodes.zip(loads) {
            self.values[node as usize] = plus(self.values[node as usize], *load);
        }
    }
}

fn add_at_point<const N: usize>(cell_loads: &mut [[f64; N]], basis: &Basis, density: [f64; N], dx: f64) {
    for (nodal, shape_function) in cell_loads.iter_mut().zip(basis.values) {
        *nodal = plus_scaled(*nodal, shape_function * dx, density);
    }
}

/// The leading components of `values`, with zeros for any that it lacks.
fn resized<const FROM: usize, const TO: usize>(values: [f64; FROM]) -> [f64; TO] {
    from_fn(|i| values.get(i).copied().unwrap_or_default())
}
