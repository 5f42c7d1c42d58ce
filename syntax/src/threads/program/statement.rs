//! Statements, and the place of each.

use palisade_kernel::limits::NESTING;
use palisade_kernel::threads::{Access, Statement as Head, ThreadsOp};
use palisade_kernel::{self as kernel, Sort, Term};
use palisade_source::{Diagnostic, Span, abridged};

use super::super::Place;
use super::super::ast::{Statement, StatementKind, Target, Value, within};
use super::super::print::print_formula;
use super::Resolver;
use super::array::{as_map, cells_of};
use crate::diagnostic::{Locate, Result};

/// A loop or a scope of the kernel, by what leaves it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Exit {
    Break,
    /// A scope around the body of a loop.
    Continue,
    /// A scope around the body of a procedure.
    Return,
}

pub(super) fn block(parts: impl Into<Vec<Term>>) -> kernel::Result<Term> {
    Term::new(Head::Block.into(), parts)
}

pub(super) fn atomic(parts: impl Into<Vec<Term>>) -> kernel::Result<Term> {
    Term::new(Head::Atomic.into(), parts)
}

pub(super) fn assignment(target: &Term, value: &Term) -> kernel::Result<Term> {
    Term::of(Head::Assign(Access::Plain), [target, value])
}

impl<'a> Resolver<'a, '_> {
    pub(super) fn sequence(&mut self, statements: &'a [Statement]) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for statement in statements {
            self.grow(statement.place.span)?;
            terms.extend(self.statement(statement)?);
        }
        Ok(terms)
    }

    /// A block inside the statement at `span`. An assertion at its end stays within it.
    pub(super) fn inner(&mut self, statements: &'a [Statement], span: Span) -> Result<Vec<Term>> {
        if self.body.depth >= NESTING / 2 {
            return Err(Diagnostic::limit(
                span,
                "levels of blocks and calls",
                NESTING as usize / 2,
            ));
        }
        self.body.depth += 1;
        let mut terms = self.sequence(statements)?;
        terms.extend(self.resting_place()?);
        self.body.depth -= 1;
        Ok(terms)
    }

    /// The same as a scope, which `exit` leaves.
    pub(super) fn scope(
        &mut self,
        exit: Exit,
        body: &'a [Statement],
        span: Span,
    ) -> Result<Vec<Term>> {
        self.body.exits.push(exit);
        let body = block(self.inner(body, span)?).at(span)?;
        self.body.exits.pop();
        Ok(vec![Term::of(ThreadsOp::Scope, [&body]).at(span)?])
    }

    /// An empty step for a waiting assertion that has no statement of its own. Erasure removes it.
    pub(super) fn resting_place(&mut self) -> Result<Option<Term>> {
        let Some((formula, _)) = self.body.pending else { return Ok(None) };
        self.begin(&Place::hidden(formula.span));
        atomic([]).at(formula.span).map(Some)
    }

    /// Notes that a statement starts at `place`.
    pub(super) fn begin(&mut self, place: &Place) {
        self.body.statements.push(place.clone());
        self.body.points.push(place.clone());
        self.body.assertions.push(self.body.pending.take());
    }

    /// `statement` as one step at `place`, which first asserts the `checks` on its indices.
    pub(super) fn step(
        &mut self,
        place: &Place,
        checks: Vec<Term>,
        statement: Term,
    ) -> Result<Term> {
        self.begin(place);
        let check = bounds_check(place, checks)?;
        if let Some((_, own)) = &check {
            self.body.statements.extend([own.clone(), place.clone()]);
        }
        let mut waiting = Vec::from_iter(statement.args());
        while let Some(part) = waiting.pop() {
            if Head::of(part).is_some_and(|head| head != Head::Block) {
                self.grow(place.span)?;
                self.body.statements.push(place.clone());
            }
            waiting.extend(part.args().iter().filter(|_| *part.sort() == Sort::Statement));
        }
        check.map_or(Ok(statement.clone()), |(check, _)| atomic([check, statement]).at(place.span))
    }

    fn statement(&mut self, statement: &'a Statement) -> Result<Vec<Term>> {
        let (place, span, mut checks) = (&statement.place, statement.place.span, Vec::new());
        let simple = match &statement.kind {
            StatementKind::Declare(variables) => {
                let each = variables.iter().map(|variable| self.declaration(variable, place));
                return Ok(each.collect::<Result<Vec<_>>>()?.concat());
            }
            StatementKind::Assertion(formula) => {
                let rest = self.resting_place()?;
                self.body.pending = Some((formula, self.names.vocabulary()));
                return Ok(Vec::from_iter(rest));
            }
            StatementKind::Assign(target, value, access) => match self.called(value) {
                Some(call) => return self.call_into(target, call, *access, place),
                None => Ok(self.assign(target, value, *access, &mut checks)?),
            },
            StatementKind::Await(test) => {
                Term::of(Head::Await, [&self.condition(test, &mut checks)?])
            }
            StatementKind::Assert(test) => {
                Term::of(Head::Assert, [&self.condition(test, &mut checks)?])
            }
            StatementKind::Fence => Term::of(Head::Fence, []),
            StatementKind::Break(count) => Ok(self.leave(Exit::Break, *count, span)?),
            StatementKind::Continue => Ok(self.leave(Exit::Continue, 1, span)?),
            StatementKind::Return(value) => return self.finish_call(value.as_ref(), place),
            StatementKind::Call(name, arguments) => {
                return self.call((name, arguments), None, place);
            }
            StatementKind::Atomic(body) => return self.atomic(body, place),
            StatementKind::Scope(body) => return self.scope(Exit::Break, body, span),
            StatementKind::If(test, then, otherwise) => {
                return self.branches(test, [then, otherwise], place);
            }
            StatementKind::While(test, body) => return self.repetition(test, body, place),
            StatementKind::Parallel(branches) => return self.fork(branches, place),
        };
        Ok(vec![self.step(place, checks, simple.at(span)?)?])
    }

    fn assign(
        &mut self,
        target: &Target,
        value: &Value,
        access: Access,
        checks: &mut Vec<Term>,
    ) -> Result<Term> {
        let (meaning, span) = (self.assignable(target)?, target.name.span);
        let whole = |value: Term| {
            Term::of(Head::Assign(access), [&meaning, &value]).map(|it| (it, vec![meaning.clone()]))
        };
        let (is_array, is_map) = (*meaning.sort() != Sort::Int, cells_of(&meaning).is_none());
        let (statement, changed) = match (&target.index, value) {
            (None, _) if !is_array => whole(self.value(value, span, checks)?),
            (None, Value::Of(expr)) if is_map => whole(as_map(self.contents(expr, checks)?, span)?),
            (None, _) => {
                return Err(Diagnostic::new(span, "this is an array: assign to one of its cells"));
            }
            (Some(_), _) if !is_array => return Err(Diagnostic::new(span, "this is no array")),
            (Some(_), Value::Any) if is_map => {
                let message = "an array of open length cannot take `*`";
                return Err(
                    Diagnostic::new(span, message).with_help("choose a `local`, and store that")
                );
            }
            (Some(index), _) => {
                let (index, value) =
                    (self.integer(index, checks)?, self.value(value, span, checks)?);
                self.store(&meaning, &index, (&value, access), checks)
            }
        }
        .at(span)?;
        self.assigned.extend(changed.into_iter().map(|variable| (variable, span)));
        Ok(statement)
    }

    /// The `Break` that leaves `count` of the scopes and loops around here that `exit` can leave.
    pub(super) fn leave(&self, exit: Exit, count: u32, span: Span) -> Result<Term> {
        let outside = self.body.calls.last().map_or(0, |call| call.exits);
        let own = (0..).zip(self.body.exits[outside..].iter().rev());
        let found =
            count.checked_sub(1).and_then(|more| own.filter(|it| *it.1 == exit).nth(more as usize));
        match found {
            Some((more, _)) => Term::of(ThreadsOp::Break(more), []).at(span),
            None if count == 1 => Err(Diagnostic::new(span, "there is no loop around this")),
            None => {
                Err(Diagnostic::new(span, format!("there are not {count} loops to leave here")))
            }
        }
    }

    /// A block with no loop is one point. One with a loop has a point for each statement too.
    fn atomic(&mut self, body: &'a [Statement], place: &Place) -> Result<Vec<Term>> {
        self.begin(place);
        let first = self.body.points.len();
        self.body.atomics += 1;
        let whole = atomic(self.inner(body, place.span)?).at(place.span)?;
        self.body.atomics -= 1;
        let is_loop = |part: &Term| Head::of(part) == Some(Head::While);
        if !whole.subterms(|part| *part.sort() == Sort::Statement).any(is_loop) {
            self.body.points.truncate(first);
            // A procedure may also be called outside the block, where its assertions have a place.
            let is_own = |span: Span| {
                span.file == place.span.file && place.span.range().contains(&span.range().start)
            };
            if let Some((formula, _)) =
                self.body.assertions.drain(first..).flatten().find(|it| is_own(it.0.span))
            {
                return Err(Diagnostic::new(formula.span, "an assertion inside `atomic`")
                    .with_help("move it out of the block, or write `assert(…);`"));
            }
        }
        Ok(vec![whole])
    }

    /// The test of a branch, and the `assert` on its indices with the place of that.
    ///
    /// That is a step of its own. It changes nothing, so it could as well run just before the test.
    fn test(&mut self, test: &Value, place: &Place) -> Result<(Term, Option<(Term, Place)>)> {
        let mut checks = Vec::new();
        let test = match test {
            Value::Any => Term::of(ThreadsOp::Any, []).at(place.span)?,
            Value::Of(expr) => self.condition(expr, &mut checks)?,
        };
        Ok((test, bounds_check(place, checks)?))
    }

    /// Puts `check` here, under the assertion that waits, which then waits for the next point too.
    fn insert(&mut self, check: Option<&(Term, Place)>) -> Vec<Term> {
        let Some((check, place)) = check else { return Vec::new() };
        let assertion = self.body.pending.clone();
        self.begin(place);
        self.body.pending = assertion;
        vec![check.clone()]
    }

    fn branches(
        &mut self,
        test: &Value,
        ways: [&'a [Statement]; 2],
        place: &Place,
    ) -> Result<Vec<Term>> {
        let (test, check) = self.test(test, place)?;
        let (mut terms, mut parts) = (self.insert(check.as_ref()), vec![test]);
        self.begin(place);
        for way in ways {
            parts.push(block(self.inner(way, place.span)?).at(place.span)?);
        }
        terms.push(Term::new(Head::If.into(), parts).at(place.span)?);
        Ok(terms)
    }

    fn repetition(
        &mut self,
        test: &Value,
        body: &'a [Statement],
        place: &Place,
    ) -> Result<Vec<Term>> {
        let ((test, check), span) = (self.test(test, place)?, place.span);
        let (invariant, mut terms) = (self.body.pending.clone(), self.insert(check.as_ref()));
        self.begin(place);
        self.body.exits.push(Exit::Break);
        let mut own = within(body, |kind| !matches!(kind, StatementKind::While(..)));
        let mut turn = match own.any(|it| matches!(it.kind, StatementKind::Continue)) {
            true => self.scope(Exit::Continue, body, span)?,
            false => self.inner(body, span)?,
        };
        self.body.exits.pop();
        self.body.pending = invariant;
        turn.extend(self.insert(check.as_ref()));
        self.body.pending = None;
        terms.push(Term::new(Head::While.into(), [test, block(turn).at(span)?]).at(span)?);
        Ok(terms)
    }
}

/// The `assert` of the `checks` on the indices at `place`, if there are any, and a place for it.
fn bounds_check(place: &Place, checks: Vec<Term>) -> Result<Option<(Term, Place)>> {
    if checks.is_empty() {
        return Ok(None);
    }
    let all = Term::and(checks).at(place.span)?;
    let text = abridged(&format!("assert({})", print_formula(&all))).into();
    let check = Term::of(Head::Assert, [&all]).at(place.span)?;
    Ok(Some((check, Place { text, checks_bounds: true, ..place.clone() })))
}
