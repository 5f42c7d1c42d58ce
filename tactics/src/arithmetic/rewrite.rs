//! Normal forms of data: definitions unfolded, constants folded, and projections pushed inwards.
//!
//! Afterwards a field or a key is only ever taken of something uninterpreted, so tuples and maps
//! need no theory of their own. Each step is kept, to be proved if a refutation turns out to use it.

use num_bigint::BigInt;
use num_traits::{Euclid, Zero};
use palisade_kernel::pure::bits;
use palisade_kernel::{Declaration, Op, Term, Theory};
use rustc_hash::FxHashMap;

use super::Result;
use super::budget::{self, Budget};

/// Why a term equals the next one on the way to its normal form.
#[derive(Clone, Copy)]
pub(super) enum Rule {
    /// Some arguments were replaced by their normal forms.
    Arguments,
    /// The kernel's meaning of the term is this equation.
    Meaning,
    /// The test of an `if` is a literal.
    Branch,
    /// A field or a key of an `if` is taken in each branch.
    Project,
    /// Literal arguments settle the value.
    Evaluate,
}

/// The normal forms found so far, and the steps to them.
#[derive(Default)]
pub(super) struct Rewriter {
    normal: FxHashMap<Term, Term>,
    steps: FxHashMap<Term, (Rule, Term)>,
}

impl Rewriter {
    /// The first step from a term that has been normalised, unless it was normal already.
    pub(super) fn step(&self, term: &Term) -> Option<&(Rule, Term)> {
        self.steps.get(term)
    }

    /// The normal form of a term that has been normalised.
    pub(super) fn normal<'a>(&'a self, term: &'a Term) -> &'a Term {
        self.normal.get(term).unwrap_or(term)
    }

    fn is_done(&self, term: &Term) -> bool {
        let is_inert =
            matches!(term.op(), Op::Variable(_) | Op::Int(_) | Op::Bool(_) | Op::Bind(_));
        is_inert || self.normal.contains_key(term)
    }

    /// The normal form of a closed datum. Nothing under a binder is touched.
    pub(super) fn normalise(
        &mut self,
        theory: &Theory,
        root: &Term,
        budget: &mut Budget,
    ) -> Result<Term> {
        let mut waiting = vec![root.clone()];
        while let Some(term) = waiting.last().cloned() {
            if self.is_done(&term) {
                waiting.pop();
            } else if let Some((_, next)) = self.steps.get(&term) {
                if self.is_done(next) {
                    self.normal.insert(term, self.normal(next).clone());
                } else {
                    waiting.push(next.clone());
                }
            } else {
                let (before, needed) = (waiting.len(), self.needed(&term));
                waiting.extend(needed.iter().filter(|arg| !self.is_done(arg)).cloned());
                if waiting.len() == before {
                    budget.spend(budget::TERM + needed.len())?;
                    self.take_step(theory, term)?;
                }
            }
        }
        Ok(self.normal(root).clone())
    }

    /// The arguments to normalise first. A branch that is not taken may recurse for ever.
    fn needed<'t>(&self, term: &'t Term) -> &'t [Term] {
        match term.shape() {
            (Op::If, [test, ..]) if !self.is_done(test) || truth(self.normal(test)).is_some() => {
                &term.args()[..1]
            }
            (_, args) => args,
        }
    }

    fn take_step(&mut self, theory: &Theory, term: Term) -> Result<()> {
        let (needed, rest) = term.args().split_at(self.needed(&term).len());
        let step = if needed.iter().all(|arg| self.normal(arg) == arg) {
            at_head(theory, &term)?
        } else {
            let args = needed.iter().map(|arg| self.normal(arg)).chain(rest).cloned().collect();
            Some((Rule::Arguments, term.with_args(args)?))
        };
        match step {
            Some(step) => drop(self.steps.insert(term, step)),
            None => drop(self.normal.insert(term.clone(), term)),
        }
        Ok(())
    }
}

