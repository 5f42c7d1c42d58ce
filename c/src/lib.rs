//! Reads C11, with the common GNU extensions, into the tree of [`palisade_program`].
//!
//! ```text
//! text ─ lex ─ preprocess ─ parse ─ translate ─ tree
//! ```
//!
//! Start at [`read`]. The standard headers are built in: they stand in `include/`, where the
//! library is written in C over a few built-in functions. This crate decides what a theorem about
//! C says, so it is trusted.
//!
//! ```
//! use palisade_c::{Options, Reach, read};
//! use palisade_source::{Disk, Sources};
//!
//! let text = "#include <stdatomic.h>\nenum { TURNS = 2 * N };\natomic_int flag, unused;\n\
//!             int main(void) { return flag; }";
//! let options = Options { defines: vec!["N=4".into()], ..Options::default() };
//! let unit = read("flag.c".as_ref(), text, &options, Reach::Main, &Disk, &mut Sources::default())?;
//! assert!(unit.program.globals.keys().map(|name| &**name).eq(["flag"]));
//! assert_eq!(unit.constants["TURNS"].value, 8);
//! # Ok::<(), palisade_source::Diagnostic>(())
//! ```

mod ast;
mod headers;
mod integer;
mod lex;
mod limits;
mod literal;
mod parse;
mod preprocess;
mod survey;
mod token;
mod translate;
mod types;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use palisade_models::machine::Executable;
use palisade_program::machine::{Dialect, lower};
use palisade_program::passes;
use palisade_program::tree::{Function, Name, Program, Record};
use palisade_source::{Diagnostic, FileId, Loader, Sources, Span};

pub use self::survey::Survey;
use self::token::{Kind, Token};
use self::translate::{Remarks, Translator};

/// What a compiler's command line would say.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The folders of `-I`, in the order in which they are searched.
    pub include: Vec<PathBuf>,
    /// The operands of `-D`: each is `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
}

/// Which functions and globals are translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// Those that `main` can reach.
    Main,
    /// All that the file and its own headers define, and what they can reach.
    Everything,
}

/// A C file, with all that it includes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unit {
    /// What cannot be translated stands in it as [`Refused`](palisade_program::tree::Kind::Refused).
    pub program: Program,
    /// The integer constants: those of enumerations, `const` globals and, under
    /// [`Reach::Everything`], macros.
    pub constants: BTreeMap<Name, Constant>,
    /// The structures and unions, by their tags and by the names that `typedef` gives them.
    pub records: BTreeMap<Name, Rc<Record>>,
    /// Whether some function is marked to run before `main`.
    pub has_constructors: bool,
    /// The file itself, and those that it includes with quotes, directly or not.
    pub quoted: Vec<FileId>,
    /// Where the orderings of the functions in those files are written.
    pub survey: Survey,
    /// What the user should know, though the file can be used.
    pub warnings: Vec<Diagnostic>,
    /// Remarks on its compiler barriers, which may explain a bug.
    pub barriers: Vec<Diagnostic>,
    entry: Option<Name>,
}

/// An integer that has a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Constant {
    /// Its value.
    pub value: i128,
    /// Where it is defined.
    pub span: Span,
}

impl Unit {
    /// The function without parameters that runs the program, if the file defines `main`.
    pub fn entry(&self) -> Option<&Function> {
        self.program.functions.get(self.entry.as_ref()?)
    }

    /// The code for the explorer, with every order of operands that may matter, if the file
    /// defines `main`. It is an error if that reaches anything that was refused.
    pub fn executable(&self, sources: &Sources) -> Option<Result<Executable, Diagnostic>> {
        let (entry, mut program) = (self.entry.as_ref()?, self.program.clone());
        passes::orders(&mut program);
        Some(lower(&program, &program.functions[entry], Dialect::C, sources))
    }
}

/// Translates `text`, the content of the file at `path`. It and its headers are added to `sources`.
pub fn read(
    path: &Path,
    text: &str,
    options: &Options,
    reach: Reach,
    loader: &dyn Loader,
    sources: &mut Sources,
) -> Result<Unit, Diagnostic> {
    let file = preprocess::run(path, text, options, loader, sources)?;
    let parsed = parse::unit(&file.tokens)?;
    let start = Span::new(file.quoted[0], 0..0);
    let mut translator = Translator::new(&parsed.declarations, start, sources, &file.built_in)?;
    let entry = translator.entry();
    translator.reach(entry.iter().cloned().collect());
    let mut macros = &[][..];
    if reach == Reach::Everything {
        translator.reach(translator.defined());
        macros = &file.macros;
    }
    let mut constants = translator.constants();
    for (name, expansion) in macros {
        let expansion = [expansion, &[Token::new(Kind::End, "", name.place)][..]].concat();
        let expr = parse::expression_among(&expansion, &parsed.typedefs);
        if let Ok(Some(value)) = expr.and_then(|expr| translator.folded(&expr)) {
            constants.insert(name.text.clone(), Constant { value, span: name.place.span });
        }
    }
    let (records, has_constructors) = (translator.named_records(), translator.has_constructors());
    let (mut program, Remarks { warnings, barriers, bare_loads }) = translator.finish();
    let survey = Survey::of(&program, &parsed.declarations, &bare_loads, &file, sources);
    program.functions.values_mut().for_each(passes::jumps);
    let warnings = [file.warnings, warnings].concat();
    Ok(Unit {
        program,
        constants,
        records,
        has_constructors,
        quoted: file.quoted,
        warnings,
        barriers,
        survey,
        entry,
    })
}
