//! Whether an archive proves what a script states.

use std::collections::BTreeMap;

use palisade_kernel::archive::{Difference, Expected, Replayed};
use palisade_source::escaped;
use palisade_syntax::{Item, Span, Theorem, print_statement};

use crate::loaded::Loaded;

/// What became of one theorem of a script.
pub(super) struct Comparison {
    /// Where it is stated.
    pub(super) span: Span,
    /// Why the archive does not count as its proof, if it does not.
    pub(super) lack: Option<String>,
}

/// By name, each theorem that `script` itself states, and each that it imports and `replayed` has.
pub(super) fn compare<'a>(
    replayed: &Replayed,
    script: &'a Loaded,
) -> BTreeMap<&'a str, Comparison> {
    let expected = Expected::new(script.script.logic, script.declarations());
    let is_due = |name: &str, imported: bool| !imported || replayed.theorem(name).is_some();
    let compared = script.script.items.iter().filter_map(|item| match item {
        Item::Theorem(theorem) if is_due(&theorem.name, theorem.imported) => {
            let lack = lack(&expected, replayed, theorem);
            Some((&*theorem.name, Comparison { span: theorem.span, lack }))
        }
        Item::Refused { name, is_theorem: true, imported, diagnostic }
            if is_due(name, *imported) =>
        {
            let lack = Some(diagnostic.message.clone());
            Some((&**name, Comparison { span: diagnostic.span, lack }))
        }
        _ => None,
    });
    compared.collect()
}

fn lack(expected: &Expected, replayed: &Replayed, theorem: &Theorem) -> Option<String> {
    let difference = expected.confirm(replayed, &theorem.name, &theorem.statement).err()?;
    Some(match replayed.theorem(&theorem.name) {
        Some(other) if difference == Difference::Statement => {
            format!("{difference}, {}", print_statement(&theorem.name, &other.sequent().conclusion))
        }
        _ => escaped(&difference.to_string()).into_owned(),
    })
}
