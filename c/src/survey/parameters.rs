//! Orders that are passed to functions, as in `read(&x, memory_order_acquire)`.

use std::collections::{BTreeMap, BTreeSet};

use palisade_program::routine::Access;
use palisade_program::tree::{Expr, Function, Kind, Operation, Program};
use palisade_source::{Sources, Span};

use super::orderings;

/// A function's name, and a position among its parameters.
type Parameter<'a> = (&'a str, usize);

/// The parameters that are orders.
pub(super) struct Parameters<'a> {
    /// What each of them orders, in its own function or in one that it is passed on to.
    accesses: BTreeMap<Parameter<'a>, BTreeSet<Access>>,
    sources: &'a Sources,
}

impl<'a> Parameters<'a> {
    pub(super) fn of(program: &'a Program, sources: &'a Sources) -> Parameters<'a> {
        let (mut waiting, mut givers) = (Vec::new(), BTreeMap::<Parameter, Vec<Parameter>>::new());
        for (name, function) in &program.functions {
            for (access, ordering, _) in orderings(function) {
                let position =
                    ordering.word.and_then(|word| named(function, sources.snippet(word)));
                waiting.extend(position.map(|position| ((&**name, position), access)));
            }
            for (taker, argument, _) in arguments(function) {
                if let Some(position) = passed_on(function, argument) {
                    givers.entry(taker).or_default().push((name, position));
                }
            }
        }
        let mut accesses = BTreeMap::<_, BTreeSet<_>>::new();
        while let Some((parameter, access)) = waiting.pop() {
            if accesses.entry(parameter).or_default().insert(access) {
                waiting
                    .extend(givers.get(&parameter).into_iter().flatten().map(|it| (*it, access)));
            }
        }
        Parameters { accesses, sources }
    }

    /// Whether `word` names a parameter of `function`.
    pub(super) fn has(&self, function: &Function, word: Option<Span>) -> bool {
        word.and_then(|word| named(function, self.sources.snippet(word))).is_some()
    }

    /// The orders that `function` itself gives to others, once for each access that they order,
    /// with the places of the calls.
    pub(super) fn arguments<'f>(&self, function: &'f Function) -> Vec<(Access, &'f Expr, Span)> {
        let own = arguments(function).filter(|(_, it, _)| passed_on(function, it).is_none());
        let uses = own.flat_map(|(taker, argument, call)| {
            let accesses = self.accesses.get(&taker).cloned().unwrap_or_default();
            accesses.into_iter().map(move |access| (access, argument, call))
        });
        uses.collect()
    }
}

fn named(function: &Function, name: &str) -> Option<usize> {
    function.variables[..function.parameters].iter().position(|it| it.name.as_deref() == Some(name))
}

/// Each argument of a call in `function`, between the parameter that takes it and the call.
fn arguments(function: &Function) -> impl Iterator<Item = (Parameter<'_>, &Expr, Span)> {
    let calls = function.body.descendants().filter_map(|expr| match &expr.kind {
        Kind::Do(Operation::Call(callee), operands, _) => Some((&**callee, operands, expr.span)),
        _ => None,
    });
    calls.flat_map(|(callee, operands, call)| {
        operands.iter().enumerate().map(move |(position, it)| ((callee, position), it, call))
    })
}

/// The parameter of `function` whose value `argument` is.
fn passed_on(function: &Function, mut argument: &Expr) -> Option<usize> {
    while let Kind::Do(Operation::Convert { .. }, operands, _) = &argument.kind {
        argument = &operands[0];
    }
    let Kind::Variable(variable) = argument.kind else { return None };
    Some(variable.0 as usize).filter(|position| *position < function.parameters)
}
