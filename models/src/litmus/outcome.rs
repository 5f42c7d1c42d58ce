//! The answer to a litmus test, in herd7's words.

use std::fmt::{self, Write};

use super::memory::BOUND;
use super::proposition::{Place, Quantifier};
use super::states::FinalState;
use super::tally::{Counts, Example, Tally, fault};
use super::{ExploreError, Test};
use crate::execution::{Focus, Names};
use crate::machine::{Code, Fault, Stop};
use crate::search::{self, State, Witnesses};
use crate::{Coverage, Execution, Model, Options};

/// What the executions of a test do. It displays as herd7's output, without `Time` and `Hash`.
#[derive(Debug)]
pub struct Outcome {
    test: Test,
    model: Model,
    coverage: Coverage,
    counts: Counts,
    states: Vec<FinalState>,
    examples: Witnesses<Example>,
}

impl Test {
    /// Visits every execution of the test.
    pub fn explore(&self, options: &Options<'_>) -> Result<Outcome, ExploreError> {
        let mut test = self.clone();
        let bound = options.loop_bound.unwrap_or(test.code.loop_bound);
        let bound = i32::try_from(bound).unwrap_or(i32::MAX);
        test.code.entries.iter_mut().for_each(|entry| entry.slots[BOUND] = bound.into());
        let explored =
            search::explore(&test.code, options, || Tally::new(&test.code, &test.question))?;
        let Tally { counts, states, examples, .. } = explored.observer;
        let (model, coverage, states) = (options.model, explored.coverage, states.into_sorted());
        let outcome = Outcome { test, model, coverage, counts, states, examples };
        let error = outcome
            .replay(Example::Fault)
            .and_then(|state| explain_fault(&outcome.test.code, &state));
        error.map_or(Ok(outcome), Err)
    }
}

fn explain_fault(code: &Code, state: &State) -> Option<ExploreError> {
    let (thread, stop) = fault(state)?;
    let title = match stop {
        Stop::Cut(reason) => reason.to_string(),
        Stop::Fault(Fault::BadAddress(address)) => {
            format!(
                "access to `{}`, which is not a variable",
                Names::new(code, &state.graph).cell(address)
            )
        }
        _ => unreachable!("a litmus test has no waits, assertions or uninitialised cells"),
    };
    let execution = Box::new(Execution::new(code, state, title, Focus::Ending(thread)));
    Some(ExploreError::Fault { line: state.thread(thread).line(), execution })
}

impl Outcome {
    /// How many executions ran to their end and passed the filter.
    pub fn executions(&self) -> u64 {
        self.counts.satisfying + self.counts.breaking
    }

    /// Whether a loop reached the bound, so that final states may be missing.
    pub fn was_cut(&self) -> bool {
        self.counts.cut > 0
    }

    /// Whether a complete execution has a data race, which makes herd7's verdict `Undef`.
    pub fn is_undefined(&self) -> bool {
        self.examples.get(&Example::Race).is_some()
    }

    /// Whether the budget sufficed. If not, the output covers only some of the executions.
    pub fn coverage(&self) -> Coverage {
        self.coverage
    }

    /// An execution with a data race, if there is one. It may be one that the loop bound cut.
    pub fn race(&self) -> Option<Execution> {
        let state = self.replay(Example::Race).or_else(|| self.replay(Example::RaceBeforeCut))?;
        let (code, graph) = (&self.test.code, &state.graph);
        let pair = graph.races().next()?;
        let cell = Names::new(code, graph).cell(graph[graph[pair[0]].location()?].address);
        Some(Execution::new(code, &state, format!("data race on `{cell}`"), Focus::Race(pair)))
    }

    /// An execution that satisfies the condition of an `exists` or `~exists`, or breaks that of a
    /// `forall`, if there is one.
    pub fn witness(&self) -> Option<Execution> {
        let (code, state) = (&self.test.code, self.replay(Example::Sought)?);
        let show = |place: &Place| {
            format!(" {}={};", place.show(), place.show_content(code, place.values(code, &state)))
        };
        let values: String = self.test.question.shown.iter().map(show).collect();
        Some(Execution::new(code, &state, format!("final state{values}"), Focus::Nothing))
    }

    fn replay(&self, example: Example) -> Option<State> {
        Some(self.examples.get(&example)?.replay(&self.test.code, self.model))
    }

    fn write_states(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (code, shown) = (&self.test.code, &self.test.question.shown);
        let names: Vec<_> = shown.iter().map(|place| place.show() + "=").collect();
        let mut line = String::new();
        writeln!(f, "States {}", self.states.len())?;
        for state in &self.states {
            line.clear();
            let mut values = state.values().peekable();
            for (name, place) in names.iter().zip(shown) {
                line.push_str(name);
                // Formatting a digit in the general way costs as much as finding the state.
                match values.next_if(|value| (0..10).contains(value) && place.cells() == 1) {
                    Some(digit) => line.write_char((b'0' + digit as u8).into())?,
                    None => line.push_str(&place.show_content(code, &mut values)),
                }
                line.push_str("; ");
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Test { name, code, question, .. } = &self.test;
        let Counts { satisfying, breaking, .. } = self.counts;
        let (kind, keyword, is_ok, [positive, negative]) = match question.quantifier {
            Quantifier::Exists => ("Allowed", "exists", satisfying > 0, [satisfying, breaking]),
            Quantifier::NotExists => {
                ("Forbidden", "~exists", satisfying == 0, [breaking, satisfying])
            }
            Quantifier::Forall => ("Required", "forall", breaking == 0, [satisfying, breaking]),
        };
        let (verdict, flag) = match (self.is_undefined(), is_ok) {
            (true, _) => ("Undef", "Flag *undef*\n"),
            (false, true) => ("Ok", ""),
            (false, false) => ("No", ""),
        };
        let frequency = match (satisfying, breaking) {
            (0, _) => "Never",
            (_, 0) => "Always",
            _ => "Sometimes",
        };
        writeln!(f, "Test {name} {kind}")?;
        self.write_states(f)?;
        writeln!(f, "{}{verdict}", if self.was_cut() { "Loop " } else { "" })?;
        writeln!(f, "Witnesses\nPositive: {positive} Negative: {negative}")?;
        writeln!(f, "{flag}Condition {keyword} ({})", question.condition.show(code))?;
        writeln!(f, "Observation {name} {frequency} {satisfying} {breaking}\n")
    }
}
