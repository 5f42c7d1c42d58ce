//! Outcomes that RC11 allows and a careless rule would forbid.
//!
//! Each test makes the step that a proof of the outcome's impossibility would need, and then the
//! nearest step that is sound. Where the kernel draws the conclusion itself, the step after it fails.

use palisade_kernel::Error::{self, Mismatch, NotAlive, NotNormal, Shape, WrongProtocol};
use palisade_kernel::gps::GpsRule::*;

use crate::support::devices::*;

const TOKEN: &str = "(own g (Token 1))";

/// Checks that a triple with the postcondition `post` cannot be taken to give `wanted`.
#[track_caller]
fn does_not_give(post: &str, wanted: &str) {
    let premises = |held: &str| format!("(triple P any {post}) (|=> {held} Q)");
    accepts(Consequence, "w", &premises(post), "(triple P any Q)");
    refuses(Consequence, "w", &premises(wanted), Error::MissingConjunct);
}

/// One thread takes a token from `x` and sends it on by a relaxed swap of `y`. Another takes it by
/// a relaxed swap, and may still read the write to `x` that carried it.
#[test]
fn token_rides_relaxed() {
    let (x, y) = (format!("(at x (Flag {TOKEN}) B)"), format!("(at y (Flag {TOKEN}) B)"));
    // The sender cannot give a token that no release has made shareable.
    let send = |order: &str| format!("(swap.{order} y 1) {y} {TOKEN} emp z B (&& {y} emp) emp emp");
    let giving = format!(
        "(|- (** true (== z 1) {TOKEN} {TOKEN}) c) (|=> (** c {TOKEN}) {TOKEN})
         (|=> (** c true {y} (== z 1) {TOKEN} {TOKEN}) (** true (== 1 1) {TOKEN}))"
    );
    refuses(Rmw, &send("rlx"), &giving, Error::MissingConjunct);
    let sent = format!("(triple (** {y} {TOKEN}) (swap.rel y 1) (** c true {y} {y}))");
    accepts(Rmw, &send("rel"), &giving, &sent);

    // The receiver cannot rule out a write by a token that has yet to arrive.
    let load = |held: &str| {
        let premise = format!("(|- (** true (== z 1) {TOKEN} {held}) (known false))");
        (format!("(load.rlx x) {x} {held} emp z B"), premise)
    };
    let (inputs, premise) = load(&format!("(arriving {TOKEN})"));
    refuses(Load, &inputs, &premise, NotNormal("what an atomic access uses"));
    let (inputs, premise) = load(TOKEN);
    let post = format!("(** {TOKEN} true {x} (pending false))");
    accepts(Load, &inputs, &premise, &format!("(triple (** {x} {TOKEN}) (load.rlx x) {post})"));
}

/// A release fence, a relaxed update of `x`, and a relaxed store to `y`. Whoever acquires that store
/// may still miss the update, so the store must not carry the stake that the update gave.
#[test]
fn stake_shareable() {
    let (x, stake) = ("(at x (Lock emp) B)", "(stake x (Lock emp) (Token k))");
    let (covered, traded) = (coverage("0", "1"), trade("0", ["0", "k", "k"], ["1", "1"]));
    let gaining = format!(
        "(|- (** true {covered} (== z 1)) c) (|=> c emp)
         (|=> (** c true {covered} {x} (== z 1)) (** true {traded} (== 1 1)))"
    );
    let update = |gain: &str| format!("(swap.rlx x 1) {x} emp emp z B (&& {x} emp) emp {gain}");
    refuses(Rmw, &update(&format!("(shareable {stake})")), &gaining, Mismatch("the stake"));
    let post = format!("(** c true {covered} {x} {stake} {x})");
    accepts(Rmw, &update(stake), &gaining, &format!("(triple {x} (swap.rlx x 1) {post})"));

    let y = format!("(at y (Flag {stake}) B)");
    let paying =
        format!("(|=> {stake} (** (== v 1) {stake})) (|- (** true (== z 1) {stake} {stake}) true)");
    for (order, needed) in [("rlx", &format!("(shareable {stake})")[..]), ("rel", stake)] {
        let store = format!("(store.{order} y v)");
        let conclusion = format!("(triple (** {y} {needed}) {store} (** (== r 0) {y}))");
        accepts(Store, &format!("{store} {y} emp {stake} z B B"), &paying, &conclusion);
    }
    does_not_give(&post, &post.replace(stake, &format!("(shareable {stake})")));
}

