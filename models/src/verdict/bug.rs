//! What can go wrong in an execution, in the user's words.

use std::fmt;

use palisade_source::Span;

use super::advice::Advice;
use super::symptom::{Cause, Symptom, symptoms};
use crate::Execution;
use crate::execution::{Names, file_and_line};
use crate::graph::{EventId, Flaw, Kind, ThreadId};
use crate::line::number_of;
use crate::machine::{Action, Code, Fault, Instruction, Lifetime, SiteId, Stop};
use crate::search::State;

/// Something that goes wrong, with an execution in which it does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bug {
    /// What goes wrong.
    pub kind: BugKind,
    /// Where, in increasing order: the line of each racing access or waiting thread, or else one.
    pub lines: Vec<u32>,
    /// The same places, the chief one first. Code that was made without spans has none.
    pub spans: Vec<Span>,
    /// What allowed it, such as an ordering that is too weak. The execution shows these too.
    pub notes: Vec<String>,
    /// The execution. Its title describes the bug.
    pub execution: Execution,
}

/// The kinds of bug.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum BugKind {
    /// Two accesses to one cell are unordered; one of them writes, and one is not atomic.
    Race,
    /// An access is outside every allocation that happens before it, or writes a constant.
    BadAddress,
    /// A read finds a cell that has not been written.
    Uninitialised,
    /// An `assert` is given 0.
    FailedAssertion,
    /// An access does not happen before the end of its object.
    DeadMemory,
    /// What is freed is not a live object on the heap.
    BadFree,
    /// A signed overflow, a bad shift or a division by zero, in C.
    Arithmetic,
    /// A mutex, a thread or another part of the library is used against its rules.
    Misuse,
    /// A thread waits for ever.
    Hang,
}

impl fmt::Display for Bug {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let title = self.execution.title();
        match self.lines[..] {
            [first, second] if first != second => write!(f, "{title} (lines {first} and {second})"),
            [line, ..] => write!(f, "{title} (line {line})"),
            [] => f.write_str(title),
        }
    }
}

impl Symptom {
    /// The bug in the whole of its execution.
    pub(super) fn show(self, code: &Code, state: &State) -> Bug {
        self.told(code, state, Advice::default())
    }

    /// The bug with only its [story](Self::story), and with what would rule that out.
    pub(super) fn explain(self, code: &Code, state: &State) -> Bug {
        let story = self.story(state);
        let part = state.part(|id| story.contains(id));
        let is_same = |other: &Self| (other.kind, other.lines) == (self.kind, self.lines);
        let symptom = symptoms(&part).find(is_same);
        let (symptom, state) = symptom.map_or((self, state), |symptom| (symptom, &part));
        symptom.told(code, state, Advice::on(code, state, symptom.cause))
    }

    fn told(self, code: &Code, state: &State, advice: Advice) -> Bug {
        let teller = Teller { code, state, names: Names::new(code, &state.graph) };
        let (title, sites) = match self.cause {
            Cause::Flaw(flaw) => teller.flaw(flaw),
            Cause::Fault(id, fault) => (teller.fault(id, fault), vec![state.thread(id).site()]),
            Cause::Hang => teller.hang(),
        };
        let annotations = sites.iter().map(|&site| code.annotation(site));
        let mut lines: Vec<u32> = annotations.clone().map(|it| number_of(it.line)).collect();
        lines.sort_unstable();
        let mut execution = Execution::new(code, state, title, self.focus());
        execution.advise(advice.note, &advice.events);
        let (spans, notes) =
            (annotations.filter_map(|it| it.span).collect(), execution.notes().to_vec());
        Bug { kind: self.kind, lines, spans, notes, execution }
    }
}

struct Teller<'a> {
    code: &'a Code,
    state: &'a State,
    names: Names<'a>,
}

