//! Random problems, each stated in two equivalent ways that must give the same answer.
//!
//! `TWO_WAYS_SEEDS=0..5000 cargo test two_ways -- --nocapture` runs more problems, and prints the count.

use fastrand::Rng;
use indexmap::IndexMap;
use rayon::prelude::*;
use tipfield::internal::{Case, Origin, solve_case};
use tipfield_mesh::{Block, Point};

use super::MeshFile;
use crate::support::{Scratch, seeds};

type Quantities = IndexMap<String, f64>;
type Comparison = fn(&mut Plate) -> Result<(), String>;

const COMPARISONS: [(&str, Comparison); 5] = [
    ("half and whole", half_and_whole),
    ("one side and several", one_side_and_several),
    ("by force and by displacement", by_force_and_by_displacement),
    ("with and without contact", with_and_without_contact),
    ("exact and rounded nodes", exact_and_rounded),
];
/// The tolerance between two solutions of the same equations, relative to the largest quantity of the same kind.
const TOLERANCE: f64 = 1e-5;
/// The relative tolerance between two solutions if one mesh has its coordinates rounded to seven digits.
const ROUNDED_TOLERANCE: f64 = 1e-4;

/// An edge-cracked plate, from (0, 0) to (width, 2 height), in any units.
struct Plate {
    random: Rng,
    width: f64,
    height: f64,
    crack: f64,
    /// The numbers of cells along the width and along half of the height.
    cells: [usize; 2],
    power: f64,
    order: usize,
    material: String,
    /// A stress that causes a small strain in the plate.
    stress: f64,
}

impl Plate {
    fn random(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let width = 10f64.powf(7.0 * random.f64() - 4.0);
        let young = 10f64.powf(11.0 * random.f64());
        let [nu, beta] = [0.4 * random.f64(), if random.bool() { 0.0 } else { 40.0 * random.f64() - 20.0 }];
        Self {
            width,
            height: width * (0.6 + random.f64()),
            crack: width * (0.25 + 0.5 * random.f64()),
            cells: [random.usize(10..=14), random.usize(5..=7)],
            power: 1.5 + random.f64(),
            order: random.usize(1..=2),
            material: format!("law: density-dependent, parameters: {{E: {young:e}, nu: {nu}, beta: {beta}}}"),
            stress: 2e-5 * young,
            random,
        }
    }

    fn one_of<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    /// The `mesh` keys for the upper half of the plate, or for the whole plate with its crack.
    fn mesh(&self, is_half: bool) -> String {
        let Self { width, height, crack, cells: [across, up], power, order, .. } = *self;
        let (halves, level) = if is_half { (1, 0.0) } else { (2, height) };
        let size = format!("size: [{width:e}, {:e}], cells: [{across}, {}]", halves as f64 * height, halves * up);
        let grid = format!(
            "rectangle: {{{size}, grading: {{toward: [{crack:e}, {level:e}], power: {power}}}}}, order: {order}"
        );
        if is_half { grid } else { format!("{grid}, cracks: [{{from: [0, {height:e}], to: [{crack:e}, {height:e}]}}]") }
    }

    fn solve(&self, hypothesis: &str, rest: &str, mesh: Option<&MeshFile>) -> Result<Quantities, String> {
        let hypothesis = if hypothesis == "solid" { String::new() } else { format!(", hypothesis: {hypothesis}") };
        let text = format!("material: {{{}{hypothesis}}}\nreport: {{maps: []}}\n{rest}", self.material);
        let scratch = Scratch::new();
        mesh.iter().for_each(|mesh| scratch.write("body.msh", mesh.text()));
        let case = Case::parse(&Origin::Disk(scratch.path("plate.yaml")), text.clone().into_bytes(), &[]);
        let results = case.and_then(|case| solve_case(&case)).map_err(|error| format!("{error}\n{text}"))?;
        let run = &results.runs[0];
        run.reason.as_ref().map_or(Ok(run.quantities()), |reason| Err(format!("{reason}\n{text}")))
    }
}

/// Compares the quantities whose names begin with `prefix` and contain `part`. There must be at least one.
fn agree(first: &Quantities, second: &Quantities, [prefix, part]: [&str; 2], tolerance: f64) -> Result<(), String> {
    let [first, second] = [first, second]
        .map(|all| Vec::from_iter(all.iter().filter(|(name, _)| name.starts_with(prefix) && name.contains(part))));
    let size = first.iter().fold(0.0, |size, (_, value)| value.abs().max(size));
    let are_alike = first.iter().zip(&second).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() <= tolerance * size);
    if are_alike && first.len() == second.len() && size > 0.0 {
        Ok(())
    } else {
        Err(format!("{first:?} is not {second:?}"))
    }
}

