//! Drawing a diagnostic with the lines of source that it is about.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};
use palisade_source::{escaped, is_obeyed};
use palisade_syntax::{Diagnostic, Sources, Span};

use crate::finding::Severity;
use crate::style::printable;

/// `diagnostic` with its lines of source, followed by an empty line.
pub(crate) fn diagnostic(severity: Severity, diagnostic: &Diagnostic, sources: &Sources) -> String {
    let level = match severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::INFO,
    };
    render(level, diagnostic, sources)
}

/// A span to underline, and what to write beside it.
type Mark<'a> = (AnnotationKind, Span, Option<&'a str>);

fn render(level: Level<'_>, diagnostic: &Diagnostic, sources: &Sources) -> String {
    let mut marks: Vec<Mark> = vec![(AnnotationKind::Primary, diagnostic.span, None)];
    for label in &diagnostic.labels {
        match &mut marks[0] {
            (_, span, text @ None) if *span == label.span => *text = Some(&label.message),
            _ => marks.push((AnnotationKind::Context, label.span, Some(&label.message))),
        }
    }
    marks.sort_by_key(|(_, span, _)| (span.file != diagnostic.span.file, span.file));
    let snippets = marks.chunk_by(|a, b| a.1.file == b.1.file).map(|marks| snippet(marks, sources));
    let notes = diagnostic.notes.iter().map(|note| Level::NOTE.message(printable(note)));
    let help = diagnostic.help.iter().map(|help| Level::HELP.message(printable(help)));
    let title = level.primary_title(escaped(&diagnostic.message));
    let group = Group::with_title(title).elements(snippets).elements(notes.chain(help));
    Renderer::styled().render(&[group]) + "\n"
}

/// The lines of one file that `marks` span. The renderer would read all of the file otherwise.
fn snippet<'a>(marks: &[Mark<'a>], sources: &'a Sources) -> Snippet<'a, Annotation<'a>> {
    let whole = marks.iter().fold(marks[0].1, |all, (_, span, _)| Span {
        start: all.start.min(span.start),
        end: all.end.max(span.end),
        ..all
    });
    let text = sources.text(whole.file);
    let [first, last] = [whole.start, whole.end].map(|offset| text.len().min(offset as usize));
    let start = text[..first].rfind('\n').map_or(0, |at| at + 1);
    let end = text[last..].find('\n').map_or(text.len(), |at| last + at + 1);
    let annotations = marks.iter().map(|(kind, span, label)| {
        let [from, to] = [span.start, span.end].map(|offset| end.min(offset as usize) - start);
        kind.span(from..to).label(label.map(printable))
    });
    // The renderer disarms the controls of ASCII. The others give way to signs of as many bytes.
    let disarmed = |c: char| match c.len_utf8() {
        2 if is_obeyed(c) => '¿',
        3 if is_obeyed(c) => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    Snippet::source(text[start..end].chars().map(disarmed).collect::<String>())
        .path(printable(sources.name(whole.file)))
        .line_start(sources.position(whole).line)
        .annotations(annotations)
}
