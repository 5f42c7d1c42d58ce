//! The types of values and of objects.
//!
//! Sizes and offsets are in units of address: bytes in C, and cells in a script.

use std::ops::RangeInclusive;
use std::rc::Rc;

use palisade_source::Span;

use super::Name;

/// The type of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    /// A script's unbounded integer, which fills one cell. Its division is Euclidean.
    Integer,
    /// 0 or 1, in one byte.
    Bool,
    /// An integer of so many bits, for which overflow is a fault.
    Signed(u8),
    /// An integer of so many bits, which wraps.
    Unsigned(u8),
    /// The address of an object or a function, in eight bytes.
    Pointer,
}

impl Scalar {
    /// How much memory it fills.
    pub fn size(self) -> u64 {
        match self {
            Scalar::Integer | Scalar::Bool => 1,
            Scalar::Signed(bits) | Scalar::Unsigned(bits) => u64::from(bits.div_ceil(8)),
            Scalar::Pointer => 8,
        }
    }

    /// Its values, unless they are unbounded.
    pub fn range(self) -> Option<RangeInclusive<i128>> {
        match self {
            Scalar::Integer => None,
            Scalar::Bool => Some(0..=1),
            Scalar::Signed(bits) => Some(-(1 << (bits - 1))..=(1 << (bits - 1)) - 1),
            Scalar::Unsigned(bits) => Some(0..=(1 << bits) - 1),
            Scalar::Pointer => Scalar::Unsigned(64).range(),
        }
    }
}

/// The type of an object in memory.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// One value.
    Scalar(Scalar),
    /// So many elements in a row.
    Array(Rc<Type>, u64),
    /// A structure or a union.
    Record(Rc<Record>),
}

impl Type {
    /// How much memory it fills.
    pub fn size(&self) -> u64 {
        match self {
            Type::Scalar(scalar) => scalar.size(),
            Type::Array(element, length) => element.size().saturating_mul(*length),
            Type::Record(record) => record.size,
        }
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Type {
        Type::Scalar(scalar)
    }
}

/// Named fields, as the front end has laid them out. Those of a union overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    /// Its tag, or else the first name that was given to it. It may be empty.
    pub name: Name,
    /// Where it is declared.
    pub span: Span,
    /// In the order of the text.
    pub fields: Vec<Field>,
    /// With its padding.
    pub size: u64,
}

/// A part of a record.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    /// Empty for an anonymous member.
    pub name: Name,
    /// Its distance from the start of the record.
    pub offset: u64,
    /// What it holds.
    pub ty: Type,
}
