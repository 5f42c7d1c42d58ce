//! Threads and their statements.

use super::Cause;
use super::lexer::Token;
use super::memory::Owner;
use super::parser::{Parsed, Parser};
use crate::Limit;
use crate::graph::ThreadId;
use crate::machine::Entry;
use crate::machine::Instruction::{Halt, Jump, JumpIfZero, Pop, Push, Set};

impl<'a> Parser<'a> {
    pub(super) fn all_threads(&mut self) -> Parsed {
        loop {
            self.skip_type()?;
            let token = self.peek();
            match token.text.strip_prefix('P').and_then(|digits| digits.parse().ok()) {
                Some(number) => self.thread(number)?,
                None if token.is_word() && self.ahead(1).text == "(" && !self.at_question() => {
                    return Err(token.unsupported("a function that is not a thread, such as"));
                }
                None if self.code.entries.is_empty() => {
                    return Err(self.unexpected("a thread, such as `P0`"));
                }
                None => break,
            }
        }
        self.threads.iter().try_for_each(|(&number, registers)| match registers.owner {
            Owner::Promised(mention) => Err(mention.error(Cause::UnknownThread(number))),
            _ => Ok(()),
        })
    }

    /// `P0(atomic_int* x, int* y) { … }`
    fn thread(&mut self, number: u32) -> Parsed {
        self.check(Limit::Threads, self.code.entries.len() + 1)?;
        let name = self.next();
        self.registers = self.threads.remove(&number).unwrap_or_default();
        if let Owner::Thread(_) = self.registers.owner {
            return Err(name.error(Cause::DuplicateThread(number)));
        }
        self.registers.owner = Owner::Thread(ThreadId(self.code.entries.len() as u32));
        self.parameters()?;
        let start = self.code.label();
        self.expect("{")?;
        self.rest_of_block()?;
        self.emit(name, [Push(0), Halt]);
        self.eat(";");

        let registers = std::mem::take(&mut self.registers);
        self.code.entries.push(Entry {
            name: name.text.to_owned(),
            start,
            slots: registers.initial.clone(),
        });
        self.threads.insert(number, registers);
        Ok(())
    }

    /// Each parameter points to the shared variable of the same name.
    fn parameters(&mut self) -> Parsed {
        self.expect("(")?;
        self.skip_type()?;
        while !self.eat(")") {
            let name = self.name()?.text;
            self.registers.initialise(name, self.memory.address(name));
            if self.eat("[") {
                if self.peek().is_number() {
                    self.next();
                }
                self.expect("]")?;
            }
            if self.peek().text != ")" {
                self.expect(",")?;
                self.skip_type()?;
            }
        }
        Ok(())
    }

    fn rest_of_block(&mut self) -> Parsed {
        while !self.eat("}") {
            self.statement()?;
        }
        Ok(())
    }

    pub(super) fn statement(&mut self) -> Parsed {
        let token = self.peek();
        self.nested(|parser| match token.text {
            "" => Err(parser.unexpected("`}`")),
            _ if parser.eat("{") => parser.rest_of_block(),
            _ if parser.eat("if") => parser.branch(token),
            _ if parser.eat("while") => parser.while_loop(token),
            _ if parser.eat("do") => parser.do_loop(token),
            _ if parser.eat("for") => parser.for_loop(token),
            _ if token.is_word() && parser.ahead(1).text == ":" => {
                Err(token.unsupported("the label"))
            }
            _ => parser.simple_statement(";"),
        })
    }

    /// A declaration, an expression or nothing, and then `end`.
    pub(super) fn simple_statement(&mut self, end: &str) -> Parsed {
        let token = self.peek();
        if self.is_type(0) {
            self.declaration()?;
        } else if token.text != end {
            self.expression()?;
            self.emit(token, [Pop]);
        }
        self.expect(end)
    }

    fn declaration(&mut self) -> Parsed {
        loop {
            self.skip_type()?;
            let name = self.name()?;
            if self.peek().text == "[" {
                return Err(name.unsupported("the local array"));
            }
            let slot = self.registers.declare(name.text);
            self.check(Limit::Variables, slot)?;
            if self.eat("=") {
                self.expression()?;
                self.emit(name, [Set(slot), Pop]);
            }
            if !self.eat(",") {
                return Ok(());
            }
        }
    }

    /// A chain of `else if` is read in a loop, so it does not count as nesting.
    fn branch(&mut self, keyword: Token<'_>) -> Parsed {
        let end = self.code.label();
        loop {
            let otherwise = self.code.label();
            self.bracketed_expression()?;
            self.emit(keyword, [JumpIfZero(otherwise)]);
            self.statement()?;
            self.emit(keyword, [Jump(end)]);
            self.code.place(otherwise);
            if !self.eat("else") {
                break;
            }
            if !self.eat("if") {
                self.statement()?;
                break;
            }
        }
        self.code.place(end);
        Ok(())
    }

    pub(super) fn bracketed_expression(&mut self) -> Parsed {
        self.expect("(")?;
        self.expression()?;
        self.expect(")")
    }
}