impl Teller<'_> {
    /// What the user wrote at `site`, or else the name of `address`.
    fn place(&self, site: SiteId, address: i64) -> String {
        self.names.place(site, address)
    }

    fn accessed(&self, event: EventId) -> String {
        self.place(self.state.site(event), self.state.graph.address(event).unwrap_or_default())
    }

    fn flaw(&self, flaw: Flaw) -> (String, Vec<SiteId>) {
        let (state, graph) = (self.state, &self.state.graph);
        let pair @ [first, second] = flaw.events();
        let [one, other] = pair.map(|event| self.accessed(event));
        let [early, late] = pair.map(|event| state.site(event));
        match flaw {
            Flaw::Race(_) if one == other => (format!("data race on `{one}`"), vec![late, early]),
            Flaw::Race(_) => {
                (format!("data race on `{other}`, which is also `{one}`"), vec![late, early])
            }
            Flaw::Premature(_) if matches!(graph[second].kind, Kind::Free { .. }) => {
                (format!("freeing `{other}` is not ordered after its allocation"), vec![late])
            }
            Flaw::Premature(_) => {
                (format!("access to `{other}` is not ordered after its allocation"), vec![late])
            }
            Flaw::DoubleFree(_) => (format!("`{other}` is freed twice"), vec![late, early]),
            Flaw::Dangling(_) => {
                let end = match state.before(second).action() {
                    Action::Free { lifetime: Lifetime::Stack, .. } => "its variable ends",
                    _ => "it is freed",
                };
                let is_after = graph.causes(Some(first)).contains(second);
                let when = if is_after { "after" } else { "is not ordered before" };
                (format!("access to `{one}` {when} {end}"), vec![early, late])
            }
        }
    }

    fn fault(&self, id: ThreadId, fault: Fault) -> String {
        let site = self.state.thread(id).site();
        let text = self.code.annotation(site).text.as_deref();
        let named = |what: &str| text.map_or(what.to_owned(), |text| format!("{what} `{text}`"));
        match fault {
            Fault::BadAddress(address) => match (text, self.names.stray(address)) {
                (Some(text), Some(why)) => format!("access to `{text}`, {why}"),
                _ => format!("access to `{}`, which is not allocated", self.place(site, address)),
            },
            Fault::Ended(at) => {
                format!("access to `{}` after its object has ended", self.place(site, at))
            }
            Fault::ReadOnly(at) => {
                format!("write to `{}`, which is read-only", self.place(site, at))
            }
            Fault::FreedTwice(at) => format!("`{}` is freed twice", self.place(site, at)),
            Fault::BadFree(at) => {
                format!(
                    "free of `{}`, which is not the start of an allocation",
                    self.names.value(at)
                )
            }
            Fault::Uninitialised => {
                let read =
                    self.state.events_of(id).next().and_then(|it| self.state.graph.address(it));
                format!("read of uninitialised `{}`", self.place(site, read.unwrap_or_default()))
            }
            Fault::Unset if text.is_none() => "read of an uninitialised variable".to_owned(),
            Fault::Unset => named("read of uninitialised"),
            Fault::Assertion => named("failed assertion"),
            Fault::Described => text.unwrap_or("unreachable code is reached").to_owned(),
            Fault::Overflow
            | Fault::BadShift
            | Fault::DivisionByZero
            | Fault::Relock
            | Fault::BadUnlock
            | Fault::BadJoin
            | Fault::BadCall => fault.to_string(),
        }
    }

    fn hang(&self) -> (String, Vec<SiteId>) {
        let (code, state) = (self.code, self.state);
        let stuck = |wanted: fn(Action) -> bool| {
            let threads = state.threads().filter(|(_, thread)| wanted(thread.action()));
            threads.map(|(_, thread)| thread).collect::<Vec<_>>()
        };
        let mut threads = stuck(|action| matches!(action, Action::Stop(Stop::Waiting { .. })));
        if threads.is_empty() {
            threads = stuck(|action| matches!(action, Action::Join { .. }));
        }
        let is_lock = |operation| code.instruction(operation) == Instruction::Lock;
        let title = match &threads[..] {
            _ if code.files.is_empty() => "the waiting threads can never go on".to_owned(),
            [_, _, ..] if threads.iter().all(|thread| is_lock(thread.operation())) => {
                "deadlock: the threads wait for ever for mutexes".to_owned()
            }
            [thread] => {
                format!("a thread waits for ever at {}", file_and_line(code, thread.line()))
            }
            _ => format!("{} threads wait for ever", threads.len()),
        };
        (title, threads.iter().map(|thread| thread.site()).collect())
    }
}
