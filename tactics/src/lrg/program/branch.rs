//! The commands that read private variables and go on inside themselves: `if` and `let`.

use palisade_kernel::lrg::{LrgRule, is_defined};
use palisade_kernel::{Name, Term};

use super::primitive::{unowned, value};
use super::triple::rearrange;
use crate::goal::{Outcome, sides};
use crate::lrg::form::{select, tested, variable_name};
use crate::lrg::goal::{Goal, Premise, flat_map};
use crate::lrg::shared::private_part;

/// P-IF, for the `if` that is all of the command of `goal`. Gives each branch that can be taken.
pub(super) fn if_else<'a>(goal: &Goal<'a>) -> Outcome<Vec<Goal<'a>>> {
    let (triple, (private, within)) = (goal.triple()?, private_part(goal)?);
    let [guard, then, otherwise] = [0, 1, 2].map(|position| &triple.command.args()[position]);
    value(goal, guard, &private)?;
    let is_private =
        goal.rules().beside(&goal.lemma(&private.entails(&is_defined(guard)?)?)?, &within)?;
    let branch = |outcome, body| -> Outcome<Goal<'a>> {
        Ok(goal.subgoal(triple.with(&tested(&triple.pre, guard, outcome)?, body, &triple.post)?))
    };
    let (then, otherwise) = (branch(true, then)?, branch(false, otherwise)?);
    let premises = vec![Premise::Proved(is_private), (&then).into(), (&otherwise).into()];
    goal.justify(LrgRule::If, &[&goal.claim], premises);
    flat_map([(then, true), (otherwise, false)], |(branch, outcome)| {
        assume_test(branch, guard, outcome, &private)
    })
}

/// Turns the `p && B` or `p && ¬B` of `goal` into `p` and a fact about the values in its `private` heap.
fn assume_test<'a>(
    goal: Goal<'a>,
    guard: &Term,
    outcome: bool,
    private: &Term,
) -> Outcome<Vec<Goal<'a>>> {
    let (whole, test, rules) = (goal.left().clone(), value(&goal, guard, private)?, goal.rules());
    let (heap, formula) = (&whole.args()[0], if outcome { test } else { test.negated()? });
    let read = goal.definitions().program_variables(&is_defined(guard)?);
    let variables =
        select(private, |cell| variable_name(cell).is_some_and(|name| read.contains(name)))?;
    // Only the variables that the test reads need be merged with it.
    let narrowing =
        rules.beside(&rules.reflexive(&variables)?, &rules.forget(&heap.without(&variables)?)?)?;
    let narrowed = rules.monotone(&whole, 0, &narrowing)?;
    let lemma = rules.cut(&narrowed, &goal.lemma(&sides(&narrowed)?.1.entails(&formula)?)?)?;
    goal.pointwise(|inner| {
        let passed = inner.learn(&lemma)?.weaken(rules.project(&whole, heap)?)?;
        Ok(Vec::from_iter(passed.unless_absurd()?))
    })
}

/// Runs `head`, which reads the variable `name` for the command inside it.
pub(super) fn read<'a>(mut goal: Goal<'a>, head: &Term, name: &Name) -> Outcome<Goal<'a>> {
    let ((private, within), rules) = (private_part(&goal)?, goal.rules());
    let variable = private.conjuncts().find(|conjunct| variable_name(conjunct) == Some(name));
    let variable = variable.ok_or_else(|| unowned(&goal, name.clone()))?;
    let value = &variable.args()[0];
    goal.sources().record_body(head, &head.args()[0].at(value)?);
    if goal.triple()?.command != *head {
        goal = rearrange(&goal)?;
    }
    let (triple, rest) = (goal.triple()?, rules.forget(&private.without(variable)?)?);
    let is_private = rules.beside(&rules.beside(&rules.reflexive(variable)?, &rest)?, &within)?;
    let claim = triple.with(&triple.pre, &triple.command.args()[0].at(value)?, &triple.post)?;
    Ok(goal.reduce(LrgRule::Let, &[&goal.claim, value], &[&is_private], claim))
}
