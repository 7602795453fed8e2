//! Pieces that contact alone holds.
//!
//! The supports leave some rigid motions free. Those that no contact could stop stay free. Any other is loose whenever
//! too few pairs are held, and the tangent would be singular. So the piece is taken to move the way that it is pushed,
//! and the first pair that stops it is held. If that pair ends up in tension, contact cannot hold the piece.

use tipfield_algebra::dense::{self, OrthonormalBasis, add_scaled, norm, normalised};
use tipfield_algebra::{ConstraintStatus, Dof};
use tipfield_mesh::geometry::{Location, Vector, dot};
use tipfield_mesh::{Mesh, geometry};

use super::cone::{NEGLIGIBLE, beyond_cone};
use super::mode::RigidBodyMode;
use super::rigid_body_modes::RigidBodyModes;
use crate::contact::Contact;

type Subspace = OrthonormalBasis<Vec<f64>>;

/// Each vector here holds a weight for each motion that the supports leave free.
pub(crate) struct FloatingBodies {
    /// For each constraint that can be held, how fast each motion changes its jump.
    rates: Vec<Option<Vec<f64>>>,
    /// The work of the load on each.
    work: Vec<f64>,
    landmarks: Vec<Option<Location>>,
    /// Those that no contact stops.
    free: Subspace,
}

/// A piece, by a point of it if the body has several.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FloatingBody(Option<Location>);

impl FloatingBody {
    pub fn is_not_held(self, slides: bool) -> String {
        let how = if slides { "makes it slide" } else { "pulls it off or tips it over" };
        format!("contact cannot hold {self}: the load {how}, and no support stops it")
    }
}

impl std::fmt::Display for FloatingBody {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.0 {
            Some(point) => write!(f, "the piece that holds {point}"),
            None => write!(f, "the body"),
        }
    }
}

impl Default for FloatingBodies {
    fn default() -> Self {
        Self { rates: Vec::new(), work: Vec::new(), landmarks: Vec::new(), free: Subspace::empty(NEGLIGIBLE) }
    }
}

/// Adds to a subspace the first of the coordinate axes that lie furthest from it, and returns the new basis vector.
fn add_furthest_axis(subspace: &mut Subspace, dimensions: usize) -> Option<Vec<f64>> {
    let within = |axis: &usize| subspace.vectors().iter().map(|unit| unit[*axis].powi(2)).sum::<f64>();
    let axis = (0..dimensions).min_by_key(|axis| (within(axis) / NEGLIGIBLE).round() as u64)?;
    subspace.add(&Vec::from_iter((0..dimensions).map(|other| f64::from(other == axis))))
}

impl FloatingBodies {
    /// Leaves in `motions` only those that no contact stops.
    pub(super) fn new(
        mesh: &Mesh,
        contact: &Contact,
        load: &[Vector],
        motions: &mut RigidBodyModes,
        fixed: &[Dof],
    ) -> Self {
        let units = motions.of_unit_size(mesh);
        let mut loose = Self {
            work: units
                .iter()
                .map(|motion| motion.moved(mesh).map(|(node, moved)| dot(moved, load[node])).sum())
                .collect(),
            landmarks: units.iter().map(RigidBodyMode::landmark).collect(),
            ..Self::default()
        };
        if units.is_empty() {
            return loose;
        }
        for pair in &contact.pairs {
            let can_hold = [!pair.is_prescribed, pair.friction > 0.0, false];
            for (direction, can_hold) in pair.axes().into_iter().zip(can_hold).take(contact.axes) {
                let rate = |motion: &RigidBodyMode| pair.jump(direction, |node| motion.at(mesh, node));
                loose.rates.push(can_hold.then(|| units.iter().map(rate).collect()));
            }
        }
        let mut stopped = loose.stopped_by(|_| true);
        while let Some(next) = add_furthest_axis(&mut stopped, units.len()) {
            loose.free.add(&next);
        }
        motions.replace(
            mesh,
            loose.free.vectors().iter().map(|weights| RigidBodyMode::sum(mesh, &units, weights)).collect(),
            fixed,
        );
        loose
    }

    /// The motions that are free, or that the constraints which pass `is_held` stop.
    fn stopped_by(&self, is_held: impl Fn(usize) -> bool) -> Subspace {
        let mut stopped = self.free.clone();
        for (index, rates) in self.rates.iter().enumerate() {
            if let Some(rates) = rates.as_ref().filter(|_| stopped.dimension() < self.work.len() && is_held(index)) {
                stopped.add(rates);
            }
        }
        stopped
    }

    /// Names a piece that the constraints which pass `is_held` leave loose.
    pub fn unconstrained_body(&self, is_held: impl Fn(usize) -> bool) -> Option<FloatingBody> {
        self.moved_most(&add_furthest_axis(&mut self.stopped_by(is_held), self.work.len())?)
    }

