//! The language of the paper's Fig. 3.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use crate::Operator;

/// An expression or a guard. A test gives 1 or 0, and takes any value but 0 as true.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expr {
    /// A literal.
    Int(i64),
    /// A program variable.
    Variable(Rc<str>),
    /// One of the values of the nearest [`Kind::Bind`], counted from 0.
    Bound(usize),
    /// An operator between each two of one or more operands, grouped to the left. All must be
    /// defined. The logic gives `a / 0` no particular value; here it is 0, and `a % 0` is `a`.
    Chain(Operator, Vec<Expr>),
    /// The second operand if the first is true, and otherwise the third. All must be defined.
    If(Box<[Expr; 3]>),
}

/// A command and where it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// Its line in the source, counted from 1.
    pub line: u32,
    /// What it does.
    pub kind: Kind,
}

/// The forms of command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `name = E`.
    Assign(Rc<str>, Expr),
    /// `name = [E]`.
    Load(Rc<str>, Expr),
    /// `[E] = E`.
    Store(Expr, Expr),
    /// `name = cons(E, …)`.
    Cons(Rc<str>, Vec<Expr>),
    /// `dispose(E)`.
    Dispose(Expr),
    /// Commands in sequence. With none, it is `skip`.
    Block(Vec<Command>),
    /// `if B { C } else { C }`.
    If(Expr, Rc<Command>, Rc<Command>),
    /// `while B { C }`.
    While(Expr, Rc<Command>),
    /// `C || C`.
    Par(Rc<Command>, Rc<Command>),
    /// `atomic(B) { C }`.
    Atomic(Expr, Rc<Command>),
    /// A call or a `let`: runs the command with these as its only [bound](Expr::Bound) values.
    Bind(Vec<Expr>, Rc<Command>),
}

/// The value of a [chain](Expr::Chain), unless it overflows or has no operands.
pub(super) fn chain(operator: Operator, operands: &[i64]) -> Option<i64> {
    let (&first, rest) = operands.split_first()?;
    rest.iter().try_fold(first, |left, &right| match (operator, right) {
        (Operator::Divide, 0) => Some(0),
        (Operator::Remainder, 0) => Some(left),
        _ => operator.exactly(left.into(), right.into())?.try_into().ok(),
    })
}

impl Command {
    /// The program variables that the command may assign.
    pub fn assigned(&self) -> BTreeSet<Rc<str>> {
        let (mut names, mut seen, mut waiting) = (BTreeSet::new(), HashSet::new(), vec![self]);
        while let Some(command) = waiting.pop() {
            match &command.kind {
                _ if !seen.insert(std::ptr::from_ref(command)) => {}
                Kind::Assign(name, _) | Kind::Load(name, _) | Kind::Cons(name, _) => {
                    names.insert(Rc::clone(name));
                }
                Kind::Store(..) | Kind::Dispose(_) => {}
                Kind::Block(commands) => waiting.extend(commands),
                Kind::If(_, first, second) | Kind::Par(first, second) => {
                    waiting.extend([&**first, second])
                }
                Kind::While(_, body) | Kind::Atomic(_, body) | Kind::Bind(_, body) => {
                    waiting.push(body)
                }
            }
        }
        names
    }
}
