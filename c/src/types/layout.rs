//! Where the members of a record lie, by the System V ABI for x86-64.

use std::rc::Rc;

use palisade_program::tree::{self, Scalar};
use rustc_hash::FxHashMap;

use super::{Record, Shape, Type};
use crate::ast::RecordKind;
use crate::limits;
use crate::token::{Place, Result, Text};

pub(crate) struct Layout {
    /// Those that an initialiser fills, so without the bit-fields that have no name.
    pub members: Vec<Member>,
    /// For each name, the member that has it, or the anonymous one that it is in.
    pub names: FxHashMap<Text, usize>,
    pub stored: Rc<tree::Record>,
    pub alignment: u64,
    pub(super) depth: usize,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub name: Option<Text>,
    pub ty: Type,
    /// Its position in [`tree::Record::fields`].
    pub field: usize,
    pub bits: Option<Bits>,
}

/// The place of a bit-field. Adjacent ones are one location, and share a field that is an array
/// of bytes.
#[derive(Clone, Copy)]
pub(crate) struct Bits {
    /// How many bits of the field come before it.
    pub start: u64,
    pub width: u64,
    /// The size of the field.
    pub bytes: u64,
}

/// A member as it is declared.
pub(crate) struct Proposal {
    pub name: Option<Text>,
    pub ty: Type,
    pub width: Option<u64>,
    pub packing: Packing,
    pub place: Place,
}

/// What attributes say of alignment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Packing {
    pub is_packed: bool,
    pub at_least: Option<u64>,
    /// For the members of a record.
    pub at_most: Option<u64>,
}

impl Layout {
    pub(crate) fn new(
        record: &Record,
        proposals: Vec<Proposal>,
        packing: Packing,
        place: Place,
    ) -> Result<Layout> {
        let (mut members, mut fields) = (Vec::new(), Vec::<tree::Field>::new());
        let mut names = FxHashMap::default();
        let mut alignment = packing.at_least.unwrap_or(1);
        // Both count bits.
        let (mut next, mut end) = (0_u64, 0);
        let mut is_in_run = false;
        for proposal in proposals {
            if record.kind == RecordKind::Union {
                (next, is_in_run) = (0, false);
            }
            let is_packed = packing.is_packed || proposal.packing.is_packed;
            let Proposal { name, ty, width, place, .. } = proposal;
            let natural = ty.align(place)?;
            let asked = proposal.packing.at_least;
            let own = if is_packed { 1 } else { natural }.max(asked.unwrap_or(1));
            let own = own.min(packing.at_most.unwrap_or(own));
            let field_name = name.as_deref().unwrap_or_default().into();
            let mut bits = None;
            if let Some(width) = width {
                let unit = natural * 8;
                next = next.next_multiple_of(asked.map_or(1, |asked| asked * 8));
                let may_straddle = is_packed || packing.at_most.is_some();
                if width == 0 || (!may_straddle && next % unit + width > unit) {
                    next = next.next_multiple_of(unit);
                }
                if width > 0 && !is_in_run {
                    fields.push(tree::Field { name: field_name, offset: next / 8, ty: bytes(0) });
                }
                if let Some(run) = fields.last_mut().filter(|_| width > 0) {
                    run.ty = bytes((next + width).div_ceil(8) - run.offset);
                    bits = Some(Bits { start: next - run.offset * 8, width, bytes: 0 });
                }
                next += width;
            } else {
                let stored = match &ty.shape {
                    Shape::Array(element, None) => {
                        Type::clone(element).array(Some(0)).stored(place)
                    }
                    Shape::Void | Shape::Function(_) => {
                        Err(place.error("a member must be an object"))
                    }
                    _ => ty.stored(place),
                }?;
                let offset = next.div_ceil(8).next_multiple_of(own);
                next = offset.saturating_add(stored.size()).saturating_mul(8);
                fields.push(tree::Field { name: field_name, offset, ty: stored });
            }
            if next / 8 > limits::TYPE_BYTES {
                return Err(place.limit("bytes in a type", limits::TYPE_BYTES as usize));
            }
            (end, is_in_run) = (end.max(next), bits.is_some());
            if name.is_some() || width.is_none() {
                alignment = alignment.max(own);
                let member = Member { name, ty, field: fields.len() - 1, bits };
                for name in member.names(place)? {
                    if names.insert(name.clone(), members.len()).is_some() {
                        return Err(place.error(format!("there are two members called `{name}`")));
                    }
                }
                members.push(member);
            }
        }
        for Member { bits, field, .. } in &mut members {
            bits.iter_mut().for_each(|bits| bits.bytes = fields[*field].ty.size());
        }
        let name = record.tag.as_deref().or(record.alias.as_deref()).unwrap_or_default().into();
        let size = end.div_ceil(8).next_multiple_of(alignment);
        let stored = Rc::new(tree::Record { name, span: place.span, fields, size });
        let depth = members.iter().map(|member| member.ty.parts()).max().unwrap_or(0);
        Ok(Layout { members, names, stored, alignment, depth })
    }
}

impl Member {
    /// Its name, or else those of its own members.
    fn names(&self, place: Place) -> Result<Vec<Text>> {
        match (&self.name, self.ty.record()) {
            (None, Some(inner)) => Ok(inner.layout(place)?.names.keys().cloned().collect()),
            (name, _) => Ok(name.iter().cloned().collect()),
        }
    }
}

fn bytes(count: u64) -> tree::Type {
    tree::Type::Array(Rc::new(Scalar::Unsigned(8).into()), count)
}
