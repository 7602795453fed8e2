//! Perspective views of a solid: its exterior with the boundary conditions, its interior with the cracks, and its
//! deformed shape.

use std::collections::HashMap;

use tipfield_mesh::geometry::{AXES, Point, Vector, bounds, distance, dot, length, mean, plus_scaled, scaled};
use tipfield_mesh::{Face, Mesh};
use tipfield_results::{LoadGlyph, Perspective, Scene, Window};
use tipfield_solver::Solution;

use super::camera::{Camera, DepthBuffer, Facet};
use super::glyphs::{BoundaryLoads, boundary_loads};
use super::specimen::round_below;
use crate::Setup;

const PIXELS: usize = 660;
/// The margin around the body, as a fraction of its size.
const MARGIN: f64 = 0.13;
/// The length of the longest arrow, as a fraction of the size of the body.
const ARROW_LENGTH: f64 = 0.09;
/// The minimum distance between two arrows, as a fraction of the size of the body.
const ARROW_SPACING: f64 = 0.14;
/// The maximum drawn displacement, as a fraction of the size of the body.
const DEFORMATION_FRACTION: f64 = 0.08;
/// The cracks get a close-up view if their extent is below this fraction of the size of the body.
const MAX_CLOSE_UP_FRACTION: f64 = 0.25;

/// Builds the views of a solid. `coarsest` is the mesh to draw. A run with no solution still shows its set-up, provided
/// that its scalar fields can be solved.
pub fn perspective(setup: &Setup, coarsest: &Mesh, solution: Option<&Solution>) -> Option<Perspective> {
    let problem = setup.problem.on_mesh(coarsest.clone()).with_solved_fields(&setup.settings).ok()?;
    let boundaries = boundary_loads(&problem, &problem.region_map().ok()?);
    let mut colours = HashMap::new();
    for (boundary_index, boundary) in boundaries.iter().enumerate() {
        colours.extend(boundary.faces.iter().map(|face| (*face, Scene::boundary_colour(boundary_index))));
    }
    let solid = Solid { mesh: coarsest, colours };
    let camera = Camera::facing(coarsest.bounds());
    let window = camera.window(coarsest.nodes().iter().copied(), MARGIN, PIXELS);
    let outside = DepthBuffer::rasterise(&camera, window, solid.facets(|_| true, true));
    let fronts = solution.map(tipfield_fracture::front_lines).unwrap_or_default();
    let glyphs = load_glyphs(coarsest, &boundaries);
    let (shown, hidden): (Vec<_>, Vec<_>) = glyphs.iter().partition(|glyph| !outside.hides(glyph.at));

    let cracks = bounds(solid.cracks().flat_map(|face| coarsest.face_corners(face)).map(|node| coarsest.nodes()[node]));
    let is_close_up = distance(cracks[0], cracks[1]) < MAX_CLOSE_UP_FRACTION * coarsest.diameter();
    let inside = if is_close_up {
        let camera = Camera::facing(cracks);
        let window =
            camera.window(solid.cracks().map(|face| coarsest.face_centre(face)).chain(fronts.concat()), MARGIN, PIXELS);
        let buffer = DepthBuffer::rasterise(&camera, window, solid.facets(|face| coarsest.is_crack_face(face), false));
        scene(&camera, window, buffer.render(&[], None), &fronts, &[])
    } else {
        let is_kept = |face| {
            coarsest.is_crack_face(face) || !camera.is_front_facing(coarsest.face_centre(face), coarsest.normal(face))
        };
        let buffer = DepthBuffer::rasterise(&camera, window, solid.facets(is_kept, false));
        scene(&camera, window, buffer.render(&[], Some(&outside)), &fronts, &hidden)
    };
    Some(Perspective {
        cells: coarsest.cells().len(),
        sides: boundaries.iter().map(|boundary| boundary.name.clone()).collect(),
        axes: AXES.map(|axis| camera.to_image_plane(axis)),
        outside: scene(&camera, window, outside.render(&solid.crack_edges(), None), &[], &shown),
        inside,
        is_close_up,
        deformed: solution.and_then(|solution| deformed(solution, &camera, window)),
    })
}

struct Solid<'a> {
    mesh: &'a Mesh,
    colours: HashMap<Face, u8>,
}

