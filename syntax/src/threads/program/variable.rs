//! Variables, their names and their first values, and the expressions over them.

use std::rc::Rc;

use palisade_kernel::threads::{Declared, Kind, Role, ThreadsOp, substituted};
use palisade_kernel::{Op, Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::super::Place;
use super::super::ast::{Shape, Target, Value, Variable};
use super::super::naming::Vocabulary;
use super::statement::{assignment, atomic};
use super::{Resolver, with_cells};
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Table};

/// The names that are in scope.
pub(super) struct Names<'t> {
    scope: Scope<'t>,
    all: Vec<(Ident, Term)>,
    /// The same as a table, if nothing has been added since that was asked for.
    vocabulary: Option<Rc<Vocabulary>>,
}

impl<'t> Names<'t> {
    pub(super) fn new(table: &'t Table, all: Vec<(Ident, Term)>) -> Result<Self> {
        let mut scope = Scope::new(table);
        all.iter().try_for_each(|(name, term)| scope.define(name, term.clone()))?;
        Ok(Names { scope, all, vocabulary: None })
    }

    pub(super) fn all(&self) -> &[(Ident, Term)] {
        &self.all
    }

    pub(super) fn get(&self, name: &str) -> Option<Term> {
        self.scope.local(name)
    }

    pub(super) fn define(&mut self, name: &Ident, term: Term) -> Result<()> {
        if name.text.ends_with('\'') {
            return Err(Diagnostic::new(name.span, "the name of a variable cannot end in `'`")
                .with_note("in a `rely` or a `guarantee`, `x'` is the new value of `x`"));
        }
        self.scope.define(name, term.clone())?;
        self.all.push((name.clone(), term));
        self.vocabulary = None;
        Ok(())
    }

    pub(super) fn vocabulary(&mut self) -> Rc<Vocabulary> {
        let entries = self.all.iter().map(|(name, term)| (name.text.clone(), term.clone()));
        self.vocabulary.get_or_insert_with(|| Rc::new(entries.collect())).clone()
    }
}

/// What a declaration makes: what its name stands for, and each variable with the value for it.
pub(super) type Made = (Term, Vec<(Term, Option<Term>)>);

impl Resolver<'_, '_> {
    /// A new variable of the thread that is being read, or a shared one. It has no name in scope yet.
    pub(super) fn variable(&mut self, name: &Ident, kind: Kind, sort: Sort) -> Result<Term> {
        let mut hint = name.text.clone();
        if let Some(call) = self.body.calls.last() {
            if let Some(known) = self.body.reused.get(&(name.span, hint.clone(), sort.clone())) {
                return Ok(known.clone());
            }
            hint = format!("{}_{hint}", call.procedure.name.text).into();
        }
        let is_hoisted = self.body.has_branches && kind != Kind::Tid;
        if is_hoisted || !self.body.calls.is_empty() {
            self.unnamed.push(self.variables.len());
        }
        let role = Role { name: hint, kind, owner: self.body.group.filter(|_| !is_hoisted) };
        let variable = self.add(role, sort.clone(), name.span)?;
        if !self.body.calls.is_empty() {
            self.body.reused.insert((name.span, name.text.clone(), sort), variable.clone());
        }
        Ok(variable)
    }

    /// A variable that the script does not mention, and that starts at 0.
    pub(super) fn hidden(&mut self, hint: &str, owner: Option<usize>, span: Span) -> Result<Term> {
        self.unnamed.push(self.variables.len());
        let variable =
            self.add(Role { name: hint.into(), kind: Kind::Real, owner }, Sort::Int, span)?;
        self.start(&variable, Term::int(0).at(span)?);
        Ok(variable)
    }

    fn add(&mut self, role: Role, sort: Sort, span: Span) -> Result<Term> {
        self.grow(span)?;
        let variable = Term::variable(self.variables.len() as u32, &role.name, sort).at(span)?;
        self.variables.push(Declared { variable: variable.clone(), role, first: None });
        Ok(variable)
    }

    /// Gives `variable` its first value.
    pub(super) fn start(&mut self, variable: &Term, first: Term) {
        if let Some(at) = variable.newest_variable() {
            self.variables[at as usize].first = Some(first);
        }
    }

