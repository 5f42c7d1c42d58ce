//! Declarations outside functions, and objects that last as long as the program.

use std::rc::Rc;

use palisade_program::tree::{self, Expr, Name, Operation, Scalar};
use palisade_source::Diagnostic;

use super::frame::Frame;
use super::parts::Parts;
use super::scope::{Entity, redeclared};
use super::{Translator, refused};
use crate::ast::{self, Attribute, Declaration, Declarator, Initialiser, Specifiers, Storage};
use crate::token::{Place, Result};
use crate::types::{Shape, Type};

/// A function or an object, with all that its declarations say.
#[derive(Clone)]
pub(super) struct Symbol {
    pub ty: Type,
    pub place: Place,
    pub content: Content,
    pub is_thread_local: bool,
    /// The value of a `const` integer that has a constant initialiser.
    pub value: Option<i128>,
}

#[derive(Clone)]
pub(super) enum Content {
    /// It is only declared.
    Missing,
    Zero,
    Initialiser(Rc<Initialiser>),
    Body(Rc<ast::Definition>),
}

impl Symbol {
    pub(super) fn is_defined(&self) -> bool {
        !matches!(self.content, Content::Missing)
    }

    fn has_value(&self) -> bool {
        matches!(self.content, Content::Initialiser(_) | Content::Body(_))
    }
}

impl Translator<'_> {
    pub(super) fn file_declaration(&mut self, declaration: &Declaration) -> Result<()> {
        match declaration {
            Declaration::StaticAssert(assertion) => self.static_assert(assertion),
            Declaration::Function(it) => {
                let base = self.base_type(&it.specifiers, None);
                self.linked(base, &it.specifiers, &it.declarator, Content::Body(it.clone()))
            }
            Declaration::Names(specifiers, names) => {
                let base = self.base_type(specifiers, alias(specifiers, names));
                if names.is_empty() {
                    return base.map(drop);
                }
                names.iter().try_for_each(|it| {
                    let content = match &it.initialiser {
                        Some(initialiser) => Content::Initialiser(initialiser.clone()),
                        None if specifiers.storage == Storage::Extern => Content::Missing,
                        None => Content::Zero,
                    };
                    self.linked(base.clone(), specifiers, &it.declarator, content)
                })
            }
        }
    }

    /// Declares a type, a function or a global. An error in its type waits until it is used.
    pub(super) fn linked(
        &mut self,
        base: Result<Type>,
        specifiers: &Specifiers,
        declarator: &Declarator,
        content: Content,
    ) -> Result<()> {
        let Some(name) = &declarator.name else { return Ok(()) };
        for attribute in specifiers.attributes.iter().chain(&declarator.attributes) {
            match attribute {
                Attribute::Constructor
                    if self.constructors.iter().any(|it| it.text == name.text) => {}
                Attribute::Constructor => self.constructors.push(name.clone()),
                // No call reaches these, so their refusal cannot wait for one.
                Attribute::Unsupported(it) if matches!(&*it.text, "constructor" | "destructor") => {
                    super::declared::supported(std::slice::from_ref(attribute))?;
                }
                _ => {}
            }
        }
        let entity = if specifiers.storage == Storage::Typedef {
            base.and_then(|base| self.typedef(&base, specifiers, declarator))
        } else {
            match base.and_then(|base| self.derive(&base, declarator)) {
                Ok(ty) => {
                    let content = match content {
                        Content::Zero if ty.signature().is_some() => Content::Missing,
                        content => content,
                    };
                    let is_thread_local = specifiers.is_thread_local;
                    let symbol =
                        Symbol { ty, place: name.place, content, is_thread_local, value: None };
                    self.merge(name, symbol)?;
                    self.bind_name(name, Entity::Symbol)?;
                    self.complete(name).map(|()| Entity::Symbol)
                }
                Err(why) => Err(why),
            }
        };
        self.bind_name(name, entity.unwrap_or_else(Entity::Refused))
    }

    /// Adds what `new` says of `name` to what is known.
    fn merge(&mut self, name: &ast::Name, new: Symbol) -> Result<()> {
        let merged = match self.symbols.get(&name.text).cloned() {
            None => new,
            Some(old) if self.is_built_in(old.place) => {
                if new.is_defined() {
                    new
                } else {
                    old
                }
            }
            Some(old) if self.is_built_in(new.place) => {
                if old.is_defined() {
                    old
                } else {
                    new
                }
            }
            Some(old) if !old.ty.is_compatible(&new.ty) => {
                return Err(redeclared(name, "is declared with two types", old.place));
            }
            Some(old) if old.has_value() && new.has_value() => {
                return Err(redeclared(name, "is defined twice", old.place));
            }
            Some(old) => {
                let keeps_old = old.has_value() || !new.is_defined() && old.is_defined();
                let (kept, other) = if keeps_old { (old, new) } else { (new, old) };
                let lacks_length = matches!(kept.ty.shape, Shape::Array(_, None));
                if lacks_length { Symbol { ty: other.ty, ..kept } } else { kept }
            }
        };
        self.symbols.insert(name.text.clone(), merged);
        Ok(())
    }

    /// Learns from an initialiser the length of an array, or the value of a constant.
    fn complete(&mut self, name: &ast::Name) -> Result<()> {
        let mut symbol = self.symbols[&name.text].clone();
        if let Content::Initialiser(initialiser) = &symbol.content {
            if let Shape::Array(_, None) = symbol.ty.shape {
                symbol.ty = self.as_constant(|it| it.initialiser(&symbol.ty, initialiser))?.ty;
            }
            symbol.value = self.fixed_value(&symbol.ty, initialiser);
            self.symbols.insert(name.text.clone(), symbol);
        }
        Ok(())
    }

    /// The value that an object of type `ty` has for good, if it is a `const` integer.
    pub(super) fn fixed_value(&mut self, ty: &Type, initialiser: &Initialiser) -> Option<i128> {
        let is_fixed = ty.qualifiers == ast::Qualifiers { is_const: true, ..Default::default() };
        match (ty.integer().filter(|_| is_fixed)?, initialiser) {
            (integer, Initialiser::Expr(expr)) => Some(integer.convert(self.folded(expr).ok()??)),
            _ => None,
        }
    }

    /// Translates the global called `name`, if there is one.
    pub(super) fn global(&mut self, name: &str) -> Option<tree::Global> {
        let symbol = self.symbols.get(name)?.clone();
        let initialiser = match &symbol.content {
            Content::Initialiser(initialiser) => Some(&**initialiser),
            Content::Zero => None,
            Content::Missing | Content::Body(_) => return None,
        };
        self.frame = Frame::outside_functions(name, symbol.place.span);
        let global = self
            .static_parts(&symbol.ty, initialiser)
            .and_then(|parts| static_object(name, parts, symbol.place))
            .unwrap_or_else(|why| refused_object(name, why));
        Some(tree::Global { is_thread_local: symbol.is_thread_local, ..global })
    }

    pub(super) fn static_parts(&mut self, ty: &Type, given: Option<&Initialiser>) -> Result<Parts> {
        // Outside a function a compound literal lasts for good, as its address here must.
        let returns = self.frame.returns.take();
        let parts = given.map(|given| self.as_constant(|it| it.initialiser(ty, given)));
        self.frame.returns = returns;
        parts.unwrap_or_else(|| Ok(Parts::none(ty.clone())))
    }

    /// A name in the program for a `static` local or a compound literal, which no other has.
    pub(super) fn static_name(&mut self, name: &str) -> Name {
        self.frame.statics += 1;
        format!("{}.{name}.{}", self.frame.function.name, self.frame.statics).as_str().into()
    }

    /// Adds `global` to those that the program may reach, and gives its address.
    pub(super) fn add_unnamed(&mut self, key: Name, global: tree::Global) -> Expr {
        let address = Expr::of(Operation::Global(key.clone()), [], global.span);
        self.unnamed.insert(key, global);
        address
    }
}

