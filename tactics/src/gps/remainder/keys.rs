//! Remainders in a `Map`, whose pieces are runs of keys with one value.

use palisade_kernel::{Op, Result, Term};
use palisade_syntax::{Combination, Constructor};

use super::combined::{construct, deconstruct};
use super::{Pieces, Taking};
use crate::goal::Outcome;

/// The integers from `low` up to just before `high`, if there is one.
#[derive(Clone)]
struct Keys {
    low: Term,
    high: Option<Term>,
}

/// The same value at each of some keys.
#[derive(Clone)]
struct Run {
    keys: Keys,
    value: Term,
    /// The piece that it was read from, until it is cut.
    written: Option<Term>,
}

impl Keys {
    /// The formula that these keys end before `key`.
    fn end_by(&self, key: Option<&Term>) -> Result<Term> {
        match (&self.high, key) {
            (Some(high), Some(key)) => Term::of(Op::Le, [high, key]),
            (_, key) => Term::bool(key.is_none()),
        }
    }

    fn cover(&self, other: &Keys) -> Result<Term> {
        Term::and([Term::of(Op::Le, [&self.low, &other.low])?, other.end_by(self.high.as_ref())?])
    }

    fn avoid(&self, other: &Keys) -> Result<Term> {
        Term::or([self.end_by(Some(&other.low))?, other.end_by(Some(&self.low))?])
    }

    fn with(&self, value: &Term) -> Run {
        Run { keys: self.clone(), value: value.clone(), written: None }
    }
}

impl Taking<'_> {
    /// What is left of `held`, if all that is `wanted` is made of runs and some of it is held so.
    pub(super) fn rest_of_keys(
        &self,
        map: &Combination,
        held: &[Term],
        wanted: &[Term],
    ) -> Outcome<Option<Pieces>> {
        let read = |pieces: &[Term]| {
            pieces.iter().map(|piece| self.read(map, piece)).collect::<Result<Option<Vec<Run>>>>()
        };
        let (Some(mut runs), Some(mut wanted)) = (read(held)?, read(wanted)?) else {
            return Ok(None);
        };
        let inner = self.inside(&map.components[0].pcm)?;
        while let Some(Run { keys, value, .. }) = wanted.pop() {
            let is_here =
                |other: &Run| Term::and([keys.cover(&other.keys)?, other.keys.cover(&keys)?]);
            let (here, elsewhere) = self.sorted(wanted, is_here)?;
            let values: Pieces = here.into_iter().map(|run| run.value).chain([value]).collect();
            (runs, wanted) = (self.take_at(&inner, runs, &keys, &values)?, elsewhere);
        }
        let pieces = runs.iter().filter_map(|run| self.write(map, run).transpose());
        Ok(Some(pieces.collect::<Result<_>>()?))
    }

    /// The runs of which `test` can be proved, and the others.
    fn sorted(
        &self,
        runs: Vec<Run>,
        test: impl Fn(&Run) -> Result<Term>,
    ) -> Outcome<(Vec<Run>, Vec<Run>)> {
        let (mut passed, mut others) = (Vec::new(), Vec::new());
        for run in runs {
            if self.holds(&test(&run)?)? { &mut passed } else { &mut others }.push(run);
        }
        Ok((passed, others))
    }

    /// Takes `values` at `keys`: from the runs that cover them all, or else from each that may overlap.
    fn take_at(
        &self,
        inner: &Taking<'_>,
        runs: Vec<Run>,
        keys: &Keys,
        values: &[Term],
    ) -> Outcome<Vec<Run>> {
        let (covering, mut rest) = self.sorted(runs, |run| run.keys.cover(keys))?;
        let mut groups = vec![covering];
        if groups[0].is_empty() {
            let overlapping;
            (rest, overlapping) = self.sorted(rest, |run| run.keys.avoid(keys))?;
            groups = overlapping.into_iter().map(|run| vec![run]).collect();
        }
        for group in groups {
            let held: Pieces = group.iter().map(|run| run.value.clone()).collect();
            let left = inner.best(&held, values)?;
            if left == inner.flattened(&held)? {
                rest.extend(group);
                continue;
            }
            let shared = self.overlap(&group[0].keys, keys)?;
            rest.extend(left.iter().map(|value| shared.with(value)));
            for run in &group {
                rest.extend(
                    self.outside(&run.keys, keys)?.iter().map(|keys| keys.with(&run.value)),
                );
            }
        }
        Ok(rest)
    }

    fn overlap(&self, a: &Keys, b: &Keys) -> Outcome<Keys> {
        let high = match (&a.high, &b.high) {
            (Some(a), Some(b)) => Some(self.extreme(Op::Min, a, b)?),
            (a, b) => a.clone().or(b.clone()),
        };
        Ok(Keys { low: self.extreme(Op::Max, &a.low, &b.low)?, high })
    }

    /// The parts of `keys` below and above `gap`, unless they are known to be empty.
    fn outside(&self, keys: &Keys, gap: &Keys) -> Outcome<Vec<Keys>> {
        let below = Keys { low: keys.low.clone(), high: Some(gap.low.clone()) };
        let above = gap.high.clone().map(|low| Keys { low, high: None });
        let mut parts = Vec::new();
        for side in [below].iter().chain(&above) {
            let part = self.overlap(keys, side)?;
            if !self.holds(&part.end_by(Some(&part.low))?)? {
                parts.push(part);
            }
        }
        Ok(parts)
    }

    /// The `Min` or the `Max` of two integers: one of them, if the facts say which.
    fn extreme(&self, op: Op, a: &Term, b: &Term) -> Outcome<Term> {
        for (low, high) in [(a, b), (b, a)] {
            let is_ordered = match self.facts.distance(low, high) {
                Some(distance) => distance <= 0.into(),
                None => self.holds(&Term::of(Op::Le, [low, high])?)?,
            };
            if is_ordered {
                return Ok(if op == Op::Min { low } else { high }.clone());
            }
        }
        Ok(Term::of(op, [a, b])?)
    }

    fn read(&self, map: &Combination, piece: &Term) -> Result<Option<Run>> {
        let Some((constructor, args)) = deconstruct(map, piece) else { return Ok(None) };
        let high = match constructor {
            Constructor::At => Some(self.difference(&[args[0].clone(), Term::int(1)?], &[])?),
            Constructor::Range => Some(args[1].clone()),
            _ => None,
        };
        let (keys, value) = (Keys { low: args[0].clone(), high }, args[args.len() - 1].clone());
        Ok(Some(Run { keys, value, written: Some(piece.clone()) }))
    }

    fn write(&self, map: &Combination, run: &Run) -> Result<Option<Term>> {
        let low = run.keys.low.clone();
        let (constructor, bounds) = match &run.keys.high {
            _ if run.written.is_some() => return Ok(run.written.clone()),
            None => (Constructor::From, vec![low]),
            Some(high) if self.facts.distance(high, &low) == Some(1.into()) => {
                (Constructor::At, vec![low])
            }
            Some(high) => (Constructor::Range, vec![low, high.clone()]),
        };
        construct(map, constructor, &bounds, &run.value)
    }
}
