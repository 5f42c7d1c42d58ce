//! Any bytes are a script that can be printed and laid out, or have errors whose places are in the text.

#![no_main]

use std::io;
use std::path::Path;

use palisade_syntax::{
    Item, Loader, Sources, decode, edit_text, format, load, load_draft, print_declaration,
    print_statement,
};

/// Leaves only the library to be used, so that no input can name a file of this machine.
struct NoFiles;

impl Loader for NoFiles {
    fn read(&self, _: &Path) -> io::Result<String> {
        Err(io::ErrorKind::NotFound.into())
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let mut sources = Sources::default();
    let mut errors = load_draft("fuzz.pal", &text, &mut sources, &NoFiles).errors;
    if let Ok(edits) = format("fuzz.pal", &text, "\n", &mut sources) {
        let again = format("fuzz.pal", &edit_text(&text, &edits), "\n", &mut sources);
        assert_eq!(again, Ok(Vec::new()), "the layout is settled");
    }
    match load("fuzz.pal", &text, &mut sources, &NoFiles) {
        Ok(script) => script.items.iter().for_each(|item| match item {
            Item::Theorem(theorem) => drop(print_statement(&theorem.name, &theorem.statement)),
            Item::Declaration { declaration, .. } => drop(print_declaration(declaration)),
            Item::Refused { diagnostic, .. } => errors.push(diagnostic.clone()),
        }),
        Err(found) => {
            assert!(!found.is_empty());
            errors.extend(found);
        }
    }
    for error in errors {
        for span in error.labels.iter().map(|label| label.span).chain([error.span]) {
            assert!(sources.text(span.file).get(span.range()).is_some(), "{error:?}");
        }
    }
});
