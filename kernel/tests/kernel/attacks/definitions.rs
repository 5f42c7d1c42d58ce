//! Definitions that change, or that go round in a circle.

use palisade_kernel::gps::{Function, GpsRule};
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Declaration, Error, Logic, Sort, Step, Symbol, Term, Theory};

use crate::lrg::notation as lrg;
use crate::support::fixture::*;
use crate::support::*;

const NOT_POSITIVE: Error = Error::NotPositive(String::new());

#[test]
fn no_kind_of_declaration_can_be_made_again() {
    let theory = theory(&one_shot());
    for again in [
        definition("cells", "n", "false"),
        recursive("even", "true", "n"),
        definition("even", "n", "true"),
        escrow("E", "", "false", "false"),
        protocol("T", Vec::new(), Vec::new()),
        Declaration::Pcm(table(2, &[], &[]).declaration("M").unwrap()),
        Declaration::Function(Function { symbol: symbol("countdown"), body: term("'0") }),
    ] {
        assert_fails(theory.obligations(&again), Error::Redeclared(String::new()));
    }
}

#[test]
fn a_refused_definition_gives_no_meaning() {
    let mut theory = Theory::new(Logic::Gps);
    let liar = recursive("test", "(! (test n))", "n");
    assert_fails(theory.declare(liar, &[]), Error::Obligation(String::new()));
    assert_eq!(theory.meaning(&term("(test 0)")), Ok(Vec::new()));
}

#[test]
fn two_definitions_cannot_use_each_other() {
    let theory = Theory::new(Logic::Gps);
    assert_fails(theory.obligations(&recursive("fun", "(+ (other n) 1)", "n")), UNDECLARED);
    assert_fails(theory.obligations(&definition("pred", "x", "idle")), UNDECLARED);
}

#[test]
fn a_call_cannot_hide_from_its_measure() {
    let theory = Theory::new(Logic::Gps);
    let in_a_map = recursive("fun", "(apply (bind x (+ (fun x) 1)) n)", "n");
    assert_fails(theory.obligations(&in_a_map), Error::RecursionUnderBinder(String::new()));
    for body in ["(first (tuple (+ (fun n) 1) true))", "(apply (bind x (+ x 1)) (fun n))"] {
        let needed = theory.obligations(&recursive("fun", body, "n"));
        assert_eq!(needed, Ok(terms("(forall n (&& (<= 0 n) (< n n)))")));
    }
}

#[test]
fn a_predicate_cannot_hide_a_negative_use() {
    let family = definition("idle", "", "(apply (bind i idle) 0)");
    assert_fails(Theory::new(Logic::Gps).obligations(&family), NOT_POSITIVE);
    let mut theory = Theory::new(Logic::Lrg);
    let body = lrg::term("(-* p false)").abstracted(&lrg::terms("p")).unwrap();
    theory.declare(Declaration::Definition { symbol: symbol("wrap"), body }, &[]).unwrap();
    assert_fails(theory.obligations(&definition("idle", "", "(wrap idle)")), NOT_POSITIVE);
}

#[test]
fn no_claim_has_a_name_by_which_to_speak_of_itself() {
    let liar = Symbol { name: "liar".into(), params: [].into(), sort: Sort::Claim };
    assert_fails(Term::named(&liar, []), ILL_SORTED);
    let defined = Declaration::Definition { symbol: liar, body: term("(|- emp false)") };
    assert_fails(Theory::new(Logic::Gps).obligations(&defined), Error::Signature(String::new()));
}

/// The hypothesis of a recursion is about fewer steps, so it must not prove the call itself.
#[test]
fn a_specification_does_not_prove_itself() {
    let mut theory = Theory::new(Logic::Gps);
    let function = Function { symbol: symbol("routine"), body: term("(do.assert '0)") };
    theory.declare(Declaration::Function(function), &[]).unwrap();
    let specification = "(triple emp (call.routine 0) false)";
    let assumed = apply(&theory, PureRule::Assume, specification, &[]);
    let step = Step::new(GpsRule::Recursion, terms(specification));
    assert_fails(theory.apply(&step, &[&assumed]), MISMATCH);
    let body = apply(&theory, PureRule::Assume, "(triple emp (assert 0) false)", &[]);
    assert_fails(theory.apply(&step, &[&body]), Error::ImpureAssumption);
}

#[test]
fn fixpoint_induction_replaces_no_other_predicate() {
    let mut theory = fixture::without_pcms();
    declare(&mut theory, definition("pred", "x", "(cells x)")).unwrap();
    let induct = |premise| infer_in(&theory, SeparationRule::LeastFixpoint, "(pred x)", premise);
    assert_fails(induct("(|- false false)"), MISMATCH);
    assert!(induct("(|- (cells x) false)").is_ok());
}
