//! `mesh:`

use tipfield_input::limits::{MESH_BYTES, UNKNOWNS};
use tipfield_input::{Diagnostic, Entry, Place, Table};
use tipfield_laws::Hypothesis;
use tipfield_mesh::geometry::in_plane;
use tipfield_mesh::{Block, Mesh, MeshError, Point, Repairs};
use tipfield_results::{Code, Warning};

use super::{Origin, Reader};
use crate::memory::{self, Size};

const MAX_LEVELS: usize = 12;

/// The coarsest mesh of a case, and how the others follow from it.
#[derive(Clone)]
pub struct Meshing {
    source: Source,
    pub cracked: Mesh,
    pub order: usize,
    pub levels: usize,
    pub warnings: Vec<Warning>,
    pub place: Place,
    size: Size,
}

/// What gives the mesh before its cracks were cut. That of a block is seldom needed again, and is not kept.
#[derive(Clone)]
enum Source {
    Block(Block),
    File(Mesh),
}

impl Meshing {
    /// The coarsest mesh before its cracks were cut.
    pub fn whole(&self) -> Result<Mesh, Diagnostic> {
        match &self.source {
            Source::Block(block) => block.mesh().map_err(|error| self.place.error(error)),
            Source::File(mesh) => Ok(mesh.clone()),
        }
    }

    /// The mesh of each level. Linear cells are refined first and raised after, which gives multigrid cheap levels.
    pub fn refine(&self, coarsest: &Mesh) -> Result<Vec<Mesh>, Diagnostic> {
        self.refine_to(coarsest, self.levels - 1)
    }

    /// The same, up to the level `finest`.
    pub fn refine_to(&self, coarsest: &Mesh, finest: usize) -> Result<Vec<Mesh>, Diagnostic> {
        let mut meshes = Vec::new();
        let mut mesh = coarsest.clone();
        for level in 0..=finest {
            if level > 0 {
                mesh = mesh.refined().map_err(|error| self.place.error(error))?;
            }
            let raised = if self.order == 2 { mesh.raised() } else { Ok(mesh.clone()) };
            meshes.push(raised.map_err(|error| self.place.error(error))?);
        }
        Ok(meshes)
    }

    /// About how many unknowns a level has.
    pub fn unknowns(&self, level: usize) -> f64 {
        self.cracked.unknowns_after(level, self.order)
    }

    pub fn size(&self, level: usize) -> Size {
        Size { refinements: level, ..self.size }
    }
}

/// With as many coordinates as the mesh has.
pub(crate) fn point(entry: &Entry, mesh: &Mesh) -> Result<Point, Diagnostic> {
    if mesh.is_solid() { entry.triple(Entry::number) } else { entry.pair(Entry::number).map(in_plane) }
}

pub(crate) fn read(
    entry: &Entry,
    hypothesis: Hypothesis,
    origin: &Origin,
    reader: &mut Reader,
) -> Result<Meshing, Diagnostic> {
    let table = entry.table(&["rectangle", "box", "file", "repairs", "cracks", "sides", "order", "levels"])?;
    let stated_order = table.optional("order", |entry| entry.count(1..=2))?;
    let order = stated_order.unwrap_or(1);
    let levels = table.optional("levels", |entry| entry.count(1..=MAX_LEVELS))?.unwrap_or(1);
    if let (Some(repairs), None) = (table.get("repairs"), table.get("file")) {
        return Err(repairs.key_place().error("is for a mesh from a `file`").help("remove it"));
    }
    let growth = Growth { table: &table, order, levels };
    let Coarsest { source, whole, size } = match table.one_of(["rectangle", "box", "file"])? {
        ("box", entry) => cuboid(entry, growth)?,
        ("file", entry) => file(entry, growth, hypothesis, origin, reader)?,
        (_, entry) => rectangle(entry, growth)?,
    };
    let mut warnings = Vec::new();
    if stated_order == Some(1) && whole.order() == 2 {
        warnings.push(Code::OrderIgnored.warning("`order` is 1, and the file's quadratic cells stay quadratic"));
    }
    warnings.extend(whole.warnings());

    let mut cracked = whole;
    for crack in table.list("cracks")? {
        cracked = cut(&cracked, &crack)?;
    }
    for (name, side) in table.named("sides")? {
        cracked = with_side(&cracked, name, &side)?;
    }
    Ok(Meshing { order: size.order, source, cracked, levels, warnings, place: entry.place(), size })
}

