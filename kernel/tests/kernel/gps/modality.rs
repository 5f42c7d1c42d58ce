use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

use palisade_kernel::gps::Modality::{Known, Pending, Shareable};

#[test]
fn weaken() {
    accepts(Weaken, "X", "(|- P Q)", "(|- (** X P) Q)");
    refuses(Weaken, "P", "c", SHAPE);
}

#[test]
fn monotone() {
    accepts(Monotone(Pending), "", "(|- P Q)", "(|- (pending P) (pending Q))");
    refuses(Monotone(Known), "", "(|=> P Q)", SHAPE);
}

#[test]
fn distribute() {
    for (whole, inside) in [
        ("(pending c)", "c"),
        ("(shareable emp)", "emp"),
        ("(shareable (** P Q c))", "(** (shareable P) (shareable Q) c)"),
        ("(known (exists x (pred x)))", "(exists x (known (pred x)))"),
        ("(known (if c P Q))", "(if c (known P) (known Q))"),
        ("(pending (each x y i (pred i)))", "(each x y i (pending (pred i)))"),
    ] {
        accepts(Distribute, whole, "", &format!("(-||- {whole} {inside})"));
    }
    refuses(Distribute, "(known (shareable P))", "", SHAPE);
    refuses(Distribute, "(** P Q)", "", SHAPE);
}

#[test]
fn known_elim() {
    accepts(KnownElim, "X", "", "(|- (known X) X)");
    refuses(KnownElim, "1", "", ILL_SORTED);
}

#[test]
fn knowledge() {
    accepts(Knowledge, "(at l T A)", "", "(|- (at l T A) (known (at l T A)))");
    accepts(Knowledge, "(pending P)", "", "(|- (pending P) (pending (known P)))");
    for owned in ["(|-> l v)", "(own g (M 2))", "(shareable P)", "P"] {
        refuses(Knowledge, owned, "", SHAPE);
    }
}

#[test]
fn keep() {
    accepts(Keep, "", "(|- P (known Q))", "(|- P (** (known Q) P))");
    refuses(Keep, "", "(|- P (shareable Q))", SHAPE);
}

#[test]
fn nesting() {
    accepts(Nesting, "(pending (shareable P))", "", "(|- (pending (shareable P)) (known P))");
    accepts(Nesting, "(known (pending (uninit l)))", "", "(|- (known (pending (uninit l))) false)");
    let (owned, member) = ("(known (shareable (own g (Token x))))", "(&& (<= 0 $) (< $ 2))");
    let members = ["x", "y"].map(|value| member.replace('$', value)).join(" ");
    let cancels =
        format!("(exists y (&& (&& {members}) (== (if (== x 0) y (if (== y 0) x -1)) 0)))");
    accepts(Nesting, owned, "", &format!("(|- {owned} {cancels})"));
    refuses(Nesting, "(shareable (known (packed E)))", "", SHAPE);
    refuses(Nesting, "(shareable P)", "", SHAPE);
}

#[test]
fn compatible() {
    accepts(Compatible, "Q R", "(|- (** P Q R) c)", "(|- (** P (shareable Q) (pending R)) c)");
    refuses(Compatible, "Q emp", "(|- (** X Q) c)", NOT_NORMAL);
    refuses(Compatible, "Q emp", "(|- Q Q)", SHAPE);
    refuses(Compatible, "Q Q", "(|- Q c)", Error::MissingConjunct);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Weaken, &[("$F", "(|- $S $W)"), ("$F", "(|=> (shareable $P) $P)")]);
    for modality in [Known, Shareable, Pending] {
        referee.judge(Monotone(modality), &[("", "(|- $S $W)"), ("", "(|=> (shareable $P) $P)")]);
    }
    referee.judge(Distribute, &[("($M ?any)", ""), ("($M (** ?own ?own))", ""), ("($M $c)", "")]);
    referee.judge(KnownElim, &[("?any", ""), ("$P", "")]);
    referee.judge(Knowledge, &[("?atom", ""), ("?at", ""), ("($M $X)", "")]);
    referee.judge(
        Keep,
        &[("", "(|- (** (known $P) $X) (known $P))"), ("", "(|- (** ($M $P) $X) ($M $P))")],
    );
    referee.judge(
        Nesting,
        &[
            ("($M (?modality $X))", ""),
            ("($M (?modality ?own))", ""),
            ("($M (pending (|| $c $P)))", ""),
        ],
    );
    referee.judge(
        Compatible,
        &[
            ("(uninit x) $P", "(|- (** (uninit x) (|-> y 1) $P) (! (== x y)))"),
            ("emp (at x T A)", "(|- (** (at x T A) (uninit y)) (! (== x y)))"),
            ("$P $Q", "(|- (** $P $Q) $P)"),
        ],
    );
}
