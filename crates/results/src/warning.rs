//! Warnings: each has a code for scripts, and a text for people.

use std::fmt;

use serde::{Deserialize, Serialize};

/// Declares a variant for each row, with the name under which it is stored.
macro_rules! codes {
    ($($variant:ident: $name:literal,)+) => {
        /// The kind of a warning. The name of a code never changes, although the text of the warning may.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub enum Code {
            $(#[serde(rename = $name)] $variant,)+
            /// The warning was stored with no code, or with one from a later release.
            #[serde(rename = "unknown", other)]
            Unknown,
        }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)+ Self::Unknown];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                    Self::Unknown => "unknown",
                }
            }
        }
    };
}

codes! {
    // The case and its mesh.
    OrderIgnored: "order-ignored",
    MouthOpened: "mouth-opened",
    PointJoint: "point-joint",
    SeparatePieces: "separate-pieces",
    HoleUnresolved: "hole-unresolved",
    ConstraintsNotRead: "constraints-not-read",
    HypothesisDiffers: "hypothesis-differs",
    ZonesUnused: "zones-unused",
    AngleInDegrees: "angle-in-degrees",
    FieldUnused: "field-unused",
    ConstantUnused: "constant-unused",
    ToleranceTightened: "tolerance-tightened",
    FewGaussPoints: "few-gauss-points",
    // The solution.
    HypothesisBroken: "hypothesis-broken",
    NearDomainEdge: "near-domain-edge",
    EllipticityLost: "ellipticity-lost",
    EllipticityLow: "ellipticity-low",
    PastPeak: "past-peak",
    Locking: "locking",
    Checkerboard: "checkerboard",
    RegionEdge: "region-edge",
    JumpWithinCells: "jump-within-cells",
    PinHeld: "pin-held",
    PlatenTilts: "platen-tilts",
    ArcInDoubt: "arc-in-doubt",
    PieceUnpressed: "piece-unpressed",
    ResidualAtRounding: "residual-at-rounding",
    FieldNotFinite: "field-not-finite",
    ProbeOnInterface: "probe-on-interface",
    ProbeWithoutValue: "probe-without-value",
    DerivedWithoutValue: "derived-without-value",
    NoEnergy: "no-energy",
    ComparisonFailed: "comparison-failed",
    // Histories.
    TimeHidden: "time-hidden",
    CouplingSign: "coupling-sign",
    CoarseSteps: "coarse-steps",
    SteepField: "steep-field",
    // Growth.
    CoarseBand: "coarse-band",
    BandAtLimit: "band-at-limit",
    InitialMissed: "initial-missed",
    LengthTooLarge: "length-too-large",
    DrivingUnused: "driving-unused",
    // Cracks.
    NoTip: "no-tip",
    HalfModelInDoubt: "half-model-in-doubt",
    KWithheld: "k-withheld",
    KRough: "k-rough",
    CoarseMesh: "coarse-mesh",
    NoEstimate: "no-estimate",
    AccuracyLimited: "accuracy-limited",
    KNominal: "k-nominal",
    KDiffersFromJ: "k-differs-from-j",
    KDiffersFromOpening: "k-differs-from-opening",
    KPathDependent: "k-path-dependent",
    KAtSurface: "k-at-surface",
    NoCriticalLoad: "no-critical-load",
    FacesOverlap: "faces-overlap",
    FacesHeld: "faces-held",
    // Checks and stored results.
    ExpectationSkipped: "expectation-skipped",
    DifferenceGone: "difference-gone",
    OneLevel: "one-level",
    WeakCheck: "weak-check",
    Slower: "slower",
    OtherMachine: "other-machine",
    BusyMachine: "busy-machine",
    SeveralRoots: "several-roots",
    RecordAltered: "record-altered",
    OtherBuild: "other-build",
    VtuMissing: "vtu-missing",
    ShareLeftOver: "share-left-over",
    // Fits.
    UnitAssumed: "unit-assumed",
    ReadingMissing: "reading-missing",
    LargeStrain: "large-strain",
    StressUnused: "stress-unused",
    TensionAllRound: "tension-all-round",
    OppositeSigns: "opposite-signs",
    ParameterNotSignificant: "parameter-not-significant",
    ParameterAtBound: "parameter-at-bound",
    ParametersCorrelated: "parameters-correlated",
    NoisyStress: "noisy-stress",
    RivalMinimum: "rival-minimum",
    ResidualTrend: "residual-trend",
    DeviatorAsStress: "deviator-as-stress",
    OffsetsSuspected: "offsets-suspected",
    ParameterNotConfirmed: "parameter-not-confirmed",
    CutDependent: "cut-dependent",
    NoBetterThanHooke: "no-better-than-hooke",
}

impl Code {
    pub fn warning(self, text: impl Into<String>) -> Warning {
        Warning { code: self, text: text.into() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub code: Code,
    pub text: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} [{}]", self.text, self.code.name())
    }
}

/// Serialises warnings as two lists of equal length, because the released format has `warnings` as a list of strings.
pub(crate) mod lists {
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use super::{Code, Warning};

    #[derive(Default, Serialize, Deserialize)]
    #[serde(default)]
    struct Lists {
        warnings: Vec<String>,
        warning_codes: Vec<Code>,
    }

    /// Writes both keys, or neither if there is no warning.
    pub fn serialize<S: Serializer>(warnings: &[Warning], serializer: S) -> Result<S::Ok, S::Error> {
        if warnings.is_empty() { serializer.serialize_none() } else { serialize_always(warnings, serializer) }
    }

    pub fn serialize_always<S: Serializer>(warnings: &[Warning], serializer: S) -> Result<S::Ok, S::Error> {
        let (warnings, warning_codes) = warnings.iter().map(|warning| (warning.text.clone(), warning.code)).unzip();
        Lists { warnings, warning_codes }.serialize(serializer)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Warning>, D::Error> {
        let Lists { warnings, warning_codes } = Lists::deserialize(deserializer)?;
        let codes = warning_codes.into_iter().chain(std::iter::repeat(Code::Unknown));
        Ok(codes.zip(warnings).map(|(code, text)| code.warning(text)).collect())
    }
}
