//! One execution, laid out for people to read.

pub(crate) mod dot;
mod extract;
mod names;
pub(crate) mod svg;
mod text;

pub(crate) use extract::Focus;
pub(crate) use names::Names;

/// One execution of a program, to be shown as [text](Self::text), [DOT](Self::dot) or
/// [SVG](Self::svg).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Execution {
    title: String,
    threads: Vec<String>,
    /// Each step comes after those that it depends on.
    steps: Vec<Step>,
    edges: Vec<Edge>,
}

/// An event, with both halves of an update as one, or the way in which a thread ended.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Step {
    thread: usize,
    /// Such as `b2`, for the second step of the second thread.
    label: String,
    file: usize,
    line: u32,
    description: String,
    role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    Event,
    Ending,
    /// What the title is about.
    Culprit,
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
    ReadsFrom,
    Synchronises,
    Race,
}

impl Relation {
    const ALL: [Self; 4] = [Self::Fork, Self::ReadsFrom, Self::Synchronises, Self::Race];

    fn name(self) -> &'static str {
        match self {
            Self::Fork => "fork",
            Self::ReadsFrom => "reads-from",
            Self::Synchronises => "synchronises",
            Self::Race => "race",
        }
    }

    fn colour(self) -> &'static str {
        match self {
            Self::Fork => "#6e7781",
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
        let culprits = self.steps.iter().filter(|step| step.role == Role::Culprit);
        culprits.map(|step| (step.file, step.line))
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
