//! What `logic gps` adds to the language: programs, triples, PCMs, escrows and protocols.

mod action;
mod assertion;
mod ast;
mod builtin;
mod cases;
mod diagram;
pub(crate) mod foreign;
mod globals;
mod language;
mod operand;
mod order;
pub(crate) mod parse;
mod pcm;
mod places;
mod print;
mod program;
mod protocol;
mod record;
mod stakes;
mod survey;
pub(crate) mod threads;

use std::rc::Rc;

use palisade_kernel::gps::{Escrow, Function, GpsOp};
use palisade_kernel::{Declaration, Name, Sort, Symbol, Term};
use palisade_program::kernel::{self, Evaluator, Lowered, Source};
use palisade_program::passes::Threads;
use palisade_program::tree::{self, Program};
use palisade_source::{Diagnostic, FileId, Span};
use rustc_hash::FxHashMap;

pub use self::action::{actions, orders_at, spell_order};
pub(crate) use self::ast::Item;
pub use self::diagram::{Arrow, Diagram};
pub(crate) use self::language::Gps;
pub use self::pcm::{Combination, Combinator, Component, Constructor, Part, PcmKind};
pub(crate) use self::protocol::{state, state_with_gaps};
pub(crate) use self::stakes::settle_roles;
pub(crate) use self::survey::{program_of, survey};
use crate::ast::Ident;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{self, Parameters, Resolved, Scope};

/// What the items of GPS+ declare, by full name.
#[derive(Default)]
pub(crate) struct Table {
    pub(crate) functions: FxHashMap<Name, Symbol>,
    pub(crate) bodies: FxHashMap<Name, Body>,
    /// The functions of C that the prover cannot take, each with the reason.
    unprovable: FxHashMap<Name, Diagnostic>,
    /// The trees of the functions.
    pub(crate) program: Program,
    /// The values of the `def`s, for programs to use.
    pub(crate) constants: Evaluator,
    records: record::Records,
    pub(crate) places: places::Places,
    /// What `spawn` and `join` call, if the library module `threads` has been read.
    pub(crate) threads: Option<Threads>,
    pub(crate) threads_file: Option<palisade_source::FileId>,
    pub(crate) pcms: FxHashMap<Name, PcmKind>,
    /// For each function that makes elements, such as a constant of a table, their PCM.
    elements: FxHashMap<Symbol, Symbol>,
    /// For each argument of a function of a PCM, the PCM that it must be a member of, if any.
    slots: FxHashMap<Symbol, Vec<Option<Symbol>>>,
    /// The states of each protocol.
    states: FxHashMap<Name, Vec<Symbol>>,
    /// The protocols that have stakes.
    stakes: FxHashMap<Name, stakes::Staking>,
    /// The `word` of each file that has one.
    words: FxHashMap<FileId, (u8, Span)>,
}

/// How a function is written.
pub(crate) struct Body {
    pub(crate) params: Vec<Name>,
    pub(crate) source: Rc<Source>,
}

impl Table {
    /// The element that `member` stands for, if a function of a PCM makes it.
    pub(crate) fn element(&self, member: &Term) -> Option<Term> {
        Term::named(self.elements.get(member.as_symbol()?)?, [member.clone()]).ok()
    }
}

impl resolve::Table {
    /// What the items of `logic gps` declare. Only that logic's own rules ask.
    pub(crate) fn gps(&self) -> &Table {
        self.own().expect("the script is in `logic gps`")
    }

    fn gps_mut(&mut self) -> &mut Table {
        self.own_mut().expect("the script is in `logic gps`")
    }
}

/// The symbol for a part of an item, such as `Token::Held`.
fn part(owner: &str, name: &str, params: impl Into<Rc<[Sort]>>, sort: Sort) -> Symbol {
    Symbol { name: format!("{owner}::{name}").into(), params: params.into(), sort }
}

/// The name of `part` without that of its `owner` in front.
fn short_name<'a>(part: &'a Symbol, owner: &Symbol) -> Option<&'a str> {
    part.name.strip_prefix(&*owner.name)?.strip_prefix("::")
}

