use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn distinct() {
    let both = "(|-> l v) (at m T A)";
    accepts(Distinct, both, "", &format!("(|- (** {both}) (! (== l m)))"));
    refuses(Distinct, "(at l T A) (at m T A)", "", SHAPE);
    refuses(Distinct, "(uninit l) P", "", SHAPE);
}

#[test]
fn alloc() {
    let post = "(** (< 0 r) (each 0 n i (uninit (+ r i))))";
    accepts(Alloc, "n", "(< 0 n)", &format!("(triple emp (alloc n) {post})"));
    refuses(Alloc, "n", "(<= 0 n)", MISMATCH);
}

#[test]
fn plain_load() {
    accepts(PlainLoad, "(|-> l v)", "", "(triple (|-> l v) (load.na l) (** (== r v) (|-> l v)))");
    refuses(PlainLoad, "(uninit l)", "", SHAPE);
}

#[test]
fn plain_store() {
    let stored = "(triple (uninit l) (store.na l v) (** (== r 0) (|-> l v)))";
    accepts(PlainStore, "(uninit l) v", "", stored);
    refuses(PlainStore, "(at l T A) v", "", SHAPE);
    refuses(PlainStore, "(shareable (uninit l)) v", "", SHAPE);
}

#[test]
fn first_store() {
    let stored =
        "(triple (** (uninit l) (== v 1) (packed E)) (store.rlx l v) (** (== r 0) (at l T B)))";
    accepts(FirstStore, "(store.rlx l v) (uninit l) (at l T B)", "", stored);
    refuses(FirstStore, "(store.rlx l v) (uninit m) (at l T B)", "", MISMATCH);
    refuses(FirstStore, "(store.rlx l v) (uninit l) (at m T B)", "", MISMATCH);
    refuses(FirstStore, "(store.rlx l v) (at l T A) (at l T B)", "", SHAPE);
    refuses(FirstStore, "(store.rlx l v) (uninit l) (at l T (N 0))", "", SHAPE);
    refuses(FirstStore, "(swap.rlx l v) (uninit l) (at l T B)", "", SHAPE);
    refuses(FirstStore, "(store.rlx l v) (uninit l)", "", Error::TermCount);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Distinct, &[("?cell ?cell", ""), ("?cell ?at", ""), ("?at ?at", "")]);
    referee.judge(Alloc, &[("$a", "[(< 0 $a)] (< 0 $a)"), ("$a", "(<= 0 $a)")]);
    referee.judge(PlainLoad, &[("?cell", "")]);
    referee.judge(PlainStore, &[("?cell $a", ""), ("?at $a", "")]);
    referee.judge(
        FirstStore,
        &[
            ("(store.$o $a x) (|-> $a $b) (at $a T ?state)", ""),
            ("(store.$o $a x) ?cell (at $b (U 0) (N ?small))", ""),
        ],
    );
}
