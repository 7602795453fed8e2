//! A rigid-body mode of one connected component of the body, or of several components together.

use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{
    AXES, AXIS_NAMES, Location, Point, Vector, cross, dot, length, minus, plus, plus_scaled, scaled, unit,
    with_canonical_sign,
};

/// A term below this fraction of a sum of motions is round-off error.
const ROUND_OFF: f64 = 1e-9;

/// A rigid-body translation or rotation. Its `Display` text names the motion for messages.
#[derive(Clone, Debug)]
pub struct RigidBodyMode {
    pub(super) parts: Vec<ComponentMotion>,
}

/// The rigid-body motion of one connected component.
#[derive(Clone, Copy, Debug)]
pub(super) struct ComponentMotion {
    pub component: usize,
    pub kind: MotionKind,
    pub weight: f64,
    /// A point that identifies the connected component in messages, if the body has several components.
    pub marker_point: Option<Location>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum MotionKind {
    /// A translation along a unit vector.
    Translation(Location),
    /// The translation along z in anti-plane shear.
    AlongZ,
    /// A rotation about the line through `centre` along the unit vector `axis`, with a translation of `pitch` per
    /// radian along that line.
    Rotation { centre: Location, axis: Vector, pitch: f64 },
}

impl ComponentMotion {
    /// The motion with the given `translation` at `origin` and the given `rotation`. Returns `None` if the motion is
    /// only round-off error compared with a unit translation.
    pub fn new(mesh: &Mesh, origin: Point, translation: Vector, rotation: Vector, template: Self) -> Option<Self> {
        let drop_round_off =
            |vector: Vector, scale: f64| vector.map(|x| if x.abs() > ROUND_OFF * scale { x } else { 0.0 });
        let rotation = drop_round_off(rotation, 1.0 / mesh.diameter());
        if rotation != [0.0; 3] {
            let axis = with_canonical_sign(unit(rotation));
            let weight = dot(rotation, axis);
            let centre = mesh.location(drop_round_off(
                plus_scaled(origin, 1.0 / weight, cross(axis, translation)),
                ROUND_OFF * mesh.diameter(),
            ));
            return Some(Self {
                kind: MotionKind::Rotation { centre, axis, pitch: dot(translation, axis) / weight },
                weight,
                ..template
            });
        }
        let translation = drop_round_off(translation, 1.0);
        let direction = with_canonical_sign(unit(translation));
        (length(translation) > 0.0).then(|| Self {
            kind: MotionKind::Translation(mesh.location(direction)),
            weight: dot(translation, direction),
            ..template
        })
    }

    #[inline(always)]
    pub fn at(&self, point: Point) -> Vector {
        let displacement = match self.kind {
            MotionKind::Translation(direction) => direction.point,
            MotionKind::AlongZ => AXES[0],
            MotionKind::Rotation { centre, axis, pitch } => {
                plus_scaled(cross(axis, minus(point, centre.point)), pitch, axis)
            }
        };
        scaled(self.weight, displacement)
    }

    fn rotation(&self) -> Vector {
        if let MotionKind::Rotation { axis, .. } = self.kind { scaled(self.weight, axis) } else { [0.0; 3] }
    }

    /// The sum of some motions of one connected component, or `None` if the sum is only round-off error.
    fn sum(parts: &[Self], mesh: &Mesh) -> Option<Self> {
        let origin = mesh.nodes()[mesh.connected_components()[parts[0].component][0] as usize];
        let translation = parts.iter().map(|part| part.at(origin)).fold([0.0; 3], plus);
        Self::new(mesh, origin, translation, parts.iter().map(Self::rotation).fold([0.0; 3], plus), parts[0])
    }
}

impl RigidBodyMode {
    /// The weighted sum of some modes. `motions` must be sorted by connected component, and each must move a single
    /// component by about one unit.
    pub(super) fn sum(mesh: &Mesh, motions: &[Self], weights: &[f64]) -> Self {
        let weighted = |(motion, weight): (&Self, &f64)| ComponentMotion {
            weight: weight * motion.parts[0].weight,
            ..motion.parts[0]
        };
        let all: Vec<ComponentMotion> = motions.iter().zip(weights).map(weighted).collect();
        Self {
            parts: all
                .chunk_by(|a, b| a.component == b.component)
                .filter_map(|same_component| ComponentMotion::sum(same_component, mesh))
                .collect(),
        }
    }

    pub(super) fn at(&self, mesh: &Mesh, node: usize) -> Vector {
        let contains_node = |part: &&ComponentMotion| {
            mesh.connected_components().count() == 1
                || mesh.connected_components()[part.component].binary_search(&(node as u32)).is_ok()
        };
        self.parts.iter().find(contains_node).map_or([0.0; 3], |part| part.at(mesh.nodes()[node]))
    }

    /// The nodes that the mode moves, each with its displacement.
    pub(super) fn nodal_displacements<'a>(&'a self, mesh: &'a Mesh) -> impl Iterator<Item = (usize, Vector)> + 'a {
        self.parts.iter().flat_map(|part| {
            mesh.connected_components()[part.component]
                .iter()
                .map(|&node| (node as usize, part.at(mesh.nodes()[node as usize])))
        })
    }

    pub(super) fn marker_point(&self) -> Option<Location> {
        self.parts[0].marker_point
    }
}

fn axis_name(direction: Vector) -> Option<&'static str> {
    /// A unit vector within this distance of an axis is printed as the name of that axis.
    const AXIS_TOLERANCE: f64 = 1e-4;
    AXES.iter().position(|axis| length(minus(*axis, direction)) < AXIS_TOLERANCE).map(|axis| AXIS_NAMES[axis])
}

impl std::fmt::Display for RigidBodyMode {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.parts[0].kind {
            MotionKind::Translation(direction) if let Some(name) = axis_name(direction.point) => {
                write!(f, "translation in {name}")?
            }
            MotionKind::Translation(direction) => write!(f, "translation along {direction}")?,
            MotionKind::AlongZ => write!(f, "translation in z")?,
            MotionKind::Rotation { centre, .. } if !centre.is_in_solid => write!(f, "rotation about {centre}")?,
            MotionKind::Rotation { centre, axis, .. } => {
                let direction = axis_name(axis).map_or(Location { point: axis, ..centre }.to_string(), str::to_owned);
                write!(f, "rotation about the line along {direction} through {centre}")?;
            }
        }
        if let Some(point) = self.marker_point() {
            write!(f, " of the part that contains {point}")?;
        }
        if self.parts.len() > 1 {
            write!(f, " and of the parts that it touches")?;
        }
        Ok(())
    }
}
