use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn return_value() {
    accepts(Return, "v (bind r (pred r))", "", "(triple (pred v) (return v) (pred r))");
    refuses(Return, "c (bind r (pred r))", "", MISMATCH);
    refuses(Return, "v map", "", SHAPE);
}

#[test]
fn consequence() {
    let from = |second: &str| format!("(triple P (load.na l) (|-> r y)) {second}");
    let framed = "(triple (** P X) (load.na l) (pred r))";
    accepts(Consequence, "x", &from("(|=> (** (|-> x y) X) (pred x))"), framed);
    refuses(Consequence, "x", &from("(|=> (** (|-> x y) (pred x)) Q)"), NOT_FRESH);
    refuses(Consequence, "x", &from("[(== x 0)] (|=> (|-> x y) Q)"), NOT_FRESH);
    refuses(Consequence, "y", &from("(|=> (|-> y y) Q)"), NOT_FRESH);
    refuses(Consequence, "l", &from("(|=> (|-> l y) Q)"), NOT_FRESH);
    refuses(Consequence, "0", &from("(|=> (|-> 0 y) Q)"), SHAPE);
    refuses(Consequence, "x", &from("(|=> Q Q)"), Error::MissingConjunct);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Return, &[("$a (bind x $X)", "")]);
    referee.judge(
        Consequence,
        &[
            (
                "z",
                "(triple (|-> $a $b) (load.na $a) (== r $b))
                 (|=> (** (== z $b) $S) (** (== z $b) $W))",
            ),
            (
                "x",
                "(triple $P (fence.rel) (shareable $P))
                 (|=> (** (shareable $P) $F) (** (shareable $P) $F))",
            ),
            ("x", "(triple emp (return 1) emp) (|=> $F $F)"),
        ],
    );
}
