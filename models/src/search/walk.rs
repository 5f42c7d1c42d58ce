//! A depth-first walk of one part of the search tree.

use std::ops::Range;

use super::State;
use super::choice::Choice;
use crate::graph::{EventId, ThreadId};
use crate::machine::Code;
use crate::{Limit, Model};

/// The index of the choice taken at each node, from the root down.
pub(super) type Path = Vec<u32>;

/// Larger graphs and longer computations count as more work, one unit for so many steps.
const STEPS_PER_UNIT: usize = 64;
/// How much memory a walk may spend on not running the same thread twice.
const REMEMBERED_WORDS: usize = 1 << 20;

/// A node on the way to the current one.
#[derive(Debug)]
struct Node {
    /// Which of the walk's states the node is in, and how many events that had.
    depth: usize,
    events: usize,
    thread: ThreadId,
    /// Where its choices start among the walk's.
    first: usize,
    untried: Range<usize>,
}

impl Node {
    fn taken(&self) -> u32 {
        (self.untried.start - self.first - 1) as u32
    }
}

/// An execution in which no thread can go on, or which is not worth going on with.
pub(crate) struct Leaf<'a> {
    pub state: &'a State,
    nodes: &'a [Node],
}

impl Leaf<'_> {
    pub(super) fn path(&self) -> impl Iterator<Item = u32> + '_ {
        self.nodes.iter().map(Node::taken)
    }
}

/// Where one step of a walk arrived.
pub(super) enum Arrival {
    Node,
    Leaf,
    /// A thread has stopped, and no execution below this node has it go on.
    DeadEnd,
    End,
}

pub(super) struct Walk<'a> {
    code: &'a Code,
    /// The states that nodes may still return to; those past `depth` are kept for their memory.
    states: Vec<State>,
    depth: usize,
    nodes: Vec<Node>,
    choices: Vec<Choice>,
    /// The walk covers the subtree at this path, and those of its later siblings.
    start: Path,
    pub work: u64,
}

impl<'a> Walk<'a> {
    pub(super) fn new(code: &'a Code, model: Model, start: Path) -> Self {
        let states = vec![State::new(code, model)];
        Self { code, states, depth: 0, nodes: Vec::new(), choices: Vec::new(), start, work: 0 }
    }

    /// A walk that has arrived at the leaf with this path.
    pub(super) fn to_leaf(code: &'a Code, model: Model, path: Path) -> Self {
        let mut walk = Self::new(code, model, path);
        let mut arrival = walk.arrive();
        while let Ok(Arrival::Node) = arrival {
            arrival = walk.step();
        }
        walk
    }

    /// Looks at the current node, and lists its choices.
    pub(super) fn arrive(&mut self) -> Result<Arrival, Limit> {
        if self.states[self.depth].remembered.get() > REMEMBERED_WORDS {
            self.states.iter().for_each(State::forget);
            self.states[self.depth].remembered.set(0);
        }
        let state = &self.states[self.depth];
        let Some(thread) = state.next_thread(self.code)? else {
            return Ok(Arrival::Leaf);
        };
        let first = self.choices.len();
        state.list_choices(self.code, thread, &mut self.choices);
        let events = state.graph.len();
        let untried = self.share(first..self.choices.len());
        self.nodes.push(Node { depth: self.depth, events, thread, first, untried });
        Ok(Arrival::Node)
    }

    /// Moves to the next consistent node in depth-first order.
    pub(super) fn step(&mut self) -> Result<Arrival, Limit> {
        while let Some(node) = self.nodes.last_mut() {
            let Some(index) = node.untried.next() else {
                self.choices.truncate(node.first);
                self.nodes.pop();
                continue;
            };
            self.depth = node.depth;
            self.states[self.depth].truncate(node.events);
            let thread = node.thread;
            if self.take(thread, self.choices[index]) {
                let is_dead_end = self.states[self.depth].is_stuck_for_good(thread);
                return if is_dead_end { Ok(Arrival::DeadEnd) } else { self.arrive() };
            }
        }
        Ok(Arrival::End)
    }

    pub(super) fn leaf(&self) -> Leaf<'_> {
        Leaf { state: &self.states[self.depth], nodes: &self.nodes }
    }

    pub(super) fn into_state(mut self) -> State {
        self.states.swap_remove(self.depth)
    }

    /// Whether all that this walk has left comes after the leaf at `path`.
    pub(super) fn is_past(&self, path: &[u32]) -> bool {
        let above = &self.nodes[..self.nodes.len().saturating_sub(1)];
        above.iter().map(Node::taken).gt(path.iter().copied())
    }

    /// Gives up the untried choices nearest to the root, which are likely the most work.
    pub(super) fn split(&mut self) -> Option<Path> {
        // The last node has yet to take a choice, and handing all of them on would get nowhere.
        let (_, above) = self.nodes.split_last_mut()?;
        let level = above.iter().position(|node| !node.untried.is_empty())?;
        let mut path: Path = above[..=level].iter().map(Node::taken).collect();
        path[level] += 1;
        above[level].untried.end = above[level].untried.start;
        Some(path)
    }

    /// Those of a new node's choices that belong to this walk.
    fn share(&self, all: Range<usize>) -> Range<usize> {
        match self.start.get(self.nodes.len()..).unwrap_or_default() {
            [] => all,
            [index] => all.start + *index as usize..all.end,
            [index, ..] => all.start + *index as usize..all.start + *index as usize + 1,
        }
    }

    /// Says whether the graph is still consistent.
    fn take(&mut self, thread: ThreadId, choice: Choice) -> bool {
        let state = &mut self.states[self.depth];
        self.work += 1 + (state.graph.len() / STEPS_PER_UNIT) as u64;
        match choice {
            Choice::Add(step) => {
                let before = state.thread(thread).instructions();
                let event = state.advance(self.code, thread, step);
                self.work +=
                    ((state.thread(thread).instructions() - before) / STEPS_PER_UNIT) as u64;
                !state.graph.closes_cycle(event)
            }
            Choice::Revisit(read) => {
                self.revisit(thread, read);
                true
            }
        }
    }

    fn revisit(&mut self, writer: ThreadId, read: EventId) {
        let depth = self.depth;
        if self.states.len() == depth + 1 {
            self.states.push(State::default());
        }
        let (above, below) = self.states.split_at_mut(depth + 1);
        below[0].become_revisit(&above[depth], writer, read);

        // As in a tail call, a state with nothing left to try gives up its place.
        let mut own_nodes = self.nodes.iter().rev().take_while(|node| node.depth == depth);
        if own_nodes.all(|node| node.untried.is_empty()) {
            self.states.swap(depth, depth + 1);
        } else {
            self.depth += 1;
        }
    }
}
