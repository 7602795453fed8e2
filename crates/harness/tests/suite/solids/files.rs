//! 3D solids whose meshes are read from Gmsh files.

use std::fmt::Write;

use crate::support::{Scratch, assert_close, assert_mentions, number, project};

use super::{SLAB, front};

const CELLS: [usize; 3] = [8, 8, 4];

/// The slab in hexahedra, as MSH 2.2. If `is_split`, the nodes on the crack are duplicated for the cells above it.
fn slab(is_split: bool) -> String {
    let [nx, ny, nz] = CELLS;
    let count = (nx + 1) * (ny + 1) * (nz + 1);
    let node_tag = |[i, j, k]: [usize; 3]| 1 + i + (nx + 1) * (j + (ny + 1) * k);
    let is_doubled = |[i, j, _]: [usize; 3]| is_split && 2 * j == ny && 2 * i > nx;
    let mut nodes = Vec::new();
    let mut elements = Vec::new();
    for index in 0..count {
        let at @ [i, j, k] = [index % (nx + 1), index / (nx + 1) % (ny + 1), index / ((nx + 1) * (ny + 1))];
        let position = at.map(|step| (step as f64 / nx as f64).to_string()).join(" ");
        nodes.push(format!("{} {position}", node_tag(at)));
        nodes.extend(is_doubled(at).then(|| format!("{} {position}", node_tag(at) + count)));
        if i == nx || k == nz {
            continue;
        }
        let level = |j: usize| [[i, j, k], [i, j, k + 1], [i + 1, j, k + 1], [i + 1, j, k]];
        let side =
            [(0, 1), (ny, 2), (ny / 2, 3)].into_iter().find(|&(row, side)| j == row && (side < 3 || 2 * i >= nx));
        if let Some((_, side)) = side {
            elements.push(format!("3 1 {side} {}", level(j).map(|at| node_tag(at).to_string()).join(" ")));
        }
        if j < ny {
            let below = level(j).map(|at| node_tag(at) + if is_doubled(at) { count } else { 0 });
            let corners = [below, level(j + 1).map(node_tag)].concat();
            elements.push(format!("5 1 4 {}", Vec::from_iter(corners.iter().map(usize::to_string)).join(" ")));
        }
    }
    let mut text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n4\n".to_owned();
    text += "2 1 \"bottom\"\n2 2 \"top\"\n2 3 \"slit\"\n3 4 \"body\"\n$EndPhysicalNames\n";
    writeln!(text, "$Nodes\n{}\n{}\n$EndNodes\n$Elements\n{}", nodes.len(), nodes.join("\n"), elements.len()).unwrap();
    for (index, element) in elements.iter().enumerate() {
        writeln!(text, "{} {element}", index + 1).unwrap();
    }
    text + "$EndElements\n"
}

fn with_mesh(mesh: &str) -> String {
    let (material, rest) = SLAB.split_once("mesh:").unwrap();
    format!("{material}mesh: {mesh}\n{}", &rest[rest.find("boundary:").unwrap()..])
}

#[test]
fn a_file_gives_what_the_box_does_whether_it_is_cut_or_arrives_split() {
    let scratch = Scratch::with(SLAB.replace("[4, 4, 2]", &format!("{CELLS:?}")));
    let built_in = scratch.results("run plate.yaml", 0)["runs"][0].take();
    for (is_split, cracks) in [(false, ", cracks: [{surface: slit}]"), (true, "")] {
        scratch.write("slab.msh", slab(is_split));
        scratch.write("file.yaml", with_mesh(&format!("{{file: slab.msh{cracks}}}")));
        let run = scratch.results("run file.yaml", 0)["runs"][0].take();
        assert_eq!(run["dofs"], built_in["dofs"]);
        for name in ["/K_I", "/K_II", "/K_III", "/J"] {
            assert_close(number(&front(&run)[2], name), number(&front(&built_in)[2], name), 1e-6);
        }
    }
}

#[test]
fn prisms_and_pyramids_are_refused_by_name() {
    let nodes = "$Nodes\n6\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 0 1\n6 0 1 1\n$EndNodes";
    for (element, name) in [("6 0 1 2 3 4 5 6", "prism"), ("7 0 1 2 5 4 3", "pyramid")] {
        let scratch = Scratch::with(with_mesh("{file: one.msh}"));
        let text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n{nodes}\n$Elements\n1\n1 {element}\n$EndElements\n");
        scratch.write("one.msh", text);
        assert_mentions(&scratch.run("run plate.yaml --no-report", 2).err, &[name]);
    }
}

#[test]
fn curved_cells_have_the_volume_of_their_body() {
    // The body is a quarter of a tube with radii 1/2 and 1 and length 1/2. With a unit body force, the reaction equals
    // its volume.
    let shell = project("cases/verification/meshes/shell.msh");
    let scratch = Scratch::with(format!(
        "material: {{law: linear-elastic, parameters: {{E: 1, nu: 0}}}}
mesh: {{file: {shell:?}}}
boundary: {{back: {{ux: 0, uy: 0, uz: 0}}}}
body_force: [0, 0, -1]"
    ));
    let results = scratch.results("run plate.yaml", 0);
    assert_close(number(&results, "/runs/0/reactions/back/2"), std::f64::consts::PI * 0.75 / 8.0, 1e-3);
}
