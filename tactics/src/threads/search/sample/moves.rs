//! Running one command on one state.

use std::borrow::Cow;

use palisade_models::threads::Value;

use super::super::Move;
use super::super::machine::{Command, Machine};
use super::State;

/// How many ways to make the choices of one command are tried.
const WAYS: usize = 32;

/// The moves that `process` can make from `state`. Of those that make choices, there are only a few.
pub(in super::super) fn enabled(machine: &Machine, process: usize, state: &[Value]) -> Vec<Move> {
    let (own, mut moves) = (&machine.processes[process], Vec::new());
    for &position in &own.exits[machine.location(process, state)] {
        let command = &own.commands[position];
        let all =
            ways(machine, command).map(|choices| Move { process, command: position, choices });
        moves.extend(all.filter(|step| command.guard.holds(&point(step, state))));
    }
    moves
}

/// Values for the choices of `command`: 0, 1, and the other thresholds nearest to those.
fn ways<'m>(machine: &'m Machine, command: &'m Command) -> impl Iterator<Item = Box<[Value]>> + 'm {
    let (mut menu, count) = (Vec::new(), command.choices.len());
    if let Some(bits) = (WAYS.ilog2() as usize).checked_div(count) {
        menu.clone_from(&machine.thresholds);
        menu.sort_by_key(|value| value.saturating_mul(3).abs_diff(1));
        menu.truncate(1 << bits.max(1));
    }
    (0..menu.len().saturating_pow(count as u32).min(WAYS)).map(move |mut way| {
        let mut values = vec![0; if count > 0 { machine.choices } else { 0 }];
        for choice in &command.choices {
            (values[*choice], way) = (menu[way % menu.len()], way / menu.len());
        }
        values.into()
    })
}

pub(super) fn command<'m>(machine: &'m Machine, step: &Move) -> &'m Command {
    &machine.processes[step.process].commands[step.command]
}

/// `state`, and then the choices of `step`.
fn point<'s>(step: &Move, state: &'s [Value]) -> Cow<'s, [Value]> {
    if step.choices.is_empty() { state.into() } else { [state, &step.choices].concat().into() }
}

/// The state that `step` leads to.
pub(in super::super) fn after(machine: &Machine, step: &Move, state: &[Value]) -> State {
    let (mut next, point) = (State::from(state), point(step, state));
    for (target, value) in &command(machine, step).updates {
        next[*target] = value.value(&point);
    }
    next
}
