//! The fields of a solution at a point, in this order: the fields that every law has, the outputs of the laws, the
//! diffusion fields, and the derived fields.

use tipfield_fem::{Body, PLANE_COMPONENTS, ScalarNames};
use tipfield_formula::Lanes;
use tipfield_laws::{Hypothesis, XX, XY, XZ, YY, YZ, ZZ};
use tipfield_results::Quantity;

pub(super) struct Fields {
    pub names: Vec<String>,
    /// The number of fields that every law has.
    common: usize,
    /// The indices in [`Quantity::DERIVED`] of the derived fields whose names no output uses.
    derived: Vec<usize>,
    is_solid: bool,
}

impl Fields {
    pub fn of(hypothesis: Hypothesis, scalars: &ScalarNames) -> Self {
        let (common, derivable): (&[Quantity], &[Quantity]) = match hypothesis {
            Hypothesis::AntiPlane => (&Quantity::ANTI_PLANE_FIELDS, &Quantity::DERIVED[..1]),
            Hypothesis::Solid => (&Quantity::SOLID_FIELDS, &Quantity::DERIVED),
            Hypothesis::PlaneStrain => (&Quantity::FIELDS[..Quantity::FIELDS.len() - 1], &Quantity::DERIVED),
            _ => (&Quantity::FIELDS, &Quantity::DERIVED),
        };
        let mut names: Vec<String> = common.iter().map(|field| field.key.to_owned()).collect();
        names.extend(scalars.outputs.iter().chain(&scalars.fields).cloned());
        let mut derived = Vec::new();
        for (index, field) in derivable.iter().enumerate() {
            if !names.iter().any(|name| name == field.key) {
                names.push(field.key.to_owned());
                derived.push(index);
            }
        }
        Self { names, common: common.len(), derived, is_solid: hypothesis == Hypothesis::Solid }
    }

    /// Whether each field has a value in a cell. A rigid cell has only the diffusion fields.
    pub fn present_in(&self, body: &Body, cell: usize) -> Vec<bool> {
        let ScalarNames { outputs, fields, .. } = &body.scalar_names;
        let law_outputs = &body.region_material(body.region_map.region_of(cell)).assignment.law().definition().outputs;
        let is_deformable = !body.is_rigid(cell);
        let mut present = vec![is_deformable; self.common];
        present.extend(outputs.iter().map(|name| is_deformable && law_outputs.contains(name)));
        present.extend(fields.iter().map(|_| true));
        present.resize(self.names.len(), is_deformable);
        present
    }

    /// Computes the value of each field, in the order of `names`. `outputs` holds the outputs of the laws, followed by
    /// the diffusion fields.
    #[inline(always)]
    pub fn fill<const C: usize>(
        &self,
        strain: &[Lanes; C],
        stress: &[Lanes; C],
        outputs: &[Lanes],
        values: &mut [Lanes],
    ) {
        let (common_fields, remaining) = values.split_at_mut(self.common);
        let (output_fields, remaining) = remaining.split_at_mut(outputs.len());
        output_fields.copy_from_slice(outputs);
        if C != PLANE_COMPONENTS && !self.is_solid {
            let [e, t] = [strain, stress];
            common_fields.copy_from_slice(&[t[XZ], t[YZ], e[XZ], e[YZ], t[XZ] * e[XZ] + t[YZ] * e[YZ]]);
            return remaining.fill((3.0 * (t[XZ] * t[XZ] + t[YZ] * t[YZ])).sqrt());
        }
        let derived = if C == PLANE_COMPONENTS {
            common_fields.copy_from_slice(&common_values(strain, stress)[..self.common]);
            derived_values(strain, stress)
        } else {
            common_fields.copy_from_slice(&solid_values(strain, stress));
            derived_in_solid(strain, stress)
        };
        for (value, &index) in remaining.iter_mut().zip(&self.derived) {
            *value = derived[index];
        }
    }
}

/// The values of the fields in [`Quantity::FIELDS`].
#[inline(always)]
fn common_values<const C: usize>(e: &[Lanes; C], t: &[Lanes; C]) -> [Lanes; 10] {
    let sed = 0.5 * (t[XX] * e[XX] + t[YY] * e[YY] + t[ZZ] * e[ZZ]) + t[XY] * e[XY];
    [t[XX], t[YY], t[ZZ], t[XY], e[XX], e[YY], e[XY], e[XX] + e[YY] + e[ZZ], sed, e[ZZ]]
}

/// The values of the fields in [`Quantity::DERIVED`], for a plane or axisymmetric problem.
#[inline(always)]
fn derived_values<const C: usize>(e: &[Lanes; C], t: &[Lanes; C]) -> [Lanes; 6] {
    // Mohr's circle in the plane. T33 is the third principal stress.
    let centre = 0.5 * (t[XX] + t[YY]);
    let half_difference = 0.5 * (t[XX] - t[YY]);
    let radius_squared = half_difference * half_difference + t[XY] * t[XY];
    let radius = radius_squared.sqrt();
    let largest = (centre + radius).zip(t[ZZ], f64::max);
    let smallest = (centre - radius).zip(t[ZZ], f64::min);
    let middle = (centre - radius).zip(t[ZZ], f64::max).zip(centre + radius, f64::min);

    let mises = (3.0 * radius_squared + (centre - t[ZZ]) * (centre - t[ZZ])).sqrt();
    let mean = (1.0 / 3.0) * (t[XX] + t[YY] + t[ZZ]);
    // The balance of mass at small strain: ρ₀ = ρ (1 + tr ε).
    let density_ratio = 1.0 / (1.0 + e[XX] + e[YY] + e[ZZ]);
    [mises, largest, middle, smallest, mean, density_ratio]
}

