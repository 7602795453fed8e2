//! `check-solution` on files from scikit-fem, FEniCSx and deal.II, which the programs in `docs/examples/other-codes`
//! wrote, and on tipfield's own files.

use serde_json::Value;

use crate::support::{PLATE, Scratch, assert_close, assert_mentions, files_under, harness, number, project};

const MISTAKES: [&str; 3] = ["beta", "shear", "early"];

/// A folder with the two cases and all files, named `CODE-MISTAKE-CASE-CELLS.vtu`.
fn with_files() -> Scratch {
    let scratch = Scratch::new();
    let cases = ["smooth.yaml", "slit.yaml"].map(|name| project("docs/examples/other-codes").join(name));
    for path in files_under(&harness("tests/data/other-codes")).into_iter().chain(cases) {
        scratch.write(path.file_name().unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
    }
    scratch
}

fn failed_checks(results: &Value) -> Vec<&str> {
    let failed = results["checks"].as_array().unwrap().iter().filter(|check| check["passed"] == false);
    failed.map(|check| check["name"].as_str().unwrap()).collect()
}

#[test]
fn correct_codes_pass_with_the_orders_of_their_elements() {
    let scratch = with_files();
    for (files, degree) in [
        ("skfem-right-smooth-8.vtu skfem-right-smooth-12.vtu", 1.0),
        ("dealii-right-smooth-4.vtu dealii-right-smooth-8.vtu", 2.0),
        ("fenicsx-right-smooth-4.vtu fenicsx-right-smooth-8.vtu --field u", 2.0),
    ] {
        let results = scratch.results(&format!("check-solution smooth.yaml {files}"), 0);
        assert_eq!(results["checks"].as_array().unwrap().len(), 4);
        assert_close(number(&results, "/runs/1/errors/l2_rate"), degree + 1.0, 0.01);
        assert_close(number(&results, "/runs/1/errors/h1_rate"), degree, 0.02);
    }
}

#[test]
fn every_seeded_mistake_fails_the_balance_of_forces() {
    let scratch = with_files();
    for mistake in MISTAKES {
        for (case, file) in
            [("smooth", "skfem-*-smooth-8"), ("smooth", "dealii-*-smooth-4"), ("slit", "skfem-*-slit-8")]
        {
            let results = scratch.results(&format!("check-solution {case}.yaml {}.vtu", file.replace('*', mistake)), 1);
            assert_eq!(failed_checks(&results)[0], "balance of forces");
        }
    }
    let results = scratch.results("check-solution smooth.yaml dealii-beta-smooth-4.vtu dealii-beta-smooth-8.vtu", 1);
    assert_eq!(failed_checks(&results)[2..], ["L2 order", "H1 order"]);
    // The same files are right for the law that their code has.
    scratch.run("check-solution slit.yaml skfem-beta-slit-8.vtu --set beta=2.1 --no-report", 0);
}

#[test]
fn k_and_its_estimate_are_those_of_a_solve_on_the_same_mesh() {
    let scratch = with_files();
    scratch.run("check-solution slit.yaml skfem-right-slit-8.vtu --out out", 0);
    let given = scratch.json("out/solution-slit/results.json");
    scratch.write("own.yaml", scratch.read("slit.yaml").replace("[2, 2]", "[8, 8]"));
    let own = scratch.results("run own.yaml", 0);
    assert_close(number(&given, "/runs/0/tips/0/K_I"), number(&own, "/runs/0/tips/0/K_I"), 1e-4);
    assert_close(number(&given, "/runs/0/estimates/tips.0.K_I"), number(&own, "/runs/0/estimates/tips.0.K_I"), 0.05);
    scratch.run("report out --out again", 0);
    assert_mentions(
        &scratch.read("again/solution-slit/index.html"),
        &["skfem-right-slit-8.vtu", "contours-of-t22.svg"],
    );
}

#[test]
fn a_file_that_does_not_belong_to_the_case_is_refused() {
    let scratch = with_files();
    scratch.write("wide.yaml", scratch.read("smooth.yaml").replace("size: [1, 1]", "size: [1.02, 1]"));
    scratch.write("contact.yaml", scratch.read("slit.yaml") + "contact: {friction: 0}");
    for (arguments, cause) in [
        ("slit.yaml skfem-right-smooth-8.vtu", "no boundary at (0.75, 0.5), where the case has a boundary or a crack"),
        ("smooth.yaml skfem-right-slit-8.vtu", "where the case has no crack"),
        (
            "wide.yaml dealii-right-smooth-4.vtu",
            "does not match the body of wide.yaml: its mesh has a boundary at (1, ",
        ),
        ("smooth.yaml fenicsx-right-smooth-4.vtu", "no point data `displacement`; choose another with `--field`"),
        ("smooth.yaml dealii-right-smooth-8.vtu dealii-right-smooth-4.vtu", "from the coarsest mesh to the finest"),
        ("smooth.yaml dealii-right-smooth-4.vtu skfem-right-smooth-8.vtu", "another degree"),
        ("smooth.yaml smooth.yaml", "is not a VTU file"),
        ("contact.yaml skfem-right-slit-8.vtu", "`contact` cannot be used with `check-solution`"),
    ] {
        assert_mentions(&scratch.run(&format!("check-solution {arguments} --no-report"), 2).err, &[cause]);
    }
}

#[test]
#[ignore = "slow"]
fn the_files_of_a_solve_pass_for_every_kind_of_body() {
    let anti_plane = "material: {law: linear-elastic, parameters: {E: 1, nu: 0}, hypothesis: anti-plane}
mesh: {rectangle: {size: [1, 1], cells: [4, 4], shape: triangle}}\nexact: x*y + sin(x)";
    let regions = PLATE.replace("beta: -50}", "beta: -50}\n  regions: {stiff: {over: y - 0.75, parameters: {E: 3e8}}}");
    let revolved = PLATE.replace("beta: -50}", "beta: -50}\n  hypothesis: axisymmetric");
    let solid = "material: {law: linear-elastic, parameters: {E: 1, nu: 0.3}}
mesh: {box: {size: [1, 1, 1], cells: [2, 2, 2], shape: tetrahedron}, order: 2}
boundary: {bottom: {traction: [0, -x, 0]}, top: {traction: [0, x, 0]}}\nreport: {maps: []}";
    for case in [anti_plane, &regions, &revolved, solid] {
        let scratch = Scratch::with(case);
        scratch.run("run plate.yaml --vtu --out out", 0);
        let files = files_under(&scratch.path("out"));
        std::fs::copy(
            files.iter().find(|path| path.extension() == Some("vtu".as_ref())).unwrap(),
            scratch.path("own.vtu"),
        )
        .unwrap();
        let results = scratch.results("check-solution plate.yaml own.vtu", 0);
        let own = scratch.json("out/plate/results.json");
        let largest = "/runs/0/largest_displacement";
        assert_close(number(&results, largest), number(&own, largest), 1e-12);
    }
}
