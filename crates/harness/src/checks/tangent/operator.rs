//! Checks of the assembled Jacobian: on single distorted elements, and on a solved problem with its constraints.

use tipfield_algebra::{Matrix, Operator, vector};
use tipfield_fem::Formulation;
use tipfield_laws::{Hypothesis, Material};
use tipfield_mesh::geometry::{AXIS_NAMES, Pair, Vector, distance, length, plus, plus_scaled, scaled};
use tipfield_mesh::{Cell, Mesh, Point, Shape};
use tipfield_newton::NonlinearOperator;
use tipfield_results::{Check, CheckKind};
use tipfield_solver::contact::Contact;
use tipfield_solver::{Equations, EquilibriumOperator, Problem, Settings};

use super::finite_differences::{DerivativeErrors, Differentiable};
use super::{random_strain, strain_scale, verdicts};

pub(super) const ASSEMBLED: &str = "assembled tangent";
/// The distance of an axisymmetric test cell from the axis. It is small enough that the hoop strain matters.
const AXIS_OFFSET: f64 = 1.5;
/// The strain that sets the step size if the displacement is zero.
const FALLBACK_STRAIN: f64 = 1e-6;
/// Contact pairs are kept this fraction of the largest displacement away from a change of their contact state.
const CONTACT_STATE_MARGIN: f64 = 0.02;
/// Nodes closer than this fraction of the body's size are on opposite faces of a crack.
const COINCIDENCE_TOLERANCE: f64 = 1e-14;

/// The trial states open, sticking, and sliding in each direction. Each has the sign of the pressure, and the
/// tangential force as a fraction of the friction limit.
const CONTACT_TRIAL_STATES: [Pair; 4] = [[-1.0, 0.0], [1.0, 0.5], [1.0, 2.0], [1.0, -2.0]];
/// The direction of the tangential force in a solid, which has a component along both tangents.
const OBLIQUE_DIRECTION: Pair = [0.6, 0.8];
/// The magnitude of the trial states, as a multiple of slip plus margin. It prevents the slip from reversing the
/// tangential force.
const TRIAL_FORCE_FACTOR: f64 = 4.0;

pub(super) struct AssembledJacobian<'a, const U: usize, const C: usize> {
    equations: EquilibriumOperator<'a, U, C>,
    /// The position of each node, and then of each contact pair, whose Lagrange multipliers are also unknowns.
    positions: Vec<Point>,
    pub u: Vec<[f64; U]>,
    tangent: Matrix<U>,
    couplings: Vec<Vec<usize>>,
    /// A graph colouring of the nodes. No two nodes of one colour share a row, so they can be perturbed together.
    pub colours: Vec<usize>,
}

impl<'a, const U: usize, const C: usize> AssembledJacobian<'a, U, C> {
    /// Assembles the Jacobian. The contact pairs take each contact state in turn, whatever their state in the solution,
    /// so that no pair is at a change of state.
    pub fn new(equations: EquilibriumOperator<'a, U, C>, displacement: Vec<Point>) -> Option<Self> {
        let margin = CONTACT_STATE_MARGIN * vector::max_norm(&displacement).max(FALLBACK_STRAIN * body_size(equations));
        let forces = contact_forces_in_every_state(&equations.0.contact, &displacement, margin);
        let u = equations.unknowns(displacement, &forces);
        let mut tangent = equations.new_jacobian();
        equations.residual(&u, 1.0, &mut vector::zeros(u.len()), Some(&mut tangent)).ok()?;
        let couplings = tangent.couplings();
        let mut colours = Vec::with_capacity(u.len());
        for node in 0..u.len() {
            let near = couplings[node].iter().flat_map(|&neighbour| &couplings[neighbour]);
            let taken: Vec<usize> = near.filter_map(|&other| colours.get(other).copied()).collect();
            colours.push((0..=taken.len()).find(|colour| !taken.contains(colour)).unwrap_or_default());
        }
        let nodes = equations.0.problem().mesh().nodes();
        let positions =
            nodes.iter().copied().chain(equations.0.contact.pairs.iter().map(|pair| nodes[pair.left])).collect();
        Some(Self { equations, positions, u, tangent, couplings, colours })
    }

