//! Finds the branches and the functions that only compute.
//!
//! Such a branch matters only through what it assigns. So in `if (++spins > 99) { pause(); spins = 0; }`
//! the count cannot affect what the thread does, and a loop that backs off in this way still waits.

use std::collections::BTreeMap;
use std::ops::Range;

use super::{Chart, arity};
use crate::machine::{Code, FunctionId, Instruction};

/// Longer code is taken to do more than compute, and so is code with a deeper nest of calls.
const LENGTH: usize = 256;
const CALLS: usize = 4;

/// A conditional jump whose two ways meet again, with no loop, action or fault on either.
pub(super) struct Branch {
    /// Where they meet.
    pub end: usize,
    /// The slots that may differ there.
    pub assigned: Vec<usize>,
}

pub(super) struct Quiet<'a> {
    code: &'a Code,
    chart: &'a Chart,
    /// By [`FunctionId`].
    functions: Vec<bool>,
}

impl<'a> Quiet<'a> {
    pub(super) fn of(code: &'a Code, chart: &'a Chart) -> Quiet<'a> {
        let mut quiet = Quiet { code, chart, functions: vec![false; code.functions.len()] };
        for _ in 0..CALLS {
            let starts = code.functions.iter().map(|function| function.start);
            quiet.functions =
                starts.map(|start| start.is_some_and(|it| quiet.returns(it))).collect();
        }
        quiet
    }

    /// Whether the instruction at `counter` does no more than make values of its operands.
    pub(super) fn computes(&self, counter: usize) -> bool {
        use Instruction::{Apply, Call, Convert, Get, Pop, Push, Reserve, Set, Slide};
        let instructions = &self.code.instructions;
        match instructions[counter] {
            Push(_) | Reserve(_) | Get(_) | Set(_) | Pop | Slide(_) | Convert => true,
            Apply(operator) if operator.divides() => self.chart.predecessors[counter]
                .iter()
                .all(|it| matches!(instructions[*it], Push(1..))),
            Apply(operator) => !operator.shifts(),
            Call { function: FunctionId(index), .. } => self.functions[index as usize],
            _ => false,
        }
    }

    /// The quiet branches, by the positions of their jumps.
    pub(super) fn branches(&self) -> BTreeMap<usize, Branch> {
        let chart = self.chart;
        let branch = |start: usize| {
            let Instruction::JumpIfZero(_) = self.code.instructions[start] else { return None };
            let (ways, mut assigned) = (self.stretch(start)?, Vec::new());
            let mut lowest = chart.depths[ways.end]?;
            for counter in ways.clone() {
                let instruction = self.code.instructions[counter];
                let Some(depth) = chart.depths[counter] else { continue };
                lowest = lowest.min(depth - arity(instruction).0);
                if let Instruction::Set(slot) = instruction {
                    assigned.push(slot);
                }
            }
            assigned.extend(lowest..chart.depths[ways.end]?);
            Some((start, Branch { end: ways.end, assigned }))
        };
        (0..self.code.instructions.len()).filter_map(branch).collect()
    }

    /// Whether the function at `start` only computes, all the way to its return.
    fn returns(&self, start: usize) -> bool {
        let mut counter = start;
        while counter < start + LENGTH
            && let Some(stretch) = self.stretch(counter)
        {
            counter = stretch.end;
        }
        self.code.instructions.get(counter) == Some(&Instruction::Return)
    }

    /// The instructions from `start` to the next that every path from it passes, if they only
    /// compute and jump forwards.
    fn stretch(&self, start: usize) -> Option<Range<usize>> {
        let (mut counter, mut end) = (start, start + 1);
        while counter < end {
            match self.code.instructions.get(counter).filter(|_| end < start + LENGTH)? {
                Instruction::Jump(label) | Instruction::JumpIfZero(label) => {
                    end = end.max(Some(self.code.target(*label)).filter(|it| *it > counter)?);
                }
                _ if self.computes(counter) => {}
                _ => return None,
            }
            counter += 1;
        }
        (end < self.code.instructions.len()).then_some(start..end)
    }
}
