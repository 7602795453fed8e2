//! The parts of a body, as a problem states them.

use tipfield_laws::{Hypothesis, Law, LawError, Material};

use super::{EvaluationPoint, Profile};

/// A part of the body with a material of its own.
#[derive(Clone, Debug)]
pub struct Region {
    pub name: String,
    pub extent: RegionExtent,
    pub assignment: MaterialAssignment,
    /// Whether each connected part of it moves as a rigid body.
    pub is_rigid: bool,
}

/// The cells of a region.
#[derive(Clone, Debug)]
pub enum RegionExtent {
    /// Those that no other region has.
    Remainder,
    /// Those of a physical surface, or in a solid of a physical volume.
    CellSet(String),
    /// Those at whose centre this is above zero.
    Over(Profile),
}

#[derive(Clone, Debug)]
pub enum MaterialAssignment {
    Uniform(Material),
    /// The parameters are in the order of the law's file.
    Varying {
        law: Law,
        hypothesis: Hypothesis,
        parameters: Vec<ParameterValue>,
    },
}

/// What one parameter is set to.
#[derive(Clone, Debug)]
pub enum ParameterValue {
    Fixed(f64),
    Varying(Profile),
}

/// Why a region, as stated, cannot be put on a mesh.
#[derive(Clone, Debug)]
pub struct RegionError {
    /// The index of the region among those of the problem.
    pub region: usize,
    /// The name of the parameter that is at fault, if one is.
    pub parameter: Option<String>,
    pub cause: String,
}

impl RegionError {
    pub fn new(region: usize, cause: String) -> Self {
        Self { region, parameter: None, cause }
    }
}

impl Region {
    pub fn remainder(filling: MaterialAssignment) -> Self {
        Self { name: String::new(), extent: RegionExtent::Remainder, assignment: filling, is_rigid: false }
    }
}

impl MaterialAssignment {
    pub fn law(&self) -> &Law {
        match self {
            Self::Uniform(material) => material.law(),
            Self::Varying { law, .. } => law,
        }
    }

    pub fn hypothesis(&self) -> Hypothesis {
        match self {
            Self::Uniform(material) => material.hypothesis(),
            Self::Varying { hypothesis, .. } => *hypothesis,
        }
    }

    /// Each parameter that varies, with its place among the law's.
    pub(crate) fn profiles(&self) -> Vec<(usize, &Profile)> {
        let Self::Varying { parameters, .. } = self else { return Vec::new() };
        let mut profiles = Vec::new();
        for (place, setting) in parameters.iter().enumerate() {
            if let ParameterValue::Varying(profile) = setting {
                profiles.push((place, profile));
            }
        }
        profiles
    }

    pub fn parameters_at(&self, spot: &EvaluationPoint) -> Vec<f64> {
        let value = |setting: &ParameterValue| match setting {
            ParameterValue::Fixed(value) => *value,
            ParameterValue::Varying(profile) => profile.at(spot),
        };
        match self {
            Self::Uniform(material) => material.parameters().to_vec(),
            Self::Varying { parameters, .. } => parameters.iter().map(value).collect(),
        }
    }

    /// The uniform material that has the parameters of one spot.
    pub fn material_at(&self, spot: &EvaluationPoint) -> Result<Material, LawError> {
        match self {
            Self::Uniform(material) => Ok(material.clone()),
            Self::Varying { law, hypothesis, .. } => law.material_from(&self.parameters_at(spot), *hypothesis),
        }
    }
}
