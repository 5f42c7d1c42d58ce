//! Remainders in a PCM of which only the formulas are known.

use palisade_kernel::{Op, Result, Sort, Term};

use super::{Change, Pieces, Taking};
use crate::arithmetic::{self, Unproved};
use crate::goal::{Outcome, rational};
use crate::pcm::value_in;

/// How many guesses of each kind are made.
const GUESSES: usize = 27;

/// An integer or a truth value inside a member, and what might be left of it.
struct Leaf {
    /// Where it is in the variable that stands for any member.
    place: Term,
    options: Vec<Term>,
}

/// A variable for any member, with its leaves. Each map in it is read at a key of its own.
struct Shape {
    member: Term,
    leaves: Vec<Leaf>,
    /// The member, put together again from the places of its leaves.
    rebuilt: Rebuilt,
}

enum Rebuilt {
    Leaf(usize),
    Tuple(Vec<Rebuilt>),
    Map(Term, Box<Rebuilt>),
}

impl Rebuilt {
    fn with(&self, values: &[&Term]) -> Result<Term> {
        match self {
            Rebuilt::Leaf(index) => Ok(values[*index].clone()),
            Rebuilt::Tuple(fields) => Term::new(
                Op::Tuple,
                fields.iter().map(|field| field.with(values)).collect::<Result<Vec<_>>>()?,
            ),
            Rebuilt::Map(key, value) => value.with(values)?.bind(key),
        }
    }
}

fn has_rationals(sort: &Sort) -> bool {
    match sort {
        Sort::Tuple(fields) => fields.iter().any(has_rationals),
        _ => *sort == Sort::Rat,
    }
}

/// The tuple `rest`, but with each integer in which `whole` and `part` agree. It may be a bound, which
/// any number of parts can have.
fn keeping_what_is_shared(rest: &Term, whole: &Term, part: &Term) -> Result<Term> {
    if *whole.op() != Op::Tuple || *part.op() != Op::Tuple {
        return Ok(rest.clone());
    }
    let fields = rest.args().iter().zip(whole.args().iter().zip(part.args()));
    let kept = fields.map(|(left, (a, b))| if a == b && *a.sort() == Sort::Int { a } else { left });
    rest.with_args(kept.cloned().collect())
}

