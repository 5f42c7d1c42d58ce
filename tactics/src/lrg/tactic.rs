//! The tactics of local rely-guarantee, as a script calls them.

use std::cell::RefCell;
use std::rc::Rc;

use palisade_kernel::lrg::{Command, LrgOp};
use palisade_kernel::{Op, Sort, Term};
use palisade_syntax::{Block, Expr, Names, Source};

use super::execute::{Plan, is, split_first};
use super::parallel::Extra;
use super::simplify::flat_map;
use super::{Goal, Memory, Search, septraction};
use crate::Fact;
use crate::goal::{Lemma, Outcome, Proof, Reason, Stuck};
use crate::quote::quote;
use crate::script::{
    Context, Interpreter, Invocation, Problem, Scope, Tactics, View, add_instance,
};

/// The tactics, for one proof.
struct Lrg<'a> {
    proof: &'a Proof<'a>,
    names: &'a Names,
    memory: Memory,
}

type Call<'c, 'a> = Invocation<'c, Lrg<'a>>;

/// Proves the claim of `problem` by `block`. If it is a triple, its command is written at `source`.
pub(crate) fn prove(
    proof: &Proof<'_>,
    context: &Context<'_>,
    problem: &Problem,
    source: Option<Rc<Source>>,
    block: &Block,
) -> Outcome<Fact> {
    let Problem { claim, facts, names, hypotheses } = problem.clone();
    let goal = Goal {
        hole: proof.hole(),
        claim,
        facts,
        checked: 0,
        names,
        lemmas: hypotheses.into(),
        shared: None,
        lost: None,
    };
    let (tactics, root) =
        (Lrg { proof, names: context.names, memory: Memory::default() }, goal.hole);
    if let Ok(triple) = goal.triple() {
        tactics.search(&goal).record(&triple.command, source);
    }
    Interpreter { tactics: &tactics, context }.prove(block, &Scope::default(), vec![goal])?;
    proof.build(root)
}

impl Lrg<'_> {
    fn search(&self, goal: &Goal) -> Search<'_> {
        let lemmas = goal.lemmas.iter().cloned().collect();
        Search {
            proof: self.proof,
            names: self.names,
            memory: &self.memory,
            lemmas,
            refused: RefCell::default(),
        }
    }

    /// Puts a theorem at hand in `goal`.
    fn apply(&self, goal: &mut Goal, lemma: Lemma) -> Outcome<()> {
        if lemma.is_pure() {
            return add_instance(self.proof, &mut goal.facts, &lemma);
        }
        goal.lemmas.push_back(lemma);
        Ok(())
    }

    /// An assertion of the user's that was not stable is the likely cause of a later failure.
    fn with_instability(&self, stuck: Stuck) -> Stuck {
        let is_consequence =
            matches!(stuck.reason, Reason::False(..) | Reason::Missing(_) | Reason::Location(..));
        match self.memory.instability.take().filter(|_| is_consequence) {
            Some(mut cause) => {
                cause.statement = stuck.statement;
                if let Reason::False(needed, _) | Reason::Missing(needed) = &stuck.reason {
                    cause.advice.push(format!("what is stable does not give `{}`", quote(needed)));
                }
                cause
            }
            None => stuck,
        }
    }

    /// Says so where the search, and not the claim, may be at fault.
    fn with_limits(&self, mut stuck: Stuck) -> Stuck {
        let is_septraction = |part: &Term| *part.op() == LrgOp::Septract.into();
        let advice = match &stuck.reason {
            Reason::Missing(needed) if needed.subterms(|_| true).any(is_septraction) => {
                septraction::LIMITS
            }
            Reason::False(..) | Reason::Missing(_) if self.memory.has_guessed.get() => {
                "the shared state after an earlier atomic block was inferred, and may be too weak: state it with `after`"
            }
            _ => return stuck,
        };
        stuck.advice.push(advice.to_owned());
        stuck
    }
}

pub(crate) const TACTICS: crate::script::Usage = Lrg::USAGE;

