//! From the text of a program to a specification that claims nothing yet.

use palisade_kernel::threads::{
    Access, Declared, Group, Kind, Model, Role, Specification, Statement as Head,
};
use palisade_kernel::{Op, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::Place;
use super::ast::{Program, Statement, StatementKind, Thread, Variable};
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Table};

/// A program, and the places of its parts.
pub(super) struct Resolved<'a> {
    pub(super) specification: Specification,
    pub(super) threads: Vec<Places<'a>>,
}

/// The parts of [`AnnotatedGroup`](super::AnnotatedGroup) that need no model.
#[derive(Default)]
pub(super) struct Places<'a> {
    pub(super) assertions: Vec<Option<&'a Expr>>,
    pub(super) points: Vec<Place>,
    pub(super) statements: Vec<Place>,
}

/// Whether other threads can run between the statements of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Grain {
    Interleaved,
    Atomic,
}

struct Resolver<'a, 't> {
    scope: Scope<'t>,
    variables: Vec<Declared>,
    /// The group that is being read.
    owner: Option<usize>,
    places: Places<'a>,
    /// An assertion that waits for the next point.
    pending: Option<&'a Expr>,
}

pub(super) fn resolve<'a>(table: &Table, program: &'a Program) -> Result<Resolved<'a>> {
    let (variables, owner, places, pending) = Default::default();
    let mut resolver = Resolver { scope: Scope::new(table), variables, owner, places, pending };
    for Variable { name, kind, first } in &program.variables {
        let first = first.as_ref().map(|first| resolver.value(first)).transpose()?;
        resolver.declare(name, *kind, first)?;
    }
    let requires = program.requires.iter().map(|condition| resolver.condition(condition));
    let requires = Term::and(requires.collect::<Result<Vec<_>>>()?).at(program.span)?;
    let (mut groups, mut threads) = (Vec::new(), Vec::new());
    for thread in &program.threads {
        resolver.owner = Some(groups.len());
        groups.push(Group { copies: thread.copies, body: resolver.thread(thread)? });
        threads.push(std::mem::take(&mut resolver.places));
    }
    let (variables, ensures) = (resolver.variables, Term::bool(true).at(program.span)?);
    let specification = Specification { model: Model::Sc, variables, requires, groups, ensures };
    Ok(Resolved { specification, threads })
}

