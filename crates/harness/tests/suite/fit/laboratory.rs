//! Fits of tables as a laboratory saves them: with offsets, raw channels and rows after failure. The data are synthetic.

use crate::support::{Scratch, assert_close, assert_mentions, number};

const FIT: &str = "fit density-dependent --free E,nu,beta --compression-positive";
const AREA: f64 = 500.0;
const LENGTH: f64 = 60.0;
/// The compliance of the machine, in mm for each kN.
const COMPLIANCE: f64 = 0.002;

/// The axial and the radial strain for E = 20,000 and nu = 0.25, from the closed form. Compression is positive.
fn strains(axial: f64, cell: f64, beta: f64) -> [f64; 2] {
    let hooke = [axial - 0.5 * cell, 0.75 * cell - 0.25 * axial].map(|strain| strain / 2e4);
    hooke.map(|strain| strain / (1.0 + beta * (hooke[0] + 2.0 * hooke[1])))
}

/// A table of 100 rows up to a deviator stress of 60. `row` takes that stress, and the noise of two gauges.
fn table(header: &str, row: impl Fn(f64, [f64; 2]) -> String) -> String {
    let mut random = fastrand::Rng::with_seed(7);
    let mut noise = || 4e-6 * (random.f64() - 0.5);
    let rows = (1..=100).map(|step| row(0.6 * f64::from(step), [noise(), noise()]) + "\n");
    format!("{header}\n{}", String::from_iter(rows))
}

/// A uniaxial test, in which the axial gauge also reads a `gap` that closes with the stress.
fn uniaxial(beta: f64, gap: impl Fn(f64) -> f64) -> String {
    table("T11,eps11,eps22", |stress, noise| {
        let [axial, radial] = strains(stress, 0.0, beta);
        format!("{stress},{},{}", axial + gap(stress) + noise[0], radial + noise[1])
    })
}

/// The channels of a triaxial test, whose gauges were zeroed after the confinement. The specimen then breaks.
fn channels(cell: f64) -> String {
    let confined = strains(cell, cell, 120.0);
    let rising = table("Load (kN),Cell (kPa),Stroke (mm),Radial (%)", |deviator, noise| {
        let [axial, radial] = strains(deviator + cell, cell, 120.0);
        let load = deviator * AREA / 1000.0;
        let stroke = 7.0 + LENGTH * (axial - confined[0] + noise[0]) + COMPLIANCE * load;
        format!("{load},{},{stroke},{}", 1000.0 * cell, 100.0 * (radial - confined[1] + noise[1]))
    });
    rising + &String::from_iter((1..5).map(|step| format!("{},{},7.{},-1\n", 10 - step, 1000.0 * cell, 3 + step)))
}

fn assert_recovers(results: &serde_json::Value, beta: f64) {
    for (name, truth, max_error) in [("E", 2e4, 100.0), ("nu", 0.25, 1e-3), ("beta", beta, 2.0)] {
        let [value, error] = ["value", "error"].map(|key| number(results, &format!("/fit/{name}/{key}")));
        assert!((value - truth).abs() < 3.0 * error && error < max_error, "{name}: {value} ± {error}");
    }
}

#[test]
fn an_offset_fails_a_fit_until_it_is_fitted() {
    let scratch = Scratch::new();
    scratch.write("a.csv", uniaxial(0.0, |_| 3e-4));
    assert_mentions(&scratch.run(&format!("{FIT} a.csv --no-report"), 1).out, &["move `E` from", "Give `--offsets`"]);
    let results = scratch.results(&format!("{FIT} a.csv --offsets"), 0);
    assert_recovers(&results, 0.0);
    assert_close(results["facts"]["offset.0.eps11"].as_f64().unwrap(), -3e-4, 1e-2);
    assert_mentions(&results["warning_codes"].to_string(), &["parameter-not-significant", "no-better-than-hooke"]);
}

#[test]
fn bedding_in_gives_no_beta_without_a_warning_and_can_be_left_out() {
    let scratch = Scratch::new();
    scratch.write("a.csv", uniaxial(0.0, |stress| 5e-4 * (1.0 - (-stress / 2.0).exp())));
    let results = scratch.results(&format!("{FIT} a.csv --offsets"), 0);
    assert_mentions(&results["warning_codes"].to_string(), &["residual-trend", "cut-dependent"]);
    assert_recovers(&scratch.results(&format!("{FIT} a.csv --offsets --from 30%"), 0), 0.0);
    assert_recovers(&scratch.results(&format!("{FIT} a.csv --offsets --where [T11]>20"), 0), 0.0);
    assert_recovers(&scratch.results(&format!("{FIT} a.csv --offsets --rows 35-"), 0), 0.0);
}

