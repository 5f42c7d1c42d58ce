//! Each point at which Palisade departs from GPS+ as published, in the order of `docs/trust.md`.

use palisade_kernel::gps::GpsRule::*;
use palisade_kernel::{Error, Logic, Theory};

use crate::semantics::World;
use crate::support::fixture::{declare, escrow, one_shot, protocol, state};
use crate::support::*;

/// Checks that the model refutes `claim`, so that refusing it is no mere caution.
#[track_caller]
fn is_false(claim: &str) {
    assert_eq!(World::new(one_shot()).test(&sequents(claim)[0]), None);
}

const LOAD: &str = "(load.rlx l) (at l T B) emp emp z B";
const MEETS_B: &str = "(|- (** true (== z 1) (packed E)) (known (packed E)))";

#[test]
fn a_relaxed_load_gains_pending_knowledge_and_pure_facts_pass_freely() {
    let post = "(** true (at l T B) (pending (packed E)))";
    accepts(Load, LOAD, MEETS_B, &format!("(triple (at l T B) (load.rlx l) {post})"));
    accepts(Distribute, "(pending c)", "", "(-||- (pending c) c)");
    is_false("(triple (at 1 T B) (load.rlx 1) (packed E))");
}

#[test]
fn a_ghost_move_is_no_entailment() {
    refuses(Load, LOAD, &MEETS_B.replace("|-", "|=>"), SHAPE);
    refuses(MoveCut, "", "(|=> (shareable P) P) (|- P P)", Error::MoveInEntailment);
    is_false("(|- (|-> 1 1) (packed E))");
}

#[test]
fn normal_is_syntactic() {
    let mixed = "(|| (uninit 1) (shareable (uninit 2)))";
    refuses(ReleaseFence, mixed, "", NOT_NORMAL);
    refuses(ReleaseFence, "(known X)", "", NOT_NORMAL);
    is_false(&format!("(triple {mixed} fence.rel (shareable {mixed}))"));
}

#[test]
fn a_fence_does_not_serve_a_forked_thread() {
    let child = "(do.store.rlx '3 '1)";
    let held = "(** (at 3 T B) (shareable (packed E)))";
    let (whole, premise) =
        (format!("(run (do.fork {child}))"), format!("(triple {held} (run {child}) emp)"));
    refuses(Fork, &whole, &premise, NOT_NORMAL);
    is_false(&format!("(triple {held} {whole} emp)"));
}

#[test]
fn a_key_is_exclusive_and_is_consumed() {
    let copied = declare(&mut Theory::new(Logic::Gps), escrow("E", "", "(at 1 T A)", "(uninit 2)"));
    assert_fails(copied, Error::Obligation(String::new()));
    is_false("(|=> (** (uninit 2) (packed E)) (** (uninit 2) (|-> 1 1)))");
}

#[test]
fn a_state_assertion_does_not_weaken() {
    is_false("(|=> (at 1 T B) (at 1 T A))");
    accepts(
        Keep,
        "",
        "(|- (at l T A) (known (at l T A)))",
        "(|- (at l T A) (** (known (at l T A)) (at l T A)))",
    );
}

#[test]
fn a_failed_cas_has_an_order_of_its_own() {
    let fails = |order: &str| format!("(triple (at 3 T B) (cas.sc.{order} 3 0 1) (packed E))");
    assert!(World::new(one_shot()).test(&sequents(&fails("acq"))[0]).is_some_and(|met| met > 0));
    is_false(&fails("rlx"));
}

#[test]
fn a_weak_update_gains_no_ownership_and_cannot_pass_on_what_it_read() {
    let passing_on = "(|=> (** true (at l T C) (== z 2) (uninit 2)) (** true (== 2 2) (uninit 2)))";
    let swap =
        |order: &str| format!("(swap.{order} l 2) (at l T C) emp emp z C (&& (at l T C) emp)");
    let conclusion = "(triple (at l T C) (swap.acq_rel l 2) (&& (at l T C) emp))";
    accepts(Update, &swap("acq_rel"), passing_on, conclusion);
    for (order, error) in [("acq", MISMATCH), ("rel", SHAPE)] {
        refuses(Update, &swap(order), passing_on, error);
        is_false(&conclusion.replace("acq_rel", order));
    }
}

#[test]
fn protocols_and_escrows_may_mention_each_other_and_themselves() {
    let mut theory = Theory::new(Logic::Gps);
    let knot = "(** (at v T A) (packed E))";
    declare(&mut theory, protocol("T", vec![state("A", "v", knot)], Vec::new())).unwrap();
    let exclusive = fixture::exclusive_key(&theory);
    theory.declare(escrow("E", "", "(uninit 2)", &knot.replace('v', "1")), &[&exclusive]).unwrap();
    // Neither can be used to make itself from nothing.
    let first = infer_in(&theory, FirstStore, "(store.rel v v) (uninit v) (at v T A)", "").unwrap();
    assert_eq!(first.conclusion.args()[0], term(&format!("(** (uninit v) {knot})")));
    let packing = infer_in(&theory, Pack, "E", "").unwrap();
    assert_eq!(packing.conclusion, term("(|=> (** (at 1 T A) (packed E)) (packed E))"));
}

#[test]
fn a_counter_wraps_only_at_a_declared_word_size() {
    let inputs = |add: &str| format!("({add} l 1) (at l T B) emp emp z B (&& (at l T B) emp)");
    let writes = |new: &str| {
        format!("(|=> (** true (at l T B) (== z 1) (packed E)) (** true (== {new} 1) (packed E)))")
    };
    for (add, new, other) in
        [("add.sc", "(+ z 1)", "(% (+ z 1) 2)"), ("add.sc.1", "(% (+ z 1) 2)", "(+ z 1)")]
    {
        accepts(
            Update,
            &inputs(add),
            &writes(new),
            &format!("(triple (at l T B) ({add} l 1) (&& (at l T B) emp))"),
        );
        refuses(Update, &inputs(add), &writes(other), MISMATCH);
    }
}

#[test]
fn an_atomic_access_rules_out_writes_with_normal_assertions_only() {
    for held in ["(pending (at m T B))", "(shareable (uninit 2))"] {
        let inputs = format!("(load.acq l) (at l T B) {held} emp z B");
        refuses(Load, &inputs, &MEETS_B.replacen("true", &format!("true {held}"), 1), NOT_NORMAL);
    }
}
