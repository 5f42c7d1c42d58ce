//! `use "lock.h";`: the functions, structures, globals and constants of a C file, as items.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use num_bigint::BigInt;
use palisade_c::Unit;
use palisade_kernel::{Name, Symbol, Term};
use palisade_program::erase::{self, Overflow};
use palisade_program::kernel;
use palisade_program::passes::Threads;
use palisade_program::tree::{Function, Kind, Operation, Program, Record};
use palisade_source::{Diagnostic, FileId, Span};

use super::ast::Item;
use super::globals::{self, Globals};
use crate::ast::{Definition, Expr, ExprKind, Ident, Type};
use crate::diagnostic::Result;
use crate::lexer::is_word;
use crate::resolve::{Space, Table};

/// How the kernel's name for a function of C ends, if its theorems cover only the executions in
/// which no arithmetic leaves its type.
pub const WITHOUT_OVERFLOW: &str = "without overflow";

/// A function of C, in the terms of a script.
pub(crate) struct Foreign {
    pub(super) name: Ident,
    /// The start of the file that was used, where its calls mean what they do in C.
    home: Span,
    /// The same for each function that its file has in common with an earlier one, which declares it.
    shared: Rc<BTreeMap<Name, Span>>,
    overflow: Overflow,
    /// Its tree, or why the prover cannot take it or something that it calls.
    tree: Result<Function>,
}

/// A structure of C, laid out in cells.
pub(crate) struct Structure {
    /// None if its name is taken. Its fields can still be used.
    pub(super) name: Option<Ident>,
    pub(super) home: Span,
    pub(super) record: Record,
}

/// The files of C that a script has read so far.
#[derive(Default)]
pub(crate) struct Units {
    /// How many globals they have. No two may share an address.
    globals: usize,
    earlier: Vec<Translated>,
}

/// The functions that one file declares, as the kernel's code.
struct Translated {
    files: Vec<FileId>,
    overflow: Overflow,
    code: BTreeMap<Name, Code>,
}

/// The number of a function's parameters, and its body.
type Code = (usize, Term);

/// What a file of C gives to a script.
pub(crate) struct Declared {
    /// Its constants, and the addresses of its globals.
    pub(crate) definitions: Vec<Definition>,
    pub(crate) items: Vec<Item>,
    /// The files in which all these stand, and those of the functions that it shares.
    pub(crate) files: BTreeSet<FileId>,
    /// Where it names the functions that it shares, which an earlier file declares.
    pub(crate) repeated: BTreeSet<Span>,
}

impl Units {
    /// Reads `unit` too. A name that `is_reserved` is left out.
    ///
    /// A function that is the same code as in an earlier file, calls included, is not declared again.
    /// So a theorem about a header serves each file that includes it.
    pub(crate) fn add(
        &mut self,
        unit: &Unit,
        overflow: Overflow,
        is_reserved: impl Fn(&str) -> bool,
    ) -> Declared {
        let addresses = erase::addresses(&unit.program, self.globals);
        self.globals += addresses.len();
        let mut program = erase::erase(&unit.program, &addresses, overflow);
        let (mut code, refusals) = lower_all(&program, &unit.quoted);
        let (mut shared, mut files) = (BTreeMap::new(), BTreeSet::from_iter(unit.quoted.clone()));
        for earlier in self.earlier.iter().filter(|it| it.overflow == overflow) {
            let differs = |name: &&Name| {
                code.get(*name).is_none_or(|own| earlier.code.get(*name) != Some(own))
            };
            let different = program.functions.keys().filter(differs);
            let different = with_callers(&program, different.map(|it| (it.clone(), ())).collect());
            for (name, _) in code.extract_if(.., |name, _| !different.contains_key(name)) {
                shared.insert(name, Span::new(earlier.files[0], 0..0));
                files.extend(&earlier.files);
            }
        }
        self.earlier.push(Translated { files: unit.quoted.clone(), overflow, code });
        let (definitions, mut items) = data(unit, &addresses, is_reserved);
        let repeated = shared.keys().map(|name| program.functions[name].span).collect();
        program
            .functions
            .retain(|name, it| is_named(name, it.span, &unit.quoted) && !shared.contains_key(name));
        let (home, shared) = (Span::new(unit.quoted[0], 0..0), Rc::new(shared));
        let functions = program.functions.into_iter().map(|(text, function)| {
            let (name, shared) = (Ident { text, span: function.span }, Rc::clone(&shared));
            let tree = refusals.get(&name.text).cloned().map_or(Ok(function), Err);
            Item::Foreign(Foreign { name, home, shared, overflow, tree })
        });
        items.splice(..0, functions);
        Declared { definitions, items, files, repeated }
    }
}

