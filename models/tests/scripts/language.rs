//! What each form means, what goes wrong with it, and how large it may be.

use std::num::NonZeroU128;

use palisade_models::script::{self, BugKind, Error, Expr, Kind, Program, Statement};
use palisade_models::{CutReason, Limit, Model, Options};

use crate::build::*;

fn refusal(program: &Program) -> Error {
    script::explore(program, "main", &Options::default()).unwrap_err()
}

fn cuts(program: &Program) -> Vec<CutReason> {
    let report = under(Model::Rc11, program);
    assert_eq!(report.is_safe(), report.cuts.is_empty());
    report.cuts.iter().map(|cut| cut.reason).collect()
}

#[test]
fn expressions_have_their_values() {
    let cases = [
        (rem(-7, 3), 2),
        (rem(-7, -3), 2),
        (block![a = 1, add(block![a = 10, b = 20, add("a", "b")], "a")], 31),
        (block![a = 1], 0),
        (add(5, when(lt(2, 1), 1, block![b = 3, mul("b", "b")])), 14),
        (add(1, repeat(7)), 8),
        (add(1, fork(7)), 1),
        (block![x = cell(5), sub(swap("x", 2, Rlx), fetch_add("x", 1, Rlx))], 3),
        (
            block![
                x = cell(5),
                add(cas("x", 4, 9, Rlx, Rlx), mul(cas("x", 5, 7, Rlx, Rlx), load("x", Na)))
            ],
            7,
        ),
        (
            block![
                i = cell(0),
                while_loop(lt(load("i", Na), 8), fetch_add("i", 1, Rlx)),
                load("i", Na)
            ],
            8,
        ),
        (
            block![
                a = alloc(add(1, 1)),
                store(add("a", 1), "a", Na),
                eq(load(add("a", 1), Na), "a")
            ],
            1,
        ),
        (eq(alloc(1), alloc(1)), 0),
    ];
    for (main, expected) in cases {
        let report = run(main.clone());
        assert!(report.is_safe(), "{main:?}");
        assert_eq!(results(&report), [expected], "{main:?}");
    }
}

#[test]
fn nested_forks_capture_variables_and_their_own_lets() {
    let inner = fork(block![c = 3, store("out", add(mul("a", "b"), "c"), Rel)]);
    let spawn = function("spawn", &["a", "out"], fork(block![b = 5, inner]));
    let main =
        block![out = cell(0), call("spawn", [value(2), value("out")]), repeat(load("out", Acq))];
    assert_eq!(results(&under(Model::Rc11, &program(main, [spawn]))), [13]);
}

#[test]
fn a_word_size_wraps_only_the_counter() {
    let main = block![x = cell(3), fetch_add("x", 2, Rlx), add(load("x", Na), 10)];
    let program = Program { word_size: NonZeroU128::new(4), ..program(main, []) };
    assert_eq!(results(&under(Model::Gps, &program)), [11]);
}

#[test]
fn each_fault_is_named() {
    let cases = [
        (load(0, Na), "access to `0`, which is not allocated"),
        (
            block![a = alloc(2), store(add("a", 2), 1, Na)],
            "access to `a+2`, which is not allocated",
        ),
        (block![a = alloc(2), load(sub("a", 1), Na)], "access to `a-1`, which is not allocated"),
        (block![a = alloc(-1), load("a", Na)], "access to `a`, which is not allocated"),
        (block![a = alloc(1), fetch_add("a", 1, Rlx)], "read of uninitialised `a`"),
        (
            block![a = alloc(1), fork(store("a", 1, Rel)), load("a", Acq)],
            "read of uninitialised `a`",
        ),
        (fork(assert(0)), "failed assertion"),
        (
            block![
                p = cell(0),
                fork(block![n = alloc(1), store("p", "n", Rlx)]),
                store(repeat(load("p", Rlx)), 1, Rlx)
            ],
            "access to `n` is not ordered after its allocation",
        ),
    ];
    for (main, title) in cases {
        for model in [Model::Rc11, Model::Gps] {
            assert_eq!(titles(&under(model, &program(main.clone(), []))), [title]);
        }
    }
}

#[test]
fn a_result_has_a_witness_and_an_address_has_a_name() {
    let report = run(block![node = alloc(2), add("node", 1)]);
    let result = results(&report)[0];
    assert_eq!(report.show(result), "&node+1");
    assert_eq!(report.witness(result).unwrap().title(), "`main` returns &node+1");
    assert_eq!(report.witness(0), None);
}

