//! Pieces of kernel code, and the text of a program that is made of them.

use palisade_kernel::gps::{self, Action, Code, Function, GpsOp, Operator};
use palisade_kernel::{Declaration, Integer, Op, Sort, Symbol, Term};
use palisade_syntax::print_declaration;

/// The program that runs `code` on the values of `scope`.
pub(super) fn running(scope: &[Term], code: &Term) -> Term {
    gps::program(&gps::scope(scope).unwrap(), code).unwrap()
}

pub(super) fn literal(number: usize) -> Term {
    Term::of(Code::Literal(Integer(number.into())), []).unwrap()
}

/// `assert(0)`.
pub(super) fn unreachable() -> Term {
    Term::of(Code::Do(Action::Assert), [&literal(0)]).unwrap()
}

/// `if operand == number { then } else { otherwise }`.
pub(super) fn if_equal(operand: &Term, number: usize, [then, otherwise]: [&Term; 2]) -> Term {
    let test = Term::of(Code::Operator(Operator::Eq), [operand, &literal(number)]).unwrap();
    Term::of(Code::If, [&test, then, otherwise]).unwrap()
}

/// The operand for `value`, which is a variable of `scope` or a number.
pub(super) fn operand(value: &Term, scope: &[Term]) -> Term {
    match scope.iter().rev().position(|variable| variable == value) {
        Some(index) => Term::of(Code::Local(index as u32), []).unwrap(),
        None => literal(value.as_int().unwrap().try_into().unwrap()),
    }
}

/// The code of `program`, which is one action on such values.
pub(super) fn statement(program: &Term, scope: &[Term]) -> Term {
    let (Op::Gps(GpsOp::Act(action)), values) = program.shape() else {
        panic!("{program:?} is no action")
    };
    let operands: Vec<Term> = values.iter().map(|value| operand(value, scope)).collect();
    Term::new(Code::Do(action.clone()).into(), operands).unwrap()
}

/// The function `name` as a script would declare it.
pub(super) fn function(name: &str, arity: usize, body: Term) -> String {
    let params = vec![Sort::Int; arity].into();
    let symbol = Symbol { name: name.into(), params, sort: Sort::Program };
    print_declaration(&Declaration::Function(Function { symbol, body }))
}
