//! Operators, from the loosest to the tightest.

use super::Parser;
use super::words::keyword;
use crate::ast::{Binary, Expr, ExprKind, Fixity, Operand, TypeName, Unary};
use crate::token::{Place, Result};

#[derive(Clone, Copy)]
enum Infix {
    Or,
    And,
    Binary(Binary),
}

/// An operator between two operands, and how tightly it binds.
fn infix(text: &str) -> Option<(Infix, u8)> {
    let (operator, level) = match text {
        "||" => return Some((Infix::Or, 0)),
        "&&" => return Some((Infix::And, 1)),
        "|" => (Binary::Or, 2),
        "^" => (Binary::Xor, 3),
        "&" => (Binary::And, 4),
        "==" => (Binary::Equal, 5),
        "!=" => (Binary::NotEqual, 5),
        "<" => (Binary::Less, 6),
        "<=" => (Binary::LessOrEqual, 6),
        ">" => (Binary::Greater, 6),
        ">=" => (Binary::GreaterOrEqual, 6),
        "<<" => (Binary::ShiftLeft, 7),
        ">>" => (Binary::ShiftRight, 7),
        "+" => (Binary::Add, 8),
        "-" => (Binary::Subtract, 8),
        "*" => (Binary::Multiply, 9),
        "/" => (Binary::Divide, 9),
        "%" => (Binary::Remainder, 9),
        _ => return None,
    };
    Some((Infix::Binary(operator), level))
}

impl Parser<'_> {
    /// The expression of this `kind` that began at `start` and has just ended.
    pub(super) fn made(&self, start: Place, kind: ExprKind) -> Expr {
        Expr { kind, place: self.since(start) }
    }

    pub(super) fn expression(&mut self) -> Result<Expr> {
        let start = self.peek().place;
        let mut left = self.assignment()?;
        while self.eat(",") {
            self.sink()?;
            let right = self.assignment()?;
            left = self.made(start, ExprKind::Comma(Box::new(left), Box::new(right)));
        }
        Ok(left)
    }

    pub(super) fn assignment(&mut self) -> Result<Expr> {
        let start = self.peek().place;
        let target = self.conditional()?;
        let operator = match self.peek().text.strip_suffix('=').map(|rest| (rest, infix(rest))) {
            Some(("", _)) => None,
            Some((_, Some((Infix::Binary(operator), _)))) => Some(operator),
            _ => return Ok(target),
        };
        self.advance();
        let value = self.nested(Self::assignment)?;
        Ok(self.made(start, ExprKind::Assign(operator, Box::new(target), Box::new(value))))
    }

    pub(super) fn conditional(&mut self) -> Result<Expr> {
        self.nested(|parser| {
            let start = parser.peek().place;
            let condition = parser.binary(0)?;
            if !parser.eat("?") {
                return Ok(condition);
            }
            let then = if parser.at(":") { None } else { Some(Box::new(parser.expression()?)) };
            parser.expect(":")?;
            let otherwise = Box::new(parser.conditional()?);
            Ok(parser.made(start, ExprKind::Conditional(Box::new(condition), then, otherwise)))
        })
    }

    fn binary(&mut self, loosest: u8) -> Result<Expr> {
        let start = self.peek().place;
        let mut left = self.prefixed()?;
        while let Some((operator, level)) = infix(&self.peek().text)
            && level >= loosest
        {
            self.advance();
            self.sink()?;
            let right = Box::new(self.nested(|parser| parser.binary(level + 1))?);
            let kind = match operator {
                Infix::Or => ExprKind::Or(Box::new(left), right),
                Infix::And => ExprKind::And(Box::new(left), right),
                Infix::Binary(operator) => ExprKind::Binary(operator, Box::new(left), right),
            };
            left = self.made(start, kind);
        }
        Ok(left)
    }

    fn prefixed(&mut self) -> Result<Expr> {
        while self.eat("__extension__") {}
        let start = self.peek().place;
        let operand = |parser: &mut Self| {
            parser.advance();
            parser.nested(Self::prefixed).map(Box::new)
        };
        let kind = match keyword(self.peek()) {
            "+" => ExprKind::Unary(Unary::Plus, operand(self)?),
            "-" => ExprKind::Unary(Unary::Minus, operand(self)?),
            "~" => ExprKind::Unary(Unary::Complement, operand(self)?),
            "!" => ExprKind::Unary(Unary::Not, operand(self)?),
            "++" => ExprKind::Step(Fixity::Prefix, Binary::Add, operand(self)?),
            "--" => ExprKind::Step(Fixity::Prefix, Binary::Subtract, operand(self)?),
            "&" => ExprKind::AddressOf(operand(self)?),
            "*" => ExprKind::Dereference(operand(self)?),
            "&&" => operand(self).map(|_| ExprKind::Unsupported("the address of a label"))?,
            "sizeof" => ExprKind::SizeOf(self.measured()?),
            "_Alignof" => ExprKind::AlignOf(self.measured()?),
            "(" if self.starts_type(self.ahead(1)) => {
                let ty = self.in_brackets(Self::type_name)?;
                if self.at("{") {
                    return self.compound_literal(start, ty);
                }
                ExprKind::Cast(Box::new(ty), Box::new(self.nested(Self::prefixed)?))
            }
            _ => {
                let primary = self.primary()?;
                return self.suffixed(start, primary);
            }
        };
        Ok(self.made(start, kind))
    }

    /// `sizeof` or `_Alignof`, and its operand.
    fn measured(&mut self) -> Result<Box<Operand>> {
        self.advance();
        let start = self.peek().place;
        if !(self.at("(") && self.starts_type(self.ahead(1))) {
            return Ok(Box::new(Operand::Expr(self.nested(Self::prefixed)?)));
        }
        let ty = self.in_brackets(Self::type_name)?;
        if self.at("{") {
            return Ok(Box::new(Operand::Expr(self.compound_literal(start, ty)?)));
        }
        Ok(Box::new(Operand::Type(ty)))
    }

    fn compound_literal(&mut self, start: Place, ty: TypeName) -> Result<Expr> {
        let kind = ExprKind::CompoundLiteral(Box::new(ty), Box::new(self.initialiser()?));
        self.suffixed(start, self.made(start, kind))
    }

    fn suffixed(&mut self, start: Place, mut expr: Expr) -> Result<Expr> {
        while matches!(&*self.peek().text, "[" | "(" | "." | "->" | "++" | "--") {
            self.sink()?;
            let operand = Box::new(expr);
            let kind = match &*self.advance().text {
                "[" => {
                    let index = self.expression()?;
                    self.expect("]")?;
                    ExprKind::Index(operand, Box::new(index))
                }
                "(" => ExprKind::Call(operand, self.list(")", Self::assignment)?),
                "." => ExprKind::Member(operand, self.name()?),
                "->" => {
                    let record =
                        Expr { place: operand.place, kind: ExprKind::Dereference(operand) };
                    ExprKind::Member(Box::new(record), self.name()?)
                }
                "++" => ExprKind::Step(Fixity::Postfix, Binary::Add, operand),
                _ => ExprKind::Step(Fixity::Postfix, Binary::Subtract, operand),
            };
            expr = self.made(start, kind);
        }
        Ok(expr)
    }
}
