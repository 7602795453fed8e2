//! The stress-free state of a material, and its small-strain stiffness about that state.
use std::array::from_fn;

use tipfield_formula::Lanes;

use crate::{Hypothesis, Material, Response, Tensor, XX, XY, YY, YZ, ZZ, elimination, is_isotropic, is_stiffer_than};

const MAX_ITERATIONS: usize = 100;
const MAX_HALVINGS: usize = 30;
/// A stress below this fraction of the stress at zero strain is treated as zero.
const STRESS_TOLERANCE: f64 = 1e-12;
/// A modulus below this fraction of the largest modulus is treated as zero.
const STIFFNESS_TOLERANCE: f64 = 1e-12;
/// Two tangents are treated as equal if their relative difference is below this value.
const TANGENT_TOLERANCE: f64 = 1e-4;
/// A tangent is treated as isotropic if its relative difference from Hooke's law is below this value.
const ISOTROPY_TOLERANCE: f64 = 1e-6;
/// The strain magnitudes at which the tangent is compared with that of the stress-free state. For a smooth law they
/// agree at one of these magnitudes, however stiff the law is.
const SMALL_STRAINS: [f64; 8] = [1e-6, 1e-8, 1e-10, 1e-12, 1e-15, 1e-20, 1e-25, 1e-30];
/// A change below this fraction of the stress-free strain is smaller than the error of that strain.
const STRAIN_RESOLUTION: f64 = 1e-9;
/// The components 11, 22 and 21 of strains that lie on both sides of a kink in any invariant or principal value.
const DIRECTIONS: [[f64; 3]; 6] =
    [[1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, 0.2, 0.3], [-1.0, -0.2, 0.3], [0.2, -0.1, 1.0], [-0.2, 0.1, 1.0]];

/// The Lamé constants for small in-plane strains. In plane stress λ is the condensed value. Anti-plane shear does not
/// use λ.
#[derive(Clone, Copy, Debug)]
pub struct PlaneModuli {
    pub lambda: f64,
    pub mu: f64,
}

impl PlaneModuli {
    fn of(state: &Response, hypothesis: Hypothesis) -> Self {
        let shear = if hypothesis == Hypothesis::AntiPlane { YZ } else { XY };
        Self { lambda: state.tangent[XX][YY], mu: state.tangent[shear][shear] / 2.0 }
    }
}

/// The response of a material to small in-plane strains.
#[derive(Clone, Copy, Debug)]
pub enum Stiffness {
    Isotropic(PlaneModuli),
    Anisotropic,
    /// The stiffness depends on the sign or the magnitude of the strain, however small the strain is.
    NonSmooth,
}

/// The state of a material in which the stress vanishes on every plane that contains the z direction.
#[derive(Clone, Copy, Debug)]
pub struct StressFreeState {
    /// The stress-free strain. It is zero unless there is a hoop strain, or the law has a stress at zero strain, as a
    /// thermoelastic law does.
    pub strain: Tensor,
    pub stiffness: Stiffness,
}

impl StressFreeState {
    /// Finds the stress-free state, or `None` if there is none. `hoop` is ε33, where the body prescribes it.
    pub fn of(material: &Material, hoop: f64) -> Option<Self> {
        let hypothesis = material.hypothesis();
        let state = solve_stress_free_state(material, hoop)?;
        let strain = if hypothesis == Hypothesis::Solid { state.strain } else { Tensor { zz: hoop, ..state.strain } };
        let is_smooth = SMALL_STRAINS
            .into_iter()
            .filter(|magnitude| *magnitude > STRAIN_RESOLUTION * strain.norm())
            .any(|magnitude| has_constant_tangent(material, &state, magnitude));
        let stiffness = if !is_smooth {
            Stiffness::NonSmooth
        } else if is_isotropic(&state.tangent, hypothesis.gradient_components(), ISOTROPY_TOLERANCE) {
            Stiffness::Isotropic(PlaneModuli::of(&state, hypothesis))
        } else {
            Stiffness::Anisotropic
        };
        Some(Self { strain, stiffness })
    }
}

/// A defect in the stiffness of a material in its stress-free state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StiffnessDefect {
    #[error("the law is unstable in its stress-free state, and not elliptic: μ or λ + 2μ is negative")]
    NotElliptic,
    #[error("the law is unstable in its stress-free state: its bulk modulus is negative")]
    NegativeBulkModulus,
    #[error("the law has no shear stiffness in its stress-free state")]
    ZeroShearModulus,
    #[error("the law has no stiffness against a change of area in its stress-free state")]
    ZeroAreaModulus,
    #[error("the law is unstable in its stress-free state: the work of some small strain is negative")]
    Indefinite,
    #[error("the law has no stiffness against some strain in its stress-free state")]
    Singular,
}

