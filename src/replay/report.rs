//! Replaying one archive, and saying what it proves.

use std::collections::HashMap;
use std::path::Path;

use palisade_kernel::archive::{Archive, Failure, Mentions, Replayed};
use palisade_kernel::{Declaration, Name, Theorem};
use palisade_source::escaped;
use palisade_syntax::{logic_name, print_declaration, print_statement};

use super::compare::{Comparison, compare};
use crate::arguments::Replay;
use crate::condition::{Conditions, qualified};
use crate::finding::{Class, Finding, Place, Severity};
use crate::inputs;
use crate::loaded::Loaded;
use crate::record::Record;
use crate::status::Status;
use crate::style::{listed, printable};
use crate::transcript::Transcript;

/// How long the statements of one archive may be together. Each can be far longer than its terms.
const STATEMENT_BYTES: usize = 32 << 20;

/// Which theorems an archive must prove.
#[derive(Clone, Copy)]
pub(super) enum Demand<'a> {
    Nothing,
    /// Those that this script states.
    AtLeast(&'a Loaded),
    /// Those that this script states, and no others.
    Just(&'a Loaded),
}

/// What is being said about one archive.
pub(super) struct Report<'a> {
    path: &'a Path,
    arguments: &'a Replay,
    transcript: &'a mut Transcript,
    /// Where the archive names each of its theorems, if that could be told.
    lines: HashMap<Name, usize>,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        path: &'a Path,
        arguments: &'a Replay,
        transcript: &'a mut Transcript,
    ) -> Self {
        Report { path, arguments, transcript, lines: HashMap::new() }
    }

    pub(super) fn archive(&mut self, demand: Demand) {
        let Some(text) = inputs::read(self.path, self.transcript) else { return };
        if text.trim().is_empty() {
            return self.transcript.unusable(format!("`{}` is empty", self.path.display()));
        }
        let text = super::with_plain_spaces(text);
        let archive = match Archive::parse(&text) {
            Ok(archive) => archive,
            Err(failure) => return self.failure(&failure),
        };
        self.lines = lines_of_theorems(&archive, &text);
        drop(text);
        self.transcript.heading(self.path);
        match palisade_tactics::archive::replay(&archive) {
            Ok(replayed) => self.theorems(&replayed, demand),
            Err(failure) => {
                for name in archive.claimed().filter(|_| failure.is_refusal()) {
                    self.refuse(
                        name,
                        self.place_of(name),
                        escaped(&failure.to_string()).into_owned(),
                    );
                }
                self.failure(&failure);
            }
        }
    }

    /// Says that `script` has no archive, unless it has nothing to put in one.
    pub(super) fn missing(&mut self, script: &Loaded) {
        if script.stated().next().is_none() {
            return;
        }
        self.transcript.heading(self.path);
        let why = format!("`{}` is missing", self.path.display());
        for (name, span) in script.statements() {
            self.refuse(name, Place::span(span, &script.sources), why.clone());
        }
        let name = script.sources.name(script.script.file);
        self.transcript.remark(Severity::Error, format!("`{name}` has no archive: {why}"));
    }

    fn place_of(&self, theorem: &str) -> Place {
        Place { line: self.lines.get(theorem).copied(), ..Place::file(self.path) }
    }

    fn failure(&mut self, failure: &Failure) {
        let class = if failure.is_refusal() { Class::Refused } else { Class::Unusable };
        let place = match failure {
            Failure::Syntax { line, .. } => Place::line(self.path, *line),
            _ => Place::file(self.path),
        };
        let message = format!("{}: {}", self.path.display(), escaped(&failure.to_string()));
        self.transcript.tell(Finding::new(class, place, message));
    }

    fn refuse(&mut self, name: &str, place: Place, why: String) {
        let finding = Finding::new(Class::Refused, place, &why);
        self.transcript.record(Finding { theorem: Some(name.to_owned()), ..finding });
        let mut record = Record::new(self.path, name, Status::Refused);
        record.message = Some(why);
        record.print(self.transcript);
    }

    fn theorems(&mut self, replayed: &Replayed, demand: Demand) {
        let (Demand::AtLeast(script) | Demand::Just(script)) = demand else {
            return self.proved(replayed, replayed.theorems().collect());
        };
        let compared = compare(replayed, script);
        let agrees = |name: &str| compared.get(name).is_some_and(|it| it.lack.is_none());
        self.proved(replayed, replayed.theorems().filter(|(name, _)| agrees(name)).collect());
        let archive = self.path.display();
        for (name, Comparison { span, lack }) in &compared {
            let Some(why) = lack else { continue };
            self.refuse(name, Place::span(*span, &script.sources), why.clone());
            let place = script.sources.place(*span);
            let message = format!("{archive} does not prove `{name}` ({place}): {why}");
            self.transcript.remark(Severity::Error, message);
        }
        if compared.values().any(|it| it.lack.is_some()) {
            self.transcript.note(
                "if the script or its C has changed, write the archive again with `check --emit-beside`",
            );
        }
        let names = replayed.theorems().map(|(name, _)| &**name);
        let others: Vec<&str> = names.filter(|name| !compared.contains_key(name)).collect();
        if !others.is_empty() {
            let (script, others) = (script.sources.name(script.script.file), listed(&others));
            let (class, consequence) = match demand {
                Demand::Just(_) => (Class::Archive, "is stale"),
                _ => (Class::Information, "was compared only in part"),
            };
            let message = format!("{archive} {consequence}: `{script}` does not state {others}");
            self.transcript.say(class, message);
        }
    }

    fn proved(&mut self, replayed: &Replayed, theorems: Vec<(&Name, &Theorem)>) {
        let declarations = declarations(replayed, &theorems);
        if self.arguments.declarations {
            declarations
                .iter()
                .for_each(|it| self.transcript.result(printable(print_declaration(it))));
        }
        let statements = theorems.iter().map(|(name, it)| (*name, &it.sequent().conclusion));
        let conditions = Conditions::of(&declarations, statements);
        let (logic, mut printed) = (logic_name(replayed.theory().logic()), 0);
        for (name, theorem) in theorems {
            let statement = print_statement(name, &theorem.sequent().conclusion);
            printed += statement.len();
            if printed > STATEMENT_BYTES {
                let (archive, limit) = (self.path.display(), STATEMENT_BYTES >> 20);
                let message =
                    format!("{archive}: its statements are past the limit of {limit} MiB");
                return self.transcript.unusable(message);
            }
            let (condition, proved) = (conditions.on(name), format!("proved in `logic {logic}`"));
            let message = format!("{}: {statement}", qualified(proved, condition));
            let finding = Finding::new(Class::Proved, self.place_of(name), message);
            self.transcript.record(Finding { theorem: Some(name.to_string()), ..finding });
            let mut record = Record::new(self.path, name, Status::Proved);
            (record.statement, record.logic) = (Some(statement), Some(logic));
            record.condition = condition;
            record.print(self.transcript);
        }
    }
}

/// Those that `theorems` depend on, by name.
fn declarations<'r>(
    replayed: &'r Replayed,
    theorems: &[(&Name, &Theorem)],
) -> Vec<&'r Declaration> {
    let (mut mentions, mut found) = (Mentions::default(), Vec::new());
    theorems.iter().for_each(|(_, it)| mentions.of_term(&it.sequent().conclusion));
    while let Some(symbol) = mentions.next_symbol() {
        if let Some(declaration) = replayed.theory().declaration(&symbol) {
            mentions.of_declaration(declaration);
            found.push(declaration);
        }
    }
    found.sort_by_key(|declaration| &declaration.symbol().name);
    found
}

/// The line of each theorem of `archive`, if its `text` starts a line with each, as the writer does.
fn lines_of_theorems(archive: &Archive, text: &str) -> HashMap<Name, usize> {
    let naming =
        text.lines().zip(1..).filter(|(line, _)| line.trim_start().starts_with("Theorem("));
    let lines: Vec<usize> = naming.map(|(_, number)| number).collect();
    let are_all = lines.len() == archive.claimed().count();
    archive.claimed().cloned().zip(lines).filter(|_| are_all).collect()
}
