//! From a finished derivation to an outline, and to the kernel.
//!
//! A derivation for a graph gives an assertion for each set of its nodes that can have run. Of a
//! location, one of the ways there must have been taken, and every way on from it must be provided for.

use std::collections::{BTreeMap, BTreeSet};

use palisade_kernel::threads::graph::Class;
use palisade_kernel::{Result, Term};
use palisade_syntax::Span;

use super::super::super::task::{Plan, Proved};
use super::family::{Part, Vertex};
use super::{Derivation, Goal, Rule, Subject};
use crate::Fact;
use crate::goal::{Outcome, Stuck};

/// Positions among the vertices of a piece.
type Done = BTreeSet<usize>;

/// The cut that a thread last passed, and what it has run since.
type Past = (Option<usize>, BTreeSet<Vertex>);

impl Derivation<'_> {
    pub(super) fn conclude(&self, claim: &Term) -> Outcome<Fact> {
        self.axioms(0)?;
        let mut outline = self.written.clone();
        if let Rule::Threads(threads) = self.rule(0) {
            for (thread, hole) in threads.into_iter().enumerate() {
                let (own, conditions) =
                    (&mut outline.processes[thread], self.tree.borrow()[hole].0.conditions.clone());
                (own.rely, own.guarantee) = (conditions.rely.clone(), conditions.guarantee.clone());
                own.assertions = self.assertions(thread, hole)?;
            }
        }
        let outline = self.task.with_givens(outline)?;
        let premises = self.task.system.premises(&outline)?;
        let proofs = self.task.prove_all(&premises).map_err(|_| {
            Stuck::misuse("each rule applies, but the outline that they make could not be proved")
        })?;
        Ok(self.task.conclude(claim, &Proved(Plan::Outline(outline), proofs))?)
    }

    /// The rule at `hole`, past any that keep its graph.
    fn rule(&self, hole: usize) -> Rule {
        self.entry(hole).1
    }

    fn entry(&self, mut hole: usize) -> (Goal, Rule) {
        let tree = self.tree.borrow();
        while let Rule::Same(inner) = tree[hole].1 {
            hole = inner;
        }
        tree[hole].clone()
    }

    /// The axioms below `hole`. It checks on the way that the two sides of each L-PR do not interfere.
    fn axioms(&self, hole: usize) -> Outcome<Vec<(Goal, Span)>> {
        let (goal, rule) = self.entry(hole);
        let children = match rule {
            Rule::Axiom(span) => return Ok(vec![(goal, span)]),
            Rule::Parallel(left, right) => {
                let (left, right) = (self.axioms(left)?, self.axioms(right)?);
                self.harmless(&left, &right).and_then(|()| self.harmless(&right, &left))?;
                return Ok([left, right].concat());
            }
            Rule::Sequence(first, rest) | Rule::Compatible(first, rest) => vec![first, rest],
            Rule::Leaves(pairs) => pairs.into_iter().flat_map(<[_; 2]>::from).collect(),
            Rule::Invariant(_, all) | Rule::Pieces(all) | Rule::Threads(all) => all,
            Rule::Open | Rule::Same(_) => Vec::new(),
        };
        Ok(children
            .into_iter()
            .map(|child| self.axioms(child))
            .collect::<Outcome<Vec<_>>>()?
            .concat())
    }

    fn harmless(&self, actors: &[(Goal, Span)], others: &[(Goal, Span)]) -> Outcome<()> {
        let assertions: BTreeSet<&Term> =
            others.iter().flat_map(|(goal, _)| [&goal.pre, &goal.post]).collect();
        for (actor, span) in actors {
            let Subject::Graph(Part { piece, members }) = &actor.subject else { continue };
            for (at, assertion) in
                members.iter().flat_map(|at| assertions.iter().map(move |a| (at, a)))
            {
                self.spares(actor, piece, *at, assertion).map_err(|mut stuck| {
                    stuck.tactic = Some(*span);
                    stuck
                })?;
            }
        }
        Ok(())
    }

    /// The assertion at each location of `thread`, whose derivation is at `hole`.
    fn assertions(&self, thread: usize, hole: usize) -> Outcome<Vec<Term>> {
        let count = self.graphs[thread].configurations.len();
        let pieces = match self.rule(hole) {
            Rule::Invariant(invariant, _) => return Ok(vec![invariant; count]),
            Rule::Pieces(pieces) => pieces,
            _ => vec![hole],
        };
        let mut ways = vec![BTreeMap::<Past, BTreeSet<Term>>::new(); count];
        for hole in pieces {
            let Subject::Graph(part) = self.entry(hole).0.subject else { continue };
            for (location, done) in self.stages(&part)? {
                let past =
                    (part.piece.from, done.iter().map(|at| part.piece.vertices[*at]).collect());
                ways[location].entry(past).or_default().insert(self.assertion(hole, &done)?);
            }
        }
        let any = |ways: BTreeMap<_, _>| {
            Term::or(ways.into_values().map(Term::and).collect::<Result<BTreeSet<_>>>()?)
        };
        Ok(ways.into_iter().map(any).collect::<Result<_>>()?)
    }

    /// Each location that the thread can be at within the piece `part`, with what has run by then.
    fn stages(&self, part: &Part) -> Outcome<BTreeSet<(usize, Done)>> {
        let (piece, graph) = (&part.piece, &self.graphs[part.piece.thread]);
        let commands = &self.task.system.processes[piece.thread].commands;
        let oldest =
            |at: &usize| graph.configurations[*at].outstanding.first().map(|(node, _)| *node);
        let first = piece.vertices.first().map(|vertex| vertex.node);
        let starts = (0..graph.configurations.len())
            .filter(|at| if piece.from.is_some() { oldest(at) == first } else { *at == 0 });
        let (mut stages, mut waiting) =
            (BTreeSet::new(), Vec::from_iter(starts.map(|at| (at, Done::new()))));
        while let Some((location, done)) = waiting.pop() {
            self.proof.spend(1)?;
            let is_at_cut = piece.to.is_some() && done.len() == piece.vertices.len();
            if is_at_cut || !stages.insert((location, done.clone())) {
                continue;
            }
            for (position, command) in
                commands.iter().enumerate().filter(|(_, c)| c.from == location)
            {
                let vertex = self.vertex(piece.thread, position);
                let Some(at) = piece.vertices.iter().position(|own| *own == vertex) else {
                    continue;
                };
                let mut done: Done = done.iter().copied().chain([at]).collect();
                // The kernel drops a reflect that another can stand in for.
                let left = &graph.configurations[command.to].outstanding;
                let is_dropped = |at: &usize| {
                    let node = piece.vertices[*at].node;
                    graph.nodes[node].is(Class::Reflect)
                        && done.contains(&(at - 1))
                        && left.iter().all(|(own, _)| *own != node)
                };
                done.extend(Vec::from_iter((1..piece.vertices.len()).filter(is_dropped)));
                waiting.push((command.to, done));
            }
        }
        Ok(stages)
    }

    /// What holds of the graph at `hole` once the nodes in `done` have run.
    fn assertion(&self, hole: usize, done: &Done) -> Result<Term> {
        let is_over = |hole| match self.entry(hole).0.subject {
            Subject::Graph(part) => part.members.iter().all(|member| done.contains(member)),
            _ => false,
        };
        let in_turn = |&(first, rest): &(usize, usize)| {
            self.assertion(if is_over(first) { rest } else { first }, done)
        };
        let (goal, rule) = self.entry(hole);
        match rule {
            Rule::Sequence(first, rest) => in_turn(&(first, rest)),
            Rule::Parallel(left, right) | Rule::Compatible(left, right) => {
                Term::and([self.assertion(left, done)?, self.assertion(right, done)?])
            }
            Rule::Leaves(pairs) if is_over(hole) => {
                Term::or(pairs.iter().map(in_turn).collect::<Result<Vec<_>>>()?)
            }
            Rule::Leaves(pairs) => {
                let open = pairs.iter().filter(|(_, leaf)| !is_over(*leaf));
                Term::and(open.map(in_turn).collect::<Result<Vec<_>>>()?)
            }
            Rule::Invariant(invariant, _) => Ok(invariant),
            _ => Ok(if is_over(hole) { goal.post } else { goal.pre }),
        }
    }
}
