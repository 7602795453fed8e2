//! The `solver:` section of a case file.

use tipfield_fem::Formulation;
use tipfield_input::{Diagnostic, Table};
use tipfield_laws::Hypothesis;
use tipfield_newton::Unknowns;
use tipfield_results::{Code, Warning};
use tipfield_solver::{MAX_TOLERANCE, MIXED_NEEDS_GAUSS_POINTS, Method, Settings};

use super::mesh::MeshHierarchy;

pub(crate) const METHODS: [(&str, Method); 2] = [("auto", Method::Auto), ("direct", Method::Direct)];
pub(crate) const UNKNOWNS: [(&str, Unknowns); 3] =
    [("auto", Unknowns::Auto), ("displacement", Unknowns::Displacement), ("stress", Unknowns::Stress)];
pub(crate) const FORMULATIONS: [(&str, Formulation); 2] =
    [("displacement", Formulation::Displacement), ("mixed", Formulation::Mixed)];
const KEYS: [&str; 5] = ["tolerance", "gauss", "method", "newton", "formulation"];
/// The largest tolerance for a manufactured solution. It keeps the solver's error below the discretisation error.
const MANUFACTURED_TOLERANCE: f64 = 1e-12;

pub(crate) fn read(
    case: &Table,
    mesh_hierarchy: &MeshHierarchy,
    hypothesis: Hypothesis,
) -> Result<Settings, Diagnostic> {
    let mut settings = Settings::default();
    if let Some(table) = case.optional("solver", |entry| entry.table(&KEYS))? {
        if let Some(entry) = table.get("tolerance") {
            settings.tolerance = entry.positive()?;
            if settings.tolerance >= 1.0 {
                return Err(entry.error("must be below 1"));
            }
        }
        if let Some(entry) = table.get("gauss") {
            settings.gauss = entry.count(1..=10)?;
        }
        if let Some(entry) = table.get("method") {
            settings.method = entry.choice(&METHODS)?;
        }
        if let Some(entry) = table.get("newton") {
            settings.newton = entry.choice(&UNKNOWNS)?;
        }
        if let Some(entry) = table.get("formulation") {
            settings.formulation = entry.choice(&FORMULATIONS)?;
            if let Some(cause) = mixed_formulation_error(&settings, mesh_hierarchy, hypothesis) {
                return Err(entry.error(cause));
            }
        }
    }
    if case.get("exact").is_some() {
        settings.tolerance = settings.tolerance.min(MANUFACTURED_TOLERANCE);
    }
    Ok(settings)
}

fn mixed_formulation_error(
    settings: &Settings,
    mesh_hierarchy: &MeshHierarchy,
    hypothesis: Hypothesis,
) -> Option<&'static str> {
    let mesh_error = || {
        tipfield_solver::reason_for_no_mixed_formulation(
            &mesh_hierarchy.coarsest_mesh,
            mesh_hierarchy.order,
            hypothesis,
        )
    };
    let quadrature_error = (settings.gauss == 1).then_some(MIXED_NEEDS_GAUSS_POINTS);
    (settings.formulation == Formulation::Mixed).then(|| mesh_error().or(quadrature_error))?
}

/// The warnings about the solver settings. `order` is the polynomial degree of the elements.
pub(crate) fn warnings(settings: &Settings, order: usize) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if settings.tolerance > MAX_TOLERANCE {
        warnings.push(Code::ToleranceTightened.warning(format!(
            "the tolerance is reduced to {MAX_TOLERANCE:e}, since a less accurate solution could not be certified"
        )));
    }
    if settings.gauss <= order {
        warnings.push(Code::FewGaussPoints.warning(
            "with so few Gauss points, some deformations may have no stiffness (zero-energy or hourglass modes)",
        ));
    }
    warnings
}
