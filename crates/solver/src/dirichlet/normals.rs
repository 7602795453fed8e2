//! The normal directions along which rollers constrain the nodes of a boundary.
//!
//! On a curve, the normal at node a is ∫ Nₐ n ds, so a uniform pressure is in exact equilibrium with the reactions
//! (Engelman, Sani and Gresho, 1982). In a solid, rollers lie only on flat surfaces, and each surface constrains its
//! nodes along its own normal.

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
use super::facets::reject_curved_surface;
use super::rollers::{CORNER_ANGLE, FLATNESS_TOLERANCE, Rollers};
use crate::ProblemError;
use crate::problem::RollerShape;

/// An angle within this tolerance of [`CORNER_ANGLE`] counts as equal to it. A circle of twelve cells has that angle at
/// every node.
const CORNER_TOLERANCE: f64 = 1e-3;
/// A boundary with `shape: curve` is smooth where its direction changes by less than this angle, 80°.
const MAX_CURVE_ANGLE: f64 = 80.0 * std::f64::consts::PI / 180.0;
/// The coarsest circle of a mesh generator has seven cells, and changes direction by less than this angle, 55°.
const MAX_COARSE_ARC_ANGLE: f64 = 55.0 * std::f64::consts::PI / 180.0;
/// A change of direction below this angle, one degree, is too small to be reported as a smoothed corner.
const SIGNIFICANT_ANGLE: f64 = std::f64::consts::PI / 180.0;

#[derive(Default)]
pub(super) struct Normals {
    /// The sums ∫ Nₐ n ds at each node of a curve: one where it is smooth, and two at a corner.
    sums: BTreeMap<usize, Vec<Vector>>,
    /// The normal of each face that belongs to a polygon or to a flat surface.
    flat_normals: BTreeMap<Face, Vector>,
    pub inferences: Vec<Inference>,
    pub warnings: Vec<Warning>,
}

impl Normals {
    /// Computes the normals of all boundaries on rollers. The normals of an arc or a flat surface do not depend on how
    /// its faces are divided among named boundaries.
    pub fn new(mesh: &Mesh, all_rollers: &[Rollers]) -> Result<Self, ProblemError> {
        let mut normals = Self::default();
        let is_flat = |rollers: &&Rollers| mesh.is_solid() || rollers.shape == Some(RollerShape::Polygon);
        for rollers in all_rollers.iter().filter(is_flat) {
            reject_curved_surface(mesh, rollers)?;
        }
        for FlatPatch { faces, .. } in mesh.flat_patches(&faces_of(all_rollers.iter().filter(is_flat)), |node| node) {
            let normal = mesh.mean_normal(&faces);
            normals
                .flat_normals
                .extend(faces.iter().map(|&face| (face, scaled(dot(normal, mesh.normal(face)).signum(), normal))));
        }
        let curves = Vec::from_iter(all_rollers.iter().filter(|rollers| !is_flat(rollers)));
        let stated = faces_of(curves.iter().copied().filter(|rollers| rollers.shape == Some(RollerShape::Curve)));
        let mut others = faces_of(curves.iter().copied());
        others.retain(|face| stated.binary_search(face).is_err());
        normals.add_curve(mesh, &stated, MAX_CURVE_ANGLE);
        normals.add_curve(mesh, &others, CORNER_ANGLE - CORNER_TOLERANCE);
        normals.align_arcs_and_lines(mesh, &curves)?;
        Ok(normals)
    }

    /// The unit normal at a node of a face.
    pub fn at(&self, mesh: &Mesh, face: Face, node: usize) -> Vector {
        if let Some(normal) = self.flat_normals.get(&face) {
            return *normal;
        }
        let face_normal = mesh.normal(face);
        let nearest = self.sums[&node]
            .iter()
            .min_by(|a, b| angle_between(**a, face_normal).total_cmp(&angle_between(**b, face_normal)));
        unit(*nearest.unwrap_or(&face_normal))
    }

    pub fn is_flat(&self, face: Face) -> bool {
        self.flat_normals.contains_key(&face)
    }

