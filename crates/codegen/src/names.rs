//! Rust identifiers for the names in a law.

use std::collections::{HashMap, HashSet};

use tipfield_formula::{ComponentForm, Id, Op, Parameter};

/// The components of the strain and of the stress, in the order of a law's variables.
pub(crate) const VARIABLES: [[&str; 6]; 2] =
    [["eps11", "eps22", "eps33", "eps21", "eps31", "eps32"], ["t11", "t22", "t33", "t21", "t31", "t32"]];

/// Rust's keywords, and the names that generated code uses itself.
const RESERVED: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield parameters strain stress values";

/// The name of the Rust module for the law file with this stem.
pub fn module_name(stem: &str) -> String {
    identifier(stem)
}

fn identifier(name: &str) -> String {
    let words: Vec<_> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let plain = words.join("_").to_lowercase();
    let is_temporary = plain.strip_prefix(['h', 'v']).is_some_and(|rest| rest.parse::<usize>().is_ok());
    let is_taken = RESERVED.split_whitespace().chain(VARIABLES.concat()).any(|word| word == plain);
    if plain.starts_with(|c: char| c.is_ascii_alphabetic()) && !is_temporary && !is_taken {
        plain
    } else {
        format!("law_{plain}")
    }
}

/// The identifier of each node that the law names.
pub(crate) fn named_nodes<const C: usize>(law: &ComponentForm<C>, parameters: &[Parameter]) -> HashMap<Id, String> {
    let mut names = HashMap::new();
    let mut taken = HashSet::new();
    for (id, op) in law.graph.ops().iter().enumerate() {
        let given = match *op {
            Op::Constant(_) | Op::Variable(_) => None,
            Op::Parameter(index) => Some(&parameters[index].name),
            _ => law.named.iter().find(|(_, named)| *named == id).map(|(name, _)| name),
        };
        if let Some(mut name) = given.map(|name| identifier(name)) {
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            names.insert(id, name);
        }
    }
    names
}
