//! From the tree to the kernel's code.
//!
//! That code is in A-normal form: an operand has no effects, so one that is written with effects is
//! first computed into a temporary. This file has the statements.

mod evaluate;
mod operand;
mod operation;
mod roles;
mod source;

use std::rc::Rc;

use palisade_kernel::gps::Code;
use palisade_kernel::{Name, Term};
use palisade_source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::evaluate::Evaluator;
use self::operand::{Operand, Value};
pub(crate) use self::operation::description;
pub use self::operation::{action, symbol};
pub use self::source::{Assignments, Role, Source};
use crate::passes::{self, Threads};
use crate::tree::{Expr, Function, Kind, Loop, Statement, Turns, VariableId, deeper};

type Result<T> = std::result::Result<T, Diagnostic>;

/// How deep in its function an exit may be. Removing one takes time in the square of this.
const EXIT_DEPTH: usize = 1_000;

/// Code, and where it is written.
pub struct Lowered {
    /// The code.
    pub code: Term,
    /// Its source.
    pub source: Rc<Source>,
}

/// The code of `function`, for a scope that has its parameters, the last of them newest.
/// Without `threads`, a function that spawns or joins is refused.
pub fn lower(function: &Function, threads: Option<&Threads>) -> Result<Lowered> {
    let parameters: Vec<VariableId> = (0..function.parameters as u32).map(VariableId).collect();
    lower_in(function, &parameters, threads)
}

/// The code of `function`, for a scope that has the values of these variables, the last newest.
pub fn lower_in(
    function: &Function,
    scope: &[VariableId],
    threads: Option<&Threads>,
) -> Result<Lowered> {
    ensure_structured(&function.body, 0)?;
    let mut function = function.clone();
    threads.inspect(|library| passes::threads(&mut function, library));
    passes::FOR_KERNEL.iter().for_each(|(_, pass)| pass(&mut function));
    passes::locals(&mut function);
    let levels = scope.iter().copied().zip(0..).collect();
    let stored = roles::stored(&function);
    Lowering { function: &function, stored, levels, depth: scope.len(), steps: Vec::new() }
        .closed(&function.body)
}

/// Refuses the jumps that no pass takes, in `expr`, which has so many expressions around it.
fn ensure_structured(expr: &Expr, depth: usize) -> Result<()> {
    match &expr.kind {
        Kind::Goto(_) => Err(unsupported(expr.span, "a jump into a block or a loop")),
        Kind::Refused(diagnostic) => Err((**diagnostic).clone()),
        Kind::Exit(..) if depth > EXIT_DEPTH => {
            Err(Diagnostic::limit(expr.span, "branches and operators around an exit", EXIT_DEPTH))
        }
        _ => (expr.children().into_iter())
            .try_for_each(|it| deeper(|| ensure_structured(it, depth + 1))),
    }
}

pub(crate) fn unsupported(span: Span, what: &str) -> Diagnostic {
    Diagnostic::new(span, format!("the prover cannot take {what}"))
}

fn term(code: Code, args: Vec<Term>, span: Span) -> Result<Term> {
    Term::new(code.into(), args).map_err(|error| Diagnostic::new(span, error.to_string()))
}

impl Lowered {
    fn new<const N: usize>(code: Code, parts: [Lowered; N], mut source: Source) -> Result<Lowered> {
        let args;
        (args, source.children) = parts.into_iter().map(|part| (part.code, part.source)).unzip();
        Ok(Lowered { code: term(code, args, source.span)?, source: Rc::new(source) })
    }

    fn over<const N: usize>(code: Code, parts: [Lowered; N], span: Span) -> Result<Lowered> {
        Lowered::new(code, parts, Source::new(span, None, Vec::new()))
    }
}

/// A `Let` or a `Seq` that waits for the code that follows it.
struct Step {
    link: Code,
    head: Lowered,
    source: Source,
}

/// A point in the code to come back to.
#[derive(Clone, Copy)]
struct Mark {
    steps: usize,
    depth: usize,
}

struct Lowering<'a> {
    function: &'a Function,
    /// The variables whose values are put in cells.
    stored: FxHashSet<VariableId>,
    /// For each variable, how many older ones are in the kernel's scope.
    levels: FxHashMap<VariableId, usize>,
    /// How many are in scope now, with the temporaries.
    depth: usize,
    steps: Vec<Step>,
}

