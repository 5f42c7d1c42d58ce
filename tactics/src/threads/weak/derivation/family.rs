//! A thread's family of graphs, cut into finitely many finite pieces.
//!
//! Each loop is cut at a fence that all its turns pass, or else at its test. If all that comes before
//! a cut is ordered before it, every graph of the family is a sequential composition of pieces.

use std::collections::BTreeSet;
use std::rc::Rc;

use palisade_kernel::threads::graph::{Class, Node};
use palisade_kernel::threads::{Point, Statement};

use super::Derivation;
use crate::goal::{Outcome, Stuck};
use crate::quote::quote;

/// How many pieces a thread may have, and how many nodes each.
const PIECES: usize = 256;
const NODES: usize = 200;

/// A node of a thread, and for the test of a branch, whether it holds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Vertex {
    pub(super) node: usize,
    pub(super) holds: Option<bool>,
}

/// The graph of one way from the start or a cut, to the next cut or the end.
pub(super) struct Piece {
    pub(super) thread: usize,
    /// The points of those cuts.
    pub(super) from: Option<usize>,
    pub(super) to: Option<usize>,
    pub(super) vertices: Vec<Vertex>,
    /// For each vertex, those with a path to it.
    ancestors: Vec<BTreeSet<usize>>,
}

/// A full subgraph of a piece.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) piece: Rc<Piece>,
    /// Positions among its vertices, in order.
    pub(super) members: Vec<usize>,
}

impl Part {
    pub(super) fn whole(piece: Piece) -> Part {
        Part { members: (0..piece.vertices.len()).collect(), piece: Rc::new(piece) }
    }

    pub(super) fn precedes(&self, earlier: usize, later: usize) -> bool {
        self.piece.ancestors[later].contains(&earlier)
    }

    /// The members that are `chosen`, and the others.
    pub(super) fn divided(&self, chosen: impl Fn(usize) -> bool) -> [Part; 2] {
        let halves: (Vec<_>, _) = self.members.iter().partition(|member| chosen(**member));
        <[_; 2]>::from(halves).map(|members| Part { piece: self.piece.clone(), members })
    }

    /// Whether the first `count` members all come before all the others.
    pub(super) fn is_sequence(&self, count: usize) -> bool {
        let halves = self.members.split_at_checked(count);
        halves.is_some_and(|(first, rest)| {
            first.iter().all(|a| rest.iter().all(|b| self.precedes(*a, *b)))
        })
    }

    /// The members that edges join to the first, either way round.
    pub(super) fn first_component(&self) -> BTreeSet<usize> {
        let (mut joined, mut waiting) = (BTreeSet::new(), Vec::from_iter(self.members.first()));
        while let Some(&at) = waiting.pop() {
            if joined.insert(at) {
                waiting.extend(
                    self.members
                        .iter()
                        .filter(|b| self.precedes(at, **b) || self.precedes(**b, at)),
                );
            }
        }
        joined
    }
}

pub(super) fn is_branch(point: &Point) -> bool {
    matches!(Statement::of(&point.statement), Some(Statement::If | Statement::While))
}

