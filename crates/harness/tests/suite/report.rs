//! The files of a report.

mod appendix;
mod diff;
mod fields;
mod overview;
mod pictures;
mod sharing;
mod tables;

use std::path::Path;

use crate::support::{PLATE, Scratch, assert_mentions, files_under, project};

fn unescaped(link: &str) -> String {
    let mut parts = link.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    parts.for_each(|part| {
        bytes.extend([u8::from_str_radix(&part[..2], 16).unwrap()].into_iter().chain(part[2..].bytes()))
    });
    String::from_utf8(bytes).unwrap()
}

/// Asserts that every link of a report leads to a file, and that every image has the format of its extension. Returns
/// the number of links.
fn check_files(report: &Path) -> usize {
    let mut links = 0;
    for file in files_under(report) {
        let bytes = std::fs::read(&file).unwrap();
        let text = String::from_utf8_lossy(&bytes);
        match file.extension().and_then(|extension| extension.to_str()) {
            Some("html") => {
                let targets = [" href=\"", " src=\""]
                    .into_iter()
                    .flat_map(|key| text.split(key).skip(1))
                    .map(|rest| rest.split('"').next().unwrap());
                for link in targets.filter(|link| *link != "data:,") {
                    assert!(file.with_file_name(unescaped(link)).is_file(), "{} links to {link}", file.display());
                    links += 1;
                }
            }
            Some("svg") => {
                let svg = roxmltree::Document::parse(&text).unwrap();
                let has_nan = svg.descendants().filter_map(|node| node.text()).any(|label| label.contains("NaN"));
                assert!(!has_nan, "{}", file.display());
            }
            // 300 dots per inch are 11811 dots per metre.
            Some("png") => assert!(bytes.windows(8).any(|chunk| chunk == b"pHYs\0\0\x2e\x23")),
            Some("pdf") => assert!(bytes.starts_with(b"%PDF")),
            _ => {}
        }
    }
    links
}

#[test]
#[ignore = "slow"]
fn the_report_on_the_paper_is_complete() {
    let scratch = Scratch::new();
    scratch.run("verify --only paper --out out", 0);
    assert!(check_files(&scratch.path("out")) > 300);
    assert_mentions(
        &scratch.read("out/index.html"),
        &["checks pass", "Known to differ from the source: 5 values", "Table 4 of the paper"],
    );
    assert_mentions(
        &scratch.read("out/example-4/index.html"),
        &["<math", "map-of-eps21.pdf", "k-dr-against-tr-eps", "SHA-256"],
    );
}

#[test]
fn the_committed_report_is_complete_and_small() {
    let report = project("reports/paper");
    assert!(check_files(&report) > 50);
    assert!(files_under(&report).iter().map(|file| file.metadata().unwrap().len()).sum::<u64>() < 3_000_000);
}

#[test]
fn text_from_the_user_is_escaped() {
    let name = r#"'=../<script>&"\input{x}%$#'"#;
    let extra = format!(
        "name: {name}\nlines: {{{name}: {{from: [0, 0], to: [1, 1]}}}}\nunits: {{stress: {name}}}\n\
         expect: [{{quantity: dofs, above: 1, source: {name}}}]"
    );
    let scratch = Scratch::with(PLATE.replace("corner", name).replace("[]", "[T22]") + &extra);
    scratch.run("run plate.yaml --out deep/out --junit deep/out/checks.xml --vtu", 0);
    check_files(&scratch.path("deep/out"));
    for file in files_under(&scratch.path("")).into_iter().filter(|file| !file.ends_with("plate.yaml")) {
        assert!(file.starts_with(scratch.path("deep/out")));
        let text = String::from_utf8_lossy(&std::fs::read(&file).unwrap()).into_owned();
        let live = match file.extension().and_then(|extension| extension.to_str()) {
            Some("html" | "svg" | "xml") => "<script",
            Some("tex") => r"\input",
            Some("csv") => ",\"=",
            _ => continue,
        };
        assert!(!text.contains(live), "{}", file.display());
    }
}
