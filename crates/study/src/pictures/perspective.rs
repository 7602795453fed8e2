//! A solid from outside with its conditions, from within with its cracks, and deformed.

use std::collections::HashMap;

use tipfield_mesh::geometry::{AXES, Point, Vector, bounds, distance, dot, length, mean, moved, scaled};
use tipfield_mesh::{Face, Mesh};
use tipfield_results::{Perspective, Scene, Sign, Window};
use tipfield_solver::Solution;

use super::camera::{Camera, Film, Tile};
use super::glyphs::{Patch, patches};
use super::specimen::round_below;
use crate::Setup;

const PIXELS: usize = 660;
/// Round the body, as a share of it.
const MARGIN: f64 = 0.13;
/// As shares of the body: the longest arrow, the least distance between two, and the largest displacement that is drawn.
const ARROW: f64 = 0.09;
const SPACING: f64 = 0.14;
const DEFORMATION: f64 = 0.08;
/// Cracks within this share of the body get a close-up.
const SMALL: f64 = 0.25;

/// `coarsest` is the mesh to draw. A run with no solution still shows how it was stated, if its fields have one.
pub fn perspective(setup: &Setup, coarsest: &Mesh, solution: Option<&Solution>) -> Option<Perspective> {
    let problem = setup.problem.on(coarsest.clone()).with_solved_fields(&setup.settings).ok()?;
    let patches = patches(&problem, &problem.atlas().ok()?);
    let mut paints = HashMap::new();
    for (side, patch) in patches.iter().enumerate() {
        paints.extend(patch.faces.iter().map(|face| (*face, Scene::paint_of_side(side))));
    }
    let solid = Solid { mesh: coarsest, paints };
    let camera = Camera::facing(coarsest.bounds());
    let window = camera.window(coarsest.nodes().iter().copied(), MARGIN, PIXELS);
    let outside = Film::expose(&camera, window, solid.tiles(|_| true, true));
    let fronts = solution.map(tipfield_fracture::front_lines).unwrap_or_default();
    let signs = signs(coarsest, &patches);
    let (shown, hidden): (Vec<_>, Vec<_>) = signs.iter().partition(|sign| !outside.hides(sign.at));

    let cracks = bounds(solid.cracks().flat_map(|face| coarsest.face_corners(face)).map(|node| coarsest.nodes()[node]));
    let is_close_up = distance(cracks[0], cracks[1]) < SMALL * coarsest.size();
    let inside = if is_close_up {
        let camera = Camera::facing(cracks);
        let window =
            camera.window(solid.cracks().map(|face| coarsest.middle(face)).chain(fronts.concat()), MARGIN, PIXELS);
        let film = Film::expose(&camera, window, solid.tiles(|face| coarsest.is_crack_face(face), false));
        scene(&camera, window, film.develop(&[], None), &fronts, &[])
    } else {
        let is_kept =
            |face| coarsest.is_crack_face(face) || !camera.sees_outside(coarsest.middle(face), coarsest.normal(face));
        let film = Film::expose(&camera, window, solid.tiles(is_kept, false));
        scene(&camera, window, film.develop(&[], Some(&outside)), &fronts, &hidden)
    };
    Some(Perspective {
        cells: coarsest.cells().len(),
        sides: patches.iter().map(|patch| patch.name.clone()).collect(),
        axes: AXES.map(|axis| camera.on_page(axis)),
        outside: scene(&camera, window, outside.develop(&solid.mouths(), None), &[], &shown),
        inside,
        is_close_up,
        deformed: solution.and_then(|solution| deformed(solution, &camera, window)),
    })
}

struct Solid<'a> {
    mesh: &'a Mesh,
    paints: HashMap<Face, u8>,
}

