//! C's expressions.

use super::Cause;
use super::lexer::Token;
use super::memory::{SCRATCH, named_constant};
use super::operands::Start;
use super::parser::{Parsed, Parser};
use crate::machine::Instruction::{Apply, Get, Jump, JumpIfZero, Load, Pop, Push, Set, Store};
use crate::machine::Operator;
use crate::{Limit, Order};

/// An expression that has been read, but not yet fetched, since it may turn out to be assigned.
#[derive(Clone, Copy)]
enum Operand<'a> {
    /// Its value is on the stack.
    Value,
    Register(usize),
    /// Its address is on the stack. The token is the `*` or `[` that makes the access.
    Cell(Token<'a>),
}

#[derive(Clone, Copy)]
enum Infix {
    Either,
    Both,
    Strict(Operator),
}

/// The meaning of a binary operator, and how tightly it binds.
fn infix(symbol: &str) -> Option<(Infix, u8)> {
    let (operator, level) = match symbol {
        "||" => return Some((Infix::Either, 1)),
        "&&" => return Some((Infix::Both, 2)),
        "|" => (Operator::Or, 3),
        "^" => (Operator::Xor, 4),
        "&" => (Operator::And, 5),
        "==" => (Operator::Equal, 6),
        "!=" => (Operator::NotEqual, 6),
        "<" => (Operator::Less, 7),
        "<=" => (Operator::LessOrEqual, 7),
        ">" => (Operator::Greater, 7),
        ">=" => (Operator::GreaterOrEqual, 7),
        "<<" => (Operator::ShiftLeft, 8),
        ">>" => (Operator::ShiftRight, 8),
        "+" => (Operator::Add, 9),
        "-" => (Operator::Subtract, 9),
        "*" => (Operator::Multiply, 10),
        "/" => (Operator::TruncatedDivide, 10),
        "%" => (Operator::TruncatedRemainder, 10),
        _ => return None,
    };
    Some((Infix::Strict(operator), level))
}

/// The operator in `+=` and the like. Comparisons have been read before this is asked.
fn compound_assignment(symbol: &str) -> Option<Operator> {
    match infix(symbol.strip_suffix('=')?)? {
        (Infix::Strict(operator), _) => Some(operator),
        _ => None,
    }
}

/// What `++` or `--` adds.
fn increment(symbol: &str) -> i64 {
    if symbol == "++" { 1 } else { -1 }
}

impl<'a> Parser<'a> {
    /// Leaves the expression's value on the stack.
    pub(super) fn expression(&mut self) -> Parsed {
        let operand = self.assignment()?;
        self.fetch(operand);
        Ok(())
    }

