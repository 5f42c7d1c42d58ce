//! A script, read from its file.

use std::path::Path;

use palisade_kernel::{Declaration, Symbol, Theory};
use palisade_program::kernel::Evaluator;
use palisade_syntax::{Disk, Item, Loader, Routine, Script, Sources, Span, Theorem};

use crate::finding::Class;
use crate::inputs::{self, Kind};
use crate::transcript::Transcript;

/// A script, and the texts that its spans point into.
pub(crate) struct Loaded {
    pub(crate) script: Script,
    pub(crate) sources: Sources,
}

impl Loaded {
    /// The script that has this `path` and `text`, or else all its errors in `transcript`.
    pub(crate) fn new(
        path: &Path,
        text: &str,
        loader: &dyn Loader,
        transcript: &mut Transcript,
    ) -> Option<Loaded> {
        let mut sources = Sources::default();
        match palisade_syntax::load(&path.to_string_lossy(), text, &mut sources, loader) {
            Ok(script) => Some(Loaded { script, sources }),
            Err(errors) => {
                errors
                    .iter()
                    .for_each(|error| transcript.diagnose(Class::Unusable, error, &sources));
                None
            }
        }
    }

    /// A theory of the declarations that need no proof. A program that uses another cannot be run.
    pub(crate) fn theory(&self) -> Theory {
        let mut theory = Theory::new(self.script.logic);
        self.declarations().for_each(|declaration| _ = theory.declare(declaration.clone(), &[]));
        theory
    }

    /// An evaluator that knows the script's definitions.
    pub(crate) fn evaluator(&self) -> Evaluator {
        let mut evaluator = Evaluator::default();
        self.declarations().for_each(|declaration| evaluator.define(declaration));
        evaluator
    }

    /// The one script at `path`, or else all its errors in `transcript`.
    pub(crate) fn read(path: &Path, transcript: &mut Transcript) -> Option<Loaded> {
        if path.is_dir() {
            transcript.unusable(format!("`{}` is a folder: name one script", path.display()));
            return None;
        }
        inputs::may_be(path, &[Kind::Script], transcript).then_some(())?;
        Loaded::new(path, &inputs::read(path, transcript)?, &Disk, transcript)
    }

    /// The script's own theorems.
    pub(crate) fn theorems(&self) -> impl Iterator<Item = &Theorem> {
        self.script.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) if !theorem.imported => Some(theorem),
            _ => None,
        })
    }

    /// The script's own routines, and then the functions of the C that it uses.
    pub(crate) fn routines(&self) -> impl Iterator<Item = &Routine> {
        self.script.routines.iter().chain(self.script.surveys.iter().flat_map(|it| it.routines()))
    }

    /// The name and place of each theorem that the script itself states, even one that its logic
    /// does not allow.
    pub(crate) fn statements(&self) -> impl Iterator<Item = (&str, Span)> {
        self.script.items.iter().filter_map(|item| match item {
            Item::Theorem(theorem) if !theorem.imported => Some((&*theorem.name, theorem.span)),
            Item::Refused { name, is_theorem: true, imported: false, diagnostic } => {
                Some((&**name, diagnostic.span))
            }
            _ => None,
        })
    }

    /// The names of the [`statements`](Self::statements).
    pub(crate) fn stated(&self) -> impl Iterator<Item = &str> {
        self.statements().map(|(name, _)| name)
    }

    /// Where `symbol` is named, and its declaration.
    pub(crate) fn declaration(&self, symbol: &Symbol) -> Option<(Span, &Declaration)> {
        self.script.items.iter().find_map(|item| match item {
            Item::Declaration { span, declaration, .. } if declaration.symbol() == symbol => {
                Some((*span, declaration))
            }
            _ => None,
        })
    }

    /// The declarations of the script and of all that it uses.
    pub(crate) fn declarations(&self) -> impl Iterator<Item = &Declaration> {
        self.script.items.iter().filter_map(|item| match item {
            Item::Declaration { declaration, .. } => Some(declaration),
            _ => None,
        })
    }
}
