//! The layout of programs, with the values of their scopes filled in.
//!
//! A sequence of statements has the loosest level, and needs braces to stand inside a statement.

use num_bigint::Sign;
use palisade_kernel::gps::{Action, ActionView, Code, GpsOp, Operator};
use palisade_kernel::{Op, Sort, Symbol, Term};

use crate::ast::{Infix, Level};
use crate::gps::action::{ACTIONS, order_name};
use crate::print::{Layout, Piece, Printer, Slot, quoted, spelt};

/// `code` on the values of `scope`.
pub(super) fn run(scope: &Term, code: &Term) -> Layout {
    let scopes = std::iter::successors(Some(scope), |scope| scope.args().first());
    let values: Vec<&Term> = scopes.filter_map(|scope| scope.args().get(1)).collect();
    let slots = values.iter().rev().map(|value| Piece::Push(Slot::Value((*value).clone())));
    slots.fold(Layout::at(Level::Claim), Layout::piece).whole(code).piece(Piece::Pop(values.len()))
}

pub(super) fn code(printer: &mut Printer, code: &Code, args: &[Term]) -> Layout {
    match (code, args) {
        (Code::Literal(number), _) => Layout::number(&number.0),
        (Code::Local(index), _) => match printer.slots.iter().nth_back(*index as usize) {
            Some(Slot::Name(name)) => Layout::atom().text(name.to_string()),
            Some(Slot::Value(value)) => self::value(value, Level::Atom),
            None => Layout::atom().text(format!("?{}", *index as usize - printer.slots.len())),
        },
        (Code::Operator(operator), [_, right])
            if may_fault(&Code::Operator(*operator).into(), right) =>
        {
            Layout::atom().text("#(").then(operation(*operator, args)).text(")")
        }
        (Code::Operator(operator), _) => operation(*operator, args),
        (Code::Do(done), _) => action(done, args),
        (Code::Let, [head, rest]) => {
            let name = printer.naming.fresh("v");
            let first =
                Layout::at(Level::Claim).text(format!("let {name} = ")).then(statement(head));
            first.text("; ").piece(Piece::Push(Slot::Name(name))).whole(rest).piece(Piece::Pop(1))
        }
        (Code::Seq, [head, rest]) => {
            Layout::at(Level::Claim).then(statement(head)).text("; ").whole(rest)
        }
        (Code::If, [test, then, otherwise]) => {
            let head =
                Layout::atom().text("if ").whole(test).text(" ").then(block(then)).text(" else ");
            if *otherwise.op() == Code::If.into() {
                head.whole(otherwise)
            } else {
                head.then(block(otherwise))
            }
        }
        (Code::Repeat, [body]) => Layout::atom().text("repeat ").then(block(body)),
        (Code::Fork, [body]) => Layout::atom().text("fork ").then(block(body)),
        _ => Layout::call(quoted(&format!("{code:?}")), args),
    }
}

pub(super) fn block(code: &Term) -> Layout {
    Layout::atom().text("{ ").whole(code).text(" }")
}

fn statement(code: &Term) -> Layout {
    match code.op() {
        Op::Gps(GpsOp::Code(Code::Let | Code::Seq)) => block(code),
        _ => Layout::atom().whole(code),
    }
}

fn operation(operator: Operator, args: &[Term]) -> Layout {
    match (operator, args) {
        (Operator::Not, [inner]) if *inner.op() == Code::Operator(Operator::Eq).into() => {
            Layout::infix(Infix::Ne, inner.args())
        }
        (Operator::Not, [inner]) => Layout::at(Level::Prefix).text("!").term(inner, Level::Prefix),
        (Operator::Add, [left, right]) => Layout::leftwards(Infix::Add, left, right),
        (Operator::Sub, [left, right]) => Layout::leftwards(Infix::Sub, left, right),
        (Operator::Mul, [left, right]) => Layout::leftwards(Infix::Mul, left, right),
        (Operator::And, [left, right]) => Layout::leftwards(Infix::And, left, right),
        (Operator::Or, [left, right]) => Layout::leftwards(Infix::Or, left, right),
        (Operator::Div, [left, right]) => Layout::leftwards(Infix::Div, left, right),
        (Operator::Rem, [left, right]) => Layout::leftwards(Infix::Rem, left, right),
        (Operator::BitAnd, [left, right]) => Layout::bitwise(Infix::BitAnd, left, right),
        (Operator::BitOr, [left, right]) => Layout::bitwise(Infix::BitOr, left, right),
        (Operator::BitXor, [left, right]) => Layout::bitwise(Infix::BitXor, left, right),
        (Operator::ShiftLeft, [left, right]) => Layout::bitwise(Infix::ShiftLeft, left, right),
        (Operator::ShiftRight, [left, right]) => Layout::bitwise(Infix::ShiftRight, left, right),
        (Operator::Eq, _) => Layout::infix(Infix::Eq, args),
        (Operator::Lt, _) => Layout::infix(Infix::Lt, args),
        (Operator::Le, _) => Layout::infix(Infix::Le, args),
        _ => Layout::call(quoted(&format!("{operator:?}")), args),
    }
}

/// How many nodes of a value are searched for what could pass for code. A larger value is marked.
const SEARCHED: usize = 256;

