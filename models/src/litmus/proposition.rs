//! What a test asks about its final states.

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
pub(super) enum Place {
    /// One that its thread never mentions has no slot, and is 0.
    Register {
        number: u32,
        name: String,
        thread: ThreadId,
        slot: Option<usize>,
    },
    Variable {
        name: String,
        address: i64,
    },
    Element {
        name: String,
        index: i64,
        address: i64,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Proposition {
    Holds(Place, i64),
    Agree(Place, Place),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
    Implies(Box<Self>, Box<Self>),
}

impl Place {
    pub(super) fn value(&self, code: &Code, state: &State) -> i64 {
        match *self {
            Self::Register { thread, slot, .. } => {
                slot.map_or(0, |slot| state.thread(thread).slot(slot))
            }
            Self::Variable { address, .. } | Self::Element { address, .. } => {
                let graph = &state.graph;
                let last = graph
                    .find(address)
                    .and_then(|at| graph.value(at, graph[at].writes.last().copied()));
                last.or_else(|| code.initial(address)).unwrap_or(0)
            }
        }
    }

    pub(super) fn show(&self) -> String {
        match self {
            Self::Register { number, name, .. } => format!("{number}:{name}"),
            Self::Variable { name, .. } => format!("[{name}]"),
            Self::Element { name, index, .. } => format!("{name}[{index}]"),
        }
    }
}

impl Proposition {
    pub(super) const TRUE: Self = Self::All(Vec::new());
    pub(super) const FALSE: Self = Self::Any(Vec::new());

    pub(super) fn holds(&self, code: &Code, state: &State) -> bool {
        match self {
            Self::Holds(place, value) => place.value(code, state) == *value,
            Self::Agree(left, right) => left.value(code, state) == right.value(code, state),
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
            Self::Holds(place, value) => format!("{}={}", place.show(), show_value(code, *value)),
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

    fn show_inside(&self, outer: &Self, code: &Code) -> String {
        let needs_brackets = match (self, outer) {
            (Self::Implies(..), _) => true,
            (Self::Any(parts), Self::All(_) | Self::Implies(..))
            | (Self::All(parts), Self::Implies(..)) => !parts.is_empty(),
            _ => false,
        };
        if needs_brackets { format!("({})", self.show(code)) } else { self.show(code) }
    }
}

/// A number, or a pointer by the name of its variable.
pub(super) fn show_value(code: &Code, value: i64) -> String {
    match code.global(value) {
        Some((global, 0)) => global.name.clone(),
        Some((global, offset)) => format!("{}{offset:+}", global.name),
        None => value.to_string(),
    }
}
