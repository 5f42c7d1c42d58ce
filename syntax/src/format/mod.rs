//! Laying out a script in one style.
//!
//! Only the blanks between tokens and comments change. `spacing` says what stands between two that
//! share a line, and `lines` where lines end and how far they are indented. The author's line breaks
//! stay and more are only added, so a second run finds nothing to do.

mod lines;
mod piece;
mod spacing;

use palisade_source::{Edit, Span};

use self::piece::Piece;
use crate::tree::Tree;

/// The edits that lay out `text`, whose tree has no errors, ending each new line with `newline`.
pub(crate) fn edits(tree: &Tree, text: &str, newline: &str) -> Vec<Edit> {
    let mut pieces = piece::pieces(tree, text);
    let indents = lines::lay_out(&mut pieces);
    let paddings = comment_paddings(&pieces, &indents);
    let mut edits = Vec::new();
    let mut replace = |start: usize, end: usize, blank: String| {
        // The mark of the encoding stays, and so do the line ends of a gap that is otherwise right.
        let start = start
            + if start == 0 && text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        if text[start..end].replace("\r\n", "\n").replace('\r', "\n") != blank {
            edits.push(Edit {
                span: Span::new(tree.file, start..end),
                text: blank.replace('\n', newline),
            });
        }
    };
    let mut end = 0;
    for (position, (piece, indent)) in pieces.iter().zip(indents).enumerate() {
        let blank = match piece.breaks {
            _ if position == 0 => String::new(),
            0 => " ".repeat(usize::from(piece.is_spaced) + paddings[position]),
            breaks => "\n".repeat(breaks) + &" ".repeat(indent),
        };
        replace(end, piece.start, blank);
        end = piece.start + piece.text.len();
    }
    replace(end, text.len(), "\n".to_owned());
    edits
}

/// For each piece, the further spaces that line up the `//` comments at the ends of adjacent lines.
fn comment_paddings(pieces: &[Piece<'_>], indents: &[usize]) -> Vec<usize> {
    /// A comment after code: its position among the pieces, its line, and where the code ends.
    struct Remark {
        position: usize,
        line: usize,
        width: usize,
    }
    let (mut remarks, mut line, mut width) = (Vec::new(), 0, 0);
    for (position, piece) in pieces.iter().enumerate() {
        if piece.breaks > 0 || position == 0 {
            (line, width) = (line + piece.breaks, indents[position]);
        } else if piece.text.starts_with("//") {
            remarks.push(Remark { position, line, width });
        } else {
            width += usize::from(piece.is_spaced);
        }
        width += piece.text.chars().count();
    }
    let mut paddings = vec![0; pieces.len()];
    for run in remarks.chunk_by(|above, below| above.line + 1 == below.line) {
        let widest = run.iter().map(|remark| remark.width).max().unwrap_or(0);
        run.iter().for_each(|remark| paddings[remark.position] = widest - remark.width);
    }
    paddings
}
