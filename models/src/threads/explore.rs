//! Every interleaving of a program, by a breadth-first search of its states.

use std::collections::{BTreeSet, VecDeque};
use std::fmt;

use rustc_hash::FxHashSet;

use super::choice::Menu;
use super::trace::values;
use super::{Interpreter, Overflow, Program, Progress, State, Trace, Turn, Value, confirm};

/// How many ways of choosing the unknown first values are tried.
const STARTS: usize = 10_000;

/// How many values may be stored, over all states. This keeps a wide program within memory.
pub(super) const VALUES: usize = 12_000_000;

/// What a program can do.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Report {
    /// The variables, in the order of each outcome.
    pub names: Vec<String>,
    /// The values with which it can end.
    pub outcomes: BTreeSet<Vec<Value>>,
    /// How many states were seen.
    pub states: usize,
    /// How many of them have threads left, and all of those waiting.
    pub deadlocks: usize,
    /// A shortest interleaving that goes wrong, if one was found.
    pub failure: Option<Trace>,
    /// Why some states may have been missed. If there is no reason, none was.
    pub gaps: BTreeSet<Gap>,
}

/// A reason why a search is not exhaustive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    /// It reached its limit on states.
    States,
    /// A variable can start at any value, and only a few were tried.
    Starts,
    /// A value grew too large, or an atomic block did not end.
    Overflow,
    /// A `*` can have any value, and only a few were tried.
    Choices,
}

/// Visits up to `limit` states of `program`.
pub fn explore(program: &Program, limit: usize) -> Report {
    let interpreter = Interpreter::new(program);
    let names: Vec<String> = interpreter.names().map(str::to_owned).collect();
    let mut search = Search {
        limit: limit.min(VALUES / (names.len() + 2 * interpreter.threads())),
        report: Report { names, ..Report::default() },
        interpreter: &interpreter,
        seen: FxHashSet::default(),
        origins: Vec::new(),
        waiting: VecDeque::new(),
    };
    search.report.gaps.extend((interpreter.unknowns() > 0).then_some(Gap::Starts));
    search.report.gaps.extend(Menu::gap(program));
    let menu = Menu::of(program);
    for chosen in choices(program, interpreter.unknowns()) {
        match interpreter.start(&chosen) {
            Ok(Some(state)) => search.reach(state, Origin::Start(chosen)),
            Ok(None) => {}
            Err(Overflow) => drop(search.report.gaps.insert(Gap::Overflow)),
        }
    }
    while let Some((index, state)) = search.waiting.pop_front() {
        if search.expand(index, &state, &menu).is_err() {
            search.report.gaps.insert(Gap::Overflow);
        }
    }
    Report { states: search.origins.len(), ..search.report }
}

/// Small numbers and those around the precondition's literals, for each of `unknowns` cells.
pub(super) fn choices(program: &Program, unknowns: usize) -> impl Iterator<Item = Vec<Value>> {
    let mut literals = vec![0, 2];
    program.requires.literals(&mut literals);
    let around = |n: &Value| [n.saturating_sub(1), *n, n.saturating_add(1)];
    let tried = Vec::from_iter(literals.iter().flat_map(around).collect::<BTreeSet<_>>());
    let ways = tried.len().saturating_pow(unknowns as u32).min(STARTS);
    (0..ways).map(move |mut way| {
        let mut digit = || {
            let digit = tried[way % tried.len()];
            way /= tried.len();
            digit
        };
        (0..unknowns).map(|_| digit()).collect()
    })
}

enum Origin {
    Start(Vec<Value>),
    /// A state, and the step from it.
    Step(usize, Turn),
}

struct Search<'a, 'p> {
    interpreter: &'a Interpreter<'p>,
    limit: usize,
    seen: FxHashSet<Vec<Value>>,
    origins: Vec<Origin>,
    waiting: VecDeque<(usize, State<'p>)>,
    report: Report,
}

impl<'p> Search<'_, 'p> {
    fn reach(&mut self, state: State<'p>, origin: Origin) {
        let key = state.key();
        if self.origins.len() >= self.limit {
            self.report.gaps.extend((!self.seen.contains(&key)).then_some(Gap::States));
        } else if self.seen.insert(key) {
            self.waiting.push_back((self.origins.len(), state));
            self.origins.push(origin);
        }
    }

    fn expand(&mut self, index: usize, state: &State<'p>, menu: &Menu) -> Result<(), Overflow> {
        if state.is_final() {
            self.report.outcomes.insert(state.memory().to_vec());
            if self.interpreter.ends_badly(state)? {
                self.fail(index, None);
            }
            return Ok(());
        }
        if self.report.gaps.contains(&Gap::States) {
            return Ok(());
        }
        let mut is_stuck = true;
        for thread in 0..self.interpreter.threads() {
            let is_whole = menu.each_way(|chooser| {
                let mut next = state.clone();
                let progress = self.interpreter.step_choosing(&mut next, thread, chooser)?;
                is_stuck &= progress == Progress::Blocked;
                let turn = Turn { thread, choices: chooser.choices() };
                match progress {
                    Progress::Blocked => {}
                    Progress::Failed(_) => self.fail(index, Some(turn)),
                    _ => self.reach(next, Origin::Step(index, turn)),
                }
                Ok(())
            })?;
            self.report.gaps.extend((!is_whole).then_some(Gap::Choices));
        }
        self.report.deadlocks += usize::from(is_stuck);
        Ok(())
    }

    /// Records the way to the state at `index`, and then a step of `last`.
    fn fail(&mut self, mut index: usize, last: Option<Turn>) {
        if self.report.failure.is_some() {
            return;
        }
        let mut schedule = Vec::from_iter(last);
        self.report.failure = loop {
            match &self.origins[index] {
                Origin::Start(chosen) => {
                    break confirm(self.interpreter, chosen, schedule.into_iter().rev());
                }
                Origin::Step(parent, turn) => {
                    schedule.push(turn.clone());
                    index = *parent;
                }
            }
        };
    }
}

impl fmt::Display for Gap {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Gap::States => "the search reached its limit on states",
            Gap::Starts => "only a few first values were tried",
            Gap::Overflow => return Overflow.fmt(out),
            Gap::Choices => "only a few values were tried for `*`",
        })
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LISTED: usize = 100;
        let (states, outcomes, deadlocks) = (self.states, self.outcomes.len(), self.deadlocks);
        writeln!(out, "states: {states}, outcomes: {outcomes}, deadlocks: {deadlocks}")?;
        for outcome in self.outcomes.iter().take(LISTED) {
            let named = self.names.iter().map(String::as_str).zip(outcome.iter().copied());
            writeln!(out, "  {}", values(named))?;
        }
        if outcomes > LISTED {
            writeln!(out, "  ... and {} more", outcomes - LISTED)?;
        }
        self.gaps.iter().try_for_each(|gap| writeln!(out, "not exhaustive: {gap}"))?;
        self.failure.iter().try_for_each(|trace| writeln!(out, "{}:\n{trace}", trace.ending))
    }
}
