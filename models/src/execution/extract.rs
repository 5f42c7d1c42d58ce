//! Turns a graph into steps and edges.

use super::describe::Describer;
use super::{Edge, Execution, Names, Relation, Role, Step, file_and_line};
use crate::graph::{EventId, Kind, LocationId, ThreadId};
use crate::line::{file_of, number_of};
use crate::machine::{Action, Code, Lifetime, Stop, Storage, Writing};
use crate::search::State;

/// What to point at in an execution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Focus {
    Nothing,
    Race([EventId; 2]),
    /// Two events of which the first should happen before the second.
    Unordered([EventId; 2]),
    /// The way in which this thread ended.
    Ending(ThreadId),
    /// The threads that wait, and the order of the writes to what they wait for.
    Waits,
}

impl Execution {
    pub(crate) fn new(code: &Code, state: &State, title: String, focus: Focus) -> Self {
        let mut threads: Vec<_> = state.threads().map(|(id, _)| id).collect();
        // An operand's steps stand in the column of its thread.
        threads.retain(|id| !code.forks_operands || id.index() < code.entries.len());
        threads.retain(|&id| takes_part(state, id));
        let describer =
            Describer { code, state, names: Names::new(code, &state.graph), threads: &threads };
        let execution = Self {
            title,
            threads: threads.iter().map(|&id| describer.heading(id)).collect(),
            steps: Vec::new(),
            edges: Vec::new(),
            notes: Vec::new(),
            is_advised: false,
            step_of: Vec::new(),
        };
        let columns = vec![Column::default(); threads.len()];
        let mut builder = Builder { execution, code, state, describer, focus, columns };
        builder.add_endings_after(None);
        for id in state.graph.ids() {
            builder.add_event(id);
            builder.add_endings_after(Some(id));
        }
        builder.finish()
    }
}

/// A thread that was started, and has neither done anything nor stopped, is not shown.
fn takes_part(state: &State, id: ThreadId) -> bool {
    state.last(id).is_none_or(|last| state.graph[last].thread == id)
        || matches!(state.thread(id).action(), Action::Stop(_) | Action::Join { .. })
}

struct Builder<'a> {
    execution: Execution,
    code: &'a Code,
    state: &'a State,
    describer: Describer<'a>,
    focus: Focus,
    columns: Vec<Column>,
}

#[derive(Clone, Default)]
struct Column {
    length: usize,
    /// Its last step so far, or else that of its fork.
    last: Option<usize>,
}

