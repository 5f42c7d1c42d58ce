//! From a name in the text to its declaration.

use std::collections::HashSet;
use std::path::Path;

use palisade_kernel::Logic;
use palisade_syntax::{Area, Entry, FileId, Leaf, Role, Span};

use super::{Id, Index, Kind, Occurrence, unquoted};

/// The item whose names are being looked up.
struct Reader<'a> {
    index: &'a Index,
    leaves: &'a [Leaf],
    item: Option<Id>,
    /// The programs that the item is about, nearest first. Its proof can speak of their variables.
    programs: Vec<Id>,
    /// The protocol or PCM that was named last, to which a bare state or element belongs.
    last_owner: Option<Id>,
    found: Vec<Occurrence>,
}

impl Index {
    /// Every name in `entry`, an item of the script itself, that has a declaration.
    pub(in crate::lsp) fn occurrences_in(&self, entry: &Entry) -> Vec<Occurrence> {
        let (leaves, item) = (self.tree().leaves_of(entry), self.item(entry));
        let programs = item.map(|item| self.programs_of(item)).unwrap_or_default();
        let mut reader =
            Reader { index: self, leaves, item, programs, last_owner: None, found: Vec::new() };
        if item.is_some() {
            (0..leaves.len()).for_each(|position| reader.read(position));
        }
        reader.found
    }

    /// The code that the theorem `item` names, directly or through other code. A program is its own.
    pub(in crate::lsp) fn programs_of(&self, item: Id) -> Vec<Id> {
        let (mut reached, mut seen, mut next) = (vec![item], HashSet::from([item]), 0);
        let is_theorem = self.declarations[item].kind == Kind::Theorem;
        while let Some((tree, entry)) = reached
            .get(next)
            .filter(|_| is_theorem)
            .and_then(|it| self.entry_of(self.declarations[*it].name))
        {
            let names = tree
                .leaves_of(entry)
                .iter()
                .filter(|it| it.role == Role::Reference && it.area != Area::Proof);
            let code = names.filter_map(|leaf| {
                self.visible(tree.file, unquoted(self.sources.snippet(leaf.span)), |it| {
                    it == Kind::Code
                })
            });
            reached.extend(code.filter(|id| seen.insert(*id)));
            next += 1;
        }
        reached.retain(|id| self.declarations[*id].kind == Kind::Code);
        reached
    }

    /// The nearest declaration called `name` that `file` sees, among those whose kind is `wanted`.
    pub(in crate::lsp) fn visible(
        &self,
        file: FileId,
        name: &str,
        wanted: impl Fn(Kind) -> bool,
    ) -> Option<Id> {
        self.called(None, name).find(|id| {
            let declaration = &self.declarations[*id];
            wanted(declaration.kind) && self.sees(file, declaration.name.file)
        })
    }

    /// Whether `user` is `used` or uses it.
    pub(in crate::lsp) fn sees(&self, user: FileId, used: FileId) -> bool {
        user == used || self.file(user).is_some_and(|it| it.imports.contains(&used))
    }

    /// The word that stands for `file` in front of a name.
    pub(in crate::lsp) fn module(&self, file: FileId) -> String {
        let stem = Path::new(self.sources.name(file)).file_stem().unwrap_or_default();
        stem.to_string_lossy().replace(|c: char| !c.is_alphanumeric(), "_")
    }
}

