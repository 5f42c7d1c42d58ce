//! Programs with fixed threads whose variables or auxiliary statements are not what they seem.

use palisade_kernel::pure::PureRule;
use palisade_kernel::threads::graph::Table;
use palisade_kernel::threads::{Model, Specification, ThreadsRule, primed};
use palisade_kernel::{Error, Logic, Sequent, Step, Term, Theory};

use crate::support::*;
use crate::threads::notation::specification;
use crate::threads::translations::{agree, weak_models};

#[test]
fn no_name_makes_two_variables_one() {
    for model in [Model::Sc, Model::Timestamps, Model::Graph(Table::Tso)] {
        for name in ["x", "x'", "pc0", "l_0", "x_0", "x_slot0", "t0_x"] {
            let text = "(t.set x 1) (t.set l (+ y 1)) (t.set r l)";
            let mut renamed = specification(text, "true", model.clone()).unwrap();
            renamed.groups[0].copies = 2;
            renamed.variables.iter_mut().skip(1).for_each(|it| it.role.name = name.into());
            let read = Specification::read(&renamed.claim().unwrap()).unwrap();
            let mut all = read.system().unwrap().variables;
            all.extend(all.clone().iter().map(|variable| primed(variable).unwrap()));
            let count = all.len();
            all.sort();
            all.dedup();
            assert_eq!(all.len(), count, "{name} under {model:?}");
        }
    }
}

/// `x == 0` may be assumed of a logical `x`, and says nothing of the program's.
#[test]
fn an_equation_does_not_rewrite_a_variable_of_the_program() {
    let read = specification("(t.set x 1)", "(== x 1)", Model::Sc).unwrap();
    let (claim, x) = (read.claim().unwrap(), &read.variables[0].variable);
    let premises = [x.equals(&term("0")).unwrap(), claim.clone()];
    let premises = premises.map(|conclusion| Sequent { assumptions: Vec::new(), conclusion });
    let step = Step::new(PureRule::Substitute, [claim.bind(x).unwrap()]);
    let found = Theory::new(Logic::Threads).infer(&step, &premises.each_ref());
    assert_eq!(found.map(|sequent| sequent.conclusion), Ok(claim));
}

#[test]
fn an_auxiliary_statement_is_no_fence() {
    for between in ["(t.set w 1)", "(t.assert (<= 0 w))", "(t.atomic)", "(t.atomic (t.set w l))"] {
        let threads =
            format!("(t.set x 1) t.fence (t.set y 1) / (t.set l y) {between} (t.set r x)");
        weak_models().iter().for_each(|model| agree(&threads, model));
    }
}

#[test]
fn an_auxiliary_variable_makes_no_dependency() {
    let reader = "(t.atomic (t.set l y) (t.set w l)) (t.atomic (t.set r x) (t.set w (+ w r)))";
    let threads = format!("(t.set x 1) t.fence (t.set y 1) / {reader}");
    weak_models().iter().for_each(|model| agree(&threads, model));
}

/// A store that does not run has a rank too, which must not stand in the way of the others.
#[test]
fn a_skipped_store_rules_out_no_order_of_timestamps() {
    let skipping = "(t.if (== y 0) (t.set x 1) (t.set x 2)) (t.set l x)";
    agree(&format!("{skipping} / (t.set x 3) (t.set y 1)"), &Model::Timestamps);
}

#[test]
fn erasure_keeps_the_model() {
    for model in weak_models() {
        let conclusion =
            specification("(t.set w 1)", "true", model.clone()).unwrap().claim().unwrap();
        let premise = Sequent { assumptions: Vec::new(), conclusion };
        let erased =
            Theory::new(Logic::Threads).infer(&Step::new(ThreadsRule::Erase, []), &[&premise]);
        let bare: Result<Term, Error> = specification("", "true", model).unwrap().claim();
        assert_eq!(erased.map(|sequent| sequent.conclusion), bare);
    }
}
