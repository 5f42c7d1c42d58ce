//! What is left of some ghost state when other ghost state is taken from it.
//!
//! A PCM has no subtraction, so a `Taking` guesses at remainders: from the PCM's combinator, its table
//! or its formulas. A guess need not be right, since the [`Converter`] proves the one that it uses.

mod combined;
mod convert;
mod formula;
mod keys;
mod share;
mod simplify;

use std::cmp::Reverse;

use palisade_kernel::gps::Pcm;
use palisade_kernel::{Declaration, Error, Op, Result, Symbol, Term};
use palisade_syntax::{Names, Part, PcmKind};

pub(super) use self::convert::{Conversion, Converter};
pub(super) use self::share::smaller_shares;
use super::law::ghost::preservation;
use crate::goal::{Facts, Outcome, Proof};

/// How deep a remainder may be. A deeper one is given up, so that a long proof does not slow down.
const DEPTH: u32 = 64;

/// Members of one PCM, which stand for their sum.
type Pieces = Vec<Term>;

/// How ghost state may become other ghost state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    /// It is equal to it.
    Split,
    /// It can be updated to it.
    Update,
}

/// The taking of some elements of one PCM from others.
#[derive(Clone, Copy)]
struct Taking<'a> {
    proof: &'a Proof<'a>,
    names: &'a Names,
    facts: &'a Facts,
    pcm: &'a Pcm,
    change: Change,
}

/// `pieces` without one copy of each of `others`, if it has them all.
fn without(pieces: &[Term], others: &[Term]) -> Option<Pieces> {
    let mut rest = pieces.to_vec();
    for other in others {
        rest.remove(rest.iter().position(|piece| piece == other)?);
    }
    Some(rest)
}

impl<'a> Taking<'a> {
    /// What might be left of `held` without `wanted`. The largest come first, and nothing is last.
    fn remainders(&self, held: &[Term], wanted: &[Term]) -> Outcome<Vec<Pieces>> {
        let mut remainders = Vec::new();
        for mut guess in self.guesses(held, wanted)?.into_iter().chain([Vec::new()]) {
            // What has not been touched keeps the form in which the user wrote it.
            for piece in held {
                let parts = self.flattened(std::slice::from_ref(piece))?;
                if let Some(others) = without(&guess, &parts).filter(|_| !parts.is_empty()) {
                    guess = [others, vec![piece.clone()]].concat();
                }
            }
            guess.retain(|piece| held.contains(piece) || piece.depth() <= DEPTH);
            if !remainders.contains(&guess) {
                remainders.push(guess);
            }
        }
        Ok(remainders)
    }

    fn guesses(&self, held: &[Term], wanted: &[Term]) -> Outcome<Vec<Pieces>> {
        let (held, wanted) = (self.flattened(held)?, self.flattened(wanted)?);
        let guesses = match self.names.pcm(&self.pcm.symbol) {
            _ if wanted.is_empty() => vec![held],
            Some(PcmKind::Combined(combination)) => {
                self.by_combinator(combination, &held, &wanted)?
            }
            Some(PcmKind::Table(constants)) => self.by_table(constants, held)?,
            _ => self.by_formulas(&held, &wanted)?,
        };
        Ok(guesses.iter().map(|guess| self.flattened(guess)).collect::<Result<_>>()?)
    }

    /// The first guess that is right for this PCM alone, or failing that the first.
    fn best(&self, held: &[Term], wanted: &[Term]) -> Outcome<Pieces> {
        let mut guesses = Taking { change: Change::Split, ..*self }.guesses(held, wanted)?;
        if self.change == Change::Update {
            guesses.extend(self.guesses(held, wanted)?);
            guesses.dedup();
        }
        if guesses.len() > 1 {
            let before = self.sum(held)?;
            let frame = self.proof.prover.fresh("frame", before.sort().clone())?;
            for change in self.change.and_simpler() {
                for guess in &guesses {
                    let (rest, after) = (self.sum(guess)?, self.sum(&[wanted, guess].concat())?);
                    let is_right = match change {
                        Change::Split => before.equals(&after)?,
                        Change::Update => preservation(self.pcm, &before, &after, &frame)?,
                    };
                    if self.holds(&Term::and([self.pcm.is_element(&rest)?, is_right])?)? {
                        return Ok(guess.clone());
                    }
                }
            }
        }
        Ok(guesses.into_iter().next().unwrap_or_default())
    }

    /// All that is held, and then each constant: first those that most rows of the table give.
    fn by_table(&self, constants: &[Term], held: Pieces) -> Result<Vec<Pieces>> {
        let table = self.proof.theory().unfold(&self.pcm.sum(&self.pcm.unit, &self.pcm.unit)?)?;
        let rows = table.subterms(|_| true).filter(|row| *row.op() == Op::If);
        let sums: Vec<&Term> = rows.map(|row| &row.args()[1]).collect();
        let mut constants: Vec<&Term> = constants.iter().rev().collect();
        constants.sort_by_cached_key(|it| Reverse(sums.iter().filter(|sum| *sum == it).count()));
        let unit = self.proof.theory().unfold(&self.pcm.unit)?;
        constants.retain(|constant| **constant != unit);
        let each = constants.into_iter().map(|constant| vec![constant.clone()]);
        Ok([held].into_iter().chain(each).chain([Vec::new()]).collect())
    }

    /// The same, in another PCM.
    fn inside(&self, pcm: &Symbol) -> Result<Taking<'a>> {
        match self.proof.theory().declaration(pcm) {
            Some(Declaration::Pcm(pcm)) => Ok(Taking { pcm, ..*self }),
            _ => Err(Error::Undeclared(pcm.name.to_string())),
        }
    }

    fn holds(&self, formula: &Term) -> Outcome<bool> {
        self.proof.holds(self.facts, formula)
    }

    fn sum(&self, pieces: &[Term]) -> Result<Term> {
        let [first, rest @ ..] = pieces else { return Ok(self.pcm.unit.clone()) };
        rest.iter().try_fold(first.clone(), |sum, piece| self.pcm.sum(&sum, piece))
    }

    /// `pieces` with sums taken apart and units left out. Users' names for combined elements go too.
    fn flattened(&self, pieces: &[Term]) -> Result<Pieces> {
        let (pcm, unit) = (&self.pcm.symbol, self.proof.theory().unfold(&self.pcm.unit)?);
        let is_alias = |symbol: &Symbol| match self.names.pcm(pcm) {
            Some(PcmKind::Combined(combination)) => combination.constructor(symbol).is_none(),
            _ => false,
        };
        let (mut flat, mut waiting) =
            (Vec::new(), pieces.iter().rev().cloned().collect::<Pieces>());
        while let Some(piece) = waiting.pop() {
            self.proof.tick(1);
            match (piece.as_symbol(), self.body(&piece)) {
                _ if piece == self.pcm.unit || piece == unit => {}
                (Some(symbol), _) if *symbol == Part::Compose.symbol(pcm) => {
                    waiting.extend(piece.args().iter().rev().cloned());
                }
                (Some(symbol), Some(body)) if is_alias(symbol) && flat.len() < DEPTH as usize => {
                    waiting.push(body);
                }
                _ => flat.push(piece),
            }
        }
        Ok(flat)
    }
}

impl Change {
    /// The changes that may be made where this one may, the simplest first.
    pub(super) fn and_simpler(self) -> &'static [Change] {
        match self {
            Change::Split => &[Change::Split],
            Change::Update => &[Change::Split, Change::Update],
        }
    }
}
