//! A whole script at once: its symbols, the meaning of each token, and its layout.

use std::collections::HashMap;

use lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, SemanticToken, SemanticTokenModifier,
    SemanticTokenType as Type, SemanticTokens, SemanticTokensLegend, SymbolInformation, SymbolKind,
    TextEdit,
};
use palisade_source::line_end;
use palisade_syntax::{Area, Role, Sources, Span, actions, builtins};

use super::client::Client;
use super::index::{Id, Index, Kind};
use super::workspace::Buffer;

/// The items of the script, with the states, elements and fields of each.
pub(super) fn symbols(index: &Index, client: &Client) -> DocumentSymbolResponse {
    let items = index.tree().entries.iter().filter_map(|entry| index.item(entry));
    let parts = |item| index.inside(item).filter(|id| !index.declarations[*id].kind.is_local());
    if client.nests_symbols {
        let nested = |item| DocumentSymbol {
            children: Some(parts(item).map(|id| symbol(index, id)).collect()),
            ..symbol(index, item)
        };
        return DocumentSymbolResponse::Nested(items.map(nested).collect());
    }
    let flat = items.flat_map(|item| std::iter::once(item).chain(parts(item))).map(|id| {
        let DocumentSymbol { name, kind, .. } = symbol(index, id);
        let container_name = index.declarations[id].owner.map(|owner| index.name(owner).to_owned());
        let location = index.places.locate(extent(index, id));
        #[expect(deprecated, reason = "the protocol's type has the field")]
        SymbolInformation { name, kind, tags: None, deprecated: None, location, container_name }
    });
    DocumentSymbolResponse::Flat(flat.collect())
}

fn extent(index: &Index, id: Id) -> Span {
    let declaration = &index.declarations[id];
    if declaration.owner.is_none() { declaration.scope } else { declaration.name }
}

fn symbol(index: &Index, id: Id) -> DocumentSymbol {
    let declaration = &index.declarations[id];
    let kind = match declaration.kind {
        Kind::Theorem => SymbolKind::PROPERTY,
        Kind::Tactic => SymbolKind::OPERATOR,
        Kind::Function | Kind::Code => SymbolKind::FUNCTION,
        Kind::Predicate | Kind::Escrow => SymbolKind::INTERFACE,
        Kind::Pcm | Kind::Protocol => SymbolKind::ENUM,
        Kind::Struct => SymbolKind::STRUCT,
        Kind::Element | Kind::State => SymbolKind::ENUM_MEMBER,
        Kind::Field => SymbolKind::FIELD,
        Kind::Parameter | Kind::Variable => SymbolKind::VARIABLE,
    };
    let keyword = index.entry_of(declaration.name).filter(|_| declaration.owner.is_none());
    let detail = keyword
        .map(|(tree, entry)| index.sources.snippet(tree.leaves_of(entry)[0].span).to_owned());
    let [range, selection_range] =
        [extent(index, id), declaration.name].map(|it| index.places.locate(it).range);
    #[expect(deprecated, reason = "the protocol's type has the field")]
    DocumentSymbol {
        name: index.name(id).to_owned(),
        detail,
        kind,
        tags: None,
        deprecated: None,
        range,
        selection_range,
        children: None,
    }
}

const TYPES: [Type; 14] = [
    Type::KEYWORD,
    Type::COMMENT,
    Type::NUMBER,
    Type::STRING,
    Type::OPERATOR,
    Type::TYPE,
    Type::FUNCTION,
    Type::METHOD,
    Type::MACRO,
    Type::ENUM,
    Type::ENUM_MEMBER,
    Type::PROPERTY,
    Type::PARAMETER,
    Type::VARIABLE,
];

/// The bits of the modifiers in the [`legend`].
const DECLARATION: u32 = 1;
const BUILT_IN: u32 = 2;

pub(super) fn legend() -> SemanticTokensLegend {
    let token_modifiers =
        vec![SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers }
}

/// The meaning of each token and comment. One that spans lines comes as one for each line.
pub(super) fn tokens(index: &Index) -> SemanticTokens {
    let (text, mut data, mut last) =
        (&index.buffer.text, Vec::new(), (0, lsp_types::Position::default()));
    for (span, ty, modifiers) in classified(index) {
        let (mut start, token_type) =
            (span.range().start, TYPES.iter().position(|it| *it == ty).unwrap_or(0) as u32);
        for line in text.as_str()[span.range()].split(['\n', '\r']) {
            let (at, length) =
                (text.position_after(last, start), line.encode_utf16().count() as u32);
            if length > 0 {
                let delta_line = at.line - last.1.line;
                let delta_start = at.character - if delta_line == 0 { last.1.character } else { 0 };
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset: modifiers,
                });
                last = (start, at);
            }
            start += line.len() + 1;
        }
    }
    SemanticTokens { result_id: None, data }
}

fn classified(index: &Index) -> Vec<(Span, Type, u32)> {
    let (tree, mut all) = (index.tree(), Vec::new());
    let mut named = HashMap::new();
    for occurrence in index.occurrences() {
        let declaration = &index.declarations[occurrence.target];
        let ty = match declaration.kind {
            Kind::Theorem => Type::METHOD,
            Kind::Tactic => Type::MACRO,
            Kind::Function | Kind::Code => Type::FUNCTION,
            Kind::Predicate | Kind::Escrow | Kind::Struct => Type::TYPE,
            Kind::Pcm | Kind::Protocol => Type::ENUM,
            Kind::Element | Kind::State => Type::ENUM_MEMBER,
            Kind::Field => Type::PROPERTY,
            Kind::Parameter => Type::PARAMETER,
            Kind::Variable => Type::VARIABLE,
        };
        all.push((
            occurrence.span,
            ty,
            if occurrence.span == declaration.name { DECLARATION } else { 0 },
        ));
        named.insert(occurrence.span.start, occurrence.span.end);
    }
    let (given, mut covered) = (tree.logic.map(builtins).unwrap_or_default(), 0);
    for leaf in &tree.leaves {
        covered = named.get(&leaf.span.start).map_or(covered, |end| *end);
        let word = index.sources.snippet(leaf.span);
        let is_action = || leaf.area == Area::Program && actions().any(|(name, _)| name == word);
        let (ty, modifiers) = match leaf.role {
            _ if leaf.span.start < covered => continue,
            Role::Keyword => (Type::KEYWORD, 0),
            Role::Tactic => (Type::MACRO, BUILT_IN),
            Role::Type if word.starts_with(char::is_alphabetic) => (Type::TYPE, BUILT_IN),
            Role::Number => (Type::NUMBER, 0),
            Role::Path => (Type::STRING, 0),
            Role::Infix | Role::Prefix => (Type::OPERATOR, 0),
            Role::Reference if given.contains(&word) || is_action() => (Type::FUNCTION, BUILT_IN),
            _ => continue,
        };
        all.push((leaf.span, ty, modifiers));
    }
    all.extend(
        tree.comments(index.buffer.text.as_str()).into_iter().map(|span| (span, Type::COMMENT, 0)),
    );
    all.sort_by_key(|(span, ..)| *span);
    all
}

/// The edits that `palisade fmt` would make, unless the script has a syntax error.
pub(super) fn layout(Buffer { text, .. }: &Buffer) -> Option<Vec<TextEdit>> {
    let newline = line_end(text.as_str().as_bytes());
    let edits =
        palisade_syntax::format("", text.as_str(), newline, &mut Sources::default()).ok()?;
    Some(
        edits
            .into_iter()
            .map(|edit| TextEdit::new(text.range(edit.span.range()), edit.text))
            .collect(),
    )
}