    fn assignment(&mut self) -> Parsed<Operand<'a>> {
        // An assignment may introduce a register without a declaration.
        if self.peek().is_word() && self.ahead(1).text == "=" {
            self.registers.declare(self.peek().text);
        }
        let start = self.start_operand();
        let target = self.binary(0)?;
        let token = self.peek();
        if self.eat("?") {
            self.fetch(target);
            return self.conditional(token);
        }
        if self.eat("=") {
            self.beside(start, token, |parser| parser.nested(Self::expression))?;
            return self.assign(target, token);
        }
        let Some(operator) = compound_assignment(token.text) else {
            return Ok(target);
        };
        let old_value = self.start_operand();
        self.next();
        self.fetch_and_keep(target);
        self.beside(old_value, token, |parser| parser.nested(Self::expression))?;
        self.emit(token, [Apply(operator)]);
        self.assign(target, token)
    }

    fn conditional(&mut self, token: Token<'_>) -> Parsed<Operand<'a>> {
        let (otherwise, end) = (self.code.label(), self.code.label());
        self.emit(token, [JumpIfZero(otherwise)]);
        self.nested(Self::expression)?;
        self.expect(":")?;
        self.emit(token, [Jump(end)]);
        self.code.place(otherwise);
        self.nested(Self::expression)?;
        self.code.place(end);
        Ok(Operand::Value)
    }

    /// Reads operators that bind more tightly than `floor`.
    fn binary(&mut self, floor: u8) -> Parsed<Operand<'a>> {
        let start = self.start_operand();
        let mut left = self.nested(Self::unary)?;
        while let Some((infix, level)) = infix(self.peek().text).filter(|&(_, level)| level > floor)
        {
            let token = self.next();
            self.fetch(left);
            self.nested(|parser| parser.right_operand(start, infix, level, token))?;
            left = Operand::Value;
        }
        Ok(left)
    }

    fn right_operand(&mut self, left: Start, infix: Infix, level: u8, token: Token<'_>) -> Parsed {
        let right = |parser: &mut Self| parser.binary(level).map(|right| parser.fetch(right));
        if let Infix::Strict(operator) = infix {
            self.beside(left, token, right)?;
            self.emit(token, [Apply(operator)]);
            return Ok(());
        }
        let (decided, end) = (self.code.label(), self.code.label());
        if let Infix::Either = infix {
            self.emit(token, [Push(0), Apply(Operator::Equal)]);
        }
        self.emit(token, [JumpIfZero(decided)]);
        right(self)?;
        self.emit(token, [Push(0), Apply(Operator::NotEqual), Jump(end)]);
        self.code.place(decided);
        self.emit(token, [Push(matches!(infix, Infix::Either).into())]);
        self.code.place(end);
        Ok(())
    }

    fn unary(&mut self) -> Parsed<Operand<'a>> {
        let token = self.peek();
        let is_cast = token.text == "(" && self.is_type(1);
        if !is_cast && !matches!(token.text, "*" | "&" | "++" | "--" | "+" | "-" | "!" | "~") {
            return self.postfix();
        }
        self.next();
        if is_cast {
            self.skip_type()?;
            self.expect(")")?;
        }
        let operand = self.nested(Self::unary)?;
        self.prefix(token, operand)
    }

    fn prefix(&mut self, token: Token<'a>, operand: Operand<'a>) -> Parsed<Operand<'a>> {
        match (token.text, operand) {
            ("&", Operand::Cell(_)) => return Ok(Operand::Value),
            ("&", _) => return Err(token.unsupported("taking the address of a register with")),
            ("++" | "--", _) => return self.step(operand, token),
            _ => self.fetch(operand),
        }
        match token.text {
            "*" => return Ok(Operand::Cell(token)),
            "-" => self.emit(token, [Push(-1), Apply(Operator::Multiply)]),
            "!" => self.emit(token, [Push(0), Apply(Operator::Equal)]),
            "~" => self.emit(token, [Push(-1), Apply(Operator::Xor)]),
            _ => {}
        }
        Ok(Operand::Value)
    }

    fn postfix(&mut self) -> Parsed<Operand<'a>> {
        let start = self.start_operand();
        let mut operand = self.primary()?;
        loop {
            let token = self.peek();
            if self.eat("[") {
                self.fetch(operand);
                self.beside(start, token, Self::expression)?;
                self.expect("]")?;
                self.emit(token, [Apply(Operator::Add)]);
                operand = Operand::Cell(token);
            } else if self.eat("++") || self.eat("--") {
                operand = self.step(operand, token)?;
                self.emit(token, [Push(increment(token.text)), Apply(Operator::Subtract)]);
            } else {
                return Ok(operand);
            }
        }
    }

    fn primary(&mut self) -> Parsed<Operand<'a>> {
        let token = self.peek();
        if self.eat("(") {
            let operand = self.assignment()?;
            return self.expect(")").map(|()| operand);
        }
        if token.is_number() {
            let value = self.number()?;
            self.emit(token, [Push(value)]);
            return Ok(Operand::Value);
        }
        let name = self.name().map_err(|_| self.unexpected("an expression"))?;
        if self.peek().text == "{" && name.text.starts_with("__") {
            return Err(name.unsupported("the Linux primitive"));
        }
        if self.eat("(") {
            return self.call(name).map(|()| Operand::Value);
        }
        self.variable(name)
    }

    fn variable(&mut self, name: Token<'a>) -> Parsed<Operand<'a>> {
        if let Some(slot) = self.registers.find(name.text) {
            return Ok(Operand::Register(slot));
        }
        if let Some(value) = named_constant(name.text) {
            self.emit(name, [Push(value)]);
            return Ok(Operand::Value);
        }
        // herd7 takes any name for a register, and fails only when it uses that 0 as an address.
        if self.is_address() {
            return Err(name.error(Cause::UnknownName(name.text.to_owned())));
        }
        self.warnings.push(name.error(Cause::Undeclared(name.text.to_owned())));
        let slot = self.registers.declare(name.text);
        self.check(Limit::Variables, slot).map(|()| Operand::Register(slot))
    }

    /// Whether the name that has just been read is plainly used as an address.
    fn is_address(&self) -> bool {
        let [before, earlier] = [2, 3].map(|distance| self.behind(distance));
        let ends_operand =
            earlier.is_word() || earlier.is_number() || matches!(earlier.text, ")" | "]");
        let is_dereferenced = before.text == "*" && !ends_operand;
        let is_atomic_object = before.text == "(" && earlier.text.starts_with("atomic_");
        is_dereferenced || is_atomic_object || self.peek().text == "["
    }

    /// `++target` or `--target`
    fn step(&mut self, target: Operand<'a>, token: Token<'_>) -> Parsed<Operand<'a>> {
        self.fetch_and_keep(target);
        self.emit(token, [Push(increment(token.text)), Apply(Operator::Add)]);
        self.assign(target, token)
    }

    fn fetch(&mut self, operand: Operand<'_>) {
        match operand {
            Operand::Value => {}
            Operand::Register(slot) => self.emit(self.peek(), [Get(slot)]),
            Operand::Cell(token) => self.emit(token, [Load(Order::NonAtomic)]),
        }
    }

    /// Fetches `operand`, and leaves it ready to be assigned.
    fn fetch_and_keep(&mut self, operand: Operand<'_>) {
        if let Operand::Cell(token) = operand {
            self.emit(token, [Set(SCRATCH[0]), Get(SCRATCH[0])]);
        }
        self.fetch(operand);
    }

    /// Assigns the value on top of the stack, and leaves it there.
    fn assign(&mut self, target: Operand<'_>, token: Token<'_>) -> Parsed<Operand<'a>> {
        match target {
            Operand::Value => return Err(token.error(Cause::NotAssignable)),
            Operand::Register(slot) => self.emit(token, [Set(slot)]),
            Operand::Cell(access) => {
                self.emit(access, [Set(SCRATCH[0]), Store(Order::NonAtomic), Pop, Get(SCRATCH[0])]);
            }
        }
        Ok(Operand::Value)
    }
}
