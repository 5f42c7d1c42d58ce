//! Procedures. A call is the body, written out in its place, so no procedure may call itself.

use palisade_kernel::threads::{Access, Kind};
use palisade_kernel::{Sort, Term};
use palisade_source::{Diagnostic, Span};

use super::super::Place;
use super::super::ast::{
    Passing, Procedure, Shape, Statement, StatementKind, Target, Value, Variable, within,
};
use super::Resolver;
use super::statement::{Exit, assignment, atomic};
use super::variable::Names;
use crate::ast::{Expr, ExprKind, Ident};
use crate::diagnostic::{Locate, Result};
use crate::resolve::ensure_count;

/// A call that is being written out.
pub(super) struct Call<'a> {
    pub(super) procedure: &'a Procedure,
    /// The variable that takes its result.
    result: Option<Term>,
    /// How many loops and scopes lie around it.
    pub(super) exits: usize,
    /// How many atomic blocks lie around the call.
    atomics: u32,
    /// The places of the `return`s after which the body would end anyway.
    last_returns: Vec<Span>,
}

/// The name of a procedure, and arguments for it.
type Application<'a> = (&'a Ident, &'a [Expr]);

impl Procedure {
    /// Whether `name` is a parameter that is passed by value.
    pub(super) fn takes_value(&self, name: &str) -> bool {
        self.parameters.iter().any(|it| *it.0.text == *name && it.1 == Passing::ByValue)
    }
}

