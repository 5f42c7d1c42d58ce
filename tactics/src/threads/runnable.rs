//! From a specification to the program that the interpreters run.

use std::cell::Cell;

use num_traits::ToPrimitive;
use palisade_kernel::threads::{self as kernel, Statement as Head, ThreadsOp};
use palisade_kernel::{Declaration, Op, Sort, Term, Theory};
use palisade_models::threads::{Access, Expr, Group, Kind, Operator, Program, Statement, Variable};
use palisade_syntax::{Annotated, Diagnostic, Place, Span};
use rustc_hash::FxHashMap;

/// How deep one expression may be, and how large, once its definitions are unfolded.
const DEPTH: usize = 2_500;
const SIZE: usize = 200_000;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The program of `annotated`, with its auxiliary variables. `theory` gives its definitions.
pub fn runnable(theory: &Theory, annotated: &Annotated) -> Result<Program> {
    let specification = &annotated.specification;
    if annotated.has_open_count()
        || specification.variables.iter().any(|it| *it.variable.sort() != Sort::Int)
    {
        let message = "the interpreter needs a constant for each number of threads and each length";
        return Err(Diagnostic::new(annotated.span, message));
    }
    let mut converter = Converter { theory, leaves: FxHashMap::default(), choices: Cell::new(0) };
    let mut variables = Vec::new();
    for kernel::Declared { variable, role, first } in &specification.variables {
        if role.kind == kernel::Kind::Tid {
            converter.leaves.insert(variable, Expr::Tid);
        } else {
            let first =
                first.as_ref().map(|v| converter.expression(v, annotated.span)).transpose()?;
            converter.leaves.insert(variable, Expr::Variable(variables.len()));
            variables.push(Variable { name: role.name.to_string(), owner: role.owner, first });
        }
    }
    let mut groups = Vec::new();
    for (group, text) in specification.groups.iter().zip(&annotated.groups) {
        converter.choices.set(0);
        let body = converter.block(group.body.args(), &mut text.statements.iter())?;
        groups.push(Group { copies: group.copies as usize, body });
    }
    Ok(Program {
        variables,
        requires: converter.expression(&specification.requires, annotated.span)?,
        groups,
        ensures: converter.expression(&specification.ensures, annotated.ensures)?,
    })
}

struct Converter<'a> {
    theory: &'a Theory,
    leaves: FxHashMap<&'a Term, Expr>,
    /// How many times `*` has been met in the group.
    choices: Cell<usize>,
}

type Places<'a> = std::slice::Iter<'a, Place>;

impl Converter<'_> {
    fn block(&self, statements: &[Term], places: &mut Places<'_>) -> Result<Vec<Statement>> {
        let mut block = Vec::new();
        for statement in statements {
            if let (Some(ThreadsOp::Scope), [body]) = (ThreadsOp::of(statement), statement.args()) {
                let kind = Kind::Scope(self.block(body.args(), places)?);
                block.push(Statement { line: 0, text: String::new(), kind });
                continue;
            }
            let Some(Place { span, line, text, .. }) = places.next() else { break };
            let kind = self.kind(statement, *span, places)?;
            block.push(Statement { line: *line, text: text.to_string(), kind });
        }
        Ok(block)
    }

    fn kind(&self, statement: &Term, span: Span, places: &mut Places<'_>) -> Result<Kind> {
        let value = |term| self.expression(term, span);
        Ok(match (Head::of(statement), statement.args()) {
            (Some(Head::Assign(access)), [target, new]) => {
                let Expr::Variable(target) = value(target)? else {
                    return Err(Diagnostic::new(span, "this cannot be assigned to"));
                };
                let access = match access {
                    kernel::Access::Plain => Access::Plain,
                    kernel::Access::Acquire => Access::Acquire,
                    kernel::Access::Release => Access::Release,
                };
                Kind::Assign(target, value(new)?, access)
            }
            (Some(Head::Await), [test]) => Kind::Await(value(test)?),
            (Some(Head::Assert), [test]) => Kind::Assert(value(test)?),
            (Some(Head::Fence), _) => Kind::Fence,
            (Some(Head::If), [test, then, otherwise]) => Kind::If(
                value(test)?,
                self.block(then.args(), places)?,
                self.block(otherwise.args(), places)?,
            ),
            (Some(Head::While), [test, body]) => {
                Kind::While(value(test)?, self.block(body.args(), places)?)
            }
            _ if let Some(ThreadsOp::Break(more)) = ThreadsOp::of(statement) => {
                Kind::Break(*more as usize)
            }
            (_, parts) => Kind::Atomic(self.block(parts, places)?),
        })
    }

    fn expression(&self, term: &Term, span: Span) -> Result<Expr> {
        if *term.sort() == Sort::Choice {
            return Ok(Expr::Any(self.choices.replace(self.choices.get() + 1)));
        }
        let cannot = |what| Diagnostic::new(span, format!("the interpreter cannot run {what}"));
        self.convert(term, 0, &mut 0).map_err(cannot)
    }

    fn convert(
        &self,
        term: &Term,
        depth: usize,
        size: &mut usize,
    ) -> std::result::Result<Expr, &'static str> {
        *size += 1;
        if depth > DEPTH || *size > SIZE {
            return Err("an expression as large as this");
        }
        if let Some(symbol) = term.as_symbol() {
            let is_plain =
                matches!(self.theory.declaration(symbol), Some(Declaration::Definition { .. }));
            let body = self.theory.unfold(term).ok().filter(|_| is_plain);
            return self.convert(&body.ok_or("recursive functions")?, depth + 1, size);
        }
        let parts = term.args().iter().map(|part| self.convert(part, depth + 1, size));
        let mut parts: Vec<Expr> = parts.collect::<std::result::Result<_, _>>()?;
        let operator = match term.op() {
            _ if !matches!(term.sort(), Sort::Int | Sort::Bool) => return Err(EXOTIC),
            Op::Variable(_) => return self.leaves.get(term).cloned().ok_or(EXOTIC),
            Op::Int(value) => {
                return value.0.to_i128().map(Expr::Int).ok_or("numbers past 128 bits");
            }
            Op::Bool(truth) => return Ok(Expr::Int((*truth).into())),
            Op::If => return Box::try_from(parts).map(Expr::If).map_err(|_| EXOTIC),
            Op::Not => {
                parts.push(Expr::Int(0));
                Operator::Equal
            }
            Op::And | Op::Min => Operator::Min,
            Op::Or | Op::Max => Operator::Max,
            Op::Implies | Op::Le => Operator::LessOrEqual,
            Op::Eq => Operator::Equal,
            Op::Lt => Operator::Less,
            Op::Add => Operator::Add,
            Op::Sub => Operator::Subtract,
            Op::Mul => Operator::Multiply,
            Op::Div => Operator::Divide,
            Op::Rem => Operator::Remainder,
            _ => return Err(EXOTIC),
        };
        Ok(Expr::Chain(operator, parts))
    }
}

const EXOTIC: &str = "quantifiers, maps or tuples";
