//! Forks. The child is proved from a copy of the parent's resources, and the parent gives up those
//! that the child's proof used. The child is then proved again wherever it might do with less.

use palisade_kernel::gps::GpsRule;
use palisade_kernel::{Op, Sort, Term};
use tracing::{debug, debug_span};

use super::hoist::hoisted;
use super::{Executor, Statement};
use crate::Fact;
use crate::goal::{Outcome, rational, sides};
use crate::gps::access::Ready;
use crate::gps::law::fraction::{as_part, fraction_of};
use crate::gps::remainder::smaller_shares;
use crate::gps::remedy::{Solver, across_a_fork};
use crate::gps::state::atom::{is_own, is_stake};
use crate::gps::state::{Event, Lesson, Placed, State, Trail, Zone, Zones};
use crate::gps::task::{Position, Setting, Task};
use crate::quote::quote;

/// A `fork` that is about to run.
pub(in crate::gps) struct Fork<'a> {
    executor: &'a Executor<'a>,
    solver: &'a Solver<'a>,
    statement: &'a Statement,
}

impl<'a> Fork<'a> {
    pub(in crate::gps) fn new(executor: &'a Executor<'a>, statement: &'a Statement) -> Fork<'a> {
        Fork { executor, solver: &executor.solver, statement }
    }

    /// Proves the child, and gives the parent's goals.
    pub(super) fn run(&self) -> Outcome<Vec<Task>> {
        let (parent, prepare) = (&self.statement.state, |state| self.prepare(state));
        let (state, triple) = prepare(parent.clone()).map_err(|stuck| {
            across_a_fork(self.solver.diagnose(stuck, parent, &prepare), parent)
        })?;
        self.statement.proceed(self.solver, state, triple)
    }

    /// As [`Fork::run`], where it is known that the child needs none of `kept`.
    pub(super) fn run_keeping(&self, kept: &[Placed]) -> Outcome<Vec<Task>> {
        let mut offered = self.statement.state.clone();
        kept.iter().for_each(|placed| offered.reserve(placed));
        let Some(child) = self.solver.proof.attempt(self.prove_child(&offered).0)? else {
            return self.run();
        };
        let (state, triple) = self.hand_over(self.statement.state.clone(), &child)?;
        self.statement.proceed(self.solver, state, triple)
    }

    /// Forks with just `given` for the child, whose goals come first.
    pub(in crate::gps) fn run_with(&self, given: &Term) -> Outcome<Vec<Task>> {
        let (Solver { proof, assumer, consumer }, statement) = (self.solver, self.statement);
        let mut tasks = Vec::new();
        for state in
            self.solver.retry(statement.state.clone(), &|it| consumer.consume(it, given))?
        {
            let child = self.child(&state, Zones::default())?;
            let (root, rest, pre) = (child.state.hole, proof.hole(), given.clone());
            let (program, sequel) = (statement.piece.program.clone(), statement.sequel.clone());
            proof.fill(state.hole, vec![root, rest], move |proof| {
                let child = proof.including(proof.build(root)?, &pre)?;
                let triple = proof.prover.by(GpsRule::Fork, [program.clone()], [&child])?;
                Ok(sequel.combine(proof, &triple, proof.build(rest)?)?)
            });
            tasks.extend(child.assuming(assumer, given)?);
            tasks.extend(statement.resume(self.solver, State { hole: rest, ..state })?);
        }
        Ok(tasks)
    }

    fn prepare(&self, state: State) -> Outcome<Ready> {
        let (state, child) = self.divide(state)?;
        self.hand_over(state, &child)
    }

    /// Puts in hand the precondition of `child`, the new thread's triple.
    fn hand_over(&self, state: State, child: &Fact) -> Outcome<Ready> {
        debug!("the new thread gets `{}`", quote(sides(child)?.0));
        self.note_gifts(&state, child)?;
        let state = self.solver.consumer.consume(state, sides(child)?.0)?;
        let program = self.statement.piece.program.clone();
        Ok((state, self.solver.proof.prover.by(GpsRule::Fork, [program], [child])?))
    }

    /// The child's triple, and `state` with that triple's precondition as conjuncts of their own.
    pub(super) fn divide(&self, mut state: State) -> Outcome<(State, Fact)> {
        let proof = self.solver.proof;
        let (child, events) = self.prove_child(&state);
        let (mut moves, mut parts) = (Vec::new(), Vec::new());
        for event in events {
            match event {
                Event::SplitOff(part) => parts.push(part),
                event => moves.push(event),
            }
        }
        state.trail.record(moves.iter().cloned());
        let mut child = child?;
        let prove_again = |state: &State| {
            let (child, events) = self.prove_child(state);
            state.trail.record(events);
            proof.attempt(child)
        };
        // The parent packs and unpacks for the child, and so keeps whatever the child does not use.
        let given: Vec<&Term> = sides(&child)?.0.conjuncts().flat_map(Term::args).collect();
        moves.retain(|it| !matches!(it, Event::Unpacked(escrow) if !given.contains(&escrow)));
        if let Some(prepared) = hoisted(self.solver, &state, &moves)?
            && let Some(smaller) = prove_again(&prepared)?
        {
            (state, child) = (prepared, smaller);
        }
        // Where the child used only part of a piece of ghost state, that part is split off for it.
        if !parts.is_empty()
            && let Some(divided) = proof.attempt(self.split_off(&state, parts))?
            && let Some(smaller) = prove_again(&divided)?
        {
            (state, child) = (divided, smaller);
        }
        for piece in sides(&child)?.0.clone().conjuncts().filter(|it| is_own(it)) {
            let shares = smaller_shares(piece)?;
            if !state.lessons.contains(&Lesson::DivideGhosts) {
                state.trail.record(shares.first().map(|_| Event::Doubted(Lesson::DivideGhosts)));
            } else if let Some(divided) = self.with_less(&state, shares)? {
                (state, child) = divided;
            }
        }
        if state.lessons.contains(&Lesson::Lend) {
            for piece in sides(&child)?.0.clone().conjuncts() {
                // It must not make up for that with something else.
                let before = sides(&child)?.0.conjuncts().count();
                let needs_no_more = |(_, less): &(State, Fact)| {
                    sides(less).is_ok_and(|(pre, _)| pre.conjuncts().count() <= before)
                };
                let lent = self.lending(&state, piece)?.filter(needs_no_more);
                (state, child) = lent.unwrap_or((state, child));
            }
        }
        Ok((state, child))
    }

    /// Notes what the child takes that it might only have to borrow.
    fn note_gifts(&self, state: &State, child: &Fact) -> Outcome<()> {
        let gifts = sides(child)?.0.conjuncts().filter(|it| is_stake(it) || as_part(it).is_some());
        state.trail.record(gifts.cloned().map(Event::Gave));
        Ok(())
    }

    /// As [`Fork::divide`], if the child can do with half of `piece`, or without it if it is a stake.
    fn lending(&self, state: &State, piece: &Term) -> Outcome<Option<(State, Fact)>> {
        if is_stake(piece) {
            let mut offered = state.clone();
            state.identify(piece)?.iter().for_each(|placed| offered.reserve(placed));
            let child = self.solver.proof.attempt(self.prove_child(&offered).0)?;
            return Ok(child.map(|child| (state.clone(), child)));
        }
        let Some(part) = as_part(piece) else { return Ok(None) };
        let half = fraction_of(&part).map(|it| part.with_last(&rational::divided(it, 2)?));
        self.with_less(state, half.transpose()?.into_iter().collect())
    }

    /// `state` with the first of `shares` split off that is enough for the child, and the child's triple.
    fn with_less(&self, state: &State, shares: Vec<Term>) -> Outcome<Option<(State, Fact)>> {
        let proof = self.solver.proof;
        for share in shares {
            let Some(rest) =
                proof.attempt(self.solver.consumer.consume(state.detached(proof), &share))?
            else {
                continue;
            };
            let kept = rest.zones.beyond(&state.zones);
            let mut offered = rest;
            kept.iter().for_each(|(zone, held)| offered.zones[*zone].remove(held));
            offered.hold(proof, &share)?;
            if !kept.is_empty()
                && let Some(child) = proof.attempt(self.prove_child(&offered).0)?
            {
                return Ok(Some((self.split_off(state, vec![share])?, child)));
            }
        }
        Ok(None)
    }

    /// Makes each of `parts` a conjunct of its own. If that is too much, they may be from different
    /// paths through the child, so one copy of each will do.
    fn split_off(&self, state: &State, mut parts: Vec<Term>) -> Outcome<State> {
        let split = |parts: &[Term]| -> Outcome<State> {
            let all = Term::star(parts.iter().cloned())?;
            let mut state = self.solver.consumer.consume(state.clone(), &all)?;
            parts.iter().try_for_each(|part| state.hold(self.solver.proof, part))?;
            Ok(state)
        };
        if let Some(state) = self.solver.proof.attempt(split(&parts))? {
            return Ok(state);
        }
        parts.sort();
        parts.dedup();
        split(&parts)
    }

    /// The child's triple, and what the attempts at it did with escrows and ghost state.
    fn prove_child(&self, parent: &State) -> (Outcome<Fact>, Vec<Event>) {
        let _entered = debug_span!("fork").entered();
        let parent = State { trail: Trail::default(), ..parent.clone() };
        let (child, mut events) = parent.trail.during(|| self.prove_frugally(&parent));
        events.retain(|event| *event != Event::DroppedInherited);
        (child, events)
    }

    /// Proves the child so that it takes little. It first treats what it starts with as inherited:
    /// it learns nothing from the parent's exclusive ghost state, and prefers what it receives.
    fn prove_frugally(&self, parent: &State) -> Outcome<Fact> {
        let proof = self.solver.proof;
        let prove = |inherited: u64| {
            let state = State { inherited, ..parent.clone() };
            let child = self.child(&state, parent.zones.pooled(Zone::Local))?;
            let root = child.state.hole;
            self.executor.prove(child).and_then(|()| proof.build(root))
        };
        let (frugal, events) = parent.trail.during(|| proof.attempt(prove(proof.tick(1))));
        let Some(frugal) = frugal? else { return prove(parent.inherited) };
        // A child that sends a cell may read its own flag, and so seem to receive that cell. If it
        // then dropped the inherited copy, it took the escrow's key too, which it does not need.
        if events.contains(&Event::DroppedInherited)
            && let Some(plain) = proof.attempt(prove(parent.inherited))?
            && sides(&frugal)?.0.without(sides(&plain)?.0).is_ok_and(|it| *it.op() != Op::Emp)
        {
            return Ok(plain);
        }
        Ok(frugal)
    }

    /// The goal of the new thread, with `zones` at hand, in a new hole.
    pub(super) fn child(&self, parent: &State, zones: Zones) -> Outcome<Task> {
        let (proof, outside) = (self.solver.proof, &self.statement.setting);
        let anything = Term::star([])?.bind(&proof.prover.fresh("result", Sort::Int)?)?;
        let (locals, calls) = (outside.locals.clone(), outside.calls.clone());
        let parameters = outside.parameters.clone();
        let setting = Setting { locals, parameters, calls, ..Setting::thread(anything) };
        let position = Position::Before(self.statement.piece.part(0)?);
        Ok(setting.task(State { zones, ..parent.detached(proof) }, position))
    }
}
