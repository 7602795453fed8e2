//! The solution at points, and along lines and arcs.

use tipfield_fem::{Assembler, Body, EvaluationPoint, PointLaws};
use tipfield_formula::Lanes;
use tipfield_laws::{Response, Tensor};
use tipfield_mesh::geometry::CircularArc;
use tipfield_mesh::{CellPoint, LineInterval, MeshError, Point};

use super::fields::Fields;
use super::{LocalDisplacement, Solution};
use crate::equations::on_components;

/// The solution at a point. Where cells of one region meet, a sample is the mean of their values.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The displacement.
    pub displacement: Point,
    pub fields: Vec<(String, f64)>,
    /// The region whose fields the sample holds, if the point lies on a material interface.
    pub chosen_region: Option<usize>,
}

impl Sample {
    /// The value of a field, such as `T22`. It is `None` where the strain is outside the law's domain, which can happen
    /// between the Gauss points.
    pub fn field(&self, name: &str) -> Option<f64> {
        self.fields.iter().find(|(known, _)| known == name).map(|(_, value)| *value)
    }
}

impl Solution {
    /// The solution at a point of the body.
    pub fn at(&self, point: Point) -> Result<Sample, MeshError> {
        Ok(self.sample(&self.mesh().locate(point)?))
    }

    /// Samples the solution along a line, in the middle of each cell that the line crosses. Each sample comes with its
    /// fraction of the distance from `from` to `to`. A hole in the body has no sample.
    pub fn sample_line(&self, from: Point, to: Point) -> Vec<(f64, Option<Sample>)> {
        let trace = self.mesh().trace(from, to).into_iter();
        trace
            .map(|LineInterval { middle, points: cell_points }| {
                (middle, (!cell_points.is_empty()).then(|| self.sample(&cell_points)))
            })
            .collect()
    }

    /// Samples the solution at each angle of an arc. A point outside the body has no sample.
    pub fn sample_arc(&self, arc: &CircularArc) -> Vec<Option<Sample>> {
        self.mesh()
            .trace_arc(arc)
            .iter()
            .map(|cell_points| (!cell_points.is_empty()).then(|| self.sample(cell_points)))
            .collect()
    }

    /// The solution at some points, with the fields of the recovered strain. It is usually more accurate than the strain
    /// of the cell. A point outside the body has no sample.
    pub fn recovered_at(&self, points: &[Point]) -> Vec<Option<Sample>> {
        let located = Vec::from_iter(points.iter().map(|point| self.mesh().locate(*point).unwrap_or_default()));
        let mut strains = on_components!(self.equations, recovered_strains(self, &located.concat())).into_iter();
        let sample = |cell_points: &Vec<CellPoint>| {
            let strains = Vec::from_iter(strains.by_ref().take(cell_points.len()));
            let strain_in = |cell: usize| Some(strains[cell_points.iter().position(|point| point.cell == cell)?]);
            (!cell_points.is_empty()).then(|| self.sample_with(cell_points, &strain_in))
        };
        located.iter().map(sample).collect()
    }

    fn sample(&self, cell_points: &[CellPoint]) -> Sample {
        self.sample_with(cell_points, &|_| None)
    }

    /// `strain_in` may give a strain to use in place of that of a cell.
    fn sample_with(&self, cell_points: &[CellPoint], strain_in: &dyn Fn(usize) -> Option<Tensor>) -> Sample {
        let body = self.body();
        let region_of = |cell_point: &CellPoint| body.region_map.region_of(cell_point.cell);
        // Choose the first region, preferring one that is deformable, and then one that is named.
        let rank = |cell_point: &&CellPoint| {
            (body.is_rigid(cell_point.cell), region_of(cell_point) == 0, region_of(cell_point))
        };
        let region = cell_points.iter().min_by_key(rank).map_or(0, region_of);
        let chosen_region = cell_points.iter().any(|cell_point| region_of(cell_point) != region).then_some(region);
        let cell_points: Vec<CellPoint> =
            cell_points.iter().copied().filter(|cell_point| region_of(cell_point) == region).collect();

        let locals: Vec<LocalDisplacement> =
            cell_points.iter().map(|cell_point| self.local_displacement(*cell_point)).collect();
        let points: Vec<EvaluationPoint> =
            cell_points.iter().map(|cell_point| body.region_map.point(*cell_point)).collect();
        let strain = |(point, local): (&CellPoint, &LocalDisplacement)| strain_in(point.cell).unwrap_or(local.strain());
        let strains: Vec<Tensor> = cell_points.iter().zip(&locals).map(strain).collect();
        let mut sample = Sample { displacement: locals[0].value, fields: Vec::new(), chosen_region };
        let states: Option<Vec<Response>> = PointLaws::new(body, &points).states(&strains).into_iter().collect();
        let Some(states) = states else { return sample };
        let fields = Fields::of(body.hypothesis(), &body.scalar_names);
        let values = |(state, point)| on_components!(self.equations, values_in(state, point, &fields, body));
        let in_cells: Vec<Vec<f64>> = states.iter().zip(&points).map(values).collect();
        let present = fields.present_in(body, cell_points[0].cell);
        for (field, name) in fields.names.into_iter().enumerate().filter(|(field, _)| present[*field]) {
            let mean = in_cells.iter().map(|values| values[field]).sum::<f64>() / cell_points.len() as f64;
            if mean.is_finite() {
                sample.fields.push((name, mean));
            }
        }
        sample
    }
}

fn recovered_strains<const C: usize>(solution: &Solution, points: &[CellPoint]) -> Vec<Tensor> {
    Assembler { rules: &solution.recovery_rules(), ..solution.equations.assembler::<C>() }
        .recovered_strains(&solution.u, points)
}

fn values_in<const C: usize>(state: &Response, point: &EvaluationPoint, fields: &Fields, body: &Body) -> Vec<f64> {
    let [strain, stress] = [state.strain, state.stress].map(|tensor| tensor.leading::<C>().map(Lanes::splat));
    let scalars = body.scalars_at(point, state).into_iter();
    let outputs: Vec<Lanes> = scalars.skip(body.scalar_names.positive.len()).map(Lanes::splat).collect();
    let mut values = vec![Lanes::ZERO; fields.names.len()];
    fields.fill(&strain, &stress, &outputs, &mut values);
    values.iter().map(|value| value.0[0]).collect()
}
