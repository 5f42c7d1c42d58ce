use palisade_kernel::Error::{self, Mismatch, NotNormal, Shape};
use palisade_kernel::gps::GpsRule::*;
use palisade_kernel::{Sort, Step, Term};

use crate::support::devices::*;
use crate::support::{sequents, term, terms};

const AT: &str = "(at l (Flag S) B)";
const MEETS: &str = "(|- (** true (== z 1) S) (known R))";

#[test]
fn first_stamp() {
    accepts(FirstStamp, "", "", "(|- emp (latest 0))");
    refuses(FirstStamp, "k", "", Error::TermCount);
}

#[test]
fn sc_fence() {
    let (awaited, local, other) = ("(** (at x T A) P)", "(** (at y T B) (fenced m))", "(at l T C)");
    let stamped = "(fenced n) (before.fence x T A n) (before.fence y T B n) (< m n)";
    let pre = format!("(** (latest k) (arriving {awaited}) {local} {other})");
    let post = format!(
        "(** (== r 0) (shareable {other})
             (exists n (** (< k n) (latest n) (shareable (** {awaited} {local} {stamped})))))"
    );
    let inputs = format!("(latest k) {awaited} {local} {other} n");
    accepts(ScFence, &inputs, "", &format!("(triple {pre} fence.sc {post})"));
}

#[test]
fn sc_fence_stamps_only_what_surely_holds() {
    let unsure = "(|| (at l T B) (fenced m))";
    let post = format!("(exists n (** (< k n) (latest n) (shareable (** {unsure} (fenced n)))))");
    let conclusion = format!("(triple (** (latest k) {unsure}) fence.sc (** (== r 0) {post}))");
    accepts(ScFence, &format!("(latest k) emp {unsure} emp n"), "", &conclusion);
}

#[test]
fn sc_fence_checks_its_side_conditions() {
    for (old, new, error) in [
        ("latest", "fenced", Shape("`latest`")),
        ("P", "(shareable P)", ill_sorted("Gps(Arriving)")),
        ("Q", "(latest m)", NotNormal("what an SC fence shares")),
        ("S", "(arriving S)", NotNormal("what an SC fence shares")),
        (" n", " k", not_fresh("k")),
        ("P", "(pred n)", not_fresh("n")),
        ("Q", "(fenced n)", not_fresh("n")),
        ("S", "(pred n)", not_fresh("n")),
        (" n", " 7", Shape("a variable")),
        (" S", "", Error::TermCount),
    ] {
        refuses(ScFence, &"(latest k) P Q S n".replace(old, new), "", error);
    }
}

#[test]
fn stamp_order() {
    for (before, after) in [("fence", "fence"), ("access", "fence"), ("access", "access")] {
        let both = format!("(before.{before} l (U 0) (N x) n) (after.{after} l (U 0) (N y) m)");
        let ordered = "(==> (<= n m) (|| (== x y) (<= x y)))";
        accepts(StampOrder, &both, "", &format!("(|- (** {both}) {ordered})"));
    }
    for (after, error) in [
        ("(after.access l (U 0) (N y) m)", Error::WrongOrder),
        ("(after.fence v (U 0) (N y) m)", Mismatch("the location")),
        ("(after.fence l (U 1) (N y) m)", Mismatch("the location")),
        ("(after.fence l (U 0) A m)", Shape("a state of the protocol")),
        ("(before.fence l (U 0) (N y) m)", Shape("`before` and `after`")),
    ] {
        refuses(StampOrder, &format!("(before.fence l (U 0) (N x) n) {after}"), "", error);
    }
}

#[test]
fn stamps_are_knowledge_but_the_latest_stays_with_its_thread() {
    for fact in ["(before.fence l T A n)", "(after.access l T A n)", "(fenced n)"] {
        accepts(Knowledge, fact, "", &format!("(|- {fact} (known {fact}))"));
    }
    refuses(Knowledge, "(latest k)", "", Shape("knowledge"));
    refuses(ReleaseFence, "(latest k)", "", NotNormal("what a release fence shares"));
    let child = "(triple (latest k) fence.sc emp)";
    refuses(Fork, "(run (do.fork do.fence.sc))", child, NotNormal("what a new thread receives"));
}

#[test]
fn a_load_of_any_order_comes_after_a_fence_that_it_knows() {
    let post = format!("(** true {AT} (after.fence l (Flag S) B m) (pending R))");
    let handle = format!("(** {AT} (fenced m))");
    let conclusion = format!("(triple {handle} (load.rlx l) {post})");
    accepts(Load, &format!("(load.rlx l) {handle} emp emp z B"), MEETS, &conclusion);
}

#[test]
fn only_an_sc_load_has_a_stamp() {
    let handle = format!("(** {AT} (latest k))");
    let stamped = "(< k n) (after.access l (Flag S) B n) (latest (+ n 1))";
    for (load, stamps) in [("(load.sc l)", stamped), ("(load.acq l)", "(latest k)")] {
        let post = format!("(exists n (** true {AT} {stamps} (known R)))");
        let conclusion = format!("(triple {handle} {load} {post})");
        accepts(Load, &format!("{load} {handle} emp emp z B"), MEETS, &conclusion);
    }
}

#[test]
fn only_an_sc_store_has_a_stamp_and_no_store_reads() {
    let handle = format!("(** {AT} (fenced m) (latest k))");
    let premises = "(|=> Q (** (== v 1) S)) (|- (** true (== z 1) S Q) true)";
    let stamped = "(< k n) (before.access l (Flag S) B (+ n 1)) (latest (+ n 1))";
    for (store, stamps) in [("(store.sc l v)", stamped), ("(store.rel l v)", "(latest k)")] {
        let post = format!("(** (== r 0) (exists n (** {AT} {stamps})))");
        let conclusion = format!("(triple (** {handle} Q) {store} {post})");
        accepts(Store, &format!("{store} {handle} emp Q z B B"), premises, &conclusion);
    }
}

#[test]
fn a_handle_has_at_most_one_of_each_stamp() {
    for more in ["(fenced m) (fenced n)", "(latest m) (latest n)", "(pending (fenced m))"] {
        let inputs = format!("(load.sc l) (** {AT} {more}) emp emp z B");
        refuses(Load, &inputs, MEETS, Mismatch("the handle"));
    }
    let inputs = format!("(swap.sc l 1) (** {AT} (latest k)) emp emp z B (&& {AT} emp)");
    let premise = format!("(|=> (** true {AT} (== z 1) S) (** true (== 1 1) S))");
    refuses(Update, &inputs, &premise, Mismatch("the handle"));
}

#[test]
fn the_stamp_of_an_access_captures_no_variable() {
    let stamp = Term::variable(u32::MAX, "stamp", Sort::Int).unwrap();
    let with_stamp = |it: &Term| it.bind(&term("w")).unwrap().at(&stamp).unwrap();
    let theory = theory();
    for (latest, gained) in [("w", "R"), ("k", "(pred w)")] {
        let inputs = terms(&format!("(load.sc l) (** {AT} (latest {latest})) emp emp z B"));
        let mut premise = sequents(&MEETS.replace('R', gained)).remove(0);
        assert!(theory.infer(&Step::new(Load, inputs.clone()), &[&premise]).is_ok());
        premise.conclusion = with_stamp(&premise.conclusion);
        let step = Step::new(Load, inputs.iter().map(with_stamp).collect::<Vec<_>>());
        assert_eq!(theory.infer(&step, &[&premise]), Err(not_fresh("stamp")));
    }
}