/// Two threads each make a release fence and a relaxed decrement, and the last frees the counter.
/// That races with the other decrement, which the fence does not order.
#[test]
fn fenced_drop() {
    let (part, at) = ("(alive life q)", "(at l (Mortal life P) B)");
    let drop = |order: &str, local: &str, shared: &str, held: &str| {
        let inputs =
            format!("(fetch.-.{order} l 1) {at} {local} {shared} z B (&& {at} emp) emp emp");
        let premises = format!(
            "(|- (** true (== z 1) P {part}) c) (|=> (** c {held}) {held})
             (|=> (** c true {at} (== z 1) P {part}) (** true (== (- z 1) 1) P)) (< (rat 0) q)"
        );
        (inputs, premises)
    };
    // After the fence the part can be paid in, but no longer allows the access.
    let (inputs, premises) = drop("rlx", "emp", part, &format!("(shareable {part})"));
    refuses(Rmw, &inputs, &premises, NotAlive);
    // While it is local, it is the other way round.
    let (inputs, premises) = drop("rlx", part, "emp", part);
    refuses(Rmw, &inputs, &premises, Error::MissingConjunct);
    let (inputs, premises) = drop("rel", part, "emp", part);
    let conclusion = format!("(triple (** {at} {part}) (fetch.-.rel l 1) (** c true {at} {at}))");
    accepts(Rmw, &inputs, &premises, &conclusion);
}

/// A thread stores 1 and reads it back. Had its payment ended the life, it would hold a cell with the
/// value from before the store.
#[test]
fn end_in_payment() {
    let (at, whole) = ("(at l (Mortal life emp) A)", "(alive life (rat 1))");
    let last = "(exists z (|| (** true (== z 0) (|-> l z)) (** true (== z 1) (|-> l z))))";
    let (inputs, left) = (format!("{at} z A B"), format!("(** (ended life) {last})"));
    for judgement in ["|=>", "|-"] {
        refuses(EndLife, &inputs, &format!("({judgement} {left} {left})"), Shape("a triple"));
    }
    let conclusion = format!("(triple (** {at} {whole}) (load.na l) Q)");
    accepts(EndLife, &inputs, &format!("(triple {left} (load.na l) Q)"), &conclusion);
}

/// A location reaches `B` before an SC fence, and then starts a new life, in which a load reads `A`.
#[test]
fn two_lives() {
    let stamps = |life: &str| {
        format!("(before.fence l (Mortal life P) B n) (after.fence l (Mortal {life} P) A n)")
    };
    refuses(StampOrder, &stamps("reborn"), "", Mismatch("the location"));
    let absurd = format!("(|- (** {}) (==> (<= n n) false))", stamps("life"));
    accepts(StampOrder, &stamps("life"), "", &absurd);

    // Nor does the old `at` serve the new life, or exclude the cell between the two.
    let old = "(at l (Mortal life P) B)";
    let premises = "(|- (** true (== z 1) P (alive reborn q)) (known (== z 1))) (< (rat 0) q)";
    refuses(Load, &format!("(load.rlx l) {old} (alive reborn q) emp z B"), premises, NotAlive);
    refuses(Distinct, &format!("(|-> l 0) {old}"), "", WrongProtocol("a life"));
}

