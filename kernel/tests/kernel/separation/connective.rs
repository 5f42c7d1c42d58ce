use palisade_kernel::Error;
use palisade_kernel::separation::SeparationRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

#[test]
fn reflexive() {
    accepts(Reflexive, "P", "", "(|- P P)");
    refuses(Reflexive, "(|- P P)", "", ILL_SORTED);
}

#[test]
fn pure_intro() {
    accepts(PureIntro, "P", "[d] c", "[d] (|- P c)");
    refuses(PureIntro, "P", "(|- P Q)", SHAPE);
}

#[test]
fn exists_intro() {
    let whole = "(exists x y (|-> x y))";
    accepts(ExistsIntro, &format!("{whole} y x"), "", &format!("(|- (|-> y x) {whole})"));
    refuses(ExistsIntro, "(forall x (uninit x)) 1", "", SHAPE);
    refuses(ExistsIntro, "(exists x (uninit x)) g", "", MISMATCH);
    refuses(ExistsIntro, "", "", Error::TermCount);
}

#[test]
fn or_intro() {
    accepts(OrIntro, "(|| P Q R) Q", "", "(|- Q (|| P Q R))");
    refuses(OrIntro, "(&& P Q) Q", "", SHAPE);
    refuses(OrIntro, "(|| P Q) R", "", MISMATCH);
}

#[test]
fn and_intro() {
    accepts(AndIntro, "", "(|- P Q) (|- P R)", "(|- P (&& Q R))");
    refuses(AndIntro, "", "(|- P Q) (|- Q R)", MISMATCH);
    refuses(AndIntro, "", "(|- P Q)", Error::PremiseCount);
    refuses(AndIntro, "", "(|=> P Q) (|=> P R)", SHAPE);
}

#[test]
fn and_elim() {
    accepts(AndElim, "(&& P Q) Q", "", "(|- (&& P Q) Q)");
    refuses(AndElim, "(|| P Q) Q", "", SHAPE);
    refuses(AndElim, "(&& P Q) R", "", Error::MissingConjunct);
}

#[test]
fn forall_intro() {
    accepts(ForallIntro, "x", "(|- P (pred x))", "(|- P (forall x (pred x)))");
    refuses(ForallIntro, "x", "(|- (pred x) (pred x))", NOT_FRESH);
    refuses(ForallIntro, "x", "[(< 0 x)] (|- P (pred x))", NOT_FRESH);
    refuses(ForallIntro, "x", "(|=> P (pred x))", SHAPE);
    refuses(ForallIntro, "Q", "(|- false Q)", ILL_SORTED);
}

#[test]
fn forall_elim() {
    accepts(ForallElim, "(forall x (pred x)) y", "", "(|- (forall x (pred x)) (pred y))");
    refuses(ForallElim, "(exists x (pred x)) y", "", SHAPE);
}

#[test]
fn branch() {
    accepts(Branch, "(if c P Q)", "c", "(-||- (if c P Q) P)");
    accepts(Branch, "(if c P Q)", "(! c)", "(-||- (if c P Q) Q)");
    accepts(Branch, "(==> c P)", "(! c)", "(-||- (==> c P) true)");
    refuses(Branch, "(if c P Q)", "d", MISMATCH);
    refuses(Branch, "(|| c P)", "c", SHAPE);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Reflexive, &[("$X", "")]);
    referee.judge(PureIntro, &[("$X", "[$c] $c")]);
    referee.judge(ExistsIntro, &[("(exists x y $X) $a $b", ""), ("(forall x $X) $a", "")]);
    referee.judge(OrIntro, &[("(|| $X $Y) $Y", ""), ("(|| $X $Y) $F", ""), ("(&& $X $Y) $X", "")]);
    referee.judge(AndIntro, &[("", "(|- $S $W) (|- $S $S)"), ("", "(|- $X $X) (|- $Y $Y)")]);
    referee.judge(AndElim, &[("(&& $X $Y) $Y", ""), ("(&& $X $Y) $F", ""), ("(|| $X $Y) $X", "")]);
    referee.judge(ForallIntro, &[("x", "(|- (forall x $X) $X)"), ("x", "(|- $S $W)")]);
    referee.judge(ForallElim, &[("(forall x $X) $a", ""), ("(exists x $X) $a", "")]);
    let conditionals = ["(if $c $X $Y)", "(==> $c $X)"];
    for conditional in conditionals {
        referee.judge(Branch, &[(conditional, "[$c] $c"), (conditional, "[(! $c)] (! $c)")]);
    }
}
