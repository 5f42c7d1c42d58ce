//! Whole scripts, with true claims and false ones.

use crate::EXAMPLE;
use crate::script::{as_named, explanation};

const PETERSON: &str = include_str!("../../proofs/weak/peterson.pal");

/// Checks the verdicts of `text`, and that each false claim is shown an execution.
fn with_executions(text: &str) -> Vec<String> {
    let refused = as_named(text).into_iter().filter(|verdict| verdict.diagnostic.is_some());
    let explanations = Vec::from_iter(refused.map(|verdict| explanation(&verdict)));
    explanations.iter().for_each(|text| assert!(text.contains("which has been run"), "{text}"));
    explanations
}

#[test]
fn the_example_gets_its_verdicts_and_executions() {
    let [timestamps, tso, _] = &with_executions(EXAMPLE)[..] else { panic!() };
    assert!(
        timestamps.contains("an old message") && timestamps.ends_with("r0 = 0, r1 = 0"),
        "{timestamps}"
    );
    assert!(tso.contains("buffers x = 1") && tso.ends_with("r0 = 0, r1 = 0"), "{tso}");
}

#[test]
fn under_pso_the_reader_of_the_chase_can_see_two_and_zero() {
    let example = EXAMPLE.split("theorem stays_close").next().unwrap();
    let claim =
        "theorem bad_two: chase ensures !(r2 == 2 && r3 == 0) under graph(pso) by { infer }";
    let execution = with_executions(&format!("{example}{claim}")).pop().unwrap();
    assert!(
        execution.contains("memory has x = 2") && execution.ends_with("r2 = 2, r3 = 0"),
        "{execution}"
    );
}

#[test]
fn loops_get_their_verdicts() {
    with_executions(include_str!("scripts/loops.pal"));
}

#[test]
fn every_rule_serves_in_a_derivation() {
    as_named(include_str!("scripts/rules.pal"));
}

#[test]
fn petersons_lock_fails_without_any_one_of_its_fences() {
    let (tso, pso) = PETERSON.split_at(PETERSON.find("program fenced_for_pso").unwrap());
    let mut weakened = 0;
    for text in [tso.to_owned(), format!("logic threads;\n{pso}")] {
        let text = text.replace("theorem ", "theorem bad_");
        for (at, fence) in text.match_indices("fence;") {
            with_executions(&[&text[..at], &text[at + fence.len()..]].concat());
            weakened += 1;
        }
    }
    assert_eq!(weakened, 8);
}
