//! From egg's explanations to kernel steps.

use egg::{Id, TreeExplanation};
use palisade_kernel::{Op, Result};
use rustc_hash::FxHashMap;

use super::congruence::{self, Change};
use super::graph::{Graph, Merge, Node, Reason};
use super::link::Link;
use super::shape::{Head, Layer};
use crate::{Fact, Prover};

/// Proves `from |- to` or `from == to`, as their layer has it, for terms of one class.
///
/// Throughout, no fact is given for a term and itself.
pub(super) struct Explainer<'e, 'a> {
    prover: &'e Prover,
    graph: &'e mut Graph<'a>,
    proved: FxHashMap<(Id, Id), Option<Fact>>,
}

impl<'e, 'a> Explainer<'e, 'a> {
    pub(super) fn new(prover: &'e Prover, graph: &'e mut Graph<'a>) -> Self {
        Explainer { prover, graph, proved: FxHashMap::default() }
    }

    pub(super) fn prove(&mut self, from: Id, to: Id) -> Result<Option<Fact>> {
        self.prove_along(from, to, None)
    }

    /// Follows `path`, if egg has already given one.
    fn prove_along(
        &mut self,
        from: Id,
        to: Id,
        path: Option<&TreeExplanation<Node>>,
    ) -> Result<Option<Fact>> {
        if from == to {
            return Ok(None);
        }
        if let Some(fact) = self.proved.get(&(from, to)) {
            return Ok(fact.clone());
        }
        let path = path.cloned().unwrap_or_else(|| self.graph.explain(from, to));
        let (mut end, mut rest) = (to, None);
        for step in path.iter().skip(1).rev() {
            let (start, merge) = self.graph.start_of(step);
            let first = match merge {
                Some(merge) => self.across(start, end, merge)?,
                None => {
                    let ends = self.graph[end].parts.clone();
                    let pairs = self.graph[start].parts.iter().copied().zip(ends).collect();
                    let head = self.graph[start].head.clone();
                    self.under(&head, start, end, pairs, &step.child_proofs)?
                }
            };
            rest = Some(match (rest, self.graph[from].layer) {
                (None, _) => first,
                (Some(rest), Layer::Assertion) => self.prover.cut(&first, &rest)?,
                (Some(rest), Layer::Data) => congruence::transitive(self.prover, &first, &rest)?,
            });
            end = start;
        }
        self.proved.insert((from, to), rest.clone());
        Ok(rest)
    }

    /// Crosses one merge, in either direction.
    fn across(&mut self, from: Id, to: Id, merge: Merge) -> Result<Fact> {
        match (merge.reason, from == merge.left) {
            (Reason::Link(Link::Equation(fact) | Link::Entailments(fact, _)), true)
            | (Reason::Link(Link::Entailments(_, fact)), false) => Ok(fact),
            (Reason::Link(Link::Equation(fact)), false) => {
                congruence::symmetric(self.prover, &fact)
            }
            (Reason::Parts(mut pairs), is_forward) => {
                if !is_forward {
                    pairs.iter_mut().for_each(|(left, right)| std::mem::swap(left, right));
                }
                // The right term may have another head, as when a `**` is left with one conjunct.
                let head = self.graph[merge.left].head.clone();
                self.under(&head, from, to, pairs, &[])
            }
        }
    }

    /// Relates two terms that `head` makes from the left and the right of `pairs`.
    fn under(
        &mut self,
        head: &Head,
        from: Id,
        to: Id,
        pairs: Vec<(Id, Id)>,
        paths: &[TreeExplanation<Node>],
    ) -> Result<Fact> {
        let mut changes = Vec::new();
        for (position, (old, new)) in pairs.into_iter().enumerate() {
            let proof = self.prove_along(old, new, paths.get(position))?;
            let (layer, old) = (self.graph[old].layer, self.graph[old].term.clone());
            changes.push(Change { layer, old, new: self.graph[new].term.clone(), proof });
        }
        let (prover, from, to) = (self.prover, &self.graph[from], &self.graph[to].term);
        match (from.layer, head) {
            (Layer::Data, _) => congruence::of_data(prover, &from.term, to, &changes),
            (_, Head::Operator(Op::Star)) => congruence::of_star(prover, to, &changes),
            _ => congruence::of_assertion(prover, head, &from.term, &changes),
        }
    }
}