impl StiffnessDefect {
    pub fn of(material: &Material) -> Option<Self> {
        let hypothesis = material.hypothesis();
        let state = solve_stress_free_state(material, 0.0).unwrap_or(*material.at_zero_strain());
        let solid_state = material.as_solid().ok().and_then(|solid| solid.at(state.strain));
        let is_hookean =
            |state: Response| is_isotropic(&state.tangent, Hypothesis::Solid.gradient_components(), ISOTROPY_TOLERANCE);
        // In plane strain an initial stress leaves a nonzero T33, which can make the tangent of an isotropic law
        // anisotropic.
        if solid_state.is_none_or(is_hookean) && hypothesis != Hypothesis::AntiPlane {
            return Self::of_isotropic(PlaneModuli::of(&state, hypothesis), hypothesis);
        }
        let mut strained = hypothesis.gradient_components().to_vec();
        strained.extend((hypothesis == Hypothesis::Axisymmetric).then_some(ZZ));
        if is_stiffer_than(&state.tangent, &strained, STIFFNESS_TOLERANCE) {
            None
        } else if is_stiffer_than(&state.tangent, &strained, -STIFFNESS_TOLERANCE) {
            Some(Self::Singular)
        } else {
            Some(Self::Indefinite)
        }
    }

    fn of_isotropic(PlaneModuli { lambda, mu }: PlaneModuli, hypothesis: Hypothesis) -> Option<Self> {
        let zero = STIFFNESS_TOLERANCE * lambda.abs().max(mu.abs());
        let has_negative_bulk = match hypothesis {
            // The condensed λ gives ν = λ/(λ + 2μ), which must lie from −1 to 1/2.
            Hypothesis::PlaneStress => lambda + mu < -zero || lambda - 2.0 * mu > zero,
            _ => lambda + 2.0 * mu / 3.0 < -zero,
        };
        if mu < -zero || lambda + 2.0 * mu < -zero {
            Some(Self::NotElliptic)
        } else if has_negative_bulk {
            Some(Self::NegativeBulkModulus)
        } else if mu <= zero {
            Some(Self::ZeroShearModulus)
        } else if hypothesis == Hypothesis::Solid && lambda + 2.0 * mu / 3.0 <= zero {
            Some(Self::Singular)
        } else if lambda + mu <= zero {
            Some(Self::ZeroAreaModulus)
        } else {
            None
        }
    }

    /// Whether the defect is a negative stiffness, which describes no real solid. A law with zero stiffness in its
    /// stress-free state may still stiffen under strain.
    pub fn is_instability(self) -> bool {
        matches!(self, Self::NotElliptic | Self::NegativeBulkModulus | Self::Indefinite)
    }
}

/// Solves for the state in which the stress vanishes in the components that the displacement gradient determines. It
/// uses damped Newton steps.
fn solve_stress_free_state(material: &Material, hoop: f64) -> Option<Response> {
    let free = material.hypothesis().gradient_components();
    let stress = |state: &Response| state.stress.only(free);
    let mut state = material.at(Tensor::new(0.0, 0.0, hoop, 0.0))?;
    let negligible = STRESS_TOLERANCE * stress(&state).norm();
    for _ in 0..MAX_ITERATIONS {
        if stress(&state).norm() <= negligible {
            return Some(state);
        }
        let entry = |i, j| if free.contains(&i) && free.contains(&j) { state.tangent[i][j] } else { f64::from(i == j) };
        let tangent = from_fn(|i| from_fn(|j| Lanes::splat(entry(i, j))));
        let step = Tensor::of_lane(&elimination::solve_one(tangent, stress(&state).components().map(Lanes::splat)), 0);
        state = (0..MAX_HALVINGS).find_map(|halvings| {
            let next = material.at(state.strain - 0.5f64.powi(halvings as i32) * step)?;
            (stress(&next).norm() < stress(&state).norm()).then_some(next)
        })?;
    }
    None
}

