//! The condition that a theorem has because of how the C that it is about was taken.

use std::collections::{HashMap, HashSet};

use palisade_kernel::archive::Mentions;
use palisade_kernel::{Declaration, Name, Symbol, Term};
use palisade_syntax::{Item, Script, WITHOUT_OVERFLOW};

/// The theorems whose programs can reach a function of C that is used `without overflow`.
pub(crate) struct Conditions(HashSet<Name>);

impl Conditions {
    pub(crate) fn of_script(script: &Script) -> Conditions {
        let (mut declarations, mut theorems) = (Vec::new(), Vec::new());
        for item in script.items.iter().filter(|_| !script.surveys.is_empty()) {
            match item {
                Item::Declaration { declaration, .. } => declarations.push(declaration),
                Item::Theorem(theorem) => theorems.push((&theorem.name, &theorem.statement)),
                _ => {}
            }
        }
        Conditions::of(&declarations, theorems)
    }

    /// `declarations` are all that the statements of `theorems` depend on.
    pub(crate) fn of<'a>(
        declarations: &[&Declaration],
        theorems: impl IntoIterator<Item = (&'a Name, &'a Term)>,
    ) -> Conditions {
        let symbols = declarations.iter().map(|it| it.symbol().clone());
        let mut waiting = Vec::from_iter(symbols.filter(|it| it.name.ends_with(WITHOUT_OVERFLOW)));
        let mut users = HashMap::<Symbol, Vec<Symbol>>::new();
        for declaration in declarations.iter().filter(|_| !waiting.is_empty()) {
            let mut mentions = Mentions::default();
            mentions.of_declaration(declaration);
            while let Some(used) = mentions.next_symbol() {
                users.entry(used).or_default().push(declaration.symbol().clone());
            }
        }
        let mut found = HashSet::new();
        while let Some(symbol) = waiting.pop() {
            waiting.extend(users.remove(&symbol).unwrap_or_default());
            found.insert(symbol);
        }
        let reaches = |statement| {
            let mut mentions = Mentions::default();
            mentions.of_term(statement);
            std::iter::from_fn(|| mentions.next_symbol()).any(|symbol| found.contains(&symbol))
        };
        let theorems = theorems.into_iter().filter(|(_, it)| !found.is_empty() && reaches(it));
        Conditions(theorems.map(|(name, _)| name.clone()).collect())
    }

    /// That of `theorem`, in words.
    pub(crate) fn on(&self, theorem: &str) -> Option<&'static str> {
        self.0.contains(theorem).then_some(WITHOUT_OVERFLOW)
    }
}

/// `text`, and then `condition` if there is one.
pub(crate) fn qualified(text: impl Into<String>, condition: Option<&str>) -> String {
    text.into() + &condition.map_or(String::new(), |condition| format!(", {condition}"))
}
