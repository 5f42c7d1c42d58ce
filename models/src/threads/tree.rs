//! The programs of `logic threads`.

use super::Expr;

/// Threads, with what is assumed at their start and claimed at their end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Program {
    /// What [`Expr::Variable`] counts in.
    pub variables: Vec<Variable>,
    /// What holds at the start, besides the first values.
    pub requires: Expr,
    /// The threads, which are numbered from 0 through all the copies of each group in turn.
    pub groups: Vec<Group>,
    /// What should hold once every thread has ended.
    pub ensures: Expr,
}

/// A shared or local variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variable {
    /// What to call it. Thread `t` calls its own `r` `r_t`, unless it is the only copy.
    pub name: String,
    /// The group of threads that each have their own, or none if it is shared.
    pub owner: Option<usize>,
    /// Its first value, over the variables before it. Without one, it may start at any.
    pub first: Option<Expr>,
}

/// `thread * copies { body }`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    /// How many threads run the body.
    pub copies: usize,
    /// What they run.
    pub body: Vec<Statement>,
}

/// A statement and its place in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    /// Its line, counted from 1.
    pub line: u32,
    /// How a trace shows it.
    pub text: String,
    /// What it does.
    pub kind: Kind,
}

/// The forms of statement.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `variable = value`
    Assign(usize, Expr, Access),
    /// `await(condition)`. Inside `atomic`, it holds up the whole block.
    Await(Expr),
    /// `assert(condition)`
    Assert(Expr),
    /// `fence`
    Fence,
    /// `atomic { body }`
    Atomic(Vec<Statement>),
    /// `if condition { then } else { otherwise }`
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// `while condition { body }`
    While(Expr, Vec<Statement>),
    /// `scope { body }`, which is no step of its own.
    Scope(Vec<Statement>),
    /// Leaves the innermost loop or scope, and then so many more.
    Break(usize),
}

impl Program {
    /// Every statement, at any depth.
    pub(super) fn statements(&self) -> impl Iterator<Item = &Statement> {
        let mut waiting = Vec::from_iter(self.groups.iter().flat_map(|group| &group.body));
        std::iter::from_fn(move || {
            let statement = waiting.pop()?;
            match &statement.kind {
                Kind::If(_, then, otherwise) => waiting.extend(then.iter().chain(otherwise)),
                Kind::Atomic(body) | Kind::While(_, body) | Kind::Scope(body) => {
                    waiting.extend(body)
                }
                _ => {}
            }
            Some(statement)
        })
    }
}

/// How an assignment is ordered, in the models that tell the difference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// With no mark.
    Plain,
    /// As an acquire.
    Acquire,
    /// As a release.
    Release,
}