pub(super) fn static_object(name: &str, parts: Parts, place: Place) -> Result<tree::Global> {
    let ty = Translator::in_memory(&parts.ty, place)?;
    let (is_read_only, initial) = (is_read_only(&parts.ty), parts.into_initial()?);
    let (name, span) = (name.into(), place.span);
    Ok(tree::Global { name, span, ty, is_thread_local: false, is_read_only, initial })
}

fn is_read_only(ty: &Type) -> bool {
    match &ty.shape {
        Shape::Array(element, _) => is_read_only(element),
        _ => ty.qualifiers.is_const,
    }
}

fn refused_object(name: &str, why: Diagnostic) -> tree::Global {
    let (name, span, ty) = (name.into(), why.span, Scalar::Pointer);
    let initial = vec![tree::Initial { offset: 0, ty, value: refused(why) }];
    tree::Global { name, span, ty: ty.into(), is_thread_local: false, is_read_only: false, initial }
}

/// The name that a `typedef` gives to its base type itself.
pub(super) fn alias<'a>(
    specifiers: &Specifiers,
    names: &'a [ast::Declared],
) -> Option<&'a ast::Name> {
    let plain = names.iter().find(|it| it.declarator.derived.is_empty())?;
    plain.declarator.name.as_ref().filter(|_| specifiers.storage == Storage::Typedef)
}