#[test]
#[ignore = "slow"]
fn a_fit_file_gives_each_table_its_settings_and_its_result_can_be_exported() {
    let scratch = Scratch::new();
    scratch.write("lab/confined.csv", channels(10.0));
    scratch.write("lab/plain.csv", uniaxial(120.0, |_| 0.0));
    let fit_file = format!(
        r#"
law: density-dependent
free: [E, nu, beta]
compression_positive: true
tables:
  - file: confined.csv
    offsets: true
    up_to: 80%
    constants: {{area: {AREA}, length: {LENGTH}}}
    columns:
      T11 (MPa): 1000*[Load]/area + [Cell]
      T22: Cell
      T33: Cell
      eps11: "([Stroke] - {COMPLIANCE}*[Load])/length"
      eps22: Radial
  - file: plain.csv
    columns: {{T11 (MPa): T11}}
"#
    );
    scratch.write("lab/fit.yaml", &fit_file);
    assert_mentions(&scratch.run("fit lab/fit.yaml --out out", 0).out, &["Of these rows, 80 are fitted"]);
    let results = scratch.json("out/fit-density-dependent/results.json");
    assert_recovers(&results, 120.0);
    assert!(results.get("warnings").is_none(), "{}", results["warnings"]);
    let chart = scratch.read("out/fit-density-dependent/figures/data-and-fit-lab-confined-csv.csv");
    // Two gauges on 24 rows are left out. After failure, all four radial strains and the last two axial strains are
    // more than four times the largest fitted strain.
    assert_eq!(chart.matches("left out,").count(), 2 * 24 - 6);
    let page = scratch.read("out/fit-density-dependent/index.html");
    assert_mentions(&page, &["The parameters against the cut", "omits 6 such readings"]);

    let umat = scratch.run("export density-dependent --to umat --fit out/fit-density-dependent", 0).out;
    let data_line = umat.lines().last().unwrap().trim_start_matches('!');
    for (text, name) in data_line.split(',').zip(["E", "nu", "beta"]) {
        assert_close(text.trim().parse().unwrap(), number(&results, &format!("/fit/{name}/value")), 1e-7);
    }
    assert_mentions(&umat, &["PROPS(3) = 1", "! *USER MATERIAL, CONSTANTS=3, UNSYMM"]);
    let other_law = scratch.run("export linear-elastic --to c --fit out/fit-density-dependent/material.yaml", 2);
    assert_mentions(&other_law.err, &["another law"]);

    let wrong_area = scratch.results("fit lab/fit.yaml --set area=250", 0);
    assert_mentions(&wrong_area["warning_codes"].to_string(), &["residual-trend"]);
    scratch.write("lab/fit.yaml", fit_file.replace("    up_to: 80%\n", ""));
    assert_mentions(&scratch.run("fit lab/fit.yaml --out out", 1).out, &["peak on line 101", "--up-to"]);
    assert_mentions(
        &scratch.run("export density-dependent --to umat --fit out/fit-density-dependent", 2).err,
        &["has passed"],
    );
    scratch.write("lab/fit.yaml", fit_file.replace("up_to", "upto"));
    assert_mentions(&scratch.run("fit lab/fit.yaml --out out", 2).err, &["did you mean `up_to`?"]);
}

#[test]
fn the_pore_pressure_may_be_a_column() {
    let scratch = Scratch::new();
    // Biot's effective stress, with the coefficient 0.7 = 1 − K/K_s.
    let grains = 2e4 / 1.5 / 0.3;
    let saturated = table("T11 (MPa),T22 (MPa),T33 (MPa),Pore (kPa),eps11,eps22", |deviator, noise| {
        let pore = 3.0 + 2.0 * deviator.sin();
        let [axial, radial] = strains(deviator + 10.0 - 0.7 * pore, 10.0 - 0.7 * pore, 0.0);
        format!("{},10,10,{},{},{}", deviator + 10.0, 1000.0 * pore, axial + noise[0], radial + noise[1])
    });
    scratch.write("a.csv", saturated);
    scratch.write("dry.csv", uniaxial(0.0, |_| 0.0));
    let fit = "fit poroelastic a.csv --free E,nu,K_s --compression-positive --column p=Pore";
    assert_mentions(&scratch.run(&format!("{fit} --out out"), 0).out, &["# p was a column"]);
    assert_close(number(&scratch.json("out/fit-poroelastic/results.json"), "/fit/K_s/value"), grains, 1e-2);
    let export = "export poroelastic --to umat --fit out/fit-poroelastic";
    assert_mentions(&scratch.run(export, 2).err, &["--set p=VALUE"]);
    assert_mentions(&scratch.run(&format!("{export} --set p=4"), 0).out, &["= 4.0  (p)"]);

    assert_mentions(&scratch.run(&format!("{fit} dry.csv --no-report"), 2).err, &["dry.csv", "has no column for `p`"]);
    assert_close(number(&scratch.results(&format!("{fit} dry.csv --set p=0"), 0), "/fit/K_s/value"), grains, 1e-2);
    for (flags, cause) in [("--free p", "both a column and a free"), ("--column q=Pore", "not a stress, a strain or a")]
    {
        assert_mentions(&scratch.run(&format!("{fit} {flags} --no-report"), 2).err, &[cause]);
    }
}