impl Solid<'_> {
    fn cracks(&self) -> impl Iterator<Item = Face> {
        self.mesh.boundary().iter().copied().filter(|face| self.mesh.is_crack_face(*face))
    }

    /// The edges of the crack faces. Only the edges on the surface of the body, the crack mouths, are visible.
    fn crack_edges(&self) -> Vec<[Point; 2]> {
        let faces = self.mesh.coincident_face_pairs(self.mesh.boundary()).into_iter().map(|[face, _]| face);
        let ends = |edge: tipfield_mesh::Edge| {
            self.mesh.cells()[edge.cell].ends(edge.local).map(|node| self.mesh.nodes()[node as usize])
        };
        faces.flat_map(|face| self.mesh.edges_of(face)).map(ends).collect()
    }

    /// The facets of the boundary faces that satisfy `is_kept`. Cell edges are always drawn on cracks, and elsewhere if
    /// `shows_edges` is true.
    fn facets(&self, is_kept: impl Fn(Face) -> bool, shows_edges: bool) -> Vec<Facet> {
        let facet = |&face: &Face| {
            let is_crack = self.mesh.is_crack_face(face);
            Facet {
                corners: self.mesh.face_corners(face).map(|node| self.mesh.nodes()[node]).collect(),
                normal: self.mesh.normal(face),
                colour: if is_crack { Scene::CRACK } else { self.colours.get(&face).copied().unwrap_or(Scene::BODY) },
                shows_edges: shows_edges || is_crack,
            }
        };
        self.mesh.boundary().iter().filter(|face| is_kept(**face)).map(facet).collect()
    }
}

/// A [`LoadGlyph`] in three dimensions, before it is projected onto the image plane.
struct SpatialGlyph {
    boundary_index: usize,
    at: Point,
    arrow: Option<[Point; 2]>,
}

/// Evenly spaced arrows for the loads on each boundary set, and a dot for each node of the set that lies on none of its
/// faces.
fn load_glyphs(mesh: &Mesh, boundaries: &[BoundaryLoads]) -> Vec<SpatialGlyph> {
    let mut glyphs: Vec<SpatialGlyph> = Vec::new();
    for (boundary_index, boundary) in boundaries.iter().enumerate() {
        let first = glyphs.len();
        let largest = boundary.tractions.iter().chain([&boundary.force]).map(|load| length(*load)).fold(0.0, f64::max);
        let mut add = |at: Point, load: Vector, outward: Vector, spacing: f64| {
            let step = scaled(ARROW_LENGTH * mesh.diameter() / largest, load);
            // An arrow stays outside the body.
            let ends = if dot(load, outward) < 0.0 {
                [plus_scaled(at, -1.0, step), at]
            } else {
                [at, plus_scaled(at, 1.0, step)]
            };
            if glyphs[first..].iter().all(|glyph| distance(glyph.at, at) > spacing * mesh.diameter()) {
                glyphs.push(SpatialGlyph { boundary_index, at, arrow: length(step).is_normal().then_some(ends) });
            }
        };
        for (&face, &load) in
            boundary.faces.iter().zip(&boundary.tractions).filter(|(_, load)| length(**load).is_normal())
        {
            add(mesh.face_centre(face), load, mesh.normal(face), ARROW_SPACING);
        }
        let centre = mean(mesh.bounds().into_iter());
        for at in boundary.nodes.iter().map(|&node| mesh.nodes()[node]) {
            add(at, boundary.force, plus_scaled(at, -1.0, centre), ARROW_SPACING / 4.0);
        }
    }
    glyphs
}

fn scene(
    camera: &Camera,
    window: Window,
    shades: tipfield_results::CompressedBytes,
    fronts: &[Vec<Point>],
    glyphs: &[&SpatialGlyph],
) -> Scene {
    let to_image_plane = |point: &Point| camera.project(*point);
    let project = |glyph: &&SpatialGlyph| LoadGlyph {
        side: glyph.boundary_index,
        at: to_image_plane(&glyph.at),
        arrow: glyph.arrow.map(|ends| ends.each_ref().map(to_image_plane)),
    };
    Scene {
        window,
        shades,
        fronts: fronts
            .iter()
            .map(|line| super::boundary::simplified(line.iter().map(to_image_plane).collect()))
            .collect(),
        signs: glyphs.iter().map(project).collect(),
    }
}

fn deformed(solution: &Solution, camera: &Camera, window: Window) -> Option<(f64, Scene)> {
    let mesh = solution.mesh();
    let u = solution.displacements();
    let scale = round_below(DEFORMATION_FRACTION * mesh.diameter() / u.iter().map(|u| length(*u)).fold(0.0, f64::max))?;
    let mut facets = Solid { mesh, colours: HashMap::new() }.facets(|_| true, false);
    for (facet, &face) in facets.iter_mut().zip(mesh.boundary()) {
        facet.corners = mesh.face_corners(face).map(|node| plus_scaled(mesh.nodes()[node], scale, u[node])).collect();
        facet.shows_edges = false;
    }
    Some((scale, scene(camera, window, DepthBuffer::rasterise(camera, window, facets).render(&[], None), &[], &[])))
}
