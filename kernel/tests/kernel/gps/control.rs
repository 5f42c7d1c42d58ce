use palisade_kernel::Error;
use palisade_kernel::gps::GpsRule::*;

use crate::semantics::referee::Referee;
use crate::support::*;

use palisade_kernel::gps::{GpsOp, truth};
use palisade_kernel::{Sequent, Term};

use crate::support::notation::try_term;

#[test]
fn let_in() {
    let whole = "(run l (do.let (do.load.na #0) (do.store.na #1 #0)))";
    let (inputs, first) = (format!("{whole} x"), "(triple P (load.na l) (pred r))");
    let then = |pre: &str, rest: &str| format!("{first} (triple {pre} {rest})");
    let conclusion = format!("(triple (** P X) {whole} Q)");
    accepts(Let, &inputs, &then("(** (pred x) X)", "(store.na l x) Q"), &conclusion);
    refuses(Let, &inputs, &then("(pred x)", "(store.na l x) (pred x)"), NOT_FRESH);
    refuses(Let, &inputs, &then("(** (pred x) (== x 0))", "(store.na l x) Q"), NOT_FRESH);
    refuses(Let, &inputs, &then("(pred x)", "(store.na x l) Q"), MISMATCH);
    refuses(Let, &inputs, &then("Q", "(store.na l x) Q"), Error::MissingConjunct);
    refuses(Let, &inputs, "(triple P (load.acq l) P) (triple P (store.na l x) Q)", MISMATCH);
    refuses(Let, &format!("{whole} l"), &then("(pred l)", "(store.na l l) Q"), NOT_FRESH);
    refuses(Let, "(run (do.fork '0)) x", &then("P", "(return 0) P"), SHAPE);
}

#[test]
fn a_sequence_binds_nothing() {
    let premises = "(triple P (return 1) Q) (triple Q (return l) R)";
    accepts(Let, "(run l (do.seq '1 #0)) x", premises, "(triple P (run l (do.seq '1 #0)) R)");
    refuses(Let, "(run (do.seq '1 #0)) x", premises, Error::UnboundLocal);
}

/// Code has no terms in it, so no statement can assign to a variable of its specification.
#[test]
fn code_cannot_mention_a_logical_variable() {
    assert_fails(try_term("(do.store.na '1 x)"), ILL_SORTED);
    assert_fails(try_term("(do.let x #0)"), ILL_SORTED);
}

#[test]
fn if_else() {
    let whole = "(run x (do.if #0 '1 '2))";
    let (then, otherwise) = ("(triple P (return 1) Q)", "(triple P (return 2) Q)");
    let (is_set, is_zero) = ("(! (== x 0))", "(== x 0)");
    let conclusion = format!("(triple P {whole} Q)");
    accepts(If, whole, &format!("[{is_set}] {then} [{is_zero}] {otherwise}"), &conclusion);
    let crossed = format!("[{is_zero}] {then} [{is_set}] {otherwise}");
    accepts(If, whole, &crossed, &format!("[{is_set} {is_zero}] {conclusion}"));
    refuses(If, whole, &format!("{otherwise} {then}"), MISMATCH);
    refuses(If, whole, &format!("{then} (triple R (return 2) Q)"), MISMATCH);
    refuses(If, whole, &format!("{then} (triple P (return 2) R)"), MISMATCH);
    refuses(If, "(return 1)", &format!("{then} {otherwise}"), SHAPE);
}

#[test]
fn repeat() {
    let whole = "(run x (do.repeat #0))";
    let turn = |post: &str| format!("(triple P (return x) {post})");
    accepts(
        Repeat,
        whole,
        &turn("(if (== r 0) P (pred r))"),
        &format!("(triple P {whole} (pred r))"),
    );
    refuses(Repeat, whole, &turn("(if (== r 0) R Q)"), MISMATCH);
    refuses(Repeat, whole, &turn("(if (== r 1) P Q)"), MISMATCH);
    refuses(Repeat, whole, &turn("Q"), SHAPE);
    refuses(Repeat, whole, "(triple P (return 1) (if (== r 0) P Q))", MISMATCH);
}

#[test]
fn fork() {
    let whole = "(run (do.fork '1))";
    accepts(Fork, whole, "(triple P (return 1) X)", &format!("(triple P {whole} (== r 0))"));
    refuses(Fork, whole, "(triple (pending P) (return 1) Q)", NOT_NORMAL);
    refuses(Fork, whole, "(triple P (return 2) Q)", MISMATCH);
}

const BODY: &str = "(run x (do.if #0 (do.call.countdown (do.- #0 '1)) '0))";
const BOTH_FENCES: &str = "(run (do.seq do.fence.acq do.fence.rel))";

