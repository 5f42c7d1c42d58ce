use palisade_kernel::Error::{self, Mismatch, NotAlive, NotNormal, Shape, WrongProtocol};
use palisade_kernel::gps::GpsRule::*;

use crate::support::devices::*;

const AT: &str = "(at l (Mortal life S) B)";
const WHOLE: &str = "(alive life (rat 1))";

#[test]
fn new_life() {
    accepts(NewLife, "", "", "(|=> emp (exists life (unborn life)))");
    refuses(NewLife, "life", "", Error::TermCount);
}

#[test]
fn only_the_end_of_a_life_is_knowledge() {
    accepts(Knowledge, "(ended life)", "", "(|- (ended life) (known (ended life)))");
    refuses(Knowledge, "(unborn life)", "", Shape("knowledge"));
    refuses(Knowledge, "(alive life q)", "", Shape("knowledge"));
}

#[test]
fn initialise() {
    let inputs = format!("(store.rlx l v) (|-> l w) {AT}");
    let payment = format!("(|=> (** P {AT} {WHOLE}) (** (== v 1) S Q))");
    let conclusion = "(triple (** (|-> l w) (unborn life) P) (store.rlx l v) (** (== r 0) Q))";
    accepts(Initialise, &inputs, &payment, conclusion);
    refuses(FirstStore, &inputs, "", WrongProtocol("stakes or a life"));
    for (old, new, error) in [
        ("store", "swap", Shape("a store")),
        ("(|-> l w)", "(|-> m w)", Mismatch("the address")),
        ("(at l", "(at m", Mismatch("the address")),
        ("(|-> l w)", "(share l w q)", Shape("a cell")),
    ] {
        refuses(Initialise, &inputs.replace(old, new), &payment, error);
    }
    for (old, new, error) in [
        ("|=>", "|-", Shape("a ghost move")),
        ("P", "(shareable P)", NotNormal("the payment")),
        ("Q", "(arriving Q)", NotNormal("the payment")),
        ("S Q", "Q", Error::MissingConjunct),
        ("alive life", "alive reborn", Error::MissingConjunct),
    ] {
        refuses(Initialise, &inputs, &payment.replace(old, new), error);
    }
}

#[test]
fn initialise_serves_a_protocol_without_a_life() {
    let payment = "(|=> (** P (at l T A)) (** (== v 0) Q))";
    let conclusion = "(triple (** (uninit l) P) (store.na l v) (** (== r 0) Q))";
    accepts(Initialise, "(store.na l v) (uninit l) (at l T A)", payment, conclusion);
}

/// A load, a store and an update that hold `local` and `shareable(shared)`: for each, the rule, its
/// terms, and its premises but the last.
fn accesses(local: &str, shared: &str) -> [(palisade_kernel::gps::GpsRule, String, String); 3] {
    let (terms, met) =
        (format!("{AT} {local} {shared} z B"), format!("(** true (== z 1) S {local} {shared})"));
    let update = format!(
        "(|- {met} c) (|=> (** c {local} (shareable {shared})) Q)
         (|=> (** c true {AT} (== z 1) S) (** true (== v 1) S))"
    );
    [
        (Load, format!("(load.acq l) {terms}"), format!("(|- {met} (known R))")),
        (
            Store,
            format!("(store.rlx l v) {terms} B"),
            format!("(|=> {shared} (** (== v 1) S)) (|- {met} true)"),
        ),
        (Rmw, format!("(swap.rlx l v) {terms} (&& {AT} emp) emp emp"), update),
    ]
}

