//! Local variables: the thread owns one for the length of its block.

use palisade_kernel::lrg::{LrgRule, Triple};
use palisade_kernel::{Name, Term};

use super::Executor;
use super::frame::advance_framed;
use super::join::Join;
use crate::goal::Outcome;
use crate::lrg::form::{is_emp, select, variable_name};
use crate::lrg::goal::{Failure, Goal};
use crate::lrg::shared::private_part;

/// Enters `block`, which starts `goal` and has the local variable `name`.
///
/// A private conjunct such as `true` may hold a global variable of that name, for all that its form
/// shows. The block is then run to its end without it, and it comes back as a frame.
pub(super) fn local<'a>(goal: &Goal<'a>, block: &Term, name: &Name) -> Outcome<Vec<Goal<'a>>> {
    let (triple, theory) = (goal.triple()?, goal.prover().theory());
    if let Ok(body) = theory.inside_local(&triple) {
        return Ok(vec![goal.reduce(LrgRule::Local, &[&goal.claim], &[], body)]);
    }
    let may_have = |it: &Term| variable_name(it).is_none() && !theory.lacks_variable(it, name);
    let frame = select(&private_part(goal)?.0, may_have)?;
    if is_emp(&frame) {
        return Err(Failure::LocalIsShared(name.clone()).into());
    }
    let alone = Triple { pre: triple.pre.without(&frame)?, command: block.clone(), ..triple };
    let (done, _) = Join::infer(goal, &alone, |start, _| Executor::TO_THE_END.run(start))?;
    advance_framed(goal, done)
}
