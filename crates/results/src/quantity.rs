//! The quantities that all constitutive laws and cases have in common: their keys, symbols and units.
//!
//! The outputs of a law and the constants of a case are named by the user, and are not listed here.

use indexmap::IndexMap;

/// The physical kind of a quantity, which determines its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    Position,
    Displacement,
    Strain,
    Stress,
    Modulus,
    EnergyDensity,
    /// A stress intensity factor.
    Intensity,
    /// A force per unit thickness.
    Force,
    Moment,
    EnergyReleaseRate,
    Ratio,
    /// An angle in degrees.
    Angle,
}

/// The printed symbol of a quantity.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol {
    pub stem: &'static str,
    pub subscript: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quantity {
    /// The name of the quantity in case files and stored results. The name never changes.
    pub key: &'static str,
    pub symbol: Symbol,
    pub measure: Measure,
}

/// Declares a [`Quantity`] constant for each row, and the list of all these constants.
macro_rules! quantities {
    ($($name:ident: $key:literal, $stem:literal, $subscript:literal, $measure:ident;)+) => {
        impl Quantity {
            $(pub const $name: Self = Self {
                key: $key,
                symbol: Symbol { stem: $stem, subscript: $subscript },
                measure: Measure::$measure,
            };)+

            const ALL: &[Self] = &[$(Self::$name),+];
        }
    };
}

quantities! {
    T11:                  "T11",                  "T",        "11", Stress;
    T22:                  "T22",                  "T",        "22", Stress;
    T33:                  "T33",                  "T",        "33", Stress;
    T21:                  "T21",                  "T",        "21", Stress;
    T31:                  "T31",                  "T",        "31", Stress;
    T32:                  "T32",                  "T",        "32", Stress;
    EPS11:                "eps11",                "ε",        "11", Strain;
    EPS22:                "eps22",                "ε",        "22", Strain;
    EPS33:                "eps33",                "ε",        "33", Strain;
    EPS21:                "eps21",                "ε",        "21", Strain;
    EPS31:                "eps31",                "ε",        "31", Strain;
    EPS32:                "eps32",                "ε",        "32", Strain;
    TRACE_OF_STRAIN:      "tr_eps",               "tr ε",     "",   Strain;
    ENERGY_DENSITY:       "sed",                  "sed",      "",   EnergyDensity;
    MISES:                "mises",                "T",        "vM", Stress;
    T_MAX:                "T_max",                "T",        "1",  Stress;
    T_MID:                "T_mid",                "T",        "2",  Stress;
    T_MIN:                "T_min",                "T",        "3",  Stress;
    MEAN_STRESS:          "T_mean",               "T",        "m",  Stress;
    DENSITY_RATIO:        "density_ratio",        "ρ/ρ",      "0",  Ratio;
    T_RR:                 "T_rr",                 "T",        "rr", Stress;
    T_TT:                 "T_tt",                 "T",        "θθ", Stress;
    T_RT:                 "T_rt",                 "T",        "rθ", Stress;
    EPS_RR:               "eps_rr",               "ε",        "rr", Strain;
    EPS_TT:               "eps_tt",               "ε",        "θθ", Strain;
    EPS_RT:               "eps_rt",               "ε",        "rθ", Strain;
    U_R:                  "u_r",                  "u",        "r",  Displacement;
    U_T:                  "u_t",                  "u",        "θ",  Displacement;
    ANGLE:                "angle",                "θ",        "",   Angle;
    DRAINED_MODULUS:      "K_dr",                 "K",        "dr", Modulus;
    UX:                   "ux",                   "u",        "x",  Displacement;
    UY:                   "uy",                   "u",        "y",  Displacement;
    UZ:                   "uz",                   "u",        "z",  Displacement;
    LARGEST_DISPLACEMENT: "largest_displacement", "max |u|",  "",   Displacement;
    X:                    "x",                    "x",        "",   Position;
    Y:                    "y",                    "y",        "",   Position;
    Z:                    "z",                    "z",        "",   Position;
    ALONG_LINE:           "s",                    "s",        "",   Position;
    FROM_TIP:             "r",                    "r",        "",   Position;
    SCALED_T22:           "sqrt_2pi_r_T22",       "√(2πr) T", "22", Intensity;
    SCALED_T21:           "sqrt_2pi_r_T21",       "√(2πr) T", "21", Intensity;
    SCALED_T32:           "sqrt_2pi_r_T32",       "√(2πr) T", "32", Intensity;
    K_I:                  "K_I",                  "K",        "I",  Intensity;
    K_II:                 "K_II",                 "K",        "II", Intensity;
    K_III:                "K_III",                "K",        "III", Intensity;
    J:                    "J",                    "J",        "",   EnergyReleaseRate;
    REACTION:             "reactions",            "R",        "",   Force;
    // The dot prevents a clash: a field may be called `moments`, but no field name ends in a dot.
    MOMENT:               "moments.",             "M",        "",   Moment;
}

impl Quantity {
    /// The components of the stress tensor, in storage order.
    pub const STRESS: [Self; 6] = [Self::T11, Self::T22, Self::T33, Self::T21, Self::T31, Self::T32];
    /// The components of the strain tensor, in storage order.
    pub const STRAIN: [Self; 6] = [Self::EPS11, Self::EPS22, Self::EPS33, Self::EPS21, Self::EPS31, Self::EPS32];
    pub const STRESS_IN_PLANE: [Self; 3] = [Self::T11, Self::T22, Self::T21];
    pub const STRAIN_IN_PLANE: [Self; 3] = [Self::EPS11, Self::EPS22, Self::EPS21];
    pub const DISPLACEMENT: [Self; 2] = [Self::UX, Self::UY];
    pub const DISPLACEMENT_IN_SOLID: [Self; 3] = [Self::UX, Self::UY, Self::UZ];
    pub const POSITION: [Self; 3] = [Self::X, Self::Y, Self::Z];
    pub const AT_TIP: [Self; 4] = [Self::K_I, Self::K_II, Self::K_III, Self::J];
    /// The quantities that are reported only in anti-plane shear and in solids.
    pub const OUT_OF_PLANE: [Self; 7] =
        [Self::T31, Self::T32, Self::EPS31, Self::EPS32, Self::UZ, Self::SCALED_T32, Self::K_III];

