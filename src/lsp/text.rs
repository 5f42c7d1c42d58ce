//! A text, and its places as the protocol counts them: in lines and UTF-16 units, from 0.

use lsp_types::{Position, Range};

/// A range of bytes.
pub(super) type Bytes = std::ops::Range<usize>;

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
        let Some(&start) = self.line_starts.get(position.line as usize) else {
            return self.string.len();
        };
        let mut units = 0;
        let stop = self.string[start..].find(|c: char| {
            units += c.len_utf16();
            units > position.character as usize || c == '\n' || c == '\r'
        });
        stop.map_or(self.string.len(), |length| start + length)
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        self.position_after((0, Position::default()), offset)
    }

    /// The position of `offset`, counted on from an earlier offset and its position if they share a line.
    pub(super) fn position_after(
        &self,
        (start, earlier): (usize, Position),
        offset: usize,
    ) -> Position {
        let line = self.line_starts.partition_point(|start| *start <= offset) - 1;
        let (start, units) = if earlier.line as usize == line {
            (start, earlier.character)
        } else {
            (self.line_starts[line], 0)
        };
        let between = self.string.get(start..offset).unwrap_or_default();
        Position::new(line as u32, units + between.encode_utf16().count() as u32)
    }

    pub(super) fn range(&self, bytes: Bytes) -> Range {
        Range { start: self.position(bytes.start), end: self.position(bytes.end) }
    }

    /// The bytes of `range`, whichever way round its ends are.
    pub(super) fn bytes(&self, range: Range) -> Bytes {
        let (one, other) = (self.offset(range.start), self.offset(range.end));
        one.min(other)..one.max(other)
    }

    /// The least bytes of this text to replace so as to get `new`, and what to put there.
    pub(super) fn difference<'n>(&self, new: &'n str) -> (Bytes, &'n str) {
        let length = |(a, b): (char, char)| (a == b).then(|| a.len_utf8());
        let start: usize = self.string.chars().zip(new.chars()).map_while(length).sum();
        let ends = self.string[start..].chars().rev().zip(new[start..].chars().rev());
        let kept: usize = ends.map_while(length).sum();
        (start..self.string.len() - kept, &new[start..new.len() - kept])
    }

    /// This text with `new` in the place of `bytes`.
    pub(super) fn replacing(&self, bytes: Bytes, new: &str) -> Text {
        Text::new([&self.string[..bytes.start], new, &self.string[bytes.end..]].concat())
    }
}
