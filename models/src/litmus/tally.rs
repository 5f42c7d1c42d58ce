//! Sums up the executions of a litmus test.

use super::proposition::{Quantifier, Question};
use super::states::States;
use crate::CutReason;
use crate::graph::ThreadId;
use crate::machine::{Action, Code, Stop};
use crate::search::{Leaf, Observer, State, Witnesses};

/// The executions that are worth showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Example {
    Fault,
    Race,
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
        self.states.insert(self.question.shown.iter().map(|place| place.value(code, state)));
        let holds = self.question.condition.holds(code, state);
        self.counts.satisfying += u64::from(holds);
        self.counts.breaking += u64::from(!holds);
        if holds != (self.question.quantifier == Quantifier::Forall) {
            self.examples.offer(Example::Sought, leaf);
        }
    }
}

/// The threads that did not return, and why.
fn unfinished(state: &State) -> impl Iterator<Item = (ThreadId, Stop)> + '_ {
    state.threads().filter_map(|(id, thread)| match thread.action() {
        Action::Stop(stop) if !matches!(stop, Stop::Returned(_)) => Some((id, stop)),
        _ => None,
    })
}

/// The first thread that stopped for any reason but the loop bound.
pub(super) fn fault(state: &State) -> Option<(ThreadId, Stop)> {
    unfinished(state).find(|&(_, stop)| stop != Stop::Cut(CutReason::Loop))
}

impl Observer for Tally<'_> {
    fn observe(&mut self, leaf: &Leaf<'_>) {
        let state = leaf.state;
        let is_finished = unfinished(state).next().is_none();
        let filter = self.question.filter.as_ref();
        let is_wanted = filter.is_none_or(|filter| is_finished && filter.holds(self.code, state));
        if is_wanted && state.graph.races().next().is_some() {
            self.examples.offer(Example::Race, leaf);
        }
        if !state.graph.reads_only_visible_writes() {
            return;
        }
        if is_finished && is_wanted {
            self.observe_final_state(leaf);
        } else if fault(state).is_some() {
            self.examples.offer(Example::Fault, leaf);
        } else if !is_finished {
            self.counts.cut += 1;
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
