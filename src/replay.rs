//! `palisade replay`.

use std::collections::BTreeMap;
use std::path::Path;

use palisade_kernel::archive::{Archive, Difference, Expected, Failure, Mentions, Replayed};
use palisade_syntax::{Disk, Item, print_declaration, print_statement};

use crate::arguments::Replay;
use crate::batch;
use crate::console::Console;
use crate::inputs::{self, Kind};
use crate::loaded::Loaded;
use crate::record::Record;
use crate::status::{Exit, Status};
use crate::style::printable;
use crate::transcript::Transcript;

/// How long the statements of one archive may be together. Each can be far longer than its terms.
const STATEMENT_BYTES: usize = 32 << 20;

pub(crate) fn run(arguments: &Replay, console: &mut Console) {
    let mut transcript = Transcript::default();
    let mut files = inputs::find(&arguments.paths, &[Kind::Archive], &mut transcript);
    let script = arguments.against.as_deref().and_then(|path| {
        let text = inputs::read(path, &mut transcript);
        if text.is_none() {
            files.clear();
        }
        Some((path, text?))
    });
    console.print(transcript);
    batch::run(&files, console, |job, transcript| {
        let wanted = script.as_ref().map(|(path, text)| Loaded::new(path, text, &Disk, transcript));
        if !matches!(wanted, Some(None)) {
            Report { path: job.path, arguments, transcript }.archive(wanted.flatten());
        }
    });
    console.summarise(arguments.format);
}

/// What is being said about one archive.
struct Report<'a> {
    path: &'a Path,
    arguments: &'a Replay,
    transcript: &'a mut Transcript,
}

impl Report<'_> {
    fn archive(&mut self, wanted: Option<Loaded>) {
        let Some(text) = inputs::read(self.path, self.transcript) else { return };
        if text.trim().is_empty() {
            return self.transcript.unusable(format!("`{}` is empty", self.path.display()));
        }
        // Text that has been through a web page has no-break spaces, which RON does not know.
        let text = if text.contains('\u{a0}') { text.replace('\u{a0}', " ") } else { text };
        let archive = match Archive::parse(&text) {
            Ok(archive) => archive,
            Err(failure) => return self.failure(&failure),
        };
        drop(text);
        if !self.arguments.format.json {
            self.transcript.heading(self.path);
        }
        match palisade_tactics::archive::replay(&archive) {
            Ok(replayed) => self.theorems(&replayed, wanted.as_ref()),
            Err(failure) => {
                for name in archive.claimed().filter(|_| failure.is_refusal()) {
                    self.refuse(name, failure.to_string());
                }
                self.failure(&failure);
            }
        }
    }

    fn failure(&mut self, failure: &Failure) {
        let exit = if failure.is_refusal() { Exit::NotAccepted } else { Exit::Unusable };
        self.transcript.error(exit, format!("{}: {failure}", self.path.display()));
    }

    fn refuse(&mut self, name: &str, why: String) {
        let mut record = Record::new(self.path, name, Status::Refused);
        record.message = Some(why);
        record.print(self.arguments.format, self.transcript);
    }

    fn theorems(&mut self, replayed: &Replayed, wanted: Option<&Loaded>) {
        if self.arguments.declarations {
            self.declarations(replayed);
        }
        let lacking = wanted.map(|script| lacking(replayed, script)).unwrap_or_default();
        let mut printed = 0;
        for (name, theorem) in replayed.theorems().filter(|(it, _)| !lacking.contains_key(&***it)) {
            let statement = print_statement(name, &theorem.sequent().conclusion);
            printed += statement.len();
            if printed > STATEMENT_BYTES {
                let (archive, limit) = (self.path.display(), STATEMENT_BYTES >> 20);
                let message =
                    format!("{archive}: its statements are past the limit of {limit} MiB");
                return self.transcript.unusable(message);
            }
            let mut record = Record::new(self.path, name, Status::Proved);
            record.statement = Some(statement);
            record.print(self.arguments.format, self.transcript);
        }
        for (name, Lack { place, why }) in lacking {
            self.refuse(name, why.clone());
            let archive = self.path.display();
            let message = format!("{archive} does not prove `{name}` ({place}): {why}");
            self.transcript.error(Exit::NotAccepted, message);
        }
    }

    fn declarations(&mut self, replayed: &Replayed) {
        let mut mentions = Mentions::default();
        replayed.theorems().for_each(|(_, it)| mentions.of_term(&it.sequent().conclusion));
        let mut found = Vec::new();
        while let Some(symbol) = mentions.next_symbol() {
            if let Some(declaration) = replayed.theory().declaration(&symbol) {
                mentions.of_declaration(declaration);
                found.push((symbol.name, print_declaration(declaration)));
            }
        }
        found.sort();
        found.into_iter().for_each(|(_, text)| self.transcript.result(printable(text)));
    }
}

/// Where a script states a theorem, and why an archive does not count as its proof.
struct Lack {
    place: String,
    why: String,
}

/// The theorems that `wanted` itself states and `replayed` does not prove, by name.
fn lacking<'a>(replayed: &Replayed, wanted: &'a Loaded) -> BTreeMap<&'a str, Lack> {
    let expected = Expected::new(wanted.script.logic, wanted.declarations());
    let lack = |item: &'a Item| {
        let (name, span, why) = match item {
            Item::Theorem(theorem) if !theorem.imported => {
                let difference =
                    expected.confirm(replayed, &theorem.name, &theorem.statement).err()?;
                let why = match replayed.theorem(&theorem.name) {
                    Some(other) if difference == Difference::Statement => {
                        let other = print_statement(&theorem.name, &other.sequent().conclusion);
                        format!("{difference}, {other}")
                    }
                    _ => difference.to_string(),
                };
                (&theorem.name, theorem.span, why)
            }
            Item::Refused { name, is_theorem: true, imported: false, diagnostic } => {
                (name, diagnostic.span, diagnostic.message.clone())
            }
            _ => return None,
        };
        Some((&**name, Lack { place: wanted.sources.place(span), why }))
    };
    wanted.script.items.iter().filter_map(lack).collect()
}
