//! The programming language.
//!
//! Code holds no term of the logic, so no proof can write into a program. Values reach it through
//! a scope, which also makes entering a `let` cost the same however long its body is.

use serde::{Deserialize, Serialize};

use super::GpsOp;
use crate::declaration::ensure_signature;
use crate::term::sorting::{accepts, all_fit};
use crate::{Error, Integer, Op, Result, Sort, Symbol, Term};

/// A C11 memory order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Order {
    /// `na`.
    NonAtomic,
    /// `rlx`.
    Relaxed,
    /// `acq`.
    Acquire,
    /// `rel`.
    Release,
    /// `acq_rel`.
    AcquireRelease,
    /// `sc`.
    Sequential,
}

impl Order {
    /// Whether a read or a fence with this order acquires.
    pub fn acquires(self) -> bool {
        matches!(self, Order::Acquire | Order::AcquireRelease | Order::Sequential)
    }

    /// Whether a write or a fence with this order releases.
    pub fn releases(self) -> bool {
        matches!(self, Order::Release | Order::AcquireRelease | Order::Sequential)
    }
}

/// What a program can do with values. Those that have nothing else to give, give 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Action {
    /// `alloc(size)`.
    Alloc,
    /// `load(address)`.
    Load(Order),
    /// `store(address, value)`.
    Store(Order),
    /// `cas(address, expected, new)`, with its orders on success and on failure. Gives 1 or 0.
    Cas(Order, Order),
    /// `fetch_add(address, amount)`, wrapping at a word of so many bits, if any. Gives the old value.
    FetchAdd(Order, Option<u8>),
    /// `swap(address, value)`. Gives the old value.
    Swap(Order),
    /// A fence.
    Fence(Order),
    /// `a % b`, which is a fault when `b` is 0.
    Remainder,
    /// `assert(value)`, which is a fault when the value is 0.
    Assert,
    /// A call of a declared function.
    Call(Symbol),
    /// `free(address)`.
    Free,
    /// Gives any value.
    Any,
    /// As `Cas`, but gives the value that it read.
    CompareExchange(Order, Order),
    /// As `Cas`, but may fail although it reads the expected value.
    WeakCas(Order, Order),
    /// An update to `old OPERATOR operand`, of an address and that operand. Gives the old value.
    Fetch(Operator, Order),
}

impl Action {
    /// How many operands the action takes.
    pub fn arity(&self) -> usize {
        match self {
            Action::Fence(_) | Action::Any => 0,
            Action::Alloc | Action::Load(_) | Action::Assert | Action::Free => 1,
            Action::Store(_) | Action::FetchAdd(..) | Action::Swap(_) | Action::Remainder => 2,
            Action::Fetch(..) => 2,
            Action::Cas(..) | Action::CompareExchange(..) | Action::WeakCas(..) => 3,
            Action::Call(function) => function.params.len(),
        }
    }
}

/// An operator that cannot fail. Tests give 1 or 0, and take any value but 0 as true.
///
/// Each means what it does in a term, so a program that divides or shifts first asserts that it may.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is named for its symbol")]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Eq,
    Lt,
    Le,
    Not,
    And,
    Or,
    Div,
    Rem,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
}

/// A node of program text.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Code {
    /// An operand: a number.
    Literal(Integer),
    /// An operand: a variable, by how many newer ones are in scope.
    Local(u32),
    /// An operand: an operator on operands.
    Operator(Operator),
    /// An action on operands.
    Do(Action),
    /// Runs the first argument, then the second with the first's value as a new variable.
    Let,
    /// Runs the first argument, then the second.
    Seq,
    /// Tests an operand, and runs the second argument or, on 0, the third.
    If,
    /// Runs its argument until that gives a value other than 0, and gives that value.
    Repeat,
    /// Starts its argument as a thread, and gives 0.
    Fork,
}

impl From<Code> for Op {
    fn from(code: Code) -> Op {
        Op::Gps(GpsOp::Code(code))
    }
}

impl Code {
    pub(super) fn sort_of(&self, args: &[Term]) -> Option<Sort> {
        let operands = |count: usize| args.len() == count && all_fit(args, &Sort::Operand);
        match self {
            Code::Literal(_) | Code::Local(_) => operands(0).then_some(Sort::Operand),
            Code::Operator(Operator::Not) => operands(1).then_some(Sort::Operand),
            Code::Operator(_) => operands(2).then_some(Sort::Operand),
            Code::Do(action) => operands(action.arity()).then_some(Sort::Code),
            Code::Let | Code::Seq => accepts(&[Sort::Code, Sort::Code], args).then_some(Sort::Code),
            Code::If => {
                accepts(&[Sort::Operand, Sort::Code, Sort::Code], args).then_some(Sort::Code)
            }
            Code::Repeat | Code::Fork => accepts(&[Sort::Code], args).then_some(Sort::Code),
        }
    }
}

