//! The table that makes equal terms one allocation. Each thread has its own.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::Node;
use crate::error::ensure;
use crate::{Error, Result, limits};

const FIRST_SWEEP: usize = 1 << 16;

#[derive(Default)]
struct Table {
    nodes: FxHashSet<Rc<Node>>,
    survivors: usize,
}

thread_local! {
    static TABLE: RefCell<Table> = RefCell::default();
}

/// The one shared copy of `node`.
pub(super) fn share(node: Node) -> Result<Rc<Node>> {
    TABLE.with_borrow_mut(|table| {
        if let Some(shared) = table.nodes.get(&node) {
            return Ok(Rc::clone(shared));
        }
        let next_sweep = (2 * table.survivors).clamp(FIRST_SWEEP, limits::LIVE_TERMS * 3 / 2);
        if table.nodes.len() >= next_sweep {
            table.sweep();
            ensure(table.survivors < limits::LIVE_TERMS, Error::Limit("the number of terms"))?;
        }
        let shared = Rc::new(node);
        table.nodes.insert(Rc::clone(&shared));
        Ok(shared)
    })
}

impl Table {
    /// Frees the nodes that only the table holds. Parents go first, so no drop is recursive.
    fn sweep(&mut self) {
        let mut nodes: Vec<_> = self.nodes.drain().collect();
        nodes.sort_by_cached_key(|node| Reverse(node.depth));
        self.nodes.extend(nodes.into_iter().filter(|node| Rc::strong_count(node) > 1));
        self.survivors = self.nodes.len();
    }
}

impl Drop for Table {
    fn drop(&mut self) {
        self.sweep();
    }
}
