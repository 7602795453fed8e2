//! The gather step: the fields, their coefficients and their shape functions at the Gauss points of a batch of cells.

use tipfield_formula::{COORDINATES, Lanes, vectorised};
use tipfield_laws::{CoupledPoint, CouplingRegisters, Linearised, MAX_COUPLED_FIELDS, Need, ZZ};
use tipfield_mesh::element::{MAX_NODES, QuadratureRule};
use tipfield_mesh::{CellBatch, Location, Shape};

use super::{DiffusionForm, FieldLaws};
use crate::assembly::GaussPoints;
use crate::assembly::gather::gather_geometry;
use crate::assembly::weak_form::NodalVectors;

/// The largest number of corners of a cell.
const MAX_CORNERS: usize = 8;

/// The Gauss points of a batch of cells.
pub(super) struct FieldPoints<const C: usize> {
    /// The geometry, and the state of the solid if the fields are coupled to it.
    pub solid: GaussPoints<C>,
    pub at: Vec<FieldPoint<C>>,
    /// The values of each unknown field at the nodes.
    pub nodal: Vec<[Lanes; MAX_NODES]>,
    /// The shape functions of a linear field in quadratic cells. The list is empty for any other field.
    linear_shapes: Vec<LinearShapes>,
    variables: Vec<Lanes>,
    registers: Vec<CouplingRegisters>,
}

#[derive(Clone, Default)]
pub(super) struct FieldPoint<const C: usize> {
    pub values: [Lanes; MAX_COUPLED_FIELDS],
    pub gradients: [[Lanes; 3]; MAX_COUPLED_FIELDS],
    pub coupled: CoupledPoint<C>,
}

#[derive(Clone, Default)]
struct LinearShapes {
    values: [f64; MAX_CORNERS],
    gradients: [[Lanes; 3]; MAX_CORNERS],
}

/// The shape functions of the fields at one point.
pub(super) struct Shapes<'a> {
    pub values: &'a [f64],
    pub gradients: &'a [[Lanes; 3]],
}

impl<const C: usize> FieldPoint<C> {
    #[inline(always)]
    pub fn content(&self, field: usize) -> &Linearised<C> {
        &self.coupled.scalars[2 * field]
    }

    #[inline(always)]
    pub fn conductivity(&self, field: usize) -> &Linearised<C> {
        &self.coupled.scalars[2 * field + 1]
    }
}

impl<const C: usize> FieldPoints<C> {
    pub fn new(laws: &FieldLaws<C>) -> Self {
        Self {
            solid: GaussPoints::default(),
            at: Vec::new(),
            nodal: Vec::new(),
            linear_shapes: Vec::new(),
            variables: Vec::new(),
            registers: laws.regions.iter().map(|coupling| coupling.registers()).collect(),
        }
    }

    /// The shape functions at point `q` of a rule, for a field's element with this number of `nodes`.
    #[inline(always)]
    pub fn shapes<'a>(&'a self, rule: &'a QuadratureRule, q: usize, nodes: usize) -> Shapes<'a> {
        match self.linear_shapes.get(q) {
            Some(linear) => Shapes { values: &linear.values[..nodes], gradients: &linear.gradients[..nodes] },
            None => Shapes { values: &rule.bases[q].values[..nodes], gradients: &self.solid.gradients[q][..nodes] },
        }
    }
}

impl LinearShapes {
    /// A linear shape function is the combination of the quadratic ones that has its values at their nodes.
    #[inline(always)]
    fn set(&mut self, shape: Shape, values: &[f64], gradients: &NodalVectors) {
        let corners = shape.corners();
        self.values[..corners].copy_from_slice(&values[..corners]);
        self.gradients[..corners].copy_from_slice(&gradients[..corners]);
        for a in corners..shape.nodes() {
            let weight = 1.0 / shape.corners_of_node(a).len() as f64;
            for &corner in shape.corners_of_node(a) {
                self.values[corner] += weight * values[a];
                for k in 0..shape.dimension() {
                    self.gradients[corner][k] += gradients[a][k] * weight;
                }
            }
        }
    }
}

