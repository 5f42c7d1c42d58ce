//! Source files, and places in them.

use std::ops::Range;

/// One of the files in a [`Sources`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u32);

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The file.
    pub file: FileId,
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

impl Span {
    /// The span of `range` in `file`.
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Span { file, start: narrow(range.start), end: narrow(range.end) }
    }

    /// The bytes, for slicing the file's text.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of `last`.
    ///
    /// If `last` is in another file or ends before this starts, as the text of a macro may, the
    /// result is this span alone.
    pub fn to(self, last: Span) -> Span {
        if last.file == self.file && last.end >= self.start {
            Span { end: last.end, ..self }
        } else {
            self
        }
    }

    /// Whether all of `inner` is within this span.
    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
}

/// The names and texts of the files that spans point into.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

impl Sources {
    /// Adds a file.
    pub fn add(&mut self, name: &str, text: &str) -> FileId {
        let breaks = text.bytes().zip(1..).filter(|(byte, _)| *byte == b'\n');
        let line_starts = std::iter::once(0).chain(breaks.map(|(_, next)| next)).collect();
        self.files.push(File { name: name.to_owned(), text: text.to_owned(), line_starts });
        FileId(self.files.len() as u32 - 1)
    }

    /// Every file, in the order in which they were added.
    pub fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    /// The first file that was added under `name`.
    pub fn find(&self, name: &str) -> Option<FileId> {
        self.files().find(|file| self.name(*file) == name)
    }

    /// The name under which `file` was added.
    pub fn name(&self, file: FileId) -> &str {
        &self.file(file).name
    }

    /// The whole text of `file`.
    pub fn text(&self, file: FileId) -> &str {
        &self.file(file).text
    }

    /// The text that `span` covers.
    pub fn snippet(&self, span: Span) -> &str {
        self.text(span.file).get(span.range()).unwrap_or_default()
    }

    /// Where `span` starts.
    pub fn position(&self, span: Span) -> Position {
        let starts = &self.file(span.file).line_starts;
        let line = starts.partition_point(|start| *start <= span.start);
        let before = Span { start: starts[line - 1], end: span.start, ..span };
        Position { line, column: self.snippet(before).chars().count() + 1 }
    }

    /// Where `span` starts, as `file:line:column`.
    pub fn place(&self, span: Span) -> String {
        let Position { line, column } = self.position(span);
        format!("{}:{line}:{column}", self.name(span.file))
    }

    fn file(&self, file: FileId) -> &File {
        &self.files[file.0 as usize]
    }
}
