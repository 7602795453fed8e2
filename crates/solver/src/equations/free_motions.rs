//! Rigid motions that the supports leave free.
//!
//! Each makes the tangent singular. If the load does no work on it, solutions differ by that motion alone, and the one
//! reported has no mean share of it. No node is held, so no spurious reaction arises.

use tipfield_algebra::Dof;
use tipfield_laws::Hypothesis;

use super::motion::{FreeMotion, Kind, Part};
use crate::element::Rules;
use crate::geometry::{Pair, cross, dot, left_of, length, minus};
use crate::supports::{Demand, Supports};
use crate::{Mesh, Point, Problem, ProblemError};

/// The work that a balanced load may do on a motion, as a share of the work that its parts do.
const BALANCED: f64 = 1e-6;
/// The same for a load at right angles to the motion, as a share of the load.
const ROUNDING: f64 = 1e-11;
/// Supports whose lines pass within this share of the body from one point cannot stop a rotation about it.
const IN_LINE: f64 = 1e-11;
/// Supports whose directions differ by less than this angle cannot stop a slide across them.
const PARALLEL: f64 = 1e-9;

pub(crate) struct RigidMotions {
    /// Orthogonal to each other under `areas`.
    pub free: Vec<FreeMotion>,
    /// Unknowns that, held at zero, stop them all.
    pub pins: Vec<Dof>,
    /// The integral of each node's shape function.
    areas: Vec<f64>,
}

impl RigidMotions {
    pub fn new(problem: &Problem, supports: &Supports) -> Self {
        let mut motions = Self { free: Vec::new(), pins: Vec::new(), areas: Vec::new() };
        for piece in 0..problem.mesh.pieces().count() {
            let first = motions.free.len();
            motions.add_those_of(problem, piece, supports);
            motions.pins.extend(pins(&problem.mesh, &motions.free[first..], &supports.fixed));
        }
        motions
    }

    fn add_those_of(&mut self, problem: &Problem, piece: usize, supports: &Supports) {
        let mesh = &problem.mesh;
        let nodes = &mesh.pieces()[piece];
        let is_whole = mesh.pieces().count() == 1;
        let is_own = |demand: &&Demand| is_whole || nodes.binary_search(&(demand.node as u32)).is_ok();
        let lines: Vec<Line> = supports.demands().filter(is_own).map(|demand| Line::of(demand, mesh)).collect();
        let mut kinds = slides(problem.hypothesis(), &lines);
        let is_plane = matches!(problem.hypothesis(), Hypothesis::PlaneStrain | Hypothesis::PlaneStress);
        let turns = is_plane && centre_of_turn(mesh, &lines, [0.0; 2]).is_some();
        if (turns || !kinds.is_empty()) && self.areas.is_empty() {
            self.areas = nodal_areas(problem);
        }
        if turns {
            kinds.extend(centre_of_turn(mesh, &lines, self.centroid(mesh, nodes)).map(Kind::Turn));
        }
        // A point on a crack would belong to two pieces.
        let own = || nodes.iter().find(|&&node| !mesh.is_on_crack(node as usize)).unwrap_or(&nodes[0]);
        let landmark = (!is_whole).then(|| mesh.nodes()[*own() as usize]);
        let motion = |kind| FreeMotion { parts: vec![Part { piece, kind, weight: 1.0, landmark }] };
        self.free.extend(kinds.into_iter().map(motion));
    }

    /// The motions, scaled alike: each has the mean square of a unit shift of all the pieces.
    pub(super) fn of_unit_size(&self, mesh: &Mesh) -> Vec<FreeMotion> {
        let total: f64 = self.areas.iter().sum();
        let scaled = |motion: &FreeMotion| {
            let square: f64 = motion.moved(mesh).map(|(node, moved)| self.areas[node] * dot(moved, moved)).sum();
            FreeMotion { parts: vec![Part { weight: (total / square).sqrt(), ..motion.parts[0] }] }
        };
        self.free.iter().map(scaled).collect()
    }

    /// Puts some orthogonal sums of the motions in their place.
    pub(super) fn replace(&mut self, mesh: &Mesh, free: Vec<FreeMotion>, fixed: &[Dof]) {
        self.pins = pins(mesh, &free, fixed);
        self.free = free;
    }

    fn centroid(&self, mesh: &Mesh, nodes: &[u32]) -> Point {
        let area = |node: &u32| self.areas[*node as usize];
        let moment =
            |axis: usize| nodes.iter().map(|node| area(node) * mesh.nodes()[*node as usize][axis]).sum::<f64>();
        let total: f64 = nodes.iter().map(area).sum();
        [moment(0) / total, moment(1) / total]
    }

    pub fn check_balance(&self, mesh: &Mesh, load: &[Pair]) -> Result<(), ProblemError> {
        for motion in &self.free {
            let mut net = 0.0;
            let mut allowed = 0.0;
            for (node, moved) in motion.moved(mesh) {
                let work = dot(moved, load[node]);
                net += work;
                allowed += BALANCED * work.abs() + ROUNDING * length(moved) * length(load[node]);
            }
            if f64::abs(net) > allowed {
                let net = net / motion.parts[0].weight;
                let what = if matches!(motion.parts[0].kind, Kind::Turn(_)) { "moment" } else { "force" };
                return Err(ProblemError::Unbalanced(format!(
                    "no support stops a rigid {motion}, and the load is not balanced: its net {what} is {net:.4e}"
                )));
            }
        }
        Ok(())
    }

