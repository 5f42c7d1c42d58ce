//! Threads that share nothing: each runs alone, on the part of the private heap that it touches.

use palisade_kernel::lrg::{LrgOp, Triple};
use palisade_kernel::{Op, Sort, Term};

use super::execute::{Plan, split_first};
use super::heap::{address, has, select};
use super::parallel::Extra;
use super::simplify::flat_map;
use super::{Goal, Search};
use crate::Fact;
use crate::goal::{Lemma, Outcome, sides};

impl Search<'_> {
    /// Runs the parallel composition that starts `goal`. The second thread gets what the first does not need.
    pub(super) fn parallel_by_footprints(&self, goal: Goal) -> Outcome<Vec<Goal>> {
        let command = goal.triple()?.command;
        let threads = split_first(&command).0.args();
        flat_map(self.prepare(goal)?, |case| {
            let private = self.private(&case)?.0;
            let first = self.on_footprint(&case, &threads[0], &private)?;
            let second = self.alone(&case, &threads[1], &private.without(sides(&first)?.0)?)?;
            let theorems = [first, second].map(|fact| Lemma { name: "thread".to_owned(), fact });
            self.parallel(case, theorems.each_ref(), Extra::Refused)
        })
    }

    /// A sequential triple of `thread` from a part of `heap`: its variables, and each conjunct that a run lacks.
    fn on_footprint(&self, goal: &Goal, thread: &Term, heap: &Term) -> Outcome<Fact> {
        let (assigned, operators) = (self.program_variables(thread), self.operators(thread));
        let mut footprint = select(heap, |conjunct| {
            matches!(conjunct.op(), Op::Lrg(LrgOp::Var(name))
                if assigned.contains(name) || operators.contains(&LrgOp::Read(name.clone()).into()))
        })?;
        loop {
            let stuck = match self.alone(goal, thread, &footprint) {
                Err(stuck) if !stuck.is_fatal() => stuck,
                outcome => return outcome,
            };
            let rest = heap.without(&footprint)?;
            let holder = stuck.reason.topic().map(|wanted| self.holder(goal, &rest, wanted));
            let Some(conjunct) = holder.transpose()?.flatten() else { return Err(stuck) };
            footprint = footprint.beside(&conjunct)?;
        }
    }

    /// The conjunct of `heap` that gives `wanted`, which is an address or a conjunct.
    fn holder(&self, goal: &Goal, heap: &Term, wanted: &Term) -> Outcome<Option<Term>> {
        if wanted.conjuncts().count() == 1 && has(heap, wanted) {
            return Ok(Some(wanted.clone()));
        }
        let mut places = self.roots(wanted)?;
        places.extend(address(wanted).or((*wanted.sort() == Sort::Int).then_some(wanted)).cloned());
        for place in &places {
            let found = match self.cell_at(&goal.facts, heap, place)? {
                None => self.rooted_at(&goal.facts, heap, place)?,
                cell => cell,
            };
            if found.is_some() {
                return Ok(found.cloned());
            }
        }
        Ok(None)
    }

    /// The sequential triple of `command` from `pre`, with all that it can end in.
    fn alone(&self, goal: &Goal, command: &Term, pre: &Term) -> Outcome<Fact> {
        let (pre, command) = (pre.clone(), command.clone());
        let triple = Triple { pre, command, post: Term::bool(true)?, sharing: None };
        let run = |start, _| self.simplify_all(self.run(start, Plan::TO_THE_END)?);
        Ok(self.infer(goal, &triple, run)?.0)
    }
}
