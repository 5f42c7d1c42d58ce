//! The table that makes equal terms one allocation. Each thread has its own.

use std::cell::RefCell;
use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Node, Term};
use crate::error::ensure;
use crate::{Error, Op, Result, limits, meter};

const FIRST_SWEEP: usize = 1 << 14;

#[derive(Default)]
struct Table {
    /// Oldest first, so each node comes after its arguments.
    nodes: Vec<Rc<Node>>,
    /// The position of each node, under the first number from its hash on that was free.
    positions: FxHashMap<u64, usize>,
    survivors: usize,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::default();
}

/// The one node that applies `op` to `args`.
pub(super) fn share(op: Op, args: Vec<Term>) -> Result<Term> {
    meter::count(meter::BUILDING + args.len());
    let hash = scramble(FxBuildHasher.hash_one((&op, &args)));
    TABLE.with_borrow_mut(|table| {
        if let Some(node) = table.rivals(hash).find(|node| node.op == op && *node.args == args) {
            return Ok(Term(Rc::clone(node)));
        }
        let is_crowded = table.rivals(hash).nth(limits::COLLISIONS).is_some();
        ensure(!is_crowded, Error::Limit("the number of terms with one hash"))?;
        let next_sweep = (2 * table.survivors).clamp(FIRST_SWEEP, limits::LIVE_TERMS * 4 / 3);
        if table.nodes.len() >= next_sweep {
            table.sweep();
            ensure(table.survivors < limits::LIVE_TERMS, Error::Limit("the number of terms"))?;
        }
        let node = Rc::new(Node::new(op, args, hash)?);
        table.insert(Rc::clone(&node));
        Ok(Term(node))
    })
}

/// Spreads a hash over all its bits, since `**` branches on them.
fn scramble(hash: u64) -> u64 {
    let spread = (hash ^ (hash >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    spread ^ (spread >> 29)
}

impl Table {
    /// The nodes under `hash` and the numbers after it, up to the first that is free.
    fn rivals(&self, hash: u64) -> impl Iterator<Item = &Rc<Node>> {
        (0..).map_while(move |step| self.nodes.get(*self.positions.get(&hash.wrapping_add(step))?))
    }

    fn insert(&mut self, node: Rc<Node>) {
        let free = node.hash.wrapping_add(self.rivals(node.hash).count() as u64);
        self.positions.insert(free, self.nodes.len());
        self.nodes.push(node);
    }

    /// Frees the nodes that only the table holds. Parents go first, so no drop is recursive.
    fn sweep(&mut self) {
        let live: Vec<_> =
            self.nodes.drain(..).rev().filter(|node| Rc::strong_count(node) > 1).collect();
        self.positions.clear();
        self.survivors = live.len();
        live.into_iter().rev().for_each(|node| self.insert(node));
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        self.sweep();
    }
}
