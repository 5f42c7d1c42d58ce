//! The language of the paper's Fig. 3.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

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
    /// An operator on all its operands, each of which must be defined.
    Apply(Operator, Vec<Expr>),
}

/// An operator on integers. None of them can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operator {
    /// The sum of any number of operands.
    Add,
    /// `a - b`.
    Sub,
    /// `a * b`.
    Mul,
    /// The Euclidean quotient. The logic gives `a / 0` no particular value; here it is 0.
    Div,
    /// The Euclidean remainder. `a % 0` is `a`.
    Rem,
    /// The lesser of two.
    Min,
    /// The greater of two.
    Max,
    /// `a == b`.
    Eq,
    /// `a < b`.
    Lt,
    /// `a <= b`.
    Le,
    /// `!a`.
    Not,
    /// Whether all the operands are true.
    And,
    /// Whether any operand is true.
    Or,
    /// The second operand if the first is true, and otherwise the third.
    If,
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

impl Operator {
    /// The result, unless it overflows or the operands have the wrong number.
    pub(super) fn apply(self, operands: &[i64]) -> Option<i64> {
        match (self, operands) {
            (Operator::Add, _) => {
                operands.iter().try_fold(0, |sum: i64, next| sum.checked_add(*next))
            }
            (Operator::Sub, [a, b]) => a.checked_sub(*b),
            (Operator::Mul, [a, b]) => a.checked_mul(*b),
            (Operator::Div, [_, 0]) => Some(0),
            (Operator::Div, [a, b]) => a.checked_div_euclid(*b),
            (Operator::Rem, [a, 0]) => Some(*a),
            (Operator::Rem, [a, b]) => a.checked_rem_euclid(*b),
            (Operator::Min, [a, b]) => Some(*a.min(b)),
            (Operator::Max, [a, b]) => Some(*a.max(b)),
            (Operator::Eq, [a, b]) => Some((a == b).into()),
            (Operator::Lt, [a, b]) => Some((a < b).into()),
            (Operator::Le, [a, b]) => Some((a <= b).into()),
            (Operator::Not, [a]) => Some((*a == 0).into()),
            (Operator::And, _) => Some(operands.iter().all(|operand| *operand != 0).into()),
            (Operator::Or, _) => Some(operands.iter().any(|operand| *operand != 0).into()),
            (Operator::If, [test, then, otherwise]) => {
                Some(*if *test != 0 { then } else { otherwise })
            }
            _ => None,
        }
    }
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