/// Whether the tangent stays equal to that of `state` when the strain changes by `magnitude` in every test direction.
fn has_constant_tangent(material: &Material, state: &Response, magnitude: f64) -> bool {
    let free = material.hypothesis().gradient_components();
    let allowed = 2.0 * TANGENT_TOLERANCE * PlaneModuli::of(state, material.hypothesis()).mu.abs();
    DIRECTIONS.into_iter().all(|[xx, yy, xy]| {
        let direction = Tensor { xx, yy, zz: yy, xy, xz: xx, yz: yy }.only(free);
        let Some(near) = material.at(state.strain + magnitude * direction) else { return false };
        free.iter().all(|&i| free.iter().all(|&j| (near.tangent[i][j] - state.tangent[i][j]).abs() <= allowed))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Law;

    fn material(text: &str, hypothesis: Hypothesis) -> Material {
        Law::parse("law.yaml", text).unwrap().material(&[], hypothesis).unwrap()
    }

    fn has_moduli(stress: &str) -> bool {
        matches!(unstressed(&format!("stress: {stress}")).unwrap().stiffness, Stiffness::Isotropic(_))
    }

    fn unstressed(text: &str) -> Option<StressFreeState> {
        StressFreeState::of(&material(text, Hypothesis::PlaneStrain), 0.0)
    }

    #[test]
    fn a_fibre_makes_the_plane_anisotropic_unless_it_is_normal_to_it() {
        let with_fibre = |m: &str| format!("stress: 2*eps + 5*(ddot(eps, dyad({m})) - 0.007)*dyad({m})");
        let along_x = unstressed(&with_fibre("1, 0, 0")).unwrap();
        assert!(matches!(along_x.stiffness, Stiffness::Anisotropic));
        assert!((along_x.strain - Tensor::new(0.005, 0.0, 0.0, 0.0)).norm() < 1e-15);
        assert!(matches!(unstressed(&with_fibre("0, 0, 1")).unwrap().stiffness, Stiffness::Isotropic(_)));
    }

    #[test]
    fn a_thermal_law_is_unstressed_where_it_has_expanded_freely() {
        // With λ = μ = 1 and ε33 held at zero, T11 = 4 ε11 − 5θ.
        let found = unstressed("stress: 2*(eps - 0.001*I) + tr(eps - 0.001*I)*I").unwrap();
        assert!((found.strain.yy - 0.00125).abs() < 1e-15);
        assert!(matches!(found.stiffness, Stiffness::Isotropic(PlaneModuli { lambda: 1.0, mu: 1.0 })));
        assert!(has_moduli("(eps - 0.001*I)*(2 + 100*tr(eps))"));
        assert!(unstressed("stress: (2 + tanh(tr(eps)))*I").is_none());
    }

    #[test]
    fn kinks_and_powers_leave_no_single_modulus() {
        for stress in ["eps + max(tr(eps), 0)*I", "norm(eps)^0.5*eps", "norm(eps)^-0.1*eps", "eps + norm(eps)*I/9"] {
            assert!(!has_moduli(stress), "{stress}");
        }
        for stress in ["eps/(1 + 1e7*tr(eps))", "eps*(1 + norm(eps)^0.3)", "eps + max(tr(eps) - 1e-5, 0)*I"] {
            assert!(has_moduli(stress), "{stress}");
        }
    }

    #[test]
    fn each_stiffness_defect_is_identified() {
        for (stress, hypothesis, defect) in [
            ("2*eps - 3*tr(eps)*I", Hypothesis::PlaneStrain, Some(StiffnessDefect::NotElliptic)),
            ("2*eps - 3*tr(eps)*I", Hypothesis::PlaneStress, Some(StiffnessDefect::NegativeBulkModulus)),
            ("-eps", Hypothesis::PlaneStrain, Some(StiffnessDefect::NotElliptic)),
            ("2*eps - 0.8*tr(eps)*I", Hypothesis::PlaneStrain, Some(StiffnessDefect::NegativeBulkModulus)),
            ("2*eps - 0.8*tr(eps)*I", Hypothesis::PlaneStress, Some(StiffnessDefect::NegativeBulkModulus)),
            ("tr(eps)*I", Hypothesis::PlaneStrain, Some(StiffnessDefect::ZeroShearModulus)),
            (
                "eps - 2*ddot(eps, dyad(1, 0, 0))*dyad(1, 0, 0)",
                Hypothesis::PlaneStrain,
                Some(StiffnessDefect::Indefinite),
            ),
            ("eps + 9*ddot(eps, dyad(1, 1, 0))*dyad(1, 1, 0)", Hypothesis::PlaneStress, None),
            ("-eps", Hypothesis::AntiPlane, Some(StiffnessDefect::Indefinite)),
            ("tr(eps)*I", Hypothesis::AntiPlane, Some(StiffnessDefect::Singular)),
            ("2*eps - 0.6*tr(eps)*I", Hypothesis::PlaneStress, None),
            ("2*eps + 1e6*tr(eps)*I", Hypothesis::PlaneStress, None),
        ] {
            assert_eq!(StiffnessDefect::of(&material(&format!("stress: {stress}"), hypothesis)), defect, "{stress}");
        }
    }
}
