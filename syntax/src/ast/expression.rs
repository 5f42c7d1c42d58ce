//! Expressions and types. Lists and chains are flat, so depth is bounded by nesting alone.

use std::any::Any;
use std::rc::Rc;

use num_bigint::BigInt;
use palisade_kernel::{Name, Sort};
use palisade_source::Span;

/// The names that every logic applies like functions, and that no script can declare.
pub(crate) const BUILTINS: [&str; 3] = ["min", "max", "each"];

/// An expression whose names have not been resolved. [`Names`](crate::Names) makes it a term.
#[derive(Clone, Debug)]
pub struct Expr {
    /// Where it is written.
    pub span: Span,
    pub(crate) kind: ExprKind,
}

impl Expr {
    /// The name that this expression is.
    pub fn as_name(&self) -> Option<&str> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    /// The name and the arguments of `name(a, b)`. A bare name has no arguments.
    pub fn as_application(&self) -> Option<(&str, &[Expr])> {
        self.head().map(|(name, _, args)| (name, args))
    }

    /// The number that this expression is.
    pub fn as_number(&self) -> Option<&BigInt> {
        if let ExprKind::Number(number) = &self.kind { Some(number) } else { None }
    }

    /// The logic's own form that this expression is, if it is an `F`.
    pub(crate) fn form<F: Any>(&self) -> Option<&F> {
        if let ExprKind::Own(form) = &self.kind { form.downcast_ref() } else { None }
    }

    /// Whether this expression is `_`.
    pub(crate) fn is_wildcard(&self) -> bool {
        matches!(self.kind, ExprKind::Wildcard)
    }

    /// As [`Expr::as_application`], with the place of the name.
    pub(crate) fn head(&self) -> Option<(&str, Span, &[Expr])> {
        match &self.kind {
            ExprKind::Name(name) => Some((name, self.span, &[])),
            ExprKind::Apply(name, args) => Some((&name.text, name.span, args)),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum ExprKind {
    Name(Name),
    Number(BigInt),
    Bool(bool),
    Emp,
    Wildcard,
    Apply(Ident, Vec<Expr>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// An operand, and one or more operators of one level, each with its right operand.
    Chain(Box<Expr>, Vec<(Infix, Expr)>),
    /// The test and the branch of an `if` and of each `else if`, and the last `else`.
    If(Vec<(Expr, Expr)>, Option<Box<Expr>>),
    Tuple(Vec<Expr>),
    Field(Box<Expr>, u32),
    Index(Box<Expr>, Box<Expr>),
    Exists(Vec<Param>, Box<Expr>),
    Forall(Vec<Param>, Box<Expr>),
    Map(Param, Box<Expr>),
    /// The index, its two bounds and the body.
    Each(Ident, Box<[Expr; 3]>),
    /// A form that only one logic has, such as a triple. That logic alone knows its type.
    Own(Rc<dyn Any>),
}

impl ExprKind {
    /// The expression that is a logic's own `form`.
    pub(crate) fn own(form: impl Any) -> ExprKind {
        ExprKind::Own(Rc::new(form))
    }
}

/// A name where it is written.
#[derive(Clone, Debug)]
pub(crate) struct Ident {
    pub(crate) text: Name,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Infix {
    Entails,
    Moves,
    Equivalent,
    LeadsTo,
    Implies,
    Or,
    And,
    Star,
    PointsTo,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
}

/// How tightly an operator binds, from loosest to tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Claim,
    Binder,
    LeadsTo,
    Implies,
    Or,
    And,
    Star,
    Comparison,
    BitOr,
    BitXor,
    BitAnd,
    Shift,
    Sum,
    Product,
    Prefix,
    Atom,
}

impl Level {
    /// The level of the operands of an operator at this level.
    pub(crate) fn tighter(self) -> Level {
        match self {
            Level::Claim => Level::Binder,
            Level::Binder => Level::LeadsTo,
            Level::LeadsTo => Level::Implies,
            Level::Implies => Level::Or,
            Level::Or => Level::And,
            Level::And => Level::Star,
            Level::Star => Level::Comparison,
            Level::Comparison => Level::BitOr,
            Level::BitOr => Level::BitXor,
            Level::BitXor => Level::BitAnd,
            Level::BitAnd => Level::Shift,
            Level::Shift => Level::Sum,
            Level::Sum => Level::Product,
            Level::Product => Level::Prefix,
            Level::Prefix | Level::Atom => Level::Atom,
        }
    }
}

impl Infix {
    pub(crate) fn level(self) -> Level {
        match self {
            Infix::Entails | Infix::Moves | Infix::Equivalent => Level::Claim,
            Infix::LeadsTo => Level::LeadsTo,
            Infix::Implies => Level::Implies,
            Infix::Or => Level::Or,
            Infix::And => Level::And,
            Infix::Star => Level::Star,
            Infix::PointsTo | Infix::Eq | Infix::Ne => Level::Comparison,
            Infix::Lt | Infix::Le | Infix::Gt | Infix::Ge => Level::Comparison,
            Infix::BitOr => Level::BitOr,
            Infix::BitXor => Level::BitXor,
            Infix::BitAnd => Level::BitAnd,
            Infix::ShiftLeft | Infix::ShiftRight => Level::Shift,
            Infix::Add | Infix::Sub => Level::Sum,
            Infix::Mul | Infix::Div | Infix::Rem => Level::Product,
        }
    }
}

/// A sort as a script writes it, which may also promise that integers are not negative.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Int,
    Nat,
    Rat,
    Bool,
    Ghost,
    Life,
    Pred,
    Tuple(Rc<[Type]>),
    Map(Rc<Type>),
    /// `Map<Rat, Pred>`: an assertion for each fraction.
    Shares,
}

impl Type {
    pub(crate) fn sort(&self) -> Sort {
        match self {
            Type::Int | Type::Nat => Sort::Int,
            Type::Bool => Sort::Bool,
            Type::Rat => Sort::Rat,
            Type::Ghost => Sort::Ghost,
            Type::Life => Sort::Life,
            Type::Shares => Sort::family(Sort::Rat),
            Type::Pred => Sort::Pred,
            Type::Tuple(fields) => Sort::Tuple(fields.iter().map(Type::sort).collect()),
            Type::Map(values) => Sort::map(values.sort()),
        }
    }

    pub(crate) fn has_nat(&self) -> bool {
        match self {
            Type::Tuple(fields) => fields.iter().any(Type::has_nat),
            Type::Map(values) => values.has_nat(),
            _ => *self == Type::Nat,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub(crate) name: Ident,
    pub(crate) ty: Type,
}
