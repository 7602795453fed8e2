//! The catalogue of seeded faults, which are common mistakes in finite-element codes and models.

use tipfield_case::Values;
use tipfield_formula::Lanes;
use tipfield_laws::{XY, XZ, ZZ, multiplicity};
use tipfield_solver::{BoundaryCondition, Diffusion, DisplacementComponent};
use tipfield_study::Solver;

use super::conditions::{
    with_force_times, with_traction_times, with_wrong_direction, without_rigidity, without_traction_along,
};
use super::solvers;

pub(super) type Tangent = [[Lanes; 4]; 4];

pub(super) enum Fault {
    /// Rewrites entry (i, j) of the tangent, given the tangent and its part without the β term.
    Tangent(fn(&Tangent, &Tangent, usize, usize) -> Lanes),
    /// Scales entry (i, j) of the tangent, which in a solid has six rows.
    TangentTimes(fn(usize, usize) -> f64),
    /// Scales each component of the law's input strain, and its output stress. The tangent stays consistent.
    Scaled {
        strain: fn(usize) -> f64,
        stress: f64,
    },
    Parameters(fn(&mut Values)),
    PlaneStress,
    GaussPoints(usize),
    SealedCrack,
    Conditions(fn(&BoundaryCondition) -> BoundaryCondition),
    /// Gives each parameter that varies its value at the origin.
    FrozenParameters,
    /// Assigns the material of the first region to every region.
    OneMaterial,
    Fields(fn(&mut Diffusion)),
    /// Replaces some text in the law's file, so that the solver and every derivative read the same mistake.
    MistypedLaw {
        right: &'static str,
        wrong: &'static str,
    },
    Solver(Solver),
    /// Solves with this coefficient of friction.
    Friction(f64),
}

pub(super) struct SeededFault {
    pub name: &'static str,
    pub fault: Fault,
    /// The only case that has the term which the fault corrupts. With `None`, the fault is seeded into every case that
    /// no fault names.
    pub case: Option<&'static str>,
}

/// The transpose in the inner product of symmetric tensors, where shear counts twice.
fn transposed(d: &Tangent, i: usize, j: usize) -> Lanes {
    d[j][i] * (multiplicity(j) / multiplicity(i))
}

fn negate(values: &mut Values, name: &str) {
    if let Some(value) = values.get_mut(name) {
        *value = -*value;
    }
}

fn swap_lame(values: &mut Values) {
    let (Some(&e), Some(&nu)) = (values.get("E"), values.get("nu")) else { return };
    let mu = e * nu / ((1.0 + nu) * (1.0 - 2.0 * nu));
    let lambda = e / (2.0 * (1.0 + nu));
    values["E"] = mu * (3.0 * lambda + 2.0 * mu) / (lambda + mu);
    values["nu"] = lambda / (2.0 * (lambda + mu));
}

const fn anywhere(name: &'static str, fault: Fault) -> SeededFault {
    SeededFault { name, fault, case: None }
}

const fn only_in(case: &'static str, name: &'static str, fault: Fault) -> SeededFault {
    SeededFault { name, fault, case: Some(case) }
}

const ENGINEERING_SHEAR: Fault = Fault::Scaled { strain: multiplicity, stress: 1.0 };
const Y: usize = 1;
const Z: usize = 2;

