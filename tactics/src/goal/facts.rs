//! The pure facts of a goal, indexed so that a question costs only what bears on it.

use std::collections::{BTreeSet, VecDeque};
use std::rc::Rc;

use crate::quote::quote;
use num_bigint::BigInt;
use palisade_kernel::{Op, Sort, Term};
use rustc_hash::{FxBuildHasher, FxHashSet};
use tracing::trace;

use super::linear::Linear;
use super::sample::has_counterexample;
use super::{Hole, Outcome, Proof, Reason};
use crate::Fact;
use crate::arithmetic::{self, Unproved};

type Map<V> = im::GenericHashMap<Term, V, FxBuildHasher, im::shared_ptr::RcK>;

/// Beyond this many relevant facts, a question is first put to the nearest few alone. In a long
/// program each fact is linked to all the earlier ones, and most answers need only the last.
const MANY: usize = 96;
const NEAREST: usize = 32;

/// A goal has a pile of facts about maps if it has more than the first of these. A question is then given
/// only the second number of them, the newest. Each is tried at every key that any of them has, so their
/// cost grows much faster than their number.
const PILE: usize = 10;
const NEWEST_ON_MAPS: usize = 2;

/// A persistent set of pure facts, in the order that they were learned.
#[derive(Clone, Default)]
pub(crate) struct Facts {
    list: im::Vector<Fact>,
    positions: Map<usize>,
    /// For a variable whose first mention equated it with others: that fact, and its value.
    /// Such a fact constrains nothing, so it matters only to questions about its variable.
    definitions: Map<(usize, Rc<Linear>)>,
    /// The constants that are names for addresses, with their values.
    addresses: Map<Rc<Linear>>,
    /// The variables that occur in such values.
    in_values: Map<()>,
    /// The other facts, under each variable that they depend on.
    constraints: Map<im::Vector<usize>>,
    /// Facts with no free variable, such as lemmas, which bear on everything.
    general: im::Vector<usize>,
    /// The positions of the facts that resources imply, and that are about maps.
    on_maps: im::OrdSet<usize>,
    /// Facts that only restate what the resources at hand imply.
    implied: Map<()>,
}

/// The free variables of `term`.
pub(crate) fn variables(term: &Term) -> impl Iterator<Item = &Term> {
    term.subterms(|part| part.newest_variable().is_some())
        .filter(|part| part.as_variable().is_some())
}

/// The free variables of `term` that are newer than the variable `mark`, oldest first.
pub(crate) fn variables_since(term: &Term, mark: &Term) -> Vec<Term> {
    let newer = term.subterms(|part| part.newest_variable() > mark.newest_variable());
    let mut found: Vec<Term> = newer.filter(|part| part.as_variable().is_some()).cloned().collect();
    found.sort_by_key(Term::newest_variable);
    found
}

/// Whether `term` has a map of data inside.
pub(crate) fn is_about_maps(term: &Term) -> bool {
    term.subterms(|_| true)
        .any(|part| matches!(part.sort(), Sort::Function(..)) && part.sort().is_data())
}

impl Facts {
    pub(crate) fn len(&self) -> usize {
        self.list.len()
    }

    pub(crate) fn contains(&self, formula: &Term) -> bool {
        self.positions.contains_key(formula)
    }

    /// The formulas from position `first` on.
    pub(crate) fn since(&self, first: usize) -> impl Iterator<Item = &Term> {
        (first..self.len()).map(|position| self.list[position].claim())
    }

    /// The formulas that are worth showing to the user, among the oldest and newest `limit` in all.
    pub(crate) fn stated(&self, limit: usize) -> impl Iterator<Item = &Term> {
        let newest = self.since(self.len().saturating_sub(limit / 2).max(limit / 2));
        self.since(0).take(limit / 2).chain(newest).filter(|formula| {
            formula.newest_variable().is_some() && !self.implied.contains_key(*formula)
        })
    }

    /// Leaves `formula` out of [`Facts::stated`].
    pub(crate) fn mark_implied(&mut self, formula: &Term) {
        self.implied.insert(formula.clone(), ());
    }

