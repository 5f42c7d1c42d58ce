//! `#define`

use crate::token::{Kind, Place, Result, Text, Token, unbracketed};

pub(super) struct Macro {
    pub name: Token,
    /// `None` if it is used without brackets.
    pub parameters: Option<Vec<Text>>,
    /// Whether the last parameter takes all the remaining arguments.
    pub is_variadic: bool,
    pub body: Vec<Token>,
}

/// As many as C asks of a compiler, twice over.
const PARAMETERS: usize = 256;

impl Macro {
    /// Reads what follows `#define`, which stands at `directive`.
    pub(super) fn read(line: &[Token], directive: Place) -> Result<Macro> {
        let name = macro_name(line, directive)?.clone();
        let mut it = Macro { name, parameters: None, is_variadic: false, body: Vec::new() };
        let body = match &line[1..] {
            [open, rest @ ..] if open.is("(") && !open.follows_space => {
                it.parameters(open, rest)?
            }
            body => body,
        };
        if let Some(paste) = body.first().into_iter().chain(body.last()).find(|it| it.is("##")) {
            return Err(paste.place.error("`##` cannot begin or end a macro"));
        }
        it.body = body.to_vec();
        Ok(it)
    }

    /// Reads the parameters, and gives what follows them.
    fn parameters<'a>(&mut self, open: &Token, rest: &'a [Token]) -> Result<&'a [Token]> {
        let close = rest.iter().position(|token| token.is(")"));
        let close = close.ok_or_else(|| open.place.error("this bracket is never closed"))?;
        let mut names: Vec<Text> = Vec::new();
        for parameter in rest[..close].split(|token| token.is(",")).filter(|_| close > 0) {
            let name = match parameter {
                _ if self.is_variadic => Err(open.place.error("`...` must come last"))?,
                _ if names.len() == PARAMETERS => Err(open.place.limit("parameters", PARAMETERS))?,
                [dots] if dots.is("...") => "__VA_ARGS__".into(),
                [name] if name.kind == Kind::Word => name.text.clone(),
                [name, dots] if name.kind == Kind::Word && dots.is("...") => name.text.clone(),
                other => Err(other.last().unwrap_or(&rest[close]).expected("a parameter"))?,
            };
            if names.contains(&name) {
                return Err(parameter[0].place.error(format!("`{name}` names two parameters")));
            }
            self.is_variadic = parameter.last().is_some_and(|last| last.is("..."));
            names.push(name);
        }
        self.parameters = Some(names);
        Ok(&rest[close + 1..])
    }

    /// Whether it is another name for one token.
    pub(super) fn is_alias(&self) -> bool {
        self.parameters.is_none() && unbracketed(&self.body).len() == 1
    }

    /// Which parameter `token` names.
    pub(super) fn parameter(&self, token: &Token) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|name| *name == token.text)
    }
}

/// The name that `line` starts with.
pub(super) fn macro_name(line: &[Token], directive: Place) -> Result<&Token> {
    match line.first() {
        Some(name) if name.kind == Kind::Word => Ok(name),
        Some(other) => Err(other.expected("the name of a macro")),
        None => Err(directive.error("the name of a macro must follow")),
    }
}
