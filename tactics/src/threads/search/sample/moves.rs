//! Running one command on one state.

use std::borrow::Cow;
use std::collections::BTreeSet;

use palisade_models::threads::Value;

use super::super::Move;
use super::super::formula::Formula;
use super::super::linear::{Atom, Linear};
use super::super::machine::{Command, Machine};
use super::State;

/// An input is tried at every value from its least bound to its greatest, if they are this close.
const SPAN: Value = 32;

/// How many ways of choosing a command's inputs are tried.
const CHOICES: usize = 256;

/// The moves that `process` can make from `state`.
pub(super) fn enabled(machine: &Machine, process: usize, state: &[Value]) -> Vec<Move> {
    let own = &machine.processes[process];
    let mut moves = Vec::new();
    for &position in &own.exits[machine.location(process, state)] {
        let Command { guard, inputs, .. } = &own.commands[position];
        let mut choices = Vec::new();
        if inputs.is_empty() {
            choices.extend(guard.holds(state).then(Vec::new));
        } else {
            let open = guard.replaced(&|variable| state.get(variable).map(|v| Linear::from(*v)));
            choose(&open, inputs, &mut Vec::new(), &mut choices);
        }
        moves.extend(choices.into_iter().map(|inputs| Move { process, command: position, inputs }));
    }
    moves
}

/// Adds to `found` ways to extend `chosen` over `inputs` so that `guard` holds.
fn choose(guard: &Formula, inputs: &[usize], chosen: &mut Vec<Value>, found: &mut Vec<Vec<Value>>) {
    if guard.as_constant() == Some(false) || found.len() >= CHOICES {
        return;
    }
    let Some((&input, rest)) = inputs.split_first() else {
        return found.push(chosen.clone());
    };
    let mut values = BTreeSet::from([0, 1]);
    guard.each_literal(&mut |literal| match literal.parts[..] {
        [(Atom::Variable(variable), sign)] if variable == input => {
            let edge = literal.constant.saturating_mul(-sign);
            values.extend([edge.saturating_sub(1), edge, edge.saturating_add(1)]);
        }
        _ => {}
    });
    if let (Some(&low), Some(&high)) = (values.first(), values.last())
        && high.saturating_sub(low) <= SPAN
    {
        values.extend(low..high);
    }
    for value in values {
        chosen.push(value);
        choose(&guard.replaced(&|v| (v == input).then(|| value.into())), rest, chosen, found);
        chosen.pop();
    }
}

pub(super) fn command<'m>(machine: &'m Machine, step: &Move) -> &'m Command {
    &machine.processes[step.process].commands[step.command]
}

/// `state`, with the inputs of `step` in their places.
pub(super) fn point<'s>(machine: &Machine, step: &Move, state: &'s [Value]) -> Cow<'s, [Value]> {
    let mut point = Cow::Borrowed(state);
    for (&input, &value) in command(machine, step).inputs.iter().zip(&step.inputs) {
        let length = point.len().max(input + 1);
        point.to_mut().resize(length, 0);
        point.to_mut()[input] = value;
    }
    point
}

/// The state that `step` leads to.
pub(super) fn after(machine: &Machine, step: &Move, state: &[Value]) -> State {
    let (point, mut next) = (point(machine, step, state), State::from(state));
    for (target, value) in &command(machine, step).updates {
        next[*target] = value.value(&point);
    }
    next
}
