//! The language of the paper's Fig. 3.
//!
//! An expression is a term of the logic under a [`LrgOp::Read`] for each program variable in it, so
//! a program variable is never a term, and no substitution can put one in or take one out. A
//! procedure is a defined command, and means its body.

use serde::{Deserialize, Serialize};

use super::LrgOp;
use super::op::at_least;
use crate::{Error, Name, Op, Result, Sort, Term};

/// A node of program text. A command faults if it lacks a variable or a cell that it uses.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Command {
    /// `skip`.
    Skip,
    /// `name = E`.
    Assign(Name),
    /// `name = [E]`.
    Load(Name),
    /// `[E] = E`.
    Store,
    /// `name = cons(E, …)`, at any positive address that has room.
    Cons(Name),
    /// `dispose(E)`.
    Dispose,
    /// `C; C`.
    Seq,
    /// `if B { C } else { C }`.
    If,
    /// `while B { C }`.
    While,
    /// `C || C`.
    Par,
    /// `atomic(B) { C }`, which waits for `B` and then runs `C` in one step.
    Atomic,
    /// `local name { C }`: `C` has a variable of its own by that name, which starts at 0.
    Local(Name),
    /// Takes the variable out of the state. It is how a proof leaves a `local`.
    Release(Name),
}

impl From<Command> for Op {
    fn from(command: Command) -> Op {
        Op::Lrg(LrgOp::Command(command))
    }
}

impl Command {
    pub(super) fn sort_of(&self, args: &[Term]) -> Option<Sort> {
        use Sort::{Expression, Guard};
        let sorts: Vec<Sort> = args.iter().map(|arg| as_code(arg.sort())).collect::<Option<_>>()?;
        let is_well_sorted = match self {
            Command::Skip | Command::Release(_) => sorts.is_empty(),
            Command::Local(_) => sorts == [Sort::Command],
            Command::Assign(_) | Command::Load(_) | Command::Dispose => sorts == [Expression],
            Command::Store => sorts == [Expression, Expression],
            Command::Cons(_) => !sorts.is_empty() && sorts.iter().all(|sort| *sort == Expression),
            Command::Seq | Command::Par => sorts == [Sort::Command, Sort::Command],
            Command::If => sorts == [Guard, Sort::Command, Sort::Command],
            Command::While | Command::Atomic => sorts == [Guard, Sort::Command],
        };
        is_well_sorted.then_some(Sort::Command)
    }
}

/// What a term of this sort is in a program, if it can be in one.
pub(super) fn as_code(sort: &Sort) -> Option<Sort> {
    match sort {
        Sort::Int | Sort::Expression => Some(Sort::Expression),
        Sort::Bool | Sort::Guard => Some(Sort::Guard),
        Sort::Command => Some(Sort::Command),
        _ => None,
    }
}

/// The conjunct `var(name, value)` of `assertion`, and that value.
pub(super) fn variable<'a>(assertion: &'a Term, name: &Name) -> Result<(&'a Term, &'a Term)> {
    let found = assertion.only_conjunct(|conjunct| match conjunct.shape() {
        (Op::Lrg(LrgOp::Var(owned)), [value]) if owned == name => Some((conjunct, value)),
        _ => None,
    });
    found.ok_or_else(|| Error::UnownedVariable(name.to_string()))
}

/// The value of an expression or a guard in the states of `assertion`, which must own its variables.
pub fn evaluate(expression: &Term, assertion: &Term) -> Result<Term> {
    let mut rest = expression.clone();
    while let (Op::Lrg(LrgOp::Read(name)), [body]) = rest.shape() {
        rest = body.at(variable(assertion, name)?.1)?;
    }
    Ok(rest)
}

/// The assertion that `guard` has the truth value `value`: the paper's `B` or `¬B`.
pub fn guard_is(guard: &Term, value: bool) -> Result<Term> {
    with_variables(guard, |formula| if value { Ok(formula.clone()) } else { formula.negated() })
}

/// The assertion that the variables of `guard` are there: the paper's `B = B`.
pub fn is_defined(guard: &Term) -> Result<Term> {
    with_variables(guard, |_| Term::bool(true))
}

/// Turns each `Read(Bind v. E)` into `exists v. (var(name, v) ** true) && E`.
fn with_variables(guard: &Term, last: impl Fn(&Term) -> Result<Term>) -> Result<Term> {
    let (mut names, mut rest) = (Vec::new(), guard);
    while let (Op::Lrg(LrgOp::Read(name)), [binder]) = rest.shape() {
        names.push(name);
        rest = binder.args().first().ok_or(Error::Shape("a binder"))?;
    }
    names.into_iter().rev().try_fold(last(rest)?, |inner, name| {
        let owned = Term::of(LrgOp::Var(name.clone()), [&Term::innermost(Sort::Int)?])?;
        let body = Term::and([at_least(&owned)?, inner])?;
        Term::new(Op::Exists, [body.under_binder(name, Sort::Int)?])
    })
}
