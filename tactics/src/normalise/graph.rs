//! Terms in egg's e-graph.
//!
//! Each of egg's ids stands for one kernel term, so an explanation is a path through real terms,
//! and each class knows the cheapest term that it has.

use std::mem;

use egg::{Analysis, DidMerge, EGraph, Id, Language, TreeExplanation, TreeTerm};
use palisade_kernel::{Error, Result, Term};
use rustc_hash::FxHashMap;

use super::cost::Cost;
use super::law::{Law, Laws};
use super::link::Link;
use super::shape::{Head, Layer, split};

/// How much may be stored: one unit for each part of a term, and [`ENTRY_WEIGHT`] for the term.
const CAPACITY: usize = 5_000_000;
const ENTRY_WEIGHT: usize = 40;

/// egg hashes a node again whenever one of its children is merged, which is quadratic in its width.
/// So it is not shown the parts of a wider node: rebuilding on the best parts finds those merges.
const WIDEST_NODE: usize = 16;

/// One term of the graph.
pub(super) struct Entry {
    pub(super) layer: Layer,
    pub(super) term: Term,
    pub(super) head: Head,
    pub(super) parts: Vec<Id>,
    pub(super) law: Option<Law>,
    pub(super) cost: Cost,
}

/// Why two terms were merged.
#[derive(Clone)]
pub(super) enum Reason {
    Link(Link),
    /// They differ in these pairs, which were merged earlier: all their parts, or for a `**` any
    /// groups of its conjuncts.
    Parts(Vec<(Id, Id)>),
}

/// A merge of two terms.
#[derive(Clone)]
pub(super) struct Merge {
    pub(super) left: Id,
    pub(super) right: Id,
    pub(super) reason: Reason,
}

/// An e-node: the number of a head, and its children.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node {
    head: usize,
    children: Vec<Id>,
}

impl Language for Node {
    type Discriminant = usize;

    fn discriminant(&self) -> usize {
        self.head
    }

    fn matches(&self, other: &Node) -> bool {
        self.head == other.head && self.children.len() == other.children.len()
    }

    fn children(&self) -> &[Id] {
        &self.children
    }

    fn children_mut(&mut self) -> &mut [Id] {
        &mut self.children
    }
}

/// The terms of a class. [`Graph::add`] enters each, since egg does not see all of them as new.
#[derive(Debug, Default)]
struct Class {
    members: Vec<Id>,
    best: Option<(Cost, Term, Id)>,
}

impl Class {
    fn absorb(&mut self, mut other: Class) {
        if self.members.len() < other.members.len() {
            mem::swap(&mut self.members, &mut other.members);
        }
        self.members.append(&mut other.members);
        self.best = self.best.take().into_iter().chain(other.best).min();
    }
}

struct Membership;

impl Analysis<Node> for Membership {
    type Data = Class;

    fn make(_: &mut EGraph<Node, Self>, _: &Node, _: Id) -> Class {
        Class::default()
    }

    fn merge(&mut self, class: &mut Class, other: Class) -> DidMerge {
        class.absorb(other);
        DidMerge(false, false)
    }
}

/// An e-graph of assertions and data.
pub(super) struct Graph<'a> {
    egraph: EGraph<Node, Membership>,
    laws: Laws<'a>,
    entries: Vec<Entry>,
    ids: FxHashMap<(Layer, Term), Id>,
    heads: FxHashMap<(Layer, Head), usize>,
    /// egg knows a merge by its position here.
    merges: Vec<Merge>,
    weight: usize,
}

