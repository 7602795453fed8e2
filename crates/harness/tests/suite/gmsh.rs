//! Meshes as Gmsh saves them. The script `data/meshes/make.py` made the files.

mod sections;

use tipfield_mesh::Mesh;
use tipfield_solver::{BoundaryCondition, Problem, Settings};

use crate::support::{assert_close, assert_mentions, harness, porous};

pub fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(harness(&format!("tests/data/meshes/{name}.msh"))).unwrap()
}

fn stretched(mesh: Mesh) -> tipfield_solver::Solution {
    let problem = Problem::new(mesh, porous(1000.0, 0.3, 0.0))
        .with("bottom", BoundaryCondition::uy(0.0))
        .with("origin", BoundaryCondition::ux(0.0));
    problem.with("7", BoundaryCondition::traction([0.0, 1.0])).solve(&Settings::default()).unwrap()
}

fn stress_intensity(mesh: Mesh) -> f64 {
    tipfield_fracture::tips(&stretched(mesh))[0].intensity().unwrap().k1
}

fn cracked(bytes: &[u8]) -> Mesh {
    Mesh::from_gmsh(bytes).unwrap().cut_along("crack").unwrap()
}

#[test]
fn every_way_of_saving_gives_one_answer() {
    let expected = stress_intensity(cracked(&bytes("v41-ascii")));
    for name in
        ["v41-binary", "v22-ascii", "v22-binary", "v41-save-all", "v40-ascii", "v40-save-all", "sparse-tags", "split"]
    {
        assert_close(stress_intensity(cracked(&bytes(name))), expected, 1e-7);
    }
    for name in ["v41-ascii", "v22-ascii"] {
        let windows = format!("\u{feff}{}", String::from_utf8(bytes(name)).unwrap().replace('\n', "\r\n"));
        assert_close(stress_intensity(cracked(windows.as_bytes())), expected, 1e-7);
    }
    assert_close(stress_intensity(Mesh::from_gmsh(&bytes("split")).unwrap()), expected, 1e-7);
    assert_close(
        stress_intensity(Mesh::from_gmsh(&bytes("v41-ascii")).unwrap().cut([0.5, 0.5, 0.0], [1.5, 0.5, 0.0]).unwrap()),
        expected,
        1e-7,
    );
}

#[test]
fn every_kind_of_cell_passes_the_patch_test_and_agrees_on_k() {
    // With no grading, the error in K is of first order, and differs from mesh to mesh.
    let extrapolated = |name: &str| {
        let coarse = cracked(&bytes(name)).raised().unwrap().refined().unwrap();
        2.0 * stress_intensity(coarse.refined().unwrap()) - stress_intensity(coarse)
    };
    let expected = extrapolated("v41-ascii");
    for name in ["clockwise-quad8", "quad9"] {
        let whole = Mesh::from_gmsh(&bytes(name)).unwrap();
        assert!(whole.check_boundary_set("left side").is_ok());
        for stress in stretched(whole).range("T22").unwrap() {
            assert_close(stress, 1.0, 1e-7);
        }
        assert_close(extrapolated(name), expected, 1e-3);
    }
}

#[test]
fn a_faulty_mesh_names_the_cause_and_the_groups() {
    let error = |bytes: &[u8]| Mesh::from_gmsh(bytes).unwrap_err().to_string();
    assert_mentions(&tipfield::Mesh::from_gmsh(&bytes("solid")).unwrap_err().to_string(), &["3D", "solid::Mesh"]);
    assert_mentions(&error(&bytes("tangled")), &["tangled", "`crack`"]);
    assert_mentions(&error(b"Point(1) = {0, 0, 0};"), &["not a Gmsh mesh"]);
    for whole in ["v41-ascii", "v41-binary", "v22-ascii", "v22-binary"].map(bytes) {
        (300..whole.len() - 2)
            .step_by(97)
            .for_each(|length| assert_mentions(&error(&whole[..length]), &["truncated", "`bottom`"]));
    }
    let side = |name: &str, side: &str| {
        Mesh::from_gmsh(&bytes(name)).unwrap().check_boundary_set(side).unwrap_err().to_string()
    };
    assert_mentions(&side("v41-ascii", "botom"), &["did you mean `bottom`", "`left side`", "`7`"]);
    assert_mentions(&side("v22-save-all", "bottom"), &["SaveAll"]);
    let off_edges = Mesh::from_gmsh(&bytes("v41-ascii")).unwrap().cut([0.5, 0.5, 0.0], [1.43, 0.5, 0.0]).unwrap_err();
    assert_mentions(&off_edges.to_string(), &["does not follow edges"]);
}
