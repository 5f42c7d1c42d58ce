//! Turns a finished graph into steps and edges.

use super::{Edge, Execution, Names, Relation, Role, Step};
use crate::graph::{Event, EventId, Kind, ThreadId};
use crate::machine::{Action, Code, Fault, Reading, Stop, Writing};
use crate::search::State;

/// What to point at in an execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Focus {
    Nothing,
    Race([EventId; 2]),
    /// An allocation, and an access that it does not happen before.
    Unordered([EventId; 2]),
    /// The way in which this thread ended.
    Ending(ThreadId),
}

impl Execution {
    pub(crate) fn new(code: &Code, state: &State, title: String, focus: Focus) -> Self {
        let threads: Vec<_> = state.threads().map(|(id, _)| id).collect();
        let name = |column: usize| match code.entries.get(column) {
            Some(entry) => entry.name.clone(),
            None => format!("thread {column}"),
        };
        let names = (0..threads.len()).map(name).collect();
        let mut builder = Builder {
            execution: Self { title, threads: names, steps: Vec::new(), edges: Vec::new() },
            state,
            names: Names::new(code, &state.graph),
            focus,
            lengths: vec![0; threads.len()],
            threads,
            step_of: Vec::new(),
        };
        builder.add_endings_after(None);
        for id in state.graph.ids() {
            builder.add_event(id);
            builder.add_endings_after(Some(id));
        }
        builder.finish()
    }
}

struct Builder<'a> {
    execution: Execution,
    state: &'a State,
    names: Names<'a>,
    focus: Focus,
    /// The thread in each column, and how many steps it has so far.
    threads: Vec<ThreadId>,
    lengths: Vec<usize>,
    step_of: Vec<usize>,
}

impl Builder<'_> {
    fn add_event(&mut self, id: EventId) {
        let graph = &self.state.graph;
        let event = &graph[id];
        if let (Kind::Write { writing: Writing::Update, value, .. }, Some(read)) =
            (event.kind, event.previous)
        {
            let step = self.step_of[read.index()];
            self.step_of.push(step);
            let rest = format!(" → {} ({})", self.names.value(value), event.order);
            self.execution.steps[step].description += &rest;
            return;
        }
        let step =
            self.add_step(event.thread, self.state.line(id), self.describe(event), Role::Event);
        self.step_of.push(step);
        self.connect_fork(event.thread, event.previous, step);
        if let Some(source) = event.source() {
            self.connect(Relation::ReadsFrom, source, step);
        }
        for release in graph.releases_acquired_by(event) {
            if graph[release].thread != event.thread {
                self.connect(Relation::Synchronises, release, step);
            }
        }
    }

    fn add_endings_after(&mut self, event: Option<EventId>) {
        let state = self.state;
        for (id, thread) in state.threads().filter(|&(id, _)| state.last(id) == event) {
            let Action::Stop(stop) = thread.action() else {
                continue;
            };
            let role = if self.focus == Focus::Ending(id) { Role::Culprit } else { Role::Ending };
            if role == Role::Culprit || !matches!(stop, Stop::Returned(_)) {
                let step = self.add_step(id, thread.line(), self.describe_stop(stop), role);
                self.connect_fork(id, event, step);
            }
        }
    }

    fn finish(mut self) -> Execution {
        if let Focus::Race(pair) | Focus::Unordered(pair) = self.focus {
            for event in pair {
                self.execution.steps[self.step_of[event.index()]].role = Role::Culprit;
            }
        }
        if let Focus::Race([first, second]) = self.focus {
            self.connect(Relation::Race, first, self.step_of[second.index()]);
        }
        self.execution
    }

    fn add_step(&mut self, thread: ThreadId, line: u32, description: String, role: Role) -> usize {
        let thread = self.column(thread);
        self.lengths[thread] += 1;
        let label = format!("{}{}", letters(thread), self.lengths[thread]);
        let (file, line) = (crate::line::file_of(line), crate::line::number_of(line));
        self.execution.steps.push(Step { thread, label, file, line, description, role });
        self.execution.steps.len() - 1
    }

    fn connect_fork(&mut self, thread: ThreadId, previous: Option<EventId>, to: usize) {
        if let Some(fork) = previous.filter(|&id| self.state.graph[id].thread != thread) {
            self.connect(Relation::Fork, fork, to);
        }
    }

    fn connect(&mut self, relation: Relation, from: EventId, to: usize) {
        let edge = Edge { relation, from: self.step_of[from.index()], to };
        let mut into_same_step =
            self.execution.edges.iter().rev().take_while(|other| other.to == to);
        if !into_same_step.any(|other| *other == edge) {
            self.execution.edges.push(edge);
        }
    }

    fn column(&self, thread: ThreadId) -> usize {
        self.threads.iter().position(|&id| id == thread).expect("every event has a thread")
    }

    fn describe(&self, event: &Event) -> String {
        let (graph, names, order) = (&self.state.graph, &self.names, event.order);
        match event.kind {
            Kind::Read { location, source, reading } => {
                let cell = names.cell(graph[location].address);
                let value =
                    graph.value(location, source).map_or("?".into(), |value| names.value(value));
                match reading {
                    Reading::Load => format!("read {cell} = {value} ({order})"),
                    Reading::Update => format!("update {cell} = {value}"),
                    Reading::Mismatch => format!("failed cas {cell} = {value} ({order})"),
                    Reading::Spurious => {
                        format!("spuriously failed cas {cell} = {value} ({order})")
                    }
                }
            }
            Kind::Write { location, value, .. } => {
                let cell = names.cell(graph[location].address);
                format!("write {cell} = {} ({order})", names.value(value))
            }
            Kind::Fence => format!("fence ({order})"),
            Kind::Allocate { base, cells: 1, .. } => format!("alloc {}", names.cell(base)),
            Kind::Allocate { base, cells, .. } => {
                format!("alloc {} ({cells} cells)", names.cell(base))
            }
            Kind::Fork { child } => format!("fork {}", self.execution.threads[self.column(child)]),
        }
    }

    fn describe_stop(&self, stop: Stop) -> String {
        match stop {
            Stop::Returned(value) => format!("returns {}", self.names.value(value)),
            Stop::Waiting { .. } => "waits".to_owned(),
            Stop::Cut(reason) => format!("cut: {reason}"),
            Stop::Exceeded(limit) => limit.to_string(),
            Stop::Fault(Fault::Assertion) => "assertion fails".to_owned(),
            Stop::Fault(Fault::Uninitialised) => "read an uninitialised cell".to_owned(),
            Stop::Fault(Fault::BadAddress(address)) => {
                format!("bad address {}", self.names.cell(address))
            }
        }
    }
}

/// `a` to `z`, then `aa` and so on.
fn letters(column: usize) -> String {
    let mut name = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    name.push(char::from(b'a' + (column % 26) as u8));
    name
}
