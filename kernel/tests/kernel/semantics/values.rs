//! The values of pure terms.

use std::ops::Range;
use std::rc::Rc;

use palisade_kernel::{Declaration, Op, Sort, Term, Theory};

/// What quantifiers and the keys of maps range over, for integers and ghost names alike.
pub(crate) const RANGE: Range<i64> = 0..5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Bool(bool),
    /// An integer, the name of a ghost variable or of a life, or a rational as a number of halves.
    Int(i64),
    /// A tuple, or a map by its values on [`RANGE`].
    List(Vec<Value>),
}

/// The values of the variables.
#[derive(Clone)]
pub(crate) struct Valuation<'a> {
    pub(crate) theory: &'a Theory,
    pub(crate) free: Rc<[(Term, Value)]>,
    bound: Vec<Value>,
}

/// The values that a variable of `sort` ranges over.
pub(crate) fn range_of(sort: &Sort) -> Vec<Value> {
    match sort {
        Sort::Bool => vec![Value::Bool(false), Value::Bool(true)],
        Sort::Int | Sort::Ghost | Sort::Life => RANGE.map(Value::Int).collect(),
        _ => panic!("no range for {sort:?}"),
    }
}

/// The free variables of `terms`, oldest first.
pub(crate) fn variables<'t>(terms: impl IntoIterator<Item = &'t Term>) -> Vec<Term> {
    let subterms = terms.into_iter().flat_map(|term| term.subterms(|_| true));
    let mut found: Vec<Term> = subterms.filter(|t| t.as_variable().is_some()).cloned().collect();
    found.sort_by_key(Term::newest_variable);
    found.dedup();
    found
}

impl<'a> Valuation<'a> {
    pub(crate) fn new(theory: &'a Theory, free: Vec<(Term, Value)>) -> Self {
        Valuation { theory, free: free.into(), bound: Vec::new() }
    }

    /// Every valuation of `variables`.
    pub(crate) fn all(theory: &'a Theory, variables: &[Term]) -> Vec<Self> {
        let tables = variables.iter().fold(vec![Vec::new()], |tables, variable| {
            let entry = |value| [(variable.clone(), value)];
            let extend = |value: Value| {
                tables.iter().map(move |table| [&table[..], &entry(value.clone())].concat())
            };
            range_of(variable.sort()).into_iter().flat_map(extend).collect()
        });
        tables.into_iter().map(|free| Valuation::new(theory, free)).collect()
    }

    /// The valuation under one more binder.
    pub(crate) fn with(&self, value: Value) -> Self {
        let mut inner = self.clone();
        inner.bound.push(value);
        inner
    }

    /// The valuations under `binder`, one for each value of its variable.
    pub(crate) fn under(&self, binder: &Term) -> impl Iterator<Item = Self> {
        let Sort::Function(sort, _) = binder.sort() else { panic!("a binder is a function") };
        range_of(sort).into_iter().map(|value| self.with(value))
    }

    /// The body of the defined symbol that `term` applies, and the valuation of its parameters.
    pub(crate) fn unfold(&self, term: &Term) -> (&'a Term, Self) {
        let Some(Declaration::Definition { body, .. } | Declaration::Recursive { body, .. }) =
            term.as_symbol().and_then(|symbol| self.theory.declaration(symbol))
        else {
            panic!("{term:?} is not defined")
        };
        let bound = term.args().iter().map(|arg| self.value(arg)).collect();
        (body, Valuation { bound, ..self.clone() })
    }

    pub(crate) fn is_true(&self, formula: &Term) -> bool {
        let Value::Bool(truth) = self.value(formula) else { panic!("{formula:?} is no formula") };
        truth
    }

    pub(crate) fn int(&self, term: &Term) -> i64 {
        let Value::Int(number) = self.value(term) else { panic!("{term:?} is no integer") };
        number
    }

    pub(crate) fn value(&self, term: &Term) -> Value {
        let part = |whole: &Term, index: i64| match self.value(whole) {
            Value::List(parts) => parts[index as usize].clone(),
            other => panic!("{other:?} has no parts"),
        };
        match term.shape() {
            (Op::Variable(_), _) => self.free.iter().find(|(x, _)| x == term).unwrap().1.clone(),
            (Op::Bound(index, _), _) => self.bound[self.bound.len() - 1 - *index as usize].clone(),
            (Op::Bind(_), [body]) => Value::List(self.under(term).map(|v| v.value(body)).collect()),
            (Op::Named(_), _) => {
                let (body, inner) = self.unfold(term);
                inner.value(body)
            }
            (Op::If, [test, a, b]) => self.value(if self.is_true(test) { a } else { b }),
            (Op::Tuple, fields) => Value::List(fields.iter().map(|f| self.value(f)).collect()),
            (Op::Field(index), [tuple]) => part(tuple, (*index).into()),
            (Op::Apply, [map, key]) => part(map, self.int(key)),
            _ if *term.sort() == Sort::Bool => Value::Bool(self.logic(term)),
            _ => Value::Int(self.arithmetic(term)),
        }
    }

    fn logic(&self, formula: &Term) -> bool {
        match formula.shape() {
            (Op::Bool(truth), _) => *truth,
            (Op::Not, [a]) => !self.is_true(a),
            (Op::And, parts) => parts.iter().all(|part| self.is_true(part)),
            (Op::Or, parts) => parts.iter().any(|part| self.is_true(part)),
            (Op::Implies, [a, b]) => !self.is_true(a) || self.is_true(b),
            (Op::Forall, [binder]) => self.under(binder).all(|v| v.is_true(&binder.args()[0])),
            (Op::Exists, [binder]) => self.under(binder).any(|v| v.is_true(&binder.args()[0])),
            (Op::Eq, [a, b]) => self.value(a) == self.value(b),
            (Op::Lt, [a, b]) => self.int(a) < self.int(b),
            (Op::Le, [a, b]) => self.int(a) <= self.int(b),
            _ => panic!("no value for {formula:?}"),
        }
    }

    fn arithmetic(&self, term: &Term) -> i64 {
        let operands: Vec<i64> = term.args().iter().map(|arg| self.int(arg)).collect();
        match (term.op(), operands.as_slice()) {
            (Op::Int(number), _) => i64::try_from(&number.0).unwrap(),
            (Op::Rational, [whole]) => 2 * whole,
            (Op::Mul | Op::Div, _) if *term.sort() == Sort::Rat => {
                panic!("{term:?} may be no half")
            }
            (Op::Add, _) => operands.iter().sum(),
            (Op::Sub, [a, b]) => a - b,
            (Op::Mul, [a, b]) => a * b,
            (Op::Div, [a, b]) => a.checked_div_euclid(*b).unwrap_or(0),
            (Op::Rem, [a, b]) => a.checked_rem_euclid(*b).unwrap_or(*a),
            (Op::BitAnd, [a, b]) => a & b,
            (Op::BitOr, [a, b]) => a | b,
            (Op::BitXor, [a, b]) => a ^ b,
            (Op::ShiftLeft, [a, b]) => a << b.max(&0),
            (Op::ShiftRight, [a, b]) => a >> b.max(&0),
            (Op::Min, [a, b]) => *a.min(b),
            (Op::Max, [a, b]) => *a.max(b),
            _ => panic!("no value for {term:?}"),
        }
    }

    /// A protocol, a state or an escrow as a resource holds it: with its arguments evaluated.
    pub(crate) fn name(&self, term: &Term) -> Term {
        let args = term.args().iter().map(|arg| Term::int(self.int(arg)).unwrap());
        term.with_args(args.collect()).unwrap()
    }
}
