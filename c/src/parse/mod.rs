//! From preprocessed tokens to the [syntax tree](crate::ast), by recursive descent.
//!
//! The parser never backtracks. All that it knows of meaning is which names are types.

mod attribute;
mod declaration;
mod declarator;
mod expression;
mod primary;
mod specifier;
mod statement;
mod words;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Declaration, Expr, Name};
use crate::limits;
use crate::token::{Kind, Place, Result, Text, Token};

/// A whole file.
pub(crate) struct Unit {
    pub declarations: Vec<Declaration>,
    /// The names that are types at its end.
    pub typedefs: FxHashSet<Text>,
}

/// `tokens` end with [`Kind::End`], here and below.
pub(crate) fn unit(tokens: &[Token]) -> Result<Unit> {
    let none = FxHashSet::default();
    let mut parser = Parser::new(tokens, &none);
    let mut declarations = Vec::new();
    while parser.peek().kind != Kind::End {
        if words::is_asm(parser.peek()) {
            return Err(parser.peek().place.refuse("assembly outside a function"));
        }
        if !parser.eat(";") {
            declarations.push(parser.declaration()?);
        }
    }
    let names = parser.scopes.into_iter().flatten();
    let typedefs = names.filter(|(_, role)| *role == Role::Type).map(|(name, _)| name).collect();
    Ok(Unit { declarations, typedefs })
}

/// An expression in which no name is a type.
pub(crate) fn expression(tokens: &[Token]) -> Result<Expr> {
    expression_among(tokens, &FxHashSet::default())
}

pub(crate) fn expression_among(tokens: &[Token], typedefs: &FxHashSet<Text>) -> Result<Expr> {
    let mut parser = Parser::new(tokens, typedefs);
    let expr = parser.expression()?;
    match parser.peek() {
        Token { kind: Kind::End, .. } => Ok(expr),
        other => Err(other.expected("an operator")),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Type,
    Value,
}

struct Parser<'a> {
    tokens: &'a [Token],
    next: usize,
    /// The names that were types before the first token.
    typedefs: &'a FxHashSet<Text>,
    scopes: Vec<FxHashMap<Text, Role>>,
    /// How deep in the tree the next token is.
    depth: usize,
    /// How deep the deepest part of the current chain of operators lies.
    deepest: usize,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token], typedefs: &'a FxHashSet<Text>) -> Self {
        let scopes = vec![FxHashMap::default()];
        Parser { tokens, next: 0, typedefs, scopes, depth: 0, deepest: 0 }
    }

    fn peek(&self) -> &'a Token {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> &'a Token {
        &self.tokens[(self.next + distance).min(self.tokens.len() - 1)]
    }

    fn advance(&mut self) -> &'a Token {
        let token = self.peek();
        self.next += usize::from(token.kind != Kind::End);
        token
    }

    fn at(&self, text: &str) -> bool {
        self.peek().is(text)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.at(text);
        self.next += usize::from(is_there);
        is_there
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) {
            return Ok(());
        }
        let error = self.peek().expected(&format!("`{text}`"));
        // What is missing at the end of a line belongs to that line, not to the next.
        if self.peek().starts_line && self.next > 0 {
            return Err(self.previous().error(format!("expected `{text}` after this")));
        }
        Err(error)
    }

    fn previous(&self) -> Place {
        self.tokens[self.next.saturating_sub(1)].place
    }

    /// From `start` to the last token that was taken.
    fn since(&self, start: Place) -> Place {
        start.to(self.previous())
    }

    fn at_name(&self) -> bool {
        words::is_name(self.peek())
    }

    fn name(&mut self) -> Result<Name> {
        if !self.at_name() {
            return Err(self.peek().expected("a name"));
        }
        let token = self.advance();
        Ok(Name { text: token.text.clone(), place: token.place })
    }

    /// Items between commas, up to and with `close`.
    fn list<T>(
        &mut self,
        close: &str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !(self.at(close) && (items.is_empty() || close == "}")) {
            items.push(item(self)?);
            if !self.eat(",") {
                break;
            }
        }
        self.expect(close)?;
        Ok(items)
    }

    fn in_brackets<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        let inside = read(self)?;
        self.expect(")")?;
        Ok(inside)
    }

    /// Passes over `open`, and all up to the `close` that matches it.
    fn skip_balanced(&mut self, open: &str, close: &str) -> Result<()> {
        let start = self.peek().place;
        self.expect(open)?;
        let mut depth = 1;
        while depth > 0 {
            let token = self.advance();
            if token.kind == Kind::End {
                return Err(start.error("this bracket is never closed"));
            }
            depth = depth + usize::from(token.is(open)) - usize::from(token.is(close));
        }
        Ok(())
    }

    /// Reads something one level deeper in the tree.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        let outer = std::mem::replace(&mut self.deepest, self.depth - 1);
        self.sink()?;
        let inner = limits::deeper(|| read(self))?;
        self.depth -= 1;
        self.deepest = self.deepest.max(outer);
        Ok(inner)
    }

    /// Notes that what has been read at this level becomes an operand, and so lies one deeper.
    fn sink(&mut self) -> Result<()> {
        self.deepest += 1;
        if self.deepest > limits::NESTING {
            return Err(self.peek().place.limit("levels of nesting", limits::NESTING));
        }
        Ok(())
    }

    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.scopes.push(FxHashMap::default());
        let inner = self.nested(read)?;
        self.scopes.pop();
        Ok(inner)
    }

    fn declare(&mut self, name: &Name, role: Role) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name.text.clone(), role);
        }
    }

    fn role(&self, token: &Token) -> Option<Role> {
        let declared = self.scopes.iter().rev().find_map(|scope| scope.get(&token.text).copied());
        declared.or_else(|| self.typedefs.contains(&token.text).then_some(Role::Type))
    }

    fn starts_type(&self, token: &Token) -> bool {
        token.kind == Kind::Word
            && (words::is_specifier(token) || self.role(token) == Some(Role::Type))
    }
}
