//! Every released item of the library, used as a user's program would: by its path, with its types written out.

use std::error::Error;
use std::fmt::Debug;

use tipfield::{
    Condition, Failure, Hypothesis, Intensity, Law, LawError, Material, Mesh, MeshError, Method, Point, Problem,
    ProblemError, Profile, Rectangle, Response, Sample, Settings, Solution, SolveError, Tensor, Tip,
};

use crate::support::assert_close;

/// The parameters for which Hooke's law is T = ε.
const UNIT_SOLID: [(&str, f64); 2] = [("E", 1.0), ("nu", 0.0)];

fn hooke() -> Material {
    Law::shipped("linear-elastic").unwrap().material(&UNIT_SOLID, Hypothesis::default()).unwrap()
}

fn square(cells: usize) -> Mesh {
    Rectangle::new([1.0, 1.0], [cells, cells]).mesh().unwrap()
}

fn on_rollers(material: Material) -> Problem {
    Problem::new(square(2), material).with("left", Condition::ux(0.0)).with("bottom", Condition::uy(0.0))
}

/// The compiler checks that the released types implement these traits.
const _: () = {
    const fn is_shared<T: Debug + Send + Sync + Unpin + 'static>() {}
    const fn is_cloned<T: Clone + Debug + Send + Sync + Unpin + 'static>() {}
    const fn is_copied<T: Copy + Debug + Send + Sync + Unpin + 'static>() {}
    const fn is_choice<T: Copy + Debug + Default + Eq>() {}
    const fn has_default<T: Copy + Default>() {}
    const fn is_error<T: Clone + Error + Send + Sync + 'static>() {}
    is_shared::<Solution>();
    is_cloned::<(Law, Material, Mesh, Rectangle, Problem, Condition, Profile, Sample, Tip)>();
    is_copied::<(Hypothesis, Method, Tensor, Response, Settings, Intensity, Point)>();
    is_choice::<(Hypothesis, Method)>();
    has_default::<(Tensor, Settings, Intensity)>();
    is_error::<LawError>();
    is_error::<MeshError>();
    is_error::<ProblemError>();
    is_error::<SolveError>();
    is_error::<Failure>();
};

#[test]
fn laws_and_tensors() -> Result<(), LawError> {
    let names: Vec<&'static str> = Law::shipped_names().collect();
    let released = "bimodular clamped-density density-dependent linear-elastic poroelastic ramberg-osgood \
                    strain-limiting strain-limiting-energy thermoelastic three-parameter transversely-isotropic";
    assert!(released.split(' ').all(|name| names.contains(&name)));
    let law: Law = Law::parse("mine.yaml", "parameters: {G: {above: 0}}\nstress: G*(2*eps + tr(eps)*I)")?;
    assert_eq!(law.name(), "mine");

    let strain: Tensor = Tensor::new(1.0, 2.0, 0.0, 3.0);
    assert_eq!([strain.xx, strain.yy, strain.zz, strain.xy], [1.0, 2.0, 0.0, 3.0]);
    assert_eq!([strain.trace(), strain.ddot(strain)], [3.0, 23.0]);
    let solid: Response = law.material(&[("G", 1.0)], Hypothesis::PlaneStrain)?.at(strain).unwrap();
    assert_eq!(solid.stress, Tensor::new(5.0, 7.0, 3.0, 6.0));
    let tangent: [[f64; 4]; 4] = solid.tangent;
    assert_eq!([tangent[0][0], tangent[0][1], tangent[3][3]], [3.0, 1.0, 2.0]);
    let sheet: Option<Response> = law.material(&[("G", 1.0)], Hypothesis::PlaneStress)?.at(strain);
    assert_close(sheet.unwrap().strain.zz, -1.0, 1e-14);
    Ok(())
}

#[test]
fn errors_of_laws() {
    assert!(matches!(Law::parse("law.yaml", "stress: 1"), Err(LawError::File(text)) if text.contains("tensor")));
    assert!(matches!(Law::shipped("jelly"), Err(LawError::UnknownLaw(name)) if name == "jelly"));
    let missing = Law::shipped("linear-elastic").unwrap().material(&UNIT_SOLID[..1], Hypothesis::PlaneStrain);
    assert!(matches!(missing, Err(LawError::Parameter { name, cause, .. }) if name == "nu" && cause.contains("needs")));
    let infinite = Law::parse("law.yaml", "stress: eps/tr(eps)").unwrap().material(&[], Hypothesis::PlaneStrain);
    assert!(matches!(infinite, Err(LawError::UndefinedAtRest(name)) if name == "law"));
}

#[test]
fn meshes() -> Result<(), MeshError> {
    let middle: Point = [1.0, 0.5];
    let mesh: Mesh = Rectangle::new([2.0, 1.0], [4, 2]).triangles().graded(middle, 2.0).distorted(0.1).mesh()?;
    let nodes: &[Point] = mesh.nodes();
    assert_eq!((nodes.len(), mesh.unknowns()), (15, 30));
    assert_eq!([mesh.refined()?.unknowns(), mesh.raised()?.unknowns()], [90, 90]);
    assert_eq!(square(4).cut([0.0, 0.5], [0.5, 0.5])?.nodes().len(), 27);
    let from_file: Mesh = Mesh::from_gmsh(&crate::gmsh::bytes("v41-ascii"))?;
    assert!(from_file.cut_along("crack")?.unknowns() > from_file.unknowns());

    assert!(matches!(Mesh::from_gmsh(b"text"), Err(MeshError::Invalid(cause)) if cause.contains("Gmsh")));
    let unknown = mesh.cut_along("tpo");
    assert!(
        matches!(unknown, Err(MeshError::UnknownSide { name, choices, .. }) if name == "tpo" && choices.contains("top"))
    );
    assert!(matches!(Rectangle::new([1.0; 2], [99_999; 2]).mesh(), Err(MeshError::TooLarge(count)) if count == 2e10));
    Ok(())
}

