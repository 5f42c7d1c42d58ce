//! `struct`: names for the cells of a block. A field is only an offset, so the kernel never sees it.

use std::collections::BTreeMap;
use std::rc::Rc;

use palisade_kernel::{Name, Op, Term};
use palisade_program::tree::{Field, Record, Scalar};
use palisade_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::ast::Struct;
use super::foreign::Structure;
use crate::ast::Ident;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Space, Table};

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
    match record.fields[index].offset {
        0 => Ok(address),
        offset => {
            Term::int(offset).and_then(|it| Term::new(Op::Add, [address, it])).at(written.span)
        }
    }
}
