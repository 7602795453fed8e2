//! The law at the Gauss points of a batch of cells, which may lie in several regions.

use std::array::from_fn;

use tipfield_formula::{LANES, Lanes};
use tipfield_laws::{Constitutive, Need, Points, UNIFORM_PARAMETERS};
use tipfield_mesh::CellBatch;
use tipfield_mesh::element::QuadratureRule;

use super::{Body, RegionMaterial};

/// Its methods take a state for each Gauss point in turn.
pub struct BatchLaw<'a> {
    body: &'a Body,
    batch: &'a CellBatch,
    rule: &'a QuadratureRule,
    /// There are none if the whole body is of one material.
    shares: Vec<Share<'a>>,
}

/// The lanes that lie in one region.
struct Share<'a> {
    part: &'a RegionMaterial,
    /// 1 in those lanes, and 0 in the others.
    own: Lanes,
    /// The lane whose state each one works on. The others repeat one of its own, since their states may not suit its law.
    source: [usize; LANES],
    parameters: Vec<Lanes>,
}

impl<'a> BatchLaw<'a> {
    #[inline(always)]
    pub fn new(body: &'a Body, batch: &'a CellBatch, rule: &'a QuadratureRule) -> Self {
        let shares = if body.is_uniform() { Vec::new() } else { shares(body, batch, rule) };
        Self { body, batch, rule, shares }
    }

    #[inline(always)]
    pub fn evaluate<const C: usize>(&self, points: &mut [Points<C>], need: Need) {
        if self.shares.is_empty() {
            return self.body.first_material().constitutive().evaluate(points, UNIFORM_PARAMETERS, need);
        }
        self.in_each_region(points, |share, points| share.law().evaluate(points, &share.parameters, need));
    }

    /// As [`Constitutive::project`].
    pub fn project<const C: usize>(&self, states: &mut [Points<C>], targets: &[Points<C>]) {
        if self.shares.is_empty() {
            return self.body.first_material().constitutive().project(states, targets, UNIFORM_PARAMETERS);
        }
        self.in_each_region(states, |share, states| {
            share.law().project(states, &share.picked(targets), &share.parameters)
        });
    }

    /// Sets `states` to those at zero strain.
    pub fn at_zero_strain<const C: usize>(&self, states: &mut Vec<Points<C>>) {
        states.clear();
        if self.shares.is_empty() {
            return states.resize(self.rule.points.len(), self.body.first_material().at_zero_strain().points());
        }
        states.resize(self.rule.points.len(), Points::default());
        self.evaluate(states, Need::StressAndTangent);
    }

    /// Sets `values` to the body's scalars at each completed state in turn.
    pub fn scalars<const C: usize>(&self, points: &[Points<C>], values: &mut Vec<Lanes>) {
        let names = &self.body.scalar_names;
        let count = names.count();
        values.clear();
        values.extend((0..points.len() * count).map(|index| Lanes::splat(names.absent(index % count))));
        if self.shares.is_empty() {
            return self.body.first_material().constitutive().scalars(points, UNIFORM_PARAMETERS, values);
        }
        for share in &self.shares {
            let places = names.places(share.part.assignment.law());
            let mut own = vec![Lanes::ZERO; points.len() * places.len()];
            share.law().scalars(&share.picked(points), &share.parameters, &mut own);
            for (index, found) in own.into_iter().enumerate() {
                let value = &mut values[index / places.len() * count + places[index % places.len()]];
                *value = share.own.select(found, *value);
            }
        }
        if !names.fields.is_empty() {
            self.fill_in_fields(values);
        }
    }

    fn fill_in_fields(&self, values: &mut [Lanes]) {
        let Body { region_map: atlas, scalar_names: names, .. } = self.body;
        for (lane, cell) in self.batch.lanes.into_iter().enumerate() {
            let element = atlas.mesh.element(cell as usize);
            for (basis, values) in self.rule.bases.iter().zip(values.chunks_mut(names.count())) {
                let fields = atlas.point_in_element(cell as usize, &element, basis).fields;
                for (value, field) in values[names.count() - fields.len()..].iter_mut().zip(fields) {
                    value.0[lane] = field.value;
                }
            }
        }
    }

    #[inline(never)]
    fn in_each_region<const C: usize>(&self, points: &mut [Points<C>], work: impl Fn(&Share, &mut [Points<C>])) {
        if let [only] = self.shares.as_slice() {
            return work(only, points);
        }
        for share in &self.shares {
            let mut own = share.picked(points);
            work(share, &mut own);
            for (point, own) in points.iter_mut().zip(&own) {
                point.assign_where(share.own, own);
            }
        }
    }
}

impl Share<'_> {
    fn law<const C: usize>(&self) -> &dyn Constitutive<C> {
        self.part.material().constitutive()
    }

    fn picked<const C: usize>(&self, points: &[Points<C>]) -> Vec<Points<C>> {
        points.iter().map(|point| point.rearranged(self.source)).collect()
    }
}

fn shares<'a>(body: &'a Body, batch: &CellBatch, rule: &QuadratureRule) -> Vec<Share<'a>> {
    let regions = batch.lanes.map(|cell| body.region_map.region_of(cell as usize));
    let mut shares = Vec::new();
    for first in (0..LANES).filter(|&lane| !regions[..lane].contains(&regions[lane])) {
        let is_own = |lane: usize| regions[lane] == regions[first];
        let source = from_fn(|lane| if is_own(lane) { lane } else { first });
        let part = body.region_material(regions[first]);
        let parameters = part.parameter_lanes(&source.map(|lane| batch.lanes[lane]), rule.points.len());
        shares.push(Share { part, own: Lanes::from_fn(|lane| f64::from(is_own(lane))), source, parameters });
    }
    shares
}
