//! Guesses at what is left of a PCM element when another is taken from it.

use palisade_kernel::gps::Pcm;
use palisade_kernel::{Op, Result, Sort, Term};
use palisade_syntax::PcmKind;

use super::Search;

/// How many guesses are tried.
const GUESSES: usize = 28;

impl Search<'_> {
    /// Values `r` for which `whole` might be, or be updated to, `part · r`. The largest come first.
    pub(super) fn remainders(&self, pcm: &Pcm, whole: &Term, part: &Term) -> Result<Vec<Term>> {
        let mut guesses = vec![whole.clone()];
        match self.names.pcm(&pcm.symbol) {
            Some(PcmKind::Table(elements)) => guesses.extend(elements.iter().rev().cloned()),
            _ => guesses.extend(
                self.differences(whole, part, &pcm.unit)?.into_iter().skip(1).take(GUESSES),
            ),
        }
        guesses.retain(|guess| *guess != pcm.unit);
        guesses.push(pcm.unit.clone());
        Ok(guesses)
    }

    /// Each way to keep, subtract from or clear each component of `whole`. The first keeps them all.
    fn differences(&self, whole: &Term, part: &Term, unit: &Term) -> Result<Vec<Term>> {
        match whole.sort() {
            Sort::Int => Ok(vec![whole.clone(), difference(whole, part)?, unit.clone()]),
            Sort::Tuple(fields) => {
                let mut rows = vec![Vec::new()];
                for index in (0..).take(fields.len()) {
                    let [whole, part, unit] = [whole, part, unit].map(|tuple| field(tuple, index));
                    let options = self.differences(&whole?, &part?, &unit?)?;
                    let extend = |row: &Vec<Term>| {
                        options
                            .iter()
                            .map(|option| [row.as_slice(), std::slice::from_ref(option)].concat())
                            .collect::<Vec<_>>()
                    };
                    rows = rows.iter().flat_map(extend).take(GUESSES).collect();
                }
                rows.into_iter().map(|row| Term::new(Op::Tuple, row)).collect()
            }
            Sort::Function(..) => {
                let key = self.prover.fresh("key", Sort::Int)?;
                let [whole, part, unit] = [whole, part, unit].map(|map| value_at(map, &key));
                self.differences(&whole?, &part?, &unit?)?
                    .iter()
                    .map(|value| value.bind(&key))
                    .collect()
            }
            Sort::Bool => {
                Ok(vec![whole.clone(), Term::and([whole.clone(), part.negated()?])?, unit.clone()])
            }
            _ => Ok(vec![whole.clone(), unit.clone()]),
        }
    }
}

fn difference(a: &Term, b: &Term) -> Result<Term> {
    match (a.as_int(), b.as_int()) {
        (Some(a), Some(b)) => Term::int(a - b),
        _ => Term::of(Op::Sub, [a, b]),
    }
}

fn field(tuple: &Term, index: u32) -> Result<Term> {
    match tuple.shape() {
        (Op::Tuple, fields) => Ok(fields[index as usize].clone()),
        _ => Term::of(Op::Field(index), [tuple]),
    }
}

fn value_at(map: &Term, key: &Term) -> Result<Term> {
    if matches!(map.op(), Op::Bind(_)) { map.at(key) } else { Term::of(Op::Apply, [map, key]) }
}
