//! The text of programs with fixed threads, and the claim about them.
//!
//! A program's variables are bound, and its expressions are pure terms over them. So no pure rule
//! can mistake a program variable for a value, or change which of them a statement mentions.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::graph::Table;
use crate::term::sorting::{accepts, all_fit};
use crate::{Name, Op, Sort, Term};

/// A memory model. Each has one translation into guarded commands.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Model {
    /// Sequential consistency: whole statements interleave.
    Sc,
    /// Messages with timestamps, and a vector clock for each thread.
    Timestamps,
    /// Program graphs, whose edges come from a table.
    Graph(Table),
}

/// What a variable is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Kind {
    /// It is part of the program.
    Real,
    /// It serves only the proof. Under every model it is plain state, read and written at once.
    Auxiliary,
    /// It is the number of a copy within its group, from 0.
    Tid,
}

/// All of a variable's declaration but its first value.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Role {
    /// What to call it.
    pub name: Name,
    /// What it is for.
    pub kind: Kind,
    /// The group of threads that each have their own, or none if it is shared.
    pub owner: Option<usize>,
}

/// How an assignment is ordered, in the models that tell the difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Access {
    /// With no mark.
    Plain,
    /// As an acquire.
    Acquire,
    /// As a release.
    Release,
}

/// The head of a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Statement {
    /// `variable = value`.
    Assign(Access),
    /// `await(condition)`. Inside `atomic`, it holds up the whole block.
    Await,
    /// `assert(condition)`.
    Assert,
    /// `fence`.
    Fence,
    /// Any number of statements, in turn.
    Block,
    /// Any number of statements, with no step of another thread between them.
    Atomic,
    /// `if condition then otherwise`.
    If,
    /// `while condition body`.
    While,
}

/// The operators of `logic threads`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ThreadsOp {
    /// A statement.
    Statement(Statement),
    /// `Parallel(requires, ensures, body…)`, with so many copies of each body.
    Parallel(Rc<[u32]>),
    /// `Declare(Bind variable. rest)`, and then the variable's first value if it has one.
    Declare(Role),
    /// The claim that no `assert` fails, and that `ensures` holds if every thread ends.
    Ensures(Model),
    /// `*`: any value at all, as the whole value of an assignment or the whole test of a branch.
    Any,
    /// A statement that `Break` can leave, as it can a loop.
    Scope,
    /// Leaves the innermost loop or scope, and then so many more.
    Break(u32),
    /// `Copies(count, statement)`: the whole body of a group whose number of copies is left open.
    Copies,
}

impl From<ThreadsOp> for Op {
    fn from(op: ThreadsOp) -> Op {
        Op::Threads(op)
    }
}

impl From<Statement> for Op {
    fn from(statement: Statement) -> Op {
        ThreadsOp::Statement(statement).into()
    }
}

impl ThreadsOp {
    /// The head of `term`, if it belongs to this logic.
    pub fn of(term: &Term) -> Option<&ThreadsOp> {
        if let Op::Threads(op) = term.op() { Some(op) } else { None }
    }

    pub(crate) fn sort_of(&self, args: &[Term]) -> Option<Sort> {
        match (self, args) {
            (ThreadsOp::Statement(head), _) => head.accepts(args).then_some(Sort::Statement),
            (ThreadsOp::Parallel(copies), [_, _, bodies @ ..]) if bodies.len() == copies.len() => {
                (all_fit(&args[..2], &Sort::Bool) && all_fit(bodies, &Sort::Statement))
                    .then_some(Sort::Threads)
            }
            (ThreadsOp::Declare(_), [rest, first @ ..]) if first.len() <= 1 => match rest.sort() {
                Sort::Function(held, inner) if is_storable(held) && all_fit(first, held) => {
                    (**inner == Sort::Threads).then_some(Sort::Threads)
                }
                _ => None,
            },
            (ThreadsOp::Any, []) => Some(Sort::Choice),
            (ThreadsOp::Scope, _) => accepts(&[Sort::Statement], args).then_some(Sort::Statement),
            (ThreadsOp::Break(_), []) => Some(Sort::Statement),
            (ThreadsOp::Copies, _) => {
                accepts(&[Sort::Int, Sort::Statement], args).then_some(Sort::Statement)
            }
            (ThreadsOp::Ensures(_), _) => accepts(&[Sort::Threads], args).then_some(Sort::Claim),
            _ => None,
        }
    }
}

impl Statement {
    /// The head of `term`, if it is a statement.
    pub fn of(term: &Term) -> Option<Statement> {
        if let Op::Threads(ThreadsOp::Statement(head)) = term.op() { Some(*head) } else { None }
    }

    fn accepts(self, args: &[Term]) -> bool {
        let is_or_chooses =
            |term: &Term, sort: &Sort| term.sort() == sort || *term.sort() == Sort::Choice;
        match (self, args) {
            (Statement::Assign(_), [target, value]) if *target.sort() == Sort::Int => {
                is_or_chooses(value, &Sort::Int)
            }
            (Statement::Assign(_), [target, value]) => {
                is_storable(target.sort()) && target.sort() == value.sort()
            }
            (Statement::Await | Statement::Assert, _) => accepts(&[Sort::Bool], args),
            (Statement::Fence, _) => args.is_empty(),
            (Statement::Block | Statement::Atomic, _) => all_fit(args, &Sort::Statement),
            (Statement::If, [test, _, _]) | (Statement::While, [test, _]) => {
                is_or_chooses(test, &Sort::Bool) && all_fit(&args[1..], &Sort::Statement)
            }
            _ => false,
        }
    }
}

/// A variable of a program holds an integer, or an array of them.
fn is_storable(sort: &Sort) -> bool {
    *sort == Sort::Int || *sort == Sort::map(Sort::Int)
}
