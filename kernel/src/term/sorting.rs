//! Which applications of an operator are terms, and of what sort.

use std::rc::Rc;

use crate::{Op, Sort, Symbol, Term};

/// The sort of `op` applied to `args`, if that is a term at all.
pub(super) fn sort_of(op: &Op, args: &[Term]) -> Option<Sort> {
    use Sort::{Action, Assertion, Bool, Claim, Int, Pred};
    let signature = |params: &[Sort], sort: Sort| accepts(params, args).then_some(sort);
    match (op, args) {
        (Op::Variable(variable), []) => parameter(&variable.sort),
        (Op::Bound(_, sort), []) => parameter(sort),
        (Op::Bind(binder), [body]) => {
            Some(Sort::Function(Rc::new(parameter(&binder.sort)?), Rc::new(body.sort().clone())))
        }
        (Op::Named(symbol), _) if is_well_formed(symbol) => {
            signature(&symbol.params, symbol.sort.clone())
        }

        (Op::Bool(_), []) => Some(Bool),
        (Op::Not, _) => signature(&[Bool], Bool),
        (Op::And | Op::Or, [_, _, ..]) => join(Bool, args),
        (Op::Implies, [premise, _]) if *premise.sort() == Bool => join(Bool, args),
        (Op::Implies, _) => signature(&[Claim, Claim], Claim),
        (Op::If, [condition, then, otherwise]) if *condition.sort() == Bool => then
            .sort()
            .join(otherwise.sort())
            .filter(|sort| sort.is_data() || sort.fits(&Assertion)),
        (Op::Forall | Op::Exists, [body]) => quantified(op, body.sort()),
        (Op::Eq, [a, b]) => (a.sort() == b.sort() && a.sort().is_data()).then_some(Bool),

        (Op::Int(_), []) => Some(Int),
        (Op::Rational, _) => signature(&[Int], Sort::Rat),
        (Op::Lt | Op::Le, [_, _]) => numbers(args).and(Some(Bool)),
        (Op::Add, [_, _, ..]) => numbers(args),
        (Op::Sub | Op::Mul | Op::Div | Op::Min | Op::Max, [_, _]) => numbers(args),
        (Op::Rem, _) => signature(&[Int, Int], Int),
        (Op::BitAnd | Op::BitOr | Op::BitXor | Op::ShiftLeft | Op::ShiftRight, _) => {
            signature(&[Int, Int], Int)
        }

        (Op::Tuple, _) => Some(Sort::Tuple(args.iter().map(|arg| arg.sort().clone()).collect()))
            .filter(Sort::is_data),
        (Op::Field(index), [tuple]) => match tuple.sort() {
            Sort::Tuple(fields) => fields.get(*index as usize).cloned(),
            _ => None,
        },
        (Op::Apply, [map, key]) => match map.sort() {
            Sort::Function(keys, _) if **keys != *key.sort() => None,
            whole @ Sort::Function(_, value) if whole.is_data() => Some((**value).clone()),
            whole => whole.fits(&Sort::family(key.sort().clone())).then_some(Pred),
        }
        .filter(|_| key.sort().is_number()),

        (Op::Emp, []) => Some(Pred),
        (Op::Star, _) if args.iter().all(|arg| *arg.sort() == Action) => Some(Action),
        (Op::Star, _) => join(Pred, args),
        (Op::Each, [_, _, body]) if all_fit(&args[..2], &Int) => Pred.join(&over_integers(body)?),
        (Op::PointsTo, _) => signature(&[Int, Int], Pred),
        (Op::Entails, _) => {
            signature(&[Assertion, Assertion], Claim).or(signature(&[Action, Action], Claim))
        }

        (Op::Gps(op), _) => op.sort_of(args),
        (Op::Lrg(op), _) => op.sort_of(args),
        (Op::Threads(op), _) => op.sort_of(args),
        _ => None,
    }
}

/// Whether `args` fit `params`, one for one.
pub(crate) fn accepts(params: &[Sort], args: &[Term]) -> bool {
    params.len() == args.len() && args.iter().zip(params).all(|(arg, sort)| arg.sort().fits(sort))
}

/// Whether every one of `args` fits `sort`.
pub(crate) fn all_fit(args: &[Term], sort: &Sort) -> bool {
    args.iter().all(|arg| arg.sort().fits(sort))
}

/// The sort of the body of a function over the integers.
pub(crate) fn over_integers(function: &Term) -> Option<Sort> {
    match function.sort() {
        Sort::Function(key, value) if **key == Sort::Int => Some((**value).clone()),
        _ => None,
    }
}

/// The sort of `args`, if they are all integers or all rationals.
fn numbers(args: &[Term]) -> Option<Sort> {
    let sort = args.first()?.sort();
    (sort.is_number() && all_fit(args, sort)).then(|| sort.clone())
}

fn parameter(sort: &Sort) -> Option<Sort> {
    sort.is_parameter().then(|| sort.clone())
}

fn join(least: Sort, args: &[Term]) -> Option<Sort> {
    args.iter().try_fold(least, |sort, arg| sort.join(arg.sort()))
}

/// Data must not depend on assertions, or a predicate could use its parameter negatively.
fn is_well_formed(symbol: &Symbol) -> bool {
    let Symbol { params, sort, .. } = symbol;
    params.iter().all(Sort::is_parameter)
        && sort.is_small()
        && match sort {
            _ if sort.is_data() => params.iter().all(Sort::is_data),
            Sort::Function(..) | Sort::Tuple(_) | Sort::Claim => false,
            Sort::Operand | Sort::Code | Sort::Scope | Sort::Program => false,
            Sort::Expression | Sort::Guard => false,
            Sort::Statement | Sort::Threads | Sort::Choice => false,
            _ => true,
        }
}

/// Quantifying over `Pred` gives a claim, so that no assertion ranges over all assertions.
fn quantified(quantifier: &Op, function: &Sort) -> Option<Sort> {
    let Sort::Function(bound, body) = function else {
        return None;
    };
    match bound.is_data() {
        true => Sort::Bool.join(body),
        false => (*quantifier == Op::Forall && body.fits(&Sort::Claim)).then_some(Sort::Claim),
    }
}
