//! Edits, shown as a unified diff.

use anstyle::{AnsiColor, Style};
use palisade_syntax::{Edit, edit_text};
use similar::TextDiff;

use crate::loaded::Loaded;
use crate::style::styled;

/// What `edits` do to the script's own text, in the form that `patch` reads.
pub(super) fn diff(Loaded { script, sources }: &Loaded, edits: &[Edit]) -> String {
    let (name, old) = (sources.name(script.file), sources.text(script.file));
    let new = edit_text(old, edits);
    let plain =
        TextDiff::from_lines(old, new.as_str()).unified_diff().header(name, name).to_string();
    let coloured = |(index, line): (usize, &str)| {
        let style = match line.chars().next() {
            _ if index < 2 => Style::new().bold(),
            Some('-') => AnsiColor::Red.on_default(),
            Some('+') => AnsiColor::Green.on_default(),
            Some('@') => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        styled(style, line)
    };
    plain.lines().enumerate().map(coloured).collect::<Vec<_>>().join("\n")
}
