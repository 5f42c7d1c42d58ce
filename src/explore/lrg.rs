//! Exploring the `main` of a script in local rely-guarantee.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use palisade_kernel::lrg::{Command as Node, LrgOp};
use palisade_kernel::{Declaration, Op, Sort, Symbol, Term};
use palisade_models::lrg::{self, Command, Expr, Kind, Operator, State};
use palisade_syntax::{Diagnostic, Source, print};

use super::Subject;
use super::verdict::Verdict;
use crate::finding::{Class, Finding, Place};
use crate::loaded::Loaded;
use crate::transcript::Transcript;

/// The procedure `main`, if the script has one without parameters.
pub(super) fn main(loaded: &Loaded) -> Option<&Symbol> {
    loaded.script.names.function("main").filter(|main| main.params.is_empty())
}

/// Runs `main` from an empty heap, with 0 in each variable that it may assign.
pub(super) fn explore(
    subject: &Subject,
    loaded: &Loaded,
    main: &Symbol,
    transcript: &mut Transcript,
) {
    let procedures = match procedures(loaded) {
        Ok(procedures) => procedures,
        Err(error) => return transcript.diagnose(Class::Unusable, &error, &loaded.sources),
    };
    let path = subject.path.display();
    let Some(program) = procedures.get(main) else {
        return transcript
            .unusable(format!("{path}: `main`, or a procedure that it calls, calls itself"));
    };
    let store = program.assigned().into_iter().map(|name| (name, 0)).collect();
    match lrg::explore(program, &State { store, ..State::default() }) {
        Ok(report) => {
            transcript.heading(subject.path);
            transcript.result(report.to_string());
            verdict(subject.path, &report).conclude(subject, transcript);
        }
        Err(error) => transcript.unusable(format!("{path}: {error}")),
    }
}

fn verdict(path: &Path, report: &lrg::Report) -> Verdict {
    let faults = report.failure.iter().map(|failure| {
        let place = Place::line(path, failure.line as usize);
        let finding = Finding::new(Class::Bug, place, failure.fault.to_string());
        Finding { notes: vec![report.to_string()], ..finding }
    });
    let waits = report.deadlocks.first().map(|state| {
        Finding::new(Class::Bug, Place::file(path), format!("a thread waits for ever in {state}"))
    });
    let (executions, bugs) = (report.finals.len() as u64, faults.chain(waits).collect());
    Verdict { executions, bugs, cuts: Vec::new() }
}

/// Each procedure whose calls all lead to earlier ones. Declarations come after those that they use.
fn procedures(loaded: &Loaded) -> Result<HashMap<&Symbol, Rc<Command>>, Diagnostic> {
    let mut procedures = HashMap::new();
    for declaration in loaded.declarations() {
        let Declaration::Definition { symbol, body } = declaration else { continue };
        let is_ready = body
            .subterms(|part| part.sort() == body.sort() || matches!(part.op(), Op::Bind(_)))
            .filter_map(Term::as_symbol)
            .all(|called| procedures.contains_key(called));
        if let Some(source) =
            loaded.script.names.source(symbol).filter(|_| is_ready && symbol.sort == Sort::Command)
        {
            let command = Translator { loaded, procedures: &procedures }.command(
                body,
                &source,
                symbol.params.len(),
            )?;
            procedures.insert(symbol, Rc::new(command));
        }
    }
    Ok(procedures)
}

struct Translator<'a> {
    loaded: &'a Loaded,
    procedures: &'a HashMap<&'a Symbol, Rc<Command>>,
}

