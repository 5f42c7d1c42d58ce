use palisade_kernel::separation::SeparationRule::*;

use crate::semantics::referee::Referee;
use crate::support::notation::try_term;
use crate::support::*;

#[test]
fn unfold() {
    accepts(Unfold, "idle", "", "(-||- idle (|| (packed E) idle))");
    refuses(Unfold, "(pred 1)", "", UNDECLARED);
    refuses(Unfold, "E", "", SHAPE);
    refuses(Unfold, "P", "", SHAPE);
}

#[test]
fn a_family_is_read_at_its_key() {
    accepts(
        Unfold,
        "(apply (bind i (pred i)) x)",
        "",
        "(-||- (apply (bind i (pred i)) x) (pred x))",
    );
    refuses(Unfold, "(apply family x)", "", SHAPE);
    // No assertion may range over families, compare them, or read a modal one.
    for text in [
        "(exists family (apply family x))",
        "(forall family (apply family x))",
        "(== family family)",
        "(apply (bind i X) x)",
    ] {
        assert_fails(try_term(text), ILL_SORTED);
    }
}

#[test]
fn least_fixpoint() {
    let step = "(|- (|| (<= n 0) (** (uninit n) (pred (- n 1)))) (pred n))";
    accepts(LeastFixpoint, "(cells n)", step, "(forall n (|- (cells n) (pred n)))");
    refuses(LeastFixpoint, "(cells n)", &format!("[(< 0 n)] {step}"), NOT_FRESH);
    refuses(LeastFixpoint, "(cells n)", "(|- (<= n 0) (pred n))", MISMATCH);
    refuses(LeastFixpoint, "(cells 1)", step, SHAPE);
    refuses(LeastFixpoint, "P", step, SHAPE);
}

/// `even` has a measure and uses itself negatively. The premise is true, and `even(2)` is too.
#[test]
fn a_recursive_formula_is_no_least_fixpoint() {
    let step = "(|- (if (<= n 0) true (==> (! (== (- n 1) 2)) false)) (! (== n 2)))";
    refuses(LeastFixpoint, "(even n)", step, SHAPE);
}

#[test]
fn each_unfold() {
    let unfolded = "(if (< x y) (** (pred x) (each (+ x 1) y i (pred i))) emp)";
    let whole = "(each x y i (pred i))";
    accepts(EachUnfold, whole, "", &format!("(-||- {whole} {unfolded})"));
    refuses(EachUnfold, "P", "", SHAPE);
}

#[test]
fn each_split() {
    let halves = "(-||- (each x y i P) (** (each x m i P) (each m y i P)))";
    accepts(EachSplit, "(each x y i P) m", "(&& (<= x m) (<= m y))", halves);
    refuses(EachSplit, "(each x y i P) m", "(<= x m)", MISMATCH);
    refuses(EachSplit, "P m", "(<= x m)", SHAPE);
}

#[test]
fn each_monotone() {
    let lifted = "(|- (each x y i (pred i)) (each x y i Q))";
    accepts(EachMonotone, "x y i", "[(&& (<= x i) (< i y))] (|- (pred i) Q)", lifted);
    refuses(EachMonotone, "x y i", "[(< x i)] (|- (pred i) Q)", NOT_FRESH);
    refuses(EachMonotone, "x i i", "[(&& (<= x i) (< i i))] (|- P Q)", NOT_FRESH);
    refuses(EachMonotone, "x y i", "(|=> P Q)", SHAPE);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(Unfold, &[("(cells $a)", ""), ("idle", ""), ("(even $a)", "")]);
    referee.judge(
        LeastFixpoint,
        &[
            ("idle", "(|- (|| (packed E) (|| $X (packed E))) (|| $X (packed E)))"),
            ("idle", "(|- $X $X)"),
            (
                "(cells n)",
                "(|- (|| (<= n 0) (** (uninit n) (|| (<= (- n 1) 0) (uninit (- n 1)))))
                           (|| (<= n 0) (uninit n)))",
            ),
            ("(even n)", "(|- (if (<= n 0) true (==> (! (== (- n 1) 2)) false)) (! (== n 2)))"),
        ],
    );
    referee.judge(EachUnfold, &[("(each $a (+ $b 1) x $X)", "")]);
    let within = "[(&& (<= $a y) (<= y (+ $b 1)))] (&& (<= $a y) (<= y (+ $b 1)))";
    let whole = "(each $a (+ $b 1) x $P) y";
    referee.judge(EachSplit, &[(whole, within), (whole, "true")]);
    referee.judge(
        EachMonotone,
        &[
            ("1 3 x", "[(&& (<= 1 x) (< x 3))] (|- $P (** $P (< 0 x)))"),
            ("1 3 x", "[(< x 2)] (|- $P (< x 2))"),
            ("$a 3 x", "(|- $S $W)"),
        ],
    );
}