/// The values of the fields in [`Quantity::SOLID_FIELDS`].
#[inline(always)]
fn solid_values<const C: usize>(e: &[Lanes; C], t: &[Lanes; C]) -> [Lanes; 14] {
    let [.., trace, in_plane, _] = common_values(e, t);
    let sed = in_plane + t[XZ] * e[XZ] + t[YZ] * e[YZ];
    [t[XX], t[YY], t[ZZ], t[XY], t[XZ], t[YZ], e[XX], e[YY], e[ZZ], e[XY], e[XZ], e[YZ], trace, sed]
}

/// The values of the fields in [`Quantity::DERIVED`], for a three-dimensional solid.
///
/// With the deviator s scaled so that s:s = 6, its principal values are the roots of x³ − 3x = det s. One root has a
/// magnitude between √3 and 2, where Newton's method converges quickly. That root gives the other two.
#[inline(always)]
fn derived_in_solid<const C: usize>(e: &[Lanes; C], t: &[Lanes; C]) -> [Lanes; 6] {
    const ROOT_STEPS: usize = 4;
    let mean = (1.0 / 3.0) * (t[XX] + t[YY] + t[ZZ]);
    let [xx, yy, zz, xy, xz, yz] = [t[XX] - mean, t[YY] - mean, t[ZZ] - mean, t[XY], t[XZ], t[YZ]];
    let mises = (1.5 * (xx * xx + yy * yy + zz * zz) + 3.0 * (xy * xy + xz * xz + yz * yz)).sqrt();
    let scale = mises.select(3.0 / mises, Lanes::ZERO);
    let [xx, yy, zz, xy, xz, yz] = [xx * scale, yy * scale, zz * scale, xy * scale, xz * scale, yz * scale];
    let determinant = xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
    let mut root = Lanes::splat(2.0);
    for _ in 0..ROOT_STEPS {
        root = (2.0 * root * root * root + determinant.abs()) / (3.0 * (root * root - 1.0));
    }
    let square = Lanes::splat(3.0) - 0.75 * root * root;
    let half_difference = square.select(square, Lanes::ZERO).sqrt();
    let [far, near] = [-0.5 * root - half_difference, half_difference - 0.5 * root];
    let third = (1.0 / 3.0) * mises;
    let largest = mean + third * determinant.select(root, -far);
    let middle = mean + third * determinant.select(near, -near);
    let smallest = mean + third * determinant.select(far, -root);
    [mises, largest, middle, smallest, mean, 1.0 / (1.0 + e[XX] + e[YY] + e[ZZ])]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn derived(stress: [f64; 4]) -> [f64; 6] {
        derived_values(&[0.1, 0.05, 0.1, 7.0].map(Lanes::splat), &stress.map(Lanes::splat)).map(|value| value.0[0])
    }

    #[test]
    fn the_principal_stresses_of_a_solid_do_not_depend_on_the_axes() {
        // The rows of a rotation.
        let axes = [[2.0, -1.0, 2.0], [2.0, 2.0, -1.0], [-1.0, 2.0, 2.0]].map(|row| row.map(|x: f64| x / 3.0));
        for principal in [[9.0, 7.0, -3.0], [7.0, -3.0, -4.0], [5.0, 0.0, -5.0], [4.0, 1.0, 1.0], [2.0; 3]] {
            let entry = |[i, j]: [usize; 2]| Lanes::splat((0..3).map(|k| principal[k] * axes[k][i] * axes[k][j]).sum());
            let stress = [[0, 0], [1, 1], [2, 2], [0, 1], [0, 2], [1, 2]].map(entry);
            for (found, expected) in derived_in_solid(&stress, &stress)[1..4].iter().zip(principal) {
                assert!((found.0[0] - expected).abs() < 1e-7, "{principal:?}");
            }
        }
    }

    #[test]
    fn the_out_of_plane_stress_is_sorted_among_the_principal_stresses() {
        // The circle has the centre 2 and the radius 5.
        for (zz, principal) in [(9.0, [9.0, 7.0, -3.0]), (2.0, [7.0, 2.0, -3.0]), (-4.0, [7.0, -3.0, -4.0])] {
            let [mises, a, b, c, mean, density_ratio] = derived([5.0, -1.0, zz, 4.0]);
            assert_eq!([a, b, c], principal);
            assert!((2.0 * mises * mises - (a - b).powi(2) - (b - c).powi(2) - (c - a).powi(2)).abs() < 1e-12);
            assert!((3.0 * mean - 4.0 - zz).abs() < 1e-14 && (density_ratio - 0.8).abs() < 1e-15);
        }
    }
}
