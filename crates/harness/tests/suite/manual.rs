//! The manual's examples run, and its links lead somewhere.

use std::path::{Path, PathBuf};

use crate::support::{Scratch, files_under, project};

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    files_under(&project("docs"))
        .into_iter()
        .filter(|file| file.extension().is_some_and(|extension| extension == "md"))
        .chain([project("README.md")])
        .map(|page| (page.clone(), std::fs::read_to_string(page).unwrap()))
}

/// A `yaml` or `csv` block that begins `# NAME` is saved under that name, and each `$ tipfield` of a `console` block
/// must pass. The lines after a command must begin lines of its output, unless `> FILE` sends that elsewhere.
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
fn links_lead_to_files_and_headings() {
    for (page, text) in pages() {
        for link in text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            assert!(target.exists(), "{} links to {link}", page.display());
            assert!(
                anchor.is_empty() || anchors(&target).contains(&anchor.to_owned()),
                "{} links to {link}",
                page.display()
            );
        }
    }
}

/// The anchor of each heading of a page, as GitHub makes it.
fn anchors(page: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(page).unwrap();
    let headings = text.lines().filter(|line| line.starts_with('#')).map(|line| line.trim_start_matches(['#', ' ']));
    let is_dropped = |c: char| !(c.is_alphanumeric() || " -_".contains(c));
    headings.map(|heading| heading.to_lowercase().replace(is_dropped, "").replace(' ', "-")).collect()
}

#[test]
fn a_search_for_the_terms_of_a_textbook_finds_a_page() {
    let manual = String::from_iter(pages().map(|(_, text)| text.replace('\n', " ").to_lowercase()));
    let terms = [
        "boundary condition",
        "dirichlet",
        "neumann",
        "constitutive law",
        "jacobian",
        "young's modulus",
        "poisson's ratio",
        "stress intensity factor",
        "j-integral",
        "energy release rate",
        "patch test",
        "grid convergence index",
    ];
    for term in terms {
        assert!(manual.contains(term), "the manual never says {term}");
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