/// What `mesh:` makes of its coarsest cells.
#[derive(Clone, Copy)]
struct Growth<'a> {
    table: &'a Table<'a>,
    order: usize,
    levels: usize,
}

impl Growth<'_> {
    /// `linear` counts the unknowns of the cells that `source` gives. The key that passes the limit gets the blame.
    fn check(self, linear: f64, dimension: usize, source: &Entry) -> Result<(), Diagnostic> {
        let raised = linear * self.order.pow(dimension as u32) as f64;
        let refined = raised * 2f64.powi((dimension * (self.levels - 1)) as i32);
        for (unknowns, key) in [(linear, None), (raised, self.table.get("order")), (refined, self.table.get("levels"))]
        {
            if unknowns > UNKNOWNS as f64 {
                let error = key.unwrap_or(source).error(MeshError::TooLarge(unknowns));
                return Err(error.help("use fewer `cells` or `levels`"));
            }
        }
        Ok(())
    }
}

/// The coarsest mesh, before its cracks are cut.
struct Coarsest {
    source: Source,
    whole: Mesh,
    size: Size,
}

/// Refuses a mesh on which not even the leanest solve would fit. Which levels are to be solved, and by which method, is
/// weighed when the case is run.
fn check_memory(size: Size, source: &Entry) -> Result<(), Diagnostic> {
    memory::check(size.least_need()).map_err(|shortage| shortage.at(&source.place()))
}

fn file(
    entry: &Entry,
    growth: Growth,
    hypothesis: Hypothesis,
    origin: &Origin,
    reader: &mut Reader,
) -> Result<Coarsest, Diagnostic> {
    let path = origin.beside(entry.text()?);
    let bytes = reader.bytes(entry.text()?, path.read(MESH_BYTES).map_err(|error| entry.error(error))?);
    let repairs = repairs(growth.table)?;
    let mut whole = Mesh::from_gmsh_with(bytes, repairs).map_err(|error| entry.error(format!("{path}: {error}")))?;
    if hypothesis == Hypothesis::Axisymmetric && !whole.is_solid() {
        whole = whole.revolved(repairs);
    }
    let order = whole.order().max(growth.order);
    Growth { order, ..growth }.check(whole.dimension() as f64 * whole.inner_corners(), whole.dimension(), entry)?;
    let size = Size::of_mesh(&whole, order);
    check_memory(size, entry)?;
    Ok(Coarsest { source: Source::File(whole.clone()), whole, size })
}

fn repairs(mesh: &Table) -> Result<Repairs, Diagnostic> {
    let Some(table) = mesh.optional("repairs", |entry| entry.table(&["rounding", "mouths", "tips", "axis"]))? else {
        return Ok(Repairs::ALL);
    };
    let is_made = |key: &str| Ok::<_, Diagnostic>(table.optional(key, Entry::flag)?.unwrap_or(true));
    Ok(Repairs {
        rounding: is_made("rounding")?,
        mouths: is_made("mouths")?,
        tips: is_made("tips")?,
        axis: is_made("axis")?,
    })
}

const BLOCK_KEYS: [&str; 5] = ["size", "cells", "shape", "grading", "distortion"];
const GRADING_KEYS: [&str; 2] = ["toward", "power"];

