//! The results of one solve.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};

use super::{
    Check, CrackContact, Frame, Front, GrowthResults, History, Inference, Maps, MapsAtTime, Notch, Perspective, Point,
    Quantity, Singularity, Specimen, Stepping, Warning,
};

/// The coordinates of a point: two in a plane body, and three in a solid.
pub type Coordinates = Vec<f64>;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Run {
    /// The index of the run in the plan.
    pub index: usize,
    pub parameters: IndexMap<String, f64>,
    pub level: usize,
    pub dofs: usize,
    pub cells: usize,
    pub converged: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// If there is no solution: the load factor at which equilibrium was last reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub load_reached: Option<f64>,
    /// If there is no solution: the point where the strain was largest at `load_reached`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub place: Option<Coordinates>,
    /// Whether `load_reached` is a limit load. If it is not, the iteration failed, and a solution may exist.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_limit: Option<bool>,
    /// The equilibrium path that was followed, as pairs of the maximum displacement and the load factor.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub load_path: Vec<[f64; 2]>,
    pub residuals: Vec<f64>,
    /// The independent check of the solution. A run whose certificate fails does not count as `converged`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<Certificate>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub margins: Option<IndexMap<String, f64>>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub margin_places: IndexMap<String, Coordinates>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ellipticity: Option<Margin>,
    /// Whether the tangent stiffness of the law equals its value at zero strain over all strains of this solution.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub linear: bool,
    /// The stress that the hypothesis assumes to be zero but the law does not, relative to the largest other stress.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub neglected_stress: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_displacement: Option<f64>,
    /// The strain energy of the body: per unit thickness in the plane, and of the whole circumference in axisymmetry.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub strain_energy: Option<f64>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub extrema: IndexMap<String, Extremes>,
    /// The extrema of the fields under each reading of the case.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub readings: IndexMap<String, IndexMap<String, Extremes>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub probes: Option<IndexMap<String, IndexMap<String, f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tips: Option<Vec<Tip>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fronts: Option<Vec<Front>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notches: Vec<Notch>,
    /// The quantities that the case defines by formulas.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub derived: IndexMap<String, f64>,
    /// For each derived quantity, the magnitude of its derivative with respect to each built-in quantity that it uses.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub sensitivities: IndexMap<String, IndexMap<String, f64>>,
    /// The estimated size of the discretisation error of some [quantities](Self::quantities), from this mesh alone.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub estimates: IndexMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub adaptation: Option<super::Adaptation>,
    /// The quantities of the same solid between frictionless walls, if the case requests them.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub between_walls: IndexMap<String, f64>,
    /// The contact results of each crack, if contact is enabled.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub contact: Vec<CrackContact>,
    /// The singularity at each crack tip, and then at each sharp notch.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub singularities: Vec<Singularity>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub errors: Option<Errors>,
    /// The error norms of each transient or coupled field that has an exact solution.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub field_errors: IndexMap<String, Errors>,
    /// The integral of the content of each transient field over the body.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub content: IndexMap<String, f64>,
    #[serde(flatten)]
    pub growth: GrowthResults,
    /// The quantities at each step, if the case has `time`. All other results are those of the last step.
    #[serde(skip_serializing_if = "History::is_empty")]
    pub history: History,
    /// The values from the history that the case names, such as `probes.centre.p.largest`.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub history_values: IndexMap<String, f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stepping: Option<Stepping>,
    /// The reaction force on each boundary: along x and y, and in anti-plane shear or a solid also along z.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub reactions: IndexMap<String, Vec<f64>>,
    /// The reaction moments about x, y and z through the centroid of each boundary. A plane body has only the last.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub moments: IndexMap<String, [f64; 3]>,
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub lines: IndexMap<String, Line>,
    /// For each line that lies on a plane of symmetry, the columns that the symmetry makes zero.
    #[serde(skip_serializing_if = "IndexMap::is_empty")]
    pub zero_on_lines: IndexMap<String, Vec<String>>,
    /// The rigid-body modes that no Dirichlet condition constrains, and that were removed from the displacement.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rigid_motions: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub inferences: Vec<Inference>,
    #[serde(flatten, with = "crate::warning::lists")]
    pub warnings: Vec<Warning>,
    /// The checks that concern only this run. The results of the case list them too.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub checks: Vec<Check>,
    pub timing: Timing,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<super::BodyScales>,
    /// The field maps of a plane body. Picture data are large, so they are stored only in the record of the run.
    #[serde(skip)]
    pub maps: Option<Maps>,
    /// The field maps at the times that the case chooses.
    #[serde(skip)]
    pub maps_over_time: Vec<MapsAtTime>,
    /// Small maps of the damage at some steps, if cracks grow.
    #[serde(skip)]
    pub frames: Vec<Frame>,
    /// The drawing of a plane body.
    #[serde(skip)]
    pub specimen: Option<Specimen>,
    /// The field maps on each cutting plane of a solid.
    #[serde(skip)]
    pub cuts: Vec<Maps>,
    /// The drawing of a solid.
    #[serde(skip)]
    pub perspective: Option<Perspective>,
}