    fn moved_most(&self, motion: &[f64]) -> Option<FloatingBody> {
        let most = (0..motion.len()).max_by(|&a, &b| motion[a].abs().total_cmp(&motion[b].abs()))?;
        Some(FloatingBody(self.landmarks[most]))
    }

    /// Why no forces within the friction cones can balance the load, however the body deforms.
    pub fn refusal(&self, contact: &Contact, load: &[Vector]) -> Option<String> {
        let piece = self.unbalanced(contact, load, |friction| friction.atan())?;
        let is_for_friction = self.unbalanced(contact, load, |_| std::f64::consts::FRAC_PI_2).is_none();
        Some(piece.is_not_held(is_for_friction))
    }

    /// `half_angle` gives that of a cone from its coefficient of friction.
    fn unbalanced(&self, contact: &Contact, load: &[Vector], half_angle: fn(f64) -> f64) -> Option<FloatingBody> {
        let mut edges = Vec::new();
        for (pair, rates) in contact.pairs.iter().zip(self.rates.chunks(contact.axes.max(1))) {
            let Some(across) = &rates[0] else { continue };
            edges.push(across.clone());
            for (along, sense) in rates[1].iter().flat_map(|along| [(along, 1.0), (along, -1.0)]) {
                let (sine, cosine) = half_angle(pair.friction).sin_cos();
                edges.push(
                    across.iter().zip(along).map(|(across, along)| cosine * across + sense * sine * along).collect(),
                );
            }
        }
        let edges: Vec<Vec<f64>> = edges.into_iter().filter(|edge| norm(edge) > NEGLIGIBLE).map(normalised).collect();
        let needed: Vec<f64> = self.free.remainder(&self.work).iter().map(|work| -work).collect();
        let lacking = beyond_cone(&edges, &needed)?;
        let gross: f64 = load.iter().map(|force| geometry::length(*force)).sum();
        self.moved_most(&lacking).filter(|_| norm(&lacking) > NEGLIGIBLE * gross)
    }

    /// Holds further constraints until no motion is loose. `trials` are the multipliers less the jumps.
    pub(super) fn secure(&self, contact: &Contact, trials: &[f64], load_factor: f64, roles: &mut [ConstraintStatus]) {
        loop {
            let stopped = self.stopped_by(|index| roles[index] == ConstraintStatus::Active);
            let Some(any) = add_furthest_axis(&mut stopped.clone(), self.work.len()) else { return };
            let push = self.push(contact, trials, load_factor, roles);
            let mut pushed = stopped;
            let motion = pushed.add(&normalised(push)).unwrap_or(any);
            let Some(index) = self.first_to_stop(contact.axes, &motion, trials, roles) else { return };
            let pair = index / contact.axes;
            roles[contact.axes * pair] = ConstraintStatus::Active;
            if contact.pairs[pair].friction > 0.0 {
                roles[contact.axes * pair + 1] = ConstraintStatus::Active;
            }
        }
    }

    /// The work on each motion of the load and of the friction where pairs slide.
    fn push(&self, contact: &Contact, trials: &[f64], load_factor: f64, roles: &[ConstraintStatus]) -> Vec<f64> {
        let mut push: Vec<f64> = self.work.iter().map(|work| load_factor * work).collect();
        for (role, rates) in roles.iter().zip(&self.rates) {
            if let (&ConstraintStatus::Proportional { by, factor }, Some(rates)) = (role, rates) {
                add_scaled(&mut push, contact.stiffness(by / contact.axes) * factor * trials[by], rates);
            }
        }
        push
    }

    /// The constraint that a motion meets first. If it meets none, the one that it would meet if it were reversed.
    fn first_to_stop(&self, axes: usize, motion: &[f64], trials: &[f64], roles: &[ConstraintStatus]) -> Option<usize> {
        struct Stop {
            constraint: usize,
            lies_behind: bool,
            distance: f64,
        }
        let mut stops = Vec::new();
        for (index, rates) in self.rates.iter().enumerate() {
            let rate = rates.as_ref().map_or(0.0, |rates| dense::dot(rates, motion));
            let (is_met, way) = match roles[index] {
                _ if rate.abs() <= NEGLIGIBLE => continue,
                ConstraintStatus::Active => continue,
                ConstraintStatus::Inactive => (index % axes == 0 && rate < 0.0, -trials[index - index % axes]),
                ConstraintStatus::Proportional { by, factor } => {
                    (rate * factor > 0.0, trials[index].abs() - factor.abs() * trials[by])
                }
            };
            stops.push(Stop { constraint: index, lies_behind: !is_met, distance: way / rate.abs() });
        }
        let sooner = |a: &Stop, b: &Stop| a.lies_behind.cmp(&b.lies_behind).then(a.distance.total_cmp(&b.distance));
        stops.into_iter().min_by(sooner).map(|stop| stop.constraint)
    }
}
