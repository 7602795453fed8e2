//! The constitutive law at arbitrary points of a body.

use std::collections::BTreeMap;

use tipfield_laws::{Material, Response, StrainPath, Tensor};

use super::{Body, EvaluationPoint};

/// The constitutive law at each of a list of points, in any regions. The methods take one strain for each point.
pub struct PointLaws {
    groups: Vec<Group>,
}

/// The points of one region.
struct Group {
    material: Material,
    /// The indices of the group's points in the whole list.
    indices: Vec<usize>,
    /// The parameters of each point in turn. The list is empty if the parameters of the material are constant.
    parameters: Vec<f64>,
}

impl PointLaws {
    pub fn new(body: &Body, points: &[EvaluationPoint]) -> Self {
        let mut groups = BTreeMap::new();
        for (index, point) in points.iter().enumerate() {
            let region_material = body.region_material(point.region);
            let new =
                || Group { material: region_material.material().clone(), indices: Vec::new(), parameters: Vec::new() };
            let group = groups.entry(point.region).or_insert_with(new);
            group.indices.push(index);
            if region_material.varies() {
                group.parameters.extend(region_material.assignment.parameters_at(point));
            }
        }
        Self { groups: groups.into_values().collect() }
    }

    /// A uniform material at each of `count` points.
    pub fn uniform(material: &Material, count: usize) -> Self {
        Self {
            groups: vec![Group { material: material.clone(), indices: (0..count).collect(), parameters: Vec::new() }],
        }
    }

    /// Converts the laws to three dimensions, with all six components. Returns `None` if a law then fails at zero
    /// strain.
    pub fn into_solids(self) -> Option<Self> {
        let solid = |group: Group| Some(Group { material: group.material.as_solid().ok()?, ..group });
        Some(Self { groups: self.groups.into_iter().map(solid).collect::<Option<_>>()? })
    }

    pub fn states(&self, strains: &[Tensor]) -> Vec<Option<Response>> {
        self.evaluate_each(strains, Material::at_each_with)
    }

    pub fn stresses(&self, strains: &[Tensor]) -> Vec<Option<Tensor>> {
        self.evaluate_each(strains, Material::stress_at_each_with)
    }

    /// The stress work density at the end of each path. See [`Material::work_along_each_with`].
    pub fn work_densities(&self, paths: &[StrainPath], rule: &[[f64; 2]]) -> Vec<f64> {
        self.evaluate_each(paths, |material, paths, parameters| material.work_along_each_with(paths, parameters, rule))
    }

    fn evaluate_each<I: Copy, T: Copy + Default>(
        &self,
        inputs: &[I],
        evaluate: impl Fn(&Material, &[I], &[f64]) -> Vec<T>,
    ) -> Vec<T> {
        if let [only] = self.groups.as_slice() {
            return evaluate(&only.material, inputs, &only.parameters);
        }
        let mut all = vec![T::default(); inputs.len()];
        for Group { material, indices, parameters } in &self.groups {
            let of_group: Vec<I> = indices.iter().map(|&index| inputs[index]).collect();
            for (&index, found) in indices.iter().zip(evaluate(material, &of_group, parameters)) {
                all[index] = found;
            }
        }
        all
    }
}
