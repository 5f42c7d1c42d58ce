//! Which slots can still affect what a thread does.
//!
//! A value that only feeds dead values is dead too, so a count of spins that nothing reads does not
//! keep its loop from waiting.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::quiet::{Branch, Quiet};
use super::{Chart, arity, successors};
use crate::machine::{Code, Instruction};

#[derive(Clone, Debug, Default)]
pub(super) struct Slots(SmallVec<[u64; 2]>);

impl Slots {
    pub(super) fn contains(&self, slot: usize) -> bool {
        self.0.get(slot / 64).is_some_and(|word| word >> (slot % 64) & 1 == 1)
    }

    fn insert(&mut self, slot: usize) {
        self.0.resize(self.0.len().max(slot / 64 + 1), 0);
        self.0[slot / 64] |= 1 << (slot % 64);
    }

    /// Says whether `slot` was a member.
    fn remove(&mut self, slot: usize) -> bool {
        let was_member = self.contains(slot);
        if was_member {
            self.0[slot / 64] ^= 1 << (slot % 64);
        }
        was_member
    }

    /// Says whether anything is new.
    fn include(&mut self, other: &Self) -> bool {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        let unite =
            |(word, other): (&mut u64, &u64)| std::mem::replace(word, *word | other) != *word;
        self.0.iter_mut().zip(&other.0).map(unite).filter(|&grew| grew).count() > 0
    }
}

/// The slots that are live before each instruction.
pub(super) fn of(code: &Code, chart: &Chart) -> Vec<Slots> {
    let mut live = vec![Slots::default(); code.instructions.len()];
    let mut pending: Vec<usize> = (0..live.len()).collect();
    let quiet = Quiet::of(code, chart);
    let (branches, mut meeting) = (quiet.branches(), BTreeMap::<usize, Vec<usize>>::new());
    branches.iter().for_each(|(jump, branch)| meeting.entry(branch.end).or_default().push(*jump));
    while let Some(counter) = pending.pop() {
        let Some(depth) = chart.depths[counter] else { continue };
        let mut slots = Slots::default();
        for (next, _) in successors(code, counter, depth).unwrap_or_default() {
            slots.include(&live[next]);
        }
        let matters = |it: &Branch| it.assigned.iter().any(|slot| live[it.end].contains(*slot));
        if branches.get(&counter).is_none_or(matters) {
            step_back(&mut slots, code.instructions[counter], quiet.computes(counter), depth);
        }
        if live[counter].include(&slots) {
            pending.extend(&chart.predecessors[counter]);
            pending.extend(meeting.get(&counter).into_iter().flatten());
        }
    }
    live
}

/// Turns what is live after `instruction` into what is live before it.
fn step_back(live: &mut Slots, instruction: Instruction, only_computes: bool, depth: usize) {
    let mut copy = |from: usize, to: usize| {
        if live.remove(to) {
            live.insert(from);
        }
    };
    match instruction {
        Instruction::Pop | Instruction::Convert => {}
        Instruction::Get(slot) => copy(slot, depth),
        Instruction::Set(slot) => copy(depth - 1, slot),
        Instruction::Slide(count) => copy(depth - 1, depth - 1 - count),
        _ => {
            let (pops, pushes) = arity(instruction);
            let results = depth - pops..depth - pops + pushes;
            if results.filter(|result| live.remove(*result)).count() > 0 || !only_computes {
                (depth - pops..depth).for_each(|operand| live.insert(operand));
            }
        }
    }
}
