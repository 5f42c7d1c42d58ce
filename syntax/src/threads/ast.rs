//! Programs with fixed threads, as they are written.

use std::rc::Rc;

use palisade_kernel::threads::{Access, Kind};
use palisade_source::Span;

use super::Place;
use crate::ast::{Expr, Ident};

/// `program name { … }`
pub(crate) struct Item {
    pub(crate) name: Ident,
    pub(crate) program: Rc<Program>,
    /// From the name to the closing brace.
    pub(crate) extent: Span,
}

/// `subject ensures post under model`
#[derive(Clone, Debug)]
pub(crate) struct Claim {
    pub(super) subject: Subject,
    pub(super) ensures: Expr,
    pub(super) model: super::model::Written,
}

#[derive(Clone, Debug)]
pub(super) enum Subject {
    Named(Ident),
    /// A program that is written out in the claim, as replay prints it.
    Written(Rc<Program>),
}

#[derive(Debug)]
pub(crate) struct Program {
    /// Where its name is, or else its keyword.
    pub(super) span: Span,
    pub(super) variables: Vec<Variable>,
    pub(super) requires: Vec<Expr>,
    pub(super) invariants: Vec<Expr>,
    /// What its formulas call the history, if they speak of one.
    pub(super) history: Option<Ident>,
    pub(super) procedures: Vec<Procedure>,
    pub(super) threads: Vec<Thread>,
}

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) name: Ident,
    pub(super) kind: Kind,
    pub(super) shape: Shape,
    pub(super) first: Option<Value>,
}

#[derive(Debug)]
pub(super) enum Shape {
    Integer,
    /// `name[length]`, or `name[]` for an array with no bounds.
    Array(Option<Expr>),
}

/// What is assigned or tested.
#[derive(Debug)]
pub(super) enum Value {
    /// `*`
    Any,
    Of(Expr),
}

/// `proc name(parameters) { body }`
#[derive(Debug)]
pub(super) struct Procedure {
    pub(super) name: Ident,
    pub(super) parameters: Vec<(Ident, Passing)>,
    pub(super) body: Vec<Statement>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Passing {
    ByValue,
    /// `ref name`
    ByReference,
}

#[derive(Debug)]
pub(super) struct Thread {
    pub(super) span: Span,
    /// What follows the `*`.
    pub(super) copies: Option<Expr>,
    pub(super) relies: Vec<Expr>,
    pub(super) guarantees: Vec<Expr>,
    pub(super) body: Vec<Statement>,
}

#[derive(Debug)]
pub(super) struct Statement {
    pub(super) place: Place,
    pub(super) kind: StatementKind,
}

/// `name` or `name[index]`
#[derive(Debug)]
pub(super) struct Target {
    pub(super) name: Ident,
    pub(super) index: Option<Expr>,
}

#[derive(Debug)]
pub(super) enum StatementKind {
    Declare(Vec<Variable>),
    /// `{ formula }`
    Assertion(Expr),
    Assign(Target, Value, Access),
    Await(Expr),
    Assert(Expr),
    Fence,
    /// `skip` is an empty one.
    Atomic(Vec<Statement>),
    If(Value, Vec<Statement>, Vec<Statement>),
    While(Value, Vec<Statement>),
    Scope(Vec<Statement>),
    /// It leaves so many loops and scopes.
    Break(u32),
    Continue,
    Return(Option<Value>),
    Call(Ident, Vec<Expr>),
    Parallel(Vec<Thread>),
}

impl Statement {
    /// The blocks directly inside it.
    pub(super) fn blocks(&self) -> Vec<&[Statement]> {
        use StatementKind::{Atomic, If, Parallel, Scope, While};
        match &self.kind {
            If(_, then, otherwise) => vec![then, otherwise],
            Atomic(body) | While(_, body) | Scope(body) => vec![body],
            Parallel(threads) => threads.iter().map(|thread| &*thread.body).collect(),
            _ => Vec::new(),
        }
    }
}

/// The statements of `block`, and those within each that passes `descend`.
pub(super) fn within(
    block: &[Statement],
    descend: impl Fn(&StatementKind) -> bool,
) -> impl Iterator<Item = &Statement> {
    let mut waiting = Vec::from_iter(block.iter().rev());
    std::iter::from_fn(move || {
        let statement = waiting.pop()?;
        if descend(&statement.kind) {
            waiting.extend(statement.blocks().into_iter().flatten().rev());
        }
        Some(statement)
    })
}