fn half_and_whole(plate: &mut Plate) -> Result<(), String> {
    let hypothesis = plate.one_of(&["plane-strain", "plane-stress", "axisymmetric", "anti-plane"]);
    let Plate { width, crack, stress, .. } = *plate;
    let slope = 2.0 * plate.random.f64() - 1.0;
    let load = |sign: f64| {
        let size = format!("{:e}*(1 + {slope}*x/{width:e})", sign * stress);
        if hypothesis == "anti-plane" { size } else { format!("[0, {size}]") }
    };
    let boundary = format!("boundary: {{top: {{traction: {}}}, bottom: {{traction: {}}}}}", load(1.0), load(-1.0));
    let whole = plate.solve(hypothesis, &format!("mesh: {{{}}}\n{boundary}", plate.mesh(false)), None)?;
    let named = plate.one_of(&["", "cracks: [{from: [0, 0], to: [TIP, 0]}], "]).replace("TIP", &format!("{crack:e}"));
    let rollers = if hypothesis == "anti-plane" { "uz" } else { plate.one_of(&["uy", "un"]) };
    let half = format!(
        "mesh: {{{}, {named}sides: {{ligament: {{from: [{crack:e}, 0], to: [{width:e}, 0]}}}}}}
boundary: {{top: {{traction: {}}}, ligament: {{{rollers}: 0}}}}",
        plate.mesh(true),
        load(1.0)
    );
    let half = plate.solve(hypothesis, &half, None)?;
    // A short crack on a coarse mesh may have no K in either model.
    let has_k = whole.keys().chain(half.keys()).any(|name| name.starts_with("tips.0.K_"));
    agree(&whole, &half, if has_k { ["tips", "K_"] } else { ["extrema", "T22"] }, TOLERANCE)
}

/// Compares one boundary set with several, for rollers on a valley floor of several straight segments. With one cell
/// per segment, the floor is treated as an arc.
fn one_side_and_several(plate: &mut Plate) -> Result<(), String> {
    let hypothesis = plate.one_of(&["plane-strain", "plane-stress", "solid"]);
    let segments = plate.random.usize(2..=6);
    let cells = segments * plate.random.usize(if hypothesis == "solid" { 2..=3 } else { 1..=3 });
    let segment_angle = (3.0 + 25.0 * plate.random.f64()).to_radians();
    let length = segments as f64;
    let block = if hypothesis == "solid" {
        Block::new([length, 1.0, 1.0], [cells, 2, 1])
    } else {
        Block::new([length, 1.0], [cells, 2])
    };
    let mut mesh = MeshFile::of(block.mesh().unwrap())
        .with_side("floor", |[_, y, _]| y == 0.0)
        .with_side("top", |[_, y, _]| y == 1.0);
    for segment in 0..segments {
        mesh = mesh.with_side(&format!("s{segment}"), |[x, y, _]| y == 0.0 && x as usize == segment);
    }
    let mesh = mesh.mapped(|[x, y, z]| {
        let [before, after] = [0.0, 1.0].map(|step| (segment_angle * (x.floor() + step - length / 2.0)).sin_cos());
        let between = |a: f64, b: f64| (1.0 - segment_angle * y) * (a + x.fract() * (b - a));
        [between(before.0, after.0), -between(before.1, after.1), segment_angle * z].map(|x| plate.width * x)
    });
    let several = Vec::from_iter((0..segments).map(|segment| format!("s{segment}: {{un: 0}}"))).join(", ");
    let [one, several] = ["floor: {un: 0}", &several].map(|rollers| {
        let case = format!(
            "mesh: {{file: body.msh, order: {}}}\nboundary: {{{rollers}, top: {{pressure: {:e}}}}}",
            plate.order, plate.stress
        );
        plate.solve(hypothesis, &case, Some(&mesh))
    });
    agree(&one?, &several?, ["extrema", "T"], TOLERANCE)
}

fn by_force_and_by_displacement(plate: &mut Plate) -> Result<(), String> {
    let hypothesis = plate.one_of(&["plane-strain", "plane-stress"]);
    let rigid = plate.one_of(&["true", "smooth"]);
    let Plate { width, height, stress, .. } = *plate;
    let [force, moment] = [stress * width, stress * width * width * (plate.random.f64() - 0.5) / 4.0];
    let under = |top: String| {
        let case = format!(
            "mesh: {{{}}}\nboundary: {{bottom: {{ux: 0, uy: 0}}, top: {{rigid: {rigid}, {top}}}}}
probes: {{left: [0, {1:e}], right: [{width:e}, {1:e}]}}",
            plate.mesh(false),
            2.0 * height
        );
        plate.solve(hypothesis, &case, None)
    };
    let loaded = under(format!("force: [0, {force:e}], moment: {moment:e}"))?;
    let [left, right] = [loaded["probes.left.uy"], loaded["probes.right.uy"]];
    let [lift, angle] = [left.midpoint(right), (right - left) / width];
    let moved = under(format!("uy: {lift:e}, rotation: {angle:e}"))?;
    let error = (moved["reactions.top.y"] - force).abs() + (moved["moments.top.z"] - moment).abs() / width;
    if error > TOLERANCE * force {
        return Err(format!("the reactions miss the load by {:e} of it", error / force));
    }
    agree(&loaded, &moved, ["tips", "K_"], TOLERANCE)?;
    agree(&loaded, &under(format!("uy: {lift:e}, moment: {moment:e}"))?, ["tips", "K_"], TOLERANCE)
}

