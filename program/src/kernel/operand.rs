//! Operands: values without effects, and the operators that make them.

use num_bigint::BigInt;
use palisade_kernel::Integer;
use palisade_kernel::gps::{Action, Code, Operator};
use palisade_source::Span;

use super::{Lowered, Lowering, Result, Role, source, term};
use crate::tree::{Binary, Connective, Expr, Unary};

/// A value without effects, in postfix order.
///
/// It becomes a term only where it is used, since each temporary until then renumbers variables.
#[derive(Clone)]
pub(super) struct Operand(Vec<Atom>);

#[derive(Clone)]
enum Atom {
    Number(BigInt),
    /// By its level.
    Variable(usize),
    Operator(Operator),
}

impl Operand {
    pub(super) fn number(value: impl Into<BigInt>) -> Operand {
        Operand(vec![Atom::Number(value.into())])
    }

    pub(super) fn variable(level: usize) -> Operand {
        Operand(vec![Atom::Variable(level)])
    }

    fn as_number(&self) -> Option<&BigInt> {
        if let [Atom::Number(number)] = &self.0[..] { Some(number) } else { None }
    }

    fn not(mut self) -> Operand {
        self.0.push(Atom::Operator(Operator::Not));
        self
    }

    pub(super) fn with(mut self, operator: Operator, right: Operand) -> Operand {
        self.0.extend(right.0);
        self.0.push(Atom::Operator(operator));
        self
    }

    pub(super) fn unary(self, operator: Unary) -> Operand {
        match operator {
            Unary::Not => self.not(),
            Unary::Negate => Operand::number(0).with(Operator::Sub, self),
            Unary::Complement => Operand::number(-1).with(Operator::Sub, self),
        }
    }

    /// 1 if this is true, and otherwise 0.
    fn truth(self) -> Operand {
        use Operator::{And, Eq, Le, Lt, Not, Or};
        match self.0.last() {
            Some(Atom::Operator(Eq | Lt | Le | Not | And | Or)) => self,
            _ => self.not().not(),
        }
    }
}

/// What is left to do for an expression once its operands are computed.
pub(super) enum Value {
    Pure(Operand),
    Effect(Lowered),
}

impl From<Operand> for Value {
    fn from(operand: Operand) -> Value {
        Value::Pure(operand)
    }
}

impl Lowering<'_> {
    /// The code for `operand` at this point.
    pub(super) fn emit(&self, operand: &Operand, span: Span) -> Result<Lowered> {
        let mut stack = Vec::new();
        for atom in &operand.0 {
            let (code, arity) = match atom {
                Atom::Number(value) => (Code::Literal(Integer(value.clone())), 0),
                Atom::Variable(level) => (Code::Local((self.depth - 1 - level) as u32), 0),
                Atom::Operator(Operator::Not) => (Code::Operator(Operator::Not), 1),
                Atom::Operator(operator) => (Code::Operator(*operator), 2),
            };
            let args = stack.split_off(stack.len() - arity);
            stack.push(term(code, args, span)?);
        }
        Ok(Lowered { code: stack.remove(0), source: source(span, None, Role::Plain).into() })
    }

    /// The value of `expr`, after the steps that this takes to compute it.
    pub(super) fn operand(&mut self, expr: &Expr) -> Result<Operand> {
        Ok(match self.value(expr)? {
            Value::Pure(operand) => operand,
            Value::Effect(code) => {
                Operand::variable(self.bind(code, source(expr.span, None, Role::Plain)))
            }
        })
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        [a, b]: [Operand; 2],
        span: Span,
    ) -> Result<Value> {
        Ok(Value::Pure(match operator {
            Binary::Add => a.with(Operator::Add, b),
            Binary::Subtract => a.with(Operator::Sub, b),
            Binary::Multiply => a.with(Operator::Mul, b),
            Binary::And => a.with(Operator::BitAnd, b),
            Binary::Or => a.with(Operator::BitOr, b),
            Binary::Xor => a.with(Operator::BitXor, b),
            Binary::Equal => a.with(Operator::Eq, b),
            Binary::NotEqual => a.with(Operator::Eq, b).not(),
            Binary::Less => a.with(Operator::Lt, b),
            Binary::LessOrEqual => a.with(Operator::Le, b),
            Binary::Greater => b.with(Operator::Lt, a),
            Binary::GreaterOrEqual => b.with(Operator::Le, a),
            Binary::Remainder => {
                return self.act(Action::Remainder, &[a, b], Role::Plain, span).map(Value::Effect);
            }
            Binary::Divide => {
                if b.as_number().is_none_or(|divisor| *divisor == BigInt::ZERO) {
                    self.check(b.clone(), "a divisor that is not 0", span)?;
                }
                a.with(Operator::Div, b)
            }
            Binary::ShiftLeft | Binary::ShiftRight => {
                if b.as_number().is_none_or(|count| *count < BigInt::ZERO) {
                    let is_natural = Operand::number(0).with(Operator::Le, b.clone());
                    self.check(is_natural, "a count that is not negative", span)?;
                }
                let is_left = operator == Binary::ShiftLeft;
                a.with(if is_left { Operator::ShiftLeft } else { Operator::ShiftRight }, b)
            }
            Binary::Min | Binary::Max => {
                let test = self.emit(&a.clone().with(Operator::Le, b.clone()), span)?;
                let (a, b) = (self.emit(&a, span)?, self.emit(&b, span)?);
                let parts = if operator == Binary::Min { [test, a, b] } else { [test, b, a] };
                return Lowered::over(Code::If, parts, span).map(Value::Effect);
            }
        }))
    }

    /// Takes a step that is a fault unless `test` is true.
    fn check(&mut self, test: Operand, need: &'static str, span: Span) -> Result<()> {
        let assertion = self.act(Action::Assert, &[test], Role::Check(need), span)?;
        self.run(assertion, span);
        Ok(())
    }

    /// `&&` or `||`, which becomes an `if` when its right operand has effects.
    pub(super) fn logical(
        &mut self,
        connective: Connective,
        [left, right]: &[Expr; 2],
        span: Span,
    ) -> Result<Value> {
        let left = self.operand(left)?;
        let (mark, place) = (self.mark(), right.span);
        let right = self.operand(right)?;
        if self.steps.len() == mark.steps {
            return Ok(Value::Pure(match connective {
                Connective::And => left.with(Operator::And, right),
                Connective::Or => left.with(Operator::Or, right),
            }));
        }
        let last = self.emit(&right.truth(), place)?;
        let (rest, test) = (self.close(mark, last)?, self.emit(&left, span)?);
        let parts = match connective {
            Connective::And => [test, rest, self.emit(&Operand::number(0), span)?],
            Connective::Or => [test, self.emit(&Operand::number(1), span)?, rest],
        };
        Lowered::over(Code::If, parts, span).map(Value::Effect)
    }
}
