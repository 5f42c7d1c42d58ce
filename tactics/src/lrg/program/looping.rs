//! Loops: with the user's invariant, or with one that is guessed.

use palisade_kernel::lrg::{LrgRule, Triple, is_defined};
use palisade_kernel::{Op, Term};

use super::annotation::any_value;
use super::join::open_ended;
use super::stability::stability;
use super::triple::advance;
use super::{Executor, execute};
use crate::goal::{Outcome, Stuck, any_of, sides};
use crate::lrg::claims::entail;
use crate::lrg::form::{split_first, tested, variable_name};
use crate::lrg::goal::{Failure, Goal, Hint, Premise, attempt};
use crate::lrg::shared::{Mark, private_part};
use crate::quote::Brief;

/// How many turns of a loop are run in search of an invariant, from each first guess.
const TURNS: usize = 3;

/// How many cases that invariant may have.
const CASES: usize = 8;

/// P-WHILE for the loop that starts `goal`, whose precondition is the invariant. Gives its body, and
/// what follows it.
pub(crate) fn enter_loop<'a>(goal: &Goal<'a>) -> Outcome<[Goal<'a>; 2]> {
    let triple = goal.triple()?;
    let (command, invariant) = (split_first(&triple.command).0, &triple.pre);
    let [guard, body] = [&command.args()[0], &command.args()[1]];
    let shared = triple.sharing.iter().map(|sharing| sharing.invariant.clone());
    let is_private = invariant.entails(&Term::star(shared.chain([is_defined(guard)?]))?)?;
    let is_private = goal.lemma(&is_private).map_err(|stuck| {
        stuck.needed_for("the loop's test, beside the shared state, in", invariant)
    })?;
    let body = goal.subgoal(triple.with(&tested(invariant, guard, true)?, body, invariant)?);
    let mut premises = vec![Premise::Proved(is_private), Premise::from(&body)];
    if let Some(sharing) = &triple.sharing {
        premises.push(Premise::Proved(stability(goal, sharing, invariant)?));
    }
    let post = tested(invariant, guard, false)?;
    let whole = Triple { command: command.clone(), post, ..triple.clone() };
    let alone = goal.subgoal(whole.claim()?);
    alone.justify(LrgRule::While, &[&alone.claim], premises);
    Ok([body, advance(goal, Premise::from(&alone), &whole)?])
}

/// Runs the loop that starts `goal`, with an invariant that running its body suggests.
pub(super) fn guess_invariant<'a>(goal: &Goal<'a>) -> Outcome<Vec<Goal<'a>>> {
    for (position, seed) in seeds(goal)?.into_iter().enumerate() {
        tracing::debug!(from = %Brief(&seed), "guessing an invariant");
        let found = saturate(goal, seed);
        // From the exact state, a fault in the body is the program's.
        let found = if position == 0 { found? } else { attempt(found)?.flatten() };
        if let Some(invariant) = found {
            tracing::debug!(invariant = %Brief(&invariant), "the body keeps it");
            let start = goal.clone().weaken(goal.lemma(&goal.left().entails(&invariant)?)?)?;
            let [body, rest] = enter_loop(&start)?;
            return execute(body).map(|()| vec![rest]);
        }
    }
    let mut stuck = Stuck::from(Failure::NoLoopInvariant);
    stuck.at_hand = Some(goal.at_hand());
    stuck.advice.push(Hint::GiveInvariant);
    Err(stuck)
}

/// First guesses, each weaker than the last. They forget nothing, then the assigned variables, then
/// the private cells, then the shared state.
fn seeds(goal: &Goal<'_>) -> Outcome<Vec<Term>> {
    let (private, within) = private_part(goal)?;
    let (shared, invariant) = sides(&within)?;
    let assigned = goal.definitions().program_variables(split_first(&goal.triple()?.command).0);
    let is_assigned = |cell: &Term| variable_name(cell).is_some_and(|name| assigned.contains(name));
    let forgetting = |test: &dyn Fn(&Term) -> bool| -> Outcome<Term> {
        let part = |cell: &Term| if test(cell) { any_value(goal, cell) } else { Ok(cell.clone()) };
        Ok(Term::star(private.conjuncts().map(part).collect::<Outcome<Vec<_>>>()?)?)
    };
    let variables = forgetting(&is_assigned)?;
    let cells = forgetting(&|cell| is_assigned(cell) || *cell.op() == Op::PointsTo)?;
    let mut seeds = vec![
        goal.left().clone(),
        variables.beside(shared)?,
        cells.beside(shared)?,
        cells.beside(invariant)?,
    ];
    seeds.dedup();
    Ok(seeds)
}

/// `seed` together with what the loop's body makes of it, if a few turns give all of that.
fn saturate(goal: &Goal<'_>, seed: Term) -> Outcome<Option<Term>> {
    let (triple, mark) = (goal.triple()?, Mark::at(goal)?);
    let command = split_first(&triple.command).0;
    let (mut cases, mut known) = (vec![seed], 0);
    for _ in 0..TURNS {
        let pre = tested(&any_of(cases[known..].to_vec())?, &command.args()[0], true)?;
        let body = Triple { pre, command: command.args()[1].clone(), ..triple.clone() };
        known = cases.len();
        for end in Executor::TO_THE_END.run(open_ended(goal, &body)?.0)? {
            let is_covered = end.subgoal(end.left().entails(&any_of(cases.clone())?)?);
            if attempt(entail(is_covered))?.is_none() {
                cases.push(mark.summary(&end)?);
            }
        }
        if cases.len() == known {
            return Ok(Some(any_of(cases)?));
        } else if cases.len() > CASES {
            break;
        }
    }
    Ok(None)
}
