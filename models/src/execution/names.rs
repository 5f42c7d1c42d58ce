//! Shows an address by the name of its block.

use std::collections::BTreeMap;

use crate::graph::{Graph, Kind};
use crate::line::{file_of, number_of};
use crate::machine::{Code, Dialect, ObjectId, SiteId, address};

/// An access below this address is taken for one to a field of a null pointer.
const NULL_PAGE: i64 = 1 << 16;

pub(crate) struct Names<'a> {
    code: &'a Code,
    /// The name and the size of each object, by its first address.
    objects: BTreeMap<i64, (String, usize)>,
}

/// Such as `line 3`, or `lock.h:31` in C.
pub(crate) fn file_and_line(code: &Code, line: u32) -> String {
    match code.files.get(file_of(line)) {
        Some(file) => format!("{file}:{}", number_of(line)),
        None => format!("line {}", number_of(line)),
    }
}

impl<'a> Names<'a> {
    /// Objects that share a name are told apart as `node`, `node#2` and so on.
    pub(crate) fn new(code: &'a Code, graph: &Graph) -> Self {
        let early = code.image.living().map(|(base, block)| {
            (base, block.object, block.bytes.as_ref().map_or(0, |bytes| bytes.len()))
        });
        let late = graph.allocations().filter_map(|(base, id)| match graph[id].kind {
            Kind::Allocate { object, cells, .. } => Some((base, object, cells as usize)),
            _ => None,
        });
        let mut uses = BTreeMap::new();
        let name = |(base, object, size): (i64, ObjectId, usize)| {
            let name = &code.object(object).name;
            let count = *uses.entry(name).and_modify(|count| *count += 1).or_insert(1);
            (base, (if count == 1 { name.clone() } else { format!("{name}#{count}") }, size))
        };
        Self { code, objects: early.chain(late).map(name).collect() }
    }

    /// What the user wrote at `site` for the place at `address`, or else its [name](Self::cell).
    pub(crate) fn place(&self, site: SiteId, address: i64) -> String {
        self.code.annotation(site).text.as_deref().map_or_else(|| self.cell(address), str::to_owned)
    }

    /// What is wrong with an access to `address`, which is in no object.
    pub(crate) fn stray(&self, address: i64) -> Option<String> {
        let (base, offset) = address::split(address);
        match self.objects.get(&base) {
            Some((name, size)) => {
                Some(format!("at offset {offset} of `{name}`, whose size is {size}"))
            }
            None => (0..NULL_PAGE).contains(&address).then(|| "through a null pointer".to_owned()),
        }
    }

    /// The cell at `address`, such as `x` or `node+1`.
    pub(crate) fn cell(&self, address: i64) -> String {
        self.named(address).unwrap_or_else(|| address.to_string())
    }

    /// A number, or a pointer such as `&x`.
    pub(crate) fn value(&self, value: i64) -> String {
        let function = self.code.function_at(value).filter(|_| self.code.dialect == Dialect::C);
        let name =
            function.map(|it| self.code.function(it).name.clone()).or_else(|| self.named(value));
        name.map_or_else(|| value.to_string(), |name| format!("&{name}"))
    }

    fn named(&self, address: i64) -> Option<String> {
        let (base, offset) = address::split(address);
        let name = match self.code.global(address) {
            Some((global, _)) if global.cells.len() > 1 => {
                return Some(format!("{}[{offset}]", global.name));
            }
            Some((global, _)) => &global.name,
            None => match self.objects.get(&base) {
                Some((name, _)) => name,
                None => &self.code.object(self.code.image.block(base)?.object).name,
            },
        };
        Some(if offset == 0 { name.clone() } else { format!("{name}{offset:+}") })
    }
}
