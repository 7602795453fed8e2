//! What a body is made of: regions, each with a law whose parameters may vary from place to place.

mod batch_law;
mod point;
mod point_laws;
mod region;
mod region_map;
mod region_material;
mod scalars;

use std::collections::BTreeMap;

pub use batch_law::BatchLaw;
pub use point::{EvaluationPoint, Profile};
pub use point_laws::PointLaws;
pub use region::{MaterialAssignment, ParameterValue, Region, RegionError, RegionExtent};
pub(crate) use region_map::interpolate_field;
pub use region_map::{NodalField, RegionMap};
pub use region_material::RegionMaterial;
pub use scalars::ScalarNames;
use tipfield_laws::{Hypothesis, Material, Response, StiffnessDefect, ZZ};
use tipfield_mesh::element::QuadratureRules;

/// Regions on a mesh, ready to answer at its Gauss points.
pub struct Body {
    pub region_map: RegionMap,
    pub scalar_names: ScalarNames,
    /// By region. One that has no cell is left out, and some region has.
    parts: BTreeMap<usize, RegionMaterial>,
    first: Material,
    is_uniform: bool,
}

impl Body {
    /// Fails if a parameter leaves its range anywhere.
    pub fn new(
        atlas: RegionMap,
        regions: &[Region],
        fields: Vec<String>,
        rules: &QuadratureRules,
    ) -> Result<Self, RegionError> {
        let mut first_cells = BTreeMap::from([(atlas.region_of(0), 0)]);
        if atlas.has_regions() {
            for cell in 0..atlas.mesh.cells().len() {
                first_cells.entry(atlas.region_of(cell)).or_insert(cell);
            }
        }
        let mut parts = BTreeMap::new();
        for (region, cell) in first_cells {
            parts.insert(region, RegionMaterial::new(&regions[region], region, cell, &atlas, rules)?);
        }
        let materials: Vec<&Material> = parts.values().map(RegionMaterial::material).collect();
        let first = materials[0].clone();
        let is_uniform = regions.len() == 1 && !parts[&0].varies() && atlas.field_count() == 0;
        let names = ScalarNames::new(regions.iter().map(|region| region.assignment.law()), fields);
        Ok(Self { region_map: atlas, scalar_names: names, parts, first, is_uniform })
    }

    /// Whether one material is all that there is to know of it.
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// That at some point of its first region.
    #[inline(always)]
    pub fn first_material(&self) -> &Material {
        &self.first
    }

    pub fn hypothesis(&self) -> Hypothesis {
        self.first.hypothesis()
    }

    pub fn region_material(&self, region: usize) -> &RegionMaterial {
        &self.parts[&region]
    }

    pub fn has_cells_in(&self, region: usize) -> bool {
        self.parts.contains_key(&region)
    }

    /// Materials that stand for all, each with its region: a uniform region's own, and those at which some parameter is
    /// least or greatest.
    pub fn sample_materials(&self) -> impl Iterator<Item = (usize, &Material)> {
        let deformable = self.parts.iter().filter(|(_, part)| !part.is_rigid);
        deformable.flat_map(|(&region, part)| part.samples.iter().map(move |material| (region, material)))
    }

    /// Whether a cell is part of a rigid inclusion, so that it has no stress to report.
    pub fn is_rigid(&self, cell: usize) -> bool {
        !self.is_uniform && self.region_material(self.region_map.region_of(cell)).is_rigid
    }

    /// The largest component, of those that load the body, of the stress at zero strain.
    pub fn largest_initial_stress(&self) -> f64 {
        let mut loading = self.hypothesis().gradient_components().to_vec();
        loading.extend((self.hypothesis() == Hypothesis::Axisymmetric).then_some(ZZ));
        let stresses = self
            .sample_materials()
            .flat_map(|(_, material)| material.at_zero_strain().stress.only(&loading).components());
        stresses.fold(0.0, |largest, component| component.abs().max(largest))
    }

    /// The gravest that any sample has.
    pub fn stiffness_defect(&self) -> Option<StiffnessDefect> {
        self.sample_materials()
            .filter_map(|(_, material)| StiffnessDefect::of(material))
            .min_by_key(|flaw| !flaw.is_instability())
    }

    /// The least value at zero strain of each `positive` name.
    pub fn margins_at_zero_strain(&self) -> Vec<f64> {
        let mut margins = vec![f64::INFINITY; self.scalar_names.positive.len()];
        for (_, material) in self.sample_materials() {
            for (place, value) in
                self.scalar_names.places(material.law()).into_iter().zip(material.scalars_at(material.at_zero_strain()))
            {
                if let Some(least) = margins.get_mut(place) {
                    *least = least.min(value);
                }
            }
        }
        margins
    }

    /// All its scalars, in a state at one spot.
    pub fn scalars_at(&self, spot: &EvaluationPoint, state: &Response) -> Vec<f64> {
        let part = self.region_material(spot.region);
        let parameters = if part.varies() { part.assignment.parameters_at(spot) } else { Vec::new() };
        let mut values: Vec<f64> =
            (0..self.scalar_names.count() - spot.fields.len()).map(|place| self.scalar_names.absent(place)).collect();
        let own = part.material().scalars_with(state, &parameters);
        for (place, value) in self.scalar_names.places(part.assignment.law()).into_iter().zip(own) {
            values[place] = value;
        }
        values.extend(spot.fields.iter().map(|field| field.value));
        values
    }
}
