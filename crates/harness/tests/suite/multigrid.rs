//! Multigrid solves each kind of mesh and each feature in few iterations, without a fallback to a slower solver.

use serde_json::Value;

use crate::support::{Scratch, assert_close, number};

const GEOMETRIC: &str = "geometric, since the mesh has coarser ones";
const ALGEBRAIC: &str = "algebraic, since the mesh has no coarser ones";

const MATERIAL: &str = "material: {law: density-dependent, parameters: {E: 1e8, nu: 0.15, beta: 0}}";
const CRACK: &str = "cracks: [{from: [1, 0.5], to: [0.5, 0.5], name: slit}]";
const PULLED: &str = "boundary: {bottom: {ux: 0, uy: 0}, top: {traction: [1e4, 1e4]}}";

/// The unit square as a Gmsh file, so that the solver sees an unstructured mesh with randomly numbered nodes.
#[derive(Clone, Copy)]
struct SquareFile {
    cells: [usize; 2],
    /// The grading exponent: the distance of each grid line from the middle is raised to this power.
    grading: i32,
    has_triangles: bool,
}

const TRIANGLES: SquareFile = SquareFile { cells: [64, 64], grading: 1, has_triangles: true };
const QUADRILATERALS: SquareFile = SquareFile { has_triangles: false, ..TRIANGLES };

impl SquareFile {
    fn text(self) -> String {
        let [nx, ny] = self.cells;
        let mut random = fastrand::Rng::with_seed(1);
        let mut tags = Vec::from_iter(1..=(nx + 1) * (ny + 1));
        random.shuffle(&mut tags);
        let tag = |i: usize, j: usize| tags[j * (nx + 1) + i];
        let mut nodes = Vec::new();
        let mut elements = Vec::new();
        for j in 0..=ny {
            for i in 0..=nx {
                let mut coordinate = |k: usize, count: usize| {
                    // The sides and the crack stay straight.
                    let shift = if (2 * k).is_multiple_of(count) { 0.0 } else { 0.3 * (random.f64() - 0.5) };
                    let from_middle = 2.0 * (k as f64 + shift / f64::from(self.grading)) / count as f64 - 1.0;
                    0.5 + 0.5 * from_middle.abs().powi(self.grading).copysign(from_middle)
                };
                nodes.push(format!("{} {} {} 0", tag(i, j), coordinate(i, nx), coordinate(j, ny)));
                if i < nx && (j == 0 || j == ny) {
                    elements.push(format!("1 1 {} {} {}", 1 + j / ny, tag(i, j), tag(i + 1, j)));
                }
                if i < nx && j < ny {
                    let [a, b, c, d] = [tag(i, j), tag(i + 1, j), tag(i + 1, j + 1), tag(i, j + 1)];
                    if self.has_triangles {
                        elements.extend([format!("2 1 3 {a} {b} {c}"), format!("2 1 3 {a} {c} {d}")]);
                    } else {
                        elements.push(format!("3 1 3 {a} {b} {c} {d}"));
                    }
                }
            }
        }
        let elements = Vec::from_iter(elements.iter().zip(1..).map(|(element, tag)| format!("{tag} {element}")));
        let section =
            |name: &str, lines: &[String]| format!("${name}\n{}\n{}\n$End{name}\n", lines.len(), lines.join("\n"));
        let names = ["1 1 \"bottom\"", "1 2 \"top\""].map(str::to_owned);
        let sections = [section("PhysicalNames", &names), section("Nodes", &nodes), section("Elements", &elements)];
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n".to_owned() + &sections.concat()
    }

    /// Solves a case on this mesh file. `mesh` holds further keys of the mesh, each followed by a comma.
    fn solved(self, material: &str, mesh: &str, rest: &str) -> Value {
        let scratch = Scratch::with(format!("{material}\nmesh: {{file: a.msh, {mesh} {CRACK}}}\n{rest}"));
        scratch.write("a.msh", self.text());
        last_run(&scratch)
    }
}

fn last_run(scratch: &Scratch) -> Value {
    scratch.results("run plate.yaml", 0)["runs"].as_array().unwrap().last().unwrap().clone()
}

fn on_grid(rectangle: &str, mesh: &str, rest: &str) -> Value {
    last_run(&Scratch::with(format!(
        "{MATERIAL}\nmesh: {{rectangle: {{size: [1, 1], {rectangle}}}, {mesh} {CRACK}}}\n{rest}"
    )))
}

/// The bounds on the Krylov iterations of a whole solve to eight digits: 4 per digit on well-shaped cells, and 8 per
/// digit on any cells.
const GOOD_CELLS: f64 = 32.0;
const ANY_CELLS: f64 = 64.0;

#[track_caller]
fn assert_multigrid(run: &Value, reason: &str, max_steps: f64) {
    let timing = &run["timing"];
    assert!(timing["linear_solver"] == "multigrid" && timing["linear_solver_reason"] == reason, "{timing}");
    assert!(number(timing, "/krylov_steps") <= max_steps, "{timing}");
}