impl Translator<'_> {
    /// The command `term`, which is written at `source` and has so many `bound` values in scope.
    fn command(
        &self,
        mut term: &Term,
        mut source: &Source,
        bound: usize,
    ) -> Result<Command, Diagnostic> {
        let mut statements = Vec::new();
        while let ((Op::Lrg(LrgOp::Command(Node::Seq)), [first, rest]), [here, later]) =
            (term.shape(), &source.children[..])
        {
            statements.push(self.command(first, here, bound)?);
            (term, source) = (rest, later);
        }
        let line =
            u32::try_from(self.loaded.sources.position(source.span).line).unwrap_or(u32::MAX);
        let kind = self.kind(term, source, bound)?;
        if statements.is_empty() {
            return Ok(Command { line, kind });
        }
        statements.push(Command { line, kind });
        Ok(Command { line, kind: Kind::Block(statements) })
    }

    fn kind(&self, term: &Term, source: &Source, bound: usize) -> Result<Kind, Diagnostic> {
        let unfit =
            |part: &Term| Diagnostic::new(source.span, format!("`{}` cannot be run", print(part)));
        let mut scope: Vec<Expr> = (0..bound).map(Expr::Bound).collect();
        let value = |operand: &Term| self.expression(operand, &scope).ok_or_else(|| unfit(operand));
        let values = || term.args().iter().map(value).collect::<Result<Vec<_>, _>>();
        let part = |command: &Term, position: usize, bound: usize| {
            self.command(
                command,
                source.children.get(position).ok_or_else(|| unfit(command))?,
                bound,
            )
            .map(Rc::new)
        };
        Ok(match term.shape() {
            (Op::Named(symbol), _) => Kind::Bind(
                values()?,
                Rc::clone(self.procedures.get(symbol).ok_or_else(|| unfit(term))?),
            ),
            (Op::Lrg(LrgOp::Read(name)), [binder]) => {
                scope.push(Expr::Variable(name.clone()));
                Kind::Bind(scope, part(&binder.args()[0], 0, bound + 1)?)
            }
            (Op::Lrg(LrgOp::Command(node)), args) => match (node, args) {
                (Node::Skip, _) => Kind::Block(Vec::new()),
                (Node::Assign(name), [a]) => Kind::Assign(name.clone(), value(a)?),
                (Node::Load(name), [a]) => Kind::Load(name.clone(), value(a)?),
                (Node::Store, [a, b]) => Kind::Store(value(a)?, value(b)?),
                (Node::Cons(name), _) => Kind::Cons(name.clone(), values()?),
                (Node::Dispose, [a]) => Kind::Dispose(value(a)?),
                (Node::If, [guard, a, b]) => {
                    Kind::If(value(guard)?, part(a, 0, bound)?, part(b, 1, bound)?)
                }
                (Node::While, [guard, a]) => Kind::While(value(guard)?, part(a, 0, bound)?),
                (Node::Par, [a, b]) => Kind::Par(part(a, 0, bound)?, part(b, 1, bound)?),
                (Node::Local(name), [a]) => Kind::Local(name.clone(), part(a, 0, bound)?),
                (Node::Atomic, [guard, a]) => Kind::Atomic(value(guard)?, part(a, 0, bound)?),
                _ => return Err(unfit(term)),
            },
            _ => return Err(unfit(term)),
        })
    }

    /// The expression `term`, whose loose variables are `scope`, the last of them innermost.
    fn expression(&self, term: &Term, scope: &[Expr]) -> Option<Expr> {
        let operands = || -> Option<Vec<Expr>> {
            term.args().iter().map(|operand| self.expression(operand, scope)).collect()
        };
        let operator = match term.op() {
            Op::Bound(index, _) => return scope.iter().nth_back(*index as usize).cloned(),
            Op::Lrg(LrgOp::Read(name)) => {
                return self.expression(
                    &term.args()[0].args()[0],
                    &[scope, &[Expr::Variable(name.clone())]].concat(),
                );
            }
            Op::Add => Operator::Add,
            Op::Sub => Operator::Subtract,
            Op::Mul => Operator::Multiply,
            Op::Div => Operator::Divide,
            Op::Rem => Operator::Remainder,
            Op::Min | Op::And => Operator::Min,
            Op::Max | Op::Or => Operator::Max,
            Op::Eq => Operator::Equal,
            Op::Lt => Operator::Less,
            Op::Le => Operator::LessOrEqual,
            Op::Not => {
                return Some(Expr::Chain(
                    Operator::Equal,
                    [operands()?, vec![Expr::Int(0)]].concat(),
                ));
            }
            Op::If => return operands()?.try_into().ok().map(Expr::If),
            Op::Bool(value) => return Some(Expr::Int((*value).into())),
            _ => return self.loaded.evaluator().integer(term)?.try_into().ok().map(Expr::Int),
        };
        Some(Expr::Chain(operator, operands()?))
    }
}
