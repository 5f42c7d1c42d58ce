//! The values of terms, as far as plain computing tells.

use num_bigint::BigInt;
use num_traits::{CheckedEuclid, Zero};
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Declaration, Op, Sort, Symbol, Term, limits};
use rustc_hash::FxHashMap;

use crate::tree::deeper;

/// How many subterms one evaluation may visit, and how many definitions it may be inside at a time.
const FUEL: usize = 200_000;
const CALLS: usize = 1_000;

/// Evaluates terms. It gives no value for one that depends on a variable or on resources, that is
/// too large, or that takes too long.
#[derive(Clone, Default)]
pub struct Evaluator {
    definitions: FxHashMap<Symbol, Term>,
}

/// One evaluation.
struct Run<'a> {
    definitions: &'a FxHashMap<Symbol, Term>,
    fuel: usize,
    calls: usize,
}

impl Evaluator {
    /// Takes in `declaration`, if it is a definition.
    pub fn define(&mut self, declaration: &Declaration) {
        if let Declaration::Definition { symbol, body }
        | Declaration::Recursive { symbol, body, .. } = declaration
        {
            self.definitions.insert(symbol.clone(), body.clone());
        }
    }

    /// The value of a formula, or of an assertion that is false whatever the resources are.
    pub fn truth(&self, term: &Term) -> Option<bool> {
        self.run().truth(term)
    }

    /// The value of an integer.
    pub fn integer(&self, term: &Term) -> Option<BigInt> {
        self.run().integer(term)
    }

    fn run(&self) -> Run<'_> {
        Run { definitions: &self.definitions, fuel: FUEL, calls: 0 }
    }
}

impl Run<'_> {
    fn truth(&mut self, term: &Term) -> Option<bool> {
        self.fuel = self.fuel.checked_sub(1)?;
        match term.shape() {
            (Op::Bool(value), _) => Some(*value),
            (Op::Not, [inner]) => self.truth(inner).map(|value| !value),
            (Op::And | Op::Star, parts) => settled_by(false, parts.iter().map(|it| self.truth(it))),
            (Op::Or, parts) => settled_by(true, parts.iter().map(|it| self.truth(it))),
            (Op::Implies, [premise, conclusion]) => {
                settled_by(true, [self.truth(premise).map(|value| !value), self.truth(conclusion)])
            }
            // The body has a value only if that does not depend on the bound variable.
            (Op::Exists | Op::Forall | Op::Bind(_) | Op::Gps(GpsOp::Modal(_)), [body]) => {
                self.truth(body)
            }
            (Op::Eq, [a, b]) if *a.sort() == Sort::Bool => Some(self.truth(a)? == self.truth(b)?),
            (Op::Eq, [a, b]) => Some(self.integer(a)? == self.integer(b)?),
            (Op::Lt, [a, b]) => Some(self.integer(a)? < self.integer(b)?),
            (Op::Le, [a, b]) => Some(self.integer(a)? <= self.integer(b)?),
            _ => self.reduce(term, Run::truth),
        }
    }

    fn integer(&mut self, term: &Term) -> Option<BigInt> {
        self.fuel = self.fuel.checked_sub(1)?;
        let operation: fn(BigInt, BigInt) -> Option<BigInt> = match term.op() {
            Op::Int(number) => return Some(number.0.clone()),
            Op::Add => |a, b| Some(a + b),
            Op::Sub => |a, b| Some(a - b),
            Op::Mul => |a, b| Some(a * b),
            Op::Div => |a, b| a.checked_div_euclid(&b),
            Op::Rem => |a, b| if b.is_zero() { Some(a) } else { a.checked_rem_euclid(&b) },
            Op::Min => |a, b| Some(a.min(b)),
            Op::Max => |a, b| Some(a.max(b)),
            Op::BitAnd => |a, b| Some(a & b),
            Op::BitOr => |a, b| Some(a | b),
            Op::BitXor => |a, b| Some(a ^ b),
            Op::ShiftLeft => |a, b| Some(a << u16::try_from(b).ok()?),
            Op::ShiftRight => |a, b| Some(a >> u16::try_from(b).ok()?),
            _ => return self.reduce(term, Run::integer),
        };
        let (first, rest) = term.args().split_first()?;
        rest.iter().try_fold(deeper(|| self.integer(first))?, |value, next| {
            let value = operation(value, deeper(|| self.integer(next))?)?;
            self.fuel = self.fuel.checked_sub(value.bits() as usize / 64)?;
            (value.bits() <= limits::INTEGER_BITS).then_some(value)
        })
    }

    /// Evaluates the branch that a conditional takes, or the body of a definition.
    fn reduce<T>(&mut self, term: &Term, value: fn(&mut Self, &Term) -> Option<T>) -> Option<T> {
        match term.shape() {
            (Op::If, [condition, then, otherwise]) => {
                let branch = if self.truth(condition)? { then } else { otherwise };
                value(self, branch)
            }
            (Op::Named(symbol), args) if self.calls < CALLS => {
                let computed = |arg: &Term| {
                    self.integer(arg)
                        .and_then(|it| Term::int(it).ok())
                        .unwrap_or_else(|| arg.clone())
                };
                let args: Vec<Term> = args.iter().map(computed).collect();
                let body = self.definitions.get(symbol)?.filled(&args).ok()?;
                self.calls += 1;
                let result = deeper(|| value(self, &body));
                self.calls -= 1;
                result
            }
            _ => None,
        }
    }
}

/// The value of a conjunction or a disjunction, which one part that is `decisive` settles.
fn settled_by(decisive: bool, parts: impl IntoIterator<Item = Option<bool>>) -> Option<bool> {
    let mut result = Some(!decisive);
    for part in parts {
        match part {
            Some(value) if value == decisive => return part,
            Some(_) => {}
            None => result = None,
        }
    }
    result
}
