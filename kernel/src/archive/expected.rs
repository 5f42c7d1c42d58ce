//! Whether an archive proves what was wanted, and not something else under the same names.

use rustc_hash::FxHashMap;

use super::{Mentions, Replayed};
use crate::{Declaration, Logic, Name, Symbol, Term};

/// The logic and the declarations in which some statements are meant.
#[derive(Debug)]
pub struct Expected<'a> {
    logic: Logic,
    declarations: FxHashMap<&'a Symbol, &'a Declaration>,
}

/// How an archive falls short of a statement.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the message of each variant says what it means")]
pub enum Difference {
    #[error("the archive is in another logic, {0:?}")]
    Logic(Logic),
    #[error("the archive has no theorem of this name")]
    Missing,
    #[error("the archive proves another statement under this name")]
    Statement,
    #[error("the archive gives `{0}` another meaning")]
    Declaration(Name),
}

impl<'a> Expected<'a> {
    /// Statements are meant in `logic`, with these `declarations`.
    pub fn new(logic: Logic, declarations: impl IntoIterator<Item = &'a Declaration>) -> Self {
        let declarations = declarations.into_iter().map(|it| (it.symbol(), it)).collect();
        Expected { logic, declarations }
    }

    /// Checks that `archive` proves `statement` as `name`, and agrees on all that it depends on.
    pub fn confirm(
        &self,
        archive: &Replayed,
        name: &str,
        statement: &Term,
    ) -> Result<(), Difference> {
        let theory = archive.theory();
        if theory.logic() != self.logic {
            return Err(Difference::Logic(theory.logic()));
        }
        if archive.theorem(name).ok_or(Difference::Missing)?.sequent().conclusion != *statement {
            return Err(Difference::Statement);
        }
        let mut mentions = Mentions::default();
        mentions.of_term(statement);
        while let Some(symbol) = mentions.next_symbol() {
            // Neither side declares a state: it is compared as part of its protocol.
            let expected = self.declarations.get(&symbol).copied();
            if theory.declaration(&symbol) != expected {
                return Err(Difference::Declaration(symbol.name));
            }
            expected.inspect(|declaration| mentions.of_declaration(declaration));
        }
        Ok(())
    }
}
