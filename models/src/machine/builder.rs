//! How a front end makes code.

use std::num::NonZeroU128;
use std::path::Path;
use std::sync::Arc;

use palisade_source::{Sources, Span};

use super::code::Annotation;
use super::flow::Flow;
use super::image::Image;
use super::{Code, Entry, FunctionId, Instruction, Integers, Label, ObjectId, Scalar, address};
use crate::Limit;
use crate::line::line_in;

/// The language whose rules the code follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Addresses count cells, each of which holds any integer. Loops count their own turns.
    Script,
    /// Addresses count bytes. The machine decides which loops to bound.
    C,
}

/// Where an object lives, and what it holds at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Storage {
    /// It is uninitialised, and lives until it is freed.
    Heap,
    /// It holds zeros, and lives until it is freed.
    ZeroedHeap,
    /// It is uninitialised, and lives until its call returns.
    Stack,
    /// It lives for ever.
    Static,
    /// It lives for ever, and writing it is a fault.
    ReadOnly,
    /// Each thread has a copy.
    ThreadLocal,
}

impl Storage {
    pub(crate) fn is_heap(self) -> bool {
        matches!(self, Self::Heap | Self::ZeroedHeap)
    }
}

/// Where an instruction comes from, and the type at which it works.
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    span: Span,
    scalar: Option<Scalar>,
    text: Option<&'a str>,
    word_size: Option<NonZeroU128>,
}

impl From<Span> for Site<'_> {
    fn from(span: Span) -> Self {
        Self { span, scalar: None, text: None, word_size: None }
    }
}

impl<'a> Site<'a> {
    /// With the type of the access or of the arithmetic.
    pub fn typed(self, scalar: Scalar) -> Self {
        Self { scalar: Some(scalar), ..self }
    }

    /// With the user's words for the place that is accessed, such as `node->next`.
    pub fn named(self, text: &'a str) -> Self {
        Self { text: Some(text), ..self }
    }

    /// For an update without a type, which counts modulo `word_size`.
    pub fn modulo(self, word_size: NonZeroU128) -> Self {
        Self { word_size: Some(word_size), ..self }
    }
}

/// Code that is being made.
#[derive(Debug)]
pub struct Builder {
    code: Code,
    image: Image,
    /// The address of each object, if it is static.
    addresses: Vec<Option<i64>>,
    excess: Option<Limit>,
}

/// A whole program, ready to [explore](super::explore).
#[derive(Clone, Debug)]
pub struct Executable(pub(crate) Code);

/// Why code cannot be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    /// The front end has made a mistake.
    #[error("the code that was made for this is malformed: {reason}")]
    Code {
        /// What is wrong.
        reason: &'static str,
        /// The site of the instruction.
        span: Option<Span>,
    },
    /// The program is too large.
    #[error(transparent)]
    Limit(#[from] Limit),
}

impl Builder {
    /// No code yet.
    pub fn new(dialect: Dialect) -> Self {
        let mut code = Code::new(Integers::Unbounded, 0);
        code.dialect = dialect;
        Self { code, image: Image::default(), addresses: Vec::new(), excess: None }
    }

