//! The layout of the operators that every logic shares.

use num_bigint::{BigInt, Sign};
use palisade_kernel::{Binder, Name, Op, Sort, Term};

use super::conjuncts::in_reading_order;
use super::rational::operands;
use super::{Layout, Printer, print_sort};
use crate::ast::{Infix, Level};

impl Printer {
    pub(super) fn layout(&mut self, term: &Term) -> Layout {
        let notations = self.notations;
        if let Some(layout) = notations.iter().find_map(|logic| logic.term(self, term)) {
            return layout;
        }
        let text = |text: String| Layout::atom().text(text);
        match term.shape() {
            (Op::Variable(variable), _) => text(self.naming.variable(variable)),
            (Op::Bound(index, _), _) => match self.bound.iter().nth_back(*index as usize) {
                Some(name) => text(name.to_string()),
                None => text(format!("?{}", *index as usize - self.bound.len())),
            },
            (Op::Named(symbol), args) => Layout::application(self.naming.symbol(symbol), args),
            (Op::Bool(value), _) => text(value.to_string()),
            (Op::Int(number), _) => Layout::number(&number.0),
            (Op::Emp, _) => Layout::atom().text("emp"),
            (Op::Bind(binder), [body]) => self.map(binder, body),
            (Op::Forall, _) => self.quantified(term, "forall"),
            (Op::Exists, _) => self.quantified(term, "exists"),
            (Op::Each, [low, high, body]) => self.each(term, low, high, body),
            _ => operator(term),
        }
    }

    fn map(&mut self, binder: &Binder, body: &Term) -> Layout {
        let name = self.naming.fresh(&binder.hint);
        let head = match &binder.sort {
            Sort::Int => format!("map {name}. "),
            sort => format!("map {name}: {}. ", print_sort(sort)),
        };
        Layout::binder(head, &[name], body)
    }

    fn quantified(&mut self, term: &Term, word: &'static str) -> Layout {
        if let Some(address) = any_value_at(term) {
            let cell = Layout::atom().term(address, Level::Sum).text(" |-> _");
            return Layout::at(Level::Comparison).binding(&["_".into()], cell);
        }
        let (names, params, body) = self.open(term.op(), term);
        if names.is_empty() {
            return Layout::call(word, term.args());
        }
        Layout::binder(format!("{word} {params}. "), &names, body)
    }

    /// Names for the variables of the `quantifier`s around `term`, their list, and what is inside.
    pub(super) fn open<'a>(
        &mut self,
        quantifier: &Op,
        mut term: &'a Term,
    ) -> (Vec<Name>, String, &'a Term) {
        let (mut names, mut params) = (Vec::new(), Vec::new());
        while term.op() == quantifier
            && any_value_at(term).is_none()
            && let (Op::Bind(binder), [body]) = term.args()[0].shape()
        {
            let name = self.naming.fresh(&binder.hint);
            params.push(format!("{name}: {}", print_sort(&binder.sort)));
            names.push(name);
            term = body;
        }
        (names, params.join(", "), term)
    }

    fn each(&mut self, term: &Term, low: &Term, high: &Term, body: &Term) -> Layout {
        let (Op::Bind(binder), [body]) = body.shape() else {
            return Layout::call("each", term.args());
        };
        let name = self.naming.fresh(&binder.hint);
        let head = Layout::at(Level::Binder).text(format!("each {name} in "));
        let range = head.term(low, Level::Sum).text("..").term(high, Level::Sum);
        range.then(Layout::binder(". ".to_owned(), &[name], body))
    }
}

impl Layout {
    pub(crate) fn number(number: &BigInt) -> Layout {
        let level = if number.sign() == Sign::Minus { Level::Prefix } else { Level::Atom };
        Layout::at(level).text(number.to_string())
    }

    fn binder(head: String, names: &[Name], body: &Term) -> Layout {
        Layout::at(Level::Binder)
            .text(head)
            .binding(names, Layout::atom().term(body, Level::Binder))
    }
}

/// The address, still under its binder, if `term` is `address |-> _`.
fn any_value_at(term: &Term) -> Option<&Term> {
    let (Op::Exists, [function]) = term.shape() else { return None };
    let (Op::Bind(binder), [cell]) = function.shape() else { return None };
    let (Op::PointsTo, [address, value]) = cell.shape() else { return None };
    if binder.sort != Sort::Int || *value.op() != Op::Bound(0, Sort::Int) {
        return None;
    }
    // A large address, or one with binders, is printed in the long form rather than searched.
    let mut parts = address.subterms(|part| !part.is_closed());
    let is_free =
        parts.by_ref().take(32).all(|it| !matches!(it.op(), Op::Bound(0, _) | Op::Bind(_)));
    (is_free && parts.next().is_none()).then_some(address)
}