#[test]
fn an_address_does_not_depend_on_what_was_read_before() {
    let detour = when(load("x", Rlx), fence(Acq), 0);
    let report = run(block![x = cell(0), fork(store("x", 1, Rlx)), detour, alloc(1)]);
    assert_eq!((report.complete, results(&report).len()), (2, 1));
}

#[test]
fn a_cut_run_is_not_called_safe() {
    let endless = block![x = cell(0), while_loop(1, store("x", 1, Na))];
    assert_eq!(cuts(&program(endless, [])), [CutReason::Loop]);
    assert_eq!(cuts(&program(mul(i64::MAX, 2), [])), [CutReason::Overflow]);
    assert_eq!(
        cuts(&program(block![x = cell(i64::MAX), fetch_add("x", 1, Rlx)], [])),
        [CutReason::Overflow]
    );
    assert_eq!(cuts(&program(rem(1, 0), [])), [CutReason::DivisionByZero]);
    assert_eq!(cuts(&program(fork(call("main", [])), [])), [CutReason::Recursion]);
}

#[test]
fn recursion_runs_up_to_the_bound() {
    let sum = |n: i64| {
        let body = when("n", add("n", call("sum", [sub("n", 1)])), 0);
        program(call("sum", [value(n)]), [function("sum", &["n"], body)])
    };
    assert_eq!(results(&under(Model::Rc11, &sum(8))), [36]);
    assert_eq!(cuts(&sum(9)), [CutReason::Recursion]);
    let options = Options { loop_bound: Some(100), ..Options::default() };
    assert_eq!(results(&script::explore(&sum(100), "main", &options).unwrap()), [5050]);
}

#[test]
fn unknown_names_are_refused() {
    assert_eq!(refusal(&Program::default()), Error::NoEntry("main".into()));
    let escaped = program(block![block![a = 1], "a"], []);
    assert!(matches!(refusal(&escaped), Error::UnknownVariable { name, .. } if name == "a"));
    let miscalled = program(call("main", [value(1)]), []);
    assert!(matches!(refusal(&miscalled), Error::UnknownFunction { arguments: 1, .. }));
}

fn sequence(count: usize, statement: impl Fn() -> Statement) -> Expr {
    here(Kind::Block((0..count).map(|_| statement()).collect()))
}

#[test]
fn two_thousand_statements_are_ordinary() {
    let updates = sequence(2_000, || bind("old", fetch_add("x", 1, Rlx)));
    let report = run(block![x = cell(0), updates, fence(Acq), load("x", Na)]);
    assert_eq!(results(&report), [2_000]);
    let sum = (0..2_000).fold(value(0), |sum, _| add(sum, 1));
    assert_eq!(results(&run(sum)), [2_000]);
}

#[test]
fn what_is_too_large_is_refused() {
    let halve = || call("double", [sub("n", 1)]);
    let doubling = [function("double", &["n"], when("n", add(halve(), halve()), 1))];
    let options = Options { loop_bound: Some(60), ..Options::default() };
    let endless =
        script::explore(&program(call("double", [value(60)]), doubling), "main", &options);
    assert_eq!(endless.unwrap_err(), Limit::Instructions.into());
    let cases = [
        ((0..1_000).fold(value(0), |inner, _| assert(inner)), Limit::Nesting),
        (sequence(300, || Statement::Do(fork(0))), Limit::Threads),
        (sequence(11_000, || Statement::Do(fence(Rlx))), Limit::Events),
        (sequence(9_000, || bind("a", 0)), Limit::Variables),
        (alloc(4_000_000_000), Limit::Cells),
    ];
    for (main, limit) in cases {
        assert_eq!(refusal(&program(main, [])), limit.into());
    }
}

#[test]
fn a_failed_assertion_gives_its_line() {
    let check = assert(load("x", Rlx));
    let line = check.line;
    let report = run(block![x = cell(0), fork(store("x", 1, Rlx)), check]);
    assert_eq!(
        (report.bugs[0].kind, &report.bugs[0].lines),
        (BugKind::FailedAssertion, &vec![line])
    );
    assert_eq!(report.bugs[0].to_string(), format!("failed assertion (line {line})"));
}