    /// Makes the variables of a declaration. The conditions for its indices are added to `checks`.
    fn make(&mut self, written: &Variable, checks: &mut Vec<Term>) -> Result<Made> {
        let Variable { name, kind, shape, first } = written;
        if let Shape::Array(length) = shape {
            return self.array(written, length.as_ref(), checks);
        }
        let first = first.as_ref().map(|first| self.value(first, name.span, checks)).transpose()?;
        let variable = self.variable(name, *kind, Sort::Int)?;
        Ok((variable.clone(), vec![(variable, first)]))
    }

    /// Declares a variable of the whole program, which an instance may have `given` a value.
    pub(super) fn shared_variable(
        &mut self,
        written: &Variable,
        given: Option<&Term>,
    ) -> Result<()> {
        let (span, mut checks) = (written.name.span, Vec::new());
        let (meaning, variables) = self.make(written, &mut checks)?;
        if !checks.is_empty() {
            return Err(Diagnostic::new(
                span,
                "a first value needs constant indices, within bounds",
            ));
        }
        for (variable, first) in variables {
            if let Some(first) = first.filter(|it| *it.sort() != Sort::Choice).or(given.cloned()) {
                self.starts.insert(variable.clone(), substituted(&first, &self.starts).at(span)?);
                self.start(&variable, first);
            }
        }
        self.names.define(&written.name, meaning)
    }

    /// Declares a local. A value that is not fixed from the start is assigned where it is written.
    pub(super) fn local(&mut self, written: &Variable, place: &Place) -> Result<Vec<Term>> {
        let (span, mut checks, mut steps) = (written.name.span, Vec::new(), Vec::new());
        let (meaning, variables) = self.make(written, &mut checks)?;
        let is_first = self.body.statements.is_empty() && self.body.calls.is_empty();
        for (variable, first) in variables {
            // Each call of a procedure has new locals, though they lie in the same variables.
            let is_renewed = !self.body.calls.is_empty();
            if is_renewed && first.is_none() && *variable.sort() != Sort::Int {
                return Err(Diagnostic::new(
                    span,
                    "in a procedure, an array of open length needs a first value",
                ));
            }
            let any = is_renewed.then(|| Term::of(ThreadsOp::Any, [])).transpose().at(span)?;
            let Some(value) = first.or(any) else { continue };
            if is_first && checks.is_empty() && self.is_private(&value) {
                self.start(&variable, value);
            } else {
                self.clear(&variable).at(span)?;
                steps.push(assignment(&variable, &value).at(span)?);
            }
        }
        self.names.define(&written.name, meaning)?;
        if checks.is_empty() {
            return steps.into_iter().map(|step| self.step(place, Vec::new(), step)).collect();
        }
        Ok(vec![self.step(place, checks, atomic(steps).at(span)?)?])
    }

    /// Starts `variable` at 0, since it is assigned to before anything reads it.
    pub(super) fn clear(&mut self, variable: &Term) -> palisade_kernel::Result<()> {
        let zero = Term::int(0)?;
        let is_integer = *variable.sort() == Sort::Int;
        self.start(variable, if is_integer { zero } else { super::array::everywhere(zero)? });
        Ok(())
    }

    /// Whether no other thread can change `value`, and it is no choice.
    pub(super) fn is_private(&self, value: &Term) -> bool {
        let is_shared = |term: &Term| self.role(term).is_some_and(|role| role.owner.is_none());
        *value.sort() != Sort::Choice && !value.subterms(|_| true).any(is_shared)
    }

    pub(super) fn role(&self, term: &Term) -> Option<&Role> {
        self.variables.get(term.as_variable()?.number as usize).map(|declared| &declared.role)
    }

