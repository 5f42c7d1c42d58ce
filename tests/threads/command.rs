//! The command line on programs with fixed threads.

use std::process::Command;

/// The exit status and the standard output of `palisade` with `arguments`.
fn run(arguments: &str) -> (Option<i32>, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_palisade"));
    command.args(arguments.split(' ')).current_dir(env!("CARGO_MANIFEST_DIR"));
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn explore_lists_the_outcomes_and_tries_each_claim() {
    let (status, output) = run("explore tests/scripts/examples/threads/inference.pal");
    assert_eq!(status, Some(1));
    let parts = [
        "outcomes: 2, deadlocks: 0\n  x = 20\n  x = 21\n",
        "Theorem ends_high: no interleaving breaks it",
        "Theorem bad_ends_at_twenty: the postcondition can be false at the end",
        "end: x = 21",
    ];
    parts.iter().for_each(|part| assert!(output.contains(part), "no `{part}` in\n{output}"));
}

#[test]
fn explore_says_when_it_has_not_seen_every_state() {
    let (status, output) = run("explore proofs/threads/mutual_exclusion.pal --states 500");
    assert_eq!(status, Some(0));
    assert!(output.contains("tickets_exclude: no interleaving that was tried breaks it, but"));
}

#[test]
fn explore_runs_the_smallest_instances_of_any_number_of_threads() {
    let (status, output) = run("explore tests/scripts/threads/crowds.pal --states 2000");
    assert_eq!(status, Some(1));
    let parts = [
        "Program racy with n = 3 under sc: states:",
        "Theorem bad_loses_nothing with n = 1: no interleaving breaks it",
        "Theorem bad_loses_nothing with n = 2: the postcondition can be false",
    ];
    parts.iter().for_each(|part| assert!(output.contains(part), "no `{part}` in\n{output}"));
}