/// The constants and the addresses of the globals of `unit`; and its structures, and `globals`.
fn data(
    unit: &Unit,
    addresses: &BTreeMap<Name, BigInt>,
    is_reserved: impl Fn(&str) -> bool,
) -> (Vec<Definition>, Vec<Item>) {
    let (home, mut items) = (Span::new(unit.quoted[0], 0..0), Vec::new());
    // A `def` is known by its place, which the names that one macro makes may share.
    let mut places: BTreeSet<Span> = unit.program.functions.values().map(|it| it.span).collect();

    // C keeps tags apart from other names, and a script does not. The first to ask gets the name.
    let mut taken = BTreeSet::new();
    let mut claim = |text: &Name, span| {
        let is_free =
            is_named(text, span, &unit.quoted) && !is_reserved(text) && taken.insert(text.clone());
        is_free.then(|| Ident { text: text.clone(), span })
    };
    let constants =
        unit.constants.iter().map(|(name, it)| (name.clone(), it.span, it.value.into()));
    let globals = addresses.iter().filter_map(|(name, address)| {
        let global = &unit.program.globals[name];
        let is_constant = unit.constants.contains_key(name);
        (!is_constant && !global.is_thread_local)
            .then(|| (name.clone(), global.span, address.clone()))
    });
    let definitions = constants
        .chain(globals)
        .filter(|(_, span, _)| places.insert(*span))
        .filter_map(|(text, span, value)| {
            let (name, body) = (claim(&text, span)?, Expr { span, kind: ExprKind::Number(value) });
            Some(Definition {
                name,
                params: Vec::new(),
                result: Type::Int,
                measure: None,
                body,
                proof: None,
            })
        });
    let definitions = definitions.collect();
    for (text, typed) in &unit.records {
        let name = claim(text, Span { end: typed.span.start, ..typed.span });
        items.push(Item::Structure(Structure { name, home, record: erase::record(typed) }));
    }
    // After a constructor, `main` does not meet the first values.
    if !addresses.is_empty()
        && !unit.has_constructors
        && let Some(name) = claim(&globals::NAME.into(), home)
    {
        items.push(Item::Globals(Globals::new(name, &unit.program, addresses)));
    }
    (definitions, items)
}

/// Whether `unit` starts or joins a thread.
pub(crate) fn has_threads(unit: &Unit) -> bool {
    let mut all = unit.program.functions.values().flat_map(|function| function.body.descendants());
    all.any(|expr| matches!(expr.kind, Kind::Spawn(_) | Kind::Do(Operation::Join, ..)))
}

/// Whether a script can name what C declares as `name` at `span`.
fn is_named(name: &str, span: Span, files: &[FileId]) -> bool {
    is_word(name) && files.contains(&span.file)
}

