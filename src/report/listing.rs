//! Text of a script, line by line, with other things between the lines.

use palisade_syntax::{Sources, Span};

use super::highlight::highlighted;
use super::html::{Html, element, text};

/// Something to show just before the statement that starts at `at`.
pub(super) struct Insertion {
    pub(super) at: usize,
    pub(super) content: Html,
}

/// The lines that `extent` touches, with `insertions` in the order of the text.
pub(super) fn listing(sources: &Sources, extent: Span, insertions: Vec<Insertion>) -> Html {
    let whole = sources.text(extent.file);
    let mut start = whole[..extent.range().start].rfind('\n').map_or(0, |at| at + 1);
    let (mut rows, mut insertions) = (Vec::new(), insertions.into_iter().peekable());
    for (number, line) in (sources.position(extent).line..).zip(whole[start..].lines()) {
        if start >= extent.range().end {
            break;
        }
        let (mut indent, mut done) = (indentation(line), line.len() - line.trim_start().len());
        let inner = indent + 4;
        while let Some(insertion) = insertions.next_if(|it| it.at <= start + line.len()) {
            let at = (insertion.at - start).max(done);
            if at > done {
                rows.push(row(element("span").text(number), indent, code(&line[done..at])));
                (indent, done) = (inner, at);
            }
            let depth = if line[at..].starts_with('}') { inner } else { indent };
            rows.push(row(element("span").of([]), depth, insertion.content));
        }
        let indent = if line[done..].starts_with('}') { indentation(line) } else { indent };
        rows.push(row(element("span").text(number), indent, code(&line[done..])));
        start += line.len() + 1;
    }
    element("div").class("listing").of(rows)
}

/// All of `script`, with each line as the target of a link to `#line-N`.
pub(super) fn anchored(script: &str) -> Html {
    let rows = (1..).zip(script.lines()).map(|(number, line): (usize, _)| {
        let number = element("span").with("id", format!("line-{number}")).text(number);
        row(number, indentation(line), code(line.trim_start()))
    });
    element("div").class("listing").of(rows)
}

fn indentation(line: &str) -> usize {
    let spaces = line.chars().take_while(|character| character.is_whitespace());
    spaces.map(|space| if space == '\t' { 4 } else { 1 }).sum()
}

/// The indent is padding, so that a line that wraps keeps it.
fn row(number: Html, indent: usize, content: Html) -> Html {
    let content = element("code").with("style", format!("--indent:{indent}")).of([content]);
    [element("div").of([number, content]), text("\n")].into_iter().collect()
}

fn code(line: &str) -> Html {
    let (code, comment) = line.split_at(line.find("//").unwrap_or(line.len()));
    let comment = (!comment.is_empty()).then(|| element("span").class("comment").text(comment));
    [highlighted(code)].into_iter().chain(comment).collect()
}