#[test]
fn expand() {
    let (body, fences) = (format!("(triple P {BODY} Q)"), format!("(triple P {BOTH_FENCES} Q)"));
    accepts(Expand, "(call.countdown x)", &body, "(triple P (call.countdown x) Q)");
    accepts(Expand, "fence.sc", &fences, "(triple P fence.sc Q)");
    refuses(Expand, "(call.countdown y)", &body, MISMATCH);
    refuses(Expand, "(call.routine x)", &body, UNDECLARED);
    refuses(Expand, "fence.rel", &fences, SHAPE);
}

/// Terms and premise of the recursion rule, for a specification with `@` for the program.
fn recursive_step(specification: &str, also_assumed: &str) -> (String, String) {
    let calls = specification.replace('@', "(call.countdown x)");
    let premise = format!("[{calls} {also_assumed}] {}", specification.replace('@', BODY));
    (calls, premise)
}

#[test]
fn recursion() {
    let (calls, premise) = recursive_step("(forall P x (==> (<= 0 x) (triple P @ P)))", "c");
    accepts(Recursion, &calls, &premise, &format!("[c] {calls}"));
    refuses(Recursion, &calls, &format!("[{calls}] {calls}"), MISMATCH);
    // A fence takes no step to expand, so the induction would gain nothing by it.
    let fences = format!("[(triple P fence.sc Q)] (triple P {BOTH_FENCES} Q)");
    refuses(Recursion, "(triple P fence.sc Q)", &fences, SHAPE);
    let no_call = format!("(triple P {BODY} P)");
    refuses(Recursion, &no_call, &format!("[{no_call}] {no_call}"), SHAPE);
}

#[test]
fn recursion_may_rest_on_entailments_and_ghost_moves_but_on_no_triple() {
    for law in ["(|- P Q)", "(|=> P Q)", "(forall x (-||- (apply family x) P))"] {
        let (calls, premise) = recursive_step(&format!("(==> {law} (triple P @ Q))"), law);
        accepts(Recursion, &calls, &premise, &format!("[{law}] {calls}"));
    }
    for law in ["(triple P fence.acq Q)", "(&& (|- P Q) (forall x (triple P (return x) Q)))"] {
        let (calls, premise) = recursive_step(&format!("(==> {law} (triple P @ Q))"), "");
        refuses(Recursion, &calls, &premise, SHAPE);
        let (calls, premise) = recursive_step("(triple P @ Q)", law);
        refuses(Recursion, &calls, &premise, Error::ImpureAssumption);
    }
}

/// With the specification's own negation at hand, its induction hypothesis would prove anything.
#[test]
fn recursion_allows_no_classical_reasoning_on_its_specification() {
    let denial = "(==> (triple emp (call.countdown x) false) false)";
    let (calls, premise) = recursive_step("(triple emp @ false)", denial);
    refuses(Recursion, &calls, &premise, Error::ImpureAssumption);
    for shape in [
        "(==> (triple P @ Q) false)",
        "(|| (triple P @ Q) (triple Q @ P))",
        "(exists x (triple P @ Q))",
    ] {
        let (calls, premise) = recursive_step(shape, "");
        refuses(Recursion, &calls, &premise, SHAPE);
    }
}

/// Each of these specifications implies its own expansion.
#[test]
fn recursion_cannot_prove_a_pure_fact_or_an_entailment_from_itself() {
    for shape in [
        "(&& false (triple P @ Q))",
        "(forall x (==> true (&& (triple P @ Q) (< x x))))",
        "(&& (|- emp false) (triple P @ Q))",
    ] {
        let (calls, premise) = recursive_step(shape, "");
        refuses(Recursion, &calls, &premise, SHAPE);
    }
    for claim in ["false", "(forall P false)", "(|- emp false)"] {
        let circular = format!("[{claim}] {claim}");
        accepts(Recursion, claim, &circular, &circular);
    }
}

#[test]
fn checked() {
    accepts(Checked, "(rem x y)", "(! (== y 0))", "(triple emp (rem x y) (== r (% x y)))");
    accepts(Checked, "(assert (if c 1 0))", "c", "(triple emp (assert (if c 1 0)) (== r 0))");
    refuses(Checked, "(rem x y)", "(! (== x 0))", MISMATCH);
    refuses(Checked, "(assert (if c 0 1))", "c", MISMATCH);
    refuses(Checked, "(alloc x)", "(! (== x 0))", SHAPE);
}

