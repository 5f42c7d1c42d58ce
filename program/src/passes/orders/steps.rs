//! Cuts an expression into steps, each of which leaves its value in a register.

use super::effects::Effects;
use crate::tree::{
    Connective, Expr, Function, Kind, Operation, Scalar, Sequencing, Statement, Storage, Unary,
    VariableId, deeper,
};

/// A set of steps, by their positions.
pub(super) type Set = u128;

pub(super) struct Step {
    pub expr: Expr,
    pub effects: Effects,
    /// Those that must come before it, directly or not. They stand before it in the list.
    pub after: Set,
}

pub(super) struct Steps {
    /// From left to right.
    pub steps: Vec<Step>,
    /// Those that the steps assign, which are still to be declared.
    pub registers: Vec<VariableId>,
    /// The value of the whole, once every step has run.
    pub result: Expr,
}

/// Where a part of the expression stands.
#[derive(Clone)]
struct Context {
    after: Set,
    /// It runs only if this register is not 0.
    guard: Option<VariableId>,
    /// All that may run during it.
    rivals: Effects,
}

struct Cutter<'a> {
    function: &'a mut Function,
    effects: &'a dyn Fn(&Expr) -> Effects,
    steps: Vec<Step>,
    registers: Vec<VariableId>,
}

impl Steps {
    /// `None` if there would be more steps than a [`Set`] holds.
    pub(super) fn of(
        expr: Expr,
        function: &mut Function,
        effects: &dyn Fn(&Expr) -> Effects,
    ) -> Option<Steps> {
        let mut cutter = Cutter { function, effects, steps: Vec::new(), registers: Vec::new() };
        let result = cutter
            .split(expr, &mut Context { after: 0, guard: None, rivals: Effects::default() })?;
        Some(Steps { steps: cutter.steps, registers: cutter.registers, result })
    }
}

impl Cutter<'_> {
    /// Adds the steps of `expr`, moves `context` past them, and gives what stands for its value.
    fn cut(&mut self, expr: Expr, context: &mut Context) -> Option<Expr> {
        let effects = (self.effects)(&expr);
        if expr.as_number().is_some() {
            Some(expr)
        } else if effects.conflicts(&context.rivals) {
            deeper(|| self.split(expr, context))
        } else {
            self.step(expr, effects, context)
        }
    }

    fn split(&mut self, expr: Expr, context: &mut Context) -> Option<Expr> {
        let span = expr.span;
        match expr.into_kind() {
            Kind::Do(operation, operands, sequencing) => {
                let all: Vec<Effects> = operands.iter().map(self.effects).collect();
                // What the operation touches is known only while its operands are whole.
                let whole = Expr::of(
                    operation.clone(),
                    operands.iter().map(outline).collect::<Vec<_>>(),
                    span,
                );
                let (start, mut values) = (context.clone(), Vec::new());
                for (position, operand) in operands.into_iter().enumerate() {
                    let mut own = if sequencing == Sequencing::Unsequenced {
                        start.clone()
                    } else {
                        context.clone()
                    };
                    let others = all.iter().enumerate().filter(|(other, _)| *other != position);
                    others
                        .filter(|_| sequencing == Sequencing::Unsequenced)
                        .for_each(|(_, it)| own.rivals.add(it));
                    values.push(self.cut(operand, &mut own)?);
                    context.after |= own.after;
                }
                self.step(Expr::of(operation, values, span), (self.effects)(&whole), context)
            }
            Kind::Assign(variable, value) => {
                let value = self.cut(*value, context)?;
                self.whole(Kind::Assign(variable, Box::new(value)).at(span), context)
            }
            Kind::Logical(connective, operands) => {
                let [left, right] = *operands;
                let right = Expr::of(
                    Operation::Convert { from: Scalar::Integer, to: Scalar::Bool },
                    [right],
                    span,
                );
                let branch = match connective {
                    Connective::And => Expr::branch(left, right, Expr::number(0, span), span),
                    Connective::Or => Expr::branch(left, Expr::number(1, span), right, span),
                };
                self.split(branch, context)
            }
            Kind::If(parts) => {
                let [test, then, otherwise] = *parts;
                let test = self.cut(test, context)?;
                let then = self.guarded(test.clone(), then, context)?;
                let not =
                    Expr::of(Operation::Unary(Unary::Not, Scalar::Integer), [test.clone()], span);
                let otherwise = self.guarded(not, otherwise, context)?;
                self.whole(Expr::branch(test, then, otherwise, span), context)
            }
            Kind::Block(statements, last) if statements.iter().all(|it| self.can_split(it)) => {
                for statement in statements {
                    match statement {
                        Statement::Let(variable, value, span) => {
                            self.registers.push(variable);
                            self.split(Kind::Assign(variable, Box::new(value)).at(span), context)?;
                        }
                        Statement::Declare(variable) => self.registers.push(variable),
                        Statement::Do(value) => _ = self.split(value, context)?,
                        Statement::Label(..) => {}
                    }
                }
                self.cut(*last, context)
            }
            kind => self.whole(kind.at(span), context),
        }
    }

    fn can_split(&self, statement: &Statement) -> bool {
        match statement {
            Statement::Declare(it) => matches!(self.function[*it].storage, Storage::Register(_)),
            other => !matches!(other, Statement::Label(..)),
        }
    }

    /// Cuts `branch`, whose steps run only if `test` holds.
    fn guarded(&mut self, test: Expr, branch: Expr, context: &mut Context) -> Option<Expr> {
        let (span, outer) = (test.span, context.guard.take());
        let test = outer
            .iter()
            .fold(test, |test, it| Expr::branch(it.at(span), test, Expr::number(0, span), span));
        self.whole(test, context)?;
        context.guard = self.registers.last().copied();
        let value = self.cut(branch, context);
        context.guard = outer;
        value
    }

    fn whole(&mut self, expr: Expr, context: &mut Context) -> Option<Expr> {
        let effects = (self.effects)(&expr);
        self.step(expr, effects, context)
    }

    fn step(&mut self, expr: Expr, effects: Effects, context: &mut Context) -> Option<Expr> {
        let (span, position) = (expr.span, Set::checked_shl(1, self.steps.len() as u32)?);
        let register = self.function.temporary(span);
        let assign = Kind::Assign(register, Box::new(expr)).at(span);
        let expr = context.guard.iter().fold(assign, |it, guard| {
            Expr::branch(guard.at(span), it, Expr::number(0, span), span)
        });
        self.registers.push(register);
        self.steps.push(Step { expr, effects, after: context.after });
        context.after |= position;
        Some(register.at(span))
    }
}

/// As much of an address as tells which object and field it lies in.
fn outline(address: &Expr) -> Expr {
    let unknown = Expr::number(0, address.span);
    match &address.kind {
        Kind::Do(it @ (Operation::Field(..) | Operation::Element(_)), operands, _) => {
            Expr::of(it.clone(), [deeper(|| outline(&operands[0]))], address.span)
        }
        Kind::Variable(_) | Kind::Do(Operation::Global(_), ..) => address.clone(),
        _ => unknown,
    }
}
