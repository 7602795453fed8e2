//! Neumann conditions, forces at points and body forces, as nodal forces.

use std::ops::Range;

use tipfield_algebra::{parallel, vector};
use tipfield_fem::{Atlas, adapted_face_rule, face_rule};
use tipfield_laws::Hypothesis;
use tipfield_mesh::element::{Abscissa, Basis, MAX_NODES, OnFace, Rules, gauss_legendre};
use tipfield_mesh::geometry::{AXIS_NAMES, Vector, between, bounds, distance, dot, length, minus, moved, plus, unit};
use tipfield_mesh::{Edge, Face, Site};

use crate::problem::{Along, BodyForce, Kind, Load, Nature, Placed};
use crate::{Problem, ProblemError};

/// Cells whose body force is asked for in one call.
const BLOCK: usize = 64;
/// A load that varies is searched for narrow patches on at least so many pieces across the body.
const PIECES: f64 = 128.0;
const PIECES_IN_SOLID: f64 = 16.0;
/// A component below this share of its traction is rounding.
const ROUNDING: f64 = 1e-9;
/// Rollers take all of a traction of which this share is normal to their side. A smaller share may be only the
/// difference between a curve and its cells.
const ALL_NORMAL: f64 = 0.999;

/// The force on each node of one cell.
type CellForces = [Vector; MAX_NODES];

/// A problem's loads, where they act.
pub(super) struct Loading<'a> {
    pub problem: &'a Problem,
    pub atlas: &'a Atlas,
    pub conditions: &'a [Placed],
    /// The nodal forces of the moments on rigid sides.
    pub couples: &'a [(usize, Vector)],
}

