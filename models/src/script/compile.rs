//! Compiles a program's tree for the machine.

use std::num::NonZeroU128;

use rustc_hash::FxHashMap;

use super::{Error, Expr, Function, Kind, Program, Statement};
use crate::machine::{
    Annotation, Code, FunctionId, Instruction, Integers, Malformed, Modify, Storage, Strength,
};
use crate::{Limit, Operator, Order};

/// Compiles `entry` and the functions that it can reach.
pub(super) fn compile(program: &Program, entry: &str) -> Result<Code, Error> {
    let functions = program.functions.iter().map(|function| (function.name.as_str(), function));
    let mut compiler = Compiler {
        code: Code::new(Integers::Unbounded, 0),
        word_size: program.word_size,
        functions: functions.collect(),
        declared: FxHashMap::default(),
        pending: Vec::new(),
        scope: Vec::new(),
        owner: entry,
        nesting: 0,
    };
    let (_, main) = compiler.callee(entry, 0).ok_or_else(|| Error::NoEntry(entry.to_owned()))?;
    while let Some((function, id)) = compiler.pending.pop() {
        compiler.function(function, id)?;
    }
    match compiler.code.start_at(main) {
        Ok(()) => Ok(compiler.code),
        Err(Malformed::Limit(limit)) => Err(limit.into()),
        Err(error) => unreachable!("{error}"),
    }
}

/// Where an expression stands: the slot of the stack that its value goes in, and its line.
#[derive(Clone, Copy)]
struct Site {
    slot: usize,
    line: u32,
}

