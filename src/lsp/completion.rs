//! What may be written at the cursor.
//!
//! The text up to the cursor is parsed with a stand-in for the word that is being typed. What the
//! parser takes that for says which kind of name is wanted, and which keywords would have done.

use std::collections::HashSet;

use lsp_types::{CompletionItem, CompletionItemKind as Icon, CompletionTextEdit, TextEdit};
use palisade_kernel::Logic;
use palisade_syntax::{
    Area, Entry, LIBRARY, Leaf, Names, Role, Sources, Tree, actions, builtins, orders_at, parse,
};

use super::hover::heading;
use super::index::{Id, Index, Kind, expects_theorem, is_script, unquoted};

const STAND_IN: &str = "cursor";

/// The text before the cursor, and what has been found to fit there.
struct Completer<'a> {
    index: &'a Index,
    text: &'a str,
    tree: &'a Tree,
    entry: &'a Entry,
    /// The tokens of the item before the word that is being typed.
    before: &'a [Leaf],
    items: Vec<CompletionItem>,
}

pub(super) fn completions(index: &Index, offset: usize) -> Vec<CompletionItem> {
    let whole = index.buffer.text.as_str();
    let start = word_start(&whole[..offset]);
    let text = format!("{}{STAND_IN}", &whole[..start]);
    let tree = parse("", &text, &mut Sources::default());
    // In a comment or a quotation the stand-in is no token of its own.
    let Some(word) = tree.leaves.last().filter(|leaf| leaf.span.range() == (start..text.len()))
    else {
        return Vec::new();
    };
    let mut items = match tree.entries.last().filter(|entry| entry.leaves.end == tree.leaves.len())
    {
        Some(entry) => {
            let before = &tree.leaves[entry.leaves.start..entry.leaves.end - 1];
            let mut completer =
                Completer { index, text: &text, tree: &tree, entry, before, items: Vec::new() };
            completer.complete(word);
            completer.items
        }
        None => tree.final_keywords.iter().map(|word| item(word, Icon::KEYWORD, None)).collect(),
    };
    let (mut seen, range) = (HashSet::new(), index.buffer.text.range(start..offset));
    items.retain(|item| seen.insert(item.label.clone()));
    for item in &mut items {
        item.text_edit = Some(CompletionTextEdit::Edit(TextEdit::new(range, item.label.clone())));
    }
    items
}

/// Where the name or the path that `text` ends in starts.
fn word_start(text: &str) -> usize {
    let mut rest = text;
    loop {
        rest = rest.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '\'');
        match rest.strip_suffix("::") {
            Some(owner) => rest = owner,
            None => return rest.len(),
        }
    }
}

fn item(label: &str, icon: Icon, detail: Option<String>) -> CompletionItem {
    CompletionItem {
        label: label.to_owned(),
        kind: Some(icon),
        detail,
        ..CompletionItem::default()
    }
}