impl Loading<'_> {
    pub fn nodal_forces(&self, rules: &Rules, edge_points: usize) -> Result<Vec<Vector>, ProblemError> {
        let mut forces = match &self.problem.body_force {
            Some(force) => self.body_forces(rules, force)?,
            None => vector::zeros(self.problem.mesh.nodes().len()),
        };
        for &(node, force) in self.couples {
            forces[node] = plus(forces[node], force);
        }
        let rule = gauss_legendre(edge_points);
        for placed in self.conditions {
            let added = match &placed.kind {
                Kind::Load(load) => self.add_traction(placed, load, &rule, &mut forces),
                Kind::Force(force) => self.add_force(placed, *force, &rule, &mut forces),
                _ => Ok(()),
            };
            added.map_err(|cause| ProblemError::on_side(&placed.name, cause))?;
        }
        Ok(forces)
    }

    /// The parts of the displacement that a side sets.
    fn held(&self, side: &str) -> Vec<Along> {
        let along = |placed: &Placed| match placed.kind {
            Kind::Displacement { along, .. } if placed.name == side => Some(along),
            _ => None,
        };
        self.conditions.iter().filter_map(along).collect()
    }

    /// A side cannot be loaded where it is `held`. The error is the cause, here and in the next two.
    fn refuse_held(&self, side: &str, held: &[Along], force: Vector, normal: Vector) -> Result<(), String> {
        for along in held {
            let (component, direction) = match *along {
                Along::Axis(axis) if force[axis].abs() > ROUNDING * length(force) => {
                    let name = if self.problem.hypothesis() == Hypothesis::AntiPlane { "z" } else { AXIS_NAMES[axis] };
                    (name, name)
                }
                Along::Normal if dot(force, normal).abs() > ALL_NORMAL * length(force) => ("n", "its normal"),
                _ => continue,
            };
            return Err(format!(
                "conflicting conditions: `{side}` sets u{component} and also has a load along {direction}; keep one"
            ));
        }
        Ok(())
    }

    fn add_force(
        &self,
        placed: &Placed,
        force: Vector,
        rule: &[Abscissa],
        forces: &mut [Vector],
    ) -> Result<(), String> {
        let Placed { name, side, .. } = placed;
        let mesh = &self.problem.mesh;
        if !side.faces.is_empty() || !(side.edges.is_empty() || side.points.is_empty()) {
            let kinds =
                if side.faces.is_empty() { ["point", "curve"] } else { [side.lesser_part(), mesh.kind_of_side()] };
            return Err(format!("`{name}` holds both {}s and {}s, and a force needs one kind", kinds[0], kinds[1]));
        }
        if !length(force).is_finite() {
            return Err("the force is not finite".to_owned());
        }
        self.refuse_held(name, &self.held(name), force, [0.0; 3])?;
        let mut nodes: Vec<usize> = side.points.iter().map(|corner| mesh.node_at(*corner)).collect();
        nodes.sort_unstable();
        nodes.dedup();
        let unclear = |node: usize| {
            Err(format!("{} lies on a crack, so it is not clear which face takes the force", mesh.location_of(node)))
        };
        for (index, &node) in nodes.iter().enumerate() {
            if nodes[..index].iter().any(|&other| mesh.nodes()[other] == mesh.nodes()[node]) {
                return unclear(node);
            }
            forces[node] = plus(forces[node], force);
        }
        let lengths: Vec<(usize, f64)> = side.edges.iter().flat_map(|edge| self.lengths_along(*edge, rule)).collect();
        if let Some(edge) = side.edges.iter().find(|edge| mesh.edge_nodes(**edge).all(|node| mesh.is_doubled(node))) {
            return unclear(mesh.edge_nodes(*edge).next().unwrap_or_default());
        }
        let whole: f64 = lengths.iter().map(|(_, length)| length).sum();
        for (node, length) in lengths {
            forces[node] = moved(forces[node], length / whole, force);
        }
        Ok(())
    }

    /// ∫ Nₐ ds for each node of an edge.
    fn lengths_along(&self, edge: Edge, rule: &[Abscissa]) -> Vec<(usize, f64)> {
        let mesh = &self.problem.mesh;
        let element = mesh.element(edge.cell);
        let [from, to] = element.shape.edge_ends(edge.local).map(|corner| element.shape.reference_nodes()[corner]);
        let mut lengths: Vec<(usize, f64)> = mesh.edge_nodes(edge).map(|node| (node, 0.0)).collect();
        for &Abscissa { t, weight } in rule {
            let basis = element.shape.basis(between(from, to, t));
            let rate = length(element.interpolate(&basis, mesh.nodes()).gradient.map(|row| dot(row, minus(to, from))));
            for ((_, sum), &local) in lengths.iter_mut().zip(element.shape.edge_nodes(edge.local)) {
                *sum += weight * rate * basis.values[local];
            }
        }
        lengths
    }

    /// Adds ∫ t Nₐ ds.
    fn add_traction(
        &self,
        placed: &Placed,
        load: &Load,
        rule: &[Abscissa],
        forces: &mut [Vector],
    ) -> Result<(), String> {
        let Placed { name, side, .. } = placed;
        let mesh = &self.problem.mesh;
        if !side.has_only_faces() {
            let [has, needs] = [side.lesser_part(), mesh.kind_of_side()];
            return Err(format!(
                "`{name}` holds a {has}, and a traction or pressure needs a {needs}: give it a `force`"
            ));
        }
        let held = if load.nature == Nature::Stress { Vec::new() } else { self.held(name) };
        for &face @ Face { cell, .. } in &side.faces {
            if load.nature == Nature::Pressure && mesh.opposite(face).is_some() {
                return Err(format!(
                    "`{name}` runs inside the body, so it has no face for a pressure: cut it as a crack first, or give \
                     it a traction"
                ));
            }
            let share = if load.nature == Nature::Traction { mesh.share_of(face) } else { 1.0 };
            let element = mesh.element(cell);
            let mut cell_forces = CellForces::default();
            for OnFace { reference, normal } in self.points_on(face, load, rule) {
                let basis = element.shape.basis(reference);
                let spot = self.atlas.spot_in(cell, &element, &basis);
                let traction =
                    mesh.value_on_face(face, spot.at, |point| (load.traction)(&spot.moved(point), unit(normal)));
                let depth = self.problem.coordinates.thickness(spot.at);
                if depth == 0.0 {
                    continue;
                } else if !length(traction).is_finite() {
                    return Err(format!("the load is not finite at {}", mesh.location(spot.at)));
                }
                self.refuse_held(name, &held, traction, unit(normal))?;
                spread(&mut cell_forces, &basis, traction, share * length(normal) * depth);
            }
            self.scatter(forces, cell, &cell_forces);
        }
        Ok(())
    }

    /// The quadrature points of a load on a face.
    fn points_on(&self, face: Face, load: &Load, rule: &[Abscissa]) -> Vec<OnFace> {
        let mesh = &self.problem.mesh;
        let element = mesh.element(face.cell);
        if !load.may_jump {
            return face_rule(&element, face.local, rule);
        }
        let [low, high] = bounds(mesh.face_corners(face).map(|node| mesh.nodes()[node]));
        let across_body = if mesh.is_solid() { PIECES_IN_SOLID } else { PIECES };
        let pieces = (across_body * distance(low, high) / mesh.size()).ceil() as usize;
        let traction = |&OnFace { reference, normal }: &OnFace| {
            let spot = self.atlas.spot(Site { cell: face.cell, reference });
            mesh.value_on_face(face, spot.at, |point| (load.traction)(&spot.moved(point), unit(normal)))
        };
        adapted_face_rule(&element, face.local, rule, pieces, &traction)
    }

    fn body_forces(&self, rules: &Rules, force: &BodyForce) -> Result<Vec<Vector>, ProblemError> {
        let mesh = &self.problem.mesh;
        let blocks =
            parallel::map(parallel::ranges(mesh.cells().len(), BLOCK), |cells| self.body_force_on(rules, force, cells));
        let mut forces = vector::zeros(mesh.nodes().len());
        for (index, block) in blocks.into_iter().enumerate() {
            let nodes = mesh.cells()[index * BLOCK..].iter().flat_map(|cell| cell.nodes());
            for (force, &node) in block?.into_iter().zip(nodes) {
                forces[node as usize] = plus(forces[node as usize], force);
            }
        }
        Ok(forces)
    }

    /// ∫ f Nₐ dx for each node of each of some cells.
    fn body_force_on(
        &self,
        rules: &Rules,
        force: &BodyForce,
        cells: Range<usize>,
    ) -> Result<Vec<Vector>, ProblemError> {
        let mesh = &self.problem.mesh;
        let mut spots = Vec::new();
        let mut measures = Vec::new();
        for cell in cells.clone() {
            let values = self.problem.cell_values(cell, rules);
            for point in values.points() {
                spots.push(self.atlas.spot_in(cell, &values.element, point.basis));
                measures.push(point.dx);
            }
        }
        let values = force(&spots);
        if let Some(index) = values.iter().position(|value| !length(*value).is_finite()) {
            return Err(ProblemError::of_body_force(mesh.location(spots[index].at)));
        }
        let mut samples = values.into_iter().zip(measures);
        let mut forces = Vec::with_capacity(cells.len());
        for cell in &mesh.cells()[cells] {
            let mut cell_forces = CellForces::default();
            for (basis, (value, measure)) in rules[cell.shape].bases.iter().zip(&mut samples) {
                spread(&mut cell_forces, basis, value, measure);
            }
            forces.extend(&cell_forces[..cell.shape.nodes()]);
        }
        Ok(forces)
    }

    fn scatter(&self, forces: &mut [Vector], cell: usize, cell_forces: &CellForces) {
        for (&node, force) in self.problem.mesh.cells()[cell].nodes().iter().zip(cell_forces) {
            forces[node as usize] = plus(forces[node as usize], *force);
        }
    }
}

fn spread(cell_forces: &mut CellForces, basis: &Basis, force: Vector, measure: f64) {
    for (nodal, shape_function) in cell_forces.iter_mut().zip(basis.values) {
        *nodal = moved(*nodal, shape_function * measure, force);
    }
}
