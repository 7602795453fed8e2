//! The directions in which rollers hold the nodes of a side.
//!
//! On a curve, that of node a is ∫ Nₐ n ds, so a uniform pressure is carried exactly (Engelman, Sani and Gresho, 1982).
//! In a solid rollers lie on flat surfaces alone, and each of those holds its own nodes.

use std::collections::BTreeMap;

use tipfield_fem::face_rule;
use tipfield_mesh::element::{FaceQuadraturePoint, gauss_legendre};
use tipfield_mesh::geometry::{
    Location, Point, Vector, angle_between, dot, format_point, in_plane, minus, plus, plus_scaled, scaled, unit,
};
use tipfield_mesh::{Face, FlatPatch, Mesh, UnionFind};
use tipfield_results::text::number;
use tipfield_results::{Code, Inference, InferenceKind, Warning};

use super::arc::Circle;
use super::facets::refuse_curved_surface;
use crate::ProblemError;
use crate::problem::RollerShape;

/// Where the boundary turns by more than this, 30°, it has a corner, and each face holds the node by itself.
pub const CORNER_ANGLE: f64 = std::f64::consts::PI / 6.0;
/// A turn within this angle of [`CORNER_ANGLE`] counts as exactly that. A circle of twelve cells turns so at every node.
const CORNER_TOLERANCE: f64 = 1e-3;
/// A side that is stated to be a curve is smooth up to this turn, 80°.
const SHARPEST_CURVE: f64 = 80.0 * std::f64::consts::PI / 180.0;
/// A mesher's coarsest circle, of seven cells, turns by less than this, 55°.
const COARSEST_ARC: f64 = 55.0 * std::f64::consts::PI / 180.0;
/// A curve that turns by less than this at a node, one degree, is smooth by any reading.
const NOTABLE_TURN: f64 = std::f64::consts::PI / 180.0;
/// The nodes of a flat surface may miss its plane by this share of a face, if the mesh has kept its rounding. Those of a
/// straight line may miss it by this share of its length.
pub(super) const FLAT: f64 = 1e-4;

/// A side on rollers.
pub(super) struct Rollers<'a> {
    pub name: &'a str,
    pub faces: &'a [Face],
    pub shape: Option<RollerShape>,
}

#[derive(Default)]
pub(super) struct Normals {
    /// The sums ∫ Nₐ n ds at each node of a curve: one where it is smooth, and two at a corner.
    sums: BTreeMap<usize, Vec<Vector>>,
    /// The normal of each face that belongs to a polygon or to a flat surface.
    of_flats: BTreeMap<Face, Vector>,
    pub inferences: Vec<Inference>,
    pub warnings: Vec<Warning>,
}

impl Normals {
    /// `sides` are all those on rollers. How their faces are shared out among them changes no normal of an arc or a flat.
    pub fn new(mesh: &Mesh, sides: &[Rollers]) -> Result<Self, ProblemError> {
        let mut normals = Self::default();
        let is_flat = |side: &&Rollers| mesh.is_solid() || side.shape == Some(RollerShape::Polygon);
        for side in sides.iter().filter(is_flat) {
            refuse_curved_surface(mesh, side)?;
        }
        for FlatPatch { faces, .. } in mesh.flat_patches(&faces_of(sides.iter().filter(is_flat)), |node| node) {
            let normal = mesh.mean_normal(&faces);
            normals
                .of_flats
                .extend(faces.iter().map(|&face| (face, scaled(dot(normal, mesh.normal(face)).signum(), normal))));
        }
        let curves = Vec::from_iter(sides.iter().filter(|side| !is_flat(side)));
        let stated = faces_of(curves.iter().copied().filter(|side| side.shape == Some(RollerShape::Curve)));
        let mut others = faces_of(curves.iter().copied());
        others.retain(|face| stated.binary_search(face).is_err());
        normals.add_curve(mesh, &stated, SHARPEST_CURVE);
        normals.add_curve(mesh, &others, CORNER_ANGLE - CORNER_TOLERANCE);
        normals.round_off_arcs(mesh, &curves)?;
        Ok(normals)
    }

    /// The unit normal at a node of a face.
    pub fn at(&self, mesh: &Mesh, face: Face, node: usize) -> Vector {
        if let Some(normal) = self.of_flats.get(&face) {
            return *normal;
        }
        let own = mesh.normal(face);
        let nearest =
            self.sums[&node].iter().min_by(|a, b| angle_between(**a, own).total_cmp(&angle_between(**b, own)));
        unit(*nearest.unwrap_or(&own))
    }