impl<'a> Resolver<'a, '_> {
    /// No two procedures have one name. A body is checked where it is called.
    pub(super) fn check_procedures(&self) -> Result<()> {
        let mut seen = rustc_hash::FxHashMap::default();
        for Procedure { name, .. } in &self.program.procedures {
            if let Some(first) = seen.insert(&name.text, name.span) {
                let what = format!("the procedure `{}`", name.text);
                return Err(Diagnostic::repeated(name.span, &what, first));
            }
        }
        Ok(())
    }

    fn procedure(&self, name: &Ident) -> Option<&'a Procedure> {
        self.program.procedures.iter().find(|procedure| procedure.name.text == name.text)
    }

    /// The call that `value` is, if it is one.
    pub(super) fn called(&self, value: &'a Value) -> Option<Application<'a>> {
        let Value::Of(Expr { kind: ExprKind::Apply(name, arguments), .. }) = value else {
            return None;
        };
        self.procedure(name).map(|_| (name, &arguments[..]))
    }

    /// Declares a local, whose value may be the result of a call.
    pub(super) fn declaration(
        &mut self,
        written: &'a Variable,
        place: &Place,
    ) -> Result<Vec<Term>> {
        let call = written.first.as_ref().and_then(|first| self.called(first));
        let (Some(call), Shape::Integer) = (call, &written.shape) else {
            return self.local(written, place);
        };
        let variable = self.variable(&written.name, written.kind, Sort::Int)?;
        self.clear(&variable).at(place.span)?;
        let terms = self.call(call, Some(variable.clone()), place)?;
        self.names.define(&written.name, variable).map(|()| terms)
    }

    /// `target = call`
    pub(super) fn call_into(
        &mut self,
        target: &Target,
        call: Application<'a>,
        access: Access,
        place: &Place,
    ) -> Result<Vec<Term>> {
        let (variable, span) = (self.assignable(target)?, target.name.span);
        if target.index.is_some() || *variable.sort() != Sort::Int || access != Access::Plain {
            return Err(Diagnostic::new(
                span,
                "only a plain variable can take the result of a call",
            )
            .with_help("put it in a `local` first"));
        }
        self.assigned.insert(variable.clone(), span);
        self.call(call, Some(variable), place)
    }

    pub(super) fn call(
        &mut self,
        (name, arguments): Application<'a>,
        result: Option<Term>,
        place: &Place,
    ) -> Result<Vec<Term>> {
        let procedure = self.callee(name, result.is_some())?;
        ensure_count(&name.text, procedure.parameters.len(), arguments.len(), place.span)?;
        let (mut values, mut checks) = (Vec::new(), Vec::new());
        for ((_, passing), argument) in procedure.parameters.iter().zip(arguments) {
            values.push(match passing {
                Passing::ByValue => self.integer(argument, &mut checks)?,
                Passing::ByReference => self.reference(argument)?,
            });
        }
        let is_early = |it: &Statement| matches!(it.kind, StatementKind::Return(_));
        let (last_returns, exits) = (last_returns(&procedure.body), self.body.exits.len());
        let returns_early = within(&procedure.body, |_| true).filter(|it| is_early(it)).count()
            > last_returns.len();
        let atomics = self.body.atomics;
        self.body.calls.push(Call { procedure, result, exits, atomics, last_returns });
        let tid = self.names.all().iter().filter(|(name, _)| &*name.text == "tid");
        let others = self.shared.iter().filter(|(name, _)| &*name.text != "tid");
        let is_hidden = |name: &Ident| procedure.parameters.iter().any(|it| it.0.text == name.text);
        let visible = others.chain(tid).filter(|(name, _)| !is_hidden(name)).cloned().collect();
        let outer = std::mem::replace(&mut self.names, Names::new(self.table, visible)?);
        let mut terms = self.pass(procedure, values, checks, place)?;
        terms.extend(match returns_early {
            true => self.scope(Exit::Return, &procedure.body, place.span)?,
            false => self.inner(&procedure.body, place.span)?,
        });
        self.names = outer;
        self.body.calls.pop();
        Ok(terms)
    }

    fn callee(&self, name: &Ident, is_for_result: bool) -> Result<&'a Procedure> {
        let known = self.program.procedures.iter().map(|it| &*it.name.text);
        let Some(procedure) = self.procedure(name) else {
            return Err(Diagnostic::unknown(name.span, "procedure", &name.text)
                .with_help("declare it in the program, with `proc`")
                .suggesting(&name.text, known.chain(["assert", "await"])));
        };
        let fault = if self.body.calls.iter().any(|call| std::ptr::eq(call.procedure, procedure)) {
            "calls itself, which a procedure cannot"
        } else if is_for_result && !gives_result(&procedure.body) {
            "can end without giving a result"
        } else {
            return Ok(procedure);
        };
        Err(Diagnostic::new(name.span, format!("`{}` {fault}", name.text))
            .with_label(procedure.name.span, "declared here"))
    }

    /// The variable, the array or the cell that `argument` names.
    fn reference(&mut self, argument: &Expr) -> Result<Term> {
        let mut checks = Vec::new();
        let term = match argument.as_name() {
            Some(text) => self.assignable(&Target {
                name: Ident { text: text.into(), span: argument.span },
                index: None,
            })?,
            None => self.integer(argument, &mut checks)?,
        };
        let is_cell = matches!(argument.kind, ExprKind::Index(..)) && term.as_variable().is_some();
        if argument.as_name().is_some() || (is_cell && checks.is_empty()) {
            return Ok(term);
        }
        let message = "a `ref` needs a variable, an array, or a cell with a constant index";
        if self.body.is_counted
            && self.body.indexes_by_tid
            && matches!(argument.kind, ExprKind::Index(..))
        {
            // The thread is about to be read again for each `tid`, and any variable will do till then.
            return self.hidden("cell", self.body.group, argument.span);
        }
        Err(Diagnostic::new(argument.span, message))
    }

    /// Names the parameters. A value that could change during the call is first copied, in a step.
    fn pass(
        &mut self,
        procedure: &Procedure,
        values: Vec<Term>,
        checks: Vec<Term>,
        place: &Place,
    ) -> Result<Vec<Term>> {
        let has_references = procedure.parameters.iter().any(|it| it.1 == Passing::ByReference);
        let mut copies = Vec::new();
        for ((name, passing), mut value) in procedure.parameters.iter().zip(values) {
            let mut roles = value.subterms(|_| true).filter_map(|part| self.role(part));
            let is_steady = roles
                .all(|role| role.kind == Kind::Tid || (role.owner.is_some() && !has_references));
            drop(roles);
            if *passing == Passing::ByValue && !is_steady {
                let copy = self.variable(name, Kind::Real, Sort::Int)?;
                self.clear(&copy).at(name.span)?;
                copies.push(assignment(&copy, &value).at(name.span)?);
                value = copy;
            }
            self.names.define(name, value)?;
        }
        let step = match <[Term; 1]>::try_from(copies) {
            Ok([only]) => only,
            Err(none) if none.is_empty() && checks.is_empty() => return Ok(none),
            Err(all) => atomic(all).at(place.span)?,
        };
        Ok(vec![self.step(place, checks, step)?])
    }

    /// `return value`
    pub(super) fn finish_call(
        &mut self,
        value: Option<&'a Value>,
        place: &Place,
    ) -> Result<Vec<Term>> {
        let (span, mut checks) = (place.span, Vec::new());
        let Some(call) = self.body.calls.last() else {
            return Err(Diagnostic::new(span, "`return` can stand only in a procedure")
                .with_help("to end a thread early, put its body in `scope { … }`, and `break`"));
        };
        let (result, is_last) = (call.result.clone(), call.last_returns.contains(&span));
        // The result is assigned where it is returned, which must not draw a shared write into a block.
        let mut callers = self.body.calls.iter().rev().take_while(|it| it.result == result);
        if result.as_ref().is_some_and(|it| !self.is_private(it))
            && callers.any(|it| it.atomics < self.body.atomics)
        {
            return Err(Diagnostic::new(
                span,
                "a result that is returned inside `atomic` cannot go to a shared variable",
            )
            .with_help("assign the call to a local, and then copy that"));
        }
        let mut terms = match (value, value.and_then(|value| self.called(value))) {
            (_, Some(call)) => self.call(call, result, place)?,
            (Some(value), None) => {
                let value = self.value(value, span, &mut checks)?;
                match result {
                    Some(result) => {
                        vec![self.step(place, checks, assignment(&result, &value).at(span)?)?]
                    }
                    None if checks.is_empty() => Vec::new(),
                    None => vec![self.step(place, checks, atomic([]).at(span)?)?],
                }
            }
            (None, None) => Vec::new(),
        };
        if !is_last {
            let own = if terms.is_empty() { place.clone() } else { Place::hidden(span) };
            terms.push(self.step(&own, Vec::new(), self.leave(Exit::Return, 1, span)?)?);
        }
        Ok(terms)
    }
}

/// The places of the `return`s with which `block` can end.
fn last_returns(block: &[Statement]) -> Vec<Span> {
    match block.last() {
        Some(Statement { kind: StatementKind::Return(_), place }) => vec![place.span],
        Some(last @ Statement { kind: StatementKind::If(..) | StatementKind::Atomic(_), .. }) => {
            last.blocks().into_iter().flat_map(last_returns).collect()
        }
        _ => Vec::new(),
    }
}

/// Whether the `body` of a procedure plainly cannot end but by `return` with a value.
fn gives_result(body: &[Statement]) -> bool {
    !within(body, |_| true).any(|it| matches!(it.kind, StatementKind::Return(None)))
        && !can_pass(body)
}

/// Whether control may come to the end of `block`.
fn can_pass(block: &[Statement]) -> bool {
    block.iter().all(|statement| match &statement.kind {
        StatementKind::Return(_) => false,
        StatementKind::If(..) | StatementKind::Atomic(_) => {
            statement.blocks().into_iter().any(can_pass)
        }
        StatementKind::While(Value::Of(Expr { kind: ExprKind::Bool(true), .. }), body) => {
            within(body, |_| true).any(|it| matches!(it.kind, StatementKind::Break(_)))
        }
        _ => true,
    })
}
