//! Plain accesses that are made in pieces: copies, fills, and those that overlap smaller ones.
//!
//! Every piece lies between two neighbouring [seams](crate::machine::code::Refinements::seams), so
//! two pieces are either one location or apart. No race-free program can tell.

use std::ops::Range;

use super::{Outcome, Thread};
use crate::machine::image::{assemble, peek};
use crate::machine::{Action, Code, Fault, Intent, Stop, UNDEFINED, Writing};
use crate::{Limit, Order};

const WORD: i64 = 8;

/// All of `source` is read before any of `target` is written.
#[derive(Clone, Debug)]
pub(super) struct Transfer {
    /// What is still to be read.
    source: Range<i64>,
    /// What is still to be written. A load has nothing.
    target: Option<Range<i64>>,
    bytes: Vec<Option<u8>>,
}

impl Transfer {
    pub(super) fn load(address: i64, size: u8) -> Self {
        Self { source: extent(address, size.into()), target: None, bytes: Vec::new() }
    }

    pub(super) fn store(address: i64, size: u8, value: i64) -> Self {
        let bytes = bytes_of(value, size).collect();
        Self { source: 0..0, target: Some(extent(address, size.into())), bytes }
    }

    pub(super) fn weight(&self) -> usize {
        self.bytes.len() / 4
    }
}

fn extent(address: i64, size: i64) -> Range<i64> {
    let start = address.min(i64::MAX - size);
    start..start + size
}

fn bytes_of(value: i64, size: u8) -> impl Iterator<Item = Option<u8>> {
    let bytes = value.to_le_bytes().into_iter().take(size.into());
    bytes.map(move |byte| (value != UNDEFINED).then_some(byte))
}

impl Code {
    pub(super) fn has_seam_within(&self, address: i64, size: u8) -> bool {
        self.first_seam(extent(address, size.into())).is_some()
    }

    fn first_seam(&self, within: Range<i64>) -> Option<i64> {
        self.refinements.seams.range(within.start + 1..within.end).next().copied()
    }
}

impl Thread {
    pub(super) fn copy(&mut self, code: &Code) -> Outcome {
        let [target, source, size] = self.bulk_operands()?;
        let (source, target) = (extent(source, size), Some(extent(target, size)));
        self.begin(code, Transfer { source, target, bytes: Vec::new() })
    }

    pub(super) fn fill(&mut self, code: &Code) -> Outcome {
        let [target, byte, size] = self.bulk_operands()?;
        let bytes = vec![Some(byte as u8); size as usize];
        self.begin(code, Transfer { source: 0..0, target: Some(extent(target, size)), bytes })
    }

    fn bulk_operands(&mut self) -> Result<[i64; 3], Stop> {
        let operands @ [target, _, size] = self.operands();
        // No object is that large.
        Limit::Cells.check(size as usize).map_err(|_| Stop::Fault(Fault::BadAddress(target)))?;
        self.stack.push(0);
        Ok(operands)
    }

    /// Whether the action reads a piece of a copy, which may be uninitialised.
    pub(crate) fn is_copying(&self) -> bool {
        self.transfer.as_ref().is_some_and(|transfer| transfer.target.is_some())
    }

    pub(super) fn begin(&mut self, code: &Code, transfer: Transfer) -> Outcome {
        self.transfer = Some(Box::new(transfer));
        self.next_piece(code)
    }

    /// Goes on after a piece that read or wrote `value`.
    pub(super) fn after_piece(&mut self, code: &Code, value: i64) -> Outcome {
        let transfer = self.transfer.as_mut().expect("a piece belongs to a transfer");
        match (self.action, &mut transfer.target) {
            (Action::Read { size, .. }, _) => {
                transfer.bytes.extend(bytes_of(value, size));
                transfer.source.start += i64::from(size);
            }
            (Action::Write { size, .. }, Some(target)) => target.start += i64::from(size),
            _ => unreachable!("a piece is read or written"),
        }
        self.next_piece(code)
    }

    fn next_piece(&mut self, code: &Code) -> Outcome {
        let Transfer { source, target, bytes } = self.transfer.as_deref().expect("one has begun");
        let order = Order::NonAtomic;
        if !source.is_empty() {
            let (address, size) = (source.start, self.piece_size(code, source));
            return Ok(Some(Action::Read { address, size, intent: Intent::Load(order) }));
        }
        match target {
            Some(target) if !target.is_empty() => {
                let rest = &bytes[bytes.len() - (target.end - target.start) as usize..];
                let piece = rest.iter().take(self.piece_size(code, target).into());
                let size = piece.take_while(|byte| byte.is_some() == rest[0].is_some()).count();
                let (address, value) = (target.start, assemble(&rest[..size]));
                let (size, writing) = (size as u8, Writing::Store);
                return Ok(Some(Action::Write { address, size, value, order, writing }));
            }
            Some(_) => {}
            None if self.is_peeking(code) => self.push_typed(code, peek(bytes)),
            None if bytes.contains(&None) => return Err(Stop::Fault(Fault::Uninitialised)),
            None => self.push_typed(code, peek(bytes)),
        }
        self.transfer = None;
        Ok(None)
    }

    /// The size of the first piece of `rest`. An image takes single bytes, and needs no seams.
    fn piece_size(&self, code: &Code, rest: &Range<i64>) -> u8 {
        if self.is_alone() {
            return 1;
        }
        let end = rest.end.min(rest.start.saturating_add(WORD - rest.start.rem_euclid(WORD)));
        (code.first_seam(rest.start..end).unwrap_or(end) - rest.start) as u8
    }
}