    /// What the name in `target` stands for, if that can be assigned to.
    pub(super) fn assignable(&self, Target { name, .. }: &Target) -> Result<Term> {
        let known = self.names.all().iter().map(|(name, _)| &*name.text);
        let Some(meaning) = self.names.get(&name.text) else {
            return Err(Diagnostic::unknown(name.span, "variable", &name.text)
                .with_help("declare it with `shared`, `local` or `aux`")
                .suggesting(&name.text, known));
        };
        if self.body.calls.last().is_some_and(|call| call.procedure.takes_value(&name.text)) {
            return Err(Diagnostic::new(name.span, "a parameter cannot be assigned to")
                .with_help("copy it to a `local`, or write `ref` before it to pass a variable"));
        }
        let is_variable = self.role(&meaning).is_some_and(|role| role.kind != Kind::Tid);
        match is_variable || self.lengths.contains_key(&meaning) {
            true => Ok(meaning),
            false => Err(Diagnostic::new(name.span, "`tid` cannot be assigned to")),
        }
    }

    /// The term for `expr`, whose sort must pass `test` for being `what`. Its arrays are still whole.
    pub(super) fn term(
        &mut self,
        expr: &Expr,
        what: &str,
        test: fn(&Sort) -> bool,
    ) -> Result<Term> {
        self.names.scope.term_that(expr, what, test).map_err(|error| {
            let mut names = self.program.procedures.iter().map(|it| &*it.name.text);
            match names
                .any(|it| error.message == Diagnostic::unknown(error.span, "name", it).message)
            {
                true => {
                    Diagnostic::new(error.span, "a procedure cannot be called in an expression")
                        .with_help("give its result a statement of its own: `local r = f(x);`")
                }
                false => error,
            }
        })
    }

    /// An integer, or `*`. A condition counts as 1 or 0.
    pub(super) fn value(
        &mut self,
        value: &Value,
        span: Span,
        checks: &mut Vec<Term>,
    ) -> Result<Term> {
        match value {
            Value::Any => Term::of(ThreadsOp::Any, []).at(span),
            Value::Of(expr) => self.integer(expr, checks),
        }
    }

    pub(super) fn integer(&mut self, expr: &Expr, checks: &mut Vec<Term>) -> Result<Term> {
        let term = self.term(expr, "an integer", is_scalar)?;
        let term = self.checked(&term, checks).at(expr.span)?;
        let numbers = |test| Term::new(Op::If, [test, Term::int(1)?, Term::int(0)?]);
        if *term.sort() == Sort::Int { Ok(term) } else { numbers(term).at(expr.span) }
    }

    /// A condition. An integer counts as true unless it is 0.
    pub(super) fn condition(&mut self, expr: &Expr, checks: &mut Vec<Term>) -> Result<Term> {
        let term = self.term(expr, "a condition", is_scalar)?;
        self.checked(&term, checks).and_then(truth).at(expr.span)
    }

    /// A condition that is not run, so that its indices are not checked.
    pub(super) fn formula(&mut self, expr: &Expr) -> Result<Term> {
        let term = self.term(expr, "a condition", is_scalar)?;
        let is_array = |term: &Term| self.lengths.contains_key(term);
        truth(with_cells(self.table, &term, &is_array, expr.span)?).at(expr.span)
    }

    /// A number of threads or a length, as a literal if it is a constant.
    pub(super) fn size(&mut self, expr: &Expr) -> Result<Term> {
        let mut checks = Vec::new();
        let size = self.integer(expr, &mut checks)?;
        for variable in size.subterms(|_| true).filter(|it| it.as_variable().is_some()) {
            let names = if self.body.group.is_some() { &self.shared } else { self.names.all() };
            let is_shared = names.iter().any(|(_, meaning)| meaning == variable);
            let is_real = self.role(variable).is_some_and(|role| role.kind == Kind::Real);
            if !is_shared || !is_real || *variable.sort() != Sort::Int {
                let message = "this can depend only on constants and on `shared` integers";
                return Err(Diagnostic::new(expr.span, message));
            }
            self.pinned.push((variable.clone(), expr.span));
        }
        let start = substituted(&size, &self.starts).at(expr.span)?;
        self.table.threads().constants.integer(&start).map_or(Ok(size), Term::int).at(expr.span)
    }
}

fn truth(term: Term) -> palisade_kernel::Result<Term> {
    if *term.sort() == Sort::Bool { Ok(term) } else { term.equals(&Term::int(0)?)?.negated() }
}

fn is_scalar(sort: &Sort) -> bool {
    matches!(sort, Sort::Int | Sort::Bool)
}
