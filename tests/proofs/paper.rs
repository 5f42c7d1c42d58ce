//! The faulty programs of the GPS+ paper. Each is a program of `proofs/fences` without its fences.

use crate::repository;
use crate::sandbox::Sandbox;

/// A sandbox whose `faulty.pal` is the script `name`, less the lines that are one of `fences`.
fn without(name: &str, fences: &[&str]) -> Sandbox {
    let text = repository::read(&format!("proofs/fences/{name}.pal"));
    let kept: Vec<&str> = text.lines().filter(|line| !fences.contains(&line.trim())).collect();
    Sandbox::with(&[("faulty.pal", &kept.join("\n"))])
}

/// Checks that one of the errors in `messages` underlines each of `statements`, and has `advice`.
#[track_caller]
fn assert_advises(messages: &str, statements: &[&str], advice: &str) {
    let underlines = |error: &str, statement: &str| {
        error.lines().zip(error.lines().skip(1)).any(|(line, below)| {
            let marks = line.find(statement).and_then(|at| below.get(at..at + statement.len()));
            marks.is_some_and(|marks| marks.chars().all(|mark| matches!(mark, '^' | '-')))
        })
    };
    let is_it = |error: &str| {
        error.contains(advice) && statements.iter().all(|statement| underlines(error, statement))
    };
    assert!(messages.split("error: ").any(is_it), "{messages}");
}

#[test]
fn figure_1_1_is_refused_in_both_threads_and_can_read_0() {
    let sandbox = without("fence_pair", &["fence(rel);", "fence(acq);"]);
    let run = sandbox.run("check faulty.pal --json");
    assert_eq!(run.statuses(), ["sends refused", "receives refused", "delivers incomplete"]);
    assert_advises(&run.err, &["store(flg, 1, rlx)"], "put `fence(rel)` before this write");
    run.says(1, &["pending(at(msg, Message, Written))"]);
    sandbox.run("explore faulty.pal --model gps").prints(0, &["Results: 0, 42\n"]);
}

#[test]
fn figure_13_is_refused_in_its_second_thread_alone_and_races() {
    let sandbox = without("relay", &["fence(acq);", "fence(rel);"]);
    let run = sandbox.run("check faulty.pal --json");
    assert_eq!(
        run.statuses(),
        [
            "first_sends proved",
            "second_relays refused",
            "third_receives proved",
            "relays incomplete"
        ]
    );
    assert_advises(
        &run.err,
        &["load(y, rlx)", "store(z, 1, rlx)"],
        "put `fence(acq)` and then `fence(rel)` between the relaxed read and this write",
    );
    sandbox.run("explore faulty.pal --model gps").prints(1, &["data race on `x`"]);
}

#[test]
fn figure_13_with_one_fence_is_told_of_the_other() {
    let run = without("relay", &["fence(rel);"]).run("check faulty.pal");
    assert_advises(&run.err, &["store(z, 1, rlx)"], "put `fence(rel)` before this write");
    let run = without("relay", &["fence(acq);"]).run("check faulty.pal");
    assert_advises(&run.err, &["load(y, rlx)", "store(z, 1, rlx)"], "put `fence(acq)`");
}
