//! Theorems, rules and operators that are carried from one logic or theory to another.

use palisade_kernel::gps::{Function, GpsRule};
use palisade_kernel::lrg::LrgRule;
use palisade_kernel::separation::SeparationRule;
use palisade_kernel::threads::ThreadsRule;
use palisade_kernel::{Declaration, Error, Logic, Rule, Step, Theory};

use crate::support::fixture::{apply, one_shot, protocol};
use crate::support::*;

#[test]
fn each_rule_is_refused_in_each_other_logic() {
    let rules: [(Rule, &[Logic]); 4] = [
        (SeparationRule::Reflexive.into(), &[Logic::Threads]),
        (GpsRule::Weaken.into(), &[Logic::Lrg, Logic::Threads]),
        (LrgRule::Exact.into(), &[Logic::Gps, Logic::Threads]),
        (ThreadsRule::Erase.into(), &[Logic::Gps, Logic::Lrg]),
    ];
    for (rule, logics) in rules {
        for &logic in logics {
            assert_eq!(
                infer_in(&Theory::new(logic), rule.clone(), "", ""),
                Err(Error::WrongLogic(logic))
            );
        }
    }
}

#[test]
fn only_gps_has_pcms_protocols_and_functions() {
    for declaration in [
        Declaration::Pcm(one_shot().declaration("M").unwrap()),
        protocol("T", Vec::new(), Vec::new()),
        Declaration::Function(Function { symbol: symbol("routine"), body: term("'0") }),
    ] {
        for logic in [Logic::Lrg, Logic::Threads] {
            assert_eq!(Theory::new(logic).obligations(&declaration), Err(Error::WrongLogic(logic)));
        }
    }
}

/// A new theory may well take the memory of one that was dropped.
#[test]
fn a_theorem_does_not_outlive_its_theory_into_the_next() {
    let weakened = {
        let theory = Theory::new(Logic::Gps);
        let same = apply(&theory, SeparationRule::Reflexive, "emp", &[]);
        apply(&theory, GpsRule::Weaken, "(|-> 1 1)", &[&same])
    };
    for logic in [Logic::Gps, Logic::Lrg] {
        let cut = Theory::new(logic).apply(&Step::new(SeparationRule::Cut, []), &[&weakened; 2]);
        assert_fails(cut, Error::ForeignTheorem);
    }
}

#[test]
fn a_foreign_operator_has_no_laws() {
    let (gps, lrg) = (Theory::new(Logic::Gps), Theory::new(Logic::Lrg));
    assert_fails(infer_in(&lrg, LrgRule::Distinct, "(uninit 1) (uninit 1)", ""), SHAPE);
    assert_fails(infer_in(&lrg, LrgRule::Exact, "(at 1 T A)", ""), Error::NotExact);
    assert_fails(infer_in(&lrg, LrgRule::Stutter, "(shareable P)", ""), ILL_SORTED);
    assert_fails(infer_in(&lrg, LrgRule::Env, "", "(triple emp (return 0) emp)"), SHAPE);
    let in_gps =
        |rule, inputs| gps.infer(&Step::new(rule, crate::lrg::notation::terms(inputs)), &[]);
    assert_fails(in_gps(GpsRule::Distinct, "(var t v) (var t v)"), SHAPE);
    assert_fails(in_gps(GpsRule::Knowledge, "(-* p q)"), SHAPE);
    assert_fails(in_gps(GpsRule::ReleaseFence, "(same p)"), NOT_NORMAL);
}
