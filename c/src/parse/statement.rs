//! Statements and blocks.

use super::Parser;
use super::words::keyword;
use crate::ast::{Asm, Block, Expr, For, Statement, StatementKind};
use crate::token::{Kind, Place, Result};

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Result<Block> {
        let start = self.peek().place;
        self.expect("{")?;
        self.scoped(|parser| {
            let mut statements = Vec::new();
            while !parser.eat("}") {
                if parser.peek().kind == Kind::End {
                    return Err(start.error("this brace is never closed"));
                }
                statements.push(parser.statement()?);
            }
            Ok(Block { statements, place: parser.since(start) })
        })
    }

    /// The one statement that an `if` or a loop governs, with the labels before it.
    fn body(&mut self) -> Result<Block> {
        use StatementKind::{Case, Default, Label};
        if self.at("{") {
            return self.block();
        }
        let start = self.peek().place;
        self.scoped(|parser| {
            let mut statements = vec![parser.statement()?];
            while let Some(Statement { kind: Label(_) | Case(..) | Default, .. }) =
                statements.last()
            {
                statements.push(parser.statement()?);
            }
            Ok(Block { statements, place: parser.since(start) })
        })
    }

    fn statement(&mut self) -> Result<Statement> {
        let place = self.peek().place;
        let kind = match keyword(self.peek()) {
            "{" => StatementKind::Block(self.block()?),
            "if" | "switch" | "while" | "do" | "for" => self.structured()?,
            "case" | "default" => self.case()?,
            "goto" | "break" | "continue" | "return" | "asm" | "__label__" => {
                let kind = self.simple()?;
                self.expect(";")?;
                return Ok(self.ended(kind, place));
            }
            _ if self.at_name() && self.ahead(1).is(":") => {
                let name = self.name()?;
                self.advance();
                StatementKind::Label(name)
            }
            _ => return self.declaration_or_expression(),
        };
        Ok(Statement { place, ..self.ended(kind, place) })
    }

    /// The statement from `start` to the last token that was taken.
    fn ended(&self, kind: StatementKind, start: Place) -> Statement {
        let place = self.since(start);
        Statement { kind, place, extent: place.span }
    }

    fn declaration_or_expression(&mut self) -> Result<Statement> {
        let (first, start) = (self.next, self.peek().place);
        while self.eat("__extension__") {}
        self.skip_attributes()?;
        let kind = if self.eat(";") {
            StatementKind::Empty
        } else if self.starts_type(self.peek())
            || self.at("_Static_assert")
            || self.at_unknown_type()
        {
            // The attributes belong to the declaration.
            self.next = first;
            StatementKind::Declaration(Box::new(self.declaration()?))
        } else {
            let expr = self.expression()?;
            self.expect(";")?;
            StatementKind::Expr(expr)
        };
        Ok(self.ended(kind, start))
    }

    fn structured(&mut self) -> Result<StatementKind> {
        let condition = |parser: &mut Self| parser.in_brackets(Self::expression);
        Ok(match &*self.advance().text {
            "if" => {
                let (condition, then) = (condition(self)?, self.body()?);
                let otherwise = if self.eat("else") { Some(self.body()?) } else { None };
                StatementKind::If(condition, then, otherwise)
            }
            "switch" => StatementKind::Switch(condition(self)?, self.body()?),
            "while" => StatementKind::While(condition(self)?, self.body()?),
            "do" => {
                let body = self.body()?;
                self.expect("while")?;
                let condition = condition(self)?;
                self.expect(";")?;
                StatementKind::DoWhile(body, condition)
            }
            _ => self.scoped(|parser| {
                parser.expect("(")?;
                let start = parser.declaration_or_expression()?;
                let condition = parser.expression_before(";")?;
                parser.expect(";")?;
                let step = parser.expression_before(")")?;
                parser.expect(")")?;
                Ok(StatementKind::For(Box::new(For {
                    start,
                    condition,
                    step,
                    body: parser.body()?,
                })))
            })?,
        })
    }

    fn expression_before(&mut self, end: &str) -> Result<Option<Expr>> {
        if self.at(end) { Ok(None) } else { self.expression().map(Some) }
    }

    fn case(&mut self) -> Result<StatementKind> {
        let kind = if self.advance().is("default") {
            StatementKind::Default
        } else {
            let first = self.conditional()?;
            StatementKind::Case(
                first,
                if self.eat("...") { Some(self.conditional()?) } else { None },
            )
        };
        self.expect(":")?;
        Ok(kind)
    }

    /// A statement that begins with a keyword and holds no other, less its semicolon.
    fn simple(&mut self) -> Result<StatementKind> {
        Ok(match keyword(self.advance()) {
            "goto" if self.eat("*") => {
                self.expression()?;
                StatementKind::Unsupported("a computed `goto`")
            }
            "goto" => StatementKind::Goto(self.name()?),
            "break" => StatementKind::Break,
            "continue" => StatementKind::Continue,
            "return" => StatementKind::Return(self.expression_before(";")?),
            "asm" => self.asm()?,
            _ => {
                let mut names = vec![self.name()?];
                while self.eat(",") {
                    names.push(self.name()?);
                }
                StatementKind::LocalLabels(names)
            }
        })
    }

    fn asm(&mut self) -> Result<StatementKind> {
        while matches!(keyword(self.peek()), "volatile" | "inline") {
            self.advance();
        }
        if self.eat("goto") {
            self.skip_balanced("(", ")")?;
            return Ok(StatementKind::Unsupported("`asm goto`"));
        }
        self.expect("(")?;
        let mut asm = Asm { template: self.strings()?, operands: Vec::new() };
        while self.eat(":") || self.eat(",") {
            if self.at("[") {
                self.skip_balanced("[", "]")?;
            }
            if self.peek().kind == Kind::String {
                let constraint = self.strings()?.swap_remove(0).text;
                if self.at("(") {
                    asm.operands.push((constraint, self.in_brackets(Self::expression)?));
                }
            }
        }
        self.expect(")")?;
        Ok(StatementKind::Asm(asm))
    }
}
