//! The law at each of some points, wherever they lie.

use std::collections::BTreeMap;

use tipfield_laws::{Material, Response, Tensor};

use super::{Body, EvaluationPoint};

/// Its methods take a strain for each point in turn.
pub struct PointLaws {
    groups: Vec<Group>,
}

/// The points of one region.
struct Group {
    material: Material,
    /// Their places among all.
    members: Vec<usize>,
    /// Those of each in turn, unless they are the material's own.
    parameters: Vec<f64>,
}

impl PointLaws {
    pub fn new(body: &Body, spots: &[EvaluationPoint]) -> Self {
        let mut groups = BTreeMap::new();
        for (index, spot) in spots.iter().enumerate() {
            let part = body.region_material(spot.region);
            let new = || Group { material: part.material().clone(), members: Vec::new(), parameters: Vec::new() };
            let group = groups.entry(spot.region).or_insert_with(new);
            group.members.push(index);
            if part.varies() {
                group.parameters.extend(part.assignment.parameters_at(spot));
            }
        }
        Self { groups: groups.into_values().collect() }
    }

    /// One material at each of `count` points.
    pub fn uniform(material: &Material, count: usize) -> Self {
        Self {
            groups: vec![Group { material: material.clone(), members: (0..count).collect(), parameters: Vec::new() }],
        }
    }

    /// The same laws on all six components. There are none if one of them then fails at rest.
    pub fn into_solids(self) -> Option<Self> {
        let solid = |group: Group| Some(Group { material: group.material.as_solid().ok()?, ..group });
        Some(Self { groups: self.groups.into_iter().map(solid).collect::<Option<_>>()? })
    }

    pub fn states(&self, strains: &[Tensor]) -> Vec<Option<Response>> {
        self.each(strains, Material::at_each_with)
    }

    pub fn stresses(&self, strains: &[Tensor]) -> Vec<Option<Tensor>> {
        self.each(strains, Material::stress_at_each_with)
    }

    fn each<T: Copy>(
        &self,
        strains: &[Tensor],
        answer: impl Fn(&Material, &[Tensor], &[f64]) -> Vec<Option<T>>,
    ) -> Vec<Option<T>> {
        if let [only] = self.groups.as_slice() {
            return answer(&only.material, strains, &only.parameters);
        }
        let mut all = vec![None; strains.len()];
        for Group { material, members, parameters } in &self.groups {
            let own: Vec<Tensor> = members.iter().map(|&index| strains[index]).collect();
            for (&index, found) in members.iter().zip(answer(material, &own, parameters)) {
                all[index] = found;
            }
        }
        all
    }
}
