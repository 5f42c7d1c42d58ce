//! From operations to the kernel's actions. What the kernel lacks is refused by name.

use palisade_kernel::gps::{Action, Code, Operator};
use palisade_kernel::{Name, Sort, Symbol};
use palisade_source::Span;

use super::operand::{Operand, Value};
use super::{Lowered, Lowering, Result, Role, source, term, unsupported};
use crate::tree::{Binary, Expr, Gives, Modify, Operation, Scalar, Sequencing, Strength, Unary};

/// The kernel's symbol for the function `name`, which has so many parameters.
pub fn symbol(name: &Name, parameters: usize) -> Symbol {
    Symbol { name: name.clone(), params: vec![Sort::Int; parameters].into(), sort: Sort::Program }
}

/// The action that does `operation` on so many operands, if one does just that.
pub fn action(operation: &Operation, operands: usize) -> Option<Action> {
    use Scalar::Integer;
    Some(match *operation {
        Operation::Allocate(ref ty) if ty.size() == 1 => Action::Alloc,
        Operation::Load(Integer, ordering) => Action::Load(ordering.order),
        Operation::Store(Integer, ordering) => Action::Store(ordering.order),
        Operation::Update { ty: Integer, modify: Modify::Replace, ordering, .. } => {
            Action::Swap(ordering.order)
        }
        Operation::Update { ty: Integer, modify: Modify::Combine(Binary::Add), ordering, word } => {
            Action::FetchAdd(ordering.order, word)
        }
        Operation::Update {
            ty: Integer,
            modify: Modify::Combine(binary),
            ordering,
            word: None,
        } => {
            let operator = match binary {
                Binary::Subtract => Operator::Sub,
                Binary::And => Operator::BitAnd,
                Binary::Or => Operator::BitOr,
                Binary::Xor => Operator::BitXor,
                _ => return None,
            };
            Action::Fetch(operator, ordering.order)
        }
        Operation::CompareExchange { ty: Integer, success, failure, strength, gives } => {
            match (strength, gives) {
                (Strength::Strong, Gives::Success) => Action::Cas(success.order, failure.order),
                (Strength::Strong, Gives::Old) => {
                    Action::CompareExchange(success.order, failure.order)
                }
                (Strength::Weak, Gives::Success) => Action::WeakCas(success.order, failure.order),
                _ => return None,
            }
        }
        Operation::Free => Action::Free,
        Operation::Fence(ordering) => Action::Fence(ordering.order),
        Operation::Call(ref name) => Action::Call(symbol(name, operands)),
        Operation::Assert | Operation::Check(_) => Action::Assert,
        // Any number will do, since that only adds executions.
        Operation::Choose(_) | Operation::Reorder(_) => Action::Any,
        _ => return None,
    })
}

impl Lowering<'_> {
    pub(super) fn operation(
        &mut self,
        operation: &Operation,
        operands: &[Expr],
        sequencing: Sequencing,
        span: Span,
    ) -> Result<Value> {
        if sequencing == Sequencing::Unsequenced {
            return Err(unsupported(span, "operands whose order could matter"));
        }
        let role = match operation {
            Operation::Check(need) => Role::Check(need),
            _ => self.role_of_action(operands),
        };
        let mut values = operands.iter().map(|it| self.operand(it)).collect::<Result<Vec<_>>>()?;
        if let Some(action) = action(operation, values.len()) {
            return self.act(action, &values, role, span).map(Value::Effect);
        }
        let (last, first) = (values.pop(), values.pop());
        Ok(match (operation, first, last) {
            (Operation::Unary(operator, Scalar::Integer), None, Some(value)) => {
                value.unary(*operator).into()
            }
            (Operation::Binary(operator, Scalar::Integer), Some(a), Some(b)) => {
                self.binary(*operator, [a, b], span)?
            }
            (Operation::Field(record, index), None, Some(base)) => {
                match record.fields[*index].offset {
                    0 => base.into(),
                    offset => base.with(Operator::Add, Operand::number(offset)).into(),
                }
            }
            (Operation::Fixed(_, address), None, None) => Operand::number(address.clone()).into(),
            // A thread that never goes on shows nothing more.
            (Operation::Assume | Operation::Abort, None, test) => {
                let test = self.emit(&test.unwrap_or_else(|| Operand::number(0)), span)?;
                let wait = Lowered::over(Code::Repeat, [test], span)?;
                self.run(wait, span);
                Operand::number(0).into()
            }
            (Operation::Allocate(ty), None, Some(count)) => {
                let size = Operand::number(ty.size());
                let is_one = operands[0].as_number() == Some(&1.into());
                let cells = if is_one { size } else { size.with(Operator::Mul, count) };
                Value::Effect(self.act(Action::Alloc, &[cells], role, span)?)
            }
            (
                &Operation::Update {
                    ty: Scalar::Integer,
                    modify: Modify::Combine(Binary::Subtract),
                    ordering,
                    word,
                },
                Some(address),
                Some(amount),
            ) => {
                let operands = [address, amount.unary(Unary::Negate)];
                Value::Effect(self.act(
                    Action::FetchAdd(ordering.order, word),
                    &operands,
                    role,
                    span,
                )?)
            }
            _ => return Err(unsupported(span, description(operation))),
        })
    }

    pub(super) fn act(
        &self,
        action: Action,
        operands: &[Operand],
        role: Role,
        span: Span,
    ) -> Result<Lowered> {
        let operands = operands.iter().map(|operand| Ok(self.emit(operand, span)?.code));
        let code = term(Code::Do(action), operands.collect::<Result<_>>()?, span)?;
        Ok(Lowered { code, source: source(span, None, role).into() })
    }
}

/// What to call an operation that the kernel lacks.
pub(crate) fn description(operation: &Operation) -> &'static str {
    match operation {
        Operation::Global(_) => "a global",
        Operation::Function(_) | Operation::CallPointer => "a pointer to a function",
        Operation::Distance(_) => "a difference of pointers",
        Operation::Update { .. } => "this atomic update",
        Operation::CompareExchange { .. } => "this compare-exchange",
        Operation::Copy | Operation::Fill => "an operation on bytes",
        Operation::Join => "`join`",
        Operation::Synchronise(_) => "a mutex",
        Operation::AllocateLocal(_) => "`alloca`, or an array of variable length",
        Operation::Peek(_) => "a bit-field",
        Operation::CurrentThread => "a thread's own handle",
        Operation::ExitThread => "an exit from a thread",
        Operation::WakeEarly => "a condition variable",
        _ => "this operation",
    }
}
