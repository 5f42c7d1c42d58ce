//! Unknowns: variables whose values a search is still to find.

use palisade_kernel::{Op, Result, Sort, Term};

use super::variables;
use crate::Prover;

/// `term` with each variable of `values` replaced, all at once.
pub(crate) fn substitute(term: &Term, values: &[(Term, Term)]) -> Result<Term> {
    let (variables, values): (Vec<Term>, Vec<Term>) = values.iter().cloned().unzip();
    term.abstracted(&variables)?.filled(&values)
}

/// A persistent set of unknowns, with the values found so far.
#[derive(Clone, Default)]
pub(crate) struct Unifier {
    unknowns: im::OrdMap<Term, Option<Term>>,
    /// No unknown has a lower number.
    oldest: Option<u32>,
}

impl Unifier {
    /// A new unknown.
    pub(crate) fn unknown(&mut self, prover: &Prover, hint: &str, sort: Sort) -> Result<Term> {
        let unknown = prover.fresh(hint, sort)?;
        self.oldest = self.oldest.or(unknown.newest_variable());
        self.unknowns.insert(unknown.clone(), None);
        Ok(unknown)
    }

    /// Strips every leading `quantifier` from `term`. Gives the new unknowns, and the body at them.
    pub(crate) fn open(
        &mut self,
        prover: &Prover,
        quantifier: &Op,
        term: &Term,
    ) -> Result<(Vec<Term>, Term)> {
        let (mut unknowns, mut rest) = (Vec::new(), term);
        while let [function] = rest.args()
            && rest.op() == quantifier
            && let (Op::Bind(binder), [body]) = function.shape()
        {
            unknowns.push(self.unknown(prover, &binder.hint, binder.sort.clone())?);
            rest = body;
        }
        let body = term.instance(quantifier, &unknowns)?;
        Ok((unknowns, body))
    }

    /// Whether `term` is an unknown without a value.
    pub(crate) fn is_open(&self, term: &Term) -> bool {
        matches!(self.unknowns.get(term), Some(None))
    }

    fn may_mention(&self, term: &Term) -> bool {
        self.oldest.is_some() && term.newest_variable() >= self.oldest
    }

    /// The unknowns that occur in `term`, whether or not they have values.
    pub(crate) fn unknowns_in(&self, term: &Term) -> Vec<Term> {
        match self.may_mention(term) {
            true => variables(term)
                .filter(|variable| self.unknowns.contains_key(*variable))
                .cloned()
                .collect(),
            false => Vec::new(),
        }
    }

    /// Whether no unknown occurs in `term`.
    pub(crate) fn is_settled(&self, term: &Term) -> bool {
        self.unknowns_in(term).is_empty()
    }

    /// `term` with the values found so far.
    pub(crate) fn apply(&self, term: &Term) -> Result<Term> {
        term.rewrite(|part, _| match self.unknowns.get(part) {
            Some(Some(value)) => self.apply(value).map(Some),
            _ => Ok((!self.may_mention(part)).then(|| part.clone())),
        })
    }

    /// Gives an open `unknown` its value, if the sorts allow it and no cycle results.
    pub(crate) fn assign(&mut self, unknown: &Term, value: &Term) -> bool {
        let fits = self.is_open(unknown)
            && value.is_closed()
            && value.sort().fits(unknown.sort())
            && !value.mentions(unknown);
        if fits {
            self.unknowns.insert(unknown.clone(), Some(value.clone()));
        }
        fits
    }

    /// Gives the unknowns that nothing constrained some value. Ghost names and maps stay variables.
    pub(crate) fn settle(&mut self) -> Result<()> {
        for (unknown, _) in self.unknowns.clone().into_iter().filter(|(_, value)| value.is_none()) {
            match unknown.sort() {
                Sort::Int => self.assign(&unknown, &Term::int(0)?),
                Sort::Bool | Sort::Pred => self.assign(&unknown, &Term::bool(true)?),
                _ => self.unknowns.remove(&unknown).is_some(),
            };
        }
        Ok(())
    }

