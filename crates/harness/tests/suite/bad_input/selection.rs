//! A `where` that matches no run is an error, unless `--set` removed the runs that it matched.

use crate::support::{PLATE, Scratch, assert_mentions};

/// A case with `selection` in an expectation, and one with it in `report`.
fn cases(selection: &str) -> [Scratch; 2] {
    let swept = PLATE.replace("1e4", "load") + "constants: {load: 1e4}\nsweep: {beta: [-50, 0]}\n";
    let expecting = format!("{swept}expect: [{{quantity: dofs, above: 1, source: any mesh, where: {selection}}}]");
    let mapping = swept.replace("maps: []", &format!("maps: [], where: {selection}"));
    [expecting, mapping].map(Scratch::with)
}

#[test]
fn a_mistyped_value_is_refused_whatever_is_set() {
    for (selection, set) in [
        ("{beta: 51}", ""),
        ("{beta: 51}", " --set E=2e8"),
        ("{beta: 51}", " --set beta=0"),
        ("{beta: []}", " --set beta=0"),
        ("{E: 1e9}", " --set E=2e8"),
        ("{load: 1e5}", " --set load=1e3"),
        ("{beta: 0, nu: 0.16}", " --set beta=-50"),
    ] {
        for case in cases(selection) {
            let outcome = case.run(&format!("run plate.yaml --no-report{set}"), 2);
            assert_mentions(&outcome.err, &["where", "matches no run"]);
        }
    }
}

#[test]
fn set_may_remove_or_add_the_selected_runs() {
    for (selection, set, is_left_out) in [
        ("{beta: 0}", "beta=25", true),
        ("{E: 1e8, beta: 0}", "E=2e8", true),
        ("{load: 1e4}", "load=1e3", true),
        ("{beta: 0}", "E=2e8", false),
        ("{beta: 51}", "beta=51", false),
    ] {
        let command = format!("run plate.yaml --set {set}");
        let [expecting, mapping] = cases(selection);
        let results = expecting.results(&command, 0).to_string();
        assert_eq!(results.contains("`--set` left out"), is_left_out, "{selection} with {set}");
        mapping.results(&command, 0);
    }
}

#[test]
fn too_many_runs_to_map_are_refused_whatever_is_set() {
    let case = PLATE.replace("maps: []", "where: {nu: 0.15}") + "sweep: {beta: {from: 0, to: 5, count: 6}}";
    assert_mentions(&Scratch::with(case).run("run plate.yaml --set E=2e8", 2).err, &["report.where", "selects 6"]);
}
