//! C's types, and what becomes of them in the program's tree.

mod layout;
mod record;

use std::fmt;
use std::rc::Rc;

use palisade_program::tree::{self, Scalar};

pub(crate) use self::layout::{Bits, Layout, Packing, Proposal};
pub(crate) use self::record::Record;
use crate::ast::{Arity, Qualifiers};
use crate::integer::Integer;
use crate::token::{Place, Result};

#[derive(Clone)]
pub(crate) struct Type {
    pub shape: Shape,
    /// Those of an array stand on its elements.
    pub qualifiers: Qualifiers,
    /// What an attribute of a `typedef` asks for.
    pub alignment: Option<u64>,
}

/// An enumeration is the integer type that holds it.
#[derive(Clone)]
pub(crate) enum Shape {
    Void,
    Integer(Integer),
    /// A type that may be declared and measured, but whose values are refused; with its size.
    Opaque(&'static str, u64),
    Pointer(Rc<Type>),
    Array(Rc<Type>, Option<u64>),
    Function(Rc<Signature>),
    Record(Rc<Record>),
}

pub(crate) struct Signature {
    pub result: Type,
    pub parameters: Vec<Type>,
    pub arity: Arity,
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Type {
        Type { shape, qualifiers: Qualifiers::default(), alignment: None }
    }
}

impl From<Integer> for Type {
    fn from(integer: Integer) -> Type {
        Shape::Integer(integer).into()
    }
}

impl From<Integer> for Scalar {
    fn from(integer: Integer) -> Scalar {
        match integer {
            Integer::BOOL => Scalar::Bool,
            Integer { is_signed: true, .. } => Scalar::Signed(integer.bits() as u8),
            _ => Scalar::Unsigned(integer.bits() as u8),
        }
    }
}

impl Type {
    pub(crate) fn void() -> Type {
        Shape::Void.into()
    }

    pub(crate) fn pointer(self) -> Type {
        Shape::Pointer(Rc::new(self)).into()
    }

    pub(crate) fn array(self, length: Option<u64>) -> Type {
        Shape::Array(Rc::new(self), length).into()
    }

    pub(crate) fn qualified(mut self, more: Qualifiers) -> Type {
        if let Shape::Array(element, _) = &mut self.shape {
            *element = Rc::new(Type::clone(element).qualified(more));
        } else {
            self.qualifiers.is_const |= more.is_const;
            self.qualifiers.is_volatile |= more.is_volatile;
            self.qualifiers.is_atomic |= more.is_atomic;
        }
        self
    }

    pub(crate) fn unqualified(&self) -> Type {
        self.shape.clone().into()
    }

    /// The type of the value that an object of this type gives.
    pub(crate) fn decayed(&self) -> Type {
        match &self.shape {
            Shape::Array(element, _) => Shape::Pointer(element.clone()).into(),
            Shape::Function(_) => self.clone().pointer(),
            _ => self.unqualified(),
        }
    }

    pub(crate) fn integer(&self) -> Option<Integer> {
        if let Shape::Integer(integer) = self.shape { Some(integer) } else { None }
    }

    pub(crate) fn pointee(&self) -> Option<&Type> {
        if let Shape::Pointer(pointee) = &self.shape { Some(pointee) } else { None }
    }

    pub(crate) fn record(&self) -> Option<&Rc<Record>> {
        if let Shape::Record(record) = &self.shape { Some(record) } else { None }
    }

    pub(crate) fn signature(&self) -> Option<&Rc<Signature>> {
        if let Shape::Function(signature) = &self.shape { Some(signature) } else { None }
    }

    pub(crate) fn is_void(&self) -> bool {
        matches!(self.shape, Shape::Void)
    }

    pub(crate) fn scalar(&self) -> Option<Scalar> {
        match self.shape {
            Shape::Integer(integer) => Some(integer.into()),
            Shape::Pointer(_) => Some(Scalar::Pointer),
            _ => None,
        }
    }

    /// As [`Type::scalar`], where any other type is an error.
    pub(crate) fn as_scalar(&self, place: Place) -> Result<Scalar> {
        self.scalar().ok_or_else(|| match self.shape {
            Shape::Opaque(name, _) => place.refuse(format!("`{name}`")),
            _ => place.error(format!("expected a number or a pointer, found `{self}`")),
        })
    }