/// One thread writes `x`, makes an SC fence and writes `y`. A second passes that on by relaxed accesses.
/// A third reads it, makes an SC fence, and may still miss `x`: its fence can be the earlier one.
#[test]
fn sc_order() {
    // All that reaches the middle thread is `pending(fenced(m))`, which its store cannot carry.
    let at = "(at l (Flag (fenced m)) B)";
    let relay = |held: &str| {
        let met = format!("(** true (== z 1) (fenced m) {held})");
        let premises = format!("(|=> {held} (** (== v 1) (fenced m))) (|- {met} true)");
        (format!("(store.rlx l v) {at} emp {held} z B B"), premises)
    };
    let (inputs, premises) = relay("(pending (fenced m))");
    refuses(Store, &inputs, &premises, NotNormal("what an atomic access uses"));
    let (inputs, premises) = relay("(fenced m)");
    let pre = format!("(** {at} (shareable (fenced m)))");
    accepts(
        Store,
        &inputs,
        &premises,
        &format!("(triple {pre} (store.rlx l v) (** (== r 0) {at}))"),
    );

    // The value of a stamp can travel so, but only `fenced` puts it before a later fence.
    for (held, order) in [("(== m y)", ""), ("(fenced m)", "(< m n)")] {
        let post = format!("(** (< k n) (latest n) (shareable (** {held} (fenced n) {order})))");
        let conclusion =
            format!("(triple (** (latest k) {held}) fence.sc (** (== r 0) (exists n {post})))");
        accepts(ScFence, &format!("(latest k) emp {held} emp n"), "", &conclusion);
    }
    let seen = "(latest k) emp (pending (latest m)) emp n";
    refuses(ScFence, seen, "", NotNormal("what an SC fence shares"));
}

/// An SC update reads `A` and writes `B`. With one stamp for both, it would have missed its own write.
#[test]
fn sc_update() {
    let (a, b) = ("(at l (Flag emp) A)", "(at l (Flag emp) B)");
    let inputs = format!("(add.sc l 1) (** {a} (latest k)) emp emp z A B (&& {b} emp) emp emp");
    let premises = format!(
        "(|- (** true (== z 0)) c) (|=> c emp)
         (|=> (** c true {a} (== z 0)) (** true (== (+ z 1) 1))) (|- (** true (== z 1)) false)"
    );
    let stamps = "(before.access l (Flag emp) B (+ n 1)) (after.access l (Flag emp) A n)";
    let post = format!("(exists n (** c true {a} {b} (< k n) {stamps} (latest (+ n 1))))");
    accepts(Rmw, &inputs, &premises, &format!("(triple (** {a} (latest k)) (add.sc l 1) {post})"));
    accepts(StampOrder, stamps, "", &format!("(|- (** {stamps}) (==> (<= (+ n 1) n) false))"));
    does_not_give(&post, &post.replace("B (+ n 1)", "B n"));
}

/// Store buffering, where one read is an SC `cas` that fails with a weaker order. Both may miss.
#[test]
fn sb_failed_cas() {
    let at = "(at l (Flag emp) B)";
    let premises = "(|- (** true (== 0 1)) false) (|- (** true (== z 1)) (known R))";
    let post = |stamps: &str| {
        let failed = format!("(exists z (** (! (== z 0)) true {at} {stamps} (known R)))");
        format!("(exists n (|| (** (== r 1) false) (** (== r 0) {failed})))")
    };
    let stamped = "(< k n) (after.access l (Flag emp) B n) (latest (+ n 1))";
    for (failure, stamps) in [("acq", "(latest k)"), ("sc", stamped)] {
        let (cas, handle) = (format!("(cas.sc.{failure} l 0 1)"), format!("(** {at} (latest k))"));
        let conclusion = format!("(triple {handle} {cas} {})", post(stamps));
        accepts(Rmw, &format!("{cas} {handle} emp emp z B"), premises, &conclusion);
    }
    let [weak, strong] = ["(latest k)", stamped].map(|it| post(it).replace("== r", "== y"));
    does_not_give(&weak, &strong);
}

/// A thread reads a relaxed write of `B` and makes an SC fence. A later SC load may still read `A`.
#[test]
fn sc_mixed() {
    let stamps = |before: &str, after: &str| {
        format!("(before.{before} l (Flag P) B n) (after.{after} l (Flag P) A m)")
    };
    refuses(StampOrder, &stamps("fence", "access"), "", Error::WrongOrder);
    for both in [stamps("fence", "fence"), stamps("access", "access")] {
        accepts(StampOrder, &both, "", &format!("(|- (** {both}) (==> (<= n m) false))"));
    }
}
