//! Tokens, and their places through macros.

use std::rc::Rc;

use palisade_source::{Diagnostic, Span, abridged};

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

/// The text of a token.
pub(crate) type Text = Rc<str>;

/// Where a piece of the program comes from. Outside macros all its spans are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    /// Where it takes effect: for the body of a macro, the outermost use of that macro.
    pub span: Span,
    /// Where the user spelt it, which may be in the body of a macro of the user's own.
    pub written: Span,
    /// The word to change, for its first token to be another. It is where that is written, or else
    /// the name of a macro that is built in or stands for that token alone.
    pub word: Span,
}

impl Place {
    pub(crate) fn at(span: Span) -> Place {
        Place { span, written: span, word: span }
    }

    /// The smallest place that covers both.
    pub(crate) fn to(self, last: Place) -> Place {
        let span = cover(self.span, last.span);
        let is_in_body = |place: Place| place.span != place.written;
        let written = match (is_in_body(self), is_in_body(last)) {
            (false, false) => span,
            (true, true) if self == last => self.written,
            _ if span == self.span => self.written,
            _ if span == last.span => last.written,
            _ => span,
        };
        Place { span, written, word: self.word }
    }

    /// An error here. It also shows the macro's body, if that is where the text stands.
    pub(crate) fn error(self, message: impl Into<String>) -> Diagnostic {
        let error = Diagnostic::new(self.span, message);
        if self.span.contains(self.written) {
            error
        } else {
            error.with_label(self.written, "in this macro")
        }
    }

    /// The refusal of `what`, which is C that has no meaning here.
    pub(crate) fn refuse(self, what: impl std::fmt::Display) -> Diagnostic {
        self.error(format!("{what} is not supported"))
    }

    /// The error that `name` is given another number of arguments than it takes.
    pub(crate) fn arity(self, name: &str, wanted: usize, given: usize) -> Diagnostic {
        let plural = if wanted == 1 { "" } else { "s" };
        self.error(format!("`{name}` takes {wanted} argument{plural}, but is given {given}"))
    }

    /// The error that there are more of `what` than `limit`.
    pub(crate) fn limit(self, what: &str, limit: usize) -> Diagnostic {
        Diagnostic::limit(self.span, what, limit)
    }
}

fn cover(first: Span, last: Span) -> Span {
    if first.file != last.file {
        return first;
    }
    Span { start: first.start.min(last.start), end: first.end.max(last.end), ..first }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An identifier or a keyword.
    Word,
    Number,
    Character,
    String,
    Punctuator,
    /// A stray character, which is an error only if it survives preprocessing.
    Other,
    /// The alignment that `#pragma pack` has set, which is put after each `struct` and `union`.
    Pack,
    /// The end of the input.
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub kind: Kind,
    pub text: Text,
    pub place: Place,
    pub starts_line: bool,
    pub follows_space: bool,
    /// The name of a macro that was met inside its own expansion, and so is never expanded.
    pub is_painted: bool,
}

impl Token {
    pub(crate) fn new(kind: Kind, text: &str, place: Place) -> Token {
        let text = text.into();
        Token { kind, text, place, starts_line: false, follows_space: false, is_painted: false }
    }

    /// Whether this is the punctuator or word `text`.
    pub(crate) fn is(&self, text: &str) -> bool {
        &*self.text == text
    }

    /// The error that `wanted` should stand here.
    pub(crate) fn expected(&self, wanted: &str) -> Diagnostic {
        self.place.error(match self.kind {
            Kind::End => format!("expected {wanted}, but nothing follows"),
            Kind::Other if self.text.starts_with(['"', '\'']) => {
                "this quote is never closed".to_owned()
            }
            _ => format!("expected {wanted}, found `{}`", abridged(&self.text)),
        })
    }
}

/// `tokens` without a few opening brackets at their start, and as many closing ones at their end.
pub(crate) fn unbracketed(mut tokens: &[Token]) -> &[Token] {
    while let [open, inner @ .., close] = tokens
        && tokens.len() < 8
        && open.is("(")
        && close.is(")")
    {
        tokens = inner;
    }
    tokens
}
