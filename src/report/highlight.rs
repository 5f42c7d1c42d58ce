//! Colours for a line of code, word by word.

use super::html::{Html, element, text};

/// Each class of the style sheet, with the words that have it. Scripts and C share the list.
const CLASSES: [(&str, &str); 3] = [
    (
        "keyword",
        "logic use fn let mut if else while for in repeat fork spawn return break continue struct \
         theorem where by pred def escrow protocol state order pcm tactic exists forall each \
         program thread shared atomic static inline do switch case goto",
    ),
    (
        "access",
        "alloc free load store cas cas_weak compare_exchange swap fai fetch_add fetch_sub fetch_and \
         fetch_or fetch_xor fence assert join",
    ),
    ("ordering", "na rlx acq rel acq_rel sc"),
];

fn class(word: &str) -> Option<&'static str> {
    match word {
        _ if word.starts_with("memory_order_") => Some("ordering"),
        _ if word.starts_with("atomic_") => Some("access"),
        _ => CLASSES
            .iter()
            .find(|(_, words)| words.split(' ').any(|it| it == word))
            .map(|(class, _)| *class),
    }
}

/// `code`, which has no comment, with each word that has a class in an element of that class.
pub(super) fn highlighted(mut code: &str) -> Html {
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let mut pieces = Vec::new();
    while let Some(first) = code.chars().next() {
        let end = code.find(|other| is_letter(other) != is_letter(first)).unwrap_or(code.len());
        let (piece, rest) = code.split_at(end);
        pieces.push(
            class(piece).map_or_else(|| text(piece), |class| element("b").class(class).text(piece)),
        );
        code = rest;
    }
    pieces.into_iter().collect()
}
