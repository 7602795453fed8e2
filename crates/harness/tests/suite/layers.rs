//! Within a crate each module uses only those before it, so there are no circles.

use std::path::Path;

use crate::support::{files_under, project};

/// Each identifier in the paths and `use` lists of `text` that begin with `prefix`, but not those deeper in a path.
fn names_after<'a>(text: &'a str, prefix: &str) -> Vec<&'a str> {
    let is_break = |c: char| !c.is_alphanumeric() && c != '_';
    let mut names = Vec::new();
    for rest in text.split(prefix).skip(1) {
        match rest.strip_prefix('{') {
            Some(list) => names.extend(list.split('}').next().unwrap().split(',').map(str::trim)),
            None => names.push(rest),
        }
    }
    names.into_iter().filter_map(|name| name.split(is_break).next()).filter(|name| !name.is_empty()).collect()
}

/// `layers` are the modules of the crate whose source is in `folder`, lowest first.
fn assert_layered(folder: &str, layers: &str) {
    let layers: Vec<&str> = layers.split_whitespace().collect();
    let source = project(folder);
    let root = std::fs::read_to_string(source.join("lib.rs")).unwrap();
    for file in files_under(&source) {
        let top = file.strip_prefix(&source).unwrap().iter().next().unwrap();
        let module = Path::new(top).file_stem().unwrap().to_str().unwrap();
        if ["lib", "main"].contains(&module) {
            continue;
        }
        let place = layers.iter().position(|layer| *layer == module).unwrap_or_else(|| panic!("{module} has no layer"));
        let text = std::fs::read_to_string(&file).unwrap();
        let (code, _tests) = text.split_once("#[cfg(test)]\nmod tests").unwrap_or((&text, ""));
        for later in &layers[place + 1..] {
            let exported = names_after(&root, &format!("pub use {later}::"));
            for name in names_after(code, "crate::") {
                assert!(name != *later && !exported.contains(&name), "{} uses {name} of {later}", file.display());
            }
        }
    }
}

#[test]
fn the_mesh() {
    assert_layered("crates/mesh/src", "union_find geometry element mesh");
}

#[test]
fn the_finite_elements() {
    assert_layered("crates/fem/src", "quadrature body recovery assembly");
}

#[test]
fn the_solver() {
    let layers = "jump error problem dirichlet boundary_curve boundary_surface half_model contact \
                  equations certificate diffusion damage solution solve time";
    assert_layered("crates/solver/src", layers);
}

#[test]
fn the_fracture_integrals() {
    assert_layered(
        "crates/fracture/src",
        "kink measured rings williams auxiliary integrand error_estimate work energy interfaces tips fronts",
    );
}

#[test]
fn the_report() {
    assert_layered("crates/report/src", "format notation tables figure document sections html appendix");
}

#[test]
fn the_harness() {
    assert_layered("crates/harness/src", "library suite provenance checks store schedule timing cases cli");
}

#[test]
fn names_are_found_in_paths_and_in_lists() {
    let text = "use crate::mesh::{Cell, Face};\nuse crate::{\n    Point, solve::run,\n};";
    assert_eq!(names_after(text, "crate::"), ["mesh", "Point", "solve"]);
}
