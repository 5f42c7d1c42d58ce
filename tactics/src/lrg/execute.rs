//! Symbolic execution: the order in which statements run, and the compound ones.

use std::rc::Rc;

use palisade_kernel::lrg::{Command, LrgOp, LrgRule, Sharing, Triple, guard_is, is_defined};
use palisade_kernel::{Name, Op, Term};
use palisade_syntax::{Source, Span};

use super::heap::select;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Hole, Outcome, Stuck, sides};

/// How far to run.
#[derive(Clone, Copy)]
pub(super) struct Plan<'p> {
    /// Tells the commands before which a path stops.
    pub(super) pauses_at: &'p dyn Fn(&Term) -> bool,
    /// What is to hold at the loop where it stops.
    pub(super) invariant: Option<&'p Term>,
}

impl Plan<'_> {
    pub(super) const TO_THE_END: Plan<'static> = Plan { pauses_at: &|_| false, invariant: None };
}

/// The command that runs first, and what follows it.
pub(super) fn split_first(command: &Term) -> (&Term, Option<&Term>) {
    match command.shape() {
        (Op::Lrg(LrgOp::Command(Command::Seq)), [head, rest]) => (head, Some(rest)),
        _ => (command, None),
    }
}

pub(super) fn is(command: &Term, kind: Command) -> bool {
    *command.op() == kind.into()
}

/// `assertion && B` or `assertion && ¬B`.
pub(super) fn tested(assertion: &Term, guard: &Term, value: bool) -> palisade_kernel::Result<Term> {
    Term::of(Op::And, [assertion, &guard_is(guard, value)?])
}

