//! One execution, laid out for people to read.

mod describe;
pub(crate) mod dot;
mod extract;
mod names;
pub(crate) mod svg;
mod text;

pub(crate) use extract::Focus;
pub(crate) use names::{Names, file_and_line};

use crate::graph::EventId;

/// One execution of a program, to be shown as [text](Self::text), [DOT](Self::dot) or
/// [SVG](Self::svg).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Execution {
    title: String,
    threads: Vec<String>,
    /// Each step comes after those that it depends on.
    steps: Vec<Step>,
    edges: Vec<Edge>,
    /// A note may have several lines.
    notes: Vec<String>,
    /// Whether stronger orders are known that rule it out.
    is_advised: bool,
    /// The step that shows each event of the graph, if any does.
    step_of: Vec<Option<usize>>,
}

/// An event, with both halves of an update as one, or the way in which a thread ended.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Step {
    thread: usize,
    /// Such as `b2`, for the second step of the second thread.
    label: String,
    file: usize,
    line: u32,
    /// Such as `line 3`, or `lock.h:31` in C.
    place: String,
    description: String,
    role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Event,
    Ending,
    /// The fault that the title is about.
    Culprit,
    /// What the title is about, if that is no fault.
    Subject,
    /// A stronger order here would help to rule the execution out.
    Weak,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Edge {
    relation: Relation,
    from: usize,
    to: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Relation {
    Fork,
    Join,
    ReadsFrom,
    Synchronises,
    /// From a write to the next in modification order.
    Overwritten,
    Race,
}

impl Relation {
    const ALL: [Self; 6] = [
        Self::Fork,
        Self::Join,
        Self::ReadsFrom,
        Self::Synchronises,
        Self::Overwritten,
        Self::Race,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Fork => "fork",
            Self::Join => "join",
            Self::Overwritten => "overwritten-by",
            Self::ReadsFrom => "reads-from",
            Self::Synchronises => "synchronises",
            Self::Race => "race",
        }
    }

    fn colour(self) -> &'static str {
        match self {
            Self::Fork | Self::Join => "#6e7781",
            Self::Overwritten => "#8250df",
            Self::ReadsFrom => "#1a7f37",
            Self::Synchronises => "#0550ae",
            Self::Race => "#cf222e",
        }
    }
}

impl Role {
    /// The colours of a step's inside and of its border.
    fn colours(self) -> (&'static str, &'static str) {
        match self {
            Self::Event => ("#f6f8fa", "#8c959f"),
            Self::Ending => ("#ffffff", "#d0d7de"),
            Self::Subject => ("#ddf4ff", "#0969da"),
            Self::Weak => ("#fff8c5", "#9a6700"),
            Self::Culprit => ("#ffebe9", Relation::Race.colour()),
        }
    }
}

impl Execution {
    /// What the execution shows, such as ``data race on `x` ``.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The position of the file, and the line, of each step that the title is about.
    #[doc(hidden)]
    pub fn culprits(&self) -> impl Iterator<Item = (usize, u32)> {
        let culprits =
            self.steps.iter().filter(|step| matches!(step.role, Role::Culprit | Role::Subject));
        culprits.map(|step| (step.file, step.line))
    }

    pub(crate) fn len(&self) -> usize {
        self.steps.len()
    }

    /// Whether its notes name orderings that would rule it out.
    pub fn is_advised(&self) -> bool {
        self.is_advised
    }

    pub(crate) fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Adds a note on what would rule the execution out, and marks the events that are too `weak`.
    pub(crate) fn advise(&mut self, note: Option<String>, weak: &[EventId]) {
        self.notes.extend(note);
        self.is_advised = !weak.is_empty();
        for step in weak.iter().filter_map(|event| self.step_of[event.index()]) {
            if self.steps[step].role == Role::Event {
                self.steps[step].role = Role::Weak;
            }
        }
    }

    /// The notes, a line at a time.
    fn note_lines(&self) -> impl Iterator<Item = String> + '_ {
        let lines = self.notes.iter().flat_map(|note| note.split('\n').enumerate());
        lines.map(|(index, line)| format!("{}{line}", if index == 0 { "note: " } else { "      " }))
    }

    /// The steps of one thread, each with its index.
    fn steps_of(&self, thread: usize) -> impl Iterator<Item = (usize, &Step)> {
        self.steps.iter().enumerate().filter(move |(_, step)| step.thread == thread)
    }

    /// The edges worth drawing. Within a thread, the column already shows the order.
    fn edges_between_threads(&self) -> impl Iterator<Item = &Edge> {
        self.edges.iter().filter(|edge| self.steps[edge.from].thread != self.steps[edge.to].thread)
    }
}

/// Replaces what a terminal would obey, or XML would refuse.
fn printable(text: &str) -> String {
    let tame = |character: char| match character {
        '\t' => ' ',
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ if character.is_control() => char::REPLACEMENT_CHARACTER,
        _ => character,
    };
    text.chars().map(tame).collect()
}
