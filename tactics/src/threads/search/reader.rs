//! From the kernel's terms to the search's formulas.

use num_traits::ToPrimitive;
use palisade_kernel::{Declaration, Op, Sort, Term, Theory};
use rustc_hash::FxHashMap;

use super::formula::Formula;
use super::linear::{Atom, Linear, Operation};
use super::{Result, Stop};

/// How large a formula may be once nothing in it is shared.
const SIZE: usize = 50_000;

/// How many definitions may lie one within another.
const UNFOLDINGS: usize = 64;

#[derive(Clone)]
enum Meaning {
    Number(Linear),
    Truth(Formula),
}

pub(super) struct Reader<'a> {
    theory: &'a Theory,
    /// Each term that has been read, with its size.
    known: FxHashMap<Term, (Meaning, usize)>,
}

impl<'a> Reader<'a> {
    /// A reader of terms over `variables`, which are numbered by position.
    pub(super) fn new(theory: &'a Theory, variables: &[Term]) -> Result<Self> {
        if variables.iter().any(|variable| *variable.sort() != Sort::Int) {
            return Err(Stop::Unsupported("a history, or an array whose length is not a constant"));
        }
        let entry = |(index, variable): (usize, &Term)| {
            (variable.clone(), (Meaning::Number(Linear::variable(index)), 1))
        };
        Ok(Reader { theory, known: variables.iter().enumerate().map(entry).collect() })
    }

    pub(super) fn formula(&mut self, term: &Term) -> Result<Formula> {
        self.read(term, 0)?;
        self.truth(term)
    }

    pub(super) fn linear(&mut self, term: &Term) -> Result<Linear> {
        self.read(term, 0)?;
        self.number(term).cloned()
    }

    /// Reads from the leaves up, since a term can be deeper than the stack.
    fn read(&mut self, term: &Term, unfoldings: usize) -> Result<()> {
        let mut unread: Vec<&Term> = term.subterms(|t| !self.known.contains_key(t)).collect();
        unread.sort_by_key(|term| term.depth());
        for term in unread {
            let entry = match term.op() {
                Op::Named(symbol) => {
                    let declaration = self.theory.declaration(symbol);
                    if unfoldings == UNFOLDINGS
                        || !matches!(declaration, Some(Declaration::Definition { .. }))
                    {
                        return Err(Stop::Unsupported("recursive functions"));
                    }
                    let body = self.theory.unfold(term)?;
                    self.read(&body, unfoldings + 1)?;
                    self.known[&body].clone()
                }
                _ => {
                    let meaning = self.meaning(term)?;
                    let size = match &meaning {
                        Meaning::Number(sum) if is_flat(sum) => 1 + sum.parts.len(),
                        _ => term.args().iter().map(|arg| self.known[arg].1).sum::<usize>() + 1,
                    };
                    (meaning, size)
                }
            };
            if entry.1 > SIZE {
                return Err(Stop::Unsupported("an expression as large as this"));
            }
            self.known.insert(term.clone(), entry);
        }
        Ok(())
    }

    fn meaning(&self, term: &Term) -> Result<Meaning> {
        match term.sort() {
            Sort::Int => self.arithmetic(term).map(Meaning::Number),
            Sort::Bool => self.logic(term).map(Meaning::Truth),
            _ => Err(Stop::Unsupported("quantifiers, maps or tuples")),
        }
    }

    fn arithmetic(&self, term: &Term) -> Result<Linear> {
        let own = |term| self.number(term).cloned();
        let binary = |operation, a, b| Ok(Linear::binary(operation, own(a)?, own(b)?));
        match term.shape() {
            (Op::Int(value), _) => match value.0.to_i128() {
                Some(value) if super::is_moderate(value) => Ok(value.into()),
                _ => Err(Stop::Unsupported("numbers of more than 120 bits")),
            },
            (Op::Add, parts) => {
                let parts = parts.iter().map(|part| Ok((self.number(part)?, 1)));
                Ok(Linear::sum(parts.collect::<Result<Vec<_>>>()?))
            }
            (Op::Sub, [a, b]) => self.difference(a, b),
            (Op::Mul, [a, b]) => binary(Operation::Product, a, b),
            (Op::Div, [a, b]) => binary(Operation::Quotient, a, b),
            (Op::Rem, [a, b]) => binary(Operation::Remainder, a, b),
            (Op::Min, [a, b]) => Ok(Linear::choice(self.at_most(a, b)?, own(a)?, own(b)?)),
            (Op::Max, [a, b]) => Ok(Linear::choice(self.at_most(a, b)?, own(b)?, own(a)?)),
            (Op::If, [test, a, b]) => Ok(Linear::choice(self.truth(test)?, own(a)?, own(b)?)),
            _ => Err(Stop::Unsupported("quantifiers, maps or tuples")),
        }
    }

    fn logic(&self, term: &Term) -> Result<Formula> {
        let truths =
            |parts: &[Term]| parts.iter().map(|p| self.truth(p)).collect::<Result<Vec<_>>>();
        let either = |test: Formula, then: Formula, otherwise: Formula| {
            Formula::any([Formula::all([test.negated(), otherwise]), Formula::all([test, then])])
        };
        Ok(match term.shape() {
            (Op::Bool(truth), _) => (*truth).into(),
            (Op::Not, [inner]) => self.truth(inner)?.negated(),
            (Op::And, parts) => Formula::all(truths(parts)?),
            (Op::Or, parts) => Formula::any(truths(parts)?),
            (Op::Implies, [a, b]) => Formula::any([self.truth(a)?.negated(), self.truth(b)?]),
            (Op::If, [test, a, b]) => either(self.truth(test)?, self.truth(a)?, self.truth(b)?),
            (Op::Eq, [a, b]) if *a.sort() == Sort::Bool => {
                either(self.truth(a)?, self.truth(b)?, self.truth(b)?.negated())
            }
            (Op::Eq, [a, b]) => Formula::zero(self.difference(a, b)?),
            (Op::Le, [a, b]) => self.at_most(a, b)?,
            (Op::Lt, [a, b]) => self.at_most(b, a)?.negated(),
            _ => return Err(Stop::Unsupported("quantifiers, maps or tuples")),
        })
    }

    fn difference(&self, a: &Term, b: &Term) -> Result<Linear> {
        Ok(self.number(a)?.minus(self.number(b)?))
    }

    fn at_most(&self, a: &Term, b: &Term) -> Result<Formula> {
        self.difference(a, b).map(Formula::literal)
    }

    fn number(&self, term: &Term) -> Result<&Linear> {
        match self.known.get(term) {
            Some((Meaning::Number(number), _)) => Ok(number),
            _ => Err(palisade_kernel::Error::Shape("an integer").into()),
        }
    }

    fn truth(&self, term: &Term) -> Result<Formula> {
        match self.known.get(term) {
            Some((Meaning::Truth(formula), _)) => Ok(formula.clone()),
            _ => Err(palisade_kernel::Error::Shape("a pure formula").into()),
        }
    }
}

fn is_flat(sum: &Linear) -> bool {
    sum.parts.iter().all(|(atom, _)| matches!(atom, Atom::Variable(_)))
}