impl Derivation<'_> {
    /// The point at which each loop of `thread` is cut.
    pub(super) fn cuts(&self, thread: usize) -> Vec<usize> {
        let points = &self.task.threads[thread].points;
        let is = |at: usize, kind| Statement::of(&points[at].statement) == Some(kind);
        // The points that a turn of the loop at `head` can get to without passing `barred`.
        let turn = |head: usize, barred: Option<usize>| {
            let (mut reached, mut waiting) = (BTreeSet::new(), vec![points[head].next]);
            while let Some(at) = waiting.pop() {
                if Some(at) != barred && reached.insert(at) && at != head {
                    let ways = [points[at].next, points[at].otherwise];
                    waiting.extend(ways.into_iter().filter(|next| *next < points.len()));
                }
            }
            reached
        };
        let cut = |head: usize| {
            let mut fences = turn(head, None).into_iter().filter(|at| is(*at, Statement::Fence));
            fences.find(|fence| !turn(head, Some(*fence)).contains(&head)).unwrap_or(head)
        };
        (0..points.len()).filter(|at| is(*at, Statement::While)).map(cut).collect()
    }

    /// The pieces from the start and then from each of `cuts`. A test holds before it fails.
    pub(super) fn cut(&self, thread: usize, cuts: &[usize]) -> Outcome<Vec<Piece>> {
        let (points, mut pieces) = (&self.task.threads[thread].points, Vec::new());
        let starts = cuts.iter().rev().map(|cut| (Some(*cut), *cut, Vec::new()));
        let mut waiting = Vec::from_iter(starts.chain([(None, 0, Vec::new())]));
        while let Some((from, at, vertices)) = waiting.pop() {
            if pieces.len() > PIECES || vertices.len() > NODES {
                return Err(Stuck::misuse(
                    "this thread is too large to cut up: use `L-LN with INVARIANT`, or `infer`",
                ));
            }
            let is_cut = cuts.contains(&at) && (from.is_none() || !vertices.is_empty());
            let Some(point) = points.get(at).filter(|_| !is_cut) else {
                pieces.push(self.piece(thread, from, is_cut.then_some(at), vertices)?);
                continue;
            };
            let ways = [(point.otherwise, false), (point.next, true)];
            for &(next, holds) in &ways[usize::from(!is_branch(point))..] {
                let own = self.vertices(thread, at).filter(|vertex| vertex.holds != Some(!holds));
                waiting.push((from, next, vertices.iter().copied().chain(own).collect()));
            }
        }
        Ok(pieces)
    }

    /// The vertices that can come from `point`.
    pub(super) fn vertices(&self, thread: usize, point: usize) -> impl Iterator<Item = Vertex> {
        let branches = is_branch(&self.task.threads[thread].points[point]);
        let own = self.graphs[thread]
            .nodes
            .iter()
            .enumerate()
            .filter(move |(_, node)| node.point == point);
        own.flat_map(move |(node, text): (usize, &Node)| {
            let ways: &[_] = if branches && text.is(Class::Guard) {
                &[Some(true), Some(false)]
            } else {
                &[None]
            };
            ways.iter().map(move |&holds| Vertex { node, holds })
        })
    }

    pub(super) fn piece(
        &self,
        thread: usize,
        from: Option<usize>,
        to: Option<usize>,
        vertices: Vec<Vertex>,
    ) -> Outcome<Piece> {
        let node = |vertex: &Vertex| &self.graphs[thread].nodes[vertex.node];
        let next = to.and_then(|cut| self.vertices(thread, cut).next());
        let mut ancestors: Vec<BTreeSet<usize>> = Vec::new();
        for later in vertices.iter().chain(&next) {
            let sources = (0..ancestors.len())
                .filter(|at| node(&vertices[*at]).orders(node(later), &self.table));
            ancestors
                .push(sources.flat_map(|at| ancestors[at].iter().copied().chain([at])).collect());
        }
        let piece = Piece { thread, from, to, vertices, ancestors };
        let (count, starts_at_cut) = (piece.vertices.len(), from.is_some());
        let crosses = |at: &usize| {
            (to.is_some() && !piece.ancestors[count].contains(at))
                || (starts_at_cut && *at > 0 && !piece.ancestors[*at].contains(&0))
        };
        match (0..count).find(crosses) {
            None => Ok(piece),
            Some(at) => Err(Stuck::misuse(format!(
                "`{}` is not ordered with the place where a loop is cut, so the turns are not in \
                 sequence: use `L-LN with INVARIANT`",
                self.label(&piece, at)
            ))),
        }
    }

    /// What to call a vertex.
    pub(super) fn label(&self, piece: &Piece, at: usize) -> String {
        let Vertex { node, holds } = piece.vertices[at];
        let (node, text) = (&self.graphs[piece.thread].nodes[node], &self.place(piece, at).text);
        let variable = node.variable.as_ref().map(quote).unwrap_or_default();
        match holds {
            Some(holds) => format!("{text}: {holds}"),
            None if node.is(Class::Reflect) => format!("reflect {variable}"),
            None if node.is(Class::Load) && node.carrier.is_some() => format!("load {variable}"),
            None => text.to_string(),
        }
    }

    /// The vertex that a command of `thread` runs. A branch has two commands, the first for `true`.
    pub(super) fn vertex(&self, thread: usize, command: usize) -> Vertex {
        let (graph, commands) =
            (&self.graphs[thread], &self.task.system.processes[thread].commands);
        let node = graph.runs[command];
        let is_test = graph.nodes[node].is(Class::Guard)
            && is_branch(&self.task.threads[thread].points[graph.nodes[node].point]);
        let is_second = command > 0
            && graph.runs[command - 1] == node
            && commands[command - 1].from == commands[command].from;
        Vertex { node, holds: is_test.then_some(!is_second) }
    }
}
