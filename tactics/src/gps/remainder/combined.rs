//! Remainders in a PCM that a combinator makes, from the best in its components.

use palisade_kernel::{Result, Term};
use palisade_syntax::{Combination, Combinator, Constructor, PcmKind};

use super::{Change, Pieces, Taking};
use crate::goal::Outcome;

/// The element that `constructor` makes of `integers` and `value`, unless it has no way to say it.
pub(super) fn construct(
    combination: &Combination,
    constructor: Constructor,
    integers: &[Term],
    value: &Term,
) -> Result<Option<Term>> {
    let args = match combination.implied(constructor) {
        Some(implied) if implied == value => integers.to_vec(),
        Some(_) => return Ok(None),
        None => [integers, std::slice::from_ref(value)].concat(),
    };
    Term::named(&combination.symbol(constructor), args).map(Some)
}

/// The constructor of `piece`, and all of its arguments, even one that is implied.
pub(super) fn deconstruct(
    combination: &Combination,
    piece: &Term,
) -> Option<(Constructor, Pieces)> {
    let constructor = combination.constructor(piece.as_symbol()?)?;
    Some((
        constructor,
        piece.args().iter().chain(combination.implied(constructor)).cloned().collect(),
    ))
}

fn wrapped(combination: &Combination, constructor: Constructor, values: &[Term]) -> Result<Pieces> {
    values
        .iter()
        .filter_map(|it| construct(combination, constructor, &[], it).transpose())
        .collect()
}

