//! Terms with as many arguments as the one that a rule wants, and another head.

use palisade_kernel::gps::{self, GpsOp, GpsRule};
use palisade_kernel::lrg::LrgRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Logic, Step, Term, Theory};

use crate::lrg::notation as lrg;
use crate::support::*;

#[test]
fn gps_looks_at_the_head() {
    use GpsRule::*;
    let (theory, turn) = (fixture::without_pcms(), "(triple P (return 1) (&& (== r 0) P Q))");
    let shared = "(|- (** true (== z 1) (packed E)) (shareable true))";
    let swap = "(swap.sc l 1) (at l T B) emp emp z B (&& (each l m i P) R)";
    for (rule, inputs, premises, expected) in [
        (Load, "(load.acq l) (at l T B) emp emp z B", shared, "knowledge"),
        (Load, "(load.acq l) (each l m i P) emp emp z B", "", "`at`"),
        (Update, swap, "c", "`at`"),
        (PlainLoad, "(< l v)", "", "a cell with a value"),
        (FirstStore, "(store.rlx l v) (uninit l) (each l m i P)", "", "`at`"),
        (SameTrace, "(at l T A) (each l m i P)", "", "`at`"),
        (SameTrace, "(each l m i P) (at l T A)", "", "`at`"),
        (OwnValid, "(|-> l v)", "", "`own`"),
        (Fork, "(do.let '1 (do.fork '1))", turn, "a compound program"),
        (Fork, "(run (do.repeat '1))", turn, "a `fork`"),
        (Repeat, "(run (do.fork '1))", turn, "a `repeat`"),
        (Repeat, "(run (do.repeat '1))", turn, "a conditional postcondition"),
        (Consequence, "x", "(&& c d e) (|=> P P)", "a triple"),
    ] {
        assert_eq!(
            infer_in(&theory, rule, inputs, premises),
            Err(Error::Shape(expected)),
            "{inputs}"
        );
    }
    let cas = Term::of(GpsOp::Run, [&gps::scope(&[]).unwrap(), &term("(do.cas.sc.sc '1 '1 '1)")]);
    let branches = theory.infer(&Step::new(If, [cas.unwrap()]), &[&sequents(turn)[0]; 2]);
    assert_eq!(branches, Err(Error::Shape("an `if`")));
}

#[test]
fn the_laws_of_each_look_at_the_head() {
    let theory = Theory::new(Logic::Gps);
    for (rule, inputs, premises) in [
        (SeparationRule::EachUnfold, "(+ x y z)", ""),
        (SeparationRule::EachSplit, "(+ x y z) m", "c"),
    ] {
        assert_eq!(
            infer_in(&theory, rule, inputs, premises),
            Err(Error::Shape("an iterated `**`"))
        );
    }
}

#[test]
fn lrg_looks_at_the_head() {
    use LrgRule::*;
    let threads = "(triple (|| R G) G I r C r) (triple (|| R G) G I r C r)";
    let met = format!("{threads} (|- (&& r r r) I) (fences I R)");
    for (rule, inputs, premises, expected) in [
        (Atomic, "p (while c C) q f", "c c c c c", "an atomic block"),
        (If, "(triple p (cons t 1 1 1) q)", "", "an `if`"),
        (While, "(triple p (atomic c C) q)", "", "a `while`"),
        (Rearrange, "(par (seq C C) C)", "(triple p (seq C (seq C C)) q)", "a declared name"),
        (StableStar, "", "(|- a a) (stable q a) c c", "a stability"),
        (StableStar, "", "(stable q a) (|- a a) c c", "a stability"),
        (StableStar, "", "(stable p a) (stable q a) (|- p c) (|- c a)", "a fence"),
        (MatchSwap, "", "(|- p (-* q c))", "a `matches`"),
        (Par, "", &met, "the three shared assertions"),
        (SequentialFrame, "r", "(&& c d c)", "a sequential triple"),
    ] {
        assert_eq!(lrg::infer(rule, inputs, premises), Err(Error::Shape(expected)), "{rule:?}");
    }
}
