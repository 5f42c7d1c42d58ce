//! The nodes of a program graph, and the tables that say which of them have an edge.

use super::super::{Access, Expr, Kind};
use super::code::Instruction;

/// A row or a column of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(missing_docs, reason = "each is named for its kind of node")]
pub enum Class {
    Move,
    Load,
    Acquire,
    Store,
    Release,
    Reflect,
    Fence,
    Guard,
}

/// Which pairs of nodes a cell of a table orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// All of them.
    Always,
    /// Those on one shared variable.
    SameVariable,
}

/// A dependency relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Table {
    /// The paper's Table 1.
    Tso,
    /// Table 2.
    Pso,
    /// Table 3.
    Rmo,
    /// Table 4.
    Ar,
    /// These cells, each an earlier and a later class, and those that every table has.
    Own(Vec<(Class, Class, Extent)>),
}

/// The part of an instruction that a node does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    /// Loads the shared variable, for an instruction that does more than copy it to a register.
    Fetch,
    Body,
    Reflect,
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a, 'p> {
    pub(super) instruction: &'a Instruction<'p>,
    pub(super) part: Part,
}

impl Instruction<'_> {
    /// The nodes that it has, in order.
    pub(super) fn parts(&self) -> &'static [Part] {
        match (self.real, &self.statement.kind) {
            (_, Kind::Atomic(parts)) if parts.is_empty() => &[],
            (_, Kind::Break(_)) => &[],
            _ if self.stores.is_some() => &[Part::Body, Part::Reflect],
            (Some(Kind::Assign(_, Expr::Variable(_), _)), _) => &[Part::Body],
            _ if self.loads.is_some() => &[Part::Fetch, Part::Body],
            _ => &[Part::Body],
        }
    }

    pub(super) fn is_split(&self) -> bool {
        self.parts().contains(&Part::Fetch)
    }
}

impl Node<'_, '_> {
    /// Its class, whatever its mark. An auxiliary statement has none.
    pub(super) fn class(&self) -> Option<Class> {
        let instruction = self.instruction;
        Some(match (self.part, instruction.real?) {
            (Part::Fetch, _) => Class::Load,
            (Part::Reflect, _) => Class::Reflect,
            _ if instruction.stores.is_some() => Class::Store,
            _ if instruction.loads.is_some() && !instruction.is_split() => Class::Load,
            (_, Kind::Assign(..)) => Class::Move,
            (_, Kind::Fence) => Class::Fence,
            _ => Class::Guard,
        })
    }

    fn is(&self, class: Class) -> bool {
        match class {
            Class::Acquire => self.is(Class::Load) && self.instruction.mark == Access::Acquire,
            Class::Release => self.is(Class::Store) && self.instruction.mark == Access::Release,
            _ => self.class() == Some(class),
        }
    }

    fn shares_variable(&self, other: &Node<'_, '_>) -> bool {
        let variable = |node: &Node<'_, '_>| node.instruction.loads.or(node.instruction.stores);
        variable(self).is_some() && variable(self) == variable(other)
    }

    /// Whether it writes a register that `other` reads or writes.
    fn feeds(&self, other: &Node<'_, '_>) -> bool {
        let uses =
            |r| other.instruction.sources.contains(&r) || other.instruction.target == Some(r);
        (self.part, other.part) == (Part::Body, Part::Body)
            && self.instruction.target.is_some_and(uses)
    }
}

impl Table {
    /// Whether there is an edge from `earlier` to `later`, which come in that order in a thread.
    pub(super) fn orders(&self, earlier: &Node<'_, '_>, later: &Node<'_, '_>) -> bool {
        let is_one_statement = std::ptr::eq(earlier.instruction, later.instruction);
        let (Some(row), Some(column)) = (earlier.class(), later.class()) else {
            // An auxiliary statement must not hold up what would otherwise run.
            return if later.class().is_none() {
                !earlier.is(Class::Reflect)
            } else {
                later.is(Class::Guard)
            };
        };
        if is_one_statement
            && matches!(
                (earlier.part, later.part),
                (Part::Fetch, Part::Body) | (Part::Body, Part::Reflect)
            )
        {
            return true;
        }
        let (register, variable) =
            (earlier.feeds(later) || later.feeds(earlier), earlier.shares_variable(later));
        use Class::{Acquire, Fence, Guard, Load, Move, Reflect, Release, Store};
        match (self, row, column) {
            (_, Guard, _) | (_, Move | Load | Store | Fence, Guard) => true,
            (Table::Own(cells), ..) => {
                let is_listed = |&(a, b, extent): &(Class, Class, Extent)| {
                    earlier.is(a) && later.is(b) && (extent == Extent::Always || variable)
                };
                register
                    || (variable && (row, column) == (Store, Store))
                    || cells.iter().any(is_listed)
            }
            (_, Move | Fence, _) | (_, _, Fence) => true,
            (Table::Tso, Reflect, Reflect) => true,
            (_, Reflect, Reflect) => variable,
            (Table::Ar, Store | Reflect, Store) if later.is(Release) => true,
            (_, Reflect, _) => false,
            (_, Load | Store, Move) => register,
            (_, Store, Load) => register || variable,
            (Table::Tso | Table::Pso, ..) | (Table::Rmo, Store, _) | (Table::Ar, Load, Store) => {
                true
            }
            (Table::Ar, Load, Load) => register || earlier.is(Acquire),
            (Table::Rmo, Load, Load) => register,
            (_, _, Store) => register || variable,
            _ => false,
        }
    }
}
