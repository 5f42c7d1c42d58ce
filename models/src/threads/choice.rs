//! What each `*` of a step stands for.

use std::collections::BTreeSet;

use super::{Expr, Gap, Kind, Program, Value};

/// How many ways of taking one step are tried, and how many choices one way may make.
const WAYS: usize = 1_000;
const DEPTH: usize = 64;

/// A thread that takes a step, and what it chooses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Turn {
    /// The thread.
    pub thread: usize,
    /// The position of a `*`, and its value, in the order that they are met. A test holds above 0.
    pub choices: Vec<(usize, Value)>,
}

impl From<usize> for Turn {
    fn from(thread: usize) -> Turn {
        Turn { thread, choices: Vec::new() }
    }
}

/// Answers for one step. A `*` that has none gets 0.
#[derive(Default)]
pub(super) struct Chooser {
    given: Vec<(usize, Value)>,
    /// Each choice so far, and whether it was a test.
    made: Vec<(usize, Value, bool)>,
}

impl Chooser {
    pub(super) fn new(given: &[(usize, Value)]) -> Chooser {
        Chooser { given: given.to_vec(), made: Vec::new() }
    }

    pub(super) fn choose(&mut self, site: usize, is_test: bool) -> Value {
        let position = self.given.iter().position(|(own, _)| *own == site);
        let value = position.map_or(0, |position| self.given.remove(position).1);
        self.made.push((site, value, is_test));
        value
    }

    pub(super) fn count(&self) -> usize {
        self.made.len()
    }

    pub(super) fn choices(&self) -> Vec<(usize, Value)> {
        self.made.iter().map(|&(site, value, _)| (site, value)).collect()
    }
}

/// The values that a search tries for `x = *`.
pub(super) struct Menu(pub(super) BTreeSet<Value>);

impl Menu {
    /// Small numbers, and those around the literals that `program` waits for or claims.
    pub(super) fn of(program: &Program) -> Menu {
        let mut literals = vec![0, 2];
        for statement in program.statements() {
            if let Kind::Await(test) | Kind::Assert(test) | Kind::If(test, ..) = &statement.kind {
                test.literals(&mut literals);
            }
        }
        program.ensures.literals(&mut literals);
        Menu(literals.iter().flat_map(|n| [n.saturating_sub(1), *n, n.saturating_add(1)]).collect())
    }

    /// Why a search of `program` can never try all its choices, if it cannot.
    pub(super) fn gap(program: &Program) -> Option<Gap> {
        let mut statements = program.statements();
        statements
            .any(|it| matches!(it.kind, Kind::Assign(_, Expr::Any(_), _)))
            .then_some(Gap::Choices)
    }

    /// Calls `step` for each way to make its choices, and says whether that was all of them.
    pub(super) fn each_way<E>(
        &self,
        mut step: impl FnMut(&mut Chooser) -> Result<(), E>,
    ) -> Result<bool, E> {
        let (mut waiting, mut is_whole) = (Vec::<Vec<_>>::new(), true);
        let mut given = Vec::new();
        for _ in 0..WAYS {
            let mut chooser = Chooser::new(&given);
            step(&mut chooser)?;
            is_whole &= chooser.made.len() <= DEPTH;
            // Each choice past those that were given took 0, so its other values are still to try.
            let made = chooser.made.iter().enumerate().take(DEPTH).skip(given.len());
            for (position, &(site, _, is_test)) in made {
                let others = self.0.iter().filter(|n| if is_test { **n == 1 } else { **n != 0 });
                let before = &chooser.choices()[..position];
                waiting.extend(others.map(|value| [before, &[(site, *value)]].concat()));
            }
            let Some(next) = waiting.pop() else { return Ok(is_whole) };
            given = next;
        }
        Ok(false)
    }
}
