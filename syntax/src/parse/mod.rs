//! From tokens to syntax, by recursive descent. This file is the cursor that every rule moves.

mod expression;
mod grammar;
mod item;
mod parameter;
mod record;
mod tactic;

use std::cell::OnceCell;

use palisade_source::{Diagnostic, FileId, Span, abridged};
use rustc_hash::FxHashSet;

pub(crate) use self::expression::RESERVED;
pub(crate) use self::grammar::Grammar;
pub use self::item::logic_name;
use crate::ast::Ident;
use crate::diagnostic::Result;
use crate::lexer::{self, Token};
use crate::limits;
use crate::tree::{Leaf, Role};

/// Formulas and programs share their operators, but differ in what braces and some words mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Context {
    Formula,
    Program,
}

pub(crate) struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Leaf>,
    next: usize,
    /// How many levels lie above the rule that is running.
    depth: usize,
    /// How many levels lie above the deepest part of what that rule has read.
    deepest: usize,
    /// What the script's logic adds to the grammar.
    pub(crate) grammar: &'static dyn Grammar,
    context: Context,
    /// An offset, and the line that it is on.
    counted: (usize, u32),
    /// Whether the upper bound of an `each` is being read.
    is_in_bound: bool,
    is_in_proof: bool,
    /// Whether the statements of a program are being read, in a logic whose programs share the
    /// grammar of formulas.
    is_in_code: bool,
    /// Whether the first half of the `>>` that comes next has closed a type.
    is_half_closed: bool,
    record: record::Record,
    /// The words that the file binds or declares somewhere, found when they are first asked for.
    bound: OnceCell<FxHashSet<&'a str>>,
}

impl<'a> Parser<'a> {
    /// A parser at the start of `text`, which is all of `file`.
    pub(crate) fn new(file: FileId, text: &'a str) -> Result<Parser<'a>> {
        let (tokens, grammar) = (
            lexer::tokens(file, text)?.into_iter().map(record::unread).collect(),
            &grammar::Shared,
        );
        let (context, counted) = (Context::Formula, (0, 1));
        let (next, depth, deepest, is_in_bound, bound) = Default::default();
        let (is_in_proof, is_in_code, is_half_closed, record) = Default::default();
        Ok(Parser {
            text,
            tokens,
            next,
            depth,
            deepest,
            grammar,
            context,
            counted,
            is_in_bound,
            is_in_proof,
            is_in_code,
            is_half_closed,
            record,
            bound,
        })
    }

    /// The token that comes `distance` after the next one.
    pub(crate) fn ahead(&self, distance: usize) -> (Token, Span) {
        let leaf = &self.tokens[(self.next + distance).min(self.tokens.len() - 1)];
        (leaf.token, leaf.span)
    }

    pub(crate) fn peek(&self) -> Token {
        self.ahead(0).0
    }

    /// The place of the next token.
    pub(crate) fn span(&self) -> Span {
        self.ahead(0).1
    }

    /// The line of the next token, counted from 1.
    pub(crate) fn line(&mut self) -> u32 {
        let ((from, line), to) = (self.counted, self.span().range().start);
        let passed = self.text.get(from..to).unwrap_or_default();
        self.counted = (from.max(to), line + passed.matches('\n').count() as u32);
        self.counted.1
    }

    /// The text that `span` covers.
    pub(crate) fn snippet(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// The token that was read last.
    pub(crate) fn previous(&self) -> (Token, Span) {
        let leaf = &self.tokens[self.next.saturating_sub(1)];
        (leaf.token, leaf.span)
    }

    /// From `start` to the token that was read last.
    pub(crate) fn since(&self, start: Span) -> Span {
        start.to(self.previous().1)
    }

    /// Whether nothing stands between the next token and the one after it.
    fn is_joined(&self) -> bool {
        self.span().end == self.ahead(1).1.start
    }

    /// Whether nothing stands between the last token and the next.
    fn is_attached(&self) -> bool {
        self.previous().1.end == self.span().start
    }

    fn spelling(&self) -> &'a str {
        match &self.text[self.span().range()] {
            "∃" => "exists",
            "∀" => "forall",
            text => text,
        }
    }

    /// The next token, if it is a word.
    pub(crate) fn word(&self) -> Option<&'a str> {
        self.at(Token::Word).then(|| self.spelling())
    }

