//! Declarations: the only way to give a symbol a meaning.

use serde::{Deserialize, Serialize};

use crate::error::ensure;
use crate::gps::{Escrow, Function, Pcm, Protocol, Stakes};
use crate::{Error, Logic, Result, Sort, Symbol, Term, Theory, definition};

/// Gives one symbol its meaning.
///
/// The terms in it are templates, whose loose bound variables are the parameters: see
/// [`Term::abstracted`]. In an archive, `T` is a position in the table of terms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Declaration<T = Term> {
    /// An abbreviation, or a predicate that mentions itself positively and is the least such.
    Definition {
        /// What is defined.
        symbol: Symbol,
        /// Its meaning.
        body: T,
    },
    /// A function on data that calls itself.
    Recursive {
        /// What is defined.
        symbol: Symbol,
        /// Its meaning.
        body: T,
        /// An integer that each call makes smaller and leaves no less than 0.
        measure: T,
    },
    /// A ghost PCM of GPS+.
    Pcm(Pcm<T>),
    /// An escrow of GPS+.
    Escrow(Escrow<T>),
    /// A protocol of GPS+.
    Protocol(Protocol<T>),
    /// A function in the programs of GPS+.
    Function(Function<T>),
    /// A protocol of GPS+ that has stakes.
    Staked(Protocol<T>, Stakes<T>),
}

impl<T> Declaration<T> {
    /// The symbol that is declared.
    pub fn symbol(&self) -> &Symbol {
        match self {
            Declaration::Definition { symbol, .. }
            | Declaration::Recursive { symbol, .. }
            | Declaration::Pcm(Pcm { symbol, .. })
            | Declaration::Escrow(Escrow { symbol, .. })
            | Declaration::Protocol(Protocol { symbol, .. })
            | Declaration::Staked(Protocol { symbol, .. }, _)
            | Declaration::Function(Function { symbol, .. }) => symbol,
        }
    }

    /// The protocol that is declared, with stakes or without.
    pub fn protocol(&self) -> Option<&Protocol<T>> {
        match self {
            Declaration::Protocol(protocol) | Declaration::Staked(protocol, _) => Some(protocol),
            _ => None,
        }
    }

    /// The same declaration with `convert` applied to each term.
    pub fn map<U, E>(
        &self,
        mut convert: impl FnMut(&T) -> Result<U, E>,
    ) -> Result<Declaration<U>, E> {
        let symbol = self.symbol().clone();
        Ok(match self {
            Declaration::Definition { body, .. } => {
                Declaration::Definition { symbol, body: convert(body)? }
            }
            Declaration::Recursive { body, measure, .. } => {
                Declaration::Recursive { symbol, body: convert(body)?, measure: convert(measure)? }
            }
            Declaration::Pcm(pcm) => Declaration::Pcm(pcm.map(convert)?),
            Declaration::Escrow(Escrow { key, content, .. }) => Declaration::Escrow(Escrow {
                symbol,
                key: convert(key)?,
                content: convert(content)?,
            }),
            Declaration::Protocol(protocol) => Declaration::Protocol(protocol.map(convert)?),
            Declaration::Staked(protocol, Stakes { totals, role }) => {
                let totals = totals.iter().map(&mut convert).collect::<Result<_, E>>()?;
                Declaration::Staked(protocol.map(convert)?, Stakes { totals, role: *role })
            }
            Declaration::Function(Function { body, .. }) => {
                Declaration::Function(Function { symbol, body: convert(body)? })
            }
        })
    }
}

impl Declaration {
    pub(crate) fn obligations(&self, theory: &Theory) -> Result<Vec<Term>> {
        let name = &self.symbol().name;
        self.map(|term| {
            ensure(term.newest_variable().is_none(), Error::FreeVariable(name.to_string()))
        })?;
        match (self, theory.logic()) {
            (Declaration::Definition { symbol, body }, _) => {
                definition::check(theory, symbol, body)
            }
            (Declaration::Recursive { symbol, body, measure }, _) => {
                definition::check_recursive(theory, symbol, body, measure)
            }
            (Declaration::Pcm(pcm), Logic::Gps) => pcm.obligations(),
            (Declaration::Escrow(escrow), Logic::Gps) => escrow.obligations(theory),
            (Declaration::Protocol(protocol), Logic::Gps) => protocol.obligations(),
            (Declaration::Staked(protocol, stakes), Logic::Gps) => {
                stakes.check_form(protocol).and_then(|()| protocol.obligations())
            }
            (Declaration::Function(function), Logic::Gps) => function.obligations(),
            (_, logic) => Err(Error::WrongLogic(logic)),
        }
    }
}

/// Distinct variables of the given sorts, numbered from `first`.
pub(crate) fn variables(first: usize, sorts: &[Sort]) -> Result<Vec<Term>> {
    let variable = |(number, sort): (usize, &Sort)| {
        let number = u32::try_from(number).map_err(|_| Error::Limit("the number of parameters"))?;
        Term::variable(number, &format!("x{number}"), sort.clone())
    };
    (first..).zip(sorts).map(variable).collect()
}

/// Checks something about the signature of `symbol`.
pub(crate) fn ensure_signature(condition: bool, symbol: &Symbol) -> Result<()> {
    ensure(condition, Error::Signature(symbol.name.to_string()))
}
