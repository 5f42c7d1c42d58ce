//! The grammar of proofs, which every logic shares.

use super::Parser;
use crate::ast::{
    Block, Call, Clause, Expr, Ident, Infix, Keyword, Tactic, TacticDefinition, TacticKind,
};
use crate::diagnostic::Result;
use crate::lexer::Token;
use crate::tree::Role;

impl Parser<'_> {
    /// Reads `by { … }`, if it is there.
    pub(crate) fn optional_proof(&mut self) -> Result<Option<Block>> {
        self.eat_word("by").then(|| self.proof()).transpose()
    }

    /// Reads tactics in braces, or one tactic without them.
    pub(super) fn proof(&mut self) -> Result<Block> {
        let start = self.span();
        let outer = std::mem::replace(&mut self.is_in_proof, true);
        let tactics = self.nested(|parser| match parser.peek() {
            Token::OpenBrace => parser.braced(Parser::tactic),
            _ => Ok(vec![parser.tactic()?]),
        });
        self.is_in_proof = outer;
        Ok(Block { span: self.since(start), tactics: tactics? })
    }

    /// Reads what follows `tactic`.
    pub(super) fn tactic_definition(&mut self) -> Result<TacticDefinition> {
        let Ident { text: name, span } = self.tactic_name()?;
        let params = self.untyped_params()?.into_iter().map(|param| param.text).collect();
        Ok(TacticDefinition { name, span, params, body: self.proof()? })
    }

    fn tactic(&mut self) -> Result<Tactic> {
        let start = self.span();
        let kind = if self.at(Token::OpenBrace) {
            TacticKind::Focus(self.proof()?)
        } else {
            let name = self.tactic_name()?;
            match &*name.text {
                "try" => TacticKind::Try(self.proof()?),
                "repeat" => TacticKind::Repeat(self.proof()?),
                "all" => TacticKind::All(self.proof()?),
                _ => TacticKind::Call(self.call(name)?),
            }
        };
        Ok(Tactic { span: self.since(start), kind })
    }

    fn tactic_name(&mut self) -> Result<Ident> {
        let mut name = self.word().ok_or_else(|| self.expected("a tactic"))?.to_owned();
        let start = self.advance_as(Role::Tactic);
        while self.at(Token::Infix(Infix::Sub))
            && matches!(self.ahead(1).0, Token::Word | Token::Number)
            && self.is_attached()
            && self.is_joined()
        {
            self.advance_as(Role::Tactic);
            name.extend(["-", self.spelling()]);
            self.advance_as(Role::Tactic);
        }
        Ok(Ident { text: name.into(), span: self.since(start) })
    }

    fn call(&mut self, name: Ident) -> Result<Call> {
        let arguments = self.arguments()?;
        let mut clauses = Vec::new();
        while let Some(keyword) = self.keyword() {
            let start = self.advance();
            let values = self.commas(Parser::expression)?;
            clauses.push(Clause { keyword, span: self.since(start), values });
        }
        let proof = self.optional_proof()?;
        Ok(Call { name: name.text, name_span: name.span, arguments, clauses, proof })
    }

    fn arguments(&mut self) -> Result<Vec<Expr>> {
        let is_assertion =
            self.word() == Some("at") && self.ahead(1).0 == Token::OpenParen && self.is_joined();
        match self.peek() {
            Token::Semicolon | Token::CloseBrace | Token::End => Ok(Vec::new()),
            Token::OpenParen if self.is_attached() => self.parenthesised(Parser::expression),
            _ if self.word() == Some("by") || self.at_unindented_item() => Ok(Vec::new()),
            _ if self.keyword().is_some() && !is_assertion => Ok(Vec::new()),
            _ => self.commas(Parser::expression),
        }
    }

    fn keyword(&mut self) -> Option<Keyword> {
        self.allow(&["using", "at", "to", "as", "with"]);
        Keyword::ALL.into_iter().find(|keyword| keyword.spelling() == self.spelling())
    }
}