    /// Appends an instruction.
    pub fn emit<'a>(&mut self, instruction: Instruction, site: impl Into<Site<'a>>) {
        let Site { span, scalar, text, word_size } = site.into();
        let (span, text) = (Some(span), text.map(Box::from));
        self.code
            .emit_annotated(instruction, Annotation { line: 0, span, text, scalar, word_size });
    }

    /// A label for the next instruction, until [`place`](Self::place) moves it.
    pub fn label(&mut self) -> Label {
        self.code.label()
    }

    /// Moves `label` to the next instruction.
    pub fn place(&mut self, label: Label) {
        self.code.place(label);
    }

    /// Declares a function. It is a fault to call one that is never [defined](Self::define).
    pub fn function(&mut self, name: &str, parameters: usize) -> FunctionId {
        self.code.declare(name, parameters)
    }

    /// Starts `function` at the next instruction. Its arguments are its first slots.
    pub fn define(&mut self, function: FunctionId) {
        self.code.define(function);
    }

    /// Marks a function that the user did not write, so that its events are shown at its call.
    pub fn hide(&mut self, function: FunctionId) {
        self.code.functions[function.0 as usize].is_hidden = true;
    }

    /// A pointer to `function`.
    pub fn function_address(&self, function: FunctionId) -> i64 {
        address::function(function.0 as usize)
    }

    /// Describes what an [`Allocate`](Instruction::Allocate) makes.
    pub fn object(&mut self, name: &str, storage: Storage) -> ObjectId {
        self.addresses.push(None);
        self.code.add_object(name, storage)
    }

    /// Adds a static or thread-local object of C, which holds `size` zeros.
    pub fn global(&mut self, name: &str, size: usize, storage: Storage) -> ObjectId {
        let object = self.object(name, storage);
        self.excess = self.excess.or(Limit::Cells.check(size).err());
        let size = if self.excess.is_some() { 0 } else { size };
        if storage == Storage::ThreadLocal {
            self.code.objects[object.0 as usize].bytes = vec![0; size];
        } else {
            self.addresses[object.0 as usize] = Some(self.image.add_static(object, size));
        }
        object
    }

    /// The address of a static object. Any other object has none, and gives 0.
    pub fn address(&self, object: ObjectId) -> i64 {
        self.addresses[object.0 as usize].unwrap_or(0)
    }

    /// Sets the first value of a part of a [global](Self::global). Bytes outside it are dropped.
    pub fn initialise(&mut self, object: ObjectId, offset: usize, scalar: Scalar, value: i64) {
        match self.addresses[object.0 as usize] {
            Some(base) => self.image.write(base + offset as i64, scalar.bytes(), value),
            None => {
                let bytes = self.code.objects[object.0 as usize].bytes.iter_mut().skip(offset);
                let given = value.to_le_bytes().into_iter().take(scalar.bytes().into());
                bytes.zip(given).for_each(|(byte, given)| *byte = given);
            }
        }
    }

    /// The program that calls `main`. Every span must be in `sources`.
    pub fn finish(mut self, main: FunctionId, sources: &Sources) -> Result<Executable, Malformed> {
        self.excess.map_or(Ok(()), Err)?;
        let files: Vec<_> = sources.files().collect();
        for annotation in &mut self.code.annotations {
            if let Some(span) = annotation.span {
                let file = files.partition_point(|&file| file < span.file);
                annotation.line = line_in(file, sources.position(span).line);
            }
        }
        self.code.start_at(main)?;
        self.code.minds_leaks =
            self.code.dialect == Dialect::C || self.code.instructions.contains(&Instruction::Free);
        if self.code.dialect == Dialect::C {
            let name = |file| Path::new(sources.name(file)).file_name().unwrap_or_default();
            self.code.files = files.iter().map(|&file| name(file).display().to_string()).collect();
            self.code.main = Some(self.image.run_alone(&self.code));
            self.code.image = Arc::new(self.image);
        }
        Ok(Executable(self.code))
    }
}

impl Code {
    /// Adds the thread that calls `main`, after which no more code may be emitted.
    pub(crate) fn start_at(&mut self, main: FunctionId) -> Result<(), Malformed> {
        let undefined = Malformed::Code { reason: "`main` is not defined", span: None };
        let first = self.function(main).start.and_then(|start| self.annotations.get(start));
        let site = Annotation { text: None, ..first.ok_or(undefined)?.clone() };
        let (name, start) = (self.function(main).name.clone(), self.label());
        self.emit_annotated(Instruction::Call { function: main, arguments: 0 }, site.clone());
        self.emit_annotated(Instruction::Halt, site);
        self.entries.push(Entry { name, start, slots: Vec::new() });
        self.find_loops()
    }

    /// Lets the loops of finished code wait.
    pub(crate) fn find_loops(&mut self) -> Result<(), Malformed> {
        self.flow = Some(Arc::new(Flow::of(self)?));
        Ok(())
    }
}
