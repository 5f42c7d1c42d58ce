//! Forged archives.

use palisade_kernel::archive::{Difference, Expected, Failure, Fault};
use palisade_kernel::{Error, Logic};

use crate::archive::{replay, text};
use crate::support::fixture::definition;
use crate::support::*;

const TERMS: &str = r#"(Bool(false),[]), (Bool(true),[]), (Emp,[]), (Int("0"),[]),
    (Named((name:"test",params:[Int],sort:Bool)),[3]), (Bound(0,Bool),[])"#;

fn define(body: usize) -> String {
    format!(r#"Declare(Definition(symbol:(name:"test",params:[Int],sort:Bool),body:{body}),[])"#)
}

fn failure(steps: &str) -> Failure {
    replay(&text("Gps", TERMS, steps)).unwrap_err()
}

#[test]
fn a_step_cannot_rest_on_itself_or_on_a_later_one() {
    let cut = |premise: usize| format!("By(Separation(Cut),[],[{premise},{premise}])");
    assert_eq!(failure(&cut(0)), Failure::Step(0, Fault::NoPremise(0)));
    assert_eq!(failure(&format!("{}, {}", cut(1), cut(0))), Failure::Step(0, Fault::NoPremise(1)));
    assert_eq!(failure(&cut(usize::MAX)), Failure::Step(0, Fault::NoPremise(usize::MAX)));
    assert_eq!(failure(r#"Theorem("t",0)"#), Failure::Step(0, Fault::NoPremise(0)));
}

#[test]
fn a_declaration_or_a_name_is_no_premise() {
    let named = r#"By(Separation(Reflexive),[2],[]), Theorem("t",0), Theorem("u",1)"#;
    assert_eq!(failure(named), Failure::Step(2, Fault::NoPremise(1)));
    let declared = format!(r#"{}, Theorem("t",0)"#, define(1));
    assert_eq!(failure(&declared), Failure::Step(1, Fault::NoPremise(0)));
}

#[test]
fn a_term_cannot_contain_itself() {
    let failure = replay(&text("Gps", "(Not,[0])", "")).unwrap_err();
    assert_eq!(failure, Failure::Term(0, Fault::NoTerm(0)));
}

#[test]
fn a_template_is_no_term_of_a_step() {
    let loose = failure("By(Separation(Reflexive),[5],[])");
    assert_eq!(loose, Failure::Step(0, Error::LooseVariable.into()));
}

#[test]
fn a_definition_cannot_be_changed_after_its_use() {
    let steps = format!("{}, By(Separation(Unfold),[4],[]), {}", define(1), define(0));
    assert_eq!(failure(&steps), Failure::Step(2, Error::Redeclared("test".into()).into()));
}

#[test]
fn a_namesake_does_not_pass_for_the_expected_symbol() {
    let terms = TERMS.replace("params:[Int],sort:Bool", "params:[Int],sort:Pred");
    let declared = define(1).replace("sort:Bool", "sort:Pred");
    let steps = format!(r#"{declared}, By(Separation(Reflexive),[4],[]), Theorem("t",1)"#);
    let (replayed, meant) =
        (replay(&text("Gps", &terms, &steps)).unwrap(), [definition("test", "x", "true")]);
    let found =
        Expected::new(Logic::Gps, &meant).confirm(&replayed, "t", &term("(|- (test 0) (test 0))"));
    assert_eq!(found, Err(Difference::Statement));
}

#[test]
fn an_archive_has_one_logic_and_nothing_after_it() {
    let whole = text("Lrg", TERMS, "");
    for forged in [
        whole.replace("steps:", "logic: Gps, steps:"),
        whole.replace("steps:", "axioms: [0], steps:"),
        whole.repeat(2),
    ] {
        assert!(matches!(replay(&forged), Err(Failure::Syntax { .. })), "{forged}");
    }
}
