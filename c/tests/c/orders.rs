//! C leaves the order of most operands open, and every order that matters is explored.

use fastrand::Rng;
use palisade_c::{Options, Reach};
use palisade_program::passes::orders;
use palisade_program::tree::{Kind, Operation};

use crate::{Files, HEADERS, assert_verdicts, two_threads};

/// `note(d)` appends the digit `d` to `log`.
const LOG: &str = "int log; int note(int digit) { log = log * 10 + digit; return digit; }";

/// The orders in which the calls of `note` in `expression` can come.
fn logs(expression: &str) -> Vec<i64> {
    let text = format!(
        "{LOG} int both(int a, int b) {{ return 0; }} int main(void) {{ int a[9] = {{ 0 }}; {expression}; return log; }}"
    );
    let (report, _) = Files(&[("t.c", &text)]).explore(&Options::default()).unwrap();
    assert!(report.is_safe() && report.complete == 1);
    report.results().collect()
}

#[test]
fn operands_interleave() {
    assert_eq!(logs("note(1) + note(2)"), [12, 21]);
    assert_eq!(logs("both(note(1), note(2))"), [12, 21]);
    assert_eq!(logs("a[note(1)] = note(2)"), [12, 21]);
    assert_eq!(logs("a[note(1)] += note(2)"), [12, 21]);
    assert_eq!(logs("int b[] = { note(1), note(2) }"), [12, 21]);
    assert_eq!(logs("(note(1) + note(2)) * note(3)"), [123, 132, 213, 231, 312, 321]);
    assert_eq!(logs("(note(1), note(2)) + note(3)"), [123, 132, 312]);
    assert_eq!(logs("(note(1) && note(2)) + note(3)"), [123, 132, 312]);
    assert_eq!(logs("(note(1) || note(2)) + note(3)"), [13, 31]);
    assert_eq!(logs("(!note(1) ? note(2) && note(5) : note(4)) + note(3)"), [134, 143, 314]);
}

/// An expression that notes each of `digits` and is never 0, with the orders that C allows them.
fn generated(digits: &[i64], random: &mut Rng) -> (String, Vec<Vec<i64>>) {
    if let [digit] = digits {
        return (format!("note({digit})"), vec![vec![*digit]]);
    }
    let (early, late) = digits.split_at(random.usize(1..digits.len()));
    let ((left, firsts), (right, seconds)) = (generated(early, random), generated(late, random));
    let pairs = firsts.iter().flat_map(|first| seconds.iter().map(move |second| (first, second)));
    let (text, is_sequenced) = match random.u8(..6) {
        0 => (format!("({left}, {right})"), true),
        1 => (format!("({left} && {right})"), true),
        2 => (format!("({left} ? {right} : 1)"), true),
        3 => (format!("!both({left}, {right})"), false),
        _ => (format!("({left} + {right})"), false),
    };
    let orders = pairs.flat_map(|(first, second)| match is_sequenced {
        true => vec![[&first[..], second].concat()],
        false => interleavings(first, second),
    });
    (text, orders.collect())
}

fn interleavings(left: &[i64], right: &[i64]) -> Vec<Vec<i64>> {
    if left.is_empty() || right.is_empty() {
        return vec![[left, right].concat()];
    }
    let ways = [(left, right), (right, left)].into_iter().flat_map(|(next, other)| {
        interleavings(&next[1..], other).into_iter().map(|rest| [&next[..1], &rest].concat())
    });
    ways.collect()
}

#[test]
fn a_generated_expression_has_just_the_orders_that_c_allows() {
    for seed in 0..100 {
        let random = &mut Rng::with_seed(seed);
        let (text, orders) = generated(&[1, 2, 3, 4, 5][..random.usize(3..=5)], random);
        let log = |order: &Vec<i64>| order.iter().fold(0, |log, digit| log * 10 + digit);
        let mut expected = Vec::from_iter(orders.iter().map(log));
        expected.sort_unstable();
        assert_eq!(logs(&text), expected, "seed {seed}: {text}");
    }
}

#[test]
fn calls_and_statement_expressions_are_not_divided() {
    assert_eq!(logs("note(note(1) + 1) + note(3)"), [123, 132, 312]);
    assert_eq!(logs("({ int n = note(1); goto on; on: note(n + 1); }) + note(3)"), [123, 312]);
    assert_eq!(logs("log++ + note(3)"), [4, 13]);
}

#[test]
fn a_bug_in_any_order_is_found() {
    let pass = |read: &str| {
        two_threads("atomic_int data, flag; int both(int, int);", "data = 1; flag = 1;", read, "")
    };
    let both = "int both(int first, int second) { return first <= second; }";
    assert_verdicts([
        (pass("int seen = flag; assert(seen <= data);"), "safe"),
        (pass("assert(flag <= data);"), "FailedAssertion"),
        (pass("assert(both(flag, data));") + both, "FailedAssertion"),
        (
            "int stop(int *p) { if (!p) exit(0); return 0; } int main(void) { int *p = 0; return stop(p) + *p; }".into(),
            "BadAddress",
        ),
        (
            format!("{LOG} int main(void) {{ return note(1) + note(2) + note(3) + note(4) + note(5) + note(6) + note(7); }}"),
            "t.c:1:96: the operands here can be computed in too many orders",
        ),
    ]);
}

#[test]
fn operands_that_commute_are_computed_once() {
    let text = "
        atomic_int x, y; int plain, other; const int table[2] = { 1, 2 };
        struct queue { int *items, count; };
        int read(int *p) { return *p + plain; }
        int count(void) { return other++; }
        void push(struct queue *q, int i, int *p) {
            int own[2] = { 0 };
            q->items[q->count++] = plain;
            i = read(p) + read(p);
            i = atomic_load_explicit(&x, memory_order_relaxed) + atomic_load_explicit(&y, memory_order_relaxed);
            i = own[i] + x + table[i];
            i = count() + plain + *q->items;
        }";
    let (unit, _) =
        Files(&[("main.c", HEADERS), ("t.c", text)]).unit(&Options::default(), Reach::Everything);
    let mut program = unit.unwrap().program;
    orders(&mut program);
    let mut parts = program.functions["push"].body.descendants();
    assert!(
        !parts.any(|it| matches!(it.kind, Kind::Do(Operation::Reorder(_), ..) | Kind::Refused(_)))
    );
}