/// A function that programs can call. It may call any other, and itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Function<T = Term> {
    /// From integers to `Program`.
    pub symbol: Symbol,
    /// Code, with the parameters in scope and the last of them newest.
    pub body: T,
}

impl Function {
    pub(crate) fn obligations(&self) -> Result<Vec<Term>> {
        let is_function = self.symbol.sort == Sort::Program
            && self.symbol.params.iter().all(|sort| *sort == Sort::Int);
        ensure_signature(is_function && self.body.sort().fits(&Sort::Code), &self.symbol)?;
        Ok(Vec::new())
    }
}

/// The scope that has `values`, the last of them newest.
pub fn scope(values: &[Term]) -> Result<Term> {
    values.iter().try_fold(Term::of(GpsOp::Scope, [])?, |older, value| {
        Term::of(GpsOp::Scope, [&older, value])
    })
}

/// The program that runs `code` in `scope`, with the operands at its head evaluated.
pub fn program(scope: &Term, code: &Term) -> Result<Term> {
    match code.shape() {
        _ if *code.sort() == Sort::Operand => {
            Term::new(GpsOp::Return.into(), [value(scope, code)?])
        }
        (Op::Gps(GpsOp::Code(Code::Do(action))), operands) => {
            let values =
                operands.iter().map(|operand| value(scope, operand)).collect::<Result<Vec<_>>>()?;
            Term::new(GpsOp::Act(action.clone()).into(), values)
        }
        _ => Term::of(GpsOp::Run, [scope, code]),
    }
}

/// The formula that a program takes `value` to be true.
pub fn truth(value: &Term) -> Result<Term> {
    match value.shape() {
        (Op::If, [test, ..]) if *value == flag(test)? => Ok(test.clone()),
        _ => value.equals(&Term::int(0)?)?.negated(),
    }
}

pub(super) fn flag(test: &Term) -> Result<Term> {
    Term::of(Op::If, [test, &Term::int(1)?, &Term::int(0)?])
}

pub(super) fn value(scope: &Term, operand: &Term) -> Result<Term> {
    operand.fold(
        |_, _| Ok(None),
        |node, values| match node.op() {
            Op::Gps(GpsOp::Code(Code::Literal(number))) => Term::int(number.0.clone()),
            Op::Gps(GpsOp::Code(Code::Local(index))) => {
                let scopes = std::iter::successors(Some(scope), |scope| scope.args().first());
                scopes
                    .filter_map(|scope| scope.args().get(1))
                    .nth(*index as usize)
                    .cloned()
                    .ok_or(Error::UnboundLocal)
            }
            Op::Gps(GpsOp::Code(Code::Operator(operator))) => operate(*operator, values),
            _ => Err(Error::Shape("an operand")),
        },
    )
}

pub(super) fn operate(operator: Operator, values: Vec<Term>) -> Result<Term> {
    let truths = || values.iter().map(truth).collect::<Result<Vec<_>>>();
    match operator {
        Operator::Add => Term::new(Op::Add, values),
        Operator::Sub => Term::new(Op::Sub, values),
        Operator::Mul => Term::new(Op::Mul, values),
        Operator::Div => Term::new(Op::Div, values),
        Operator::Rem => Term::new(Op::Rem, values),
        Operator::BitAnd => Term::new(Op::BitAnd, values),
        Operator::BitOr => Term::new(Op::BitOr, values),
        Operator::BitXor => Term::new(Op::BitXor, values),
        Operator::ShiftLeft => Term::new(Op::ShiftLeft, values),
        Operator::ShiftRight => Term::new(Op::ShiftRight, values),
        Operator::Eq => flag(&Term::new(Op::Eq, values)?),
        Operator::Lt => flag(&Term::new(Op::Lt, values)?),
        Operator::Le => flag(&Term::new(Op::Le, values)?),
        Operator::Not => flag(&Term::and(truths()?)?.negated()?),
        Operator::And => flag(&Term::new(Op::And, truths()?)?),
        Operator::Or => flag(&Term::new(Op::Or, truths()?)?),
    }
}
