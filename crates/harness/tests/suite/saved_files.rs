//! Case files give the same results in any encoding, and with any notation for their numbers.

use crate::support::{PLATE, Scratch, runs};

#[test]
fn encodings_and_spellings_change_nothing() {
    let clean = PLATE.replace("corner", "côté haut");
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{clean}").encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{clean}").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        clean.chars().map(|c| c as u8).collect(),
        [b"# caf\xe9\n", clean.as_bytes()].concat(),
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace("1e8", "1.0E+08").replace("0.15", "\"0.15\"").replace("1e4", "'10000'").into_bytes(),
        clean.replace("[8, 8]", "[0x8, 0o10]").replace("1e4", "0x2710").into_bytes(),
        clean.replace("[8, 8]", "!!python/tuple [!!int \"8\", 8]").into_bytes(),
        clean.replace("-50", "−50").into_bytes(),
        clean.replace("{ux: 0, uy: 0}", "{<<: {ux: &zero 0}, uy: *zero}").into_bytes(),
    ];
    let expected = runs(&Scratch::with(&clean).results("run plate.yaml", 0));
    for variant in variants {
        assert_eq!(runs(&Scratch::with(variant).results("run plate.yaml", 0)), expected);
    }
}

#[test]
fn accents_and_spaces_stay_in_names_and_paths() {
    let scratch = Scratch::new();
    scratch.write("mes cas/béton armé.yaml", PLATE);
    scratch.run("run mes~cas --out résultats~finaux", 0);
    assert_eq!(scratch.json("résultats finaux/béton armé/results.json")["case"], "béton armé");
}

#[test]
fn json_is_read_as_programs_write_it() {
    let mut case: serde_json::Value = serde_yaml::from_str(PLATE).unwrap();
    case["description"] = "𝜎 (at the tip".into();
    let compact = case.to_string().replace('𝜎', r"\ud835\udf0e");
    let with_tabs = format!("\t{}\t\n", compact.replace(':', "\t:\t").replace(',', ",\n\t"));
    let expected = runs(&Scratch::with(PLATE).results("run plate.yaml", 0));
    for json in [&compact, &with_tabs, &compact.replace(':', ":\t"), &compact.replace(':', "\n:\n")] {
        let results = Scratch::with(json).results("run plate.yaml", 0);
        assert_eq!(results["plan"]["description"], "𝜎 (at the tip");
        assert_eq!(runs(&results)[0]["probes"], expected[0]["probes"]);
    }
}