/// Enters the symbols of `item`.
pub(crate) fn declare(table: &mut resolve::Table, item: &Item) -> Result<()> {
    match item {
        Item::Pcm(pcm) => pcm::declare(table, pcm)?,
        Item::Protocol(protocol) => protocol::declare(table, protocol)?,
        Item::Escrow(escrow) => table.define_with(escrow_symbol(table, escrow), &escrow.params),
        Item::Function(function) => {
            let symbol = function_symbol(table, function);
            table.gps_mut().functions.insert(symbol.name.clone(), symbol);
        }
        Item::Struct(written) => record::declare(table, written)?,
        Item::Foreign(function) => function.declare(table)?,
        Item::Globals(globals) => table.define(globals.symbol(table)),
        Item::Structure(structure) => record::import(table, structure)?,
        Item::Word(bits, span) => {
            if let Some((_, first)) = table.gps_mut().words.insert(span.file, (*bits, *span)) {
                return Err(Diagnostic::repeated(*span, "the size of a word", first));
            }
        }
    }
    Ok(())
}

/// Reads `definitions` ahead of the programs that may use them. Their errors are reported in turn.
pub(crate) fn learn_constants<'a>(
    table: &mut resolve::Table,
    definitions: impl Iterator<Item = &'a crate::ast::Definition>,
) {
    for definition in definitions {
        if let Ok(resolved) = resolve::definition::function(table, definition) {
            table.gps_mut().constants.define(&resolved.declaration);
        }
    }
}

/// The declarations that `item` makes.
pub(crate) fn resolve(table: &mut resolve::Table, item: &Item) -> Result<Vec<Resolved>> {
    match item {
        Item::Pcm(pcm) => pcm::resolve(table, pcm),
        Item::Protocol(protocol) => protocol::resolve(table, protocol),
        Item::Escrow(written) => Ok(vec![escrow(table, written)?]),
        Item::Function(written) => {
            let tree = program::function(table, &written.name, &written.params, &written.body)?;
            Ok(vec![function(table, &written.name, function_symbol(table, written), tree)?])
        }
        Item::Foreign(foreign) => {
            let linked = foreign.linked(table)?.into_iter();
            linked.map(|(symbol, tree)| function(table, &foreign.name, symbol, tree)).collect()
        }
        Item::Globals(globals) => Ok(vec![globals.resolve(table)?]),
        Item::Struct(_) | Item::Structure(_) | Item::Word(..) => Ok(Vec::new()),
    }
}

fn escrow_symbol(table: &resolve::Table, escrow: &ast::Escrow) -> Symbol {
    table.signature(&escrow.name, &escrow.params, Sort::Escrow)
}

fn escrow(table: &resolve::Table, written: &ast::Escrow) -> Result<Resolved> {
    let span = written.name.span;
    let mut scope = Scope::new(table);
    let Parameters { variables, guards } = scope.parameters(&written.params)?;
    let (key, content) = (scope.assertion(&written.key)?, scope.assertion(&written.content)?);
    // The kernel knows a stake for a key only if it stands alone.
    let guards = if *key.op() == GpsOp::Stake.into() { Vec::new() } else { guards };
    let escrow = Escrow {
        symbol: escrow_symbol(table, written),
        key: scope.guarded(guards, key).and_then(|key| key.abstracted(&variables)).at(span)?,
        content: content.abstracted(&variables).at(span)?,
    };
    Ok(scope.item(&written.name, Declaration::Escrow(escrow), written.proof.as_ref()))
}

fn function_symbol(table: &resolve::Table, function: &ast::Function) -> Symbol {
    kernel::symbol(&table.full_name(&function.name), function.params.len())
}

fn function(
    table: &mut resolve::Table,
    name: &Ident,
    symbol: Symbol,
    tree: tree::Function,
) -> Result<Resolved> {
    let (lowered, mut scope) =
        (kernel::lower(&tree, table.gps().threads.as_ref()), Scope::new(table));
    // The explorer can still run a function that the prover refuses.
    scope.refusal = lowered.as_ref().err().cloned();
    let Lowered { code: body, source } = lowered
        .or_else(|_| kernel::lower(&tree::Function::new(tree.name.clone(), tree.span), None))?;
    let declaration = Declaration::Function(Function { symbol: symbol.clone(), body });
    let item = scope.item(name, declaration, None);
    let params = tree.variables[..tree.parameters].iter();
    let params = params.map(|param| param.name.clone().unwrap_or_else(|| "_".into())).collect();
    table.gps_mut().places.survey(&tree);
    table.gps_mut().program.functions.insert(symbol.name.clone(), tree);
    table.gps_mut().bodies.insert(symbol.name, Body { params, source });
    Ok(item)
}
