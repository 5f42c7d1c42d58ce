//! Timestamp semantics (Abe, "Owicki–Gries logic for timestamp semantics", Fig. 6).
//!
//! Timestamps are dense, so a new message can go between any two. A position in a list serves as one.

use super::super::choice::Chooser;
use super::super::{Overflow, Progress, Value};
use super::code::Code;
use super::step::{Machine, Step, Traffic};

pub(super) struct Timestamps<'a, 'p>(pub(super) &'a Code<'p>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    /// The registers, and the latest message of each shared variable.
    cells: Vec<Value>,
    /// For each cell, the values of its messages in the order of their timestamps.
    messages: Vec<Vec<Value>>,
    /// For each cell and then each thread, the position of a message.
    clocks: Vec<Vec<usize>>,
    counters: Vec<usize>,
}

impl<'p> Timestamps<'_, 'p> {
    /// The step in which `thread` reads the message at `position`, or puts its own after it.
    fn step(
        &self,
        now: &State,
        thread: usize,
        position: usize,
        chooser: &mut Chooser,
    ) -> Result<Step<'p, State>, Overflow> {
        let (mut state, instruction) = (now.clone(), now.counters[thread]);
        let text = &self.0.threads[thread][instruction];
        let loaded = text.loads.map_or(0, |cell| now.messages[cell][position]);
        let (progress, stored) = self.0.run(thread, text, loaded, &mut state.cells, chooser)?;
        state.counters[thread] = text.successor(progress);
        let later = |cell: usize| now.messages[cell].len() - 1 - position;
        let mut traffic = Traffic::None;
        if let Some(cell) = text.loads {
            state.clocks[cell][thread] = position;
            traffic =
                if later(cell) == 0 { Traffic::Loads } else { Traffic::LoadsOld }(cell, loaded);
        }
        if let Some(cell) = text.stores {
            state.messages[cell].insert(position + 1, stored);
            state.clocks[cell].iter_mut().filter(|at| **at > position).for_each(|at| *at += 1);
            state.clocks[cell][thread] = position + 1;
            state.cells[cell] = state.messages[cell][now.messages[cell].len()];
            traffic = Traffic::Sends(cell, stored, later(cell));
        }
        Ok(Step { thread, instruction, progress, traffic, state })
    }
}

impl<'p> Machine<'p> for Timestamps<'_, 'p> {
    type State = State;

    fn start(&self, cells: &[Value]) -> State {
        let counters = vec![0; self.0.threads.len()];
        let messages = cells.iter().map(|first| vec![*first]).collect();
        State {
            cells: cells.to_vec(),
            messages,
            clocks: vec![counters.clone(); cells.len()],
            counters,
        }
    }

    fn steps(&self, state: &State) -> Result<Vec<Step<'p, State>>, Overflow> {
        let mut steps = Vec::new();
        for (thread, instructions) in self.0.threads.iter().enumerate() {
            let Some(text) = instructions.get(state.counters[thread]) else { continue };
            let ahead = |cell: usize| state.clocks[cell][thread]..state.messages[cell].len();
            for position in text.loads.or(text.stores).map_or(0..1, ahead).rev() {
                self.0.menu.each_way(|chooser| {
                    self.step(state, thread, position, chooser).map(|step| steps.push(step))
                })?;
            }
        }
        steps.retain(|step| step.progress != Progress::Blocked);
        Ok(steps)
    }

    fn cells(state: &State) -> &[Value] {
        &state.cells
    }

    fn is_final(&self, state: &State) -> bool {
        self.0.threads.iter().map(Vec::len).eq(state.counters.iter().copied())
    }

    fn size(state: &State) -> usize {
        state.messages.iter().map(|messages| 4 + messages.len() + state.counters.len()).sum()
    }
}
