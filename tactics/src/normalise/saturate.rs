//! Growing the graph until the laws and the equalities give nothing new.
//!
//! Each term is rebuilt on the best terms for its parts, which also flattens and sorts a `**`, and
//! the laws are applied to the result. Parts go first, so one pass usually does it all.

use egg::Id;
use palisade_kernel::{Error, Op, Result, Term, limits};
use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Graph, Reason};
use super::law::{Laws, Opaque};
use super::link::Link;
use super::shape::{Head, Layer};
use super::{Rewrites, lemma, search};
use crate::quote::Brief;
use crate::{Fact, Prover};

/// A graph, and what is still to be done to it.
pub(super) struct Saturation<'a> {
    pub(super) prover: &'a Prover,
    pub(super) graph: Graph<'a>,
    /// The equalities that wait for a datum with this head. Most of a large context never enters.
    waiting: FxHashMap<&'a Op, Vec<&'a Fact>>,
    /// The terms that this pass has been to.
    visited: FxHashSet<Id>,
    /// The parts on which each term was last rebuilt.
    rebuilt: FxHashMap<Id, Vec<Id>>,
}

impl<'a> Saturation<'a> {
    /// The saturated graph of `assertions` with their ids, unless plainly no rewrite applies.
    pub(super) fn run<const N: usize>(
        prover: &'a Prover,
        assertions: [&Term; N],
        rewrites: &Rewrites<'a>,
        opaque: Opaque<'a>,
    ) -> Result<Option<(Graph<'a>, [Id; N])>> {
        let mut laws = Laws::new(prover, opaque);
        let waiting = index(rewrites.equalities);
        let lemmas = lemma::prepare(prover, rewrites.lemmas)?;
        let mut may_rewrite = |term: &Term| {
            laws.find(term).is_some()
                || waiting.contains_key(term.op())
                || lemmas.iter().any(|lemma| lemma.is_triggered_by(term.op()))
        };
        if !assertions.into_iter().flat_map(outside_binders).any(&mut may_rewrite) {
            return Ok(None);
        }
        tracing::trace!(of = %Brief(assertions[0]), "building an e-graph");
        let (visited, rebuilt) = Default::default();
        let mut this = Saturation { prover, graph: Graph::new(laws), waiting, visited, rebuilt };
        let mut roots = [Id::from(0); N];
        for (root, assertion) in roots.iter_mut().zip(assertions) {
            *root = this.graph.add(Layer::Assertion, assertion)?;
        }
        this.saturate()?;
        search::apply_lemmas(&mut this, lemmas, &roots)?;
        Ok(Some((this.graph, roots)))
    }

    /// Makes passes over the whole graph until one changes nothing.
    pub(super) fn saturate(&mut self) -> Result<()> {
        let mut is_closed = false;
        loop {
            let before = self.graph.weight();
            self.visited.clear();
            for id in 0..self.graph.len() {
                self.settle(id.into())?;
            }
            // egg goes over every class, even if nothing is new.
            if !is_closed || self.graph.weight() != before {
                self.graph.close_under_congruence();
                is_closed = true;
            }
            if self.graph.weight() == before {
                return Ok(());
            }
        }
    }

    /// Adds the normal form of one term to its class, as far as this pass can tell.
    pub(super) fn settle(&mut self, id: Id) -> Result<()> {
        if !self.visited.insert(id) {
            return Ok(());
        }
        self.admit_equalities(id)?;
        let parts = self.graph[id].parts.clone();
        parts.iter().try_for_each(|part| self.settle(*part))?;
        let best: Vec<Id> = parts.iter().map(|part| self.graph.best(*part)).collect();
        if self.rebuilt.get(&id) == Some(&best) {
            return Ok(());
        }
        let next = if best == parts { self.apply_law(id)? } else { self.rebuild(id, &best)? };
        self.rebuilt.insert(id, best);
        self.settle(next)
    }

    fn admit_equalities(&mut self, id: Id) -> Result<()> {
        let mut entering = vec![id];
        let mut entered = Vec::new();
        while let Some(id) = entering.pop() {
            let entry = &self.graph[id];
            if entry.layer == Layer::Data {
                for equality in self.waiting.remove(entry.term.op()).unwrap_or_default() {
                    let sides = self.graph.link(Link::Equation(equality.clone()))?;
                    entering.extend(sides);
                    entered.extend(sides);
                }
            }
        }
        entered.into_iter().try_for_each(|side| self.settle(side))
    }

    fn apply_law(&mut self, id: Id) -> Result<Id> {
        let Some(law) = self.graph[id].law else {
            return Ok(id);
        };
        let [_, result] = self.graph.link(law.apply(self.prover, &self.graph[id].term)?)?;
        Ok(result)
    }

    fn rebuild(&mut self, id: Id, best: &[Id]) -> Result<Id> {
        let entry = &self.graph[id];
        let term =
            entry.head.on(best.iter().map(|part| self.graph[*part].term.clone()).collect())?;
        let pairs = entry.parts.iter().copied().zip(best.iter().copied()).collect();
        let is_connective = matches!(entry.head, Head::Operator(_)) && entry.layer != Layer::Data;
        let rebuilt = self.graph.add(entry.layer, &term)?;
        // Sharing keeps a doubling `||` small here, but whoever takes it apart would not finish.
        if is_connective && self.graph[rebuilt].cost.atoms > limits::CONJUNCTS.into() {
            return Err(Error::Limit("the growth of an assertion"));
        }
        self.graph.merge(id, rebuilt, Reason::Parts(pairs));
        self.graph.prefer(id, rebuilt);
        Ok(rebuilt)
    }
}

/// The equations among `equalities`, under the head of each side that is not a literal.
fn index(equalities: &[Fact]) -> FxHashMap<&Op, Vec<&Fact>> {
    let mut waiting: FxHashMap<&Op, Vec<&Fact>> = FxHashMap::default();
    for equality in equalities.iter().filter(|fact| *fact.claim().op() == Op::Eq) {
        for side in equality.claim().args() {
            if !matches!(side.op(), Op::Int(_) | Op::Bool(_)) {
                waiting.entry(side.op()).or_default().push(equality);
            }
        }
    }
    waiting
}

/// The subterms that the graph can reach.
pub(super) fn outside_binders(term: &Term) -> impl Iterator<Item = &Term> {
    term.subterms(|inner| !matches!(inner.op(), Op::Bind(_)) || inner.sort().is_data())
}
