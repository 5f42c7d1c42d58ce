//! Goals. A [`Goal`] holds all that one branch of the search knows, so to backtrack is to keep the
//! old goal and fill its hole again.
//!
//! What outlives a branch is in the [`Session`], and is true on every branch.

mod conditions;
mod failure;
mod focus;
mod lemmas;
mod session;
mod sources;
mod steps;

use std::rc::Rc;

use palisade_kernel::lrg::{Sharing, Triple};
use palisade_kernel::{Result, Term};

pub(crate) use self::failure::{Doubts, Failure, Hint};
pub(crate) use self::session::{Session, Solvers};
use self::sources::SourceMap;
pub(crate) use self::steps::Premise;
use super::form::{Definitions, has, is_pure, with_argument};
use super::rules::Rules;
use crate::goal::{Branch, Facts, Hole, Lemma, Names, Outcome, Proof};
use crate::script::Problem;
use crate::{Fact, Prover};

/// A hole in the proof, the claim that is to fill it, and what its proof may use.
#[derive(Clone)]
pub(crate) struct Goal<'a> {
    session: &'a Session<'a>,
    pub(crate) hole: Hole,
    pub(crate) claim: Term,
    pub(crate) facts: Facts,
    /// How many of the facts are known to be consistent.
    pub(crate) checked: usize,
    pub(crate) names: Names,
    /// The theorems that `apply` and `have` have put at hand.
    pub(crate) lemmas: im::Vector<Lemma>,
    /// The part of the left side that was last found to be shared and stable.
    pub(crate) shared: Option<Rc<Shared>>,
    /// The first part of the left side that was weakened by a step with no converse. After that,
    /// a counterexample to this goal need not be one to the theorem.
    pub(crate) lost: Option<Term>,
    pub(crate) doubts: Doubts,
}

/// An assertion about exactly the shared state, which the environment keeps true.
pub(crate) struct Shared {
    pub(crate) sharing: Sharing,
    pub(crate) assertion: Term,
    /// `assertion |- I`.
    pub(crate) within: Fact,
    /// `stable(assertion, R)`.
    pub(crate) stable: Fact,
}

impl<'a> Goal<'a> {
    /// The first goal of a theorem.
    pub(crate) fn new(session: &'a Session<'a>, problem: Problem) -> Goal<'a> {
        let Problem { claim, facts, names, hypotheses } = problem;
        let (hole, lemmas) = (session.proof.hole(), hypotheses.into());
        let (checked, shared, lost, doubts) = Default::default();
        Goal { session, hole, claim, facts, checked, names, lemmas, shared, lost, doubts }
    }

    pub(crate) fn proof(&self) -> &'a Proof<'a> {
        self.session.proof
    }

    pub(crate) fn prover(&self) -> &'a Prover {
        self.session.proof.prover
    }

    pub(crate) fn rules(&self) -> Rules<'a> {
        Rules::new(self.proof())
    }

    pub(crate) fn definitions(&self) -> Definitions<'a> {
        Definitions::new(self.proof())
    }

    pub(crate) fn sources(&self) -> &'a SourceMap<'a> {
        &self.session.sources
    }

    /// The left side of the claim: a precondition, or an action.
    pub(crate) fn left(&self) -> &Term {
        &self.claim.args()[0]
    }

    /// The right side of an entailment, or the assertion that is to be stable.
    pub(crate) fn right(&self) -> &Term {
        &self.claim.args()[1]
    }

    pub(crate) fn triple(&self) -> Result<Triple> {
        Triple::of(&self.claim)
    }

    /// The shared part of the left side under `sharing`, if that is known.
    pub(crate) fn shared_under(&self, sharing: &Sharing) -> Option<Rc<Shared>> {
        let is_current =
            |shared: &Rc<Shared>| shared.sharing == *sharing && has(self.left(), &shared.assertion);
        self.shared.clone().filter(is_current)
    }

    /// A goal with a new hole for `claim`, which knows what this one does.
    pub(crate) fn subgoal(&self, claim: Term) -> Goal<'a> {
        self.at(self.proof().hole(), claim)
    }

    fn at(&self, hole: Hole, claim: Term) -> Goal<'a> {
        Goal { hole, claim, ..self.clone() }
    }

    /// The claim with `new` for the part `old` of its left side.
    fn claim_with(&self, old: &Term, new: &Term) -> Result<Term> {
        with_argument(&self.claim, 0, self.left().without(old)?.beside(new)?)
    }

    /// The goal, marked as about to lose some of what `part` says.
    pub(crate) fn losing(mut self, part: &Term) -> Goal<'a> {
        self.lost.get_or_insert_with(|| part.clone());
        self
    }

    /// Proves the goal by `fact`.
    pub(crate) fn close(&self, fact: Fact) {
        self.proof().close(self.hole, fact);
    }

    /// Has the kernel check the goal's proof, which must be finished.
    pub(crate) fn build(&self) -> Outcome<Fact> {
        self.proof().build(self.hole)
    }

    /// Proves a pure `formula` from the facts.
    pub(crate) fn prove(&self, formula: &Term) -> Outcome<Fact> {
        self.proof().prove(&self.facts, formula)
    }

    /// Whether the facts prove `formula`.
    pub(crate) fn holds(&self, formula: &Term) -> Outcome<bool> {
        self.proof().holds(&self.facts, formula)
    }

    /// The facts that the user may care to read: formulas that the cells do not already tell.
    pub(crate) fn stated_facts(&self) -> impl Iterator<Item = &Term> {
        self.facts.since(0).filter(|fact| is_pure(fact) && !self.facts.is_implied(fact))
    }

    /// The left side and the facts, for the user to read.
    pub(crate) fn at_hand(&self) -> Vec<Term> {
        self.left().conjuncts().chain(self.stated_facts()).cloned().collect()
    }
}

impl Branch for Goal<'_> {
    fn hole(&self) -> Hole {
        self.hole
    }

    fn move_to(&mut self, hole: Hole) {
        self.hole = hole;
    }

    fn facts(&self) -> &Facts {
        &self.facts
    }

    fn facts_mut(&mut self) -> &mut Facts {
        &mut self.facts
    }

    fn claim(&self) -> impl Fn() -> Outcome<Term> + 'static {
        let claim = self.claim.clone();
        move || Ok(claim.clone())
    }
}

/// The result of `outcome`, or `None` after a failure that another way of proving might avoid.
pub(crate) fn attempt<T>(outcome: Outcome<T>) -> Outcome<Option<T>> {
    match outcome {
        Err(stuck) if !stuck.is_fatal() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// `outcome`, unless it is a failure and `other` says that it has proved the goal another way.
pub(crate) fn or_else(outcome: Outcome<()>, other: impl FnOnce() -> Outcome<bool>) -> Outcome<()> {
    let is_open = outcome.as_ref().is_err_and(|stuck| !stuck.is_fatal());
    if is_open && attempt(other())? == Some(true) { Ok(()) } else { outcome }
}

/// All that `work` gives for each of `items`.
pub(crate) fn flat_map<T, U>(
    items: impl IntoIterator<Item = T>,
    mut work: impl FnMut(T) -> Outcome<Vec<U>>,
) -> Outcome<Vec<U>> {
    let mut all = Vec::new();
    for item in items {
        all.extend(work(item)?);
    }
    Ok(all)
}
