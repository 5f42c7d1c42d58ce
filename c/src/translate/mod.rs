//! Resolves names, works out types, and writes the program's tree.
//!
//! The declarations of the file are read first. A function's body and a global's initialiser are
//! translated only when something that is reached names them. What cannot be translated becomes
//! [`Kind::Refused`], so it stops only those who need it.

mod assign;
mod bits;
mod builtin;
mod call;
mod choice;
mod declared;
mod expression;
mod frame;
mod function;
mod global;
mod initial;
mod initialiser;
mod jump;
mod local;
mod lvalue;
mod operator;
mod parts;
mod scope;
mod statement;
mod tagged;
mod value;
mod word;

use std::collections::BTreeMap;
use std::rc::Rc;

use palisade_program::tree::{self, Expr, Kind, Name, Operation, Program};
use palisade_source::{Diagnostic, FileId, Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::builtin::is_builtin;
use self::frame::Frame;
use self::global::Symbol;
use self::scope::{Entity, Scope};
use crate::token::{Place, Result, Text};
use crate::types::Record;
use crate::{ast, limits};

pub(crate) struct Translator<'a> {
    sources: &'a Sources,
    built_in: &'a FxHashSet<FileId>,
    /// That of the file comes first.
    scopes: Vec<Scope>,
    /// The functions and objects that are declared in the file's scope, or `extern`.
    symbols: FxHashMap<Text, Symbol>,
    /// Strings, `static` locals and compound literals, which are translated where they stand.
    unnamed: FxHashMap<Name, tree::Global>,
    /// The functions that run before `main`.
    constructors: Vec<ast::Name>,
    records: Vec<Rc<Record>>,
    frame: Frame,
    /// The locals whose address is taken, each by the address of its declarator.
    addressed: FxHashSet<*const ast::Declarator>,
    nodes: usize,
    program: Program,
    remarks: Remarks,
}

/// What is noticed on the way, and is no part of the program.
#[derive(Default)]
pub(crate) struct Remarks {
    pub warnings: Vec<Diagnostic>,
    /// The first compiler barrier of each kind.
    pub barriers: Vec<Diagnostic>,
    /// Where an atomic object is read just by being named, outside the body of any macro.
    pub bare_loads: FxHashSet<Span>,
}

impl<'a> Translator<'a> {
    /// Reads the declarations of the file that begins at `start`.
    pub(crate) fn new(
        declarations: &[ast::Declaration],
        start: Span,
        sources: &'a Sources,
        built_in: &'a FxHashSet<FileId>,
    ) -> Result<Self> {
        let mut translator = Translator {
            sources,
            built_in,
            scopes: vec![Scope::default()],
            symbols: FxHashMap::default(),
            unnamed: FxHashMap::default(),
            constructors: Vec::new(),
            records: Vec::new(),
            frame: Frame::outside_functions("", start),
            addressed: FxHashSet::default(),
            nodes: 0,
            program: Program::default(),
            remarks: Remarks::default(),
        };
        declarations.iter().try_for_each(|it| translator.file_declaration(it))?;
        Ok(translator)
    }

    /// Adds to the program the functions and globals that `names` reach.
    pub(crate) fn reach(&mut self, mut names: Vec<Name>) {
        while let Some(name) = names.pop() {
            if self.program.functions.contains_key(&name)
                || self.program.globals.contains_key(&name)
            {
                continue;
            }
            if let Some(function) = self.function(&name) {
                names.extend(function.body.descendants().filter_map(named));
                self.program.functions.insert(name, function);
            } else if let Some(global) = self.unnamed.remove(&name).or_else(|| self.global(&name)) {
                let values = global.initial.iter().flat_map(|it| it.value.descendants());
                names.extend(values.filter_map(named));
                self.program.globals.insert(name, global);
            }
        }
    }

    /// The functions and objects that the user defines, in the order of the text.
    pub(crate) fn defined(&self) -> Vec<Name> {
        let mut all: Vec<_> = self.symbols.iter().filter(|(_, it)| it.is_defined()).collect();
        all.retain(|(_, symbol)| !self.is_built_in(symbol.place));
        all.sort_by_key(|(name, symbol)| (symbol.place.span, *name));
        all.into_iter().map(|(name, _)| name.clone()).collect()
    }

    /// The constants of enumerations, and `const` integers.
    pub(crate) fn constants(&self) -> BTreeMap<Name, crate::Constant> {
        let constants = self.scopes[0].names.iter().filter_map(|(name, (entity, place))| {
            let value = match entity {
                Entity::Constant(value, _) => *value,
                Entity::Symbol => self.symbols.get(name)?.value?,
                _ => return None,
            };
            let constant = crate::Constant { value, span: place.span };
            (!self.is_built_in(*place)).then(|| (name.clone(), constant))
        });
        constants.collect()
    }

    /// The user's records, by their tags and by the names of their `typedef`s.
    pub(crate) fn named_records(&self) -> BTreeMap<Name, Rc<tree::Record>> {
        let file = &self.scopes[0];
        let typedefs = file.names.iter().filter_map(|(name, (entity, place))| match entity {
            Entity::Type(ty) => Some((name, ty, *place)),
            _ => None,
        });
        let tags = file.tags.iter().map(|(name, (ty, place))| (name, ty, *place));
        let all = tags.chain(typedefs).filter(|(.., place)| !self.is_built_in(*place));
        all.filter_map(|(name, ty, place)| {
            Some((name.clone(), ty.record()?.layout(place).ok()?.stored.clone()))
        })
        .collect()
    }

    pub(crate) fn finish(mut self) -> (Program, Remarks) {
        (std::mem::take(&mut self.program), std::mem::take(&mut self.remarks))
    }

    fn is_built_in(&self, place: Place) -> bool {
        self.built_in.contains(&place.span.file)
    }

    /// Counts `nodes` against the limit.
    fn spend(&mut self, nodes: usize, place: Place) -> Result<()> {
        self.nodes = self.nodes.saturating_add(nodes);
        if self.nodes > limits::NODES {
            return Err(place.limit("expressions and initial values", limits::NODES));
        }
        Ok(())
    }

    /// Adds `warning`, unless it has been given for the same text. A macro may have many uses.
    fn warn(&mut self, warning: Diagnostic) {
        let text = |it: &Diagnostic| it.labels.first().map_or(it.span, |label| label.span);
        let is_same = |it: &Diagnostic| it.message == warning.message && text(it) == text(&warning);
        if !self.remarks.warnings.iter().any(is_same) {
            self.remarks.warnings.push(warning);
        }
    }

    fn note_barrier(&mut self, place: Place, kind: &str) {
        let message = format!("{kind} binds only the compiler, and orders nothing between threads");
        if self.remarks.barriers.iter().all(|it| it.message != message) {
            let help = "if the code relies on it for that, write `atomic_thread_fence`";
            self.remarks.barriers.push(place.error(message).with_help(help));
        }
    }
}

impl Drop for Translator<'_> {
    fn drop(&mut self) {
        self.records.iter().for_each(|record| record.forget());
    }
}

/// The function or global that `expr` itself names.
fn named(expr: &Expr) -> Option<Name> {
    match &expr.kind {
        Kind::Do(
            Operation::Call(name) | Operation::Function(name) | Operation::Global(name),
            ..,
        ) => Some(name.clone()),
        _ => None,
    }
}

fn refused(why: Diagnostic) -> Expr {
    let span = why.span;
    Kind::Refused(Rc::new(why)).at(span)
}
