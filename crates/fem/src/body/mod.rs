//! The materials of a body: regions, each with a constitutive law whose parameters may vary with position.

mod batch_law;
mod energy;
mod parameter_table;
mod point;
mod point_laws;
mod region;
mod region_map;
mod region_material;
mod scalars;

use std::collections::BTreeMap;

pub use batch_law::BatchLaw;
pub use energy::DamageQuantity;
pub use point::{EvaluationPoint, Profile};
pub use point_laws::PointLaws;
pub use region::{MaterialAssignment, ParameterValue, Region, RegionError, RegionExtent};
pub use region_map::{NodalField, RegionMap};
pub use region_material::RegionMaterial;
pub use scalars::ScalarNames;
use tipfield_laws::{Hypothesis, Material, Response, StiffnessDefect, ZZ, largest_entry};
use tipfield_mesh::Location;
use tipfield_mesh::element::QuadratureRules;

/// The ratio of two stiffnesses above which one region counts as very stiff.
const STIFF_REGION_CONTRAST: f64 = 500.0;

/// The materials of all regions of a mesh, prepared for evaluation at the Gauss points.
pub struct Body {
    pub region_map: RegionMap,
    pub scalar_names: ScalarNames,
    /// The material of each region that has cells, by the index of the region. There is at least one.
    region_materials: BTreeMap<usize, RegionMaterial>,
    first_material: Material,
    is_uniform: bool,
}

impl Body {
    /// Assigns the materials of `regions` to the mesh. Fails if a parameter is outside its range at any point.
    pub fn new(
        region_map: RegionMap,
        regions: &[Region],
        fields: Vec<String>,
        rules: &QuadratureRules,
    ) -> Result<Self, RegionError> {
        let mut first_cells = BTreeMap::from([(region_map.region_of(0), 0)]);
        if region_map.has_regions() {
            for cell in 0..region_map.mesh.cells().len() {
                first_cells.entry(region_map.region_of(cell)).or_insert(cell);
            }
        }
        let mut region_materials = BTreeMap::new();
        for (region, cell) in first_cells {
            region_materials.insert(region, RegionMaterial::new(&regions[region], region, cell, &region_map, rules)?);
        }
        let materials: Vec<&Material> = region_materials.values().map(RegionMaterial::material).collect();
        let first_material = materials[0].clone();
        let is_uniform = regions.len() == 1 && !region_materials[&0].varies() && region_map.fields().is_empty();
        let scalar_names = ScalarNames::new(regions.iter().map(|region| region.assignment.law()), fields);
        Ok(Self { region_map, scalar_names, region_materials, first_material, is_uniform })
    }

    /// A copy of the body with other values of its fields, for an iterate of a solve. Its sample materials keep the present
    /// values. The error is a point at which a parameter is outside its range.
    pub fn with_fields(&self, fields: &[NodalField], rules: &QuadratureRules) -> Result<Self, Location> {
        let region_map = self.region_map.with_fields(fields);
        let mut region_materials = BTreeMap::new();
        for (&region, material) in &self.region_materials {
            let material = material.with_region_map(region, &region_map, rules).map_err(|invalid| invalid.at)?;
            region_materials.insert(region, material);
        }
        let (scalar_names, first_material) = (self.scalar_names.clone(), self.first_material.clone());
        Ok(Self { region_map, scalar_names, region_materials, first_material, is_uniform: self.is_uniform })
    }

    /// Whether the body is homogeneous: it has one region, constant parameters and no diffusion fields.
    #[inline(always)]
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    /// The material at one point of the body's first region.
    #[inline(always)]
    pub fn first_material(&self) -> &Material {
        &self.first_material
    }

    pub fn hypothesis(&self) -> Hypothesis {
        self.first_material.hypothesis()
    }

    pub fn region_material(&self, region: usize) -> &RegionMaterial {
        &self.region_materials[&region]
    }

    pub fn has_cells_in(&self, region: usize) -> bool {
        self.region_materials.contains_key(&region)
    }

    /// Representative materials of the deformable regions, each with the index of its region. They are the material at
    /// one point, and the materials at the points where a varying parameter has its minimum or maximum.
    pub fn sample_materials(&self) -> impl Iterator<Item = (usize, &Material)> {
        let deformable = self.region_materials.iter().filter(|(_, region_material)| !region_material.is_rigid);
        deformable.flat_map(|(&region, material)| material.samples.iter().map(move |sample| (region, sample)))
    }

    /// The ratio of the largest stiffness of the sample materials to the smallest, at zero strain.
    pub fn stiffness_contrast(&self) -> f64 {
        let stiffnesses = || {
            let all = self.sample_materials().map(|(_, material)| largest_entry(&material.at_zero_strain().tangent));
            all.filter(|stiffness| stiffness.is_normal())
        };
        (stiffnesses().fold(0.0, f64::max) / stiffnesses().fold(f64::INFINITY, f64::min)).max(1.0)
    }

    /// Whether some part of the body is so much stiffer than another that round-off error may disturb its stress.
    pub fn has_stiff_region(&self) -> bool {
        self.stiffness_contrast() > STIFF_REGION_CONTRAST
    }

    /// Whether a cell is part of a rigid inclusion, so that it has no stress to report.
    pub fn is_rigid(&self, cell: usize) -> bool {
        !self.is_uniform && self.region_material(self.region_map.region_of(cell)).is_rigid
    }

    /// The largest absolute value of the stress at zero strain, among the components that load the body.
    pub fn largest_initial_stress(&self) -> f64 {
        let mut loading = self.hypothesis().gradient_components().to_vec();
        loading.extend((self.hypothesis() == Hypothesis::Axisymmetric).then_some(ZZ));
        let stresses = self
            .sample_materials()
            .flat_map(|(_, material)| material.at_zero_strain().stress.only(&loading).components());
        stresses.fold(0.0, |largest, component| component.abs().max(largest))
    }

    /// The most serious defect of the stiffness at zero strain among the sample materials. An instability comes first.
    pub fn stiffness_defect(&self) -> Option<StiffnessDefect> {
        self.sample_materials()
            .filter_map(|(_, material)| StiffnessDefect::of(material))
            .min_by_key(|defect| !defect.is_instability())
    }

    /// The minimum over the sample materials of each `positive` expression, at zero strain.
    pub fn margins_at_zero_strain(&self) -> Vec<f64> {
        let mut margins = vec![f64::INFINITY; self.scalar_names.positive.len()];
        for (_, material) in self.sample_materials() {
            for (index, value) in self
                .scalar_names
                .indices_of(material.law())
                .into_iter()
                .zip(material.scalars_at(material.at_zero_strain()))
            {
                if let Some(minimum) = margins.get_mut(index) {
                    *minimum = minimum.min(value);
                }
            }
        }
        margins
    }

    /// The values of the body's scalars for a state at one point, in the order of [`ScalarNames`].
    pub fn scalars_at(&self, point: &EvaluationPoint, state: &Response) -> Vec<f64> {
        let region_material = self.region_material(point.region);
        let parameters =
            if region_material.varies() { region_material.assignment.parameters_at(point) } else { Vec::new() };
        let mut values: Vec<f64> = (0..self.scalar_names.count() - point.fields.len())
            .map(|index| self.scalar_names.missing_value(index))
            .collect();
        let law_values = region_material.material().scalars_with(state, &parameters);
        for (index, value) in self.scalar_names.indices_of(region_material.assignment.law()).into_iter().zip(law_values)
        {
            values[index] = value;
        }
        values.extend(point.fields.iter().map(|field| field.value));
        values
    }
}
