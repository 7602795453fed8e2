//! Tests of the error messages for invalid law files.

use tipfield_input::limits;

use crate::LawDefinition;

#[track_caller]
fn assert_rejected(text: &str, cause: &str) {
    let message = LawDefinition::parse("law.yaml", text).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn ranks_and_names_are_checked() {
    for (stress, cause) in [
        ("eps + 1", "a scalar and a tensor cannot be added"),
        ("eps*eps", "`*` between two tensors is ambiguous"),
        ("I/eps", "cannot divide by a tensor"),
        ("eps^1.5", "only be raised to a positive integer power"),
        ("eps^0", "only be raised to a positive integer power"),
        ("eps^65", "only be raised to a positive integer power"),
        ("2^eps", "an exponent must be a scalar"),
        ("sqrt(eps)", "`sqrt` takes one scalar"),
        ("min(1, 2, eps)", "`min` takes two or more scalars"),
        ("eps(2)", "`eps` is not a function"),
        ("trace(eps)*I", "unknown function `trace`"),
        ("mu*eps", "unknown name `mu`"),
        ("eps + T", "`T` is the result of `stress`"),
        ("eps22*I", "`eps22` depends on the axes"),
        ("tr(eps)", "must be a tensor"),
        ("I", "does not depend on `eps`"),
    ] {
        assert_rejected(&format!("stress: {stress}"), cause);
    }
    assert_rejected("relation: eps", "does not depend on `T`");
}

#[test]
fn the_other_keys_are_checked() {
    for (entry, cause) in [
        ("parameters: {T: }", "`T` is already defined"),
        ("parameters: {2a: }", "`2a` cannot be a name"),
        ("parameters: {a: 1}", "a case file gives its value"),
        ("parameters: {a: {above: 1, below: 1}}", "no value lies in this range"),
        ("parameters: {a: {min: 1, max: 2, default: 3}}", "must be at least 1 and at most 2, and is 3"),
        ("positive: [eps]", "must be a scalar"),
        ("positive: [pi, pi]", "`pi` is listed twice"),
        ("outputs: {T22: 1}", "results already have a quantity `T22`"),
    ] {
        assert_rejected(&format!("stress: eps\n{entry}"), cause);
    }
}

#[test]
fn a_law_cannot_grow_without_bound() {
    let chain: String = (0..limits::OPERATIONS).map(|link| format!("  a{}: sin(a{link})\n", link + 1)).collect();
    assert_rejected(&format!("let:\n  a0: tr(eps)\n{chain}stress: eps"), "more than the limit of 20000 operations");
}
