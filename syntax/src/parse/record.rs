//! What the parser notes of each token on its way, from which it makes a [`Tree`].

use palisade_kernel::Logic;
use palisade_source::{Diagnostic, Span};

use super::{Context, Parser};
use crate::lexer::Token;
use crate::tree::{Area, Binding, Entry, Leaf, Role, Tree};

/// The notes so far, besides those in the tokens themselves.
#[derive(Default)]
pub(super) struct Record {
    entries: Vec<Entry>,
    /// Those of the item that is being read.
    bindings: Vec<Binding>,
    /// The positions of the bindings whose scopes have not ended.
    open: Vec<usize>,
    final_keywords: Vec<String>,
}

/// A token that no rule has read yet.
pub(super) fn unread((token, span): (Token, Span)) -> Leaf {
    let role = match token {
        Token::Word | Token::Quoted => Role::Reference,
        Token::Number => Role::Number,
        Token::Text => Role::Path,
        Token::Infix(_) | Token::Assign => Role::Infix,
        Token::Bang | Token::Tilde | Token::Hash | Token::Box | Token::CrossedBox => Role::Prefix,
        _ => Role::Punctuation,
    };
    Leaf { span, role, area: Area::Formula, token, starts_statement: false }
}

impl Parser<'_> {
    /// Notes that the next token is being read. A word is a keyword unless its rule says otherwise.
    pub(super) fn note_next(&mut self) {
        let leaf = &mut self.tokens[self.next];
        leaf.area = match self.context {
            _ if self.is_in_proof => Area::Proof,
            Context::Formula if !self.is_in_code => Area::Formula,
            _ => Area::Program,
        };
        if leaf.token == Token::Word {
            leaf.role = Role::Keyword;
        }
    }

    /// Reads the next token, which has `role`.
    pub(crate) fn advance_as(&mut self, role: Role) -> Span {
        let (position, span) = (self.next, self.advance());
        self.tokens[position].role = role;
        span
    }

    /// Gives `role` to the token that was read last.
    pub(super) fn recast(&mut self, role: Role) {
        self.tokens[self.next - 1].role = role;
    }

    /// Notes that `keywords` could come next, if the next token is the last.
    pub(super) fn allow(&mut self, keywords: &[&str]) {
        if self.next + 2 == self.tokens.len() {
            self.record.final_keywords.extend(keywords.iter().map(|word| (*word).to_owned()));
        }
    }

    /// Notes that the name that was read last is a new one. It is in scope until something ends that.
    pub(super) fn note_binding(&mut self) {
        self.recast(Role::Declaration);
        let name = self.previous().1;
        let scope = Span { start: name.end, end: u32::MAX, ..name };
        self.record.open.push(self.record.bindings.len());
        self.record.bindings.push(Binding { name, scope, is_parameter: false });
    }

    /// Runs `rule`, which reads parameters. Their scopes end with the statement that has them.
    pub(crate) fn parameters<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let first = self.record.bindings.len();
        let result = rule(self);
        self.record.bindings[first..].iter_mut().for_each(|binding| binding.is_parameter = true);
        result
    }

    /// Runs `rule`, and ends the scopes of the names that it binds. After an error they stay open.
    pub(crate) fn scoped<T, E>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let mark = self.record.open.len();
        let result = rule(self)?;
        let end = self.previous().1.end;
        for position in self.record.open.drain(mark..) {
            self.record.bindings[position].scope.end = end;
        }
        Ok(result)
    }

    /// Runs `rule`, which reads one statement of a block. What that declares is in scope after it.
    pub(super) fn statement<T, E>(
        &mut self,
        rule: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.tokens[self.next].starts_statement = true;
        let mark = self.record.open.len();
        let result = rule(self)?;
        let end = self.previous().1.end;
        for position in self.record.open.split_off(mark) {
            let binding = &mut self.record.bindings[position];
            if binding.is_parameter {
                binding.scope.end = end;
            } else {
                binding.scope.start = end;
                self.record.open.push(position);
            }
        }
        Ok(result)
    }

    /// Forgets that the tokens from `position` on were read, so as to read them again.
    pub(super) fn rewind(&mut self, position: usize) {
        for leaf in &mut self.tokens[position..=self.next] {
            *leaf = unread((leaf.token, leaf.span));
        }
        self.next = position;
        let start = self.span().start;
        self.record.bindings.retain(|binding| binding.name.start < start);
    }

    /// Notes an item, from the token at `first` to the one that was read last.
    pub(super) fn note_item(&mut self, first: usize, is_broken: bool) {
        self.tokens[first].starts_statement = true;
        let (span, leaves) = (self.since(self.tokens[first].span), first..self.next);
        let mut bindings = std::mem::take(&mut self.record.bindings);
        self.record.open.clear();
        bindings.iter_mut().for_each(|it| it.scope.end = it.scope.end.min(span.end));
        let heading = &self.tokens[(first + 1).min(self.next)..self.next];
        let name = match heading.first().map(|leaf| leaf.role) {
            Some(Role::Declaration) => Some(bindings.remove(0).name),
            Some(Role::Tactic) => {
                let parts = heading.windows(2).take_while(|pair| {
                    pair[1].role == Role::Tactic && pair[0].span.end == pair[1].span.start
                });
                Some(heading[0].span.to(heading[parts.count()].span))
            }
            _ => None,
        };
        self.record.entries.push(Entry { span, leaves, name, bindings, is_broken });
    }

    /// The tree of all that has been read, which is in `logic` and has `errors`.
    pub(crate) fn into_tree(mut self, logic: Option<Logic>, errors: Vec<Diagnostic>) -> Tree {
        let (file, Record { entries, final_keywords, .. }) = (self.span().file, self.record);
        self.tokens.pop();
        Tree { file, logic, leaves: self.tokens, entries, errors, final_keywords }
    }
}