fn operator(term: &Term) -> Layout {
    match (term.op(), operands(term).as_slice()) {
        (Op::Rational, args) => Layout::call("rat", args),
        (Op::Not, [inner]) if *inner.op() == Op::Eq => Layout::infix(Infix::Ne, &operands(inner)),
        (Op::Not, [inner]) => Layout::at(Level::Prefix).text("!").term(inner, Level::Prefix),
        (Op::And, [there, back]) if is_converse(there, back) => {
            Layout::infix(Infix::Equivalent, there.args())
        }
        (Op::And, args) => Layout::infix(Infix::And, args),
        (Op::Or, args) => Layout::infix(Infix::Or, args),
        (Op::Implies, [premise, conclusion]) => Layout::at(Level::Implies)
            .term(premise, Level::Or)
            .text(" ==> ")
            .term(conclusion, Level::Implies),
        (Op::If, [test, then, otherwise]) => {
            let head =
                Layout::atom().text("if ").term(test, Level::Implies).text(" { ").whole(then);
            match otherwise.op() {
                Op::If => head.text(" } else ").whole(otherwise),
                _ => head.text(" } else { ").whole(otherwise).text(" }"),
            }
        }
        (Op::Eq, args) => Layout::infix(Infix::Eq, args),
        (Op::Lt, args) => Layout::infix(Infix::Lt, args),
        (Op::Le, args) => Layout::infix(Infix::Le, args),
        (Op::Add, [first, rest @ ..]) => {
            // A run of `+` is read as one sum, so a sum inside one keeps its brackets.
            let least = if *first.op() == Op::Add { Level::Product } else { Level::Sum };
            Layout::at(Level::Sum)
                .term(first, least)
                .text(" + ")
                .then(Layout::infix(Infix::Add, rest))
        }
        (Op::Sub, [zero, inner])
            if zero.as_int() == Some(&BigInt::ZERO) && inner.as_int().is_none() =>
        {
            Layout::at(Level::Prefix).text("-").term(inner, Level::Atom)
        }
        (Op::Sub, [left, right]) => Layout::leftwards(Infix::Sub, left, right),
        (Op::Mul, [left, right]) => Layout::leftwards(Infix::Mul, left, right),
        (Op::Div, [left, right]) => Layout::leftwards(Infix::Div, left, right),
        (Op::Rem, [left, right]) => Layout::leftwards(Infix::Rem, left, right),
        (Op::BitAnd, [left, right]) => Layout::bitwise(Infix::BitAnd, left, right),
        (Op::BitOr, [left, right]) => Layout::bitwise(Infix::BitOr, left, right),
        (Op::BitXor, [left, right]) => Layout::bitwise(Infix::BitXor, left, right),
        (Op::ShiftLeft, [left, right]) => Layout::bitwise(Infix::ShiftLeft, left, right),
        (Op::ShiftRight, [left, right]) => Layout::bitwise(Infix::ShiftRight, left, right),
        (Op::Min, args) => Layout::list("min", args),
        (Op::Max, args) => Layout::list("max", args),
        (Op::Tuple, [only]) => Layout::atom().text("(").whole(only).text(",)"),
        (Op::Tuple, args) => Layout::list("", args),
        (Op::Field(index), [tuple]) => {
            Layout::atom().term(tuple, Level::Atom).text(format!(".{index}"))
        }
        (Op::Apply, [map, key]) => {
            Layout::atom().term(map, Level::Atom).text("[").whole(key).text("]")
        }
        (Op::Star, _) => Layout::infix(Infix::Star, in_reading_order(term)),
        (Op::PointsTo, args) => Layout::infix(Infix::PointsTo, args),
        (Op::Entails, args) => Layout::infix(Infix::Entails, args),
        (op, args) => Layout::call(super::quoted(&format!("{op:?}")), args),
    }
}

fn is_converse(there: &Term, back: &Term) -> bool {
    matches!(
        (there.shape(), back.shape()),
        ((Op::Entails, [a, b]), (Op::Entails, [c, d])) if a == d && b == c
    )
}