    pub(crate) fn is_implied(&self, formula: &Term) -> bool {
        self.implied.contains_key(formula)
    }

    /// Notes that `constant` is defined as `address`, so that both have one linear form.
    pub(crate) fn name_address(&mut self, constant: Term, address: BigInt) {
        self.addresses.insert(constant, Rc::new(Linear { constant: address, ..Linear::default() }));
    }

    pub(crate) fn add(&mut self, fact: Fact) {
        let (formula, position) = (fact.claim().clone(), self.len());
        if *formula.op() == Op::Bool(true) || self.contains(&formula) {
            return;
        }
        self.positions.insert(formula.clone(), position);
        self.list.push_back(fact);
        if self.is_implied(&formula) && is_about_maps(&formula) {
            self.on_maps.insert(position);
        }
        if let Some((variable, value)) = self.as_definition(&formula) {
            self.definitions.insert(variable.clone(), (position, Rc::new(self.linear(value))));
            self.in_values.extend(variables(value).map(|used| (used.clone(), ())));
        } else if formula.newest_variable().is_none() {
            self.general.push_back(position);
        } else {
            for variable in self.dependencies(&formula) {
                self.constraints.entry(variable).or_default().push_back(position);
            }
        }
    }

    fn as_definition<'t>(&self, formula: &'t Term) -> Option<(&'t Term, &'t Term)> {
        let (Op::Eq, [a, b]) = formula.shape() else { return None };
        let (newer, older) =
            if a.newest_variable() > b.newest_variable() { (a, b) } else { (b, a) };
        [(newer, older), (older, newer)].into_iter().find(|(variable, value)| {
            variable.as_variable().is_some()
                && !self.definitions.contains_key(*variable)
                && !self.constraints.contains_key(*variable)
                && !self.is_in_a_definition(variable, value)
        })
    }

    /// Whether defining `variable` as `value` would make a cycle of definitions.
    fn is_in_a_definition(&self, variable: &Term, value: &Term) -> bool {
        value.mentions(variable)
            || self.in_values.contains_key(variable) && self.dependencies(value).contains(variable)
    }

    /// The variables of `formula`, and of their definitions in turn.
    fn dependencies(&self, formula: &Term) -> BTreeSet<Term> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![formula]);
        while let Some(term) = waiting.pop() {
            for variable in variables(term).filter(|variable| found.insert((*variable).clone())) {
                waiting
                    .extend(self.definitions.get(variable).map(|(at, _)| self.list[*at].claim()));
            }
        }
        found
    }

    /// The facts that are linked to `topics` through shared variables.
    pub(crate) fn relevant<'t>(&'t self, topics: impl IntoIterator<Item = &'t Term>) -> Vec<Fact> {
        let mut chosen: BTreeSet<usize> = self.general.iter().copied().collect();
        let mut waiting: Vec<&Term> = topics.into_iter().collect();
        let mut seen = FxHashSet::default();
        while let Some(term) = waiting.pop() {
            for variable in variables(term).filter(|variable| seen.insert(*variable)) {
                let definition = self.definitions.get(variable).map(|(position, _)| position);
                for position in definition
                    .into_iter()
                    .chain(self.constraints.get(variable).into_iter().flatten())
                {
                    if chosen.insert(*position) {
                        waiting.push(self.list[*position].claim());
                    }
                }
            }
        }
        self.listed(chosen)
    }

    fn has_a_pile(&self) -> bool {
        self.on_maps.len() > PILE
    }

    /// The facts at these positions, but for the older ones in a pile.
    fn listed(&self, mut positions: BTreeSet<usize>) -> Vec<Fact> {
        if self.has_a_pile() {
            let on_maps = positions.iter().rev().filter(|it| self.on_maps.contains(*it));
            for old in on_maps.skip(NEWEST_ON_MAPS).copied().collect::<Vec<_>>() {
                positions.remove(&old);
            }
        }
        positions.into_iter().map(|position| self.list[position].clone()).collect()
    }

    /// The facts that a proof of `formula` may need.
    fn bearing_on(&self, formula: &Term) -> Vec<Fact> {
        // Each `let` asks this of its value, which may rest on a long chain of earlier ones.
        let is_trivial = matches!(formula.shape(), (Op::Eq, [a, b]) if a == b);
        if is_trivial { Vec::new() } else { self.relevant([formula]) }
    }

    /// The few facts that are linked most closely to `topics`, with the general ones.
    fn nearest<'t>(&'t self, topics: impl IntoIterator<Item = &'t Term>) -> Vec<Fact> {
        let (mut chosen, mut seen) = (BTreeSet::new(), FxHashSet::default());
        let mut waiting: VecDeque<&Term> = topics.into_iter().collect();
        while let Some(term) = waiting.pop_front() {
            for variable in variables(term).filter(|variable| seen.insert(*variable)) {
                let definition = self.definitions.get(variable).map(|(position, _)| position);
                let constraints = self.constraints.get(variable).into_iter().flatten().rev();
                for position in definition.into_iter().chain(constraints.take(NEAREST)) {
                    if chosen.len() < NEAREST && chosen.insert(*position) {
                        waiting.push_back(self.list[*position].claim());
                    }
                }
            }
        }
        chosen.extend(&self.general);
        self.listed(chosen)
    }

    /// The equations by which variables of `term` are other names for older variables or literals.
    pub(crate) fn aliases(&self, term: &Term) -> Vec<Fact> {
        let definitions = variables(term).filter_map(|variable| self.definitions.get(variable));
        let is_alias = |fact: &&Fact| fact.claim().args().iter().all(|side| side.args().is_empty());
        definitions.map(|(position, _)| &self.list[*position]).filter(is_alias).cloned().collect()
    }

    /// `term` as a linear form, with defined variables replaced.
    pub(crate) fn linear(&self, term: &Term) -> Linear {
        Linear::of(term, |atom| {
            let defined = self.definitions.get(atom).map(|(_, value)| value);
            defined.or_else(|| self.addresses.get(atom)).map(|value| &**value)
        })
    }

    /// `a - b`, if the definitions make that a constant.
    pub(crate) fn distance(&self, a: &Term, b: &Term) -> Option<BigInt> {
        let (a, b) = (self.linear(a), self.linear(b));
        (a.atoms == b.atoms).then(|| a.constant - b.constant)
    }
}