impl Taking<'_> {
    pub(super) fn by_combinator(
        &self,
        combination: &Combination,
        held: &[Term],
        wanted: &[Term],
    ) -> Outcome<Vec<Pieces>> {
        Ok(match combination.combinator {
            Combinator::Sum => vec![vec![self.difference(held, wanted)?]],
            Combinator::Unit | Combinator::Max | Combinator::Agree => vec![held.to_vec()],
            Combinator::Excl => vec![held[..held.len().saturating_sub(wanted.len())].to_vec()],
            Combinator::Product | Combinator::Either => {
                let left = self.rest_of_field(combination, Constructor::Left, held, wanted)?;
                let right = self.rest_of_field(combination, Constructor::Right, held, wanted)?;
                let both = [left.as_slice(), &right].concat();
                let may_switch =
                    combination.combinator == Combinator::Either && self.change == Change::Update;
                if may_switch { vec![both, left, right] } else { vec![both] }
            }
            Combinator::Option => {
                vec![self.rest_of_field(combination, Constructor::Some, held, wanted)?]
            }
            Combinator::Frac => vec![self.rest_of_shares(combination, held, wanted)?],
            Combinator::Auth => self.rests_of_whole(combination, held, wanted)?,
            Combinator::Map => match self.rest_of_keys(combination, held, wanted)? {
                Some(rest) => vec![rest],
                None => self.by_formulas(held, wanted)?,
            },
        })
    }

    pub(super) fn fields(&self, pieces: &[Term], index: u32) -> Result<Pieces> {
        pieces.iter().map(|piece| self.field(piece, index)).collect()
    }

    /// What is left in the field that `constructor` fills.
    fn rest_of_field(
        &self,
        combination: &Combination,
        constructor: Constructor,
        held: &[Term],
        wanted: &[Term],
    ) -> Outcome<Pieces> {
        let (component, field) = match constructor {
            Constructor::Left => (0, 0),
            Constructor::Right => (1, 1),
            _ => (0, 1),
        };
        let inner = self.inside(&combination.components[component].pcm)?;
        let rest = inner.best(&self.fields(held, field)?, &self.fields(wanted, field)?)?;
        Ok(wrapped(combination, constructor, &rest)?)
    }

    /// The numbers of parts, the sizes of the wholes, and the elements, of some fractions.
    fn shares(&self, combination: &Combination, pieces: &[Term]) -> Result<[Pieces; 3]> {
        let mut columns = [const { Vec::new() }; 3];
        for piece in pieces {
            let row = match deconstruct(combination, piece) {
                Some((_, args)) => args,
                None => (0..3).map(|index| self.field(piece, index)).collect::<Result<_>>()?,
            };
            columns.iter_mut().zip(row).for_each(|(column, entry)| column.push(entry));
        }
        Ok(columns)
    }

    /// An update needs the whole, and leaves all of the new whole that is not wanted.
    fn rest_of_shares(
        &self,
        combination: &Combination,
        held: &[Term],
        wanted: &[Term],
    ) -> Outcome<Pieces> {
        let [parts, _, values] = self.shares(combination, held)?;
        let [taken, sizes, new_values] = self.shares(combination, wanted)?;
        let (inner, size) = (self.inside(&combination.components[0].pcm)?, &sizes[..1]);
        let is_whole =
            || self.holds(&self.difference(&parts, &[])?.equals(&self.field(&held[0], 1)?)?);
        let is_new = self.change == Change::Update && (held.is_empty() || is_whole()?);
        let left = self.difference(if is_new { size } else { &parts }, &taken)?;
        if self.holds(&left.equals(&Term::int(0)?)?)? {
            return Ok(Vec::new());
        }
        let new_value = inner.gathered(&new_values)?;
        let value =
            match is_new && self.holds(&inner.pcm.core_of(&new_value)?.equals(&new_value)?)? {
                true => new_value,
                false => inner.gathered(&inner.best(&values, &new_values)?)?,
            };
        let share = construct(combination, Constructor::Share, &[left, size[0].clone()], &value)?;
        Ok(share.into_iter().collect())
    }

    /// The wholes and the parts among `pieces`.
    fn wholes_and_parts(&self, inner: &Taking<'_>, pieces: &[Term]) -> Outcome<[Pieces; 2]> {
        let mut wholes = Vec::new();
        for piece in pieces {
            if self.proof.are_equal(self.facts, &self.field(piece, 0)?, &Term::int(1)?)? {
                wholes.push(self.field(piece, 1)?);
            }
        }
        Ok([wholes, inner.flattened(&self.fields(pieces, 2)?)?])
    }

    /// In an update, the parts gain what the whole gains, and lose what it loses.
    fn rests_of_whole(
        &self,
        combination: &Combination,
        held: &[Term],
        wanted: &[Term],
    ) -> Outcome<Vec<Pieces>> {
        let inner =
            Taking { change: Change::Split, ..self.inside(&combination.components[0].pcm)? };
        let [whole, parts] = self.wholes_and_parts(&inner, held)?;
        let [new_whole, taken] = self.wholes_and_parts(&inner, wanted)?;
        let rest = |whole: &[Term], parts: &[Term]| -> Result<Pieces> {
            let whole = wrapped(combination, Constructor::Whole, whole)?;
            Ok([whole, wrapped(combination, Constructor::Part, parts)?].concat())
        };
        let kept = if new_whole.is_empty() { whole.as_slice() } else { &[] };
        let split = rest(kept, &inner.best(&parts, &taken)?)?;
        if self.change == Change::Split || whole.is_empty() {
            return Ok(vec![split]);
        }
        if new_whole.is_empty() {
            let grown = inner.gathered(&[whole.as_slice(), &taken].concat())?;
            return Ok(vec![rest(kept, &parts)?, rest(&[grown], &parts)?]);
        }
        let moved = inner.best(&[new_whole, parts].concat(), &[whole, taken].concat())?;
        Ok(vec![rest(&[], &moved)?, split])
    }

    /// The sum of `pieces`, as short as the combinator lets it be.
    fn gathered(&self, pieces: &[Term]) -> Result<Term> {
        let mut pieces = self.flattened(pieces)?;
        if let Some(PcmKind::Combined(combination)) = self.names.pcm(&self.pcm.symbol) {
            match combination.combinator {
                Combinator::Sum => return self.difference(&pieces, &[]),
                Combinator::Agree => pieces.truncate(1),
                _ => {}
            }
        }
        self.sum(&pieces)
    }
}
