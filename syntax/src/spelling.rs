//! Which spellings a reader could take for others, after Unicode's report on confusable characters
//! (Davis and Suignard, "Unicode Security Mechanisms").

use palisade_source::is_invisible;
use unicode_normalization::{UnicodeNormalization, is_nfc};
use unicode_security::skeleton;

/// What `name` looks like. Two names with one shape can be taken for each other.
pub(crate) fn shape(name: &str) -> String {
    let mut shape = String::new();
    for word in words(name) {
        if word.chars().filter(|c| is_letter(*c)).count() == 1 && word.starts_with(is_mathematical)
        {
            shape.push_str(word);
        } else {
            word.nfc().for_each(|c| shape.push_str(&shape_of(c)));
        }
    }
    shape
}

/// Whether `name` could pass for another in a text where no other name is known, such as a line that
/// replay prints. It does if a word of it has letters that look like ASCII and are not, and no
/// letter that gives away its alphabet or else ASCII letters beside them.
pub(crate) fn is_deceptive(name: &str) -> bool {
    let is_disguised = |word: &str| {
        let mimics = |c: char| !c.is_ascii() && shape_of(c).is_ascii();
        let is_mixed = word.contains(|c: char| c.is_ascii_alphabetic());
        let is_symbol = word.chars().filter(|c| is_letter(*c)).count() == 1
            && word.starts_with(is_mathematical);
        !is_symbol && word.contains(mimics) && (is_mixed || shape(word).is_ascii())
    };
    !name.is_ascii()
        && (name.contains(is_invisible) || !is_nfc(name) || words(name).any(is_disguised))
}

/// The runs of letters in `name`, each with the one character that ends it.
fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split_inclusive(|c| !is_letter(c) && !unicode_normalization::char::is_combining_mark(c))
}

fn shape_of(c: char) -> String {
    if is_invisible(c) {
        String::new()
    } else if is_index(c)
        || matches!(c, '\u{c0}'..='\u{17e}') && !matches!(c, 'ı' | 'Ĳ' | 'ĳ' | '×')
    {
        // Unicode counts `æ` as `ae`, but those who write it do not.
        c.to_string()
    } else {
        skeleton(&c.nfkc().collect::<String>()).collect()
    }
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() && !is_index(c)
}

/// Whether `c` is a subscript or a superscript.
fn is_index(c: char) -> bool {
    matches!(c, '²' | '³' | '¹' | '\u{1d62}'..='\u{1d6a}' | '\u{2070}'..='\u{209c}' | 'ⱼ')
}

/// Whether `c`, standing alone, is a symbol of mathematics that no reader takes for a Latin letter.
fn is_mathematical(c: char) -> bool {
    matches!(c, 'α'..='ξ' | 'π'..='ω') || "ℓℕℤℚℝℂℙ𝔹".contains(c)
}
