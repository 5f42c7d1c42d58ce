//! Finds the uses of macros, and rescans what they become.

use super::Preprocessor;
use super::definition::Macro;
use crate::token::{Kind, Place, Result, Text, Token};
use crate::{limits, literal};

pub(super) enum Pending {
    Token(Token),
    /// The end of this macro's expansion, after which its name is a macro again.
    Leave(Text),
}

impl Preprocessor<'_> {
    /// The next token that is no use of a macro.
    pub(super) fn expanded(&mut self) -> Result<Token> {
        loop {
            let name = self.unexpanded()?;
            if name.kind != Kind::Word || name.is_painted {
                return Ok(name);
            }
            let Some(definition) = self.macros.get(&name.text).cloned() else {
                if name.is("_Pragma") && self.takes_bracket()? {
                    let (operand, _) = self.bracketed(&name, 1)?;
                    self.pragma_operator(&operand.concat(), name.place)?;
                    continue;
                }
                return Ok(self.computed(&name).unwrap_or(name));
            };
            let (arguments, place) = match &definition.parameters {
                None => (Vec::new(), name.place),
                Some(_) if !self.takes_bracket()? => return Ok(name),
                Some(parameters) => self.arguments(&name, &definition, parameters.len())?,
            };
            let mut expansion = self.substitute(&definition, &arguments, place)?;
            if let Some(first) = expansion.first_mut() {
                first.follows_space = name.follows_space;
            }
            self.active.insert(name.text.clone());
            self.pending.push(Pending::Leave(name.text));
            self.pending.extend(expansion.into_iter().rev().map(Pending::Token));
        }
    }

    /// The next token as it stands.
    pub(super) fn unexpanded(&mut self) -> Result<Token> {
        loop {
            match self.pending.pop() {
                Some(Pending::Leave(name)) => _ = self.active.remove(&name),
                Some(Pending::Token(mut token)) => {
                    token.is_painted |= self.active.contains(&token.text);
                    return Ok(token);
                }
                None => return self.next_in_file(),
            }
        }
    }

    /// Runs `read` on `tokens` as if nothing followed them. It must read up to the end.
    pub(super) fn reading<T>(
        &mut self,
        tokens: Vec<Token>,
        place: Place,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.nesting == limits::NESTING {
            return Err(place.limit("levels of macros in arguments", limits::NESTING));
        }
        self.spend(&tokens, place)?;
        self.pending.push(Pending::Token(Token::new(Kind::End, "", place)));
        self.pending.extend(tokens.into_iter().rev().map(Pending::Token));
        self.nesting += 1;
        let result = limits::deeper(|| read(self))?;
        self.nesting -= 1;
        Ok(result)
    }

    pub(super) fn expand_alone(&mut self, tokens: Vec<Token>, place: Place) -> Result<Vec<Token>> {
        self.reading(tokens, place, Self::rest)
    }

    /// Takes the next token if it is `(`.
    pub(super) fn takes_bracket(&mut self) -> Result<bool> {
        let next = self.unexpanded()?;
        let is_bracket = next.is("(");
        if !is_bracket {
            self.pending.push(Pending::Token(next));
        }
        Ok(is_bracket)
    }

    /// Reads up to the closing bracket, and splits at commas into at `most` so many parts.
    pub(super) fn bracketed(
        &mut self,
        name: &Token,
        most: usize,
    ) -> Result<(Vec<Vec<Token>>, Place)> {
        let (mut parts, mut part, mut depth) = (Vec::new(), Vec::new(), 0_usize);
        loop {
            let token = self.unexpanded()?;
            match &*token.text {
                _ if token.kind == Kind::End => {
                    let message = format!("the arguments of `{}` are never closed", name.text);
                    return Err(name.place.error(message));
                }
                ")" if depth == 0 => {
                    parts.push(part);
                    return Ok((parts, name.place.to(token.place)));
                }
                "," if depth == 0 && parts.len() + 1 < most => {
                    parts.push(std::mem::take(&mut part))
                }
                text => {
                    depth = depth + usize::from(text == "(") - usize::from(text == ")");
                    part.push(token);
                }
            }
        }
    }

    fn arguments(
        &mut self,
        name: &Token,
        definition: &Macro,
        wanted: usize,
    ) -> Result<(Vec<Vec<Token>>, Place)> {
        let most = if definition.is_variadic { wanted } else { usize::MAX };
        let (mut arguments, place) = self.bracketed(name, most)?;
        if definition.is_variadic && arguments.len() + 1 == wanted {
            arguments.push(Vec::new());
        } else if wanted == 0 && arguments.len() == 1 && arguments[0].is_empty() {
            arguments.clear();
        }
        if arguments.len() != wanted {
            return Err(place.arity(&name.text, wanted, arguments.len()));
        }
        Ok((arguments, place))
    }

    /// The value of a macro that depends on where it is used.
    fn computed(&mut self, name: &Token) -> Option<Token> {
        let (kind, text) = match &*name.text {
            "__LINE__" => (Kind::Number, self.presumed(name.place).1.to_string()),
            "__FILE__" => (Kind::String, literal::quote(&self.presumed(name.place).0)),
            "__INCLUDE_LEVEL__" => (Kind::Number, self.open.len().saturating_sub(1).to_string()),
            "__COUNTER__" => {
                self.counter += 1;
                (Kind::Number, (self.counter - 1).to_string())
            }
            _ => return None,
        };
        Some(Token { kind, text: text.into(), ..name.clone() })
    }

    pub(super) fn is_defined(&self, name: &Token) -> bool {
        self.macros.contains_key(&name.text)
            || matches!(
                &*name.text,
                "__LINE__"
                    | "__FILE__"
                    | "__INCLUDE_LEVEL__"
                    | "__COUNTER__"
                    | "__has_include"
                    | "__has_include_next"
                    | "__has_builtin"
            )
    }
}