    /// The token that comes `distance` after the next one, if it is a word.
    pub(crate) fn word_ahead(&self, distance: usize) -> Option<&'a str> {
        let (token, span) = self.ahead(distance);
        (token == Token::Word).then(|| &self.text[span.range()])
    }

    /// Whether the file may give `word` a meaning of its own, so that it is no keyword there. Every
    /// name that is bound has one of a few signs after it, and no keyword has.
    pub(crate) fn binds(&self, word: &str) -> bool {
        let bound = self.bound.get_or_init(|| {
            let pairs = self.tokens.windows(2).filter(|pair| {
                use Token::{Assign, CloseParen, Colon, Comma, Dot, Quoted, Word};
                matches!(
                    (pair[0].token, pair[1].token),
                    (Word | Quoted, Assign | CloseParen | Colon | Comma | Dot)
                )
            });
            pairs.map(|pair| self.snippet(pair[0].span).trim_matches('`')).collect()
        });
        bound.contains(word)
    }

    pub(crate) fn advance(&mut self) -> Span {
        let span = self.span();
        self.note_next();
        self.next += usize::from(!self.at(Token::End));
        span
    }

    pub(crate) fn at(&self, token: Token) -> bool {
        self.peek() == token
    }

    pub(crate) fn eat(&mut self, token: Token) -> bool {
        let is_there = self.at(token);
        if is_there {
            self.advance();
        }
        is_there
    }

    pub(crate) fn eat_word(&mut self, word: &str) -> bool {
        self.allow(&[word]);
        self.word() == Some(word) && self.eat(Token::Word)
    }

    pub(crate) fn expect(&mut self, sign: Token) -> Result<()> {
        if self.eat(sign) { Ok(()) } else { Err(self.expected(&format!("`{}`", sign.spelling()))) }
    }

    pub(crate) fn expect_word(&mut self, word: &str) -> Result<()> {
        if self.eat_word(word) { Ok(()) } else { Err(self.expected(&format!("`{word}`"))) }
    }

    /// Reads the `;` that ends a statement. It is optional after a `}`, before one, and at the end.
    pub(crate) fn terminator(&mut self) -> Result<()> {
        let is_optional = self.previous().0 == Token::CloseBrace
            || matches!(self.peek(), Token::CloseBrace | Token::End);
        if self.eat(Token::Semicolon) || is_optional {
            return Ok(());
        }
        Err(self.expected("`;`").with_label(self.previous().1, "after this"))
    }

    /// The error that the next token is not `what`.
    pub(crate) fn expected(&self, what: &str) -> Diagnostic {
        let (span, text) = (self.span(), self.spelling());
        match self.peek() {
            Token::End => Diagnostic::new(span, format!("expected {what}, but the file ends")),
            Token::Stray => {
                Diagnostic::new(span, format!("unexpected character `{}`", text.escape_debug()))
            }
            Token::Unclosed => {
                let kind = if text.starts_with("/*") { "comment" } else { "quotation" };
                let opening = Span { end: span.start + 1, ..span };
                Diagnostic::new(opening, format!("this {kind} is never closed"))
            }
            _ => Diagnostic::new(span, format!("expected {what}, found `{}`", abridged(text))),
        }
    }

    /// The error that the next token is none of `words`, which start `what`.
    pub(crate) fn expected_one_of(&self, what: &str, words: &[&str]) -> Diagnostic {
        let list: Vec<String> = words.iter().map(|word| format!("`{word}`")).collect();
        self.expected(what)
            .with_help(format!("write one of {}", list.join(", ")))
            .suggesting(self.word().unwrap_or_default(), words.iter().copied())
    }

    /// Reads a name or a path.
    pub(crate) fn path(&mut self) -> Result<Ident> {
        let text = match (self.peek(), self.spelling()) {
            (Token::Word, word) if !RESERVED.contains(&word) => word.into(),
            // This keeps its backticks, so that no wildcard binds it.
            (Token::Quoted, quoted) if unescaped(quoted) == "`_`" => "`_`".into(),
            (Token::Quoted, quoted) => unescaped(&quoted[1..quoted.len() - 1]).into(),
            _ => return Err(self.expected("a name")),
        };
        Ok(Ident { text, span: self.advance_as(Role::Reference) })
    }

    /// Reads a name that is being declared or bound.
    pub(crate) fn name(&mut self) -> Result<Ident> {
        self.bare_name().inspect(|_| self.note_binding())
    }

    /// Reads a name that is being used, and can have no prefix.
    pub(crate) fn bare_name(&mut self) -> Result<Ident> {
        let name = self.path()?;
        if name.text.contains("::") {
            return Err(Diagnostic::new(name.span, "a new name cannot contain `::`"));
        }
        Ok(name)
    }

    /// Reads one or more elements with commas between them.
    pub(crate) fn commas<T>(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut elements = vec![element(self)?];
        while self.eat(Token::Comma) {
            self.ensure_short(elements.len(), "elements in a list")?;
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    /// Reads `(a, b)`, with any number of elements and perhaps a last comma.
    pub(crate) fn parenthesised<T>(
        &mut self,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let open = self.span();
        self.expect(Token::OpenParen)?;
        let mut elements = Vec::new();
        while !self.eat(Token::CloseParen) {
            self.ensure_short(elements.len(), "elements in a list")?;
            elements.push(element(self)?);
            if !self.eat(Token::Comma) && !self.at(Token::CloseParen) {
                return Err(self.expected("`,` or `)`").with_label(open, "to close this"));
            }
        }
        Ok(elements)
    }

    /// Reads `{ a; b }`, with any number of elements.
    pub(crate) fn braced<T>(
        &mut self,
        element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let open = self.span();
        self.expect(Token::OpenBrace)?;
        self.recast(Role::Block);
        self.scoped(|parser| parser.statements(open, element))
    }

    /// Reads the rest of the block that starts at `open`.
    fn statements<T>(
        &mut self,
        open: Span,
        mut element: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut elements = Vec::new();
        while !self.eat(Token::CloseBrace) {
            if self.at(Token::End) || self.at_unindented_item() {
                return Err(self.expected("`}`").with_label(open, "to close this"));
            }
            self.ensure_short(elements.len(), "statements in a block")?;
            elements.push(self.statement(&mut element)?);
            if !self.at_unindented_item() {
                self.terminator()?;
            }
        }
        Ok(elements)
    }

    /// Refuses to add to `length` of `what` if that is the limit.
    pub(crate) fn ensure_short(&self, length: usize, what: &str) -> Result<()> {
        if length < limits::LENGTH {
            return Ok(());
        }
        Err(Diagnostic::limit(self.span(), what, limits::LENGTH))
    }

    /// Runs `rule` one level deeper. Every cycle in the grammar passes through here.
    pub(crate) fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let (depth, deepest) = (self.depth, self.deepest);
        (self.depth, self.deepest) = (depth + 1, depth);
        let result = self.deepen().and_then(|()| rule(self));
        (self.depth, self.deepest) = (depth, deepest.max(self.deepest));
        result
    }

    /// Counts a level that is put on top of all that the running rule has read.
    fn deepen(&mut self) -> Result<()> {
        if self.deepest >= limits::NESTING {
            return Err(Diagnostic::limit(self.span(), "levels of nesting", limits::NESTING));
        }
        self.deepest += 1;
        Ok(())
    }

    /// Runs `rule`, which reads statements of a program by the grammar of formulas.
    pub(crate) fn in_code<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.is_in_code, true);
        let result = rule(self);
        self.is_in_code = outer;
        result
    }

    /// Runs `rule` in `context`.
    pub(crate) fn within<T>(&mut self, context: Context, rule: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let result = rule(self);
        self.context = outer;
        result
    }
}

/// The name that `quoted` stands for, in which `\u{…}` gives a character by its number.
fn unescaped(quoted: &str) -> String {
    let mut parts = quoted.split("\\u{");
    let mut name = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let escape = part.split_once('}').and_then(|(digits, rest)| {
            Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
        });
        match escape {
            Some((character, rest)) => name.extend(std::iter::once(character).chain(rest.chars())),
            None => name.extend(["\\u{", part]),
        }
    }
    name
}