#[test]
fn problems_and_solutions() -> Result<(), SolveError> {
    let mut settings: Settings = Settings::default().with_tolerance(1e-10).with_gauss(2).with_method(Method::Direct);
    assert_eq!((settings.tolerance, settings.gauss, settings.method), (1e-10, 2, Method::Direct));
    settings.method = Method::Auto;
    let solution: Solution = on_rollers(hooke())
        .with("top", Condition::traction(0.0, Profile::new(|[_, y]: Point| 3.0 * y)))
        .with("right", Condition::pressure(Profile::from(2.0)))
        .solve(&settings)?;

    let displacements: &[Point] = solution.displacements();
    assert_eq!(displacements.len(), solution.mesh().nodes().len());
    let residuals: &[f64] = solution.residuals();
    assert!(residuals[residuals.len() - 1] < 1e-10);
    let range: Option<[f64; 2]> = solution.range("T22");
    assert_close(range.unwrap()[0], 3.0, 1e-9);
    let margin: Option<f64> = solution.margin("d");
    assert_eq!(margin, None);
    let sample: Sample = solution.at([1.0, 0.25]).unwrap();
    assert_close(sample.displacement[0], -2.0, 1e-9);
    assert_close(sample.field("T11").unwrap(), -2.0, 1e-9);
    assert!(matches!(solution.at([2.0, 0.0]), Err(MeshError::Outside([2.0, 0.0]))));

    let heavy = on_rollers(hooke()).with_body_force(0.0, -5.0).solve(&settings)?;
    let reactions: Vec<(&str, Point)> = heavy.reactions();
    assert_eq!(reactions[1].0, "bottom");
    assert_close(reactions[1].1[1], 5.0, 1e-9);
    Ok(())
}

#[test]
fn crack_tips() -> Result<(), Box<dyn Error>> {
    let strip = Rectangle::new([1.0, 6.0], [12, 24]).graded([0.5, 3.0], 3.0).mesh()?.cut([0.0, 3.0], [0.5, 3.0])?;
    let solution = Problem::new(strip.raised()?, hooke())
        .with("bottom", Condition::traction(0.0, -1.0))
        .with("top", Condition::traction(0.0, 1.0))
        .solve(&Settings::default())?;
    let tips: Vec<Tip> = solution.tips();
    let Tip { at, direction, half_model, .. } = tips[0];
    assert_eq!((at, half_model), ([0.5, 3.0], false));
    assert_close(direction[0], 1.0, 1e-12);
    let Intensity { k1, k2, j, .. } = tips[0].intensity().unwrap();
    // The reference value is from Tada's formula.
    assert_close(k1, 2.8266 * (0.5 * std::f64::consts::PI).sqrt(), 5e-3);
    assert_close(j, k1 * k1, 5e-3);
    assert!(k2.abs() < 1e-3 && tips[0].spread().unwrap().k1 < 0.01 * k1);
    assert!(matches!(solution.at([0.1, 3.0]), Err(MeshError::OnCrack([0.1, 3.0]))));
    Ok(())
}

#[test]
fn errors_of_problems() {
    let cause = |problem: Problem, settings: Settings| match problem.solve(&settings) {
        Err(SolveError::Problem(cause)) => cause,
        other => panic!("{other:?}"),
    };
    let plate = || on_rollers(hooke());
    let usual = Settings::default();
    assert!(matches!(cause(plate().with("tpo", Condition::ux(0.0)), usual), ProblemError::Mesh(_)));
    let conflict = cause(plate().with("top", Condition::ux(1.0)), usual);
    assert!(matches!(conflict, ProblemError::Condition { side, cause, .. } if side == "top" && cause.contains("ux")));
    assert!(matches!(cause(plate().with_body_force(f64::NAN, 0.0), usual), ProblemError::BodyForce([_, _])));
    let unsupported = cause(Problem::new(square(2), hooke()).with_body_force(1.0, 0.0), usual);
    assert!(matches!(unsupported, ProblemError::Unbalanced(motion) if motion.contains("translation in x")));
    assert!(matches!(cause(plate(), usual.with_gauss(0)), ProblemError::Settings(text) if text.contains("Gauss")));
    let converted: SolveError = ProblemError::from(MeshError::TooLarge(1e9)).into();
    assert!(converted.to_string().contains("unknowns"));

    // Under this law with ν = 0, no stress reaches E/β.
    let porous = Law::shipped("density-dependent").unwrap();
    let porous = porous.material(&[("E", 1.0), ("nu", 0.0), ("beta", 1.0)], Hypothesis::PlaneStrain).unwrap();
    let overloaded = on_rollers(porous).with("top", Condition::traction(0.0, 2.0));
    let Err(SolveError::NoSolution(Failure { share, place, .. })) = overloaded.solve(&usual) else { panic!() };
    assert_close(share, 0.5, 0.01);
    assert!(place.iter().all(|coordinate| (0.0..=1.0).contains(coordinate)));
}
