//! Short archives that ask for vast work or output.

use crate::sandbox::Sandbox;
use crate::scripts::joined;

#[track_caller]
fn is_refused(terms: &str, steps: &str, parts: &[&str]) {
    let archive = format!("(version: 1, logic: Gps, terms: [{terms}], steps: [{steps}])");
    Sandbox::with(&[("a.ron", &archive)]).run("replay a.ron --json").says(2, parts);
}

/// `count` variables, and then their `connective`.
fn wide(count: usize, connective: &str) -> String {
    let variable = |number| format!("(Variable((number: {number}, name: \"p\", sort: Bool)), []),");
    let all = joined(count, ",", |number| number.to_string());
    format!("{} ({connective}, [{all}])", joined(count, "", variable))
}

#[test]
fn a_certificate_cannot_fill_the_memory_with_clauses() {
    let step = format!("By(Pure(Certificate([{}])), [5000], [])", "Meaning(1),".repeat(5_000));
    is_refused(&wide(5_000, "And"), &step, &["step 0", "the work of checking"]);
}

#[test]
fn a_certificate_cannot_read_one_long_clause_for_ever() {
    let all = joined(5_000, ",", |at| at.to_string());
    let literals = joined(4_999, ",", |at| (at + 2).to_string());
    let lemmas = format!("Meaning(1), Resolve([-1, {literals}], [{}])", "5001,".repeat(100_000));
    let step = format!("By(Pure(Certificate([{lemmas}])), [5000, {all}], [])");
    is_refused(&wide(5_000, "Or"), &step, &["step 0", "the work of checking"]);
}

#[test]
#[ignore = "slow without optimisation"]
fn a_step_on_a_vast_term_cannot_be_repeated_for_ever() {
    let sums = joined(10_000, "", |before| format!("(Add, [{before}, 0]),"));
    let terms = format!(
        "(Variable((number: 0, name: \"x\", sort: Int)), []), {sums} (PointsTo, [10000, 0])"
    );
    let steps = "By(Pure(Generalise), [0], [0]),".repeat(10_000);
    let steps = format!("By(Separation(Reflexive), [10001], []), {steps}");
    is_refused(&terms, &steps, &["the work of checking"]);
}

#[test]
fn statements_cannot_fill_the_memory() {
    let sums = joined(60, "", |before| format!("(Add, [{before}, {before}]),"));
    let terms = format!("(Int(\"{}\"), []), {sums} (PointsTo, [60, 60])", "1".repeat(200));
    let names = joined(1_000, "", |number| format!("Theorem(\"t{number}\", 0),"));
    let archive = format!(
        "(version: 1, logic: Gps, terms: [{terms}], steps: [By(Separation(Reflexive), [61], []), {names}])"
    );
    let run = Sandbox::with(&[("a.ron", &archive)]).run("replay a.ron");
    assert!(run.status == 2 && run.err.contains("past the limit of 32 MiB"), "{}", run.err);
}
