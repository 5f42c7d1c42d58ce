//! The grammar of expressions, which every logic shares.

use num_bigint::BigInt;
use palisade_source::{Diagnostic, abridged};

use super::{Context, Parser};
use crate::ast::{Expr, ExprKind, Ident, Infix, Level, Param, Type};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::limits;
use crate::tree::Role;

/// The words that are names only in backticks.
pub(crate) const RESERVED: &[&str] =
    &["_", "by", "else", "emp", "exists", "false", "forall", "if", "true"];

impl Parser<'_> {
    pub(crate) fn expression(&mut self) -> Result<Expr> {
        self.expression_at(Level::Claim)
    }

    /// Reads an expression whose operators bind at least as tightly as `least`.
    pub(crate) fn expression_at(&mut self, least: Level) -> Result<Expr> {
        self.nested(|parser| {
            let first = parser.operand()?;
            parser.operators(first, least)
        })
    }

    /// Reads the operators that follow `left` and bind at least as tightly as `least`.
    pub(crate) fn operators(&mut self, mut left: Expr, least: Level) -> Result<Expr> {
        while let Some(level) = self.infix().map(Infix::level).filter(|level| *level >= least) {
            self.deepen()?;
            let mut rest = Vec::new();
            while let Some(infix) = self.infix().filter(|infix| infix.level() == level) {
                self.ensure_short(rest.len() + 1, "operands in a row")?;
                if let Some((earlier, _)) = rest.last() {
                    self.ensure_chains(*earlier, infix)?;
                }
                self.advance();
                rest.push((infix, self.expression_at(level.tighter())?));
            }
            let span = self.since(left.span);
            left = Expr { span, kind: ExprKind::Chain(Box::new(left), rest) };
        }
        Ok(left)
    }

    fn infix(&self) -> Option<Infix> {
        if let Token::Infix(infix) = self.peek() { Some(infix) } else { None }
    }

    fn ensure_chains(&self, earlier: Infix, later: Infix) -> Result<()> {
        use Infix::{Ge, Gt, Le, Lt};
        let is_clear = match later.level() {
            Level::Claim | Level::LeadsTo => false,
            Level::Comparison => {
                self.context == Context::Formula
                    && matches!((earlier, later), (Lt | Le, Lt | Le) | (Gt | Ge, Gt | Ge))
            }
            _ => true,
        };
        if is_clear {
            return Ok(());
        }
        let message = format!("`{}` cannot follow `{}`", later.spelling(), earlier.spelling());
        Err(Diagnostic::new(self.span(), message).with_help("add brackets to say what is meant"))
    }

    /// Reads a primary expression, and the fields and keys that follow it.
    fn operand(&mut self) -> Result<Expr> {
        let start = self.span();
        let kind = self.primary()?;
        let mut expr = Expr { span: self.since(start), kind };
        loop {
            // Only a tight dot takes a field, since a binder's dot may also come before a number.
            let is_field = self.at(Token::Dot) && self.ahead(1).0 == Token::Number;
            let kind = if is_field && self.is_attached() && self.is_joined() {
                self.advance_as(Role::Postfix);
                ExprKind::Field(Box::new(expr), self.small_number()?)
            } else if let Some(field) = self.grammar.field().filter(|_| self.at_named_field()) {
                self.advance_as(Role::Postfix);
                field(expr, self.path()?)
            } else if self.eat(Token::OpenBracket) {
                self.recast(Role::Postfix);
                ExprKind::Index(Box::new(expr), Box::new(self.closed_by(Token::CloseBracket)?))
            } else {
                return Ok(expr);
            };
            self.deepen()?;
            expr = Expr { span: self.since(start), kind };
        }
    }

    /// Whether `.name` comes next. After the bounds of an `each`, that dot starts its body.
    fn at_named_field(&self) -> bool {
        let is_tight = self.at(Token::Dot) && self.is_attached() && self.is_joined();
        is_tight && matches!(self.ahead(1).0, Token::Word | Token::Quoted) && !self.is_in_bound
    }

    fn primary(&mut self) -> Result<ExprKind> {
        if let Some(kind) = self.grammar.primary(self, self.context)? {
            return Ok(kind);
        }
        match self.peek() {
            Token::Number => self.number().map(ExprKind::Number),
            Token::OpenParen => self.brackets(),
            Token::Bang => self.prefixed().map(ExprKind::Not),
            Token::Infix(Infix::Sub) => self.prefixed().map(ExprKind::Negate),
            Token::Word | Token::Quoted => self.worded(),
            _ => Err(self.expected("an expression")),
        }
    }

    fn prefixed(&mut self) -> Result<Box<Expr>> {
        self.advance_as(Role::Prefix);
        self.expression_at(Level::Prefix).map(Box::new)
    }

    fn brackets(&mut self) -> Result<ExprKind> {
        let mut fields = self.parenthesised(Parser::expression)?;
        let ends_in_comma = self.tokens[self.next - 2].token == Token::Comma;
        Ok(match fields.len() {
            1 if !ends_in_comma => fields.remove(0).kind,
            _ => ExprKind::Tuple(fields),
        })
    }

    fn worded(&mut self) -> Result<ExprKind> {
        let binds = matches!(self.ahead(1).0, Token::Word | Token::Quoted);
        self.allow(match self.context {
            Context::Formula => &["true", "false", "if", "emp", "exists", "forall", "map", "each"],
            Context::Program => &["true", "false", "if"],
        });
        let constant = match self.word() {
            Some("true") => ExprKind::Bool(true),
            Some("false") => ExprKind::Bool(false),
            Some("emp") => ExprKind::Emp,
            Some("_") => ExprKind::Wildcard,
            Some("if") => return self.conditional(),
            Some(word @ ("exists" | "forall")) => {
                return self.scoped(|parser| parser.quantified(word));
            }
            Some("map") if binds && matches!(self.ahead(2).0, Token::Dot | Token::Colon) => {
                return self.scoped(Parser::map);
            }
            Some("each") if binds && &self.text[self.ahead(2).1.range()] == "in" => {
                return self.scoped(Parser::each);
            }
            Some("by" | "else") => return Err(self.expected("an expression")),
            _ => return self.path().and_then(|name| self.applied(name)),
        };
        self.advance();
        Ok(constant)
    }

    fn applied(&mut self, name: Ident) -> Result<ExprKind> {
        if !self.at(Token::OpenParen) {
            return Ok(ExprKind::Name(name.text));
        }
        Ok(ExprKind::Apply(name, self.parenthesised(Parser::expression)?))
    }

    /// Reads `if c { a } else if d { b } else { c }`.
    pub(crate) fn conditional(&mut self) -> Result<ExprKind> {
        let mut arms = Vec::new();
        while self.eat_word("if") {
            self.ensure_short(arms.len(), "branches of an `if`")?;
            arms.push((self.expression()?, self.branch()?));
            if !self.eat_word("else") {
                return Ok(ExprKind::If(arms, None));
            }
        }
        Ok(ExprKind::If(arms, Some(Box::new(self.branch()?))))
    }

    fn branch(&mut self) -> Result<Expr> {
        self.grammar.branch(self, self.context)
    }

    /// Reads `{ P }`.
    pub(crate) fn formula_in_braces(&mut self) -> Result<Expr> {
        self.expect(Token::OpenBrace)?;
        self.within(Context::Formula, |parser| parser.closed_by(Token::CloseBrace))
    }

    /// Reads an expression and the `sign` that closes the bracket just read.
    pub(crate) fn closed_by(&mut self, sign: Token) -> Result<Expr> {
        let open = self.previous().1;
        let inner = self.expression()?;
        self.expect(sign).map_err(|error| error.with_label(open, "to close this"))?;
        Ok(inner)
    }

    fn quantified(&mut self, quantifier: &str) -> Result<ExprKind> {
        let span = self.advance();
        if self.at(Token::OpenParen) {
            return self.applied(Ident { text: quantifier.into(), span });
        }
        let (params, body) = (self.bound_variables()?, Box::new(self.binder_body()?));
        Ok(match quantifier {
            "exists" => ExprKind::Exists(params, body),
            _ => ExprKind::Forall(params, body),
        })
    }

    fn map(&mut self) -> Result<ExprKind> {
        self.advance();
        let name = self.parameters(Parser::bound_name)?;
        let is_rational = self.eat(Token::Colon);
        if is_rational {
            self.expect_word("Rat")?;
            self.recast(Role::Type);
        }
        let ty = if is_rational { Type::Rat } else { Type::Int };
        Ok(ExprKind::Map(Param { name, ty }, Box::new(self.binder_body()?)))
    }

    fn each(&mut self) -> Result<ExprKind> {
        self.advance();
        let index = self.parameters(Parser::bound_name)?;
        self.expect_word("in")?;
        let low = self.expression_at(Level::BitOr)?;
        self.expect(Token::Range)?;
        let outer = std::mem::replace(&mut self.is_in_bound, true);
        let high = self.expression_at(Level::BitOr);
        self.is_in_bound = outer;
        Ok(ExprKind::Each(index, Box::new([low, high?, self.binder_body()?])))
    }

    fn binder_body(&mut self) -> Result<Expr> {
        self.expect(Token::Dot)?;
        self.expression_at(Level::Binder)
    }

    fn number(&mut self) -> Result<BigInt> {
        let (span, text) = (self.span(), self.spelling());
        if !self.eat(Token::Number) {
            return Err(self.expected("a number"));
        }
        if text.len() > limits::DIGITS {
            return Err(Diagnostic::limit(span, "digits in a number", limits::DIGITS));
        }
        let (digits, radix) = text.strip_prefix("0x").map_or((text, 10), |digits| (digits, 16));
        BigInt::parse_bytes(digits.as_bytes(), radix)
            .ok_or_else(|| Diagnostic::new(span, format!("`{}` is not a number", abridged(text))))
    }

    pub(crate) fn small_number(&mut self) -> Result<u32> {
        let span = self.span();
        u32::try_from(self.number()?).map_err(|_| Diagnostic::new(span, "this number is too large"))
    }
}
