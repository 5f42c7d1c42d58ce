//! A whole program, ready to explore.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use palisade_kernel::Term;
use palisade_models::script::{self, Report};
use palisade_models::{Execution, Options};
use palisade_syntax::{Diagnostic, FileId, Source};

use super::lower::{Lowered, Lowering};
use crate::loaded::Loaded;

/// A function without parameters and all that it calls, in the explorer's terms.
pub(crate) struct Program {
    tree: script::Program,
    entry: String,
    /// The text that an execution quotes its lines from.
    quotes: String,
}

impl Program {
    /// The script's `main`, if it has one without parameters.
    pub(crate) fn main(loaded: &Loaded) -> Option<Result<Program, Diagnostic>> {
        let main = loaded.script.names.function("main").filter(|main| main.params.is_empty())?;
        Some(Lowering::new(loaded).starting_at(main).map(|lowered| Program::new(lowered, loaded)))
    }

    /// The program of a triple, which is written at `source` and has no free variables.
    pub(super) fn of_triple(
        loaded: &Loaded,
        program: &Term,
        source: &Source,
    ) -> Result<Program, Diagnostic> {
        Ok(Program::new(Lowering::new(loaded).running(program, source)?, loaded))
    }

    fn new(Lowered { tree, entry, lines }: Lowered, loaded: &Loaded) -> Program {
        Program { tree, entry, quotes: quotes(&lines, loaded) }
    }

    pub(crate) fn explore(&self, options: &Options<'_>) -> Result<Report, script::Error> {
        script::explore(&self.tree, &self.entry, options)
    }

    /// `execution` as text, with its lines of source.
    pub(crate) fn show(&self, execution: &Execution) -> String {
        execution.text(&self.quotes)
    }
}

/// The explorer knows a line only by its number. So this gives a text whose line of each number is
/// that of the file with an action there, under the file's name if that is not the script.
fn quotes(actions: &BTreeSet<(u32, FileId)>, Loaded { script, sources }: &Loaded) -> String {
    let texts: BTreeMap<FileId, Vec<&str>> =
        sources.files().map(|file| (file, sources.text(file).lines().collect())).collect();
    let mut lines = vec![Vec::new(); actions.last().map_or(0, |(line, _)| *line as usize)];
    for (line, file) in actions.iter().map(|(line, file)| (*line as usize - 1, file)) {
        let text = texts[file].get(line).map_or("", |text| text.trim());
        let name = Path::new(sources.name(*file)).file_name().unwrap_or_default().display();
        lines[line].push(if *file == script.file {
            text.to_owned()
        } else {
            format!("{name}: {text}")
        });
    }
    lines.iter().map(|quotes| quotes.join(" or ") + "\n").collect()
}
