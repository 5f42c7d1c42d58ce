//! The values of terms, as far as plain computing tells.

use std::collections::HashMap;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Declaration, Op, Sort, Symbol, Term};

use crate::loaded::Loaded;

/// How many subterms one evaluator may visit, and how many definitions it may be inside at a time.
const FUEL: usize = 200_000;
const CALLS: usize = 1_000;

/// Evaluates terms. It gives no value for one that depends on a variable or on resources, that
/// overflows, or that takes too long.
pub(crate) struct Evaluator<'a> {
    definitions: HashMap<&'a Symbol, &'a Term>,
    fuel: usize,
    calls: usize,
}

impl<'a> Evaluator<'a> {
    pub(crate) fn new(loaded: &'a Loaded) -> Evaluator<'a> {
        let definitions = loaded.declarations().filter_map(|declaration| match declaration {
            Declaration::Definition { symbol, body }
            | Declaration::Recursive { symbol, body, .. } => Some((symbol, body)),
            _ => None,
        });
        Evaluator { definitions: definitions.collect(), fuel: FUEL, calls: 0 }
    }

    /// The value of a formula, or of an assertion that is false whatever the resources are.
    pub(crate) fn truth(&mut self, term: &Term) -> Option<bool> {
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
            _ => self.reduce(term, Evaluator::truth),
        }
    }

    /// The value of an integer.
    pub(crate) fn integer(&mut self, term: &Term) -> Option<i128> {
        self.fuel = self.fuel.checked_sub(1)?;
        let operation = match term.op() {
            Op::Int(number) => return i128::try_from(&number.0).ok(),
            Op::Add => i128::checked_add,
            Op::Sub => i128::checked_sub,
            Op::Mul => i128::checked_mul,
            Op::Div => i128::checked_div_euclid,
            Op::Rem => i128::checked_rem_euclid,
            Op::Min => |a: i128, b| Some(a.min(b)),
            Op::Max => |a: i128, b| Some(a.max(b)),
            _ => return self.reduce(term, Evaluator::integer),
        };
        let (first, rest) = term.args().split_first()?;
        rest.iter()
            .try_fold(self.integer(first)?, |value, next| operation(value, self.integer(next)?))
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
                let result = value(self, &body);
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