fn rectangle(entry: &Entry, growth: Growth) -> Result<Coarsest, Diagnostic> {
    let table = entry.table(&BLOCK_KEYS)?;
    let cells = table.required("cells")?.pair(|entry| entry.count(1..=UNKNOWNS))?;
    let mut block = Block::new(table.required("size")?.pair(Entry::positive)?, cells);
    if let Some(grading) = table.optional("grading", |entry| entry.table(&GRADING_KEYS))? {
        let toward = in_plane(grading.required("toward")?.pair(Entry::number)?);
        block = block.graded(toward, [grading.required("power")?.number()?; 3]);
    }
    meshed(block, &cells, ["quadrilateral", "triangle"], &table, entry, growth)
}

fn cuboid(entry: &Entry, growth: Growth) -> Result<Coarsest, Diagnostic> {
    let table = entry.table(&BLOCK_KEYS)?;
    let cells = table.required("cells")?.triple(|entry| entry.count(1..=UNKNOWNS))?;
    let mut block = Block::new(table.required("size")?.triple(Entry::positive)?, cells);
    if let Some(grading) = table.optional("grading", |entry| entry.table(&GRADING_KEYS))? {
        let power = grading.required("power")?;
        let powers = if power.is_text() { [power.number()?; 3] } else { power.triple(Entry::number)? };
        block = block.graded(grading.required("toward")?.triple(Entry::number)?, powers);
    }
    meshed(block, &cells, ["hexahedron", "tetrahedron"], &table, entry, growth)
}

/// `shapes` are the names of a whole cell of the grid and of a simplex.
fn meshed(
    mut block: Block,
    cells: &[usize],
    shapes: [&str; 2],
    table: &Table,
    entry: &Entry,
    growth: Growth,
) -> Result<Coarsest, Diagnostic> {
    let nodes: f64 = cells.iter().map(|count| (count + 1) as f64).product();
    growth.check(cells.len() as f64 * nodes, cells.len(), table.required("cells")?)?;
    let has_simplices =
        table.optional("shape", |entry| entry.choice(&[(shapes[0], false), (shapes[1], true)]))? == Some(true);
    if has_simplices {
        block = block.simplices();
    }
    let distortion = table.optional("distortion", Entry::number)?.unwrap_or(0.0);
    let size = Size { is_grid: distortion == 0.0, has_simplices, ..Size::of_grid(cells, growth.order) };
    check_memory(size, table.required("cells")?)?;
    let block = block.distorted(distortion);
    let whole = block.mesh().map_err(|error| entry.error(error))?;
    Ok(Coarsest { source: Source::Block(block), whole, size })
}

fn with_side(mesh: &Mesh, name: &str, entry: &Entry) -> Result<Mesh, Diagnostic> {
    let named = if entry.table(&["at", "from", "to"])?.one_of(["at", "from"])?.0 == "at" {
        mesh.with_point(name, point(entry.table(&["at"])?.required("at")?, mesh)?)
    } else {
        let table = entry.table(&["from", "to"])?;
        mesh.with_segment(name, point(table.required("from")?, mesh)?, point(table.required("to")?, mesh)?)
    };
    named.map_err(|error| entry.error(error))
}

fn cut(mesh: &Mesh, entry: &Entry) -> Result<Mesh, Diagnostic> {
    let kind = mesh.kind_of_side();
    if entry.table(&[kind, "from", "to", "name"])?.one_of([kind, "from"])?.0 == kind {
        let table = entry.table(&[kind])?;
        let side = table.required(kind)?;
        return mesh.cut_along(side.text()?).map_err(|error| side.error(error));
    }
    let table = entry.table(&["from", "to", "name"])?;
    let from = point(table.required("from")?, mesh)?;
    let to = point(table.required("to")?, mesh)?;
    let cut = mesh.cut_named(from, to, table.optional("name", Entry::text)?);
    cut.map_err(|error| entry.error(error).help("a crack is never moved to fit: change its ends, or the mesh"))
}
