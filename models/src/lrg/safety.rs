//! The meaning of a triple: the paper's Definitions 6.3 and 6.5.

use rustc_hash::FxHashSet;

use super::process::Machine;
use super::{Action, Allocator, Assertion, Command, Process, TooLarge, Universe};

impl Universe {
    /// The states in which `command` can end, from one of `pre`, while the environment does `rely ** Id`.
    ///
    /// It is `None` if the command can abort, or can take a step outside `guarantee ** True`. So the
    /// triple holds just when the result is a subset of the postcondition. With `Emp` for both
    /// actions, that is Definition 6.1. A run that leaves the universe is [`TooLarge::States`].
    pub fn outcomes(
        &self,
        rely: &Action,
        guarantee: &Action,
        pre: &Assertion,
        command: &Command,
    ) -> Result<Option<Assertion>, TooLarge> {
        let machine = Machine::new(Allocator::UpTo(self.last_address()));
        let environment = self.beside(rely, &self.same(&self.everything()));
        let mut waiting: Vec<_> = pre.iter().map(|state| (Process::new(command), *state)).collect();
        let (mut finals, mut seen) = (Assertion::new(), FxHashSet::default());
        while let Some((process, before)) = waiting.pop() {
            if !seen.insert((process.clone(), before)) {
                continue;
            }
            for step in machine.steps(&process, &self.states()[before], 0)? {
                let Ok((rest, state)) = step.outcome else { return Ok(None) };
                let after = self.position(&state).ok_or(TooLarge::States)?;
                if !self.includes(guarantee, before, after) {
                    return Ok(None);
                }
                waiting.push((rest, after));
            }
            waiting.extend(
                environment
                    .range((before, 0)..(before + 1, 0))
                    .map(|(_, after)| (process.clone(), *after)),
            );
            finals.extend(process.is_done().then_some(before));
        }
        Ok(Some(finals))
    }
}
