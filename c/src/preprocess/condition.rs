//! The condition of an `#if`.

use super::Preprocessor;
use super::definition::macro_name;
use crate::ast::{Binary, Expr, ExprKind, Unary};
use crate::integer::Integer;
use crate::token::{Kind, Place, Result, Token};
use crate::{headers, limits, literal, parse, translate};

impl Preprocessor<'_> {
    pub(super) fn condition(&mut self, line: &[Token], place: Place) -> Result<bool> {
        let mut tokens = self.reading(line.to_vec(), place, Self::without_words)?;
        tokens.push(Token::new(Kind::End, "", line.last().map_or(place, |last| last.place)));
        Ok(evaluate(&parse::expression(&tokens)?, Use::Evaluated)?.0 != 0)
    }

    /// Expands the line, answers `defined` and its like, and makes any other word 0.
    fn without_words(&mut self) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        loop {
            let token = self.expanded()?;
            match token.kind {
                Kind::End => return Ok(tokens),
                Kind::Word => {
                    let digit = if self.answer(&token)? { "1" } else { "0" };
                    tokens.push(Token::new(Kind::Number, digit, token.place));
                }
                _ => tokens.push(token),
            }
        }
    }

    fn answer(&mut self, word: &Token) -> Result<bool> {
        let operand = if self.takes_bracket()? {
            self.bracketed(word, 1)?.0.concat()
        } else if word.is("defined") {
            vec![self.unexpanded()?]
        } else {
            return Ok(false);
        };
        match &*word.text {
            "defined" => Ok(self.is_defined(macro_name(&operand, word.place)?)),
            "__has_builtin" => {
                let name = &macro_name(&operand, word.place)?.text;
                Ok(translate::is_builtin(name) || headers::is_predefined(name))
            }
            "__has_include" | "__has_include_next" => {
                let header = self.header(&operand, word.place)?;
                Ok(self.find(&header, word, word.place)?.is_some())
            }
            name => Err(word.place.error(format!("`{name}` is not a macro with parameters"))),
        }
    }
}

/// An operand that `&&`, `||` or `?:` passes over has a type, but may have no value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Evaluated,
    Skipped,
}

impl Use {
    fn only_if(self, condition: bool) -> Use {
        if condition { self } else { Use::Skipped }
    }
}

/// Every integer here is 64 bits wide.
fn evaluate(expr: &Expr, usage: Use) -> Result<(i128, Integer)> {
    limits::deeper(|| evaluate_here(expr, usage))
}

fn evaluate_here(expr: &Expr, usage: Use) -> Result<(i128, Integer)> {
    let truth = |holds: bool| (i128::from(holds), Integer::LONG);
    let widened =
        |(value, ty): (i128, Integer)| (value, Integer { rank: Integer::LONG.rank, ..ty });
    let apply = |ty: Integer, operator, left, right| match ty.apply(operator, left, right) {
        Err(why) if usage == Use::Evaluated => Err(expr.place.error(format!("{why} in `#if`"))),
        result => Ok((result.unwrap_or(0), ty)),
    };
    Ok(match &expr.kind {
        ExprKind::Number(token) => {
            let (value, _) = literal::integer(token)?;
            let is_signed = !token.text.contains(['u', 'U']) && Integer::LONG.holds(value);
            (value, Integer { is_signed, ..Integer::LONG })
        }
        ExprKind::Character(token) => widened(literal::character(token)?),
        ExprKind::Unary(operator, operand) => {
            let (value, ty) = evaluate(operand, usage)?;
            match operator {
                Unary::Plus => (value, ty),
                Unary::Minus => apply(ty, Binary::Subtract, 0, value)?,
                Unary::Complement => (ty.convert(!value), ty),
                Unary::Not => truth(value == 0),
            }
        }
        ExprKind::Binary(operator, left, right) => {
            let ((left, ty), (right, other)) = (evaluate(left, usage)?, evaluate(right, usage)?);
            if operator.is_shift() {
                return apply(ty, *operator, left, right);
            }
            let ty = ty.common(other);
            let result = apply(ty, *operator, ty.convert(left), ty.convert(right))?;
            if operator.is_comparison() { truth(result.0 != 0) } else { result }
        }
        ExprKind::And(left, right) => {
            let left = evaluate(left, usage)?.0 != 0;
            truth(left & (evaluate(right, usage.only_if(left))?.0 != 0))
        }
        ExprKind::Or(left, right) => {
            let left = evaluate(left, usage)?.0 != 0;
            truth(left | (evaluate(right, usage.only_if(!left))?.0 != 0))
        }
        ExprKind::Conditional(condition, Some(then), otherwise) => {
            let holds = evaluate(condition, usage)?.0 != 0;
            let then = evaluate(then, usage.only_if(holds))?;
            let otherwise = evaluate(otherwise, usage.only_if(!holds))?;
            let ty = then.1.common(otherwise.1);
            (ty.convert(if holds { then.0 } else { otherwise.0 }), ty)
        }
        ExprKind::Comma(first, second) => evaluate(first, usage).and(evaluate(second, usage))?,
        _ => return Err(expr.place.error("this cannot stand in the condition of an `#if`")),
    })
}