    /// Adds the normals of a curve. Two faces have a common normal at a node if their angle is less than `corner`.
    fn add_curve(&mut self, mesh: &Mesh, faces: &[Face], corner: f64) {
        for &face in faces {
            for (node, integral) in mesh.face_nodes(face).zip(normal_integrals(mesh, face)) {
                let sums = self.sums.entry(node).or_default();
                match sums.iter_mut().find(|sum| angle_between(**sum, integral) < corner) {
                    Some(sum) => *sum = plus(*sum, integral),
                    None => sums.push(integral),
                }
            }
        }
    }

    fn align_arcs_and_lines(&mut self, mesh: &Mesh, all_rollers: &[&Rollers]) -> Result<(), ProblemError> {
        for rollers in all_rollers.iter().filter(|rollers| rollers.shape == Some(RollerShape::Arc)) {
            let corners = Vec::from_iter(rollers.faces.iter().flat_map(|&face| mesh.end_points(face)));
            let straight =
                || ProblemError::on_side(rollers.name, format!("`{}` is straight, so it is not an arc", rollers.name));
            self.align_radially(mesh, rollers.faces, Circle::fitted(&corners).ok_or_else(straight)?);
        }
        let unstated = Vec::from_iter(all_rollers.iter().copied().filter(|rollers| rollers.shape.is_none()));
        self.warnings.extend(coarse_arcs(mesh, &unstated));
        for curve in smooth_curves(mesh, &faces_of(unstated.iter().copied()), CORNER_ANGLE + CORNER_TOLERANCE) {
            if let Some(normal) = normal_if_straight(mesh, &curve) {
                self.align(mesh, &curve, |_| normal);
                continue;
            }
            let mut named_faces = Vec::new();
            for rollers in &unstated {
                let faces =
                    Vec::from_iter(rollers.faces.iter().copied().filter(|face| curve.binary_search(face).is_ok()));
                named_faces.extend((!faces.is_empty()).then_some((rollers.name, faces)));
            }
            // An arc that continues into a straight line is recognised only if it is a named boundary of its own.
            let curve_circle = Circle::inferred(mesh, &curve);
            for (name, faces) in named_faces {
                if let Some(circle) = curve_circle.or_else(|| Circle::inferred(mesh, &faces)) {
                    self.align_radially(mesh, &faces, circle);
                    self.inferences.push(arc_inference(mesh, name, circle));
                } else if let Some(corner) = self.smooth_corner(mesh, &faces) {
                    self.inferences.push(InferenceKind::SmoothCorner.with_text(format!(
                        "the rollers of `{name}` are taken as a smooth curve where their direction changes by less \
                         than 30°, as at {corner}; set `shape: polygon` to constrain the corners"
                    )));
                }
            }
        }
        Ok(())
    }

    /// Makes the normals of an arc radial. Otherwise cells of unequal size would prevent the body from rotating.
    fn align_radially(&mut self, mesh: &Mesh, faces: &[Face], circle: Circle) {
        self.align(mesh, faces, |at| unit(minus(at, in_plane(circle.centre))));
    }

    /// Aligns the normals of some faces with the line that `direction` gives at each node.
    fn align(&mut self, mesh: &Mesh, faces: &[Face], direction: impl Fn(Point) -> Vector) {
        for &face in faces {
            let face_normal = mesh.normal(face);
            for node in mesh.face_nodes(face) {
                let along = direction(mesh.nodes()[node]);
                for sum in self
                    .sums
                    .entry(node)
                    .or_default()
                    .iter_mut()
                    .filter(|sum| angle_between(**sum, face_normal) < CORNER_ANGLE)
                {
                    *sum = scaled(dot(along, face_normal).signum(), along);
                }
            }
        }
    }

    /// The first corner node, from left to right, whose normal differs significantly from that of an adjacent face.
    fn smooth_corner(&self, mesh: &Mesh, faces: &[Face]) -> Option<Location> {
        let mut corners = Vec::new();
        for &face in faces {
            for (node, face_normal) in
                mesh.ends(face).into_iter().zip(mesh.element(face.cell).end_normals(face.local).map(in_plane))
            {
                corners.extend(
                    (angle_between(self.at(mesh, face, node), face_normal) > SIGNIFICANT_ANGLE / 2.0).then_some(node),
                );
            }
        }
        corners.into_iter().min_by_key(|&node| mesh.sort_key(mesh.nodes()[node])).map(|node| mesh.location_of(node))
    }
}

