//! The state of a search for an assertion: what it has chosen, what must hold, and what is left.

use std::rc::Rc;

use palisade_kernel::{Op, Result, Term};

use crate::goal::{Instance, Unifier, is_linear};
use crate::lrg::form::is_true;

/// How a conjunct of the right side follows from what the search put in its place.
#[derive(Clone)]
pub(super) enum Choice {
    Witnesses(Vec<Term>),
    Disjunct(Term),
    /// The branch for which this formula holds.
    Branch(Term),
    Fold,
    /// The parts of an `&&` that are not pure.
    Guarded(Term),
    /// It is pure, and so follows from `true`.
    Truth,
    /// This conjunct at hand is the same but for equal data.
    Held(Term),
    Theorem(Rc<Instance>),
}

/// A search under way, on one side of an entailment or a transition.
#[derive(Clone)]
pub(crate) struct Match {
    pub(crate) unifier: Unifier,
    /// What must hold of the values, on this side and on those before it.
    pub(super) conditions: Vec<Term>,
    pub(super) target: Term,
    /// The conjuncts at hand that have not been used.
    pub(crate) available: Term,
    /// What is still to be found, each with how many more times it may be folded.
    pub(super) wanted: im::Vector<(Term, usize)>,
    pub(super) choices: im::Vector<(Term, Choice)>,
    /// How many pure conjuncts there are. Any of them can hold of what is left over.
    pub(crate) absorbers: usize,
    /// The conjuncts that cannot be taken apart, and met nothing at hand.
    pub(crate) deferred: Vec<Term>,
}

impl Match {
    pub(crate) fn new(unifier: Unifier, available: &Term, target: &Term) -> Match {
        let (conditions, choices, deferred) = Default::default();
        let wanted = im::vector![(target.clone(), available.conjuncts().count() + 2)];
        Match {
            unifier,
            conditions,
            target: target.clone(),
            available: available.clone(),
            wanted,
            choices,
            absorbers: 0,
            deferred,
        }
    }

    /// The search for another `target`, with the values and the conditions found so far.
    pub(crate) fn then(&self, available: &Term, target: &Term) -> Match {
        Match {
            conditions: self.conditions.clone(),
            ..Match::new(self.unifier.clone(), available, target)
        }
    }

    /// Whether a conjunct that is pure or deferred may hold of what is left over.
    pub(crate) fn has_room(&self) -> bool {
        self.absorbers > 0 || !self.deferred.is_empty()
    }

    /// Adds a condition, and gives unknowns the values that equations force on them.
    pub(crate) fn require(&mut self, formula: &Term) -> Result<()> {
        if *formula.op() == Op::And {
            return formula.args().iter().try_for_each(|part| self.require(part));
        }
        self.conditions.extend((!is_true(formula)).then(|| formula.clone()));
        self.propagate()
    }

    fn propagate(&mut self) -> Result<()> {
        let mut position = 0;
        while let Some(condition) = self.conditions.get(position) {
            let condition = self.unifier.apply(condition)?;
            let is_solved = self.is_forcing(&condition)
                && self.unifier.solve(&condition)?
                && self.unifier.apply(&condition)? != condition;
            position = if is_solved { 0 } else { position + 1 };
        }
        Ok(())
    }

    /// Whether `equation` leaves its unknowns no choice, as `f(x) == f(1)` would.
    fn is_forcing(&self, equation: &Term) -> bool {
        let is_open = |part: &Term| !self.unifier.is_settled(part);
        is_open(equation)
            && (equation.args().iter().any(|side| self.unifier.is_open(side))
                || is_linear(equation, is_open))
    }

    /// This search, once `choice` has put `part` in the place of `whole`.
    pub(super) fn choosing(
        &self,
        whole: &Term,
        choice: Choice,
        part: &Term,
        folds: usize,
    ) -> Match {
        let mut next = self.clone();
        next.choices.push_back((whole.clone(), choice));
        next.wanted.push_back((part.clone(), folds));
        next
    }

    /// This search, once `held` has been used for `wanted`, if the two have one shape.
    pub(super) fn taking(&self, wanted: &Term, held: &Term) -> Result<Option<Match>> {
        let mut next = self.clone();
        let Some(equations) = next.unifier.unify(wanted, held)? else { return Ok(None) };
        next.conditions.extend(equations);
        next.propagate()?;
        next.available = next.available.without(held)?;
        next.choices.push_back((wanted.clone(), Choice::Held(held.clone())));
        Ok(Some(next))
    }
}
