//! Program graphs (Abe and Maeda, "Concurrent program logic for relaxed memory consistency models
//! with dependencies across loop iterations", Fig. 4).
//!
//! Nothing overtakes a guard, so a graph is unfolded one branch at a time, as the guards run.

use std::collections::BTreeMap;

use super::super::choice::Chooser;
use super::super::{Kind, Overflow, Progress, Value};
use super::code::{Code, Instruction};
use super::dependency::{Node, Part, Table};
use super::step::{Machine, Step, Traffic};

pub(super) struct Graphs<'a, 'p>(pub(super) &'a Code<'p>, pub(super) &'a Table);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    cells: Vec<Value>,
    threads: Vec<Thread>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Thread {
    /// The nodes that are left, oldest first.
    nodes: Vec<(usize, Part)>,
    /// By cell.
    buffer: BTreeMap<usize, Value>,
    /// By instruction, what its first half has loaded.
    fetched: BTreeMap<usize, Value>,
}

impl Thread {
    /// Adds the nodes from the instruction `at` up to the next branch.
    fn unfold(&mut self, instructions: &[Instruction<'_>], mut at: usize) {
        while let Some(instruction) = instructions.get(at) {
            self.nodes.extend(instruction.parts().iter().map(|part| (at, *part)));
            if matches!(instruction.statement.kind, Kind::If(..) | Kind::While(..)) {
                return;
            }
            at = instruction.next;
        }
    }

    fn load(&self, cell: usize, cells: &[Value]) -> (Value, Traffic) {
        match self.buffer.get(&cell) {
            Some(value) => (*value, Traffic::LoadsFromBuffer(cell, *value)),
            None => (cells[cell], Traffic::Loads(cell, cells[cell])),
        }
    }
}

impl<'p> Graphs<'_, 'p> {
    /// Runs the node at `index` among those of `thread`.
    fn step(
        &self,
        now: &State,
        thread: usize,
        index: usize,
        chooser: &mut Chooser,
    ) -> Result<Step<'p, State>, Overflow> {
        let mut state = now.clone();
        let (own, cells) = (&mut state.threads[thread], &mut state.cells);
        let (instruction, part) = own.nodes.remove(index);
        let text = &self.0.threads[thread][instruction];
        let (current, load) = text.loads.map_or((0, Traffic::None), |cell| own.load(cell, cells));
        let (mut progress, mut traffic) = (Progress::Ran, load);
        match (part, text.stores) {
            (Part::Fetch, _) => drop(own.fetched.insert(instruction, current)),
            (Part::Reflect, Some(cell)) => {
                let buffered = own.buffer.remove(&cell);
                cells[cell] = buffered.unwrap_or(cells[cell]);
                traffic = buffered.map_or(Traffic::Idles, |value| Traffic::Reflects(cell, value));
            }
            _ => {
                let (fetched, stored) = (own.fetched.remove(&instruction), &mut 0);
                (progress, *stored) =
                    self.0.run(thread, text, fetched.unwrap_or(current), cells, chooser)?;
                if let Some(cell) = text.stores {
                    own.buffer.insert(cell, *stored);
                    traffic = Traffic::Buffers(cell, *stored);
                } else if progress == Progress::Blocked && fetched.is_some_and(|old| old != current)
                {
                    // An `await` that has loaded too soon loads again.
                    cells.clone_from(&now.cells);
                    own.nodes.insert(index, (instruction, part));
                    own.fetched.insert(instruction, current);
                    progress = Progress::Ran;
                } else if fetched.is_some() {
                    traffic = Traffic::None;
                }
                if let Progress::Tested(_) = progress {
                    own.unfold(&self.0.threads[thread], text.successor(progress));
                }
            }
        }
        Ok(Step { thread, instruction, progress, traffic, state })
    }
}

impl<'p> Machine<'p> for Graphs<'_, 'p> {
    type State = State;

    fn start(&self, cells: &[Value]) -> State {
        let mut threads = vec![Thread::default(); self.0.threads.len()];
        threads.iter_mut().zip(&self.0.threads).for_each(|(own, text)| own.unfold(text, 0));
        State { cells: cells.to_vec(), threads }
    }

    fn steps(&self, state: &State) -> Result<Vec<Step<'p, State>>, Overflow> {
        let mut steps = Vec::new();
        for (thread, (own, text)) in state.threads.iter().zip(&self.0.threads).enumerate() {
            let node = |&(at, part): &(usize, Part)| Node { instruction: &text[at], part };
            for (index, later) in own.nodes.iter().enumerate() {
                // Of two reflects of one store, it makes no difference which runs first.
                let holds_up =
                    |earlier| earlier == later || self.1.orders(&node(earlier), &node(later));
                if !own.nodes[..index].iter().rev().any(holds_up) {
                    self.0.menu.each_way(|chooser| {
                        self.step(state, thread, index, chooser).map(|step| steps.push(step))
                    })?;
                }
            }
        }
        steps.retain(|step| step.progress != Progress::Blocked);
        Ok(steps)
    }

    fn cells(state: &State) -> &[Value] {
        &state.cells
    }

    fn is_final(&self, state: &State) -> bool {
        state.threads.iter().all(|thread| thread.nodes.is_empty())
    }

    fn size(state: &State) -> usize {
        let own =
            |thread: &Thread| 6 + thread.nodes.len() + 18 * usize::from(!thread.buffer.is_empty());
        state.cells.len() + state.threads.iter().map(own).sum::<usize>()
    }
}
