//! Go to definition, and completion.
//!
//! A script's own names are read from its text as it stands, and those of its imports from the last
//! version that had no errors. So both work in the middle of an edit.

use std::path::Path;

use palisade_syntax::{Script, Sources, Span};
use serde_json::{Value, json};

use super::outline::{self, Item, Kind, Token};
use super::workspace::{Buffer, Location, Places};

/// The protocol's kind of completion for a built-in tactic.
const KEYWORD: u8 = 14;

/// Something that a script can name.
#[derive(Clone)]
pub(super) struct Symbol {
    /// With its module in front, if it has to be written so.
    written: String,
    /// Always with its module in front.
    path: String,
    kind: Kind,
    heading: String,
    location: Location,
}

impl Symbol {
    fn new(item: &Item, file: &str, text: &str, location: Location) -> Symbol {
        let module = Path::new(file).file_stem().unwrap_or_default().to_string_lossy();
        let module = module.replace(|c: char| !c.is_alphanumeric(), "_");
        let (written, path) =
            (item.tokens[1].text.to_owned(), format!("{module}::{}", item.name()));
        Symbol {
            written,
            path,
            kind: item.kind,
            heading: text[item.heading()].to_owned(),
            location,
        }
    }
}

fn named(text: &str) -> impl Iterator<Item = Item<'_>> {
    outline::items(text).into_iter().filter(|it| !matches!(it.kind, Kind::Import | Kind::Setting))
}

/// What the imports of `script` declare.
pub(super) fn imported(script: &Script, sources: &Sources, places: &Places) -> Vec<Symbol> {
    let mut symbols = Vec::new();
    for file in sources.files().filter(|file| *file != script.file) {
        for item in named(sources.text(file)) {
            let span = Span::new(file, item.name_bytes());
            let mut symbol =
                Symbol::new(&item, sources.name(file), sources.text(file), places.locate(span));
            if !script.names.declarations(item.name()).contains(&span) {
                symbol.written.clone_from(&symbol.path);
            }
            symbols.push(symbol);
        }
    }
    symbols
}

/// The script's own symbols, and then the `imported` ones.
fn symbols(buffer: &Buffer, imported: &[Symbol]) -> Vec<Symbol> {
    let own = named(buffer.text.as_str()).map(|item| {
        let location =
            Location { uri: buffer.uri.clone(), range: buffer.text.range(item.name_bytes()) };
        Symbol::new(&item, &buffer.uri, buffer.text.as_str(), location)
    });
    own.chain(imported.iter().cloned()).collect()
}

/// Where the name at `offset` is declared. For a part such as `Token::Held`, where its owner is.
pub(super) fn definition(buffer: &Buffer, imported: &[Symbol], offset: usize) -> Value {
    let word = outline::word_at(buffer.text.as_str(), offset).and_then(Token::word);
    let (symbols, wanted) = (symbols(buffer, imported), expected(buffer.text.as_str(), offset));
    let found = word.into_iter().flat_map(outline::owners).find_map(|name| {
        let meant =
            symbols.iter().filter(|it| it.written.trim_matches('`') == name || it.path == name);
        meant.min_by_key(|symbol| !wanted.contains(&symbol.kind))
    });
    json!(found.map(|symbol| &symbol.location))
}

/// What may be written at `offset`.
pub(super) fn completions(buffer: &Buffer, imported: &[Symbol], offset: usize) -> Value {
    let (text, mut items) = (buffer.text.as_str(), Vec::new());
    let wanted = expected(text, offset);
    if wanted.contains(&Kind::Tactic) {
        let built_in = palisade_tactics::built_in_tactics(outline::logic(text)).into_iter();
        items.extend(
            built_in.map(|(name, usage)| json!({"label": name, "kind": KEYWORD, "detail": usage})),
        );
    }
    for symbol in symbols(buffer, imported).iter().filter(|it| wanted.contains(&it.kind)) {
        // The protocol has no theorems: they show as references, and the rest as structs and functions.
        let kind = match symbol.kind {
            Kind::Theorem => 18,
            Kind::Symbol => 22,
            _ => 3,
        };
        items.push(json!({"label": symbol.written, "kind": kind, "detail": symbol.heading}));
    }
    items.into()
}

/// The kinds of name that can stand at `offset`.
fn expected(text: &str, offset: usize) -> &'static [Kind] {
    let start = outline::word_at(text, offset).map_or(offset, |word| word.bytes().start);
    let item = outline::items(text).into_iter().rfind(|item| item.bytes().start < start);
    let tokens =
        item.iter().flat_map(|item| &item.tokens).take_while(|it| it.bytes().start < start);
    let before: Vec<&str> = tokens.map(|token| token.text).collect();
    let is_in_proof = before.first() == Some(&"tactic") || before.contains(&"by");
    let tactic =
        before.rsplit(|token| matches!(*token, "{" | "}" | ";")).next().unwrap_or_default();
    let count = |sign| tactic.iter().filter(|token| **token == sign).count();
    match tactic {
        ["theorem"] => &[Kind::Theorem],
        _ if !is_in_proof => &[Kind::Symbol, Kind::Code],
        [] | [.., "try" | "repeat" | "all"] => &[Kind::Tactic],
        [.., "apply" | "using"] => &[Kind::Theorem],
        [.., ","] if count("using") > 0 && count("(") == count(")") => &[Kind::Theorem],
        _ => &[Kind::Symbol, Kind::Code, Kind::Theorem],
    }
}
