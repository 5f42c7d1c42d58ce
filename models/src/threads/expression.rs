//! Expressions without effects, and their values.

use super::Overflow;
use crate::Operator;

/// An integer. Conditions are 1 or 0.
pub type Value = i128;

/// An integer expression or a condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// A literal.
    Int(Value),
    /// A variable, by its position in the program.
    Variable(usize),
    /// The number of this copy within its group, from 0.
    Tid,
    /// An operator between each two of one or more operands, grouped to the left.
    Chain(Operator, Vec<Expr>),
    /// `if condition { then } else { otherwise }`
    If(Box<[Expr; 3]>),
    /// `*`, with its position among those of its group. It is a whole value or a whole test, for
    /// which a step is told what to take. On its own it is 0.
    Any(usize),
}

impl Expr {
    /// The value in copy `tid`, where `read` gives the value of each variable.
    pub fn value(&self, tid: Value, read: &impl Fn(usize) -> Value) -> Result<Value, Overflow> {
        match self {
            Expr::Int(value) => Ok(*value),
            Expr::Variable(variable) => Ok(read(*variable)),
            Expr::Tid => Ok(tid),
            Expr::Any(_) => Ok(0),
            Expr::Chain(operator, operands) => {
                let mut values = operands.iter().map(|operand| operand.value(tid, read));
                let first = values.next().unwrap_or(Ok(0))?;
                values.try_fold(first, |left, right| apply(*operator, left, right?).ok_or(Overflow))
            }
            Expr::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                if condition.value(tid, read)? != 0 { then } else { otherwise }.value(tid, read)
            }
        }
    }

    /// Adds the literals in the expression to `found`.
    pub(super) fn literals(&self, found: &mut Vec<Value>) {
        match self {
            Expr::Int(value) => found.push(*value),
            Expr::Variable(_) | Expr::Tid | Expr::Any(_) => {}
            Expr::Chain(_, parts) => parts.iter().for_each(|part| part.literals(found)),
            Expr::If(parts) => parts.iter().for_each(|part| part.literals(found)),
        }
    }
}

/// `a % 0` is `a`, as in the logic, and `a / 0` has no value.
fn apply(operator: Operator, left: Value, right: Value) -> Option<Value> {
    match (operator, right) {
        (Operator::Remainder, 0) => Some(left),
        _ => operator.exactly(left, right),
    }
}
