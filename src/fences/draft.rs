//! A program's files as some edits would leave them, without touching the disk.

use std::collections::{BTreeMap, HashMap};
use std::io;
use std::path::{Path, PathBuf};

use palisade_syntax::{Edit, FileId, Loader, Sources, Span, edit_text};

use crate::save::resolve;

/// The files of a program. One that is read twice, as a header may be, is edited as the first.
pub(super) struct Files<'a> {
    sources: &'a Sources,
    by_path: HashMap<PathBuf, FileId>,
    firsts: HashMap<FileId, FileId>,
}

impl<'a> Files<'a> {
    pub(super) fn new(sources: &'a Sources) -> Files<'a> {
        let mut by_path = HashMap::new();
        let mut first =
            |file| *by_path.entry(resolve(Path::new(sources.name(file)))).or_insert(file);
        let firsts = sources.files().map(|file| (file, first(file))).collect();
        Files { sources, by_path, firsts }
    }

    /// `span`, in the first reading of its file.
    pub(super) fn first(&self, span: Span) -> Span {
        Span { file: self.firsts[&span.file], ..span }
    }

    /// The files after `edits`, with any others from `loader`. What is deleted leaves its lines.
    pub(super) fn draft(&'a self, edits: &[Edit], loader: &'a dyn Loader) -> Draft<'a> {
        let keeping_lines = |Edit { span, text }: &Edit| {
            let lines = self.sources.snippet(*span).matches('\n').count();
            Edit { span: *span, text: text.clone() + &"\n".repeat(lines) }
        };
        let edited =
            |(file, edits): (FileId, Vec<Edit>)| (file, edit_text(self.sources.text(file), &edits));
        let texts = by_file(edits.iter().map(keeping_lines)).into_iter().map(edited).collect();
        Draft { files: self, texts, loader }
    }
}

pub(super) fn by_file(edits: impl IntoIterator<Item = Edit>) -> BTreeMap<FileId, Vec<Edit>> {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    edits.into_iter().for_each(|edit| files.entry(edit.span.file).or_default().push(edit));
    files
}

pub(super) struct Draft<'a> {
    files: &'a Files<'a>,
    /// Of the files that are edited.
    texts: HashMap<FileId, String>,
    loader: &'a dyn Loader,
}

impl Draft<'_> {
    pub(super) fn text(&self, file: FileId) -> &str {
        self.texts.get(&file).map_or(self.files.sources.text(file), String::as_str)
    }
}

impl Loader for Draft<'_> {
    fn read(&self, path: &Path) -> io::Result<String> {
        match self.files.by_path.get(&resolve(path)) {
            Some(file) => Ok(self.text(*file).to_owned()),
            None => self.loader.read(path),
        }
    }
}
