//! Calls.
//!
//! A record is passed as the address of a copy that the caller makes. One is returned into an
//! object of the caller's, whose address goes before the other arguments.

use palisade_program::tree::{Expr, Kind, Operation, Statement};

use super::global::Content;
use super::scope::Entity;
use super::value::{self, Value, unordered};
use super::{Translator, builtin};
use crate::ast::{self, Arity, ExprKind};
use crate::token::{Place, Result};
use crate::types::Signature;

impl Translator<'_> {
    pub(super) fn call(
        &mut self,
        function: &ast::Expr,
        arguments: &[ast::Expr],
        place: Place,
    ) -> Result<Value> {
        let mut name = self.sources.snippet(function.place.span);
        let mut library = None;
        if let ExprKind::Name(text) = &function.kind {
            name = text;
            let symbol = self
                .symbols
                .get(text)
                .filter(|_| matches!(self.entity(text), Some(Entity::Symbol)));
            let is_free = match symbol {
                Some(symbol) => !symbol.is_defined() || self.is_built_in(symbol.place),
                None => self.entity(text).is_none(),
            };
            if let Some(builtin) = builtin::find(text).filter(|_| is_free) {
                return self.builtin(builtin, &builtin::Call { name, arguments, place });
            }
            if let Some(Content::Body(definition)) =
                symbol.filter(|_| is_free).map(|it| &it.content)
            {
                library = Some(definition.clone());
            }
        }
        let callee = self.value(function)?;
        let Some(signature) = callee.ty.pointee().and_then(|it| it.signature()).cloned() else {
            return Err(function
                .place
                .error(format!("expected a function, found `{}`", callee.ty)));
        };
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        if given < wanted || given > wanted && signature.arity == Arity::Fixed {
            return Err(place.arity(name, wanted, given));
        }
        let mut values = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            let value = self.value(argument)?;
            let value = match signature.parameters.get(position) {
                Some(parameter) => value.converted(parameter)?,
                None => value.promoted()?,
            };
            values.push(self.passed(value)?);
        }
        match library {
            Some(definition) => self.inline(&definition, &signature, values, place),
            None => self.apply(callee.expr, &signature, values, place),
        }
    }

    fn passed(&mut self, value: Value) -> Result<Value> {
        let (place, ty) = (value.place(), value.ty.clone());
        if ty.record().is_none() {
            ty.as_scalar(place)?;
            return Ok(value);
        }
        let address = self.unnamed_object(&ty, place)?;
        Ok(Value::new(self.copy_to(address, value, place)?, ty))
    }

    /// Calls the function at `callee` on values that have been converted.
    pub(super) fn apply(
        &mut self,
        callee: Expr,
        signature: &Signature,
        mut values: Vec<Value>,
        place: Place,
    ) -> Result<Value> {
        let (span, ty) = (place.span, signature.result.unqualified());
        let mut wanted = signature.parameters.len();
        let mut result = None;
        if ty.record().is_some() {
            let address = result.insert(self.unnamed_object(&ty, place)?);
            values.insert(0, Value::new(address.clone(), ty.clone()));
            wanted += 1;
        } else if !ty.is_void() {
            ty.as_scalar(place)?;
        }
        let mut statements = Vec::new();
        let call = match &callee.kind {
            // A cast may hide the function's true type.
            Kind::Do(Operation::Function(name), ..) if self.takes(name, signature) => {
                // No body can read further arguments, since `va_arg` is refused.
                if values.len() > wanted {
                    statements = self.frame.bind(&mut values);
                    values.truncate(wanted);
                }
                unordered(Operation::Call(name.clone()), values.into_iter().map(|it| it.expr), span)
            }
            _ => {
                let operands = [callee].into_iter().chain(values.into_iter().map(|it| it.expr));
                unordered(Operation::CallPointer, operands, span)
            }
        };
        let expr = match result {
            Some(address) => Expr::block([Statement::Do(call)], address, span),
            None => call,
        };
        Ok(Value::new(value::block(statements, expr, span), ty))
    }

    /// Whether the function called `name` takes its arguments as `signature` says.
    fn takes(&self, name: &str, signature: &Signature) -> bool {
        let passed = |it: &Signature| {
            let parameters: Vec<_> = it.parameters.iter().map(|ty| ty.scalar()).collect();
            (parameters, it.result.record().is_some())
        };
        self.symbols[name].ty.signature().is_some_and(|own| passed(own) == passed(signature))
    }
}
