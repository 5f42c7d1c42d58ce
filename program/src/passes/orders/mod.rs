//! Writes out the orders in which C may compute operands, wherever the order could matter.
//!
//! An expression whose operands have [conflicting effects](effects) is cut into [steps], and
//! becomes a choice among their [schedules]:
//! ```text
//! f() + x   ⇒   if choose(2) == 0 { a = f(); b = x; a + b } else { b = x; a = f(); a + b }
//! ```
//! The steps of different operands interleave. A call is one step, and so is a labelled expression
//! or a loop. Afterwards, computing the operands from left to right loses nothing.

mod effects;
mod schedules;
mod steps;

use std::collections::BTreeMap;
use std::rc::Rc;

use palisade_source::Diagnostic;

use self::effects::{Analysis, Effects};
use self::steps::Steps;
use crate::tree::{
    Binary, Expr, Function, Gives, Kind, LabelId, Operation, Program, Scalar, Sequencing,
    Statement, VariableId, deeper,
};

/// How many expressions the pass may add to one function.
const GROWTH: usize = 1_000_000;

/// Rewrites each function of `program`. The first choice is always from left to right. An
/// expression with too many orders is [refused](Kind::Refused).
pub fn orders(program: &mut Program) {
    let analysis = Analysis::of(program);
    for (name, function) in &mut program.functions {
        let mut body = function.body.take();
        Pass { effects: &|expr| analysis.effects(name, expr), function, room: GROWTH }
            .visit(&mut body);
        function.body = body;
    }
}

struct Pass<'a> {
    effects: &'a dyn Fn(&Expr) -> Effects,
    function: &'a mut Function,
    room: usize,
}

impl Pass<'_> {
    fn visit(&mut self, expr: &mut Expr) {
        if !self.has_rivals(expr) {
            return expr.children_mut().into_iter().for_each(|child| deeper(|| self.visit(child)));
        }
        let span = expr.span;
        *expr = self.choice(expr.take()).unwrap_or_else(|| {
            let message = "the operands here can be computed in too many orders that may differ";
            let help = "compute some of them first, in statements of their own";
            Kind::Refused(Rc::new(Diagnostic::new(span, message).with_help(help))).at(span)
        });
    }

    /// Whether two operands of `expr` itself conflict.
    fn has_rivals(&self, expr: &Expr) -> bool {
        let Kind::Do(_, operands, Sequencing::Unsequenced) = &expr.kind else { return false };
        let mut earlier = Effects::default();
        operands.iter().filter(|it| it.as_number().is_none()).count() > 1
            && operands.iter().map(self.effects).any(|effects| {
                let conflicts = effects.conflicts(&earlier);
                earlier.add(&effects);
                conflicts
            })
    }

    fn choice(&mut self, expr: Expr) -> Option<Expr> {
        let span = expr.span;
        let Steps { mut steps, registers, result } = Steps::of(expr, self.function, self.effects)?;
        let schedules = schedules::all(&steps)?;
        steps.iter_mut().for_each(|step| deeper(|| self.visit(&mut step.expr)));
        let size: usize = steps.iter().map(|step| step.expr.descendants().count()).sum();
        self.room = self.room.checked_sub(size * schedules.len())?;
        let chosen = self.function.temporary(span);
        let mut run = |schedule: &[usize]| {
            let statements: Vec<_> =
                schedule.iter().map(|it| Statement::Do(steps[*it].expr.clone())).collect();
            renamed(Expr::block(statements, Expr::number(0, span), span), self.function)
        };
        let (last, others) = schedules.split_last()?;
        let choice = others.iter().enumerate().rfold(run(last), |rest, (number, schedule)| {
            let is_chosen = Operation::Binary(Binary::Equal, Scalar::Unsigned(32));
            let test = Expr::of(is_chosen, [chosen.at(span), Expr::number(number, span)], span);
            Expr::branch(test, run(schedule), rest, span)
        });
        let mut statements: Vec<_> = registers.into_iter().map(Statement::Declare).collect();
        if !others.is_empty() {
            let choose = Expr::of(Operation::Reorder(schedules.len() as u32), [], span);
            statements.push(Statement::Let(chosen, choose, span));
        }
        statements.push(Statement::Do(choice));
        Some(Expr::block(statements, result, span))
    }
}

/// A copy of an expression, with new variables and labels for those that it declares.
fn renamed(mut copy: Expr, function: &mut Function) -> Expr {
    let mut variables: BTreeMap<VariableId, VariableId> = BTreeMap::new();
    let mut labels: BTreeMap<LabelId, LabelId> = BTreeMap::new();
    for part in copy.descendants() {
        match &part.kind {
            Kind::Labelled(label, _) => _ = labels.insert(*label, function.label()),
            Kind::Block(statements, _) => statements.iter().for_each(|statement| match statement {
                Statement::Let(it, ..) | Statement::Declare(it) => {
                    variables.insert(*it, function.namesake(*it, function[*it].storage.clone()));
                }
                Statement::Label(label, _) => _ = labels.insert(*label, function.label()),
                Statement::Do(_) => {}
            }),
            _ => {}
        }
    }
    let variable = |it: &mut VariableId| *it = *variables.get(it).unwrap_or(it);
    let label = |it: &mut LabelId| *it = *labels.get(it).unwrap_or(it);
    copy.rewrite(&mut |part| match &mut part.kind {
        Kind::Variable(it)
        | Kind::Assign(it, _)
        | Kind::Do(Operation::CompareExchange { gives: Gives::Both(it), .. }, ..) => variable(it),
        Kind::Labelled(it, _) | Kind::Exit(it, _) | Kind::Goto(it) => label(it),
        Kind::Block(statements, _) => statements.iter_mut().for_each(|statement| match statement {
            Statement::Let(it, ..) | Statement::Declare(it) => variable(it),
            Statement::Label(it, _) => label(it),
            Statement::Do(_) => {}
        }),
        _ => {}
    });
    copy
}
