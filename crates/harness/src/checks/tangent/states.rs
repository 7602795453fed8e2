//! Strained states to check a law in. At zero strain most mistakes in a tangent vanish.

use tipfield_laws::{Material, Tensor};
use tipfield_results::Quantity;
use tipfield_results::text::number;
use tipfield_solver::Solution;

use super::{ORDINARY_STRAIN, bisect, strain_scale};

const RANDOM: usize = 24;
/// The least and the greatest size of the random strains, in units of the law's scale.
const SIZES: [f64; 2] = [0.5, 6.0];
/// How far toward the edge of the law's domain a random strain may go, and how far those near the edge do.
const WELL_INSIDE: f64 = 0.8;
const NEAR_EDGE: [f64; 2] = [0.9, 0.99];
/// A law whose scale is below this is tried at ordinary strains too.
const MINUTE_STRAIN: f64 = 1e-6;
/// Beyond this a stress has left any units, and is about to overflow.
pub const LARGEST_STRESS: f64 = 1e200;
/// Differences can show a tangent while the stress's rounding is below this share of stiffness times strain.
const RESOLUTION: f64 = 1e-10;

/// Strains inside a law's domain that were chosen in one way.
pub struct Group {
    pub name: &'static str,
    pub strains: Vec<Tensor>,
}

/// The groups of strains that a law is checked in. None is empty.
pub struct States {
    pub groups: Vec<Group>,
}

/// A strain of the given size, with shear and change of volume, on so many components.
pub fn random_strain(random: &mut fastrand::Rng, size: f64, components: usize) -> Tensor {
    let strain = Tensor::from_slice(&Vec::from_iter((0..components).map(|_| 2.0 * random.f64() - 1.0)));
    size / strain.norm() * strain
}

/// For a message, in the order of a stated point: 11, 22, 33, any 32 and 31, and 21.
pub fn show_strain(Tensor { xx, yy, zz, xy, xz, yz }: Tensor) -> String {
    let components = if [xz, yz] == [0.0; 2] { vec![xx, yy, zz, xy] } else { vec![xx, yy, zz, yz, xz, xy] };
    format!("eps = ({})", Vec::from_iter(components.into_iter().map(|component| number(component, 3))).join(", "))
}

/// The stress alone decides, so that a tangent that is not finite cannot pass for the edge of the domain.
fn holds(material: &Material, strain: Tensor) -> bool {
    material.stress_at_each(&[strain])[0].is_some_and(|stress| stress.norm() < LARGEST_STRESS)
}

/// Whether a change of the strain is lost in the rounding of the stress, as on a plateau or beside a stress at rest.
fn is_lost_in_rounding(material: &Material, strain: Tensor) -> bool {
    let Some(state) = material.at(strain) else { return false };
    let rounding = material.stress_rounding(&[state])[0];
    let is_lost = |stiffness: f64| stiffness > 0.0 && rounding > RESOLUTION * stiffness * strain.norm();
    state.tangent.iter().any(|row| is_lost(Tensor::from_components(*row).norm()))
}

impl States {
    pub fn of(material: &Material) -> Self {
        let scale = strain_scale(material);
        let mut states = Self { groups: Vec::new() };
        let [random, near_edge] = random_strains(material, scale);
        states.add(material, "random", random);
        states.add(material, "near the edge of the domain", near_edge);
        if material.definition().has_principal_values() {
            states.add(material, "with equal principal values", coinciding(scale, material.components()));
        }
        if scale < MINUTE_STRAIN {
            let [mut ordinary, _] = random_strains(material, ORDINARY_STRAIN);
            ordinary.retain(|strain| !is_lost_in_rounding(material, *strain));
            states.add(material, "random, of ordinary size", ordinary);
        }
        states
    }

    fn add(&mut self, material: &Material, name: &'static str, mut strains: Vec<Tensor>) {
        strains.retain(|strain| strain.norm() > 0.0 && holds(material, *strain));
        if !strains.is_empty() {
            self.groups.push(Group { name, strains });
        }
    }

    /// Adds the mean strains of the most strained cells, and of some others.
    pub(super) fn add_solution(&mut self, material: &Material, solution: &Solution) {
        let survey = solution.survey();
        let fields = Quantity::STRAIN.map(|component| survey.position(component.key));
        let mean_strain =
            |cell| Tensor::from_components(fields.map(|field| field.map_or(0.0, |field| survey.mean(field, cell))));
        let cells = (0..solution.mesh().cells().len()).filter(|&cell| !solution.body().is_rigid(cell));
        let mut strains: Vec<Tensor> = cells.map(mean_strain).collect();
        strains.sort_by(|a, b| b.ddot(*b).total_cmp(&a.ddot(*a)));
        let ranks = (0..20).map(|power| (1 << power) - 1).take_while(|rank| 2 * rank <= strains.len());
        let mut chosen: Vec<Tensor> = ranks.filter_map(|rank| strains.get(rank).copied()).collect();
        chosen.retain(|strain| !is_lost_in_rounding(material, *strain));
        self.add(material, "from the solution", chosen);
    }
}

/// Strains of about `scale` in random directions, and in the same directions those near an edge of the law's domain.
fn random_strains(material: &Material, scale: f64) -> [Vec<Tensor>; 2] {
    let mut random = fastrand::Rng::with_seed(2024);
    let mut inside = Vec::new();
    let mut near_edge = Vec::new();
    for index in 0..RANDOM {
        let direction = random_strain(&mut random, scale, material.components());
        let holds_at = |size: f64| holds(material, size * direction);
        let mut size = SIZES[0] + (SIZES[1] - SIZES[0]) * index as f64 / RANDOM as f64;
        if let Some(outside) = (-2..10).map(|power| 2f64.powi(power)).find(|&size| !holds_at(size)) {
            let edge = bisect(0.0, outside, holds_at);
            size = size.min(WELL_INSIDE * edge);
            near_edge.push(NEAR_EDGE[index % 2] * edge * direction);
        }
        inside.push(size * direction);
    }
    [inside, near_edge]
}

/// Strains with two and with three equal principal values, in axes of their own. None is zero, where `pos` has a kink.
fn coinciding(scale: f64, components: usize) -> Vec<Tensor> {
    let [x, y, z] = if components == 4 { [0.6, 0.8, 0.0] } else { [0.48, 0.64, 0.6] };
    let dyad = Tensor { xx: x * x, yy: y * y, zz: z * z, xy: x * y, xz: x * z, yz: y * z };
    let identity = Tensor::new(1.0, 1.0, 1.0, 0.0);
    let pairs = [[0.3, 0.0], [-0.3, 0.0], [0.2, 0.5], [-0.2, 0.9], [0.2, -0.9]];
    pairs.into_iter().map(|[double, excess]| scale * (double * identity + excess * dyad)).collect()
}
