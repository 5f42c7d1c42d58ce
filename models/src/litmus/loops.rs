//! Loops, whose bodies run a bounded number of times.
//!
//! herd7 leaves a loop at its bound as if it had ended, and then discards the execution. It warns of
//! that only if the execution passes the filter. So a loop counts its own turns, and at the bound sets
//! the slot [`CUT`] rather than stopping its thread.

use super::lexer::Token;
use super::memory::{BOUND, CUT};
use super::parser::{Parsed, Parser};
use crate::Operator;
use crate::machine::Instruction::{Apply, Get, Halt, Jump, JumpIfZero, Pop, Push, Set};
use crate::machine::Label;

/// A loop that is being emitted.
#[derive(Clone, Copy)]
struct Loop<'a> {
    keyword: Token<'a>,
    /// The slot that holds how many turns are left.
    turns: usize,
    cut: Label,
    end: Label,
}

impl<'a> Parser<'a> {
    pub(super) fn while_loop(&mut self, keyword: Token<'a>) -> Parsed {
        let open = self.enter(keyword);
        let again = self.code.label();
        self.bracketed_expression()?;
        self.emit(keyword, [JumpIfZero(open.end)]);
        self.count_turn(open);
        self.statement()?;
        self.leave(open, again);
        Ok(())
    }

    pub(super) fn do_loop(&mut self, keyword: Token<'a>) -> Parsed {
        let open = self.enter(keyword);
        let again = self.code.label();
        self.count_turn(open);
        self.statement()?;
        self.expect("while")?;
        self.bracketed_expression()?;
        self.emit(keyword, [JumpIfZero(open.end)]);
        self.leave(open, again);
        self.expect(";")
    }

    pub(super) fn for_loop(&mut self, keyword: Token<'a>) -> Parsed {
        self.expect("(")?;
        self.simple_statement(";")?;
        let open = self.enter(keyword);
        let (test, body) = (self.code.label(), self.code.label());
        if self.peek().text != ";" {
            self.expression()?;
            self.emit(keyword, [JumpIfZero(open.end)]);
        }
        self.expect(";")?;
        self.count_turn(open);
        self.emit(keyword, [Jump(body)]);
        let step = self.code.label();
        self.simple_statement(")")?;
        self.emit(keyword, [Jump(test)]);
        self.code.place(body);
        self.statement()?;
        self.leave(open, step);
        Ok(())
    }

    fn enter(&mut self, keyword: Token<'a>) -> Loop<'a> {
        let turns = self.registers.counter(self.nesting);
        self.emit(keyword, [Get(BOUND), Set(turns), Pop]);
        Loop { keyword, turns, cut: self.code.label(), end: self.code.label() }
    }

    fn count_turn(&mut self, Loop { keyword, turns, cut, .. }: Loop<'_>) {
        self.emit(keyword, [Get(turns), JumpIfZero(cut)]);
        self.emit(keyword, [Get(turns), Push(1), Apply(Operator::Subtract), Set(turns), Pop]);
    }

    fn leave(&mut self, Loop { keyword, cut, end, .. }: Loop<'_>, again: Label) {
        self.emit(keyword, [Jump(again)]);
        self.code.place(cut);
        // Only a filter can ask what happens next.
        self.emit(keyword, [Push(1), Set(CUT), if self.has_filter { Pop } else { Halt }]);
        self.code.place(end);
    }
}
