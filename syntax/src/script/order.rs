//! Putting items in an order in which the kernel accepts them.

use std::collections::BTreeSet;

use palisade_kernel::{Declaration, Symbol, Term};
use palisade_source::{Diagnostic, FileId};
use rustc_hash::FxHashMap;

use super::Item;

/// What the proof of an item's obligations can need comes in an earlier stage.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Stage {
    Definition,
    Pcm,
    Protocol,
    Other,
    Theorem,
}

fn stage(item: &Item) -> Stage {
    match item {
        Item::Declaration { declaration, .. } => match declaration {
            Declaration::Definition { .. } | Declaration::Recursive { .. } => Stage::Definition,
            Declaration::Pcm(_) => Stage::Pcm,
            Declaration::Protocol(_) | Declaration::Staked(..) => Stage::Protocol,
            _ => Stage::Other,
        },
        Item::Refused { is_theorem: false, .. } => Stage::Definition,
        Item::Refused { .. } | Item::Theorem(_) => Stage::Theorem,
    }
}

/// Sorts `items` by stage and definitions by use, and otherwise keeps their order.
pub(super) fn for_kernel(mut items: Vec<Item>, root: FileId) -> Vec<Item> {
    crate::gps::settle_roles(items.iter_mut().filter_map(|item| match item {
        Item::Declaration { declaration, .. } => Some(declaration),
        _ => None,
    }));
    items.sort_by_key(stage);
    let rest = items.split_off(items.partition_point(|item| stage(item) == Stage::Definition));
    let uses = uses(&items);
    let ranks = ranks(&uses);
    let mut ranked = Vec::new();
    for (position, item) in items.iter().enumerate() {
        let blocker = uses[position].iter().find(|used| ranks[**used].is_none());
        let refusal = blocker.and_then(|used| circular(item, &items[*used], root));
        ranked
            .push((ranks[position].unwrap_or(usize::MAX), refusal.unwrap_or_else(|| item.clone())));
    }
    ranked.sort_by_key(|(rank, _)| *rank);
    ranked.into_iter().map(|(_, item)| item).chain(rest).collect()
}

/// For each definition, the positions of the others that it uses.
fn uses(items: &[Item]) -> Vec<BTreeSet<usize>> {
    let declarations = || {
        items.iter().enumerate().filter_map(|(position, item)| match item {
            Item::Declaration { declaration, .. } => Some((position, declaration)),
            _ => None,
        })
    };
    let positions: FxHashMap<&Symbol, usize> =
        declarations().map(|(position, declaration)| (declaration.symbol(), position)).collect();
    let mut uses = vec![BTreeSet::new(); items.len()];
    for (position, declaration) in declarations() {
        for term in crate::print::terms_of(declaration) {
            let symbols = term.subterms(|_| true).filter_map(Term::as_symbol);
            uses[position].extend(symbols.filter_map(|symbol| positions.get(symbol)));
        }
        uses[position].remove(&position);
    }
    uses
}

/// The place of each definition in an order that respects `uses`; none if it rests on a cycle.
fn ranks(uses: &[BTreeSet<usize>]) -> Vec<Option<usize>> {
    let mut users = vec![Vec::new(); uses.len()];
    for (user, used) in uses.iter().enumerate() {
        used.iter().for_each(|used| users[*used].push(user));
    }
    let mut missing: Vec<usize> = uses.iter().map(BTreeSet::len).collect();
    let mut ready: BTreeSet<usize> = (0..uses.len()).filter(|at| missing[*at] == 0).collect();
    let mut ranks = vec![None; uses.len()];
    for rank in 0.. {
        let Some(next) = ready.pop_first() else { break };
        ranks[next] = Some(rank);
        for &user in &users[next] {
            missing[user] -= 1;
            if missing[user] == 0 {
                ready.insert(user);
            }
        }
    }
    ranks
}

fn circular(item: &Item, used: &Item, root: FileId) -> Option<Item> {
    let (Item::Declaration { name, span, .. }, Item::Declaration { name: next, span: place, .. }) =
        (item, used)
    else {
        return None;
    };
    let diagnostic = Diagnostic::new(*span, format!("`{name}` rests on a cycle of definitions"))
        .with_label(*place, format!("it uses `{next}`"))
        .with_note("a definition may use itself, but two may not use each other");
    let imported = span.file != root;
    Some(Item::Refused { name: name.clone(), is_theorem: false, imported, diagnostic })
}
