//! Gmsh's mesh files.

mod contents;
mod cursor;
mod focused;
mod format;
mod sections;
mod wedges;

use contents::{Contents, Group, Key};
use rustc_hash::FxHashMap;
use tipfield_algebra::parallel;
use tipfield_input::decode;
use tipfield_results::text::{count, number};
use tipfield_results::{Code, Inferred};

use super::error::invalid;
use super::reorder::tidy;
use super::tolerance::rounding_of;
use super::{Cell, Mesh, MeshError, Repairs, Side, Zone};

/// The most groups that an error lists.
const LISTED_GROUPS: usize = 40;

impl Mesh {
    /// Reads the bytes of an MSH 2.2 or 4.1 file, in text or binary, or of an MSH 4.0 file in text.
    ///
    /// Its physical groups of cells become zones, and the others sides. All are known by name and by number.
    pub fn from_gmsh(bytes: &[u8]) -> Result<Self, MeshError> {
        Self::from_gmsh_with(bytes, Repairs::ALL)
    }

    /// Reads a Gmsh file, and makes only some repairs.
    pub fn from_gmsh_with(bytes: &[u8], repairs: Repairs) -> Result<Self, MeshError> {
        let mut contents = Contents::default();
        // An editor may have saved a text mesh with a byte-order mark, or as UTF-16.
        let reencoded = matches!(bytes, [0xef | 0xfe | 0xff | 0, ..] | [_, 0, ..]).then(|| decode(bytes));
        let bytes = reencoded.as_ref().map_or(bytes, |text| text.as_bytes());
        let mesh = sections::read(bytes, &mut contents).and_then(|()| repaired(&mut contents, repairs));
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

fn repaired(contents: &mut Contents, repairs: Repairs) -> Result<Mesh, MeshError> {
    // The digits must be counted before a repair moves any node.
    let rounding = rounding_of(&contents.nodes, &contents.cells);
    let foci = contents.foci();
    if repairs.tips && !foci.is_empty() {
        contents.collapse(&foci);
    }
    let mut mesh = build(contents, repairs, rounding)?;
    if let Some(first) = foci.first() {
        let at = mesh.location(first.at);
        let radius = foci.iter().map(|focus| focus.radius).fold(0.0, f64::max);
        let closed = if radius > mesh.tolerance() {
            format!("the keyhole there, of radius {}, was closed to a point", number(radius, 2))
        } else {
            "their nodes there were made one".to_owned()
        };
        let others =
            if foci.len() > 1 { format!(" and {}", count(foci.len() - 1, "other place")) } else { String::new() };
        let split = if mesh.is_solid() { ", and every cell was split so that all are hexahedra" } else { "" };
        mesh.change_history(|history| match repairs.tips {
            true => history.inferences.push(Inferred::FocusedTip.stated(format!(
                "cells are focused on {at}{others}, so {closed}{split}; `mesh.repairs: {{tips: false}}` leaves them"
            ))),
            false => history.warnings.push(Code::NoTip.warning(format!(
                "no K can be given at {at}{others}: cells are focused there, and `mesh.repairs` keeps their nodes apart"
            ))),
        });
    }
    Ok(if repairs.rounding { mesh.flattened() } else { mesh })
}

fn build(contents: &Contents, repairs: Repairs, rounding: f64) -> Result<Mesh, MeshError> {
    let of_body: Vec<usize> =
        (0..contents.cells.len()).filter(|&cell| contents.cells[cell].shape.is_solid() == contents.is_solid).collect();
    if of_body.is_empty() {
        invalid!(
            "the file has no triangle or quadrilateral: it is truncated, or was meshed in 1D, or has physical curves \
             but no Physical Surface"
        );
    }
    let nodes: Vec<_> =
        contents.nodes.iter().map(|&[x, y, z]| [x, y, if contents.is_solid { z } else { 0.0 }]).collect();
    let mut cells = parallel::tabulate(of_body.len(), &|cell| contents.cells[of_body[cell]].clone());
    let mut places = vec![0; contents.cells.len()];
    for (cell, place) in of_body.into_iter().zip(tidy(&nodes, &mut cells)) {
        places[cell] = place;
    }
    let in_file: Vec<u32> = cells.iter().flat_map(Cell::nodes).copied().collect();
    let mesh = Mesh::from_outside(nodes, cells, rounding);

    let mut renumbered = vec![None; contents.nodes.len()];
    let height = contents.nodes[in_file[0] as usize][2];
    for (old, new) in in_file.iter().zip(mesh.cells().iter().flat_map(Cell::nodes)) {
        if !contents.is_solid && (contents.nodes[*old as usize][2] - height).abs() > mesh.tolerance() {
            invalid!(
                "this is a surface in 3D: a plane mesh must lie in one plane of constant z, and a solid needs `gmsh -3` and a \
     Physical Volume"
            );
        }
        renumbered[*old as usize] = Some(*new as usize);
    }
    // Raising and revalidating keep the order of the cells, so faces found here stay true.
    let valid = mesh.clone().validated(repairs)?;

    let sides = sides(contents, &mesh, &renumbered);
    let zones = zones(contents, &mesh, &places);
    drop(mesh);
    Ok(valid.with_groups(sides, zones))
}

/// `places` gives the mesh's number of each of the file's cells.
fn zones(contents: &Contents, mesh: &Mesh, places: &[u32]) -> Vec<Zone> {
    let mut zones: Vec<Zone> = Vec::new();
    let is_zone = |(key, group): &(&Key, &Group)| key.dimension == mesh.dimension() as i32 && !group.cells.is_empty();
    for (key, group) in contents.groups.iter().filter(is_zone) {
        let cells = group.cells.iter().map(|&cell| places[cell as usize]);
        match zones.iter_mut().find(|known| group.name.as_ref() == Some(&known.names[0])) {
            Some(known) => known.cells.extend(cells),
            None => zones.push(Zone { names: names(*key, group), cells: cells.collect() }),
        }
    }
    add_plain_names(zones.iter_mut().map(|zone| &mut zone.names).collect());
    zones
}

fn names(key: Key, group: &Group) -> Vec<String> {
    group.name.iter().cloned().chain([key.tag.to_string()]).collect()
}

/// `renumbered` gives the mesh's number of each of the file's nodes.
fn sides(contents: &Contents, mesh: &Mesh, renumbered: &[Option<usize>]) -> Vec<Side> {
    let of_dimension = |dimension: i32| contents.groups.iter().filter(move |(key, _)| key.dimension == dimension);
    let mut sides: Vec<Side> = Vec::new();
    // A number that groups of several dimensions share means that of the highest.
    for (key, group) in (0..mesh.dimension() as i32).rev().flat_map(of_dimension) {
        let mut side = side(*key, group, contents, mesh, renumbered);
        match sides.iter_mut().find(|known| group.name.is_some() && known.names[0] == side.names[0]) {
            Some(known) => {
                known.faces.append(&mut side.faces);
                known.edges.append(&mut side.edges);
                known.points.append(&mut side.points);
                known.flaw = known.flaw.take().or(side.flaw);
            }
            None => sides.push(side),
        }
    }
    for side in &mut sides {
        side.faces.sort_unstable();
        side.faces.dedup();
        side.edges.sort_unstable();
        side.edges.dedup();
    }
    add_plain_names(sides.iter_mut().map(|side| &mut side.names).collect());
    sides
}

fn side(key: Key, group: &Group, contents: &Contents, mesh: &Mesh, renumbered: &[Option<usize>]) -> Side {
    let mut side = Side { names: names(key, group), ..Side::default() };
    if group.members.is_empty() && group.cells.is_empty() {
        let flaw = "has no elements; MSH 2.2 loses its groups under Mesh.SaveAll, so turn that off or save as 4.1";
        side.flaw = Some(flaw.to_owned());
    }
    let faces = group.cells.iter().map(|&cell| contents.cells[cell as usize].corners());
    for corners in group.members.iter().map(|ends| &ends[..]).chain(faces) {
        let count = |side: &Side| side.faces.len() + side.edges.len() + side.points.len();
        let before = count(&side);
        let nodes: Option<Vec<usize>> = corners.iter().map(|&node| renumbered[node as usize]).collect();
        match (key.dimension, nodes.as_deref()) {
            (0, Some(&[node, _])) => side.points.extend(mesh.corners_at(node)),
            (1, Some(&[a, b])) if mesh.is_solid() => side.edges.extend(mesh.edge_between(a.min(b), a.max(b))),
            (_, Some(nodes)) => side.faces.extend(mesh.faces_with(nodes.iter().copied())),
            _ => {}
        }
        if count(&side) == before {
            side.flaw = Some(format!(
                "does not follow {} of the mesh at {}: embed it in the {}",
                if key.dimension == 2 { "faces" } else { "edges" },
                mesh.location(contents.nodes[corners[0] as usize]),
                mesh.kind_of_zone()
            ));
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
