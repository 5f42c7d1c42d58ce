//! The variables that a program assigns.
//!
//! The kernel's code keeps each in a cell. That cell is always in hand and never in a zone, so no
//! search meets it, no fence moves it, and no goal shows it.

use palisade_kernel::gps::GpsOp;
use palisade_kernel::{Error, Name, Op, Result, Term};

use crate::Prover;
use crate::goal::Names;

/// A variable and its cell.
#[derive(Clone)]
pub(in crate::gps) struct Variable {
    /// What the user calls it. The one in which a loop leaves a returned value has no name.
    pub(in crate::gps) name: Option<Name>,
    pub(in crate::gps) address: Term,
    /// None only between the statement that makes the cell and the one that fills it.
    pub(in crate::gps) value: Option<Term>,
}

impl Variable {
    /// The assertion that is in hand for it.
    pub(in crate::gps) fn cell(&self) -> Result<Term> {
        match &self.value {
            Some(value) => Term::of(Op::PointsTo, [&self.address, value]),
            None => Term::of(GpsOp::Uninit, [&self.address]),
        }
    }

    /// A fresh variable of the logic, for a new value.
    pub(in crate::gps) fn fresh_value(&self, prover: &Prover, names: &mut Names) -> Result<Term> {
        names.numbered(prover, self.name.as_deref().unwrap_or("returned"))
    }
}

/// By the number of the address, which is a variable of the logic. So the newest is last.
#[derive(Clone, Default)]
pub(in crate::gps) struct Variables(im::OrdMap<Option<u32>, Variable>);

impl Variables {
    pub(in crate::gps) fn get(&self, address: &Term) -> Result<&Variable> {
        let found = self.0.get(&address.newest_variable()).filter(|it| it.address == *address);
        found.ok_or(Error::Shape("the cell of a variable"))
    }

    /// The present value of the variable whose cell is at `address`.
    pub(in crate::gps) fn value(&self, address: &Term) -> Result<&Term> {
        self.get(address)?.value.as_ref().ok_or(Error::Shape("a variable with a value"))
    }

    pub(in crate::gps) fn all(&self) -> impl DoubleEndedIterator<Item = &Variable> {
        self.0.values()
    }

    pub(in crate::gps) fn declare(&mut self, name: Option<Name>, address: Term) {
        self.0.insert(address.newest_variable(), Variable { name, address, value: None });
    }

    pub(in crate::gps) fn assign(&mut self, address: &Term, value: Term) {
        if let Some(variable) = self.0.get_mut(&address.newest_variable()) {
            variable.value = Some(value);
        }
    }

    /// Forgets those that were declared after the variable `mark` was made.
    pub(in crate::gps) fn forget_since(&mut self, mark: &Term) {
        while self.0.get_max().is_some_and(|(number, _)| *number > mark.newest_variable()) {
            self.0 = self.0.without_max_with_key().1;
        }
    }

    /// `names`, with each present value shown under its variable's own name, unless the goal uses that
    /// name for something else.
    pub(in crate::gps) fn labelling(&self, names: &Names) -> Names {
        let (mut labelled, mut seen) = (names.clone(), Vec::new());
        for Variable { name, value, .. } in self.all().rev() {
            if let (Some(name), Some(value)) = (name, value)
                && value.as_variable().is_some_and(|logical| logical.name.starts_with(&**name))
                && names.get(name).is_none()
                && !seen.contains(&name)
            {
                seen.push(name);
                labelled.show_as(value, name);
            }
        }
        labelled
    }
}
