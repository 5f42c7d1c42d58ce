//! The tokens and comments of a script in one row, with the line breaks that the style keeps.

use super::spacing;
use crate::lexer::Token;
use crate::tree::{Leaf, Role, Tree};

/// A token or a comment, and what comes before it.
pub(super) struct Piece<'a> {
    pub(super) text: &'a str,
    pub(super) start: usize,
    /// None for a comment.
    pub(super) leaf: Option<Leaf>,
    /// How many lines end before it: 2 leaves an empty one.
    pub(super) breaks: usize,
    /// Whether a space comes before it, if no line ends there.
    pub(super) is_spaced: bool,
    /// How many brackets are open around it. A bracket is outside itself.
    pub(super) depth: usize,
    /// For a bracket, the position of the other.
    pub(super) partner: Option<usize>,
}

impl Piece<'_> {
    pub(super) fn is(&self, token: Token) -> bool {
        self.leaf.is_some_and(|leaf| leaf.token == token)
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.leaf.is_some_and(|leaf| leaf.role == role)
    }

    pub(super) fn is_keyword(&self, word: &str) -> bool {
        self.has(Role::Keyword) && self.text == word
    }

    pub(super) fn starts_statement(&self) -> bool {
        self.leaf.is_some_and(|leaf| leaf.starts_statement)
    }

    pub(super) fn opens(&self) -> bool {
        [Token::OpenParen, Token::OpenBrace, Token::OpenBracket, Token::OpenAngle]
            .iter()
            .any(|it| self.is(*it))
    }

    pub(super) fn closes(&self) -> bool {
        [Token::CloseParen, Token::CloseBrace, Token::CloseBracket, Token::CloseAngle]
            .iter()
            .any(|it| self.is(*it))
    }
}

/// The pieces of `text`, whose brackets match since its tree has no errors.
pub(super) fn pieces<'a>(tree: &Tree, text: &'a str) -> Vec<Piece<'a>> {
    let comments = tree.comments(text).into_iter().map(|span| (span, None));
    let mut all: Vec<_> =
        tree.leaves.iter().map(|leaf| (leaf.span, Some(*leaf))).chain(comments).collect();
    all.sort_by_key(|(span, _)| *span);
    let (mut pieces, mut open, mut end) = (Vec::<Piece<'a>>::new(), Vec::new(), 0);
    for (span, leaf) in all {
        let (start, gap) = (span.range().start, &text[end..span.range().start]);
        let breaks = (gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count()).min(2);
        let (text, is_spaced) = (text[span.range()].trim_end(), !gap.is_empty());
        let mut piece =
            Piece { text, start, leaf, breaks, is_spaced, depth: open.len(), partner: None };
        if piece.opens() {
            open.push(pieces.len());
        } else if let Some(opener) = open.pop_if(|_| piece.closes()) {
            (piece.partner, piece.depth) = (Some(opener), open.len());
            pieces[opener].partner = Some(pieces.len());
        }
        if let Some(previous) = pieces.last() {
            piece.is_spaced = spacing::is_spaced(previous, &piece);
            piece.breaks = kept_breaks(&pieces, previous, &piece);
        }
        end = start + text.len();
        pieces.push(piece);
    }
    pieces
}

/// How many of the line breaks between two pieces the style keeps.
fn kept_breaks(earlier: &[Piece<'_>], previous: &Piece<'_>, piece: &Piece<'_>) -> usize {
    let follows_block = previous.closes()
        && previous.partner.is_some_and(|opener| earlier[opener].has(Role::Block));
    let is_after_token = previous.leaf.is_some();
    let hangs =
        piece.has(Role::Block) && !piece.starts_statement() && !previous.is(Token::CloseBrace)
            || piece.is_keyword("else") && follows_block
            || piece.is(Token::Semicolon)
            || piece.is(Token::Comma)
            || previous.opens() && piece.closes();
    if is_after_token && hangs {
        0
    } else if previous.opens() || piece.closes() {
        piece.breaks.min(1)
    } else {
        piece.breaks
    }
}