impl Tactics for Lrg<'_> {
    type Goal = Goal;

    const USAGE: &'static [(&'static str, &'static str)] = &[
        ("auto", "auto [using THEOREM, …]"),
        ("step", "step [using THEOREM, …]"),
        ("invariant", "invariant ASSERTION [using THEOREM, …]"),
        ("after", "after ASSERTION [using THEOREM, …]"),
        ("frame", "frame THEOREM[(ARGUMENT, …)] [using THEOREM, …]"),
        ("hide", "hide ASSERTION [using THEOREM, …]"),
        ("par", "par THEOREM, THEOREM [using THEOREM, …]"),
        ("par_hide", "par_hide THEOREM, THEOREM [using THEOREM, …]"),
        ("apply", "apply THEOREM[(ARGUMENT, …)], …"),
        ("have", "have CLAIM [using THEOREM, …] [by { … }]"),
        ("cases", "cases FORMULA"),
        ("split", "split"),
        ("simplify", "simplify"),
        ("normalise", "normalise [using THEOREM, …]"),
        ("unfold", "unfold PREDICATE(ARGUMENT, …)"),
        ("witness", "witness VALUE, …"),
    ];

    fn proof(&self) -> &Proof<'_> {
        self.proof
    }

    fn run(&self, mut goal: Goal, call: &Invocation<'_, Self>) -> Outcome<Vec<Goal>> {
        let applied = if call.name() == "apply" { call.arguments() } else { &[] };
        let mut lemmas = call.lemmas(&goal)?;
        for theorem in applied {
            lemmas.push(call.lemma(theorem, &goal)?);
        }
        lemmas.into_iter().try_for_each(|lemma| self.apply(&mut goal, lemma))?;
        let search = self.search(&goal);
        let outcome = match (call.name(), call.arguments()) {
            ("auto", []) => auto(&search, goal).map(|()| Vec::new()),
            ("apply", [_, ..]) => Ok(vec![goal]),
            ("step" | "invariant" | "after" | "frame" | "hide" | "par" | "par_hide", _)
                if goal.triple().is_err() =>
            {
                Err(Stuck::misuse(format!(
                    "`{}` needs a triple, and the goal is `{}`",
                    call.name(),
                    quote(&goal.claim)
                )))
            }
            ("step" | "invariant" | "after" | "frame" | "hide" | "par" | "par_hide", _) => {
                on_program(&search, goal, call)
            }
            _ => on_claim(&search, goal, call),
        };
        outcome.map_err(|stuck| self.with_limits(self.with_instability(stuck)))
    }

    fn lookup(goal: &Goal, name: &str) -> Option<Term> {
        goal.names.get(name).cloned()
    }

    fn view(goal: &Goal) -> Outcome<View> {
        let at_hand =
            goal.facts.since(0).filter(|fact| *fact.sort() == Sort::Bool).cloned().collect();
        Ok(View { statement: None, at_hand, conclusion: goal.claim.clone() })
    }

    fn admit(&self, goal: Goal) -> Outcome<()> {
        self.proof.close(goal.hole, self.proof.prover.gap(&goal.claim));
        Ok(())
    }
}

/// Proves `goal`. Only here is induction tried, since a side condition that needs it is better made a theorem.
fn auto(search: &Search<'_>, goal: Goal) -> Outcome<()> {
    let Some(goal) = search.unless_absurd(goal)? else { return Ok(()) };
    let stuck = match search.auto(goal.clone()) {
        Err(stuck)
            if !stuck.is_fatal()
                && *goal.claim.op() == Op::Entails
                && *goal.left().sort() == Sort::Pred =>
        {
            stuck
        }
        outcome => return outcome,
    };
    let by_induction =
        |case: Goal| search.entail(case.clone()).or_else(|_| search.by_induction(&case));
    let cases = search.normalise(goal).and_then(|goal| search.simplify(goal));
    search
        .attempt(cases.and_then(|cases| cases.into_iter().try_for_each(by_induction)))?
        .ok_or(stuck)
}

