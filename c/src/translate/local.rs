//! Declarations inside functions.

use palisade_program::tree::{self, Expr, Kind, Operation, Statement, VariableId};

use super::Translator;
use super::global::{Content, alias, static_object};
use super::parts::Parts;
use super::scope::{Entity, Home, Local};
use super::value::{self, Value};
use crate::ast::{
    self, Attribute, Base, Declaration, Declared, Derived, ExprKind, Initialiser, Specifiers,
    Storage,
};
use crate::integer::Integer;
use crate::token::{Place, Result};
use crate::types::{Shape, Type};

impl Translator<'_> {
    pub(super) fn local_declaration(&mut self, declaration: &Declaration) -> Result<()> {
        let (specifiers, names) = match declaration {
            Declaration::StaticAssert(assertion) => return self.static_assert(assertion),
            Declaration::Function(it) => {
                return Err(it.declarator.place.refuse("a nested function"));
            }
            Declaration::Names(specifiers, names) => (specifiers, names),
        };
        if names.is_empty() {
            self.forward_declaration(specifiers);
        }
        if let (Base::Inferred, [only]) = (&specifiers.base, &names[..])
            && let (Some(name), Some(Initialiser::Expr(expr))) =
                (&only.declarator.name, only.initialiser.as_deref())
        {
            let value = self.value(expr)?;
            self.inferred(
                name,
                &only.declarator,
                value.ty.clone().qualified(specifiers.qualifiers),
                value,
            )?;
            return self.cleanup(specifiers, &only.declarator);
        }
        let base = self.base_type(specifiers, alias(specifiers, names))?;
        names.iter().try_for_each(|declared| {
            self.local(&base, specifiers, declared)?;
            self.cleanup(specifiers, &declared.declarator)
        })
    }

    /// Notes the call that a `cleanup` attribute asks for when the local's block is left.
    fn cleanup(&mut self, specifiers: &Specifiers, declarator: &ast::Declarator) -> Result<()> {
        let named =
            |it: &ast::Name| ast::Expr { kind: ExprKind::Name(it.text.clone()), place: it.place };
        for attribute in specifiers.attributes.iter().chain(&declarator.attributes) {
            if let (Attribute::Cleanup(function), Some(name)) = (attribute, &declarator.name) {
                let address = ast::Expr {
                    kind: ExprKind::AddressOf(Box::new(named(name))),
                    place: name.place,
                };
                let call = self.call(&named(function), &[address], function.place)?.expr;
                // It is copied to each exit, so it may declare nothing.
                if self.frame.has_labels || !matches!(call.kind, Kind::Do(..)) {
                    return Err(function
                        .place
                        .refuse("a `cleanup` among labels, or by a built-in function,"));
                }
                self.frame.cleanups.push(call);
            }
        }
        Ok(())
    }

    fn local(&mut self, base: &Type, specifiers: &Specifiers, declared: &Declared) -> Result<()> {
        let (declarator, given) = (&declared.declarator, declared.initialiser.as_deref());
        let Some(name) = &declarator.name else { return Ok(()) };
        if specifiers.storage == Storage::Typedef {
            let entity = self.typedef(base, specifiers, declarator)?;
            return self.bind_name(name, entity);
        }

        if let ([inner @ .., Derived::Array(Some(length))], Storage::Unstated, None) =
            (&declarator.derived[..], specifiers.storage, given)
            && self.folded(length)?.is_none()
        {
            let element = self.derive_by(base.clone(), inner, declarator.place)?;
            return self.variable_array(name, element, length);
        }
        let ty = self.derive(base, declarator)?;
        if specifiers.storage == Storage::Extern || ty.signature().is_some() {
            return self.linked(Ok(base.clone()), specifiers, declarator, Content::Missing);
        }
        let value = given.and_then(|given| self.fixed_value(&ty, given));
        let local = |home, ty: &Type| Entity::Local(Local { home, ty: ty.clone(), value });
        if specifiers.storage == Storage::Static || specifiers.is_thread_local {
            let key = self.static_name(&name.text);
            self.bind_name(name, local(Home::Static(key.clone()), &ty))?;
            let parts = self.static_parts(&ty, given)?;
            let entity = local(Home::Static(key.clone()), &parts.ty);
            self.innermost().names.insert(name.text.clone(), (entity, name.place));
            let global = static_object(&name.text, parts, name.place)?;
            self.add_unnamed(
                key,
                tree::Global { is_thread_local: specifiers.is_thread_local, ..global },
            );
            return Ok(());
        }
        // An array has no size before its initialiser is read. Any other local is in scope there.
        let early = given.filter(|_| matches!(ty.shape, Shape::Array(_, None)));
        let early = early.map(|given| self.initialiser(&ty, given)).transpose()?;
        let ty = early.as_ref().map_or(ty, |parts| parts.ty.clone());
        let home = self.home(name, declarator, &ty)?;
        self.bind_name(name, local(home.clone(), &ty))?;
        let parts = match (early, given) {
            (None, Some(given)) => Some(self.initialiser(&ty, given)?),
            (early, _) => early,
        };
        self.start(home, parts, name.place)
    }

    /// `element name[length];` where the length is not constant. It lives until its function returns.
    fn variable_array(
        &mut self,
        name: &ast::Name,
        element: Type,
        length: &ast::Expr,
    ) -> Result<()> {
        let (span, storage) = (name.place.span, tree::Storage::Register(tree::Scalar::Pointer));
        let length = self.value(length)?.into_integer(Integer::SIZE)?;
        let made = Expr::of(Operation::AllocateLocal(element.stored(name.place)?), [length], span);
        let variable = self.frame.function.variable(Some(name.text.clone()), span, storage);
        self.frame.declare(variable);
        self.frame.emit(value::assign(variable, made, span));
        let local = Local { home: Home::Memory(variable), ty: element.array(None), value: None };
        self.bind_name(name, Entity::Local(local))
    }

    /// `__auto_type name = value;`
    fn inferred(
        &mut self,
        name: &ast::Name,
        declarator: &ast::Declarator,
        ty: Type,
        value: Value,
    ) -> Result<()> {
        let home = self.home(name, declarator, &ty)?;
        self.bind_name(
            name,
            Entity::Local(Local { home: home.clone(), ty: ty.clone(), value: None }),
        )?;
        self.start(home, Some(Parts { ty, values: [(Vec::new(), value)].into() }), name.place)
    }

    pub(super) fn is_register(&self, declarator: &ast::Declarator, ty: &Type) -> bool {
        ty.scalar().is_some()
            && !ty.qualifiers.is_atomic
            && !self.addressed.contains(&std::ptr::from_ref(declarator))
    }

    fn home(&mut self, name: &ast::Name, declarator: &ast::Declarator, ty: &Type) -> Result<Home> {
        let Some(scalar) = ty.scalar().filter(|_| self.is_register(declarator, ty)) else {
            return self.local_object(name, ty).map(Home::Memory);
        };
        let (shown, storage) = (Some(name.text.clone()), tree::Storage::Register(scalar));
        Ok(Home::Register(
            self.frame.function.variable(shown, name.place.span, storage),
            declarator,
        ))
    }

    /// Declares a local in memory.
    pub(super) fn local_object(&mut self, name: &ast::Name, ty: &Type) -> Result<VariableId> {
        let storage = tree::Storage::Memory(Self::in_memory(ty, name.place)?);
        let variable =
            self.frame.function.variable(Some(name.text.clone()), name.place.span, storage);
        self.frame.declare(variable);
        Ok(variable)
    }

    /// Gives a local its first value, if it has one. A register is declared here.
    fn start(&mut self, home: Home, parts: Option<Parts>, place: Place) -> Result<()> {
        match (home, parts) {
            (Home::Memory(variable), Some(parts)) => {
                self.initialise_local(variable, parts, place)?
            }
            (Home::Register(variable, _), None) => self.frame.declare(variable),
            (Home::Register(variable, _), Some(parts)) => {
                let first = parts
                    .values
                    .into_values()
                    .next()
                    .map_or(value::nothing(place.span), |it| it.expr);
                let is_mention = |kind: &Kind| matches!(kind, Kind::Variable(it) | Kind::Assign(it, _) if *it == variable);
                if self.frame.has_labels || first.descendants().any(|part| is_mention(&part.kind)) {
                    self.frame.declare(variable);
                    self.frame.emit(value::assign(variable, first, place.span));
                } else {
                    self.frame.statements.push(Statement::Let(variable, first, place.span));
                }
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn initialise_local(
        &mut self,
        variable: VariableId,
        parts: Parts,
        place: Place,
    ) -> Result<()> {
        let stores = self.initialise(&variable.at(place.span), parts, place)?;
        self.frame.emit(value::block(stores, value::nothing(place.span), place.span));
        Ok(())
    }
}
