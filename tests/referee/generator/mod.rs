//! Whole GPS+ programs, each with its protocols and a proof.
//!
//! Every family draws a correct program and then, at each choice, now and again slips. The proof is
//! always that of the correct program, so a faulty one is as near to provable as it can be.

mod buffering;
mod count;
mod counter;
mod dice;
mod lock;
mod message;
mod once;
mod sequence;
mod sharing;
mod signal;
mod writer;

use std::fmt;

use self::dice::Dice;

/// The name of the theorem about each program.
pub(crate) const THEOREM: &str = "is_correct";

#[derive(Clone, Copy, Debug)]
pub(crate) enum Family {
    Message,
    Relay,
    Broadcast,
    Lock,
    Counter,
    Once,
    Sharing,
    Sequence,
    Writer,
    Count,
    Buffering,
}

impl Family {
    /// Those that need only protocols and escrows.
    pub(crate) const BASIC: [Family; 6] =
        [Self::Message, Self::Relay, Self::Broadcast, Self::Lock, Self::Counter, Self::Once];
    /// Those that need the five devices.
    pub(crate) const DEVICES: [Family; 5] =
        [Self::Sharing, Self::Sequence, Self::Writer, Self::Count, Self::Buffering];

    pub(crate) fn generate(self, seed: u64) -> Program {
        let dice = &mut Dice::new(seed * Family::BASIC.len() as u64 + self as u64);
        match self {
            Family::Message => message::chain(dice, 1),
            Family::Relay => {
                let flags = dice.pick(&[2, 2, 3]);
                message::chain(dice, flags)
            }
            Family::Broadcast => message::broadcast(dice),
            Family::Lock => lock::program(dice),
            Family::Counter => counter::program(dice),
            Family::Once => once::program(dice),
            Family::Sharing => sharing::program(dice),
            Family::Sequence => sequence::program(dice),
            Family::Writer => writer::program(dice),
            Family::Count => count::program(dice),
            Family::Buffering => buffering::program(dice),
        }
    }
}

/// A script, in parts.
#[derive(Default)]
pub(crate) struct Program {
    declarations: Vec<String>,
    /// The statements of `main` that set up its cells.
    setup: Vec<String>,
    /// The bodies of the threads that `main` then forks.
    threads: Vec<String>,
    /// The rest of `main`.
    last: String,
    /// The tactics before `auto`.
    tactics: Vec<String>,
    pub(crate) promise: Promise,
}

impl Program {
    /// Allocates a plain cell that holds 0.
    fn plain(&mut self, cell: &str) {
        self.setup.push(format!("let {cell} = alloc(1); store({cell}, 0, na)"));
    }

    /// Allocates an atomic cell that holds 0, and is at `start`: a protocol and one of its states.
    fn atomic(&mut self, dice: &mut Dice, cell: &str, start: &str) {
        let order = dice.pick(dice::STORES);
        self.setup.push(format!("let {cell} = alloc(1); store({cell}, 0, {order})"));
        self.tactics.push(format!("init {start}"));
    }
}

impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "logic gps;\nuse tokens;\n{}\nfn main() {{", self.declarations.join("\n"))?;
        self.setup.iter().try_for_each(|statement| writeln!(f, "    {statement};"))?;
        self.threads.iter().try_for_each(|thread| writeln!(f, "    fork {{ {thread} }};"))?;
        writeln!(f, "    {}\n}}", self.last)?;
        writeln!(f, "theorem {THEOREM}: {{ true }} main() {{ {} }}", self.promise)?;
        writeln!(f, "by {{ {} }}", [&self.tactics[..], &["auto".into()]].concat().join("; "))
    }
}

/// A postcondition, which the referee can evaluate without the prover's help.
#[derive(Clone, Copy, Default)]
pub(crate) enum Promise {
    #[default]
    Nothing,
    Is(i64),
    AtLeast(i64),
    Below(i64),
    MultipleOf(i64),
}

impl Promise {
    pub(crate) fn holds(self, result: i64) -> bool {
        match self {
            Promise::Nothing => true,
            Promise::Is(value) => result == value,
            Promise::AtLeast(least) => result >= least,
            Promise::Below(bound) => result < bound,
            Promise::MultipleOf(factor) => result % factor == 0,
        }
    }
}

impl fmt::Display for Promise {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Promise::Nothing => write!(f, "true"),
            Promise::Is(value) => write!(f, "result == {value}"),
            Promise::AtLeast(least) => write!(f, "result >= {least}"),
            Promise::Below(bound) => write!(f, "result < {bound}"),
            Promise::MultipleOf(factor) => write!(f, "result % {factor} == 0"),
        }
    }
}
