//! Rasterises a mesh onto the pixels of a window.

use std::ops::Range;

use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::Pair;
use tipfield_results::{Sketch, Window};

/// The cell of a plane mesh at each pixel.
pub(super) fn cells(mesh: &Mesh, window: &Window) -> Vec<Option<usize>> {
    let mut cells = vec![None; window.count()];
    let mut polygon = Vec::new();
    for cell in 0..mesh.cells().len() {
        cell_polygon(mesh, cell, window, &mut polygon);
        fill(polygon.array_windows(), window, |pixel| cells[pixel] = Some(cell));
    }
    cells
}

/// Visits the pixels inside a convex polygon, one row at a time. The `sides` of the polygon are in pixel coordinates,
/// in any order.
pub(super) fn fill<'a>(
    sides: impl Iterator<Item = &'a [Pair; 2]> + Clone,
    window: &Window,
    mut visit: impl FnMut(usize),
) {
    let [columns, rows] = window.pixels;
    for row in pixel_range(sides.clone().flatten().map(|point| point[1]), rows) {
        let y = row as f64;
        let crossed = sides.clone().filter(|[a, b]| (a[1] <= y) != (b[1] <= y));
        let crossings = crossed.map(|[a, b]| a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]));
        for column in pixel_range(crossings, columns) {
            visit(row * columns + column);
        }
    }
}

/// The coverage of each pixel by the edges of the mesh, computed with Wu's anti-aliased line algorithm.
pub(super) fn edges(mesh: &Mesh, window: &Window) -> Vec<u8> {
    let mut coverage = vec![0; window.count()];
    let mut polygon = Vec::new();
    for cell in 0..mesh.cells().len() {
        cell_polygon(mesh, cell, window, &mut polygon);
        for &[from, to] in polygon.array_windows() {
            let along = usize::from((to[1] - from[1]).abs() > (to[0] - from[0]).abs());
            let across = 1 - along;
            let slope = (to[across] - from[across]) / (to[along] - from[along]);
            for step in pixel_range([from[along], to[along]].into_iter(), window.pixels[along]) {
                let middle = from[across] + slope * (step as f64 - from[along]);
                for neighbour in pixel_range([middle - 1.0, middle + 1.0].into_iter(), window.pixels[across]) {
                    let [column, row] = if along == 0 { [step, neighbour] } else { [neighbour, step] };
                    let fraction = 1.0 - (neighbour as f64 - middle).abs();
                    let pixel = &mut coverage[row * window.pixels[0] + column];
                    *pixel = u8::max(*pixel, (fraction * f64::from(Sketch::FULL_COVERAGE)).round() as u8);
                }
            }
        }
    }
    coverage
}

/// Sets `polygon` to the nodes around a cell, with the first again at the end.
fn cell_polygon(mesh: &Mesh, cell: usize, window: &Window, polygon: &mut Vec<Pair>) {
    polygon.clear();
    for face in mesh.faces_of(cell) {
        polygon.extend(mesh.face_nodes(face).skip(1).map(|node| window.to_pixel_coordinates(mesh.xy(node))));
    }
    polygon.push(polygon[0]);
}

/// The pixel indices below `pixels` that lie between the minimum and the maximum of `coordinates`.
fn pixel_range(coordinates: impl Iterator<Item = f64>, pixels: usize) -> Range<usize> {
    let mut min = f64::MAX;
    let mut max = f64::MIN;
    for coordinate in coordinates {
        min = min.min(coordinate);
        max = max.max(coordinate);
    }
    min.ceil() as usize..((max + 1.0) as usize).min(pixels)
}