impl Completer<'_> {
    fn token(&self, leaf: &Leaf) -> &str {
        &self.text[leaf.span.range()]
    }

    fn logic(&self) -> Logic {
        self.tree.logic.unwrap_or(Logic::Gps)
    }

    fn complete(&mut self, word: &Leaf) {
        let is_refused = self.tree.errors.iter().any(|error| error.span == word.span);
        let keyword = self.before.first().map_or("", |first| &self.text[first.span.range()]);
        let last = self.before.last().map_or("", |last| &self.text[last.span.range()]);
        let tactic = self
            .before
            .iter()
            .rposition(|leaf| leaf.role == Role::Tactic)
            .map(|start| &self.before[start..]);
        match word.role {
            _ if keyword == "use" => {
                self.items.extend(LIBRARY.iter().map(|(name, _)| item(name, Icon::MODULE, None)))
            }
            Role::Tactic if self.before.len() > 1 => self.tactics(),
            Role::Reference if is_refused => {
                self.keywords();
                // In `logic threads` only the `=` after it shows that a word starts an assignment.
                if keyword == "program" && matches!(last, ";" | "{" | "}") {
                    self.variables(word);
                }
            }
            Role::Reference
                if last == "." && self.before.last().is_some_and(|it| it.role == Role::Postfix) =>
            {
                self.declared(|kind| kind == Kind::Field);
            }
            Role::Reference
                if word.area == Area::Proof
                    && tactic.is_some_and(|it| {
                        expects_theorem(it.iter().map(|leaf| self.token(leaf)))
                    }) =>
            {
                self.declared(|kind| kind == Kind::Theorem);
            }
            Role::Reference if word.area == Area::Proof && matches!(last, "at" | "to") => {
                self.states(tactic.unwrap_or_default());
                self.term(word, keyword);
            }
            Role::Reference if self.argument() => {}
            Role::Reference => self.term(word, keyword),
            _ => self.keywords(),
        }
    }

    /// Offers what an argument can be, if the call that the cursor is in allows only some names.
    fn argument(&mut self) -> bool {
        let (mut depth, mut position) = (0, 0);
        let open = self.before.iter().rposition(|leaf| {
            let token = self.token(leaf);
            position += usize::from(token == "," && depth == 0);
            depth += i32::from(matches!(token, ")" | "]" | "}"))
                - i32::from(matches!(token, "(" | "[" | "{"));
            depth < 0
        });
        let Some(open) = open.filter(|open| *open > 0 && self.token(&self.before[*open]) == "(")
        else {
            return false;
        };
        if self.logic() != Logic::Gps
            || !self.before.last().is_some_and(|last| matches!(self.token(last), "(" | ","))
        {
            return false;
        }
        match (self.token(&self.before[open - 1]), position) {
            ("at", 1) => self.declared(|kind| kind == Kind::Protocol),
            ("at", 2) => self.states(&self.before[open..]),
            ("packed", 0) => self.declared(|kind| kind == Kind::Escrow),
            ("own", 1) => {
                self.paths(|kind| kind == Kind::Pcm);
                self.declared(|kind| kind == Kind::Pcm);
            }
            (action, _) => self.items.extend(
                orders_at(action, position).into_iter().map(|it| item(it, Icon::CONSTANT, None)),
            ),
        }
        !self.items.is_empty()
    }

    /// Offers all that can start an expression in the item that starts with `keyword`.
    fn term(&mut self, word: &Leaf, keyword: &str) {
        self.variables(word);
        self.keywords();
        if word.area == Area::Program {
            self.declared(|kind| matches!(kind, Kind::Code | Kind::Function | Kind::Struct));
            self.foreign(Names::function_names, Icon::FUNCTION);
            let usage = |(name, usage): (&str, &[&str])| {
                item(name, Icon::FUNCTION, Some(format!("{name}({})", usage.join(", "))))
            };
            let is_gps = self.logic() == Logic::Gps;
            self.items.extend(actions().filter(|_| is_gps).map(usage));
            return;
        }
        let given = match keyword {
            "theorem" if self.logic() == Logic::Gps => Some("result"),
            "protocol" => Some("value"),
            "program" => Some("tid"),
            _ => None,
        };
        self.items.extend(given.map(|name| item(name, Icon::VARIABLE, None)));
        let is_about_programs =
            word.area == Area::Proof || keyword == "theorem" && self.logic() == Logic::Threads;
        self.declared(|kind| kind.is_symbol() || is_about_programs && kind == Kind::Code);
        self.foreign(Names::symbol_names, Icon::CONSTANT);
        self.paths(|kind| kind == Kind::Pcm);
        self.items.extend(
            builtins(self.logic()).into_iter().map(|name| item(name, Icon::FUNCTION, None)),
        );
        if is_about_programs {
            let theorem = self
                .index
                .tree()
                .entry_at(word.span.range().start)
                .and_then(|it| self.index.item(it));
            let programs = theorem.map(|it| self.index.programs_of(it)).unwrap_or_default();
            let variables: Vec<Id> =
                programs.into_iter().flat_map(|it| self.index.inside(it)).collect();
            variables.into_iter().for_each(|id| self.offer(self.index.name(id), id));
        }
    }

    /// Offers those of `names` that are declared in no script, as those of C are.
    fn foreign(&mut self, names: fn(&Names) -> Vec<&str>, icon: Icon) {
        let Some(script) = &self.index.draft.script else { return };
        let is_foreign = |name: &&str| {
            script
                .names
                .declarations(name)
                .iter()
                .any(|it| !is_script(&self.index.draft.files, it.file))
        };
        self.items.extend(
            names(&script.names).into_iter().filter(is_foreign).map(|name| item(name, icon, None)),
        );
    }

    fn keywords(&mut self) {
        self.items
            .extend(self.tree.final_keywords.iter().map(|word| item(word, Icon::KEYWORD, None)));
    }

    /// Offers the names that the item has brought into scope, the innermost first.
    fn variables(&mut self, word: &Leaf) {
        let is_ready = |name: &palisade_syntax::Span| {
            // The statement of a `let` has not ended while its value is being written.
            let rest = self.before[self.before.partition_point(|leaf| leaf.span <= *name)..].iter();
            let mut rest = rest.map(|leaf| self.token(leaf));
            rest.next() != Some("=") || rest.any(|token| matches!(token, ";" | "}"))
        };
        let bindings = self
            .entry
            .bindings
            .iter()
            .rev()
            .filter(|it| it.scope.contains(word.span) && is_ready(&it.name));
        let found: Vec<_> =
            bindings.map(|it| item(&self.text[it.name.range()], Icon::VARIABLE, None)).collect();
        self.items.extend(found);
    }

    fn tactics(&mut self) {
        let built_in = palisade_tactics::built_in_tactics(self.logic()).into_iter();
        self.items.extend(
            built_in.map(|(name, usage)| item(name, Icon::KEYWORD, Some(usage.to_owned()))),
        );
        self.items.extend(["try", "repeat", "all"].map(|name| item(name, Icon::KEYWORD, None)));
        self.declared(|kind| kind == Kind::Tactic);
    }

    /// Offers the states of the first protocol that `leaves` name, or else those of every protocol.
    fn states(&mut self, leaves: &[Leaf]) {
        let (index, file) = (self.index, self.index.tree().file);
        let name = |leaf| unquoted(self.token(leaf)).rsplit("::").next().unwrap_or_default();
        let protocol = leaves
            .iter()
            .find_map(|leaf| index.visible(file, name(leaf), |it| it == Kind::Protocol));
        for (id, state) in index.declarations.iter().enumerate() {
            if state.kind == Kind::State && (protocol.is_none() || state.owner == protocol) {
                self.offer(index.name(id), id);
            }
        }
    }

    /// Offers the declarations whose kind is `wanted`, each with its module if another hides it.
    fn declared(&mut self, wanted: impl Fn(Kind) -> bool) {
        let index = self.index;
        for (id, declaration) in
            index.declarations.iter().enumerate().filter(|(_, it)| wanted(it.kind))
        {
            if !index.sees(index.tree().file, declaration.name.file) {
                continue;
            }
            let nearest = index
                .visible(index.tree().file, unquoted(index.name(id)), |it| it == declaration.kind);
            match nearest == Some(id) || declaration.owner.is_some() {
                true => self.offer(index.name(id), id),
                false => self.offer(
                    &format!("{}::{}", index.module(declaration.name.file), index.name(id)),
                    id,
                ),
            }
        }
    }

    /// Offers the parts, such as `Token::Held`, of the items whose kind is `wanted`.
    fn paths(&mut self, wanted: impl Fn(Kind) -> bool) {
        let index = self.index;
        for (id, part) in
            index.declarations.iter().enumerate().filter(|(_, it)| !it.kind.is_local())
        {
            if let Some(owner) = part.owner.filter(|it| wanted(index.declarations[*it].kind)) {
                self.offer(&format!("{}::{}", index.name(owner), index.name(id)), id);
            }
        }
        // What a combinator gives is written nowhere.
        for path in index.draft.script.iter().flat_map(|script| script.names.symbol_names()) {
            if path.split_once("::").is_some_and(|(owner, _)| {
                index.visible(index.tree().file, owner, &wanted).is_some()
            }) {
                self.items.push(item(path, Icon::ENUM_MEMBER, None));
            }
        }
    }

    fn offer(&mut self, label: &str, id: Id) {
        let icon = match self.index.declarations[id].kind {
            // The protocol has no theorems.
            Kind::Theorem => Icon::REFERENCE,
            Kind::Tactic | Kind::Function | Kind::Code => Icon::FUNCTION,
            Kind::Predicate | Kind::Pcm | Kind::Protocol | Kind::Escrow | Kind::Struct => {
                Icon::STRUCT
            }
            Kind::Element | Kind::State => Icon::ENUM_MEMBER,
            Kind::Field => Icon::FIELD,
            Kind::Parameter | Kind::Variable => Icon::VARIABLE,
        };
        self.items.push(item(label, icon, Some(heading(self.index, id))));
    }
}
