//! Replaces `return`, `break` and `continue` by branches.

use std::collections::{BTreeMap, BTreeSet};

use palisade_source::Span;

use crate::tree::{Binary, Expr, Function, Kind, LabelId, Statement, VariableId, deeper};

/// What follows an exit that is taken on one branch moves into the other:
/// ```text
/// if c { return a }; b    ⇒  if c { a } else { b }
/// ```
/// Any other statement with an exit inside gives a number that tells how it ended, and leaves its
/// value in a variable:
/// ```text
/// repeat { … return a … }; b
///     ⇒  let v = 0; let how = repeat { … v = a; 2 … }; if how == 1 { b } else { v }
/// ```
pub fn exits(function: &mut Function) {
    let mut body = function.body.take();
    Rewriter { function }.inside(&mut body);
    function.body = body;
}

/// What the rewritten expression does with a value that it ends with.
#[derive(Clone)]
enum Outcome {
    /// It gives the value.
    Value,
    /// It keeps the value in this variable, if there is one, and gives this expression.
    Then(Option<VariableId>, Expr),
    /// The value ends a turn of a `repeat`: it gives 0 for 0, and any other has this outcome.
    Turn(Box<Outcome>),
}

/// The outcome of reaching the end, and that of an exit to each label around.
#[derive(Clone)]
struct Outcomes {
    end: Outcome,
    exits: BTreeMap<LabelId, Outcome>,
}

impl Outcomes {
    fn ending(&self, end: Outcome) -> Outcomes {
        Outcomes { end, exits: self.exits.clone() }
    }
}

struct Rewriter<'a> {
    function: &'a mut Function,
}

