//! A script as its tokens and items, for tools that work on text with errors in it.

use std::ops::Range;

use palisade_kernel::Logic;
use palisade_source::{Diagnostic, FileId, Span};

use crate::lexer::Token;

/// What the parser made of one file. Any text has a tree, and an error costs only its own item.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tree {
    /// The file.
    pub file: FileId,
    /// The logic that its first line names, if it names one.
    pub logic: Option<Logic>,
    /// Every token, in order. Between two of them lie only blanks and comments.
    pub leaves: Vec<Leaf>,
    /// Its items in order, from `logic` on.
    pub entries: Vec<Entry>,
    /// One error for each item that could not be read.
    pub errors: Vec<Diagnostic>,
    /// The keywords that the grammar allows in the place of the last token.
    pub final_keywords: Vec<String>,
}

/// One token, and what it is there for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Leaf {
    /// Where it is written.
    pub span: Span,
    /// What it does.
    pub role: Role,
    /// What it is part of.
    pub area: Area,
    pub(crate) token: Token,
    /// Whether it is the first token of an item, or of a statement or a tactic in a block.
    pub(crate) starts_statement: bool,
}

/// What a token does. No word is a keyword everywhere, so only the parser can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A word of the grammar.
    Keyword,
    /// A name that is declared or bound here.
    Declaration,
    /// A name that is used here. So is any word between an error and the next item.
    Reference,
    /// The name of a tactic, or a part of one that has hyphens.
    Tactic,
    /// The name of a type, or one of its angle brackets.
    Type,
    /// A number.
    Number,
    /// The name of a file, in double quotes.
    Path,
    /// An operator between two operands.
    Infix,
    /// An operator before its operand.
    Prefix,
    /// The `.` of a field, or the `[` of a key.
    Postfix,
    /// The `{` of a block of statements or tactics.
    Block,
    /// Any other sign.
    Punctuation,
}

/// The kinds of text in an item.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Area {
    /// Terms, and the frame of the item.
    Formula,
    /// Statements of a program.
    Program,
    /// Tactics and their arguments.
    Proof,
}

/// One item, whether or not it could be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// All of it, with its `;`.
    pub span: Span,
    /// Its tokens in [`Tree::leaves`]. The first is its keyword.
    pub leaves: Range<usize>,
    /// Where the name that it declares is written.
    pub name: Option<Span>,
    /// The other names that it brings in, in order: parameters, variables, states and the like.
    pub bindings: Vec<Binding>,
    /// Whether it has a syntax error.
    pub is_broken: bool,
}

/// A name that is brought in inside an item.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Binding {
    /// Where it is written.
    pub name: Span,
    /// The text in which it can be used without a prefix.
    pub scope: Span,
    /// Whether it is a parameter or the variable of a binder, rather than what a statement declares.
    pub is_parameter: bool,
}

impl Tree {
    /// The tokens of `entry`.
    pub fn leaves_of(&self, entry: &Entry) -> &[Leaf] {
        &self.leaves[entry.leaves.clone()]
    }

    /// The last item that starts at or before `offset`.
    pub fn entry_at(&self, offset: usize) -> Option<&Entry> {
        self.entries[..self.entries.partition_point(|entry| entry.span.range().start <= offset)]
            .last()
    }

    /// The comments of `text`, which is what the tree was parsed from.
    pub fn comments(&self, text: &str) -> Vec<Span> {
        let ends = self.leaves.iter().map(|leaf| leaf.span.range().end);
        let gaps = std::iter::once(0).chain(ends).flat_map(|end| crate::lexer::comments(text, end));
        gaps.map(|range| Span::new(self.file, range)).collect()
    }
}