    pub fn is_flat(&self, face: Face) -> bool {
        self.of_flats.contains_key(&face)
    }

    /// Two faces share the normal of a node if they turn by less than `corner` there.
    fn add_curve(&mut self, mesh: &Mesh, faces: &[Face], corner: f64) {
        for &face in faces {
            for (node, part) in mesh.face_nodes(face).zip(parts(mesh, face)) {
                let sums = self.sums.entry(node).or_default();
                match sums.iter_mut().find(|sum| angle_between(**sum, part) < corner) {
                    Some(sum) => *sum = plus(*sum, part),
                    None => sums.push(part),
                }
            }
        }
    }

    fn round_off_arcs(&mut self, mesh: &Mesh, sides: &[&Rollers]) -> Result<(), ProblemError> {
        for side in sides.iter().filter(|side| side.shape == Some(RollerShape::Arc)) {
            let corners = Vec::from_iter(side.faces.iter().flat_map(|&face| mesh.end_points(face)));
            let straight = || ProblemError::on_side(side.name, format!("`{}` is straight, and no arc", side.name));
            self.aim_at_centre(mesh, side.faces, Circle::fitted(&corners).ok_or_else(straight)?);
        }
        let unstated = Vec::from_iter(sides.iter().copied().filter(|side| side.shape.is_none()));
        self.warnings.extend(coarse_arcs(mesh, &unstated));
        for curve in smooth_curves(mesh, &faces_of(unstated.iter().copied()), CORNER_ANGLE + CORNER_TOLERANCE) {
            if let Some(normal) = normal_if_straight(mesh, &curve) {
                self.aim(mesh, &curve, |_| normal);
                continue;
            }
            let mut own_parts = Vec::new();
            for side in &unstated {
                let faces = Vec::from_iter(side.faces.iter().copied().filter(|face| curve.binary_search(face).is_ok()));
                own_parts.extend((!faces.is_empty()).then_some((side.name, faces)));
            }
            // An arc that runs on into a straight line is known by its name.
            let whole = Circle::inferred(mesh, &curve);
            for (name, faces) in own_parts {
                if let Some(circle) = whole.or_else(|| Circle::inferred(mesh, &faces)) {
                    self.aim_at_centre(mesh, &faces, circle);
                    self.inferences.push(arc_inference(mesh, name, circle));
                } else if let Some(corner) = self.smooth_corner(mesh, &faces) {
                    self.inferences.push(InferenceKind::SmoothCorner.with_text(format!(
                        "the rollers of `{name}` are taken as a smooth curve where they turn by less than 30°, as at \
                         {corner}; `shape: polygon` holds its corners"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Uneven cells would otherwise stop the body from turning in its arc.
    fn aim_at_centre(&mut self, mesh: &Mesh, faces: &[Face], circle: Circle) {
        self.aim(mesh, faces, |at| unit(minus(at, in_plane(circle.centre))));
    }

    /// Turns the normals of some faces onto the line that `direction` gives at each node.
    fn aim(&mut self, mesh: &Mesh, faces: &[Face], direction: impl Fn(Point) -> Vector) {
        for &face in faces {
            let own = mesh.normal(face);
            for node in mesh.face_nodes(face) {
                let along = direction(mesh.nodes()[node]);
                for sum in
                    self.sums.entry(node).or_default().iter_mut().filter(|sum| angle_between(**sum, own) < CORNER_ANGLE)
                {
                    *sum = scaled(dot(along, own).signum(), along);
                }
            }
        }
    }

    /// The first corner, from left to right, whose normal lies notably far from that of a face.
    fn smooth_corner(&self, mesh: &Mesh, faces: &[Face]) -> Option<Location> {
        let mut corners = Vec::new();
        for &face in faces {
            for (node, own) in
                mesh.ends(face).into_iter().zip(mesh.element(face.cell).end_normals(face.local).map(in_plane))
            {
                corners.extend((angle_between(self.at(mesh, face, node), own) > NOTABLE_TURN / 2.0).then_some(node));
            }
        }
        corners.into_iter().min_by_key(|&node| mesh.sort_key(mesh.nodes()[node])).map(|node| mesh.location_of(node))
    }
}

fn arc_inference(mesh: &Mesh, name: &str, Circle { centre, radius }: Circle) -> Inference {
    /// The centre is stated to this share of the radius, so that it reads alike on every level.
    const STATED: f64 = 1e-3;
    let step = 10f64.powf((STATED * radius.min(mesh.diameter())).log10().floor());
    InferenceKind::CircularArc.with_text(format!(
        "the rollers of `{name}` are taken as an arc of radius {} about {}, in which the body can turn; `shape: \
         polygon` holds its corners",
        number(radius, 3),
        format_point(centre.map(|x| (x / step).round() * step))
    ))
}

/// A warning for each curve whose corners lie on a circle, but turn too sharply to be taken for an arc.
fn coarse_arcs(mesh: &Mesh, sides: &[&Rollers]) -> Vec<Warning> {
    let mut curves = smooth_curves(mesh, &faces_of(sides.iter().copied()), COARSEST_ARC);
    curves.retain(|curve| {
        smooth_curves(mesh, curve, CORNER_ANGLE + CORNER_TOLERANCE).len() > 1 && Circle::inferred(mesh, curve).is_some()
    });
    let first_sides = curves.iter().filter_map(|curve| sides.iter().find(|side| side.faces.contains(&curve[0])));
    let warning = |side: &&Rollers| {
        Code::ArcInDoubt.warning(format!(
            "the rollers of `{}` are taken as a polygon, in which the body cannot turn, though its corners lie on a \
             circle; state `shape: arc` or `shape: polygon`",
            side.name
        ))
    };
    first_sides.map(warning).collect()
}

/// The normal of a curve that is straight but for noise. Each kink that stayed would stop the body from sliding.
fn normal_if_straight(mesh: &Mesh, curve: &[Face]) -> Option<Vector> {
    let length: f64 = curve.iter().map(|&face| mesh.area(face)).sum();
    (mesh.thickness_of(curve) <= FLAT * length).then(|| mesh.mean_normal(curve))
}

/// In order, and each once.
fn faces_of<'a>(sides: impl Iterator<Item = &'a Rollers<'a>>) -> Vec<Face> {
    let mut faces = Vec::from_iter(sides.flat_map(|side| side.faces).copied());
    faces.sort_unstable();
    faces.dedup();
    faces
}

/// Splits some faces of a plane body at their gaps, and where they turn by `corner`. Each curve keeps the order of `faces`.
fn smooth_curves(mesh: &Mesh, faces: &[Face], corner: f64) -> Vec<Vec<Face>> {
    let leaving: BTreeMap<usize, usize> = faces.iter().enumerate().map(|(k, &face)| (mesh.ends(face)[0], k)).collect();
    let mut sets = UnionFind::new(faces.len());
    for (index, &face) in faces.iter().enumerate() {
        let Some(&next) = leaving.get(&mesh.ends(face)[1]) else { continue };
        let [before, after] = [parts(mesh, face), parts(mesh, faces[next])];
        if angle_between(before[before.len() - 1], after[0]) < corner {
            sets.union([index as u32, next as u32]);
        }
    }
    let mut curves: BTreeMap<u32, Vec<Face>> = BTreeMap::new();
    for (index, &face) in faces.iter().enumerate() {
        curves.entry(sets.find(index as u32)).or_default().push(face);
    }
    curves.into_values().collect()
}

/// ∫ Nₐ n ds for each node of a face of a plane body. That vanishes beside a quarter point, and the face's normal serves.
fn parts(mesh: &Mesh, face: Face) -> Vec<Vector> {
    /// As a share of the face's length. An even face gives each end a sixth.
    const LEAST_PART: f64 = 0.01;
    let element = mesh.element(face.cell);
    let mut parts = vec![[0.0; 3]; mesh.face_nodes(face).count()];
    for FaceQuadraturePoint { reference, normal } in face_rule(&element, face.local, &gauss_legendre(2)) {
        let values = element.shape.basis(reference).values;
        for (part, &local) in parts.iter_mut().zip(element.shape.face_nodes(face.local)) {
            *part = plus_scaled(*part, values[local], normal);
        }
    }
    let (normal, least) = (mesh.normal(face), LEAST_PART * mesh.face_width(face));
    parts.into_iter().map(|part| if dot(part, normal) < least { scaled(least, normal) } else { part }).collect()
}