/// The code of each function that the prover can take, and the first reason against each other.
fn lower_all(
    program: &Program,
    files: &[FileId],
) -> (BTreeMap<Name, Code>, BTreeMap<Name, Diagnostic>) {
    let threads =
        Threads { start: "<start>".into(), finish: "<finish>".into(), join: "<join>".into() };
    let is_known =
        |name: &Name| program.functions.get(name).is_some_and(|it| is_named(name, it.span, files));
    let (mut code, mut refusals) = (BTreeMap::new(), BTreeMap::new());
    for (name, function) in &program.functions {
        match (
            kernel::lower(function, Some(&threads)),
            calls(function).find(|(it, _)| !is_known(it)),
        ) {
            (Err(why), _) => _ = refusals.insert(name.clone(), why),
            (_, Some((callee, span))) => {
                let message = format!("the prover cannot take a call of `{callee}`");
                refusals.insert(name.clone(), Diagnostic::new(span, message));
            }
            (Ok(lowered), None) => {
                _ = code.insert(name.clone(), (function.parameters, lowered.code))
            }
        }
    }
    let refusals = with_callers(program, refusals);
    code.retain(|name, _| is_known(name) && !refusals.contains_key(name));
    (code, refusals)
}

/// The functions that `function` calls, each with the place.
fn calls(function: &Function) -> impl Iterator<Item = (&Name, Span)> {
    function.body.descendants().filter_map(|call| match &call.kind {
        Kind::Do(Operation::Call(callee), ..) => Some((callee, call.span)),
        _ => None,
    })
}

/// `marked`, and with the same mark each function that calls one of those, directly or not.
fn with_callers<T: Clone>(program: &Program, mut marked: BTreeMap<Name, T>) -> BTreeMap<Name, T> {
    let mut callers = BTreeMap::<&Name, Vec<&Name>>::new();
    for (name, function) in &program.functions {
        calls(function).for_each(|(callee, _)| callers.entry(callee).or_default().push(name));
    }
    let mut waiting: Vec<Name> = marked.keys().cloned().collect();
    while let Some(callee) = waiting.pop() {
        for caller in callers.remove(&callee).unwrap_or_default() {
            if !marked.contains_key(caller) {
                marked.insert(caller.clone(), marked[&callee].clone());
                waiting.push(caller.clone());
            }
        }
    }
    marked
}

impl Foreign {
    /// The name by which scripts know the function that its file calls `name`.
    fn full_name(&self, table: &Table, name: &str) -> Result<Name> {
        let entry =
            table.find(Space::Function, name, *self.shared.get(name).unwrap_or(&self.home))?;
        Ok(entry
            .ok_or_else(|| Diagnostic::unknown(self.name.span, "function", name))?
            .full_name
            .clone())
    }

    /// The kernel's name for that function. It says which executions a theorem about it covers.
    fn kernel_name(&self, table: &Table, name: &str) -> Result<Name> {
        let name = self.full_name(table, name)?;
        Ok(match self.overflow {
            Overflow::Exact => name,
            Overflow::Excluded => format!("{name} {WITHOUT_OVERFLOW}").into(),
        })
    }

    pub(super) fn declare(&self, table: &mut Table) -> Result<()> {
        let (name, full_name) = (&self.name.text, self.full_name(table, &self.name.text)?);
        match &self.tree {
            Ok(tree) => {
                let symbol = kernel::symbol(&self.kernel_name(table, name)?, tree.parameters);
                table.gps_mut().functions.insert(full_name, symbol);
            }
            Err(why) => _ = table.gps_mut().unprovable.insert(full_name, why.clone()),
        }
        Ok(())
    }

    /// Its symbol, and its tree with the kernel's names for its calls, unless it is refused.
    pub(super) fn linked(&self, table: &Table) -> Result<Option<(Symbol, Function)>> {
        let (Ok(mut tree), mut outcome) = (self.tree.clone(), Ok(())) else { return Ok(None) };
        tree.body.rewrite(&mut |expr| {
            if let Kind::Do(Operation::Call(callee), ..) = &mut expr.kind {
                match self.kernel_name(table, callee) {
                    Ok(name) => *callee = name,
                    Err(error) => outcome = Err(error),
                }
            }
        });
        let symbol = kernel::symbol(&self.kernel_name(table, &self.name.text)?, tree.parameters);
        outcome.map(|()| Some((symbol, tree)))
    }
}
