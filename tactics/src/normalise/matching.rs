//! Matching a lemma's side against terms, up to what the graph knows to be equal.
//!
//! A match only proposes an instance. The graph then finds out for itself what that is equal to.

use egg::Id;
use palisade_kernel::{Op, Sort, Term};
use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::saturate::outside_binders;
use super::shape::Layer;

/// The value, if any yet, of each variable of a lemma.
pub(super) type Binding = Vec<Option<Term>>;

/// Matches the patterns of one lemma.
pub(super) struct Matcher<'m> {
    pub(super) graph: &'m Graph<'m>,
    pub(super) variables: &'m [Term],
    /// How many more comparisons may be made.
    pub(super) fuel: &'m mut usize,
}

/// The conjuncts of a `**`, as matches use them up.
struct Bag {
    conjuncts: Vec<Term>,
    is_taken: Vec<bool>,
    /// The positions taken by the match that is under way.
    taking: Vec<usize>,
    /// The conjuncts that mention each class of data, so that a shared variable narrows the search.
    mentions: FxHashMap<Id, Vec<usize>>,
}

impl Bag {
    fn new(graph: &Graph, star: &Term) -> Bag {
        let conjuncts: Vec<Term> = star.conjuncts().cloned().collect();
        let mut mentions: FxHashMap<Id, Vec<usize>> = FxHashMap::default();
        for (position, conjunct) in conjuncts.iter().enumerate() {
            for id in outside_binders(conjunct).filter_map(|term| graph.find(Layer::Data, term)) {
                mentions.entry(graph.class(id)).or_default().push(position);
            }
        }
        Bag { is_taken: vec![false; conjuncts.len()], conjuncts, taking: Vec::new(), mentions }
    }

    fn take(&mut self, position: usize) {
        self.is_taken[position] = true;
        self.taking.push(position);
    }

    fn put_back(&mut self) {
        if let Some(position) = self.taking.pop() {
            self.is_taken[position] = false;
        }
    }

    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.conjuncts.len()).filter(|position| !self.is_taken[*position])
    }
}

