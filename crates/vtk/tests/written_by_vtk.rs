//! Files from VTK's own writer, which `data/make.py` made.

use std::path::Path;

use tipfield_mesh::Mesh;
use tipfield_mesh::geometry::{distance, mean};
use tipfield_vtk::Grid;

fn files(prefix: &str) -> Vec<(String, Vec<u8>)> {
    let entries = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").read_dir().unwrap().map(Result::unwrap);
    let named = entries.map(|entry| (entry.file_name().into_string().unwrap(), std::fs::read(entry.path()).unwrap()));
    named.filter(|(name, _)| name.starts_with(prefix)).collect()
}

#[test]
fn every_encoding_and_every_cell_gives_the_same_field_on_a_valid_mesh() {
    let [cells, encodings] = ["cell-", "encoding-"].map(files);
    assert_eq!([cells.len(), encodings.len()], [14, 9]);
    for (name, bytes) in cells.into_iter().chain(encodings) {
        let grid = Grid::read(&bytes, "displacement").unwrap_or_else(|error| panic!("{name}: {error}"));
        for (&[x, y, z], value) in grid.points.iter().zip(&grid.field.values) {
            assert!(distance(*value, [x + 2.0 * y, y * y, z - x]) < 1e-12, "{name}");
        }
        // The cells have straight edges, so each node is the mean of the corners that it lies between.
        for cell in &grid.cells {
            for local in 0..cell.shape.nodes() {
                let corners = cell.nodes_at(cell.shape.corners_of_node(local)).map(|corner| grid.points[corner]);
                assert!(distance(grid.points[cell.nodes()[local] as usize], mean(corners)) < 1e-12, "{name}: {local}");
            }
        }
        assert_eq!(Mesh::from_cells(grid.points, grid.cells).unwrap().bounds()[1][..2], [2.0, 1.0], "{name}");
    }
}

#[test]
fn a_damaged_file_gives_an_error_or_a_grid_but_no_panic() {
    for (name, bytes) in files("encoding-") {
        assert!(Grid::read(&bytes[..bytes.len() * 3 / 4], "displacement").is_err(), "{name}");
        for position in (0..bytes.len()).step_by(3) {
            let mut damaged = bytes.clone();
            damaged[position] = if damaged[position] == b'9' { b'A' } else { b'9' };
            let _ = Grid::read(&damaged, "displacement");
        }
    }
}

#[test]
fn the_precision_of_text_is_that_of_its_longest_number() {
    let text = String::from_utf8(files("encoding-text").remove(0).1).unwrap();
    let start = text.find("Name=\"displacement\"").unwrap();
    let precision = |first_value: &str| {
        let edited = text[..start].to_owned() + &text[start..].replacen(" 0 0 0 ", &format!(" {first_value} 0 0 "), 1);
        Grid::read(edited.as_bytes(), "displacement").unwrap().field.precision
    };
    assert!((precision("-1.2345678e-03") / 5e-8 - 1.0).abs() < 1e-9);
    assert!(precision("0.0012345678901234567") < 1e-15);
    assert!(Grid::read(text.as_bytes(), "u").err().unwrap().contains("displacement"));
}
