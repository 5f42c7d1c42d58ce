//! Gives each variable a slot. Variables whose blocks do not overlap share one, since a thread's
//! slots are copied at each of its events.

use crate::tree::{Expr, Function, Kind, Statement, Turns, VariableId, deeper};

pub(super) struct Slots {
    /// By variable. The index of a `for` has its upper bound in the next slot.
    slots: Vec<usize>,
    /// How many there are, with the parameters.
    pub(super) count: usize,
}

impl Slots {
    pub(super) fn of(function: &Function) -> Slots {
        let mut slots =
            Slots { slots: (0..function.variables.len()).collect(), count: function.parameters };
        slots.assign(&function.body, function.parameters);
        slots
    }

    pub(super) fn get(&self, variable: VariableId) -> usize {
        self.slots[variable.0 as usize]
    }

    /// Places the variables that `expr` declares, in the slots from `free` on.
    fn assign(&mut self, expr: &Expr, mut free: usize) {
        let mut place = |variable: VariableId, width: usize| {
            self.slots[variable.0 as usize] = free;
            free += width;
        };
        match &expr.kind {
            Kind::Block(statements, _) => statements.iter().for_each(|statement| match statement {
                Statement::Let(variable, ..) | Statement::Declare(variable) => place(*variable, 1),
                Statement::Do(_) | Statement::Label(..) => {}
            }),
            Kind::Loop(inner) => {
                if let Turns::Range(index, _) = inner.turns {
                    place(index, 2);
                }
            }
            _ => {}
        }
        self.count = self.count.max(free);
        expr.children().into_iter().for_each(|child| deeper(|| self.assign(child, free)));
    }
}
