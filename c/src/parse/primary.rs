//! The expressions that need no operator: names, constants, brackets and special forms.

use super::Parser;
use crate::ast::{Designator, Expr, ExprKind};
use crate::token::{Kind, Result, Token};

impl Parser<'_> {
    pub(super) fn primary(&mut self) -> Result<Expr> {
        let token = self.peek();
        let special = |parser: &mut Self, read: fn(&mut Self) -> Result<ExprKind>| {
            parser.advance();
            parser.in_brackets(read)
        };
        let kind = match (token.kind, &*token.text) {
            (Kind::Number, _) => ExprKind::Number(self.advance().clone()),
            (Kind::Character, _) => ExprKind::Character(self.advance().clone()),
            (Kind::String, _) => ExprKind::String(self.strings()?),
            (_, "(") if self.ahead(1).is("{") => {
                ExprKind::Statements(self.in_brackets(Self::block)?)
            }
            (_, "(") => return self.in_brackets(Self::expression),
            (_, "_Generic") => special(self, Self::generic)?,
            (_, "__builtin_offsetof") => special(self, Self::offset_of)?,
            (_, "__builtin_types_compatible_p") => special(self, Self::compatible)?,
            (_, "__builtin_va_arg") => {
                self.advance();
                self.skip_balanced("(", ")")?;
                ExprKind::Unsupported("`va_arg`")
            }
            _ if self.at_name() && !self.starts_type(token) => {
                ExprKind::Name(self.advance().text.clone())
            }
            _ => return Err(token.expected("an expression")),
        };
        Ok(self.made(token.place, kind))
    }

    /// One string, or several that stand side by side.
    pub(super) fn strings(&mut self) -> Result<Vec<Token>> {
        let mut strings = Vec::new();
        while self.peek().kind == Kind::String {
            strings.push(self.advance().clone());
        }
        if strings.is_empty() { Err(self.peek().expected("a string")) } else { Ok(strings) }
    }

    fn generic(&mut self) -> Result<ExprKind> {
        let subject = self.assignment()?;
        let mut choices = Vec::new();
        while self.eat(",") {
            let ty = if self.eat("default") { None } else { Some(self.type_name()?) };
            self.expect(":")?;
            choices.push((ty, self.assignment()?));
        }
        Ok(ExprKind::Generic(Box::new(subject), choices))
    }

    fn offset_of(&mut self) -> Result<ExprKind> {
        let ty = self.type_name()?;
        self.expect(",")?;
        let mut path = vec![Designator::Member(self.name()?)];
        path.extend(self.designators()?);
        Ok(ExprKind::OffsetOf(Box::new(ty), path))
    }

    fn compatible(&mut self) -> Result<ExprKind> {
        let first = self.type_name()?;
        self.expect(",")?;
        Ok(ExprKind::Compatible(Box::new(first), Box::new(self.type_name()?)))
    }
}
