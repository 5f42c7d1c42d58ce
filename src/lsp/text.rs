//! A text, and its places as the protocol counts them: in lines and UTF-16 units, from 0.

use serde::{Deserialize, Serialize};

/// A range of bytes.
pub(super) type Bytes = std::ops::Range<usize>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Position {
    pub(super) line: usize,
    character: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Range {
    pub(super) start: Position,
    pub(super) end: Position,
}

impl Range {
    /// Whether the two overlap or meet.
    pub(super) fn touches(self, other: Range) -> bool {
        self.start <= other.end && other.start <= self.end
    }
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    string: String,
    line_starts: Vec<usize>,
}

impl Text {
    pub(super) fn new(string: String) -> Text {
        let ends_line =
            |&(at, end): &(usize, &str)| end == "\n" || !string[at..].starts_with("\r\n");
        let starts = string.match_indices(['\n', '\r']).filter(ends_line).map(|(at, _)| at + 1);
        Text { line_starts: std::iter::once(0).chain(starts).collect(), string }
    }

    pub(super) fn as_str(&self) -> &str {
        &self.string
    }

    /// The byte at `position`. One past the end of its line, or of the text, means that end.
    pub(super) fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts.get(position.line) else { return self.string.len() };
        let mut units = 0;
        let stop = self.string[start..].find(|c: char| {
            units += c.len_utf16();
            units > position.character || c == '\n' || c == '\r'
        });
        stop.map_or(self.string.len(), |length| start + length)
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        let before = self.string.get(self.line_starts[line]..offset).unwrap_or_default();
        Position { line, character: before.encode_utf16().count() }
    }

    pub(super) fn range(&self, bytes: Bytes) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// This text with `new` in the place of `range`.
    pub(super) fn replacing(&self, range: Range, new: &str) -> Text {
        let (one, other) = (self.offset(range.start), self.offset(range.end));
        Text::new([&self.string[..one.min(other)], new, &self.string[one.max(other)..]].concat())
    }
}
