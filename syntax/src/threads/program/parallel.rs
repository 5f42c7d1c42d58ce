//! `parallel`. Each branch becomes a thread of the program, which waits until it is started.
//!
//! ```text
//! parent:  atomic { phase = 1 - phase; running = BRANCHES; } await(running == 0);
//! branch:  await(phase != seen); BODY; running = running - 1;
//! ```
//!
//! If the statement may run again or never, a branch loops, until the parent ends with `phase = 2`:
//!
//! ```text
//! await(phase != seen);
//! while phase != 2 { BODY; atomic { seen = phase; running = running - 1; } await(phase != seen); }
//! ```

use palisade_kernel::threads::Statement as Head;
use palisade_kernel::{self as kernel, Op, Term};
use palisade_source::{Diagnostic, Span};

use super::super::Place;
use super::super::ast::Thread;
use super::Resolver;
use super::statement::{assignment, atomic, block};
use crate::diagnostic::{Locate, Result};

/// The phase in which branches end.
const DISMISSED: u8 = 2;

/// The variables by which one `parallel` starts its branches, and waits for them.
#[derive(Clone)]
pub(super) struct Fork {
    phase: Term,
    running: Term,
    /// Whether the statement runs just once in every run that ends.
    is_once: bool,
}

impl Fork {
    pub(super) fn may_repeat(&self) -> bool {
        !self.is_once
    }

    fn start(&self, counts: Vec<Term>) -> kernel::Result<Term> {
        let total = counts.iter().try_fold(Term::int(0)?, |sum, count| {
            match (sum.as_int(), count.as_int()) {
                (Some(sum), Some(count)) => Term::int(sum + count),
                _ => Term::of(Op::Add, [&sum, count]),
            }
        })?;
        let next = Term::of(Op::Sub, [&Term::int(1)?, &self.phase])?;
        atomic([assignment(&self.phase, &next)?, assignment(&self.running, &total)?])
    }

    fn join(&self) -> kernel::Result<Term> {
        Term::of(Head::Await, [&self.running.equals(&Term::int(0)?)?])
    }

    fn wait(&self, seen: &Term) -> kernel::Result<Term> {
        Term::of(Head::Await, [&self.phase.equals(seen)?.negated()?])
    }

    fn end(&self) -> kernel::Result<Term> {
        assignment(&self.running, &Term::of(Op::Sub, [&self.running, &Term::int(1)?])?)
    }
}

impl<'a> Resolver<'a, '_> {
    /// The parent's part. The branches become groups of their own.
    pub(super) fn fork(&mut self, branches: &'a [Thread], place: &Place) -> Result<Vec<Term>> {
        let span = place.span;
        if self.body.atomics > 0 || !self.body.calls.is_empty() {
            return Err(Diagnostic::new(
                span,
                "`parallel` cannot stand in `atomic` or in a procedure",
            ));
        }
        self.parallel.get_or_insert(span);
        let (phase, running) =
            (self.hidden("phase", None, span)?, self.hidden("running", None, span)?);
        let is_once = self.body.depth == 0 && !self.body.may_repeat;
        let fork = Fork { phase, running, is_once };
        let mut names = self.names.all().to_vec();
        names.retain(|(name, meaning)| &*name.text != "tid" || meaning.as_int().is_none());
        let counts = branches.iter().map(|branch| self.thread(branch, &names, Some(&fork)));
        let start = fork.start(counts.collect::<Result<_>>()?).at(span)?;
        let (start, join) = (self.step(place, Vec::new(), start)?, self.unseen(fork.join(), span)?);
        self.body.forks.extend(fork.may_repeat().then_some(fork));
        Ok(vec![start, join])
    }

    /// The whole code of a branch.
    pub(super) fn branch(&mut self, text: &'a Thread, fork: &Fork) -> Result<Vec<Term>> {
        let span = text.span;
        if fork.is_once {
            let mut code = vec![self.unseen(Term::int(0).and_then(|zero| fork.wait(&zero)), span)?];
            code.extend(self.sequence(&text.body)?);
            code.push(self.unseen(fork.end(), span)?);
            return Ok(code);
        }
        let seen = self.hidden("seen", self.body.group, span)?;
        let first = self.unseen(fork.wait(&seen), span)?;
        self.begin(&Place::hidden(span));
        let mut turn = self.sequence(&text.body)?;
        let end = assignment(&seen, &fork.phase).and_then(|note| atomic([note, fork.end()?]));
        turn.extend([self.unseen(end, span)?, self.unseen(fork.wait(&seen), span)?]);
        let test = Term::int(DISMISSED).and_then(|last| fork.phase.equals(&last)?.negated());
        Ok(vec![
            first,
            test.and_then(|test| Term::new(Head::While.into(), [test, block(turn)?])).at(span)?,
        ])
    }

    /// The steps at the end of a thread that let its branches end too.
    pub(super) fn dismissals(&mut self, span: Span) -> Result<Vec<Term>> {
        let forks = std::mem::take(&mut self.body.forks);
        let dismissal = |fork: &Fork| assignment(&fork.phase, &Term::int(DISMISSED)?);
        forks.iter().map(|fork| self.unseen(dismissal(fork), span)).collect()
    }

    /// A step that no trace shows.
    fn unseen(&mut self, statement: kernel::Result<Term>, span: Span) -> Result<Term> {
        self.step(&Place::hidden(span), Vec::new(), statement.at(span)?)
    }
}
