//! States, and the ways in which a command can lack what it needs.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

/// A store and a heap. Both are resources: a variable or a cell that is absent cannot be used.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State {
    /// The program variables.
    pub store: BTreeMap<Rc<str>, i64>,
    /// The cells, by address.
    pub heap: BTreeMap<i64, i64>,
}

/// Why a command aborts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// It uses a variable that the store lacks.
    #[error("there is no variable `{0}`")]
    NoVariable(Rc<str>),
    /// It uses a cell that the heap lacks.
    #[error("there is no cell at address {0}")]
    NoCell(i64),
}

impl State {
    pub(super) fn variable(&mut self, name: &Rc<str>) -> Result<&mut i64, Fault> {
        self.store.get_mut(name).ok_or_else(|| Fault::NoVariable(Rc::clone(name)))
    }

    /// Gives the variable this value, or takes it out of the store. Returns what it was.
    pub(super) fn exchange(&mut self, name: &Rc<str>, value: Option<i64>) -> Option<i64> {
        match value {
            Some(value) => self.store.insert(Rc::clone(name), value),
            None => self.store.remove(name),
        }
    }

    pub(super) fn cell(&mut self, address: i64) -> Result<&mut i64, Fault> {
        self.heap.get_mut(&address).ok_or(Fault::NoCell(address))
    }
}

/// Shows the state as an assertion that holds of it alone.
impl fmt::Display for State {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = self.store.iter().map(|(name, value)| format!("var({name}, {value})"));
        let cells = self.heap.iter().map(|(address, value)| format!("{address} |-> {value}"));
        let parts: Vec<String> = variables.chain(cells).collect();
        out.write_str(&if parts.is_empty() { "emp".to_owned() } else { parts.join(" ** ") })
    }
}
