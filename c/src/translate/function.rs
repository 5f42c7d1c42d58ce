//! The bodies of functions, and the start of the program.

use std::mem;

use palisade_program::tree::{
    Expr, Function, Kind, Name, Operation, Scalar, Statement, Storage, VariableId,
};
use palisade_source::Span;

use super::frame::{Frame, Returns};
use super::global::Content;
use super::parts::Parts;
use super::scope::{Entity, Home, Local};
use super::value::{self, Value};
use super::{Translator, refused};
use crate::ast::{self, Definition, Derived};
use crate::token::{Place, Result};
use crate::types::{Signature, Type};

impl Translator<'_> {
    /// Translates the function called `name`, if there is one.
    pub(super) fn function(&mut self, name: &str) -> Option<Function> {
        let symbol = self.symbols.get(name)?.clone();
        let (Content::Body(definition), Some(signature)) = (&symbol.content, symbol.ty.signature())
        else {
            return None;
        };
        // A local is a register until its address is taken, and then the body is read again.
        loop {
            let addressed = self.addressed.len();
            self.frame = Frame::outside_functions(name, symbol.place.span);
            let body = self.whole_function(definition, signature);
            if body.is_err() || self.addressed.len() == addressed {
                let frame =
                    mem::replace(&mut self.frame, Frame::outside_functions("", symbol.place.span));
                return Some(Function { body: body.unwrap_or_else(refused), ..frame.function });
            }
        }
    }

    fn whole_function(&mut self, definition: &Definition, signature: &Signature) -> Result<Expr> {
        let span = definition.declarator.place.span;
        let address =
            signature.result.record().map(|_| self.frame.temporary(Scalar::Pointer, span));
        let parameters = self.parameter_registers(definition, signature);
        self.frame.function.parameters = self.frame.function.variables.len();
        self.body(definition, signature, &parameters, address)
    }

    fn parameter_registers(
        &mut self,
        definition: &Definition,
        signature: &Signature,
    ) -> Vec<VariableId> {
        let register = |(declarator, ty): (&ast::Declarator, &Type)| {
            let name = declarator.name.as_ref().map(|name| name.text.clone());
            let storage = Storage::Register(ty.scalar().unwrap_or(Scalar::Pointer));
            self.frame.function.variable(name, declarator.place.span, storage)
        };
        parameters(definition).zip(&signature.parameters).map(register).collect()
    }

    fn body(
        &mut self,
        definition: &Definition,
        signature: &Signature,
        registers: &[VariableId],
        address: Option<VariableId>,
    ) -> Result<Expr> {
        let label = self.frame.exit_label();
        let returns = Returns { label, ty: signature.result.unqualified(), address };
        let outer = (self.frame.returns.replace(returns), mem::take(&mut self.frame.labels));
        let body = self.closed_block(&definition.body, |it| {
            for ((declarator, ty), register) in
                parameters(definition).zip(&signature.parameters).zip(registers)
            {
                it.parameter(declarator, ty, *register)?;
            }
            let (last, others) = match definition.body.statements.split_last() {
                Some((
                    ast::Statement { kind: ast::StatementKind::Return(value), place, .. },
                    others,
                )) => (Some((value, *place)), others),
                _ => (None, &definition.body.statements[..]),
            };
            others.iter().try_for_each(|statement| it.statement(statement))?;
            let end = value::nothing(definition.body.place.span);
            last.map_or(Ok(end), |(value, place)| it.returned(value.as_ref(), place))
        });
        self.frame.returns = outer.0;
        let labels = mem::replace(&mut self.frame.labels, outer.1);
        let body = body?;
        labels.check()?;
        Ok(self.frame.labelled(label, body))
    }

    fn parameter(
        &mut self,
        declarator: &ast::Declarator,
        ty: &Type,
        register: VariableId,
    ) -> Result<()> {
        let Some(name) = &declarator.name else { return Ok(()) };
        let home = if ty.record().is_some() {
            Home::Memory(register)
        } else if self.is_register(declarator, ty) {
            Home::Register(register, declarator)
        } else {
            let object = self.local_object(name, ty)?;
            let given = Value::new(register.at(name.place.span), ty.unqualified());
            let parts = Parts { ty: ty.clone(), values: [(Vec::new(), given)].into() };
            self.initialise_local(object, parts, name.place)?;
            Home::Memory(object)
        };
        self.bind_name(name, Entity::Local(Local { home, ty: ty.clone(), value: None }))
    }

    /// The body of a function from a built-in header, as if the user had written it at `place`.
    pub(super) fn inline(
        &mut self,
        definition: &Definition,
        signature: &Signature,
        mut arguments: Vec<Value>,
        place: Place,
    ) -> Result<Value> {
        let mut statements = self.frame.bind(&mut arguments);
        let first = self.frame.function.variables.len();
        let registers = self.parameter_registers(definition, signature);
        let written: Vec<_> =
            registers.iter().zip(&arguments).map(|(it, given)| (*it, given.expr.span)).collect();
        statements.extend(
            registers.iter().zip(arguments).map(|(it, given)| value::define(*it, given.expr)),
        );
        let scopes = self.scopes.split_off(1);
        let body = self.body(definition, signature, &registers, None);
        self.scopes.extend(scopes);
        let mut body = body.map_err(|why| place.error(why.message))?;
        body.rewrite(&mut |part| relocate(part, place.span, &written));
        for variable in &mut self.frame.function.variables[first..] {
            (variable.name, variable.span) = (None, place.span);
        }
        Ok(Value::new(self.frame.indivisible(body), signature.result.unqualified())
            .after(statements, place.span))
    }

    pub(crate) fn has_constructors(&self) -> bool {
        !self.constructors.is_empty()
    }

    /// The function without parameters that runs the constructors and `main`, if there is one.
    pub(crate) fn entry(&mut self) -> Option<Name> {
        let main = self.symbols.get("main").filter(|it| matches!(it.content, Content::Body(_)))?;
        let (span, parameters) = (main.place.span, main.ty.signature()?.parameters.len());
        if parameters == 0 && self.constructors.is_empty() {
            return Some("main".into());
        }
        let call = |name: &str, operands: Vec<Expr>| {
            Expr::of(Operation::Call(name.into()), operands, span)
        };
        let mut statements = Vec::new();
        for name in &self.constructors {
            let is_plain = |ty: &Type| ty.signature().is_some_and(|it| it.parameters.is_empty());
            statements.push(Statement::Do(match self.symbols.get(&name.text) {
                Some(it) if it.is_defined() && is_plain(&it.ty) => call(&name.text, Vec::new()),
                _ => {
                    refused(name.place.refuse("a constructor with parameters, or without a body,"))
                }
            }));
        }
        let global = |name: &str| Expr::of(Operation::Global(name.into()), [], span);
        let arguments = [Expr::number(1, span), global("__arguments"), global("__environment")];
        let arguments = arguments.into_iter().chain(std::iter::repeat(value::nothing(span)));
        let body =
            Expr::block(statements, call("main", arguments.take(parameters).collect()), span);
        let (key, function) =
            (Name::from("<start>"), Function { body, ..Function::new("main".into(), span) });
        self.reach(function.body.descendants().filter_map(super::named).collect());
        self.program.functions.insert(key.clone(), function);
        Some(key)
    }
}

fn parameters(definition: &Definition) -> impl Iterator<Item = &ast::Declarator> {
    let parameters = match definition.declarator.derived.last() {
        Some(Derived::Function(parameters, _)) => &parameters[..],
        _ => &[],
    };
    parameters.iter().map(|parameter| &parameter.declarator)
}

/// Moves `expr` to the call. A parameter, and each field of one, moves to its argument.
fn relocate(expr: &mut Expr, to: Span, arguments: &[(VariableId, Span)]) {
    expr.span = to;
    match &mut expr.kind {
        Kind::Variable(variable) => {
            expr.span =
                arguments.iter().find(|(it, _)| it == variable).map_or(to, |(_, span)| *span);
        }
        Kind::Do(Operation::Field(..), operands, _) => expr.span = operands[0].span,
        Kind::Refused(why) => *expr = refused(Place::at(to).error(&why.message)),
        Kind::Block(statements, _) => {
            for statement in statements {
                if let Statement::Let(.., span) | Statement::Label(_, span) = statement {
                    *span = to;
                }
            }
        }
        _ => {}
    }
}
