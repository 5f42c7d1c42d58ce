//! What can be told of code without running it: where its loops are, and which slots matter there.

mod counters;
mod liveness;
mod quiet;

use smallvec::{SmallVec, smallvec};

use super::{Code, Instruction, Malformed};
use crate::Limit;
use liveness::Slots;

/// An instruction through which a loop goes round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Head {
    /// The loop steps a counter and tests it, so it is likely to end by itself.
    Counting,
    Other,
}

#[derive(Debug)]
pub(super) struct Flow {
    heads: Vec<Option<Head>>,
    /// Before each instruction, the slots whose values can affect what the thread does.
    live: Vec<Slots>,
    /// Whether the code has both a compare-exchange and a loop.
    pub may_retry: bool,
}

impl Flow {
    pub(super) fn of(code: &Code) -> Result<Self, Malformed> {
        let chart = Chart::of(code)?;
        let compares = code.instructions.iter().any(|it| matches!(it, Instruction::Compare { .. }));
        let may_retry = compares && !chart.back_edges.is_empty();
        Ok(Self {
            heads: counters::heads(code, &chart),
            live: liveness::of(code, &chart),
            may_retry,
        })
    }

    pub(super) fn head(&self, counter: usize) -> Option<Head> {
        self.heads[counter]
    }

    pub(super) fn is_live(&self, counter: usize, slot: usize) -> bool {
        self.live[counter].contains(slot)
    }
}

/// The graph of control flow.
struct Chart {
    /// How many slots the call has before each instruction that can be reached.
    depths: Vec<Option<usize>>,
    predecessors: Vec<SmallVec<[usize; 2]>>,
    /// The edges that close a cycle in a depth-first walk, each as its target and its source.
    back_edges: Vec<(usize, usize)>,
}

impl Chart {
    fn of(code: &Code) -> Result<Self, Malformed> {
        let size = code.instructions.len();
        let mut chart = Self {
            depths: vec![None; size],
            predecessors: vec![SmallVec::new(); size],
            back_edges: Vec::new(),
        };
        let functions = code.functions.iter().filter_map(|it| Some((it.start?, it.parameters)));
        let entries = code.entries.iter().map(|it| (code.target(it.start), it.slots.len()));
        let mut is_on_path = vec![false; size];
        for (start, depth) in functions.chain(entries) {
            chart.walk(code, start, depth, &mut is_on_path)?;
        }
        Ok(chart)
    }

    fn walk(
        &mut self,
        code: &Code,
        start: usize,
        depth: usize,
        is_on_path: &mut [bool],
    ) -> Result<(), Malformed> {
        let mut path = vec![(None, smallvec![(start, depth)])];
        while let Some((from, edges)) = path.last_mut() {
            let (from, edge): (Option<usize>, _) = (*from, Edges::pop(edges));
            let Some((to, depth)) = edge else {
                from.inspect(|&from| is_on_path[from] = false);
                path.pop();
                continue;
            };
            let malformed = |reason| {
                let span = code.annotations.get(from.unwrap_or(to)).and_then(|it| it.span);
                Malformed::Code { reason, span }
            };
            let known = *self.depths.get(to).ok_or_else(|| malformed("it runs past its end"))?;
            self.predecessors[to].extend(from);
            match known {
                Some(known) if known != depth => {
                    return Err(malformed("two paths meet with stacks of different depths"));
                }
                Some(_) => {
                    self.back_edges.extend(from.filter(|_| is_on_path[to]).map(|it| (to, it)))
                }
                None => {
                    Limit::Variables.check(depth)?;
                    (self.depths[to], is_on_path[to]) = (Some(depth), true);
                    let edges = successors(code, to, depth);
                    path.push((Some(to), edges.ok_or_else(|| malformed("a slot is missing"))?));
                }
            }
        }
        Ok(())
    }
}

/// Instructions that may come next, each with its depth.
type Edges = SmallVec<[(usize, usize); 2]>;

/// Nothing, if the instruction needs more than `depth` slots.
fn successors(code: &Code, counter: usize, depth: usize) -> Option<Edges> {
    let instruction = code.instructions[counter];
    let (pops, pushes) = arity(instruction);
    let (next, after) = (counter + 1, depth.checked_sub(pops)?.saturating_add(pushes));
    Some(match instruction {
        Instruction::Get(slot) | Instruction::Set(slot) if slot >= depth => return None,
        Instruction::Jump(label) => smallvec![(code.target(label), after)],
        Instruction::JumpIfZero(label) => smallvec![(code.target(label), after), (next, after)],
        Instruction::Fork { parent } | Instruction::Spawn { parent } => {
            smallvec![(code.target(parent), after), (next, depth)]
        }
        Instruction::Return | Instruction::Halt | Instruction::Fail | Instruction::Exit => {
            Edges::new()
        }
        _ => smallvec![(next, after)],
    })
}

/// How many values an instruction pops, and how many it pushes.
fn arity(instruction: Instruction) -> (usize, usize) {
    use Instruction::*;
    match instruction {
        Jump(_) | EnterLoop | CountTurn | LeaveLoop | Fail | Exit => (0, 0),
        Push(_) | Get(_) | Fence(_) | ThreadLocal(_) | Fork { .. } | Spawn { .. } => (0, 1),
        CurrentThread | Choose(_) | Reorder(_) | WakeEarly => (0, 1),
        Reserve(count) => (0, count),
        Pop | JumpIfZero(_) | Return | Halt => (1, 0),
        Set(_) | Convert | Load(_) | Peek | Allocate(_) | Free | EndLocal | Join => (1, 1),
        Lock | TryLock | Unlock | Assert | Assume => (1, 1),
        Apply(_) | Store(_) | Update(..) => (2, 1),
        Copy | Fill => (3, 1),
        Compare { .. } => (3, 2),
        Call { arguments, .. } => (arguments, 1),
        Slide(count) | CallPointer { arguments: count } => (count + 1, 1),
    }
}