#[test]
fn rules_hold_in_the_model() {
    let referee = Referee::new();
    referee.judge(
        Let,
        &[
            (
                "(run $a y (do.let (do.load.na #1) (do.store.na #2 (do.+ #0 #1)))) z",
                "(triple (|-> $a $b) (load.na $a) (** (== r $b) (|-> $a $b)))
          (triple (** (== z $b) (|-> $a $b) $F) (store.na $a (+ z y)) (** (|-> $a (+ $b y)) $F))",
            ),
            (
                "(run (do.seq do.fence.acq do.fence.rel)) x",
                "(triple (pending $P) fence.acq (known $P))
          (triple (** (known $P) $Q) fence.rel (shareable (** $P $Q)))",
            ),
            (
                "(run (do.let '1 #0)) x",
                "(triple emp (return 1) emp) (triple (== x 2) (return x) (== r 2))",
            ),
        ],
    );
    referee.judge(
        If,
        &[
            (
                "(run x (do.if #0 (do.assert #0) #0))",
                "[(! (== x 0))] (triple $F (assert x) (** (== r 0) $F))
                 [(== x 0)] (triple $F (return x) (** (== r 0) $F))",
            ),
            (
                "(run x (do.if #0 #0 (do.assert #0)))",
                "[(== x 0)] (triple $F (return x) (== r 0))
                 [(! (== x 0))] (triple $F (assert x) (== r 0))",
            ),
        ],
    );
    referee.judge(
        Repeat,
        &[
            ("(run x (do.repeat #0))", "(triple $S (return x) (if (== r 0) $S (** (< 0 r) $W)))"),
            (
                "(run (do.repeat (do.let (do.load.na '1) (do.seq (do.store.na '1 '2) #0))))",
                "(triple (|-> 1 0) (run (do.let (do.load.na '1) (do.seq (do.store.na '1 '2) #0)))
                  (if (== r 0) (|-> 1 2) false))",
            ),
        ],
    );
    referee.judge(
        Fork,
        &[
            ("(run $a (do.fork (do.load.na #0)))", "(triple (** (|-> $a $b) $X) (load.na $a) emp)"),
            (
                "(run (do.fork (do.seq do.fence.acq (do.load.rlx '1))))",
                "(triple (pending (at 1 T A)) (run (do.seq do.fence.acq (do.load.rlx '1))) emp)",
            ),
        ],
    );
    referee.judge(
        Expand,
        &[
            ("(call.countdown x)", &format!("(triple $S {BODY} (** (== r 0) $W))")),
            (
                "fence.$o",
                &format!("(triple (** (pending $P) $Q) {BOTH_FENCES} (shareable (** $P $Q)))"),
            ),
        ],
    );
    let steps = [
        "(forall x (triple $P @ (** (== r 0) $P)))",
        "(forall x (==> $c (triple emp @ (== r ?small))))",
        "(&& $c (forall x (triple emp @ emp)))",
    ];
    let steps = steps.map(|shape| recursive_step(&shape.replace("?small", "$j"), ""));
    referee.judge(Recursion, &steps.each_ref().map(|(calls, premise)| (&**calls, &**premise)));
    let nonzero = "[(! (== $a 0))] (! (== $a 0))";
    referee.judge(
        Checked,
        &[("(rem (- $b 2) $a)", nonzero), ("(rem $a x)", nonzero), ("(assert $a)", nonzero)],
    );
}

#[test]
fn each_operator_gives_its_term() {
    let (left, right) = ("(! (== x 0))", "(! (== y 0))");
    for (operator, value) in [
        ("+", "(+ x y)"),
        ("-", "(- x y)"),
        ("*", "(* x y)"),
        ("==", "(if (== x y) 1 0)"),
        ("<", "(if (< x y) 1 0)"),
        ("<=", "(if (<= x y) 1 0)"),
        ("&&", &format!("(if (&& {left} {right}) 1 0)")),
        ("||", &format!("(if (|| {left} {right}) 1 0)")),
    ] {
        assert_eq!(
            term(&format!("(run x y (do.{operator} #1 #0))")),
            term(&format!("(return {value})"))
        );
    }
    assert_eq!(term("(run x (do.! #0))"), term("(return (if (== x 0) 1 0))"));
}

/// The kernel turns a test into a formula, which must be true just when the program goes that way.
#[test]
fn operands_have_the_values_that_programs_compute() {
    Referee::new().judge_by(If, 4, |world, _| {
        let test = world.random.expand("?operand", 3);
        let value = term(&format!("(run x y {test})")).args()[0].clone();
        let condition = truth(&value).unwrap();
        let outcome = Term::new(palisade_kernel::Op::If, [condition.clone(), term("1"), term("0")]);
        let post = term("r").equals(&outcome.unwrap()).unwrap().bind(&term("r")).unwrap();
        let branch = |assumed: Term, program: &str| Sequent {
            assumptions: vec![assumed],
            conclusion: Term::of(GpsOp::Triple, [&term("emp"), &term(program), &post]).unwrap(),
        };
        let branches = vec![
            branch(condition.clone(), "(return 1)"),
            branch(condition.negated().unwrap(), "(return 0)"),
        ];
        (terms(&format!("(run x y (do.if {test} '1 '0))")), branches)
    });
}
