//! Notes on the parts of a constitutive law that its stated points do not check.

use tipfield_case::StressComparison;
use tipfield_formula::StatedPoint;
use tipfield_laws::Law;

use super::LawStudy;

/// A parameter is active at a point if changing it by one of these factors moves the stress beyond the tolerance.
const CHANGES: [f64; 2] = [0.9, 1.1];

pub(super) fn note_unchecked_parameters(study: &mut LawStudy, law: &Law) {
    let definition = law.definition();
    if definition.points.is_empty() {
        study.note(
            "The law states no `points`, so it was checked only against its own text: a mistyped formula would pass.",
        );
        return;
    }
    for (index, parameter) in definition.parameters.iter().enumerate() {
        if !definition.points.iter().any(|point| is_active(law, point, index)) {
            study.note(format!(
                "No stated point depends on `{}`, so its role in the law was checked only against the law's own text.",
                parameter.name
            ));
        }
    }
}

fn is_active(law: &Law, point: &StatedPoint, parameter: usize) -> bool {
    let Ok(stated) = StressComparison::at(law, point, &point.parameters) else { return true };
    CHANGES.into_iter().any(|factor| {
        let mut values = point.parameters.clone();
        values[parameter] *= factor;
        if law.definition().parameters[parameter].check(values[parameter]).is_err() {
            return false;
        }
        // A change that moves the point out of the law's domain is also detected.
        let Ok(changed) = StressComparison::at(law, point, &values) else { return true };
        stated.differs_from(&changed)
    })
}
