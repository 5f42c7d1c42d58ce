//! The proofs about C say enough: an ordering that a client needs is one that the proof needs.

use serde_json::Value;

use crate::parallel;
use crate::repository::{self, files};
use crate::weakening::Weakening;

/// How many lines from the weakened one the error, or a place that it points to, may be.
const NEAR: usize = 12;

/// Checks the weakenings that are bugs, of each header that has a proof and whose name `is_wanted`.
fn break_their_proofs(is_wanted: fn(&str) -> bool) -> usize {
    let (table, scripts) = (repository::read("c/tests/mutants.tsv"), files("proofs/c", ".pal"));
    let mut rows: Vec<Weakening> = table.lines().map(Weakening::of).collect();
    let is_proved = |name: &str| scripts.contains(&format!("proofs/c/{name}.pal"));
    rows.retain(|row| row.verdict == "bug" && is_proved(row.name) && is_wanted(row.name));
    let distances = parallel::map(&rows, |row| {
        let sandbox = repository::copy(&["proofs/c"]);
        let [header, script] = ["h", "pal"].map(|it| format!("proofs/c/{}.{it}", row.name));
        let (text, line) = row.applied(&sandbox.read(&header));
        sandbox.write(&header, text);
        // It is the header's own theorems that must fail.
        let whole = sandbox.read(&script);
        sandbox.write(&script, whole.split_once("// The client").unwrap().0);
        let checked = sandbox.run(&format!("check {script} --format diagnostics"));
        assert_eq!(checked.status, 1, "{row:?}\n{}", checked.err);
        let findings = checked.out.lines().map(|it| serde_json::from_str::<Value>(it).unwrap());
        let errors: Vec<Value> = findings.filter(|it| it["severity"] == "error").collect();
        let labels = errors.iter().flat_map(|it| it["related"].as_array().into_iter().flatten());
        let places = errors.iter().chain(labels).filter(|it| it["file"] == *header);
        places.map(|it| line.abs_diff(it["line"].as_u64().unwrap() as usize)).min()
    });
    // That proof is by lemmas, and fails in the script where one is applied.
    let by_auto = rows.iter().zip(distances).filter(|(row, _)| row.name != "hazard_pointer");
    let far: Vec<_> = by_auto.filter(|(_, it)| it.is_none_or(|it| it > NEAR)).collect();
    assert!(far.is_empty(), "{far:#?}");
    rows.len()
}

#[test]
fn each_weakening_of_a_lock_or_a_channel_breaks_its_proof_nearby() {
    assert_eq!(
        break_their_proofs(|name| matches!(name, "spin_lock" | "ticket_lock" | "oneshot")),
        9
    );
}

#[test]
#[ignore = "it takes minutes without optimisation"]
fn each_weakening_that_is_a_bug_breaks_the_proof_of_its_header_nearby() {
    assert!(break_their_proofs(|_| true) > 60);
}
