//! Input that is not valid for a 3D solid is rejected, with a message that names the cause.

use super::SLAB;
use crate::support::{PLATE, assert_mentions, refused};

#[test]
fn each_mistake_is_refused_with_its_cause() {
    let with = |more: &str| SLAB.to_owned() + more;
    for (case, causes) in [
        (SLAB.replace("beta: 50}", "beta: 50}, hypothesis: plane-stress"), ["hypothesis", "plane bodies"]),
        (with("report: {window: {from: [0, 0], to: [1, 1]}}"), ["report.window", "cuts"]),
        (with("report: {cuts: [{z: 9}]}"), ["report.cuts[0].z", "misses the body"]),
        (with("probes: {p: [0, 1]}"), ["probes.p", "three values"]),
        (with("probes: {p: [0, 1, 7]}"), ["(0, 1, 7)", "outside the body"]),
        (SLAB.replace("1e4, 1e3]", "1e4]"), ["boundary.top.traction", "three values"]),
        (with("toughness: {K_Ic: 1}"), ["toughness", "plane body"]),
        (SLAB.replace("[0.5, 0.5, 0.5]", "[0.5, 0.6, 0.5]"), ["mesh.cracks[0]", "one coordinate in common"]),
        (SLAB.replace("[0.5, 0.5, 0.5]", "[0.4, 0.5, 0.5]"), ["mesh.cracks[0]", "does not follow faces"]),
        (SLAB.replace(", uz: 0", ""), ["translation in z", "not balanced"]),
        (SLAB.replace("[4, 4, 2]", "[400, 400, 400]"), ["mesh.box.cells", "past the limit"]),
        (SLAB.replace("[4, 4, 2]", "[180, 180, 180]") + "solver: {method: direct}", ["not enough memory", "direct"]),
        (PLATE.to_owned() + "compare: smooth-walls", ["compare", "solid"]),
    ] {
        assert_mentions(&refused(&case), &causes);
    }
}
