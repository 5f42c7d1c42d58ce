//! What a model gives the search: states, and the steps between them.

use std::hash::Hash;

use super::super::{Overflow, Progress, Value};

/// A step, as a search outside this crate names it. Instructions are counted in the order of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cue {
    /// A thread runs an instruction, or one of the two halves of it.
    Run(usize, usize),
    /// A thread writes to memory what is buffered for the variable that an instruction stores to.
    Reflect(usize, usize),
}

/// What a step does to the memory system. Each has a cell, and then a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Traffic {
    None,
    Loads(usize, Value),
    LoadsFromBuffer(usize, Value),
    /// It reads a message that is not the latest.
    LoadsOld(usize, Value),
    Buffers(usize, Value),
    Reflects(usize, Value),
    /// It is a reflect that finds nothing in the buffer.
    Idles,
    /// It sends a message, with a timestamp before those of so many others.
    Sends(usize, Value, usize),
}

pub(super) struct Step<'p, S> {
    pub(super) thread: usize,
    pub(super) instruction: usize,
    pub(super) progress: Progress<'p>,
    pub(super) traffic: Traffic,
    pub(super) state: S,
}

pub(super) trait Machine<'p> {
    type State: Clone + Eq + Hash;

    fn start(&self, cells: &[Value]) -> Self::State;

    /// Every step that can be taken. None is blocked.
    fn steps(&self, state: &Self::State) -> Result<Vec<Step<'p, Self::State>>, Overflow>;

    /// The value of each variable. For a shared one, that is what memory ends with if left alone.
    fn cells(state: &Self::State) -> &[Value];

    fn is_final(&self, state: &Self::State) -> bool;

    /// About how many values `state` holds.
    fn size(state: &Self::State) -> usize;
}
