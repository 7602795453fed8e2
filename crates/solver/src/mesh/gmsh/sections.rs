//! The sections of MSH 2.2 and 4.1, as the Gmsh manual lays them out.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use tipfield_input::decode;

use super::cursor::Cursor;
use crate::MeshError;
use crate::element::{MAX_NODES, Shape};
use crate::mesh::Cell;
use crate::mesh::error::invalid;

/// The dimension and the tag of an entity or a physical group.
type Key = (i32, i32);

/// A physical group.
#[derive(Default)]
pub(super) struct Group {
    pub name: Option<String>,
    /// The ends of its lines, or its points each given twice.
    pub members: Vec<[u32; 2]>,
}

/// What a file holds.
#[derive(Default)]
pub(super) struct Contents {
    pub nodes: Vec<[f64; 3]>,
    pub cells: Vec<Cell>,
    pub groups: BTreeMap<Key, Group>,
    index_of_tag: FxHashMap<u64, u32>,
    groups_of_entity: FxHashMap<Key, Vec<i32>>,
}

impl Contents {
    pub fn read(&mut self, bytes: &[u8]) -> Result<(), MeshError> {
        let file = &mut Cursor::new(bytes);
        let mut version = None;
        while let Some(word) = file.word() {
            let Some(name) = word.strip_prefix(b"$").filter(|name| name.len() < 40) else { break };
            file.section = name.escape_ascii().to_string();
            file.line();
            match (name, version) {
                (b"MeshFormat", _) => version = Some(format(file)?),
                (b"PhysicalNames", Some(_)) => self.names(file)?,
                (b"Entities", Some(4)) => self.entities(file)?,
                (b"Nodes", Some(2)) => self.nodes_v2(file, false)?,
                (b"ParametricNodes", Some(2)) => self.nodes_v2(file, true)?,
                (b"Nodes", Some(4)) => self.nodes_v4(file)?,
                (b"Elements", Some(2)) => self.elements_v2(file)?,
                (b"Elements", Some(4)) => self.elements_v4(file)?,
                (b"PartitionedEntities", _) => invalid!("the mesh is partitioned: save it in one part"),
                _ => file.skip_section()?,
            }
            file.end_section()?;
        }
        if version.is_none() {
            invalid!("this is not a Gmsh mesh, which begins with $MeshFormat; a .geo file must be meshed first");
        }
        Ok(())
    }

    fn names(&mut self, file: &mut Cursor) -> Result<(), MeshError> {
        for _ in 0..file.text::<u64>()? {
            let key = (file.text()?, file.text()?);
            self.groups.entry(key).or_default().name = Some(decode(file.line()).trim_matches('"').to_owned());
        }
        Ok(())
    }

    fn entities(&mut self, file: &mut Cursor) -> Result<(), MeshError> {
        for (count, dimension) in file.list(4, Cursor::size)?.into_iter().zip(0..) {
            for _ in 0..count {
                let tag = file.int()?;
                file.list(if dimension == 0 { 3 } else { 6 }, Cursor::float)?;
                let groups = file.size()?;
                self.groups_of_entity.insert((dimension, tag), file.list(groups, Cursor::int)?);
                let bounds = if dimension == 0 { 0 } else { file.size()? };
                file.list(bounds, Cursor::int)?;
            }
        }
        Ok(())
    }

    fn node(&mut self, file: &mut Cursor, tag: u64) -> Result<(), MeshError> {
        let position = [file.float()?, file.float()?, file.float()?];
        if !position.iter().all(|value| value.is_finite()) {
            return Err(file.fault(format!("node {tag} has no finite position")));
        }
        if self.index_of_tag.insert(tag, self.nodes.len() as u32).is_some() {
            return Err(file.fault(format!("node {tag} is given twice")));
        }
        self.nodes.push(position);
        Ok(())
    }

    fn nodes_v2(&mut self, file: &mut Cursor, parametric: bool) -> Result<(), MeshError> {
        let count: u64 = file.text()?;
        file.line();
        for _ in 0..count {
            let tag = file.size()?;
            self.node(file, tag)?;
            if parametric {
                let (dimension, _entity) = (file.int()?, file.int()?);
                file.list(dimension.unsigned_abs() as u64 % 3, Cursor::float)?;
            }
        }
        Ok(())
    }

