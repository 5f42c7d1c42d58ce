//! Adding and removing statements, so that the text keeps its layout.

use palisade_syntax::{Edit, Sources, Span};

/// `statement` with the `;` that follows it.
pub(super) fn terminated(sources: &Sources, statement: Span) -> Option<Span> {
    let text = sources.text(statement.file);
    let rest = text[statement.end as usize..].trim_start().strip_prefix(';')?;
    Some(Span::new(statement.file, statement.start as usize..text.len() - rest.len()))
}

/// `statement` with its line if it has one to itself, or else with the space on one side.
pub(super) fn with_its_space(sources: &Sources, statement: Span) -> Span {
    let ((before, after), range) = (line_around(sources, statement), statement.range());
    let range = match (before.trim_end(), after.trim_start()) {
        ("", "") => range.start - before.len()..range.end + after.len() + 1,
        (kept, "") => range.start - (before.len() - kept.len())..range.end,
        (_, kept) => range.start..range.end + (after.len() - kept.len()),
    };
    Span::new(statement.file, range)
}

pub(super) fn put_before(sources: &Sources, statement: Span, new: &str) -> Edit {
    let text = match line_around(sources, statement).0 {
        indent if indent.trim().is_empty() => format!("{new}\n{indent}"),
        _ => format!("{new} "),
    };
    Edit { span: Span { end: statement.start, ..statement }, text }
}

pub(super) fn put_after(sources: &Sources, statement: Span, new: &str) -> Edit {
    let statement = terminated(sources, statement).unwrap_or(statement);
    let (before, after) = line_around(sources, statement);
    let ends_line = after.trim().is_empty() || after.trim_start().starts_with("//");
    let (at, text) = match before.trim().is_empty() && ends_line {
        true => (statement.range().end + after.len(), format!("\n{before}{new}")),
        false => (statement.range().end, format!(" {new}")),
    };
    Edit { span: Span::new(statement.file, at..at), text }
}

/// What precedes `span` on its first line, and what follows it on its last.
fn line_around(sources: &Sources, span: Span) -> (&str, &str) {
    let text = sources.text(span.file);
    let before = text[..span.start as usize].rsplit('\n').next();
    let after = text[span.end as usize..].split('\n').next();
    (before.unwrap_or_default(), after.unwrap_or_default())
}