impl<'a> Graph<'a> {
    pub(super) fn new(laws: Laws<'a>) -> Graph<'a> {
        // A shortened explanation could justify a merge by a later one that rests on it.
        let egraph = EGraph::new(Membership)
            .with_explanations_enabled()
            .without_explanation_length_optimization();
        let (entries, ids, heads, merges, weight) = Default::default();
        Graph { egraph, laws, entries, ids, heads, merges, weight }
    }

    /// Adds `term` and its parts, if they are new.
    pub(super) fn add(&mut self, layer: Layer, term: &Term) -> Result<Id> {
        if let Some(id) = self.find(layer, term) {
            return Ok(id);
        }
        let (head, parts) = match layer == Layer::Assertion && self.laws.is_opaque(term) {
            true => (Head::Template(term.clone()), Vec::new()),
            false => split(layer, term)?,
        };
        self.weight += ENTRY_WEIGHT + parts.len();
        if self.weight > CAPACITY {
            return Err(Error::Limit("the growth of an assertion"));
        }
        let parts: Vec<Id> =
            parts.iter().map(|(layer, part)| self.add(*layer, part)).collect::<Result<_>>()?;
        let law = if layer == Layer::Assertion { self.laws.find(term) } else { None };
        let mut cost = parts.iter().map(|part| self[*part].cost).fold(Cost::of(&head), Cost::plus);
        cost.redexes = cost.redexes.saturating_add(law.is_some().into());
        Ok(self.insert(Entry { layer, term: term.clone(), head, parts, law, cost }))
    }

    fn insert(&mut self, entry: Entry) -> Id {
        let (head, children) = match entry.parts.len() {
            0..=WIDEST_NODE => (entry.head.clone(), entry.parts.clone()),
            _ => (Head::Template(entry.term.clone()), Vec::new()),
        };
        let next = self.heads.len();
        let head = *self.heads.entry((entry.layer, head)).or_insert(next);
        let id = self.egraph.add_uncanonical(Node { head, children });
        debug_assert_eq!(usize::from(id), self.entries.len(), "each term is a node of its own");
        let best = Some((entry.cost, entry.term.clone(), id));
        self.egraph[id].data.absorb(Class { members: vec![id], best });
        self.ids.insert((entry.layer, entry.term.clone()), id);
        self.entries.push(entry);
        id
    }

    /// The id of `term`, if it has been added.
    pub(super) fn find(&self, layer: Layer, term: &Term) -> Option<Id> {
        self.ids.get(&(layer, term.clone())).copied()
    }

    /// How many terms there are. Their ids count from 0, parts first.
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    /// How much is stored. It grows with each new term or merge.
    pub(super) fn weight(&self) -> usize {
        self.weight
    }

    /// The same id for all terms of one class, until the next merge.
    pub(super) fn class(&self, id: Id) -> Id {
        self.egraph.find(id)
    }

    pub(super) fn are_equal(&self, left: Id, right: Id) -> bool {
        self.class(left) == self.class(right)
    }

    /// The terms that are equal to `id`.
    pub(super) fn members(&self, id: Id) -> &[Id] {
        &self.egraph[id].data.members
    }

    /// The cheapest term that is equal to `id`.
    pub(super) fn best(&self, id: Id) -> Id {
        self.egraph[id].data.best.as_ref().map_or(id, |(.., best)| *best)
    }

    /// Lets `new` take over if `old` is the best of their class and costs the same.
    pub(super) fn prefer(&mut self, old: Id, new: Id) {
        if old != new && self.best(old) == old && self[old].cost == self[new].cost {
            self.egraph[new].data.best = Some((self[new].cost, self[new].term.clone(), new));
            self.weight += 1;
        }
    }

    /// Puts `left` and `right` in one class.
    pub(super) fn merge(&mut self, left: Id, right: Id, reason: Reason) {
        if !self.are_equal(left, right) {
            self.egraph.union_trusted(left, right, self.merges.len().to_string());
            self.merges.push(Merge { left, right, reason });
            self.weight += 1;
        }
    }

    /// Adds the two sides of `link`, and merges them.
    pub(super) fn link(&mut self, link: Link) -> Result<[Id; 2]> {
        let [left, right] = link.sides();
        let (left, right) = (self.add(link.layer(), left)?, self.add(link.layer(), right)?);
        self.merge(left, right, Reason::Link(link));
        Ok([left, right])
    }

    /// Merges the terms whose parts have been merged.
    pub(super) fn close_under_congruence(&mut self) {
        self.weight += self.egraph.rebuild();
    }

    /// egg's path between two equal terms: the first term, and then one tree for each step.
    pub(super) fn explain(&mut self, from: Id, to: Id) -> TreeExplanation<Node> {
        self.egraph.explain_id_equivalence(from, to).explanation_trees
    }

    /// The term at which a step of an explanation starts, and its merge unless it is a congruence.
    pub(super) fn start_of(&mut self, step: &TreeTerm<Node>) -> (Id, Option<Merge>) {
        let merge = |name: egg::Symbol| self.merges.get(name.as_str().parse::<usize>().ok()?);
        match (step.forward_rule.and_then(merge), step.backward_rule.and_then(merge)) {
            (Some(merge), _) => (merge.left, Some(merge.clone())),
            (_, Some(merge)) => (merge.right, Some(merge.clone())),
            _ => (self.egraph.add_uncanonical(step.node.clone()), None),
        }
    }
}

impl std::ops::Index<Id> for Graph<'_> {
    type Output = Entry;

    fn index(&self, id: Id) -> &Entry {
        &self.entries[usize::from(id)]
    }
}