    /// Makes `pattern` into `term`, if they have one shape. Gives the equations on data that remain.
    pub(crate) fn unify(&mut self, pattern: &Term, term: &Term) -> Result<Option<Vec<Term>>> {
        let (mut equations, mut waiting) = (Vec::new(), vec![(pattern.clone(), term.clone())]);
        while let Some((pattern, term)) = waiting.pop() {
            let pattern = self.apply(&pattern)?;
            if pattern == term || self.assign(&pattern, &term) {
                continue;
            }
            let is_datum = pattern.sort().is_data()
                && pattern.sort() == term.sort()
                && pattern.is_closed()
                && term.is_closed();
            let is_pattern =
                !self.is_settled(&pattern) && !matches!(pattern.op(), Op::Add | Op::Sub | Op::Mul);
            match counterparts(&pattern, &term) {
                Some(pairs) if !is_datum || is_pattern => waiting.extend(pairs.into_iter().rev()),
                _ if is_datum => equations.push(pattern.equals(&term)?),
                _ => return Ok(None),
            }
        }
        Ok(Some(equations))
    }

    /// Solves `equation` for an unknown, if it is a sum in which that unknown stands once.
    pub(crate) fn solve(&mut self, equation: &Term) -> Result<bool> {
        let (Op::Eq, [a, b]) = equation.shape() else { return Ok(false) };
        let (mut side, mut value) =
            if self.is_settled(a) { (b, a.clone()) } else { (a, b.clone()) };
        if !self.is_settled(&value) {
            return Ok(self.assign(a, b) || self.assign(b, a));
        }
        while !self.is_open(side) {
            let (open, settled): (Vec<&Term>, Vec<&Term>) =
                side.args().iter().partition(|arg| !self.is_settled(arg));
            let [inner] = open[..] else { return Ok(false) };
            value = match side.shape() {
                (Op::Add, _) => {
                    settled.into_iter().try_fold(value, |rest, part| minus(&rest, part))?
                }
                (Op::Sub, [first, second]) if first == inner => {
                    Term::of(Op::Add, [&value, second])?
                }
                (Op::Sub, [first, _]) => minus(first, &value)?,
                (Op::Mul, _) => settled
                    .into_iter()
                    .try_fold(value, |rest, part| Term::of(Op::Div, [&rest, part]))?,
                (Op::Named(_) | Op::Tuple, _) => {
                    return Ok(side.op() == value.op() && self.unify(side, &value)?.is_some());
                }
                _ => return Ok(false),
            };
            side = inner;
        }
        Ok(self.assign(side, &value))
    }
}

/// `a - b`, undoing an addition of `b` rather than piling a subtraction on it.
fn minus(a: &Term, b: &Term) -> Result<Term> {
    match (a.shape(), a.as_int(), b.as_int()) {
        (_, Some(a), Some(b)) => Term::int(a - b),
        ((Op::Add, [rest, added]), ..) | ((Op::Add, [added, rest]), ..) if added == b => {
            Ok(rest.clone())
        }
        _ => Term::of(Op::Sub, [a, b]),
    }
}

/// The arguments of two terms with one head, in pairs. Conjuncts of `**` are paired by likeness.
pub(super) fn counterparts(a: &Term, b: &Term) -> Option<Vec<(Term, Term)>> {
    if a.op() != b.op() || a.args().len() != b.args().len() || a.args().is_empty() {
        return None;
    }
    if *a.op() != Op::Star {
        return Some(a.args().iter().cloned().zip(b.args().iter().cloned()).collect());
    }
    let mut unpaired: Vec<&Term> = b.conjuncts().collect();
    let mut pairs = Vec::new();
    for conjunct in a.conjuncts() {
        let likeness = |other: &Term| {
            let shared = conjunct.args().iter().zip(other.args()).filter(|(x, y)| x == y).count();
            (conjunct.op() == other.op(), shared)
        };
        let best = (0..unpaired.len()).max_by_key(|index| likeness(unpaired[*index]))?;
        pairs.push((conjunct.clone(), unpaired.swap_remove(best).clone()));
    }
    unpaired.is_empty().then_some(pairs)
}
