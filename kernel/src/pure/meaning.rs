//! What each operator means, as clauses that hold for all values of their variables.

use crate::{Op, Result, Sort, Term, Theory};

/// A formula or claim that is not a negation, taken as true or as false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    /// The formula.
    pub atom: Term,
    /// The truth value that the literal gives it.
    pub holds: bool,
}

/// A disjunction of literals.
pub type Clause = Vec<Literal>;

impl Literal {
    /// Says that `formula` has the truth value `holds`.
    pub fn new(mut formula: &Term, mut holds: bool) -> Literal {
        while let (Op::Not, [inner]) = formula.shape() {
            (formula, holds) = (inner, !holds);
        }
        Literal { atom: formula.clone(), holds }
    }
}

pub(super) fn yes(formula: &Term) -> Literal {
    Literal::new(formula, true)
}

pub(super) fn no(formula: &Term) -> Literal {
    Literal::new(formula, false)
}

impl Theory {
    /// The clauses that tie a closed formula or datum to its arguments. Most atoms have none.
    pub fn meaning(&self, term: &Term) -> Result<Vec<Clause>> {
        let is = |value: &Term| term.equals(value).map(|equation| yes(&equation));
        let is_always = |value: &Term| Ok(vec![vec![is(value)?]]);
        match term.shape() {
            _ if !term.sort().is_data() && *term.sort() != Sort::Claim => Ok(Vec::new()),
            (Op::Bool(value), []) => Ok(vec![vec![Literal::new(term, *value)]]),
            (Op::And, parts) => Ok(disjunction(&no(term), parts.iter().map(no).collect())),
            (Op::Or, parts) => Ok(disjunction(&yes(term), parts.iter().map(yes).collect())),
            (Op::Implies, [premise, conclusion]) => {
                Ok(disjunction(&yes(term), vec![no(premise), yes(conclusion)]))
            }
            (Op::Eq, [a, b]) => equality(term, a, b),
            (Op::If, [test, then, otherwise]) => {
                Ok(vec![vec![no(test), is(then)?], vec![yes(test), is(otherwise)?]])
            }
            (Op::Min, [a, b]) => is_always(&Term::of(Op::If, [&Term::of(Op::Le, [a, b])?, a, b])?),
            (Op::Max, [a, b]) => is_always(&Term::of(Op::If, [&Term::of(Op::Le, [a, b])?, b, a])?),
            (Op::Mul, [a, b]) => is_always(&Term::of(Op::Mul, [b, a])?),
            (Op::Div, [a, b]) if *term.sort() == Sort::Rat => {
                let undone = Term::of(Op::Mul, [b, term])?.equals(a)?;
                Ok(vec![vec![yes(&b.equals(&Term::rational(0)?)?), yes(&undone)]])
            }
            (Op::Rem, [a, b]) => remainder(term, a, b),
            (Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight, _) => {
                super::bits::meaning(term)
            }
            (Op::Field(index), [tuple]) if *tuple.op() == Op::Tuple => {
                tuple.args().get(*index as usize).map_or(Ok(Vec::new()), is_always)
            }
            (Op::Apply, [map, key]) if matches!(map.op(), Op::Bind(_)) => is_always(&map.at(key)?),
            (Op::Named(symbol), _) if self.declaration(symbol).is_some() => {
                is_always(&self.unfold(term)?)
            }
            _ => Ok(Vec::new()),
        }
    }
}

/// `whole` holds exactly when one of `parts` does.
fn disjunction(whole: &Literal, mut parts: Clause) -> Vec<Clause> {
    let opposite = |literal: &Literal| Literal::new(&literal.atom, !literal.holds);
    let mut clauses: Vec<Clause> =
        parts.iter().map(|part| vec![whole.clone(), opposite(part)]).collect();
    parts.push(opposite(whole));
    clauses.push(parts);
    clauses
}

/// When `equation`, which is `a == b`, must hold. What follows from it is left to congruence.
fn equality(equation: &Term, a: &Term, b: &Term) -> Result<Vec<Clause>> {
    let mut clause = vec![yes(equation)];
    let agree = |op: Op, key: &[Term]| {
        let part =
            |whole: &Term| Term::new(op.clone(), [std::slice::from_ref(whole), key].concat());
        part(a)?.equals(&part(b)?)
    };
    match a.sort() {
        Sort::Bool => {
            return Ok(vec![
                vec![no(equation), no(a), yes(b)],
                vec![no(equation), yes(a), no(b)],
                vec![yes(equation), yes(a), yes(b)],
                vec![yes(equation), no(a), no(b)],
            ]);
        }
        Sort::Int | Sort::Rat => {
            clause.extend([yes(&Term::of(Op::Lt, [a, b])?), yes(&Term::of(Op::Lt, [b, a])?)])
        }
        Sort::Tuple(fields) => {
            for (index, _) in (0..).zip(fields.iter()) {
                clause.push(no(&agree(Op::Field(index), &[])?));
            }
        }
        Sort::Function(..) => {
            let at_key = agree(Op::Apply, &[Term::innermost(Sort::Int)?])?;
            clause.push(no(&Term::new(Op::Forall, [at_key.under_binder("key", Sort::Int)?])?));
        }
        _ => return Ok(Vec::new()),
    }
    Ok(vec![clause])
}

/// Euclidean division, where `rest` is `a % b`. The last two clauses serve a `b` that is no constant.
fn remainder(rest: &Term, a: &Term, b: &Term) -> Result<Vec<Clause>> {
    let zero = &Term::int(0)?;
    let less = |x: &Term, y: &Term| Term::of(Op::Lt, [x, y]);
    let multiple = Term::of(Op::Mul, [b, &Term::of(Op::Div, [a, b])?])?;
    let one_period_back = Term::of(Op::Rem, [&Term::of(Op::Sub, [a, b])?, b])?;
    Ok(vec![
        vec![yes(&a.equals(&Term::of(Op::Add, [&multiple, rest])?)?)],
        vec![yes(&b.equals(zero)?), no(&less(rest, zero)?)],
        vec![no(&less(zero, b)?), yes(&less(rest, b)?)],
        vec![no(&less(b, zero)?), yes(&less(&Term::of(Op::Add, [rest, b])?, zero)?)],
        vec![yes(&less(a, zero)?), no(&less(a, b)?), yes(&rest.equals(a)?)],
        vec![yes(&less(a, b)?), yes(&b.equals(zero)?), yes(&rest.equals(&one_period_back)?)],
    ])
}
