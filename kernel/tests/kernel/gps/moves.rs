use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn entailment_move() {
    accepts(Move, "", "(|- P Q)", "(|=> P Q)");
    refuses(Move, "", "c", SHAPE);
}

#[test]
fn move_cut() {
    accepts(MoveCut, "", "(|=> P Q) (|=> (** Q R) X)", "(|=> (** P R) X)");
    accepts(MoveCut, "", "(|=> P Q) (triple Q (return 0) X)", "(triple P (return 0) X)");
    refuses(MoveCut, "", "(|=> P Q) (|- Q Q)", Error::MoveInEntailment);
    refuses(MoveCut, "", "(|=> P Q) (|=> R R)", Error::MissingConjunct);
    refuses(MoveCut, "", "(|- P Q) (|=> Q Q)", SHAPE);
}

#[test]
fn unshare() {
    accepts(Unshare, "P", "", "(|=> (shareable P) P)");
    refuses(Unshare, "(pending P)", "", NOT_NORMAL);
}

#[test]
fn shareable_move() {
    accepts(ShareableMove, "", "(|=> P Q)", "(|=> (shareable P) (shareable Q))");
    refuses(ShareableMove, "", "(|=> (shareable P) P)", NOT_NORMAL);
    refuses(ShareableMove, "", "(|=> P (shareable Q))", NOT_NORMAL);
    refuses(ShareableMove, "", "(|- P Q)", SHAPE);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Move, &[("", "(|- $S $W)")]);
    referee.judge(
        MoveCut,
        &[
            ("", "(|=> (shareable $P) $P) (|=> (** $P $Q) (** $P $Q))"),
            (
                "",
                "(|=> (shareable (|-> 1 1)) (|-> 1 1)) (|=> (** (|-> 1 1) $P) (** (packed E) $P))",
            ),
            ("", "(|=> (shareable $P) $P) (|- $P $P)"),
        ],
    );
    referee.judge(Unshare, &[("$P", ""), ("$X", "")]);
    referee.judge(
        ShareableMove,
        &[
            ("", "(|=> (** (|-> 1 1) $P) (** (packed E) $P))"),
            ("", "(|=> (** (uninit 2) (packed E)) (|-> 1 1))"),
            ("", "(|=> $P (** $P (exists g (own g (M 1)))))"),
            ("", "(|=> emp (shareable (exists g (own g (M 1)))))"),
        ],
    );
}