impl Run {
    /// The key of the strain energy. It is no [`Quantity`], because a law or a case may use this name too.
    pub const STRAIN_ENERGY: &str = "strain_energy";

    pub fn tips(&self) -> &[Tip] {
        self.tips.as_deref().unwrap_or_default()
    }

    pub fn fronts(&self) -> &[Front] {
        self.fronts.as_deref().unwrap_or_default()
    }

    /// The field maps of a plane body, or of each cutting plane of a solid.
    pub fn all_maps(&self) -> impl Iterator<Item = &Maps> {
        self.maps.iter().chain(&self.cuts)
    }

    /// The largest of the [errors of the certificate](Certificate::main_errors) over all steps.
    pub fn largest_certificate_errors(&self) -> [Option<f64>; 2] {
        let of_last = self.certificate.map_or([None; 2], Certificate::main_errors);
        [0, 1].map(|k| self.history.values(History::CERTIFICATE_KEYS[k]).chain(of_last[k]).reduce(f64::max))
    }

    /// The error norms of a field, or with `None` of the displacement.
    pub fn errors_of(&self, field: Option<&str>) -> Option<Errors> {
        field.map_or(self.errors, |field| self.field_errors.get(field).copied())
    }

    /// The [results](Self::quantities) of the run and its iteration counts, which a case may refer to as well.
    pub fn quantities_and_counts(&self) -> IndexMap<String, f64> {
        let mut all = self.quantities();
        let counts = Timing::COUNT_KEYS.into_iter().zip(self.timing.counts()).filter(|_| self.converged);
        all.extend(counts.map(|(key, count)| (key.to_owned(), count as f64)));
        all
    }

