//! The depth-first search for the ways in which an assertion can be made from a heap.

use std::rc::Rc;

use palisade_kernel::lrg::is_cell;
use palisade_kernel::{Op, Term};

use super::Locator;
use super::state::{Choice, Match};
use crate::goal::{Lemma, Outcome, Unifier};
use crate::lrg::form::{Chain, Definitions, address, is_pure};
use crate::lrg::goal::{Goal, flat_map};

/// Gives the matches one at a time, under the facts and with the theorems of one goal.
pub(crate) struct Matcher<'g> {
    goal: &'g Goal<'g>,
    definitions: Definitions<'g>,
    open: Vec<Branch>,
    missing: Option<Term>,
}

/// A branch of the search that is still to be tried.
enum Branch {
    Ready(Match),
    /// This chain, with so many folds, is to be made from a segment at hand and the chain after it.
    /// That needs an induction, so it waits until all else has failed.
    Append(Match, Chain, usize),
}

impl<'g> Matcher<'g> {
    /// The search for `target` in `heap`.
    pub(crate) fn new(goal: &'g Goal<'g>, heap: &Term, target: &Term) -> Matcher<'g> {
        Matcher::resume(goal, Match::new(Unifier::default(), heap, target))
    }

    /// The search that goes on from `start`.
    pub(crate) fn resume(goal: &'g Goal<'g>, start: Match) -> Matcher<'g> {
        Matcher {
            goal,
            definitions: goal.definitions(),
            open: vec![Branch::Ready(start)],
            missing: None,
        }
    }

    pub(crate) fn next(&mut self) -> Outcome<Option<Match>> {
        while let Some(branch) = self.open.pop() {
            let mut state = match branch {
                Branch::Ready(state) => state,
                Branch::Append(state, wanted, folds) => {
                    let ways = self.by_appending(&state, &wanted, folds)?;
                    self.open.extend(ways.into_iter().rev().map(Branch::Ready));
                    continue;
                }
            };
            self.goal.proof().spend(1 + state.wanted.len() as u64 / 16)?;
            let Some((wanted, folds)) = self.pick(&mut state)? else { return Ok(Some(state)) };
            if let Some(chain) = self.definitions.chain(&wanted).filter(|_| folds > 0) {
                self.open.push(Branch::Append(state.clone(), chain, folds));
            }
            let ways = self.ways(state, &wanted, folds)?;
            if ways.is_empty() {
                self.missing.get_or_insert(wanted);
            }
            self.open.extend(ways.into_iter().rev().map(Branch::Ready));
        }
        Ok(None)
    }

    /// The first conjunct that some branch could not find.
    pub(crate) fn missing(&self) -> Option<&Term> {
        self.missing.as_ref()
    }

    /// Takes out the wanted conjunct that leaves the fewest choices.
    fn pick(&self, state: &mut Match) -> Outcome<Option<(Term, usize)>> {
        let mut best: Option<(usize, usize, Term)> = None;
        for (position, (wanted, _)) in state.wanted.iter().enumerate().rev() {
            let wanted = state.unifier.apply(wanted)?;
            let is_placed =
                wanted.args().first().is_none_or(|first| state.unifier.is_settled(first));
            let rank = match wanted.op() {
                Op::Or | Op::If | Op::Implies if !is_pure(&wanted) => {
                    2 + 2 * usize::from(!state.unifier.is_settled(&wanted))
                }
                Op::PointsTo => 3 * usize::from(!is_placed),
                Op::Named(_) if self.definitions.is_recursive(&wanted) => {
                    1 + 4 * usize::from(!is_placed)
                }
                Op::Named(_) if !is_pure(&wanted) => usize::from(!is_placed),
                _ => 0,
            };
            if best.as_ref().is_none_or(|(least, ..)| rank < *least) {
                best = Some((rank, position, wanted));
            }
            if rank == 0 {
                break;
            }
        }
        Ok(best.map(|(_, position, wanted)| (wanted, state.wanted.remove(position).1)))
    }

    /// The searches that follow from each way to have `wanted`, the most promising first.
    fn ways(&self, mut state: Match, wanted: &Term, folds: usize) -> Outcome<Vec<Match>> {
        if is_pure(wanted) {
            state.require(wanted)?;
            state.choices.push_back((wanted.clone(), Choice::Truth));
            state.absorbers += 1;
            return Ok(vec![state]);
        } else if matches!(wanted.op(), Op::Star | Op::Emp) {
            for conjunct in wanted.conjuncts() {
                match state.available.without(conjunct) {
                    Ok(rest) if is_cell(conjunct) => state.available = rest,
                    _ => state.wanted.push_back((conjunct.clone(), folds)),
                }
            }
            return Ok(vec![state]);
        }
        let mut ways = Vec::new();
        for held in self.candidates(&state, wanted)? {
            ways.extend(state.taking(wanted, &held)?);
        }
        if !is_cell(wanted) {
            ways.extend(self.compositions(state.clone(), wanted, folds)?);
            ways.extend(self.by_theorems(&self.goal.lemmas, &state, wanted, folds)?);
        }
        Ok(ways)
    }

    /// The conjuncts at hand that are about the same thing as `wanted`.
    fn candidates(&self, state: &Match, wanted: &Term) -> Outcome<Vec<Term>> {
        let subject = wanted
            .args()
            .first()
            .filter(|first| first.sort().is_data() && state.unifier.is_settled(first));
        if state.available.without(wanted).is_ok() {
            return Ok(vec![wanted.clone()]);
        } else if is_cell(wanted) && (address(wanted).is_none() || subject.is_some()) {
            return Ok(Vec::from_iter(
                Locator::new(self.goal, &state.available).alias_of(wanted)?.cloned(),
            ));
        }
        let mut found = Vec::new();
        for held in state
            .available
            .conjuncts()
            .filter(|held| held.op() == wanted.op() || state.unifier.is_open(wanted))
        {
            if subject.map_or(Ok(true), |subject| {
                self.goal.proof().are_equal(&self.goal.facts, subject, &held.args()[0])
            })? {
                found.push(held.clone());
            }
        }
        Ok(found)
    }

    /// The ways to make `whole` from its parts.
    fn compositions(&self, mut state: Match, whole: &Term, folds: usize) -> Outcome<Vec<Match>> {
        let branch = |condition: Term, part: &Term| {
            let mut next = state.choosing(whole, Choice::Branch(condition.clone()), part, folds);
            next.require(&condition).map(|()| next)
        };
        Ok(match whole.shape() {
            (Op::Or, parts) => parts
                .iter()
                .map(|part| state.choosing(whole, Choice::Disjunct(part.clone()), part, folds))
                .collect(),
            (Op::If, [test, then, otherwise]) => {
                vec![branch(test.clone(), then)?, branch(test.negated()?, otherwise)?]
            }
            (Op::Implies, [test, then]) => {
                vec![branch(test.clone(), then)?, branch(test.negated()?, &Term::bool(true)?)?]
            }
            (Op::Exists, _) => {
                let (unknowns, body) =
                    state.unifier.open(self.goal.prover(), &Op::Exists, whole)?;
                vec![state.choosing(whole, Choice::Witnesses(unknowns), &body, folds)]
            }
            (Op::And, parts) if parts.iter().any(is_pure) => {
                parts
                    .iter()
                    .filter(|part| is_pure(part))
                    .try_for_each(|part| state.require(part))?;
                let rest = Term::and(parts.iter().filter(|part| !is_pure(part)).cloned())?;
                vec![state.choosing(whole, Choice::Guarded(rest.clone()), &rest, folds)]
            }
            (Op::And, parts) => {
                state.deferred.push(whole.clone());
                parts.iter().try_fold(vec![state], |states, part| {
                    flat_map(states, |state| self.probes(&state, part))
                })?
            }
            _ if self.definitions.is_abbreviation(whole) => {
                vec![state.choosing(whole, Choice::Fold, &self.definitions.unfold(whole)?, folds)]
            }
            _ if self.definitions.is_recursive(whole) => match folds.checked_sub(1) {
                Some(folds) => {
                    vec![state.choosing(
                        whole,
                        Choice::Fold,
                        &self.definitions.unfold(whole)?,
                        folds,
                    )]
                }
                None => Vec::new(),
            },
            (Op::Variable(_) | Op::Named(_), _) => Vec::new(),
            _ => {
                state.deferred.push(whole.clone());
                vec![state]
            }
        })
    }

    /// The search `state` with each set of values at which `part` is at hand. Nothing is used up.
    fn probes(&self, state: &Match, part: &Term) -> Outcome<Vec<Match>> {
        if state.unifier.is_settled(&state.unifier.apply(part)?) {
            return Ok(vec![state.clone()]);
        }
        let (mut matcher, mut found) =
            (Matcher::resume(self.goal, state.then(&state.available, part)), Vec::new());
        while let Some(Match { unifier, conditions, .. }) = matcher.next()? {
            found.push(Match { unifier, conditions, ..state.clone() });
        }
        Ok(found)
    }

    /// The ways to have `wanted` from a segment at hand that starts where it does, unless a theorem
    /// at hand has already offered them.
    fn by_appending(&self, state: &Match, wanted: &Chain, folds: usize) -> Outcome<Vec<Match>> {
        let (goal, mut lemmas) = (self.goal, Vec::<Lemma>::new());
        for held in state.available.conjuncts().filter_map(|it| self.definitions.chain(it)) {
            if held.is_segment()
                && state.unifier.is_settled(wanted.start())
                && goal.proof().are_equal(&goal.facts, held.start(), wanted.start())?
                && let Some(statement) = held.append_lemma(wanted)?
                && goal.lemmas.iter().chain(&lemmas).all(|lemma| *lemma.fact.claim() != statement)
                && let Some(fact) = goal.inductive_lemma(&statement)?
            {
                lemmas.push(Lemma { name: "append".to_owned(), fact });
            }
        }
        self.by_theorems(&lemmas, state, &wanted.predicate, folds)
    }

    /// The ways to have the predicate `wanted` by a theorem that concludes it.
    ///
    /// If the theorem needs a recursive predicate, one must be at hand, so that each use is progress.
    fn by_theorems<'l>(
        &self,
        lemmas: impl IntoIterator<Item = &'l Lemma>,
        state: &Match,
        wanted: &Term,
        folds: usize,
    ) -> Outcome<Vec<Match>> {
        let concludes = |claim: &Term| matches!(claim.shape(), (Op::Entails, [_, right]) if right.op() == wanted.op());
        let (mut ways, is_open) = (Vec::new(), folds > 0 && wanted.as_symbol().is_some());
        for lemma in lemmas.into_iter().filter(|lemma| is_open && concludes(lemma.core())) {
            let mut next = state.clone();
            let instance = Rc::new(lemma.instance(self.goal.prover(), &mut next.unifier)?);
            let Some(equations) = next.unifier.unify(&instance.claim.args()[1], wanted)? else {
                continue;
            };
            equations
                .iter()
                .chain(&instance.premises())
                .try_for_each(|condition| next.require(condition))?;
            let source = next.unifier.apply(&instance.claim.args()[0])?;
            let predicates =
                source.conjuncts().filter(|conjunct| self.definitions.is_recursive(conjunct));
            let anchor = predicates.min_by_key(|predicate| {
                predicate.args().first().is_some_and(|first| !next.unifier.is_settled(first))
            });
            let rest = anchor.map_or(Ok(source.clone()), |anchor| source.without(anchor))?;
            let next = next.choosing(wanted, Choice::Theorem(instance), &rest, folds - 1);
            match anchor {
                None => ways.push(next),
                Some(anchor) => {
                    for held in self.candidates(&next, anchor)? {
                        ways.extend(next.taking(anchor, &held)?);
                    }
                }
            }
        }
        Ok(ways)
    }
}
