//! The manual's examples run, and its links lead somewhere.

use crate::support::{Scratch, files_under, project};

fn pages() -> impl Iterator<Item = (std::path::PathBuf, String)> {
    files_under(&project("docs"))
        .into_iter()
        .chain([project("README.md")])
        .map(|page| (page.clone(), std::fs::read_to_string(page).unwrap()))
}

/// A `yaml` or `csv` block that begins `# NAME` is saved under that name, and each `$ tipfield` of a `console` block must pass.
/// The lines after a command must begin lines of its output, unless `> FILE` sends that elsewhere.
#[test]
#[ignore = "slow"]
fn examples_run_as_written() {
    let mut commands = 0;
    for (page, text) in pages() {
        let scratch = Scratch::new();
        for block in text.split("```").skip(1).step_by(2) {
            if let Some(text) = block.strip_prefix("yaml\n").or(block.strip_prefix("csv\n"))
                && let Some(named) = text.strip_prefix("# ")
            {
                scratch.write(named.lines().next().unwrap(), text);
            }
            for example in
                block.strip_prefix("console").into_iter().flat_map(|block| block.split("\n$ tipfield ").skip(1))
            {
                let out = scratch.run(example.lines().next().unwrap().split(" > ").next().unwrap(), 0).out;
                for shown in example.lines().skip(1).map(|line| line.trim_end_matches("...")) {
                    assert!(
                        out.lines().any(|line| line.starts_with(shown)),
                        "{}: `{shown}` is not in\n{out}",
                        page.display()
                    );
                }
                commands += 1;
            }
        }
    }
    assert!(commands >= 8);
}

#[test]
fn links_lead_to_files() {
    for (page, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(link.is_empty() || page.with_file_name(link).exists(), "{} links to {link}", page.display());
        }
    }
}

#[test]
fn the_gallery_shows_the_cases_as_they_are() {
    let gallery = std::fs::read_to_string(project("docs/gallery.md")).unwrap();
    let entries: Vec<&str> = gallery.split("](../cases/").skip(1).collect();
    assert!(entries.len() > 10);
    for entry in entries {
        let file = entry.split(')').next().unwrap();
        let shown = entry.split("```").nth(1).unwrap().strip_prefix("yaml\n").unwrap();
        let case = std::fs::read_to_string(project("cases").join(file)).unwrap();
        assert!(case.contains(shown), "{file} differs from the gallery");
    }
}