    /// All scalar results of the run, under the names by which a case refers to them.
    pub fn quantities(&self) -> IndexMap<String, f64> {
        let mut all = IndexMap::new();
        let mut add = |name: String, value: Option<f64>| {
            if let Some(value) = value {
                all.insert(name, value);
            }
        };
        add("dofs".to_owned(), Some(self.dofs as f64));
        add(Quantity::LARGEST_DISPLACEMENT.key.to_owned(), self.largest_displacement);
        add(Self::STRAIN_ENERGY.to_owned(), self.strain_energy);
        add("ellipticity.margin".to_owned(), self.ellipticity.as_ref().map(|minimum| minimum.margin));
        for (name, minimum) in self.margins.iter().flatten() {
            add(format!("margins.{name}"), Some(*minimum));
        }
        for (field, range) in &self.extrema {
            add(format!("extrema.{field}.max"), Some(range.max));
            add(format!("extrema.{field}.min"), Some(range.min));
        }
        for (reading, extrema) in &self.readings {
            for (field, range) in extrema {
                add(format!("readings.{reading}.{field}.max"), Some(range.max));
                add(format!("readings.{reading}.{field}.min"), Some(range.min));
            }
        }
        for (probe, values) in self.probes.iter().flatten() {
            for (name, value) in values {
                add(format!("probes.{probe}.{name}"), Some(*value));
            }
        }
        for (index, tip) in self.tips().iter().enumerate() {
            for (quantity, value) in Quantity::AT_TIP.into_iter().zip(tip.values()) {
                add(format!("tips.{index}.{}", quantity.key), value);
            }
            for (key, value) in Tip::FURTHER_KEYS.into_iter().zip(tip.further_values()) {
                add(format!("tips.{index}.{key}"), value);
            }
        }
        for (index, front) in self.fronts().iter().enumerate() {
            for (place, quantity) in Quantity::AT_TIP.into_iter().enumerate() {
                for (name, value) in Front::SUMMARY.into_iter().zip(front.summary(place)) {
                    add(format!("fronts.{index}.{}.{name}", quantity.key), value);
                }
            }
        }
        for (index, notch) in self.notches.iter().enumerate() {
            for (quantity, value) in Quantity::AT_TIP.into_iter().zip(notch.values()) {
                add(format!("notches.{index}.{}", quantity.key), value);
            }
        }
        for (index, crack) in self.contact.iter().enumerate() {
            for ((name, _), value) in CrackContact::SUMMARY.into_iter().zip(crack.summary()) {
                add(format!("contact.{index}.{name}"), Some(value));
            }
        }
        for (index, singularity) in self.singularities.iter().enumerate() {
            for (field, power_law) in Singularity::FIELDS.into_iter().zip(singularity.power_laws()) {
                add(format!("singularities.{index}.{field}.exponent"), power_law.map(|power_law| power_law.exponent));
            }
        }
        for (boundary, force) in &self.reactions {
            for (axis, component) in ["x", "y", "z"].into_iter().zip(force) {
                add(format!("reactions.{boundary}.{axis}"), Some(*component));
            }
        }
        let first_axis = if self.fronts.is_some() { 0 } else { 2 };
        for (boundary, moment) in &self.moments {
            for (axis, component) in ["x", "y", "z"].into_iter().zip(moment).skip(first_axis) {
                add(format!("moments.{boundary}.{axis}"), Some(*component));
            }
        }
        for (field, content) in &self.content {
            add(format!("content.{field}"), Some(*content));
        }
        for (name, value) in self.growth.quantities() {
            add(name, value);
        }
        let of_fields = self.field_errors.iter().map(|(field, errors)| (format!("{field}."), errors));
        for (field, errors) in self.errors.iter().map(|errors| (String::new(), errors)).chain(of_fields) {
            for (name, value) in [
                ("l2", Some(errors.l2)),
                ("h1", Some(errors.h1)),
                ("exact_l2", Some(errors.exact_l2)),
                ("exact_h1", Some(errors.exact_h1)),
                ("l2_rate", errors.l2_rate),
                ("h1_rate", errors.h1_rate),
                ("l2_rate_by_unknowns", errors.l2_rate_by_unknowns),
            ] {
                add(format!("errors.{field}{name}"), value);
            }
        }
        all.extend(self.history_values.iter().map(|(name, value)| (format!("history.{name}"), *value)));
        all.extend(self.derived.iter().map(|(name, value)| (format!("derived.{name}"), *value)));
        all
    }

    /// The error of a derived quantity that follows from the `error` of each quantity in its formula. The signs of
    /// those errors are not known, so their sizes are added.
    pub fn propagated(&self, derived: &str, error: impl Fn(&str) -> Option<f64>) -> Option<f64> {
        let terms = self.sensitivities.get(derived)?.iter();
        terms.map(|(operand, sensitivity)| Some(sensitivity * error(operand)?)).sum()
    }
}

/// The checks of the final displacement that are made independently of the solver. Each number is relative to the
/// forces or displacements that act on the body.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Certificate {
    pub passed: bool,
    pub finite: bool,
    pub inside_domain: bool,
    pub unique: bool,
    pub stable_at_rest: bool,
    /// The norm of the residual forces at the nodes.
    pub out_of_balance: Option<f64>,
    /// The largest residual force at any node, relative to the forces that act on that node.
    pub worst_node: Option<f64>,
    pub net_force: Option<f64>,
    pub net_moment: Option<f64>,
    /// The largest error in a prescribed displacement.
    pub supports: Option<f64>,
    /// With growth: the fraction of the damage that was lost in the step.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub healing: Option<f64>,
    /// With transient or coupled fields, or with growth: the largest error in the equation of a field.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field_balance: Option<f64>,
    /// With contact: the largest penetration of the crack faces.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub overlap: Option<f64>,
    /// With contact: the largest tensile contact force, or pressure across an open gap.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tension: Option<f64>,
    /// With contact: the largest violation of Coulomb's friction law.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub friction: Option<f64>,
}

