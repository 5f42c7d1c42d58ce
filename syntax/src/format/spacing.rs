//! Whether a space stands between two pieces on one line.
//!
//! In a few places a space changes the meaning: `t(a, b)` gives a tactic two arguments and `t (a, b)`
//! one. There the author's choice stays.

use super::piece::Piece;
use crate::ast::Infix;
use crate::lexer::{self, Token};
use crate::tree::{Area, Role};

/// The keywords that are written like functions.
const APPLIED: &[&str] = &[
    "assert", "atomic", "await", "compose", "cons", "core", "dispose", "exists", "forall", "graph",
    "valid",
];

/// Whether a space goes between `left` and `right`, which says whether the author put one.
pub(super) fn is_spaced(left: &Piece<'_>, right: &Piece<'_>) -> bool {
    let (Some(first), Some(second)) = (left.leaf, right.leaf) else {
        return !(left.opens() && !left.is(Token::OpenBrace) && right.text.starts_with("/*")
            || left.leaf.is_none() && is_closing_sign(right));
    };
    let is_wanted = match (first.token, second.token) {
        (Token::OpenBrace, Token::CloseBrace) => false,
        _ if is_closing_sign(right) => false,
        (Token::OpenBrace, _) | (_, Token::CloseBrace) => true,
        _ if left.opens() || first.role == Role::Prefix || first.role == Role::Postfix => false,
        (Token::Range, _) | (_, Token::Range | Token::Dot) => false,
        _ if second.role == Role::Postfix => false,
        // The share in `l |->[q] v`.
        (Token::Infix(Infix::PointsTo), Token::OpenBracket) => false,
        _ if first.role == Role::Tactic && second.role == Role::Tactic => right.is_spaced,
        (Token::Infix(_), _) if first.role == Role::Type && left.text == "<" => false,
        (_, Token::Infix(_)) if second.role == Role::Type => false,
        // The two halves of `+=`.
        (Token::Infix(_), Token::Assign) if first.role == Role::Infix => false,
        (Token::Word | Token::Quoted | Token::Number, Token::OpenParen) => match first.role {
            Role::Tactic => right.is_spaced && !matches!(left.text, "try" | "repeat" | "all"),
            Role::Keyword if first.area == Area::Proof && left.text == "at" => right.is_spaced,
            Role::Keyword => !APPLIED.contains(&left.text),
            _ => second.starts_statement,
        },
        _ => true,
    };
    is_wanted || right.is_spaced && !lexer::stay_apart(left.text, right.text)
}

/// Whether `piece` is a sign that is written against what comes before it.
fn is_closing_sign(piece: &Piece<'_>) -> bool {
    piece.closes() && !piece.is(Token::CloseBrace)
        || [Token::Comma, Token::Semicolon, Token::Colon].iter().any(|sign| piece.is(*sign))
}
