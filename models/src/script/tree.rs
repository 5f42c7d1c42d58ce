//! The programs of scripts.

use std::num::NonZeroU128;

use super::BinaryOperator;
use crate::Order;

/// Functions that may call each other, and themselves.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    /// A later function hides an earlier one of the same name.
    pub functions: Vec<Function>,
    /// If given, [`Kind::FetchAdd`] counts modulo this number.
    pub word_size: Option<NonZeroU128>,
}

/// `fn name(parameters) { body }`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    /// The name by which it is called.
    pub name: String,
    /// The only variables in scope at the start of the body.
    pub parameters: Vec<String>,
    /// Its value is the function's result.
    pub body: Expr,
}

/// An expression, whose value is an integer. Operands are evaluated from left to right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expr {
    /// Its line in the source, counted from 1. For several sources, see [`line_in`](super::line_in).
    pub line: u32,
    /// What it does.
    pub kind: Kind,
}

/// The forms of expression. Those with nothing to return give 0, which is also false.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A literal.
    Int(i64),
    /// A parameter, or a variable bound by `let`.
    Var(String),
    /// `{ a; b; c }` has the value of its last statement; a `let` has none.
    Block(Vec<Statement>),
    /// `left + right`, and the like.
    Binary(BinaryOperator, Box<Expr>, Box<Expr>),
    /// `if condition { then } else { otherwise }`
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `repeat { body }` runs until the body is not 0, and has that value.
    Repeat(Box<Expr>),
    /// `while condition { body }`
    While(Box<Expr>, Box<Expr>),
    /// `fork { body }` starts a thread, which sees the variables in scope.
    Fork(Box<Expr>),
    /// `function(arguments)`
    Call(String, Vec<Expr>),
    /// `alloc(cells)` gives the first address of a fresh, uninitialised block, which is shown by
    /// the name of the nearest `let` around it, or else of its function.
    Alloc(Box<Expr>),
    /// `load(address, order)`
    Load(Box<Expr>, Order),
    /// `store(address, value, order)`
    Store(Box<Expr>, Box<Expr>, Order),
    /// `cas(address, old, new, success, failure)` gives 1 or 0, and never fails spuriously.
    Cas(Box<Expr>, Box<Expr>, Box<Expr>, Order, Order),
    /// `fetch_add(address, amount, order)` gives the old value.
    FetchAdd(Box<Expr>, Box<Expr>, Order),
    /// `swap(address, value, order)` gives the old value.
    Swap(Box<Expr>, Box<Expr>, Order),
    /// `fence(order)`
    Fence(Order),
    /// `assert(condition)` fails on 0.
    Assert(Box<Expr>),
}

/// A part of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Statement {
    /// `let name = value;` binds `name` for the rest of the block.
    Let(String, Expr),
    /// An expression alone.
    Do(Expr),
}
