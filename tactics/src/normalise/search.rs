//! Applying lemmas, which may go on for ever, within a budget.
//!
//! Lemmas are tried on the best form so far for as long as that improves. Only then are they tried
//! on every term of the graph, which can lead through dearer forms to a cheaper one.

use egg::Id;
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Op, Result, Term};
use rustc_hash::FxHashSet;

use super::graph::Reason;
use super::lemma::Lemma;
use super::link::Link;
use super::matching::{Binding, Matcher};
use super::saturate::Saturation;
use super::shape::Layer;

/// How often the lemmas are tried on every term.
const DETOURS: usize = 6;

/// The budget, in comparisons and weight of the graph: this much, and so much again for each unit
/// of weight at the start, up to a most.
const FUEL: usize = 20_000;
const FUEL_PER_WEIGHT: usize = 20;
const MOST_FUEL: usize = 2_000_000;

/// One direction of a lemma.
struct Rewrite {
    variables: Vec<Term>,
    pattern: Vec<Term>,
    /// The lemma, quantified over the variables.
    general: Link,
    /// Which of its sides is the result.
    result: usize,
}

struct Search<'s, 'a> {
    saturation: &'s mut Saturation<'a>,
    tried: FxHashSet<Id>,
    fuel: usize,
}

/// Adds instances of `lemmas` until two `roots` meet, nothing is new, or the budget is spent.
pub(super) fn apply_lemmas(
    saturation: &mut Saturation,
    lemmas: Vec<Lemma>,
    roots: &[Id],
) -> Result<()> {
    if lemmas.is_empty() {
        return Ok(());
    }
    let rewrites = directions(saturation, lemmas)?;
    let fuel = (FUEL + FUEL_PER_WEIGHT * saturation.graph.weight()).min(MOST_FUEL);
    let mut search = Search { saturation, tried: FxHashSet::default(), fuel };
    let mut detours = 0..DETOURS;
    while search.fuel > 0 && !matches!(roots, [a, b] if search.saturation.graph.are_equal(*a, *b)) {
        let frontier = search.untried_parts_of_best(roots);
        if !frontier.is_empty() {
            search.round(&rewrites, frontier)?;
            continue;
        }
        let before = search.saturation.graph.weight();
        if detours.next().is_some() {
            search.round(&rewrites, (0..search.saturation.graph.len()).map(Id::from).collect())?;
        }
        if search.saturation.graph.weight() == before {
            break;
        }
    }
    Ok(())
}

/// The rewrites that `lemmas` give, also under each modality that the graph has.
fn directions(saturation: &Saturation, mut lemmas: Vec<Lemma>) -> Result<Vec<Rewrite>> {
    let Saturation { prover, graph, .. } = saturation;
    let modalities = (0..graph.len()).filter_map(|id| match graph[id.into()].term.op() {
        Op::Gps(GpsOp::Modal(modality)) => Some(*modality),
        _ => None,
    });
    let mut modal = Vec::new();
    for modality in modalities.collect::<std::collections::BTreeSet<_>>() {
        for lemma in &lemmas {
            modal.extend(lemma.under(prover, modality)?);
        }
    }
    lemmas.append(&mut modal);
    let mut rewrites = Vec::new();
    for lemma in lemmas {
        let general = lemma.link.map(|fact| prover.generalise(fact, &lemma.variables))?;
        for (side, result) in lemma.link.sides().into_iter().zip([1, 0]) {
            rewrites.extend(lemma.pattern(side).map(|pattern| {
                let (variables, general) = (lemma.variables.clone(), general.clone());
                Rewrite { variables, pattern, general, result }
            }));
        }
    }
    Ok(rewrites)
}

impl Search<'_, '_> {
    fn untried_parts_of_best(&mut self, roots: &[Id]) -> Vec<Id> {
        let graph = &self.saturation.graph;
        let mut waiting: Vec<Id> = roots.iter().map(|root| graph.best(*root)).collect();
        let mut found = Vec::new();
        while let Some(id) = waiting.pop() {
            if self.tried.insert(id) {
                found.push(id);
                waiting.extend(&graph[id].parts);
            }
        }
        found
    }

    fn round(&mut self, rewrites: &[Rewrite], frontier: Vec<Id>) -> Result<()> {
        for id in frontier {
            for rewrite in rewrites {
                let (entry, before) = (&self.saturation.graph[id], self.saturation.graph.weight());
                if self.fuel == 0 || entry.layer != rewrite.general.layer() {
                    continue;
                }
                match (entry.term.op(), rewrite.pattern.as_slice()) {
                    (Op::Star, _) => self.rewrite_groups(rewrite, id)?,
                    (_, [pattern]) => self.rewrite_whole(rewrite, pattern, id)?,
                    _ => {}
                }
                self.spend(self.saturation.graph.weight() - before);
            }
        }
        self.spend(self.saturation.graph.len());
        self.saturation.saturate()
    }

    fn spend(&mut self, work: usize) {
        self.fuel = self.fuel.saturating_sub(work);
    }

    fn matcher<'m>(&'m mut self, rewrite: &'m Rewrite) -> Matcher<'m> {
        let variables = &rewrite.variables;
        Matcher { graph: &self.saturation.graph, variables, fuel: &mut self.fuel }
    }

    fn rewrite_whole(&mut self, rewrite: &Rewrite, pattern: &Term, id: Id) -> Result<()> {
        let term = self.saturation.graph[id].term.clone();
        for binding in self.matcher(rewrite).whole(pattern, &term) {
            self.instantiate(rewrite, binding)?;
        }
        Ok(())
    }

    /// Rewrites all the matches in a `**` at once, so that they give one new term and not one each.
    fn rewrite_groups(&mut self, rewrite: &Rewrite, id: Id) -> Result<()> {
        let mut whole = self.saturation.graph[id].term.clone();
        let mut pairs = Vec::new();
        for (binding, conjuncts) in self.matcher(rewrite).groups(&rewrite.pattern, &whole) {
            let Some(result) = self.instantiate(rewrite, binding)? else { continue };
            let group = self.saturation.graph.add(Layer::Assertion, &Term::star(conjuncts)?)?;
            self.saturation.settle(group)?;
            let graph = &self.saturation.graph;
            if graph.are_equal(group, result) {
                whole = whole.without(&graph[group].term)?.beside(&graph[result].term)?;
                pairs.push((group, result));
            }
        }
        let regrouped = self.saturation.graph.add(Layer::Assertion, &whole)?;
        self.saturation.graph.merge(id, regrouped, Reason::Parts(pairs));
        Ok(())
    }

    /// Merges the sides of an instance, and gives its result.
    fn instantiate(&mut self, rewrite: &Rewrite, binding: Binding) -> Result<Option<Id>> {
        let Some(values) = binding.into_iter().collect::<Option<Vec<Term>>>() else {
            return Ok(None);
        };
        let link = rewrite.general.map(|fact| self.saturation.prover.specialise(fact, &values))?;
        let sides = self.saturation.graph.link(link)?;
        sides.into_iter().try_for_each(|side| self.saturation.settle(side))?;
        Ok(Some(sides[rewrite.result]))
    }
}
