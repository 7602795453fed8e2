//! Contact input that is rejected, and contact errors that the certificate detects.

use tipfield_mesh::{Block, Cell, Mesh, Shape};
use tipfield_solver::{BoundaryCondition, Problem, Settings};

use super::slit;
use crate::support::{assert_mentions, benchmark, refused, solved};

const SHEARED: &str = "bottom: {ux: 0, uy: 0}, top: {traction: [1e4, 0]}";

fn elastic(mesh: Mesh) -> Problem {
    let law = tipfield_laws::Law::shipped("linear-elastic").unwrap();
    Problem::new(mesh, law.material(&[("E", 1.0), ("nu", 0.3)], tipfield_laws::Hypothesis::PlaneStrain).unwrap())
}

#[test]
fn a_mistake_is_named_with_its_place() {
    for (contact, cause) in [
        ("{friction: -0.1}", "at least 0"),
        ("{friction: x}", "cannot depend on x or y"),
        ("{friction: 1/0}", "finite"),
        ("{frition: 0}", "did you mean `friction`"),
        ("{}", "friction"),
    ] {
        assert_mentions(&refused(&slit(&format!("contact: {contact}"), SHEARED)), &["plate.yaml:3:", cause]);
    }
    assert_mentions(&refused(&(benchmark("tearing-strip") + "contact: {friction: 0}")), &["anti-plane", "no contact"]);
    assert_mentions(&refused(&(benchmark("bimodular-beam") + "contact: {friction: 0}")), &["`contact`", "no crack"]);
}

#[test]
fn the_warning_of_an_overlap_suggests_contact() {
    assert_mentions(&solved(&slit("", SHEARED), "")["warnings"].to_string(), &["overlap", "contact: {friction: 0}"]);
}

#[test]
fn faces_whose_nodes_do_not_match_are_refused() {
    let lower = [[0.0, 0.0], [2.0, 0.0], [2.0, 1.0], [0.0, 1.0]];
    let upper = [[0.0, 1.0], [0.8, 1.0], [2.0, 1.0], [2.0, 2.0], [0.8, 2.0], [0.0, 2.0]];
    let cells = [[0, 1, 2, 3], [4, 5, 8, 9], [5, 6, 7, 8]].map(|nodes| Cell::new(Shape::Quad4, nodes));
    let mesh =
        Mesh::from_cells(lower.into_iter().chain(upper).map(|[x, y]| [x, y, 0.0]).collect(), cells.to_vec()).unwrap();
    let error = elastic(mesh).with_contact(Some(0.0)).solve(&Settings::default()).unwrap_err();
    assert_mentions(&error.to_string(), &["do not have their nodes at the same places"]);
}

#[test]
fn the_certificate_refuses_faces_that_overlap() {
    let mesh = Block::new([1.0; 2], [8; 2]).mesh().unwrap().cut([1.0, 0.5, 0.0], [0.5, 0.5, 0.0]).unwrap();
    let free = elastic(mesh).with("bottom", BoundaryCondition::uy(0.0)).with("top", BoundaryCondition::pressure(1e-3));
    let u = free.solve(&Settings::default()).unwrap().displacements().to_vec();
    let assumed = free.with_contact(Some(0.0)).with_given_displacement(u, &Settings::default()).unwrap();
    assert_mentions(&assumed.certificate().failure().unwrap(), &["overlap at (1, 0.5)"]);
}
