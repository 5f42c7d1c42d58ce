//! Folding back the predicates that were unfolded as they came to hand.

use std::cell::Cell;

use palisade_kernel::{Op, Result, Sort, Term};

use super::{Oracle, Whiteboard, tidy};
use crate::goal::{Names, Unifier, sides, substitute};
use crate::normalise::{self, Rewrites};

/// How many of the predicates that were unfolded last are looked for.
const FOLDED: usize = 12;

/// How many matches for the parts of one predicate are tried.
const MATCHES: usize = 200;

/// The body of a predicate, with an unknown for each witness.
#[derive(Default)]
struct Body {
    parts: Vec<Term>,
    conditions: Vec<Term>,
    witnesses: Vec<Term>,
    /// How many matches have been tried.
    tried: Cell<usize>,
}

/// The normal form of `assertion`, unless it is normal already.
fn normalised(oracle: &Oracle<'_>, assertion: &Term) -> Result<Option<Term>> {
    let lemma = normalise::forward(oracle.prover, assertion, &Rewrites::default())?;
    lemma.map(|lemma| Ok(sides(&lemma)?.1.clone())).transpose()
}

impl Whiteboard {
    /// Puts back each predicate whose parts are all still here, if that loses nothing.
    pub(super) fn fold_predicates(&mut self, oracle: &Oracle<'_>, names: &Names) -> Result<()> {
        for predicate in names.unfolded().take(FOLDED) {
            let predicate = tidy(&substitute(predicate, &self.values)?)?;
            let (mut unifier, mut body) = (Unifier::default(), Body::default());
            let mut waiting = Vec::from_iter(normalised(oracle, &predicate)?);
            while let Some(part) = waiting.pop() {
                match part.op() {
                    Op::Star => waiting.extend(part.conjuncts().cloned()),
                    _ if *part.sort() == Sort::Bool => body.conditions.push(part),
                    Op::Apply if matches!(part.args()[0].op(), Op::Bind(_)) => {
                        let value = part.args()[0].at(&part.args()[1])?;
                        waiting.push(normalised(oracle, &value)?.unwrap_or(value));
                    }
                    Op::Exists => {
                        let (unknowns, inner) = unifier.open(oracle.prover, &Op::Exists, &part)?;
                        body.witnesses.extend(unknowns);
                        waiting.push(inner);
                    }
                    _ => body.parts.push(tidy(&part)?),
                }
            }
            let search = Search { board: self, oracle, names, body: &body };
            if !body.parts.is_empty()
                && let Some([resources, facts]) =
                    search.take(&body.parts, &unifier, &self.resources)?
            {
                (self.resources, self.facts) = ([vec![predicate], resources].concat(), facts);
            }
        }
        Ok(())
    }
}

/// The search for one body on a board.
struct Search<'a, 'p> {
    board: &'a Whiteboard,
    oracle: &'a Oracle<'p>,
    names: &'a Names,
    body: &'a Body,
}

/// Resources and facts.
type Left = [Vec<Term>; 2];

impl Search<'_, '_> {
    /// What is left once `parts`, the last of the body, are taken from `resources`.
    fn take(&self, parts: &[Term], unifier: &Unifier, resources: &[Term]) -> Result<Option<Left>> {
        let Some((wanted, others)) = parts.split_first() else {
            return self.hide(unifier, resources);
        };
        for (position, held) in resources.iter().enumerate() {
            let Some(unifier) = self.matching(unifier.clone(), wanted, held)? else { continue };
            if self.body.tried.replace(self.body.tried.get() + 1) >= MATCHES {
                break;
            }
            let rest = [&resources[..position], &resources[position + 1..]].concat();
            let left = self.take(others, &unifier, &rest)?;
            if left.is_some() || unifier.is_settled(wanted) {
                return Ok(left);
            }
        }
        Ok(None)
    }

    /// The values of the unknowns with which `wanted` is `held`.
    fn matching(
        &self,
        mut unifier: Unifier,
        wanted: &Term,
        held: &Term,
    ) -> Result<Option<Unifier>> {
        let Some(equations) = unifier.unify(wanted, held)? else { return Ok(None) };
        for equation in equations {
            unifier.solve(&unifier.apply(&equation)?)?;
            if !self.oracle.follows(&self.board.facts, &tidy(&unifier.apply(&equation)?)?) {
                return Ok(None);
            }
        }
        Ok(Some(unifier))
    }

    /// `resources`, and the facts without the body's. The predicate hides its witnesses, so nothing that
    /// is left may speak of them.
    fn hide(&self, unifier: &Unifier, resources: &[Term]) -> Result<Option<Left>> {
        let applied = |terms: &[Term]| -> Result<Vec<Term>> {
            terms.iter().map(|term| tidy(&unifier.apply(term)?)).collect()
        };
        let (conditions, witnesses) =
            (applied(&self.body.conditions)?, applied(&self.body.witnesses)?);
        let speaks = |term: &Term| witnesses.iter().any(|witness| term.mentions(witness));
        if witnesses.iter().any(|it| it.as_variable().is_none() || self.names.is_written(it))
            || resources.iter().chain(&self.board.current_topics()?).any(speaks)
            || !conditions.iter().all(|it| self.oracle.follows(&self.board.facts, it))
        {
            return Ok(None);
        }
        let facts = self.board.facts.iter().filter(|fact| !conditions.contains(fact));
        let (hidden, facts): (Vec<Term>, Vec<Term>) = facts.cloned().partition(speaks);
        let given = [&conditions[..], &facts].concat();
        let is_whole = hidden.iter().all(|fact| self.oracle.follows(&given, fact));
        Ok(is_whole.then(|| [resources.to_vec(), facts]))
    }
}
