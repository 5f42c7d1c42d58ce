//! The grammar of a file and of the items that every logic has. After an error, it starts again at
//! the next item.

use std::rc::Rc;

use palisade_kernel::Logic;

use super::Parser;
use crate::ast::{Definition, File, Ident, Item, Predicate, Theorem, Use};
use crate::diagnostic::Result;
use crate::lexer::{self, Token};
use crate::{Diagnostic, FileId, Span, gps, limits, lrg};

const LOGICS: [(&str, Logic); 3] =
    [("gps", Logic::Gps), ("lrg", Logic::Lrg), ("threads", Logic::Threads)];

const SHARED_ITEMS: &[&str] = &["use", "pred", "def", "theorem", "tactic"];

/// How `logic` is written after the keyword `logic`.
pub(crate) fn logic_name(logic: Logic) -> &'static str {
    LOGICS.iter().find(|(_, named)| *named == logic).map_or("", |(name, _)| name)
}

/// Reads a whole script, or reports an error for each item that it cannot read.
pub(crate) fn file(id: FileId, text: &str) -> Result<File, Vec<Diagnostic>> {
    let mut parser = Parser::new(text, lexer::tokens(id, text).map_err(|e| vec![e])?, Logic::Gps);
    parser.logic = parser.header().map_err(|error| vec![error])?;
    let mut file = File { logic: parser.logic, uses: Vec::new(), items: Vec::new() };
    let mut errors = Vec::new();
    while !parser.at(Token::End) && errors.len() < limits::ERRORS {
        let start = parser.next;
        if let Err(error) = parser.item(&mut file).and_then(|()| parser.terminator()) {
            errors.push(error);
            parser.next = parser.next.max(start + 1);
            parser.skip_to_item();
        }
    }
    if errors.is_empty() { Ok(file) } else { Err(errors) }
}

impl Parser<'_> {
    fn header(&mut self) -> Result<Logic> {
        self.expect_word("logic").map_err(|error| {
            error.with_help("a script starts with `logic gps;`, `logic lrg;` or `logic threads;`")
        })?;
        let Some((_, logic)) = LOGICS.into_iter().find(|(name, _)| self.eat_word(name)) else {
            return Err(self.expected_one_of("a logic", &LOGICS.map(|(name, _)| name)));
        };
        self.expect(Token::Semicolon).map(|()| logic)
    }

    /// The words that start an item in this logic alone.
    fn own_items(&self) -> &'static [&'static str] {
        match self.logic {
            Logic::Gps => gps::parse::ITEMS,
            Logic::Threads => crate::threads::parse::ITEMS,
            Logic::Lrg => lrg::parse::ITEMS,
            _ => &[],
        }
    }

    fn item(&mut self, file: &mut File) -> Result<()> {
        let start = self.span();
        let item = if self.eat_word("use") {
            return self.import().map(|import| file.uses.push(import));
        } else if self.eat_word("pred") {
            Some(Item::Predicate(self.predicate()?))
        } else if self.eat_word("def") {
            Some(Item::Definition(self.definition()?))
        } else if self.eat_word("theorem") {
            Some(Item::Theorem(self.theorem(start)?))
        } else if self.eat_word("tactic") {
            Some(Item::Tactic(Rc::new(self.tactic_definition()?)))
        } else {
            match self.logic {
                Logic::Gps => gps::parse::item(self)?.map(Item::Gps),
                Logic::Threads => match crate::threads::parse::item(self)? {
                    Some(program) => Some(Item::Threads(program)),
                    None => crate::threads::weak::table::item(self)?.map(Item::Table),
                },
                Logic::Lrg => lrg::parse::item(self)?.map(Item::Lrg),
                _ => None,
            }
        };
        let expected =
            || self.expected_one_of("an item", &[SHARED_ITEMS, self.own_items()].concat());
        file.items.push(item.ok_or_else(expected)?);
        Ok(())
    }

    /// Whether an item's keyword comes next, with a name or the like after it.
    fn at_item(&self) -> bool {
        let starts_item = |word| SHARED_ITEMS.contains(&word) || self.own_items().contains(&word);
        self.word().is_some_and(starts_item)
            && matches!(self.ahead(1).0, Token::Word | Token::Quoted | Token::Text | Token::Number)
    }

    /// Whether an item starts in the first column, which shows that a brace before it is missing.
    pub(super) fn at_unindented_item(&self) -> bool {
        self.text[..self.span().range().start].ends_with('\n') && self.at_item()
    }

    fn skip_to_item(&mut self) {
        loop {
            let follows_end = matches!(self.previous().0, Token::Semicolon | Token::CloseBrace);
            if self.at(Token::End) || self.at_unindented_item() || follows_end && self.at_item() {
                return;
            }
            self.advance();
        }
    }

    fn import(&mut self) -> Result<Use> {
        match (self.peek(), self.spelling()) {
            (Token::Text, text) => {
                Ok(Use::Path(Ident { text: text.trim_matches('"').into(), span: self.advance() }))
            }
            (Token::Word, _) => self.name().map(Use::Library),
            _ => Err(self.expected("a library module, or a file name in double quotes")),
        }
    }

    fn predicate(&mut self) -> Result<Predicate> {
        let (name, params) = (self.name()?, self.params()?);
        self.expect(Token::Assign)?;
        Ok(Predicate { name, params, body: self.expression()? })
    }

    fn definition(&mut self) -> Result<Definition> {
        let (name, params) = (self.name()?, self.params()?);
        self.expect(Token::Colon)?;
        let result = self.data_type()?;
        if result.has_nat() || params.iter().any(|param| param.ty.has_nat()) {
            return Err(Diagnostic::new(self.since(name.span), "a `def` cannot use `Nat`")
                .with_help(
                    "a function is defined on all integers: write `Int`, and test the sign",
                ));
        }
        let measure = self.eat_word("measure").then(|| self.expression()).transpose()?;
        self.expect(Token::Assign)?;
        let (body, proof) = (self.expression()?, self.optional_proof()?);
        Ok(Definition { name, params, result, measure, body, proof })
    }

    fn theorem(&mut self, start: Span) -> Result<Theorem> {
        let (name, params) = (self.name()?, self.params()?);
        let condition = self.eat_word("where").then(|| self.expression()).transpose()?;
        self.expect(Token::Colon)?;
        let claim = self.expression()?;
        self.expect_word("by")?;
        let proof = self.proof()?;
        Ok(Theorem { name, span: self.since(start), params, condition, claim, proof })
    }
}
