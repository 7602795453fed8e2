//! The tangent as the solver assembles it: on single distorted elements, and on a solved problem with its supports.

use tipfield_algebra::{Matrix, Operator, vector};
use tipfield_fem::Formulation;
use tipfield_laws::{Hypothesis, Material};
use tipfield_mesh::geometry::{AXIS_NAMES, Pair, Vector, distance, moved};
use tipfield_mesh::{Cell, Mesh, Point, Shape};
use tipfield_results::{Check, CheckKind};
use tipfield_solver::contact::Contact;
use tipfield_solver::{Discrete, Equations, Problem, Settings, System};

use super::finite_differences::{Findings, Subject};
use super::{random_strain, strain_scale, verdicts};

pub(super) const ASSEMBLED: &str = "assembled tangent";
/// How far from the axis a cell of a body of revolution is put. It is near enough for its hoop strain to count.
const OFF_AXIS: f64 = 1.5;
/// The strain that the steps are sized for in a body that does not move.
const AT_REST: f64 = 1e-6;
/// Pairs in contact are kept this share of the largest displacement from a change of state.
const OFF_CHANGE: f64 = 0.02;
/// Nodes closer than this share of the body face each other across a crack.
const SAME_PLACE: f64 = 1e-14;

/// Trial states that are open, sticking, and sliding each way: the sign of the pressure, and the drag as a share of
/// the whole friction.
const EVERY_STATE: [Pair; 4] = [[-1.0, 0.0], [1.0, 0.5], [1.0, 2.0], [1.0, -2.0]];
/// Their size, in slips and margins. It keeps the slip from turning the drag round.
const WELL_CLEAR: f64 = 4.0;

struct Assembled<'a, const U: usize, const C: usize> {
    equations: Discrete<'a, U, C>,
    /// Of each node, and then of each pair in contact, whose multipliers are unknowns too.
    places: Vec<Point>,
    u: Vec<[f64; U]>,
    tangent: Matrix<U>,
    couplings: Vec<Vec<usize>>,
    /// No two nodes of one colour share a row, so all can be moved at once.
    colours: Vec<usize>,
}

impl<'a, const U: usize, const C: usize> Assembled<'a, U, C> {
    /// Pairs in contact take each state in turn, whatever the solution has. None is then at a change of state.
    fn new(equations: Discrete<'a, U, C>, displacement: Vec<Point>) -> Option<Self> {
        let margin = OFF_CHANGE * vector::largest(&displacement).max(AT_REST * size(equations));
        let forces = contact_forces_in_every_state(&equations.0.contact, &displacement, margin);
        let u = equations.unknowns(displacement, &forces);
        let mut tangent = equations.matrix();
        equations.residual(&u, 1.0, &mut vector::zeros(u.len()), Some(&mut tangent)).ok()?;
        let couplings = tangent.couplings();
        let mut colours = Vec::with_capacity(u.len());
        for node in 0..u.len() {
            let near = couplings[node].iter().flat_map(|&neighbour| &couplings[neighbour]);
            let taken: Vec<usize> = near.filter_map(|&other| colours.get(other).copied()).collect();
            colours.push((0..=taken.len()).find(|colour| !taken.contains(colour)).unwrap_or_default());
        }
        let nodes = equations.0.problem().mesh().nodes();
        let places =
            nodes.iter().copied().chain(equations.0.contact.pairs.iter().map(|pair| nodes[pair.left])).collect();
        Some(Self { equations, places, u, tangent, couplings, colours })
    }

    /// The distance to the nearest neighbour. A pair has that of its nodes.
    fn spacing(&self, node: usize) -> f64 {
        if node >= self.tangent.nodes() {
            let own = self.couplings[node].iter().filter(|&&other| other < self.tangent.nodes());
            return own.map(|&other| self.spacing(other)).fold(f64::MAX, f64::min);
        }
        let distances = self.couplings[node].iter().map(|&other| distance(self.places[node], self.places[other]));
        distances.filter(|distance| *distance > SAME_PLACE * size(self.equations)).fold(f64::MAX, f64::min)
    }
}

/// Forces under which the pairs are open, sticking and sliding in turn, each at least `margin` from a change.
fn contact_forces_in_every_state(contact: &Contact, displacement: &[Vector], margin: f64) -> Vec<Vector> {
    let force = |(index, [gap, slip, _]): (usize, Vector)| {
        let friction = contact.pairs[index].friction;
        let drag = WELL_CLEAR * (margin + slip.abs());
        let pressure = if friction > 0.0 { drag / friction.min(1.0) } else { drag };
        let [sign, of_friction] = EVERY_STATE[index % EVERY_STATE.len()];
        [gap + sign * pressure, slip + of_friction * friction * pressure, 0.0].map(|m| contact.stiffness(index) * m)
    };
    contact.jumps(displacement).into_iter().enumerate().map(force).collect()
}

fn size<const U: usize, const C: usize>(equations: Discrete<U, C>) -> f64 {
    let [low, high] = equations.0.problem().mesh().bounds();
    distance(low, high)
}