impl Solid<'_> {
    fn cracks(&self) -> impl Iterator<Item = Face> {
        self.mesh.boundary().iter().copied().filter(|face| self.mesh.is_crack_face(*face))
    }

    /// The edges of the cracks' faces. Only those on the surface show.
    fn mouths(&self) -> Vec<[Point; 2]> {
        let faces = self.mesh.facing_pairs(self.mesh.boundary()).into_iter().map(|[face, _]| face);
        let ends = |edge: tipfield_mesh::Edge| {
            self.mesh.cells()[edge.cell].ends(edge.local).map(|node| self.mesh.nodes()[node as usize])
        };
        faces.flat_map(|face| self.mesh.edges_of(face)).map(ends).collect()
    }

    /// Those of the boundary that pass `is_kept`. The mesh shows on cracks, and elsewhere if `is_meshed`.
    fn tiles(&self, is_kept: impl Fn(Face) -> bool, is_meshed: bool) -> Vec<Tile> {
        let tile = |&face: &Face| {
            let is_crack = self.mesh.is_crack_face(face);
            Tile {
                corners: self.mesh.face_corners(face).map(|node| self.mesh.nodes()[node]).collect(),
                normal: self.mesh.normal(face),
                paint: if is_crack { Scene::CRACK } else { self.paints.get(&face).copied().unwrap_or(Scene::BODY) },
                is_meshed: is_meshed || is_crack,
            }
        };
        self.mesh.boundary().iter().filter(|face| is_kept(**face)).map(tile).collect()
    }
}

/// A [`Sign`] before it is put on the page.
struct Mark {
    side: usize,
    at: Point,
    arrow: Option<[Point; 2]>,
}

/// Arrows for the loads of each side, spread evenly, and a dot for each of its nodes that lies on no face of it.
fn signs(mesh: &Mesh, patches: &[Patch]) -> Vec<Mark> {
    let mut marks: Vec<Mark> = Vec::new();
    for (side, patch) in patches.iter().enumerate() {
        let first = marks.len();
        let largest = patch.loads.iter().chain([&patch.force]).map(|load| length(*load)).fold(0.0, f64::max);
        let mut add = |at: Point, load: Vector, outward: Vector, spacing: f64| {
            let step = scaled(ARROW * mesh.size() / largest, load);
            // An arrow stays outside the body.
            let ends = if dot(load, outward) < 0.0 { [moved(at, -1.0, step), at] } else { [at, moved(at, 1.0, step)] };
            if marks[first..].iter().all(|mark| distance(mark.at, at) > spacing * mesh.size()) {
                marks.push(Mark { side, at, arrow: length(step).is_normal().then_some(ends) });
            }
        };
        for (&face, &load) in patch.faces.iter().zip(&patch.loads).filter(|(_, load)| length(**load).is_normal()) {
            add(mesh.middle(face), load, mesh.normal(face), SPACING);
        }
        let centre = mean(mesh.bounds().into_iter());
        for at in patch.nodes.iter().map(|&node| mesh.nodes()[node]) {
            add(at, patch.force, moved(at, -1.0, centre), SPACING / 4.0);
        }
    }
    marks
}

fn scene(
    camera: &Camera,
    window: Window,
    shades: tipfield_results::Bytes,
    fronts: &[Vec<Point>],
    marks: &[&Mark],
) -> Scene {
    let on_page = |point: &Point| camera.project(*point);
    let sign = |mark: &&Mark| Sign {
        side: mark.side,
        at: on_page(&mark.at),
        arrow: mark.arrow.map(|ends| ends.each_ref().map(on_page)),
    };
    Scene {
        window,
        shades,
        fronts: fronts.iter().map(|line| super::boundary::simplified(line.iter().map(on_page).collect())).collect(),
        signs: marks.iter().map(sign).collect(),
    }
}

fn deformed(solution: &Solution, camera: &Camera, window: Window) -> Option<(f64, Scene)> {
    let mesh = solution.mesh();
    let u = solution.displacements();
    let scale = round_below(DEFORMATION * mesh.size() / u.iter().map(|u| length(*u)).fold(0.0, f64::max))?;
    let mut tiles = Solid { mesh, paints: HashMap::new() }.tiles(|_| true, false);
    for (tile, &face) in tiles.iter_mut().zip(mesh.boundary()) {
        tile.corners = mesh.face_corners(face).map(|node| moved(mesh.nodes()[node], scale, u[node])).collect();
        tile.is_meshed = false;
    }
    Some((scale, scene(camera, window, Film::expose(camera, window, tiles).develop(&[], None), &[], &[])))
}