/// The step that applies at the head of a term whose arguments are normal.
fn at_head(theory: &Theory, term: &Term) -> Result<Option<(Rule, Term)>> {
    let choice = |a: &Term, b: &Term, then: &Term, otherwise: &Term| {
        Term::of(Op::If, [&Term::of(Op::Le, [a, b])?, then, otherwise])
    };
    Ok(match term.shape() {
        (Op::If, [test, then, otherwise]) => {
            truth(test).map(|holds| (Rule::Branch, if holds { then } else { otherwise }.clone()))
        }
        (Op::Min, [a, b]) => Some((Rule::Meaning, choice(a, b, a, b)?)),
        (Op::Max, [a, b]) => Some((Rule::Meaning, choice(a, b, b, a)?)),
        (Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight, _) => {
            bits::arithmetic(term)?.map(|value| (Rule::Meaning, value))
        }
        (Op::Field(_) | Op::Apply, [whole, key @ ..]) => match (term.op(), whole.shape()) {
            (Op::Field(index), (Op::Tuple, fields)) => {
                Some((Rule::Meaning, fields[*index as usize].clone()))
            }
            (_, (Op::Bind(_), _)) => Some((Rule::Meaning, whole.at(&key[0])?)),
            (_, (Op::If, [test, then, otherwise])) => {
                let part =
                    |branch: &Term| term.with_args([std::slice::from_ref(branch), key].concat());
                Some((Rule::Project, Term::of(Op::If, [test, &part(then)?, &part(otherwise)?])?))
            }
            _ => None,
        },
        (Op::Named(symbol), args) => match theory.declaration(symbol) {
            Some(Declaration::Recursive { .. }) if !args.iter().all(is_literal) => None,
            Some(_) => Some((Rule::Meaning, theory.unfold(term)?)),
            None => None,
        },
        _ => evaluate(term).transpose()?.map(|value| (Rule::Evaluate, value)),
    })
}

fn is_literal(term: &Term) -> bool {
    matches!(term.op(), Op::Int(_) | Op::Bool(_))
}

/// The value of `true` or `false`.
pub(super) fn truth(term: &Term) -> Option<bool> {
    if let Op::Bool(value) = term.op() { Some(*value) } else { None }
}

fn evaluate(term: &Term) -> Option<palisade_kernel::Result<Term>> {
    let settled_by = |absorbing: bool, parts: &mut dyn Iterator<Item = Option<bool>>| {
        let parts: Vec<_> = parts.collect();
        let is_absorbed = parts.contains(&Some(absorbing));
        (is_absorbed || !parts.contains(&None)).then_some(is_absorbed == absorbing)
    };
    let holds = match term.shape() {
        (Op::Not, [inner]) => !truth(inner)?,
        (Op::And, parts) => settled_by(false, &mut parts.iter().map(truth))?,
        (Op::Or, parts) => settled_by(true, &mut parts.iter().map(truth))?,
        (Op::Implies, [a, b]) => {
            settled_by(true, &mut [truth(a).map(|a| !a), truth(b)].into_iter())?
        }
        (Op::Eq, [a, b]) if a == b || (is_literal(a) && is_literal(b)) => a == b,
        (Op::Lt, [a, b]) => a.as_int()? < b.as_int()?,
        (Op::Le, [a, b]) => a.as_int()? <= b.as_int()?,
        (op, args) => {
            let numbers: Option<Vec<_>> = args.iter().map(Term::as_int).collect();
            return calculate(op, &numbers?).map(Term::int);
        }
    };
    Some(Term::bool(holds))
}

/// The value of an arithmetic operator. The kernel says nothing about a quotient by zero.
pub(super) fn calculate(op: &Op, numbers: &[&BigInt]) -> Option<BigInt> {
    match (op, numbers) {
        (Op::Add, _) => Some(numbers.iter().copied().sum()),
        (Op::Sub, &[a, b]) => Some(a - b),
        (Op::Mul, &[a, b]) => Some(a * b),
        (Op::Div, &[a, b]) if !b.is_zero() => Some(a.div_euclid(b)),
        (Op::Rem, &[a, b]) => Some(if b.is_zero() { a.clone() } else { a.rem_euclid(b) }),
        (Op::BitAnd, &[a, b]) => Some(a & b),
        (Op::BitOr, &[a, b]) => Some(a | b),
        (Op::BitXor, &[a, b]) => Some(a ^ b),
        (Op::ShiftLeft, &[a, b]) => u16::try_from(b).ok().map(|count| a << count),
        (Op::ShiftRight, &[a, b]) => u16::try_from(b).ok().map(|count| a >> count),
        _ => None,
    }
}
