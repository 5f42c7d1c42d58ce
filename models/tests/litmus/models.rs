//! The classic shapes, and which models allow their surprising outcome.

use palisade_models::Model::{self, Gps, Pso, Rc11, Tso};

use crate::under;

/// Writes a test from threads such as `W x 1 rel; F sc; R y a acq; U x b rlx`.
fn allowing(threads: &[&str], condition: &str) -> Vec<Model> {
    let statement = |text: &str| match text.split_whitespace().collect::<Vec<_>>()[..] {
        ["W", cell, value, order] => format!("atomic_store_explicit({cell}, {value}, {order});"),
        ["R", cell, to, order] => format!("int {to} = atomic_load_explicit({cell}, {order});"),
        ["U", cell, to, order] => {
            format!("int {to} = atomic_fetch_add_explicit({cell}, 1, {order});")
        }
        ["F", order] => format!("atomic_thread_fence({order});"),
        _ => panic!("malformed: {text}"),
    };
    let thread = |(number, text): (usize, &&str)| {
        format!(
            "P{number}(int* x, int* y, int* z) {{ {} }}\n",
            text.split(';').map(statement).collect::<String>()
        )
    };
    let threads: String = threads.iter().enumerate().map(thread).collect();
    let source = format!("C shape\n{{}}\n{threads}exists ({condition})");
    Model::ALL.into_iter().filter(|&model| under(model, &source).witness().is_some()).collect()
}

#[test]
fn store_buffering() {
    let both_stale = |first, second| allowing(&[first, second], r"0:a=0 /\ 1:a=0");
    assert_eq!(both_stale("W x 1 rel; R y a acq", "W y 1 rel; R x a acq"), [Rc11, Gps, Tso, Pso]);
    assert_eq!(both_stale("W x 1 sc; R y a sc", "W y 1 sc; R x a sc"), [Gps, Tso, Pso]);
    assert_eq!(both_stale("W x 1 rlx; F sc; R y a rlx", "W y 1 rlx; F sc; R x a rlx"), [Gps]);
    assert_eq!(both_stale("U x b rlx; R y a rlx", "U y b rlx; R x a rlx"), [Rc11, Gps]);
}

#[test]
fn message_passing() {
    let stale = |sender| allowing(&[sender, "R y a acq; R x b rlx"], r"1:a=2 /\ 1:b=0");
    assert_eq!(stale("W x 1 rlx; W y 2 rlx"), [Rc11, Gps, Pso]);
    assert_eq!(stale("W x 1 rlx; W y 2 rel"), [Pso]);
    assert_eq!(stale("W x 1 rlx; F rel; W y 2 rlx"), [Pso]);
    assert_eq!(stale("W x 1 rlx; W y 1 rel; W y 2 rlx"), [Gps, Pso]);
}

#[test]
fn load_buffering() {
    assert_eq!(allowing(&["R x a rlx; W y 1 rlx", "R y a rlx; W x 1 rlx"], r"0:a=1 /\ 1:a=1"), []);
}

#[test]
fn independent_reads_of_independent_writes() {
    let disagree = |first, second| {
        allowing(&["W x 1 sc", "W y 1 sc", first, second], r"2:a=1 /\ 2:b=0 /\ 3:a=1 /\ 3:b=0")
    };
    assert_eq!(disagree("R x a acq; R y b sc", "R y a acq; R x b sc"), [Rc11, Gps]);
    assert_eq!(disagree("R x a sc; R y b sc", "R y a sc; R x b sc"), [Gps]);
    assert_eq!(disagree("R x a rlx; F sc; R y b rlx", "R y a rlx; F sc; R x b rlx"), [Gps]);
}

#[test]
fn synchronisation_on_another_location_orders_sc_accesses() {
    let stale = |relay| {
        allowing(&["W x 1 sc; W y 1 rel", relay, "W z 1 sc; R x a sc"], r"1:a=1 /\ 1:b=0 /\ 2:a=0")
    };
    assert_eq!(stale("R y a acq; R z b sc"), [Gps, Tso, Pso]);
    assert_eq!(stale("R y a rlx; R z b sc"), [Rc11, Gps, Tso, Pso]);
}

#[test]
fn coherence_and_atomicity() {
    assert_eq!(allowing(&["W x 1 rlx", "R x a rlx; R x b rlx"], r"1:a=1 /\ 1:b=0"), []);
    assert_eq!(allowing(&["U x a rlx", "U x a rlx"], "x=1"), []);
    assert_eq!(allowing(&["U x a rlx", "W x 5 rlx"], "x=6"), Model::ALL);
}