    pub fn colour_count(&self) -> usize {
        self.colours.iter().max().map_or(0, |last| last + 1)
    }

    /// The name of one component at a node or a contact pair. `kind` says whether it is a force or a displacement.
    pub fn unknown_name(&self, node: usize, axis: usize, kind: &str) -> String {
        let at = self.equations.0.problem().mesh().location(self.positions[node]);
        if node >= self.tangent.nodes() {
            format!("contact {} the crack at {at}", if axis == 0 { "across" } else { "along" })
        } else {
            format!("{kind}{} at {at}", if U == 1 { "z" } else { AXIS_NAMES[axis] })
        }
    }

    /// The distance from a node to its nearest neighbour. A contact pair takes the smallest distance of its nodes.
    fn spacing(&self, node: usize) -> f64 {
        if node >= self.tangent.nodes() {
            let pair_nodes = self.couplings[node].iter().filter(|&&other| other < self.tangent.nodes());
            return pair_nodes.map(|&other| self.spacing(other)).fold(f64::MAX, f64::min);
        }
        let distances = self.couplings[node].iter().map(|&other| distance(self.positions[node], self.positions[other]));
        distances
            .filter(|distance| *distance > COINCIDENCE_TOLERANCE * body_size(self.equations))
            .fold(f64::MAX, f64::min)
    }
}

/// Forces under which the pairs are open, sticking and sliding in turn, each at least `margin` from a change.
fn contact_forces_in_every_state(contact: &Contact, displacement: &[Vector], margin: f64) -> Vec<Vector> {
    let direction = if contact.axes == 3 { OBLIQUE_DIRECTION } else { [1.0, 0.0] };
    let force = |(index, jump @ [_, slip @ ..]): (usize, Vector)| {
        let friction = contact.pairs[index].friction;
        let tangential = TRIAL_FORCE_FACTOR * (margin + length(slip));
        let pressure = if friction > 0.0 { tangential / friction.min(1.0) } else { tangential };
        let [sign, friction_fraction] = CONTACT_TRIAL_STATES[index % CONTACT_TRIAL_STATES.len()];
        let shear = scaled(friction_fraction * friction * pressure, direction);
        scaled(contact.stiffness(index), plus(jump, [sign * pressure, shear[0], shear[1]]))
    };
    contact.jumps(displacement).into_iter().enumerate().map(force).collect()
}

fn body_size<const U: usize, const C: usize>(equations: EquilibriumOperator<U, C>) -> f64 {
    let [low, high] = equations.0.problem().mesh().bounds();
    distance(low, high)
}

impl<const U: usize, const C: usize> Differentiable for AssembledJacobian<'_, U, C> {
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

    /// Perturbs each node by the body's typical strain times the distance to its nearest neighbour.
    fn directions(&self) -> Vec<Vec<f64>> {
        let largest = vector::max_norm(&self.u[..self.tangent.nodes()]);
        let strain = if largest > 0.0 { largest / body_size(self.equations) } else { FALLBACK_STRAIN };
        let mut directions = vec![vec![0.0; U * self.u.len()]; U * self.colour_count()];
        for (node, colour) in self.colours.iter().enumerate() {
            for axis in 0..U {
                directions[U * colour + axis][U * node + axis] = strain * self.spacing(node);
            }
        }
        directions
    }

    fn entry_name(&self, direction: usize, row: usize) -> String {
        let column = self.couplings[row / U].iter().find(|&&node| self.colours[node] == direction / U);
        let unknown =
            column.map_or("an uncoupled node".to_owned(), |&node| self.unknown_name(node, direction % U, "u"));
        format!("d({})/d({unknown})", self.unknown_name(row / U, row % U, "force "))
    }
}