impl Lowering<'_> {
    fn mark(&self) -> Mark {
        Mark { steps: self.steps.len(), depth: self.depth }
    }

    /// Puts the steps taken since `mark` in front of `last`, and forgets their variables.
    fn close(&mut self, mark: Mark, last: Lowered) -> Result<Lowered> {
        self.depth = mark.depth;
        self.steps.drain(mark.steps..).try_rfold(last, |rest, Step { link, head, source }| {
            Lowered::new(link, [head, rest], source)
        })
    }

    /// Runs `head`, and drops its value.
    fn run(&mut self, head: Lowered, span: Span) {
        self.steps.push(Step { link: Code::Seq, head, source: source(span, None, Role::Plain) });
    }

    /// Runs `head`, and keeps its value in a new variable, whose level this gives.
    fn bind(&mut self, head: Lowered, source: Source) -> usize {
        self.steps.push(Step { link: Code::Let, head, source });
        self.depth += 1;
        self.depth - 1
    }

    /// The code for `expr`, with its temporaries inside it.
    fn closed(&mut self, expr: &Expr) -> Result<Lowered> {
        let mark = self.mark();
        let last = self.code(expr)?;
        self.close(mark, last)
    }

    /// The code that finishes `expr`, after the steps that this takes for its operands.
    fn code(&mut self, expr: &Expr) -> Result<Lowered> {
        match self.value(expr)? {
            Value::Pure(operand) => self.emit(&operand, expr.span),
            Value::Effect(code) => Ok(code),
        }
    }

    /// What is left to do for `expr`, after the steps that this takes for its operands.
    fn value(&mut self, expr: &Expr) -> Result<Value> {
        let span = expr.span;
        deeper(|| {
            Ok(Value::Effect(match &expr.kind {
                Kind::Number(number) => return Ok(Operand::number(number.clone()).into()),
                Kind::Variable(variable) => return self.variable(*variable, span).map(Value::Pure),
                Kind::Do(operation, operands, sequencing) => {
                    return self.operation(operation, operands, *sequencing, span);
                }
                Kind::Logical(connective, operands) => {
                    return self.logical(*connective, operands, span);
                }
                Kind::Block(statements, last) => self.block(statements, last)?,
                Kind::If(parts) => {
                    let [test, then, otherwise] = &**parts;
                    let operand = self.operand(test)?;
                    let test = self.emit(&operand, test.span)?;
                    Lowered::over(
                        Code::If,
                        [test, self.closed(then)?, self.closed(otherwise)?],
                        span,
                    )?
                }
                Kind::Loop(inner) if matches!(inner.turns, Turns::Repeat) => {
                    let Loop { body, .. } = &**inner;
                    let role = self.role_of_loop(body);
                    Lowered::new(Code::Repeat, [self.closed(body)?], source(span, None, role))?
                }
                Kind::Fork(body) => Lowered::over(Code::Fork, [self.closed(body)?], span)?,
                Kind::Spawn(_) => return Err(unsupported(span, "a thread that is joined")),
                Kind::Assign(..)
                | Kind::Loop(_)
                | Kind::Labelled(..)
                | Kind::Exit(..)
                | Kind::Goto(_)
                | Kind::Refused(_) => return Err(unsupported(span, "this statement")),
            }))
        })
    }

    fn variable(&self, variable: VariableId, span: Span) -> Result<Operand> {
        let level = self.levels.get(&variable).filter(|level| **level < self.depth);
        Ok(Operand::variable(
            *level.ok_or_else(|| unsupported(span, "a variable outside its block"))?,
        ))
    }

    fn block(&mut self, statements: &[Statement], last: &Expr) -> Result<Lowered> {
        let mark = self.mark();
        for statement in statements {
            match statement {
                Statement::Let(variable, value, span) => {
                    let (mut head, role) = (self.code(value)?, self.role_of_let(*variable));
                    if role == Role::Cell {
                        head.source = source(*span, None, Role::Variable).into();
                    }
                    let name = self.function[*variable].name.clone();
                    let level = self.bind(head, source(*span, name, role));
                    self.levels.insert(*variable, level);
                }
                Statement::Do(value) => {
                    let head = self.code(value)?;
                    self.run(head, value.span);
                }
                Statement::Declare(variable) => {
                    let span = self.function[*variable].span;
                    return Err(unsupported(span, "a variable without a value"));
                }
                Statement::Label(..) => {}
            }
        }
        let last = self.code(last)?;
        self.close(mark, last)
    }
}

fn source(span: Span, binds: Option<Name>, role: Role) -> Source {
    Source { span, binds, role, children: Vec::new() }
}
