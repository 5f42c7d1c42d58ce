//! The goals before and after each tactic of a proof.

use std::cell::RefCell;
use std::collections::BTreeMap;

use palisade_syntax::{Diagnostic, Span};

use super::{Tactics, display};
use crate::goal::Outcome;

/// How many of the goals in focus are described.
const DESCRIBED: usize = 8;

/// The first run of one tactic.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Where the tactic is written.
    pub span: Span,
    /// The goals that it was given.
    pub before: Goals,
    /// The goals that it left, unless it failed.
    pub after: Option<Goals>,
}

/// The goals in focus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goals {
    /// How many there are.
    pub count: usize,
    /// The first few, as `show` describes them.
    pub first: Vec<Diagnostic>,
}

/// The steps of a proof so far.
#[derive(Default)]
pub(crate) struct Trace(RefCell<BTreeMap<Span, Step>>);

impl Trace {
    /// Has `run` do the tactic at `span`, and records it unless it has run before.
    pub(super) fn record<T: Tactics>(
        &self,
        tactics: &T,
        span: Span,
        goals: Vec<T::Goal>,
        run: impl FnOnce(Vec<T::Goal>) -> Outcome<Vec<T::Goal>>,
    ) -> Outcome<Vec<T::Goal>> {
        if self.0.borrow().contains_key(&span) {
            return run(goals);
        }
        let describe = |goals: &[T::Goal]| {
            let shown = |goal| display::<T>(tactics.proof().prover, goal, span).ok();
            Goals {
                count: goals.len(),
                first: goals.iter().take(DESCRIBED).filter_map(shown).collect(),
            }
        };
        let before = describe(&goals);
        let outcome = run(goals);
        let after = outcome.as_deref().ok().map(describe);
        self.0.borrow_mut().insert(span, Step { span, before, after });
        outcome
    }

    /// The steps, in the order in which they are written.
    pub(crate) fn into_steps(self) -> Vec<Step> {
        self.0.into_inner().into_values().collect()
    }
}
