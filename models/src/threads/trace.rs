//! Interleavings that go wrong, as tables of source lines and values.

use std::collections::VecDeque;
use std::fmt;

use super::choice::Chooser;
use super::{Interpreter, Progress, State, Turn, Value};

/// How many steps are shown at each end of a long interleaving.
pub(super) const SHOWN: usize = 40;

/// An interleaving that has been run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The first value of each variable.
    pub start: Vec<(String, Value)>,
    /// The steps. Of a long run, those in the middle are left out.
    pub rows: Vec<Row>,
    /// The last value of each variable.
    pub end: Vec<(String, Value)>,
    /// What is wrong, if anything.
    pub ending: Ending,
}

/// One step of a trace.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// Its position in the whole run, counted from 1.
    pub number: usize,
    /// The thread that takes it.
    pub thread: usize,
    /// The line of its statement.
    pub line: u32,
    /// Its statement.
    pub text: String,
    /// The values that it changes, or the result of its test.
    pub effect: String,
}

/// How a run goes wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// An `assert` fails.
    Assert {
        /// Its line.
        line: u32,
        /// The statement.
        text: String,
    },
    /// Every thread has ended, and the postcondition is false.
    Postcondition,
    /// Nothing that the program itself claims has gone wrong yet.
    Open,
}

/// As [`replay`], but only if the run does go wrong.
pub fn confirm(
    interpreter: &Interpreter<'_>,
    chosen: &[Value],
    schedule: impl IntoIterator<Item: Into<Turn>>,
) -> Option<Trace> {
    replay(interpreter, chosen, schedule).filter(|trace| trace.ending != Ending::Open)
}

/// Runs the threads in the order of `schedule`, from [`Interpreter::start`] on `chosen`.
///
/// Gives the trace only if each step can be taken. A step with no text gets no row.
pub fn replay(
    interpreter: &Interpreter<'_>,
    chosen: &[Value],
    schedule: impl IntoIterator<Item: Into<Turn>>,
) -> Option<Trace> {
    let mut state = interpreter.start(chosen).ok()??;
    let named = |state: &State<'_>| {
        interpreter.names().map(str::to_owned).zip(state.memory().iter().copied()).collect()
    };
    let (start, mut ending) = (named(&state), Ending::Open);
    let (mut steps, mut before) = (VecDeque::new(), state.memory().to_vec());
    let mut number = 0;
    for Turn { thread, choices } in schedule.into_iter().map(Into::into) {
        let statement = state.next(thread)?;
        let progress =
            interpreter.step_choosing(&mut state, thread, &mut Chooser::new(&choices)).ok()?;
        let is_plain = !matches!(progress, Progress::Blocked | Progress::Failed(_));
        if statement.text.is_empty() && is_plain {
            before.copy_from_slice(state.memory());
            continue;
        }
        number += 1;
        if steps.len() > 2 * SHOWN {
            steps.remove(SHOWN);
        }
        let cells = state.memory().iter().copied().enumerate();
        let changes: Vec<_> = cells.filter(|(cell, value)| before[*cell] != *value).collect();
        before.copy_from_slice(state.memory());
        steps.push_back((number, thread, statement, progress, changes));
        match progress {
            Progress::Blocked => return None,
            Progress::Failed(assert) => {
                ending = Ending::Assert { line: assert.line, text: assert.text.clone() };
                break;
            }
            Progress::Ran | Progress::Tested(_) | Progress::Left(_) => {}
        }
    }
    if interpreter.ends_badly(&state).ok()? {
        ending = Ending::Postcondition;
    }
    let names: Vec<&str> = interpreter.names().collect();
    let rows = steps.into_iter().map(|(number, thread, statement, progress, changes)| {
        let effect = match progress {
            Progress::Tested(holds) => holds.to_string(),
            Progress::Failed(_) => "fails".to_owned(),
            _ => values(changes.iter().map(|(cell, value)| (names[*cell], *value))),
        };
        Row { number, thread, line: statement.line, text: statement.text.clone(), effect }
    });
    Some(Trace { start, rows: rows.collect(), end: named(&state), ending })
}

/// `x = 1, y = 2`
pub(super) fn values<'a>(values: impl Iterator<Item = (&'a str, Value)>) -> String {
    values.map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

impl fmt::Display for Ending {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Ending::Assert { line, text } => write!(out, "`{text}` on line {line} can fail"),
            Ending::Postcondition => write!(out, "the postcondition can be false at the end"),
            Ending::Open => write!(out, "nothing has gone wrong"),
        }
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |all: &[(String, Value)]| values(all.iter().map(|(name, v)| (&name[..], *v)));
        let width = self.rows.iter().map(|row| row.text.chars().count()).max().unwrap_or(0);
        writeln!(out, "start: {}", listed(&self.start))?;
        let mut last = 0;
        for Row { number, thread, line, text, effect } in &self.rows {
            if number - last > 1 {
                writeln!(out, "  ... {} more steps", number - last - 1)?;
            }
            let row = format!("  thread {thread}  line {line:<3}  {text:width$}  {effect}");
            writeln!(out, "{}", row.trim_end())?;
            last = *number;
        }
        write!(out, "end: {}", listed(&self.end))
    }
}
