//! Tells loops such as `for (i = 0; i < n; i++)` from those that may never end.
//!
//! A wrong guess loses no execution: it only decides whether a long loop meets the bound on turns
//! or the limit on events.

use std::collections::BTreeSet;

use super::{Chart, Head};
use crate::machine::{Code, Instruction};
use crate::{Operator, Order};

pub(super) fn heads(code: &Code, chart: &Chart) -> Vec<Option<Head>> {
    let mut heads = vec![None; code.instructions.len()];
    let mut edges = chart.back_edges.clone();
    edges.sort_unstable();
    for edges in edges.chunk_by(|first, second| first.0 == second.0) {
        let head = edges[0].0;
        let body = body(chart, head, edges.iter().map(|&(_, source)| source).collect());
        let stepped: BTreeSet<_> = body.iter().filter_map(|&at| stepped_slot(code, at)).collect();
        let mut exits = body.iter().filter(|&&at| is_exit(code, &body, at));
        let counts = exits.any(|&at| slots_read_for(code, at).any(|slot| stepped.contains(&slot)));
        heads[head] = Some(if counts { Head::Counting } else { Head::Other });
    }
    heads
}

/// The instructions from which one of `pending` is reached without passing `head`.
fn body(chart: &Chart, head: usize, mut pending: Vec<usize>) -> BTreeSet<usize> {
    let mut body = BTreeSet::from([head]);
    while let Some(counter) = pending.pop() {
        if body.insert(counter) {
            pending.extend(&chart.predecessors[counter]);
        }
    }
    body
}

fn is_exit(code: &Code, body: &BTreeSet<usize>, counter: usize) -> bool {
    matches!(code.instructions[counter], Instruction::JumpIfZero(label)
        if !body.contains(&code.target(label)) || !body.contains(&(counter + 1)))
}

/// The slot that this instruction sets to a sum of its own value, or to a shift of it.
fn stepped_slot(code: &Code, counter: usize) -> Option<usize> {
    let Instruction::Set(slot) = code.instructions[counter] else { return None };
    let steps = |instruction| match instruction {
        Instruction::Apply(Operator::Add | Operator::Subtract) => true,
        Instruction::Apply(operator) => operator.shifts() || operator.divides(),
        _ => false,
    };
    let reads_itself = slots_read_for(code, counter).any(|read| read == slot);
    (reads_itself && computation_of(code, counter).any(steps)).then_some(slot)
}

fn slots_read_for(code: &Code, counter: usize) -> impl Iterator<Item = usize> + '_ {
    computation_of(code, counter).filter_map(|instruction| match instruction {
        Instruction::Get(slot) => Some(slot),
        _ => None,
    })
}

/// The instructions just before `counter` that compute its operand with no atomic and no call.
fn computation_of(code: &Code, counter: usize) -> impl Iterator<Item = Instruction> + '_ {
    use Instruction::{Apply, Convert, Get, Load, Pop, Push, Set, Slide};
    let before = &code.instructions[..counter];
    let mut wanted = 1_usize;
    before.iter().rev().copied().take_while(move |&instruction| {
        let is_pure = matches!(
            instruction,
            Push(_)
                | Get(_)
                | Set(_)
                | Pop
                | Slide(_)
                | Apply(_)
                | Convert
                | Load(Order::NonAtomic)
        );
        let (is_needed, (pops, pushes)) = (wanted > 0, super::arity(instruction));
        wanted = (wanted + pops).saturating_sub(pushes);
        is_pure && is_needed
    })
}
