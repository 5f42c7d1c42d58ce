//! The functions that C cannot define. The built-in headers make the rest of the library of them.

mod atomic;
mod exchange;
mod memory;
mod order;
mod update;

use palisade_program::tree::{Expr, Gives, Kind, Modify, Operation, Statement, Synchronisation};

use self::atomic::Atomic;
use self::memory::Memory;
use self::update::Step;
use super::value::{self, Value, constant, unordered};
use super::{Translator, refused};
use crate::ast::{self, ExprKind, Fixity};
use crate::integer::Integer;
use crate::literal;
use crate::token::{Place, Result};
use crate::types::Type;

pub(super) enum Builtin {
    Atomic(Atomic),
    Memory(Memory),
    /// One operation of the tree, on so many scalars, with the type of its result.
    Plain(Operation, usize, Type),
    /// Computes its arguments, and then does this operation on none.
    Ignoring(Operation, Type),
    /// `(function, argument)`
    Spawn,
    /// `(message)`: a fault when it runs.
    Fail,
    /// `(what)`: a refusal, if it is reached.
    Refuse,
    /// `__builtin_expect(value, likely)`
    Expect,
    /// `__atomic_signal_fence(order)`
    SignalFence,
    /// `__builtin_constant_p`
    IsConstant,
    /// `__builtin_choose_expr`
    Select,
}

/// A use of a built-in function.
pub(super) struct Call<'a> {
    pub name: &'a str,
    pub arguments: &'a [ast::Expr],
    pub place: Place,
}

impl Call<'_> {
    /// What the only argument says, which is a string.
    fn text(&self) -> Result<String> {
        match self.exactly()? {
            [ast::Expr { kind: ExprKind::String(tokens), .. }] => literal::text(tokens),
            [other] => Err(other.place.error("expected a string")),
        }
    }

    fn exactly<const N: usize>(&self) -> Result<&[ast::Expr; N]> {
        self.arguments.try_into().map_err(|_| self.place.arity(self.name, N, self.arguments.len()))
    }
}

pub(crate) fn is_builtin(name: &str) -> bool {
    find(name).is_some()
}

pub(super) fn find(name: &str) -> Option<Builtin> {
    use Synchronisation::{Lock, TryLock, Unlock};
    let (void, int, pointer) = (Type::void(), Type::from(Integer::INT), Type::void().pointer());
    Some(match name.strip_prefix("__builtin_").unwrap_or(name) {
        "malloc" => Builtin::Memory(Memory::Allocate),
        "calloc" => Builtin::Memory(Memory::AllocateZeroed),
        "aligned_alloc" => Builtin::Memory(Memory::AllocateAligned),
        "alloca" => Builtin::Memory(Memory::AllocateLocal),
        "free" => Builtin::Memory(Memory::Free),
        "memcpy" | "memmove" => Builtin::Memory(Memory::Copy),
        "memset" => Builtin::Memory(Memory::Fill),
        "assert" | "__VERIFIER_assert" => Builtin::Plain(Operation::Assert, 1, void),
        "__VERIFIER_assume" => Builtin::Plain(Operation::Assume, 1, void),
        "abort" | "exit" | "_Exit" | "_exit" => Builtin::Ignoring(Operation::Abort, void),
        "__assert_fail" | "__VERIFIER_error" => {
            Builtin::Ignoring(Operation::Fail("an assertion fails".into()), void)
        }
        "printf" | "fprintf" | "puts" | "fputs" | "putchar" | "fputc" | "fflush" | "perror" => {
            Builtin::Ignoring(Operation::Discard, int)
        }
        // The explorer finds the loops that wait by itself.
        "__VERIFIER_loop_begin"
        | "__VERIFIER_spin_start"
        | "__VERIFIER_spin_end"
        | "__VERIFIER_loop_bound" => Builtin::Ignoring(Operation::Discard, void),
        "__palisade_spawn" => Builtin::Spawn,
        "__palisade_join" => Builtin::Plain(Operation::Join, 1, pointer),
        "__palisade_self" => Builtin::Plain(Operation::CurrentThread, 0, Integer::SIZE.into()),
        "__palisade_halt" => Builtin::Plain(Operation::ExitThread, 1, void),
        "__palisade_lock" => Builtin::Plain(Operation::Synchronise(Lock), 1, void),
        "__palisade_try_lock" => Builtin::Plain(Operation::Synchronise(TryLock), 1, int),
        "__palisade_unlock" => Builtin::Plain(Operation::Synchronise(Unlock), 1, void),
        "__palisade_either" | "__VERIFIER_nondet_bool" => {
            Builtin::Plain(Operation::Choose(2), 0, int)
        }
        "__palisade_wake_early" => Builtin::Plain(Operation::WakeEarly, 0, int),
        "__palisade_fail" => Builtin::Fail,
        "__palisade_refuse" => Builtin::Refuse,
        _ => match name {
            "__atomic_signal_fence" => Builtin::SignalFence,
            "__builtin_expect" => Builtin::Expect,
            "__builtin_constant_p" => Builtin::IsConstant,
            "__builtin_choose_expr" => Builtin::Select,
            "__builtin_prefetch" => Builtin::Ignoring(Operation::Discard, void),
            _ => Builtin::Atomic(find_atomic(name)?),
        },
    })
}

