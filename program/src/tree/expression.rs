//! Expressions: variables and control. All else is an [`Operation`] on the values of operands.

use std::rc::Rc;

use num_bigint::BigInt;
use palisade_source::{Diagnostic, Span};

use super::{Binary, LabelId, Operation, Scalar, VariableId};

/// An expression, and where it is written.
#[derive(Debug)]
pub struct Expr {
    /// The place.
    pub span: Span,
    /// What it does.
    pub kind: Kind,
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum Kind {
    /// A constant.
    Number(BigInt),
    /// The value of a variable.
    Variable(VariableId),
    /// Gives a variable a new value.
    Assign(VariableId, Box<Expr>),
    /// Computes the operands, and then does the operation.
    Do(Operation, Vec<Expr>, Sequencing),
    /// Gives 1 or 0, and computes the second operand only if it must.
    Logical(Connective, Box<[Expr; 2]>),
    /// Statements, and then the expression that gives the value.
    Block(Vec<Statement>, Box<Expr>),
    /// A test, the branch for any value but 0, and the branch for 0.
    If(Box<[Expr; 3]>),
    /// A loop.
    Loop(Box<Loop>),
    /// Runs its body, which an [`Exit`](Kind::Exit) may end early. A `break` exits from one around
    /// a loop, a `continue` from one around its body, and a `return` from one around a function's.
    Labelled(LabelId, Box<Expr>),
    /// Ends the enclosing expression of this label, which then has this value.
    Exit(LabelId, Box<Expr>),
    /// Jumps to a [`Statement::Label`].
    Goto(LabelId),
    /// Starts a thread that nobody waits for. It neither assigns to its parent's variables nor
    /// jumps to its parent's labels.
    Fork(Box<Expr>),
    /// As [`Fork`](Kind::Fork), but gives a handle for [`Operation::Join`].
    Spawn(Box<Expr>),
    /// What the front end cannot translate. It is an error only in a function that is reached.
    Refused(Rc<Diagnostic>),
}

/// In what order the operands of an operation are computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequencing {
    /// One after another.
    LeftToRight,
    /// In any order, as in C.
    Unsequenced,
}

/// `&&` or `||`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    /// `&&`
    And,
    /// `||`
    Or,
}

/// A part of a block.
#[derive(Clone, Debug)]
pub enum Statement {
    /// Declares a register with its first value, for the rest of the block.
    Let(VariableId, Expr, Span),
    /// Declares a variable with no value yet, for the rest of the block. An object in memory is
    /// made here.
    Declare(VariableId),
    /// An expression whose value is dropped.
    Do(Expr),
    /// Where a [`Kind::Goto`] lands.
    Label(LabelId, Span),
}

/// A body that runs again and again.
#[derive(Clone, Debug)]
pub struct Loop {
    /// How often.
    pub turns: Turns,
    /// One turn.
    pub body: Expr,
}

/// When a loop ends, unless it is left by a jump.
#[derive(Clone, Debug)]
pub enum Turns {
    /// When its body gives a value other than 0, which the loop then gives.
    Repeat,
    /// When this test, which comes before each turn, gives 0.
    While(Expr),
    /// After a turn for each value from the first bound up to the second, which is left out. The
    /// bounds are computed once, and the loop declares the variable.
    Range(VariableId, [Expr; 2]),
}

impl Kind {
    /// This, written at `span`.
    pub fn at(self, span: Span) -> Expr {
        Expr { span, kind: self }
    }
}

impl Expr {
    /// A constant.
    pub fn number(value: impl Into<BigInt>, span: Span) -> Expr {
        Kind::Number(value.into()).at(span)
    }

    /// `operation` on `operands`, which are computed from left to right.
    pub fn of(operation: Operation, operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
        Kind::Do(operation, operands.into(), Sequencing::LeftToRight).at(span)
    }

    /// `operator` on a script's integers.
    pub fn binary(operator: Binary, operands: [Expr; 2], span: Span) -> Expr {
        Expr::of(Operation::Binary(operator, Scalar::Integer), operands, span)
    }

    /// `repeat { body }`
    pub fn repeat(body: Expr, span: Span) -> Expr {
        Kind::Loop(Box::new(Loop { turns: Turns::Repeat, body })).at(span)
    }

