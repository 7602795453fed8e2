use tipfield::cases::{self, Error, WithinTolerance};

#[test]
fn the_results_match_their_golden_files() -> Result<(), Error> {
    cases::run("cases")?.check_golden("golden")
}

#[test]
fn the_plate_matches_its_snapshot() {
    let snapshot = cases::run("cases/plate.yaml").unwrap().snapshot();
    insta::with_settings!({comparator => Box::new(WithinTolerance)}, { insta::assert_snapshot!(snapshot) });
}

#[test]
fn softening_opens_the_crack_further() {
    let runs = cases::run("cases/plate.yaml").unwrap().runs();
    assert_eq!(runs[1].parameter("beta"), Some(200.0));
    assert!(runs[1].quantity("largest_displacement").unwrap() > runs[0].quantity("largest_displacement").unwrap());
}
