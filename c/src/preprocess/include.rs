//! Finds, reads and opens files.

use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use palisade_source::{FileId, Span, abridged};

use super::Preprocessor;
use super::directive::{Conditional, unquoted};
use super::substitute::spell;
use crate::token::{Place, Result, Text, Token};
use crate::{headers, lex, limits};

pub(super) struct File {
    pub id: FileId,
    pub tokens: Vec<Token>,
    /// `None` for a built-in header.
    folder: Option<PathBuf>,
    /// The macro of an `#ifndef` that encloses the whole file.
    guard: Option<Text>,
}

/// A file that is being read.
pub(super) struct Open {
    pub file: Rc<File>,
    pub next: usize,
    pub conditionals: Vec<Conditional>,
    pub line_shift: i64,
    pub presumed_name: Option<String>,
    /// The first of the `-I` folders that `#include_next` searches.
    next_folder: usize,
}

/// The operand of `#include`.
pub(super) enum Header {
    Quoted(String),
    Angled(String),
}

impl Preprocessor<'_> {
    /// Opens the main file, behind the predefined macros and those of the command line.
    pub(super) fn start(&mut self, path: &Path, main: FileId) -> Result<()> {
        let main = self.lexed(main, path.parent())?;
        self.files.insert(normal(path), main.clone());
        let defines = self.options.defines.iter().map(|define| {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            format!("#define {name} {value}").replace('\n', " ") + "\n"
        });
        let defines = self.sources.add("<command line>", &defines.collect::<String>());
        let defines = self.lexed(defines, None)?;
        let predefined = self.built_in_header(headers::PREDEFINED)?;
        for file in [Some(main), Some(defines), predefined].into_iter().flatten() {
            self.enter(file, 0, self.end)?;
        }
        Ok(())
    }

    pub(super) fn include(&mut self, directive: &Token, line: &[Token]) -> Result<()> {
        let place = match line {
            [first, .., last] => first.place.to(last.place),
            _ => line.first().unwrap_or(directive).place,
        };
        let header = self.header(line, place)?;
        let Some((file, next_folder)) = self.find(&header, directive, place)? else {
            let (Header::Quoted(name) | Header::Angled(name)) = &header;
            return Err(place
                .error(format!("cannot find the header `{}`", abridged(name)))
                .with_help("name its folder with `-I`; the system's headers are never read")
                .suggesting(name, headers::names()));
        };
        let includer = self.current().file.id;
        if matches!(header, Header::Quoted(_))
            && file.folder.is_some()
            && self.quoted.contains(&includer)
            && !self.quoted.contains(&file.id)
        {
            self.quoted.push(file.id);
        }
        let is_guarded = file.guard.as_ref().is_some_and(|guard| self.macros.contains_key(guard));
        if is_guarded || self.once.contains(&file.id) {
            return Ok(());
        }
        self.enter(file, next_folder, place)
    }

    pub(super) fn header(&mut self, line: &[Token], place: Place) -> Result<Header> {
        let read = |line: &[Token]| match line {
            [open, rest @ ..] if open.is("<") => {
                let close = rest.iter().position(|token| token.is(">"))?;
                Some(Header::Angled(spell(&rest[..close], str::to_owned)))
            }
            _ => Some(Header::Quoted(unquoted(line.first()?)?.to_owned())),
        };
        match read(line) {
            Some(header) => Ok(header),
            None => read(&self.expand_alone(line.to_vec(), place)?).ok_or_else(|| {
                place.error("expected a header, as in `\"lock.h\"` or `<stdint.h>`")
            }),
        }
    }

    /// Looks beside the including file if `header` is quoted, then in the `-I` folders, and then
    /// among the built-in headers. It also gives the folder at which `#include_next` would go on.
    pub(super) fn find(
        &mut self,
        header: &Header,
        directive: &Token,
        place: Place,
    ) -> Result<Option<(Rc<File>, usize)>> {
        let (Header::Quoted(name) | Header::Angled(name)) = header;
        let (options, current) = (self.options, self.current());
        let (beside, first) = match header {
            _ if current.file.folder.is_none() => (None, options.include.len()),
            _ if directive.text.ends_with("_next") => (None, current.next_folder),
            Header::Quoted(_) => (current.file.folder.clone(), 0),
            Header::Angled(_) => (None, 0),
        };
        let searched = options.include.iter().zip(1..).skip(first);
        for (folder, next) in beside.iter().zip([0]).chain(searched) {
            if let Some(file) = self.load(&folder.join(name.replace('\\', "/")), place)? {
                return Ok(Some((file, next)));
            }
        }
        Ok(self.built_in_header(name)?.map(|file| (file, options.include.len())))
    }

    fn load(&mut self, path: &Path, place: Place) -> Result<Option<Rc<File>>> {
        let short = normal(path);
        if let Some(file) = self.files.get(&short) {
            return Ok(Some(file.clone()));
        }
        let text = match self.loader.read(path) {
            Ok(text) => text,
            Err(why) if matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                return Ok(None);
            }
            Err(why) => return Err(place.error(format!("cannot read `{}`: {why}", path.display()))),
        };
        self.count_source(text.len(), place)?;
        let id = self.sources.add(&short.display().to_string(), &text);
        let file = self.lexed(id, path.parent())?;
        self.files.insert(short, file.clone());
        Ok(Some(file))
    }

    fn built_in_header(&mut self, name: &str) -> Result<Option<Rc<File>>> {
        let Some(text) = headers::text(name) else { return Ok(None) };
        let name = format!("<{name}>");
        if let Some(file) = self.files.get(Path::new(&name)) {
            return Ok(Some(file.clone()));
        }
        let id = self.sources.add(&name, text);
        self.built_in.insert(id);
        let file = self.lexed(id, None)?;
        self.files.insert(name.into(), file.clone());
        Ok(Some(file))
    }

    fn lexed(&mut self, id: FileId, folder: Option<&Path>) -> Result<Rc<File>> {
        let text = self.sources.text(id);
        if text.len() > limits::SOURCE_BYTES {
            return Err(Place::at(Span::new(id, 0..0)).limit("bytes of C", limits::SOURCE_BYTES));
        }
        let tokens = lex::tokens(text, id)?;
        Ok(Rc::new(File { id, guard: guard(&tokens), tokens, folder: folder.map(Path::to_owned) }))
    }

    fn enter(&mut self, file: Rc<File>, next_folder: usize, place: Place) -> Result<()> {
        if self.open.len() >= limits::INCLUDE_DEPTH {
            let error = place.limit("levels of `#include`", limits::INCLUDE_DEPTH);
            return Err(error.with_help("a header that includes itself needs a guard"));
        }
        self.spend(&file.tokens, place)?;
        let conditionals = Vec::new();
        let (next, line_shift, presumed_name) = (0, 0, None);
        self.open.push(Open { file, next, conditionals, line_shift, presumed_name, next_folder });
        Ok(())
    }

    fn count_source(&mut self, bytes: usize, place: Place) -> Result<()> {
        self.source_bytes += bytes;
        if self.source_bytes > limits::SOURCE_BYTES {
            return Err(place.limit("bytes of C", limits::SOURCE_BYTES));
        }
        Ok(())
    }
}

/// `path` without `.`, and without each folder that `..` leaves again.
fn normal(path: &Path) -> PathBuf {
    let mut short = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if short.file_name().is_some() => _ = short.pop(),
            part => short.push(part),
        }
    }
    short
}

/// The macro whose definition makes the preprocessor skip all of `tokens`.
fn guard(tokens: &[Token]) -> Option<Text> {
    let [hash, ifndef, name, ..] = tokens else { return None };
    if !(hash.is("#") && ifndef.is("ifndef")) {
        return None;
    }
    let mut depth = 0;
    for (at, pair) in tokens.windows(2).enumerate() {
        match &*pair[1].text {
            _ if !(pair[0].starts_line && pair[0].is("#")) || pair[1].starts_line => {}
            "if" | "ifdef" | "ifndef" => depth += 1,
            "else" | "elif" | "elifdef" | "elifndef" if depth == 1 => return None,
            "endif" if depth == 1 => return (at + 2 == tokens.len()).then(|| name.text.clone()),
            "endif" => depth -= 1,
            _ => {}
        }
    }
    None
}