    /// `{ statements; last }`
    pub fn block(statements: impl Into<Vec<Statement>>, last: Expr, span: Span) -> Expr {
        Kind::Block(statements.into(), Box::new(last)).at(span)
    }

    /// `if test { then } else { otherwise }`
    pub fn branch(test: Expr, then: Expr, otherwise: Expr, span: Span) -> Expr {
        Kind::If(Box::new([test, then, otherwise])).at(span)
    }

    /// The constant that this is.
    pub fn as_number(&self) -> Option<&BigInt> {
        if let Kind::Number(number) = &self.kind { Some(number) } else { None }
    }

    /// Takes this expression, and leaves 0 in its place.
    pub fn take(&mut self) -> Expr {
        std::mem::replace(&mut self.kind, Kind::Number(BigInt::ZERO)).at(self.span)
    }

    /// What it does, by value.
    pub fn into_kind(mut self) -> Kind {
        std::mem::replace(&mut self.kind, Kind::Number(BigInt::ZERO))
    }

    /// The expressions directly inside, in the order of the text.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Number(_) | Kind::Variable(_) | Kind::Goto(_) | Kind::Refused(_) => Vec::new(),
            Kind::Assign(_, inner)
            | Kind::Labelled(_, inner)
            | Kind::Exit(_, inner)
            | Kind::Fork(inner)
            | Kind::Spawn(inner) => vec![inner],
            Kind::Do(_, operands, _) => operands.iter().collect(),
            Kind::Logical(_, operands) => operands.iter().collect(),
            Kind::If(parts) => parts.iter().collect(),
            Kind::Block(statements, last) => {
                statements.iter().filter_map(Statement::value).chain([&**last]).collect()
            }
            Kind::Loop(inner) => match &**inner {
                Loop { turns: Turns::Repeat, body } => vec![body],
                Loop { turns: Turns::While(test), body } => vec![test, body],
                Loop { turns: Turns::Range(_, [low, high]), body } => vec![low, high, body],
            },
        }
    }

    /// As [`Expr::children`], to change them.
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            Kind::Number(_) | Kind::Variable(_) | Kind::Goto(_) | Kind::Refused(_) => Vec::new(),
            Kind::Assign(_, inner)
            | Kind::Labelled(_, inner)
            | Kind::Exit(_, inner)
            | Kind::Fork(inner)
            | Kind::Spawn(inner) => vec![inner],
            Kind::Do(_, operands, _) => operands.iter_mut().collect(),
            Kind::Logical(_, operands) => operands.iter_mut().collect(),
            Kind::If(parts) => parts.iter_mut().collect(),
            Kind::Block(statements, last) => statements
                .iter_mut()
                .filter_map(Statement::value_mut)
                .chain([&mut **last])
                .collect(),
            Kind::Loop(inner) => match &mut **inner {
                Loop { turns: Turns::Repeat, body } => vec![body],
                Loop { turns: Turns::While(test), body } => vec![test, body],
                Loop { turns: Turns::Range(_, [low, high]), body } => vec![low, high, body],
            },
        }
    }

    /// This expression and all that are inside it, each before its children.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// Lets `change` at this expression and all that are inside it, each after its children.
    pub fn rewrite(&mut self, change: &mut impl FnMut(&mut Expr)) {
        for child in self.children_mut() {
            deeper(|| child.rewrite(change));
        }
        change(self);
    }
}

impl Statement {
    /// The expression that it computes.
    pub fn value(&self) -> Option<&Expr> {
        match self {
            Statement::Let(_, value, _) | Statement::Do(value) => Some(value),
            Statement::Declare(_) | Statement::Label(..) => None,
        }
    }

    pub(crate) fn value_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Statement::Let(_, value, _) | Statement::Do(value) => Some(value),
            Statement::Declare(_) | Statement::Label(..) => None,
        }
    }
}

/// Runs one level of a recursion over a tree, on a new stack if this one is nearly full. A sum of
/// many terms, or a long chain of `else if`, is as deep as it is long.
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 4 << 20, level)
}

impl Clone for Expr {
    fn clone(&self) -> Expr {
        deeper(|| self.kind.clone()).at(self.span)
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Number(_) | Kind::Variable(_)) {
            deeper(|| self.kind = Kind::Number(BigInt::ZERO));
        }
    }
}
