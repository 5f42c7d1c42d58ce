//! Terms that fit two sorts: a formula is also an assertion, a claim and an action.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::lrg::LrgRule;
use palisade_kernel::pure::{Lemma, PureRule};
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::{Error, Logic, Theory};

use crate::lrg::notation as lrg;
use crate::support::fixture::{definition, escrow};
use crate::support::notation::try_term;
use crate::support::*;

#[test]
fn a_modal_assertion_fills_no_parameter() {
    for modal in ["(shareable P)", "(known (pending P))", "(|| c (shareable P))", "X"] {
        refuses(PureRule::Specialise, modal, "(forall P (|- P P))", MISMATCH);
        let instance = PureRule::Certificate(vec![Lemma::Instance(1, 2)]);
        refuses(instance, &format!("(forall P (|- P P)) {modal}"), "", MISMATCH);
        let family = format!("(bind i {modal})");
        refuses(
            PureRule::Specialise,
            &family,
            "(forall family (|- emp (apply family 0)))",
            MISMATCH,
        );
        for holder in ["wrap", "V", "D"] {
            assert_fails(try_term(&format!("({holder} {modal})")), ILL_SORTED);
        }
    }
}

#[test]
fn a_modal_assertion_cannot_be_defined_to_be_normal_later() {
    let theory = Theory::new(Logic::Gps);
    assert!(theory.obligations(&escrow("E", "", "(uninit 2)", "idle")).is_ok());
    let modal = theory.obligations(&definition("idle", "", "(|| idle (shareable (uninit 1)))"));
    assert_fails(modal, Error::Signature(String::new()));
}

/// `true` is all states and all transitions, but that carries no state over to an action.
#[test]
fn a_formula_does_not_join_an_assertion_to_an_action() {
    for premises in ["(|- p c) (|- c a)", "(|- a c) (|- c p)", "(|- p emp) (stable q a)"] {
        assert_fails(lrg::infer(SeparationRule::Cut, "", premises), ILL_SORTED);
    }
    assert_fails(lrg::infer(LrgRule::Unit, "emp", ""), ILL_SORTED);
    assert_fails(lrg::infer(LrgRule::Unit, "true", ""), ILL_SORTED);
}

#[test]
fn in_lrg_no_shared_rule_drops_a_conjunct() {
    assert_fails(lrg::infer(SeparationRule::AndElim, "(** p q) p", ""), SHAPE);
    assert_fails(lrg::infer(SeparationRule::OrIntro, "(** p q) p", ""), SHAPE);
    assert_fails(lrg::infer(SeparationRule::PureIntro, "p", "(|- emp emp)"), SHAPE);
    assert_fails(
        lrg::infer(SeparationRule::Cut, "", "(|- p true) (|- q q)"),
        Error::MissingConjunct,
    );
    let kept = lrg::infer(SeparationRule::Cut, "", "(|- p true) (|- (** true q) r)");
    assert_eq!(kept.unwrap(), lrg::term("(|- (** p q) r)"));
    assert_ne!(lrg::term("(** true q)"), lrg::term("q"));
}

#[test]
fn a_certificate_does_not_treat_an_assertion_as_true_or_false() {
    let split = PureRule::Certificate(vec![Lemma::Resolve(vec![2, -2], vec![0])]);
    refuses(
        PureRule::Certificate(vec![Lemma::Instance(2, 3)]),
        "c (exists x (uninit x)) 1",
        "",
        SHAPE,
    );
    refuses(split, "c P", "false", Error::NoConflict);
    refuses(PureRule::Cases, "P", "c c", ILL_SORTED);
    refuses(PureRule::Generalise, "x", "(uninit x)", SHAPE);
    refuses(GpsRule::Distribute, "(shareable (apply family x))", "", SHAPE);
}
