//! The parts of a command.

use palisade_kernel::lrg::{Command, LrgOp, guard_is};
use palisade_kernel::{Op, Result, Term};

/// The command that runs first, and what follows it.
pub(crate) fn split_first(command: &Term) -> (&Term, Option<&Term>) {
    match command.shape() {
        (Op::Lrg(LrgOp::Command(Command::Seq)), [head, rest]) => (head, Some(rest)),
        _ => (command, None),
    }
}

pub(crate) fn is(command: &Term, kind: Command) -> bool {
    *command.op() == kind.into()
}

/// `assertion && B` or `assertion && ¬B`.
pub(crate) fn tested(assertion: &Term, guard: &Term, value: bool) -> Result<Term> {
    Term::of(Op::And, [assertion, &guard_is(guard, value)?])
}
