//! Every item of the library's `solid`, used as a user's program would.

use std::error::Error;
use std::fmt::Debug;

use tipfield::solid::{
    Condition, Cuboid, Front, FrontPoint, Material, Mesh, Point, Problem, Profile, Sample, Solution,
};
use tipfield::{Law, Settings};

use crate::support::{assert_close, harness};

/// The compiler checks that the released types implement these traits.
const _: () = {
    const fn is_shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    const fn is_cloned<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    is_shared::<Solution>();
    is_cloned::<(Material, Mesh, Cuboid, Problem, Condition, Profile, Sample, Front, FrontPoint)>();
};

/// Hooke's law with E = 1 and ν = 0, for which T = ε.
fn hooke() -> Material {
    Law::shipped("linear-elastic").unwrap().solid_material(&[("E", 1.0), ("nu", 0.0)]).unwrap()
}

#[test]
fn meshes() -> Result<(), Box<dyn Error>> {
    let cube: Mesh = Cuboid::new([1.0; 3], [2; 3]).mesh()?;
    let nodes: &[Point] = cube.nodes();
    assert_eq!((nodes.len(), cube.unknowns()), (27, 81));
    assert_eq!([cube.refined()?.nodes().len(), cube.raised()?.nodes().len()], [125; 2]);
    assert_eq!(cube.cut([0.0, 0.5, 0.0], [0.5, 0.5, 1.0])?.nodes().len(), 30);
    assert!(cube.cut_along("slit").is_err());
    let graded = Cuboid::new([1.0; 3], [2; 3]).graded([0.0; 3], [2.0, 1.0, 1.0]).mesh()?;
    assert!(graded.nodes().contains(&[0.25, 0.5, 0.5]));
    let file = |name: &str| std::fs::read(harness(&format!("tests/data/meshes/{name}.msh")));
    assert_eq!(Mesh::from_gmsh(&file("solid")?)?.nodes().len(), 194);
    assert!(Mesh::from_gmsh(&file("v41-ascii")?).is_err());
    Ok(())
}

#[test]
fn problems_and_solutions() -> Result<(), Box<dyn Error>> {
    let solution: Solution = Problem::new(Cuboid::new([1.0; 3], [2; 3]).mesh()?.raised()?, hooke())
        .with("left", Condition::ux(0.0))
        .with("bottom", Condition::uy(0.0))
        .with("back", Condition::uz(Profile::from(0.5)))
        .with("top", Condition::traction(0.0, Profile::new(|[_, y, _]: Point| 3.0 * y), 0.0))
        .with("right", Condition::pressure(2.0))
        .with_body_force(0.0, 0.0, 4.0)
        .solve(&Settings::default())?;
    let sample: Sample = solution.at([1.0; 3])?;
    for (found, exact) in sample.displacement.into_iter().zip([-2.0, 3.0, 2.5]) {
        assert_close(found, exact, 1e-9);
    }
    assert_close(sample.field("T22").unwrap(), 3.0, 1e-9);
    assert_close(solution.range("T11").unwrap()[0], -2.0, 1e-9);
    assert_eq!(solution.displacements().len(), solution.mesh().nodes().len());
    let reactions: Vec<(&str, Point)> = solution.reactions();
    assert_close(reactions.iter().find(|(side, _)| *side == "back").unwrap().1[2], -4.0, 1e-9);
    Ok(())
}

#[test]
fn fronts_and_contact() -> Result<(), Box<dyn Error>> {
    let strip = Cuboid::new([1.0, 6.0, 0.2], [12, 16, 1]).graded([0.5, 3.0, 0.0], [3.0, 3.0, 1.0]).mesh()?;
    let strip = strip.cut([0.0, 3.0, 0.0], [0.5, 3.0, 0.2])?.raised()?;
    let under = |stress: f64| {
        Problem::new(strip.clone(), hooke())
            .with("bottom", Condition::traction(0.0, -stress, 0.0))
            .with("top", Condition::traction(0.0, stress, 0.0))
            .with("back", Condition::uz(0.0))
            .with("front", Condition::uz(0.0))
    };
    let fronts: Vec<Front> = under(1.0).solve(&Settings::default())?.fronts();
    let warnings: &[String] = &fronts[0].warnings;
    let FrontPoint { at, direction, normal, k, j, doubt, .. } = fronts[0].points[0];
    assert_eq!((warnings.len(), doubt), (0, None));
    assert_eq!([at, direction, normal], [[0.5, 3.0, 0.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]);
    // Tada's value for an edge crack half-way across a strip.
    let handbook = 2.826 * (0.5 * std::f64::consts::PI).sqrt();
    assert_close(k.unwrap()[0], handbook, 0.01);
    assert_close(j, handbook * handbook, 0.02);
    let closed = under(-1.0).with_smooth_contact().solve(&Settings::default())?;
    assert_close(closed.range("T22").unwrap()[0], -1.0, 1e-5);
    Ok(())
}
