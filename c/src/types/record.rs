//! Structures and unions, which can be named before they are defined.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use super::Layout;
use crate::ast::RecordKind;
use crate::token::{Place, Result, Text};

pub(crate) struct Record {
    pub kind: RecordKind,
    pub tag: Option<Text>,
    /// For one without a tag, the `typedef` that it stands in.
    pub alias: Option<Text>,
    /// `None` until the definition. An error in that is told where the record is first needed.
    definition: RefCell<Option<Result<Rc<Layout>>>>,
}

impl Record {
    pub(crate) fn new(kind: RecordKind, tag: Option<Text>, alias: Option<Text>) -> Record {
        Record { kind, tag, alias, definition: RefCell::new(None) }
    }

    pub(crate) fn is_defined(&self) -> bool {
        self.definition.borrow().is_some()
    }

    pub(crate) fn define(&self, layout: Result<Layout>) {
        self.definition.replace(Some(layout.map(Rc::new)));
    }

    /// Drops the members, which may point back at this record and would then keep it for ever.
    pub(crate) fn forget(&self) {
        self.definition.take();
    }

    pub(crate) fn layout(&self, place: Place) -> Result<Rc<Layout>> {
        let undefined = || Err(place.error(format!("`{self}` is not defined")));
        self.definition.borrow().clone().unwrap_or_else(undefined)
    }

    pub(super) fn depth(&self) -> usize {
        self.definition.borrow().iter().flatten().map(|layout| layout.depth).sum()
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let keyword = if self.kind == RecordKind::Struct { "struct" } else { "union" };
        match (&self.tag, &self.alias) {
            (Some(tag), _) => write!(f, "{keyword} {tag}"),
            (None, Some(alias)) => f.write_str(alias),
            (None, None) => write!(f, "{keyword} {{ … }}"),
        }
    }
}
