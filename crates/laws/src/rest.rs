//! How a material behaves near the state in which it is free of stress.
use std::array::from_fn;

use tipfield_formula::Lanes;

use crate::closure::elimination;
use crate::{Hypothesis, Material, Response, Tensor, XX, XY, YY, YZ, ZZ, is_isotropic, is_stiffer_than};

const MAX_STEPS: usize = 100;
const MAX_HALVINGS: usize = 30;
/// A stress below this share of the stress at zero strain counts as none.
const NO_STRESS: f64 = 1e-12;
/// A modulus below this share of the other counts as none.
const NO_STIFFNESS: f64 = 1e-12;
/// Tangents that differ by less than this share count as one.
const SAME_TANGENT: f64 = 1e-4;
/// A tangent within this share of Hooke's law is isotropic.
const ISOTROPIC: f64 = 1e-6;
/// Strains at which to look for the tangent to settle. A smooth law's does at one of them, however stiff it is.
const SMALL_STRAINS: [f64; 8] = [1e-6, 1e-8, 1e-10, 1e-12, 1e-15, 1e-20, 1e-25, 1e-30];
/// A change below this share of a strain is lost in the error of that strain.
const RESOLVED: f64 = 1e-9;
/// Components 11, 22 and 21 of strains that fall on either side of a kink in any invariant or principal value.
const DIRECTIONS: [[f64; 3]; 6] =
    [[1.0, 1.0, 0.0], [-1.0, -1.0, 0.0], [1.0, 0.2, 0.3], [-1.0, -0.2, 0.3], [0.2, -0.1, 1.0], [-0.2, 0.1, 1.0]];

/// The Lamé constants of small strains in the plane. In plane stress λ is the condensed one, and anti-plane shear has no
/// use for it.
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

/// How a material answers small strains in the plane.
#[derive(Clone, Copy, Debug)]
pub enum Stiffness {
    Isotropic(PlaneModuli),
    Anisotropic,
    /// It depends on the sense or the size of the strain, however small that is.
    Changing,
}

/// A material with no stress on any plane through z.
#[derive(Clone, Copy, Debug)]
pub struct Unstressed {
    /// It is zero unless the law has a stress at zero strain, as a thermal one does, or there is a hoop strain.
    pub strain: Tensor,
    pub stiffness: Stiffness,
}

impl Unstressed {
    /// `hoop` is ε33, where the body sets that. `None` if no strain frees the material of stress.
    pub fn of(material: &Material, hoop: f64) -> Option<Self> {
        let hypothesis = material.hypothesis();
        let state = unstressed_state(material, hoop)?;
        let strain = if hypothesis == Hypothesis::Solid { state.strain } else { Tensor { zz: hoop, ..state.strain } };
        let is_smooth = SMALL_STRAINS
            .into_iter()
            .filter(|size| *size > RESOLVED * strain.norm())
            .any(|size| keeps_tangent(material, &state, size));
        let stiffness = if !is_smooth {
            Stiffness::Changing
        } else if is_isotropic(&state.tangent, hypothesis.from_gradient(), ISOTROPIC) {
            Stiffness::Isotropic(PlaneModuli::of(&state, hypothesis))
        } else {
            Stiffness::Anisotropic
        };
        Some(Self { strain, stiffness })
    }
}

/// What is wrong with the stiffness of a material that carries no stress.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RestFlaw {
    #[error("the law is unstable at rest, and not elliptic: μ or λ + 2μ is negative")]
    NotElliptic,
    #[error("the law is unstable at rest: its bulk modulus is negative")]
    NegativeBulk,
    #[error("the law has no stiffness in shear at rest")]
    NoShear,
    #[error("the law has no stiffness against a change of area at rest")]
    NoBulk,
    #[error("the law is unstable at rest: some small strain gives out work")]
    NegativeWork,
    #[error("the law has no stiffness against some strain at rest")]
    Slack,
}

impl RestFlaw {
    pub fn of(material: &Material) -> Option<Self> {
        let hypothesis = material.hypothesis();
        let state = unstressed_state(material, 0.0).unwrap_or(*material.at_rest());
        let in_space = material.as_solid().ok().and_then(|solid| solid.at(state.strain));
        let is_hookean = |state: Response| is_isotropic(&state.tangent, Hypothesis::Solid.from_gradient(), ISOTROPIC);
        // A stress at rest leaves T33 in plane strain, and that alone may make an isotropic law's tangent anisotropic.
        if in_space.is_none_or(is_hookean) && hypothesis != Hypothesis::AntiPlane {
            return Self::of_isotropic(PlaneModuli::of(&state, hypothesis), hypothesis);
        }
        let mut strained = hypothesis.from_gradient().to_vec();
        strained.extend((hypothesis == Hypothesis::Axisymmetric).then_some(ZZ));
        if is_stiffer_than(&state.tangent, &strained, NO_STIFFNESS) {
            None
        } else if is_stiffer_than(&state.tangent, &strained, -NO_STIFFNESS) {
            Some(Self::Slack)
        } else {
            Some(Self::NegativeWork)
        }
    }

