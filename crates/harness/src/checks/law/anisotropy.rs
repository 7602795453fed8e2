//! Laws with directions, such as that of a fibre.

use tipfield_laws::{Material, Tangent, Tensor, XX, XY, XZ, YY, YZ, ZZ, inverse};
use tipfield_results::text::number;

use super::Study;
use super::directions::directions;

/// Stresses that differ by less than this share are the same.
const SAME: f64 = 1e-6;
/// The rows of a rotation that takes no axis to another.
const ROTATION: [[f64; 3]; 3] = [[0.36, 0.48, -0.8], [-0.8, 0.6, 0.0], [0.48, 0.64, 0.6]];

/// Whether turning a strain of about `scale` ever fails to turn the stress with it. `solid` has six components.
pub(super) fn has_directions(solid: &Material, scale: f64) -> bool {
    directions(solid).into_iter().any(|direction| {
        let strain = 0.5 * scale * direction;
        let [Some(stress), Some(of_turned)] = solid.stress_at_each(&[strain, turned(strain)])[..] else { return false };
        (turned(stress) - of_turned).norm() > SAME * stress.norm()
    })
}

fn turned(Tensor { xx, yy, zz, xy, xz, yz }: Tensor) -> Tensor {
    let matrix = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
    let entry =
        |[i, j]: [usize; 2]| (0..9).map(|k| ROTATION[i][k / 3] * matrix[k / 3][k % 3] * ROTATION[j][k % 3]).sum();
    Tensor::from_components([[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]].map(entry))
}

/// The engineering constants along x, y and z, each under one stress alone.
pub(super) fn record_moduli(study: &mut Study, rest: &Tangent) {
    let compliance = inverse(*rest);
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
    let moduli = if listed.is_empty() { "none, since its tangent is singular".to_owned() } else { listed.join(", ") };
    study.note(format!("The law is anisotropic at rest. Small-strain moduli: {moduli}."));
}
