//! A rigid motion of one piece of the body, or of several together.

use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{
    AXES, AXIS_NAMES, Location, Point, Vector, cross, dot, length, minus, plus, plus_scaled, scaled, unit,
    with_canonical_sign,
};

/// A part below this share of a sum of motions is rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct RigidBodyMode {
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub piece: usize,
    pub kind: Kind,
    pub weight: f64,
    /// A point of the piece, if the body has several.
    pub landmark: Option<Location>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    /// Along a unit vector.
    Slide(Location),
    /// In anti-plane shear.
    AlongZ,
    /// About the line through `centre` along a unit vector, and by `advance` along that line.
    Turn { centre: Location, axis: Vector, advance: f64 },
}

impl Part {
    /// The motion that has this `shift` at `origin`, and this `turn`. There is none if it is rounding beside a unit shift.
    pub fn new(mesh: &Mesh, origin: Point, shift: Vector, turn: Vector, like: Self) -> Option<Self> {
        let clean = |vector: Vector, scale: f64| vector.map(|x| if x.abs() > ROUNDING * scale { x } else { 0.0 });
        let turn = clean(turn, 1.0 / mesh.diameter());
        if turn != [0.0; 3] {
            let axis = with_canonical_sign(unit(turn));
            let weight = dot(turn, axis);
            let centre =
                mesh.location(clean(plus_scaled(origin, 1.0 / weight, cross(axis, shift)), ROUNDING * mesh.diameter()));
            return Some(Self {
                kind: Kind::Turn { centre, axis, advance: dot(shift, axis) / weight },
                weight,
                ..like
            });
        }
        let shift = clean(shift, 1.0);
        let direction = with_canonical_sign(unit(shift));
        (length(shift) > 0.0).then(|| Self {
            kind: Kind::Slide(mesh.location(direction)),
            weight: dot(shift, direction),
            ..like
        })
    }

    #[inline(always)]
    pub fn at(&self, point: Point) -> Vector {
        let moved = match self.kind {
            Kind::Slide(direction) => direction.point,
            Kind::AlongZ => AXES[0],
            Kind::Turn { centre, axis, advance } => plus_scaled(cross(axis, minus(point, centre.point)), advance, axis),
        };
        scaled(self.weight, moved)
    }

    fn turn(&self) -> Vector {
        if let Kind::Turn { axis, .. } = self.kind { scaled(self.weight, axis) } else { [0.0; 3] }
    }

    /// The sum of some motions of one piece, unless it is rounding.
    fn sum(parts: &[Self], mesh: &Mesh) -> Option<Self> {
        let origin = mesh.nodes()[mesh.connected_components()[parts[0].piece][0] as usize];
        let shift = parts.iter().map(|part| part.at(origin)).fold([0.0; 3], plus);
        Self::new(mesh, origin, shift, parts.iter().map(Self::turn).fold([0.0; 3], plus), parts[0])
    }
}

impl RigidBodyMode {
    /// `motions` are in order of their pieces, and each moves one by about a unit.
    pub(super) fn sum(mesh: &Mesh, motions: &[Self], weights: &[f64]) -> Self {
        let weighted =
            |(motion, weight): (&Self, &f64)| Part { weight: weight * motion.parts[0].weight, ..motion.parts[0] };
        let all: Vec<Part> = motions.iter().zip(weights).map(weighted).collect();
        Self { parts: all.chunk_by(|a, b| a.piece == b.piece).filter_map(|own| Part::sum(own, mesh)).collect() }
    }

    pub(super) fn at(&self, mesh: &Mesh, node: usize) -> Vector {
        let holds = |part: &&Part| {
            mesh.connected_components().count() == 1
                || mesh.connected_components()[part.piece].binary_search(&(node as u32)).is_ok()
        };
        self.parts.iter().find(holds).map_or([0.0; 3], |part| part.at(mesh.nodes()[node]))
    }

    /// The nodes that it moves, each with its displacement.
    pub(super) fn moved<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = (usize, Vector)> + 'a {
        self.parts.iter().flat_map(|part| {
            mesh.connected_components()[part.piece]
                .iter()
                .map(|&node| (node as usize, part.at(mesh.nodes()[node as usize])))
        })
    }

    pub(super) fn landmark(&self) -> Option<Location> {
        self.parts[0].landmark
    }
}

fn axis_named(direction: Vector) -> Option<&'static str> {
    /// A unit vector this near an axis goes by its name.
    const NEAR: f64 = 1e-4;
    AXES.iter().position(|axis| length(minus(*axis, direction)) < NEAR).map(|axis| AXIS_NAMES[axis])
}

impl std::fmt::Display for RigidBodyMode {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.parts[0].kind {
            Kind::Slide(direction) if let Some(name) = axis_named(direction.point) => {
                write!(f, "translation in {name}")?
            }
            Kind::Slide(direction) => write!(f, "translation along {direction}")?,
            Kind::AlongZ => write!(f, "translation in z")?,
            Kind::Turn { centre, .. } if !centre.is_in_solid => write!(f, "rotation about {centre}")?,
            Kind::Turn { centre, axis, .. } => {
                let direction = axis_named(axis).map_or(Location { point: axis, ..centre }.to_string(), str::to_owned);
                write!(f, "rotation about the line along {direction} through {centre}")?;
            }
        }
        if let Some(point) = self.landmark() {
            write!(f, " of the piece that holds {point}")?;
        }
        if self.parts.len() > 1 {
            write!(f, " and of what it touches")?;
        }
        Ok(())
    }
}
