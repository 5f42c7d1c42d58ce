//! A whole program, ready to explore.

use std::path::Path;

use palisade_models::machine::{self, Executable, Settings};
use palisade_models::script::Report;
use palisade_models::{Execution, Limit, Options};
use palisade_program::machine::{Dialect, lower};
use palisade_program::tree::Function;
use palisade_syntax::Diagnostic;

use crate::loaded::Loaded;

/// A function without parameters and all that it calls, in the explorer's terms.
pub(crate) struct Program {
    pub(crate) code: Executable,
    /// Each file's text, and what to put before a line of it: its name, unless it is the script.
    files: Vec<(String, String)>,
}

impl Program {
    /// The script's `main`, if it has one without parameters.
    pub(crate) fn main(loaded: &Loaded) -> Option<Result<Program, Diagnostic>> {
        let names = &loaded.script.names;
        let main = names.function("main").filter(|main| main.params.is_empty())?;
        Program::of(loaded, names.program()?.functions.get(&main.name)?)
    }

    /// The program that starts at `entry`, if the script is in `logic gps`.
    pub(super) fn of(loaded: &Loaded, entry: &Function) -> Option<Result<Program, Diagnostic>> {
        let Loaded { script, sources } = loaded;
        let file = |file| {
            let name = Path::new(sources.name(file)).file_name().unwrap_or_default().display();
            let prefix = if file == script.file { String::new() } else { format!("{name}: ") };
            (prefix, sources.text(file).to_owned())
        };
        let code = lower(script.names.program()?, entry, Dialect::Script, sources);
        Some(code.map(|code| Program { code, files: sources.files().map(file).collect() }))
    }

    pub(crate) fn explore(&self, options: &Options<'_>) -> Result<Report, Limit> {
        self.search(&Settings::from(*options))
    }

    pub(crate) fn search(&self, settings: &Settings<'_>) -> Result<Report, Limit> {
        machine::explore(&self.code, settings)
    }

    /// `execution` as text, with its lines of source.
    pub(crate) fn show(&self, execution: &Execution) -> String {
        execution.text_from(&self.files)
    }
}
