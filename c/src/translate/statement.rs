//! Blocks, branches and loops.

use std::mem;

use palisade_program::tree::{Expr, Kind, Loop, Statement, Turns};
use palisade_source::Span;

use super::Translator;
use super::assign::Use;
use super::jump::{Landings, landings};
use super::value::{self, Value, constant, nothing};
use crate::ast::{self, Block, StatementKind};
use crate::token::{Place, Result};
use crate::types::Type;
use crate::{limits, literal};

impl Translator<'_> {
    /// Adds `statement` to the open block.
    pub(super) fn statement(&mut self, statement: &ast::Statement) -> Result<()> {
        let (place, span) = (statement.place, statement.place.span);
        let expr = match &statement.kind {
            StatementKind::Empty => return Ok(()),
            StatementKind::Declaration(declaration) => return self.local_declaration(declaration),
            StatementKind::Expr(expr) => self.effect(expr)?,
            StatementKind::Block(block) => self.block(block)?,
            StatementKind::If(condition, then, otherwise) => {
                self.branch(condition, then, otherwise.as_ref(), span)?
            }
            StatementKind::Switch(subject, body) => self.switch(subject, body, place)?,
            StatementKind::While(condition, body) => {
                self.repeat_while(Some(condition), body, None, span)?
            }
            StatementKind::DoWhile(body, condition) => self.do_while(body, condition, span)?,
            StatementKind::For(it) => self.enclosed(landings(&it.body), span, |this| {
                this.statement(&it.start)?;
                this.repeat_while(it.condition.as_ref(), &it.body, it.step.as_ref(), span)
            })?,
            StatementKind::Asm(asm) => return self.asm(asm, place),
            StatementKind::Unsupported(what) => return Err(place.refuse(what)),
            _ => return self.jump_or_label(statement),
        };
        self.frame.emit(expr);
        Ok(())
    }

    /// A block with a scope of its own. `inside` adds its statements and gives its value.
    pub(super) fn enclosed(
        &mut self,
        landings: Landings,
        span: Span,
        inside: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let statements = mem::take(&mut self.frame.statements);
        let has_labels = mem::replace(&mut self.frame.has_labels, landings != Landings::None);
        let cleanups = self.frame.cleanups.len();
        let last = limits::deeper(|| self.scoped(inside));
        let last = last.map(|last| self.frame.cleaning_up(cleanups, last));
        self.frame.cleanups.truncate(cleanups);
        self.frame.has_labels = has_labels;
        let statements = mem::replace(&mut self.frame.statements, statements);
        Ok(value::block(statements, last?, span))
    }

    /// Runs `inside`, which no jump enters from outside, and puts its lifted declarations first.
    pub(super) fn closed(
        &mut self,
        inside: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        let outer = mem::take(&mut self.frame.lifted);
        let expr = inside(self);
        let lifted = mem::replace(&mut self.frame.lifted, outer);
        expr.map(|expr| {
            let span = expr.span;
            value::block(lifted, expr, span)
        })
    }

    pub(super) fn closed_block(
        &mut self,
        block: &Block,
        inside: impl FnOnce(&mut Self) -> Result<Expr>,
    ) -> Result<Expr> {
        self.closed(|it| it.enclosed(landings(block), block.place.span, inside))
    }

    fn block(&mut self, block: &Block) -> Result<Expr> {
        self.enclosed(landings(block), block.place.span, |it| {
            block.statements.iter().try_for_each(|statement| it.statement(statement))?;
            Ok(nothing(block.place.span))
        })
    }

    /// `({ … })`
    pub(super) fn statement_expression(&mut self, block: &Block, usage: Use) -> Result<Value> {
        let (last, others) = match block.statements.split_last() {
            Some((ast::Statement { kind: StatementKind::Expr(last), .. }, others)) => {
                (Some(last), others)
            }
            _ => (None, &block.statements[..]),
        };
        let (mut ty, mut copy) = (Type::void(), None);
        let expr = self.closed_block(block, |it| {
            others.iter().try_for_each(|statement| it.statement(statement))?;
            let Some(last) = last else { return Ok(nothing(block.place.span)) };
            let value = it.expression(last, usage)?;
            ty = value.ty.clone();
            if ty.record().is_none() {
                return Ok(value.expr);
            }
            // The record may be a local of this block, so it is copied to one that outlives it.
            let (address, declaration) = it.undeclared_object(&ty, last.place)?;
            copy = Some(declaration);
            it.copy_to(address, value, last.place)
        })?;
        copy.into_iter().for_each(|variable| self.frame.declare(variable));
        Ok(Value::new(self.frame.indivisible(expr), ty))
    }

    fn branch(
        &mut self,
        condition: &ast::Expr,
        then: &Block,
        otherwise: Option<&Block>,
        span: Span,
    ) -> Result<Expr> {
        let test = self.value(condition)?.test()?;
        let has_labels =
            otherwise.into_iter().chain([then]).any(|it| landings(it) != Landings::None);
        let then = self.block(then)?;
        let otherwise = otherwise.map_or(Ok(nothing(span)), |block| self.block(block))?;
        Ok(match constant(&test).filter(|_| !has_labels) {
            Some(0) => otherwise,
            Some(_) => then,
            None => Expr::branch(test, then, otherwise, span),
        })
    }

    /// Gives `body`, as `continue` leaves it, to `around`, and lets `break` leave the result.
    fn looping(&mut self, body: &Block, around: impl FnOnce(Expr) -> Expr) -> Result<Expr> {
        let (breaks, continues) = (self.frame.exit_label(), self.frame.exit_label());
        let outer = (self.frame.breaks.replace(breaks), self.frame.continues.replace(continues));
        let body = self.block(body);
        (self.frame.breaks, self.frame.continues) = outer;
        let turn = self.frame.labelled(continues, body?);
        Ok(self.frame.labelled(breaks, around(turn)))
    }

    fn repeat_while(
        &mut self,
        condition: Option<&ast::Expr>,
        body: &Block,
        step: Option<&ast::Expr>,
        span: Span,
    ) -> Result<Expr> {
        let test = condition.map_or(Ok(Expr::number(1, span)), |it| self.value(it)?.test())?;
        let step = step.map(|step| self.effect(step)).transpose()?;
        self.looping(body, |turn| {
            let body = match step {
                Some(step) => Expr::block([Statement::Do(turn)], step, span),
                None => turn,
            };
            Kind::Loop(Box::new(Loop { turns: Turns::While(test), body })).at(span)
        })
    }

    fn do_while(&mut self, body: &Block, condition: &ast::Expr, span: Span) -> Result<Expr> {
        let condition = self.value(condition)?;
        let (scalar, test_span) = (condition.ty.as_scalar(condition.place())?, condition.expr.span);
        let is_done = value::not(condition.expr, scalar, test_span);
        self.looping(body, |turn| {
            if constant(&is_done) == Some(1) {
                return turn;
            }
            let body = Expr::block([Statement::Do(turn)], is_done, span);
            Kind::Loop(Box::new(Loop { turns: Turns::Repeat, body })).at(span)
        })
    }

    /// Assembly that is empty, or only a hint to the processor, does nothing and orders nothing.
    fn asm(&mut self, asm: &ast::Asm, place: Place) -> Result<()> {
        let text = literal::text(&asm.template)?;
        let mut words = text.split(|it: char| it.is_whitespace() || it == ';');
        if !words.all(|word| matches!(word, "" | "pause" | "yield" | "nop" | "rep")) {
            let help =
                "write it with `<stdatomic.h>`, as in `atomic_thread_fence(memory_order_seq_cst)`";
            return Err(place.refuse("assembly that is not empty").with_help(help));
        }
        if text.trim().is_empty() {
            self.note_barrier(place, "an empty `asm`");
        }
        for (constraint, operand) in &asm.operands {
            if constraint.contains('=') {
                return Err(operand.place.refuse("an output of `asm`"));
            }
            let effect = if constraint.contains('m') {
                self.try_lvalue(operand)?.and_then(|mut it| it.address_mut().map(Expr::take))
            } else {
                Some(self.effect(operand)?)
            };
            effect.into_iter().for_each(|effect| self.frame.emit(effect));
        }
        Ok(())
    }
}
