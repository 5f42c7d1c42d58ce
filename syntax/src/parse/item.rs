//! The grammar of a file and of the items that every logic has. After an error, it starts again at
//! the next item.

use std::rc::Rc;

use palisade_kernel::Logic;
use palisade_program::erase::Overflow;
use palisade_source::{Diagnostic, Span};

use super::Parser;
use crate::ast::{Definition, File, Ident, Item, Predicate, Theorem, Use};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::limits;

const LOGICS: [(&str, Logic); 3] =
    [("gps", Logic::Gps), ("lrg", Logic::Lrg), ("threads", Logic::Threads)];

const SHARED_ITEMS: &[&str] = &["use", "pred", "def", "theorem", "tactic"];

/// How `logic` is written after the keyword `logic`.
pub fn logic_name(logic: Logic) -> &'static str {
    LOGICS.iter().find(|(_, named)| *named == logic).map_or("", |(name, _)| name)
}

/// Reads an item that only one logic has, if one comes next.
type OwnItem<I> = fn(&mut Parser<'_>, Logic) -> Result<Option<I>>;

impl Parser<'_> {
    /// Reads all that follows the header, with an error for each item that cannot be read.
    pub(crate) fn file<I>(&mut self, logic: Logic, own: OwnItem<I>) -> (File<I>, Vec<Diagnostic>) {
        let mut file = File { logic, uses: Vec::new(), items: Vec::new(), starts: Vec::new() };
        let mut errors = Vec::new();
        while !self.at(Token::End) && errors.len() < limits::ERRORS {
            let first = self.next;
            let error = self.item(&mut file, own).and_then(|()| self.terminator()).err();
            let error = error.map(|error| self.recover(first, error));
            self.note_item(first, error.is_some());
            errors.extend(error);
        }
        (file, errors)
    }

    /// Reads `logic name;`.
    pub(crate) fn header(&mut self) -> Result<Logic> {
        self.logic().inspect(|_| self.note_item(0, false))
    }

    fn logic(&mut self) -> Result<Logic> {
        self.expect_word("logic").map_err(|error| {
            error.with_help("a script starts with `logic gps;`, `logic lrg;` or `logic threads;`")
        })?;
        let Some((_, logic)) = LOGICS.into_iter().find(|(name, _)| self.eat_word(name)) else {
            return Err(self.expected_one_of("a logic", &LOGICS.map(|(name, _)| name)));
        };
        self.expect(Token::Semicolon).map(|()| logic)
    }

    fn item<I>(&mut self, file: &mut File<I>, own: OwnItem<I>) -> Result<()> {
        let start = self.span();
        let item = if self.eat_word("use") {
            return self.import().map(|import| file.uses.push(import));
        } else if self.eat_word("pred") {
            Some(Item::Predicate(self.predicate(file.logic)?))
        } else if self.eat_word("def") {
            Some(Item::Definition(self.definition()?))
        } else if self.eat_word("theorem") {
            Some(Item::Theorem(self.theorem(start)?))
        } else if self.eat_word("tactic") {
            Some(Item::Tactic(Rc::new(self.tactic_definition()?)))
        } else {
            own(self, file.logic)?.map(Item::Own)
        };
        let expected =
            || self.expected_one_of("an item", &[SHARED_ITEMS, self.grammar.items()].concat());
        file.items.push(item.ok_or_else(expected)?);
        file.starts.push(start);
        Ok(())
    }

    /// Whether an item's keyword comes next, with a name or the like after it.
    fn at_item(&self) -> bool {
        let starts_item =
            |word| SHARED_ITEMS.contains(&word) || self.grammar.items().contains(&word);
        self.word().is_some_and(starts_item)
            && matches!(self.ahead(1).0, Token::Word | Token::Quoted | Token::Text | Token::Number)
    }

    /// Whether an item starts in the first column, which shows that a brace before it is missing.
    pub(super) fn at_unindented_item(&self) -> bool {
        self.text[..self.span().range().start].ends_with('\n') && self.at_item()
    }

    /// Moves to the item after the one that starts at the token `first` and has `error`, and gives
    /// the error to report.
    fn recover(&mut self, first: usize, mut error: Diagnostic) -> Diagnostic {
        // An item that breaks off may have taken the keyword of the next for a name.
        let stop = std::mem::replace(&mut self.next, first + 1);
        while self.next < stop && !self.at_unindented_item() {
            self.next += 1;
        }
        let (position, is_early) = (self.next, self.next < stop);
        if is_early {
            self.next = stop;
            self.rewind(position);
            error.message = "expected more of this item, but the next one starts".to_owned();
            (error.span, error.help) = (self.previous().1, None);
        }
        self.is_half_closed = false;
        loop {
            let follows_end = matches!(self.previous().0, Token::Semicolon | Token::CloseBrace);
            if self.at(Token::End) || self.at_unindented_item() || follows_end && self.at_item() {
                return error;
            }
            self.next += 1;
        }
    }

    fn import(&mut self) -> Result<Use> {
        match (self.peek(), self.spelling()) {
            (Token::Text, text) => {
                let path = Ident { text: text.trim_matches('"').into(), span: self.advance() };
                if !path.text.ends_with(".h") && !path.text.ends_with(".c") {
                    Ok(Use::Path(path))
                } else if self.eat_word("without") {
                    self.expect_word("overflow").map(|()| Use::C(path, Overflow::Excluded))
                } else {
                    Ok(Use::C(path, Overflow::Exact))
                }
            }
            (Token::Word, _) => self.bare_name().map(Use::Library),
            _ => Err(self.expected("a library module, or a file name in double quotes")),
        }
    }

    fn predicate(&mut self, logic: Logic) -> Result<Predicate> {
        let (name, params) = (self.name()?, self.params()?);
        let is_opaque = logic == Logic::Gps && self.eat_word("opaque");
        self.expect(Token::Assign)?;
        Ok(Predicate { name, params, is_opaque, body: self.expression()? })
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
