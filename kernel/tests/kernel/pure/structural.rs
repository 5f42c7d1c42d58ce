use palisade_kernel::Error;
use palisade_kernel::pure::PureRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn assume() {
    accepts(Assume, "(|- P Q)", "", "[(|- P Q)] (|- P Q)");
    refuses(Assume, "P", "", SHAPE);
    refuses(Assume, "c d", "", Error::TermCount);
    refuses(Assume, "c", "c", Error::PremiseCount);
}

#[test]
fn discharge() {
    accepts(Discharge, "c", "[c e] d", "[e] (==> c d)");
    refuses(Discharge, "P", "d", ILL_SORTED);
}

#[test]
fn modus_ponens() {
    accepts(ModusPonens, "", "[e] (==> c d) [c] c", "[c e] d");
    refuses(ModusPonens, "", "(==> c d) d", MISMATCH);
    refuses(ModusPonens, "", "(|| c d) c", SHAPE);
}

#[test]
fn conjunct() {
    accepts(Conjunct(1), "", "(&& c d e)", "d");
    refuses(Conjunct(2), "", "(&& c d)", Error::MissingConjunct);
    refuses(Conjunct(0), "", "(|| c d)", SHAPE);
}

#[test]
fn cases() {
    accepts(Cases, "c", "[c] d [(! c)] d", "d");
    accepts(Cases, "c", "[c] d [c] d", "[c] d");
    refuses(Cases, "c", "[c] d [(! c)] e", MISMATCH);
    refuses(Cases, "(|- P Q)", "d d", ILL_SORTED);
}

#[test]
fn generalise() {
    accepts(Generalise, "x y", "[c] (< x y)", "[c] (forall x y (< x y))");
    refuses(Generalise, "x", "[(< x y)] (< x y)", NOT_FRESH);
    refuses(Generalise, "P", "[(|- P Q)] (|- P Q)", NOT_FRESH);
    refuses(Generalise, "x x", "(== x x)", NOT_FRESH);
    refuses(Generalise, "1", "(== 1 1)", SHAPE);
}

#[test]
fn specialise() {
    accepts(Specialise, "y", "(forall x (exists y (< x y)))", "(exists z (< y z))");
    accepts(Specialise, "c", "(forall P (|- P P))", "(|- c c)");
    refuses(Specialise, "(shareable Q)", "(forall P (|- P P))", MISMATCH);
    refuses(Specialise, "P", "(forall c (|- c (** c c)))", MISMATCH);
    refuses(Specialise, "1", "(exists x (< x 0))", SHAPE);
}

#[test]
fn substitute() {
    accepts(Substitute, "(bind z (< z x))", "(== x y) (< x x)", "(< y x)");
    refuses(Substitute, "(bind z (< z x))", "(== x y) (< y x)", MISMATCH);
    refuses(Substitute, "(bind z (< z x))", "(<= x y) (< x x)", SHAPE);
    refuses(Substitute, "(bind c c)", "(== x y) c", MISMATCH);
}

#[test]
fn induction() {
    let step =
        |also: &str| format!("[(forall m (==> (&& (<= 0 m) (< m n)) (test m))) {also}] (test n)");
    accepts(Induction, "m n (bind x (test x))", &step(""), "(forall x (test x))");
    refuses(Induction, "m n (bind x (test x))", &step("(<= 0 n)"), NOT_FRESH);
    refuses(Induction, "n n (bind x (test x))", &step(""), NOT_FRESH);
    refuses(Induction, "m n (bind x (== x n))", "(== n n)", NOT_FRESH);
    refuses(Induction, "m n (bind x (== x m))", "(== n m)", NOT_FRESH);
    refuses(Induction, "m n (bind x (test x))", "(test 0)", MISMATCH);
    refuses(Induction, "m 0 (bind x (test x))", "(test 0)", SHAPE);
    refuses(Induction, "m c (bind c c)", "c", SHAPE);
}

#[test]
fn rules_hold_by_evaluation() {
    let referee = Referee::new();
    referee.judge(Assume, &[("$A", "")]);
    referee.judge(Discharge, &[("$A", "[$A $c] $B"), ("$c", "[$A] $A")]);
    referee.judge(
        ModusPonens,
        &[("", "(==> $A $B) [$c] $A"), ("", "(==> $A $B) $c"), ("", "(==> $A $A) [$A] $A")],
    );
    referee.judge(Conjunct(1), &[("", "[$A $B] (&& $A $B)"), ("", "(|| $A $B)")]);
    referee.judge(Cases, &[("$c", "[$c] $A [(! $c)] $A"), ("$c", "[$c] $A [$c] $A")]);
    referee.judge(Generalise, &[("x", "[$c] $A"), ("x y", "$A")]);
    referee.judge(
        Specialise,
        &[("$a", "[$c] (forall x $A)"), ("y", "(forall x (exists y (! (== x y))))")],
    );
    referee.judge(
        Substitute,
        &[
            ("(bind x $A)", "[(== x $a)] (== x $a) [$A] $A"),
            ("(bind x $A)", "[(<= x $a)] (<= x $a) [$A] $A"),
        ],
    );
    referee.judge(
        Induction,
        &[
            (
                "m n (bind x (<= x $a))",
                "[(forall m (==> (&& (<= 0 m) (< m n)) (<= m $a)))] (<= n $a)",
            ),
            (
                "m n (bind x (<= x $a))",
                "[(forall m (==> (&& (<= 0 m) (<= m n)) (<= m $a)))] (<= n $a)",
            ),
            ("m x (bind x $A)", "$A"),
        ],
    );
}