impl Search<'_> {
    /// Proves a triple.
    pub(super) fn execute(&self, goal: Goal) -> Outcome<()> {
        self.run(goal, Plan::TO_THE_END)?.into_iter().try_for_each(|end| self.finish(end))
    }

    /// Proves the entailment that is left at the end of a path.
    pub(super) fn finish(&self, end: Goal) -> Outcome<()> {
        let post = end.right().clone();
        self.entail(end).map_err(|stuck| stuck.needed_for("the postcondition", &post))
    }

    /// Runs each path of `goal`. Gives a triple for each that pauses, and an entailment for each that ends.
    pub(super) fn run(&self, goal: Goal, plan: Plan<'_>) -> Outcome<Vec<Goal>> {
        let (mut open, mut stopped) = (vec![goal], Vec::new());
        while let Some(goal) = open.pop() {
            match goal.triple() {
                Ok(Triple { command, .. })
                    if ![&command, split_first(&command).0].into_iter().any(plan.pauses_at) =>
                {
                    open.extend(self.step(goal, plan)?.into_iter().rev());
                }
                _ => stopped.push(goal),
            }
        }
        Ok(stopped)
    }

    /// Takes one step on the command of `goal`.
    pub(super) fn step(&self, goal: Goal, plan: Plan<'_>) -> Outcome<Vec<Goal>> {
        let triple = goal.triple()?;
        let (head, rest) = split_first(&triple.command);
        if let Some(sharing) = &triple.sharing {
            self.fences(&goal, sharing)?;
        }
        self.at_statement(head, || match head.op() {
            Op::Named(_) => match self.lemmas.iter().rfind(|lemma| self.is_about(lemma, head)) {
                Some(lemma) => self.reuse(goal, lemma),
                None => self.rearrange(&goal).map(|goal| vec![goal]),
            },
            _ if is(head, Command::Seq) || is(head, Command::If) && rest.is_some() => {
                self.rearrange(&goal).map(|goal| vec![goal])
            }
            _ if is(head, Command::Par) => self.parallel_by_theorems(goal),
            _ if is(head, Command::Atomic) => self.atomic(
                goal,
                plan.invariant
                    .filter(|_| rest.is_some_and(|rest| is(split_first(rest).0, Command::While))),
            ),
            _ => flat_map(self.prepare(goal)?, |goal| match head.op() {
                Op::Lrg(LrgOp::Read(name)) => self.read(goal, head, name).map(|goal| vec![goal]),
                _ if is(head, Command::If) => self.if_else(&goal),
                _ if is(head, Command::While) => self.guess_invariant(goal),
                _ => self.primitive(goal, head),
            }),
        })
    }

    /// Runs `work`, and blames any failure on `statement`, unless it is known to lie deeper.
    pub(super) fn at_statement<T>(
        &self,
        statement: &Term,
        work: impl FnOnce() -> Outcome<T>,
    ) -> Outcome<T> {
        work().map_err(|mut stuck| {
            stuck.statement = stuck.statement.or(self.place(statement));
            stuck
        })
    }

    /// Where `command` is written.
    pub(super) fn place(&self, command: &Term) -> Option<Span> {
        self.memory.sources.borrow().get(command).map(|source| source.span)
    }

    /// Records where `command` and the commands in it are written.
    pub(super) fn record(&self, command: &Term, source: Option<Rc<Source>>) {
        let mut waiting = Vec::from_iter(source.map(|source| (command, source)));
        while let Some((command, source)) = waiting.pop() {
            let parts = command.args().iter().filter(|part| part.sort() == command.sort());
            waiting.extend(parts.zip(source.children.iter().cloned()));
            self.memory.sources.borrow_mut().insert(command.clone(), source);
        }
    }

    /// The cases of a triple, each with a heap for its private part.
    pub(super) fn prepare(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        match goal.triple()?.sharing {
            Some(sharing) => self.settle(goal, &sharing),
            None => self.simplify(goal),
        }
    }

    /// The private part of a goal that is prepared, and `rest |- I` for the rest.
    pub(super) fn private(&self, goal: &Goal) -> Outcome<(Term, Fact)> {
        match goal.triple()?.sharing.and_then(|sharing| goal.shared_under(&sharing)) {
            Some(shared) => Ok((goal.left().without(&shared.assertion)?, shared.within.clone())),
            None => Ok((goal.left().clone(), self.prover.reflexive(&Term::star([])?)?)),
        }
    }

    /// `goal` as a concurrent triple, with nothing shared if it was sequential. Also what it shares.
    pub(super) fn concurrent(&self, goal: Goal) -> Outcome<(Goal, Sharing)> {
        let triple = goal.triple()?;
        if let Some(sharing) = triple.sharing {
            return Ok((goal, sharing));
        }
        let [goal] = self.reduce(
            &goal,
            LrgRule::Alone,
            &[],
            &[],
            [Triple { sharing: Some(Sharing::none()?), ..triple }.claim()?],
        );
        Ok((goal, Sharing::none()?))
    }

    /// What is left of `goal` once `premise` has proved the triple `done` about its first command, or all of it.
    pub(super) fn advance(&self, goal: &Goal, premise: Hole, done: &Triple) -> Outcome<Goal> {
        let triple = goal.triple()?;
        let Some(rest) = split_first(&triple.command).1.filter(|_| triple.command != done.command)
        else {
            return self.weaken_triple(goal, premise, done);
        };
        let next = goal.reduced(self.hole(), triple.with(&done.post, rest, &triple.post)?);
        self.justify(goal.hole, LrgRule::Sequence, &[], vec![premise, next.hole]);
        Ok(next)
    }

    /// As [`Search::advance`], for a triple that is proved already.
    pub(super) fn advance_by(&self, goal: &Goal, done: &Fact) -> Outcome<Goal> {
        self.advance(goal, self.closed(done), &Triple::of(done.claim())?)
    }

    fn rearrange(&self, goal: &Goal) -> Outcome<Goal> {
        let triple = goal.triple()?;
        let head = split_first(&triple.command).0;
        if let Some(procedure) = head.as_symbol() {
            self.record(&self.theory().unfold(head)?, self.names.source(procedure));
        }
        let claim =
            triple.with(&triple.pre, &self.theory().rearranged(&triple.command)?, &triple.post)?;
        let [next] = self.reduce(goal, LrgRule::Rearrange, &[&triple.command], &[], [claim]);
        Ok(next)
    }

    fn if_else(&self, goal: &Goal) -> Outcome<Vec<Goal>> {
        let (triple, (private, within)) = (goal.triple()?, self.private(goal)?);
        let [guard, then, otherwise] = triple.command.args() else {
            return Err(Stuck::misuse("expected an `if`"));
        };
        self.value(goal, guard, &private)?;
        let is_private =
            self.beside(&self.lemma(goal, &private.entails(&is_defined(guard)?)?)?, &within)?;
        let branch =
            |value, body| triple.with(&tested(&triple.pre, guard, value)?, body, &triple.post);
        let branches = self.reduce(
            goal,
            LrgRule::If,
            &[&goal.claim],
            &[&is_private],
            [branch(true, then)?, branch(false, otherwise)?],
        );
        flat_map(branches.into_iter().zip([true, false]), |(branch, value)| {
            self.pass(branch, guard, value, &private)
        })
    }

    /// Turns the `p && B` or `p && ¬B` of `goal` into `p` and a fact about the values in its `private` heap.
    fn pass(&self, goal: Goal, guard: &Term, value: bool, private: &Term) -> Outcome<Vec<Goal>> {
        let (whole, test) = (goal.left().clone(), self.value(&goal, guard, private)?);
        let (heap, outcome) = (&whole.args()[0], if value { test } else { test.negated()? });
        let read = self.program_variables(&is_defined(guard)?);
        let variables = select(
            private,
            |cell| matches!(cell.op(), Op::Lrg(LrgOp::Var(name)) if read.contains(name)),
        )?;
        let narrowing = self.beside(
            &self.prover.reflexive(&variables)?,
            &self.forget(&heap.without(&variables)?)?,
        )?;
        let narrowed = self.monotone(&goal, &whole, 0, narrowing)?;
        let lemma = self
            .prover
            .cut(&narrowed, &self.lemma(&goal, &sides(&narrowed)?.1.entails(&outcome)?)?)?;
        self.pointwise(goal, |inner| {
            let passed = self.weaken(self.note(inner, lemma)?, self.project(&whole, heap)?)?;
            Ok(Vec::from_iter(self.unless_absurd(passed)?))
        })
    }

    /// Runs `head`, which reads the variable `name` for the command inside it.
    fn read(&self, mut goal: Goal, head: &Term, name: &Name) -> Outcome<Goal> {
        let (private, within) = self.private(&goal)?;
        let op: Op = LrgOp::Var(name.clone()).into();
        let variable = private
            .conjuncts()
            .find(|conjunct| *conjunct.op() == op)
            .ok_or_else(|| self.unowned(&goal, name))?;
        let value = &variable.args()[0];
        let source = self
            .memory
            .sources
            .borrow()
            .get(head)
            .and_then(|source| source.children.first().cloned());
        self.record(&head.args()[0].at(value)?, source);
        if goal.triple()?.command != *head {
            goal = self.rearrange(&goal)?;
        }
        let (triple, rest) = (goal.triple()?, self.forget(&private.without(variable)?)?);
        let is_private =
            self.beside(&self.beside(&self.prover.reflexive(variable)?, &rest)?, &within)?;
        let claim = triple.with(&triple.pre, &triple.command.args()[0].at(value)?, &triple.post)?;
        let [next] =
            self.reduce(&goal, LrgRule::Let, &[&goal.claim, value], &[&is_private], [claim]);
        Ok(next)
    }
}
