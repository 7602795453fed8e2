//! Anisotropic constitutive laws, such as those with fibres.

use tipfield_laws::{Material, Tangent, Tensor, XX, XY, XZ, YY, YZ, ZZ, inverse};
use tipfield_results::text::number;

use super::LawStudy;
use super::directions::directions;

/// Stresses that agree to this relative tolerance are equal.
const ISOTROPY_TOLERANCE: f64 = 1e-6;
/// The rows of a rotation matrix that maps no coordinate axis to another.
const ROTATION: [[f64; 3]; 3] = [[0.36, 0.48, -0.8], [-0.8, 0.6, 0.0], [0.48, 0.64, 0.6]];

/// Whether, for some strain of about `scale`, rotating the strain does not rotate the stress in the same way. `solid`
/// must have six components.
pub(super) fn is_anisotropic(solid: &Material, scale: f64) -> bool {
    directions(solid).into_iter().any(|direction| {
        let strain = 0.5 * scale * direction;
        let [Some(stress), Some(stress_of_rotated)] = solid.stress_at_each(&[strain, rotated(strain)])[..] else {
            return false;
        };
        (rotated(stress) - stress_of_rotated).norm() > ISOTROPY_TOLERANCE * stress.norm()
    })
}

fn rotated(Tensor { xx, yy, zz, xy, xz, yz }: Tensor) -> Tensor {
    let matrix = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
    let entry =
        |[i, j]: [usize; 2]| (0..9).map(|k| ROTATION[i][k / 3] * matrix[k / 3][k % 3] * ROTATION[j][k % 3]).sum();
    Tensor::from_components([[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]].map(entry))
}

/// Records the engineering constants along x, y and z: Young's moduli, Poisson's ratios and shear moduli.
pub(super) fn record_moduli(study: &mut LawStudy, initial_tangent: &Tangent) {
    let compliance = inverse(*initial_tangent);
    let mut constants = Vec::new();
    for (name, i) in [("E_x", XX), ("E_y", YY), ("E_z", ZZ)] {
        constants.push((name, 1.0 / compliance[i][i]));
    }
    for (name, along, across) in [("nu_xy", XX, YY), ("nu_xz", XX, ZZ), ("nu_yz", YY, ZZ)] {
        constants.push((name, -compliance[across][along] / compliance[along][along]));
    }
    for (name, i) in [("G_xy", XY), ("G_xz", XZ), ("G_yz", YZ)] {
        constants.push((name, 0.5 / compliance[i][i]));
    }
    let mut listed = Vec::new();
    for (name, value) in constants.into_iter().filter(|(_, value)| value.is_finite()) {
        study.fact(format!("moduli.{name}"), value);
        listed.push(format!("{name} = {}", number(value, 6)));
    }
    let moduli = if listed.is_empty() { "none, because its tangent is singular".to_owned() } else { listed.join(", ") };
    study.note(format!("The law is anisotropic at zero strain. Small-strain moduli: {moduli}."));
}