/// Checks the element tangent on every plane shape, or for a solid on every shape with the mesh's reference cell.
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
            Ok(errors) => Ok((name, errors)),
            Err(reason) => Err(format!("on the {name}, {reason}")),
        }
    };
    let is_in_use = |shape: &Shape| match settings.formulation {
        Formulation::Mixed => !(shape.is_simplex() && shape.order() == 1) && *shape == shape.with_interior_nodes(),
        _ => ![Shape::Triangle7, Shape::Tet15].contains(shape),
    };
    let reference_cell = |shape: Shape| shape.is_solid().then_some(shape.linear());
    let groups = Shape::ALL
        .into_iter()
        .filter(|shape| reference_cell(*shape) == reference_cell(mesh.cells()[0].shape))
        .filter(is_in_use)
        .map(group)
        .collect();
    verdicts::checks(CheckKind::ElementTangent, "element tangent", groups)
}

/// The errors of the tangent on one distorted cell, under a non-uniform strain of about `scale`.
fn on_element<const U: usize, const C: usize>(
    shape: Shape,
    material: &Material,
    settings: &Settings,
    scale: f64,
    random: &mut fastrand::Rng,
) -> Result<DerivativeErrors, String> {
    let mut jitter = |size: f64| size * (2.0 * random.f64() - 1.0);
    let shift = if material.hypothesis() == Hypothesis::Axisymmetric { AXIS_OFFSET } else { 0.0 };
    let mut distort = |&[r, s, t]: &Point| match shape.is_solid() {
        true => [r + 0.2 * s + jitter(0.01), 0.8 * s - 0.1 * t + jitter(0.01), 1.1 * t + 0.1 * r + jitter(0.01)],
        false => [shift + r + 0.2 * s + jitter(0.04), 0.8 * s + jitter(0.04), 0.0],
    };
    let nodes: Vec<Point> = shape.reference_nodes().iter().map(&mut distort).collect();
    let mesh = Mesh::from_cells(nodes, vec![Cell::new(shape, 0..)]).map_err(|error| error.to_string())?;
    let mut perturbation = vec![[0.0; 3]; shape.nodes()];
    perturbation
        .iter_mut()
        .flat_map(|vector| &mut vector[..shape.dimension()])
        .for_each(|component| *component = jitter(0.1));
    let e = random_strain(random, 1.0, if shape.is_solid() { 6 } else { 4 });
    let field = |size: f64| -> Vec<Point> {
        let at = |(node, perturbation): (&Point, &Point)| {
            plus_scaled(e.traction(*node), 1.0, *perturbation).map(|u| size * scale * u)
        };
        mesh.nodes().iter().zip(&perturbation).map(at).collect()
    };
    let problem = Problem::new(mesh.clone(), material.clone()).in_formulation(settings.formulation);
    let problem = problem.map_err(|error| error.to_string())?;
    let equations = Equations::new(&problem, settings.gauss).map_err(|error| error.to_string())?;
    // Use the largest trial strain that stays in the law's domain with a margin.
    for size in [2.0, 1.0, 0.5, 0.1, 0.01] {
        if AssembledJacobian::new(EquilibriumOperator::<U, C>(&equations), field(1.2 * size)).is_some()
            && let Some(jacobian) = AssembledJacobian::new(EquilibriumOperator::<U, C>(&equations), field(size))
        {
            return DerivativeErrors::of(&jacobian);
        }
    }
    Err("no strained state lies in the law's domain".to_owned())
}

pub(super) fn check_assembled<const U: usize, const C: usize>(
    operator: EquilibriumOperator<U, C>,
    solved: &[Point],
) -> [Check; 2] {
    let errors = match AssembledJacobian::new(operator, solved.to_vec()) {
        Some(jacobian) => DerivativeErrors::of(&jacobian),
        None => Err("the law's tangent is not finite at some point in the solution".to_owned()),
    };
    let groups = errors.map(|errors| vec![("at the solution".to_owned(), errors)]);
    verdicts::checks(CheckKind::OperatorTangent, ASSEMBLED, groups)
}
