//! The nodes of a thread's graphs, and the edges between them.

use super::super::instruction::{Instruction, Roles, Touch, name};
use super::super::{Access, Statement, System, Thread};
use super::{Class, Dependency, Extent};
use crate::{Result, Term};

/// A command in the text of a thread. In a loop, it stands for a node in each iteration.
#[derive(Clone, Debug)]
pub struct Node {
    /// The point that it comes from.
    pub point: usize,
    /// Its class. An auxiliary statement has none.
    pub class: Option<Class>,
    /// The shared variable that it loads, stores or reflects, or whose loaded value it uses.
    pub variable: Option<Term>,
    /// The register that carries that value, if the statement is split into a load and the rest.
    pub carrier: Option<Term>,
    /// The registers that it reads or writes, and the one that it writes.
    registers: Vec<Term>,
    target: Option<Term>,
}

/// The nodes of `thread`, in the order of its text. A reflect comes just after its store.
pub(super) fn nodes(thread: &Thread, roles: &Roles<'_>, system: &mut System) -> Result<Vec<Node>> {
    let mut nodes = Vec::new();
    for (point, text) in thread.points.iter().enumerate() {
        let (class, variable, carrier, registers, target) = Default::default();
        let blank = Node { point, class, variable, carrier, registers, target };
        match roles.instruction(&text.statement)? {
            Instruction { real: Some(real), touch } => {
                nodes.extend(blank.running(&real, touch, roles, system)?)
            }
            _ => nodes.extend((!text.statement.args().is_empty()).then_some(blank)),
        }
    }
    Ok(nodes)
}

impl Node {
    fn running(
        mut self,
        statement: &Term,
        touch: Touch,
        roles: &Roles<'_>,
        system: &mut System,
    ) -> Result<Vec<Node>> {
        let (class, mark, operands) = match (Statement::of(statement), statement.args()) {
            (Some(Statement::Assign(mark)), both) => (Class::Move, mark, both),
            (_, [test, ..]) => (Class::Guard, Access::Plain, std::slice::from_ref(test)),
            _ => (Class::Fence, Access::Plain, &[][..]),
        };
        let (blank, is_register) = (self.clone(), |term: &&Term| !roles.is_shared(term));
        let mentioned = operands.iter().flat_map(|operand| operand.subterms(|_| true));
        let variables = mentioned.filter(|term| term.as_variable().is_some());
        self.registers = variables.filter(is_register).cloned().collect();
        self.target =
            operands.first().filter(|_| class == Class::Move).filter(is_register).cloned();
        let load = if mark == Access::Acquire { Class::Acquire } else { Class::Load };
        let store = if mark == Access::Release { Class::Release } else { Class::Store };
        let on =
            |x: &Term, class, node| Node { class: Some(class), variable: Some(x.clone()), ..node };
        Ok(match touch {
            Touch::Nothing => vec![Node { class: Some(class), ..self }],
            Touch::Writes(x) => vec![on(&x, store, self), on(&x, Class::Reflect, blank)],
            Touch::Reads(x) if operands.get(1) == Some(&x) => vec![on(&x, load, self)],
            Touch::Reads(x) => {
                let hint = format!("{}_loaded{}_{}", name(&x), system.processes.len(), self.point);
                let carrier = system.add_zero(&hint)?;
                self.registers.push(carrier.clone());
                self.carrier = Some(carrier.clone());
                let (registers, target) = (vec![carrier.clone()], Some(carrier.clone()));
                let first = Node { carrier: Some(carrier), registers, target, ..blank };
                vec![on(&x, load, first), on(&x, class, self)]
            }
        })
    }

    /// Whether what a table says of `class` holds of this node.
    pub fn is(&self, class: Class) -> bool {
        match (self.class, class) {
            (Some(Class::Acquire), Class::Load) | (Some(Class::Release), Class::Store) => true,
            (own, _) => own == Some(class),
        }
    }

    /// Whether there is an edge from this node to a `later` one of its thread.
    ///
    /// Whatever the table says, a reflect waits for its own store and otherwise only for reflects.
    /// Other nodes keep their order if one is a guard, if one writes a register that the other uses,
    /// or if they store to one variable. An auxiliary statement holds up nothing real but guards,
    /// which wait for all that it waits for.
    pub fn orders(&self, later: &Node, table: &[Dependency]) -> bool {
        let is_same = self.variable.is_some() && self.variable == later.variable;
        let is_listed = table.iter().any(|&(row, column, extent)| {
            self.is(row) && later.is(column) && (extent == Extent::Always || is_same)
        });
        let writes =
            |a: &Node, b: &Node| a.target.as_ref().is_some_and(|r| b.registers.contains(r));
        match (self.class, later.class) {
            (Some(Class::Reflect), _) => is_listed,
            (Some(Class::Guard), _) | (_, Some(Class::Guard) | None) => true,
            (_, Some(Class::Reflect)) => self.point == later.point,
            _ => {
                is_listed
                    || writes(self, later)
                    || writes(later, self)
                    || (is_same && self.is(Class::Store) && later.is(Class::Store))
            }
        }
    }
}