impl Taking<'_> {
    pub(super) fn by_formulas(&self, held: &[Term], wanted: &[Term]) -> Outcome<Vec<Pieces>> {
        let (whole, part) = (self.sum(held)?, self.sum(wanted)?);
        let mut guesses = vec![held.to_vec()];
        guesses.extend(super::without(held, wanted).filter(|rest| !rest.is_empty()));
        if has_rationals(whole.sort()) {
            let rest = self.componentwise(whole.sort(), held, wanted)?;
            let kept = rest
                .as_ref()
                .map(|rest| keeping_what_is_shared(rest, &whole, &part))
                .transpose()?;
            guesses.extend(kept.into_iter().chain(rest).map(|rest| vec![rest]));
            guesses.dedup();
        }
        if self.change == Change::Split {
            guesses.extend(self.with_other_arguments(held, wanted)?);
        }
        let shape = self.shape(&whole, &part)?;
        let mut rows = vec![Vec::new()];
        for leaf in &shape.leaves {
            let longer = |row: &Vec<_>| {
                leaf.options.iter().map(|it| [row, &[it][..]].concat()).collect::<Vec<_>>()
            };
            rows = rows.iter().flat_map(longer).take(GUESSES).collect();
        }
        if shape.leaves.len() > 1 {
            rows.insert(0, self.leaf_by_leaf(&shape, &whole, &part)?);
        }
        for row in rows {
            guesses.push(vec![shape.rebuilt.with(&row)?]);
        }
        guesses.extend(self.solution(&shape.member, &whole, &part)?.map(|rest| vec![rest]));
        Ok(guesses)
    }

    /// `held` less `wanted`, if members are numbers or tuples of them and add up as those do.
    fn componentwise(&self, sort: &Sort, held: &[Term], wanted: &[Term]) -> Result<Option<Term>> {
        let Sort::Tuple(sorts) = sort else {
            return match sort {
                Sort::Int => self.difference(held, wanted).map(Some),
                Sort::Rat => rational::difference(held, wanted).map(Some),
                _ => Ok(None),
            };
        };
        let field = |(index, sort): (u32, &Sort)| {
            self.componentwise(sort, &self.fields(held, index)?, &self.fields(wanted, index)?)
        };
        let fields = (0..).zip(sorts.iter()).map(field).collect::<Result<Option<Vec<_>>>>()?;
        fields.map(|fields| Term::new(Op::Tuple, fields)).transpose()
    }

    /// `held`, with one argument of a user's function moved: `from(n)` less `at(n)` is `from(n + 1)`.
    fn with_other_arguments(&self, held: &[Term], wanted: &[Term]) -> Result<Vec<Pieces>> {
        let integers = |piece: &Term| {
            let args = piece.args().iter().enumerate().filter(|_| piece.as_symbol().is_some());
            args.filter(|(_, it)| *it.sort() == Sort::Int)
                .map(|(at, it)| (at, it.clone()))
                .collect::<Vec<_>>()
        };
        let taken: Pieces = wanted.iter().flat_map(integers).map(|(_, integer)| integer).collect();
        let (count, one) = (Term::int(wanted.len())?, Term::int(1)?);
        let mut guesses = Vec::new();
        for (index, piece) in held.iter().enumerate() {
            for (position, old) in integers(piece) {
                let old = std::slice::from_ref(&old);
                let mut values = vec![
                    self.difference(&[old[0].clone(), count.clone()], &[])?,
                    self.difference(old, &taken)?,
                    self.difference(old, std::slice::from_ref(&count))?,
                ];
                for bound in &taken {
                    values.extend([
                        self.difference(&[bound.clone(), one.clone()], &[])?,
                        bound.clone(),
                    ]);
                }
                for value in values {
                    let (mut args, mut guess) = (piece.args().to_vec(), held.to_vec());
                    args[position] = value;
                    guess[index] = piece.with_args(args)?;
                    guesses.push(guess);
                }
            }
        }
        guesses.truncate(GUESSES);
        Ok(guesses)
    }

    fn shape(&self, whole: &Term, part: &Term) -> Result<Shape> {
        let (member, mut places) =
            (self.proof.prover.fresh("rest", whole.sort().clone())?, Vec::new());
        let (rebuilt, mut leaves) = (self.take_apart(&member, &mut places)?, Vec::new());
        for place in places {
            let [whole, part, unit] =
                [whole, part, &self.pcm.unit].map(|it| self.at(&place, &member, it));
            leaves.push(Leaf { options: self.options(whole?, &part?, unit?)?, place });
        }
        Ok(Shape { member, leaves, rebuilt })
    }

    fn take_apart(&self, place: &Term, places: &mut Vec<Term>) -> Result<Rebuilt> {
        Ok(match place.sort() {
            Sort::Tuple(fields) => {
                let field = |index| self.take_apart(&Term::of(Op::Field(index), [place])?, places);
                Rebuilt::Tuple((0..).take(fields.len()).map(field).collect::<Result<_>>()?)
            }
            Sort::Function(..) => {
                let key = self.proof.prover.fresh("k", Sort::Int)?;
                let value = self.take_apart(&Term::of(Op::Apply, [place, &key])?, places)?;
                Rebuilt::Map(key, Box::new(value))
            }
            _ => {
                places.push(place.clone());
                Rebuilt::Leaf(places.len() - 1)
            }
        })
    }

    /// What `value` has where `member` has `place`.
    fn at(&self, place: &Term, member: &Term, value: &Term) -> Result<Term> {
        let is_operation = |it: &Term| *it == self.pcm.unit || it.op() == self.pcm.compose.op();
        let unfolded = |term: &Term, args| {
            let term = term.with_args(args)?;
            Ok(self.body(&term).filter(|_| is_operation(&term)).unwrap_or(term))
        };
        let value = value.fold(|_, _| Ok(None), unfolded)?;
        self.selected(&crate::goal::substitute(place, &[(member.clone(), value)])?)
    }

    /// Ways to keep a leaf, to subtract from it, to clear it where it is taken, and to clear it.
    fn options(&self, whole: Term, part: &Term, unit: Term) -> Result<Vec<Term>> {
        let mut options = match whole.sort() {
            _ if *part == unit => vec![],
            Sort::Int => {
                let rest =
                    self.difference(&[whole.clone(), unit.clone()], std::slice::from_ref(part))?;
                let untouched = Term::of(Op::If, [&part.equals(&unit)?, &whole, &unit])?;
                [rest].into_iter().chain((*part.op() == Op::If).then_some(untouched)).collect()
            }
            Sort::Bool => {
                vec![Term::and([whole.clone(), part.negated()?])?, whole.equals(part)?.negated()?]
            }
            _ => vec![],
        };
        options.retain(|option| *option != whole && *option != unit);
        options = [vec![whole], options, vec![unit]].concat();
        options.dedup();
        Ok(options)
    }

    /// For each leaf in turn, the first option that makes the sum right there, or else the last.
    fn leaf_by_leaf<'s>(
        &self,
        shape: &'s Shape,
        whole: &Term,
        part: &Term,
    ) -> Outcome<Vec<&'s Term>> {
        let mut row: Vec<&Term> = shape.leaves.iter().map(|leaf| &leaf.options[0]).collect();
        for (index, leaf) in shape.leaves.iter().enumerate() {
            let read = |value: Term| {
                crate::goal::substitute(&leaf.place, &[(shape.member.clone(), value)])
            };
            for option in &leaf.options {
                row[index] = option;
                let sum = self.pcm.sum(part, &shape.rebuilt.with(&row)?)?;
                if self.holds(&read(sum)?.equals(&read(whole.clone())?)?)? {
                    break;
                }
            }
        }
        Ok(row)
    }

    /// A `rest` that the pure search finds, if nothing else is unknown.
    fn solution(&self, rest: &Term, whole: &Term, part: &Term) -> Outcome<Option<Term>> {
        if self.change == Change::Update
            || whole.newest_variable().or(part.newest_variable()).is_some()
        {
            return Ok(None);
        }
        self.proof.spend(10)?;
        let fits =
            Term::and([self.pcm.is_element(rest)?, self.pcm.sum(part, rest)?.equals(whole)?])?;
        match arithmetic::decide(self.proof.prover, &[], &fits.negated()?) {
            Err(Unproved::False(model)) => Ok(Some(value_in(&model, rest)?)),
            _ => Ok(None),
        }
    }
}
