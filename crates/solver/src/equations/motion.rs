//! A rigid motion of one piece of the body, or of several together.

use crate::geometry::{cross, left_of, length, minus, show};
use crate::{Mesh, Point};

/// A part below this share of a sum of motions is rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct FreeMotion {
    pub(super) parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Part {
    pub piece: usize,
    pub kind: Kind,
    pub weight: f64,
    /// A point of the piece, if the body has several.
    pub landmark: Option<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Kind {
    Slide(Point),
    AlongZ,
    Turn(Point),
}

impl Part {
    #[inline(always)]
    fn at(&self, point: Point) -> Point {
        let moved = match self.kind {
            Kind::Slide(direction) => direction,
            Kind::AlongZ => [1.0, 0.0],
            Kind::Turn(centre) => left_of(minus(point, centre)),
        };
        moved.map(|component| self.weight * component)
    }

    /// The sum of some motions of one piece in the plane, unless it is below `least`.
    fn sum(parts: &[Self], mesh: &Mesh, least: f64) -> Option<Self> {
        let origin = mesh.nodes()[mesh.pieces()[parts[0].piece][0] as usize];
        let shift = [0, 1].map(|i| parts.iter().map(|part| part.at(origin)[i]).sum::<f64>());
        let turn: f64 = parts.iter().filter(|part| matches!(part.kind, Kind::Turn(_))).map(|part| part.weight).sum();
        if turn.abs() * mesh.size() > least {
            let centre = [0, 1].map(|i| origin[i] + left_of(shift)[i] / turn);
            return Some(Self { kind: Kind::Turn(centre), weight: turn, ..parts[0] });
        }
        let shift = shift.map(|component| if component.abs() > least { component } else { 0.0 });
        let weight = length(shift).copysign(cross(shift, [-1.0, 1.0]));
        (weight != 0.0).then(|| Self {
            kind: Kind::Slide(shift.map(|component| component / weight)),
            weight,
            ..parts[0]
        })
    }
}

impl FreeMotion {
    /// `motions` are in order of their pieces, and each moves one by about a unit.
    pub(super) fn sum(mesh: &Mesh, motions: &[Self], weights: &[f64]) -> Self {
        let weighted =
            |(motion, weight): (&Self, &f64)| Part { weight: weight * motion.parts[0].weight, ..motion.parts[0] };
        let all: Vec<Part> = motions.iter().zip(weights).map(weighted).collect();
        Self {
            parts: all.chunk_by(|a, b| a.piece == b.piece).filter_map(|own| Part::sum(own, mesh, ROUNDING)).collect(),
        }
    }

    pub(super) fn at(&self, mesh: &Mesh, node: usize) -> Point {
        let own = self.parts.iter().find(|part| mesh.pieces()[part.piece].binary_search(&(node as u32)).is_ok());
        own.map_or([0.0; 2], |part| part.at(mesh.nodes()[node]))
    }

    /// The nodes that it moves, each with its displacement.
    pub(super) fn moved<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = (usize, Point)> + 'a {
        self.parts.iter().flat_map(|part| {
            mesh.pieces()[part.piece].iter().map(|&node| (node as usize, part.at(mesh.nodes()[node as usize])))
        })
    }

    pub(super) fn landmark(&self) -> Option<Point> {
        self.parts[0].landmark
    }
}

impl std::fmt::Display for FreeMotion {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.parts[0].kind {
            Kind::Slide([_, 0.0]) => write!(f, "translation in x")?,
            Kind::Slide([0.0, _]) => write!(f, "translation in y")?,
            Kind::Slide(direction) => write!(f, "translation along {}", show(direction))?,
            Kind::AlongZ => write!(f, "translation in z")?,
            Kind::Turn(centre) => write!(f, "rotation about {}", show(centre))?,
        }
        if let Some(point) = self.landmark() {
            write!(f, " of the piece that holds {}", show(point))?;
        }
        if self.parts.len() > 1 {
            write!(f, " and of what it touches")?;
        }
        Ok(())
    }
}
