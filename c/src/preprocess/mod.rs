//! The preprocessor (C11 6.10), with GNU's extensions.
//!
//! [`Preprocessor::expanded`] gives the next finished token. It draws on the expansions that are
//! under way, and then on the open files, where it obeys the directives that it meets.

mod condition;
mod definition;
mod directive;
mod expand;
mod include;
mod substitute;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use palisade_source::{Diagnostic, FileId, Loader, Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::definition::Macro;
use self::expand::Pending;
use self::include::{File, Open};
use crate::token::{Kind, Place, Result, Text, Token};
use crate::{Options, limits};

/// What the preprocessor makes of a file.
pub(crate) struct Preprocessed {
    /// The last is [`Kind::End`].
    pub tokens: Vec<Token>,
    /// The files that are Palisade's own.
    pub built_in: FxHashSet<FileId>,
    /// The main file, and those that it includes with quotes, directly or not.
    pub quoted: Vec<FileId>,
    /// The user's macros without parameters, each with its expansion at the end of the file.
    pub macros: Vec<(Token, Vec<Token>)>,
    pub warnings: Vec<Diagnostic>,
}

struct Preprocessor<'a> {
    sources: &'a mut Sources,
    loader: &'a dyn Loader,
    options: &'a Options,
    files: FxHashMap<PathBuf, Rc<File>>,
    built_in: FxHashSet<FileId>,
    quoted: Vec<FileId>,
    /// The files that said `#pragma once`.
    once: FxHashSet<FileId>,
    /// The innermost last.
    open: Vec<Open>,
    macros: FxHashMap<Text, Rc<Macro>>,
    /// What `#pragma push_macro` has put by.
    pushed: FxHashMap<Text, Vec<Option<Rc<Macro>>>>,
    /// The states of `#pragma pack`, the current one last.
    packs: Vec<Option<Text>>,
    /// The macros whose expansions are being read.
    active: FxHashSet<Text>,
    /// What comes before the rest of the file, the next last.
    pending: Vec<Pending>,
    warnings: Vec<Diagnostic>,
    end: Place,
    counter: u64,
    nesting: usize,
    source_bytes: usize,
    tokens: usize,
    expanded_bytes: usize,
}

/// Preprocesses `text`, which is the content of the file at `path`.
pub(crate) fn run(
    path: &Path,
    text: &str,
    options: &Options,
    loader: &dyn Loader,
    sources: &mut Sources,
) -> Result<Preprocessed> {
    let main = sources.add(&path.display().to_string(), text);
    let last = text.trim_end().len();
    let mut preprocessor = Preprocessor {
        sources,
        loader,
        options,
        files: FxHashMap::default(),
        built_in: FxHashSet::default(),
        quoted: vec![main],
        once: FxHashSet::default(),
        open: Vec::new(),
        macros: FxHashMap::default(),
        pushed: FxHashMap::default(),
        packs: vec![None],
        active: FxHashSet::default(),
        pending: Vec::new(),
        warnings: Vec::new(),
        end: Place::at(Span::new(main, last..last)),
        counter: 0,
        nesting: 0,
        source_bytes: 0,
        tokens: 0,
        expanded_bytes: 0,
    };
    preprocessor.start(path, main)?;
    let tokens = preprocessor.all()?;
    let macros = preprocessor.plain_macros();
    let Preprocessor { built_in, quoted, warnings, .. } = preprocessor;
    Ok(Preprocessed { tokens, built_in, quoted, macros, warnings })
}

impl Preprocessor<'_> {
    fn all(&mut self) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        while tokens.last().is_none_or(|last: &Token| last.kind != Kind::End) {
            let token = self.expanded()?;
            let pack = self
                .packs
                .last()
                .into_iter()
                .flatten()
                .filter(|_| token.is("struct") || token.is("union"));
            let pack = pack.map(|bytes| Token::new(Kind::Pack, bytes, token.place)).next();
            tokens.extend([token].into_iter().chain(pack));
        }
        Ok(tokens)
    }

    /// Every token up to the end of the input, and without that.
    fn rest(&mut self) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        loop {
            match self.expanded()? {
                Token { kind: Kind::End, .. } => return Ok(tokens),
                token => tokens.push(token),
            }
        }
    }

    fn plain_macros(&mut self) -> Vec<(Token, Vec<Token>)> {
        let plain = self.macros.values().filter(|it| it.parameters.is_none());
        let mut names: Vec<Token> = plain.map(|it| it.name.clone()).collect();
        names.retain(|name| !self.built_in.contains(&name.place.span.file));
        names.sort_by_key(|name| name.place.span);
        let mut expansions = Vec::new();
        for name in names {
            match self.expand_alone(vec![name.clone()], name.place) {
                Ok(expansion) => expansions.push((name, expansion)),
                // A macro that makes no sense alone is no constant.
                Err(_) => (self.pending, self.active, self.nesting) = Default::default(),
            }
        }
        expansions
    }

    /// Counts `tokens` against the limits.
    fn spend(&mut self, tokens: &[Token], place: Place) -> Result<()> {
        self.tokens += tokens.len().max(1);
        self.expanded_bytes += tokens.iter().map(|token| token.text.len()).sum::<usize>();
        if self.tokens > limits::TOKENS {
            return Err(place.limit("tokens read or made by the preprocessor", limits::TOKENS));
        }
        if self.expanded_bytes > limits::EXPANDED_BYTES {
            return Err(place.limit("bytes made by the preprocessor", limits::EXPANDED_BYTES));
        }
        Ok(())
    }
}