fn on_program<'c>(search: &Search<'_>, goal: Goal, call: &Call<'c, '_>) -> Outcome<Vec<Goal>> {
    let assertion = |expr: &'c Expr| search.completed(&goal, &call.term(expr, &Sort::Pred, &goal)?);
    match (call.name(), call.arguments()) {
        ("step", []) => search.step(goal, Plan::TO_THE_END),
        ("hide", [invariant]) => {
            Ok(vec![search.hide(goal.clone(), &call.term(invariant, &Sort::Pred, &goal)?)?])
        }
        ("invariant", [invariant]) => {
            let invariant = assertion(invariant)?;
            let plan = Plan {
                pauses_at: &|command| is(command, Command::While),
                invariant: Some(&invariant),
            };
            let loops =
                search.join(&goal, pause(search, goal.clone(), plan, "a loop")?, &invariant)?;
            flat_map(loops, |goal| at_first(search, goal, |goal| search.looping(&goal)))
        }
        ("after", [wanted]) => {
            let wanted = assertion(wanted)?;
            let plan = Plan { pauses_at: &|command| is(command, Command::Atomic), invariant: None };
            let blocks = pause(search, goal.clone(), plan, "an atomic block")?;
            search.join(
                &goal,
                flat_map(blocks, |goal| {
                    at_first(search, goal, |goal| search.atomic(goal, Some(&wanted)))
                })?,
                &wanted,
            )
        }
        ("frame", [theorem]) => {
            let lemma = call.lemma(theorem, &goal)?;
            let plan =
                Plan { pauses_at: &|command| search.is_about(&lemma, command), invariant: None };
            let calls =
                pause(search, goal, plan, &format!("a command that `{}` is about", lemma.name))?;
            unfinished(
                search,
                flat_map(calls, |goal| at_first(search, goal, |goal| search.reuse(goal, &lemma)))?,
            )
        }
        (name @ ("par" | "par_hide"), [left, right]) => {
            let (theorems, extra) = (
                [call.lemma(left, &goal)?, call.lemma(right, &goal)?],
                if name == "par" { Extra::Refused } else { Extra::Hidden },
            );
            let plan = Plan { pauses_at: &|command| is(command, Command::Par), invariant: None };
            let forks = pause(search, goal, plan, "a parallel composition")?;
            unfinished(
                search,
                flat_map(forks, |goal| {
                    at_first(search, goal, |goal| search.parallel(goal, theorems.each_ref(), extra))
                })?,
            )
        }
        _ => Err(call.misuse()),
    }
}

/// Runs `goal` until each path has ended, and is proved, or has reached `what` the `plan` pauses at.
fn pause(search: &Search<'_>, goal: Goal, plan: Plan<'_>, what: &str) -> Outcome<Vec<Goal>> {
    let stopped = search.run(goal, plan)?;
    if !stopped.is_empty() && stopped.iter().all(|goal| goal.triple().is_err()) {
        return Err(Stuck::misuse(format!("the program does not reach {what}")));
    }
    unfinished(search, stopped)
}

/// Those of `goals` that have a command left. The others are proved.
fn unfinished(search: &Search<'_>, goals: Vec<Goal>) -> Outcome<Vec<Goal>> {
    flat_map(goals, |goal| {
        if goal.triple().is_ok() {
            Ok(vec![goal])
        } else {
            search.finish(goal).map(|()| Vec::new())
        }
    })
}

/// Runs `work` on `goal`, and blames a failure on its first command.
fn at_first(
    search: &Search<'_>,
    goal: Goal,
    work: impl FnOnce(Goal) -> Outcome<Vec<Goal>>,
) -> Outcome<Vec<Goal>> {
    let command = goal.triple()?.command;
    search.at_statement(split_first(&command).0, || work(goal))
}

fn on_claim(search: &Search<'_>, mut goal: Goal, call: &Call<'_, '_>) -> Outcome<Vec<Goal>> {
    let has_left =
        matches!(goal.claim.op(), Op::Entails | Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent));
    match (call.name(), call.arguments()) {
        ("cases", [condition]) => {
            Ok(search.either(&goal, &call.term(condition, &Sort::Bool, &goal)?)?.into())
        }
        ("split", []) => search.take_apart(goal),
        ("have", [claim]) => {
            let inner = goal.reduced(search.hole(), call.term(claim, &Sort::Claim, &goal)?);
            if !call.prove_by_block(inner.clone())? {
                auto(search, inner.clone())?;
            }
            let fact = search.build(inner.hole)?;
            match fact.claim().sort() {
                Sort::Bool => goal.facts.add(fact),
                _ => goal.lemmas.push_back(Lemma { name: "have".to_owned(), fact }),
            }
            Ok(vec![goal])
        }
        ("simplify" | "normalise" | "unfold" | "witness", _) if !has_left => {
            Err(Stuck::misuse(format!("`{}` needs an entailment or a triple", call.name())))
        }
        ("simplify", []) => search.simplify(goal),
        ("normalise", []) => Ok(vec![search.normalise(goal)?]),
        ("unfold", [predicate]) => {
            let predicate = call.term(predicate, &Sort::Pred, &goal)?;
            goal.left().without(&predicate).map_err(|_| Reason::Missing(predicate.clone()))?;
            Ok(vec![search.unfold(goal, &predicate)?])
        }
        ("witness", values @ [_, ..]) => {
            let values = values
                .iter()
                .map(|value| call.read(value, &|name| Lrg::lookup(&goal, name)))
                .collect::<Outcome<Vec<_>>>()?;
            let whole = goal.right();
            let body = whole
                .instance(&Op::Exists, &values)
                .map_err(|_| Stuck::misuse("the right side has no `exists` for these values"))?;
            Ok(vec![search.strengthen(&goal, &body, search.introduce(whole, whole, &values)?)?])
        }
        _ => Err(call.misuse()),
    }
}
