//! Shows an address by the name of its block.

use std::collections::BTreeMap;

use crate::graph::{Graph, Kind};
use crate::machine::{Code, address};

pub(crate) struct Names<'a> {
    code: &'a Code,
    /// By first address.
    allocations: BTreeMap<i64, String>,
}

impl<'a> Names<'a> {
    /// Allocations that share a name are told apart as `node`, `node#2` and so on.
    pub(crate) fn new(code: &'a Code, graph: &Graph) -> Self {
        let mut uses = BTreeMap::new();
        let mut allocations = BTreeMap::new();
        for id in graph.ids() {
            if let Kind::Allocate { base, name, .. } = graph[id].kind {
                let name = &code.names[name as usize];
                let count = *uses.entry(name).and_modify(|count| *count += 1).or_insert(1);
                let unique = if count == 1 { name.clone() } else { format!("{name}#{count}") };
                allocations.insert(base, unique);
            }
        }
        Self { code, allocations }
    }

    /// The cell at `address`, such as `x` or `node+1`.
    pub(crate) fn cell(&self, address: i64) -> String {
        self.named(address).unwrap_or_else(|| address.to_string())
    }

    /// A number, or a pointer such as `&x`.
    pub(crate) fn value(&self, value: i64) -> String {
        self.named(value).map_or_else(|| value.to_string(), |name| format!("&{name}"))
    }

    fn named(&self, address: i64) -> Option<String> {
        let (base, offset) = address::split(address);
        let name = match self.code.global(address) {
            Some((global, _)) if global.cells.len() > 1 => {
                return Some(format!("{}[{offset}]", global.name));
            }
            Some((global, _)) => &global.name,
            None => self.allocations.get(&base)?,
        };
        Some(if offset == 0 { name.clone() } else { format!("{name}{offset:+}") })
    }
}
