//! What a name means in a program: a variable, or a constant of the logic.

use palisade_kernel::{Name, Sort, Term};
use palisade_program::tree::{self, Kind, Scalar, Storage, VariableId};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::{Resolver, infixed};
use crate::ast::{Expr, Ident, Infix};
use crate::diagnostic::{Locate, Result};
use crate::gps::record;

/// How a variable was declared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Parameter,
    Let,
    Mutable,
    /// By a `for`.
    Index,
}

#[derive(Clone, Copy)]
struct Entry {
    variable: VariableId,
    binding: Binding,
    /// How many `fork`s and `spawn`s are around its declaration.
    thread: usize,
}

#[derive(Default)]
pub(super) struct Variables {
    /// The names in scope, oldest first.
    names: Vec<Name>,
    entries: FxHashMap<Name, Vec<Entry>>,
    /// The variables of a goal that have been used, with their values.
    captured: Vec<(VariableId, Term)>,
    /// How many `fork`s and `spawn`s are around the present place.
    pub(super) thread: usize,
}

impl Variables {
    fn get(&self, name: &str) -> Option<Entry> {
        self.entries.get(name)?.last().copied()
    }

    /// The variables of a goal that the program uses, the last to be used first.
    pub(super) fn captured(&self) -> impl Iterator<Item = (VariableId, Term)> {
        self.captured.iter().rev().cloned()
    }
}

impl Resolver<'_> {
    /// Runs `read`, and then forgets the variables that it declared.
    pub(super) fn enclosed<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let count = self.variables.names.len();
        let result = read(self);
        for name in self.variables.names.drain(count..) {
            self.variables.entries.get_mut(&name).and_then(Vec::pop);
        }
        result
    }

    pub(super) fn declare(&mut self, name: &Ident, binding: Binding) -> VariableId {
        self.variables.names.push(name.text.clone());
        self.enter(&name.text, name.span, binding)
    }

    fn enter(&mut self, name: &Name, span: Span, binding: Binding) -> VariableId {
        let storage = Storage::Register(Scalar::Integer);
        let variable = self.function.variable(Some(name.clone()), span, storage);
        let entry = Entry { variable, binding, thread: self.variables.thread };
        self.variables.entries.entry(name.clone()).or_default().push(entry);
        variable
    }

    pub(super) fn is_variable(&self, name: &str) -> bool {
        self.variables.get(name).is_some() || self.scope.local(name).is_some()
    }

    /// Whether `name` is a variable or a symbol of the logic, and so is no keyword.
    pub(super) fn is_declared(&self, name: &str, span: Span) -> bool {
        self.is_variable(name) || !matches!(self.scope.table.symbol(name, span), Ok(None))
    }

    /// The value of `name`.
    pub(super) fn name(&mut self, name: &Name, span: Span) -> Result<tree::Expr> {
        if let Some(entry) = self.variables.get(name) {
            return Ok(entry.variable.at(span));
        }
        let unusable =
            |why: &str| Diagnostic::new(span, format!("a program cannot use `{name}`: {why}"));
        if let Some(value) = self.scope.local(name) {
            if *value.sort() != Sort::Int {
                return Err(unusable("it is no integer"));
            }
            let variable = self.enter(name, span, Binding::Parameter);
            self.variables.captured.push((variable, value));
            return Ok(variable.at(span));
        }
        let (table, constants) = (self.scope.table, &self.scope.table.gps().constants);
        let Some(symbol) = table.symbol(name, span)? else {
            return Err(self.unknown(name, span));
        };
        let constant = || Term::named(symbol, []).at(span);
        let value = match symbol.sort {
            _ if !symbol.params.is_empty() => return Err(unusable("it is no constant")),
            Sort::Int => constants.integer(&constant()?),
            Sort::Bool => constants.truth(&constant()?).map(|value| u8::from(value).into()),
            _ => return Err(unusable("it is no integer")),
        };
        Ok(tree::Expr::number(value.ok_or_else(|| unusable("its value cannot be computed"))?, span))
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let error = Diagnostic::unknown(span, "variable", name);
        if self.is_function(name, span) {
            error.with_help(format!("to call the function, write `{name}(…)`"))
        } else if let Ok(Some(_)) = record::named(self.scope.table, name, span) {
            error.with_help(format!("to make room for the `struct`, write `alloc({name})`"))
        } else {
            error.suggesting(name, self.variables.names.iter().map(|name| &**name))
        }
    }

    /// `name = value`, or `name += value` and the like.
    pub(super) fn assignment(
        &mut self,
        name: &Ident,
        operator: Option<Infix>,
        value: &Expr,
        span: Span,
    ) -> Result<tree::Expr> {
        let (present, text) = (self.name(&name.text, name.span)?, &name.text);
        let refusal =
            |why: &str| Diagnostic::new(name.span, format!("`{text}` cannot be assigned{why}"));
        let Some(Entry { variable, binding, thread }) = self.variables.get(text) else {
            return Err(refusal(": it is a constant"));
        };
        let declared = self.function[variable].span;
        match binding {
            Binding::Mutable if thread == self.variables.thread => {}
            Binding::Mutable => {
                return Err(refusal(" in another thread")
                    .with_label(declared, "a thread gets a copy of this variable")
                    .with_help("to share a value, `store` it in a cell"));
            }
            Binding::Let => {
                return Err(refusal("")
                    .with_label(declared, "declared here")
                    .with_help(format!("write `let mut {text}`")));
            }
            Binding::Parameter => {
                let help = format!("make a copy that can, with `let mut {text} = {text};`");
                return Err(refusal(": it is a parameter").with_help(help));
            }
            Binding::Index => return Err(refusal(": its `for` does that")),
        }
        let value = self.expr(value)?;
        let value = match operator {
            Some(operator) => infixed(operator, [present, value], span)?,
            None => value,
        };
        Ok(Kind::Assign(variable, Box::new(value)).at(span))
    }
}
