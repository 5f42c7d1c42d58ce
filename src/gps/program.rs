//! A whole program, ready to explore.

use std::path::Path;

use palisade_kernel::Term;
use palisade_models::machine::{self, Settings};
use palisade_models::script::{self, Report};
use palisade_models::{Execution, Options};
use palisade_syntax::{Diagnostic, Source};

use super::lower::{Lowered, Lowering};
use crate::loaded::Loaded;

/// A function without parameters and all that it calls, in the explorer's terms.
pub(crate) struct Program {
    tree: script::Program,
    entry: String,
    /// Each file's text, and what to put before a line of it: its name, unless it is the script.
    files: Vec<(String, String)>,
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

    fn new(Lowered { tree, entry }: Lowered, Loaded { script, sources }: &Loaded) -> Program {
        let file = |file| {
            let name = Path::new(sources.name(file)).file_name().unwrap_or_default().display();
            let prefix = if file == script.file { String::new() } else { format!("{name}: ") };
            (prefix, sources.text(file).to_owned())
        };
        Program { tree, entry, files: sources.files().map(file).collect() }
    }

    pub(crate) fn explore(&self, options: &Options<'_>) -> Result<Report, script::Error> {
        script::explore(&self.tree, &self.entry, options)
    }

    pub(crate) fn search(&self, settings: &Settings<'_>) -> Result<Report, script::Error> {
        Ok(machine::explore(&script::compile(&self.tree, &self.entry)?, settings)?)
    }

    /// `execution` as text, with its lines of source.
    pub(crate) fn show(&self, execution: &Execution) -> String {
        execution.text_from(&self.files)
    }
}