    fn of_isotropic(PlaneModuli { lambda, mu }: PlaneModuli, hypothesis: Hypothesis) -> Option<Self> {
        let zero = NO_STIFFNESS * lambda.abs().max(mu.abs());
        let has_negative_bulk = match hypothesis {
            // The condensed λ gives ν = λ/(λ + 2μ), which must lie from −1 to 1/2.
            Hypothesis::PlaneStress => lambda + mu < -zero || lambda - 2.0 * mu > zero,
            _ => lambda + 2.0 * mu / 3.0 < -zero,
        };
        if mu < -zero || lambda + 2.0 * mu < -zero {
            Some(Self::NotElliptic)
        } else if has_negative_bulk {
            Some(Self::NegativeBulk)
        } else if mu <= zero {
            Some(Self::NoShear)
        } else if hypothesis == Hypothesis::Solid && lambda + 2.0 * mu / 3.0 <= zero {
            Some(Self::Slack)
        } else if lambda + mu <= zero {
            Some(Self::NoBulk)
        } else {
            None
        }
    }

    /// A law with no stiffness at rest may gain some under strain. One with a negative stiffness describes no solid.
    pub fn is_instability(self) -> bool {
        matches!(self, Self::NotElliptic | Self::NegativeBulk | Self::NegativeWork)
    }
}

/// Solves for the strains of the displacement's gradient at which their stresses vanish, by damped Newton steps.
fn unstressed_state(material: &Material, hoop: f64) -> Option<Response> {
    let free = material.hypothesis().from_gradient();
    let stress = |state: &Response| state.stress.only(free);
    let mut state = material.at(Tensor::new(0.0, 0.0, hoop, 0.0))?;
    let negligible = NO_STRESS * stress(&state).norm();
    for _ in 0..MAX_STEPS {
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

/// Whether the tangent is that of `state` at a strain of `size` from it, in every direction.
fn keeps_tangent(material: &Material, state: &Response, size: f64) -> bool {
    let free = material.hypothesis().from_gradient();
    let allowed = 2.0 * SAME_TANGENT * PlaneModuli::of(state, material.hypothesis()).mu.abs();
    DIRECTIONS.into_iter().all(|[xx, yy, xy]| {
        let direction = Tensor { xx, yy, zz: yy, xy, xz: xx, yz: yy }.only(free);
        let Some(near) = material.at(state.strain + size * direction) else { return false };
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

    fn unstressed(text: &str) -> Option<Unstressed> {
        Unstressed::of(&material(text, Hypothesis::PlaneStrain), 0.0)
    }

    #[test]
    fn a_fibre_makes_the_plane_anisotropic_unless_it_crosses_it_squarely() {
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
    fn each_flaw_at_rest_is_told_apart() {
        for (stress, hypothesis, flaw) in [
            ("2*eps - 3*tr(eps)*I", Hypothesis::PlaneStrain, Some(RestFlaw::NotElliptic)),
            ("2*eps - 3*tr(eps)*I", Hypothesis::PlaneStress, Some(RestFlaw::NegativeBulk)),
            ("-eps", Hypothesis::PlaneStrain, Some(RestFlaw::NotElliptic)),
            ("2*eps - 0.8*tr(eps)*I", Hypothesis::PlaneStrain, Some(RestFlaw::NegativeBulk)),
            ("2*eps - 0.8*tr(eps)*I", Hypothesis::PlaneStress, Some(RestFlaw::NegativeBulk)),
            ("tr(eps)*I", Hypothesis::PlaneStrain, Some(RestFlaw::NoShear)),
            ("eps - 2*ddot(eps, dyad(1, 0, 0))*dyad(1, 0, 0)", Hypothesis::PlaneStrain, Some(RestFlaw::NegativeWork)),
            ("eps + 9*ddot(eps, dyad(1, 1, 0))*dyad(1, 1, 0)", Hypothesis::PlaneStress, None),
            ("-eps", Hypothesis::AntiPlane, Some(RestFlaw::NegativeWork)),
            ("tr(eps)*I", Hypothesis::AntiPlane, Some(RestFlaw::Slack)),
            ("2*eps - 0.6*tr(eps)*I", Hypothesis::PlaneStress, None),
            ("2*eps + 1e6*tr(eps)*I", Hypothesis::PlaneStress, None),
        ] {
            assert_eq!(RestFlaw::of(&material(&format!("stress: {stress}"), hypothesis)), flaw, "{stress}");
        }
    }
}
