//! Capture, shadowing, and variables that are not what they seem.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Binder, Error, Logic, Op, Sequent, Sort, Step, Term, Theory};

use crate::support::fixture::{declare, definition};
use crate::support::*;

#[test]
fn unfolding_does_not_capture_an_argument() {
    let mut theory = Theory::new(Logic::Gps);
    declare(&mut theory, definition("test", "x", "(exists y (< x y))")).unwrap();
    assert_eq!(theory.unfold(&term("(test y)")), Ok(term("(exists z (< y z))")));
}

/// The invariant goes in under the body's binder, and brings a binder of its own.
#[test]
fn fixpoint_induction_does_not_capture_the_variable_of_the_body() {
    let mut theory = Theory::new(Logic::Gps);
    declare(&mut theory, definition("pred", "x", "(exists y (** (|-> x y) (pred y)))")).unwrap();
    let induct = |inner: &str| {
        let premise = format!("(|- (exists y (** (|-> x y) {inner})) (exists y (|-> x y)))");
        infer_in(&theory, SeparationRule::LeastFixpoint, "(pred x)", &premise)
    };
    assert_fails(induct("(exists y (|-> y y))"), MISMATCH);
    let conclusion = sequents("(forall x (|- (pred x) (exists y (|-> x y))))").remove(0);
    assert_eq!(induct("(exists z (|-> y z))"), Ok(conclusion));
}

#[test]
fn the_result_of_a_program_does_not_capture_a_namesake() {
    let post = term("(** (== z r) (|-> l r))").bind(&term("z")).unwrap();
    let loaded = infer_in(&Theory::new(Logic::Gps), GpsRule::PlainLoad, "(|-> l r)", "");
    assert_eq!(loaded.unwrap().conclusion.args()[2], post);
}

#[test]
fn a_variable_with_the_number_of_an_old_one_is_no_witness() {
    let twin = Term::variable(term("x").newest_variable().unwrap(), "twin", Sort::Int).unwrap();
    let inputs = [term("(test x)"), term("(exists y (test y))"), twin];
    let step = Step::new(PureRule::Certificate(vec![Lemma::Witness(2, 3)]), inputs);
    assert_fails(Theory::new(Logic::Gps).apply(&step, &[]), NOT_FRESH);
}

/// What holds of every formula need not hold of every assertion: `P |- P ** P`, for one.
#[test]
fn a_bound_formula_cannot_pass_for_a_bound_assertion() {
    let binder = Op::Bind(Binder { hint: "P".into(), sort: Sort::Pred });
    let confused = Term::new(binder, [template("c", "(|- c (** c c))")]).unwrap();
    let conclusion = Term::new(Op::Forall, [confused]).unwrap();
    let (theory, premise) =
        (Theory::new(Logic::Gps), Sequent { assumptions: Vec::new(), conclusion });
    assert_fails(
        theory.infer(&Step::new(PureRule::Specialise, terms("(uninit 1)")), &[&premise]),
        MISMATCH,
    );
    let witness = PureRule::Certificate(vec![Lemma::Witness(1, 2)]);
    assert_fails(theory.apply(&Step::new(witness, [premise.conclusion, term("P")]), &[]), MISMATCH);
}

#[test]
fn a_declaration_cannot_hide_a_loose_variable() {
    let theory = Theory::new(Logic::Gps);
    let pcm = fixture::one_shot().declaration("M").unwrap();
    let open = palisade_kernel::gps::Pcm { unit: template("x", "x"), ..pcm };
    let state = fixture::state("A", "x v", "(== x v)");
    for declaration in [
        palisade_kernel::Declaration::Pcm(open),
        fixture::escrow("E", "x", "(uninit 2)", "(uninit x)"),
        fixture::protocol("T", vec![state], Vec::new()),
    ] {
        assert_fails(theory.obligations(&declaration), Error::LooseVariable);
    }
}

/// Induction over formulas alone would be generalised to each assertion that the recursion meets.
#[test]
fn fixpoint_induction_is_over_the_whole_sort_of_a_parameter() {
    let mut theory = Theory::new(Logic::Gps);
    declare(&mut theory, definition("wrap", "P", "P")).unwrap();
    assert_fails(infer_in(&theory, SeparationRule::LeastFixpoint, "(wrap c)", "(|- c c)"), SHAPE);
}

#[test]
fn a_loose_variable_gets_into_no_step() {
    let (theory, loose) = (Theory::new(Logic::Gps), template("c", "(&& c d)"));
    let cases =
        theory.infer(&Step::new(PureRule::Cases, vec![loose.clone()]), &[&sequents("e")[0]; 2]);
    assert_fails(cases, Error::LooseVariable);
    let open = Sequent { assumptions: Vec::new(), conclusion: loose };
    assert_fails(
        theory.infer(&Step::new(PureRule::Conjunct(0), []), &[&open]),
        Error::LooseVariable,
    );
    let general = template("y", "(forall x (< x y))");
    assert_fails(general.args()[0].at(&term("true")), Error::LooseVariable);
    assert_fails(general.instance(&Op::Forall, &terms("true")), Error::LooseVariable);
}
