//! What is said of the name under the cursor, and how a hover is written.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Range};
use palisade_kernel::Logic;
use palisade_source::is_obeyed;
use palisade_syntax::{Area, Leaf, Role, Span, actions};

use super::client::Client;
use super::index::{Id, Index, Kind};

/// How many lines of a declaration are shown.
const LINES: usize = 20;

/// The parts of a hover, each shown apart from the others.
#[derive(Clone, Default)]
pub(super) struct Sections(pub(super) Vec<String>);

impl Sections {
    /// The hover for `range`, unless there is nothing to say.
    pub(super) fn hover(&self, range: Range, client: &Client) -> Option<Hover> {
        // No name in backticks can close a fence that is longer than any run of them.
        let fenced = |text: &String| {
            let fence =
                "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
            format!("{fence}palisade\n{text}\n{fence}")
        };
        let (kind, value) = match client.reads_markdown {
            true => (MarkupKind::Markdown, Vec::from_iter(self.0.iter().map(fenced)).join("\n\n")),
            false => (MarkupKind::PlainText, self.0.join("\n\n")),
        };
        let contents =
            HoverContents::Markup(MarkupContent { kind, value: value.replace(is_obeyed, "") });
        (!self.0.is_empty()).then_some(Hover { contents, range: Some(range) })
    }
}

/// The token that `offset` is in, or else the last before it in its item.
pub(super) fn leaf_at(index: &Index, offset: usize) -> Option<&Leaf> {
    let entry = index.tree().entry_at(offset).filter(|entry| offset < entry.span.range().end)?;
    index.tree().leaves_of(entry).iter().rfind(|leaf| leaf.span.range().start <= offset)
}

/// The declaration of the name at `offset` with the comment above it, and where that name is.
pub(super) fn declaration(index: &Index, offset: usize) -> Option<(Span, String)> {
    let occurrence = index.occurrence_at(offset).filter(|it| it.span.range().contains(&offset))?;
    let declaration = &index.declarations[occurrence.target];
    let start = if declaration.owner.is_none() { declaration.scope } else { declaration.name };
    let mut above = index.sources.text(start.file)[..start.range().start].lines().rev();
    if !index.sources.text(start.file)[..start.range().start].ends_with('\n') {
        above.next();
    }
    let comment = above
        .map(str::trim)
        .take_while(|line| line.starts_with("//") && !declaration.kind.is_local());
    let mut lines: Vec<String> = comment.take(LINES).map(str::to_owned).collect();
    lines.reverse();
    lines.push(heading(index, occurrence.target));
    Some((occurrence.span, lines.join("\n")))
}

/// How the built-in action or tactic that `leaf` names is written.
pub(super) fn usage(index: &Index, leaf: &Leaf) -> Option<String> {
    let (word, logic) = (index.sources.snippet(leaf.span), index.tree().logic?);
    if leaf.role == Role::Tactic {
        let tactics = palisade_tactics::built_in_tactics(logic);
        return tactics
            .into_iter()
            .find(|(name, _)| *name == word)
            .map(|(_, usage)| usage.to_owned());
    }
    let (name, arguments) = actions()
        .find(|(name, _)| *name == word && leaf.area == Area::Program && logic == Logic::Gps)?;
    Some(format!("{name}({})", arguments.join(", ")))
}

/// The line of C that declares `name`, without any body. The start of a file declares nothing.
pub(super) fn in_c(index: &Index, name: Span) -> Option<String> {
    let (text, range) = (index.sources.text(name.file), name.range());
    let start = text[..range.start].rfind('\n').map_or(0, |at| at + 1);
    let end = text[range.end..].find(['\n', '{']).map_or(text.len(), |at| range.end + at);
    (range.end > 0).then(|| text[start..end].trim().to_owned())
}

/// The text of a declaration, without its proof or its code.
pub(super) fn heading(index: &Index, id: Id) -> String {
    let declaration = &index.declarations[id];
    let Some((tree, entry)) = index.entry_of(declaration.name) else { return String::new() };
    let (all, text) = (tree.leaves_of(entry), |leaf: &Leaf| index.sources.snippet(leaf.span));
    let position = all.partition_point(|leaf| leaf.span.start < declaration.name.start);
    let keywords =
        all[..position].iter().rev().take_while(|leaf| leaf.role == Role::Keyword).count();
    let leaves = &all[position - keywords..];
    let mut depth = 0;
    let last = leaves.iter().take_while(|leaf| {
        let is_end = match declaration.kind {
            Kind::Code | Kind::Tactic => leaf.role == Role::Block,
            _ if declaration.owner.is_none() => leaf.role == Role::Keyword && text(leaf) == "by",
            _ => {
                depth == 0
                    && (leaf.role == Role::Block
                        || matches!(text(leaf), "," | ";" | ")" | "}")
                        || text(leaf) == "." && leaf.role != Role::Postfix)
            }
        };
        depth +=
            i32::from(matches!(text(leaf), "(" | "{")) - i32::from(matches!(text(leaf), ")" | "}"));
        !is_end
    });
    let written = index.sources.snippet(leaves[0].span.to(last.last().unwrap_or(&leaves[0]).span));
    let mut lines: Vec<&str> = written.lines().take(LINES + 1).collect();
    if let Some(extra) = lines.get_mut(LINES) {
        *extra = "…";
    }
    match declaration.owner {
        Some(owner) => format!("{} // in {}", lines.join("\n"), index.name(owner)),
        None => lines.join("\n"),
    }
}
