//! The LaTeX appendices.

use std::process::Command;

use crate::support::{PLATE, Scratch, assert_mentions};

/// A report on a plain case, one with awkward names, one with no solution, and a law.
fn report() -> Scratch {
    let scratch = Scratch::with(format!("{PLATE}sweep: {{beta: [-50, 0]}}").replace("[]", "[T22]"));
    let name = r"'Béton  armé (2), v1.0 Δϵ 左 & 5% $_#{\input}^^5c'";
    let awkward = format!("name: {name}\ndescription: {name}\nunits: {{stress: {name}}}\n");
    scratch.write("awkward.yaml", awkward + &PLATE.replace("corner", name));
    scratch.write("broken.yaml", PLATE.replace("beta: -50", "beta: 200").replace("[0, 1e4]", "[0, 1e6]"));
    scratch.run("run plate.yaml awkward.yaml broken.yaml --out runs/cases", 1);
    scratch.run("check-law three-parameter --out runs/law", 0);
    scratch.run("report runs --out out", 1);
    scratch
}

#[test]
#[ignore = "slow"]
fn an_appendix_holds_the_law_the_set_up_the_checks_the_figures_and_the_version() {
    let scratch = report();
    let own = scratch.read("out/plate/appendix.tex");
    let version = format!("tipfield {}", env!("CARGO_PKG_VERSION"));
    assert_mentions(
        &own,
        &[r"\mathbf{T} =", "on top & traction", "The discrete equations hold", "contours-of-t22.pdf", &version],
    );
    let whole = scratch.read("out/_report/appendix.tex");
    assert_mentions(&whole, &[r"\section{plate}", r"\textbf{Failed: solve", "../broken/figures/the-specimen.pdf"]);
    for (folder, latex) in [("plate", own), ("_report", whole)] {
        for rest in latex.split(r"\includegraphics{").skip(1) {
            let file = rest.split('}').next().unwrap().replace(r"\space ", " ");
            assert!(scratch.path(&format!("out/{folder}/{file}")).is_file(), "{file}");
        }
    }
}

#[test]
fn an_error_removes_the_earlier_appendix() {
    let scratch = Scratch::with(PLATE);
    scratch.run("run plate.yaml --out out", 0);
    scratch.run("run plate.yaml --out out --set beta", 2);
    assert!(!scratch.path("out/plate/appendix.tex").exists() && !scratch.path("out/_report/appendix.tex").exists());
}

#[test]
#[ignore = "needs pdflatex"]
fn every_appendix_compiles() {
    let scratch = report();
    for entry in scratch.path("out").read_dir().unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir())
    {
        let arguments = ["-interaction=nonstopmode", "-halt-on-error", "appendix.tex"];
        let output = Command::new("pdflatex").args(arguments).current_dir(&entry).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    }
}