    /// How an object of this type lies in memory. As in GNU C, `void` is one byte.
    pub(crate) fn stored(&self, place: Place) -> Result<tree::Type> {
        Ok(match &self.shape {
            Shape::Integer(integer) => Scalar::from(*integer).into(),
            Shape::Pointer(_) => Scalar::Pointer.into(),
            Shape::Void | Shape::Function(_) => Scalar::Unsigned(8).into(),
            Shape::Opaque(_, size @ ..=8) => Scalar::Unsigned(*size as u8 * 8).into(),
            Shape::Opaque(_, size) => {
                tree::Type::Array(Rc::new(Scalar::Unsigned(64).into()), size / 8)
            }
            Shape::Array(element, Some(length)) => {
                tree::Type::Array(Rc::new(element.stored(place)?), *length)
            }
            Shape::Array(_, None) => return Err(place.error("this array has no fixed length")),
            Shape::Record(record) => tree::Type::Record(record.layout(place)?.stored.clone()),
        })
    }

    pub(crate) fn size(&self, place: Place) -> Result<u64> {
        Ok(self.stored(place)?.size())
    }

    pub(crate) fn align(&self, place: Place) -> Result<u64> {
        match (&self.shape, self.alignment) {
            (_, Some(alignment)) => Ok(alignment),
            (Shape::Array(element, _), _) => element.align(place),
            (Shape::Record(record), _) => {
                let layout = record.layout(place)?;
                let size = layout.stored.size;
                let is_one_word = self.qualifiers.is_atomic && size.is_power_of_two() && size <= 16;
                Ok(if is_one_word { size.max(layout.alignment) } else { layout.alignment })
            }
            _ => self.size(place),
        }
    }

    /// How many parts a walk over this type meets, which is bounded to keep such walks short.
    pub(crate) fn parts(&self) -> usize {
        1 + match &self.shape {
            Shape::Pointer(pointee) if pointee.record().is_some() => 1,
            Shape::Pointer(inner) | Shape::Array(inner, _) => inner.parts(),
            Shape::Function(it) => it.parameters.iter().chain([&it.result]).map(Type::parts).sum(),
            Shape::Record(record) => record.depth(),
            _ => 0,
        }
    }

    /// C11 6.2.7.
    pub(crate) fn is_compatible(&self, other: &Type) -> bool {
        let has_same_shape = match (&self.shape, &other.shape) {
            (Shape::Void, Shape::Void) => true,
            (Shape::Integer(a), Shape::Integer(b)) => a == b,
            (Shape::Opaque(a, _), Shape::Opaque(b, _)) => a == b,
            (Shape::Pointer(a), Shape::Pointer(b)) => a.is_compatible(b),
            (Shape::Array(a, m), Shape::Array(b, n)) => {
                a.is_compatible(b) && m.zip(*n).is_none_or(|(m, n)| m == n)
            }
            (Shape::Function(a), Shape::Function(b)) => a.is_compatible(b),
            (Shape::Record(a), Shape::Record(b)) => Rc::ptr_eq(a, b),
            _ => false,
        };
        has_same_shape && self.qualifiers == other.qualifiers
    }
}

impl Signature {
    fn is_compatible(&self, other: &Signature) -> bool {
        let agree = |(a, b): (&Type, &Type)| a.unqualified().is_compatible(&b.unqualified());
        let has_same_parameters = self.arity == other.arity
            && self.parameters.len() == other.parameters.len()
            && self.parameters.iter().zip(&other.parameters).all(agree);
        agree((&self.result, &other.result))
            && (has_same_parameters || [self.arity, other.arity].contains(&Arity::Unstated))
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.shape {
            Shape::Void => f.write_str("void"),
            Shape::Integer(integer) => integer.fmt(f),
            Shape::Opaque(name, _) => f.write_str(name),
            Shape::Pointer(pointee) => match &pointee.shape {
                Shape::Function(signature) => write!(f, "{} (*)(…)", signature.result),
                Shape::Pointer(_) => write!(f, "{pointee}*"),
                _ => write!(f, "{pointee} *"),
            },
            Shape::Array(element, Some(length)) => write!(f, "{element}[{length}]"),
            Shape::Array(element, None) => write!(f, "{element}[]"),
            Shape::Function(signature) => write!(f, "{} (…)", signature.result),
            Shape::Record(record) => record.fmt(f),
        }
    }
}
