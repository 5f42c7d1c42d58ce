//! Loading scripts from text, and looking at what they give.

use std::io;
use std::path::Path;

use palisade_kernel::{Declaration, Logic, Term};
use palisade_syntax::{
    Diagnostic, Item, Loader, Script, Sources, Theorem, load, parse_expression, print_declaration,
};

/// Files in memory, by path.
pub(crate) struct Files<'a>(pub(crate) &'a [(&'a str, &'a str)]);

impl Loader for Files<'_> {
    fn read(&self, path: &Path) -> io::Result<String> {
        let found = self.0.iter().find(|(name, _)| Path::new(name) == path);
        found.map(|(_, text)| (*text).to_owned()).ok_or(io::ErrorKind::NotFound.into())
    }
}

pub(crate) struct Loaded {
    pub(crate) script: Script,
    pub(crate) sources: Sources,
}

/// Loads `items` as a script of GPS+ that may use `files`, or describes each error on a line.
pub(crate) fn attempt(items: &str, files: &[(&str, &str)]) -> Result<Loaded, String> {
    let mut sources = Sources::default();
    match load("main.pal", &format!("logic gps; {items}"), &mut sources, &Files(files)) {
        Ok(script) => Ok(Loaded { script, sources }),
        Err(errors) => {
            Err(errors.iter().map(|error| describe(error, &sources)).collect::<Vec<_>>().join("\n"))
        }
    }
}

/// `[the text at fault] message (help)`.
fn describe(error: &Diagnostic, sources: &Sources) -> String {
    let place: String = sources.snippet(error.span).chars().take(60).collect();
    let help = error.help.as_ref().map(|help| format!(" ({help})")).unwrap_or_default();
    format!("[{place}] {}{help}", error.message)
}

pub(crate) fn loaded(items: &str) -> Loaded {
    attempt(items, &[]).unwrap_or_else(|errors| panic!("{errors}"))
}

pub(crate) fn errors(items: &str) -> String {
    attempt(items, &[]).err().unwrap_or_else(|| panic!("accepted: {items}"))
}

impl Loaded {
    pub(crate) fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.script.items.iter().filter_map(|item| match item {
            Item::Declaration { declaration, .. } => Some(declaration),
            _ => None,
        })
    }

    pub(crate) fn declaration(&self, name: &str) -> &Declaration {
        self.declarations().find(|it| &*it.symbol().name == name).expect("it is declared")
    }

    pub(crate) fn printed(&self, name: &str) -> String {
        print_declaration(self.declaration(name))
    }

    pub(crate) fn theorems(&self) -> impl Iterator<Item = &Theorem> {
        self.script.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) => Some(theorem),
            _ => None,
        })
    }

    pub(crate) fn theorem(&self) -> &Theorem {
        self.theorems().last().expect("there is a theorem")
    }

    /// The names of the items in order, with `!` before each that is refused.
    pub(crate) fn outline(&self) -> String {
        let names = self.script.items.iter().map(|item| match item {
            Item::Declaration { name, .. } | Item::Theorem(Theorem { name, .. }) => {
                name.to_string()
            }
            Item::Refused { name, .. } => format!("!{name}"),
        });
        names.collect::<Vec<_>>().join(" ")
    }

    /// The term that `text` is, among the free `variables`.
    pub(crate) fn term(&mut self, text: &str, variables: &[Term]) -> Result<Term, Diagnostic> {
        let expr = parse_expression("<text>", text, Logic::Gps, &mut self.sources)?;
        let is_called =
            |it: &Term, name: &str| it.as_variable().is_some_and(|it| &*it.name == name);
        self.script
            .names
            .term(&expr, &|name| variables.iter().find(|it| is_called(it, name)).cloned())
    }
}
