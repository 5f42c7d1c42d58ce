//! Declarators: a name among the stars and brackets that derive its type.

use super::words::{self, is_name};
use super::{Parser, Role};
use crate::ast::{Arity, Base, Declarator, Derived, Operand, Qualifiers, TypeName};
use crate::token::Result;

impl Parser<'_> {
    /// The name may be missing.
    pub(super) fn declarator(&mut self) -> Result<Declarator> {
        let start = self.peek().place;
        let (mut derived, mut attributes) = (Vec::new(), Vec::new());
        self.attributes(&mut attributes)?;
        while self.eat("*") {
            let mut qualifiers = Qualifiers::default();
            self.attributes(&mut attributes)?;
            while self.qualifier(&mut qualifiers) {
                self.attributes(&mut attributes)?;
            }
            derived.push(Derived::Pointer(qualifiers));
        }
        let (name, inner) = if self.at_name() {
            (Some(self.name()?), Vec::new())
        } else if self.at_inner_declarator() {
            let inner = self.nested(|parser| parser.in_brackets(Self::declarator))?;
            attributes.extend(inner.attributes);
            (inner.name, inner.derived)
        } else {
            (None, Vec::new())
        };
        let mut suffixes = Vec::new();
        loop {
            self.attributes(&mut attributes)?;
            if self.eat("[") {
                suffixes.push(self.array()?);
            } else if self.eat("(") {
                suffixes.push(self.scoped(Self::parameters)?);
            } else if words::is_asm(self.peek()) {
                // The name for the linker.
                self.advance();
                self.skip_balanced("(", ")")?;
            } else {
                break;
            }
        }
        derived.extend(suffixes.into_iter().rev().chain(inner));
        let place = name.as_ref().map_or(start, |name| name.place);
        Ok(Declarator { name, derived, attributes, place })
    }

    /// Tells the brackets of `(*f)` from those of a list of parameters.
    fn at_inner_declarator(&self) -> bool {
        let inside = self.ahead(1);
        let is_name = is_name(inside) && !self.starts_type(inside);
        self.at("(") && (is_name || ["*", "(", "[", "__attribute__"].iter().any(|it| inside.is(it)))
    }

    fn array(&mut self) -> Result<Derived> {
        while self.eat("static") || self.qualifier(&mut Qualifiers::default()) {}
        if self.at("*") && self.ahead(1).is("]") {
            self.advance();
        }
        let length = if self.at("]") { None } else { Some(self.assignment()?) };
        self.expect("]")?;
        Ok(Derived::Array(length))
    }

    fn parameters(&mut self) -> Result<Derived> {
        let mut arity = if self.at(")") { Arity::Unstated } else { Arity::Fixed };
        let parameters = self.list(")", |parser| {
            if arity == Arity::Variadic {
                return Err(parser.peek().expected("`)`"));
            }
            if parser.eat("...") {
                arity = Arity::Variadic;
                return Ok(None);
            }
            let parameter = parser.parameter()?;
            parameter.declarator.name.iter().for_each(|name| parser.declare(name, Role::Value));
            Ok(Some(parameter))
        })?;
        let mut parameters: Vec<TypeName> = parameters.into_iter().flatten().collect();
        if let [TypeName { specifiers, declarator }] = &parameters[..]
            && matches!(specifiers.base, Base::Void)
            && declarator.derived.is_empty()
        {
            parameters.clear();
        }
        Ok(Derived::Function(parameters, arity))
    }

    fn parameter(&mut self) -> Result<TypeName> {
        Ok(TypeName { specifiers: self.specifiers()?, declarator: self.declarator()? })
    }

    pub(super) fn type_name(&mut self) -> Result<TypeName> {
        let it = self.nested(Self::parameter)?;
        match &it.declarator.name {
            Some(name) => Err(name.place.error("a type alone is wanted here, without a name")),
            None => Ok(it),
        }
    }

    pub(super) fn operand(&mut self) -> Result<Operand> {
        if self.starts_type(self.peek()) {
            self.type_name().map(Operand::Type)
        } else {
            self.expression().map(Operand::Expr)
        }
    }
}
