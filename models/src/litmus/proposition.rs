//! What a test asks about its final states.

use super::value::{Type, show_value};
use crate::graph::ThreadId;
use crate::machine::Code;
use crate::search::State;

#[derive(Clone, Debug)]
pub(super) struct Question {
    /// What a final state shows, in the order of printing.
    pub shown: Vec<Place>,
    /// Executions that break this do not count.
    pub filter: Option<Proposition>,
    pub quantifier: Quantifier,
    pub condition: Proposition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantifier {
    Exists,
    NotExists,
    Forall,
}

/// Something that has a final value. The derived order is the one that herd7 prints in.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub holder: Holder,
    pub declared: Type,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holder {
    /// One that its thread never mentions has no slot, and is 0.
    Register {
        number: u32,
        name: String,
        thread: ThreadId,
        slot: Option<usize>,
    },
    /// It has a length if it is a whole array.
    Variable {
        name: String,
        address: i64,
        length: Option<usize>,
    },
    Element {
        name: String,
        index: i64,
        address: i64,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Proposition {
    /// There is a value for each cell of the place.
    Holds(Place, Vec<i64>),
    Agree(Place, Place),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    Implies(Box<Self>, Box<Self>),
}

impl Place {
    pub(super) fn cells(&self) -> usize {
        if let Holder::Variable { length: Some(length), .. } = self.holder { length } else { 1 }
    }

    /// The final value of each of its cells, whatever their type.
    pub(super) fn values(&self, code: &Code, state: &State) -> impl Iterator<Item = i64> {
        (0..self.cells() as i64).map(move |offset| match self.holder {
            Holder::Register { thread, slot, .. } => {
                slot.map_or(0, |slot| state.thread(thread).slot(slot))
            }
            Holder::Variable { address, .. } | Holder::Element { address, .. } => {
                let (graph, address) = (&state.graph, address + offset);
                let last = graph
                    .find(address)
                    .and_then(|at| graph.value(at, graph[at].writes.last().copied()));
                last.or_else(|| code.initial(address)).unwrap_or(0)
            }
        })
    }

    pub(super) fn show(&self) -> String {
        match &self.holder {
            Holder::Register { number, name, .. } => format!("{number}:{name}"),
            Holder::Variable { name, length: None, .. } => format!("[{name}]"),
            Holder::Variable { name, .. } => name.clone(),
            Holder::Element { name, index, .. } => format!("{name}[{index}]"),
        }
    }

    /// What it holds, taken from the start of `values`.
    pub(super) fn show_content(&self, code: &Code, values: impl Iterator<Item = i64>) -> String {
        braced(values.take(self.cells()).map(|value| self.declared.show(code, value)).collect())
    }
}

/// One value as it is, or several as `{1,2}`.
fn braced(mut values: Vec<String>) -> String {
    if values.len() == 1 { values.remove(0) } else { format!("{{{}}}", values.join(",")) }
}

impl Proposition {
    pub(super) const TRUE: Self = Self::All(Vec::new());
    pub(super) const FALSE: Self = Self::Any(Vec::new());

    pub(super) fn holds(&self, code: &Code, state: &State) -> bool {
        match self {
            Self::Holds(place, values) => {
                let wrap = |value| place.declared.wrap(code, value);
                let mut pairs = place.values(code, state).zip(values);
                pairs.all(|(held, &value)| held == value || wrap(held) == wrap(value))
            }
            Self::Agree(left, right) => left.values(code, state).eq(right.values(code, state)),
            Self::Not(inner) => !inner.holds(code, state),
            Self::All(parts) => parts.iter().all(|part| part.holds(code, state)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(code, state)),
            Self::Implies(premise, conclusion) => {
                !premise.holds(code, state) || conclusion.holds(code, state)
            }
        }
    }

    pub(super) fn collect_places(&self, places: &mut Vec<Place>) {
        match self {
            Self::Holds(place, _) => places.push(place.clone()),
            Self::Agree(left, right) => places.extend([left.clone(), right.clone()]),
            Self::Not(inner) => inner.collect_places(places),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|part| part.collect_places(places))
            }
            Self::Implies(premise, conclusion) => {
                premise.collect_places(places);
                conclusion.collect_places(places);
            }
        }
    }

    pub(super) fn show(&self, code: &Code) -> String {
        let join = |parts: &[Self], connective| {
            parts
                .iter()
                .map(|part| part.show_inside(self, code))
                .collect::<Vec<_>>()
                .join(connective)
        };
        match self {
            Self::Holds(place, values) => {
                let values = values.iter().map(|&value| show_value(code, value));
                format!("{}={}", place.show(), braced(values.collect()))
            }
            Self::Agree(left, right) => format!("{}={}", left.show(), right.show()),
            Self::Not(inner) => format!("not ({})", inner.show(code)),
            Self::All(parts) if parts.is_empty() => "true".to_owned(),
            Self::Any(parts) if parts.is_empty() => "false".to_owned(),
            Self::All(parts) => join(parts, " /\\ "),
            Self::Any(parts) => join(parts, " \\/ "),
            Self::Implies(premise, conclusion) => {
                format!(
                    "{} => {}",
                    premise.show_inside(self, code),
                    conclusion.show_inside(self, code)
                )
            }
        }
    }

    /// herd7 brackets no implication within another, even as its premise.
    fn show_inside(&self, outer: &Self, code: &Code) -> String {
        let needs_brackets = match (self, outer) {
            (Self::Implies(..), Self::All(_) | Self::Any(_)) => true,
            (Self::Any(parts), Self::All(_) | Self::Implies(..))
            | (Self::All(parts), Self::Implies(..)) => !parts.is_empty(),
            _ => false,
        };
        if needs_brackets { format!("({})", self.show(code)) } else { self.show(code) }
    }
}
