//! The predicate `globals`: what a program in C owns when it starts.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use palisade_kernel::gps::GpsOp;
use palisade_kernel::{self as kernel, Declaration, Name, Op, Sort, Symbol, Term};
use palisade_program::erase::{self, Contents};
use palisade_program::tree::Program;

use crate::ast::Ident;
use crate::diagnostic::{Locate, Result};
use crate::resolve::{Resolved, Scope, Table};

/// What a script calls it.
pub(super) const NAME: &str = "globals";

/// The longest run of zeros that is written cell by cell.
const SHORT: u64 = 16;

/// The cells of the globals of one file, with their first values.
pub(crate) struct Globals {
    pub(super) name: Ident,
    objects: Vec<Object>,
}

struct Object {
    address: BigInt,
    contents: Contents,
    is_read_only: bool,
}

impl Globals {
    /// Those of `program`, at these `addresses`. One that cells cannot hold is left out.
    pub(super) fn new(
        name: Ident,
        program: &Program,
        addresses: &BTreeMap<Name, BigInt>,
    ) -> Globals {
        let objects = program.globals.iter().filter_map(|(key, global)| {
            let (address, contents) = (addresses[key].clone(), erase::contents(global, addresses)?);
            Some(Object { address, contents, is_read_only: global.is_read_only })
        });
        Globals { name, objects: objects.collect() }
    }

    pub(super) fn symbol(&self, table: &Table) -> Symbol {
        table.signature(&self.name, &[], Sort::Pred)
    }

    pub(super) fn resolve(&self, table: &Table) -> Result<Resolved> {
        let objects =
            self.objects.iter().map(Object::assertion).collect::<kernel::Result<Vec<_>>>();
        let body = objects.and_then(Term::star).at(self.name.span)?;
        let declaration = Declaration::Definition { symbol: self.symbol(table), body };
        Ok(Scope::new(table).item(&self.name, declaration, None))
    }
}

impl Object {
    fn assertion(&self) -> kernel::Result<Term> {
        let (mut parts, mut next) = (Vec::new(), 0);
        for (&offset, value) in &self.contents.given {
            parts.extend([self.zeros(next, offset)?, self.cell(&Term::int(offset)?, value)?]);
            next = offset + 1;
        }
        parts.push(self.zeros(next, self.contents.size)?);
        Term::star(parts)
    }

    /// The cells from the offset `low` up to `high`, which hold 0.
    fn zeros(&self, low: u64, high: u64) -> kernel::Result<Term> {
        if high - low <= SHORT {
            let cells = (low..high).map(|offset| self.cell(&Term::int(offset)?, &BigInt::ZERO));
            return Term::star(cells.collect::<kernel::Result<Vec<_>>>()?);
        }
        let index = Term::variable(u32::MAX, "i", Sort::Int)?;
        let cell = self.cell(&index, &BigInt::ZERO)?.bind(&index)?;
        Term::new(Op::Each, [Term::int(low)?, Term::int(high)?, cell])
    }

    /// No one may write a constant, so its cells are frozen.
    fn cell(&self, offset: &Term, value: &BigInt) -> kernel::Result<Term> {
        let mut address = Term::int(self.address.clone())?;
        if offset.as_int() != Some(&BigInt::ZERO) {
            address = Term::of(Op::Add, [&address, offset])?;
        }
        let op = if self.is_read_only { GpsOp::Frozen.into() } else { Op::PointsTo };
        Term::new(op, [address, Term::int(value.clone())?])
    }
}
