//! A constitutive law, before its parameters are set.

use std::sync::Arc;

use tipfield_formula::{Lanes, LawDefinition};
use tipfield_input::suggest;

use crate::catalogue::Shipped;
use crate::generated::SHIPPED;
use crate::interpreter::Interpreter;
use crate::kernel::AnyKernel;

/// Why a law could not be read or used.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LawError {
    /// The law file has an error. The message gives its position.
    #[error("{0}")]
    File(String),
    /// No shipped law has this name.
    #[error("no law is called `{0}`: {hint}", hint = suggest(.0, Law::shipped_names()))]
    UnknownLaw(String),
    /// A parameter is unknown, missing or out of range.
    #[error("{cause}")]
    #[non_exhaustive]
    Parameter {
        /// The name of the parameter.
        name: String,
        /// The reason why the parameter is rejected.
        cause: String,
    },
    /// With these parameters, the law is not defined at zero strain.
    #[error(
        "the law `{0}` has no finite stress and tangent at zero strain, or a `positive` name is not positive there"
    )]
    UndefinedAtRest(String),
}

/// A constitutive law.
#[derive(Clone, Debug)]
pub struct Law {
    definition: Arc<LawDefinition>,
    generated: Option<&'static Shipped>,
    /// The law of the intact material, if this law is its [default model of damage](Self::degraded).
    intact: Option<Arc<Law>>,
    is_linear: bool,
}