pub(super) static FAULTS: [SeededFault; 46] = [
    anywhere(
        "shear factor halved in the tangent",
        Fault::Tangent(|d, _, i, j| d[i][j] * if j == XY { 0.5 } else { 1.0 }),
    ),
    anywhere(
        "shear factor doubled in the tangent",
        Fault::Tangent(|d, _, i, j| d[i][j] * if j == XY { 2.0 } else { 1.0 }),
    ),
    anywhere("β term dropped from the tangent", Fault::Tangent(|_, secant, i, j| secant[i][j])),
    anywhere(
        "β term of the tangent with the wrong sign",
        Fault::Tangent(|d, secant, i, j| 2.0 * secant[i][j] - d[i][j]),
    ),
    anywhere("tangent transposed", Fault::Tangent(|d, _, i, j| transposed(d, i, j))),
    anywhere("tangent symmetrised", Fault::Tangent(|d, _, i, j| 0.5 * (d[i][j] + transposed(d, i, j)))),
    anywhere(
        "one entry of the tangent 0.1% off",
        Fault::Tangent(|d, _, i, j| d[i][j] * if (i, j) == (0, 1) { 1.001 } else { 1.0 }),
    ),
    anywhere("engineering shear taken for tensor shear", ENGINEERING_SHEAR),
    anywhere("stress and tangent both 1% high", Fault::Scaled { strain: |_| 1.0, stress: 1.01 }),
    anywhere("λ and μ swapped", Fault::Parameters(swap_lame)),
    anywhere("β with the wrong sign throughout", Fault::Parameters(|values| negate(values, "beta"))),
    anywhere("plane stress for plane strain", Fault::PlaneStress),
    anywhere("one Gauss point", Fault::GaussPoints(1)),
    anywhere("crack left sealed", Fault::SealedCrack),
    anywhere("traction 1% high", Fault::Conditions(|condition| with_traction_times(condition, 1.01))),
    anywhere("μ halved in the law's file", Fault::MistypedLaw { right: "(2*mu*eps", wrong: "(mu*eps" }),
    anywhere("solve stopped after one Newton step", Fault::Solver(solvers::stop_early)),
    only_in(
        "target-round-bar",
        "hoop strain left out",
        Fault::Scaled { strain: |j| if j == ZZ { 0.0 } else { 1.0 }, stress: 1.0 },
    ),
    only_in("target-tearing", "engineering shear in anti-plane shear", ENGINEERING_SHEAR),
    only_in("target-fibres", "fibre mirrored", Fault::Parameters(|values| negate(values, "angle"))),
    only_in(
        "target-bimodular",
        "compression taken for tension",
        Fault::MistypedLaw { right: "neg(T)/E_c", wrong: "neg(T)/E_t" },
    ),
    only_in("target-layers", "graded parameter frozen", Fault::FrozenParameters),
    only_in("target-layers", "region ignored", Fault::OneMaterial),
    only_in("target-layers", "source of heat left out", Fault::Fields(|field| field.source = None)),
    only_in(
        "target-layers",
        "one conductivity in all regions",
        Fault::Fields(|field| field.coefficients.conductivities[1] = field.coefficients.conductivities[0].clone()),
    ),
    only_in(
        "target-supports",
        "rollers set along y",
        Fault::Conditions(|condition| with_wrong_direction(condition, DisplacementComponent::Normal, Y)),
    ),
    only_in(
        "target-supports",
        "force at a point 1% high",
        Fault::Conditions(|condition| with_force_times(condition, 1.01)),
    ),
    only_in(
        "target-supports",
        "load on an inner curve counted twice",
        Fault::Conditions(|condition| with_traction_times(condition, 2.0)),
    ),
    only_in("target-supports", "rigid side left flexible", Fault::Conditions(without_rigidity)),
    only_in("target-contact", "faces left to overlap", Fault::Solver(solvers::ignore_contact)),
    only_in("target-contact", "friction left out", Fault::Friction(0.0)),
    only_in("target-friction-loop", "earlier slip forgotten", Fault::Solver(solvers::forget_slip)),
    only_in("target-consolidation", "coupling with the wrong sign", Fault::Solver(solvers::reverse_coupling)),
    only_in("target-consolidation", "coupling block 1% off", Fault::Solver(solvers::scale_coupling_block)),
    only_in("target-consolidation", "state committed too early", Fault::Solver(solvers::commit_early)),
    only_in("target-consolidation", "two time schemes mixed", Fault::Solver(solvers::mix_time_schemes)),
    only_in("target-growth", "history field forgotten", Fault::Solver(solvers::forget_history_field)),
    only_in("target-growth", "alternation stopped early", Fault::Solver(solvers::stop_alternation_early)),
    only_in("target-growth", "length of another convention", Fault::Solver(solvers::double_length)),
    only_in("target-growth", "AT1 in place of AT2", Fault::Solver(solvers::swap_damage_model)),
    only_in(
        "target-solid",
        "out-of-plane shear halved in the tangent",
        Fault::TangentTimes(|_, j| if j >= XZ { 0.5 } else { 1.0 }),
    ),
    only_in(
        "target-solid",
        "β term dropped from the tangent of out-of-plane shear",
        Fault::TangentTimes(|i, j| if i >= XZ && j <= ZZ { 0.0 } else { 1.0 }),
    ),
    only_in(
        "target-solid",
        "engineering shear out of the plane only",
        Fault::Scaled { strain: |j| if j >= XZ { 2.0 } else { 1.0 }, stress: 1.0 },
    ),
    only_in(
        "target-solid",
        "strain along z halved like a shear",
        Fault::Scaled { strain: |j| if j == ZZ { 0.5 } else { 1.0 }, stress: 1.0 },
    ),
    only_in(
        "target-solid",
        "load along z left out",
        Fault::Conditions(|condition| without_traction_along(condition, Z)),
    ),
    only_in(
        "target-solid",
        "uz set along y",
        Fault::Conditions(|condition| with_wrong_direction(condition, DisplacementComponent::Axis(Z), Y)),
    ),
];
