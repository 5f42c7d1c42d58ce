//! Variables, blocks, branches, loops, jumps and threads.

use std::collections::BTreeMap;

use palisade_models::Operator;
use palisade_models::machine::Instruction::{self, Apply, Get, Jump, JumpIfZero, Pop, Push, Set};
use palisade_models::machine::{self, Dialect, Label, Site};
use palisade_source::Span;

use super::slots::Slots;
use super::{Lowering, Result};
use crate::tree::{
    Connective, Expr, Function, Kind, LabelId, Loop, Statement, Storage, Turns, VariableId, deeper,
};

/// What a jump must undo: how much is open at one point of a function.
#[derive(Clone, Copy, Default)]
pub(super) struct Height {
    /// The operands above the slots.
    pub(super) operands: usize,
    /// The loops whose turns are counted.
    loops: usize,
    /// The objects on the stack.
    objects: usize,
}

/// What the lowering knows of the function that it is in.
pub(super) struct Frame<'a> {
    pub(super) slots: Slots,
    pub(super) height: Height,
    /// The variables of the objects on the stack, the newest last.
    objects: Vec<VariableId>,
    /// The labels that have been met.
    targets: BTreeMap<LabelId, (Label, Height)>,
    /// The jumps to labels that have not, each with the height that it left from.
    early: BTreeMap<LabelId, Vec<(Label, Height)>>,
    /// What to call an allocation made here: the nearest `let` around it, or else the function.
    pub(super) owner: &'a str,
}

impl Frame<'_> {
    pub(super) fn of(function: &Function) -> Frame<'_> {
        let (height, objects, targets, early) = Default::default();
        Frame { slots: Slots::of(function), height, objects, targets, early, owner: &function.name }
    }
}

