//! Choice, exits, loops inside `atomic`, and arrays.

use palisade_kernel::threads::graph::Table;
use palisade_kernel::threads::{Declared, Model, Outline, ProcessOutline, Specification, choice};
use palisade_kernel::{Error, Op, Result, Sort, Term};

use super::notation::specification;
use super::translations::{agree, weak_models};
use super::{assign, int, is, of, program, truth, variables};
use crate::support::notation::try_term;
use crate::support::random::Random;

fn refusal(threads: &str, model: Model) -> Option<Error> {
    specification(threads, "true", model).and_then(|it| it.system()).err()
}

#[test]
fn each_exit_leads_where_the_interpreters_go() {
    for threads in [
        "(t.while true (t.block (t.set l x) (t.if (== l 1) t.break0 (t.block)))) (t.set r y) / (t.set x 1) (t.set y 1)",
        "(t.scope (t.block (t.while true (t.if t.any t.break1 t.break0)) (t.set x 1))) (t.set l x)",
        "(t.scope (t.block t.break0 (t.set x 1))) (t.scope (t.block)) (t.set y 1) (t.scope (t.block))",
        "(t.if (== x 0) (t.scope (t.block)) (t.set y 1)) / (t.set x 1)",
    ] {
        weak_models().iter().chain([&Model::Sc]).for_each(|model| agree(threads, model));
    }
}

#[test]
fn no_thread_sees_the_inside_of_an_atomic_block_with_a_loop() {
    let count = "(t.while (< x 2) (t.set x (+ x 1)))";
    for first in [
        format!("(t.atomic {count})"),
        format!("(t.atomic {count} (t.await (== y 1)))"),
        format!("(t.atomic (t.atomic {count}) (t.assert (== y 0)) (t.set x 0))"),
        format!("(t.while true (t.atomic {count} (t.if (== y 1) t.break0 (t.set x 0))))"),
        "(t.atomic (t.set x 1) (t.while (== y 0) (t.block)) (t.set x 2))".to_owned(),
    ] {
        agree(
            &format!("{first} / (t.assert (|| (== x 0) (== x 2))) (t.set y 1) (t.set l x)"),
            &Model::Sc,
        );
    }
}

#[test]
fn random_programs_with_choices_and_exits_have_the_interpreters_outcomes() {
    let random = Random::default();
    let turns = "(t.while (< i 2) (t.block (t.set i (+ i 1)) ?step ?step))";
    for _ in 0..12 {
        for shape in
            ["TURNS", "(t.atomic TURNS)", "(t.scope (t.block (t.atomic ?step ?step) ?step))"]
        {
            let mut first = random.expand(&shape.replace("TURNS", turns), 2);
            // The interpreter tries only so many ways to take one step.
            while shape != "TURNS" && first.matches(" t.any)").count() > 1 {
                first = first.replacen(" t.any)", " 1)", 1);
            }
            agree(&format!("{first} / {}", random.expand("(t.scope ?step)", 2)), &Model::Sc);
        }
        let threads = random.expand("(t.scope (t.block ?step ?step)) / (t.scope ?step)", 2);
        agree(&threads, &random.pick(&weak_models()));
    }
}

#[test]
fn a_break_needs_something_to_leave_and_a_block_one_way_out() {
    for stray in ["t.break0", "(t.while true t.break1)", "(t.scope (t.atomic (t.scope t.break2)))"]
    {
        assert_eq!(refusal(stray, Model::Sc), Some(Error::StrayBreak), "{stray}");
    }
    let two = "(t.while true (t.scope (t.atomic (t.if (== x 0) t.break0 t.break1))))";
    assert_eq!(refusal(two, Model::Sc), Some(Error::TwoExits));
}

#[test]
fn a_weak_model_has_no_exit_and_no_loop_inside_atomic() {
    for threads in ["(t.scope (t.atomic t.break0))", "(t.atomic (t.while false (t.block)))"] {
        for model in [Model::Timestamps, Model::Graph(Table::Tso)] {
            assert_eq!(refusal(threads, model), Some(Error::WeakAtomic));
        }
    }
}

/// Otherwise a pure rule could put a number in its place, or two choices could be taken for one.
#[test]
fn a_choice_is_a_whole_value_or_test_and_no_outline_can_name_it() {
    for text in ["(== t.any 1)", "(t.set x (+ t.any 1))", "(t.await t.any)", "(t.set t.any 1)"] {
        assert!(matches!(try_term(text), Err(Error::IllSorted(_))), "{text}");
    }
    let read = specification("(t.atomic (t.set x t.any) (t.set y t.any))", "true", Model::Sc);
    let system = read.unwrap().system().unwrap();
    let updates = &system.processes[0].commands[0].updates;
    assert_ne!(updates[&system.variables[0]], updates[&system.variables[1]]);
    let silent = ProcessOutline { rely: truth(), guarantee: truth(), assertions: vec![truth(); 2] };
    let outline = Outline { invariant: is(&choice(0).unwrap(), 0), processes: vec![silent] };
    assert_eq!(system.premises(&outline).err(), Some(Error::OutsideState("*".into())));
}

/// `a[1] = 7` by two copies, where the variable at `position` is the array `a`.
fn with_array(position: usize, model: Model) -> Result<Specification> {
    let array = Term::variable(position as u32, "a", Sort::map(Sort::Int))?;
    let key = Term::variable(9, "k", Sort::Int)?;
    let new = of(Op::If, [&is(&key, 1), &int(7), &of(Op::Apply, [&array, &key])]).bind(&key)?;
    let mut text = Specification { model, ..program([assign(&array, &new)]) };
    text.groups[0].copies = 2;
    text.variables[position] =
        Declared { variable: array, first: None, ..text.variables[position].clone() };
    Specification::read(&text.claim()?)
}

#[test]
fn an_array_is_a_variable_under_sc_and_each_copy_has_its_own() {
    let system = with_array(2, Model::Sc).unwrap().system().unwrap();
    let target =
        |process: usize| system.processes[process].commands[0].updates.keys().next().unwrap();
    assert!(target(0) != target(1) && *target(1).sort() == Sort::map(Sort::Int));
    for model in weak_models() {
        assert_eq!(with_array(0, model).err(), Some(Error::OnlySc("an array of open length")));
    }
    assert_eq!(with_array(3, Model::Sc).err(), Some(Error::Shape("an integer for `tid`")));
}

#[test]
fn a_variable_holds_an_integer_or_an_array_of_them() {
    let [x, ..] = variables();
    let mut text = program([assign(&x, &x)]);
    text.variables[1] = Declared {
        variable: Term::variable(1, "a", Sort::Bool).unwrap(),
        first: None,
        ..text.variables[1].clone()
    };
    assert!(matches!(text.claim(), Err(Error::IllSorted(_))));
    assert!(matches!(try_term("(t.set map 1)"), Err(Error::IllSorted(_))));
}
