//! The functions of `<stdatomic.h>`.

use super::lexer::Token;
use super::memory::SCRATCH;
use super::parser::{Parsed, Parser};
use super::{Cause, ParseError};
use crate::Order;
use crate::machine::Instruction::{
    Compare, Fence, Get, Jump, JumpIfZero, Load, Pop, Push, Set, Store, Update,
};
use crate::machine::{Instruction, Modify, Operator, Strength};

/// How the names of the Linux kernel's primitives start.
const LINUX_PREFIXES: [&str; 11] = [
    "READ_ONCE",
    "WRITE_ONCE",
    "atomic_add",
    "atomic_read",
    "atomic_set",
    "cmpxchg",
    "rcu_",
    "smp_",
    "spin_",
    "synchronize_",
    "xchg",
];

#[derive(Clone, Copy)]
enum Operation {
    Load,
    Store,
    Update(Modify),
    Compare(Strength),
    TestAndSet,
    Clear,
}

impl Operation {
    fn named(name: &str) -> Option<Self> {
        let fetch = |operator| Self::Update(Modify::Combine(operator));
        Some(match name {
            "atomic_load" => Self::Load,
            "atomic_store" => Self::Store,
            "atomic_exchange" => Self::Update(Modify::Replace),
            "atomic_fetch_add" => fetch(Operator::Add),
            "atomic_fetch_sub" => fetch(Operator::Subtract),
            "atomic_fetch_and" => fetch(Operator::And),
            "atomic_fetch_or" => fetch(Operator::Or),
            "atomic_fetch_xor" => fetch(Operator::Xor),
            "atomic_compare_exchange_strong" | "SCAS" => Self::Compare(Strength::Strong),
            "atomic_compare_exchange_weak" | "WCAS" => Self::Compare(Strength::Weak),
            "atomic_flag_test_and_set" => Self::TestAndSet,
            "atomic_flag_clear" => Self::Clear,
            _ => return None,
        })
    }
}

/// Where a call's orders come from.
#[derive(Clone, Copy)]
enum Orders {
    Explicit,
    Implied(Order),
}

impl Parser<'_> {
    /// What follows `name(`.
    pub(super) fn call(&mut self, name: Token<'_>) -> Parsed {
        let named = |text| Operation::named(text).ok_or_else(|| unknown_function(name));
        match (name.text, name.text.strip_suffix("_explicit")) {
            ("atomic_thread_fence", _) => {
                let order = self.order()?;
                self.emit(name, [Fence(order)]);
            }
            ("atomic_init", _) => {
                self.access(name, Operation::Store, Orders::Implied(Order::NonAtomic))?
            }
            (_, Some(stem)) => self.access(name, named(stem)?, Orders::Explicit)?,
            (text, None) => self.access(name, named(text)?, Orders::Implied(Order::SeqCst))?,
        }
        self.expect(")")
    }

    fn access(&mut self, name: Token<'_>, operation: Operation, orders: Orders) -> Parsed {
        let address = self.start_operand();
        self.expression()?;
        let mut register = None;
        match operation {
            Operation::Load | Operation::TestAndSet | Operation::Clear => {}
            Operation::Store | Operation::Update(_) => {
                self.expect(",")?;
                self.beside(address, name, Self::expression)?;
            }
            // herd7 orders these arguments too.
            Operation::Compare(_) => {
                self.expect(",")?;
                register = self.address_of_register();
                match register {
                    Some(slot) => self.emit(name, [Get(slot)]),
                    None => self.expression()?,
                }
                self.expect(",")?;
                self.expression()?;
            }
        }
        let order = self.next_order(orders)?;
        match operation {
            Operation::Load => self.emit(name, [Load(order)]),
            Operation::Store => self.emit(name, [Store(order)]),
            Operation::Update(modify) => self.emit(name, [Update(modify, order)]),
            Operation::TestAndSet => self.emit(name, [Push(1), Update(Modify::Replace, order)]),
            Operation::Clear => self.emit(name, [Push(0), Store(order)]),
            Operation::Compare(strength) => {
                let failure = self.next_order(orders)?;
                self.compare_exchange(
                    name,
                    Compare { success: order, failure, strength },
                    register,
                );
            }
        }
        Ok(())
    }

    /// Reads `&r`, if that comes next and `r` is a register.
    fn address_of_register(&mut self) -> Option<usize> {
        let [ampersand, name, after] = [0, 1, 2].map(|distance| self.ahead(distance).text);
        let slot = self.registers.find(name).filter(|_| (ampersand, after) == ("&", ","))?;
        self.next();
        self.next();
        Some(slot)
    }

    /// C passes the expected value by address: it is read plainly, and overwritten on failure.
    /// If it is in a `register`, the stack has the value itself.
    fn compare_exchange(&mut self, name: Token<'_>, compare: Instruction, register: Option<usize>) {
        let [expected, value] = SCRATCH;
        let (failed, end) = (self.code.label(), self.code.label());
        if register.is_none() {
            self.emit(name, [Set(value), Pop, Set(expected), Load(Order::NonAtomic), Get(value)]);
        }
        self.emit(name, [compare, JumpIfZero(failed), Pop, Push(1), Jump(end)]);
        self.code.place(failed);
        match register {
            Some(slot) => self.emit(name, [Set(slot), Pop, Push(0)]),
            None => self
                .emit(name, [Set(value), Pop, Get(expected), Get(value), Store(Order::NonAtomic)]),
        }
        self.code.place(end);
    }

    fn next_order(&mut self, orders: Orders) -> Parsed<Order> {
        match orders {
            Orders::Explicit => self.expect(",").and_then(|()| self.order()),
            Orders::Implied(order) => Ok(order),
        }
    }

    fn order(&mut self) -> Parsed<Order> {
        let token = self.next();
        Ok(match token.text.strip_prefix("memory_order_").unwrap_or(token.text) {
            "relaxed" | "rlx" | "Relaxed" => Order::Relaxed,
            "acquire" | "acq" | "Acquire" => Order::Acquire,
            "release" | "rel" | "Release" => Order::Release,
            "acq_rel" | "AcqRel" => Order::AcqRel,
            "seq_cst" | "sc" | "SeqCst" => Order::SeqCst,
            "consume" => {
                self.warnings.push(token.error(Cause::Consume));
                Order::Relaxed
            }
            _ => return Err(token.unexpected("a memory order, such as `memory_order_relaxed`")),
        })
    }
}

fn unknown_function(name: Token<'_>) -> ParseError {
    let is_linux = LINUX_PREFIXES.iter().any(|prefix| name.text.starts_with(prefix));
    name.unsupported(if is_linux { "the Linux macro" } else { "the function" })
}
