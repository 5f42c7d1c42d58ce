//! Short ways to build and read common terms.

use num_bigint::BigInt;

use crate::{Integer, Op, Result, Sort, Symbol, Term, Variable};

impl Term {
    /// Applies `op` to borrowed arguments.
    pub fn of<const N: usize>(op: impl Into<Op>, args: [&Term; N]) -> Result<Term> {
        Term::new(op.into(), args.map(Term::clone))
    }

    /// A free variable.
    pub fn variable(number: u32, name: &str, sort: Sort) -> Result<Term> {
        Term::new(Op::Variable(Variable { number, name: name.into(), sort }), [])
    }

    /// `symbol` applied to `args`.
    pub fn named(symbol: &Symbol, args: impl Into<Vec<Term>>) -> Result<Term> {
        Term::new(Op::Named(symbol.clone()), args)
    }

    /// An integer literal.
    pub fn int(value: impl Into<BigInt>) -> Result<Term> {
        Term::new(Op::Int(Integer(value.into())), [])
    }

    /// An integer literal as a rational.
    pub fn rational(value: impl Into<BigInt>) -> Result<Term> {
        Term::new(Op::Rational, [Term::int(value)?])
    }

    /// `true` or `false`.
    pub fn bool(value: bool) -> Result<Term> {
        Term::new(Op::Bool(value), [])
    }

    /// The conjunction of any number of `parts`, leaving out those that are `true`.
    pub fn and(parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        connect(Op::And, true, parts)
    }

    /// The disjunction of any number of `parts`, leaving out those that are `false`.
    pub fn or(parts: impl IntoIterator<Item = Term>) -> Result<Term> {
        connect(Op::Or, false, parts)
    }

    /// The negation of a pure formula, without doubling a `!`.
    pub fn negated(&self) -> Result<Term> {
        match self.shape() {
            (Op::Not, [formula]) => Ok(formula.clone()),
            _ => Term::of(Op::Not, [self]),
        }
    }

    /// The formula `self == other`.
    pub fn equals(&self, other: &Term) -> Result<Term> {
        Term::of(Op::Eq, [self, other])
    }

    /// The formula `self ==> conclusion`.
    pub fn implies(&self, conclusion: &Term) -> Result<Term> {
        Term::of(Op::Implies, [self, conclusion])
    }

    /// The claim `self |- conclusion`.
    pub fn entails(&self, conclusion: &Term) -> Result<Term> {
        Term::of(Op::Entails, [self, conclusion])
    }

    /// The claim `self |- other && other |- self`.
    pub fn equivalent_to(&self, other: &Term) -> Result<Term> {
        Term::new(Op::And, [self.entails(other)?, other.entails(self)?])
    }

    /// The assertion `self ** other`.
    pub fn beside(&self, other: &Term) -> Result<Term> {
        Term::star([self.clone(), other.clone()])
    }

    /// The value of an integer literal.
    pub fn as_int(&self) -> Option<&BigInt> {
        if let Op::Int(number) = self.op() { Some(&number.0) } else { None }
    }

    /// The value of an integer literal, of either sort of number.
    pub fn as_whole_number(&self) -> Option<&BigInt> {
        if let (Op::Rational, [number]) = self.shape() { number.as_int() } else { self.as_int() }
    }

    /// The symbol that this term applies.
    pub fn as_symbol(&self) -> Option<&Symbol> {
        if let Op::Named(symbol) = self.op() { Some(symbol) } else { None }
    }
}

fn connect(connective: Op, unit: bool, parts: impl IntoIterator<Item = Term>) -> Result<Term> {
    let parts: Vec<Term> = parts.into_iter().filter(|part| *part.op() != Op::Bool(unit)).collect();
    match parts.as_slice() {
        [] => Term::bool(unit),
        [only] => Ok(only.clone()),
        _ => Term::new(connective, parts),
    }
}
