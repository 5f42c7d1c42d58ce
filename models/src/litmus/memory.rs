//! A test's shared variables and registers, and the initial state that gives them values.

use std::collections::{BTreeMap, BTreeSet};

use super::Cause;
use super::lexer::Token;
use super::parser::{Parsed, Parser};
use super::value::Type;
use crate::Limit;
use crate::graph::ThreadId;
use crate::machine::{Global, Operator, address};

/// The shared variables. One exists, and holds 0, as soon as it is named.
pub(super) struct Memory<'a> {
    /// Every word of the test, in order. A variable's place here is its block's number, so that
    /// pointers sort by name, as they do in herd7.
    words: Vec<&'a str>,
    variables: BTreeMap<&'a str, Vec<i64>>,
    pub types: BTreeMap<&'a str, Type>,
    pub arrays: BTreeSet<&'a str>,
    array_cells: usize,
}

impl<'a> Memory<'a> {
    pub(super) fn new(tokens: &[Token<'a>]) -> Self {
        let words: BTreeSet<_> =
            tokens.iter().filter(|token| token.is_word()).map(|token| token.text).collect();
        let (variables, types, arrays) = Default::default();
        Self { words: words.into_iter().collect(), variables, types, arrays, array_cells: 0 }
    }

    pub(super) fn cells(&mut self, name: &'a str) -> &mut Vec<i64> {
        self.variables.entry(name).or_insert_with(|| vec![0])
    }

    pub(super) fn address(&mut self, name: &'a str) -> i64 {
        self.cells(name);
        base(&self.words, name)
    }

    pub(super) fn into_globals(self) -> Vec<Global> {
        let global = |(name, cells): (&str, _)| Global {
            name: name.to_owned(),
            base: base(&self.words, name),
            cells,
        };
        self.variables.into_iter().map(global).collect()
    }
}

fn base(words: &[&str], name: &str) -> i64 {
    address::block(words.partition_point(|&word| word < name) as u64)
}

/// One thread's parameters and variables. As in herd7, a block does not open a scope.
#[derive(Debug)]
pub(super) struct Registers<'a> {
    slots: BTreeMap<&'a str, usize>,
    /// The slots that count the turns of loops, by how deeply those are nested.
    counters: BTreeMap<usize, usize>,
    /// Only those that the initial state gives.
    pub types: BTreeMap<&'a str, Type>,
    pub initial: Vec<i64>,
    pub owner: Owner<'a>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Owner<'a> {
    Unknown,
    /// The initial state names the thread here, and it has yet to be read.
    Promised(Token<'a>),
    Thread(ThreadId),
}

/// Slots for values that are needed twice. Neither is in use while an operand is evaluated.
pub(super) const SCRATCH: [usize; 2] = [0, 1];
/// The slot that holds how often a loop's body may run.
pub(super) const BOUND: usize = 2;
/// The slot that is 1 once a loop has reached that bound.
pub(super) const CUT: usize = 3;
/// How many slots come before the registers.
pub(super) const RESERVED: usize = 4;

impl Default for Registers<'_> {
    fn default() -> Self {
        let (slots, counters, types) = Default::default();
        Self { slots, counters, types, initial: vec![0; RESERVED], owner: Owner::Unknown }
    }
}

impl<'a> Registers<'a> {
    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.slots.get(name).copied()
    }

    pub(super) fn declare(&mut self, name: &'a str) -> usize {
        *self.slots.entry(name).or_insert_with(|| new_slot(&mut self.initial))
    }

    pub(super) fn counter(&mut self, nesting: usize) -> usize {
        *self.counters.entry(nesting).or_insert_with(|| new_slot(&mut self.initial))
    }

    pub(super) fn initialise(&mut self, name: &'a str, value: i64) {
        let slot = self.declare(name);
        self.initial[slot] = value;
    }
}

fn new_slot(initial: &mut Vec<i64>) -> usize {
    initial.push(0);
    initial.len() - 1
}

impl<'a> Parser<'a> {
    /// `{ x = 1; [y] = 2; int *p = &x; int a[2] = {1, 2}; 0:r = 3 }`
    pub(super) fn initial_state(&mut self) -> Parsed {
        self.expect("{")?;
        while !self.eat("}") {
            if self.eat(";") || self.eat(",") {
                continue;
            }
            let declared = self.optional_type()?;
            if self.peek().is_number() || self.ahead(1).text == ":" {
                self.initial_register(declared)?;
            } else {
                self.initial_variable(declared)?;
            }
        }
        self.eat(";");
        Ok(())
    }

