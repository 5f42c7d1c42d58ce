//! Addresses as the user wrote them, for goals and messages: `p.right` and not `p + 1`.
//!
//! Addresses have no types. So a variable is shown with fields only if everywhere in the script, a
//! name like its own is used with the fields of one structure. What is shown is always equal to
//! what it stands for.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::BigInt;
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Name, Op, Result, Sort, Term};
use palisade_program::tree::{Function, Kind, Operation, Record, Type};
use rustc_hash::FxHashMap;

use crate::print::{PHRASE, spelt};

#[derive(Default)]
pub(crate) struct Places {
    /// For each name that is used with fields, their structure, unless there are several.
    records: RefCell<FxHashMap<Name, Option<Rc<Record>>>>,
    /// The globals of C, by address.
    globals: BTreeMap<BigInt, Name>,
}

impl Places {
    /// Notes that a field of `record` is taken of something called `name`.
    pub(super) fn note(&self, name: &str, record: &Rc<Record>) {
        let mut records = self.records.borrow_mut();
        let known = records.entry(name.into()).or_insert_with(|| Some(Rc::clone(record)));
        known.take_if(|known| known.fields != record.fields);
    }

    /// Notes the globals that `function` uses, and the fields that it takes.
    pub(super) fn survey(&mut self, function: &Function) {
        for expr in function.body.descendants() {
            match &expr.kind {
                Kind::Do(Operation::Fixed(name, address), ..) => {
                    self.globals.insert(address.clone(), name.clone());
                }
                Kind::Do(Operation::Field(record, _), operands, _) => match &operands[0].kind {
                    Kind::Variable(base) => {
                        function[*base].name.iter().for_each(|it| self.note(it, record))
                    }
                    Kind::Do(Operation::Fixed(name, _), ..) => self.note(name, record),
                    _ => {}
                },
                _ => {}
            }
        }
    }

    /// The names and the addresses of the globals that some function uses.
    pub(crate) fn globals(&self) -> impl Iterator<Item = (&Name, &BigInt)> {
        self.globals.iter().map(|(address, name)| (name, address))
    }

    /// `term`, with a phrase in place of each address that has one. A sum counts as an address.
    pub(crate) fn shown(&self, term: &Term) -> Result<Term> {
        term.rewrite(|part, _| match part.shape() {
            (Op::PointsTo | Op::Gps(GpsOp::Uninit | GpsOp::At), [address, rest @ ..]) => {
                let Some(phrase) = self.phrase(address)? else { return Ok(None) };
                part.with_args([&[phrase], rest].concat()).map(Some)
            }
            (op, _) if matches!(op, Op::Int(_)) || part == term && *op == Op::Add => {
                self.phrase(part)
            }
            _ => Ok(None),
        })
    }

    fn phrase(&self, address: &Term) -> Result<Option<Term>> {
        let Some((name, offset, is_global)) = self.within(address) else { return Ok(None) };
        let stem = name.trim_end_matches(|it: char| it.is_ascii_digit());
        let records = self.records.borrow();
        let record = records.get(name).or(records.get(stem)).and_then(Option::as_ref);
        let mut fields = record.iter().flat_map(|record| &record.fields);
        let phrase = |text: &str| Term::variable(PHRASE, text, Sort::Int);
        match fields.find(|it| it.offset == offset && matches!(it.ty, Type::Scalar(_))) {
            Some(field) => phrase(&format!("{}.{}", spelt(name), spelt(&field.name))).map(Some),
            None if is_global && offset == 0 => phrase(&spelt(name)).map(Some),
            None if is_global => {
                Term::new(Op::Add, [phrase(&spelt(name))?, Term::int(offset)?]).map(Some)
            }
            None => Ok(None),
        }
    }

    /// The name from which `address` counts, by how many cells, and whether it is a global's.
    fn within<'a>(&'a self, address: &'a Term) -> Option<(&'a Name, u64, bool)> {
        let (base, offset) = match address.shape() {
            (Op::Add, [base, offset]) => (base, offset.as_int()?.clone()),
            _ => (address, BigInt::ZERO),
        };
        if let Some(variable) = base.as_variable() {
            return Some((&variable.name, offset.try_into().ok()?, false));
        }
        let address = base.as_int()? + offset;
        let (start, name) = self.globals.range(..=&address).next_back()?;
        Some((name, (&address - start).try_into().ok()?, true))
    }
}
