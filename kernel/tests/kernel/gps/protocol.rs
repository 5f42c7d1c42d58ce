use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn same_trace() {
    for (both, fact) in [
        ("(at l T B) (at m T C)", "false"),
        ("(at l T A) (at m (U 0) (N 0))", "false"),
        (
            "(at l (U x) (N n)) (at m (U y) (N n))",
            "(&& (== x y) (|| (|| true (<= n n)) (|| true (<= n n))))",
        ),
    ] {
        accepts(SameTrace, both, "", &format!("(|- (** {both}) (==> (== l m) {fact}))"));
    }
    refuses(SameTrace, "(at l T A) (uninit l)", "", SHAPE);
    refuses(SameTrace, "(at l T A) (at l T (N 0))", "", SHAPE);
    refuses(SameTrace, "(at l (V P) A) (at l (V P) B)", "", UNDECLARED);
}

#[test]
fn rules_hold_in_the_model() {
    Referee::new().judge(
        SameTrace,
        &[("?at ?at", ""), ("(at 1 (U x) (N ?small)) (at 1 (U y) (N ?small))", "")],
    );
}