impl Builder<'_> {
    fn add_event(&mut self, id: EventId) {
        let graph = &self.state.graph;
        let event = &graph[id];
        if let (Kind::Write { writing: Writing::Update, .. }, Some(read)) =
            (event.kind, event.previous)
            && let Some(step) = self.execution.step_of[read.index()]
        {
            self.execution.step_of.push(Some(step));
            self.execution.steps[step].description += &self.describer.second_half(id);
            return;
        }
        let Some(description) =
            self.is_worth_showing(id).then(|| self.describer.event(id)).flatten()
        else {
            return self.execution.step_of.push(None);
        };
        let step = self.add_step(event.thread, self.state.line(id), description, Role::Event);
        self.execution.step_of.push(Some(step));
        match event.kind {
            Kind::Fork { child } => self.columns[self.describer.column(child)].last = Some(step),
            Kind::Join { finish } => {
                let last = self.columns[self.describer.column(graph[finish].thread)].last;
                self.connect(Relation::Join, last, Some(step));
            }
            _ => self.connect(Relation::ReadsFrom, self.step(event.source()), Some(step)),
        }
        for release in graph.releases_acquired_by(event) {
            if graph[release].thread != event.thread {
                self.connect(Relation::Synchronises, self.step(Some(release)), Some(step));
            }
        }
    }

    /// The start and the end of a variable are shown only if they are at fault. So is the library's
    /// look at what was set up before any thread, such as the kind of a mutex.
    fn is_worth_showing(&self, id: EventId) -> bool {
        let is_at_fault =
            matches!(self.focus, Focus::Race(pair) | Focus::Unordered(pair) if pair.contains(&id));
        if let Kind::Fork { child } = self.state.graph[id].kind {
            return takes_part(self.state, child);
        }
        let (event, thread) = (&self.state.graph[id], self.state.before(id));
        let is_unwritten = event.is_read() && event.source().is_none() && !event.order.is_atomic();
        if is_unwritten && thread.site() != thread.operation() {
            return is_at_fault;
        }
        let is_of_variable = match self.state.before(id).action() {
            Action::Allocate { object, .. } => {
                matches!(self.code.object(object).storage, Storage::Stack | Storage::ThreadLocal)
            }
            Action::Free { lifetime, .. } => lifetime == Lifetime::Stack,
            _ => false,
        };
        !is_of_variable || is_at_fault
    }

    fn add_endings_after(&mut self, event: Option<EventId>) {
        let state = self.state;
        for (id, thread) in state.threads().filter(|&(id, _)| state.last(id) == event) {
            let role = match (thread.action(), self.focus) {
                (Action::Stop(Stop::Returned(_)), focus) if focus != Focus::Ending(id) => continue,
                (Action::Stop(Stop::Returned(_)), _) => Role::Subject,
                (Action::Stop(Stop::Waiting { .. }), Focus::Waits) => Role::Culprit,
                (Action::Stop(_), focus) if focus == Focus::Ending(id) => Role::Culprit,
                (Action::Stop(_), _) | (Action::Join { .. }, Focus::Waits) => Role::Ending,
                _ => continue,
            };
            self.add_step(id, thread.line(), self.describer.ending(id), role);
        }
    }

    fn finish(mut self) -> Execution {
        if let Focus::Race(pair) | Focus::Unordered(pair) = self.focus {
            for step in pair.map(|event| self.step(Some(event))).into_iter().flatten() {
                self.execution.steps[step].role = Role::Culprit;
            }
        }
        match self.focus {
            Focus::Race([first, second]) => {
                self.connect(Relation::Race, self.step(Some(first)), self.step(Some(second)));
            }
            Focus::Waits => self.add_orders_of_writes(),
            _ => {}
        }
        self.execution
    }

    /// A wait can last because the write that should end it was itself overwritten.
    fn add_orders_of_writes(&mut self) {
        let (state, graph) = (self.state, &self.state.graph);
        let mut shown: Vec<LocationId> = Vec::new();
        for read in state.threads().flat_map(|(id, _)| state.idle_turn(id)) {
            let Kind::Read { location, .. } = graph[read].kind else { continue };
            let writes = &graph[location].writes;
            let is_in_doubt = |pair: &[EventId]| !graph.past(pair[1]).contains(pair[0]);
            if shown.contains(&location) || !writes.windows(2).any(is_in_doubt) {
                continue;
            }
            shown.push(location);
            for pair in writes.windows(2).filter(|pair| is_in_doubt(pair)) {
                self.connect(
                    Relation::Overwritten,
                    self.step(Some(pair[0])),
                    self.step(Some(pair[1])),
                );
            }
            let write = |&write: &EventId| {
                let label = &self.execution.steps[self.step(Some(write))?].label;
                Some(format!(
                    "{label} ({})",
                    self.describer.value(write, graph.content(location, Some(write)))
                ))
            };
            let order: Vec<_> = writes.iter().filter_map(write).collect();
            let place = self.describer.place(read);
            let note = format!("the writes to `{place}` land in the order {}", order.join(", "));
            self.execution.notes.push(note);
        }
    }

    fn add_step(&mut self, thread: ThreadId, line: u32, description: String, role: Role) -> usize {
        let (thread, step) = (self.describer.column(thread), self.execution.steps.len());
        let column = &mut self.columns[thread];
        column.length += 1;
        let fork = column.last.replace(step).filter(|_| column.length == 1);
        let label = format!("{}{}", letters(thread), column.length);
        let (file, place, line) = (file_of(line), file_and_line(self.code, line), number_of(line));
        self.execution.steps.push(Step { thread, label, file, line, place, description, role });
        self.connect(Relation::Fork, fork, Some(step));
        step
    }

    fn step(&self, event: Option<EventId>) -> Option<usize> {
        self.execution.step_of[event?.index()]
    }

    fn connect(&mut self, relation: Relation, from: Option<usize>, to: Option<usize>) {
        let (Some(from), Some(to)) = (from, to) else { return };
        let edge = Edge { relation, from, to };
        let mut into_same_step =
            self.execution.edges.iter().rev().take_while(|other| other.to == to);
        if !into_same_step.any(|other| *other == edge) {
            self.execution.edges.push(edge);
        }
    }
}

/// `a` to `z`, then `aa` and so on.
fn letters(column: usize) -> String {
    let mut name = if column < 26 { String::new() } else { letters(column / 26 - 1) };
    name.push(char::from(b'a' + (column % 26) as u8));
    name
}