/// `operand` where a program is being read. A term of the logic that could be taken for a call, or
/// for an operation that can fault, is marked `#(…)`.
pub(super) fn value(operand: &Term, least: Level) -> Layout {
    // A division beside a field or a key is plainly a term, and is left as it is written.
    let is_logical = |term: &Term| matches!(term.op(), Op::Field(_) | Op::Apply);
    let is_no_program = operand.subterms(|_| true).take(SEARCHED).any(is_logical);
    let passes_for_code = |term: &Term| match term.shape() {
        (Op::Named(symbol), args) => !args.is_empty() || is_statement(&symbol.name),
        (op, [_, right]) => {
            may_fault(op, right) && !(is_no_program && *op == Op::Div && right.as_int().is_none())
        }
        _ => false,
    };
    let mut parts = operand.subterms(|_| true);
    let is_term = *operand.sort() == Sort::Int;
    if is_term && (parts.by_ref().take(SEARCHED).any(passes_for_code) || parts.next().is_some()) {
        Layout::atom().text("#(").whole(operand).text(")")
    } else {
        Layout::at(least).term(operand, least)
    }
}

/// Whether `name` alone is a statement.
fn is_statement(name: &str) -> bool {
    matches!(name, "return" | "break" | "continue")
}

/// Whether `op`, which is total, is written like an operation that could fault on `right`.
fn may_fault(op: &Op, right: &Term) -> bool {
    let sign = match right.op() {
        Op::Int(number) | Op::Gps(GpsOp::Code(Code::Literal(number))) => Some(number.0.sign()),
        _ => None,
    };
    match op {
        Op::Div | Op::Rem | Op::Gps(GpsOp::Code(Code::Operator(Operator::Div | Operator::Rem))) => {
            sign.is_none_or(|sign| sign == Sign::NoSign)
        }
        Op::ShiftLeft
        | Op::ShiftRight
        | Op::Gps(GpsOp::Code(Code::Operator(Operator::ShiftLeft | Operator::ShiftRight))) => {
            sign.is_none_or(|sign| sign == Sign::Minus)
        }
        _ => false,
    }
}

fn listed(operands: &[Term]) -> Layout {
    operands.iter().enumerate().fold(Layout::atom(), |layout, (index, operand)| {
        layout.text(if index == 0 { "" } else { ", " }).then(value(operand, Level::Claim))
    })
}

/// `action` on `operands`, which are code or values.
pub(super) fn action(action: &Action, operands: &[Term]) -> Layout {
    let is_one = |amount: &Term| match amount.op() {
        Op::Int(number) | Op::Gps(GpsOp::Code(Code::Literal(number))) => number.0 == 1.into(),
        _ => false,
    };
    let (name, operands, orders) = match (action.view(), operands) {
        (ActionView::Call(function), _) => {
            return Layout::atom()
                .text(function_name(function) + "(")
                .then(listed(operands))
                .text(")");
        }
        (ActionView::Remainder, [left, right]) => {
            let sign = Layout::at(Level::Product).then(value(left, Level::Product)).text(" % ");
            return sign.then(value(right, Level::Prefix));
        }
        (ActionView::Alloc, _) => ("alloc", operands, vec![]),
        (ActionView::Assert, _) => ("assert", operands, vec![]),
        (ActionView::Load(order), _) => ("load", operands, vec![order]),
        (ActionView::Store(order), _) => ("store", operands, vec![order]),
        (ActionView::Swap(order), _) => ("swap", operands, vec![order]),
        (ActionView::Fence(order), _) => ("fence", operands, vec![order]),
        (ActionView::Cas(success, failure), _) => ("cas", operands, vec![success, failure]),
        (ActionView::WeakCas(success, failure), _) => {
            ("cas_weak", operands, vec![success, failure])
        }
        (ActionView::CompareExchange(success, failure), _) => {
            ("compare_exchange", operands, vec![success, failure])
        }
        (ActionView::Fetch(Operator::Sub, order), _) => ("fetch_sub", operands, vec![order]),
        (ActionView::Fetch(Operator::BitAnd, order), _) => ("fetch_and", operands, vec![order]),
        (ActionView::Fetch(Operator::BitOr, order), _) => ("fetch_or", operands, vec![order]),
        (ActionView::Fetch(Operator::BitXor, order), _) => ("fetch_xor", operands, vec![order]),
        (ActionView::Free, _) => ("free", operands, vec![]),
        (ActionView::FetchAdd(order, _), [_, one]) if is_one(one) => {
            ("fai", &operands[..1], vec![order])
        }
        (ActionView::FetchAdd(order, _), _) => ("fetch_add", operands, vec![order]),
        (ActionView::Any | ActionView::Remainder | ActionView::Fetch(..), _) => {
            return Layout::call(quoted(&format!("{action:?}")), operands);
        }
    };
    let mut rest: Vec<String> =
        orders.into_iter().map(|order| order_name(*order).to_owned()).collect();
    if let Action::FetchAdd(_, Some(bits)) = action {
        rest.push(bits.to_string());
    }
    let comma = if operands.is_empty() || rest.is_empty() { "" } else { ", " };
    let head = Layout::atom().text(name).text("(").then(listed(operands));
    head.text(format!("{comma}{})", rest.join(", ")))
}

/// A function must not pass for something that is built in.
pub(super) fn function_name(function: &Symbol) -> String {
    let name = &*function.name;
    let is_builtin = ACTIONS.iter().any(|(builtin, ..)| *builtin == name)
        || matches!(name, "let" | "repeat" | "fork" | "while" | "min" | "max" | "return");
    if is_builtin { quoted(name) } else { spelt(name) }
}
