use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

/// The premise for a load that meets the counter `U` in state `N(n)`, having seen `N(x)`.
const COUNTED: &str = "(|- (** (|| (== x n) (<= x n)) (== z n) P Q) (known (pred z)))";

#[test]
fn load() {
    for (order, gain) in [("acq", "known"), ("sc", "known"), ("rlx", "pending"), ("rel", "pending")]
    {
        let seen = format!("(** (|| (== x n) (<= x n)) (at l (U 0) (N n)) ({gain} (pred r)))");
        let (held, at) = ("P (shareable Q)", "(at l (U 0) (N x))");
        let conclusion =
            format!("(triple (** {at} {held}) (load.{order} l) (** {held} (exists n {seen})))");
        accepts(Load, &format!("(load.{order} l) {at} P Q z (N n)"), COUNTED, &conclusion);
    }
}

#[test]
fn load_checks_its_terms() {
    let inputs = "(load.acq l) (at l (U 0) (N x)) P Q z (N n)";
    for (old, new, error) in [
        ("load.acq", "load.na", Error::WrongOrder),
        ("load.acq l", "load.acq m", MISMATCH),
        ("load.acq l", "swap.acq l 1", SHAPE),
        ("P", "(pending P)", NOT_NORMAL),
        ("Q", "(shareable Q)", NOT_NORMAL),
        (" z ", " c ", SHAPE),
        (" z ", " n ", NOT_FRESH),
        ("(N n)", "(N 1)", SHAPE),
        ("(N n)", "A", MISMATCH),
        ("(N n)", "", Error::TermCount),
        ("(N n)", "(N n) A", Error::TermCount),
    ] {
        refuses(Load, &inputs.replace(old, new), COUNTED, error);
    }
}

#[test]
fn load_checks_its_premises() {
    let inputs = "(load.acq l) (at l (U 0) (N x)) P Q z (N n)";
    refuses(Load, inputs, "", Error::PremiseCount);
    refuses(Load, inputs, &COUNTED.replace("P Q", "P Q R"), MISMATCH);
    refuses(Load, inputs, &COUNTED.replace("(known (pred z))", "P"), SHAPE);
    refuses(Load, inputs, &COUNTED.replace("|-", "|=>"), SHAPE);
    refuses(Load, inputs, &format!("[(== z 1)] {COUNTED}"), NOT_FRESH);
    refuses(Load, inputs, &format!("[(== n 1)] {COUNTED}"), NOT_FRESH);
    refuses(
        Load,
        &inputs.replace("(N n)", "(N x)"),
        "(|- (** (|| true (<= x x)) (== z x) P Q) (known R))",
        NOT_FRESH,
    );
}

/// The cases of a store to `B` from `A`, with these assertions beside the write that is met.
fn before_b(held: &str) -> String {
    format!(
        "(|- (** true (== z 0) {held}) true) (|- (** true (== z 1) (packed E) {held}) true)
         (|- (** true (== z 2) (uninit 2) {held}) false)"
    )
}

#[test]
fn store() {
    let premises = format!("(|=> Q (** (== v 1) (packed E) R)) {}", before_b("P Q"));
    for (order, paid) in
        [("rel", "Q"), ("sc", "Q"), ("rlx", "(shareable Q)"), ("acq", "(shareable Q)")]
    {
        let program = format!("(store.{order} l v)");
        let conclusion =
            format!("(triple (** (at l T A) P {paid}) {program} (** (== r 0) (at l T B) P R))");
        accepts(Store, &format!("{program} (at l T A) P Q z A B C B"), &premises, &conclusion);
    }
}

#[test]
fn store_checks_its_side_conditions() {
    let inputs = "(store.rlx l v) (at l T A) P Q z A B C B";
    let premises = format!("(|=> Q (** (== v 1) (packed E) R)) {}", before_b("P Q"));
    for (old, new, error) in [
        ("rlx", "na", Error::WrongOrder),
        ("store.rlx l v", "load.rlx l", SHAPE),
        ("C B", "C", Error::TermCount),
        ("A B C", "A C B", MISMATCH),
        ("C B", "C (N 0)", SHAPE),
    ] {
        refuses(Store, &inputs.replace(old, new), &premises, error);
    }
    for (old, new, error) in [
        ("|=> Q", "|=> (** P Q)", MISMATCH),
        (" R)", " (shareable R))", NOT_NORMAL),
        ("(== v 1) (packed E)", "(== v 1)", Error::MissingConjunct),
        ("false", "true", MISMATCH),
        ("(|- (** true (== z 0) P Q) true)", "", Error::PremiseCount),
        ("(|- (** true (== z 0)", "[(== z 5)] (|- (** true (== z 0)", NOT_FRESH),
    ] {
        refuses(Store, inputs, &premises.replace(old, new), error);
    }
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(
        Load,
        &[
            (
                "(load.$o 3) (at 3 T A) $P $Q z A B C",
                "(|- (** true (== z 0) $P $Q) (known (== z 0)))
                 (|- (** true (== z 1) (packed E) $P $Q) (known (packed E)))
                 (|- (** true (== z 2) (uninit 2) $P $Q) (known (== z 2)))",
            ),
            (
                "(load.$o 3) (at 3 T C) emp $K z C",
                "(|- (** true (== z 2) (uninit 2) $K) (known false))",
            ),
            (
                "(load.$o $a) (at $a (U 0) (N x)) $P emp z (N n)",
                "(|- (** (|| (== x n) (<= x n)) (== z n) $P) (known (<= x z)))",
            ),
        ],
    );
    let payment = "(|=> (** (packed E) $P) (** (== 1 1) (packed E) $P))";
    referee.judge(
        Store,
        &[(
            "(store.$o 3 1) (at 3 T A) (uninit 2) (** (packed E) $P) z A B C B",
            &format!("{payment} {}", before_b("(uninit 2) (packed E) $P")),
        )],
    );
}
