//! Tests of thread safety. Abaqus calls a UMAT from several threads at once.

use tipfield_export::umat_source;

use crate::program::Program;
use crate::{fortran, shipped, test_laws};

#[test]
#[ignore = "needs gfortran"]
fn the_umat_has_no_static_data_and_gives_two_threads_the_answers_of_one() {
    for test_law in test_laws() {
        for compiler in fortran::typical_commands() {
            let context = format!("{} by {compiler}", test_law.law.name());
            let object = Program::object(&compiler, "umat.f", &umat_source(&test_law.law).unwrap());
            assert_eq!(object.static_bytes(), 0, "{context}");
            let output =
                object.linked_with(&["threads.f90"], "-fopenmp").run(&test_law.parameters, &test_law.mixed_strains());
            let verdict = String::from_utf8_lossy(&output.stdout);
            assert_eq!(verdict.trim(), "2 threads, 0 answers differ", "{context}: {output:?}");
        }
    }
}

#[test]
#[ignore = "needs gfortran"]
fn a_saved_variable_counts_as_static_data() {
    let source = umat_source(&shipped("linear-elastic")).unwrap();
    let faulty = source.replace("integer place(6)", "integer, save :: place(6)");
    for compiler in fortran::typical_commands() {
        assert!(Program::object(&compiler, "umat.f", &faulty).static_bytes() > 0, "{compiler}");
    }
}
