//! The items, triples and statements of `logic lrg`, as they are written.

use palisade_source::Span;

use crate::ast::{Expr, Ident, Param, Predicate};
use crate::resolve::Space;

pub(crate) enum Item {
    /// `action name(params) = body;`
    Action(Predicate),
    Procedure(Procedure),
}

impl Item {
    /// The name that the item declares.
    pub(crate) fn name(&self) -> (Space, &Ident) {
        match self {
            Item::Action(action) => (Space::Symbol, &action.name),
            Item::Procedure(procedure) => (Space::Function, &procedure.name),
        }
    }
}

/// `proc name(params) { body }`
#[derive(Clone)]
pub(crate) struct Procedure {
    pub(crate) name: Ident,
    pub(crate) params: Vec<Param>,
    pub(crate) body: Statement,
}

/// `rely R guar G inv I |- { pre } command { post }`, or the triple alone.
#[derive(Clone, Debug)]
pub(crate) struct Triple {
    pub(crate) sharing: Option<[Expr; 3]>,
    pub(crate) pre: Expr,
    pub(crate) command: Statement,
    pub(crate) post: Expr,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) span: Span,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Assign(Ident, Expr),
    Load(Ident, Expr),
    Store(Box<[Expr; 2]>),
    Cons(Ident, Vec<Expr>),
    Dispose(Expr),
    /// `let name = variable`, for the rest of its block.
    Let(Ident, Ident),
    /// `local name, …`, for the rest of its block. `local t = …` also has that assignment.
    Local(Vec<Ident>, Option<Box<Statement>>),
    Call(Ident, Vec<Expr>),
    /// With no statements, it is `skip`.
    Block(Vec<Statement>),
    /// Two or more threads.
    Par(Vec<Statement>),
    If(Expr, Box<[Statement; 2]>),
    While(Expr, Box<Statement>),
    Atomic(Expr, Box<Statement>),
}
