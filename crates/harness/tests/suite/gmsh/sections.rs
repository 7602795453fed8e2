//! Gmsh files with additional sections, and files that contain only part of a mesh.

use tipfield_mesh::Mesh;

use super::{bytes, cracked, stress_intensity};
use crate::support::{Scratch, assert_close, assert_mentions};

fn text(name: &str) -> String {
    String::from_utf8(bytes(name)).unwrap()
}

fn error(bytes: impl AsRef<[u8]>) -> String {
    Mesh::from_gmsh(bytes.as_ref()).unwrap_err().to_string()
}

#[track_caller]
fn assert_is_the_plate(file: impl AsRef<[u8]>) {
    assert_close(stress_intensity(cracked(file.as_ref())), stress_intensity(cracked(&bytes("v41-ascii"))), 1e-7);
}

#[test]
fn a_partitioned_mesh_is_read_whole_or_not_at_all() {
    for name in ["v22-partitioned", "v41-partitioned", "v41-binary-partitioned"] {
        assert_is_the_plate(bytes(name));
    }
    for name in ["v22-part", "v22-binary-part", "v41-part"] {
        for part in [1, 2] {
            assert_mentions(&error(bytes(&format!("{name}_{part}"))), &["partitioned", &format!("only part {part}")]);
        }
    }
    // Before MSH 2.2, the third tag is the partition, and zero means that there is no partition.
    let old = |partition: u8| {
        let nodes = "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes";
        format!(
            "$MeshFormat\n2.1 0 8\n$EndMeshFormat\n{nodes}\n$Elements\n1\n1 2 3 1 1 {partition} 1 2 3\n$EndElements\n"
        )
    };
    assert!(Mesh::from_gmsh(old(0).as_bytes()).is_ok());
    assert_mentions(&error(old(2)), &["only part 2"]);
}

/// Gmsh 4.9 gives the border between two partitions the physical groups of the surface that it cuts. A boundary set may
/// have the same number as such a group.
#[test]
fn the_border_between_two_partitions_joins_no_side() {
    let file = "$MeshFormat\n4.1 0 8\n$EndMeshFormat
$Entities\n0 0 1 0\n1 0 0 0 1 1 0 1 5 0\n$EndEntities
$PartitionedEntities\n2\n0\n0 1 2 0
1 2 1 2 1 2 0 0 0 1 1 0 1 5 0
2 2 1 1 1 0 0 0 1 1 0 1 5 0
3 2 1 1 2 0 0 0 1 1 0 1 5 0
$EndPartitionedEntities
$Nodes\n1 4 1 4\n2 2 0 4\n1 2 3 4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes
$Elements\n3 3 1 3\n1 1 1 1\n1 1 3\n2 2 2 1\n2 1 2 3\n2 3 2 1\n3 1 3 4\n$EndElements\n";
    let mesh = Mesh::from_gmsh(file.as_bytes()).unwrap();
    assert_eq!(mesh.cells().len(), 2);
    assert!(mesh.check_boundary_set("5").is_err());
}

#[test]
fn an_unsupported_version_is_named_with_the_way_to_convert_it() {
    let command = "gmsh old.msh -save -format msh41";
    assert_mentions(&error(bytes("v1")), &["MSH 1,", command]);
    assert_mentions(&error("$MeshFormat\n3 0 8\n$EndMeshFormat\n"), &["MSH 3,", command]);
    // Gmsh says "Can only read MSH 4.0 format in ASCII mode".
    let binary = error("$MeshFormat\n4 1 8\n\x01\0\0\0\n$EndMeshFormat\n");
    assert_mentions(&binary, &["MSH 4.0 in binary", "mesh the geometry again"]);
    assert!(!binary.contains(command));
}

#[test]
fn what_is_not_a_known_section_is_skipped() {
    let long = "A".repeat(500);
    let extras = [
        format!("${long}\n1 2 3\n$End{long}\n"),
        "$Maillage_côté\n$EndMaillage_côté\n".to_owned(),
        "$Comments\nit ends at $EndComments\n$EndCommentsToo\n$Nodes\n$EndComments\n".to_owned(),
        "$NeverClosed\n1 2 3\n".to_owned(),
        "a remark on the $Nodes below\n\n".to_owned(),
        "$EndNothing\n$\n".to_owned(),
    ];
    for name in ["v22-ascii", "v41-ascii"] {
        let mesh = text(name);
        for extra in &extras {
            assert_is_the_plate(format!("{extra}{}{extra}", mesh.replace("$Nodes", &format!("{extra}$Nodes"))));
        }
    }
}

#[test]
fn a_copy_of_the_mesh_is_skipped_and_another_mesh_is_refused() {
    assert_is_the_plate(bytes("v41-binary-view"));
    assert_is_the_plate(["v22-binary", "v22-ascii", "v41-binary"].map(bytes).concat());
    for [first, second] in [["v41-ascii", "tangled"], ["v41-ascii", "quad9"], ["v22-part_1", "v22-part_2"]] {
        assert_mentions(&error([bytes(first), bytes(second)].concat()), &["second mesh"]);
    }
    assert_mentions(&error(text("v22-ascii").replace("\n2 2 0 0\n", "\n1 0 0 0\n")), &["node 1 is given twice"]);
}

#[test]
fn a_case_can_name_a_side_with_blanks_at_its_ends() {
    for (in_mesh, in_case) in [(" bottom ", "' bottom '"), (" bottom ", "bottom"), ("en\u{a0}bas", "en\u{a0}bas")] {
        let scratch = Scratch::with(format!(
            "material: {{law: linear-elastic, parameters: {{E: 1, nu: 0}}}}\n\
             mesh: {{file: plate.msh, cracks: [{{curve: 'crack '}}]}}\n\
             boundary: {{{in_case}: {{ux: 0, uy: 0}}, 7: {{traction: [0, 1]}}}}\n"
        ));
        scratch.write("plate.msh", text("v41-ascii").replace("bottom", in_mesh).replace("crack", "crack "));
        let results = scratch.results("run plate.yaml", 0);
        let reactions = results["runs"][0]["reactions"].as_object().unwrap();
        assert_close(reactions.values().next().unwrap()[1].as_f64().unwrap(), -2.0, 1e-6);
    }
    let alike = text("v41-ascii").replace("bottom", " side").replace("left side", "side ");
    let unknown = Mesh::from_gmsh(alike.as_bytes()).unwrap().check_boundary_set("side").unwrap_err();
    assert_mentions(&unknown.to_string(), &["` side`", "`side `"]);
}