fn arc_inference(mesh: &Mesh, name: &str, Circle { centre, radius }: Circle) -> Inference {
    /// The centre is printed to this fraction of the radius, so that the text is the same on every refinement level.
    const RELATIVE_PRECISION: f64 = 1e-3;
    let step = 10f64.powf((RELATIVE_PRECISION * radius.min(mesh.diameter())).log10().floor());
    InferenceKind::CircularArc.with_text(format!(
        "the rollers of `{name}` are taken as an arc of radius {} about {}, in which the body can rotate; set \
         `shape: polygon` to constrain the corners",
        number(radius, 3),
        format_point(centre.map(|x| (x / step).round() * step))
    ))
}

/// A warning for each curve whose corners lie on a circle, but whose angles are too large for an inferred arc.
fn coarse_arcs(mesh: &Mesh, all_rollers: &[&Rollers]) -> Vec<Warning> {
    let mut curves = smooth_curves(mesh, &faces_of(all_rollers.iter().copied()), MAX_COARSE_ARC_ANGLE);
    curves.retain(|curve| {
        smooth_curves(mesh, curve, CORNER_ANGLE + CORNER_TOLERANCE).len() > 1 && Circle::inferred(mesh, curve).is_some()
    });
    let first_rollers =
        curves.iter().filter_map(|curve| all_rollers.iter().find(|rollers| rollers.faces.contains(&curve[0])));
    let warning = |rollers: &&Rollers| {
        Code::ArcInDoubt.warning(format!(
            "the rollers of `{}` are taken as a polygon, in which the body cannot rotate, although the corners lie on \
             a circle; set `shape: arc` or `shape: polygon`",
            rollers.name
        ))
    };
    first_rollers.map(warning).collect()
}

/// The normal of a curve that is straight except for round-off error. Any remaining kink would prevent sliding.
fn normal_if_straight(mesh: &Mesh, curve: &[Face]) -> Option<Vector> {
    let length: f64 = curve.iter().map(|&face| mesh.area(face)).sum();
    (mesh.thickness_of(curve) <= FLATNESS_TOLERANCE * length).then(|| mesh.mean_normal(curve))
}

/// The faces of some boundaries on rollers, sorted and without duplicates.
fn faces_of<'a>(all_rollers: impl Iterator<Item = &'a Rollers<'a>>) -> Vec<Face> {
    let mut faces = Vec::from_iter(all_rollers.flat_map(|rollers| rollers.faces).copied());
    faces.sort_unstable();
    faces.dedup();
    faces
}

/// Splits some faces of a plane body into curves, at gaps and where the direction changes by `corner` or more. Each
/// curve keeps the order of `faces`.
fn smooth_curves(mesh: &Mesh, faces: &[Face], corner: f64) -> Vec<Vec<Face>> {
    let leaving: BTreeMap<usize, usize> = faces.iter().enumerate().map(|(k, &face)| (mesh.ends(face)[0], k)).collect();
    let mut sets = UnionFind::new(faces.len());
    for (index, &face) in faces.iter().enumerate() {
        let Some(&next) = leaving.get(&mesh.ends(face)[1]) else { continue };
        let [before, after] = [normal_integrals(mesh, face), normal_integrals(mesh, faces[next])];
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

/// The integral ∫ Nₐ n ds for each node of a face of a plane body. Next to a quarter point the integral vanishes, so
/// the normal of the face is used instead.
fn normal_integrals(mesh: &Mesh, face: Face) -> Vec<Vector> {
    /// The minimum of the integral, as a fraction of the face's length. A uniform quadratic face has 1/6 at each end.
    const MIN_INTEGRAL: f64 = 0.01;
    let element = mesh.element(face.cell);
    let mut integrals = vec![[0.0; 3]; mesh.face_nodes(face).count()];
    for FaceQuadraturePoint { reference, normal } in face_rule(&element, face.local, &gauss_legendre(2)) {
        let values = element.shape.basis(reference).values;
        for (integral, &local) in integrals.iter_mut().zip(element.shape.face_nodes(face.local)) {
            *integral = plus_scaled(*integral, values[local], normal);
        }
    }
    let (normal, minimum) = (mesh.normal(face), MIN_INTEGRAL * mesh.face_width(face));
    integrals
        .into_iter()
        .map(|integral| if dot(integral, normal) < minimum { scaled(minimum, normal) } else { integral })
        .collect()
}
