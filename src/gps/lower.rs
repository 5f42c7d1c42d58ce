//! From the kernel's code to the explorer's trees, so that what is explored is what is proved.

use std::collections::HashMap;
use std::num::NonZeroU128;

use palisade_kernel::gps::{Action, Code, GpsOp, Operator, Order};
use palisade_kernel::{Declaration, Op, Symbol, Term};
use palisade_models::script::{self, BinaryOperator, Expr, Function, Kind, Statement};
use palisade_syntax::{Diagnostic, Source, Span};

use crate::loaded::Loaded;

type Result<T> = std::result::Result<T, Diagnostic>;

/// The name of the function that runs a triple's program. No script can write it.
const WRAPPER: &str = "the program";

/// The functions that an entry can reach.
pub(super) struct Lowered {
    pub(super) tree: script::Program,
    pub(super) entry: String,
}

pub(super) struct Lowering<'a> {
    loaded: &'a Loaded,
    /// The functions that have not been called yet, and those that wait to be lowered.
    uncalled: HashMap<&'a Symbol, &'a Term>,
    called: Vec<(&'a Symbol, &'a Term)>,
    /// The names of the variables in scope, oldest first. They all differ.
    scope: Vec<String>,
    /// The word of the `fetch_add`s so far, once there is one.
    word: Option<Option<u8>>,
    functions: Vec<Function>,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(loaded: &'a Loaded) -> Lowering<'a> {
        let uncalled = loaded.declarations().filter_map(|declaration| match declaration {
            Declaration::Function(function) => Some((&function.symbol, &function.body)),
            _ => None,
        });
        let (called, scope, word, functions) = Default::default();
        Lowering { loaded, uncalled: uncalled.collect(), called, scope, word, functions }
    }

    /// The program that starts at the function `entry`.
    pub(super) fn starting_at(mut self, entry: &Symbol) -> Result<Lowered> {
        self.call(entry);
        self.finish(&entry.name)
    }

    /// The program that runs `program`, a term of that sort.
    pub(super) fn running(mut self, program: &Term, source: &Source) -> Result<Lowered> {
        let (span, evaluator) = (source.span, self.loaded.evaluator());
        let line = self.line(span);
        let value = |term: &Term| {
            number(evaluator.integer(term).and_then(|it| it.try_into().ok()), span)
                .map(|kind| Expr { line, kind })
        };
        let kind = match program.shape() {
            (Op::Gps(GpsOp::Act(Action::Call(entry))), []) => return self.starting_at(entry),
            (Op::Gps(GpsOp::Act(action)), values) => {
                self.action(action, values.iter().map(value).collect::<Result<_>>()?, span)?
            }
            (Op::Gps(GpsOp::Return), [result]) => value(result)?.kind,
            (Op::Gps(GpsOp::Run), [scope, code]) if scope.args().is_empty() => {
                self.code(code, source)?.kind
            }
            _ => return Err(unsupported(span)),
        };
        let body = Expr { line, kind };
        self.functions.push(Function { name: WRAPPER.to_owned(), parameters: Vec::new(), body });
        self.finish(WRAPPER)
    }

    fn finish(mut self, entry: &str) -> Result<Lowered> {
        let names = &self.loaded.script.names;
        while let Some((symbol, code)) = self.called.pop() {
            // The explorer names any function that is left out.
            let Some(source) = names.source(symbol) else { continue };
            self.scope.clear();
            let written = names.parameters(symbol).unwrap_or_default();
            let parameters = written.iter().map(|name| self.declare(name)).collect();
            let body = self.code(code, &source)?;
            self.functions.push(Function { name: symbol.name.to_string(), parameters, body });
        }
        let word_size = self.word.flatten().and_then(|bits| 1u128.checked_shl(bits.into()));
        let word_size = word_size.and_then(NonZeroU128::new);
        let tree = script::Program { functions: self.functions, word_size };
        Ok(Lowered { tree, entry: entry.to_owned() })
    }

    fn call(&mut self, function: &Symbol) {
        self.called.extend(self.uncalled.remove_entry(function));
    }

    /// Brings a variable into scope, under its own name if that is free: cells are shown by it.
    fn declare(&mut self, name: &str) -> String {
        let is_taken = self.scope.iter().any(|other| other == name);
        let name = if is_taken { format!("{name}#{}", self.scope.len()) } else { name.to_owned() };
        self.scope.push(name.clone());
        name
    }

    fn line(&self, span: Span) -> u32 {
        let sources = &self.loaded.sources;
        let file = sources.files().position(|file| file == span.file).unwrap_or_default();
        palisade_models::script::line_in(file, sources.position(span).line)
    }

    fn code(&mut self, code: &Term, source: &Source) -> Result<Expr> {
        let line = self.line(source.span);
        let mut part = |at: usize| self.code(&code.args()[at], &source.children[at]).map(Box::new);
        let kind = match code.op() {
            Op::Gps(GpsOp::Code(Code::Let | Code::Seq)) => self.block(code, source)?,
            Op::Gps(GpsOp::Code(Code::If)) => Kind::If(part(0)?, part(1)?, part(2)?),
            Op::Gps(GpsOp::Code(Code::Repeat)) => Kind::Repeat(part(0)?),
            Op::Gps(GpsOp::Code(Code::Fork)) => Kind::Fork(part(0)?),
            Op::Gps(GpsOp::Code(Code::Do(action))) => {
                let operands = code.args().iter().map(|it| self.operand(it, line, source.span));
                self.action(action, operands.collect::<Result<_>>()?, source.span)?
            }
            _ => return self.operand(code, line, source.span),
        };
        Ok(Expr { line, kind })
    }

    /// A chain of `Let` and `Seq`, which is as deep as it is long, as one flat block.
    fn block(&mut self, mut code: &Term, mut source: &Source) -> Result<Kind> {
        let (outer, mut statements) = (self.scope.len(), Vec::new());
        while let (Op::Gps(GpsOp::Code(link @ (Code::Let | Code::Seq))), [first, rest]) =
            code.shape()
        {
            let first = self.code(first, &source.children[0])?;
            statements.push(match link {
                Code::Let => Statement::Let(
                    self.declare(source.binds.as_deref().unwrap_or("temporary")),
                    first,
                ),
                _ => Statement::Do(first),
            });
            (code, source) = (rest, &source.children[1]);
        }
        statements.push(Statement::Do(self.code(code, source)?));
        self.scope.truncate(outer);
        Ok(Kind::Block(statements))
    }

    fn operand(&self, operand: &Term, line: u32, span: Span) -> Result<Expr> {
        let kind = match operand.op() {
            Op::Gps(GpsOp::Code(Code::Literal(literal))) => {
                number(i128::try_from(&literal.0).ok(), span)?
            }
            Op::Gps(GpsOp::Code(Code::Local(newer))) => {
                let name = self.scope.iter().nth_back(*newer as usize);
                Kind::Var(name.ok_or_else(|| unsupported(span))?.clone())
            }
            Op::Gps(GpsOp::Code(Code::Operator(operator))) => {
                let part = |at: usize| self.operand(&operand.args()[at], line, span).map(Box::new);
                let constant = |value| Box::new(Expr { line, kind: Kind::Int(value) });
                let truth = |value| {
                    let kind = Kind::Binary(BinaryOperator::NotEqual, value, constant(0));
                    Box::new(Expr { line, kind })
                };
                match operator {
                    Operator::Add => Kind::Binary(BinaryOperator::Add, part(0)?, part(1)?),
                    Operator::Sub => Kind::Binary(BinaryOperator::Subtract, part(0)?, part(1)?),
                    Operator::Mul => Kind::Binary(BinaryOperator::Multiply, part(0)?, part(1)?),
                    Operator::Eq => Kind::Binary(BinaryOperator::Equal, part(0)?, part(1)?),
                    Operator::Lt => Kind::Binary(BinaryOperator::Less, part(0)?, part(1)?),
                    Operator::Le => Kind::Binary(BinaryOperator::LessOrEqual, part(0)?, part(1)?),
                    Operator::Not => Kind::Binary(BinaryOperator::Equal, part(0)?, constant(0)),
                    Operator::And => Kind::If(part(0)?, truth(part(1)?), constant(0)),
                    Operator::Or => Kind::If(part(0)?, constant(1), truth(part(1)?)),
                    _ => return Err(unsupported(span)),
                }
            }
            _ => return Err(unsupported(span)),
        };
        Ok(Expr { line, kind })
    }

    fn action(&mut self, action: &Action, operands: Vec<Expr>, span: Span) -> Result<Kind> {
        if let Action::Call(function) = action {
            self.call(function);
            return Ok(Kind::Call(function.name.to_string(), operands));
        }
        let mut operands = operands.into_iter().map(Box::new);
        let mut next = || operands.next().ok_or_else(|| unsupported(span));
        Ok(match *action {
            Action::Alloc => Kind::Alloc(next()?),
            Action::Load(how) => Kind::Load(next()?, order(how)),
            Action::Store(how) => Kind::Store(next()?, next()?, order(how)),
            Action::Cas(success, failure) => {
                Kind::Cas(next()?, next()?, next()?, order(success), order(failure))
            }
            Action::FetchAdd(how, word) => {
                if *self.word.get_or_insert(word) != word {
                    let message = "the explorer needs every `fetch_add` to have one size of word";
                    return Err(Diagnostic::new(span, message));
                }
                Kind::FetchAdd(next()?, next()?, order(how))
            }
            Action::Swap(how) => Kind::Swap(next()?, next()?, order(how)),
            Action::Fence(how) => Kind::Fence(order(how)),
            Action::Remainder => Kind::Binary(BinaryOperator::Remainder, next()?, next()?),
            Action::Assert => Kind::Assert(next()?),
            _ => return Err(unsupported(span)),
        })
    }
}

fn number(value: Option<i128>, span: Span) -> Result<Kind> {
    let small = value.and_then(|value| i64::try_from(value).ok());
    small.map(Kind::Int).ok_or_else(|| Diagnostic::new(span, "the explorer's numbers have 64 bits"))
}

fn order(order: Order) -> palisade_models::Order {
    match order {
        Order::NonAtomic => palisade_models::Order::NonAtomic,
        Order::Relaxed => palisade_models::Order::Relaxed,
        Order::Acquire => palisade_models::Order::Acquire,
        Order::Release => palisade_models::Order::Release,
        Order::AcquireRelease => palisade_models::Order::AcqRel,
        Order::Sequential => palisade_models::Order::SeqCst,
    }
}

fn unsupported(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the explorer cannot run this")
}
