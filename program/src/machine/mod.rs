//! From the tree to the explorer's stack machine. This file has functions and globals.
//!
//! No pass runs first: the machine has variables and jumps of its own. A call's variables are the
//! first slots of its frame, and each expression leaves one value above them.

mod control;
mod names;
mod operation;
mod slots;

use std::collections::BTreeMap;

use num_bigint::BigInt;
pub use palisade_models::machine::Dialect;
use palisade_models::machine::{
    self, Builder, Executable, FunctionId, Instruction, Malformed, ObjectId, Site,
};
use palisade_source::{Diagnostic, Sources, Span};

use self::control::Frame;
use crate::tree::{Binary, Expr, Function, Global, Kind, Name, Operation, Program, Scalar};

type Result<T> = std::result::Result<T, Diagnostic>;

/// The code that runs `main`, with all of `program` that it can reach. `main` need not be one of
/// the program's functions. Every span is in `sources`.
pub fn lower(
    program: &Program,
    main: &Function,
    dialect: Dialect,
    sources: &Sources,
) -> Result<Executable> {
    let mut builder = Builder::new(dialect);
    let start = builder.function(&main.name, main.parameters);
    let is_listed = program.functions.get(&main.name).is_some_and(|it| std::ptr::eq(it, main));
    let functions = is_listed.then_some((&*main.name, start)).into_iter().collect();
    let (globals, waiting) = (BTreeMap::new(), vec![(main, start)]);
    let mut linker = Linker { program, sources, dialect, builder, functions, globals, waiting };
    while let Some((function, id)) = linker.waiting.pop() {
        linker.builder.define(id);
        Lowering { linker: &mut linker, function, frame: Frame::of(function) }.body()?;
    }
    linker.builder.finish(start, sources).map_err(|error| match error {
        Malformed::Code { span: Some(span), .. } => Diagnostic::new(span, error.to_string()),
        _ => Diagnostic::new(main.span, error.to_string()),
    })
}

/// The code so far, and the functions and globals that it has reached.
struct Linker<'a> {
    program: &'a Program,
    sources: &'a Sources,
    dialect: Dialect,
    builder: Builder,
    functions: BTreeMap<&'a str, FunctionId>,
    globals: BTreeMap<&'a str, ObjectId>,
    /// Functions that have been reached and not yet lowered.
    waiting: Vec<(&'a Function, FunctionId)>,
}

/// The lowering of one function.
struct Lowering<'a, 'l> {
    linker: &'l mut Linker<'a>,
    function: &'a Function,
    frame: Frame<'a>,
}

impl Lowering<'_, '_> {
    fn emit<'s>(&mut self, instruction: Instruction, site: impl Into<Site<'s>>) {
        self.linker.builder.emit(instruction, site);
    }
}

impl<'a> Linker<'a> {
    fn function(&mut self, name: &Name, span: Span) -> Result<FunctionId> {
        let unknown = || Diagnostic::unknown(span, "function", name);
        let (name, function) = self.program.functions.get_key_value(name).ok_or_else(unknown)?;
        Ok(*self.functions.entry(name).or_insert_with(|| {
            let id = self.builder.function(&function.name, function.parameters);
            self.waiting.push((function, id));
            id
        }))
    }

    fn global(&mut self, name: &Name, span: Span) -> Result<(&'a Global, ObjectId)> {
        let unknown = || Diagnostic::unknown(span, "global", name);
        let (name, global) = self.program.globals.get_key_value(name).ok_or_else(unknown)?;
        if let Some(object) = self.globals.get(&**name) {
            return Ok((global, *object));
        }
        let storage = match global.is_thread_local {
            true => machine::Storage::ThreadLocal,
            false if global.is_read_only => machine::Storage::ReadOnly,
            false => machine::Storage::Static,
        };
        let size = usize::try_from(global.ty.size()).unwrap_or(usize::MAX);
        let object = self.builder.global(&global.name, size, storage);
        self.globals.insert(name, object);
        for initial in &global.initial {
            let value = crate::tree::deeper(|| self.constant(&initial.value))?;
            let ty = scalar(initial.ty).unwrap_or(machine::Scalar::I64);
            self.builder.initialise(object, initial.offset as usize, ty, value);
        }
        Ok((global, object))
    }

    /// The value of a number, or of an address at a fixed distance from a global or a function.
    fn constant(&mut self, expr: &Expr) -> Result<i64> {
        let span = expr.span;
        let (operation, operands) = match &expr.kind {
            Kind::Number(number) => return self.number(number, span),
            Kind::Do(operation, operands, _) => (operation, operands),
            Kind::Refused(diagnostic) => return Err((**diagnostic).clone()),
            _ => return Err(not_constant(span)),
        };
        let values = operands.iter().map(|it| self.constant(it)).collect::<Result<Vec<_>>>()?;
        Ok(match (operation, &values[..]) {
            (Operation::Global(name), []) => match self.global(name, span)? {
                (global, _) if global.is_thread_local => return Err(not_constant(span)),
                (_, object) => self.builder.address(object),
            },
            (Operation::Function(name), []) => {
                let function = self.function(name, span)?;
                self.builder.function_address(function)
            }
            (Operation::Field(record, index), [base]) => {
                base.wrapping_add_unsigned(record.fields[*index].offset)
            }
            (Operation::Element(ty), [base, index]) => {
                base.wrapping_add(index.wrapping_mul(ty.size() as i64))
            }
            (Operation::Convert { to: Scalar::Bool, .. }, [value]) => (*value != 0).into(),
            (Operation::Convert { to, .. }, [value]) => {
                scalar(*to).map_or(*value, |to| to.wrap(*value))
            }
            (Operation::Binary(Binary::Add, _), [a, b]) => a.wrapping_add(*b),
            (Operation::Binary(Binary::Subtract, _), [a, b]) => a.wrapping_sub(*b),
            _ => return Err(not_constant(span)),
        })
    }

    /// `number` as the machine holds it. C's largest unsigned numbers are held as their bits.
    fn number(&self, number: &BigInt, span: Span) -> Result<i64> {
        let bits = || u64::try_from(number).ok().filter(|_| self.dialect == Dialect::C);
        let value = i64::try_from(number).ok().or_else(|| bits().map(u64::cast_signed));
        value.ok_or_else(|| Diagnostic::new(span, "the explorer's numbers have 64 bits"))
    }
}

fn not_constant(span: Span) -> Diagnostic {
    Diagnostic::new(span, "the first value of a global must be a constant")
}

/// The machine's type for `ty`. A script's integers have none.
fn scalar(ty: Scalar) -> Option<machine::Scalar> {
    let is_signed = matches!(ty, Scalar::Signed(_));
    (ty != Scalar::Integer).then(|| machine::Scalar::new(ty.size() as u8, is_signed))
}
