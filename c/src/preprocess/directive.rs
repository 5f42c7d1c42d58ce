//! Reads tokens from files, and obeys the lines that start with `#`.

use std::rc::Rc;

use palisade_source::abridged;

use super::Preprocessor;
use super::definition::{Macro, macro_name};
use super::include::Open;
use super::substitute::spell;
use crate::token::{Kind, Place, Result, Text, Token};
use crate::{lex, literal};

/// An `#if` whose `#endif` is still to come.
pub(super) struct Conditional {
    place: Place,
    state: State,
    has_else: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// The current group is read.
    Taking,
    /// No condition has held yet.
    Seeking,
    /// A group has been read, or the whole conditional is in a group that is skipped.
    Done,
}

impl Open {
    fn is_skipping(&self) -> bool {
        self.conditionals.last().is_some_and(|innermost| innermost.state != State::Taking)
    }
}

impl Preprocessor<'_> {
    pub(super) fn next_in_file(&mut self) -> Result<Token> {
        while let Some(open) = self.open.last_mut() {
            let file = open.file.clone();
            let Some((token, rest)) = file.tokens[open.next..].split_first() else {
                if let Some(unclosed) = open.conditionals.last() {
                    return Err(unclosed.place.error("this has no `#endif`"));
                }
                self.open.pop();
                continue;
            };
            open.next += 1;
            if token.starts_line && token.is("#") {
                let length = rest.iter().take_while(|next| !next.starts_line).count();
                open.next += length;
                if let Some((name, operands)) = rest[..length].split_first() {
                    self.directive(name, operands)?;
                }
            } else if !open.is_skipping() {
                return Ok(token.clone());
            }
        }
        Ok(Token::new(Kind::End, "", self.end))
    }

    pub(super) fn current(&mut self) -> &mut Open {
        self.open.last_mut().expect("a directive stands in a file")
    }

    fn directive(&mut self, name: &Token, line: &[Token]) -> Result<()> {
        let place = name.place;
        let is_skipping = self.current().is_skipping();
        match &*name.text {
            "if" | "ifdef" | "ifndef" => {
                let state = if is_skipping { State::Done } else { self.test(name, line)? };
                self.current().conditionals.push(Conditional { place, state, has_else: false });
            }
            "elif" | "elifdef" | "elifndef" | "else" => {
                let mut conditional = self.close(name)?;
                conditional.state = match conditional.state {
                    _ if conditional.has_else => Err(place.error("this follows an `#else`"))?,
                    State::Seeking => self.test(name, line)?,
                    State::Taking | State::Done => State::Done,
                };
                conditional.has_else = name.is("else");
                self.current().conditionals.push(conditional);
            }
            "endif" => _ = self.close(name)?,
            _ if is_skipping => {}
            "define" => {
                let definition = Macro::read(line, place)?;
                self.macros.insert(definition.name.text.clone(), Rc::new(definition));
            }
            "undef" => _ = self.macros.remove(&macro_name(line, place)?.text),
            "include" | "include_next" => self.include(name, line)?,
            "error" => return Err(place.error(message(name, line))),
            "warning" => self.warnings.push(place.error(message(name, line))),
            "pragma" => self.pragma(line, place)?,
            "line" => {
                let line = self.expand_alone(line.to_vec(), place)?;
                self.renumber(&line, place)?;
            }
            "ident" | "sccs" => {}
            _ if name.kind == Kind::Number => {
                self.renumber(&[std::slice::from_ref(name), line].concat(), place)?;
            }
            other => return Err(place.refuse(format!("the directive `#{}`", abridged(other)))),
        }
        Ok(())
    }

    fn close(&mut self, name: &Token) -> Result<Conditional> {
        let stray = || name.place.error(format!("this `#{}` has no `#if`", name.text));
        self.current().conditionals.pop().ok_or_else(stray)
    }

    fn test(&mut self, name: &Token, line: &[Token]) -> Result<State> {
        let holds = match &*name.text {
            "else" => true,
            "ifdef" | "elifdef" => self.is_defined(macro_name(line, name.place)?),
            "ifndef" | "elifndef" => !self.is_defined(macro_name(line, name.place)?),
            _ => self.condition(line, name.place)?,
        };
        Ok(if holds { State::Taking } else { State::Seeking })
    }

    /// `#line`. It changes `__LINE__` and `__FILE__`, while errors keep to the true place.
    fn renumber(&mut self, line: &[Token], place: Place) -> Result<()> {
        let number = line.first().and_then(|number| number.text.parse::<u32>().ok());
        let number = number.ok_or_else(|| place.error("a line number must follow"))?;
        let next = self.sources.position(place.span).line as i64 + 1;
        self.current().line_shift = i64::from(number) - next;
        if let Some(name) = line.get(1).and_then(unquoted) {
            self.current().presumed_name = Some(name.to_owned());
        }
        Ok(())
    }

    /// The file and line of `place`, as `#line` has set them.
    pub(super) fn presumed(&self, place: Place) -> (String, i64) {
        let open = self.open.last().filter(|open| open.file.id == place.span.file);
        let name = open.and_then(|open| open.presumed_name.as_deref());
        let line =
            self.sources.position(place.span).line as i64 + open.map_or(0, |open| open.line_shift);
        (name.unwrap_or(self.sources.name(place.span.file)).to_owned(), line)
    }

    /// `_Pragma("…")`
    pub(super) fn pragma_operator(&mut self, operand: &[Token], place: Place) -> Result<()> {
        let operand = self.expand_alone(operand.to_vec(), place)?;
        let [string @ Token { kind: Kind::String, .. }] = &operand[..] else {
            return Err(place.error("`_Pragma` takes one string"));
        };
        let text = literal::text(std::slice::from_ref(string))?;
        let line = lex::tokens(&text, place.span.file).unwrap_or_default();
        self.pragma(&line, place)
    }

    fn pragma(&mut self, line: &[Token], place: Place) -> Result<()> {
        let named: Option<Text> = line.get(2).and_then(unquoted).map(Text::from);
        match (line.first().map(|first| &*first.text), named) {
            (Some("once"), _) => _ = self.once.insert(place.span.file),
            (Some("push_macro"), Some(name)) => {
                let definition = self.macros.get(&name).cloned();
                self.pushed.entry(name).or_default().push(definition);
            }
            (Some("pop_macro"), Some(name)) => {
                match self.pushed.get_mut(&name).and_then(Vec::pop) {
                    Some(Some(definition)) => _ = self.macros.insert(name, definition),
                    Some(None) => _ = self.macros.remove(&name),
                    None => {}
                }
            }
            (Some("pack"), _) => self.pack(&line[1..], place)?,
            // Passing over this would give the program another meaning than it has.
            (Some("omp"), _) => Err(place.refuse("`#pragma omp`"))?,
            _ => {}
        }
        Ok(())
    }

    fn pack(&mut self, operands: &[Token], place: Place) -> Result<()> {
        let words: Vec<&str> = operands.iter().map(|token| &*token.text).collect();
        let current = self.packs.pop().flatten();
        let is_alignment = |bytes: &str| matches!(bytes, "1" | "2" | "4" | "8" | "16");
        match words[..] {
            ["(", "pop", ")"] => {}
            ["(", ")"] => self.packs.push(None),
            ["(", "push", ")"] => self.packs.extend([current.clone(), current]),
            ["(", bytes, ")"] if is_alignment(bytes) => self.packs.push(Some(bytes.into())),
            ["(", "push", ",", bytes, ")"] if is_alignment(bytes) => {
                self.packs.extend([current, Some(bytes.into())])
            }
            _ => return Err(place.refuse("this form of `#pragma pack`")),
        }
        Ok(())
    }
}

fn message(name: &Token, line: &[Token]) -> String {
    format!("#{} {}", name.text, abridged(&spell(line, str::to_owned)))
}

/// What stands between the quotes of a plain string.
pub(super) fn unquoted(token: &Token) -> Option<&str> {
    token.text.strip_prefix('"')?.strip_suffix('"')
}
