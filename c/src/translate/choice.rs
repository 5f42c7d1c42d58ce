//! Expressions that compute only some of their operands: `&&`, `||`, `?:` and `_Generic`.

use palisade_program::tree::{Connective, Expr, Kind, Scalar};

use super::Translator;
use super::value::{Value, constant, convert};
use crate::ast::{self, TypeName};
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::{Shape, Type};

impl Translator<'_> {
    pub(super) fn logical(
        &mut self,
        connective: Connective,
        [left, right]: [&ast::Expr; 2],
        place: Place,
    ) -> Result<Value> {
        let (left, right) = (self.value(left)?.test()?, self.value(right)?);
        let scalar = right.ty.as_scalar(right.place())?;
        let expr = match constant(&left).map(|left| left != 0) {
            Some(holds) if holds == (connective == Connective::Or) => {
                Expr::number(u8::from(holds), place.span)
            }
            Some(_) => convert(right.expr, scalar, Scalar::Bool),
            None => Kind::Logical(connective, Box::new([left, right.expr])).at(place.span),
        };
        Ok(Value::new(expr, Integer::INT))
    }

    pub(super) fn conditional(
        &mut self,
        condition: &ast::Expr,
        then: Option<&ast::Expr>,
        otherwise: &ast::Expr,
        place: Place,
    ) -> Result<Value> {
        let mut condition = self.value(condition)?;
        let (statements, then) = match then {
            Some(then) => (Vec::new(), self.value(then)?),
            None => (self.frame.bind(std::slice::from_mut(&mut condition)), condition.clone()),
        };
        let otherwise = self.value(otherwise)?;
        let ty = common(&then, &otherwise);
        let (then, otherwise) = (then.converted(&ty)?.expr, otherwise.converted(&ty)?.expr);
        let test = condition.test()?;
        let expr = match constant(&test) {
            Some(0) => otherwise,
            Some(_) => then,
            None => Expr::branch(test, then, otherwise, place.span),
        };
        Ok(Value::new(expr, ty).after(statements, place.span))
    }

    /// The one of `choices` that goes with the type of `subject`.
    pub(super) fn generic<'b>(
        &mut self,
        subject: &ast::Expr,
        choices: &'b [(Option<TypeName>, ast::Expr)],
    ) -> Result<&'b ast::Expr> {
        let ty = self.type_of_expression(subject)?.decayed();
        for (name, choice) in choices {
            if let Some(name) = name
                && self.type_name(name)?.is_compatible(&ty)
            {
                return Ok(choice);
            }
        }
        let default = choices.iter().find(|(name, _)| name.is_none()).map(|(_, choice)| choice);
        default.ok_or_else(|| subject.place.error(format!("`_Generic` has no choice for `{ty}`")))
    }
}

/// The type of `?:` (C11 6.5.15). Where the branches do not agree, converting them says so.
fn common(then: &Value, otherwise: &Value) -> Type {
    let is_null = |value: &Value| {
        constant(&value.expr) == Some(0) && value.ty.pointee().is_some_and(Type::is_void)
    };
    match (&then.ty.shape, &otherwise.ty.shape) {
        (Shape::Void, _) | (_, Shape::Void) => Type::void(),
        (Shape::Integer(a), Shape::Integer(b)) => a.common(*b).into(),
        (Shape::Pointer(_), Shape::Pointer(_)) if is_null(otherwise) => then.ty.clone(),
        (Shape::Pointer(_), Shape::Pointer(_)) if is_null(then) => otherwise.ty.clone(),
        (Shape::Pointer(a), Shape::Pointer(b))
            if a.unqualified().is_compatible(&b.unqualified()) =>
        {
            Type::clone(a).qualified(b.qualifiers).pointer()
        }
        (Shape::Pointer(_), Shape::Pointer(_)) => Type::void().pointer(),
        (_, Shape::Pointer(_)) => otherwise.ty.clone(),
        _ => then.ty.clone(),
    }
}
