//! Builds trees briefly. An expression's line is that of the Rust call that made it.

use std::panic::Location;

use palisade_models::script::{
    self, BinaryOperator, Expr, Function, Kind, Program, Report, Statement,
};
use palisade_models::{Model, Options, Order};

pub(crate) use Order::{
    AcqRel, Acquire as Acq, NonAtomic as Na, Relaxed as Rlx, Release as Rel, SeqCst as Sc,
};

/// A number is a literal, and a string is a variable.
pub(crate) trait Operand {
    fn boxed(self) -> Box<Expr>;
}

impl Operand for Expr {
    fn boxed(self) -> Box<Expr> {
        Box::new(self)
    }
}

impl Operand for i64 {
    #[track_caller]
    fn boxed(self) -> Box<Expr> {
        here(Kind::Int(self)).boxed()
    }
}

impl Operand for &str {
    #[track_caller]
    fn boxed(self) -> Box<Expr> {
        here(Kind::Var(self.to_owned())).boxed()
    }
}

#[track_caller]
pub(crate) fn here(kind: Kind) -> Expr {
    Expr { line: Location::caller().line(), kind }
}

/// `block![x = alloc(1), load("x", Na)]`
macro_rules! block {
    (@[$($done:expr),*]) => { here(palisade_models::script::Kind::Block(vec![$($done),*])) };
    (@[$($done:expr),*] $name:ident = $value:expr $(, $($rest:tt)*)?) => {
        block!(@[$($done,)* bind(stringify!($name), $value)] $($($rest)*)?)
    };
    (@[$($done:expr),*] $value:expr $(, $($rest:tt)*)?) => {
        block!(@[$($done,)* palisade_models::script::Statement::Do(*$value.boxed())] $($($rest)*)?)
    };
    ($($all:tt)*) => { block!(@[] $($all)*) };
}
pub(crate) use block;

macro_rules! constructors {
    ($($name:ident = $kind:ident($($operand:ident),*; $($order:ident),*);)*) => {$(
        #[track_caller]
        pub(crate) fn $name($($operand: impl Operand,)* $($order: Order),*) -> Expr {
            here(Kind::$kind($($operand.boxed(),)* $($order),*))
        }
    )*};
}

constructors! {
    when = If(condition, then, otherwise;);
    repeat = Repeat(body;);
    while_loop = While(condition, body;);
    fork = Fork(body;);
    alloc = Alloc(cells;);
    load = Load(address; order);
    store = Store(address, value; order);
    cas = Cas(address, old, new; success, failure);
    fetch_add = FetchAdd(address, amount; order);
    swap = Swap(address, value; order);
    fence = Fence(; order);
    assert = Assert(condition;);
}

macro_rules! operators {
    ($($name:ident = $operator:ident;)*) => {$(
        #[track_caller]
        pub(crate) fn $name(left: impl Operand, right: impl Operand) -> Expr {
            here(Kind::Binary(BinaryOperator::$operator, left.boxed(), right.boxed()))
        }
    )*};
}

operators! {
    add = Add;
    sub = Subtract;
    mul = Multiply;
    rem = Remainder;
    eq = Equal;
    lt = Less;
}

pub(crate) fn bind(name: &str, value: impl Operand) -> Statement {
    Statement::Let(name.to_owned(), *value.boxed())
}

/// A fresh cell that holds `value`.
#[track_caller]
pub(crate) fn cell(value: impl Operand) -> Expr {
    let fresh = Statement::Let("cell".into(), alloc(1));
    here(Kind::Block(vec![
        fresh,
        Statement::Do(store("cell", value, Na)),
        Statement::Do(*"cell".boxed()),
    ]))
}

#[track_caller]
pub(crate) fn call<const N: usize>(name: &str, arguments: [Expr; N]) -> Expr {
    here(Kind::Call(name.to_owned(), arguments.into()))
}

#[track_caller]
pub(crate) fn value(operand: impl Operand) -> Expr {
    *operand.boxed()
}

pub(crate) fn function(name: &str, parameters: &[&str], body: Expr) -> Function {
    let parameters = parameters.iter().map(|&name| name.to_owned()).collect();
    Function { name: name.to_owned(), parameters, body }
}

pub(crate) fn program(main: Expr, others: impl IntoIterator<Item = Function>) -> Program {
    let functions = others.into_iter().chain([function("main", &[], main)]).collect();
    Program { functions, word_size: None }
}

pub(crate) fn under(model: Model, program: &Program) -> Report {
    script::explore(program, "main", &Options::under(model)).unwrap()
}

pub(crate) fn run(main: Expr) -> Report {
    under(Model::Rc11, &program(main, []))
}

pub(crate) fn results(report: &Report) -> Vec<i64> {
    report.results().collect()
}

pub(crate) fn titles(report: &Report) -> Vec<&str> {
    report.bugs.iter().map(|bug| bug.execution.title()).collect()
}
