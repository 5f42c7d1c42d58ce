//! What keeps theories apart, and what any step must satisfy.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::pure::PureRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Logic, Step, Symbol, Term, Theory};

use crate::support::fixture::{apply, declare, definition, escrow, exclusive_key};
use crate::support::*;

#[test]
fn a_theorem_stays_in_its_theory() {
    let (home, mut abroad) = (Theory::new(Logic::Gps), Theory::new(Logic::Gps));
    let theorem = exclusive_key(&home);
    assert_fails(abroad.apply(&Step::new(GpsRule::Move, []), &[&theorem]), Error::ForeignTheorem);
    assert_fails(
        abroad.declare(escrow("E", "", "(uninit 2)", "emp"), &[&theorem]),
        Error::ForeignTheorem,
    );
}

#[test]
fn a_logic_has_only_its_own_rules() {
    let wrong = Error::WrongLogic(Logic::Lrg);
    let (lrg, threads) = (Theory::new(Logic::Lrg), Theory::new(Logic::Threads));
    assert_fails(infer_in(&lrg, GpsRule::Weaken, "P", "(|- emp emp)"), wrong.clone());
    assert_fails(lrg.obligations(&escrow("E", "", "false", "emp")), wrong.clone());
    assert_fails(infer_in(&threads, SeparationRule::Reflexive, "P", ""), wrong);
}

#[test]
fn a_step_has_no_loose_variables() {
    let step = Step::new(PureRule::Assume, [template("x", "(test x)")]);
    assert_fails(Theory::new(Logic::Gps).apply(&step, &[]), Error::LooseVariable);
}

#[test]
fn an_assumption_follows_every_use_of_it() {
    let mut theory = Theory::new(Logic::Gps);
    let absurd = apply(&theory, PureRule::Assume, "false", &[]);
    let exclusive = apply(&theory, SeparationRule::PureIntro, "emp", &[&absurd]);
    let moved = apply(&theory, GpsRule::Move, "", &[&exclusive]);
    assert_eq!(*moved.sequent(), sequents("[false] (|=> emp false)")[0]);
    let free_key = escrow("E", "", "emp", "emp");
    assert_eq!(theory.obligations(&free_key), Ok(vec![exclusive.sequent().conclusion.clone()]));
    assert_fails(theory.declare(free_key, &[&exclusive]), Error::Obligation(String::new()));
}

#[test]
fn a_symbol_is_declared_once_and_its_namesakes_are_other_symbols() {
    let mut theory = Theory::new(Logic::Gps);
    declare(&mut theory, definition("test", "x", "true")).unwrap();
    let again = declare(&mut theory, definition("test", "x", "false"));
    assert_fails(again, Error::Redeclared(String::new()));
    let namesake = Symbol { name: "test".into(), ..symbol("pred") };
    assert_fails(theory.unfold(&Term::named(&namesake, terms("1")).unwrap()), UNDECLARED);
}
