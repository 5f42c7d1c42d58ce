//! The tactics that run a program as far as some statement, and take the user's word there.

use palisade_kernel::lrg::Command;
use palisade_kernel::{Sort, Term};
use palisade_syntax::Expr;

use super::Call;
use crate::goal::{Outcome, Stuck};
use crate::lrg::form::{is, split_first};
use crate::lrg::goal::{Goal, flat_map};
use crate::lrg::program::{
    Annotation, Executor, Extra, atomic, enter_loop, finish, hide, is_about, parallel, reuse,
};
use crate::quote::quote;

pub(super) fn run<'c, 'a>(goal: Goal<'a>, call: &Call<'c, 'a>) -> Outcome<Vec<Goal<'a>>> {
    if goal.triple().is_err() {
        let (name, claim) = (call.name(), quote(&goal.claim));
        return Err(Stuck::misuse(format!("`{name}` needs a triple, and the goal is `{claim}`")));
    }
    let written = |expr: &'c Expr| call.term(expr, &Sort::Pred, &goal);
    match (call.name(), call.arguments()) {
        ("step", []) => Executor::TO_THE_END.step(goal),
        ("hide", [invariant]) => Ok(vec![hide(goal.clone(), &written(invariant)?)?]),
        ("invariant", [invariant]) => {
            let invariant = Annotation::new(&goal, written(invariant)?)?;
            let paths = run_to(&goal, Executor::until_loop(&invariant), "a loop")?;
            at_each(invariant.join(paths)?, |goal| Ok(enter_loop(&goal)?.into()))
        }
        ("after", [wanted]) => {
            let wanted = Annotation::new(&goal, written(wanted)?)?;
            let is_block = |command: &Term| is(command, Command::Atomic);
            let blocks = run_to(&goal, Executor::until(&is_block), "an atomic block")?;
            wanted.join(at_each(blocks, |goal| atomic(goal, Some(&wanted)))?)
        }
        ("frame", [theorem]) => {
            let lemma = call.lemma(theorem, &goal)?;
            let is_subject = |command: &Term| is_about(goal.prover(), &lemma, command);
            let what = format!("a command that `{}` is about", lemma.name);
            let calls = run_to(&goal, Executor::until(&is_subject), &what)?;
            unfinished(at_each(calls, |goal| reuse(goal, &lemma))?)
        }
        (name @ ("par" | "par_hide"), [left, right]) => {
            let theorems = [call.lemma(left, &goal)?, call.lemma(right, &goal)?];
            let extra = if name == "par" { Extra::Refused } else { Extra::Hidden };
            let is_fork = |command: &Term| is(command, Command::Par);
            let forks = run_to(&goal, Executor::until(&is_fork), "a parallel composition")?;
            unfinished(at_each(forks, |goal| parallel(goal, theorems.each_ref(), extra))?)
        }
        _ => Err(call.misuse()),
    }
}

/// Runs `goal` until each path has ended, and is proved, or has reached `what` the `executor` stops at.
fn run_to<'a>(goal: &Goal<'a>, executor: Executor<'_>, what: &str) -> Outcome<Vec<Goal<'a>>> {
    let stopped = executor.run(goal.clone())?;
    if !stopped.is_empty() && stopped.iter().all(|goal| goal.triple().is_err()) {
        return Err(Stuck::misuse(format!("the program does not reach {what}")));
    }
    unfinished(stopped)
}

/// Those of `goals` that have a command left. The others are proved.
fn unfinished(goals: Vec<Goal<'_>>) -> Outcome<Vec<Goal<'_>>> {
    flat_map(goals, |goal| match goal.triple() {
        Ok(_) => Ok(vec![goal]),
        Err(_) => finish(goal).map(|()| Vec::new()),
    })
}

/// Runs `work` on each of `goals`, and blames a failure on its first command.
fn at_each<'a>(
    goals: Vec<Goal<'a>>,
    work: impl Fn(Goal<'a>) -> Outcome<Vec<Goal<'a>>>,
) -> Outcome<Vec<Goal<'a>>> {
    flat_map(goals, |goal| {
        let (command, sources, doubts) =
            (goal.triple()?.command, goal.sources(), goal.doubts.clone());
        sources.blame(split_first(&command).0, doubts.explain(work(goal)))
    })
}