    fn initial_register(&mut self, declared: Option<Type>) -> Parsed {
        let mention = self.peek();
        let (thread, name) = self.register_name()?;
        let value = if self.eat("=") { self.constant()? } else { 0 };
        let registers = self.threads.entry(thread).or_default();
        registers.owner = Owner::Promised(mention);
        registers.initialise(name, value);
        registers.types.extend(declared.map(|declared| (name, declared)));
        self.check(Limit::Threads, self.threads.len())
    }

    fn initial_variable(&mut self, declared: Option<Type>) -> Parsed {
        let name = self.variable_name()?;
        self.memory.types.extend(declared.map(|declared| (name.text, declared)));
        if self.eat("[") {
            return self.initial_array(name);
        }
        let value = if self.eat("=") { self.constant()? } else { 0 };
        self.memory.cells(name.text)[0] = value;
        Ok(())
    }

    /// What follows `a[`: the length and the cells of a new array, or one cell of an old one.
    fn initial_array(&mut self, name: Token<'a>) -> Parsed {
        let outside = || name.error(Cause::OutsideArray(name.text.to_owned()));
        let number = usize::try_from(self.natural()?).unwrap_or(usize::MAX);
        self.expect("]")?;
        if self.peek().text == "=" && self.ahead(1).text != "{" {
            self.next();
            let value = self.constant()?;
            *self.memory.cells(name.text).get_mut(number).ok_or_else(outside)? = value;
            return Ok(());
        }
        self.memory.array_cells = self.memory.array_cells.saturating_add(number);
        self.check(Limit::Cells, self.memory.array_cells)?;
        let mut cells = if self.eat("=") { self.constants()? } else { Vec::new() };
        if cells.len().max(1) > number {
            return Err(outside());
        }
        cells.resize(number, 0);
        *self.memory.cells(name.text) = cells;
        self.memory.arrays.insert(name.text);
        Ok(())
    }

    /// `{1, 2}`
    pub(super) fn constants(&mut self) -> Parsed<Vec<i64>> {
        let mut values = Vec::new();
        self.expect("{")?;
        while !self.eat("}") {
            values.push(self.constant()?);
            if self.peek().text != "}" {
                self.expect(",")?;
            }
        }
        Ok(values)
    }

    /// `x` or `[x]`
    pub(super) fn variable_name(&mut self) -> Parsed<Token<'a>> {
        if !self.eat("[") {
            return self.name();
        }
        let name = self.name()?;
        self.expect("]")?;
        Ok(name)
    }

    /// `0:r` or `P0:r`
    pub(super) fn register_name(&mut self) -> Parsed<(u32, &'a str)> {
        let token = self.next();
        let number = token.text.strip_prefix('P').unwrap_or(token.text).parse();
        let thread = number.map_err(|_| token.unexpected("the number of a thread"))?;
        self.expect(":")?;
        Ok((thread, self.name()?.text))
    }

    /// A number, or the address of a variable or of a cell of an array.
    pub(super) fn constant(&mut self) -> Parsed<i64> {
        let token = self.peek();
        if self.eat("-") {
            let (integers, magnitude) = (self.code.integers, self.number()?);
            return integers
                .apply(Operator::Subtract, 0, magnitude)
                .map_err(|_| token.error(Cause::BadNumber));
        }
        if token.is_number() {
            return self.number();
        }
        if self.eat("ATOMIC_VAR_INIT") || self.eat("ATOMIC_INIT") {
            self.expect("(")?;
            let value = self.nested(Self::constant)?;
            return self.expect(")").map(|()| value);
        }
        self.eat("&");
        let name = self.name().map_err(|_| self.unexpected("a number or an address"))?;
        if let Some(value) = named_constant(name.text) {
            return Ok(value);
        }
        let is_cell = self.peek().text == "[" && self.ahead(1).is_number();
        let index = if is_cell { self.index_into(name)? } else { 0 };
        Ok(self.memory.address(name.text) + index)
    }

    /// `[1]`, after the name of an `array`.
    pub(super) fn index_into(&mut self, array: Token<'a>) -> Parsed<i64> {
        self.expect("[")?;
        let index = self.natural()?;
        self.expect("]")?;
        if index >= self.memory.cells(array.text).len() as i64 {
            return Err(array.error(Cause::OutsideArray(array.text.to_owned())));
        }
        Ok(index)
    }
}

pub(super) fn named_constant(name: &str) -> Option<i64> {
    match name {
        "NULL" | "false" | "ATOMIC_FLAG_INIT" => Some(0),
        "true" => Some(1),
        _ => None,
    }
}