impl<'a> Lowering<'a, '_> {
    pub(super) fn body(&mut self) -> Result<()> {
        let Function { body, parameters, span, .. } = self.function;
        self.emit(Instruction::Reserve(self.frame.slots.count - parameters), *span);
        self.expr(body)?;
        self.emit(Instruction::Return, last_place(body));
        Ok(())
    }

    /// Pushes the value of `expr`.
    pub(super) fn expr(&mut self, expr: &'a Expr) -> Result<()> {
        let (span, height) = (expr.span, self.frame.height);
        deeper(|| match &expr.kind {
            Kind::Number(number) => {
                self.linker.number(number, span).map(|it| self.emit(Push(it), span))
            }
            Kind::Variable(variable) => {
                let name = self.function[*variable].name.as_deref().unwrap_or("a temporary");
                self.emit(Get(self.frame.slots.get(*variable)), Site::from(span).named(name));
                Ok(())
            }
            Kind::Assign(variable, value) => {
                self.set(*variable, value, span).map(|()| self.emit(Push(0), span))
            }
            Kind::Do(operation, operands, sequencing) => {
                self.operation(operation, operands, *sequencing, span)
            }
            Kind::Logical(connective, operands) => self.logical(*connective, operands, span),
            Kind::Block(statements, last) => self.block(statements, last, expr),
            Kind::If(parts) => {
                let [test, then, otherwise] = &**parts;
                self.expr(test)?;
                self.branch(span, |it| it.expr(then), |it| it.expr(otherwise))
            }
            Kind::Loop(inner) => self.turns(inner, span),
            Kind::Labelled(label, body) => {
                let end = self.label();
                self.frame.targets.insert(*label, (end, height));
                self.expr(body).map(|()| self.place(end))
            }
            Kind::Exit(label, value) => self.exit(*label, value, span),
            Kind::Goto(label) => {
                self.goto(*label, span);
                Ok(())
            }
            Kind::Fork(body) => self.thread(|parent| Instruction::Fork { parent }, body, span),
            Kind::Spawn(body) => self.thread(|parent| Instruction::Spawn { parent }, body, span),
            Kind::Refused(diagnostic) => Err((**diagnostic).clone()),
        })?;
        self.frame.height = height;
        Ok(())
    }

    fn label(&mut self) -> Label {
        self.linker.builder.label()
    }

    fn place(&mut self, label: Label) {
        self.linker.builder.place(label);
    }

    pub(super) fn all(&mut self, instructions: impl IntoIterator<Item = Instruction>, span: Span) {
        instructions.into_iter().for_each(|instruction| self.emit(instruction, span));
    }

    fn set(&mut self, variable: VariableId, value: &'a Expr, span: Span) -> Result<()> {
        let name = self.function[variable].name.as_deref().unwrap_or(self.frame.owner);
        let outer = std::mem::replace(&mut self.frame.owner, name);
        self.expr(value)?;
        self.frame.owner = outer;
        self.all([Set(self.frame.slots.get(variable)), Pop], span);
        Ok(())
    }

    fn block(&mut self, statements: &'a [Statement], last: &'a Expr, whole: &Expr) -> Result<()> {
        let outer = self.frame.height.objects;
        for statement in statements {
            match statement {
                Statement::Let(variable, value, span) => self.set(*variable, value, *span)?,
                Statement::Declare(variable) => self.declare(*variable)?,
                Statement::Do(value) => self.expr(value).map(|()| self.emit(Pop, value.span))?,
                Statement::Label(label, span) => self.land(*label, *span),
            }
            // The objects of a function's own block end when it returns, and those of `main` never.
            if self.is_outermost(whole) {
                self.frame.objects.clear();
                self.frame.height.objects = 0;
            }
        }
        self.expr(last)?;
        self.end_objects(outer, Span { start: whole.span.end.saturating_sub(1), ..whole.span });
        self.frame.objects.truncate(outer);
        Ok(())
    }

    fn is_outermost(&self, block: &Expr) -> bool {
        match &self.function.body.kind {
            Kind::Labelled(_, body) => std::ptr::eq(&**body, block),
            _ => std::ptr::eq(&self.function.body, block),
        }
    }

    fn declare(&mut self, variable: VariableId) -> Result<()> {
        let declared = &self.function[variable];
        if let Storage::Memory(ty) = &declared.storage {
            let name = declared.name.as_deref().unwrap_or("a temporary");
            let object = self.linker.builder.object(name, machine::Storage::Stack);
            let size = self.linker.number(&ty.size().into(), declared.span)?;
            self.all([Push(size), Instruction::Allocate(object)], declared.span);
            self.frame.objects.push(variable);
            self.frame.height.objects += 1;
        } else {
            self.emit(Instruction::Reserve(1), declared.span);
        }
        self.all([Set(self.frame.slots.get(variable)), Pop], declared.span);
        Ok(())
    }

    /// Ends the objects on the stack, but for the oldest `kept`.
    fn end_objects(&mut self, kept: usize, span: Span) {
        for index in (kept..self.frame.objects.len()).rev() {
            let slot = self.frame.slots.get(self.frame.objects[index]);
            self.all([Get(slot), Instruction::EndLocal, Pop], span);
        }
    }

    /// Pops a test, and runs one of two branches.
    fn branch(
        &mut self,
        span: Span,
        then: impl FnOnce(&mut Self) -> Result<()>,
        otherwise: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let (second, end) = (self.label(), self.label());
        self.emit(JumpIfZero(second), span);
        then(self)?;
        self.emit(Jump(end), span);
        self.place(second);
        otherwise(self)?;
        self.place(end);
        Ok(())
    }

    fn logical(
        &mut self,
        connective: Connective,
        [left, right]: &'a [Expr; 2],
        span: Span,
    ) -> Result<()> {
        let truth = |it: &mut Self| {
            it.expr(right).map(|()| it.all([Push(0), Apply(Operator::NotEqual)], span))
        };
        let settled = |it: &mut Self| {
            it.emit(Push((connective == Connective::Or).into()), span);
            Ok(())
        };
        self.expr(left)?;
        match connective {
            Connective::And => self.branch(span, truth, settled),
            Connective::Or => self.branch(span, settled, truth),
        }
    }

    /// A loop. The bound on turns applies to those of a script, except that a `for` ends by itself.
    fn turns(&mut self, Loop { turns, body }: &'a Loop, span: Span) -> Result<()> {
        let is_counted =
            self.linker.dialect == Dialect::Script && !matches!(turns, Turns::Range(..));
        let counted = |instruction| is_counted.then_some(instruction);
        if let Turns::Range(index, [low, high]) = turns {
            self.set(*index, low, span)?;
            self.expr(high)?;
            self.all([Set(self.frame.slots.get(*index) + 1), Pop], span);
        }
        self.all(counted(Instruction::EnterLoop), span);
        // A test is inside the loop here, though a `break` in it belongs to the loop around.
        self.frame.height.loops += usize::from(is_counted);
        let (again, end) = (self.label(), self.label());
        self.all(counted(Instruction::CountTurn), span);
        match turns {
            Turns::Repeat => {
                let (value, retry) =
                    (self.frame.slots.count + self.frame.height.operands, self.label());
                self.expr(body)?;
                self.all([Get(value), JumpIfZero(retry), Jump(end)], span);
                self.place(retry);
                self.all([Pop, Jump(again)], span);
                self.place(end);
            }
            Turns::While(test) => {
                self.expr(test)?;
                self.emit(JumpIfZero(end), test.span);
                self.expr(body)?;
                self.all([Pop, Jump(again)], span);
                self.place(end);
                self.emit(Push(0), span);
            }
            Turns::Range(index, _) => {
                let slot = self.frame.slots.get(*index);
                self.all([Get(slot), Get(slot + 1), Apply(Operator::Less), JumpIfZero(end)], span);
                self.expr(body)?;
                self.all(
                    [Pop, Get(slot), Push(1), Apply(Operator::Add), Set(slot), Pop, Jump(again)],
                    span,
                );
                self.place(end);
                self.emit(Push(0), span);
            }
        }
        self.all(counted(Instruction::LeaveLoop), span);
        Ok(())
    }

    fn exit(&mut self, label: LabelId, value: &'a Expr, span: Span) -> Result<()> {
        self.expr(value)?;
        let ((end, target), here) = (self.frame.targets[&label], self.frame.height);
        self.end_objects(target.objects, span);
        self.all((target.loops..here.loops).map(|_| Instruction::LeaveLoop), span);
        self.all([Instruction::Slide(here.operands - target.operands), Jump(end)], span);
        Ok(())
    }

    /// An object that a `goto` leaves behind lives on until its call returns.
    fn goto(&mut self, label: LabelId, span: Span) {
        let here = self.frame.height;
        if let Some(&(start, target)) = self.frame.targets.get(&label) {
            self.all((target.operands..here.operands).map(|_| Pop), span);
            return self.emit(Jump(start), span);
        }
        let landing = self.label();
        self.frame.early.entry(label).or_default().push((landing, here));
        self.emit(Jump(landing), span);
    }

    /// Places a label. A jump that came from inside an expression first drops its operands.
    fn land(&mut self, label: LabelId, span: Span) {
        let (start, here) = (self.label(), self.frame.height);
        let early = self.frame.early.remove(&label).unwrap_or_default();
        let (deeper, level): (Vec<_>, Vec<_>) =
            early.into_iter().partition(|(_, from)| from.operands > here.operands);
        for (landing, from) in deeper {
            self.emit(Jump(start), span);
            self.place(landing);
            self.all((here.operands..from.operands).map(|_| Pop), span);
        }
        level.into_iter().for_each(|(landing, _)| self.place(landing));
        self.place(start);
        self.frame.targets.insert(label, (start, here));
    }

    fn thread(
        &mut self,
        start: fn(Label) -> Instruction,
        body: &'a Expr,
        span: Span,
    ) -> Result<()> {
        let parent = self.label();
        self.emit(start(parent), span);
        self.expr(body)?;
        self.emit(Instruction::Halt, span);
        self.place(parent);
        Ok(())
    }
}

/// The place that gives `expr` its value: that of its last statement, if it writes no value.
fn last_place(mut expr: &Expr) -> Span {
    loop {
        expr = match &expr.kind {
            Kind::Labelled(_, inner) => inner,
            Kind::Block(statements, last) if last.span == expr.span => {
                statements.last().and_then(Statement::value).unwrap_or(last)
            }
            Kind::Block(_, last) => last,
            _ => return expr.span,
        };
    }
}