fn find_atomic(name: &str) -> Option<Atomic> {
    Some(match name {
        "__atomic_load_n" => Atomic::Load,
        "__atomic_store_n" => Atomic::Store,
        "__atomic_exchange_n" => Atomic::Update(Step::Plain(Modify::Replace), Fixity::Postfix),
        "__atomic_compare_exchange_n" => Atomic::CompareExchange,
        "__atomic_thread_fence" => Atomic::Fence,
        "__c11_atomic_init" => Atomic::Initialise,
        "__c11_atomic_fetch_add" => Atomic::Update(Step::Scaled(ast::Binary::Add), Fixity::Postfix),
        "__c11_atomic_fetch_sub" => {
            Atomic::Update(Step::Scaled(ast::Binary::Subtract), Fixity::Postfix)
        }
        "__sync_val_compare_and_swap" => Atomic::Swap(Gives::Old),
        "__sync_bool_compare_and_swap" => Atomic::Swap(Gives::Success),
        _ => {
            let rest = name.strip_prefix("__atomic_")?;
            let before = rest.strip_prefix("fetch_").map(|it| (it, Fixity::Postfix));
            let (operator, gives) =
                before.or(rest.strip_suffix("_fetch").map(|it| (it, Fixity::Prefix)))?;
            Atomic::Update(Step::named(operator)?, gives)
        }
    })
}

impl Translator<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, call: &Call) -> Result<Value> {
        let span = call.place.span;
        match builtin {
            Builtin::Atomic(atomic) => self.atomic(atomic, call),
            Builtin::Memory(memory) => self.memory(memory, call),
            Builtin::Plain(_, wanted, _) if wanted != call.arguments.len() => {
                Err(call.place.arity(call.name, wanted, call.arguments.len()))
            }
            Builtin::Plain(operation, _, ty) => {
                let operands = call.arguments.iter().map(|it| self.value(it)?.test());
                Ok(Value::new(
                    unordered(operation, operands.collect::<Result<Vec<_>>>()?, span),
                    ty,
                ))
            }
            Builtin::Ignoring(operation, ty) => {
                let mut operands =
                    call.arguments.iter().map(|it| self.value(it)).collect::<Result<Vec<_>>>()?;
                // Their addresses would only bring the strings into the program.
                operands.retain(|it| it.ty.pointee().is_none() || !value::is_plain(&it.expr));
                let computed =
                    unordered(Operation::Discard, operands.into_iter().map(|it| it.expr), span);
                let statements = vec![Statement::Do(computed)];
                Ok(Value::new(Expr::of(operation, [], span), ty).after(statements, span))
            }
            Builtin::Spawn => {
                let [function, argument] = call.exactly()?;
                let mut both = [self.value(function)?, self.value(argument)?];
                let statements = self.frame.bind(&mut both);
                let body = Expr::of(Operation::CallPointer, both.map(|it| it.expr), span);
                Ok(Value::new(Kind::Spawn(Box::new(body)).at(span), Integer::SIZE)
                    .after(statements, span))
            }
            Builtin::Fail => {
                Ok(Value::void(Expr::of(Operation::Fail(call.text()?.into()), [], span)))
            }
            Builtin::Refuse => {
                Ok(Value::new(refused(call.place.refuse(call.text()?)), Integer::INT))
            }
            Builtin::Expect => {
                let [value, likely] = call.exactly()?;
                let long = Type::from(Integer::LONG);
                let mut both = [self.value(value)?.converted(&long)?, self.value(likely)?];
                let statements = if value::is_plain(&both[1].expr) {
                    Vec::new()
                } else {
                    self.frame.bind(&mut both)
                };
                let [value, _] = both;
                Ok(value.after(statements, span))
            }
            Builtin::SignalFence => {
                let [order] = call.exactly()?;
                self.note_barrier(call.place, "a signal fence");
                Ok(Value::void(self.effect(order)?))
            }
            Builtin::IsConstant => {
                let [operand] = call.exactly()?;
                let operand = self.as_constant(|it| it.value(operand))?;
                Ok(Value::number(constant(&operand.expr).is_some(), Integer::INT, span))
            }
            Builtin::Select => {
                let [condition, then, otherwise] = call.exactly()?;
                let chosen = if self.constant(condition)? != 0 { then } else { otherwise };
                self.value(chosen)
            }
        }
    }
}