impl Law {
    /// The names of the laws that come with tipfield.
    pub fn shipped_names() -> impl Iterator<Item = &'static str> {
        SHIPPED.iter().map(|shipped| shipped.name)
    }

    /// Loads a law that comes with tipfield. The law is evaluated by its generated kernel.
    pub fn shipped(name: &str) -> Result<Self, LawError> {
        let shipped = SHIPPED.iter().find(|shipped| shipped.name == name);
        let shipped = shipped.ok_or_else(|| LawError::UnknownLaw(name.to_owned()))?;
        let law = Self::parse(&format!("{name}.yaml"), shipped.text)?;
        if law.definition.fingerprint != shipped.fingerprint {
            return Err(LawError::File(format!(
                "{name}.yaml changed after its kernel was generated: run `cargo codegen`"
            )));
        }
        Ok(Self { generated: Some(shipped), ..law })
    }

    /// Reads the text of a law file, which error messages call `file_name`. The law is evaluated by the interpreter,
    /// with dual numbers.
    pub fn parse(file_name: &str, text: &str) -> Result<Self, LawError> {
        let definition = LawDefinition::parse(file_name, text).map_err(|error| LawError::File(error.to_string()))?;
        Ok(Self { is_linear: definition.is_linear(), definition: Arc::new(definition), generated: None, intact: None })
    }

    /// The law's name.
    pub fn name(&self) -> &str {
        &self.definition.name
    }

    /// The kernels on four and on six components, for a value of each parameter in the order of the law file.
    pub(crate) fn kernels(&self, parameters: &[f64]) -> (Box<dyn AnyKernel<4>>, Box<dyn AnyKernel<6>>) {
        let LawDefinition { plane, solid, .. } = self.definition();
        let lanes: Vec<Lanes> = parameters.iter().copied().map(Lanes::splat).collect();
        match self.generated {
            Some(shipped) => ((shipped.plane)(&lanes), (shipped.solid)(&lanes)),
            None => (Box::new(Interpreter::new(plane, parameters)), Box::new(Interpreter::new(solid, parameters))),
        }
    }

    /// The value of each parameter, in the order of the law file.
    pub fn parameter_values(&self, given: &[(&str, f64)]) -> Result<Vec<f64>, LawError> {
        let given: Vec<_> = given.iter().map(|&(name, value)| (name, Some(value))).collect();
        Ok(self.known_values(&given)?.into_iter().flatten().collect())
    }

    /// The value of each parameter, in the order of the law file. A parameter that is given as `None`, because it is
    /// not a plain number, stays `None` and is not checked.
    pub fn known_values(&self, given: &[(&str, Option<f64>)]) -> Result<Vec<Option<f64>>, LawError> {
        let error = |name: &str, cause| LawError::Parameter { name: name.to_owned(), cause };
        let known = &self.definition.parameters;
        for (index, (name, _)) in given.iter().enumerate() {
            if !known.iter().any(|parameter| parameter.name == *name) {
                let hint = suggest(name, known.iter().map(|parameter| &parameter.name));
                return Err(error(name, format!("the law `{}` has no parameter `{name}`: {hint}", self.name())));
            }
            if given[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(error(name, format!("the parameter `{name}` is given twice")));
            }
        }
        let mut values = Vec::new();
        for parameter in known {
            let name = parameter.name.as_str();
            let stated = given.iter().find(|(given, _)| *given == name).map(|(_, value)| *value);
            let Some(value) = stated.or(parameter.default.map(Some)) else {
                return Err(error(name, format!("the law `{}` needs a value for `{name}`", self.name())));
            };
            value.map_or(Ok(()), |value| parameter.check(value)).map_err(|cause| error(name, cause))?;
            values.push(value);
        }
        Ok(values)
    }

    pub fn definition(&self) -> &LawDefinition {
        &self.definition
    }

    /// Whether the stress is linear in the strain for any parameters, apart from an initial stress.
    pub fn is_linear(&self) -> bool {
        self.is_linear
    }

    pub fn is_generated(&self) -> bool {
        self.generated.is_some()
    }

    /// A copy of the law that is evaluated by the interpreter, even if it has a generated kernel.
    pub fn interpreted(&self) -> Self {
        Self { generated: None, ..self.clone() }
    }

    /// The law with the stress g T(ε), and with the degradation g as its last parameter.
    pub fn degraded(&self) -> Self {
        Self { definition: Arc::new(self.definition.degraded()), intact: Some(Arc::new(self.clone())), ..*self }
    }

    /// Whether the law was made by [`Self::degraded`].
    pub fn is_degraded(&self) -> bool {
        self.intact.is_some()
    }

    /// The law whose generated kernel evaluates this degraded law, if there is one.
    pub(crate) fn generated_intact_law(&self) -> Option<&Self> {
        self.intact.as_deref().filter(|_| self.is_generated())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Hypothesis, Tensor};

    #[test]
    fn generated_and_interpreted_laws_match_the_stated_points_and_each_other() {
        assert!(Law::shipped_names().any(|name| name == "density-dependent"));
        for name in Law::shipped_names() {
            let law = Law::shipped(name).unwrap();
            assert!(law.name() == name && law.is_generated() && !law.interpreted().is_generated());
            for point in &law.definition().points {
                let in_plane = (point.strain.len() == 4).then_some(Hypothesis::PlaneStrain);
                for hypothesis in in_plane.into_iter().chain([Hypothesis::Solid]) {
                    let [generated, interpreted] = [law.clone(), law.interpreted()].map(|law| {
                        let material = law.material_from(&point.parameters, hypothesis).unwrap();
                        let state = material.at(Tensor::from_slice(&point.strain)).unwrap();
                        assert!((state.stress - Tensor::from_slice(&point.stress)).norm() < 1e-12, "{name}");
                        [state.tangent.as_flattened(), &material.scalars_at(&state)].concat()
                    });
                    assert!(generated.iter().zip(interpreted).all(|(a, b)| (a - b).abs() < 1e-10), "{name}");
                }
            }
        }
    }

    #[test]
    fn a_law_is_linear_only_if_its_formulas_are_for_any_parameters() {
        for (text, is_linear) in [
            ("stress: (2*eps - tr(eps)*I)/sqrt(a) + exp(a)*I", true),
            ("relation: eps - T/a", true),
            ("stress: eps*(1 + a*tr(eps))", false),
            ("stress: eps/(1 + a*tr(eps))", false),
            ("stress: eps + max(tr(eps), 0)*I", false),
            ("stress: eps\nlet: {room: 1 - tr(eps)}\npositive: [room]", false),
        ] {
            let law = Law::parse("law.yaml", &format!("parameters: {{a: {{default: 1}}}}\n{text}")).unwrap();
            assert_eq!([law.is_linear(), law.degraded().is_linear()], [is_linear; 2], "{text}");
        }
    }

    #[test]
    fn parameters_take_their_defaults_and_mistakes_are_named() {
        let law = Law::shipped("density-dependent").unwrap();
        assert_eq!(law.parameter_values(&[("nu", 0.25), ("E", 2.0)]).unwrap(), [2.0, 0.25, 0.0]);
        for (given, cause) in [
            ([("E", 1.0), ("Nu", 0.2)], "has no parameter `Nu`: did you mean `nu`?"),
            ([("E", 1.0), ("E", 2.0)], "`E` is given twice"),
            ([("E", 1.0), ("beta", 2.0)], "needs a value for `nu`"),
            ([("E", 1.0), ("nu", 0.5)], "`nu` must be above -1 and below 0.5"),
        ] {
            let message = law.parameter_values(&given).unwrap_err().to_string();
            assert!(message.contains(cause), "{message}");
        }
        assert!(matches!(Law::shipped("hooke"), Err(LawError::UnknownLaw(_))));
    }
}
