//! The data of a diffusion problem on a mesh: its conductivity, its initial and Dirichlet values, and its load vector.
//!
//! The errors of this module are messages, which become the cause of a [`ProblemError::Field`](crate::ProblemError).

use std::collections::BTreeMap;

use tipfield_algebra::parallel;
use tipfield_fem::{Coordinates, EvaluationPoint, LoadVector, RegionMap, SurfaceLoad, SurfaceSample};
use tipfield_mesh::element::{QuadratureRules, gauss_legendre};
use tipfield_mesh::{CellPoint, FieldSpace};

use crate::dirichlet::conflict_tolerance;
use crate::equations::EDGE_POINTS;
use crate::problem::{Diffusion, ScalarCondition};

const CELLS_PER_TASK: usize = 1024;

/// Rejects a conductivity that is not above zero at a Gauss point, or just inside a corner of a cell. A conductivity that
/// depends on more than the `known_fields` is checked only during the solve.
pub(super) fn check_conductivity(
    diffusion: &Diffusion,
    known_fields: usize,
    region_map: &RegionMap,
    rules: &QuadratureRules,
) -> Result<(), String> {
    let mesh = &region_map.mesh;
    let conductivities = &diffusion.coefficients.conductivities;
    let is_unknown = Vec::from_iter(conductivities.iter().map(|field| field.formula().uses_field_from(known_fields)));
    let check_cell = |cell: usize| {
        let conductivity = &conductivities[region_map.region_of(cell)];
        if !conductivity.formula().varies() {
            return check_range(conductivity.at([0.0; 3]));
        } else if is_unknown[region_map.region_of(cell)] {
            return Ok(());
        }
        let gauss_points = rules[mesh.cells()[cell].shape].points.iter();
        let points = gauss_points.map(|&reference| region_map.point(CellPoint { cell, reference }));
        for point in points.chain(region_map.points_inside_corners(cell)) {
            check_range(conductivity.at_with(point.at, &point.fields))
                .map_err(|cause| format!("{cause} at {}", mesh.location(point.at)))?;
        }
        Ok(())
    };
    if conductivities
        .iter()
        .all(|conductivity| !conductivity.formula().varies() && check_range(conductivity.at([0.0; 3])).is_ok())
    {
        return Ok(());
    }
    parallel::try_for_each(parallel::ranges(mesh.cells().len(), CELLS_PER_TASK), |mut cells| {
        cells.try_for_each(check_cell)
    })
}

fn check_range(conductivity: f64) -> Result<(), String> {
    if !conductivity.is_finite() {
        Err(format!("`conductivity` must be finite, but is {conductivity}"))
    } else if conductivity <= 0.0 {
        Err(format!("`conductivity` must be above 0, but is {conductivity}"))
    } else {
        Ok(())
    }
}

/// The initial value of each unknown.
pub(crate) fn initial_values(
    diffusion: &Diffusion,
    space: FieldSpace,
    region_map: &RegionMap,
) -> Result<Vec<f64>, String> {
    let mesh = &region_map.mesh;
    mesh.cells_at_nodes();
    let values = match diffusion.initial.is_uniform() {
        true => vec![diffusion.initial.at(&EvaluationPoint::default()); space.unknowns()],
        false => parallel::tabulate(space.unknowns(), &|unknown| {
            let node = space.node_of(unknown);
            let point = region_map.point(mesh.cell_point_of(node));
            mesh.value_at_node(node, |at| diffusion.initial.at(&point.with_position(at)))
        }),
    };
    match values.iter().position(|value| !value.is_finite()) {
        Some(unknown) => Err(format!("`initial` is not finite at {}", mesh.location_of(space.node_of(unknown)))),
        None => Ok(values),
    }
}

/// A value that a Dirichlet condition prescribes at a node.
#[derive(Clone, Copy)]
struct Prescribed<'a> {
    node: usize,
    value: f64,
    boundary: &'a str,
}

/// The prescribed value of each unknown that has one.
pub(crate) fn dirichlet_values(
    diffusion: &Diffusion,
    space: FieldSpace,
    region_map: &RegionMap,
) -> Result<BTreeMap<usize, f64>, String> {
    let mesh = &region_map.mesh;
    let mut all = Vec::new();
    for (target, condition) in &diffusion.conditions {
        let ScalarCondition::Value(profile) = condition else { continue };
        let (name, boundary_set) = target.resolve(mesh, region_map).map_err(|error| error.to_string())?;
        for (cell, local) in boundary_set.local_nodes(mesh) {
            let (node, cell_point) = mesh.node_and_cell_point(cell, local);
            let point = region_map.point(cell_point);
            let value = mesh.value_at_node(node, |at| profile.at(&point.with_position(at)));
            if !value.is_finite() {
                return Err(format!("{} is not finite at {}", diffusion.name, mesh.location_of(node)));
            }
            all.push(Prescribed { node, value, boundary: name });
        }
    }
    let tolerance = conflict_tolerance(mesh, all.iter().map(|prescribed| prescribed.value.abs()).fold(0.0, f64::max));
    let mut by_node = BTreeMap::new();
    for prescribed @ Prescribed { node, value, boundary } in all {
        let first = by_node.entry(node).or_insert(prescribed);
        if (first.value - value).abs() > tolerance {
            return Err(format!(
                "conflicting conditions at {}: `{}` sets {} = {}, and `{boundary}` sets {value}",
                mesh.location_of(node),
                first.boundary,
                diffusion.name,
                first.value
            ));
        }
    }
    Ok(by_node
        .into_values()
        .filter_map(|prescribed| Some((space.unknown_at(prescribed.node)?, prescribed.value)))
        .collect())
}

/// The nodal loads of the source and of the Neumann conditions.
pub(crate) fn load_vector(
    diffusion: &Diffusion,
    region_map: &RegionMap,
    coordinates: Coordinates,
    rules: &QuadratureRules,
) -> Result<Vec<f64>, String> {
    let mesh = &region_map.mesh;
    let mut loads = LoadVector::zero(region_map, coordinates);
    if let Some(source) = &diffusion.source {
        loads.add_over_cells(rules, source.as_ref()).map_err(|at| format!("the source is not finite at {at}"))?;
    }
    let rule = gauss_legendre(EDGE_POINTS);
    let check = |SurfaceSample { at, density: [flux], .. }: SurfaceSample<1>| {
        if flux.is_finite() { Ok(()) } else { Err(format!("the flux is not finite at {at}")) }
    };
    for (target, condition) in &diffusion.conditions {
        let flux = match condition {
            ScalarCondition::Value(_) => continue,
            ScalarCondition::Flux(flux) => SurfaceLoad {
                density: &|point, _| [flux.at(point)],
                may_jump: !flux.is_uniform(),
                is_split_between_cells: true,
            },
            ScalarCondition::ExactFlux(flux) => SurfaceLoad {
                density: &|point, normal| [flux(point, normal)],
                may_jump: false,
                is_split_between_cells: false,
            },
        };
        let (name, boundary_set) = target.resolve(mesh, region_map).map_err(|error| error.to_string())?;
        if !boundary_set.has_only_faces() {
            let [has, needs] = [boundary_set.lower_dimensional_kind(), mesh.boundary_set_kind()];
            return Err(format!("`{name}` contains a {has}, but a flux needs a {needs}"));
        }
        for face in boundary_set.faces {
            loads.add_over_face(face, &rule, &flux, &check)?;
        }
    }
    Ok(loads.values.into_flattened())
}
