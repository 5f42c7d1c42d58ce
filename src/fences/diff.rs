//! Edits, shown as a unified diff.

use std::fs;
use std::path::Path;

use anstyle::{AnsiColor, Style};
use palisade_source::{Edit, FileId, Sources, decode, edit_bytes, edit_text, line_end};
use similar::{
    Algorithm, ChangeTag, capture_diff_slices, group_diff_ops, udiff::UnifiedHunkHeader,
};

use super::draft::by_file;
use crate::style::printable;

/// How many unchanged lines stand on each side of a change, at most.
const CONTEXT: usize = 3;

/// What some edits do to their files, in the form that `patch` reads.
pub(super) struct Diff {
    pub(super) text: String,
    /// Whether its lines have the files' own bytes. They cannot if those are not printable UTF-8.
    pub(super) applies: bool,
}

pub(super) fn diff(sources: &Sources, edits: &[Edit]) -> Diff {
    let files = by_file(edits.iter().cloned());
    let diffs = Vec::from_iter(files.iter().map(|(file, edits)| of_file(sources, *file, edits)));
    let text = Vec::from_iter(diffs.iter().map(|diff| &*diff.text)).join("\n");
    Diff { text, applies: diffs.iter().all(|diff| diff.applies) }
}

fn of_file(sources: &Sources, file: FileId, edits: &[Edit]) -> Diff {
    let (name, text) = (sources.name(file), sources.text(file));
    let bytes = Path::new(name).is_file().then(|| fs::read(name).ok()).flatten();
    let old = bytes.filter(|bytes| decode(bytes).is_ok_and(|decoded| decoded == text));
    let old = old.unwrap_or_else(|| text.into());
    let new = edited_bytes(&old, text, edits);
    // Less context may leave out a comment in a legacy encoding.
    let exact = (0..=CONTEXT).rev().find_map(|context| hunks(&old, &new, context));
    let applies = exact.is_some();
    let hunks = exact.or_else(|| {
        let [old, new] = [printable(text), printable(edit_text(text, edits))];
        hunks(old.as_bytes(), new.as_bytes(), CONTEXT)
    });
    // Without a tab after it, a name ends at its first space.
    let name = printable(name) + if name.contains(' ') { "\t" } else { "" };
    let header =
        ["---", "+++"].map(|side| styled_line(Style::new().bold(), side, &format!(" {name}")));
    let lines: Vec<String> = header.into_iter().chain(hunks.unwrap_or_default()).collect();
    Diff { text: lines.join("\n"), applies }
}

/// The `bytes` of a file after `edits` of its `text`. New lines end as its own do.
pub(super) fn edited_bytes(bytes: &[u8], text: &str, edits: &[Edit]) -> Vec<u8> {
    let end = line_end(bytes);
    let edits = edits.iter().map(|it| Edit { span: it.span, text: it.text.replace('\n', end) });
    edit_bytes(bytes, text, &Vec::from_iter(edits))
}

/// The lines of the hunks, if all of them can be printed as they are.
fn hunks(old: &[u8], new: &[u8], context: usize) -> Option<Vec<String>> {
    let [old, new] = [old, new].map(|it| Vec::from_iter(it.split_inclusive(|byte| *byte == b'\n')));
    let mut lines = Vec::new();
    for hunk in group_diff_ops(capture_diff_slices(Algorithm::Myers, &old, &new), context) {
        let header = UnifiedHunkHeader::new(&hunk).to_string();
        lines.push(styled_line(AnsiColor::Cyan.on_default(), "", &header));
        for change in hunk.iter().flat_map(|operation| operation.iter_changes(&old, &new)) {
            let (sign, style) = match change.tag() {
                ChangeTag::Delete => ("-", AnsiColor::Red.on_default()),
                ChangeTag::Insert => ("+", AnsiColor::Green.on_default()),
                ChangeTag::Equal => (" ", Style::new()),
            };
            let line = str::from_utf8(change.value()).ok().filter(|line| is_plain(line))?;
            lines.push(styled_line(style, sign, line.strip_suffix('\n').unwrap_or(line)));
            if !line.ends_with('\n') {
                lines.push("\\ No newline at end of file".to_owned());
            }
        }
    }
    Some(lines)
}

/// Whether `line` is harmless to a terminal. A byte-order mark and a CRLF are.
fn is_plain(line: &str) -> bool {
    let inside = line.strip_suffix("\r\n").unwrap_or(line).trim_start_matches('\u{feff}');
    printable(inside) == inside
}

fn styled_line(style: Style, sign: &str, line: &str) -> String {
    format!("{style}{sign}{line}{style:#}")
}
