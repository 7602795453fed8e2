//! The solution at points, and along lines and arcs.

use tipfield_fem::{Body, EvaluationPoint, PointLaws};
use tipfield_formula::Lanes;
use tipfield_laws::{Response, Tensor};
use tipfield_mesh::geometry::CircularArc;
use tipfield_mesh::{CellPoint, LineInterval, MeshError, Point};

use super::fields::Fields;
use super::{LocalDisplacement, Solution};
use crate::equations::on_components;

/// The solution at a point. Where cells of one region meet, it is the mean of their values.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The displacement.
    pub displacement: Point,
    pub fields: Vec<(String, f64)>,
    /// If the point lies on an interface, the region whose fields these are.
    pub chosen_region: Option<usize>,
}

impl Sample {
    /// A field, such as `T22`. It has no value at a point, between the Gauss points, where the law does not hold.
    pub fn field(&self, name: &str) -> Option<f64> {
        self.fields.iter().find(|(known, _)| known == name).map(|(_, value)| *value)
    }
}

impl Solution {
    /// The solution at a point of the body.
    pub fn at(&self, point: Point) -> Result<Sample, MeshError> {
        Ok(self.sample(&self.mesh().locate(point)?))
    }

    /// The solution in the middle of each cell that a line crosses, with the share of the way. A hole has none.
    pub fn along(&self, from: Point, to: Point) -> Vec<(f64, Option<Sample>)> {
        let trace = self.mesh().trace(from, to).into_iter();
        trace
            .map(|LineInterval { middle, points: sites }| (middle, (!sites.is_empty()).then(|| self.sample(&sites))))
            .collect()
    }

    /// The solution at each of an arc's angles. There is none outside the body.
    pub fn around(&self, arc: &CircularArc) -> Vec<Option<Sample>> {
        self.mesh().trace_arc(arc).iter().map(|sites| (!sites.is_empty()).then(|| self.sample(sites))).collect()
    }

    fn sample(&self, sites: &[CellPoint]) -> Sample {
        let body = self.body();
        let region_of = |site: &CellPoint| body.region_map.region_of(site.cell);
        // The first that is named and has a stress.
        let rank = |site: &&CellPoint| (body.is_rigid(site.cell), region_of(site) == 0, region_of(site));
        let region = sites.iter().min_by_key(rank).map_or(0, region_of);
        let chosen_region = sites.iter().any(|site| region_of(site) != region).then_some(region);
        let sites: Vec<CellPoint> = sites.iter().copied().filter(|site| region_of(site) == region).collect();

        let locals: Vec<LocalDisplacement> = sites.iter().map(|site| self.local(*site)).collect();
        let spots: Vec<EvaluationPoint> = sites.iter().map(|site| body.region_map.point(*site)).collect();
        let strains: Vec<Tensor> = locals.iter().map(LocalDisplacement::strain).collect();
        let mut sample = Sample { displacement: locals[0].value, fields: Vec::new(), chosen_region };
        let states: Option<Vec<Response>> = PointLaws::new(body, &spots).states(&strains).into_iter().collect();
        let Some(states) = states else { return sample };
        let fields = Fields::of(body.hypothesis(), &body.scalar_names);
        let values = |(state, spot)| on_components!(self.equations, values_in(state, spot, &fields, body));
        let in_cells: Vec<Vec<f64>> = states.iter().zip(&spots).map(values).collect();
        let present = fields.present_in(body, sites[0].cell);
        for (field, name) in fields.names.into_iter().enumerate().filter(|(field, _)| present[*field]) {
            let mean = in_cells.iter().map(|values| values[field]).sum::<f64>() / sites.len() as f64;
            if mean.is_finite() {
                sample.fields.push((name, mean));
            }
        }
        sample
    }
}

fn values_in<const C: usize>(state: &Response, spot: &EvaluationPoint, fields: &Fields, body: &Body) -> Vec<f64> {
    let [strain, stress] = [state.strain, state.stress].map(|tensor| tensor.leading::<C>().map(Lanes::splat));
    let scalars = body.scalars_at(spot, state).into_iter();
    let outputs: Vec<Lanes> = scalars.skip(body.scalar_names.positive.len()).map(Lanes::splat).collect();
    let mut values = vec![Lanes::ZERO; fields.names.len()];
    fields.fill(&strain, &stress, &outputs, &mut values);
    values.iter().map(|value| value.0[0]).collect()
}
