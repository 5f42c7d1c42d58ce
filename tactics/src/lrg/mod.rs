//! Proofs in local rely-guarantee.
//!
//! Every goal is a judgement whose left side `simplify` brings to symbolic heaps. From there:
//!
//! - `matching` finds the right side of an entailment in a heap, and `action` does so in a
//!   transition. `precision`, `fence` and `stability` reduce their claims to those two.
//! - Where that fails, `meet` tries the other sides of each `&&`, and `hypotheses` what is assumed.
//! - `execute` runs a command. Between steps, `settle` keeps the state as a private heap beside a
//!   stable shared assertion, which `widen` finds after each `atomic` block.
//! - `derived` has the paper's derived rules, which `reuse` and `parallel` put to work.

mod action;
mod atomic;
mod breach;
mod choices;
mod closure;
mod deferred;
mod derived;
mod effect;
mod entail;
mod execute;
mod fence;
mod footprint;
mod goal;
mod heap;
mod hypotheses;
mod induction;
mod looping;
mod matching;
mod meet;
mod parallel;
mod precision;
mod primitive;
mod reuse;
mod septraction;
mod settle;
mod simplify;
mod stability;
mod subtract;
mod tactic;
mod widen;
mod witness;

use std::cell::{Cell, RefCell};
use std::ops::Deref;
use std::rc::Rc;

use palisade_kernel::lrg::LrgOp;
use palisade_kernel::{Op, Rule, Sort, Term, Theory};
use palisade_syntax::{Names, Source};
use rustc_hash::{FxHashMap, FxHashSet};

use self::goal::Goal;
pub(crate) use self::tactic::TACTICS;
pub(crate) use self::tactic::prove;
use crate::Fact;
use crate::goal::{Lemma, Outcome, Proof, Stuck, Unifier};

/// What the tactics of one theorem have found out, for each other.
#[derive(Default)]
struct Memory {
    /// The latest proof of each side condition, which serves wherever its assumptions are at hand.
    proved: RefCell<FxHashMap<Term, Fact>>,
    /// The formulas that were learnt only from the separation of two cells.
    apart: RefCell<FxHashSet<Term>>,
    /// Where each command is written.
    sources: RefCell<FxHashMap<Term, Rc<Source>>>,
    /// Why the first assertion of the user's that had to be weakened is not stable.
    instability: RefCell<Option<Stuck>>,
    /// Whether the shared state after some atomic block was inferred.
    has_guessed: Cell<bool>,
}

/// One run of a tactic: the proof that it extends, and the theorems that it may use.
struct Search<'a> {
    proof: &'a Proof<'a>,
    names: &'a Names,
    memory: &'a Memory,
    lemmas: Vec<Lemma>,
    /// Closed claims that were tried in vain, or are being tried.
    refused: RefCell<FxHashSet<Term>>,
}

impl<'a> Deref for Search<'a> {
    type Target = Proof<'a>;

    fn deref(&self) -> &Proof<'a> {
        self.proof
    }
}

impl Search<'_> {
    fn theory(&self) -> &Theory {
        self.prover.theory()
    }

    /// Has the kernel apply `rule`.
    fn by<const T: usize, const P: usize>(
        &self,
        rule: impl Into<Rule>,
        terms: [&Term; T],
        premises: [&Fact; P],
    ) -> Outcome<Fact> {
        self.spend(1)?;
        Ok(self.prover.by(rule, terms.map(Term::clone), premises)?)
    }

    /// Proves `goal`, whatever it claims.
    fn auto(&self, goal: Goal) -> Outcome<()> {
        if let Some(fact) = self.by_theorem(&goal)? {
            self.close(goal.hole, fact);
            return Ok(());
        }
        match goal.claim.shape() {
            (Op::Entails, [left, right])
                if [left, right].iter().any(|side| *side.sort() == Sort::Action) =>
            {
                self.weakening(goal, Search::imply)
            }
            (Op::Entails, _) => self.weakening(goal, Search::entail),
            (Op::Lrg(LrgOp::Precise), _) => self.precise(&goal),
            (Op::Lrg(LrgOp::Fences), _) => self.fenced(&goal),
            (Op::Lrg(LrgOp::Stable), _) => self.stable(goal),
            (Op::Lrg(LrgOp::Sequential | LrgOp::Concurrent), _) => {
                self.untangling(goal, &|goal| self.execute(goal))
            }
            (Op::And | Op::Forall | Op::Implies, _) if *goal.claim.sort() == Sort::Claim => {
                self.take_apart(goal)?.into_iter().try_for_each(|part| self.auto(part))
            }
            _ => self.prove(&goal.facts, &goal.claim).map(|fact| self.close(goal.hole, fact)),
        }
    }

    /// `outcome`, unless it is a failure and `other` says that it has proved the goal another way.
    fn or_else(&self, outcome: Outcome<()>, other: impl FnOnce() -> Outcome<bool>) -> Outcome<()> {
        let is_open = outcome.as_ref().is_err_and(|stuck| !stuck.is_fatal());
        if is_open && self.attempt(other())? == Some(true) { Ok(()) } else { outcome }
    }

    /// A proof of `claim` from the facts of `goal`.
    fn lemma(&self, goal: &Goal, claim: &Term) -> Outcome<Fact> {
        self.lemma_by(goal, claim, |inner| self.auto(inner))
    }

    /// A proof of `claim` from the facts of `goal`: one from before, or else the one that `prove` finds.
    fn lemma_by(
        &self,
        goal: &Goal,
        claim: &Term,
        prove: impl FnOnce(Goal) -> Outcome<()>,
    ) -> Outcome<Fact> {
        if let Some(fact) = self.recall(goal, claim) {
            return Ok(fact);
        }
        let hole = self.hole();
        prove(goal.reduced(hole, claim.clone()))?;
        Ok(self.remember(self.build(hole)?))
    }

    fn recall(&self, goal: &Goal, claim: &Term) -> Option<Fact> {
        let is_usable = |fact: &&Fact| {
            fact.sequent().assumptions.iter().all(|assumed| goal.facts.contains(assumed))
        };
        self.memory.proved.borrow().get(claim).filter(is_usable).cloned()
    }

    fn remember(&self, fact: Fact) -> Fact {
        self.memory.proved.borrow_mut().insert(fact.claim().clone(), fact.clone());
        fact
    }

    /// The claim of `goal`, if it is assumed or is an instance of a theorem at hand.
    fn by_theorem(&self, goal: &Goal) -> Outcome<Option<Fact>> {
        if goal.facts.contains(&goal.claim) {
            return self.prove(&goal.facts, &goal.claim).map(Some);
        }
        for lemma in self.lemmas.iter().filter(|lemma| lemma.core().op() == goal.claim.op()) {
            let mut unifier = Unifier::default();
            let instance = lemma.instance(self.prover, &mut unifier)?;
            let Some(equations) = unifier.unify(&instance.claim, &goal.claim)? else { continue };
            for equation in &equations {
                unifier.solve(&unifier.apply(equation)?)?;
            }
            unifier.settle()?;
            let fact = instance.conclude(self, &goal.facts, &unifier);
            if let Some(fact) =
                self.attempt(fact.and_then(|fact| self.restate(&goal.facts, fact, &goal.claim)))?
            {
                return Ok(Some(fact));
            }
        }
        Ok(None)
    }
}