impl<'a> Resolver<'a, '_> {
    fn declare(&mut self, name: &Ident, kind: Kind, first: Option<Term>) -> Result<Term> {
        if name.text.ends_with('\'') {
            return Err(Diagnostic::new(name.span, "the name of a variable cannot end in `'`")
                .with_note("in a `rely` or a `guarantee`, `x'` is the new value of `x`"));
        }
        let variable = self.scope.variable(&name.text, Sort::Int, name.span)?;
        self.scope.define(name, variable.clone())?;
        let role = Role { name: name.text.clone(), kind, owner: self.owner };
        self.variables.push(Declared { variable: variable.clone(), role, first });
        Ok(variable)
    }

    fn thread(&mut self, thread: &'a Thread) -> Result<Term> {
        let mark = self.scope.mark();
        if self.scope.local("tid").is_none() {
            self.declare(&Ident { text: "tid".into(), span: thread.span }, Kind::Tid, None)?;
        }
        let body = self.sequence(&thread.body, Grain::Interleaved)?;
        self.places.assertions.push(self.pending.take());
        self.scope.forget(mark);
        Term::new(Head::Block.into(), body).at(thread.span)
    }

    fn sequence(&mut self, statements: &'a [Statement], grain: Grain) -> Result<Vec<Term>> {
        let mut terms = Vec::new();
        for statement in statements {
            match &statement.kind {
                StatementKind::Declare(variables) => {
                    for variable in variables {
                        terms.extend(self.local(variable, &statement.place, grain)?);
                    }
                }
                StatementKind::Assertion(_) if grain == Grain::Atomic => {
                    return Err(Diagnostic::new(
                        statement.place.span,
                        "an assertion inside `atomic`",
                    )
                    .with_help("move it out of the block, or write `assert(…);`"));
                }
                StatementKind::Assertion(formula) => {
                    terms.extend(self.resting_place()?);
                    self.pending = Some(formula);
                }
                _ => terms.push(self.statement(statement, grain)?),
            }
        }
        Ok(terms)
    }

    /// The body of an `if` or a `while`.
    fn block(&mut self, statements: &'a [Statement], grain: Grain, span: Span) -> Result<Term> {
        let mut terms = self.sequence(statements, grain)?;
        terms.extend(self.resting_place()?);
        Term::new(Head::Block.into(), terms).at(span)
    }

    /// An empty step for a waiting assertion that has no statement of its own. Erasure removes it.
    fn resting_place(&mut self) -> Result<Option<Term>> {
        let Some(Expr { span, .. }) = self.pending else { return Ok(None) };
        self.begin(&Place { span: *span, line: 0, text: "".into() }, Grain::Interleaved);
        Term::new(Head::Atomic.into(), []).at(*span).map(Some)
    }

    /// Notes that a statement starts at `place`.
    fn begin(&mut self, place: &Place, grain: Grain) {
        self.places.statements.push(place.clone());
        if grain == Grain::Interleaved {
            self.places.points.push(place.clone());
            self.places.assertions.push(self.pending.take());
        }
    }

    /// Declares a local. A value that is not fixed from the start is assigned where it is written.
    fn local(&mut self, local: &Variable, place: &Place, grain: Grain) -> Result<Option<Term>> {
        let Variable { name, kind, first: Some(first) } = local else {
            return self.declare(&local.name, local.kind, None).map(|_| None);
        };
        let value = self.value(first)?;
        let is_shared = |term: &Term| self.role(term).is_some_and(|role| role.owner.is_none());
        if self.places.statements.is_empty() && !value.subterms(|_| true).any(is_shared) {
            return self.declare(name, *kind, Some(value)).map(|_| None);
        }
        let variable = self.declare(name, *kind, Some(Term::int(0).at(name.span)?))?;
        self.begin(place, grain);
        Term::new(Head::Assign(Access::Plain).into(), [variable, value]).at(name.span).map(Some)
    }

    fn statement(&mut self, statement: &'a Statement, grain: Grain) -> Result<Term> {
        let span = statement.place.span;
        self.begin(&statement.place, grain);
        let (head, args) = match &statement.kind {
            StatementKind::Assign(target, value, access) => {
                (Head::Assign(*access), vec![self.target(target)?, self.value(value)?])
            }
            StatementKind::Await(test) => (Head::Await, vec![self.condition(test)?]),
            StatementKind::Assert(test) => (Head::Assert, vec![self.condition(test)?]),
            StatementKind::Atomic(body) => (Head::Atomic, self.sequence(body, Grain::Atomic)?),
            StatementKind::If(test, then, otherwise) => {
                let (test, then) = (self.condition(test)?, self.block(then, grain, span)?);
                (Head::If, vec![test, then, self.block(otherwise, grain, span)?])
            }
            StatementKind::While(test, body) => {
                (Head::While, vec![self.condition(test)?, self.block(body, grain, span)?])
            }
            _ => (Head::Fence, Vec::new()),
        };
        Term::new(head.into(), args).at(span)
    }

    fn role(&self, term: &Term) -> Option<&Role> {
        self.variables.get(term.as_variable()?.number as usize).map(|declared| &declared.role)
    }

    fn target(&self, name: &Ident) -> Result<Term> {
        match self.scope.local(&name.text) {
            Some(variable) if self.role(&variable).is_some_and(|role| role.kind != Kind::Tid) => {
                Ok(variable)
            }
            Some(_) => Err(Diagnostic::new(name.span, "`tid` cannot be assigned to")),
            None => Err(Diagnostic::unknown(name.span, "variable", &name.text)
                .with_help("declare it with `shared`, `local` or `aux`")
                .suggesting(&name.text, self.scope.local_names().map(|name| &**name))),
        }
    }

    /// An integer. A condition counts as 1 or 0.
    fn value(&mut self, expr: &Expr) -> Result<Term> {
        let term = self.scope.term_that(expr, "an integer", is_scalar)?;
        let numbers = |test| Term::new(Op::If, [test, Term::int(1)?, Term::int(0)?]);
        if *term.sort() == Sort::Int { Ok(term) } else { numbers(term).at(expr.span) }
    }

    /// A condition. An integer counts as true unless it is 0.
    fn condition(&mut self, expr: &Expr) -> Result<Term> {
        let term = self.scope.term_that(expr, "a condition", is_scalar)?;
        let is_not_zero = |term: Term| term.equals(&Term::int(0)?)?.negated();
        if *term.sort() == Sort::Bool { Ok(term) } else { is_not_zero(term).at(expr.span) }
    }
}

fn is_scalar(sort: &Sort) -> bool {
    matches!(sort, Sort::Int | Sort::Bool)
}
