//! The regions of a body and their materials, as a problem defines them.

use tipfield_laws::{Hypothesis, Law, LawError, Material};

use super::{EvaluationPoint, Profile};

/// A part of the body with a material of its own.
#[derive(Clone, Debug)]
pub struct Region {
    pub name: String,
    pub extent: RegionExtent,
    pub assignment: MaterialAssignment,
    /// Whether each connected component of the region moves as a rigid body.
    pub is_rigid: bool,
}

/// The cells of a region.
#[derive(Clone, Debug)]
pub enum RegionExtent {
    /// The cells that belong to no other region.
    Remainder,
    /// The cells of a named cell set: a physical surface, or in a solid a physical volume.
    CellSet(String),
    /// The cells at whose centre the given function is positive.
    Over(Profile),
}

/// The material of a region: a constitutive law with constant parameters, or with parameters that vary with position.
#[derive(Clone, Debug)]
pub enum MaterialAssignment {
    Uniform(Material),
    /// A law with one value or function for each parameter, in the order of the law's file.
    Varying {
        law: Law,
        hypothesis: Hypothesis,
        parameters: Vec<ParameterValue>,
    },
}

/// The value of one parameter of a law: a constant, or a function of position.
#[derive(Clone, Debug)]
pub enum ParameterValue {
    Fixed(f64),
    Varying(Profile),
}

/// The reason why a region cannot be assigned to a mesh.
#[derive(Clone, Debug)]
pub struct RegionError {
    /// The index of the region among those of the problem.
    pub region: usize,
    /// The name of the parameter that caused the error, if a parameter caused it.
    pub parameter: Option<String>,
    pub cause: String,
}

impl RegionError {
    pub fn new(region: usize, cause: String) -> Self {
        Self { region, parameter: None, cause }
    }
}

impl Region {
    pub fn remainder(assignment: MaterialAssignment) -> Self {
        Self { name: String::new(), extent: RegionExtent::Remainder, assignment, is_rigid: false }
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

    /// The parameters that vary, each with its index among the parameters of the law.
    pub(crate) fn profiles(&self) -> Vec<(usize, &Profile)> {
        let Self::Varying { parameters, .. } = self else { return Vec::new() };
        let mut profiles = Vec::new();
        for (index, parameter) in parameters.iter().enumerate() {
            if let ParameterValue::Varying(profile) = parameter {
                profiles.push((index, profile));
            }
        }
        profiles
    }

    pub fn parameters_at(&self, point: &EvaluationPoint) -> Vec<f64> {
        let value = |parameter: &ParameterValue| match parameter {
            ParameterValue::Fixed(value) => *value,
            ParameterValue::Varying(profile) => profile.at(point),
        };
        match self {
            Self::Uniform(material) => material.parameters().to_vec(),
            Self::Varying { parameters, .. } => parameters.iter().map(value).collect(),
        }
    }

    /// The uniform material that has the parameter values of one point.
    pub fn material_at(&self, point: &EvaluationPoint) -> Result<Material, LawError> {
        match self {
            Self::Uniform(material) => Ok(material.clone()),
            Self::Varying { law, hypothesis, .. } => law.material_from(&self.parameters_at(point), *hypothesis),
        }
    }
}