impl<const U: usize, const C: usize> DiffusionForm<'_, U, C> {
    /// Evaluates the fields and their coefficients, with the derivatives if the tangent is needed.
    #[inline(never)]
    pub(super) fn gather(&self, batch: &CellBatch, need: Need, points: &mut FieldPoints<C>) -> Result<(), Location> {
        let rule = &self.rules[batch.shape];
        match self.deformation {
            Some(deformation) => {
                deformation.assembler.gather(batch, deformation.u, need, &mut points.solid)?;
                for state in points.solid.states.iter_mut().filter(|_| deformation.has_initial_thickness) {
                    state.strain[ZZ] = Lanes::ZERO;
                }
            }
            None => gather_geometry(&self.region_map.mesh, batch, rule, self.coordinates, &mut points.solid),
        }
        points.at.resize_with(rule.weights.len(), FieldPoint::default);
        vectorised(
            #[inline(always)]
            || {
                self.interpolate_fields(batch, points);
                self.evaluate_coefficients(batch, need, points);
                self.check_coefficients(batch, points)
            },
        )
    }

    #[inline(always)]
    fn interpolate_fields(&self, batch: &CellBatch, points: &mut FieldPoints<C>) {
        let rule = &self.rules[batch.shape];
        let shape = self.space.shape(batch.shape);
        if shape != batch.shape {
            points.linear_shapes.resize_with(rule.bases.len(), LinearShapes::default);
            for (q, linear) in points.linear_shapes.iter_mut().enumerate() {
                linear.set(batch.shape, &rule.bases[q].values, &points.solid.gradients[q]);
            }
        }
        points.nodal.clear();
        for field in self.unknown_fields() {
            points.nodal.push(self.region_map.nodal_lanes(batch, COORDINATES + field));
        }
        for field in 0..points.nodal.len() {
            for q in 0..rule.bases.len() {
                let Shapes { values, gradients } = points.shapes(rule, q, shape.nodes());
                // Differences from the first node avoid the cancellation of a small gradient in a large field.
                let nodal = &points.nodal[field];
                let mut change = Lanes::ZERO;
                let mut gradient = [Lanes::ZERO; 3];
                for a in 1..values.len() {
                    change += (nodal[a] - nodal[0]) * values[a];
                    for k in 0..Self::D {
                        gradient[k] += (nodal[a] - nodal[0]) * gradients[a][k];
                    }
                }
                points.at[q].values[field] = nodal[0] + change;
                points.at[q].gradients[field] = gradient;
            }
        }
    }

    #[inline(always)]
    fn evaluate_coefficients(&self, batch: &CellBatch, need: Need, points: &mut FieldPoints<C>) {
        let FieldPoints { solid, at, variables, registers, .. } = points;
        self.region_map.interpolate(batch, &self.rules[batch.shape].bases, &self.laws.variables, variables);
        let regions = batch.lanes.map(|cell| self.region_map.region_of(cell as usize));
        for (lane, &region) in regions.iter().enumerate().filter(|(lane, region)| !regions[..*lane].contains(region)) {
            let mask = Lanes::from_fn(|other| f64::from(regions[other] == region));
            let coupling = &self.laws.regions[region];
            for (q, variables) in variables.chunks(self.region_map.variable_count()).enumerate() {
                let variables = &variables[..COORDINATES + self.unknown_fields().end];
                if lane == 0 {
                    coupling.evaluate(&mut registers[region], variables, &solid.states[q], need, &mut at[q].coupled);
                } else {
                    let mut in_region = CoupledPoint::default();
                    coupling.evaluate(&mut registers[region], variables, &solid.states[q], need, &mut in_region);
                    at[q].coupled.assign_where(mask, &in_region);
                }
            }
        }
    }

    #[inline(always)]
    fn check_coefficients(&self, batch: &CellBatch, points: &FieldPoints<C>) -> Result<(), Location> {
        for (point, basis) in points.at.iter().zip(&self.rules[batch.shape].bases) {
            for field in 0..points.nodal.len() {
                let conductivity = point.conductivity(field).value;
                // A product with zero is NaN unless the other factor is finite.
                let margin = conductivity + (conductivity + point.content(field).value) * 0.0;
                if !margin.all_positive() {
                    let mesh = &self.region_map.mesh;
                    let lane = margin.0.iter().take_while(|margin| **margin > 0.0).count();
                    return Err(mesh.location(mesh.element(batch.lanes[lane] as usize).map(basis).position));
                }
            }
        }
        Ok(())
    }

    /// The coefficient κ of a field in each cell of a batch.
    #[inline(always)]
    pub(super) fn lumping(&self, field: usize, batch: &CellBatch) -> Lanes {
        let lumping = self.weights[field].lumping;
        Lanes::from_fn(|lane| lumping.get(batch.lanes[lane] as usize).copied().unwrap_or_default())
    }

    /// The content that a unit rise of a field adds through the strain that it causes, where the strain is uniaxial. In
    /// Biot's theory this is α²/(λ + 2μ).
    #[inline(always)]
    pub(super) fn storage_by_strain(&self, field: usize, points: &FieldPoints<C>, q: usize) -> Lanes {
        if self.deformation.is_none() || U == 1 {
            return Lanes::ZERO;
        }
        let [mut content, mut stress, mut modulus] = [Lanes::ZERO; 3];
        for i in 0..Self::D {
            content += points.at[q].content(field).by_strain[i];
            stress += points.at[q].coupled.stress_by_field[field][i];
            modulus += points.solid.states[q].tangent[i][i];
        }
        modulus.select(-content * stress / (modulus * Self::D as f64), Lanes::ZERO)
    }

    #[inline(always)]
    pub(super) fn dot(a: &[Lanes; 3], b: &[Lanes; 3]) -> Lanes {
        let mut sum = a[0] * b[0];
        for k in 1..Self::D {
            sum += a[k] * b[k];
        }
        sum
    }
}
