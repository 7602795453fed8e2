//! Every released command, flag and result key.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::{PLATE, Scratch, assert_mentions, harness};

fn swept_plate() -> Scratch {
    Scratch::with(PLATE.to_owned() + "sweep: {beta: [0, 50]}")
}

#[test]
fn shared_flags() {
    let scratch = swept_plate();
    scratch.run("run plate.yaml", 0);
    assert!(scratch.path("reports/latest/index.html").is_file());
    scratch.run("--out small --compact --junit checks.xml run plate.yaml", 0);
    assert!(scratch.path("small/plate/index.html").is_file() && !scratch.path("small/plate/results.json").exists());
    assert_mentions(&scratch.read("checks.xml"), &["<testsuite name=\"plate\""]);
    assert_eq!(scratch.results("run plate.yaml --threads 1 --out unwritten", 0)["provenance"]["threads"], 1);
    assert!(!scratch.path("unwritten").exists());
    for flag in ["--version", "-V", "--help", "-h", "help", "help run", "run --help"] {
        assert_mentions(&scratch.run(flag, 0).out, &["tipfield"]);
    }
}

#[test]
fn run_and_report() {
    let scratch = swept_plate();
    scratch.run("run plate.yaml --shard 1/2 --out shards/1 --vtu", 0);
    scratch.run("run plate.yaml --shard 2/2 --out shards/2 --resume", 0);
    assert!(scratch.path("shards/1/plate/sweep.pvd").is_file());
    assert_eq!(scratch.results("report shards/1 shards/2", 0)["runs"][1]["parameters"]["beta"], 50.0);
    scratch.run("run plate.yaml --no-report --golden golden --bless", 0);
    scratch.run("run plate.yaml --no-report --golden golden", 0);
    scratch.run("run plate.yaml --no-report --golden golden --set nu=0.2", 1);
    scratch.run("run absent.yaml --no-report", 2);
}

/// Other tests run the slow parts of `verify` in full.
#[test]
#[ignore = "slow"]
fn verify_with_its_report() {
    let laws = Scratch::new().run("verify --only laws --vtu --resume --out out", 0).out;
    assert_mentions(&laws, &["pass  law-density-dependent"]);
}

#[test]
fn verify_and_check_law() {
    let scratch = Scratch::new();
    assert_mentions(&scratch.run("verify --only all", 2).err, &["paper, verification, benchmarks, laws"]);
    assert_eq!(scratch.results("check-law linear-elastic --set E=7 --set nu=0", 0)["facts"]["moduli.mu"], 3.5);
}

#[test]
fn new_schema_and_completions() {
    let scratch = Scratch::new();
    for (template, key) in
        [("case", "boundary:"), ("manufactured", "exact:"), ("law", "stress:"), ("implicit-law", "relation:")]
    {
        scratch.run(&format!("new {template}"), 0);
        scratch.run(&format!("new my-{template}.yaml --template {template}"), 0);
        assert_mentions(&scratch.read(&format!("{template}.yaml")), &[key]);
        assert_mentions(&scratch.read(&format!("my-{template}.yaml")), &[key]);
    }
    for (kind, key) in [("case", "material"), ("law", "relation")] {
        let schema: Value = serde_json::from_str(&scratch.run(&format!("schema {kind}"), 0).out).unwrap();
        assert!(schema["properties"][key].is_object());
    }
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert_mentions(&scratch.run(&format!("completions {shell}"), 0).out, &["check-law"]);
    }
}

/// Collects the path of each value in the results, with the type of that value.
fn collect_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Object(entries) => {
            for (key, inner) in entries {
                collect_keys(inner, &format!("{path}.{key}"), keys);
            }
            "table"
        }
        Value::Array(items) => {
            for item in items {
                collect_keys(item, &format!("{path}[]"), keys);
            }
            "list"
        }
        Value::Number(_) => "number",
        Value::String(_) => "text",
        Value::Bool(_) => "flag",
        Value::Null => return,
    };
    keys.insert(format!("{path}: {kind}"));
}

#[test]
fn a_released_case_still_gives_every_key_that_it_gave() {
    let read = |name: &str| std::fs::read_to_string(harness(&format!("tests/data/format-1/{name}"))).unwrap();
    let scratch = Scratch::with(read("plate.yaml"));
    scratch.write("law.yaml", read("law.yaml"));
    let mut released = BTreeSet::new();
    collect_keys(&serde_json::from_str(&read("results/plate/results.json")).unwrap(), "", &mut released);
    let mut current = BTreeSet::new();
    collect_keys(&scratch.results("run plate.yaml", 0), "", &mut current);
    assert!(released.len() > 100);
    assert_eq!(released.difference(&current).collect::<Vec<_>>(), Vec::<&String>::new());
}
