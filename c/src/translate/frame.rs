//! The function that is being written: its variables, and the block that is open.

use palisade_program::tree::{
    Expr, Function, Kind, LabelId, Operation, Scalar, Statement, Storage, VariableId,
};
use palisade_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Translator;
use super::jump::{Labels, Switch};
use super::lvalue::Lvalue;
use super::value::{self, Value};
use crate::limits;
use crate::token::{Place, Result};
use crate::types::Type;

pub(super) struct Frame {
    pub function: Function,
    /// `None` outside functions.
    pub returns: Option<Returns>,
    pub breaks: Option<LabelId>,
    pub continues: Option<LabelId>,
    pub switch: Option<Switch>,
    pub labels: Labels,
    /// The labels that something exits from.
    pub exited: FxHashSet<LabelId>,
    /// The calls that `cleanup` attributes ask for in the open blocks, the newest last.
    pub cleanups: Vec<Expr>,
    /// How many of those there were at each label that can be exited from.
    cleanups_at: FxHashMap<LabelId, usize>,
    /// Those of the innermost block, so far.
    pub statements: Vec<Statement>,
    /// Whether a jump may land in the innermost block, and so pass over its declarations.
    pub has_labels: bool,
    /// The declarations of such blocks. They go before all the jumps.
    pub lifted: Vec<Statement>,
    /// How many `static` locals and compound literals have been made.
    pub statics: usize,
    /// Whether C asks for a constant here.
    pub wants_constant: bool,
}

/// What `return` does.
#[derive(Clone)]
pub(super) struct Returns {
    pub label: LabelId,
    pub ty: Type,
    /// For a record, the hidden parameter that says where it goes.
    pub address: Option<VariableId>,
}

impl Frame {
    pub(super) fn outside_functions(name: &str, span: Span) -> Frame {
        Frame {
            function: Function::new(name.into(), span),
            returns: None,
            breaks: None,
            continues: None,
            switch: None,
            labels: Labels::default(),
            exited: FxHashSet::default(),
            cleanups: Vec::new(),
            cleanups_at: FxHashMap::default(),
            statements: Vec::new(),
            has_labels: false,
            lifted: Vec::new(),
            statics: 0,
            wants_constant: false,
        }
    }

    pub(super) fn declare(&mut self, variable: VariableId) {
        let list = if self.has_labels { &mut self.lifted } else { &mut self.statements };
        list.push(Statement::Declare(variable));
    }

    pub(super) fn emit(&mut self, expr: Expr) {
        if !matches!(expr.kind, Kind::Number(_)) {
            self.statements.push(Statement::Do(expr));
        }
    }

    pub(super) fn temporary(&mut self, scalar: Scalar, span: Span) -> VariableId {
        self.function.variable(None, span, Storage::Register(scalar))
    }

    /// A label for `break`, `continue` or `return`.
    pub(super) fn exit_label(&mut self) -> LabelId {
        let label = self.function.label();
        self.cleanups_at.insert(label, self.cleanups.len());
        label
    }

    /// Computes `value`, and then runs the cleanups, but for the oldest `kept`.
    pub(super) fn cleaning_up(&mut self, kept: usize, value: Expr) -> Expr {
        if self.cleanups.len() == kept {
            return value;
        }
        let (mut statements, span) = (Vec::new(), value.span);
        let value = self.keep(&mut statements, value, Scalar::Unsigned(64));
        statements.extend(self.cleanups[kept..].iter().rev().cloned().map(Statement::Do));
        Expr::block(statements, value, span)
    }

    pub(super) fn exit(&mut self, label: LabelId, value: Expr, span: Span) -> Expr {
        self.exited.insert(label);
        let value = self.cleaning_up(self.cleanups_at[&label], value);
        Kind::Exit(label, Box::new(value)).at(span)
    }

    /// `body` under `label`, if anything exits from that.
    pub(super) fn labelled(&self, label: LabelId, body: Expr) -> Expr {
        let span = body.span;
        if self.exited.contains(&label) {
            Kind::Labelled(label, Box::new(body)).at(span)
        } else {
            body
        }
    }

    /// `expr` as one step, which no other operand of an enclosing expression interleaves with.
    pub(super) fn indivisible(&mut self, expr: Expr) -> Expr {
        let span = expr.span;
        match expr.kind {
            Kind::Number(_) | Kind::Labelled(..) => expr,
            _ => Kind::Labelled(self.function.label(), Box::new(expr)).at(span),
        }
    }

    /// Computes `values` in any order. It gives the statements that do so, and leaves in their
    /// place expressions without effects, which may be used any number of times.
    pub(super) fn bind(&mut self, values: &mut [Value]) -> Vec<Statement> {
        let assigns = values.iter().any(|value| value::assigns(&value.expr));
        let mut bound = Vec::new();
        for Value { expr, ty } in values {
            if value::constant(expr).is_none() && (assigns || !value::is_plain(expr)) {
                let variable = self.temporary(ty.scalar().unwrap_or(Scalar::Pointer), expr.span);
                bound.push((variable, std::mem::replace(expr, variable.at(expr.span))));
            }
        }
        if bound.len() < 2 {
            return bound
                .into_iter()
                .map(|(variable, expr)| value::define(variable, expr))
                .collect();
        }
        let span = bound[0].1.span;
        let mut statements: Vec<_> = bound.iter().map(|(it, _)| Statement::Declare(*it)).collect();
        let assignments = bound.into_iter().map(|(it, expr)| value::assign(it, expr, span));
        statements.push(Statement::Do(value::unordered(Operation::Discard, assignments, span)));
        statements
    }

    /// Computes `expr` once, after `statements`, and gives what stands for its value.
    pub(super) fn keep(&mut self, statements: &mut Vec<Statement>, expr: Expr, ty: Scalar) -> Expr {
        let (variable, span) = (self.temporary(ty, expr.span), expr.span);
        statements.push(value::define(variable, expr));
        variable.at(span)
    }
}

impl Translator<'_> {
    /// The storage of a variable of type `ty` in memory.
    pub(super) fn in_memory(ty: &Type, place: Place) -> Result<palisade_program::tree::Type> {
        let stored = ty.stored(place)?;
        if ty.is_void() {
            return Err(place.error("a variable cannot be `void`"));
        }
        if stored.size() > limits::OBJECT_BYTES {
            return Err(place.limit("bytes in a variable", limits::OBJECT_BYTES as usize));
        }
        Ok(stored)
    }

    /// The address of a new object without a name, which lives to the end of the open block.
    pub(super) fn unnamed_object(&mut self, ty: &Type, place: Place) -> Result<Expr> {
        let (address, variable) = self.undeclared_object(ty, place)?;
        self.frame.declare(variable);
        Ok(address)
    }

    pub(super) fn undeclared_object(
        &mut self,
        ty: &Type,
        place: Place,
    ) -> Result<(Expr, VariableId)> {
        let storage = Storage::Memory(Self::in_memory(ty, place)?);
        let variable = self.frame.function.variable(None, place.span, storage);
        Ok((variable.at(place.span), variable))
    }

    /// Copies a record to `address`, which has no effects, and gives that address.
    pub(super) fn copy_to(&mut self, address: Expr, record: Value, place: Place) -> Result<Expr> {
        let target = Lvalue::at(address.clone(), record.ty.clone(), place);
        let copy = self.store(target, record, place.span)?;
        Ok(Expr::block([Statement::Do(copy)], address, place.span))
    }
}
