//! The types that declarations give.

use std::rc::Rc;

use super::Translator;
use super::scope::Entity;
use crate::ast::{
    self, Attribute, Base, Declarator, Derived, Operand, Qualifiers, Specifiers, TypeName,
};
use crate::limits;
use crate::token::{Place, Result};
use crate::types::{Packing, Shape, Signature, Type};

/// That of `max_align_t`.
const STRICTEST_ALIGNMENT: u64 = 16;

impl Translator<'_> {
    /// The type that `specifiers` name. A record without a tag is called by `alias`.
    pub(super) fn base_type(
        &mut self,
        specifiers: &Specifiers,
        alias: Option<&ast::Name>,
    ) -> Result<Type> {
        let place = specifiers.place;
        let atomic = Qualifiers { is_atomic: true, ..Qualifiers::default() };
        let ty = limits::deeper(|| match &specifiers.base {
            Base::Void => Ok(Type::void()),
            Base::Integer(integer) => Ok((*integer).into()),
            Base::Opaque(name, size) => Ok(Shape::Opaque(name, *size).into()),
            Base::Named(name) => match self.resolve(&name.text, name.place)? {
                Entity::Type(ty) => Ok(ty),
                _ => Err(name.place.error(format!("`{}` is not a type", name.text))),
            },
            Base::Record(record) => self.record(record, alias, place),
            Base::Enum(enumeration) => self.enumeration(enumeration, place),
            Base::Atomic(inner) => Ok(self.type_name(inner)?.qualified(atomic)),
            Base::TypeOf(operand) => self.type_of(operand),
            Base::TypeOfUnqualified(operand) => Ok(self.type_of(operand)?.unqualified()),
            Base::Inferred => Err(place.error("`__auto_type` is for a local with an initialiser")),
        })?;
        supported(&specifiers.attributes)?;
        Ok(ty.qualified(specifiers.qualifiers))
    }

    /// The type that `declarator` makes of `base`.
    pub(super) fn derive(&mut self, base: &Type, declarator: &Declarator) -> Result<Type> {
        supported(&declarator.attributes)?;
        self.derive_by(base.clone(), &declarator.derived, declarator.place)
    }

    pub(super) fn derive_by(
        &mut self,
        mut ty: Type,
        steps: &[Derived],
        place: Place,
    ) -> Result<Type> {
        for step in steps {
            ty = match step {
                Derived::Pointer(qualifiers) => ty.pointer().qualified(*qualifiers),
                Derived::Array(None) => ty.array(None),
                Derived::Array(Some(length)) => {
                    let length = self.length(length, &ty)?;
                    ty.array(Some(length))
                }
                Derived::Function(parameters, arity) => {
                    let parameters = self.scoped(|it| it.parameters(parameters))?;
                    let signature = Signature { result: ty, parameters, arity: *arity };
                    Shape::Function(Rc::new(signature)).into()
                }
            };
            if ty.parts() > limits::NESTING {
                return Err(place.limit("parts in a type", limits::NESTING));
            }
        }
        Ok(ty)
    }

    fn length(&mut self, length: &ast::Expr, element: &Type) -> Result<u64> {
        let place = length.place;
        let count = self.folded(length)?.ok_or_else(|| place.refuse("a variable length here"))?;
        let count = u64::try_from(count).map_err(|_| place.error("this length is negative"))?;
        if element.size(place)?.max(1).saturating_mul(count) > limits::TYPE_BYTES {
            return Err(place.limit("bytes in a type", limits::TYPE_BYTES as usize));
        }
        Ok(count)
    }

    fn parameters(&mut self, parameters: &[TypeName]) -> Result<Vec<Type>> {
        let parameter = |TypeName { specifiers, declarator }: &TypeName| {
            let base = self.base_type(specifiers, None)?;
            // The length of an array parameter means nothing, and may name another parameter.
            if let [inner @ .., Derived::Array(_)] = &declarator.derived[..] {
                return Ok(self.derive_by(base, inner, declarator.place)?.pointer());
            }
            let ty = limits::deeper(|| self.derive(&base, declarator))?;
            Ok(if matches!(ty.shape, Shape::Array(..) | Shape::Function(_)) {
                ty.decayed()
            } else {
                ty
            })
        };
        parameters.iter().map(parameter).collect()
    }

    pub(super) fn type_name(&mut self, name: &TypeName) -> Result<Type> {
        let base = self.base_type(&name.specifiers, None)?;
        self.derive(&base, &name.declarator)
    }

    pub(super) fn type_of(&mut self, operand: &Operand) -> Result<Type> {
        match operand {
            Operand::Type(name) => self.type_name(name),
            Operand::Expr(expr) => self.type_of_expression(expr),
        }
    }

    pub(super) fn typedef(
        &mut self,
        base: &Type,
        specifiers: &Specifiers,
        declarator: &Declarator,
    ) -> Result<Entity> {
        let mut ty = self.derive(base, declarator)?;
        let packing = self.packing(specifiers.attributes.iter().chain(&declarator.attributes))?;
        ty.alignment = packing.at_least.or(ty.alignment);
        Ok(Entity::Type(ty))
    }

    pub(super) fn packing<'b>(
        &mut self,
        attributes: impl IntoIterator<Item = &'b Attribute>,
    ) -> Result<Packing> {
        let mut packing = Packing::default();
        for attribute in attributes {
            match attribute {
                Attribute::Packed => packing.is_packed = true,
                Attribute::PackedTo(bytes) => packing.at_most = Some(*bytes),
                Attribute::Aligned(operand) => {
                    packing.at_least = packing.at_least.max(self.alignment(operand.as_deref())?);
                }
                _ => {}
            }
        }
        Ok(packing)
    }

    fn alignment(&mut self, operand: Option<&Operand>) -> Result<Option<u64>> {
        match operand {
            None => Ok(Some(STRICTEST_ALIGNMENT)),
            Some(Operand::Type(name)) => {
                self.type_name(name)?.align(name.specifiers.place).map(Some)
            }
            Some(Operand::Expr(expr)) => match u32::try_from(self.constant(expr)?) {
                Ok(0) => Ok(None),
                Ok(bytes) if bytes.is_power_of_two() => Ok(Some(bytes.into())),
                _ => Err(expr.place.error("an alignment must be a power of two")),
            },
        }
    }

    pub(super) fn static_assert(&mut self, assertion: &ast::StaticAssert) -> Result<()> {
        if self.constant(&assertion.condition)? != 0 {
            return Ok(());
        }
        let error = assertion.condition.place.error("this static assertion fails");
        Err(assertion.message.iter().fold(error, |error, message| error.with_note(&**message)))
    }
}

pub(super) fn supported(attributes: &[Attribute]) -> Result<()> {
    attributes.iter().try_for_each(|attribute| match attribute {
        Attribute::Unsupported(name) => {
            Err(name.place.refuse(format!("the attribute `{}`", name.text)))
        }
        _ => Ok(()),
    })
}