impl Reader<'_> {
    fn text(&self, position: usize) -> &str {
        self.leaves.get(position).map_or("", |leaf| self.index.sources.snippet(leaf.span))
    }

    fn note(&mut self, span: Span, target: Option<Id>) {
        let is_owner =
            |id: &Id| matches!(self.index.declarations[*id].kind, Kind::Pcm | Kind::Protocol);
        self.last_owner = target.filter(is_owner).or(self.last_owner);
        self.found.extend(target.map(|target| Occurrence { span, target }));
    }

    fn read(&mut self, position: usize) {
        let (index, Leaf { span, role, .. }) = (self.index, self.leaves[position]);
        let is_joined = |pair: &[Leaf]| {
            pair[1].role == Role::Tactic
                && pair[0].role == Role::Tactic
                && pair[0].span.end == pair[1].span.start
        };
        match role {
            Role::Declaration => self.note(span, index.placed.get(&span).copied()),
            Role::Tactic if position == 0 || !is_joined(&self.leaves[position - 1..]) => {
                let more =
                    self.leaves[position..].windows(2).take_while(|pair| is_joined(pair)).count();
                let span = span.to(self.leaves[position + more].span);
                self.note(
                    span,
                    index.visible(span.file, index.sources.snippet(span), |it| it == Kind::Tactic),
                );
            }
            Role::Reference if self.text(position).contains("::") => self.path(position),
            Role::Reference => {
                let name = unquoted(index.sources.snippet(span));
                // In a `rely` or a `guarantee`, `x'` is the new value of `x`.
                let stem = name.trim_end_matches('\'');
                match self.bare(position, name) {
                    None => self.note(
                        Span { end: span.end - (name.len() - stem.len()) as u32, ..span },
                        self.variable_of_program(position, stem),
                    ),
                    target => self.note(span, target),
                }
            }
            _ => {}
        }
    }

    /// Reads `Owner::part`, `module::item` or `module::Owner::part`.
    fn path(&mut self, position: usize) {
        let (index, whole) = (self.index, self.leaves[position].span);
        let (mut start, mut owner, mut module) = (whole.start, None, None);
        for (count, name) in index.sources.snippet(whole).split("::").enumerate() {
            let in_module = |id: &Id| {
                module.is_some_and(|it| it == index.module(index.declarations[*id].name.file))
            };
            let target = match owner {
                Some(_) => {
                    index.called(owner, name).find(|id| !index.declarations[*id].kind.is_local())
                }
                None if count == 0 => index.visible(whole.file, name, Kind::is_symbol),
                None => self.preferences(position).iter().find_map(|wanted| {
                    index
                        .called(None, name)
                        .filter(in_module)
                        .find(|id| wanted(index.declarations[*id].kind))
                }),
            };
            self.note(Span { start, end: start + name.len() as u32, ..whole }, target);
            if target.is_none() && count > 0 {
                return;
            }
            (start, owner, module) = (start + (name.len() + "::".len()) as u32, target, Some(name));
        }
    }

    /// What `name` means at `position`, where it has no prefix.
    fn bare(&self, position: usize, name: &str) -> Option<Id> {
        let (index, span) = (self.index, self.leaves[position].span);
        let kind = |id: &Id| index.declarations[*id].kind;
        let before = self.leaves[..position].last();
        if before
            .is_some_and(|it| it.role == Role::Postfix && index.sources.snippet(it.span) == ".")
        {
            return index.visible(span.file, name, |it| it == Kind::Field);
        }
        let is_applied = self.text(position + 1) == "(";
        let own = index.called(self.item, name).find(|id| match kind(id).is_local() {
            true => !is_applied && index.declarations[*id].scope.contains(span),
            false => true,
        });
        let part_of_last = || {
            index
                .called(self.last_owner, name)
                .find(|id| matches!(kind(id), Kind::State | Kind::Element))
        };
        let preferences = self.preferences(position);
        own.or_else(|| {
            part_of_last().filter(|id| {
                kind(id) == Kind::State
                    && self.leaves[position].area != Area::Program
                    && matches!(self.text(position - 1), "," | "at" | "to")
            })
        })
        .or_else(|| preferences.iter().find_map(|wanted| index.visible(span.file, name, wanted)))
        .or_else(|| part_of_last().filter(|_| self.leaves[position].area != Area::Program))
        .or_else(|| {
            index
                .visible(span.file, name, |it| it == Kind::State)
                .filter(|_| self.leaves[position].area == Area::Proof)
        })
    }

    /// The variable called `name` of a program that the item is about. Outlines and proofs use them
    /// outside their scopes.
    fn variable_of_program(&self, position: usize, name: &str) -> Option<Id> {
        let is_fixed = |program: &Id| {
            self.index.entry_of(self.index.declarations[*program].name).is_some_and(
                |(tree, entry)| {
                    self.index.sources.snippet(tree.leaves_of(entry)[0].span) == "program"
                },
            )
        };
        let programs = self
            .programs
            .iter()
            .filter(|it| self.leaves[position].area == Area::Proof || is_fixed(it));
        programs
            .filter(|_| self.text(position + 1) != "(")
            .find_map(|it| self.index.called(Some(*it), name).last())
    }

    /// Whether the name at `position` of a program is called. A procedure needs no brackets.
    fn is_call(&self, position: usize) -> bool {
        let is_statement = matches!(self.text(position - 1), "{" | "}" | ";" | "||")
            && matches!(self.text(position + 1), "{" | "}" | ";" | "||");
        self.text(position + 1) == "("
            || is_statement && self.index.tree().logic == Some(Logic::Lrg)
    }

    /// The kinds of item that a name at `position` can be, the likeliest first.
    fn preferences(&self, position: usize) -> &'static [fn(Kind) -> bool] {
        const CODE: fn(Kind) -> bool = |kind| kind == Kind::Code;
        const THEOREM: fn(Kind) -> bool = |kind| kind == Kind::Theorem;
        let start =
            || self.leaves[..position].iter().rposition(|it| it.role == Role::Tactic).unwrap_or(0);
        match self.leaves[position].area {
            Area::Proof if expects_theorem((start()..position).map(|it| self.text(it))) => {
                &[THEOREM, Kind::is_symbol, CODE]
            }
            Area::Proof => &[Kind::is_symbol, CODE, THEOREM],
            Area::Program if self.is_call(position) => &[CODE, Kind::is_symbol],
            _ if self.text(position + 1) == "ensures" => &[CODE],
            Area::Program => &[Kind::is_symbol],
            _ => &[Kind::is_symbol, CODE],
        }
    }
}

/// Whether a theorem comes after `tokens`, which start with the name of a tactic.
pub(in crate::lsp) fn expects_theorem<'a>(tokens: impl Iterator<Item = &'a str>) -> bool {
    let (mut depth, mut is_listing, mut last) = (0, false, "");
    for token in tokens {
        depth += i32::from(token == "(") - i32::from(token == ")");
        is_listing =
            token == "using" || is_listing && !matches!(token, "with" | "at" | "to" | "as");
        last = token;
    }
    matches!(last, "apply" | "using") || last == "," && is_listing && depth == 0
}