impl<const U: usize, const C: usize> Subject for Assembled<'_, U, C> {
    fn state(&self) -> &[f64] {
        self.u.as_flattened()
    }

    fn function(&self, at: &[f64]) -> Option<Vec<f64>> {
        let mut residual = vector::zeros(self.u.len());
        self.equations.residual(at.as_chunks().0, 1.0, &mut residual, None).ok()?;
        Some(residual.into_flattened())
    }

    fn derivative(&self, direction: &[f64]) -> Vec<f64> {
        let mut product = vector::zeros(self.u.len());
        self.tangent.apply(direction.as_chunks().0, &mut product);
        product.into_flattened()
    }

    /// Each node moves by the body's typical strain times the distance to its nearest neighbour.
    fn directions(&self) -> Vec<Vec<f64>> {
        let largest = vector::largest(&self.u[..self.tangent.nodes()]);
        let strain = if largest > 0.0 { largest / size(self.equations) } else { AT_REST };
        let mut directions =
            vec![vec![0.0; U * self.u.len()]; U * self.colours.iter().max().map_or(0, |last| last + 1)];
        for (node, colour) in self.colours.iter().enumerate() {
            for axis in 0..U {
                directions[U * colour + axis][U * node + axis] = strain * self.spacing(node);
            }
        }
        directions
    }

    fn entry_name(&self, direction: usize, row: usize) -> String {
        let name = |node: usize, axis: usize, kind: &str| {
            let at = self.equations.0.problem().mesh().location(self.places[node]);
            if node >= self.tangent.nodes() {
                format!("contact {} the crack at {at}", if axis == 0 { "across" } else { "along" })
            } else {
                format!("{kind}{} at {at}", if U == 1 { "z" } else { AXIS_NAMES[axis] })
            }
        };
        let column = self.couplings[row / U].iter().find(|&&node| self.colours[node] == direction / U);
        let moved = column.map_or("an uncoupled node".to_owned(), |&node| name(node, direction % U, "u"));
        format!("{} by {moved}", name(row / U, row % U, "force "))
    }
}

/// Each plane shape, or those of a solid's own figure.
pub(super) fn check_elements<const U: usize, const C: usize>(
    material: &Material,
    settings: &Settings,
    mesh: &Mesh,
) -> [Check; 2] {
    let mut random = fastrand::Rng::with_seed(11);
    let scale = strain_scale(material);
    let group = |shape: Shape| {
        let name = format!("{}-node {}", shape.nodes(), shape.name());
        match on_element::<U, C>(shape, material, settings, scale, &mut random) {
            Ok(findings) => Ok((name, findings)),
            Err(reason) => Err(format!("on the {name}, {reason}")),
        }
    };
    let is_in_use = |shape: &Shape| match settings.formulation {
        Formulation::Mixed => !(shape.is_simplex() && shape.order() == 1) && *shape == shape.with_centre(),
        _ => ![Shape::Triangle7, Shape::Tet15].contains(shape),
    };
    let figure = |shape: Shape| shape.is_solid().then_some(shape.linear());
    let groups = Shape::ALL
        .into_iter()
        .filter(|shape| figure(*shape) == figure(mesh.cells()[0].shape))
        .filter(is_in_use)
        .map(group)
        .collect();
    verdicts::checks(CheckKind::ElementTangent, "element tangent", groups)
}

/// The findings on one distorted cell, under an uneven strain of about `scale`.
fn on_element<const U: usize, const C: usize>(
    shape: Shape,
    material: &Material,
    settings: &Settings,
    scale: f64,
    random: &mut fastrand::Rng,
) -> Result<Findings, String> {
    let mut jitter = |size: f64| size * (2.0 * random.f64() - 1.0);
    let shift = if material.hypothesis() == Hypothesis::Axisymmetric { OFF_AXIS } else { 0.0 };
    let mut place = |&[r, s, t]: &Point| match shape.is_solid() {
        true => [r + 0.2 * s + jitter(0.01), 0.8 * s - 0.1 * t + jitter(0.01), 1.1 * t + 0.1 * r + jitter(0.01)],
        false => [shift + r + 0.2 * s + jitter(0.04), 0.8 * s + jitter(0.04), 0.0],
    };
    let nodes: Vec<Point> = shape.reference_nodes().iter().map(&mut place).collect();
    let mesh = Mesh::from_cells(nodes, vec![Cell::new(shape, 0..)]).map_err(|error| error.to_string())?;
    let mut noise = vec![[0.0; 3]; shape.nodes()];
    noise.iter_mut().flat_map(|own| &mut own[..shape.dimension()]).for_each(|component| *component = jitter(0.1));
    let e = random_strain(random, 1.0, if shape.is_solid() { 6 } else { 4 });
    let field = |size: f64| -> Vec<Point> {
        let at = |(node, noise): (&Point, &Point)| moved(e.traction(*node), 1.0, *noise).map(|u| size * scale * u);
        mesh.nodes().iter().zip(&noise).map(at).collect()
    };
    let problem = Problem::new(mesh.clone(), material.clone()).in_formulation(settings.formulation);
    let problem = problem.map_err(|error| error.to_string())?;
    let equations = Equations::new(&problem, settings.gauss).map_err(|error| error.to_string())?;
    // The largest strain, of a few, that stays in the law's domain with room to spare.
    for size in [2.0, 1.0, 0.5, 0.1, 0.01] {
        if Assembled::new(Discrete::<U, C>(&equations), field(1.2 * size)).is_some()
            && let Some(subject) = Assembled::new(Discrete::<U, C>(&equations), field(size))
        {
            return Findings::of(&subject);
        }
    }
    Err("no strained state lies in the law's domain".to_owned())
}

pub(super) fn check_assembled<const U: usize, const C: usize>(system: Discrete<U, C>, solved: &[Point]) -> [Check; 2] {
    let findings = match Assembled::new(system, solved.to_vec()) {
        Some(subject) => Findings::of(&subject),
        None => Err("the law has no finite tangent somewhere in the solution".to_owned()),
    };
    let groups = findings.map(|findings| vec![("at the solution".to_owned(), findings)]);
    verdicts::checks(CheckKind::OperatorTangent, ASSEMBLED, groups)
}
