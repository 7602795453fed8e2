//! Rollers on polygons, on arcs, and on the flat sides of a solid.

use std::f64::consts::TAU;

use tipfield_mesh::{Block, Point};

use super::{HOOKE, MeshFile, inferred, solved_on, with_mesh};
use crate::support::{assert_close, assert_mentions, number, warning_codes};

/// A sector of a ring whose outer wall has four straight segments, each 20° wide. The whole wall is the boundary set
/// `wall`, and its segments are `s0` to `s3`.
fn sector(cells_per_segment: usize, is_solid: bool) -> MeshFile {
    let block = match is_solid {
        true => Block::new([4.0, 1.0, 1.0], [4 * cells_per_segment, 2, 1]),
        false => Block::new([4.0, 1.0], [4 * cells_per_segment, 2]),
    };
    let mut mesh = MeshFile::of(block.mesh().unwrap())
        .with_side("wall", |[_, y, _]| y == 0.0)
        .with_side("inner", |[_, y, _]| y == 1.0);
    for segment in 0..4 {
        mesh = mesh.with_side(&format!("s{segment}"), |[x, y, _]| y == 0.0 && x as usize == segment);
    }
    mesh.mapped(|[x, y, z]: Point| {
        let corner = |k: f64| (20.0 * (k - 2.0)).to_radians().sin_cos();
        let [before, after] = [corner(x.floor()), corner(x.floor() + 1.0)];
        let between = |a: f64, b: f64| (2.0 - y) * (a + x.fract() * (b - a));
        [between(before.0, after.0), -between(before.1, after.1), z]
    })
}

const FOUR_SIDES: &str = "s0: {un: 0}, s1: {un: 0}, s2: {un: 0}, s3: {un: 0}";

fn pressed(rollers: &str, probe: &str) -> String {
    format!(
        "{HOOKE}mesh: {{file: body.msh, order: 2, levels: 2}}\nboundary: {{{rollers}, inner: {{pressure: 1}}}}\n\
         probes: {{p: {probe}}}"
    )
}

#[test]
fn a_polygon_and_an_arc_are_distinguished_however_their_sides_are_named() {
    for (cells, code, can_rotate) in [(3, "smooth-corner", false), (1, "circular-arc", true)] {
        let [one, four] = ["wall: {un: 0}", FOUR_SIDES]
            .map(|rollers| solved_on(&pressed(rollers, "[0.7, -1.3]"), &sector(cells, false)));
        assert_close(number(&one, "/probes/p/ux"), number(&four, "/probes/p/ux"), 1e-6);
        assert_eq!((inferred(&one), inferred(&four)), (vec![code], vec![code; 4]));
        assert_eq!([one, four].map(|run| run.get("rigid_motions").is_some()), [can_rotate; 2]);
    }
}

#[test]
fn the_case_can_state_the_shape() {
    let polygon = solved_on(&pressed("wall: {un: 0, shape: polygon}", "[0, -2]"), &sector(1, false));
    assert!(inferred(&polygon).is_empty() && polygon.get("rigid_motions").is_none());
    assert!(number(&polygon, "/probes/p/ux").hypot(number(&polygon, "/probes/p/uy")) < 1e-12);
    let arc = solved_on(&pressed("wall: {un: 0, shape: arc}", "[0, -2]"), &sector(3, false));
    assert!(arc.get("rigid_motions").is_some());
}

#[test]
fn flat_faces_constrain_a_solid_as_a_polygon_constrains_a_plane_body() {
    // The rollers are the only supports, so their reaction balances the resultant of the pressure.
    let resultant = 2.0 * 40f64.to_radians().sin();
    for (cells, rollers) in [(2, "wall: {un: 0}"), (1, "wall: {un: 0, shape: polygon}")] {
        let run = solved_on(&pressed(rollers, "[0, -2, 0.5]").replace("levels: 2", "levels: 1"), &sector(cells, true));
        assert_close(number(&run, "/reactions/wall/1"), resultant, 1e-7);
        assert!(number(&run, "/probes/p/ux").hypot(number(&run, "/probes/p/uy")) < 1e-12);
    }
    let faceted = with_mesh(&pressed("wall: {un: 0}", "[0, -2, 0.5]"), &sector(1, true));
    assert_mentions(&faceted.run("run plate.yaml --no-report", 2).err, &["is curved", "shape: polygon"]);
}

#[test]
fn a_ring_rotates_in_a_coarse_bore_or_gives_a_warning() {
    let ring = |cells: usize, shape: &str| {
        let mut mesh = MeshFile::of(Block::new([1.0; 2], [2, cells]).mesh().unwrap())
            .with_side("bore", |[x, ..]| x == 1.0)
            .with_side("inner", |[x, ..]| x == 0.0);
        for node in (0..mesh.nodes.len()).filter(|&node| mesh.nodes[node][1] == 1.0) {
            mesh.numbers[node] = mesh.nodes.iter().position(|other| *other == [mesh.nodes[node][0], 0.0, 0.0]).unwrap();
        }
        let mesh = mesh.mapped(|[x, y, z]| [(1.0 + x) * (TAU * y).cos(), (1.0 + x) * (TAU * y).sin(), z]);
        let boundary = format!("bore: {{un: 0{shape}}}, inner: {{rigid: true, rotation: 0.01}}");
        solved_on(&format!("{HOOKE}mesh: {{file: body.msh}}\nboundary: {{{boundary}}}"), &mesh)
    };
    for (cells, shape) in [(12, ""), (13, ""), (8, ", shape: arc"), (8, ", shape: curve")] {
        let run = ring(cells, shape);
        assert!(number(&run, "/moments/inner/2").abs() < 1e-6 && warning_codes(&run).is_empty(), "{cells}{shape}");
    }
    for (shape, warnings) in [("", vec!["arc-in-doubt"]), (", shape: polygon", vec![])] {
        let run = ring(8, shape);
        assert!(number(&run, "/moments/inner/2") > 1.0 && warning_codes(&run) == warnings, "{shape}");
    }
}
