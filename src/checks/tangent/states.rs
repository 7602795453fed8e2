//! Strained states to check a law in. At zero strain most mistakes in a tangent vanish.

use tipfield_laws::{Material, Tensor};
use tipfield_solver::Solution;

const RANDOM: usize = 24;
/// How far toward the edge of the law's domain the states near it go.
const NEAR_EDGE: [f64; 2] = [0.9, 0.99];
/// The scale of a law that is linear at every strain.
const LINEAR_SCALE: f64 = 1e-3;

/// Groups of strains inside a law's domain, each with its name.
pub struct States(pub Vec<(&'static str, Vec<Tensor>)>);

fn scaled(strain: Tensor, factor: f64) -> Tensor {
    Tensor::from_components(strain.components().map(|component| factor * component))
}

/// The least strain at which the stress is a tenth off the linear law's, or the law stops holding.
pub fn strain_scale(material: &Material) -> f64 {
    let rest = material.at_rest();
    let is_bent = |strain: Tensor| {
        let Some(state) = material.at(strain) else { return true };
        let linear = rest.tangent.map(|row| row.iter().zip(strain.components()).map(|(d, e)| d * e).sum::<f64>());
        let miss = (0..4)
            .map(|i| (state.stress.components()[i] - rest.stress.components()[i] - linear[i]).powi(2))
            .sum::<f64>();
        miss > 0.01 * linear.iter().map(|stress| stress * stress).sum::<f64>()
    };
    let directions =
        [Tensor::new(1.0, 0.5, 0.0, 0.0), Tensor::new(-1.0, -0.5, 0.0, 0.0), Tensor::new(0.0, 0.0, 0.0, 1.0)];
    let mut sizes = (-40..=3).map(|power| 2f64.powi(power));
    sizes.find(|&size| directions.iter().any(|direction| is_bent(scaled(*direction, size)))).unwrap_or(LINEAR_SCALE)
}

/// A strain of the given size, with shear and change of volume.
pub(super) fn random_strain(random: &mut fastrand::Rng, size: f64) -> Tensor {
    let strain = Tensor::from_components([(); 4].map(|()| 2.0 * random.f64() - 1.0));
    scaled(strain, size / strain.ddot(strain).sqrt())
}

impl States {
    pub fn of(material: &Material) -> Self {
        let (mut random, scale) = (fastrand::Rng::with_seed(2024), strain_scale(material));
        let holds = |strain: &Tensor| material.at(*strain).is_some();
        let (mut ordinary, mut near_edge) = (Vec::new(), Vec::new());
        for index in 0..RANDOM {
            let direction = random_strain(&mut random, scale);
            let size = 0.5 + 5.5 * index as f64 / RANDOM as f64;
            let outside = (0..12).map(|power| 0.25 * 2f64.powi(power)).find(|&size| !holds(&scaled(direction, size)));
            let edge =
                outside.map(|outside| crate::checks::law::bisect(0.0, outside, |size| holds(&scaled(direction, size))));
            ordinary.push(scaled(direction, edge.map_or(size, |edge| size.min(0.8 * edge))));
            near_edge.extend(edge.map(|edge| scaled(direction, NEAR_EDGE[index % 2] * edge)));
        }
        let mut states = Self(vec![("random", ordinary), ("near the edge of the domain", near_edge)]);
        states
            .0
            .iter_mut()
            .for_each(|(_, strains)| strains.retain(|strain| holds(strain) && strain.ddot(*strain) > 0.0));
        states.0.retain(|(_, strains)| !strains.is_empty());
        states
    }

    /// Adds the mean strains of the most strained cells, and of some others.
    pub(super) fn add_solution(&mut self, material: &Material, solution: &Solution) {
        let survey = solution.survey();
        let field = |name: &str| {
            survey.fields.iter().position(|known| known == name).into_iter().flat_map(|field| survey.means(field))
        };
        let mut strains: Vec<Tensor> = field("eps11")
            .zip(field("eps22"))
            .zip(field("eps21"))
            .map(|((xx, yy), xy)| Tensor::new(xx, yy, 0.0, xy))
            .collect();
        strains.sort_by(|a, b| b.ddot(*b).total_cmp(&a.ddot(*a)));
        let ranks = (0..20).map(|power| (1 << power) - 1).take_while(|rank| 2 * rank <= strains.len());
        let chosen: Vec<Tensor> = ranks
            .filter_map(|rank| strains.get(rank).copied())
            .filter(|e| e.ddot(*e) > 0.0 && material.at(*e).is_some())
            .collect();
        self.0.extend((!chosen.is_empty()).then_some(("from the solution", chosen)));
    }
}
