//! Compiled programs.

use std::collections::BTreeSet;
use std::num::NonZeroU128;
use std::sync::Arc;

use palisade_source::Span;

use super::flow::Flow;
use super::image::Image;
use super::{
    Dialect, FunctionId, Instruction, Integers, Label, ObjectId, Scalar, Storage, Thread, address,
};

/// The position of an instruction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SiteId(pub(super) u32);

/// All that is known of an instruction besides what it does.
#[derive(Clone, Debug, Default)]
pub(crate) struct Annotation {
    /// As [`line_in`](crate::script::line_in) gives it.
    pub line: u32,
    pub span: Option<Span>,
    /// What the user wrote for its operand.
    pub text: Option<Box<str>>,
    pub scalar: Option<Scalar>,
    pub word_size: Option<NonZeroU128>,
}

/// A thread that exists from the start.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    pub name: String,
    pub start: Label,
    pub slots: Vec<i64>,
}

/// A block of cells that exists from the start.
#[derive(Clone, Debug)]
pub(crate) struct Global {
    pub name: String,
    pub base: i64,
    pub cells: Vec<i64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub name: String,
    pub parameters: usize,
    pub start: Option<usize>,
    /// Its events are shown at the call.
    pub is_hidden: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Object {
    pub name: String,
    pub storage: Storage,
    /// What a thread-local holds at first.
    pub bytes: Vec<u8>,
}

/// What one search has found that the next must know.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Refinements {
    /// Each thread may go on after one idle turn of a loop that accessed one of these addresses.
    pub watched: BTreeSet<i64>,
    /// A plain access is made in pieces, so that none of these addresses is inside one.
    pub seams: BTreeSet<i64>,
    /// After how many turns that were taken back a loop goes on.
    pub retries: usize,
    /// Picks the addresses of C's objects.
    pub layout: u32,
    /// Whether like threads make their first shared writes in the order of their birth.
    pub orders_like_threads: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Code {
    pub(super) instructions: Vec<Instruction>,
    pub(super) annotations: Vec<Annotation>,
    labels: Vec<usize>,
    pub functions: Vec<Function>,
    pub objects: Vec<Object>,
    pub entries: Vec<Entry>,
    /// In order of address.
    pub globals: Vec<Global>,
    pub dialect: Dialect,
    pub integers: Integers,
    pub loop_bound: u32,
    /// Without it, as in a litmus test, no loop waits.
    pub(super) flow: Option<Arc<Flow>>,
    /// C's memory, and its `main`, just before the first thread is started.
    pub image: Arc<Image>,
    pub(super) main: Option<Thread>,
    /// The name of each file, if lines are to be shown with them.
    pub files: Vec<String>,
    /// A script that never frees has no leaks to speak of.
    pub minds_leaks: bool,
    /// Whether each fork evaluates an operand of its thread, as in a litmus test.
    pub forks_operands: bool,
    pub refinements: Refinements,
}

impl Code {
    pub(crate) fn new(integers: Integers, loop_bound: u32) -> Self {
        Self {
            instructions: Vec::new(),
            annotations: Vec::new(),
            labels: Vec::new(),
            functions: Vec::new(),
            objects: Vec::new(),
            entries: Vec::new(),
            globals: Vec::new(),
            dialect: Dialect::Script,
            integers,
            loop_bound,
            flow: None,
            image: Arc::default(),
            main: None,
            files: Vec::new(),
            minds_leaks: false,
            forks_operands: false,
            refinements: Refinements::default(),
        }
    }

    pub(crate) fn emit(&mut self, instruction: Instruction, line: u32) {
        self.emit_annotated(instruction, Annotation { line, ..Annotation::default() });
    }

    pub(crate) fn emit_annotated(&mut self, instruction: Instruction, annotation: Annotation) {
        self.instructions.push(instruction);
        self.annotations.push(annotation);
    }

    /// A label for the next instruction, until [`place`](Self::place) moves it.
    pub(crate) fn label(&mut self) -> Label {
        self.labels.push(self.instructions.len());
        Label(self.labels.len() - 1)
    }

    pub(crate) fn place(&mut self, label: Label) {
        self.labels[label.0] = self.instructions.len();
    }

    pub(super) fn target(&self, label: Label) -> usize {
        self.labels[label.0]
    }

    pub(crate) fn declare(&mut self, name: &str, parameters: usize) -> FunctionId {
        let name = name.to_owned();
        self.functions.push(Function { name, parameters, start: None, is_hidden: false });
        FunctionId(self.functions.len() as u32 - 1)
    }

    pub(crate) fn define(&mut self, function: FunctionId) {
        self.functions[function.0 as usize].start = Some(self.instructions.len());
    }

    pub(crate) fn function(&self, function: FunctionId) -> &Function {
        &self.functions[function.0 as usize]
    }

    pub(crate) fn function_at(&self, address: i64) -> Option<FunctionId> {
        let index = address::function_index(address).filter(|&it| it < self.functions.len())?;
        Some(FunctionId(index as u32))
    }

    pub(crate) fn add_object(&mut self, name: &str, storage: Storage) -> ObjectId {
        self.objects.push(Object { name: name.to_owned(), storage, bytes: Vec::new() });
        ObjectId(self.objects.len() as u32 - 1)
    }

    pub(crate) fn object(&self, object: ObjectId) -> &Object {
        &self.objects[object.0 as usize]
    }

    pub(crate) fn instruction(&self, site: SiteId) -> Instruction {
        self.instructions[site.0 as usize]
    }

    pub(crate) fn annotation(&self, site: SiteId) -> &Annotation {
        &self.annotations[site.0 as usize]
    }

    /// Whether loops may wait, and weak compare-exchanges are fair.
    pub(crate) fn has_waits(&self) -> bool {
        self.flow.is_some()
    }

    /// The global nearest to `address`, and the distance from its start.
    pub(crate) fn global(&self, address: i64) -> Option<(&Global, i64)> {
        let (base, offset) = address::split(address);
        let index = self.globals.binary_search_by_key(&base, |global| global.base).ok()?;
        Some((&self.globals[index], offset))
    }

    /// The first value of `address`, if it is a cell of a global.
    pub(crate) fn initial(&self, address: i64) -> Option<i64> {
        let (global, offset) = self.global(address)?;
        global.cells.get(usize::try_from(offset).ok()?).copied()
    }
}