    fn nodes_v4(&mut self, file: &mut Cursor) -> Result<(), MeshError> {
        for _ in 0..file.list(4, Cursor::size)?[0] {
            let (dimension, _entity, parametric, count) = (file.int()?, file.int()?, file.int()?, file.size()?);
            for tag in file.list(count, Cursor::size)? {
                self.node(file, tag)?;
                file.list(if parametric == 0 { 0 } else { dimension.unsigned_abs().into() }, Cursor::float)?;
            }
        }
        Ok(())
    }

    fn elements_v2(&mut self, file: &mut Cursor) -> Result<(), MeshError> {
        let mut left: u64 = file.text()?;
        file.line();
        while left > 0 {
            // A binary file states the type once for a block, and a text file once for each element.
            let block = if file.binary { Some((file.int()?, file.size()?, file.size()?)) } else { None };
            let count = block.map_or(1, |(_, count, _)| count);
            left = left.checked_sub(count).ok_or_else(|| file.fault("the section holds more than its count says"))?;
            for _ in 0..count {
                file.size()?;
                let (kind, tags) = match block {
                    Some((kind, _, tags)) => (kind, tags),
                    None => (file.int()?, file.size()?),
                };
                let tags = file.list(tags, Cursor::int)?;
                self.element(file, kind, &tags[..tags.len().min(1)])?;
            }
        }
        Ok(())
    }

    fn elements_v4(&mut self, file: &mut Cursor) -> Result<(), MeshError> {
        for _ in 0..file.list(4, Cursor::size)?[0] {
            let (entity, kind, count) = ((file.int()?, file.int()?), file.int()?, file.size()?);
            let groups = self.groups_of_entity.get(&entity).cloned().unwrap_or_default();
            for _ in 0..count {
                file.size()?;
                self.element(file, kind, &groups)?;
            }
        }
        Ok(())
    }

    /// Reads the nodes of one element of Gmsh's type `kind`.
    fn element(&mut self, file: &mut Cursor, kind: i32, groups: &[i32]) -> Result<(), MeshError> {
        let shape = [2, 9, 3, 16, 10].iter().position(|&known| known == kind).map(|index| Shape::ALL[index]);
        let count = match (shape, kind) {
            (Some(shape), _) => shape.nodes(),
            (_, 15) => 1,
            (_, 1) => 2,
            (_, 8) => 3,
            (_, 4..=7 | 11..=14 | 17..=19 | 29..=33) => {
                invalid!("this is a 3D mesh, and tipfield solves plane problems: mesh a surface with `gmsh -2`")
            }
            _ => invalid!("element type {kind} is not supported: use triangles and quadrilaterals of order 1 or 2"),
        };
        let mut nodes = [0; MAX_NODES];
        for node in &mut nodes[..count] {
            let tag = file.size()?;
            *node = *self
                .index_of_tag
                .get(&tag)
                .ok_or_else(|| file.fault(format!("an element uses node {tag}, which the file lacks")))?;
        }
        if let Some(shape) = shape {
            self.cells.push(Cell::new(shape, nodes));
            return Ok(());
        }
        let (dimension, ends) = if count == 1 { (0, [nodes[0]; 2]) } else { (1, [nodes[0], nodes[1]]) };
        // A negative tag only reverses the entity, and zero stands for no group.
        for group in groups.iter().filter(|&&group| group != 0) {
            self.groups.entry((dimension, group.saturating_abs())).or_default().members.push(ends);
        }
        Ok(())
    }
}

/// Sets the cursor's mode, and returns the major version.
fn format(file: &mut Cursor) -> Result<u8, MeshError> {
    let (version, binary, size_bytes): (f64, u8, usize) = (file.text()?, file.text()?, file.text()?);
    if !((2.0..=2.2).contains(&version) || version == 4.1) || ![4, 8].contains(&size_bytes) {
        invalid!(
            "MSH {version} with words of {size_bytes} bytes is not supported: save the mesh as version 4.1 or 2.2"
        );
    }
    file.line();
    (file.binary, file.size_bytes) = (binary != 0, if version == 4.1 { size_bytes } else { 4 });
    if file.binary {
        file.big_endian = file.int()? != 1;
    }
    Ok(version as u8)
}
