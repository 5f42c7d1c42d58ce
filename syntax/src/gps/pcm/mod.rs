//! From a `pcm` to its declaration. Its carrier and each operation get a definition of their own,
//! such as `P::compose`, so that scripts can state lemmas about them and goals stay short.

mod formula;
mod table;

use palisade_kernel::gps::Pcm;
use palisade_kernel::{self as kernel, Declaration, Sort, Symbol, Term};

use super::ast::{self, Carrier};
use super::part;
use crate::Item;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Scope, Table};

/// How a PCM was declared.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PcmKind {
    /// By a table. These are its constants, such as `Token::Held`, each defined as its position.
    Table(Vec<Term>),
    /// By formulas.
    Formulas,
}

/// What a PCM means, in terms of the two members that [`members`] gives.
struct Operations {
    carrier: Term,
    valid: Term,
    unit: Term,
    compose: Term,
    core: Term,
}

pub(super) fn declare(table: &mut Table, written: &ast::Pcm) -> Result<()> {
    let symbol = symbol(table, written);
    let kind = match &written.carrier {
        Carrier::Elements(names) => PcmKind::Table(table::declare(table, &symbol, names)?),
        Carrier::Type(_) => PcmKind::Formulas,
    };
    parts(&symbol).into_iter().for_each(|part| table.define(part));
    table.gps.pcms.insert(symbol.name.clone(), kind);
    table.define(symbol);
    Ok(())
}

pub(super) fn resolve(table: &Table, written: &ast::Pcm) -> Result<Vec<Item>> {
    let (symbol, span) = (symbol(table, written), written.name.span);
    let mut scope = Scope::new(table);
    let members = members(&mut scope, &symbol, span)?;
    let (mut definitions, operations) = match &written.carrier {
        Carrier::Elements(names) => table::resolve(&mut scope, written, names, &members)?,
        Carrier::Type(ty) => (Vec::new(), formula::resolve(&mut scope, written, ty, &members)?),
    };
    let pcm = assemble(symbol, operations, &members, &mut definitions).at(span)?;
    let items =
        definitions.into_iter().map(|definition| scope.item(&written.name, definition, None));
    let last = scope.item(&written.name, Declaration::Pcm(pcm), written.proof.as_ref());
    Ok(items.chain([last]).collect())
}

fn symbol(table: &Table, written: &ast::Pcm) -> Symbol {
    let carrier = match &written.carrier {
        Carrier::Elements(_) => Sort::Int,
        Carrier::Type(ty) => ty.sort(),
    };
    Symbol { name: table.full_name(&written.name), params: [carrier].into(), sort: Sort::Element }
}

/// The symbols for the carrier, `valid`, `compose` and `core` of `pcm`.
fn parts(pcm: &Symbol) -> [Symbol; 4] {
    let member = || pcm.params[0].clone();
    [
        part(&pcm.name, "carrier", [member()], Sort::Bool),
        part(&pcm.name, "valid", [member()], Sort::Bool),
        part(&pcm.name, "compose", [member(), member()], member()),
        part(&pcm.name, "core", [member()], member()),
    ]
}

/// Two variables that range over the sort of the carrier.
fn members(scope: &mut Scope<'_>, pcm: &Symbol, span: crate::Span) -> Result<[Term; 2]> {
    let mut member = |name| scope.variable(name, pcm.params[0].clone(), span);
    Ok([member("a")?, member("b")?])
}

/// The PCM with these `operations`, each of which joins `definitions`.
fn assemble(
    symbol: Symbol,
    operations: Operations,
    members: &[Term; 2],
    definitions: &mut Vec<Declaration>,
) -> kernel::Result<Pcm> {
    let mut define = |symbol: Symbol, body: Term| {
        let params = &members[..symbol.params.len()];
        let applied = Term::named(&symbol, params)?.abstracted(params);
        definitions.push(Declaration::Definition { symbol, body: body.abstracted(params)? });
        applied
    };
    let [carrier, valid, compose, core] = parts(&symbol);
    Ok(Pcm {
        symbol,
        carrier: define(carrier, operations.carrier)?,
        valid: define(valid, operations.valid)?,
        unit: operations.unit,
        compose: define(compose, operations.compose)?,
        core: define(core, operations.core)?,
    })
}
