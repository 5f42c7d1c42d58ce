//! Programs, with the place in the script of each of their parts.

use std::rc::Rc;

use palisade_kernel::gps::{self, Code, GpsOp};
use palisade_kernel::{Error, Op, Result, Term};
use palisade_program::kernel::{Assignments, Role};
use palisade_syntax::{Source, Span};

use crate::gps::operation::{Modify, Operation};

/// A program, and where it is written.
#[derive(Clone)]
pub(in crate::gps) struct Piece {
    pub(in crate::gps) program: Term,
    pub(in crate::gps) source: Option<Rc<Source>>,
}

impl Piece {
    pub(in crate::gps) fn span(&self) -> Option<Span> {
        self.source.as_ref().map(|source| source.span)
    }

    pub(in crate::gps) fn role(&self) -> Option<&Role> {
        self.source.as_ref().map(|source| &source.role)
    }

    /// What this does with the variables around it, if it is a loop that assigns to some.
    pub(in crate::gps) fn assignments(&self) -> Option<&Assignments> {
        if let Role::Loop(assignments) = self.role()? { Some(assignments) } else { None }
    }

    /// The value of the code `operand` in the scope of this compound program.
    pub(in crate::gps) fn operand(&self, operand: &Term) -> Result<Term> {
        let scope = self.program.args().first().ok_or(Error::Shape("a compound program"))?;
        gps::program(scope, operand)?.args().first().cloned().ok_or(Error::Shape("an operand"))
    }

    /// What messages call its value, if the script gives that no name.
    pub(super) fn value_name(&self) -> String {
        match Operation::of(&self.program) {
            Ok(Operation::Load { .. } | Operation::PlainLoad { .. }) => "loaded".to_owned(),
            Ok(Operation::Update { modify: Modify::Cas { .. }, .. }) => "swapped".to_owned(),
            Ok(Operation::Update { .. }) => "fetched".to_owned(),
            Ok(Operation::Alloc { .. }) => "allocated".to_owned(),
            Ok(Operation::Call(function)) => {
                format!("{}_result", function.name.rsplit("::").next().unwrap_or_default())
            }
            _ => "outcome".to_owned(),
        }
    }

    /// The kind of compound program that this is, and its arguments as code.
    pub(in crate::gps) fn compound(&self) -> Option<(&Code, &[Term])> {
        let (Op::Gps(GpsOp::Run), [_, code]) = self.program.shape() else { return None };
        let (Op::Gps(GpsOp::Code(kind)), parts) = code.shape() else { return None };
        Some((kind, parts))
    }

    /// The part of a compound program at `index`, in the same scope.
    pub(in crate::gps) fn part(&self, index: usize) -> Result<Piece> {
        self.part_in(self.program.args().first().ok_or(Error::Shape("a compound program"))?, index)
    }

    pub(super) fn part_in(&self, scope: &Term, index: usize) -> Result<Piece> {
        let code = self.compound().and_then(|(_, parts)| parts.get(index));
        let code = code.ok_or(Error::Shape("a compound program"))?;
        let source = self.source.as_ref().and_then(|source| source.children.get(index)).cloned();
        Ok(Piece { program: gps::program(scope, code)?, source })
    }
}
