//! The parser's state and its smallest steps.
//!
//! The parser emits code as it reads, so there is no tree whose depth could grow with a long sum.
//! The other modules each add one part of the grammar.

use std::collections::BTreeMap;

use super::header::header;
use super::lexer::{Lexer, Token};
use super::memory::{Memory, Registers};
use super::operands::{Operands, Plan};
use super::value::Type;
use super::{Cause, LOOP_BOUND, ParseError, Test};
use crate::Limit;
use crate::machine::{Code, Instruction, Integers};

pub(super) type Parsed<T = ()> = Result<T, ParseError>;

const TYPE_WORDS: [&str; 28] = [
    "_Atomic",
    "_Bool",
    "__int128",
    "__uint128",
    "bool",
    "char",
    "const",
    "int",
    "long",
    "register",
    "short",
    "signed",
    "unsigned",
    "void",
    "volatile",
    "atomic_bool",
    "atomic_char",
    "atomic_flag",
    "atomic_int",
    "atomic_llong",
    "atomic_long",
    "atomic_schar",
    "atomic_short",
    "atomic_uchar",
    "atomic_uint",
    "atomic_ullong",
    "atomic_ulong",
    "atomic_ushort",
];

const FOREIGN_KEYWORDS: [&str; 16] = [
    "asm", "__asm__", "break", "continue", "double", "enum", "float", "goto", "return", "scopes",
    "sizeof", "static", "struct", "switch", "typedef", "union",
];

pub(super) struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    pub position: usize,
    pub nesting: usize,
    pub has_filter: bool,
    pub operands: Operands,
    pub warnings: Vec<ParseError>,
    pub code: Code,
    pub memory: Memory<'a>,
    /// By thread number. A thread's are taken out while it is being read.
    pub threads: BTreeMap<u32, Registers<'a>>,
    pub registers: Registers<'a>,
}

pub(super) fn parse(source: &str) -> Parsed<Test> {
    Limit::Bytes
        .check(source.len())
        .map_err(|limit| ParseError { span: 0..0, cause: Cause::Limit(limit) })?;
    let (test, plan) = read(source, Plan::default())?;
    if plan.is_empty() { Ok(test) } else { Ok(read(source, plan)?.0) }
}

/// The test with threads for the operands in `plan`, and the plan for those that still need one.
fn read(source: &str, plan: Plan) -> Parsed<(Test, Plan)> {
    let mut lexer = Lexer::new(source);
    let header = header(&mut lexer)?;
    let (tokens, forks_operands) = (lexer.tokens()?, !plan.is_empty());
    let mut parser = Parser {
        memory: Memory::new(&tokens),
        has_filter: tokens.iter().any(|token| token.text == "filter"),
        operands: Operands::following(plan),
        warnings: Vec::new(),
        tokens,
        position: 0,
        nesting: 0,
        code: Code::new(header.integers, header.unroll.unwrap_or(LOOP_BOUND)),
        threads: BTreeMap::new(),
        registers: Registers::default(),
    };
    parser.initial_state()?;
    parser.all_threads()?;
    let question = parser.question()?;
    parser.code.forks_operands = forks_operands;
    parser.code.globals = parser.memory.into_globals();
    let test = Test { name: header.name, code: parser.code, question, warnings: parser.warnings };
    Ok((test, parser.operands.found))
}

impl<'a> Parser<'a> {
    pub(super) fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub(super) fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn behind(&self, distance: usize) -> Token<'a> {
        self.tokens[self.position.saturating_sub(distance).min(self.tokens.len() - 1)]
    }

    pub(super) fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += 1;
        token
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().text == text;
        self.position += usize::from(found);
        found
    }

    pub(super) fn expect(&mut self, text: &str) -> Parsed {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    /// Refuses the next token, by the name of its feature if it has one.
    pub(super) fn unexpected(&self, expected: &str) -> ParseError {
        let token = self.peek();
        match token.text {
            "#" => self.ahead(1).unsupported("the preprocessor directive"),
            "->" | "." => token.unsupported("member access with"),
            text if FOREIGN_KEYWORDS.contains(&text) => token.unsupported("the keyword"),
            _ => token.unexpected(expected),
        }
    }

    pub(super) fn name(&mut self) -> Parsed<Token<'a>> {
        if !self.peek().is_word() || FOREIGN_KEYWORDS.contains(&self.peek().text) {
            return Err(self.unexpected("a name"));
        }
        Ok(self.next())
    }

    /// A literal as C writes it, in the test's integers.
    pub(super) fn number(&mut self) -> Parsed<i64> {
        let magnitude = self.natural()?;
        Ok(match self.code.integers {
            Integers::Wrapping => (magnitude as i32).into(),
            _ => magnitude,
        })
    }

    /// A literal that counts something, and so does not wrap.
    pub(super) fn natural(&mut self) -> Parsed<i64> {
        if !self.peek().is_number() {
            return Err(self.unexpected("a number"));
        }
        let token = self.next();
        let digits = token.text.trim_end_matches(['u', 'U', 'l', 'L']);
        let value = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
            Some(digits) => i64::from_str_radix(digits, 16),
            None => digits.parse(),
        };
        let fits =
            |&value: &i64| self.code.integers != Integers::Wrapping || value <= u32::MAX.into();
        value.ok().filter(fits).ok_or_else(|| token.error(Cause::BadNumber))
    }

    /// Whether a type starts this many tokens ahead.
    pub(super) fn is_type(&self, distance: usize) -> bool {
        let text = self.ahead(distance).text;
        let next = self.ahead(distance + 1);
        let is_named_type = text.ends_with("_t")
            && self.registers.find(text).is_none()
            && (next.is_word() || next.is_number() || matches!(next.text, "*" | ")" | ">" | "["));
        is_named_type || (text, next.text) == ("atomic", "<") || TYPE_WORDS.contains(&text)
    }

    /// Reads a type, if there is one. It is the operation, not the type, that makes an access atomic.
    pub(super) fn optional_type(&mut self) -> Parsed<Option<Type>> {
        let (mut words, mut closers) = (Vec::new(), Vec::new());
        loop {
            if closers.last().is_some_and(|&closer| self.eat(closer)) {
                closers.pop();
            } else if self.is_type(0) || self.peek().text == "*" {
                match self.next().text {
                    "_Atomic" if self.eat("(") => closers.push(")"),
                    "atomic" if self.eat("<") => closers.push(">"),
                    word => words.push(word),
                }
            } else {
                break;
            }
        }
        closers.last().map_or(Ok(()), |closer| self.expect(closer))?;
        Ok((!words.is_empty()).then(|| Type::named(&words)))
    }

    pub(super) fn skip_type(&mut self) -> Parsed {
        self.optional_type().map(drop)
    }

    /// Runs `parse` one level deeper. All recursion goes through here.
    pub(super) fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.nesting += 1;
        self.check(Limit::Nesting, self.nesting)?;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    pub(super) fn check(&self, limit: Limit, amount: usize) -> Parsed {
        limit.check(amount).map_err(|limit| self.peek().error(Cause::Limit(limit)))
    }

    /// Emits instructions on the line of `token`.
    pub(super) fn emit<const N: usize>(
        &mut self,
        token: Token<'_>,
        instructions: [Instruction; N],
    ) {
        for instruction in instructions {
            self.operands.count(instruction);
            self.code.emit(instruction, token.line);
        }
    }
}