#[test]
fn a_mesh_from_a_file_gets_the_answer_of_the_direct_method() {
    let material = MATERIAL.replace("beta: 0", "beta: 100");
    let run = TRIANGLES.solved(&material, "", PULLED);
    assert_multigrid(&run, ALGEBRAIC, GOOD_CELLS);
    let direct = TRIANGLES.solved(&material, "", &format!("{PULLED}\nsolver: {{method: direct}}"));
    assert_eq!(direct["timing"]["linear_solver_reason"], "the direct method was asked for");
    assert_close(number(&run, "/extrema/T22/max"), number(&direct, "/extrema/T22/max"), 1e-7);
}

#[test]
fn steps_hardly_grow_with_the_mesh() {
    for file in [TRIANGLES, QUADRILATERALS] {
        for cells in [48, 160] {
            assert_multigrid(
                &SquareFile { cells: [cells; 2], ..file }.solved(MATERIAL, "", PULLED),
                ALGEBRAIC,
                GOOD_CELLS,
            );
        }
    }
}

#[test]
fn a_raised_or_refined_file_uses_geometric_levels_above_aggregation() {
    for mesh in ["order: 2,", "levels: 2,"] {
        assert_multigrid(&TRIANGLES.solved(MATERIAL, mesh, PULLED), GEOMETRIC, GOOD_CELLS);
    }
}

#[test]
fn graded_meshes_and_stretched_cells() {
    for file in [TRIANGLES, QUADRILATERALS] {
        assert_multigrid(&SquareFile { grading: 3, ..file }.solved(MATERIAL, "", PULLED), ALGEBRAIC, ANY_CELLS);
        assert_multigrid(&SquareFile { cells: [12, 400], ..file }.solved(MATERIAL, "", PULLED), ALGEBRAIC, ANY_CELLS);
    }
    let graded = on_grid("cells: [48, 48], grading: {toward: [0.5, 0.5], power: 3}", "order: 2,", PULLED);
    assert_multigrid(&graded, "algebraic, since geometric multigrid converged slowly", 2.0 * ANY_CELLS);
}

#[test]
fn a_strongly_graded_grid_uses_algebraic_multigrid() {
    // The thinnest cells of this grid lie along the border between two chunks of matrix rows.
    let graded = |power: f64| {
        on_grid(&format!("cells: [128, 128], grading: {{toward: [0.5, 0.5], power: {power}}}"), "", PULLED)
    };
    assert_multigrid(&graded(1.2), GEOMETRIC, GOOD_CELLS);
    for power in [2.0, 3.0] {
        assert_multigrid(&graded(power), "algebraic, since the grid is strongly graded", GOOD_CELLS);
    }
}

#[test]
fn regions_a_thousand_times_stiffer_or_softer() {
    for modulus in ["1e11", "1e5"] {
        let grains = format!("regions: {{grains: {{over: sin(14*x)*sin(14*y) - 0.4, parameters: {{E: {modulus}}}}}}}");
        let material = MATERIAL.replace("}}", &format!("}}, {grains}}}"));
        assert_multigrid(&TRIANGLES.solved(&material, "", PULLED), ALGEBRAIC, ANY_CELLS);
    }
}

#[test]
fn each_feature_keeps_both_kinds_of_multigrid() {
    let under = |hypothesis: &str| MATERIAL.replace("}}", &format!("}}, hypothesis: {hypothesis}}}"));
    let features = [
        (MATERIAL.to_owned(), "boundary: {bottom: {ux: 0, uy: 0}, slit: {pressure: 1e4}}"),
        (MATERIAL.to_owned(), "boundary: {bottom: {traction: [0, -1e4]}, top: {traction: [0, 1e4]}}"),
        (
            MATERIAL.to_owned(),
            "boundary: {bottom: {ux: 0, uy: 0}, top: {traction: [1e4, -1e4]}}\ncontact: {friction: 0.3}",
        ),
        (under("plane-stress"), PULLED),
        (under("axisymmetric"), "boundary: {bottom: {uy: 0}, top: {traction: [0, 1e4]}}"),
        (under("anti-plane"), "boundary: {bottom: {uz: 0}, top: {traction: 1e4}}"),
    ];
    for (material, rest) in features {
        let max_steps = if rest.contains("contact") { ANY_CELLS } else { GOOD_CELLS };
        assert_multigrid(&QUADRILATERALS.solved(&material, "", rest), ALGEBRAIC, max_steps);
        let grid = format!("{material}\nmesh: {{rectangle: {{size: [1, 1], cells: [64, 64]}}, {CRACK}}}\n{rest}");
        assert_multigrid(&last_run(&Scratch::with(grid)), GEOMETRIC, max_steps);
    }
    let mixed = format!("{PULLED}\nsolver: {{formulation: mixed}}");
    assert_multigrid(&QUADRILATERALS.solved(MATERIAL, "", &mixed), ALGEBRAIC, GOOD_CELLS);
}

#[test]
fn a_factorisation_says_why_it_was_needed() {
    let small = SquareFile { cells: [8, 8], ..TRIANGLES }.solved(MATERIAL, "", PULLED);
    assert_eq!(small["timing"]["linear_solver_reason"], "the mesh is small, and has no coarser ones");
    let rubber = QUADRILATERALS.solved(&MATERIAL.replace("0.15", "0.49999"), "", PULLED);
    assert!(
        rubber["timing"]["linear_solver"] == "cholesky"
            && rubber["timing"]["linear_solver_reason"] == "multigrid stagnated"
    );
}
