//! `use "lock.h";`: the functions, structures, globals and constants of a C file, as items.

use std::collections::{BTreeMap, BTreeSet};

use palisade_c::Unit;
use palisade_kernel::{Name, Symbol};
use palisade_program::erase::{self, Overflow};
use palisade_program::kernel;
use palisade_program::passes::Threads;
use palisade_program::tree::{Function, Kind, Operation, Program, Record};
use palisade_source::{Diagnostic, FileId, Span};

use super::ast::Item;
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

/// The constants and the addresses of the globals of `unit`, and then its other items. A name that
/// `is_reserved` is left out.
pub(crate) fn items(
    unit: &Unit,
    overflow: Overflow,
    earlier_globals: usize,
    is_reserved: impl Fn(&str) -> bool,
) -> (Vec<Definition>, Vec<Item>) {
    let addresses = erase::addresses(&unit.program, earlier_globals);
    let program = erase::erase(&unit.program, &addresses, overflow);
    let (mut refusals, home) = (refusals(&program, &unit.quoted), Span::new(unit.quoted[0], 0..0));
    // A `def` is known by its place, which the names that one macro makes may share.
    let mut places: BTreeSet<Span> = program.functions.values().map(|it| it.span).collect();
    let functions =
        program.functions.into_iter().filter(|(name, it)| is_named(name, it.span, &unit.quoted));
    let functions = functions.map(|(text, function)| {
        let name = Ident { text, span: function.span };
        let tree = refusals.remove(&name.text).map_or(Ok(function), Err);
        Item::Foreign(Foreign { name, home, overflow, tree })
    });
    let mut items: Vec<Item> = functions.collect();

    // C keeps tags apart from other names, and a script does not. The first to ask gets the name.
    let mut taken = BTreeSet::new();
    let mut claim = |text: &Name, span| {
        let is_free =
            is_named(text, span, &unit.quoted) && !is_reserved(text) && taken.insert(text.clone());
        is_free.then(|| Ident { text: text.clone(), span })
    };
    let constants =
        unit.constants.iter().map(|(name, it)| (name.clone(), it.span, it.value.into()));
    let globals = addresses.into_iter().filter_map(|(name, address)| {
        let global = &unit.program.globals[&name];
        (!global.is_read_only && !global.is_thread_local).then_some((name, global.span, address))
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

/// Each function that the prover cannot take, or that calls one, with the first reason.
fn refusals(program: &Program, files: &[FileId]) -> BTreeMap<Name, Diagnostic> {
    let threads = Threads { start: "".into(), finish: "".into(), join: "".into() };
    let (mut refusals, mut callers) = (BTreeMap::new(), BTreeMap::<&Name, Vec<&Name>>::new());
    for (name, function) in &program.functions {
        let mut refusal = kernel::lower(function, Some(&threads)).err();
        for call in function.body.descendants() {
            let Kind::Do(Operation::Call(callee), ..) = &call.kind else { continue };
            callers.entry(callee).or_default().push(name);
            if !program.functions.get(callee).is_some_and(|it| is_named(callee, it.span, files)) {
                refusal.get_or_insert_with(|| {
                    Diagnostic::new(
                        call.span,
                        format!("the prover cannot take a call of `{callee}`"),
                    )
                });
            }
        }
        refusals.extend(refusal.map(|refusal| (name.clone(), refusal)));
    }
    let mut waiting: Vec<Name> = refusals.keys().cloned().collect();
    while let Some(callee) = waiting.pop() {
        for caller in callers.remove(&callee).unwrap_or_default() {
            if !refusals.contains_key(caller) {
                refusals.insert(caller.clone(), refusals[&callee].clone());
                waiting.push(caller.clone());
            }
        }
    }
    refusals
}

impl Foreign {
    /// The name by which scripts know the function that its file calls `name`.
    fn full_name(&self, table: &Table, name: &str) -> Result<Name> {
        let entry = table.find(Space::Function, name, self.home)?;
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
