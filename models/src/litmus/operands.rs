//! Operands that C leaves unordered.
//!
//! When two operands both access memory, the left one runs in a thread of its own, which is joined
//! before the operator is applied. The graph knows such a thread for a part of its parent, so program
//! order is partial, as it is in herd7. Code is emitted as it is read, and whether an operand needs a
//! thread is known only after the next one. So a first reading makes a [`Plan`] for a second.

use std::collections::{BTreeMap, BTreeSet};

use super::Cause;
use super::lexer::Token;
use super::memory::{RESERVED, SCRATCH};
use super::parser::{Parsed, Parser};
use crate::machine::Instruction::{Compare, Get, Halt, Join, Load, Pop, Set, Spawn, Store, Update};
use crate::machine::{Instruction, Label};

/// Which operands get threads, by the positions of their tokens.
#[derive(Debug, Default)]
pub(super) struct Plan {
    /// How many of them start at each position.
    starts: BTreeMap<usize, usize>,
    /// Where the operand beside each of them starts.
    neighbours: BTreeSet<usize>,
}

impl Plan {
    pub(super) fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }
}

/// How much code of each kind has been emitted.
#[derive(Clone, Copy, Debug, Default)]
struct Effects {
    accesses: usize,
    assignments: usize,
}

#[derive(Debug, Default)]
pub(super) struct Operands {
    /// What this reading does.
    followed: Plan,
    /// What it finds that a reading should do.
    pub found: Plan,
    effects: Effects,
    /// For each operand whose thread is being emitted, where its parent goes on.
    open: Vec<Label>,
}

impl Operands {
    pub(super) fn following(plan: Plan) -> Self {
        Self { followed: plan, ..Self::default() }
    }

    pub(super) fn count(&mut self, instruction: Instruction) {
        match instruction {
            Load(_) | Store(_) | Update(..) | Compare { .. } => self.effects.accesses += 1,
            Set(slot) if slot >= RESERVED => self.effects.assignments += 1,
            _ => {}
        }
    }
}

/// The start of a left operand.
#[derive(Clone, Copy)]
pub(super) struct Start {
    position: usize,
    effects: Effects,
}

impl Parser<'_> {
    /// Notes that an operand starts at the next token, and starts the threads that begin there.
    pub(super) fn start_operand(&mut self) -> Start {
        for _ in 0..self.operands.followed.starts.remove(&self.position).unwrap_or(0) {
            let parent = self.code.label();
            self.emit(self.peek(), [Spawn { parent }]);
            self.operands.open.push(parent);
        }
        Start { position: self.position, effects: self.operands.effects }
    }

    /// Has `right` push its value on that of the operand since `left`, with no order between the two.
    pub(super) fn beside(
        &mut self,
        left: Start,
        operator: Token<'_>,
        right: impl FnOnce(&mut Self) -> Parsed,
    ) -> Parsed {
        let (position, middle) = (self.position, self.operands.effects);
        if self.operands.followed.neighbours.contains(&position)
            && let Some(parent) = self.operands.open.pop()
        {
            self.emit(operator, [Halt]);
            self.code.place(parent);
            right(self)?;
            self.emit(operator, [Set(SCRATCH[0]), Pop, Join, Get(SCRATCH[0])]);
            return Ok(());
        }
        right(self)?;
        let end = self.operands.effects;
        if left.effects.accesses < middle.accesses && middle.accesses < end.accesses {
            // A thread has its own copy of the registers, so what it assigned would be lost.
            if left.effects.assignments < middle.assignments {
                self.warnings.push(operator.error(Cause::Ordered));
            } else {
                *self.operands.found.starts.entry(left.position).or_default() += 1;
                self.operands.found.neighbours.insert(position);
            }
        }
        Ok(())
    }
}
