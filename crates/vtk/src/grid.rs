//! An unstructured grid with one field at its points.

use roxmltree::{Document, Node};
use tipfield_input::suggest;
use tipfield_mesh::{Cell, Point};

use crate::array::{Appended, Array, SINGLE_PRECISION, Storage};
use crate::binary::Encoding;
use crate::cells::from_vtk;

/// The cells of a file and one of its fields. The pieces of a file follow one another, and share no points.
#[derive(Default)]
pub struct Grid {
    pub points: Vec<Point>,
    /// The largest relative error with which a coordinate was rounded when it was written.
    pub precision: f64,
    /// The cells of the highest dimension that the file has.
    pub cells: Vec<Cell>,
    pub field: PointField,
}

/// A field with one, two or three components at each point. Missing components are zero.
#[derive(Default)]
pub struct PointField {
    pub values: Vec<[f64; 3]>,
    pub components: usize,
    /// The largest relative error with which a value was rounded when it was written.
    pub precision: f64,
}

impl Grid {
    /// Reads the bytes of a `.vtu` file, and its point data called `field`. An error continues the name of the file.
    pub fn read(bytes: &[u8], field: &str) -> Result<Self, String> {
        let (xml, mut appended) = split_appended(bytes);
        let document = Document::parse(&xml).map_err(|error| format!("is not a VTU file, or is truncated: {error}"))?;
        let root = document.root_element();
        match root.attribute("type").filter(|_| root.has_tag_name("VTKFile")) {
            Some("UnstructuredGrid") => {}
            Some("PUnstructuredGrid" | "Collection") => {
                return Err("only lists other files: give a .vtu file that holds the whole mesh".to_owned());
            }
            _ => return Err("is not a VTU file: it holds no UnstructuredGrid".to_owned()),
        }
        appended.offsets =
            root.descendants().filter_map(|node| node.attribute("offset")?.trim().parse().ok()).collect();
        let storage = Storage { encoding: Encoding::of(root)?, appended };
        let is_before_2_1 =
            root.attribute("version").and_then(|text| text.parse().ok()).is_none_or(|version: f64| version < 2.1);

        let mut grid = Self::default();
        for piece in root.descendants().filter(|node| node.has_tag_name("Piece")) {
            let first_point = grid.points.len();
            grid.add_points(&storage, piece, field)?;
            grid.add_cells(&storage, piece, first_point, is_before_2_1)?;
        }
        let is_solid = grid.cells.iter().any(|cell| cell.shape.is_solid());
        grid.cells.retain(|cell| cell.shape.is_solid() == is_solid);
        if grid.cells.is_empty() { Err("has no cells with an area or a volume".to_owned()) } else { Ok(grid) }
    }

    fn add_points(&mut self, storage: &Storage, piece: Node, field: &str) -> Result<(), String> {
        let array = arrays(piece, "Points").next().ok_or("has no points")?;
        let Array { values, precision: of_points } = storage.read(array)?;
        let points = vectors(&values, components(array)?);
        let of_type = if array.attribute("type") == Some("Float32") { SINGLE_PRECISION } else { 0.0 };

        let array = named(piece, "PointData", field).ok_or_else(|| missing_field(piece, field))?;
        let Array { values, precision } = storage.read(array)?;
        let components = components(array)?;
        if values.len() != components * points.len() {
            return Err(format!("has {} points, but `{field}` has {} numbers", points.len(), values.len()));
        }
        self.field.values.extend(vectors(&values, components));
        // Coordinates are often round numbers, so the field shows better how many digits were written.
        self.precision = self.precision.max(of_points.min(precision)).max(of_type);
        self.field.components = components;
        self.field.precision = self.field.precision.max(precision);
        if !points.as_flattened().iter().all(|x| x.is_finite()) {
            return Err("has a point without a finite position".to_owned());
        }
        self.points.extend(points);
        Ok(())
    }

    fn add_cells(
        &mut self,
        storage: &Storage,
        piece: Node,
        first_point: usize,
        is_before_2_1: bool,
    ) -> Result<(), String> {
        let read = |name: &str| {
            let array = named(piece, "Cells", name).ok_or_else(|| format!("has no array `{name}`"))?;
            Ok::<_, String>(storage.read(array)?.values)
        };
        let [connectivity, ends, types] = [read("connectivity")?, read("offsets")?, read("types")?];
        let points = 0.0..(self.points.len() - first_point) as f64;
        if ends.len() != types.len() || !connectivity.iter().all(|point| points.contains(point)) {
            return Err("has cells that do not match its points".to_owned());
        }
        let connectivity = Vec::from_iter(connectivity.into_iter().map(|point| (first_point + point as usize) as u32));
        let mut start = 0;
        for (end, kind) in ends.into_iter().zip(types) {
            let points = connectivity.get(start..end as usize).ok_or("has `offsets` that do not match its cells")?;
            self.cells.extend(from_vtk(kind as u8, points, is_before_2_1)?);
            start = end as usize;
        }
        Ok(())
    }
}

/// Separates the XML from the appended data, which may be raw bytes that are not valid in XML.
fn split_appended(bytes: &[u8]) -> (String, Appended<'_>) {
    let find = |text: &[u8], within: &[u8]| within.windows(text.len()).position(|window| window == text);
    let Some(start) = find(b"<AppendedData", bytes) else {
        return (String::from_utf8_lossy(bytes).into_owned(), Appended::default());
    };
    let (xml, rest) = bytes.split_at(start);
    let (tag, data) = rest.split_at(find(b"_", rest).map_or(rest.len(), |marker| marker + 1));
    let is_base64 = find(b"base64", tag).is_some();
    let end = find(b"<", data).filter(|_| is_base64).unwrap_or(data.len());
    let appended = Appended { bytes: &data[..end], is_base64, offsets: Vec::new() };
    (String::from_utf8_lossy(xml).into_owned() + "</VTKFile>", appended)
}

fn arrays<'a>(piece: Node<'a, 'a>, section: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    let sections = piece.children().filter(move |child| child.has_tag_name(section));
    sections.flat_map(|section| section.children()).filter(|child| child.has_tag_name("DataArray"))
}

fn named<'a>(piece: Node<'a, 'a>, section: &'static str, name: &str) -> Option<Node<'a, 'a>> {
    arrays(piece, section).find(|array| array.attribute("Name") == Some(name))
}

fn components(array: Node) -> Result<usize, String> {
    let text = array.attribute("NumberOfComponents").unwrap_or("1");
    let count = text.trim().parse().ok().filter(|count| (1..=3).contains(count));
    count.ok_or_else(|| {
        format!(
            "the array `{}` has {text} components, and so is not a vector",
            array.attribute("Name").unwrap_or("Points")
        )
    })
}

fn vectors(values: &[f64], components: usize) -> Vec<[f64; 3]> {
    values.chunks_exact(components).map(|vector| [0, 1, 2].map(|i| vector.get(i).copied().unwrap_or(0.0))).collect()
}

fn missing_field(piece: Node, field: &str) -> String {
    let names = Vec::from_iter(arrays(piece, "PointData").filter_map(|array| array.attribute("Name")));
    if named(piece, "CellData", field).is_some() {
        format!("has `{field}` only as cell data, but its values are needed at the points")
    } else if names.is_empty() {
        "has no point data".to_owned()
    } else {
        format!("has no point data `{field}`; choose another with `--field`: {}", suggest(field, names))
    }
}
