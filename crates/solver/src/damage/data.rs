//! The data of the damage equation in one step: its bounds, its sources, and its values at the Gauss points.

use std::sync::Arc;

use tipfield_fem::{DamageQuantity, EvaluationPoint, Profile, RegionMap};
use tipfield_mesh::element::{Basis, QuadratureRules};
use tipfield_mesh::geometry::Vector;
use tipfield_mesh::{FieldSpace, Location, Point, Shape};

use crate::diffusion::{dirichlet_values, initial_values, load_vector};
use crate::equations::{Equations, on_components};
use crate::problem::{BAND_DAMAGE, DAMAGE, Growth, Irreversibility, Step};
use crate::{Problem, ProblemError};

/// The largest number of corners of a cell.
pub(super) const MAX_CORNERS: usize = 8;
/// A given damage may leave the range from 0 to 1 by this round-off error.
const RANGE_TOLERANCE: f64 = 1e-12;

pub(crate) struct DamageData<'a> {
    pub(super) problem: &'a Problem,
    pub growth: Growth,
    pub space: FieldSpace<'a>,
    /// The damage at the start of the step.
    pub(super) earlier: Vec<f64>,
    /// The lower and the upper bound of each unknown. They are equal where the damage is prescribed.
    pub bounds: Vec<[f64; 2]>,
    /// Whether the initial damage is a formula that is zero at every node.
    pub(super) misses_initial: bool,
    /// The nodal loads of a manufactured solution.
    pub(super) sources: Vec<f64>,
    history: Arc<[f64]>,
    region_map: RegionMap,
    rules: QuadratureRules,
    /// For each shape of cell, the linear shape functions at its Gauss points.
    bases: [Vec<Basis>; Shape::ALL.len()],
    toughnesses: Vec<Profile>,
}

/// A Gauss point, with the shape functions of the damage.
pub(super) struct DamagePoint<'a> {
    pub values: &'a [f64],
    pub gradients: &'a [Vector],
    pub dx: f64,
    pub toughness: f64,
    pub at: Point,
}

impl<'a> DamageData<'a> {
    pub fn new(problem: &'a Problem, growth: Growth, step: &Step, gauss: usize) -> Result<Self, ProblemError> {
        let (field, space) = (&problem.diffusions[DAMAGE], problem.space_of(DAMAGE));
        let error = |cause| ProblemError::Field { name: field.name.clone(), cause };
        let (region_map, rules) = (problem.region_map()?, QuadratureRules::assembly(gauss));
        let earlier = space.select(&step.fields[DAMAGE].earlier);
        let checked = |what: &str, unknown: usize, value: f64| match value.clamp(0.0, 1.0) {
            within if (within - value).abs() <= RANGE_TOLERANCE => Ok(within),
            _ => {
                let at = problem.mesh.location_of(space.node_of(unknown));
                Err(error(format!("the {what} damage must lie from 0 to 1, but is {value} at {at}")))
            }
        };
        let mut bounds = Vec::with_capacity(earlier.len());
        let initial_values = initial_values(field, space, &region_map).map_err(error)?;
        let misses_initial = !field.initial.is_uniform() && initial_values.iter().all(|value| *value == 0.0);
        for (unknown, initial) in initial_values.into_iter().enumerate() {
            let initial = checked("initial", unknown, initial)?;
            if !step.growth.is_first && initial > earlier[unknown] + BAND_DAMAGE {
                return Err(error(format!(
                    "`initial` has a damage at {} that was not there at the start; it may not change with time, and the \
                     first mesh needs nodes in it",
                    problem.mesh.location_of(space.node_of(unknown))
                )));
            }
            bounds.push(match growth.irreversibility {
                Irreversibility::History => [initial, f64::INFINITY],
                Irreversibility::Bounds => [initial.max(earlier[unknown]).min(1.0), 1.0],
            });
        }
        for (unknown, value) in dirichlet_values(field, space, &region_map).map_err(error)? {
            bounds[unknown] = [checked("prescribed", unknown, value)?; 2];
        }
        let mut bases: [Vec<Basis>; Shape::ALL.len()] = Default::default();
        for shape in problem.mesh.cells().iter().map(|cell| cell.shape) {
            if bases[shape as usize].is_empty() {
                bases[shape as usize].extend(rules[shape].points.iter().map(|at| shape.linear().basis(*at)));
            }
        }
        Ok(Self {
            problem,
            growth,
            space,
            earlier,
            bounds,
            misses_initial,
            sources: space.restrict(load_vector(field, &region_map, problem.coordinates, &rules).map_err(error)?),
            history: step.growth.history.clone(),
            toughnesses: field.coefficients.conductivities.iter().cloned().map(Profile::from).collect(),
            region_map,
            rules,
            bases,
        })
    }