impl Certificate {
    /// The errors of equilibrium and of the balance of the fields, in the order of [`History::CERTIFICATE_KEYS`].
    pub fn main_errors(self) -> [Option<f64>; 2] {
        [self.out_of_balance, self.field_balance]
    }
}

/// The minimum of a margin over the body, and the point where it occurs.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Margin {
    pub margin: f64,
    pub at: Coordinates,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extremes {
    pub max: f64,
    pub min: f64,
}

/// The stress intensity factors K and the J-integral at one crack tip.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tip {
    pub at: Point,
    #[serde(rename = "K_I", skip_serializing_if = "Option::is_none")]
    pub k1: Option<f64>,
    #[serde(rename = "K_II", skip_serializing_if = "Option::is_none")]
    pub k2: Option<f64>,
    #[serde(rename = "K_III", skip_serializing_if = "Option::is_none")]
    pub k3: Option<f64>,
    #[serde(rename = "J", skip_serializing_if = "Option::is_none")]
    pub j: Option<f64>,
    /// The reason why no K is reported.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub withheld: Option<String>,
    /// The part of the normal stress along the crack that stays uniform toward the tip.
    #[serde(rename = "T_stress", skip_serializing_if = "Option::is_none")]
    pub t_stress: Option<f64>,
    /// The reason why no T-stress is reported.
    #[serde(rename = "T_stress_withheld", skip_serializing_if = "Option::is_none")]
    pub t_stress_withheld: Option<String>,
    /// The direction of the largest hoop stress, in degrees anticlockwise from straight ahead.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kink_angle: Option<f64>,
    /// The factor on the loads at which the tip reaches the toughness of the case.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub critical_load_factor: Option<f64>,
    /// The oscillation index ε of an interface crack, whose complex K is K_I + i K_II.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oscillation_index: Option<f64>,
    /// The length at which the phase of a complex K is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reference_length: Option<f64>,
    /// √(E′ J), for comparison with √(K_I² + K_II²).
    #[serde(rename = "K_from_J", skip_serializing_if = "Option::is_none")]
    pub k_from_j: Option<f64>,
    /// K_I and K_II from the displacement jump behind the tip.
    #[serde(rename = "K_from_opening", skip_serializing_if = "Option::is_none")]
    pub k_from_opening: Option<[f64; 2]>,
    #[serde(rename = "K_III_from_opening", skip_serializing_if = "Option::is_none")]
    pub k3_from_opening: Option<f64>,
    /// The range (maximum minus minimum) of each result over the integration domains.
    pub spread: IndexMap<String, f64>,
    /// Whether the constitutive law is nonlinear at the tip, so that K and J depend on the integration domain.
    pub apparent: bool,
    pub half_model: bool,
    pub direction: Point,
    pub rings: Vec<Ring>,
    pub profile: OpeningProfile,
}

impl Tip {
    pub const T_STRESS: &str = "T_stress";
    pub const KINK_ANGLE: &str = "kink_angle";
    pub const CRITICAL_LOAD_FACTOR: &str = "critical_load_factor";
    /// The keys of [`Self::further_values`]. They are no [`Quantity`], because a law or a case may use these names too.
    pub const FURTHER_KEYS: [&str; 3] = [Self::T_STRESS, Self::KINK_ANGLE, Self::CRITICAL_LOAD_FACTOR];

    /// The results other than K and J.
    pub fn further_values(&self) -> [Option<f64>; 3] {
        [self.t_stress, self.kink_angle, self.critical_load_factor]
    }

