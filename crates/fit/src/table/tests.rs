//! Tests of the table reader: one small data set saved in many ways, and tables that must be rejected.

use super::*;

fn conventions(mappings: &[&str]) -> Conventions {
    Conventions { mappings: mappings.iter().map(|text| text.parse().unwrap()).collect(), ..Conventions::default() }
}

fn read(bytes: impl AsRef<[u8]>, conventions: &Conventions) -> Result<Tables, String> {
    Tables::read([("a.csv", bytes.as_ref())], conventions).map_err(|error| error.to_string())
}

#[track_caller]
fn assert_is_the_test(bytes: impl AsRef<[u8]>, conventions: &Conventions) -> Tables {
    let tables = read(bytes, conventions).unwrap();
    let rows = &tables.tests[0].rows;
    assert_eq!(Vec::from_iter(rows.iter().map(|row| row.stress)), [-1.5, -30.0].map(|t| Tensor::new(t, 0.0, 0.0, 0.0)));
    for (reading, expected) in tables.tests[0].readings().zip([-5e-4, -1.25e-2]) {
        assert!((reading / expected - 1.0).abs() < 1e-15, "{reading}");
    }
    tables
}

#[test]
fn tables_as_machines_and_spreadsheets_save_them() {
    for text in [
        "T11,eps11\n-1.5,-0.0005\n-30,-0.0125",
        "eps11\tT11\r\n-5E-4\t-1.5\r\n\r\n-1.25e-2\t-30\r\n",
        "sep=;\nProbe 7;;\n;;\nT11;eps11;\nMPa;%;\n-1,5;-0,05;\n;;\n-30;-1,25;\n",
        "\"T11\",\"eps11\"\n\"-1,5\",\"-0,0005\"\n\"-30\",\"-0,0125\"\n",
        "T11 against eps11\nDiameter,50,mm\ntime,\"T11\n(MPa)\",eps11 [µε]\n0:01,−1.5,-500\n0:02,-30,-12500\n",
        "# 2\" core\n# T11 (MPa)  eps11 (%)\n  -1.5   -0.05\n# paused\n -30  -1.25\n",
        "T11  eps11\n[MPa] [1]\n-1,5 -0,0005\n-30 -0,0125\n",
        "MPa,%\nT11,eps11\n-1.5,-0.05\n-30,-1.25\n",
        "t_11 | Eps11\n-1.5 | -0.0005\n-30 | -0.0125\n",
    ] {
        assert_is_the_test(text, &Conventions::default());
    }
}

#[test]
fn any_common_encoding() {
    let text = "Béton\nT11\teps11\nN/mm²\tµm/m\n-1,5\t-500\n-30\t-12500\n";
    let utf16 = Vec::from_iter("\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(u16::to_le_bytes));
    let latin1 = Vec::from_iter(text.chars().map(|c| c as u8));
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        assert_eq!(assert_is_the_test(bytes, &Conventions::default()).stress_unit(), Some("N/mm²"));
    }
}

#[test]
fn flags_map_columns_and_state_units_and_signs() {
    let stated = |mappings| Conventions {
        strain_unit: Some(StrainUnit::Percent),
        is_compression_positive: true,
        ..conventions(mappings)
    };
    let text = "Time;Axial stress (MPa);Axial strain\n1;1,5;0,05\n2;30;1,25\n";
    assert_is_the_test(text, &stated(&["T11=axial stress", "eps11=Axial strain"]));
    assert_is_the_test(text, &stated(&["T11=2", "eps11=3"]));
    assert_is_the_test("1.5 0.05\n30 1.25\n", &stated(&["T11=1", "eps11=2"]));
    assert_is_the_test("Run 4\nMPa;%\n-1,5;-0,05\n-30;-1,25\n", &conventions(&["T11=1", "eps11=2"]));

    for heading in ["Axial strain (%) gauge 1", "% axial strain", "Strain% (top)"] {
        assert_is_the_test(format!("Load;{heading}\n-1,5;-0,05\n-30;-1,25\n"), &conventions(&["T11=1", "eps11=2"]));
    }

    let tables = read("T11,cell,eps11\n5,2,0.001\n", &conventions(&["T22=cell", "T33=cell"])).unwrap();
    assert_eq!(tables.tests[0].rows[0].stress, Tensor::new(5.0, 2.0, 2.0, 0.0));
}

