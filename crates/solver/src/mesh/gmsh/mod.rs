//! Gmsh's mesh files.

mod contents;
mod cursor;
mod format;
mod sections;

use contents::{Contents, Group, Key};
use rustc_hash::FxHashMap;
use tipfield_input::decode;

use super::error::invalid;
use super::validate::tidy;
use super::{Mesh, MeshError, Parts, Side, Surface};
use crate::geometry::show;

/// A node within this share of the body from its plane lies in it.
const IN_PLANE: f64 = 1e-9;
/// The most groups that an error lists.
const LISTED_GROUPS: usize = 40;

impl Mesh {
    /// Reads the bytes of an MSH 2.2 or 4.1 file, in text or binary, or of an MSH 4.0 file in text.
    ///
    /// Its physical curves and points become sides. They and its physical surfaces are known by name and by number.
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        let mut contents = Contents::default();
        // An editor may have saved a text mesh with a byte-order mark, or as UTF-16.
        let reencoded = matches!(bytes, [0xef | 0xfe | 0xff | 0, ..] | [_, 0, ..]).then(|| decode(bytes));
        let bytes = reencoded.as_ref().map_or(bytes, |text| text.as_bytes());
        let mesh = sections::read(bytes, &mut contents).and_then(|()| build(&mut contents));
        mesh.map_err(|error| with_groups(error, &contents))
    }
}

fn with_groups(error: MeshError, contents: &Contents) -> MeshError {
    let mut names = Vec::new();
    for (key, group) in contents.groups.iter().take(LISTED_GROUPS) {
        names.push(format!("`{}`", group.name.clone().unwrap_or(key.tag.to_string())));
    }
    if names.is_empty() { error } else { MeshError::Invalid(format!("{error} (its groups are {})", names.join(", "))) }
}

fn build(contents: &mut Contents) -> Result<Mesh, MeshError> {
    let mut cells = std::mem::take(&mut contents.cells);
    if cells.is_empty() {
        invalid!(
            "the file has no triangle or quadrilateral: it is truncated, or was meshed in 1D, or has physical curves \
             but no Physical Surface"
        );
    }
    let nodes: Vec<_> = contents.nodes.iter().map(|&[x, y, _]| [x, y]).collect();
    let places = tidy(&nodes, &mut cells);
    let mesh = Mesh::new(Parts { nodes, cells: cells.clone(), ..Parts::default() });

    let mut renumbered = vec![None; contents.nodes.len()];
    let height = contents.nodes[cells[0].nodes[0] as usize][2];
    for (old, new) in cells.iter().zip(mesh.cells()).flat_map(|(old, new)| old.nodes().iter().zip(new.nodes())) {
        if (contents.nodes[*old as usize][2] - height).abs() > IN_PLANE * mesh.size() {
            invalid!("this is a 3D mesh: its cells must lie in one plane of constant z");
        }
        renumbered[*old as usize] = Some(*new as usize);
    }
    // Raising and revalidating keep the order of the cells, so faces found here stay true.
    let valid = mesh.clone().validated()?;

    let sides = sides(contents, &mesh, &renumbered);
    Ok(Mesh::new(Parts { sides, surfaces: surfaces(contents, &places), ..valid.0.parts.clone() }))
}

/// `places` gives the mesh's number of each of the file's cells.
fn surfaces(contents: &Contents, places: &[u32]) -> Vec<Surface> {
    let mut surfaces: Vec<Surface> = Vec::new();
    for (key, group) in contents.groups.iter().filter(|(_, group)| !group.cells.is_empty()) {
        let cells = group.cells.iter().map(|&cell| places[cell as usize]);
        match surfaces.iter_mut().find(|known| group.name.as_ref() == Some(&known.names[0])) {
            Some(known) => known.cells.extend(cells),
            None => surfaces.push(Surface { names: names(*key, group), cells: cells.collect() }),
        }
    }
    add_plain_names(surfaces.iter_mut().map(|surface| &mut surface.names).collect());
    surfaces
}

fn names(key: Key, group: &Group) -> Vec<String> {
    group.name.iter().cloned().chain([key.tag.to_string()]).collect()
}

/// `renumbered` gives the mesh's number of each of the file's nodes.
fn sides(contents: &Contents, mesh: &Mesh, renumbered: &[Option<usize>]) -> Vec<Side> {
    let of_dimension = |dimension: i32| contents.groups.iter().filter(move |(key, _)| key.dimension == dimension);
    let mut sides: Vec<Side> = Vec::new();
    // Curves come first, so that a number which a curve and a point share means the curve.
    for (key, group) in of_dimension(1).chain(of_dimension(0)) {
        let mut side = side(*key, group, contents, mesh, renumbered);
        match sides.iter_mut().find(|known| group.name.is_some() && known.names[0] == side.names[0]) {
            Some(known) => {
                known.faces.append(&mut side.faces);
                known.points.append(&mut side.points);
                known.flaw = known.flaw.take().or(side.flaw);
            }
            None => sides.push(side),
        }
    }
    for side in &mut sides {
        side.faces.sort_unstable();
        side.faces.dedup();
    }
    add_plain_names(sides.iter_mut().map(|side| &mut side.names).collect());
    sides
}

fn side(key: Key, group: &Group, contents: &Contents, mesh: &Mesh, renumbered: &[Option<usize>]) -> Side {
    let mut side = Side { names: names(key, group), ..Side::default() };
    if group.members.is_empty() {
        let flaw = "has no elements; MSH 2.2 loses its groups under Mesh.SaveAll, so turn that off or save as 4.1";
        side.flaw = Some(flaw.to_owned());
    }
    for ends in &group.members {
        let before = side.faces.len() + side.points.len();
        match ends.map(|node| renumbered[node as usize]) {
            [Some(node), _] if key.dimension == 0 => side.points.extend(mesh.faces_from(node)),
            [Some(a), Some(b)] => side.faces.extend(mesh.faces_between(a, b).chain(mesh.faces_between(b, a))),
            _ => {}
        }
        if side.faces.len() + side.points.len() == before {
            let [x, y, _] = contents.nodes[ends[0] as usize];
            side.flaw = Some(format!("does not follow edges of the mesh at {}: embed it in the surface", show([x, y])));
        }
    }
    side
}

/// A case drops the blanks around a name, and reads a no-break space as a space. Each group answers to that form of
/// its name too, unless another would.
fn add_plain_names(of_groups: Vec<&mut Vec<String>>) {
    let plain = |name: &str| name.trim().replace('\u{a0}', " ");
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    for name in of_groups.iter().flat_map(|names| names.iter()) {
        *uses.entry(plain(name)).or_default() += 1;
    }
    for names in of_groups {
        let name = plain(&names[0]);
        if name != names[0] && uses[&name] == 1 {
            names.push(name);
        }
    }
}
