//! The sample strains at which a law is checked. At zero strain most mistakes in a tangent vanish.

use tipfield_laws::{Material, Tensor};
use tipfield_results::Quantity;
use tipfield_results::text::number;
use tipfield_solver::Solution;

use super::{TYPICAL_STRAIN, bisect, strain_scale};

const RANDOM_STRAINS: usize = 24;
/// The minimum and maximum norms of the random strains, in units of the law's strain scale.
const NORM_RANGE: [f64; 2] = [0.5, 6.0];
/// A random strain goes at most this fraction of the distance to the boundary of the law's domain.
const INTERIOR_FRACTION: f64 = 0.8;
/// The strains near the boundary of the law's domain are at these fractions of the distance to it.
const NEAR_BOUNDARY_FRACTIONS: [f64; 2] = [0.9, 0.99];
/// A law whose strain scale is below this value is also tested at typical strains.
const TINY_STRAIN: f64 = 1e-6;
/// A stress above this value is meaningless in any units, and is close to overflow.
pub const MAX_STRESS: f64 = 1e200;
/// Finite differences resolve a tangent while the stress's round-off error is below this fraction of stiffness ×
/// strain.
const RESOLUTION: f64 = 1e-10;

/// Strains inside a law's domain that were chosen in one way.
pub struct StrainGroup {
    pub name: &'static str,
    pub strains: Vec<Tensor>,
}

/// The groups of strains at which a law is checked. No group is empty.
pub struct SampleStrains {
    pub groups: Vec<StrainGroup>,
}

/// A random strain with the given norm and number of components. It has both shear and volumetric parts.
pub fn random_strain(random: &mut fastrand::Rng, norm: f64, components: usize) -> Tensor {
    let strain = Tensor::from_slice(&Vec::from_iter((0..components).map(|_| 2.0 * random.f64() - 1.0)));
    norm / strain.norm() * strain
}

/// Formats a strain for a message, in the order of a stated point: 11, 22, 33, then 32 and 31 if nonzero, and 21.
pub fn format_strain(Tensor { xx, yy, zz, xy, xz, yz }: Tensor) -> String {
    let components = if [xz, yz] == [0.0; 2] { vec![xx, yy, zz, xy] } else { vec![xx, yy, zz, yz, xz, xy] };
    format!("eps = ({})", Vec::from_iter(components.into_iter().map(|component| number(component, 3))).join(", "))
}

/// Whether a strain is in the law's domain. Only the stress is tested, so that a non-finite tangent is not mistaken for
/// the boundary of the domain.
fn is_in_domain(material: &Material, strain: Tensor) -> bool {
    material.stress_at_each(&[strain])[0].is_some_and(|stress| stress.norm() < MAX_STRESS)
}

/// Whether a change of strain is lost in the round-off error of the stress, as on a plateau or with an initial stress.
fn is_lost_in_round_off(material: &Material, strain: Tensor) -> bool {
    let Some(state) = material.at(strain) else { return false };
    let round_off = material.stress_rounding_errors(&[state])[0];
    let is_lost = |stiffness: f64| stiffness > 0.0 && round_off > RESOLUTION * stiffness * strain.norm();
    state.tangent.iter().any(|row| is_lost(Tensor::from_components(*row).norm()))
}

impl SampleStrains {
    pub fn of(material: &Material) -> Self {
        let scale = strain_scale(material);
        let mut states = Self { groups: Vec::new() };
        let [random, near_boundary] = random_strains(material, scale);
        states.add(material, "random", random);
        states.add(material, "near the domain boundary", near_boundary);
        if material.definition().has_principal_values() {
            states.add(
                material,
                "with equal principal values",
                with_repeated_eigenvalues(scale, material.components()),
            );
        }
        if scale < TINY_STRAIN {
            let [mut typical, _] = random_strains(material, TYPICAL_STRAIN);
            typical.retain(|strain| !is_lost_in_round_off(material, *strain));
            states.add(material, "random, of typical size", typical);
        }
        states
    }

    fn add(&mut self, material: &Material, name: &'static str, mut strains: Vec<Tensor>) {
        strains.retain(|strain| strain.norm() > 0.0 && is_in_domain(material, *strain));
        if !strains.is_empty() {
            self.groups.push(StrainGroup { name, strains });
        }
    }

    /// Adds the cell averages of the strain in the most strained cells, and in some other cells.
    pub(super) fn add_solution(&mut self, material: &Material, solution: &Solution) {
        let averages = solution.cell_averages();
        let fields = Quantity::STRAIN.map(|component| averages.field_index(component.key));
        let mean_strain =
            |cell| Tensor::from_components(fields.map(|field| field.map_or(0.0, |field| averages.mean(field, cell))));
        let cells = (0..solution.mesh().cells().len()).filter(|&cell| !solution.body().is_rigid(cell));
        let mut strains: Vec<Tensor> = cells.map(mean_strain).collect();
        strains.sort_by(|a, b| b.ddot(*b).total_cmp(&a.ddot(*a)));
        let ranks = (0..20).map(|power| (1 << power) - 1).take_while(|rank| 2 * rank <= strains.len());
        let mut chosen: Vec<Tensor> = ranks.filter_map(|rank| strains.get(rank).copied()).collect();
        chosen.retain(|strain| !is_lost_in_round_off(material, *strain));
        self.add(material, "from the solution", chosen);
    }
}

/// Random strains of about `scale`, and strains in the same directions near the boundary of the law's domain.
fn random_strains(material: &Material, scale: f64) -> [Vec<Tensor>; 2] {
    let mut random = fastrand::Rng::with_seed(2024);
    let mut inside = Vec::new();
    let mut near_boundary = Vec::new();
    for index in 0..RANDOM_STRAINS {
        let direction = random_strain(&mut random, scale, material.components());
        let is_in_domain_at = |norm: f64| is_in_domain(material, norm * direction);
        let mut norm = NORM_RANGE[0] + (NORM_RANGE[1] - NORM_RANGE[0]) * index as f64 / RANDOM_STRAINS as f64;
        if let Some(outside) = (-2..10).map(|power| 2f64.powi(power)).find(|&norm| !is_in_domain_at(norm)) {
            let boundary = bisect(0.0, outside, is_in_domain_at);
            norm = norm.min(INTERIOR_FRACTION * boundary);
            near_boundary.push(NEAR_BOUNDARY_FRACTIONS[index % 2] * boundary * direction);
        }
        inside.push(norm * direction);
    }
    [inside, near_boundary]
}

/// Strains with two and with three equal principal values, in rotated axes. No principal value is zero, because `pos`
/// has a kink there.
fn with_repeated_eigenvalues(scale: f64, components: usize) -> Vec<Tensor> {
    let [x, y, z] = if components == 4 { [0.6, 0.8, 0.0] } else { [0.48, 0.64, 0.6] };
    let dyad = Tensor { xx: x * x, yy: y * y, zz: z * z, xy: x * y, xz: x * z, yz: y * z };
    let identity = Tensor::new(1.0, 1.0, 1.0, 0.0);
    let pairs = [[0.3, 0.0], [-0.3, 0.0], [0.2, 0.5], [-0.2, 0.9], [0.2, -0.9]];
    pairs.into_iter().map(|[double, excess]| scale * (double * identity + excess * dyad)).collect()
}
