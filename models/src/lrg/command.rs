//! The language of the paper's Fig. 3.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use crate::Operator;

/// An expression or a guard. A test gives 1 or 0, and takes any value but 0 as true.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expr {
    /// A literal.
    Int(i64),
    /// A program variable.
    Variable(Rc<str>),
    /// One of the values of the nearest [`Kind::Bind`], counted from 0.
    Bound(usize),
    /// An operator between each two of one or more operands, grouped to the left. All must be
    /// defined. The logic gives `a / 0` no particular value; here it is 0, and `a % 0` is `a`.
    Chain(Operator, Vec<Expr>),
    /// The second operand if the first is true, and otherwise the third. All must be defined.
    If(Box<[Expr; 3]>),
}

/// A command and where it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Command {
    /// Its line in the source, counted from 1.
    pub line: u32,
    /// What it does.
    pub kind: Kind,
}

/// The forms of command.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `name = E`.
    Assign(Rc<str>, Expr),
    /// `name = [E]`.
    Load(Rc<str>, Expr),
    /// `[E] = E`.
    Store(Expr, Expr),
    /// `name = cons(E, …)`.
    Cons(Rc<str>, Vec<Expr>),
    /// `dispose(E)`.
    Dispose(Expr),
    /// Commands in sequence. With none, it is `skip`.
    Block(Vec<Command>),
    /// `if B { C } else { C }`.
    If(Expr, Rc<Command>, Rc<Command>),
    /// `while B { C }`.
    While(Expr, Rc<Command>),
    /// `C || C`.
    Par(Rc<Command>, Rc<Command>),
    /// `atomic(B) { C }`.
    Atomic(Expr, Rc<Command>),
    /// A call or a `let`: runs the command with these as its only [bound](Expr::Bound) values.
    Bind(Vec<Expr>, Rc<Command>),
    /// `local name { C }`: `C` has a variable of its own by that name, which starts at 0.
    Local(Rc<str>, Rc<Command>),
    /// Takes the variable out of the store.
    Release(Rc<str>),
}

/// The value of a [chain](Expr::Chain), unless it overflows or has no operands.
pub(super) fn chain(operator: Operator, operands: &[i64]) -> Option<i64> {
    let (&first, rest) = operands.split_first()?;
    rest.iter().try_fold(first, |left, &right| match (operator, right) {
        (Operator::Divide, 0) => Some(0),
        (Operator::Remainder, 0) => Some(left),
        _ => operator.exactly(left.into(), right.into())?.try_into().ok(),
    })
}

type Variables = BTreeSet<Rc<str>>;

impl Command {
    /// The program variables that the command may assign, other than its local ones.
    pub fn assigned(&self) -> BTreeSet<Rc<str>> {
        self.assigned_given(&mut HashMap::new())
    }

    /// `known` has the answer for each procedure that has been called before.
    fn assigned_given(&self, known: &mut HashMap<*const Command, Variables>) -> Variables {
        if let Some(names) = known.get(&std::ptr::from_ref(self)) {
            return names.clone();
        }
        let mut of = |part: &Command| part.assigned_given(known);
        match &self.kind {
            Kind::Assign(name, _) | Kind::Load(name, _) | Kind::Cons(name, _) => {
                [Rc::clone(name)].into()
            }
            Kind::Store(..) | Kind::Dispose(_) | Kind::Release(_) => Variables::new(),
            Kind::Block(commands) => commands.iter().flat_map(of).collect(),
            Kind::If(_, first, second) | Kind::Par(first, second) => &of(first) | &of(second),
            Kind::While(_, body) | Kind::Atomic(_, body) => of(body),
            Kind::Local(name, body) => of(body).into_iter().filter(|it| it != name).collect(),
            Kind::Bind(_, body) => {
                let names = of(body);
                known.insert(Rc::as_ptr(body), names.clone());
                names
            }
        }
    }
}
