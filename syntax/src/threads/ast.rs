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
    pub(super) threads: Vec<Thread>,
}

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) name: Ident,
    pub(super) kind: Kind,
    pub(super) first: Option<Expr>,
}

#[derive(Debug)]
pub(super) struct Thread {
    pub(super) span: Span,
    pub(super) copies: u32,
    pub(super) relies: Vec<Expr>,
    pub(super) guarantees: Vec<Expr>,
    pub(super) body: Vec<Statement>,
}

#[derive(Debug)]
pub(super) struct Statement {
    pub(super) place: Place,
    pub(super) kind: StatementKind,
}

#[derive(Debug)]
pub(super) enum StatementKind {
    Declare(Vec<Variable>),
    /// `{ formula }`
    Assertion(Expr),
    Assign(Ident, Expr, Access),
    Await(Expr),
    Assert(Expr),
    Fence,
    /// `skip` is an empty one.
    Atomic(Vec<Statement>),
    If(Expr, Vec<Statement>, Vec<Statement>),
    While(Expr, Vec<Statement>),
}