impl Rewriter<'_> {
    /// Rewrites an expression that no exit leaves.
    fn inside(&mut self, expr: &mut Expr) {
        if let Kind::Labelled(..) = expr.kind {
            *expr =
                self.last(expr.take(), &Outcomes { end: Outcome::Value, exits: BTreeMap::new() });
        } else {
            expr.children_mut().into_iter().for_each(|child| deeper(|| self.inside(child)));
        }
    }

    /// Rewrites an expression after which only one of `outcomes` is left to do.
    fn last(&mut self, expr: Expr, outcomes: &Outcomes) -> Expr {
        let span = expr.span;
        deeper(|| match expr.into_kind() {
            Kind::Exit(label, mut value) => {
                self.inside(&mut value);
                self.give(*value, &outcomes.exits[&label])
            }
            Kind::Labelled(label, body) => {
                let mut inner = outcomes.clone();
                inner.exits.insert(label, outcomes.end.clone());
                self.last(*body, &inner)
            }
            Kind::If(parts) => {
                let [mut test, then, otherwise] = *parts;
                self.inside(&mut test);
                Expr::branch(test, self.last(then, outcomes), self.last(otherwise, outcomes), span)
            }
            Kind::Block(statements, last) => {
                self.block(statements.into_iter(), *last, outcomes, span)
            }
            Kind::Loop(inner) if escapes(&inner.body).next().is_some() => {
                let exits = escapes(&inner.body).map(|(label, _)| &outcomes.exits[&label]);
                if exits.chain([&outcomes.end]).all(stops_a_loop) {
                    let turn = outcomes.ending(Outcome::Turn(Box::new(outcomes.end.clone())));
                    return Expr::repeat(self.last(inner.body, &turn), span);
                }
                let whole = Kind::Loop(inner).at(span);
                if let Outcome::Then(None, next) = &outcomes.end {
                    return self.dispatch(Statement::Do(whole), next.clone(), outcomes);
                }
                let value = self.function.temporary(span);
                let rest = self.give(value.at(span), &outcomes.end);
                self.dispatch(Statement::Let(value, whole, span), rest, outcomes)
            }
            kind => {
                let mut value = kind.at(span);
                self.inside(&mut value);
                self.give(value, &outcomes.end)
            }
        })
    }

    fn block(
        &mut self,
        mut statements: std::vec::IntoIter<Statement>,
        last: Expr,
        outcomes: &Outcomes,
        span: Span,
    ) -> Expr {
        let mut before = Vec::new();
        while let Some(mut statement) = statements.next() {
            match statement.value_mut() {
                Some(value) if escapes(value).next().is_some() => {
                    let rest = deeper(|| self.leaving(statement, statements, last, outcomes, span));
                    return Expr::block(before, rest, span);
                }
                Some(value) => self.inside(value),
                None => {}
            }
            before.push(statement);
        }
        Expr::block(before, self.last(last, outcomes), span)
    }

    /// Rewrites the part of a block that starts with a statement which an exit may leave.
    fn leaving(
        &mut self,
        mut first: Statement,
        rest: std::vec::IntoIter<Statement>,
        last: Expr,
        outcomes: &Outcomes,
        span: Span,
    ) -> Expr {
        let is_dropped = matches!(first, Statement::Do(_));
        let Some(value) = first.value_mut() else { return last };
        if let Kind::Block(statements, only) = &mut value.kind
            && statements.is_empty()
        {
            *value = only.take();
        }
        let place = value.span;
        if always_exits(value) {
            return self.last(value.take(), outcomes);
        }
        if is_dropped && rest.len() == 0 && last.as_number().is_some() {
            let end = Outcome::Then(None, self.give(last, &outcomes.end));
            return self.last(value.take(), &outcomes.ending(end));
        }
        if let Kind::If(parts) = &value.kind
            && let Some(staying) = [1, 2].into_iter().find(|side| always_exits(&parts[3 - side]))
        {
            let mut parts: Vec<Expr> = value.children_mut().into_iter().map(Expr::take).collect();
            *value = parts[staying].take();
            let is_idle = is_dropped && value.as_number().is_some();
            let statements: Vec<_> = (!is_idle).then_some(first).into_iter().chain(rest).collect();
            parts[staying] = Expr::block(statements, last, span);
            let whole = Expr::branch(parts[0].take(), parts[1].take(), parts[2].take(), place);
            return self.last(whole, outcomes);
        }
        let rest = self.block(rest, last, outcomes, span);
        self.dispatch(first, rest, outcomes)
    }

    /// Runs `first` for a number that tells how it ended: 1 to go on to `rest`, which has been
    /// rewritten, and a higher one for each label that it may exit to.
    fn dispatch(&mut self, mut first: Statement, mut rest: Expr, outcomes: &Outcomes) -> Expr {
        let Some(value) = first.value_mut().map(Expr::take) else { return rest };
        let (span, number) = (value.span, |code: usize| Expr::number(code, value.span));
        let mut has_value: BTreeMap<LabelId, bool> = BTreeMap::new();
        for (label, given) in escapes(&value) {
            *has_value.entry(label).or_default() |= given.as_number() != Some(&0.into());
        }
        let is_bound = matches!(first, Statement::Let(..));
        let kept =
            (is_bound || has_value.values().any(|it| *it)).then(|| self.function.temporary(span));
        if let (Statement::Let(variable, _, place), Some(kept)) = (first, kept) {
            rest = Expr::block([Statement::Let(variable, kept.at(span), place)], rest, span);
        }
        let end = Outcome::Then(kept.filter(|_| is_bound), number(1));
        let (mut codes, mut arms) = (Outcomes { end, exits: BTreeMap::new() }, vec![rest]);
        for (label, has_value) in has_value {
            let kept = kept.filter(|_| has_value);
            arms.push(self.give(kept.map_or(number(0), |it| it.at(span)), &outcomes.exits[&label]));
            codes.exits.insert(label, Outcome::Then(kept, number(arms.len())));
        }
        let (number, how) = (|code: usize| Expr::number(code, span), self.function.temporary(span));
        let choice = arms.into_iter().enumerate().rev().reduce(|(_, otherwise), (at, arm)| {
            let test = Expr::binary(Binary::Equal, [how.at(span), number(at + 1)], span);
            let is_same = arm.as_number().is_some() && arm.as_number() == otherwise.as_number();
            (at, if is_same { arm } else { Expr::branch(test, arm, otherwise, span) })
        });
        let declared = kept.map(|kept| Statement::Let(kept, number(0), span));
        let run = Statement::Let(how, self.last(value, &codes), span);
        let statements: Vec<_> = declared.into_iter().chain([run]).collect();
        Expr::block(statements, choice.map_or(number(0), |(_, choice)| choice), span)
    }

    /// Computes `value`, which has no exits, and has `outcome`.
    fn give(&mut self, value: Expr, outcome: &Outcome) -> Expr {
        let span = value.span;
        match (outcome, value.as_number()) {
            (Outcome::Value, _) => value,
            (Outcome::Then(None, next), Some(_)) => next.clone(),
            (Outcome::Then(None, next), None) => {
                Expr::block([Statement::Do(value)], next.clone(), span)
            }
            (Outcome::Then(Some(kept), next), _) => {
                let keep = Kind::Assign(*kept, Box::new(value)).at(span);
                Expr::block([Statement::Do(keep)], next.clone(), span)
            }
            (Outcome::Turn(_), Some(number)) if *number == 0.into() => value,
            (Outcome::Turn(done), Some(_)) => self.give(value, done),
            (Outcome::Turn(done), None) => {
                let given = self.function.temporary(span);
                let done = self.give(given.at(span), done);
                let choice = Expr::branch(given.at(span), done, Expr::number(0, span), span);
                Expr::block([Statement::Let(given, value, span)], choice, span)
            }
        }
    }
}

/// The exits that leave `expr`, each with its value.
fn escapes(expr: &Expr) -> impl Iterator<Item = (LabelId, &Expr)> {
    let mut own = BTreeSet::new();
    expr.descendants().filter_map(move |inner| match &inner.kind {
        Kind::Labelled(label, _) => {
            own.insert(*label);
            None
        }
        Kind::Exit(label, value) if !own.contains(label) => Some((*label, &**value)),
        _ => None,
    })
}

/// Whether it is plain that `expr` never reaches its end.
fn always_exits(expr: &Expr) -> bool {
    match &expr.kind {
        Kind::Exit(..) => true,
        Kind::Block(..) => expr.children().into_iter().any(|part| deeper(|| always_exits(part))),
        Kind::If(parts) => always_exits(&parts[1]) && deeper(|| always_exits(&parts[2])),
        _ => false,
    }
}

/// Whether `outcome` gives a number other than 0, so that it can end a `repeat` from inside.
fn stops_a_loop(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Then(_, next) if next.as_number().is_some_and(|it| *it != 0.into()))
}
