//! Telling what a path has learnt since some point from what was known before it.

use palisade_kernel::{Op, Result, Sort, Term};

use crate::goal::{Outcome, substitute, variables};
use crate::lrg::form::{is_pure, with_facts};
use crate::lrg::goal::Goal;

/// A point on a path. The facts and the variables that came after it are *local* to one branch.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    facts: usize,
    variable: Option<u32>,
}

impl Mark {
    /// The point that `goal` has reached.
    pub(crate) fn at(goal: &Goal<'_>) -> Outcome<Mark> {
        let variable = goal.prover().fresh("mark", Sort::Int)?.newest_variable();
        Ok(Mark { facts: goal.facts.len(), variable })
    }

    /// Whether all the variables of `term` are from before the mark.
    pub(crate) fn knows(self, term: &Term) -> bool {
        term.newest_variable() < self.variable
    }

    /// The formulas that `goal` has learnt since, but for those that its cells can tell again and
    /// that its shared part does not rest on.
    pub(crate) fn learnt(self, goal: &Goal<'_>) -> Vec<Term> {
        let proofs = || goal.shared.iter().flat_map(|shared| [&shared.within, &shared.stable]);
        let is_needed = |fact: &Term| {
            !goal.facts.is_implied(fact)
                || proofs().any(|proof| proof.sequent().assumptions.contains(fact))
        };
        goal.facts
            .since(self.facts)
            .filter(|fact| is_pure(fact) && is_needed(fact))
            .cloned()
            .collect()
    }

    /// The heap of `goal` and what it has learnt, as an assertion with no local variable free.
    pub(crate) fn summary(self, goal: &Goal<'_>) -> Outcome<Term> {
        Ok(summary(goal.left(), self.learnt(goal), |variable| !self.knows(variable))?)
    }
}

/// `heap`, for some values of its local variables, with those of `facts` that bear on no other local.
///
/// It follows from the heap and the facts, and a match can find all of its witnesses.
pub(super) fn summary(
    heap: &Term,
    facts: Vec<Term>,
    is_local: impl Fn(&Term) -> bool,
) -> Result<Term> {
    let (heap, mut facts) = eliminated(heap, facts, &is_local)?;
    let bound = locals(&heap, &is_local);
    facts.retain(|fact| {
        variables(fact).all(|variable| !is_local(variable) || bound.contains(variable))
    });
    with_facts(&heap, &facts)?.quantified(&Op::Exists, &bound)
}

/// The variables of `term` that pass `test`, oldest first.
pub(crate) fn locals(term: &Term, test: impl Fn(&Term) -> bool) -> Vec<Term> {
    let mut found: Vec<Term> = variables(term).filter(|variable| test(variable)).cloned().collect();
    found.sort_by_key(Term::newest_variable);
    found
}

/// `heap` and `facts`, with its value for each variable that is local and that a fact defines.
pub(super) fn eliminated(
    heap: &Term,
    mut facts: Vec<Term>,
    is_local: impl Fn(&Term) -> bool,
) -> Result<(Term, Vec<Term>)> {
    let mut heap = heap.clone();
    let definition = |fact: &Term| {
        let (Op::Eq, [a, b]) = fact.shape() else { return None };
        let defines = |(variable, value): &(&Term, &Term)| {
            variable.as_variable().is_some() && is_local(variable) && !value.mentions(variable)
        };
        [(a, b), (b, a)]
            .into_iter()
            .find(defines)
            .map(|(variable, value)| [(variable.clone(), value.clone())])
    };
    while let Some((position, value)) =
        facts.iter().enumerate().find_map(|(position, fact)| Some((position, definition(fact)?)))
    {
        facts.remove(position);
        heap = substitute(&heap, &value)?;
        facts = facts.iter().map(|fact| substitute(fact, &value)).collect::<Result<_>>()?;
    }
    Ok((heap, facts))
}
