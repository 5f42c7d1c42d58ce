//! Sums up the executions of a litmus test.

use super::memory::CUT;
use super::proposition::{Quantifier, Question};
use super::states::States;
use crate::graph::ThreadId;
use crate::machine::{Action, Code, Stop};
use crate::search::{Leaf, Observer, State, Witnesses};

/// The executions that are worth showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Example {
    Fault,
    Race,
    /// A race in an execution that the loop bound cut, which herd7 does not report.
    RaceBeforeCut,
    /// It satisfies an `exists` or `~exists` condition, or breaks a `forall`.
    Sought,
}

pub(super) struct Tally<'a> {
    code: &'a Code,
    question: &'a Question,
    pub counts: Counts,
    pub states: States,
    pub examples: Witnesses<Example>,
}

/// Numbers of executions.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub satisfying: u64,
    pub breaking: u64,
    /// Those cut at the loop bound, which have no final state.
    pub cut: u64,
}

impl<'a> Tally<'a> {
    pub(super) fn new(code: &'a Code, question: &'a Question) -> Self {
        Self {
            code,
            question,
            counts: Counts::default(),
            states: States::default(),
            examples: Witnesses::default(),
        }
    }

    fn observe_final_state(&mut self, leaf: &Leaf<'_>) {
        let (code, state) = (self.code, leaf.state);
        self.states.insert(self.question.shown.iter().flat_map(|place| place.values(code, state)));
        let holds = self.question.condition.holds(code, state);
        self.counts.satisfying += u64::from(holds);
        self.counts.breaking += u64::from(!holds);
        if holds != (self.question.quantifier == Quantifier::Forall) {
            self.examples.offer(Example::Sought, leaf);
        }
    }
}

/// The first thread that stopped without returning, and why.
pub(super) fn fault(state: &State) -> Option<(ThreadId, Stop)> {
    state.threads().find_map(|(id, thread)| match thread.action() {
        Action::Stop(stop) if !matches!(stop, Stop::Returned(_)) => Some((id, stop)),
        _ => None,
    })
}

impl Observer for Tally<'_> {
    fn observe(&mut self, leaf: &Leaf<'_>) {
        let (state, filter) = (leaf.state, self.question.filter.as_ref());
        if filter.is_some_and(|filter| !filter.holds(self.code, state)) {
            return;
        }
        let is_cut = state.threads().any(|(_, thread)| thread.slot(CUT) != 0);
        // With a filter, a thread has gone on from its cut, and what it did then proves nothing.
        let is_real = !is_cut || filter.is_none();
        if is_real && state.graph.races().next().is_some() {
            self.examples.offer(if is_cut { Example::RaceBeforeCut } else { Example::Race }, leaf);
        }
        if !state.graph.reads_only_visible_writes() {
            return;
        }
        if is_real && fault(state).is_some() {
            self.examples.offer(Example::Fault, leaf);
        } else if is_cut {
            self.counts.cut += 1;
        } else {
            self.observe_final_state(leaf);
        }
    }

    fn merge(&mut self, other: Self) {
        self.counts.satisfying += other.counts.satisfying;
        self.counts.breaking += other.counts.breaking;
        self.counts.cut += other.counts.cut;
        self.states.merge(other.states);
        self.examples.merge(other.examples);
    }
}