#[test]
fn an_access_needs_a_positive_local_part_of_its_life() {
    let (part, positive) = ("(alive life q)", "(< (rat 0) q)");
    let ends = [
        format!("(load.acq l) (** {part} (shareable P) true {AT} (known R))"),
        format!("(store.rlx l v) (** (== r 0) {AT} {part})"),
        format!("(swap.rlx l v) (** c true {AT} Q {AT})"),
    ];
    for ((rule, inputs, premises), end) in accesses(part, "P").into_iter().zip(ends) {
        let conclusion = format!("(triple (** {AT} {part} (shareable P)) {end})");
        accepts(rule, &inputs, &format!("{premises} {positive}"), &conclusion);
        for last in ["", "(<= (rat 0) q)", "(< (rat -1) q)", "(< (rat 0) p)", "true"] {
            refuses(rule, &inputs, &format!("{premises} {last}"), NotAlive);
        }
    }
    for (local, shared) in [("emp", "P"), ("(alive reborn q)", "P"), ("P", part)] {
        for (rule, inputs, premises) in accesses(local, shared) {
            refuses(rule, &inputs, &format!("{premises} {positive}"), NotAlive);
        }
    }
}

#[test]
fn the_rule_for_updates_without_lives_refuses_them() {
    let inputs = format!("(swap.sc l 1) {AT} {WHOLE} emp z B (&& {AT} emp)");
    let premises =
        format!("(|=> (** true {AT} (== z 1) S {WHOLE}) (** true (== 1 1) S)) (< (rat 0) (rat 1))");
    refuses(Update, &inputs, &premises, WrongProtocol("stakes or a life"));
}

#[test]
fn end_life() {
    let (at, inputs) = ("(at l (Mortal life S) A)", "(at l (Mortal life S) A) z A B");
    let last = "(exists z (|| (** true (== z 0) (|-> l z)) (** true (== z 1) S (|-> l z))))";
    let premise = format!("(triple (** (ended life) {last} P) (free l) Q)");
    accepts(EndLife, inputs, &premise, &format!("(triple (** {at} {WHOLE} P) (free l) Q)"));
    for (old, new, error) in [
        ("Mortal life", "Flag", WrongProtocol("no life")),
        ("Mortal life", "Mortal reborn", Error::MissingConjunct),
        ("A B", "A", Error::TermCount),
        ("A B", "A B B", Error::TermCount),
        ("A B", "B A", Mismatch("a state that may be met")),
        (" z ", " c ", Shape("an integer variable")),
    ] {
        refuses(EndLife, &inputs.replace(old, new), &premise, error);
    }
    refuses(EndLife, inputs, &premise.replace('P', "(pred z)"), not_fresh("z"));
    refuses(EndLife, inputs, &format!("[(== z 0)] {premise}"), not_fresh("z"));
}

#[test]
fn a_stake_in_hand_is_part_of_the_last_total() {
    let handle = "(at l (Counted life S) B) (stake l (Counted life S) (Token x))";
    let last = format!("(exists z (** true {} (== z 1) S (|-> l z)))", coverage("x", "1"));
    let premise = format!("(triple (** (ended life) {last}) (free l) Q)");
    let conclusion = format!("(triple (** {handle} {WHOLE}) (free l) Q)");
    accepts(EndLife, &format!("(** {handle}) z B"), &premise, &conclusion);
    let of_another_life =
        format!("(** {}) z B", handle.replace("stake l (Counted life", "stake l (Counted reborn"));
    refuses(EndLife, &of_another_life, &premise, Mismatch("the stake"));
}

#[test]
fn two_traces_are_one_if_their_lives_are() {
    for (other, fact) in [
        ("(at m (Mortal reborn P) A)", "(&& (== l m) (== life reborn))"),
        ("(at m (Counted reborn S) B)", "(&& (== l m) false)"),
    ] {
        let conclusion = format!("(|- (** {AT} {other}) (==> (== life reborn) {fact}))");
        accepts(SameTrace, &format!("{AT} {other}"), "", &conclusion);
    }
    for both in [format!("{AT} (at l T A)"), format!("(at l T A) {AT}")] {
        refuses(SameTrace, &both, "", WrongProtocol("a life, beside one without"));
    }
}

#[test]
fn a_cell_may_be_where_a_life_was() {
    refuses(Distinct, &format!("(|-> m v) {AT}"), "", WrongProtocol("a life"));
    let both = "(|-> m v) (at l (Lock S) B)";
    accepts(Distinct, both, "", &format!("(|- (** {both}) (! (== m l)))"));
}
