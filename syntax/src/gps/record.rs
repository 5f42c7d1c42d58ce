//! `struct`: names for the cells of a block. A field is only an offset, so the kernel never sees it.

use std::collections::BTreeMap;
use std::rc::Rc;

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Name, Op, Sort, Term};
use palisade_program::tree::{Field, Record, Scalar};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::ast::Struct;
use super::foreign::Structure;
use crate::ast::{Expr, Ident};
use crate::diagnostic::{Locate, Result};
use crate::limits;
use crate::resolve::{Scope, Space, Table};

pub(super) fn declare(table: &mut Table, Struct { name, fields }: &Struct) -> Result<()> {
    let mut seen = FxHashMap::default();
    for Ident { text, span } in fields {
        if let Some(first) = seen.insert(text, *span) {
            return Err(Diagnostic::repeated(*span, &format!("the field `{text}`"), first));
        }
    }
    let laid_out = fields.iter().zip(0..).map(|(field, offset)| Field {
        name: field.text.clone(),
        offset,
        ty: Scalar::Integer.into(),
    });
    let (size, fields) = (fields.len() as u64, laid_out.collect());
    let record = Record { name: table.full_name(name), span: name.span, fields, size };
    table.gps_mut().records.add(Rc::new(record));
    Ok(())
}

/// Declares a structure of C.
pub(super) fn import(
    table: &mut Table,
    Structure { name, home, record }: &Structure,
) -> Result<()> {
    let entry =
        name.as_ref().map(|name| table.find(Space::Symbol, &name.text, *home)).transpose()?;
    let name = entry
        .flatten()
        .map_or_else(|| format!("struct {}", record.name).into(), |it| it.full_name.clone());
    table.gps_mut().records.add(Rc::new(Record { name, ..record.clone() }));
    Ok(())
}

/// The structures that scripts declare.
#[derive(Default)]
pub(super) struct Records {
    by_name: FxHashMap<Name, Rc<Record>>,
    /// Each field of a name, as its record and its position there.
    by_field: BTreeMap<Name, Vec<(Rc<Record>, usize)>>,
}

impl Records {
    fn add(&mut self, record: Rc<Record>) {
        for (index, field) in record.fields.iter().enumerate() {
            self.by_field.entry(field.name.clone()).or_default().push((Rc::clone(&record), index));
        }
        self.by_name.insert(record.name.clone(), record);
    }
}

/// The structure that `name` means at `span`.
pub(super) fn named(table: &Table, name: &str, span: Span) -> Result<Option<Rc<Record>>> {
    let entry = table.find(Space::Symbol, name, span)?;
    Ok(entry.and_then(|entry| table.gps().records.by_name.get(&entry.full_name)).cloned())
}

/// The field that `written` is, such as `left` or `Pair::left`: its record and its position there.
/// Several structures may have a field of one name, if it has the same offset in each.
pub(super) fn field(table: &Table, written: &Ident) -> Result<(Rc<Record>, usize)> {
    let (span, all) = (written.span, &table.gps().records.by_field);
    let (owner, name) = match written.text.rsplit_once("::") {
        Some((owner, name)) => {
            let unknown = || Diagnostic::unknown(span, "structure", owner);
            (Some(named(table, owner, span)?.ok_or_else(unknown)?), name)
        }
        None => (None, &*written.text),
    };
    let is_meant = |record: &Rc<Record>| match &owner {
        Some(owner) => Rc::ptr_eq(owner, record),
        None => table.sees(span.file, record.span.file),
    };
    let mut found = all.get(name).into_iter().flatten().filter(|(record, _)| is_meant(record));
    let Some((first, index)) = found.next() else {
        let known = all.keys().map(|name| &**name).filter(|other| *other != name);
        return Err(Diagnostic::unknown(span, "field", &written.text).suggesting(name, known));
    };
    match found.find(|(other, at)| other.fields[*at].offset != first.fields[*index].offset) {
        None => Ok((Rc::clone(first), *index)),
        Some((other, _)) => {
            Err(Diagnostic::new(span, format!("two structures have a field `{name}`"))
                .with_label(first.span, "this one")
                .with_label(other.span, "and this one")
                .with_help(format!("write `{}::{name}` or `{}::{name}`", first.name, other.name)))
        }
    }
}

/// The address of the field `written` in the structure at `address`.
pub(super) fn address(table: &Table, address: Term, written: &Ident) -> Result<Term> {
    let (record, index) = field(table, written)?;
    address.as_variable().inspect(|it| table.gps().places.note(&it.name, &record));
    further(address, record.fields[index].offset).at(written.span)
}

/// The assertion `name(args)`, if it owns a whole structure: `Pair(p, a, b)`, in which a value may be
/// `_`; `Pair(p)`, with any values; or `uninit(p, Pair)`.
pub(super) fn assertion(
    scope: &mut Scope<'_>,
    name: &str,
    args: &[Expr],
    span: Span,
) -> Result<Option<Term>> {
    let (structure, is_written) = match args {
        [_, structure] if name == "uninit" => (structure.as_name().unwrap_or(name), false),
        _ => (name, true),
    };
    let (Some(record), [address, values @ ..]) = (named(scope.table, structure, span)?, args)
    else {
        return Ok(None);
    };
    let size = usize::try_from(record.size).ok().filter(|size| *size <= limits::LENGTH);
    let size =
        size.ok_or_else(|| Diagnostic::limit(span, "cells in a structure", limits::LENGTH))?;
    if is_written && !values.is_empty() && values.len() != size {
        let message = format!("`{name}` has {size} cells, and {} values are given", values.len());
        return Err(Diagnostic::new(span, message).with_help("give one for each cell, or none"));
    }
    let start = scope.integer(address)?;
    start.as_variable().inspect(|it| scope.table.gps().places.note(&it.name, &record));
    let mut cells = Vec::new();
    for offset in 0..size {
        let address = further(start.clone(), offset as u64).at(span)?;
        let cell = match values.get(offset).filter(|value| !value.is_wildcard()) {
            _ if !is_written => Term::new(GpsOp::Uninit.into(), [address]),
            Some(value) => Term::new(Op::PointsTo, [address, scope.integer(value)?]),
            None => written(address),
        };
        cells.push(cell.at(span)?);
    }
    Term::star(cells).at(span).map(Some)
}

/// `address |-> _`. The address may have bound variables, so it goes in through a template.
fn written(address: Term) -> palisade_kernel::Result<Term> {
    let (cell, value) = (Term::variable(0, "l", Sort::Int)?, Term::variable(1, "v", Sort::Int)?);
    let template = Term::of(Op::PointsTo, [&cell, &value])?.quantified(&Op::Exists, &[value])?;
    template.abstracted(&[cell])?.filled(&[address])
}

/// The address so many cells after `address`.
fn further(address: Term, cells: u64) -> palisade_kernel::Result<Term> {
    if cells == 0 { Ok(address) } else { Term::new(Op::Add, [address, Term::int(cells)?]) }
}
