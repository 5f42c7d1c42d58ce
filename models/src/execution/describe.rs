//! The words for each event, and for the way in which a thread ends.

use super::Names;
use crate::graph::{EventId, Kind, ThreadId};
use crate::machine::{
    Action, Code, Dialect, Fault, Instruction, Lifetime, Reading, Stop, UNDEFINED,
};
use crate::search::State;

pub(super) struct Describer<'a> {
    pub code: &'a Code,
    pub state: &'a State,
    pub names: Names<'a>,
    /// The thread in each column.
    pub threads: &'a [ThreadId],
}

impl Describer<'_> {
    pub(super) fn column(&self, thread: ThreadId) -> usize {
        let graph = &self.state.graph;
        let last = self.state.last(thread).filter(|_| graph.has_operands());
        let thread = last.map_or(thread, |event| graph.owner(event));
        self.threads.iter().position(|&id| id == thread).expect("every event has a thread")
    }

    fn thread(&self, id: ThreadId) -> String {
        let column = self.state.threads().position(|(other, _)| other == id).unwrap_or_default();
        self.code
            .entries
            .get(column)
            .map_or_else(|| format!("thread {column}"), |it| it.name.clone())
    }

    /// A thread of C is shown with the function that it was started at.
    pub(super) fn heading(&self, id: ThreadId) -> String {
        match self.state.thread(id).routine() {
            Some(routine) if self.code.dialect == Dialect::C && self.column(id) > 0 => {
                format!("{} ({})", self.thread(id), self.code.function(routine).name)
            }
            _ => self.thread(id),
        }
    }

    pub(super) fn place(&self, id: EventId) -> String {
        self.names.place(self.state.site(id), self.state.graph.address(id).unwrap_or_default())
    }

    /// `value`, at the type of the access `id`.
    pub(super) fn value(&self, id: EventId, value: i64) -> String {
        if value == UNDEFINED {
            return "?".to_owned();
        }
        if let Some((thread, _)) = self.state.thread_with(value) {
            return self.thread(thread);
        }
        match self.code.annotation(self.state.before(id).operation()).scalar {
            Some(scalar) if scalar.meaning(value) != value.into() => {
                scalar.meaning(value).to_string()
            }
            _ => self.names.value(value),
        }
    }

    fn instruction(&self, id: EventId) -> Instruction {
        self.code.instruction(self.state.before(id).operation())
    }

    /// Nothing, for an event that only the search needs.
    pub(super) fn event(&self, id: EventId) -> Option<String> {
        let (graph, names) = (&self.state.graph, &self.names);
        let order = graph[id].order;
        Some(match graph[id].kind {
            Kind::Read { location, source, reading } => {
                self.read(id, &self.value(id, graph.content(location, source)), reading)
            }
            Kind::Write { .. } if self.instruction(id) == Instruction::Unlock => {
                format!("unlock {}", self.place(id))
            }
            Kind::Write { value, .. } => {
                format!("write {} = {} ({order})", self.place(id), self.value(id, value))
            }
            Kind::Fence => format!("fence ({order})"),
            Kind::Allocate { base, cells, .. } => match (self.code.dialect, cells) {
                (Dialect::Script, 1) => format!("alloc {}", names.cell(base)),
                (Dialect::Script, _) => format!("alloc {} ({cells} cells)", names.cell(base)),
                (Dialect::C, _) => format!("alloc {} ({cells} bytes)", names.cell(base)),
            },
            Kind::Free { base } => match self.state.before(id).action() {
                Action::Free { lifetime: Lifetime::Stack, .. } => {
                    format!("end of {}", names.cell(base))
                }
                _ => format!("free {}", names.cell(base)),
            },
            Kind::Fork { .. } | Kind::Join { .. } if graph.has_operands() => return None,
            Kind::Fork { child } => format!("fork {}", self.thread(child)),
            Kind::Join { finish } => format!("join {}", self.thread(graph[finish].thread)),
            Kind::Choice { taken: 1 } if self.instruction(id) == Instruction::WakeEarly => {
                "wakes for no reason".to_owned()
            }
            Kind::Finish | Kind::Follow { .. } | Kind::Choice { .. } => return None,
        })
    }

    fn read(&self, id: EventId, value: &str, reading: Reading) -> String {
        let (place, order) = (self.place(id), self.state.graph[id].order);
        match reading {
            Reading::Update if self.is_lock(id) => format!("lock {place}"),
            _ if self.is_lock(id) => format!("finds {place} locked"),
            Reading::Load => format!("read {place} = {value} ({order})"),
            Reading::Update => format!("update {place} = {value}"),
            Reading::Unchanged => format!("update {place} = {value} → {value} ({order})"),
            Reading::Mismatch => format!("failed cas {place} = {value} ({order})"),
            Reading::Spurious => format!("spuriously failed cas {place} = {value} ({order})"),
        }
    }

    fn is_lock(&self, id: EventId) -> bool {
        matches!(self.instruction(id), Instruction::Lock | Instruction::TryLock)
    }

    /// What the write of an update adds to the words for its read.
    pub(super) fn second_half(&self, id: EventId) -> String {
        match self.state.graph[id].kind {
            Kind::Write { value, .. } if !self.is_lock(id) => {
                format!(" → {} ({})", self.value(id, value), self.state.graph[id].order)
            }
            _ => String::new(),
        }
    }

    pub(super) fn ending(&self, id: ThreadId) -> String {
        let Action::Stop(stop) = self.state.thread(id).action() else {
            return "waits to join".to_owned();
        };
        match stop {
            Stop::Returned(value) => format!("returns {}", self.names.value(value)),
            Stop::Waiting { .. } => "waits".to_owned(),
            Stop::Excluded => "an assumption fails".to_owned(),
            Stop::Exited => "exits".to_owned(),
            Stop::Overlaps(_) => "goes on".to_owned(),
            Stop::Cut(reason) => format!("cut: {reason}"),
            Stop::Exceeded(limit) => limit.to_string(),
            Stop::Fault(fault @ Fault::BadAddress(at)) => {
                format!("{fault} {}", self.names.cell(at))
            }
            Stop::Fault(fault) => fault.to_string(),
        }
    }
}
