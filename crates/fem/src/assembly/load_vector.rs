//! The right-hand side of a weak form: ∫ f Nₐ dx over cells, and ∫ t Nₐ ds over faces.

use std::array::from_fn;
use std::ops::Range;

use tipfield_algebra::{parallel, vector};
use tipfield_mesh::element::{Basis, FaceQuadraturePoint, LinePoint, MAX_NODES, QuadratureRules};
use tipfield_mesh::geometry::{Vector, bounds, distance, length, plus, plus_scaled, unit};
use tipfield_mesh::{CellPoint, Face, Location};

use crate::body::{EvaluationPoint, RegionMap};
use crate::quadrature::{CellValues, Coordinates, adapted_face_rule, face_rule};

/// The number of cells whose load is asked for in one call.
const CELLS_PER_CALL: usize = 64;
/// A load that varies is searched for narrow patches on at least this many intervals across the body.
const INTERVALS: f64 = 128.0;
const INTERVALS_IN_SOLID: f64 = 16.0;

/// A load per unit volume, at each of some points.
pub type VolumeLoad<'a, const N: usize> = &'a (dyn Fn(&[EvaluationPoint]) -> Vec<[f64; N]> + Sync);

/// A load per unit area.
pub struct SurfaceLoad<'a, const N: usize> {
    /// The load at a point, given the outward unit normal.
    pub density: &'a dyn Fn(&EvaluationPoint, Vector) -> [f64; N],
    /// Whether the load may jump or peak within a face, as a formula in the position can.
    pub may_jump: bool,
    /// Whether the cells on the two sides of an inner face each take half of the load.
    pub is_shared: bool,
}

/// A load at a quadrature point of a face.
pub struct SurfaceSample<const N: usize> {
    pub at: Location,
    pub normal: Vector,
    pub density: [f64; N],
}

/// The nodal loads of a field with `N` components: forces on a solid, or sources of a scalar that diffuses.
pub struct LoadVector<'a, const N: usize> {
    atlas: &'a RegionMap,
    coordinates: Coordinates,
    pub values: Vec<[f64; N]>,
}

impl<'a, const N: usize> LoadVector<'a, N> {
    pub fn zero(atlas: &'a RegionMap, coordinates: Coordinates) -> Self {
        Self { atlas, coordinates, values: vector::zeros(atlas.mesh.nodes().len()) }
    }

    /// Adds ∫ f Nₐ dx over the whole mesh. The error is a point at which the load is not finite.
    pub fn add_over_cells(&mut self, rules: &QuadratureRules, load: VolumeLoad<N>) -> Result<(), Location> {
        let cells = self.atlas.mesh.cells();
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
        let mesh = &self.atlas.mesh;
        let mut spots = Vec::new();
        let mut measures = Vec::new();
        for cell in cells.clone() {
            let values = CellValues::new(mesh, cell, rules, self.coordinates);
            for point in values.points() {
                spots.push(self.atlas.point_in_element(cell, &values.element, point.basis));
                measures.push(point.dx);
            }
        }
        let densities = load(&spots);
        if let Some(index) = densities.iter().position(|density| !length(*density).is_finite()) {
            return Err(mesh.location(spots[index].at));
        }
        let mut samples = densities.into_iter().zip(measures);
        let mut integrals = Vec::with_capacity(cells.len());
        for cell in &mesh.cells()[cells] {
            let mut of_cell = [[0.0; N]; MAX_NODES];
            for (basis, (density, dx)) in rules[cell.shape].bases.iter().zip(&mut samples) {
                add_at_point(&mut of_cell, basis, density, dx);
            }
            integrals.extend(&of_cell[..cell.shape.nodes()]);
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
        let mesh = &self.atlas.mesh;
        let element = mesh.element(face.cell);
        let fraction = if load.is_shared { mesh.face_weight(face) } else { 1.0 };
        let mut of_cell = [[0.0; N]; MAX_NODES];
        for FaceQuadraturePoint { reference, normal } in self.face_points(face, line, load) {
            let basis = element.shape.basis(reference);
            let spot = self.atlas.point_in_element(face.cell, &element, &basis);
            let thickness = self.coordinates.thickness(spot.at);
            if thickness != 0.0 {
                let density = resized(self.density_at(face, load, &spot, normal));
                check(SurfaceSample { at: mesh.location(spot.at), normal: unit(normal), density })?;
                add_at_point(&mut of_cell, &basis, density, fraction * length(normal) * thickness);
            }
        }
        self.scatter(element.nodes.iter(), &of_cell);
        Ok(())
    }

    /// The quadrature points of a load on a face.
    fn face_points(&self, face: Face, line: &[LinePoint], load: &SurfaceLoad<N>) -> Vec<FaceQuadraturePoint> {
        let mesh = &self.atlas.mesh;
        let element = mesh.element(face.cell);
        if !load.may_jump {
            return face_rule(&element, face.local, line);
        }
        let [low, high] = bounds(mesh.face_corners(face).map(|node| mesh.nodes()[node]));
        let across_body = if mesh.is_solid() { INTERVALS_IN_SOLID } else { INTERVALS };
        let intervals = (across_body * distance(low, high) / mesh.diameter()).ceil() as usize;
        let density = |&FaceQuadraturePoint { reference, normal }: &FaceQuadraturePoint| {
            self.density_at(face, load, &self.atlas.point(CellPoint { cell: face.cell, reference }), normal)
        };
        adapted_face_rule(&element, face.local, line, intervals, &density)
    }

    /// The load at a point of a face. On a crack it is the limit from within the face's own cell.
    fn density_at(&self, face: Face, load: &SurfaceLoad<N>, spot: &EvaluationPoint, normal: Vector) -> Vector {
        self.atlas
            .mesh
            .value_on_face(face, spot.at, |at| resized((load.density)(&spot.with_position(at), unit(normal))))
    }

    fn scatter<'n>(&mut self, nodes: impl Iterator<Item = &'n u32>, loads: &[[f64; N]]) {
        for (&node, load) in nodes.zip(loads) {
            self.values[node as usize] = plus(self.values[node as usize], *load);
        }
    }
}

fn add_at_point<const N: usize>(of_cell: &mut [[f64; N]], basis: &Basis, density: [f64; N], measure: f64) {
    for (nodal, shape_function) in of_cell.iter_mut().zip(basis.values) {
        *nodal = plus_scaled(*nodal, shape_function * measure, density);
    }
}

/// The leading components of `values`, with zeros for any that it lacks.
fn resized<const FROM: usize, const TO: usize>(values: [f64; FROM]) -> [f64; TO] {
    from_fn(|i| values.get(i).copied().unwrap_or_default())
}
