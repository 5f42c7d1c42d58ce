use palisade_kernel::Error;
use palisade_kernel::separation::SeparationRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn cut() {
    accepts(Cut, "", "(|- P Q) (|=> (** Q Q R) X)", "(|=> (** P Q R) X)");
    refuses(Cut, "", "(|- P (** Q Q)) (|- (** Q R) X)", Error::MissingConjunct);
    refuses(Cut, "", "(|=> P Q) (|- Q Q)", SHAPE);
    refuses(Cut, "", "(|- P Q) (==> (|- Q R) false)", SHAPE);
}

#[test]
fn learn() {
    accepts(Learn, "", "(|- P c) [c d] (|- (** P Q) R)", "[d] (|- (** P Q) R)");
    refuses(Learn, "", "(|- P c) [c] (|- Q R)", Error::MissingConjunct);
    refuses(Learn, "", "(|- P Q) (|- P R)", SHAPE);
}

#[test]
fn a_contradiction_does_not_leak_out_of_its_subproof() {
    accepts(Learn, "", "[false] (|- P false) [false] (|- P Q)", "[false] (|- P Q)");
    refuses(Learn, "", "(|- false false) [false] false", SHAPE);
}

#[test]
fn exists_elim() {
    let inputs = "(exists x (pred x)) y";
    accepts(ExistsElim, inputs, "(|- (** (pred y) P) Q)", "(|- (** (exists x (pred x)) P) Q)");
    refuses(ExistsElim, inputs, "(|- (pred y) (pred y))", NOT_FRESH);
    refuses(ExistsElim, inputs, "(|- (** (pred y) (uninit y)) Q)", NOT_FRESH);
    refuses(ExistsElim, inputs, "[(< 0 y)] (|- (pred y) Q)", NOT_FRESH);
    refuses(ExistsElim, inputs, "(triple (pred y) (load.na y) Q)", NOT_FRESH);
    refuses(ExistsElim, inputs, "(|- P Q)", Error::MissingConjunct);
    refuses(ExistsElim, "(exists x (|-> x y)) y", "(|- (|-> y y) Q)", NOT_FRESH);
    refuses(ExistsElim, "(exists x (pred x)) 1", "(|- (pred 1) Q)", SHAPE);
    refuses(ExistsElim, "(forall x (pred x)) y", "(|- (pred y) Q)", SHAPE);
}

#[test]
fn or_elim() {
    accepts(OrElim, "(|| P Q)", "(|- (** P R) X) (|- (** Q R) X)", "(|- (** (|| P Q) R) X)");
    refuses(OrElim, "(|| P Q)", "(|- P X)", Error::PremiseCount);
    refuses(OrElim, "(|| P Q)", "(|- P X) (|- (** Q R) X)", MISMATCH);
    refuses(OrElim, "(|| P Q)", "(|- P X) (|=> Q X)", MISMATCH);
    refuses(OrElim, "(|| P Q)", "(|- P X) (|- P X)", Error::MissingConjunct);
    refuses(OrElim, "(** P Q)", "(|- P X) (|- Q X)", SHAPE);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(
        Cut,
        &[
            ("", "(|- $S $W) (|- (** $W $P) (** $W $P))"),
            ("", "(|- $S $W) (|=> (** $W (shareable $P)) (** $W $P))"),
            ("", "(|- $S $W) (triple $W (fence.acq) $W)"),
            ("", "(|- $S $W) (|- $F $F)"),
        ],
    );
    referee.judge(
        Learn,
        &[
            ("", "(|- (** $c $X) $c) [$c] (|- (** $c $X $P) (&& $c $P))"),
            ("", "(|- (** $c $X) $c) [$c] (|- $P $c)"),
        ],
    );
    referee.judge(
        ExistsElim,
        &[
            ("(exists x $X) x", "(|- (** $X $P) (** (exists x $X) $P))"),
            ("(exists x $X) x", "(|- $X $X)"),
        ],
    );
    referee.judge(
        OrElim,
        &[
            ("(|| $S $W)", "(|- (** $S $P) (** $W $P)) (|- (** $W $P) (** $W $P))"),
            ("(|| $X $Y)", "(|- $X $X) (|- $Y $Y)"),
            ("(|| $X $Y)", "(|- $X $X)"),
        ],
    );
}
