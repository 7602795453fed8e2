//! Tests of the UMAT as part of an Abaqus job.

use std::process::Output;

use tipfield_export::umat_source;

use crate::agreement::TestLaw;
use crate::program::Program;
use crate::{fortran, shipped};

/// The message that `drivers/xit.f90` prints.
const HOSTS_XIT: &str = "ended by the XIT of the host";

#[track_caller]
fn assert_stops_with(output: &Output, parts: &[&str]) {
    let printed = String::from_utf8_lossy(&output.stdout);
    assert!(!output.status.success() && parts.iter().all(|part| printed.contains(part)), "{output:?}");
}

#[test]
#[ignore = "needs gfortran"]
fn under_abaqus_the_umat_names_the_material_and_ends_by_xit() {
    let mut source = umat_source(&shipped("linear-elastic")).unwrap();
    let mut compiler = fortran::strict("umat.f");
    if fortran::is_intel() {
        compiler += " -DABQ_LNX86_64";
    } else {
        // The file tells the user of another compiler to delete these lines.
        let (before, rest) = source.split_once("!DIR$ IF").unwrap();
        source = format!("{before}{}", rest.split_once("!DIR$ ENDIF").unwrap().1);
    }
    let program = Program::object(&compiler, "umat.f", &source).linked_with(&["driver.f90", "xit.f90"], "");
    let bad_inputs: [(&[f64], usize); 3] = [(&[1.0, 0.7], 6), (&[1.0], 6), (&[1.0, 0.3], 2)];
    for (parameters, components) in bad_inputs {
        assert_stops_with(&program.run_as("GRANITE", parameters, &[vec![0.0; components]]), &["GRANITE", HOSTS_XIT]);
    }
}

#[test]
#[ignore = "needs gfortran"]
fn the_example_chooses_between_two_laws_by_the_materials_name() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/examples/two_laws.f");
    let mut source = std::fs::read_to_string(example).unwrap();
    let rock = TestLaw::of(shipped("density-dependent"));
    let steel = TestLaw::of(shipped("ramberg-osgood"));
    for (test_law, routine) in [(&rock, "SUBROUTINE LAW1("), (&steel, "SUBROUTINE LAW2(")] {
        source += &umat_source(&test_law.law).unwrap().replace("SUBROUTINE UMAT(", routine);
    }
    let both = Program::object(&fortran::strict("job.f"), "job.f", &source).linked_with(&["driver.f90", "xit.f90"], "");
    let strains = [vec![3e-3, -1e-3, 0.0, 2e-3]];
    for (material, test_law) in [("ROCK", &rock), ("STEEL", &steel)] {
        let alone = Program::from_umat(&test_law.law, "umat.f").run(&test_law.parameters, &strains);
        assert!(alone.status.success(), "{alone:?}");
        assert_eq!(both.run_as(material, &test_law.parameters, &strains), alone);
    }
    assert_stops_with(&both.run_as("WOOD", &rock.parameters, &strains), &["WOOD", HOSTS_XIT]);
}
