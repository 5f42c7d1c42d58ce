//! Dependency tables: which earlier commands a later one of the same thread must wait for.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

/// A row or a column of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Class {
    /// An assignment between registers.
    Move,
    /// A load.
    Load,
    /// A load that is marked `acquire`. What a table says of loads holds of it too.
    Acquire,
    /// A store into the thread's buffer.
    Store,
    /// A store that is marked `release`. What a table says of stores holds of it too.
    Release,
    /// The step that takes a variable from the buffer to memory.
    Reflect,
    /// A fence.
    Fence,
    /// The test of an `if`, a `while`, an `await` or an `assert`.
    Guard,
}

/// Which pairs of commands a cell of a table orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Extent {
    /// All of them.
    Always,
    /// Those on one shared variable.
    SameVariable,
}

/// A cell of a table: the earlier class, the later one, and when they are ordered.
pub type Dependency = (Class, Class, Extent);

/// What a memory model orders, besides what [`Node::orders`](super::Node::orders) does in all.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Table {
    /// Total store ordering: the paper's Table 1.
    Tso,
    /// Partial store ordering: Table 2.
    Pso,
    /// Relaxed memory ordering: Table 3.
    Rmo,
    /// Acquire and release: Table 4, with the other cells of Table 3.
    Ar,
    /// A script's own.
    Own(Rc<[Dependency]>),
}

impl Table {
    /// Its cells, in order and each once.
    pub fn dependencies(&self) -> Vec<Dependency> {
        use Class::{Acquire, Load, Reflect, Release, Store};
        let (mut cells, own): (_, &[(Class, Class)]) = match self {
            Table::Own(cells) => (cells.to_vec(), &[]),
            Table::Tso => {
                (common(), &[(Load, Load), (Load, Store), (Store, Store), (Reflect, Reflect)])
            }
            Table::Pso => (common(), &[(Load, Load), (Load, Store), (Store, Store)]),
            Table::Rmo => (common(), &[(Store, Store)]),
            Table::Ar => {
                (common(), &[(Load, Store), (Acquire, Load), (Store, Release), (Reflect, Release)])
            }
        };
        cells.extend(own.iter().map(|&(earlier, later)| (earlier, later, Extent::Always)));
        cells.sort();
        cells.dedup();
        cells
    }
}

/// What the paper's four tables agree on.
fn common() -> Vec<Dependency> {
    use Class::{Fence, Load, Move, Reflect, Store};
    let first = [Move, Fence].map(|a| [Move, Load, Store, Fence].map(|b| (a, b)));
    let always = first.into_iter().flatten().chain([Load, Store, Reflect].map(|a| (a, Fence)));
    let always = always.map(|(a, b)| (a, b, Extent::Always));
    let same = [(Load, Store), (Store, Load), (Reflect, Reflect)];
    always.chain(same.map(|(a, b)| (a, b, Extent::SameVariable))).collect()
}
