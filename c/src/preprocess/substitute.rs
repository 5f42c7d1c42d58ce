//! Puts arguments into the body of a macro, and carries out `#`, `##` and `__VA_OPT__`.

use palisade_source::abridged;

use super::Preprocessor;
use super::definition::Macro;
use crate::token::{Kind, Place, Result, Token};
use crate::{lex, literal};

/// One use of a macro.
struct Call<'a> {
    definition: &'a Macro,
    arguments: &'a [Vec<Token>],
    /// Each argument is expanded at most once, and only if that is needed.
    expanded: Vec<Option<Vec<Token>>>,
    place: Place,
}

impl Preprocessor<'_> {
    pub(super) fn substitute(
        &mut self,
        definition: &Macro,
        arguments: &[Vec<Token>],
        place: Place,
    ) -> Result<Vec<Token>> {
        let mut call = Call { definition, arguments, expanded: vec![None; arguments.len()], place };
        self.spend(&[], place)?;
        self.replace(&definition.body, &mut call)
    }

    fn replace(&mut self, mut body: &[Token], call: &mut Call) -> Result<Vec<Token>> {
        let mut result = Vec::new();
        while let Some(first) = body.first() {
            let mut piece = self.operand(&mut body, call, None)?;
            if let Some(start) = piece.first_mut() {
                start.follows_space = first.follows_space;
            }
            while let [operator, next, ..] = body
                && operator.is("##")
            {
                body = &body[1..];
                let right = self.operand(&mut body, call, Some(operator))?;
                if !(piece.last().is_some_and(|left| left.is(",")) && call.is_the_rest(next)) {
                    self.paste(&mut piece, right, call.place)?;
                } else if right.is_empty() {
                    // GNU's `, ## __VA_ARGS__` drops the comma if there are no more arguments.
                    piece.pop();
                } else {
                    piece.extend(right);
                }
            }
            result.extend(piece);
        }
        Ok(result)
    }

    /// What the first item of `body` becomes. An argument beside a `##` is not expanded.
    fn operand(
        &mut self,
        body: &mut &[Token],
        call: &mut Call,
        paste_before: Option<&Token>,
    ) -> Result<Vec<Token>> {
        let first = &body[0];
        *body = &body[1..];
        let is_pasted = paste_before.is_some() || body.first().is_some_and(|next| next.is("##"));
        let tokens = match call.definition.parameter(first) {
            Some(index) if is_pasted => call.arguments[index].clone(),
            Some(index) => self.expanded_argument(index, call)?,
            None if first.is("#") && call.definition.parameters.is_some() => {
                let operand = match body.first() {
                    Some(next)
                        if next.is("__VA_OPT__") || call.definition.parameter(next).is_some() =>
                    {
                        self.operand(body, call, Some(first))?
                    }
                    _ => return Err(first.place.error("a parameter must follow `#`")),
                };
                let text = format!("\"{}\"", spell(&operand, literal::escape));
                vec![Token::new(Kind::String, &text, call.place)]
            }
            None if first.is("__VA_OPT__") && call.definition.is_variadic => {
                let content = optional(first, body)?;
                let has_more = !self.expanded_argument(call.arguments.len() - 1, call)?.is_empty();
                if has_more { self.replace(content, call)? } else { Vec::new() }
            }
            None => {
                let is_ours = self.built_in.contains(&first.place.written.file);
                let written = if is_ours { call.place.written } else { first.place.written };
                let is_named = is_ours || call.definition.is_alias();
                let word = if is_named { call.place.word } else { first.place.word };
                let place = Place { span: call.place.span, written, word };
                vec![Token { place, ..first.clone() }]
            }
        };
        self.spend(&tokens, call.place)?;
        Ok(tokens)
    }

    fn expanded_argument(&mut self, index: usize, call: &mut Call) -> Result<Vec<Token>> {
        if let Some(expanded) = &call.expanded[index] {
            return Ok(expanded.clone());
        }
        let expanded = self.expand_alone(call.arguments[index].clone(), call.place)?;
        Ok(call.expanded[index].insert(expanded).clone())
    }

    /// Appends `right` to `left`, with the two tokens at the seam made one.
    fn paste(&mut self, left: &mut Vec<Token>, right: Vec<Token>, place: Place) -> Result<()> {
        let mut right = right.into_iter();
        if let Some(last) = left.last_mut()
            && let Some(first) = right.next()
        {
            let text = format!("{}{}", last.text, first.text);
            let invalid =
                || place.error(format!("`##` makes `{}`, not one token", abridged(&text)));
            let kind = lex::single(&text).ok_or_else(invalid)?;
            let place = Place { word: first.place.word, ..place };
            *last = Token { follows_space: last.follows_space, ..Token::new(kind, &text, place) };
            self.spend(std::slice::from_ref(last), place)?;
        }
        left.extend(right);
        Ok(())
    }
}

impl Call<'_> {
    /// Whether `token` stands for the variable arguments.
    fn is_the_rest(&self, token: &Token) -> bool {
        let last = self.arguments.len().checked_sub(1);
        self.definition.is_variadic && self.definition.parameter(token) == last
    }
}

/// Takes the brackets after `__VA_OPT__` from `body`, and gives what is in them.
fn optional<'a>(keyword: &Token, body: &mut &'a [Token]) -> Result<&'a [Token]> {
    let mut depth = 0;
    let close = body.iter().position(|token| {
        depth += i32::from(token.is("(")) - i32::from(token.is(")"));
        depth <= 0 || token.is("__VA_OPT__")
    });
    match close {
        Some(close) if close > 0 && body[close].is(")") => {
            let content = &body[1..close];
            *body = &body[close + 1..];
            Ok(content)
        }
        _ => Err(keyword.place.error("`__VA_OPT__` takes brackets, with no other inside them")),
    }
}

/// The text of `tokens`, with quoted ones passed through `quoted`.
pub(super) fn spell(tokens: &[Token], quoted: fn(&str) -> String) -> String {
    let mut text = String::new();
    for token in tokens {
        if token.follows_space && !text.is_empty() {
            text.push(' ');
        }
        match token.kind {
            Kind::String | Kind::Character => text.push_str(&quoted(&token.text)),
            _ => text.push_str(&token.text),
        }
    }
    text
}