    /// Takes from `load` what little work it does on the free motions, evenly over the body.
    pub fn balance(&self, mesh: &Mesh, load: &mut [Pair]) {
        self.project(mesh, load, |_| 1.0, |area| area);
    }

    /// Takes from `u` its mean share of each free motion.
    pub fn remove(&self, mesh: &Mesh, u: &mut [Pair]) {
        self.project(mesh, u, |area| area, |_| 1.0);
    }

    fn project(&self, mesh: &Mesh, field: &mut [Pair], measured: fn(f64) -> f64, spread: fn(f64) -> f64) {
        for motion in &self.free {
            let mut share = 0.0;
            let mut whole = 0.0;
            for (node, moved) in motion.moved(mesh) {
                share += measured(self.areas[node]) * dot(moved, field[node]);
                whole += self.areas[node] * dot(moved, moved);
            }
            for (node, moved) in motion.moved(mesh) {
                field[node] = minus(field[node], moved.map(|m| share / whole * spread(self.areas[node]) * m));
            }
        }
    }
}

/// The line along which a support pushes.
#[derive(Clone, Copy)]
struct Line {
    through: Point,
    direction: Point,
}

impl Line {
    fn of(demand: &Demand, mesh: &Mesh) -> Self {
        Self { through: mesh.nodes()[demand.node], direction: demand.direction }
    }

    /// How far to its left a point lies.
    fn offset(&self, point: Point) -> f64 {
        cross(self.direction, minus(point, self.through))
    }
}

fn slides(hypothesis: Hypothesis, lines: &[Line]) -> Vec<Kind> {
    let candidates = match (hypothesis, lines.first()) {
        (Hypothesis::AntiPlane, _) => return Vec::from_iter(lines.is_empty().then_some(Kind::AlongZ)),
        (Hypothesis::Axisymmetric, _) => vec![[0.0, 1.0]],
        (_, None) => vec![[1.0, 0.0], [0.0, 1.0]],
        (_, Some(first)) => {
            let [x, y] = left_of(first.direction);
            vec![if x + y < 0.0 { [-x, -y] } else { [x, y] }]
        }
    };
    let is_free = |slide: &Point| lines.iter().all(|line| dot(line.direction, *slide).abs() <= PARALLEL);
    candidates.into_iter().filter(is_free).map(Kind::Slide).collect()
}

/// The point nearest `centroid` through which all the lines pass.
fn centre_of_turn(mesh: &Mesh, lines: &[Line], centroid: Point) -> Option<Point> {
    let Some(first) = lines.first() else { return Some(centroid) };
    let sine = |line: &Line| cross(line.direction, first.direction);
    let most_oblique = lines.iter().max_by(|a, b| sine(a).abs().total_cmp(&sine(b).abs()))?;
    let along_first = |distance: f64| [0, 1].map(|i| first.through[i] + distance * first.direction[i]);
    let are_parallel = sine(most_oblique).abs() <= PARALLEL;
    let common = along_first(if are_parallel { 0.0 } else { -most_oblique.offset(first.through) / sine(most_oblique) });
    let centre = if are_parallel { along_first(dot(minus(centroid, first.through), first.direction)) } else { common };
    lines.iter().all(|line| line.offset(common).abs() <= IN_LINE * mesh.size()).then_some(centre)
}

/// For each motion in turn, the unknown that it moves most while the earlier pins hold. None of them is `fixed`.
fn pins(mesh: &Mesh, motions: &[FreeMotion], fixed: &[Dof]) -> Vec<Dof> {
    let mut pieces: Vec<usize> = motions.iter().flat_map(|motion| &motion.parts).map(|part| part.piece).collect();
    pieces.sort_unstable();
    pieces.dedup();
    let nodes = || pieces.iter().flat_map(|&piece| &mesh.pieces()[piece]);
    let moved = |weights: &[f64], dof: Dof| -> f64 {
        let used = motions.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
        used.map(|(motion, weight)| weight * motion.at(mesh, dof.node)[dof.axis]).sum()
    };
    // Each is a sum of the motions, with these weights.
    let mut remaining: Vec<Vec<f64>> =
        (0..motions.len()).rev().map(|k| (0..motions.len()).map(|j| f64::from(j == k)).collect()).collect();
    let mut pins = Vec::new();
    while let Some(next) = remaining.pop() {
        let mut pin = None;
        let mut most = 0.0;
        for dof in nodes().flat_map(|&node| [0, 1].map(|axis| Dof { node: node as usize, axis })) {
            if moved(&next, dof).abs() > most && fixed.binary_search(&dof).is_err() {
                most = moved(&next, dof).abs();
                pin = Some(dof);
            }
        }
        let Some(pin) = pin else { continue };
        for later in &mut remaining {
            let share = moved(later, pin) / moved(&next, pin);
            for (weight, own) in later.iter_mut().zip(&next) {
                *weight -= share * own;
            }
        }
        pins.push(pin);
    }
    pins
}

fn nodal_areas(problem: &Problem) -> Vec<f64> {
    let mesh = &problem.mesh;
    let (rules, mut areas) = (Rules::product(|shape| shape.order() + 1), vec![0.0; mesh.nodes().len()]);
    for (index, cell) in mesh.cells().iter().enumerate() {
        let element = mesh.element(index);
        let rule = &rules[cell.shape];
        for (basis, weight) in rule.bases.iter().zip(&rule.weights) {
            let map = element.map(basis);
            let measure = weight * map.determinant * problem.depth(map.position);
            for (&node, value) in cell.nodes().iter().zip(basis.values) {
                areas[node as usize] += value * measure;
            }
        }
    }
    areas
}