    pub(super) fn cells(&self) -> usize {
        self.problem.mesh.cells().len()
    }

    /// The unknowns at the corners of a cell.
    pub(super) fn unknowns_of(&self, cell: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
        let corners = self.problem.mesh.cells()[cell].corners().iter();
        corners.map(|&node| self.space.unknown_at(node as usize).unwrap_or_default())
    }

    pub(super) fn bases_of(&self, cell: usize) -> &[Basis] {
        &self.bases[self.problem.mesh.cells()[cell].shape as usize]
    }

    /// Calls `visit` with each Gauss point of a cell.
    #[inline(always)]
    pub(super) fn for_each_point(&self, cell: usize, mut visit: impl FnMut(&DamagePoint)) {
        let corners = self.problem.mesh.cells()[cell].shape.corners();
        let toughness = &self.toughnesses[self.region_map.region_of(cell)];
        let mut gradients = [[0.0; 3]; MAX_CORNERS];
        for (point, basis) in self.problem.cell_values(cell, &self.rules).points().zip(self.bases_of(cell)) {
            for (gradient, reference) in gradients.iter_mut().zip(&basis.gradients[..corners]) {
                *gradient = point.map.gradient(*reference);
            }
            visit(&DamagePoint {
                values: &basis.values[..corners],
                gradients: &gradients[..corners],
                dx: point.dx,
                toughness: toughness.at(&EvaluationPoint { at: point.map.position, ..EvaluationPoint::default() }),
                at: point.map.position,
            });
        }
    }

    /// The driving force that acts in the damage equation, given that of the present strain.
    pub fn acting(&self, mut driving_forces: Vec<f64>) -> Vec<f64> {
        for (force, largest) in driving_forces.iter_mut().zip(self.history.iter()) {
            *force = force.max(*largest);
        }
        driving_forces
    }
}

/// The value of a quantity at each Gauss point, cell after cell.
pub(super) fn at_gauss_points(
    equations: &Equations,
    quantity: DamageQuantity,
    u: &[Vector],
) -> Result<Vec<f64>, Location> {
    fn with<const C: usize>(
        equations: &Equations,
        quantity: DamageQuantity,
        u: &[Vector],
    ) -> Result<Vec<f64>, Location> {
        equations.assembler::<C>().at_gauss_points(quantity, u)
    }
    on_components!(equations, with(equations, quantity, u))
}

/// The driving force of the strain of `u` at each Gauss point. A negative value does no damage, so it counts as zero. The
/// error is a place at which there is no finite value.
pub(crate) fn driving_forces(equations: &Equations, u: &[Vector]) -> Result<Vec<f64>, Location> {
    let mut forces = at_gauss_points(equations, DamageQuantity::DrivingForce, u)?;
    if let Some(index) = forces.iter().position(|force| !force.is_finite()) {
        let mesh = &equations.problem.mesh;
        let mut cells_of_points = mesh
            .cells()
            .iter()
            .enumerate()
            .flat_map(|(cell, nodes)| std::iter::repeat_n(cell, equations.rules[nodes.shape].weights.len()));
        return Err(mesh.location(mesh.element(cells_of_points.nth(index).unwrap_or_default()).centre()));
    }
    forces.iter_mut().for_each(|force| *force = force.max(0.0));
    Ok(forces)
}
