//! Refusing names that a reader would take for other names, and text that a screen would hide.

use std::collections::hash_map::Entry as Slot;

use palisade_source::{Diagnostic, Sources, Span, abridged, is_invisible};
use rustc_hash::FxHashMap;

use crate::lexer::Token;
use crate::spelling::shape;
use crate::tree::{Leaf, Tree};

/// A name, and where it is written unless the language gives it.
type Spelling<'a> = (&'a str, Option<Span>);

/// An error for each misleading name in `trees`. The language itself gives those in `given`.
///
/// Two names clash if they look alike, are not both ASCII, and could meet: both are in one item, or
/// one of them is given or is the name of an item.
pub(super) fn errors(
    trees: &[&Tree],
    sources: &Sources,
    given: &[&'static str],
) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = trees.iter().flat_map(|tree| hidden(tree, sources)).collect();
    let all = || trees.iter().flat_map(|tree| names(&tree.leaves, sources));
    if !errors.is_empty() || all().all(|(name, _)| name.is_ascii()) {
        return errors;
    }
    let entries =
        || trees.iter().flat_map(|tree| tree.entries.iter().map(move |entry| (tree, entry)));
    let declared =
        entries().filter_map(|(_, entry)| entry.name).flat_map(|span| parts(span, sources));
    let mut global = Shapes::default();
    for spelling in given.iter().map(|name| (*name, None)).chain(declared) {
        errors.extend(global.clash(spelling));
        global.add(spelling);
    }
    for (tree, entry) in entries().take_while(|_| errors.is_empty()).collect::<Vec<_>>() {
        let mut local = Shapes::default();
        errors.extend(names(tree.leaves_of(entry), sources).find_map(|spelling| {
            let clash = global.clash(spelling).or_else(|| local.clash(spelling));
            local.add(spelling);
            clash
        }));
    }
    errors
}

/// For each shape, the first spelling that has it, and the first that is not ASCII.
#[derive(Default)]
struct Shapes<'a>(FxHashMap<String, [Spelling<'a>; 2]>);

impl<'a> Shapes<'a> {
    fn add(&mut self, spelling: Spelling<'a>) {
        match self.0.entry(shape(spelling.0)) {
            Slot::Vacant(slot) => _ = slot.insert([spelling; 2]),
            Slot::Occupied(mut slot) if slot.get()[1].0.is_ascii() => slot.get_mut()[1] = spelling,
            Slot::Occupied(_) => {}
        }
    }

    fn clash(&self, spelling: Spelling<'a>) -> Option<Diagnostic> {
        let differs = |other: &&Spelling<'_>| {
            other.0 != spelling.0 && !(other.0.is_ascii() && spelling.0.is_ascii())
        };
        let other = *self.0.get(&shape(spelling.0))?.iter().find(differs)?;
        let (odd, (model, place)) =
            if spelling.0.is_ascii() { (other, spelling) } else { (spelling, other) };
        let letters = odd.0.chars().filter(|c| !c.is_ascii() && !model.contains(*c)).take(8);
        let letters = Vec::from_iter(letters.map(|c| format!("U+{:04X}", u32::from(c)))).join(", ");
        let message = format!(
            "`{}` looks like `{}`, but is another name",
            abridged(&odd.0.escape_default().to_string()),
            abridged(model)
        );
        let error = Diagnostic::new(odd.1?, message)
            .with_help("type it again, or choose a name that looks different");
        let error =
            if letters.is_empty() { error } else { error.with_note(format!("it has {letters}")) };
        Some(match place {
            Some(place) => error.with_label(place, "the other name"),
            None => error,
        })
    }
}

/// The words among `leaves`, with each part of a path on its own.
fn names<'a>(leaves: &'a [Leaf], sources: &'a Sources) -> impl Iterator<Item = Spelling<'a>> {
    let words = leaves.iter().filter(|leaf| matches!(leaf.token, Token::Word | Token::Quoted));
    words.flat_map(|leaf| parts(leaf.span, sources)).filter(|(name, _)| !matches!(*name, "∃" | "∀"))
}

fn parts(span: Span, sources: &Sources) -> impl Iterator<Item = Spelling<'_>> {
    sources.snippet(span).trim_matches('`').split("::").map(move |part| (part, Some(span)))
}

/// An error for each name with an invisible character, and each comment that reorders the code after it.
fn hidden(tree: &Tree, sources: &Sources) -> Vec<Diagnostic> {
    let text = sources.text(tree.file);
    let names = tree
        .leaves
        .iter()
        .filter(|leaf| matches!(leaf.token, Token::Word | Token::Quoted | Token::Text));
    let names = names.filter_map(|leaf| {
        let number = u32::from(text[leaf.span.range()].chars().find(|c| is_invisible(*c))?);
        let error = Diagnostic::new(
            leaf.span,
            format!("this name has the invisible character U+{number:04X}"),
        );
        Some(error.with_help("delete it"))
    });
    let comments = if text.is_ascii() { Vec::new() } else { tree.comments(text) };
    let comments = comments.into_iter().filter(|span| reorders(&text[span.range()])).map(|span| {
        Diagnostic::new(span, "this comment changes the direction of the text after it")
            .with_help("delete its directional control characters, or close each of them")
    });
    names.chain(comments).collect()
}

/// Whether `comment` has code after it on its line, and leaves an embedding or an isolate open.
fn reorders(comment: &str) -> bool {
    let mut open = Vec::new();
    for c in comment.rsplit('\n').next().unwrap_or_default().chars() {
        match c {
            '\u{202a}' | '\u{202b}' | '\u{202d}' | '\u{202e}' => open.push('\u{202c}'),
            '\u{2066}'..='\u{2068}' => open.push('\u{2069}'),
            _ => _ = open.pop_if(|closer| *closer == c),
        }
    }
    comment.starts_with("/*") && !open.is_empty()
}