#[test]
fn stresses_are_converted_to_one_unit() {
    let files = [("a", "T11 (MPa),T22 (kPa),eps11\n1,500,0.001\n"), ("b", "T11,eps11\n2,0.001\n")];
    let tables = Tables::read(files.map(|(name, text)| (name, text.as_bytes())), &Conventions::default()).unwrap();
    assert_eq!(tables.tests[0].rows[0].stress, Tensor::new(1.0, 0.5, 0.0, 0.0));
    assert!(tables.notes[0].contains("converted from kPa to MPa"));
    assert_eq!(
        tables.warnings,
        [Code::UnitAssumed.warning("Stresses without a known unit are assumed to be in MPa: `T11` of b")]
    );
}

#[test]
fn everything_that_is_ignored_is_reported() {
    let text = "Title\n\nT11,eps11,eps22,Confining pressure\n1,0.1,,3\n#2,0.2,0.01,3\n";
    let Tables { notes, warnings, .. } = read(text, &Conventions::default()).unwrap();
    let expected_note = "Not read: `Confining pressure`, the text above line 3, the comments on line 5.";
    assert!(notes[0].ends_with(expected_note), "{notes:?}");
    for (warning, part) in
        warnings.iter().zip(["a.csv:4: `eps11` is 0.1", "no reading on line 4", "looks like a stress"])
    {
        assert!(warning.text.contains(part), "{warning}");
    }
    assert_eq!(warnings.len(), 3);
}

#[test]
fn ambiguous_input_is_rejected_with_its_line() {
    for (text, message) in [
        ("a,b\n1,2\n", "a.csv: no row names both"),
        ("T11,eps11\n", "no row of data"),
        ("PK\x03\x04", "workbook"),
        ("T11,eps11\n\n\n1,5,0,001\n", "a.csv:4: the table has 2 columns, but this row has 4"),
        ("T11 eps11 eps22\n1 0.001 0\n2 0.002\n", "a.csv:3: the table has 3 columns"),
        ("T11,eps11\n1,0.001\nEnd of test\n", "a.csv:3: the table has 2 columns"),
        ("T11,eps11\n1,0.001\n2,NaN\n", "a.csv:3: `NaN` in `eps11` is not a finite number"),
        ("T11,eps11\n1,0.001\n#N/A,0.002\n", "a.csv:3: `#N/A`"),
        ("T11,eps11\nx,0.001\n", "a.csv:2: `x` in `T11`"),
        ("T11,eps11\n1,0.001\nT11,eps11\n", "a.csv:3: `T11`"),
        ("T11,eps11\n1,0.001\n,0.002\n", "a.csv:3: the stress in `T11` is empty"),
        ("T11,eps11\n1e300,0.001\n", "a.csv:2: the number in `T11` is too large"),
        ("T11,eps11,note\n1,0.001,\"open\n2,0.002,\n", "a.csv:2: a quotation mark"),
        ("T11;eps11\n1,5;0,001\n1.500;0,002\n", "a.csv:3: `1.500` in `T11` is not a number with a decimal comma"),
        ("T11;eps11\n1.234,5;0,001\n", "a.csv:2: `1.234,5`"),
        ("T11\teps11 (ue)\n1,500\t200\n", "a.csv:2: the comma in `1,500` may be"),
        ("T11,eps11\n1,0.5\n2,250\n", "a.csv:3: `eps11` is 250"),
        ("T11,eps11\nkN,%\n1,0.1\n", "is in kN, which is not a unit of stress"),
        ("T11,eps11 (mm)\n1,0.1\n", "is in mm, which is not a unit of strain"),
        ("T11,eps11 (1e-4)\n1,0.1\n", "is not a known unit"),
        ("T11,eps11 (%)\nMPa,mm/mm\n1,0.1\n", "in % and in mm/mm"),
        ("T12,T21,eps21\n1,1,0.001\n", "a.csv:1: columns 1 and 2 would both be T21"),
    ] {
        let found = read(text, &Conventions::default()).unwrap_err();
        assert!(found.contains(message), "{text}\n{found}");
    }
    let text = "T11,eps11 (%),Cell\n1,0.1,2\n";
    assert!(read(text, &conventions(&["T22=Cel"])).unwrap_err().contains("did you mean `Cell`?"));
    assert!(read(text, &conventions(&["T22=3"])).unwrap_err().contains("every stress and strain must be"));
    let in_microstrain = Conventions { strain_unit: Some(StrainUnit::Microstrain), ..Conventions::default() };
    assert!(read(text, &in_microstrain).unwrap_err().contains("`--strain-unit` says microstrain"));
}