/// Compares solutions with and without contact, for a notched beam in bending on two pads of random width and position.
fn with_and_without_contact(plate: &mut Plate) -> Result<(), String> {
    let hypothesis = plate.one_of(&["plane-strain", "plane-stress"]);
    let Plate { width: depth, stress, order, .. } = *plate;
    let at = |cells: usize| format!("{:e}", depth * cells as f64 / 8.0);
    let [overhang, pad] = [plate.random.usize(0..=2), plate.random.usize(1..=4)];
    let side = |first: usize| format!("{{from: [{}, 0], to: [{}, 0]}}", at(first), at(first + pad));
    let [length, top, middle, notch, load_from, load_to] = [32, 8, 16, 4, 15, 17].map(at);
    let [first, second] = [overhang, 32 - overhang - pad].map(side);
    let case = format!(
        "mesh:
  rectangle: {{size: [{length}, {top}], cells: [32, 8]}}
  order: {order}
  cracks: [{{from: [{middle}, 0], to: [{middle}, {notch}]}}]
  sides: {{a: {first}, b: {second}, load: {{from: [{load_from}, {top}], to: [{load_to}, {top}]}}}}
boundary: {{a: {{uy: 0}}, b: {{uy: 0}}, load: {{pressure: {stress:e}}}}}\n"
    );
    let friction = plate.one_of(&["0", "0.5"]);
    let [without, with] = [String::new(), format!("contact: {{friction: {friction}}}")]
        .map(|contact| plate.solve(hypothesis, &(case.clone() + &contact), None));
    let (without, with) = (without?, with?);
    if without.contains_key("tips.1.J") {
        return Err(format!("a pad has a tip\n{case}"));
    }
    agree(&without, &with, ["tips", "K_"], TOLERANCE)?;
    agree(&without, &with, ["reactions", "y"], TOLERANCE)
}

/// Compares exact and rounded coordinates, for a half or whole plate or slab that is rotated and translated.
fn exact_and_rounded(plate: &mut Plate) -> Result<(), String> {
    let hypothesis = plate.one_of(&["plane-strain", "plane-stress", "plane-strain", "solid"]);
    let Plate { width, height, crack, cells: [across, up], power, order, stress, .. } = *plate;
    let (is_half, is_solid) = (plate.random.bool(), hypothesis == "solid");
    let (halves, level) = if is_half { (1, 0.0) } else { (2, height) };
    let [top, thickness] = [halves as f64 * height, if is_solid { width / 4.0 } else { 0.0 }];
    let block = if is_solid {
        Block::new([width, top, thickness], [across, halves * up, 1])
    } else {
        Block::new([width, top], [across, halves * up])
    };
    let block = if !is_solid && plate.random.bool() { block.simplices() } else { block };
    let mut grid = block.graded([crack, level, 0.0], [power, power, 1.0]).mesh().unwrap();
    if !is_half {
        grid = grid.cut([0.0, level, 0.0], [crack, level, thickness]).unwrap();
    }
    let (sin, cos) = (std::f64::consts::TAU * plate.random.f64()).sin_cos();
    let shift = [(); 2].map(|()| width * (4.0 * plate.random.f64() - 2.0));
    let is_at = |value: f64, place: f64| (value - place).abs() < 1e-12 * width;
    let exact = || {
        MeshFile::of(grid.clone())
            .with_side("held", |[x, y, _]| y == 0.0 && (x > crack || !is_half))
            .with_side("top", |[_, y, _]| is_at(y, top))
            .with_side("walls", |[.., z]| z == 0.0 || is_at(z, thickness))
            .mapped(|[x, y, z]: Point| [shift[0] + cos * x - sin * y, shift[1] + sin * x + cos * y, z])
    };
    let walls = if is_solid { ", walls: {uz: 0}" } else { "" };
    let case = format!(
        "mesh: {{file: body.msh, order: {order}}}\nboundary: {{held: {{un: 0}}, top: {{pressure: {:e}}}{walls}}}",
        -stress
    );
    let [exact, rounded] = [exact(), exact().rounded(7)].map(|mesh| plate.solve(hypothesis, &case, Some(&mesh)));
    agree(&exact?, &rounded?, [if is_solid { "fronts" } else { "tips" }, "K_"], ROUNDED_TOLERANCE)
}

#[test]
fn a_problem_has_one_answer_however_it_is_stated() {
    let seeds = Vec::from_iter(seeds("TWO_WAYS_SEEDS", 0..40));
    let compare = |&seed: &u64| {
        let (name, comparison) = COMPARISONS[seed as usize % COMPARISONS.len()];
        comparison(&mut Plate::random(seed)).err().map(|difference| format!("seed {seed}, {name}: {difference}"))
    };
    let differences: Vec<String> = seeds.par_iter().with_max_len(1).filter_map(compare).collect();
    println!("of {} problems, {} gave two answers", seeds.len(), differences.len());
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}
