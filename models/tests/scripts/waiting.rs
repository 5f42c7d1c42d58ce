//! Loops that wait.

use palisade_models::script::{self, BugKind, Expr, Program};
use palisade_models::{Model, Options};

use crate::build::*;

#[test]
fn a_spin_through_calls_and_inner_loops_is_not_cut() {
    let attempt = block![while_loop(load("l", Rlx), fence(Acq)), cas("l", 0, 1, Acq, Rlx)];
    let main = block![l = cell(1), fork(store("l", 0, Rel)), repeat(call("attempt", [value("l")]))];
    let report = under(Model::Rc11, &program(main, [function("attempt", &["l"], attempt)]));
    assert!(report.is_safe());
    assert_eq!((report.complete, results(&report)), (1, vec![1]));
    assert!(report.waiting > 0 && report.deadlock.is_none());
}

#[test]
fn a_wait_that_nothing_can_end_is_shown() {
    let report = run(block![flag = cell(0), repeat(load("flag", Acq))]);
    assert_eq!((report.complete, report.waiting, results(&report)), (0, 1, vec![]));
    assert!(report.deadlock.unwrap().text("").contains("waits"));
}

#[test]
fn a_race_in_an_idle_turn_is_found() {
    let spin = repeat(when(load("flag", Acq), 1, block![load("data", Na), 0]));
    let sender = fork(block![store("data", 1, Na), store("flag", 1, Rel)]);
    assert!(run(block![data = cell(0), flag = cell(0), sender, spin]).has(BugKind::Race));
}

#[test]
fn an_idle_turn_races_with_a_write_that_waits_for_the_loop_to_end() {
    let handshake = |order| {
        let spin = repeat(when(load("go", Acq), 1, block![load("data", Na), 0]));
        let other =
            fork(block![store("go", 1, Rel), repeat(load("done", Acq)), store("data", 1, Na)]);
        run(block![
            data = cell(0),
            go = cell(0),
            done = cell(0),
            other,
            spin,
            store("done", 1, order)
        ])
    };
    assert!(handshake(Rlx).has(BugKind::Race));
    assert!(handshake(Rel).is_safe());
}

/// Two threads that each spin, peeking at `data` in idle turns or not, and then signal.
/// The bits of `choices` fill in the orders and the details.
fn handshake(
    mut choices: u32,
    spin: impl Fn(&str, Expr) -> (Expr, Option<script::Function>),
) -> Program {
    let mut flip = || {
        choices = choices.rotate_right(1);
        choices >> 31 == 1
    };
    let mut waiter = |name, flag| {
        let peek = if flip() { load("data", if flip() { Na } else { Rlx }) } else { value(0) };
        spin(
            name,
            when(
                load(flag, if flip() { Acq } else { Rlx }),
                1,
                block![peek, fence(if flip() { Acq } else { Rlx }), 0],
            ),
        )
    };
    let ((first, one), (second, two)) = (waiter("first", "go"), waiter("second", "done"));
    let write = store("data", 1, if flip() { Na } else { Rlx });
    let signal = store("done", 1, if flip() { Rel } else { Rlx });
    let other = fork(block![store("go", 1, Rel), second, write]);
    let main = block![data = cell(0), go = cell(0), done = cell(0), other, first, signal];
    program(main, one.into_iter().chain(two))
}

#[test]
fn waiting_finds_the_races_that_unrolling_does() {
    let unrolled = |name: &str, turn| {
        let again = || call(name, ["data", "go", "done"].map(value));
        (again(), Some(function(name, &["data", "go", "done"], when(turn, 1, again()))))
    };
    let mut racy = 0;
    for choices in 0..1 << 10 {
        let options = Options { loop_bound: Some(2), ..Options::default() };
        let races =
            |program| script::explore(&program, "main", &options).unwrap().has(BugKind::Race);
        let expected = races(handshake(choices, unrolled));
        assert_eq!(
            races(handshake(choices, |_, turn| (repeat(turn), None))),
            expected,
            "{choices:b}"
        );
        racy += u32::from(expected);
    }
    assert!((100..900).contains(&racy), "{racy}");
}