impl Matcher<'_> {
    /// The ways in which `pattern` matches `term` itself, and not another term of its class.
    pub(super) fn whole(&mut self, pattern: &Term, term: &Term) -> Vec<Binding> {
        self.same_head(pattern, term, &vec![None; self.variables.len()])
    }

    /// Matches of `patterns` with disjoint groups of the conjuncts of `star`, found greedily.
    pub(super) fn groups(&mut self, patterns: &[Term], star: &Term) -> Vec<(Binding, Vec<Term>)> {
        let mut bag = Bag::new(self.graph, star);
        let unbound = vec![None; self.variables.len()];
        let mut found = Vec::new();
        for first in 0..bag.conjuncts.len() {
            if let Some(binding) = self.take_from(first, patterns, &mut bag, &unbound) {
                let group = bag.taking.drain(..).map(|position| bag.conjuncts[position].clone());
                found.push((binding, group.collect()));
            }
        }
        found
    }

    fn any_member(&mut self, pattern: &Term, term: &Term, binding: &Binding) -> Vec<Binding> {
        if let Some(slot) = self.slot(pattern) {
            return self.bind(slot, term, binding).into_iter().collect();
        }
        let graph = self.graph;
        let Some(id) = self.id(term) else {
            return self.same_head(pattern, term, binding);
        };
        let mut found = Vec::new();
        for member in graph.members(id).iter().take(*self.fuel) {
            found.extend(self.same_head(pattern, &graph[*member].term, binding));
        }
        found
    }

    fn same_head(&mut self, pattern: &Term, term: &Term, binding: &Binding) -> Vec<Binding> {
        let Some(fuel) = self.fuel.checked_sub(1) else {
            return Vec::new();
        };
        *self.fuel = fuel;
        if pattern.op() != term.op() || pattern.args().len() != term.args().len() {
            return Vec::new();
        }
        if *pattern.op() == Op::Star {
            let mut patterns: Vec<Term> = pattern.conjuncts().cloned().collect();
            patterns.sort_by_key(|conjunct| self.slot(conjunct).is_some());
            let mut bag = Bag::new(self.graph, term);
            let found = self.take_all(&patterns, &mut bag, binding);
            return found.filter(|_| bag.free().next().is_none()).into_iter().collect();
        }
        pattern.args().iter().zip(term.args()).fold(vec![binding.clone()], |found, (part, arg)| {
            found.iter().flat_map(|binding| self.any_member(part, arg, binding)).collect()
        })
    }

    /// Takes a conjunct for each of `patterns`. A variable at the end takes all that it can.
    fn take_all(&mut self, patterns: &[Term], bag: &mut Bag, binding: &Binding) -> Option<Binding> {
        let Some((first, rest)) = patterns.split_first() else {
            return Some(binding.clone());
        };
        match self.slot(first).map(|slot| (slot, &binding[slot])) {
            Some((_, Some(value))) => {
                let patterns: Vec<Term> = value.conjuncts().chain(rest).cloned().collect();
                self.take_all(&patterns, bag, binding)
            }
            Some((slot, None)) if rest.is_empty() && *first.sort() == Sort::Pred => {
                let is_normal = |at: &usize| bag.conjuncts[*at].sort().fits(&Sort::Pred);
                let others: Vec<usize> = bag.free().filter(is_normal).collect();
                let value = Term::star(others.iter().map(|at| bag.conjuncts[*at].clone())).ok()?;
                let binding = self.bind(slot, &value, binding)?;
                others.into_iter().for_each(|position| bag.take(position));
                Some(binding)
            }
            _ => (self.candidates(first, bag, binding).into_iter())
                .find_map(|position| self.take_from(position, patterns, bag, binding)),
        }
    }

    /// As [`Matcher::take_all`], with the conjunct at `position` for the first pattern.
    fn take_from(
        &mut self,
        position: usize,
        patterns: &[Term],
        bag: &mut Bag,
        binding: &Binding,
    ) -> Option<Binding> {
        let (first, rest) = patterns.split_first()?;
        if bag.is_taken[position] || *self.fuel == 0 {
            return None;
        }
        let bindings = self.any_member(first, &bag.conjuncts[position], binding);
        bag.take(position);
        let found = bindings.iter().find_map(|binding| self.take_all(rest, bag, binding));
        if found.is_none() {
            bag.put_back();
        }
        found
    }

    /// The conjuncts that mention the rarest value which `pattern` is known to have.
    fn candidates(&self, pattern: &Term, bag: &Bag, binding: &Binding) -> Vec<usize> {
        let values = outside_binders(pattern).filter_map(|term| binding[self.slot(term)?].as_ref());
        let classes = values.filter_map(|value| self.graph.find(Layer::Data, value));
        let mentioning = classes.filter_map(|id| bag.mentions.get(&self.graph.class(id)));
        mentioning.min_by_key(|found| found.len()).cloned().unwrap_or_else(|| bag.free().collect())
    }

    fn bind(&self, slot: usize, value: &Term, binding: &Binding) -> Option<Binding> {
        if let Some(earlier) = &binding[slot] {
            let ids = self.id(earlier).zip(self.id(value));
            let agree = earlier == value || ids.is_some_and(|(a, b)| self.graph.are_equal(a, b));
            return agree.then(|| binding.clone());
        }
        (value.is_closed() && value.sort().fits(self.variables[slot].sort())).then(|| {
            let mut extended = binding.clone();
            extended[slot] = Some(value.clone());
            extended
        })
    }

    fn slot(&self, pattern: &Term) -> Option<usize> {
        self.variables.iter().position(|variable| variable == pattern)
    }

    fn id(&self, term: &Term) -> Option<Id> {
        self.graph.find(if term.sort().is_data() { Layer::Data } else { Layer::Assertion }, term)
    }
}
