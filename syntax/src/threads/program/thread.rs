//! A `thread` and its copies, as one group or as a group for each copy.

use palisade_kernel::limits::{PROGRAM_SIZE, THREADS};
use palisade_kernel::threads::{Group, Kind, ThreadsOp};
use palisade_kernel::{Name, Sort, Term};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::super::Place;
use super::super::ast::{StatementKind, Thread, within};
use super::parallel::Fork;
use super::procedure::Call;
use super::statement::{Exit, block};
use super::variable::Names;
use super::{Assertion, Places, Resolver};
use crate::ast::Ident;
use crate::diagnostic::{Locate, Result};

/// What is known of the thread that is being read.
#[derive(Default)]
pub(super) struct Body<'a> {
    /// The position of its group. There is none while the shared variables are read.
    pub(super) group: Option<usize>,
    pub(super) points: Vec<Place>,
    pub(super) statements: Vec<Place>,
    /// One for each of the points.
    pub(super) assertions: Vec<Option<Assertion<'a>>>,
    /// An assertion that waits for the next point.
    pub(super) pending: Option<Assertion<'a>>,
    /// What the kernel's `Break` can leave from here, innermost last.
    pub(super) exits: Vec<Exit>,
    /// How many blocks lie around here, and how many of them are atomic.
    pub(super) depth: u32,
    pub(super) atomics: u32,
    /// The calls that are being written out, innermost last.
    pub(super) calls: Vec<Call<'a>>,
    /// The variable for each parameter and local of a procedure, by where and how it is declared.
    pub(super) reused: FxHashMap<(Span, Name, Sort), Term>,
    /// Whether it has a `parallel`. Its locals are then shared with the branches.
    pub(super) has_branches: bool,
    /// Whether its text may be run again, as a branch of a `parallel` in a loop may.
    pub(super) may_repeat: bool,
    /// The forks whose branches wait to be told that it has ended.
    pub(super) forks: Vec<Fork>,
    /// Whether the number of its copies is a constant.
    pub(super) is_counted: bool,
    /// Whether `tid` chooses a cell of an array.
    pub(super) indexes_by_tid: bool,
}

impl<'a> Resolver<'a, '_> {
    /// Adds the groups for `thread`, which sees `names` and may be a branch of a `fork`. Gives the
    /// number of its copies.
    pub(super) fn thread(
        &mut self,
        thread: &'a Thread,
        names: &[(Ident, Term)],
        fork: Option<&Fork>,
    ) -> Result<Term> {
        let span = thread.span;
        let count =
            thread.copies.as_ref().map_or_else(|| Term::int(1).at(span), |it| self.size(it))?;
        let copies = self.copies(&count, span)?;
        let mut statements = within(&thread.body, |_| true);
        let has_branches = statements.any(|it| matches!(it.kind, StatementKind::Parallel(_)));
        let outer = (std::mem::take(&mut self.body), self.names.all().to_vec());
        let read = |this: &mut Self, tid: Option<u32>| {
            let may_repeat = fork.is_some_and(Fork::may_repeat);
            let group = Some(this.groups.len());
            let is_counted = copies.is_some();
            this.body = Body { group, has_branches, may_repeat, is_counted, ..Body::default() };
            this.names = Names::new(this.table, names.to_vec())?;
            this.group(thread, tid.map_or(Copies::All(&count, copies), Copies::One), fork)
        };
        let mark = (self.variables.len(), self.unnamed.len(), self.arrays.len());
        match copies {
            Some(0) => {}
            Some(copies) if has_branches => {
                (0..copies).try_for_each(|tid| read(self, Some(tid)))?
            }
            None if has_branches => {
                let message = "a thread with `parallel` in it needs a constant number of copies";
                return Err(Diagnostic::new(span, message));
            }
            _ => read(self, None)?,
        }
        // With a group for each copy, each index becomes a constant, as the weak models need.
        if let Some(copies) = copies.filter(|_| self.body.indexes_by_tid) {
            self.variables.truncate(mark.0);
            self.unnamed.truncate(mark.1);
            self.arrays.truncate(mark.2);
            self.groups.pop();
            self.forget_since(mark.0);
            (0..copies).try_for_each(|tid| read(self, Some(tid)))?;
        }
        (self.body, self.names) = (outer.0, Names::new(self.table, outer.1)?);
        Ok(count)
    }

    /// Drops what is known of the variables from the one numbered `first` on.
    fn forget_since(&mut self, first: usize) {
        let is_older = |term: &Term| term.newest_variable() < Some(first as u32);
        self.assigned.retain(|variable, _| is_older(variable));
        self.lengths.retain(|array, _| is_older(array));
    }

    /// The number of copies that `count` is, unless it is left open.
    fn copies(&mut self, count: &Term, span: Span) -> Result<Option<u32>> {
        let Some(count) = count.as_int() else { return Ok(None) };
        if *count < u8::from(!self.is_instance).into() {
            return Err(Diagnostic::new(span, "a thread needs at least one copy"));
        }
        let copies = u32::try_from(count).unwrap_or(u32::MAX);
        self.threads += u64::from(copies);
        if self.threads > THREADS {
            return Err(Diagnostic::limit(span, "threads", THREADS as usize));
        }
        Ok(Some(copies))
    }

    fn group(&mut self, text: &'a Thread, copies: Copies<'_>, fork: Option<&Fork>) -> Result<()> {
        let (span, position) = (text.span, self.groups.len());
        self.groups.push(None);
        if self.names.get("tid").is_none() {
            let name = Ident { text: "tid".into(), span };
            let variable = self.variable(&name, Kind::Tid, Sort::Int)?;
            let tid =
                if let Copies::One(tid) = copies { Term::int(tid).at(span)? } else { variable };
            self.names.define(&name, tid)?;
        }
        let mut code = match fork {
            Some(fork) => self.branch(text, fork)?,
            None => self.sequence(&text.body)?,
        };
        code.extend(self.dismissals(span)?);
        let code = block(code).at(span)?;
        let group = match copies {
            Copies::One(_) => Group { copies: 1, body: code },
            Copies::All(_, Some(copies)) => Group { copies, body: code },
            Copies::All(count, None) => {
                Group { copies: 0, body: Term::of(ThreadsOp::Copies, [count, &code]).at(span)? }
            }
        };
        let Body { points, statements, assertions, pending, .. } = &mut self.body;
        assertions.push(pending.take());
        let [points, statements] = [points, statements].map(std::mem::take);
        let (assertions, names) = (std::mem::take(assertions), self.names.vocabulary());
        self.groups[position] =
            Some((group, Places { text, assertions, points, statements, names }));
        Ok(())
    }

    /// Counts one more variable or statement, since calls can make a short text a vast program.
    pub(super) fn grow(&mut self, span: Span) -> Result<()> {
        self.size += 1;
        if self.size > 2 * PROGRAM_SIZE {
            return Err(Diagnostic::limit(span, "statements and variables", PROGRAM_SIZE as usize));
        }
        Ok(())
    }
}

/// The copies of a thread that one group stands for.
#[derive(Clone, Copy)]
enum Copies<'c> {
    /// The one with this `tid`.
    One(u32),
    /// All: their number as a term, and as a constant if it is one.
    All(&'c Term, Option<u32>),
}
