//! What one thread has left to do.

use super::{Kind, Statement};

/// The rest of each block that a thread is in, innermost last. The last starts with a step.
#[derive(Clone, Debug)]
pub(super) struct Agenda<'p>(Vec<(&'p [Statement], Block)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Block {
    Plain,
    /// The body of a loop, which stays at the head of the block around it.
    Turn,
    Scope,
}

impl<'p> Agenda<'p> {
    pub(super) fn new(body: &'p [Statement]) -> Self {
        let mut agenda = Agenda(vec![(body, Block::Plain)]);
        agenda.settle();
        agenda
    }

    /// What the thread runs next, unless it has ended.
    pub(super) fn next(&self) -> Option<&'p Statement> {
        self.0.last()?.0.first()
    }

    /// Goes past the next statement, by way of `branch`.
    pub(super) fn pass(&mut self, branch: &'p [Statement]) {
        self.drop_next();
        self.0.push((branch, Block::Plain));
        self.settle();
    }

    /// Starts a turn of the loop that comes next.
    pub(super) fn turn(&mut self, body: &'p [Statement]) {
        self.0.push((body, Block::Turn));
        self.settle();
    }

    /// Leaves the innermost loop or scope, and then so many `more`.
    pub(super) fn leave(&mut self, more: usize) {
        let exits =
            self.0.iter().enumerate().rev().filter(|(_, (_, block))| *block != Block::Plain);
        let outermost = exits.map(|(depth, (_, block))| (depth, *block)).nth(more);
        let (depth, block) = outermost.unwrap_or((0, Block::Plain));
        self.0.truncate(depth);
        if block == Block::Turn {
            self.drop_next();
        }
        self.settle();
    }

    fn drop_next(&mut self) {
        if let Some((rest, _)) = self.0.last_mut() {
            *rest = rest.get(1..).unwrap_or_default();
        }
    }

    /// Leaves the blocks that are over, and enters scopes, until a step comes next.
    fn settle(&mut self) {
        while let Some(&(rest, _)) = self.0.last() {
            match rest.first().map(|next| &next.kind) {
                None => drop(self.0.pop()),
                Some(Kind::Scope(body)) => {
                    self.drop_next();
                    self.0.push((body, Block::Scope));
                }
                Some(_) => return,
            }
        }
    }
}
