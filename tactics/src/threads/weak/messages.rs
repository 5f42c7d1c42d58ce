//! What §4.2 of the timestamp paper takes for granted about messages, as an invariant.

use std::collections::BTreeSet;

use palisade_kernel::threads::timestamps::{Memory, Message};
use palisade_kernel::threads::{Command, Process};
use palisade_kernel::{Op, Result, Term};

use super::super::task::Task;
use crate::arithmetic::{self, Unproved};

/// How many values of one store are told apart.
const VALUES: usize = 32;

impl Task<'_> {
    /// `asserted`, with what ties each message to the progress of the threads and to its values.
    pub(super) fn with_messages(&self, asserted: Term, memory: &Memory) -> Result<Term> {
        let mut facts = vec![asserted, memory.ranks()?];
        for message in &memory.messages {
            facts.push(self.progress(message, memory)?);
        }
        let known = Term::and(facts.clone())?;
        for (reader, process) in self.system.processes.iter().enumerate() {
            for load in &process.commands {
                facts.extend(
                    source(reader, load, memory)
                        .map(|m| self.offer(m, process, load, &known))
                        .transpose()?,
                );
            }
        }
        Term::and(facts)
    }

    /// A message is sent when its thread passes the store, and then that thread's clock has seen it.
    fn progress(&self, message: &Message, memory: &Memory) -> Result<Term> {
        let Message { thread, point, variable, stamp, value, .. } = message;
        let (process, is_sent) = (&self.system.processes[*thread], message.is_sent()?);
        let mut after = closure(*point, process.commands.iter().map(|c| (c.from, c.to)));
        after.remove(point);
        let others = process.commands.iter().filter(|command| command.from != *point);
        let unsent = closure(0, others.map(|command| (command.from, command.to)));
        let mut then = vec![among(process, &after)?];
        for own in
            memory.observers.iter().filter(|o| o.thread == *thread && o.variable == *variable)
        {
            then.push(Term::of(Op::Le, [stamp, &own.clock])?);
        }
        let later = process.commands.iter().filter(|command| after.contains(&command.from));
        let changed: BTreeSet<&Term> = later.flat_map(|command| command.updates.keys()).collect();
        if let Some(stored) =
            self.stored(message).filter(|e| !e.subterms(|_| true).any(|v| changed.contains(v)))
        {
            then.push(value.equals(stored)?);
        }
        Term::and([
            is_sent.implies(&Term::and(then)?)?,
            Term::or([is_sent, among(process, &unsent)?])?,
        ])
    }

    fn stored(&self, message: &Message) -> Option<&Term> {
        let mut commands = self.system.processes[message.thread].commands.iter();
        commands.find_map(|command| command.updates.get(&message.value))
    }

    /// While `reader` can still come to `load`, the message has a value that `known` lets it have.
    ///
    /// These are the paper's values of `e` under the store's precondition and an earlier one of the load.
    fn offer(
        &self,
        message: &Message,
        reader: &Process,
        load: &Command,
        known: &Term,
    ) -> Result<Term> {
        let Some(stored) = self.stored(message) else { return Term::bool(true) };
        let before =
            among(reader, &closure(load.from, reader.commands.iter().map(|c| (c.to, c.from))))?;
        let value = self.setting.prover.fresh("value", stored.sort().clone())?;
        let at_store = self.system.processes[message.thread].at(message.point)?;
        let given = [known.clone(), before.clone(), at_store, value.equals(stored)?];
        let mut found: Vec<Term> = Vec::new();
        let one_of = |term: &Term, found: &[Term]| {
            Term::or(found.iter().map(|n| term.equals(n)).collect::<Result<Vec<_>>>()?)
        };
        while found.len() <= VALUES {
            let model =
                match arithmetic::decide(self.setting.prover, &given, &one_of(&value, &found)?) {
                    Ok(()) => {
                        return Term::and([message.is_sent()?, before])?
                            .implies(&one_of(&message.value, &found)?);
                    }
                    Err(Unproved::False(model)) => model,
                    Err(_) => break,
                };
            let Some((_, number)) = model.values().iter().find(|(atom, _)| *atom == value) else {
                break;
            };
            found.push(number.clone());
        }
        Term::bool(true)
    }
}

/// The message of another thread that `command` of the thread `reader` loads.
pub(super) fn source<'m>(
    reader: usize,
    command: &Command,
    memory: &'m Memory,
) -> Option<&'m Message> {
    let clocks = memory.observers.iter().filter(|observer| observer.thread == reader);
    let stamp = clocks.filter_map(|observer| command.updates.get(&observer.clock)).next()?;
    memory.messages.iter().find(|message| message.stamp == *stamp && message.thread != reader)
}

/// The locations that `edges` lead to from `start`, in any number of steps.
fn closure(start: usize, edges: impl Iterator<Item = (usize, usize)>) -> BTreeSet<usize> {
    let edges: BTreeSet<(usize, usize)> = edges.collect();
    let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
    while let Some(from) = waiting.pop() {
        if reached.insert(from) {
            waiting.extend(edges.range((from, 0)..(from + 1, 0)).map(|(_, to)| to));
        }
    }
    reached
}

fn among(process: &Process, locations: &BTreeSet<usize>) -> Result<Term> {
    Term::or(locations.iter().map(|at| process.at(*at)).collect::<Result<Vec<_>>>()?)
}
