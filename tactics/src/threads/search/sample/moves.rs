//! Running one command on one state.

use palisade_models::threads::Value;

use super::super::Move;
use super::super::machine::{Command, Machine};
use super::State;

/// The moves that `process` can make from `state`.
pub(super) fn enabled(machine: &Machine, process: usize, state: &[Value]) -> Vec<Move> {
    let own = &machine.processes[process];
    let exits = own.exits[machine.location(process, state)].iter();
    let open = exits.filter(|position| own.commands[**position].guard.holds(state));
    open.map(|&command| Move { process, command }).collect()
}

pub(super) fn command<'m>(machine: &'m Machine, step: &Move) -> &'m Command {
    &machine.processes[step.process].commands[step.command]
}

/// The state that `step` leads to.
pub(super) fn after(machine: &Machine, step: &Move, state: &[Value]) -> State {
    let mut next = State::from(state);
    for (target, value) in &command(machine, step).updates {
        next[*target] = value.value(state);
    }
    next
}
