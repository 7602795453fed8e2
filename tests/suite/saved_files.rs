//! Files as people save them give the same results as clean ones.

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
        clean.replace('\n', "\r\n").into_bytes(),
        clean.replace("1e8", "1.0E+08").replace("0.15", "\"0.15\"").replace("1e4", "'10000'").into_bytes(),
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
