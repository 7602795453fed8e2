//! The data of a diffusion problem on a mesh: its conductivity, its Dirichlet values and its load vector.
//!
//! Each error is the cause of a [`ProblemError::Field`](crate::ProblemError).

use std::collections::BTreeMap;

use tipfield_algebra::parallel;
use tipfield_fem::{DiffusionForm, EvaluationPoint, LoadVector, Profile, RegionMap, SurfaceLoad, SurfaceSample};
use tipfield_mesh::element::gauss_legendre;
use tipfield_mesh::{CellPoint, Mesh};

use crate::dirichlet::conflict_tolerance;
use crate::equations::EDGE_POINTS;
use crate::problem::{Diffusion, ScalarCondition};

const CELLS_PER_TASK: usize = 1024;
const NEEDS_A_VALUE: &str = "nothing sets its level: give it a `value` on some side of each piece of the body";

/// Rejects a conductivity that is not above zero at a Gauss point, or just inside a corner of a cell.
pub(super) fn check_conductivity(form: &DiffusionForm, mesh: &Mesh) -> Result<(), String> {
    let check_cell = |cell: usize| {
        let conductivity = &form.conductivities[form.region_map.region_of(cell)];
        if conductivity.is_uniform() {
            return check_range(conductivity.at(&EvaluationPoint::default()));
        }
        let gauss_points = form.rules[mesh.cells()[cell].shape].points.iter();
        let spots = gauss_points.map(|&reference| form.region_map.point(CellPoint { cell, reference }));
        for spot in spots.chain(form.region_map.points_inside_corners(cell)) {
            check_range(conductivity.at(&spot)).map_err(|cause| format!("{cause} at {}", mesh.location(spot.at)))?;
        }
        Ok(())
    };
    parallel::try_for_each(parallel::ranges(mesh.cells().len(), CELLS_PER_TASK), |mut cells| {
        cells.try_for_each(check_cell)
    })
}

fn check_range(conductivity: f64) -> Result<(), String> {
    if !conductivity.is_finite() {
        Err(format!("`conductivity` must be finite, and is {conductivity}"))
    } else if conductivity <= 0.0 {
        Err(format!("`conductivity` must be above 0, and is {conductivity}"))
    } else {
        Ok(())
    }
}

/// A value that a Dirichlet condition prescribes at a node.
#[derive(Clone, Copy)]
struct Prescribed<'a> {
    node: usize,
    value: f64,
    side: &'a str,
}

/// The prescribed value at each node that has one. Every connected component of the mesh needs such a node.
pub(super) fn dirichlet_values(
    diffusion: &Diffusion,
    mesh: &Mesh,
    atlas: &RegionMap,
) -> Result<BTreeMap<usize, f64>, String> {
    let mut all = Vec::new();
    for (place, condition) in &diffusion.conditions {
        let ScalarCondition::Value(profile) = condition else { continue };
        let (name, side) = place.resolve(mesh, atlas).map_err(|error| error.to_string())?;
        for (cell, local) in side.local_nodes(mesh) {
            let (node, site) = mesh.node_and_cell_point(cell, local);
            let spot = atlas.point(site);
            let value = mesh.value_at_node(node, |at| profile.at(&spot.with_position(at)));
            if !value.is_finite() {
                return Err(format!("{} is not finite at {}", diffusion.name, mesh.location_of(node)));
            }
            all.push(Prescribed { node, value, side: name });
        }
    }
    let tolerance = conflict_tolerance(mesh, all.iter().map(|own| own.value.abs()).fold(0.0, f64::max));
    let mut by_node = BTreeMap::new();
    for own @ Prescribed { node, value, side } in all {
        let first = by_node.entry(node).or_insert(own);
        if (first.value - value).abs() > tolerance {
            return Err(format!(
                "conflicting conditions at {}: `{}` sets {} = {}, and `{side}` sets {value}",
                mesh.location_of(node),
                first.side,
                diffusion.name,
                first.value
            ));
        }
    }
    let is_constrained =
        |piece: usize| mesh.connected_components()[piece].iter().any(|&node| by_node.contains_key(&(node as usize)));
    if !(0..mesh.connected_components().count()).all(is_constrained) {
        return Err(NEEDS_A_VALUE.to_owned());
    }
    Ok(by_node.into_values().map(|own| (own.node, own.value)).collect())
}

/// The nodal loads of the source and of the Neumann conditions.
pub(super) fn load_vector(diffusion: &Diffusion, form: &DiffusionForm, mesh: &Mesh) -> Result<Vec<[f64; 1]>, String> {
    let mut loads = LoadVector::zero(form.region_map, form.coordinates);
    if !is_zero(&diffusion.source) {
        let source = |spots: &[EvaluationPoint]| spots.iter().map(|spot| [diffusion.source.at(spot)]).collect();
        loads.add_over_cells(form.rules, &source).map_err(|at| format!("its source is not finite at {at}"))?;
    }
    let rule = gauss_legendre(EDGE_POINTS);
    let check = |SurfaceSample { at, density: [flux], .. }: SurfaceSample<1>| {
        if flux.is_finite() { Ok(()) } else { Err(format!("the flux is not finite at {at}")) }
    };
    for (place, condition) in &diffusion.conditions {
        let flux = match condition {
            ScalarCondition::Value(_) => continue,
            ScalarCondition::Flux(flux) => {
                SurfaceLoad { density: &|spot, _| [flux.at(spot)], may_jump: !flux.is_uniform(), is_shared: true }
            }
            ScalarCondition::ExactFlux(flux) => {
                SurfaceLoad { density: &|spot, normal| [flux(spot, normal)], may_jump: false, is_shared: false }
            }
        };
        let (name, side) = place.resolve(mesh, form.region_map).map_err(|error| error.to_string())?;
        if !side.has_only_faces() {
            let [has, needs] = [side.lower_dimensional_kind(), mesh.boundary_set_kind()];
            return Err(format!("`{name}` holds a {has}, and a flux needs a {needs}"));
        }
        for face in side.faces {
            loads.add_over_face(face, &rule, &flux, &check)?;
        }
    }
    Ok(loads.values)
}

fn is_zero(profile: &Profile) -> bool {
    profile.is_uniform() && profile.at(&EvaluationPoint::default()) == 0.0
}