    /// K_I, K_II, K_III and J, in the order of [`Quantity::AT_TIP`].
    pub fn values(&self) -> [Option<f64>; 4] {
        [self.k1, self.k2, self.k3, self.j]
    }
}

/// K and J from one ring: an annular integration domain around a crack tip.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Ring {
    pub radius: f64,
    #[serde(rename = "K_I", default, skip_serializing_if = "Option::is_none")]
    pub k1: Option<f64>,
    #[serde(rename = "K_II", default, skip_serializing_if = "Option::is_none")]
    pub k2: Option<f64>,
    #[serde(rename = "K_III", default, skip_serializing_if = "Option::is_none")]
    pub k3: Option<f64>,
    #[serde(rename = "J")]
    pub j: f64,
}

/// The displacement jump across the crack, as a function of the distance `r` behind the tip.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct OpeningProfile {
    pub r: Vec<f64>,
    pub opening: Vec<f64>,
    pub sliding: Vec<f64>,
    /// The displacement jump along z, in anti-plane shear.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub tearing: Vec<f64>,
}

impl OpeningProfile {
    /// The opening displacement, or in anti-plane shear the tearing displacement.
    pub fn main_jump(&self) -> &[f64] {
        if self.tearing.is_empty() { &self.opening } else { &self.tearing }
    }
}

/// The error norms of a solution against an exact field.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Errors {
    pub l2: f64,
    pub h1: f64,
    /// The L2 norm of the exact field.
    pub exact_l2: f64,
    /// The H1 norm of the exact field, defined as for the error `h1`.
    pub exact_h1: f64,
    /// Whether the finite-element space contains the exact field.
    pub held_exactly: bool,
    /// The H1 error of the interpolant of the exact field, which is close to the best approximation error.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interpolant_h1: Option<f64>,
    /// Whether the exact field has no finite gradient at some node, as at a crack tip.
    pub singular: bool,
    /// The L2 error that the rounding of another code's file, or the tolerance of a coupled solve, may explain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub l2_floor: Option<f64>,
    /// The H1 error that the rounding of another code's file, or the tolerance of a coupled solve, may explain.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h1_floor: Option<f64>,
    /// The mean cell size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h: Option<f64>,
    /// The order of convergence of the L2 error in h, between the previous level and this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub l2_rate: Option<f64>,
    /// The order of convergence of the H1 error in h, between the previous level and this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub h1_rate: Option<f64>,
    /// The order of convergence of the L2 error in the square root of the number of unknowns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub l2_rate_by_unknowns: Option<f64>,
}

/// Columns of samples along a line: the distance `s`, `x`, `y`, `ux`, `uy`, each field and, with a crack, the distance
/// `r` to the nearest tip and `sqrt_2pi_r_T22` and `sqrt_2pi_r_T21`. A sample in a hole has no value.
pub type Line = IndexMap<String, Vec<Option<f64>>>;

/// The wall-clock time of each phase of a solve, and its iteration counts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Timing {
    pub seconds: IndexMap<String, f64>,
    pub newton_steps: usize,
    /// The number of Newton steps that had the stress as an unknown.
    pub stress_steps: usize,
    pub krylov_steps: usize,
    pub load_steps: usize,
    /// The linear solver that was used: `multigrid`, `cholesky` or `lu`.
    pub linear_solver: String,
    /// The reason why that linear solver was chosen.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub linear_solver_reason: String,
}

impl Timing {
    /// The names by which a case refers to the [counts](Self::counts).
    pub const COUNT_KEYS: [&str; 2] = ["timing.newton_steps", "timing.krylov_steps"];

    pub fn counts(&self) -> [usize; 2] {
        [self.newton_steps, self.krylov_steps]
    }

    /// Adds the times and the iteration counts of another solve.
    pub fn add(&mut self, other: &Self) {
        for (phase, seconds) in &other.seconds {
            *self.seconds.entry(phase.clone()).or_default() += seconds;
        }
        self.newton_steps += other.newton_steps;
        self.stress_steps += other.stress_steps;
        self.krylov_steps += other.krylov_steps;
        self.load_steps += other.load_steps;
    }

    pub fn total(&self) -> f64 {
        self.seconds.values().sum()
    }
}
