//! A report names no folder of the machine that made it, and can be opened.

use crate::support::{PLATE, Scratch, assert_mentions, files_under};

#[test]
#[ignore = "slow"]
fn no_file_holds_an_absolute_path() {
    let [home, elsewhere] = [Scratch::with(PLATE), Scratch::with(PLATE)];
    elsewhere.write("law.yaml", "stress: eps");
    elsewhere.write("typo.yaml", PLATE.replace("nu:", "mu:"));
    let run = |command: &str, files: &[std::path::PathBuf], out: &str, code: i32| {
        let output = home.command(command).args(files).arg("--out").arg(home.path(out)).output().unwrap();
        assert_eq!(output.status.code(), Some(code));
        String::from_utf8(output.stderr).unwrap()
    };
    run("run --vtu", &[home.path("plate.yaml"), elsewhere.path("plate.yaml")], "out/runs", 0);
    run("check-law", &[elsewhere.path("law.yaml")], "out/law", 0);
    let message = run("run", &[elsewhere.path("typo.yaml")], "out/typo", 2);
    run("report", &[home.path("out/runs")], "out/again", 0);
    run("diff", &[home.path("out/runs"), home.path("out/again")], "out/diff", 0);
    assert_mentions(&message, &[elsewhere.path("typo.yaml").to_str().unwrap()]);

    for file in files_under(&home.path("out")) {
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        for scratch in [&home, &elsewhere] {
            let folder = scratch.path("");
            assert!(!text.contains(folder.file_name().unwrap().to_str().unwrap()), "{}", file.display());
        }
    }
    // The two case files had the same name and the same text, but each keeps its own output folder.
    elsewhere.write("plate.yaml", PLATE.replace("-50", "-40"));
    run("run", &[elsewhere.path("plate.yaml")], "out/runs", 0);
    let beta =
        |folder: &str| home.json(&format!("out/runs/{folder}/results.json"))["runs"][0]["parameters"]["beta"].take();
    assert_eq!([beta("plate"), beta("plate-2")], [-50.0, -40.0]);
}

#[test]
#[cfg(target_os = "linux")]
fn open_hands_the_first_page_to_the_browser() {
    let scratch = Scratch::with(PLATE);
    // This browser removes the page that it is given.
    let output = scratch.command("run plate.yaml --out out --open").env("BROWSER", "rm").output().unwrap();
    assert!(output.status.success() && scratch.path("out/plate/index.html").exists());
    for _ in 0..600 {
        if scratch.path("out/index.html").exists() {
            std::thread::sleep(std::time::Duration::from_millis(50));
        }
    }
    assert!(!scratch.path("out/index.html").exists());

    let output = scratch.command("run plate.yaml --out out --open").env("BROWSER", "no-such-browser").output().unwrap();
    assert!(output.status.success() && String::from_utf8_lossy(&output.stderr).contains("cannot be opened"));
}
