//! Meshes of any shape, made by mapping a grid, and written as MSH 2.2.

use std::fmt::Write;

use tipfield_mesh::{Mesh, Point, Shape};

pub struct MeshFile {
    grid: Mesh,
    pub nodes: Vec<Point>,
    /// The number under which each node is written, counted from 0.
    pub numbers: Vec<usize>,
    /// The name of each boundary set, and the corner nodes of each of its faces.
    boundary_sets: Vec<(String, Vec<Vec<usize>>)>,
}

impl MeshFile {
    pub fn of(grid: Mesh) -> Self {
        Self {
            nodes: grid.nodes().to_vec(),
            numbers: (0..grid.nodes().len()).collect(),
            boundary_sets: Vec::new(),
            grid,
        }
    }

    /// Adds a boundary set of the faces whose centres satisfy `contains`. The centres are those of the unmapped grid.
    pub fn with_side(mut self, name: &str, contains: impl Fn(Point) -> bool) -> Self {
        let faces = self.grid.boundary().iter().filter(|face| contains(self.grid.face_centre(**face)));
        self.boundary_sets.push((name.to_owned(), faces.map(|face| self.grid.face_corners(*face).collect()).collect()));
        self
    }

    pub fn mapped(mut self, mut map: impl FnMut(Point) -> Point) -> Self {
        self.nodes.iter_mut().for_each(|node| *node = map(*node));
        self
    }

    /// Rounds each coordinate to `digits` significant digits.
    pub fn rounded(self, digits: usize) -> Self {
        self.mapped(|node| node.map(|x| format!("{x:.*e}", digits - 1).parse().unwrap()))
    }

    pub fn text(&self) -> String {
        let listed = |nodes: Vec<usize>| {
            Vec::from_iter(nodes.iter().map(|&node| (self.numbers[node] + 1).to_string())).join(" ")
        };
        let mut text = format!("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{}\n", self.boundary_sets.len());
        let mut elements = Vec::new();
        for (tag, (name, faces)) in (1..).zip(&self.boundary_sets) {
            writeln!(text, "{} {tag} \"{name}\"", self.grid.dimension() - 1).unwrap();
            // Gmsh's types of a line, a triangle and a quadrilateral are 1, 2 and 3.
            elements.extend(faces.iter().map(|face| format!("{} 1 {tag} {}", face.len() - 1, listed(face.clone()))));
        }
        for cell in self.grid.cells() {
            let nodes = cell.nodes().iter().map(|&node| node as usize).collect();
            elements.push(format!("{} 1 99 {}", gmsh_type(cell.shape), listed(nodes)));
        }
        writeln!(text, "$EndPhysicalNames\n$Nodes\n{}", self.nodes.len()).unwrap();
        for (number, [x, y, z]) in (1..).zip(&self.nodes) {
            writeln!(text, "{number} {x:e} {y:e} {z:e}").unwrap();
        }
        writeln!(text, "$EndNodes\n$Elements\n{}", elements.len()).unwrap();
        for (number, element) in (1..).zip(elements) {
            writeln!(text, "{number} {element}").unwrap();
        }
        text + "$EndElements\n"
    }
}

fn gmsh_type(shape: Shape) -> usize {
    match shape {
        Shape::Triangle3 => 2,
        Shape::Quad4 => 3,
        Shape::Tet4 => 4,
        Shape::Hex8 => 5,
        Shape::Triangle6 => 9,
        Shape::Quad9 => 10,
        Shape::Tet10 => 11,
        Shape::Hex27 => 12,
        other => panic!("no grid has {other:?}"),
    }
}