impl Proof<'_> {
    /// Proves a pure `formula` from `facts`.
    pub(crate) fn prove(&self, facts: &Facts, formula: &Term) -> Outcome<Fact> {
        match self.recall(facts, formula) {
            Some(fact) => Ok(fact),
            None => self.prove_from(facts, &facts.bearing_on(formula), formula),
        }
    }

    /// A proof of `formula` that is among `facts`, or that was found from them before.
    fn recall(&self, facts: &Facts, formula: &Term) -> Option<Fact> {
        if let Some(position) = facts.positions.get(formula) {
            return Some(facts.list[*position].clone());
        }
        let is_usable =
            |fact: &&Fact| fact.sequent().assumptions.iter().all(|assumed| facts.contains(assumed));
        self.proved.borrow().get(formula).filter(is_usable).cloned()
    }

    /// Proves `formula` from `given`, which are those of `facts` that bear on it.
    fn prove_from(&self, facts: &Facts, given: &[Fact], formula: &Term) -> Outcome<Fact> {
        let by_nearest = match given.len() > MANY || facts.has_a_pile() {
            true => self.attempt(self.deduce(&facts.nearest([formula]), formula))?,
            false => None,
        };
        let fact = by_nearest.map_or_else(|| self.deduce(given, formula), Ok)?;
        self.proved.borrow_mut().insert(formula.clone(), fact.clone());
        Ok(fact)
    }

    /// Proves `formula`, which may be any claim, from exactly `given`.
    pub(crate) fn deduce(&self, given: &[Fact], formula: &Term) -> Outcome<Fact> {
        self.spend(10 + given.len() as u64)?;
        let question = (given.iter().map(|fact| fact.claim().clone()).collect(), formula.clone());
        let earlier = self.failed.borrow().get(&question).cloned();
        let start = self.spent();
        let answer = earlier.map_or_else(|| arithmetic::prove(self.prover, given, formula), Err);
        let (work, verb) =
            (self.spent() - start, if answer.is_ok() { "proved" } else { "did not prove" });
        trace!("{verb} `{}` from {} facts, in {work} units", quote(formula), given.len());
        if let Err(failure) = &answer {
            self.failed.borrow_mut().insert(question, failure.clone());
        }
        answer.or_else(|failure| match failure {
            Unproved::False(model) => Err(Reason::False(formula.clone(), model).into()),
            Unproved::Unknown => {
                self.spend(2_000).and(Err(Reason::Undecided(formula.clone()).into()))
            }
            Unproved::Kernel(error) => Err(error.into()),
        })
    }

    /// Proves `hole`, which claims `formula`, from exactly what the holes `parts` claim.
    pub(crate) fn deduce_from(&self, hole: Hole, parts: Vec<Hole>, formula: Term) {
        self.fill(hole, parts.clone(), move |proof| {
            let given = parts.iter().map(|part| proof.build(*part));
            proof.deduce(&given.collect::<Outcome<Vec<_>>>()?, &formula)
        });
    }

    /// Whether `formula` can be proved from `facts`.
    pub(crate) fn holds(&self, facts: &Facts, formula: &Term) -> Outcome<bool> {
        if self.recall(facts, formula).is_some() {
            return Ok(true);
        }
        let given = facts.bearing_on(formula);
        Ok(self.may_follow(&given, formula)?
            && self.attempt(self.prove_from(facts, &given, formula))?.is_some())
    }

    /// Whether it is worth a search to prove `formula` from `given`.
    fn may_follow(&self, given: &[Fact], formula: &Term) -> Outcome<bool> {
        match has_counterexample(given, formula) {
            true => self.spend(10 + given.len() as u64).and(Ok(false)),
            false => Ok(true),
        }
    }

    /// Whether `a` and `b` are provably the same datum.
    pub(crate) fn are_equal(&self, facts: &Facts, a: &Term, b: &Term) -> Outcome<bool> {
        match facts.distance(a, b) {
            Some(distance) => Ok(distance == BigInt::ZERO),
            None => Ok(a.sort() == b.sort() && self.holds(facts, &a.equals(b)?)?),
        }
    }

    /// A proof of `false`, if the facts from position `first` on have made `facts` inconsistent.
    pub(crate) fn refute(&self, facts: &Facts, first: usize) -> Outcome<Option<Fact>> {
        let is_definition = |position: &usize| {
            let sides = facts.list[*position].claim().args().iter();
            sides
                .filter_map(|side| facts.definitions.get(side))
                .any(|(defined_at, _)| defined_at == position)
        };
        let news: Vec<&Term> = (first..facts.len())
            .filter(|at| !is_definition(at))
            .map(|at| facts.list[at].claim())
            .collect();
        if news.iter().all(|formula| *formula.sort() != Sort::Bool) {
            return Ok(None);
        }
        let mut given = facts.relevant(news.iter().copied());
        // A contradiction that is missed here is found when a step is stuck, and all facts are asked.
        if first > 0 && (given.len() > MANY || facts.has_a_pile()) && self.is_affine() {
            given = facts.nearest(news);
        }
        let absurd = Term::bool(false)?;
        if self.may_follow(&given, &absurd)? {
            self.attempt(self.deduce(&given, &absurd))
        } else {
            Ok(None)
        }
    }

    /// Turns a failure into `None`, unless it is one that no other way of proving could avoid.
    pub(crate) fn attempt<T>(&self, outcome: Outcome<T>) -> Outcome<Option<T>> {
        match outcome {
            Ok(value) => Ok(Some(value)),
            Err(stuck) if stuck.is_fatal() => Err(stuck),
            Err(_) => Ok(None),
        }
    }
}