    /// The fields of every law in a plane problem. ε33 comes last, because plane strain does not report it.
    pub const FIELDS: [Self; 10] = [
        Self::T11,
        Self::T22,
        Self::T33,
        Self::T21,
        Self::EPS11,
        Self::EPS22,
        Self::EPS21,
        Self::TRACE_OF_STRAIN,
        Self::ENERGY_DENSITY,
        Self::EPS33,
    ];

    pub const SOLID_FIELDS: [Self; 14] = [
        Self::T11,
        Self::T22,
        Self::T33,
        Self::T21,
        Self::T31,
        Self::T32,
        Self::EPS11,
        Self::EPS22,
        Self::EPS33,
        Self::EPS21,
        Self::EPS31,
        Self::EPS32,
        Self::TRACE_OF_STRAIN,
        Self::ENERGY_DENSITY,
    ];
    pub const ANTI_PLANE_FIELDS: [Self; 5] = [Self::T31, Self::T32, Self::EPS31, Self::EPS32, Self::ENERGY_DENSITY];

    /// Fields that are derived from the stress and the strain. `T_max`, `T_mid` and `T_min` are the principal stresses.
    /// If they were named `T1` and `T2`, a mistyped `T11` or `T22` would go unnoticed.
    pub const DERIVED: [Self; 6] =
        [Self::MISES, Self::T_MAX, Self::T_MID, Self::T_MIN, Self::MEAN_STRESS, Self::DENSITY_RATIO];

    /// The polar stress components about a point, in the order of [`Self::STRESS_IN_PLANE`].
    pub const POLAR_STRESS: [Self; 3] = [Self::T_RR, Self::T_TT, Self::T_RT];
    pub const POLAR_STRAIN: [Self; 3] = [Self::EPS_RR, Self::EPS_TT, Self::EPS_RT];
    pub const POLAR_DISPLACEMENT: [Self; 2] = [Self::U_R, Self::U_T];

    /// The columns that a sampling line has in addition to the fields.
    pub const LINE_COLUMNS: [Self; 8] =
        [Self::ALONG_LINE, Self::X, Self::Y, Self::FROM_TIP, Self::UX, Self::UY, Self::SCALED_T22, Self::SCALED_T21];

    pub const ANTI_PLANE_COLUMNS: [Self; 6] =
        [Self::ALONG_LINE, Self::X, Self::Y, Self::FROM_TIP, Self::UZ, Self::SCALED_T32];

    pub fn with_key(key: &str) -> Option<Self> {
        Self::ALL.iter().find(|quantity| quantity.key == key).copied()
    }

    /// Whether an output of a law, or a swept parameter, may use this key and so override the built-in quantity.
    pub fn is_overridable(key: &str) -> bool {
        let kinds = [
            &Self::DERIVED[..],
            &Self::POLAR_STRESS,
            &Self::POLAR_STRAIN,
            &Self::POLAR_DISPLACEMENT,
            &Self::OUT_OF_PLANE,
        ];
        [Self::ANGLE.key, Self::Z.key].contains(&key) || kinds.concat().iter().any(|quantity| quantity.key == key)
    }

    /// The unit of the quantity, if `units` gives the units of `length` and `stress` that it needs.
    pub fn unit(self, units: &IndexMap<String, String>) -> Option<String> {
        let length = units.get("length");
        let stress = units.get("stress");
        match self.measure {
            Measure::Strain | Measure::Ratio => None,
            Measure::Angle => Some("°".to_owned()),
            Measure::Position | Measure::Displacement => length.cloned(),
            Measure::Stress | Measure::Modulus | Measure::EnergyDensity => stress.cloned(),
            Measure::Intensity => Some(format!("{} √{}", stress?, length?)),
            Measure::Moment => Some(format!("{} {}²", stress?, length?)),
            Measure::Force | Measure::EnergyReleaseRate => Some(format!("{} {}", stress?, length?)),
        }
    }
}

/// The name of the column of a sampling line that holds `field`. If an output of a law has the name of a built-in
/// column, it gets a prefix that no output name can have.
pub fn column_of(field: &str) -> String {
    let is_taken = Quantity::LINE_COLUMNS.iter().any(|column| column.key == field);
    if is_taken { format!("output:{field}") } else { field.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_finds_its_own_quantity() {
        for quantity in Quantity::ALL {
            assert_eq!(Quantity::with_key(quantity.key), Some(*quantity));
        }
        assert_eq!(Quantity::with_key("porosity"), None);
    }

    #[test]
    fn a_unit_is_given_only_if_all_its_parts_are() {
        let mut units = IndexMap::from([("stress".to_owned(), "MPa".to_owned())]);
        let shown = [Quantity::T21, Quantity::EPS21, Quantity::UX, Quantity::K_I, Quantity::J];
        let units_of = |units: &IndexMap<_, _>| shown.map(|quantity| quantity.unit(units).unwrap_or_default());
        assert_eq!(units_of(&units), ["MPa", "", "", "", ""]);
        units.insert("length".to_owned(), "mm".to_owned());
        assert_eq!(units_of(&units), ["MPa", "", "mm", "MPa √mm", "MPa mm"]);
    }
}
