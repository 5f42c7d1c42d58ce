//! Whole programs: functions with their variables, and globals.

use std::collections::BTreeMap;
use std::ops::Index;

use palisade_source::Span;

use super::{Expr, Kind, Name, Scalar, Type};

/// Functions that may call each other and themselves, and the globals that they use.
///
/// The front end keeps names apart, such as those of two `static` locals.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// By name.
    pub functions: BTreeMap<Name, Function>,
    /// By name.
    pub globals: BTreeMap<Name, Global>,
}

/// An object that exists before the program starts.
#[derive(Clone, Debug)]
pub struct Global {
    /// What the user calls it.
    pub name: Name,
    /// Where it is declared.
    pub span: Span,
    /// What it holds.
    pub ty: Type,
    /// Whether each thread has a copy of its own.
    pub is_thread_local: bool,
    /// Whether writing to it is a fault.
    pub is_read_only: bool,
    /// The parts that do not start as 0.
    pub initial: Vec<Initial>,
}

/// The first value of one scalar in a global.
#[derive(Clone, Debug)]
pub struct Initial {
    /// Its distance from the start of the global.
    pub offset: u64,
    /// Its type.
    pub ty: Scalar,
    /// Made of numbers, operators and the addresses of globals and functions.
    pub value: Expr,
}

/// A function, or the program that a theorem writes out.
#[derive(Clone, Debug)]
pub struct Function {
    /// What the user calls it.
    pub name: Name,
    /// Where that name is written.
    pub span: Span,
    /// How many of the first `variables` are parameters. They are all [`Storage::Register`].
    pub parameters: usize,
    /// Every variable of the body. Each is declared once, so none hides another.
    pub variables: Vec<Variable>,
    /// How many labels the body has.
    pub labels: u32,
    /// Its value is the result, unless it returns earlier.
    pub body: Expr,
}

/// A variable of a function, by its position in [`Function::variables`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VariableId(pub u32);

impl VariableId {
    /// Its value, read at `span`.
    pub fn at(self, span: Span) -> Expr {
        Kind::Variable(self).at(span)
    }
}

/// A place in a function that control can jump to. Each is placed once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LabelId(pub u32);

/// A parameter or a local.
#[derive(Clone, Debug)]
pub struct Variable {
    /// What the user calls it; none for a temporary.
    pub name: Option<Name>,
    /// Where it is declared.
    pub span: Span,
    /// Where its value is kept.
    pub storage: Storage,
}

/// Where a variable's value is kept.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Storage {
    /// In the thread. It has no address, and a new thread gets a copy.
    Register(Scalar),
    /// In an object that lives to the end of its block. The variable's value is the object's
    /// address, and it cannot be assigned.
    Memory(Type),
    /// In a cell that only its function can reach. The variable's value is the cell's address.
    /// Only [`cells`](crate::passes::cells) makes these.
    Cell,
}

impl Function {
    /// A function with no variables, which gives 0.
    pub fn new(name: Name, span: Span) -> Function {
        let body = Expr::number(0, span);
        Function { name, span, parameters: 0, variables: Vec::new(), labels: 0, body }
    }

    /// Adds a variable, which is still to be declared.
    pub fn variable(&mut self, name: Option<Name>, span: Span, storage: Storage) -> VariableId {
        self.variables.push(Variable { name, span, storage });
        VariableId(self.variables.len() as u32 - 1)
    }

    /// Adds a register without a name, for a script's integer.
    pub fn temporary(&mut self, span: Span) -> VariableId {
        self.variable(None, span, Storage::Register(Scalar::Integer))
    }

    /// Adds a variable with the name and the place of `original`.
    pub(crate) fn namesake(&mut self, original: VariableId, storage: Storage) -> VariableId {
        self.variable(self[original].name.clone(), self[original].span, storage)
    }

    /// Adds a label, which is still to be placed.
    pub fn label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId(self.labels - 1)
    }
}

impl Index<VariableId> for Function {
    type Output = Variable;

    fn index(&self, variable: VariableId) -> &Variable {
        &self.variables[variable.0 as usize]
    }
}