struct Compiler<'a> {
    code: Code,
    word_size: Option<NonZeroU128>,
    functions: FxHashMap<&'a str, &'a Function>,
    declared: FxHashMap<&'a str, FunctionId>,
    /// Functions that are called and not yet compiled.
    pending: Vec<(&'a Function, FunctionId)>,
    /// The variables and their slots, the innermost last.
    scope: Vec<(&'a str, usize)>,
    /// What to call an allocation made here.
    owner: &'a str,
    nesting: usize,
}

impl<'a> Compiler<'a> {
    fn function(&mut self, function: &'a Function, id: FunctionId) -> Result<(), Error> {
        self.code.define(id);
        self.owner = &function.name;
        self.scope = function.parameters.iter().map(String::as_str).zip(0..).collect();
        self.expr(&function.body, function.parameters.len())?;
        self.code.emit(Instruction::Return, last_line(&function.body));
        Ok(())
    }

    fn callee(&mut self, name: &str, arguments: usize) -> Option<(&'a Function, FunctionId)> {
        let function = *self.functions.get(name)?;
        let id = *self.declared.entry(&function.name).or_insert_with(|| {
            let id = self.code.declare(&function.name, function.parameters.len());
            self.pending.push((function, id));
            id
        });
        (function.parameters.len() == arguments).then_some((function, id))
    }

    fn expr(&mut self, expr: &'a Expr, slot: usize) -> Result<(), Error> {
        self.nesting += 1;
        Limit::Nesting.check(self.nesting).and(Limit::Variables.check(slot))?;
        let at = Site { slot, line: expr.line };
        match &expr.kind {
            Kind::Int(value) => self.operation(Instruction::Push(*value), [], at),
            Kind::Var(name) => self.variable(name, at),
            Kind::Block(statements) => self.block(statements, at),
            Kind::Binary(..) => self.chain(expr, slot),
            Kind::If(condition, then, otherwise) => self.branch(condition, then, otherwise, at),
            Kind::Repeat(body) => self.repeat(body, at),
            Kind::While(condition, body) => self.while_loop(condition, body, at),
            Kind::Fork(body) => self.fork(body, at),
            Kind::Call(name, arguments) => self.call(name, arguments, at),
            Kind::Alloc(cells) => self.alloc(cells, at),
            Kind::Load(address, order) => {
                self.operation(Instruction::Load(*order), [&**address], at)
            }
            Kind::Store(address, value, order) => {
                self.operation(Instruction::Store(*order), [&**address, value], at)
            }
            Kind::Cas(address, old, new, success, failure) => {
                self.cas([address, old, new], *success, *failure, at)
            }
            Kind::FetchAdd(address, amount, order) => {
                let add = Instruction::Update(Modify::Combine(Operator::Add), *order);
                self.operation(add, [&**address, amount], at)
            }
            Kind::Swap(address, value, order) => self.operation(
                Instruction::Update(Modify::Replace, *order),
                [&**address, value],
                at,
            ),
            Kind::Fence(order) => self.operation(Instruction::Fence(*order), [], at),
            Kind::Assert(condition) => self.operation(Instruction::Assert, [&**condition], at),
        }?;
        self.nesting -= 1;
        Ok(())
    }

    fn emit<const N: usize>(&mut self, instructions: [Instruction; N], at: Site) {
        let site = Annotation { line: at.line, word_size: self.word_size, ..Annotation::default() };
        instructions.into_iter().for_each(|it| self.code.emit_annotated(it, site.clone()));
    }

    fn operation(
        &mut self,
        instruction: Instruction,
        operands: impl IntoIterator<Item = &'a Expr>,
        at: Site,
    ) -> Result<(), Error> {
        for (operand, slot) in operands.into_iter().zip(at.slot..) {
            self.expr(operand, slot)?;
        }
        self.emit([instruction], at);
        Ok(())
    }

    fn variable(&mut self, name: &str, at: Site) -> Result<(), Error> {
        let unknown = || Error::UnknownVariable { name: name.to_owned(), line: at.line };
        let &(_, slot) =
            self.scope.iter().rfind(|(bound, _)| *bound == name).ok_or_else(unknown)?;
        self.operation(Instruction::Get(slot), [], at)
    }

    fn block(&mut self, statements: &'a [Statement], at: Site) -> Result<(), Error> {
        let (result, effects) = match statements {
            [effects @ .., Statement::Do(result)] => (Some(result), effects),
            _ => (None, statements),
        };
        let (outer, mut slot) = (self.scope.len(), at.slot);
        for statement in effects {
            match statement {
                Statement::Do(expr) => {
                    self.operation(Instruction::Pop, [expr], Site { slot, ..at })?
                }
                Statement::Let(name, value) => {
                    self.bind(name, value, slot)?;
                    slot += 1;
                }
            }
        }
        match result {
            Some(result) => self.expr(result, slot)?,
            None => self.emit([Instruction::Push(0)], at),
        }
        self.scope.truncate(outer);
        self.emit([Instruction::Slide(slot - at.slot)], at);
        Ok(())
    }

    fn bind(&mut self, name: &'a str, value: &'a Expr, slot: usize) -> Result<(), Error> {
        let outer = std::mem::replace(&mut self.owner, name);
        self.expr(value, slot)?;
        self.owner = outer;
        self.scope.push((name, slot));
        Ok(())
    }

    /// Walks down the left of `a + b + c + …` in a loop, so a long sum does not count as nesting.
    fn chain(&mut self, mut expr: &'a Expr, slot: usize) -> Result<(), Error> {
        let mut rest = Vec::new();
        while let Kind::Binary(operator, left, right) = &expr.kind {
            rest.push((Instruction::Apply(*operator), &**right, expr.line));
            expr = left;
        }
        self.expr(expr, slot)?;
        rest.into_iter().rev().try_for_each(|(apply, right, line)| {
            self.operation(apply, [right], Site { slot: slot + 1, line })
        })
    }

    fn branch(
        &mut self,
        condition: &'a Expr,
        then: &'a Expr,
        otherwise: &'a Expr,
        at: Site,
    ) -> Result<(), Error> {
        let (second, end) = (self.code.label(), self.code.label());
        self.operation(Instruction::JumpIfZero(second), [condition], at)?;
        self.operation(Instruction::Jump(end), [then], at)?;
        self.code.place(second);
        self.expr(otherwise, at.slot)?;
        self.code.place(end);
        Ok(())
    }

    fn repeat(&mut self, body: &'a Expr, at: Site) -> Result<(), Error> {
        self.emit([Instruction::EnterLoop, Instruction::Push(0)], at);
        let again = self.code.label();
        self.emit([Instruction::Pop, Instruction::CountTurn], at);
        self.expr(body, at.slot)?;
        self.emit(
            [Instruction::Get(at.slot), Instruction::JumpIfZero(again), Instruction::LeaveLoop],
            at,
        );
        Ok(())
    }

    fn while_loop(&mut self, condition: &'a Expr, body: &'a Expr, at: Site) -> Result<(), Error> {
        self.emit([Instruction::EnterLoop], at);
        let (again, end) = (self.code.label(), self.code.label());
        self.operation(Instruction::JumpIfZero(end), [condition], at)?;
        self.emit([Instruction::CountTurn], at);
        self.expr(body, at.slot)?;
        self.emit([Instruction::Pop, Instruction::Jump(again)], at);
        self.code.place(end);
        self.emit([Instruction::LeaveLoop, Instruction::Push(0)], at);
        Ok(())
    }

    fn fork(&mut self, body: &'a Expr, at: Site) -> Result<(), Error> {
        let parent = self.code.label();
        self.emit([Instruction::Fork { parent }], at);
        self.operation(Instruction::Halt, [body], at)?;
        self.code.place(parent);
        Ok(())
    }

    fn call(&mut self, name: &str, operands: &'a [Expr], at: Site) -> Result<(), Error> {
        let arguments = operands.len();
        let unknown = || Error::UnknownFunction { name: name.to_owned(), arguments, line: at.line };
        let (_, function) = self.callee(name, arguments).ok_or_else(unknown)?;
        self.operation(Instruction::Call { function, arguments }, operands, at)
    }

    fn alloc(&mut self, cells: &'a Expr, at: Site) -> Result<(), Error> {
        let object = self.code.add_object(self.owner, Storage::Heap);
        self.operation(Instruction::Allocate(object), [cells], at)
    }

    fn cas(
        &mut self,
        operands: [&'a Expr; 3],
        success: Order,
        failure: Order,
        at: Site,
    ) -> Result<(), Error> {
        self.operation(
            Instruction::Compare { success, failure, strength: Strength::Strong },
            operands,
            at,
        )?;
        self.emit([Instruction::Slide(1)], at);
        Ok(())
    }
}

/// The line that gives `expr` its value.
fn last_line(mut expr: &Expr) -> u32 {
    while let Kind::Block(statements) = &expr.kind
        && let Some(Statement::Do(last) | Statement::Let(_, last)) = statements.last()
    {
        expr = last;
    }
    expr.line
}
