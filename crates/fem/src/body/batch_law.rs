//! The constitutive law at the Gauss points of a batch of cells, which may lie in several regions.

use std::array::from_fn;

use tipfield_formula::{COORDINATES, LANES, Lanes};
use tipfield_laws::{Constitutive, Need, Points, UNIFORM_PARAMETERS};
use tipfield_mesh::CellBatch;
use tipfield_mesh::element::QuadratureRule;

use super::energy::DamagedStates;
use super::{Body, DamageQuantity, RegionMaterial};

/// The constitutive law for a batch of cells, with one cell in each SIMD lane. The methods take one state for each
/// Gauss point.
pub struct BatchLaw<'a> {
    body: &'a Body,
    batch: &'a CellBatch,
    rule: &'a QuadratureRule,
    /// The lanes, grouped by region. The list is empty if the body is homogeneous.
    groups: Vec<RegionLanes<'a>>,
}

/// The lanes that lie in one region.
struct RegionLanes<'a> {
    region_material: &'a RegionMaterial,
    /// The mask of the region: 1 in its lanes, and 0 in the other lanes.
    mask: Lanes,
    /// For each lane, the lane from which its state is copied. A lane outside the region copies a lane inside it,
    /// because its own state may be outside the domain of this law.
    source_lanes: [usize; LANES],
    parameters: Vec<Lanes>,
}

impl<'a> BatchLaw<'a> {
    #[inline(always)]
    pub fn new(body: &'a Body, batch: &'a CellBatch, rule: &'a QuadratureRule) -> Self {
        let groups = if body.is_uniform() { Vec::new() } else { group_by_region(body, batch, rule) };
        Self { body, batch, rule, groups }
    }

    #[inline(always)]
    pub fn evaluate<const C: usize>(&self, points: &mut [Points<C>], need: Need) {
        if self.groups.is_empty() {
            return self.body.first_material().constitutive().evaluate(points, UNIFORM_PARAMETERS, need);
        }
        self.in_each_region(points, |group, points| group.law().evaluate(points, &group.parameters, need));
    }

    /// Projects each state onto the law of its region. See [`Constitutive::project`].
    pub fn project<const C: usize>(&self, states: &mut [Points<C>], targets: &[Points<C>]) {
        if self.groups.is_empty() {
            return self.body.first_material().constitutive().project(states, targets, UNIFORM_PARAMETERS);
        }
        self.in_each_region(states, |group, states| {
            group.law().project(states, &group.select_states(targets), &group.parameters)
        });
    }

    /// Sets `states` to the states at zero strain.
    pub fn at_zero_strain<const C: usize>(&self, states: &mut Vec<Points<C>>) {
        states.clear();
        if self.groups.is_empty() {
            return states.resize(self.rule.points.len(), self.body.first_material().at_zero_strain().points());
        }
        states.resize(self.rule.points.len(), Points::default());
        self.evaluate(states, Need::StressAndTangent);
    }

    /// Sets `values` to the body's scalars for each evaluated state in turn.
    pub fn scalars<const C: usize>(&self, points: &[Points<C>], values: &mut Vec<Lanes>) {
        let names = &self.body.scalar_names;
        let count = names.count();
        values.clear();
        values.extend((0..points.len() * count).map(|index| Lanes::splat(names.missing_value(index % count))));
        if self.groups.is_empty() {
            return self.body.first_material().constitutive().scalars(points, UNIFORM_PARAMETERS, values);
        }
        for group in &self.groups {
            let indices = names.indices_of(group.region_material.assignment.law());
            let mut law_values = vec![Lanes::ZERO; points.len() * indices.len()];
            group.law().scalars(&group.select_states(points), &group.parameters, &mut law_values);
            for (index, found) in law_values.into_iter().enumerate() {
                let value = &mut values[index / indices.len() * count + indices[index % indices.len()]];
                *value = group.mask.select(found, *value);
            }
        }
        if !names.fields.is_empty() {
            self.fill_in_fields(values);
        }
    }

    /// A quantity of each evaluated state, in a body whose laws all take a degradation. It is zero in a rigid cell.
    pub(crate) fn damage_quantity<const C: usize>(
        &self,
        quantity: DamageQuantity,
        points: &[Points<C>],
        has_initial_stress: bool,
    ) -> Vec<Lanes> {
        let mut values = vec![Lanes::ZERO; points.len()];
        for group in self.groups.iter().filter(|group| !group.region_material.is_rigid) {
            let selected = (self.groups.len() > 1).then(|| group.select_states(points));
            let states = DamagedStates {
                material: group.region_material.material(),
                states: selected.as_deref().unwrap_or(points),
                parameters: &group.parameters,
                has_initial_stress,
            };
            for (value, found) in values.iter_mut().zip(states.values(quantity)) {
                *value = group.mask.select(found, *value);
            }
        }
        values
    }

    fn fill_in_fields(&self, values: &mut [Lanes]) {
        let Body { region_map, scalar_names: names, .. } = self.body;
        let fields = Vec::from_iter(COORDINATES..region_map.variable_count());
        let mut variables = Vec::new();
        region_map.interpolate(self.batch, &self.rule.bases, &fields, &mut variables);
        for (values, variables) in values.chunks_mut(names.count()).zip(variables.chunks(region_map.variable_count())) {
            values[names.count() - fields.len()..].copy_from_slice(&variables[COORDINATES..]);
        }
    }

    #[inline(never)]
    fn in_each_region<const C: usize>(&self, points: &mut [Points<C>], work: impl Fn(&RegionLanes, &mut [Points<C>])) {
        if let [only] = self.groups.as_slice() {
            return work(only, points);
        }
        for group in &self.groups {
            let mut selected = group.select_states(points);
            work(group, &mut selected);
            for (point, selected) in points.iter_mut().zip(&selected) {
                point.assign_where(group.mask, selected);
            }
        }
    }
}

impl RegionLanes<'_> {
    fn law<const C: usize>(&self) -> &dyn Constitutive<C> {
        self.region_material.material().constitutive()
    }

    fn select_states<const C: usize>(&self, points: &[Points<C>]) -> Vec<Points<C>> {
        points.iter().map(|point| point.rearranged(self.source_lanes)).collect()
    }
}

fn group_by_region<'a>(body: &'a Body, batch: &CellBatch, rule: &QuadratureRule) -> Vec<RegionLanes<'a>> {
    let regions = batch.lanes.map(|cell| body.region_map.region_of(cell as usize));
    let mut groups = Vec::new();
    for first in (0..LANES).filter(|&lane| !regions[..lane].contains(&regions[lane])) {
        let is_in_region = |lane: usize| regions[lane] == regions[first];
        let source_lanes = from_fn(|lane| if is_in_region(lane) { lane } else { first });
        let region_material = body.region_material(regions[first]);
        let parameters =
            region_material.parameter_lanes(&source_lanes.map(|lane| batch.lanes[lane]), rule.points.len());
        groups.push(RegionLanes {
            region_material,
            mask: Lanes::from_fn(|lane| f64::from(is_in_region(lane))),
            source_lanes,
            parameters,
        });
    }
    groups
}
